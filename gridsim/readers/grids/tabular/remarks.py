"""What the user should hear about a grid's tables: notes, warnings, and what was not read."""

from collections.abc import Iterator
from pathlib import Path

from gridsim.errors import InputError
from gridsim.readers.grids.records import GridFile
from gridsim.readers.grids.tabular.direct_current import dc_columns
from gridsim.readers.grids.tabular.finding import JOINS_BUSES, NOT_EQUIPMENT, GridTables
from gridsim.readers.grids.tabular.zero_injection import BUS_REFERENCES
from gridsim.readers.ignored import column_warnings, fiber_warnings, name_warnings
from gridsim.readers.status import is_there, truth
from gridsim.readers.tables.table import Table
from gridsim.readers.text import key_of
from gridsim.readers.wording import counted, listing, quote

_OTHER_MAPS = (".shp", ".gpkg", ".kml", ".kmz", ".json")


def add_remarks(read: GridFile, tables: GridTables, path: Path, in_folder: bool) -> None:
    """Add to the grid the files that it came from, and each table's notes and warnings."""
    for name, table in tables.of_topology().items():
        for header in dc_columns(table):
            table.use(f"dc {header}", header)
        file, sheet = (path / name, "") if in_folder else (path, f"{name}!")
        read.ignored.setdefault(file, []).extend(sheet + text for text in table.columns_ignored)
        read.notes += [f"{name}: {note}" for note in table.notes]
        read.warnings += [f"{name}: {warning}" for warning in _table_warnings(table)]
    for name, table in tables.branches.items():
        read.fiber_warnings += [f"{name}: {warning}" for warning in _fiber_warnings(table)]
    read.files += list(read.ignored)
    if in_folder:
        read.files += [path / name for name in tables.others]
    read.notes += tables.notes
    read.why_unmarked = _why_unmarked(tables)
    _add_unread_tables(read, tables, path, in_folder)


def _table_warnings(table: Table) -> Iterator[str]:
    """Yield a table's own warnings, and those of columns and names that hint at a status."""
    yield from table.warnings
    for _, warning in column_warnings(table.ignored_cells(), None, True, table.absent):
        yield warning
    yield from name_warnings(table.names(("name", "id", "branch_id")), True)


def _add_unread_tables(read: GridFile, tables: GridTables, path: Path, in_folder: bool) -> None:
    """List the tables that were not read, and warn of those that may join buses."""
    noun = "table" if path.suffix.lower() == ".json" else "sheet"
    if in_folder:
        noun = "file"
    unread = [*tables.unread, *(_other_maps(path, tables) if in_folder else ())]
    names = [name for name in unread if name not in tables.others] + tables.hidden
    read.ignored.setdefault(path, []).extend(f"{noun} {name}" for name in names)
    if tables.hidden:
        read.notes.append(f"left out, as hidden sheets: {listing(tables.hidden)}")
    joining = [
        name
        for name in unread
        if JOINS_BUSES.search(key_of(name)) and not NOT_EQUIPMENT.search(name)
    ]
    if joining:
        read.warnings.append(f"not read as branches: {listing(joining)}")
        read.notes += [note for name in joining for note in _unread_rows(tables, name)]


def _other_maps(folder: Path, tables: GridTables) -> list[str]:
    """Return the folder's maps in formats that a grid's tables are never taken from, but for
    those that are named like a table that was read."""
    read = {Path(name).stem for name in tables.of_topology()}
    maps = (path for path in folder.iterdir() if path.suffix.lower() in _OTHER_MAPS)
    return sorted(path.name for path in maps if path.stem not in read)


def _unread_rows(tables: GridTables, name: str) -> list[str]:
    """Return the note that counts the rows of a table that may join buses and is not read."""
    try:
        rows = tables.read_other(name, BUS_REFERENCES, None).rows
    except InputError:  # it names no buses
        return []
    return [f"{name}: left out {counted(len(rows), 'row')}, not read as branches"] if rows else []


def _fiber_warnings(table: Table) -> Iterator[str]:
    """Yield the warnings that matter only if the carrier's fiber follows these branches."""
    yield from fiber_warnings(table.ignored_cells())
    for name, instead in (("fiber", "as having fiber"), ("length_km", "by route or distance")):
        if rows := [row for row in table.unread(name) if row not in table.absent]:
            header, count = quote(table.columns_used[name]), counted(len(rows), "cell")
            yield f"could not read {count} under {header}, and took those branches {instead}"
    cells = dict.fromkeys(row["fiber"] for row in table.rows if "fiber" in row)
    if unknown := [cell for cell in cells if is_there(cell) is None]:
        header = quote(table.columns_used["fiber"])
        yield f"took {listing(unknown)} under {header} to mean fiber; write yes or no"


def _why_unmarked(tables: GridTables) -> str | None:
    """Return what in the tables explains that no bus is marked as zero injection."""
    buses = tables.buses
    header = buses.columns_used.get("zero_injection")
    if header is None:
        return tables.why_unmarked
    if any(truth(row.get("zero_injection", "")) for row in buses.rows):
        return None
    return f"the column {quote(header)} is there, but says yes for no bus"
