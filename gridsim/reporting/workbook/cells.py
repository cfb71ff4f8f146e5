"""Writes values into cells: numbers as numbers, dates as dates, and text as nothing but text."""

from collections.abc import Sequence
from datetime import date
from math import isfinite
from typing import Any

from gridsim.reporting.direction import in_reading_order

LONGEST = 32_767  # of a cell's text, in UTF-16 units
FIRST_DATE = date(1900, 3, 1)  # spreadsheets disagree on earlier ones
BLUE = "#1F4E79"
_LEFT_TO_RIGHT = 1  # or a cell that begins with a Hebrew or Arabic name would run from the right
_TOP = {"valign": "top"}
_WRAPPED = {"text_wrap": True, **_TOP}
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 15, "font_color": BLUE},
    "header": {"bold": True, "font_color": "white", "bg_color": BLUE, **_WRAPPED},
    "heading": {"bold": True, "bg_color": "#DDE8F3", **_TOP},
    "strong": {"bold": True, **_WRAPPED},
    "prose": _WRAPPED,
    "text": _TOP,
    "survives": {"bold": True, "font_color": "#1E6B34", **_TOP},
    "fails": {"bold": True, "font_color": "#B3261E", **_TOP},
    "open": {"bold": True, "font_color": "#8A5A00", **_TOP},
}
DATE, WHOLE = "yyyy-mm-dd", "#,##0"


class Book:
    def __init__(self, target: Any) -> None:
        self._target = target
        self._formats: dict[tuple[str, str], Any] = {}

    def sheet(self, name: str, widths: Sequence[float]) -> Any:
        sheet = self._target.add_worksheet(name)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})  # such as the id 010
        sheet.set_footer("&L&A&RPage &P of &N")
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        return sheet

    def style(self, name: str, align: str = "left") -> Any:
        """Return the cell format of this name, or else the one with this number format."""
        if (name, align) not in self._formats:
            look = _STYLES.get(name) or {"num_format": name, **_TOP}
            placed = {
                "align": align,
                "indent": int(align == "left"),
                "reading_order": _LEFT_TO_RIGHT,
            }
            self._formats[name, align] = self._target.add_format(look | placed)
        return self._formats[name, align]


def write(sheet: Any, row: int, column: int, value: object, style: Any) -> None:
    """Write one cell. `sheet.write` would take some text for a formula or a link."""
    if type(value) is str and value.isascii() and len(value) <= LONGEST and "<r>" not in value:
        sheet.write_string(row, column, value, style)  # the usual case, quickly
    elif isinstance(value, bool):
        sheet.write_string(row, column, "yes" if value else "no", style)
    elif isinstance(value, int | float) and isfinite(value):
        sheet.write_number(row, column, value, style)
    elif isinstance(value, date) and value >= FIRST_DATE:
        sheet.write_datetime(row, column, value, style)
    elif value is None:
        sheet.write_blank(row, column, None, style)
    else:
        _write_text(sheet, row, column, _fitted(in_reading_order(str(value))), style)


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        sheet.write_rich_string(row, column, *text.partition("r>"), style)  # else taken for XML
    else:
        sheet.write_string(row, column, text, style)


def _fitted(text: str) -> str:
    units = text.encode("utf-16-le", "replace")
    if len(units) <= 2 * LONGEST:
        return units.decode("utf-16-le")
    ending = f"... [cut from {len(text):,} characters, which no cell holds]"
    return units[: 2 * (LONGEST - len(ending))].decode("utf-16-le", "ignore") + ending


def money_format(amounts: Sequence[float]) -> str:
    whole = all(amount % 1 == 0 for amount in amounts) or max(amounts) >= 10_000
    return WHOLE if whole else "#,##0.00##"
