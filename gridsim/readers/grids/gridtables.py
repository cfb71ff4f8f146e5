"""Finds and reads a grid's tables, in a folder or in a workbook."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from gridsim.errors import InputError, Place, Problems
from gridsim.readers.columns import FROM, LAT, LENGTH_KM, LON, SITE_ID, TO, UNNAMED
from gridsim.readers.layout import Column, Sheet, TableOptions
from gridsim.readers.status import Listed
from gridsim.readers.tables.table import Table, read_table, table_of
from gridsim.readers.tables.workbooks import Workbook
from gridsim.readers.text import key_of
from gridsim.readers.wording import listing, quote

BUS_ID = ("bus id", "bus i", "bus number", "bus no", "bus", "node id", *SITE_ID, "node")
_BRANCH_ID = ("id", "uid", "branch id", "line id", "transformer id", "idx", "name")
_KV = ("base kv", "vn kv", "v nom", "nominal kv", "nom kv", "voltage kv", "voltage")
_SUBSTATION = ("substation", "substation id", "station", "station id", "sub id", "sub name")
_BUS_COLUMNS = (
    Column("id", aliases=BUS_ID, required=True),
    Column("lon", "number", LON),
    Column("lat", "number", LAT),
    Column("name", aliases=("bus name", "substation name", "station name"), lenient=True),
    Column("zero_injection", lenient=True),
    Column("kv", aliases=_KV, lenient=True),
    Column("in_substation", aliases=_SUBSTATION, lenient=True),
)
_BRANCH_COLUMNS = (
    Column("from", aliases=(*FROM, "hv bus"), required=True),
    Column("to", aliases=(*TO, "lv bus"), required=True),
    Column("branch_id", aliases=_BRANCH_ID, lenient=True),
    Column("length_km", "number", LENGTH_KM, lenient=True),
    Column("fiber", aliases=("fibre", "opgw", "has fiber", "has fibre"), lenient=True),
)
_SWITCH_COLUMNS = tuple(Column(name, required=True) for name in ("bus", "element", "et"))
_WINDING_COLUMNS = (
    *(Column(name, required=True) for name in ("hv_bus", "mv_bus", "lv_bus")),
    Column("branch_id", aliases=_BRANCH_ID, lenient=True),
)
_BUS_NAMES = (("bus", "buses", "busses"), ("substation", "substations"), ("node", "nodes"))
_BRANCH_NAMES = (
    ("branch", "branches"),
    ("line", "lines"),
    ("transformer", "transformers", "trafo", "trafos"),
)
_SWITCH_NAMES = ("switch", "switches", "breaker", "breakers")
JOINS_BUSES = re.compile(
    "branch|line|link|cable|trafo|transformer|switch|breaker|impedance|hvdc|converter|tcsc|vsc"
)
ABOUT_OTHERS = re.compile(r"^res_|types?\b|geodata", re.I)  # results, catalogs and drawings
_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".geojson")

Reader = Callable[[str, Sequence[Column], TableOptions, Listed | None], Table]


@dataclass
class GridTables:
    """Each table under the name of its file or sheet."""

    buses: tuple[str, Table]
    branches: dict[str, Table]
    read: Callable[[str, Sequence[Column], Listed | None], Table]  # any other table
    switches: dict[str, Table] = field(default_factory=dict)  # pandapower's, each at an element
    windings: dict[str, Table] = field(default_factory=dict)  # its three-winding transformers
    others: dict[str, Table] = field(default_factory=dict)  # read for injections or positions
    by_index: bool = False  # as pandapower writes them
    numbers: dict[str, str] = field(default_factory=dict)  # the ids to give buses, by index
    notes: list[str] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)
    hidden: list[str] = field(default_factory=list)
    why_unmarked: str | None = None  # set where the tables can mark no bus as zero injection

    def all(self) -> dict[str, Table]:
        return dict([self.buses]) | self.branches | self.switches | self.windings


def tables_in_folder(folder: Path, options: TableOptions) -> GridTables:
    try:
        files = sorted(path for path in folder.iterdir() if path.suffix.lower() in _SUFFIXES)
    except OSError as error:
        raise InputError.at(Place(str(folder)), f"can't be read: {error.strerror}") from None
    keys = {path.name: key_of(path.stem) for path in files if path.name[0] not in "~._"}
    return _read(keys, lambda name, *how: read_table(folder / name, *how), options, str(folder))


def tables_in_sheets(sheets: Mapping[str, Sheet], options: TableOptions, file: str) -> GridTables:
    keys = {name: key_of(name) for name in sheets}
    return _read(keys, lambda name, *how: table_of(sheets[name], *how), options, file)


def tables_in_workbook(book: Workbook, options: TableOptions) -> GridTables:
    """A hidden sheet counts only where no visible one could take its place."""
    keys = {name: key_of(name) for name in book.names}
    hidden = []
    for kinds in (_BUS_NAMES, _BRANCH_NAMES):
        rivals = [name for spellings in kinds for name in _spelled(keys, spellings)]
        if any(name in book.visible for name in rivals):
            hidden += [name for name in rivals if name not in book.visible]
    shown = {name: key for name, key in keys.items() if name not in hidden}
    tables = _read(shown, lambda name, *how: table_of(book.sheet(name), *how), options, book.file)
    return replace(tables, hidden=hidden)


def _read(keys: dict[str, str], reader: Reader, options: TableOptions, where: str) -> GridTables:
    bus_keys = [*(column.name for column in _BUS_COLUMNS), "bus_status"]
    branch_keys = [*(column.name for column in _BRANCH_COLUMNS), "status"]
    if unknown := [name for name in options.columns if name not in bus_keys + branch_keys]:
        message = f"`columns` names {quote(unknown[0])}, not one of "
        raise InputError.at(Place(where), message + listing(bus_keys + branch_keys, 20))

    def buses(**more: str) -> Table:
        return reader(bus_name, _BUS_COLUMNS, _only(options, bus_keys, more), "equipment")

    def branches(name: str) -> Table:
        return reader(name, _BRANCH_COLUMNS, _only(options, branch_keys, {}), "branches")

    bus_name, names = _named(keys, _BUS_NAMES, where)[0], _named(keys, _BRANCH_NAMES, where)
    problems, found = Problems(), {}
    for name in (bus_name, *names):
        try:
            found[name] = buses() if name == bus_name else branches(name)
        except InputError as error:
            problems.include(error)
    problems.check()
    plain, listed = _only(options, [], {}), found.pop(bus_name)
    tables = GridTables((bus_name, listed), found, lambda n, c, how: reader(n, c, plain, how))
    headers = {*listed.columns_used.values(), *listed.columns_ignored}
    tables.by_index = headers >= {"vn_kv", UNNAMED}
    if _goes_by_index(tables, "id" in options.columns):
        tables.buses = bus_name, buses(id=UNNAMED)
        if "id" in options.columns:
            tables.numbers = _numbers(tables.buses[1], listed)
    _add_switches(tables, _spelled(keys, _SWITCH_NAMES), reader, plain)
    for name in _spelled(keys, ["trafo3w"]):
        tables.windings[name] = reader(name, _WINDING_COLUMNS, plain, "branches")
    for name in _spelled(keys, ["impedance"]) if tables.by_index else ():
        tables.branches[name] = reader(name, _BRANCH_COLUMNS, plain, "branches")
    tables.unread = [name for name in keys if name not in tables.all()]
    return tables


def _only(options: TableOptions, keys: list[str], more: Mapping[str, str]) -> TableOptions:
    mapping = {key: header for key, header in options.columns.items() if key in keys}
    return replace(options, columns={**mapping, **more})


def _goes_by_index(tables: GridTables, id_chosen: bool) -> bool:
    """Whether branches name buses by the unnamed index, as pandapower's always do."""
    buses = tables.buses[1]
    ends = {row[end] for t in tables.branches.values() for row in t.rows for end in ("from", "to")}
    if tables.by_index:
        return buses.columns_with(ends)[:1] == [UNNAMED]
    fits = id_chosen or ends <= {row["id"] for row in buses.rows}
    return not fits and buses.columns_with(ends) == [UNNAMED]


def _numbers(by_index: Table, by_id: Table) -> dict[str, str]:
    problems, indexes = Problems(), dict[str, str]()
    for at, (indexed, row) in enumerate(zip(by_index.rows, by_id.rows, strict=True)):
        if "id" not in row or row["id"] in indexes:
            problems.add(by_id.place(at, "id"), "each bus needs an id of its own")
        indexes[row.get("id", "")] = indexed["id"]
    problems.check()
    return {index: id for id, index in indexes.items()}


def _add_switches(
    tables: GridTables, names: list[str], reader: Reader, options: TableOptions
) -> None:
    """A switch stands at an element, or else is a branch. Any other table stays unread."""
    either = [replace(c, required=False) for c in (*_SWITCH_COLUMNS, *_BRANCH_COLUMNS[:2])]
    for name in names:
        try:
            has = reader(name, either, options, None).columns_used.keys()
        except InputError:
            continue
        if has >= {"bus", "element", "et"}:
            tables.switches[name] = reader(name, _SWITCH_COLUMNS, options, "branches")
        elif has >= {"from", "to"}:
            tables.branches[name] = reader(name, _BRANCH_COLUMNS, options, "branches")


def _spelled(keys: dict[str, str], spellings: Sequence[str]) -> list[str]:
    return [name for name, key in keys.items() if key.removesuffix("data") in spellings]


def _named(keys: dict[str, str], kinds: Sequence[tuple[str, ...]], where: str) -> list[str]:
    """The tables of the given kinds, at most one of each."""
    names = []
    for spellings in kinds:
        if len(found := _spelled(keys, spellings)) > 1:
            message = f"{listing(found)} could each be the {spellings[0]} table; keep just one"
            raise InputError.at(Place(where), message)
        names += found
    if not names:
        message = f"a grid needs a table named one of {listing([kind[1] for kind in kinds])}"
        raise InputError.at(Place(where), f"{message}; found {listing(keys) or 'none'}")
    return names
