"""Turns the cells of a table's columns into plain values, judging each column as a whole."""

import re
from collections.abc import Sequence
from functools import cached_property

from gridsim.readers.layout import Column, Numeral, Origin, Several, TableOptions, Unreadable, trim
from gridsim.readers.lengths import in_km, is_length, split_unit
from gridsim.readers.numbers import (
    DEGREES,
    CellError,
    Reading,
    evidence,
    is_missing,
    read_number,
    settle,
)
from gridsim.readers.tables import dates
from gridsim.readers.tables.headers import Header
from gridsim.readers.wording import quote

_DURATION = re.compile(r"([+-]?[\d.,' \xa0\u202f]*\d(?:[eE][+-]?\d+)?)\s*([^\W\d_]*)")
_SAME_MONEY = {"€": "EUR", "EURO": "EUR", "EUROS": "EUR", "$": "USD", "US$": "USD", "£": "GBP"}


class Cells:
    """One column's cells, with the possible meanings of those that hold a number."""

    def __init__(
        self, column: Column, header: Header, rows: Sequence[Sequence[str]], length_unit: str | None
    ) -> None:
        self.column, self.header = column, header
        self.texts = texts_under(header, rows)
        if column.name in DEGREES:
            self.texts = ["" if is_missing(text) else text for text in self.texts]
        self._is_length = is_length(column.name)
        self._length_unit = header.length_unit or length_unit or "km"
        self.readings = [self._read(text) for text in self.texts] if column.kind != "text" else []
        self._numbers = [reading for reading in self.readings if isinstance(reading, Reading)]
        self.signs = evidence(self._numbers)

    def all_numbers(self) -> bool:
        sound = sum(bool(reading.point or reading.comma) for reading in self._numbers)
        return sound == sum(map(bool, self.texts))

    def all_zero(self) -> bool:
        return not any(float(r.point or r.comma or 0) for r in self._numbers)

    def value(self, row: int, decimal: str | None, order: str | None) -> str:
        """Return one cell as plain text. `decimal` is a sign, or "csv" for a presumed point."""
        text = self.texts[row]
        if isinstance(text, Unreadable):
            raise CellError(text)
        if not text and self.column.required:
            raise CellError("this cell is empty, and it needs a value")
        if not text or self.column.kind == "text":
            return text if isinstance(text, Several) else str(text)
        reading = self.readings[row]
        if isinstance(reading, str):
            raise CellError(reading)
        if reading is None and self.column.takes_words:
            return str(text)
        if reading is None:
            return dates.read_date(text, order or self._order)
        number = self._number(text, reading, decimal)
        if self._is_length:
            return in_km(number, split_unit(text)[1] or self._length_unit)
        return f"{number} {self._unit(text)}".strip() if self.column.kind == "time" else number

    def _read(self, text: str) -> Reading | str | None:
        """Return what a cell's number means under each decimal sign, leaving its unit aside.

        For a cell that is refused, return the reason as text. Return None for an empty cell, and
        for a time that is no duration, such as a date.
        """
        if self.column.kind == "time" and not isinstance(text, Numeral):
            parts = _DURATION.fullmatch(text) if len(text) < 100 else None
            reading = read_number(parts[1]) if parts else None
            return reading if reading and (reading.point or reading.comma) else None
        try:
            number = split_unit(text)[0] if self._is_length else text
            return read_number(number, self.column.name) if text else None
        except CellError as error:
            return str(error)

    def _number(self, text: str, reading: Reading, decimal: str | None) -> str:
        if reading.currency and _money(reading) != self._currency:
            raise CellError(f"{quote(text)} is not in {self._currency}, as the cells above are")
        if decimal == "csv":  # but a price such as €1.234 hardly has three decimals
            decimal = None if "," in text or reading.currency else "."
        return settle(text, reading, decimal)

    def _unit(self, text: str) -> str:
        parts = _DURATION.fullmatch(text)
        return (parts and parts[2]) or self.header.time_unit

    @cached_property
    def _order(self) -> str | None:
        return dates.date_order(self.texts)

    @cached_property
    def _currency(self) -> str:
        return next(_money(reading) for reading in self._numbers if reading.currency)


def decimal_sign(
    cells: Cells, table: Sequence[Cells], origin: Origin, options: TableOptions
) -> str | None:
    """Return the decimal sign by the setting, the column or the rest of the file; else None."""
    if options.decimal:
        return options.decimal
    if cells.signs:
        return min(cells.signs) if len(cells.signs) == 1 else None
    presumed = origin.delimiter == "," or origin.features
    signs = {
        sign
        for other in table
        if not other.column.lenient
        for sign in _trusted_signs(other, origin)
    }
    if not signs:
        return "csv" if presumed else None
    return min(signs) if len(signs) == 1 and not (presumed and "," in signs) else None


def _trusted_signs(cells: Cells, origin: Origin) -> set[str]:
    """Return the decimal signs that a column proves. Pasted coordinates prove no point."""
    pasted = cells.column.name in DEGREES and origin.delimiter != ","
    return cells.signs - {"."} if pasted else cells.signs


def _money(reading: Reading) -> str:
    return _SAME_MONEY.get(reading.currency, reading.currency)


def texts_under(header: Header, rows: Sequence[Sequence[str]]) -> list[str]:
    """Return a column's cells, trimmed. A row that is too short gives an empty one."""
    return [_clean(row[header.index]) if header.index < len(row) else "" for row in rows]


def _clean(cell: str) -> str:
    return trim(cell) if type(cell) is str else cell
