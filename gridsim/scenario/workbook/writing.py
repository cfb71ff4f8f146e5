"""Writes a scenario as a workbook that explains itself, in the schema's own words."""

import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime
from math import ceil
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from gridsim.scenario import rows
from gridsim.scenario.schema.validation import parts_of
from gridsim.scenario.tree import Keys
from gridsim.scenario.workbook import guide
from gridsim.scenario.workbook.layout import (
    MORE_SETTINGS,
    README,
    SETTINGS,
    Entry,
    entries,
    in_words,
)
from gridsim.scenario.yaml_writing import inline

_BLUE, _ORANGE, _GRAY = "#1F4E79", "#B45F06", "#595959"
_WRAPPED = {"text_wrap": True, "valign": "top"}
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14, "font_color": _BLUE},
    "heading": {"bold": True, "bg_color": "#DDE8F3", "valign": "top"},
    "needed": {"bold": True, "font_color": "white", "bg_color": _BLUE},
    "hint": {"font_color": _GRAY, "font_size": 9, **_WRAPPED},
    "meaning": {"font_color": _GRAY, "indent": 1, **_WRAPPED},
    "prose": _WRAPPED,
    "link": {"font_color": _BLUE, "underline": True, "valign": "top"},
    "text": {"num_format": "@"},  # so that the id 010 stays as typed
    "plain": {"align": "left"},
    "value": {"bg_color": "#FFF9E5", "border": 1, "border_color": "#D9D9D9", "align": "left"},
}
_HEADERS = {
    "id": "ID",
    "lon": "Longitude",
    "lat": "Latitude",
    "kv": "Voltage (kV)",
    "pmu_cost": "PMU cost",
    "sites": "Site",
    "length_km": "Length (km)",
    "delay_ms": "Delay (ms)",
    "limit_ms": "Limit (ms)",
}
_LAST = (("route",), ("status",))
_ROWS_WITH_CHOICES = 5000


def workbook_of(document: Mapping[str, Any]) -> bytes:
    """Return the .xlsx file for a scenario document, as it was read from YAML."""
    import xlsxwriter

    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # the same bytes every time
        _Writer(book, document).write()
    return data.getvalue()


class _Writer:
    def __init__(self, book: Any, document: Mapping[str, Any]) -> None:
        self._book, self._document = book, document
        self._styles = {name: book.add_format(style) for name, style in _STYLES.items()}
        self._date = book.add_format(_STYLES["value"] | {"num_format": "yyyy-mm-dd"})

    def write(self) -> None:
        known = [e for e in entries().values() if self._given(e) or not guide.is_left_out(e.path)]
        lists = {e.path: e for e in known if e.is_sheet}
        filled = [path for path, entry in lists.items() if self._given(entry)]
        shown = [lists.pop(p) for p in dict.fromkeys([*guide.AUDIT, *guide.PLAN, *filled])]
        settings = [e for e in known if not e.is_sheet and not e.is_section]
        first = [e for e in settings if self._given(e) or e.path in guide.USUAL_SETTINGS]
        self._read_me(shown, lists.values())
        self._settings(SETTINGS, first)
        for entry in shown:
            self._list(entry)
        self._settings(MORE_SETTINGS, [entry for entry in settings if entry not in first])

    def _given(self, entry: Entry) -> Any:
        return _at(self._document, entry.keys)

    def _sheet(self, name: str, title: str, color: str, widths: Sequence[int]) -> Any:
        sheet = self._book.add_worksheet(name)
        sheet.set_tab_color(color)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.write_string(0, 0, title, self._styles["title"])
        sheet.set_row(0, 24)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        return sheet

    def _read_me(self, shown: Iterable[Entry], others: Iterable[Entry]) -> None:
        sheet, style = self._sheet(README, guide.TITLE, _GRAY, [24, 110]), self._styles
        sheet.hide_gridlines(2)
        present = {SETTINGS: guide.ABOUT[SETTINGS]} | {e.names[0]: _about(e) for e in shown}
        present[MORE_SETTINGS] = guide.ABOUT[MORE_SETTINGS]
        absent = {e.names[0]: f"{_about(e)} Columns: {', '.join(_columns(e))}." for e in others}
        parts = {**guide.PARTS, "The sheets": present, "Sheets that you can add": absent}
        row = 2
        for heading, lines in parts.items():
            sheet.write_row(row, 0, [heading, ""], style["heading"])
            for name, text in lines.items():
                row += 1
                sheet.write_string(row, 0, name, style["prose"])
                if name in present:
                    sheet.write_url(row, 0, f"internal:'{name}'!A1", style["link"], name)
                sheet.write_string(row, 1, text, style["prose"])
                sheet.set_row(row, 15 * ceil(len(text) / 115) + 2)
            row += 2

    def _settings(self, name: str, settings: Iterable[Entry]) -> None:
        color = _BLUE if name == SETTINGS else _GRAY
        sheet = self._sheet(name, f"{name}. {guide.ABOUT[name]}", color, [36, 34, 95])
        sheet.write_row(1, 0, ["Setting", "Value", "Meaning"], self._styles["needed"])
        sheet.freeze_panes(2, 0)
        row, section = 2, ""
        order = {path: index for index, path in enumerate(["", *entries()])}
        for entry in sorted(settings, key=lambda entry: order[entry.owner]):
            if entry.owner != section:
                section = entry.owner
                about = "" if name == SETTINGS else _plain(entries()[section].field.description)
                heading = [in_words(section), "", about]
                sheet.write_row(row, 0, heading, self._styles["heading"])
                row += 1
            sheet.write_string(row, 0, entry.path)
            self._cell(sheet, row, 1, self._given(entry), entry.field, "value")
            _offer_choices(sheet, row, row, 1, entry.field)
            meaning = guide.USUAL_SETTINGS.get(entry.path) or _meaning(entry.field)
            sheet.write_string(row, 2, meaning, self._styles["meaning"])
            sheet.set_row(row, 2 + 15 * ceil(len(meaning) / 100))
            row += 1

    def _list(self, entry: Entry) -> None:
        name, style = entry.names[0], self._styles
        color = _BLUE if entry.path in guide.AUDIT else _ORANGE
        sheet = self._sheet(name, f"{name}. {_about(entry)}", color, [])
        records = list(_records(entry, self._given(entry) or []))
        columns = _columns(entry, records)
        hints = [_hint(entry, *cell) for cell in columns.values()]
        for column, (header, (keys, field)) in enumerate(columns.items()):
            kind = "text" if rows.cell_kind(field) == "text" else "plain"
            needed = _is_needed(keys, field)
            sheet.set_column(column, column, max(20, len(header) + 4), style[kind])
            sheet.write_string(1, column, hints[column], style["hint"])
            sheet.write_string(2, column, header, style["needed" if needed else "heading"])
            _offer_choices(sheet, 3, _ROWS_WITH_CHOICES, column, field)
            for row, record in enumerate(records, 3):
                self._cell(sheet, row, column, _at(record, keys), field, kind)
        sheet.set_row(1, 16 + 12 * ceil(max(map(len, hints)) / 24))
        sheet.freeze_panes(3, 0)

    def _cell(self, sheet: Any, row: int, at: int, value: Any, field: FieldInfo, kind: str) -> None:
        text, style = _text(value), self._styles[kind]
        if not text:
            sheet.write_blank(row, at, None, style)
        elif rows.cell_kind(field) == "number" and re.fullmatch(r"-?\d{1,9}(\.\d{1,6})?", text):
            sheet.write_number(row, at, float(text), style)
        elif kind == "value" and re.fullmatch(r"\d{4}-\d\d-\d\d", text):
            sheet.write_datetime(row, at, date.fromisoformat(text), self._date)
        else:
            sheet.write_string(row, at, text, style)


def _at(node: Any, keys: Iterable[str | int]) -> Any:
    """Return the value at these keys, or None if there is none."""
    for key in keys:
        if not node:
            return None
        node = node.get(key) if isinstance(node, dict) else node[key]
    return node


def _about(entry: Entry) -> str:
    return guide.ABOUT.get(entry.path) or _plain(entry.field.description)


def _columns(entry: Entry, records: Sequence[Any] = ()) -> dict[str, rows.CellKeys]:
    """Return a sheet's columns by header, with the id and the required ones first."""
    row = rows.row_of(entry.field, entry.keys)
    cells = list(rows.cells_of(row)) if row else guide.id_columns(entry.path)
    cells.sort(key=lambda c: (c[0] != ("id",), not _is_needed(*c), c[0] in _LAST))
    usual = (cell for cell in cells if _is_shown(cell[0], records))
    named = {rows.column_name(keys): (keys, field) for keys, field in usual}
    return {_HEADERS.get(name) or in_words(name): cell for name, cell in named.items()}


def _is_needed(keys: Keys, field: FieldInfo) -> bool:
    """Whether every row needs a value in this column."""
    return field.is_required() and len(keys) == 1


def _is_shown(keys: Keys, records: Sequence[Any]) -> bool:
    """Whether a sheet has this column. A rare one is there only if some row uses it."""
    for depth, key in enumerate(keys, 1):
        if key in guide.RARE_COLUMNS:
            return any(_at(record, keys[:depth]) is not None for record in records)
    return True


def _records(entry: Entry, items: Any) -> Iterator[Mapping[str, Any]]:
    """Yield a list's rows: one per site of a group, and per component of any other list."""
    for item in [items] if isinstance(items, dict) else items:
        if not isinstance(item, dict):
            yield {"id": item}
        elif entry.path == "shared_risks":
            for part in item["components"]:
                yield part | {"id": item["id"], "component": part.get("id")}
        elif entry.path == "conditions":
            for part in item.get("down") or [{}]:
                yield part | item | {"component": part.get("id")}
        elif key := next((k for k in (*rows.ROW_PER_ITEM, "components") if k in item), None):
            yield from (item | {key: [each]} for each in item[key])
        else:
            yield item


def _text(value: Any) -> str:
    if isinstance(value, list | tuple) and all(
        isinstance(item, str | float | int) for item in value
    ):
        return ", ".join(map(str, value))
    if value is None:
        return ""
    return value if isinstance(value, str) else inline(value)


def _plain(description: str | None) -> str:
    return (description or "").replace("`", "")


def _meaning(field: FieldInfo) -> str:
    default = None if field.is_required() or field.default == {} else _text(field.default)
    return _plain(field.description) + (f" If blank: {default}." if default else "")


def _hint(entry: Entry, keys: Keys, field: FieldInfo) -> str:
    own = guide.MEANINGS.get(f"{entry.path}.{rows.column_name(keys)}")
    if own:
        return own
    return f"{_meaning(field)} {guide.ROUTE}" if keys == ("route",) else _meaning(field)


def _offer_choices(sheet: Any, top: int, bottom: int, column: int, field: FieldInfo) -> None:
    """Give these cells a drop-down list, if their key has a fixed set of values."""
    parts = list(parts_of(field))
    choices = [word for p in parts if get_origin(p) is Literal for word in get_args(p)]
    if bool in parts:
        choices += ["yes", "no"]
    if choices and "," not in choices and not rows.containers(field):
        rule = {"validate": "list", "source": choices, "show_error": False}
        sheet.data_validation(top, column, bottom, column, rule)
