"""How the schema's rows are laid out as a table: its columns, and what a cell may hold."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any, get_origin

from pydantic.fields import FieldInfo

from gridsim.errors import InputError
from gridsim.readers import columns as usual
from gridsim.readers.grids.tabular.voltages import KV_COLUMN
from gridsim.readers.layout import Several
from gridsim.readers.tables import Column, Table
from gridsim.scenario.python_objects import tree_of
from gridsim.scenario.schema import network
from gridsim.scenario.schema.conditions import BlackoutRow, ConditionMemberRow
from gridsim.scenario.schema.fields import Cell, OrTable, Section
from gridsim.scenario.schema.grid import BranchRow, BusRow, MeasurementRow
from gridsim.scenario.schema.timeline import RetirementRow
from gridsim.scenario.schema.validation import keys_of, parts_of, section_of
from gridsim.scenario.tree import Keys, Map, Seq, Spot, key_path
from gridsim.scenario.yaml_reading import parse

CellKeys = tuple[Keys, FieldInfo]
ROW_PER_ITEM = ("sites", "groups")  # a cell of these is one id, whatever it looks like
_SEPARATOR = re.compile(r"[;\n]|,\s")  # a comma alone may be part of a number
_BUS_IDS = usual.SITE_ID[: usual.SITE_ID.index("name")]  # a utility's own fiber ends at its buses
_LINK_IDS = ("link id", "link", "circuit id", "circuit")
_ALIASES = {
    "name": usual.NAME,
    "lon": usual.LON,
    "lat": usual.LAT,
    "from": usual.FROM,
    "to": usual.TO,
    "length_km": usual.LENGTH_KM,
    "site": usual.SITE_ID,
    "sites": (*_BUS_IDS, "substations"),
    "node": usual.NODE_ID[: usual.NODE_ID.index("name")],
    "cost": ("price",),
    "battery": ("battery life", "battery time", "backup time", "autonomy"),
    "redundancy": ("r", "failures to survive"),
    "at": ("date", "time", "when"),
}
_ROW_PER_COMPONENT: dict[Keys, type[Section]] = {
    ("shared_risks",): network.RiskMemberRow,
    ("conditions",): ConditionMemberRow,
}
_OWN_ALIASES: dict[object, dict[str, tuple[str, ...]]] = {  # for one kind of row only
    ConditionMemberRow: {
        "kind": ("component kind", "component type", "type"),
        "component": ("component id", "equipment", "element", "asset"),
        "blackout.lasts": ("blackout",),
    },
    RetirementRow: {
        "components.kind": ("kind", "component kind", "component type", "type"),
        "components.id": ("component", "component id", "equipment", "element", "asset"),
        "components.site": ("site",),
        "components.node": ("node",),
    },
    BlackoutRow: {"lasts": ("duration",)},
    MeasurementRow: {
        "site": (*usual.SITE_ID, "pmu"),
        "branch": ("branch id", "measured branch", "line id", "line", "circuit id", "circuit"),
    },
}
_ID_ALIASES: dict[object, tuple[str, ...]] = {
    network.SiteRow: usual.SITE_ID,
    BranchRow: ("line id", "branch id", "uid", "circuit id"),
    BusRow: (*usual.SITE_ID, "control center"),
    network.CenterRow: (*usual.SITE_ID, "control center"),
    network.NodeRow: (*usual.NODE_ID, *_BUS_IDS),
    network.GroupRow: ("group id", "group", "group name", "name"),
    network.LinkRow: _LINK_IDS,
    network.LinkForSaleRow: _LINK_IDS,
    "carrier_links": _LINK_IDS,
    network.RiskMemberRow: ("risk", "shared risk", "duct"),
    ConditionMemberRow: ("condition id", "condition", "work order", "outage id", "outage", "name"),
    "sites": usual.SITE_ID,
    "site_batteries": usual.SITE_ID,
    "node_batteries": usual.NODE_ID,
    "buses": usual.SITE_ID,
    "gateways": ("gateway", *usual.NODE_ID, *_BUS_IDS),
}


def takes_table(field: FieldInfo) -> bool:
    """Tell whether a key's list may be given as a table file."""
    return OrTable in map(type, parts_of(field))


def containers(field: FieldInfo) -> list[type]:
    """Return which of list, tuple and dict a key's value is made of, outermost first."""
    kinds: list[Any] = [get_origin(part) for part in parts_of(field)]
    return [kind for kind in kinds if kind in (list, tuple, dict)]


def cell_kind(field: FieldInfo) -> Any:
    """Return what a table's column for this key holds: `text`, `number` or `time`."""
    kinds = (part.kind for part in parts_of(field) if isinstance(part, Cell))
    return "text" if containers(field) else next(kinds, "text")


def row_of(field: FieldInfo, at: Keys) -> type[Section] | None:
    """Return the section that a row of this list's table is, or None for a list of ids."""
    return _ROW_PER_COMPONENT.get(at) or section_of(field)


def cells_of(row: type[Section], *at: str | int) -> Iterator[CellKeys]:
    """Yield a row's keys. A section in it is spread out, and so is one row of a list in it."""
    for name, field in keys_of(row).items():
        inner, outer = section_of(field), containers(field)
        if inner and not outer:
            yield from cells_of(inner, *at, name)
        elif inner and outer == [list]:
            yield from cells_of(inner, *at, name, 0)
        else:
            yield (*at, name), field


def column_name(keys: Keys) -> str:
    """Return a key path as a column's name, without the positions in lists."""
    return ".".join(key for key in keys if isinstance(key, str))


def columns_of(row: type[Section] | None, at: Keys) -> list[Column]:
    """Return the columns that a table of such rows may have, with their usual headers."""
    if row is None:
        return [Column("id", "text", _ID_ALIASES.get(at[-1], ()), True)]
    columns = []
    for keys, field in cells_of(row):
        name = column_name(keys)
        if issubclass(row, network.WithStatus) and name in network.WithStatus.model_fields:
            continue  # the table reader finds these under many names
        if row is BusRow and name == "kv":
            columns.append(KV_COLUMN)
            continue
        aliases = _ID_ALIASES.get(row, ()) if name == "id" else _ALIASES.get(name, ())
        aliases = _OWN_ALIASES.get(row, {}).get(name, aliases)
        if issubclass(row, network.LinkKeys) and name in ("from", "to"):
            aliases = (*aliases, usual.LINE_ENDS[0 if name == "from" else 1])
        required = field.is_required() and len(keys) == 1
        # Where no other column holds the ids, that of the names does.
        lenient = name == "name"
        by_position = name == "id" and row is network.NodeRow
        column = Column(name, cell_kind(field), aliases, required, lenient, by_position)
        columns.append(replace(column, takes_words=name == "battery"))
    return columns


def value_of(cell: str, field: FieldInfo, spot: Spot) -> Any:
    """Return a cell's value. A plain list is written with commas, and anything deeper as YAML."""
    outer = containers(field)
    if not outer and not section_of(field):
        return str(cell)
    if isinstance(cell, Several):
        return tree_of(cell.items, spot)
    if cell.startswith(("[", "{")):
        return parse(cell, spot._replace(line=spot.line or 0))
    items = [part.strip() for part in _SEPARATOR.split(cell) if part.strip()]
    is_list = outer == [list] or (outer == [tuple] and len(items) > 1)
    return tree_of(items, spot) if is_list and not section_of(field) else str(cell)


def put(root: Map, keys: Keys, value: Any, spot: Spot) -> None:
    """Set the value at these keys, with the sections that lead to it. 0 is a list's one row."""
    node: Any = root
    for key, below in pairwise(keys):
        if isinstance(key, str) and key not in node:
            node.put(key, tree_of([{}] if below == 0 else {}, spot), spot)
        node = node[key]
        if not isinstance(node, Seq if below == 0 else Map):
            raise InputError.at(spot.place(key_path(keys)), f"`{key}` is already given as a whole")
    if keys[-1] in node:
        first = node.spots[keys[-1]].cell
        raise InputError.at(spot.place(key_path(keys)), f"this is already given at {first}")
    node.put(keys[-1], value, spot)


def record_of(table: Table, index: int, cells: Mapping[str, CellKeys], folder: Path) -> Map:
    """Return these cells of a row, as if they had been written in the document."""
    record = Map()
    for name, (keys, field) in cells.items():
        if name not in table.rows[index]:
            continue
        place = table.place(index, name)
        spot = Spot(place.file, folder, place.line, place.cell)
        cell = table.rows[index][name]
        one_id = name in ROW_PER_ITEM and not isinstance(cell, Several)
        put(record, keys, value_of(Several.of([cell]) if one_id else cell, field, spot), spot)
    return record
