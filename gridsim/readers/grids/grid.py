"""A power grid's buses and branches, from any file or folder that holds one.

Each format's reader is imported where it is chosen, as most scenarios need none.
"""

from pathlib import Path

from gridsim.errors import InputError, Place
from gridsim.readers import formats
from gridsim.readers.grids.gridtables import tables_in_folder, tables_in_workbook
from gridsim.readers.grids.records import ISOLATED, OUT_OF_SERVICE, Branch, Builder, Bus, GridFile
from gridsim.readers.grids.tabular import from_tables
from gridsim.readers.layout import DEFAULTS, TableOptions
from gridsim.readers.tables.workbooks import Workbook, is_workbook
from gridsim.readers.text import decode, encoding_notes, encoding_warnings, read_bytes

_GRIDS = (
    "a grid is a MATPOWER .m file, a PSS/E RAW or RAWX, CGMES, UCTE or pandapower file, or a "
    "folder or workbook of bus and branch tables"
)


def read_grid(path: Path, options: TableOptions = DEFAULTS) -> GridFile:
    return _from_folder(path, options) if _is_folder(path) else _from_file(path, options)


def _from_file(path: Path, options: TableOptions) -> GridFile:
    from gridsim.readers.grids import cgmes

    data = read_bytes(path)
    if parts := cgmes.parts_of(path, data):
        return cgmes.read_cgmes(parts, path, [path])
    if name := formats.grid_format(path, data):
        return _from_text(name, data, path, options)
    with formats.naming_foreign(path, data):
        if is_workbook(data):
            tables = tables_in_workbook(Workbook(data, str(path)), options)
            return from_tables(tables, path, in_folder=False)
        if path.suffix.lower() != ".m" and b"mpc.bus" not in data:
            raise InputError.at(Place(str(path)), _GRIDS)
        return _from_case(decode(data, str(path), options.encoding or _leniently(data))[0], path)


def _leniently(data: bytes) -> str | None:
    """In a case only comments and names hold more than ASCII, so a stray byte must not matter."""
    return None if b"\0" in data or data.decode(errors="ignore").encode() == data else "latin-1"


def _from_folder(path: Path, options: TableOptions) -> GridFile:
    try:
        tables = tables_in_folder(path, options)
    except InputError:
        from gridsim.readers.grids import cgmes

        found = cgmes.parts_in_folder(path)
        if not any(found.values()):
            raise
        return cgmes.read_folder(found, path)
    return from_tables(tables, path, in_folder=True)


def _from_text(name: str, data: bytes, path: Path, options: TableOptions) -> GridFile:
    from gridsim.readers.grids import pandapower, psse, ucte

    if name == formats.CGMES:
        raise InputError.at(Place(str(path)), "this is not a CGMES model: it holds no CIM data")
    text, encoding = decode(data, str(path), options.encoding)
    if name == formats.PANDAPOWER:
        tables = pandapower.tables_in_json(text, str(path), options)
        read = from_tables(tables, path, in_folder=False)
    else:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
        if name == formats.UCTE:
            read = ucte.read_ucte(text, path)
        else:
            parse = psse.parse_rawx if text.lstrip().startswith("{") else psse.parse_raw
            read = psse.grid_of(parse(text, str(path)), path)
    read.notes += encoding_notes(encoding, options.encoding)
    read.warnings += encoding_warnings(text, encoding, options.encoding)
    return read


def _from_case(source: str, path: Path) -> GridFile:
    from gridsim.readers.grids.matpower import parse_case

    grid, file = Builder(), str(path)
    case = parse_case(source, file)
    grid.buses.expect(Place(file, bus[0]) for bus in case.buses)
    grid.branches.expect(Place(file, branch[0]) for branch in case.branches + case.dc_lines)
    for line, id, in_service in case.buses:
        bus = Bus(id, None, None, case.names.get(id), id in case.zero_injection, case.kv.get(id))
        grid.add_bus(bus, None if in_service else ISOLATED, Place(file, line))
    for index, (line, a, b, in_service) in enumerate(case.branches):
        branch = Branch(a, b, kind="transformer" if index in case.tapped else None)
        grid.add_branch(branch, None if in_service else OUT_OF_SERVICE, Place(file, line))
    for line, a, b, in_service in case.dc_lines:
        grid.add_dc_line(Branch(a, b), None if in_service else OUT_OF_SERVICE, Place(file, line))
    for line, id in case.generators:
        grid.require_bus(id, Place(file, line))
    read = grid.finish(path)
    read.warnings += case.warnings
    read.why_unmarked = case.why_unmarked
    read.files.append(path)
    return read


def _is_folder(path: Path) -> bool:
    try:
        return path.is_dir()
    except OSError:  # reading it as a file gives the reason
        return False
