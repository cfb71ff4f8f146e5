"""Finds which files or sheets are a grid's tables, and reads each with its columns."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from gridsim.errors import InputError, Place, Problems
from gridsim.readers.columns import FROM, LAT, LENGTH_KM, LON, SITE_ID, TO, UNNAMED
from gridsim.readers.grids.tabular.voltages import KV_COLUMN
from gridsim.readers.layout import Column, Sheet, TableOptions
from gridsim.readers.status import Listed
from gridsim.readers.tables.table import Table, read_table, table_of
from gridsim.readers.tables.workbooks import Workbook
from gridsim.readers.text import key_of
from gridsim.readers.wording import listing, quote

BUS_ID = ("bus id", "bus i", "bus number", "bus no", "bus", "node id", *SITE_ID, "node")
_BRANCH_ID = ("id", "uid", "branch id", "line id", "transformer id", "idx", "name")
_SUBSTATION = ("substation", "substation id", "station", "station id", "sub id", "sub name")
_BUS_COLUMNS = (
    Column("id", aliases=BUS_ID, required=True),
    Column("lon", "number", LON),
    Column("lat", "number", LAT),
    Column("name", aliases=("bus name", "substation name", "station name"), lenient=True),
    Column("zero_injection", lenient=True),
    KV_COLUMN,
    Column("in_substation", aliases=_SUBSTATION, lenient=True),
)
_BRANCH_COLUMNS = (
    Column("from", aliases=(*FROM, "hv bus"), required=True),
    Column("to", aliases=(*TO, "lv bus"), required=True),
    Column("branch_id", aliases=_BRANCH_ID, lenient=True),
    Column("length_km", "number", LENGTH_KM, lenient=True),
    Column("fiber", aliases=("fibre", "opgw", "has fiber", "has fibre"), lenient=True),
)
# What a user may name under `columns`.
_BUS_KEYS = [*(column.name for column in _BUS_COLUMNS), "bus_status"]
_BRANCH_KEYS = [*(column.name for column in _BRANCH_COLUMNS), "status"]
_SWITCH_COLUMNS = tuple(Column(name, required=True) for name in ("bus", "element", "et"))
_WINDING_COLUMNS = (
    *(Column(name, required=True) for name in ("hv_bus", "mv_bus", "lv_bus")),
    Column("branch_id", aliases=_BRANCH_ID, lenient=True),
)
# The names of tables: for each kind, its spellings.
_BUS_NAMES = (("bus", "buses", "busses"), ("substation", "substations"), ("node", "nodes"))
_BRANCH_NAMES = (
    ("branch", "branches"),
    ("line", "lines"),
    ("transformer", "transformers", "trafo", "trafos"),
)
_SWITCH_NAMES = ("switch", "switches", "breaker", "breakers")
JOINS_BUSES = re.compile(
    "branch|line|link|cable|trafo|transformer|switch|breaker|hvdc|converter|tcsc|vsc"
    "|(?<!shunt)impedance"
)
NOT_EQUIPMENT = re.compile(r"^res_|types?\b|geodata", re.I)  # results, catalogs and drawings
_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".geojson")

Reader = Callable[[str, Sequence[Column], TableOptions, Listed | None], Table]


@dataclass
class GridTables:
    """A grid's tables, each under the name of its file or sheet."""

    buses_name: str
    buses: Table
    branches: dict[str, Table]
    read_other: Callable[[str, Sequence[Column], Listed | None], Table]  # any table, by name
    switches: dict[str, Table] = field(default_factory=dict)  # pandapower's, each at an element
    windings: dict[str, Table] = field(default_factory=dict)  # its three-winding transformers
    others: dict[str, Table] = field(default_factory=dict)  # read for injections or positions
    is_pandapower: bool = False
    ids_by_index: dict[str, str] = field(default_factory=dict)  # where the user chose other ids
    notes: list[str] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)  # all that hold neither buses nor branches
    hidden: list[str] = field(default_factory=list)
    why_unmarked: str | None = None  # set where the tables can mark no bus as zero injection

    def of_topology(self) -> dict[str, Table]:
        """Return the tables that say which buses there are and what joins them."""
        return {self.buses_name: self.buses} | self.branches | self.switches | self.windings

    def bus_ids(self) -> set[str]:
        return {row["id"] for row in self.buses.rows}

    def branch_ends(self) -> set[str]:
        """Return the buses that the branches name."""
        rows = (row for table in self.branches.values() for row in table.rows)
        return {row[end] for row in rows for end in ("from", "to")}


def tables_in_folder(folder: Path, options: TableOptions) -> GridTables:
    """Return the grid's tables among a folder's files. Lock files and dot files don't count."""
    try:
        files = sorted(path for path in folder.iterdir() if path.suffix.lower() in _SUFFIXES)
    except OSError as error:
        raise InputError.at(Place(str(folder)), f"can't be read: {error.strerror}") from None
    keys = {path.name: key_of(path.stem) for path in files if path.name[0] not in "~._"}
    return _find(keys, lambda name, *how: read_table(folder / name, *how), options, str(folder))


def tables_in_sheets(sheets: Mapping[str, Sheet], options: TableOptions, file: str) -> GridTables:
    """Return the grid's tables among sheets that are already at hand."""
    keys = {name: key_of(name) for name in sheets}
    return _find(keys, lambda name, *how: table_of(sheets[name], *how), options, file)


def tables_in_workbook(book: Workbook, options: TableOptions) -> GridTables:
    """Return the grid's sheets. A hidden one counts only if no visible one can take its place."""
    keys = {name: key_of(name) for name in book.names}
    hidden = []
    for kinds in (_BUS_NAMES, _BRANCH_NAMES):
        rivals = [name for spellings in kinds for name in _tables_called(keys, spellings)]
        if any(name in book.visible for name in rivals):
            hidden += [name for name in rivals if name not in book.visible]
    shown = {name: key for name, key in keys.items() if name not in hidden}
    tables = _find(shown, lambda name, *how: table_of(book.sheet(name), *how), options, book.file)
    return replace(tables, hidden=hidden)


def _find(keys: dict[str, str], reader: Reader, options: TableOptions, where: str) -> GridTables:
    """Return the grid's tables. `keys` has each table's name, and that name made plain."""
    if unknown := [name for name in options.columns if name not in _BUS_KEYS + _BRANCH_KEYS]:
        message = f"`columns` names {quote(unknown[0])}, not one of "
        raise InputError.at(Place(where), message + listing(_BUS_KEYS + _BRANCH_KEYS, 20))
    tables = _buses_and_branches(keys, reader, options, where)
    headers = {*tables.buses.columns_used.values(), *tables.buses.columns_ignored}
    tables.is_pandapower = headers >= {"vn_kv", UNNAMED}
    if _branches_name_indexes(tables, id_chosen="id" in options.columns):
        _key_buses_by_index(tables, reader, options)
    for name in _tables_called(keys, _SWITCH_NAMES):
        _add_switches(tables, name)
    for name in _tables_called(keys, ["trafo3w"]):
        tables.windings[name] = tables.read_other(name, _WINDING_COLUMNS, "branches")
    if tables.is_pandapower:
        for name in _tables_called(keys, ["impedance"]):
            tables.branches[name] = tables.read_other(name, _BRANCH_COLUMNS, "branches")
    tables.unread = [name for name in keys if name not in tables.of_topology()]
    return tables


def _buses_and_branches(
    keys: dict[str, str], reader: Reader, options: TableOptions, where: str
) -> GridTables:
    """Read the table of buses and those of branches, and raise the errors of all at once."""
    buses_name = _one_of_each(keys, _BUS_NAMES, where)[0]
    wanted: list[tuple[str, Sequence[Column], list[str], Listed]] = [
        (buses_name, _BUS_COLUMNS, _BUS_KEYS, "equipment")
    ]
    for name in _one_of_each(keys, _BRANCH_NAMES, where):
        wanted.append((name, _BRANCH_COLUMNS, _BRANCH_KEYS, "branches"))
    problems, found = Problems(), {}
    for name, columns, own_keys, listed in wanted:
        try:
            found[name] = reader(name, columns, _with_columns(options, own_keys), listed)
        except InputError as error:
            problems.include(error)
    problems.check()

    def read_other(name: str, columns: Sequence[Column], listed: Listed | None) -> Table:
        return reader(name, columns, _with_columns(options, []), listed)

    buses = found.pop(buses_name)
    return GridTables(buses_name, buses, found, read_other)


def _with_columns(options: TableOptions, keys: list[str]) -> TableOptions:
    """Return the options with only these keys left under `columns`."""
    mapping = {key: header for key, header in options.columns.items() if key in keys}
    return replace(options, columns=mapping)


def _branches_name_indexes(tables: GridTables, id_chosen: bool) -> bool:
    """Whether branches name buses by the unnamed index, as pandapower's always do."""
    ends = tables.branch_ends()
    if tables.is_pandapower:
        return tables.buses.columns_with(ends)[:1] == [UNNAMED]
    if id_chosen or ends <= tables.bus_ids():
        return False
    return tables.buses.columns_with(ends) == [UNNAMED]


def _key_buses_by_index(tables: GridTables, reader: Reader, options: TableOptions) -> None:
    """Read the buses again with the index as their id, and keep any ids that the user chose."""
    chosen, own = tables.buses, _with_columns(options, _BUS_KEYS)
    by_index = replace(own, columns={**own.columns, "id": UNNAMED})
    tables.buses = reader(tables.buses_name, _BUS_COLUMNS, by_index, "equipment")
    if "id" not in options.columns:
        return
    problems, seen = Problems(), set()
    for at, (indexed, row) in enumerate(zip(tables.buses.rows, chosen.rows, strict=True)):
        id = row.get("id", "")
        if not id or id in seen:
            problems.add(chosen.place(at, "id"), "each bus needs an id of its own")
        seen.add(id)
        tables.ids_by_index[indexed["id"]] = id
    problems.check()


def _add_switches(tables: GridTables, name: str) -> None:
    """Read a table of switches at elements or between buses. Any other stays unread."""
    either = [replace(c, required=False) for c in (*_SWITCH_COLUMNS, *_BRANCH_COLUMNS[:2])]
    try:
        columns = tables.read_other(name, either, None).columns_used.keys()
    except InputError:
        return
    if columns >= {"bus", "element", "et"}:
        tables.switches[name] = tables.read_other(name, _SWITCH_COLUMNS, "branches")
    elif columns >= {"from", "to"}:
        tables.branches[name] = tables.read_other(name, _BRANCH_COLUMNS, "branches")


def _tables_called(keys: dict[str, str], spellings: Sequence[str]) -> list[str]:
    """Return the tables that have one of these names, with or without "data" after it."""
    return [name for name, key in keys.items() if key.removesuffix("data") in spellings]


def _one_of_each(keys: dict[str, str], kinds: Sequence[tuple[str, ...]], where: str) -> list[str]:
    """Return the tables of the given kinds. Raise if there is none, or two of one kind."""
    names = []
    for spellings in kinds:
        found = _tables_called(keys, spellings)
        if len(found) > 1:
            message = f"{listing(found)} could each be the {spellings[0]} table; keep just one"
            raise InputError.at(Place(where), message)
        names += found
    if not names:
        message = f"a grid needs a table named one of {listing([kind[1] for kind in kinds])}"
        raise InputError.at(Place(where), f"{message}; found {listing(keys) or 'none'}")
    return names
