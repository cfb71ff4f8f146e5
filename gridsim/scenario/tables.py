"""Puts the rows of each `{file: name.csv}` where the document names it."""

import re
from collections.abc import Iterator
from typing import Any

from pydantic.fields import FieldInfo

from gridsim.errors import InputError
from gridsim.readers import columns as usual
from gridsim.readers.tables import Column, Table, TableOptions, read_table
from gridsim.scenario.document import Inputs, named_file
from gridsim.scenario.schema import network
from gridsim.scenario.schema.fields import Cell, OrTable, Section
from gridsim.scenario.schema.validation import keys_of, parts_of, section_of, validate
from gridsim.scenario.tree import Checker, Key, Map, Rows, Seq, key_path

_ALIASES = {
    "lon": usual.LON,
    "lat": usual.LAT,
    "from": usual.FROM,
    "to": usual.TO,
    "length_km": usual.LENGTH_KM,
    "site": usual.SITE_ID,
    "sites": (*usual.SITE_ID[: usual.SITE_ID.index("name")], "substations"),
    "node": usual.NODE_ID[: usual.NODE_ID.index("name")],
    "cost": ("price",),
    "redundancy": ("r", "failures to survive"),
    "at": ("date", "time", "when"),
    "in_service": ("status", "active"),
}
_ID_ALIASES: dict[object, tuple[str, ...]] = {
    network.SiteRow: usual.SITE_ID,
    network.Located: (*usual.SITE_ID, "control center"),
    network.NodeRow: usual.NODE_ID,
    network.GroupRow: ("group id", "group", "group name", "name"),
    network.LinkRow: ("link id", "link", "circuit id", "circuit"),
    network.RiskMemberRow: ("risk", "shared risk", "duct"),
    "sites": usual.SITE_ID,
    "gateways": ("gateway", *usual.NODE_ID),
}
# These come from asset registers, where many other columns are normal.
_INVENTORIES = ("sites", "grid", "carrier", "control_centers", "built")
_WEIGHTY = re.compile(
    r"redundan|^r(?![a-z_])|target|group|risk|duct\b|cost|price|lease|priorit", re.I
)


def table_options(settings: network.TableSettings) -> TableOptions:
    return TableOptions(**settings.model_dump(include=set(network.TableSettings.model_fields)))


def with_tables(
    node: Any, section: type[Section], checker: Checker, inputs: Inputs, *at: Key
) -> Any:
    """A copy of this part of the document, with its table files read."""
    if isinstance(node, Seq):
        if not any(OrTable in map(type, parts_of(f)) for f in keys_of(section).values()):
            return node
        items = node.clone()
        items[:] = [with_tables(x, section, checker, inputs, *at, i) for i, x in enumerate(node)]
        return items
    if not isinstance(node, Map):
        return node
    entries = node.clone()
    for name, field in keys_of(section).items():
        value = node.get(name)
        if isinstance(value, Map) and "file" in value and OrTable in map(type, parts_of(field)):
            entries[name] = _rows(value, field, checker, inputs, *at, name)
        elif value is not None and (inner := section_of(field)):
            entries[name] = with_tables(value, inner, checker, inputs, *at, name)
    return entries


def _rows(reference: Map, field: FieldInfo, checker: Checker, inputs: Inputs, *at: Key) -> Any:
    settings = validate(network.TableFile, reference, checker, *at)
    if settings is None:
        return []
    row = network.RiskMemberRow if at == ("shared_risks",) else section_of(field)
    columns = _columns(row) if row else [Column("id", "text", _ID_ALIASES[at[-1]], True)]
    try:
        path = named_file(reference, "file")
        table = read_table(path, columns, table_options(settings))
    except InputError as error:
        checker.add(*error.problems)
        return []
    inputs.record(path, [*table.notes, *_missed(table, at)])
    inputs.tables.append(
        {
            "key": key_path(at),
            "file": inputs.name(path),
            "rows": len(table.rows),
            "rows_skipped": table.skipped,
            "columns": table.columns_used,
            "columns_ignored": table.columns_ignored,
        }
    )
    if row is None:
        return Rows([record.get("id") for record in table.rows], table)
    if row is network.RiskMemberRow:
        return Rows(map(_as_risk, table.rows), table)
    lists = [name for name in ("sites", "groups", "kinds") if name in table.columns_used]
    return Rows([r | {n: [r[n]] for n in lists if n in r} for r in table.rows], table)


def _as_risk(member: dict[str, str]) -> dict[str, Any]:
    keys = {"kind": "kind", "component": "id", "site": "site", "node": "node"}
    component = {key: member[column] for column, key in keys.items() if column in member}
    return {"id": member["id"], "components": [component]}


def _missed(table: Table, at: tuple[Key, ...]) -> Iterator[str]:
    """Ignored columns that may have been meant to change a verdict or a price."""
    for header in table.columns_ignored:
        weighty = at[0] not in _INVENTORIES or _WEIGHTY.search(header)
        if weighty and not any(repr(header) in note for note in table.notes):
            hint = "; see `shared_risks`" if re.search("duct|risk", header, re.I) else ""
            yield f"the column {header!r} was ignored: `{key_path(at)}` has no such key{hint}"


def _columns(row: type[Section]) -> list[Column]:
    columns = []
    for name, field in keys_of(row).items():
        kind: Any = next((p.kind for p in parts_of(field) if isinstance(p, Cell)), "text")
        aliases = _ID_ALIASES.get(row, ()) if name == "id" else _ALIASES.get(name, ())
        columns.append(Column(name, kind, aliases, field.is_required()))
    return columns
