"""Chooses the reader for a grid's file or folder.

Each format's reader is imported where it is chosen, as most scenarios need none.
"""

from pathlib import Path

from gridsim.errors import InputError, Place
from gridsim.readers import formats
from gridsim.readers.grids.records import GridFile
from gridsim.readers.grids.tabular.finding import tables_in_folder, tables_in_workbook
from gridsim.readers.grids.tabular.network import grid_of_tables
from gridsim.readers.layout import DEFAULTS, TableOptions
from gridsim.readers.tables.workbooks import Workbook, is_workbook
from gridsim.readers.text import decode, encoding_notes, encoding_warnings, read_bytes

_NOT_A_GRID = (
    "a grid is a MATPOWER .m file, a PSS/E RAW or RAWX, CGMES, UCTE or pandapower file, or a "
    "folder or workbook of bus and branch tables"
)


def read_grid(path: Path, options: TableOptions = DEFAULTS) -> GridFile:
    """Return the grid in a file or folder of any format that is read."""
    return _read_folder(path, options) if _is_folder(path) else _read_file(path, options)


def _is_folder(path: Path) -> bool:
    try:
        return path.is_dir()
    except OSError:  # reading it as a file gives the reason
        return False


def _read_folder(folder: Path, options: TableOptions) -> GridFile:
    """Read the folder's bus and branch tables, or else its CGMES profiles."""
    try:
        tables = tables_in_folder(folder, options)
    except InputError:
        from gridsim.readers.grids import cgmes

        profiles = cgmes.profiles_in_folder(folder)
        if not any(profiles.values()):
            raise
        return cgmes.read_folder(profiles, folder)
    return grid_of_tables(tables, folder, in_folder=True)


def _read_file(path: Path, options: TableOptions) -> GridFile:
    from gridsim.readers.grids import cgmes

    data = read_bytes(path)
    if profiles := cgmes.profiles_in_file(path, data):
        return cgmes.read_cgmes(profiles, path, [path])
    format_name = formats.grid_format(path, data)
    if format_name == formats.CGMES:
        raise InputError.at(Place(str(path)), "this is not a CGMES model: it holds no CIM data")
    if format_name:
        text, encoding = decode(data, str(path), options.encoding)
        read = _read_text(format_name, text, path, options)
        read.notes += encoding_notes(encoding, options.encoding)
        read.warnings += encoding_warnings(text, encoding, options.encoding)
        return read
    with formats.naming_foreign(path, data):
        if is_workbook(data):
            tables = tables_in_workbook(Workbook(data, str(path)), options)
            return grid_of_tables(tables, path, in_folder=False)
        if path.suffix.lower() != ".m" and b"mpc.bus" not in data:
            raise InputError.at(Place(str(path)), _NOT_A_GRID)
        from gridsim.readers.grids.matpower import read_matpower

        return read_matpower(data, path, options.encoding)


def _read_text(format_name: str, text: str, path: Path, options: TableOptions) -> GridFile:
    """Read a pandapower network, a UCTE case or a PSS/E case."""
    from gridsim.readers.grids import pandapower, psse, ucte

    if format_name == formats.PANDAPOWER:
        tables = pandapower.tables_in_json(text, str(path), options)
        return grid_of_tables(tables, path, in_folder=False)
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if format_name == formats.UCTE:
        return ucte.read_ucte(text, path)
    parse = psse.parse_rawx if text.lstrip().startswith("{") else psse.parse_raw
    return psse.grid_of(parse(text, str(path)), path)
