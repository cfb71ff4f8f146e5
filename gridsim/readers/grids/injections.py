"""Finds the buses where a grid's tables show that no power enters or leaves."""

import re
from collections.abc import Iterator

from gridsim.errors import InputError
from gridsim.readers.columns import FROM, TO
from gridsim.readers.grids.gridtables import ABOUT_OTHERS, JOINS_BUSES, GridTables
from gridsim.readers.layout import Column
from gridsim.readers.numbers import figure
from gridsim.readers.tables.table import Table
from gridsim.readers.text import key_of
from gridsim.readers.wording import counted, quote

_LOADS = re.compile("(?:loads?|demands?)(?:data)?")
_GENERATORS = re.compile("(?:gens?|generators?)(?:data)?")
_PASSIVE = re.compile("(?:fixed|switched)?shunt|measurement|coordinates|polycost|pwlcost")
# Tables, and their columns, that only say where a bus is or what it belongs to.
_GROUP = "sub(?:station)?|station|site|zone|area|region|owner|country|node"
_ABOUT_BUSES = re.compile(
    f"bus(?:es)?(?:2|to)?(?:{_GROUP}|name|coord|coordinate|location|position|geo)s?(?:map|mapping)?"
)
_DESCRIBES = re.compile(
    f"(?:bus)?(?:{_GROUP})?(?:id|name|number|num|no|code)?|unnamed|interconnect"
    "|lat|latitude|lon|lng|long|longitude|x|y|(?:base)?kv"
)
# Headers in the bus table.
_ACTIVE_LOAD = re.compile("pd|pl|(?:p|mw)?(?:load|demand)(?:p|mw)?")
_ACTIVE_GENERATION = re.compile("pg|(?:p|mw)?gen(?:eration)?(?:p|mw)?")
_POWER = re.compile(
    "[pq][dlg]|.*(?:load|demand).*|(?:[pq]|mw|mvar)?gen(?:eration)?(?:[pq]|mw|mvar)?"
)
_TYPE = re.compile("(?:bus)?type|ide")
_LOAD_BUS, _SOURCE_BUS = {"pq", "1"}, {"pv", "ref", "slack", "swing", "2", "3"}
_BUS = ("bus id", "bus number", "bus no", "bus i", "gen bus", "node", "node id")
ENDS = (
    Column("bus", aliases=_BUS),
    Column("from", aliases=FROM),
    Column("to", aliases=TO),
    *(Column(name) for name in ("bus2", "bus3", "bus4", "hv_bus", "mv_bus", "lv_bus")),
)


def passive_buses(tables: GridTables) -> set[str]:
    """None unless the tables speak of both loads and generators: silence is not zero."""
    buses = tables.buses[1]
    cells = {key_of(header): column for header, column in buses.ignored_cells().items()}
    keys = [key_of(re.sub(r"\.\w+$", "", name)) for name in tables.unread]
    types = _types(cells)
    loads = any(map(_LOADS.fullmatch, keys)) or any(map(_ACTIVE_LOAD.fullmatch, cells))
    sources = any(map(_GENERATORS.fullmatch, keys)) or any(map(_ACTIVE_GENERATION.fullmatch, cells))
    whole = tables.by_index and any(key == "extgrid" for key in keys)  # it omits empty tables
    if not whole and not (loads and (sources or types)):
        tables.why_unmarked = (
            "the grid must give its loads and generators, or a column `zero_injection`"
        )
        return set()
    try:
        fed = {bus for pair in zip(tables.unread, keys, strict=True) for bus in _fed(tables, *pair)}
    except InputError as error:
        tables.notes.append(f"found no zero injection, for want of a table: {error.problems[0]}")
        tables.why_unmarked = f"a table could not be read: {error.problems[0]}"
        return set()
    if not sources and not whole:
        tables.notes.append("for zero injection, took a bus of type PQ to have no generator")
    powers = [column for key, column in cells.items() if _POWER.fullmatch(key)]
    return {
        row["id"]
        for index, row in enumerate(buses.rows)
        if all(figure(column[index]) == 0 for column in powers)
        and (not types or types[index] in _LOAD_BUS)
    } - fed


def _types(cells: dict[str, list[str]]) -> list[str]:
    """The buses' types in a power flow, if a column has them."""
    for column in (column for key, column in cells.items() if _TYPE.fullmatch(key)):
        words = [key_of(cell.removesuffix(".0")) for cell in column]
        known = set(words) <= {*_LOAD_BUS, *_SOURCE_BUS, "4", ""}
        if known and not _SOURCE_BUS.isdisjoint(words):
            return words
    return []


def _fed(tables: GridTables, name: str, key: str) -> Iterator[str]:
    """Whatever stands at a bus may feed it, be it a load, a battery or the end of a DC link."""
    if ABOUT_OTHERS.search(name) or _PASSIVE.match(key) or _ABOUT_BUSES.fullmatch(key):
        return
    vital = _LOADS.fullmatch(key) or _GENERATORS.fullmatch(key) or JOINS_BUSES.search(key)
    try:
        plain = tables.read(name, ENDS, None)
    except InputError:
        if vital and "-" not in name:  # PyPSA's lines-p0.csv is a time series
            raise
        return
    known = {row["id"] for row in tables.buses[1].rows}
    if not vital and _lists_every_bus(plain, known):
        if _only_describes(plain):
            return
        buses = counted(len(known), "bus", "buses")
        tables.why_unmarked = f"{quote(name)} names all {buses}, and was taken to feed them"
    table = tables.others[name] = tables.read(name, ENDS, "equipment")
    for index, row in enumerate(table.rows):
        for column, bus in row.items() if index not in table.absent else ():
            if bus not in known:
                raise InputError.at(table.place(index, column), f"there is no bus {quote(bus)}")
            yield bus


def _lists_every_bus(table: Table, buses: set[str]) -> bool:
    return len(table.rows) == len(buses) and {row.get("bus") for row in table.rows} == buses


def _only_describes(table: Table) -> bool:
    """Whether its other columns just name or place a bus, as in a table of substations."""
    keys = [key_of(header) for header in table.columns_ignored]
    return bool(keys) and all(map(_DESCRIBES.fullmatch, keys))
