"""Tells a list's sheet from one of the user's own that has the same everyday name."""

from collections.abc import Sequence

from gridsim.readers.layout import filled
from gridsim.readers.tables.headers import find_header
from gridsim.readers.wording import quote
from gridsim.scenario import rows
from gridsim.scenario.tree import Map, value_at
from gridsim.scenario.workbook.layout import Entry

# Such a list's sheet has a column of each group. A message names the first.
_COLUMNS: dict[str, list[tuple[str, ...]]] = {
    "conditions": [("id",), ("kind", "component", "node", "blackout.lasts")],
    "measurements": [("site",), ("branch",)],
    "retirements": [("at",), ("components.kind", "components.id")],
    "observability.priorities": [("bus", "min_kv"), ("weight", "redundancy")],
    "failures.blackouts": [("lasts",), ("at", "per_year")],
}
# A log of blackouts or a register of batteries has those columns too, but beside others. Such a
# sheet is the list only if this setting is given.
_SETTINGS = {
    "failures.blackouts": "defaults.site_battery",
    "built.site_batteries": "batteries_for_sale.lasts",
    "built.node_batteries": "batteries_for_sale.lasts",
}


def what_it_lacks(entry: Entry, cells: Sequence[Sequence[str]], settings: Map) -> str | None:
    """Return what a sheet would need to be this list, or None if it is the list."""
    if entry.path not in _COLUMNS | _SETTINGS or value_at(settings, entry.keys):
        return None
    columns = rows.columns_of(rows.row_of(entry.field, entry.keys), entry.keys)
    top, known = find_header(cells, columns, {})
    if top is None:
        return None
    for group in _COLUMNS.get(entry.path, ()):
        if not find_header([cells[top]], [c for c in columns if c.name in group], {})[1]:
            return f"a column {quote(group[0].removeprefix('components.'))}"
    setting = _SETTINGS.get(entry.path)
    if setting and known < len(filled(cells[top])) and not value_at(settings, setting.split(".")):
        return f"the setting `{setting}`"
    return None
