"""Puts the rows of each `{file: name.csv}`, DataFrame or sheet where the document names it."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic.fields import FieldInfo

from gridsim.errors import InputError
from gridsim.readers.formats import companions
from gridsim.readers.grids.tabular.voltages import voltages_kv
from gridsim.readers.maps.repeats import leave_out_copied_lines, name_points
from gridsim.readers.status import Listed, judge
from gridsim.readers.tables import Column, Table, TableOptions, read_table, table_of
from gridsim.readers.tables.routes import add_routes, leave_ends_open
from gridsim.scenario.document import Inputs, named_file
from gridsim.scenario.graphs import with_graph_as_tables, with_map_as_tables
from gridsim.scenario.rows import (
    cells_of,
    column_name,
    columns_of,
    containers,
    record_of,
    row_of,
    takes_table,
)
from gridsim.scenario.schema import network
from gridsim.scenario.schema.conditions import ConditionMemberRow
from gridsim.scenario.schema.fields import Section
from gridsim.scenario.schema.grid import BusRow
from gridsim.scenario.schema.validation import keys_of, section_of, validate
from gridsim.scenario.table_warnings import (
    blank_prices,
    list_warnings,
    report_mended_areas,
    report_other_sheets,
)
from gridsim.scenario.tree import (
    Checker,
    Held,
    HeldTable,
    Key,
    Keys,
    Map,
    Mixed,
    Rows,
    Seq,
    key_path,
    tables_in,
    value_at,
)

_DRAWN = (("carrier", "nodes"), ("carrier", "links"))
_ENDS = ("from", "to")
_COMPONENT_KEYS = {"kind": "kind", "component": "id", "site": "site", "node": "node"}  # by column
_OWNED_IDS = ("sites", "gateways", "carrier_links", "site_batteries", "node_batteries")
_OWNED = (*_OWNED_IDS, "access_links")
_WITH_STATUS: dict[tuple[Key, ...], Listed] = {
    ("carrier", "nodes"): "equipment",
    ("carrier", "links"): "equipment",
    ("carrier", "links_for_sale"): "offers",
    ("grid", "buses"): "equipment",
    ("grid", "branches"): "branches",
    ("control_centers",): "equipment",
    **{("built", key): "equipment" for key in _OWNED},
    **{("on_order", key): "orders" for key in _OWNED},
}


def table_options(settings: network.TableSettings) -> TableOptions:
    """Return a section's settings for its tables as the table reader's options."""
    return TableOptions(**settings.model_dump(include=set(network.TableSettings.model_fields)))


def with_tables(
    node: Any, section: type[Section], checker: Checker, inputs: Inputs, *at: Key
) -> Any:
    """Return a copy of this part of the document, with its table files read."""
    if isinstance(node, Seq):
        if not any(map(takes_table, keys_of(section).values())):
            return node
        items = node.clone()
        items[:] = [with_tables(x, section, checker, inputs, *at, i) for i, x in enumerate(node)]
        return items
    if not isinstance(node, Map):
        return node
    node = with_graph_as_tables(node) if at == ("grid",) else node
    node = with_map_as_tables(node) if at == ("carrier",) else node
    entries = node.clone()
    # Conditions come first, as a blackout among them decides which columns other tables have.
    for name, field in sorted(keys_of(section).items(), key=lambda key: key[0] != "conditions"):
        inputs.reads_batteries |= not at and _asks_blackout(entries)
        value, here = node.get(name), (*at, name)
        if takes_table(field) and _names_table(value):
            entries[name] = rows = _read_rows(value, field, node, checker, inputs, here, here)
            inputs.absent[here] = rows.table.absent if rows else {}
            continue
        listed = _WITH_STATUS.get(here)
        if isinstance(value, Seq) and listed:
            entries[name] = _apply_statuses(value, listed, node, checker, inputs, *here)
        elif value is not None and (inner := section_of(field)):
            entries[name] = with_tables(value, inner, checker, inputs, *here)
        if takes_table(field) and isinstance(value, Seq) and any(map(_names_table, value)):
            entries[name] = _mixed_rows(entries[name], field, node, checker, inputs, here)
    if not at:
        report_other_sheets(list(tables_in(entries)), inputs)
        report_mended_areas(entries, inputs)
    return entries


def _asks_blackout(root: Map) -> bool:
    """Whether a document asks for a blackout, once its conditions are read."""
    conditions = root.get("conditions")
    rows = conditions if isinstance(conditions, list) else []
    in_conditions = any(isinstance(row, dict) and row.get("blackout") for row in rows)
    return in_conditions or bool(value_at(root, ("failures", "blackouts")))


def _names_table(value: Any) -> bool:
    return isinstance(value, Map) and "file" in value


def _mixed_rows(
    items: Seq, field: FieldInfo, owner: Map, checker: Checker, inputs: Inputs, at: Keys
) -> Mixed:
    """Return one list of the rows that are written and those of the tables named among them."""
    rows, inline = Mixed(items.clone()), inputs.absent.get(at, {})
    absent = inputs.absent[at] = {}
    for index, item in enumerate(items):
        if not _names_table(item):
            if index in inline:
                absent[len(rows)] = inline[index]
            rows.append(item)
            rows.origins.append((index,))
        elif read := _read_rows(item, field, owner, checker, inputs, at, (*at, index)):
            absent |= {len(rows) + row: why for row, why in read.table.absent.items()}
            rows.written[index] = read
            rows.extend(read)
            rows.origins += [(index, row) for row in range(len(read))]
    return rows


def _apply_statuses(
    rows: Seq, listed: Listed, owner: Map, checker: Checker, inputs: Inputs, *at: Key
) -> Seq:
    """Record which written rows are absent. Return the rows, with `{id, status}` as its id."""
    keys = network.WithStatus.model_fields
    records = [row if isinstance(row, Map) else Map() for row in rows]
    cells = {key: [str(row.get(key) or "") for row in records] for key in keys}
    try:
        inputs.absent[at] = judge(
            cells, lambda row, key: checker.place(*at, row, key), listed, _status_words(owner), keys
        ).absent
    except InputError as error:
        checker.include(error)
    plain = rows.clone()
    for index, row in enumerate(records):
        if at[-1] in _OWNED_IDS and row.keys() - keys == {"id"}:
            plain[index] = row["id"]
    return plain


def _status_words(owner: Map) -> dict[str, str]:
    words = owner.get("status_words")
    return words if isinstance(words, Map) else {}


def _read_rows(
    reference: Map,
    field: FieldInfo,
    owner: Map,
    checker: Checker,
    inputs: Inputs,
    at: Keys,
    written: Keys,
) -> Any:
    """Return the rows for the list `at`, from the table that is named at the keys `written`."""
    settings = validate(network.TableFile, reference, checker, *written)
    if settings is None:
        return []
    row = row_of(field, at)
    columns = [c for c in columns_of(row, at) if c.name != "route" or c.name in settings.columns]
    if not inputs.reads_batteries:  # an asset register's column of this name may hold anything
        columns = [c for c in columns if c.name != "battery"]
        others = {key: header for key, header in settings.columns.items() if key != "battery"}
        settings = settings.model_copy(update={"columns": others})
    if "built" not in checker.root:  # else it may be an audit, which needs no prices
        columns = [replace(c, required=True) if c.name == "cost" else c for c in columns]
    drawing = at in _DRAWN and owner.get("join_within_m") is not None
    if drawing:
        columns = [replace(c, required=False) if c.name in _ENDS else c for c in columns]
    options = replace(
        table_options(settings),
        status_words=_status_words(owner) | settings.status_words,
        length_unit=settings.length_unit or owner.get("length_unit"),
        drawing=drawing,
    )
    try:
        path, table = _table(reference, columns, options, _WITH_STATUS.get(at))
        if row and "route" in keys_of(row):
            add_routes(table)
        _settle_map(table, at, owner, drawing)
        records = _records(table, row, reference.spots["file"].folder)
    except InputError as error:
        checker.include(error)
        return []
    for other in companions(path) if isinstance(path, Path) else ():
        inputs.record(other, [])
    sheet = f"{table.origin.sheet}: " if isinstance(path, Held) and table.origin.sheet else ""
    prices = blank_prices(table, checker.root, may_be_unused=bool(sheet))
    warnings = [*list_warnings(table, at, at in _WITH_STATUS), *prices]
    inputs.record(path, [sheet + note for note in table.notes], [sheet + w for w in warnings])
    ignored = _ignored_headers(table, in_own_workbook=bool(sheet))
    inputs.ignore(path, [_in_sheet(table, header) for header in ignored])
    inputs.tables.append(
        {
            "key": key_path(at),
            "file": inputs.name(path),
            "rows": len(table.rows),
            "rows_skipped": table.skipped,
            "columns": table.columns_used,
            "columns_ignored": ignored,
        }
    )
    return Rows(records, table)


def _ignored_headers(table: Table, in_own_workbook: bool) -> list[str]:
    """Return the columns that were not read. A scenario's workbook comes with a column for
    batteries, which is no news while it is empty."""
    if not in_own_workbook or any(table.ignored_cells().get("Battery", ())):
        return table.columns_ignored
    return [header for header in table.columns_ignored if header != "Battery"]


def _settle_map(table: Table, at: Keys, carrier: Map, drawing: bool) -> None:
    """Give a carrier's points their ids and its lines their ends, and leave out their copies."""
    if at == ("carrier", "nodes") and table.is_map:
        name_points(table)
    if at == ("carrier", "links") and drawing:
        leave_ends_open(table)
    if at == ("carrier", "links") and table.is_map:
        leave_out_copied_lines(table, reversed_too=carrier.get("both_directions") != "two_links")


def _records(table: Table, row: type[Section] | None, folder: Path) -> list[Any]:
    """Return a table's rows as they would be written in the document."""
    if row is None:
        return [record.get("id") for record in table.rows]
    if row is network.RiskMemberRow:
        return list(map(_as_risk, table.rows))
    if row is BusRow:
        return [bus | {"kv": kv} for bus, kv in zip(table.rows, voltages_kv(table), strict=True)]
    records = _nested(table, row, folder)
    return list(map(_as_condition, records)) if row is ConditionMemberRow else records


def _nested(table: Table, row: type[Section], folder: Path) -> list[Any]:
    """Return a table's rows with their lists and sections put together."""
    deep = {  # the columns whose cells are lists, or belong in a section
        column_name(keys): (keys, field)
        for keys, field in cells_of(row)
        if (len(keys) > 1 or containers(field)) and column_name(keys) in table.columns_used
    }
    if not deep:
        return table.rows
    return [
        {k: v for k, v in cells.items() if k not in deep} | record_of(table, index, deep, folder)
        for index, cells in enumerate(table.rows)
    ]


def _table(
    reference: Map, columns: list[Column], options: TableOptions, listed: Listed | None
) -> tuple[Path | Held, Table]:
    """Return the file or the data in memory that `reference` names, and the table read from it."""
    if isinstance(held := reference["file"], HeldTable):
        return held, table_of(held.sheet, columns, options, listed)
    path = named_file(reference, "file")
    return path, read_table(path, columns, options, listed)


def _as_risk(member: dict[str, str]) -> dict[str, Any]:
    """Return a row of the shared risks' table as a risk with that one member."""
    return {"id": member["id"], "components": [_component_in(member)]}


def _as_condition(member: dict[str, Any]) -> dict[str, Any]:
    """Return a row of the conditions' table as a condition with that one component, if any."""
    others = {column: cell for column, cell in member.items() if column not in _COMPONENT_KEYS}
    component = _component_in(member)
    return others | {"down": [component] if component else []}


def _component_in(member: dict[str, str]) -> dict[str, str]:
    return {key: member[column] for column, key in _COMPONENT_KEYS.items() if column in member}


def _in_sheet(table: Table, header: str) -> str:
    return f"{table.origin.sheet}!{header}" if table.origin.sheet else header
