"""Finds the buses where a grid's tables show that no power enters or leaves."""

import re
from collections.abc import Iterable, Iterator

from gridsim.errors import InputError
from gridsim.readers.columns import FROM, TO
from gridsim.readers.grids.tabular.finding import JOINS_BUSES, NOT_EQUIPMENT, GridTables
from gridsim.readers.layout import Column
from gridsim.readers.numbers import figure
from gridsim.readers.tables.table import Table
from gridsim.readers.text import key_of
from gridsim.readers.wording import counted, quote

# Names of tables.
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
# The columns in which any other table may name a bus.
BUS_REFERENCES = (
    Column("bus", aliases=_BUS),
    Column("from", aliases=FROM),
    Column("to", aliases=TO),
    *(Column(name) for name in ("bus2", "bus3", "bus4", "hv_bus", "mv_bus", "lv_bus")),
)


def passive_buses(tables: GridTables) -> set[str]:
    """Return the buses at which the tables show no load, generator or other device.

    That is none unless they speak of both loads and generators, for silence is not zero.
    """
    columns = {key_of(header): cells for header, cells in tables.buses.ignored_cells().items()}
    keys = {name: key_of(re.sub(r"\.\w+$", "", name)) for name in tables.unread}
    types = _bus_types(columns)
    has_loads = _any_fits(_LOADS, keys.values()) or _any_fits(_ACTIVE_LOAD, columns)
    has_generators = _any_fits(_GENERATORS, keys.values()) or _any_fits(_ACTIVE_GENERATION, columns)
    if tables.is_pandapower and "extgrid" in keys.values():  # it omits only empty tables
        has_loads = has_generators = True
    if not has_loads or not (has_generators or types):
        tables.why_unmarked = (
            "the grid must give its loads and generators, or a column `zero_injection`"
        )
        return set()
    try:
        fed = {bus for name, key in keys.items() for bus in _buses_fed_by(tables, name, key)}
    except InputError as error:
        tables.notes.append(f"found no zero injection, for want of a table: {error.problems[0]}")
        tables.why_unmarked = f"a table could not be read: {error.problems[0]}"
        return set()
    if not has_generators:
        tables.notes.append("for zero injection, took a bus of type PQ to have no generator")
    powers = [cells for key, cells in columns.items() if _POWER.fullmatch(key)]
    passive = set()
    for index, row in enumerate(tables.buses.rows):
        has_no_power = all(figure(cells[index]) == 0 for cells in powers)
        if has_no_power and (not types or types[index] in _LOAD_BUS):
            passive.add(row["id"])
    return passive - fed


def _any_fits(pattern: re.Pattern[str], keys: Iterable[str]) -> bool:
    return any(pattern.fullmatch(key) for key in keys)


def _bus_types(columns: dict[str, list[str]]) -> list[str]:
    """Return each bus's type in a power flow, or nothing if no column has such types."""
    for key, cells in columns.items():
        if not _TYPE.fullmatch(key):
            continue
        words = [key_of(cell.removesuffix(".0")) for cell in cells]
        all_known = set(words) <= {*_LOAD_BUS, *_SOURCE_BUS, "4", ""}
        if all_known and not _SOURCE_BUS.isdisjoint(words):
            return words
    return []


def _buses_fed_by(tables: GridTables, name: str, key: str) -> Iterator[str]:
    """Yield the buses that a table names, be it for a load, a battery or a DC link's end."""
    if NOT_EQUIPMENT.search(name) or _PASSIVE.match(key) or _ABOUT_BUSES.fullmatch(key):
        return
    is_needed = _LOADS.fullmatch(key) or _GENERATORS.fullmatch(key) or JOINS_BUSES.search(key)
    try:
        without_status = tables.read_other(name, BUS_REFERENCES, None)
    except InputError:
        if is_needed and "-" not in name:  # PyPSA's lines-p0.csv is a time series
            raise
        return
    known = tables.bus_ids()
    if not is_needed and _lists_every_bus(without_status, known):
        if _only_describes(without_status):
            return
        buses = counted(len(known), "bus", "buses")
        tables.why_unmarked = f"{quote(name)} names all {buses}, and was taken to feed them"
    table = tables.read_other(name, BUS_REFERENCES, "equipment")
    tables.others[name] = table
    for index, row in enumerate(table.rows):
        if index in table.absent:
            continue
        for column, bus in row.items():
            if bus not in known:
                raise InputError.at(table.place(index, column), f"there is no bus {quote(bus)}")
            yield bus


def _lists_every_bus(table: Table, buses: set[str]) -> bool:
    return len(table.rows) == len(buses) and {row.get("bus") for row in table.rows} == buses


def _only_describes(table: Table) -> bool:
    """Whether its other columns just name or place a bus, as in a table of substations."""
    keys = [key_of(header) for header in table.columns_ignored]
    return bool(keys) and all(map(_DESCRIBES.fullmatch, keys))
