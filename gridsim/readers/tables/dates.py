"""Dates as people write them, and the evidence for whether day or month comes first."""

import re
from collections.abc import Iterable
from datetime import date

from gridsim.readers.numbers import CellError
from gridsim.readers.wording import quote

_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july", "august"),
    *("september", "october", "november", "december"),
)
_MIDNIGHT = r"(?:[ T](?:0?0:00(?::00(?:\.0+)?)?(?:Z|\+00:?00)?|12:00(?::00)? ?AM))?"
_YEAR_FIRST = re.compile(rf"(\d{{4}})[-/.](\d\d?)[-/.](\d\d?){_MIDNIGHT}", re.A)
_YEAR_LAST = re.compile(rf"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{{4}}){_MIDNIGHT}", re.A)
_DAY, _MONTH = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?", r"(?P<month>[a-z]{3,9})\.?"
_IN_WORDS = [
    re.compile(rf"{first}[ -]{second},?[ -](?P<year>\d{{4}})", re.A | re.I)
    for first, second in ((_DAY, _MONTH), (_MONTH, _DAY))
]


def date_order(cells: Iterable[str]) -> str | None:
    """Return dmy or mdy if a column's dates prove that order, and else None."""
    dates = [parts for cell in cells if (parts := _YEAR_LAST.fullmatch(cell))]
    orders = {"dmy" for d in dates if int(d[1]) > 12} | {"mdy" for d in dates if int(d[3]) > 12}
    if not orders and all(d[2] == "." for d in dates):
        return "dmy"  # where dates have dots, the day comes first
    return orders.pop() if len(orders) == 1 else None


def read_date(text: str, order: str | None) -> str:
    """Return the date as YYYY-MM-DD."""
    year, month, day = _parts(text, order)
    try:
        return date(int(year), int(month), int(day)).isoformat()
    except ValueError:
        raise CellError(f"{quote(text)} is not a day of the calendar") from None


def _parts(text: str, order: str | None) -> tuple[str, str, str]:
    """Return a date's year, month and day."""
    if parts := _YEAR_FIRST.fullmatch(text):
        return parts[1], parts[2], parts[3]
    if parts := _YEAR_LAST.fullmatch(text):
        first, _, second, year = parts.groups()
        if order is None and int(first) != int(second):
            raise CellError(
                f"{quote(text)} is in a column that doesn't show whether day or month comes "
                "first; set `date_order: dmy` or `date_order: mdy`"
            )
        return (year, first, second) if order == "mdy" else (year, second, first)
    if parts := _IN_WORDS[0].fullmatch(text) or _IN_WORDS[1].fullmatch(text):
        for number, month in enumerate(_MONTHS, 1):
            if month.startswith(parts["month"].lower()):
                return parts["year"], str(number), parts["day"]
    raise CellError(
        f"{quote(text)} is neither a duration such as '2 years' nor a date such as 2027-03-04 "
        "(with a four-digit year and no time of day)"
    )
