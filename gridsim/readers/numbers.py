"""Numbers as people write them, and the evidence for which sign is the decimal one."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from gridsim.readers.layout import Numeral
from gridsim.readers.lengths import is_length
from gridsim.readers.wording import quote

DEGREES = {"lon": 180, "lat": 90}
CURRENCY = (
    r"(?:US|CA|AU|NZ|[ACR])?\$|[€£¥₹₩₽₺]|USD|EUR|euros?|dollars?|GBP|CHF|CAD|AUD|NZD|JPY|CNY|INR"
    r"|SEK|NOK|DKK|PLN|CZK|HUF|BRL|MXN|ZAR|kr\.?|zł|Kč"
)
_MONEY = re.compile(rf"([+-]?)({CURRENCY}) ?(.+)|(.+?) ?({CURRENCY})", re.I)
_BEARING = {"lon": re.compile(r"(.+?) ?°? ?([EW]?)"), "lat": re.compile(r"(.+?) ?°? ?([NS]?)")}
_SPELLING = str.maketrans("\xa0\u202f\u2009’−–", "   '--")
_PLAIN = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,3})?", re.A)
_SIMPLE = re.compile(r"-?(0|[1-9]\d{0,20})(?:\.(\d{1,20}))?", re.A)
_LONGEST = 100
_MISSING = ("nan", "+nan", "-nan", "na", "n/a", "null", "none", "<na>", "-")


def _style(point: str, group: str) -> re.Pattern[str]:
    """Return the pattern of numbers with this decimal sign and this thousands separator."""
    grouped = rf"[1-9]\d{{0,2}}(?P<by>[{group} '])\d{{3}}(?:(?P=by)\d{{3}})*"
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if group == "," else ""
    body = rf"(?:\d+|{grouped}{lakhs})(?:[{point}]\d*)?|[{point}]\d+"
    return re.compile(rf"[+-]?(?:{body})(?:[eE][+-]?\d{{1,3}})?", re.A)


_POINT, _COMMA = _style(".", ","), _style(",", ".")
_FROM_POINT, _FROM_COMMA = str.maketrans("", "", ", '"), str.maketrans(",", ".", ". '")


class CellError(ValueError):
    """A value can't be used. Whoever knows its place makes an InputError of it."""


class Reading(NamedTuple):
    """What a cell means if the decimal sign is a point, and if it is a comma."""

    point: str | None
    comma: str | None
    currency: str = ""


def plain_number(text: str) -> str | None:
    """Return a number in a program's notation without its exponent, or None for other text."""
    if len(text) > _LONGEST or not _PLAIN.fullmatch(text) or not math.isfinite(float(text)):
        return None
    return format(Decimal(text), "f")


def figure(cell: str) -> float | None:
    """Return a number with either decimal sign and no thousands separator, or else None."""
    number = plain_number(cell.replace(",", "."))
    return float(number) if number else None


def is_missing(text: str) -> bool:
    """Tell whether this is how programs write a coordinate that they don't have."""
    return text.lower() in _MISSING


def read_number(text: str, column: str = "") -> Reading:
    """Return what a cell means under each decimal sign. `column` says what it may hold."""
    if isinstance(text, Numeral):
        value = plain_number(text)
        return _in_range(Reading(value, value), column)
    if simple := _SIMPLE.fullmatch(text):  # nearly every cell, so worth a short cut
        whole, fraction = simple.groups()
        grouped = not fraction or (len(fraction) == 3 and len(whole) <= 3 and whole != "0")
        return _in_range(Reading(text, text.replace(".", "") if grouped else None), column)
    if len(text) > _LONGEST:
        return Reading(None, None)
    text, currency = _bare(text.translate(_SPELLING), column)
    point = plain_number(text.translate(_FROM_POINT)) if _POINT.fullmatch(text) else None
    comma = plain_number(text.translate(_FROM_COMMA)) if _COMMA.fullmatch(text) else None
    return _in_range(Reading(point, comma, currency), column)


def evidence(readings: Iterable[Reading]) -> set[str]:
    """Return the decimal signs that some cell can't be read without."""
    return {"." if r.point else "," for r in readings if bool(r.point) != bool(r.comma)}


def settle(text: str, reading: Reading, decimal: str | None) -> str:
    """Return the one meaning of a cell, given the decimal sign if it is known, or raise."""
    point, comma, _ = reading
    if point and (point == comma or decimal == "."):
        return point
    if comma and decimal and decimal != ".":
        return comma
    if not point and not comma:
        raise CellError(f"{quote(text)} is not a number")
    if decimal:
        raise CellError(f"{quote(text)} is not a number with `decimal: '{decimal}'`")
    if point and comma:
        raise CellError(
            f"{quote(text)} is ambiguous: set `decimal: '.'` for {point}, "
            f"or `decimal: ','` for {comma}"
        )
    raise CellError(f"{quote(text)} is in a column that mixes decimal points and decimal commas")


def _bare(text: str, column: str) -> tuple[str, str]:
    """Return the number without the signs around it, and its currency."""
    if text[-1:].isdigit() and text[0].isdigit():
        return text, ""
    if column in DEGREES:
        parts = _BEARING[column].fullmatch(text)
        if not parts:
            return text, ""
        return f"-{parts[1]}" if parts[2] in ("W", "S") else parts[1], ""
    if is_length(column):
        return text, ""
    if money := _MONEY.fullmatch(text):
        return money[4] or money[1] + money[3], (money[2] or money[5]).upper()
    return text, ""


def _in_range(reading: Reading, column: str) -> Reading:
    """Drop the readings of a coordinate that are out of range: 52,123 is no 52 thousand degrees."""
    if column not in DEGREES:
        return reading
    limit = DEGREES[column]
    point = reading.point if abs(float(reading.point or 0)) <= limit else None
    comma = reading.comma if abs(float(reading.comma or 0)) <= limit else None
    if not (point or comma) and (value := reading.point or reading.comma):
        raise CellError(f"{quote(value)} is not in degrees, which run from -{limit} to {limit}")
    return Reading(point, comma)
