"""Durations and dates as people write them, and the calendar that turns them into days."""

import re
from calendar import monthrange
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from math import inf
from typing import Any, Final, Literal

from gridsim.model.scenario import YEAR

_MONTH = Fraction(YEAR) / 12
_LONGEST_YEARS = 1_000_000_000
_UNITS = {  # as months and days
    unit: size
    for units, size in {
        "s sec secs second seconds": (0, Fraction(1, 86400)),
        "min mins minute minutes": (0, Fraction(1, 1440)),
        "h hr hrs hour hours": (0, Fraction(1, 24)),
        "d day days": (0, Fraction(1)),
        "w wk week weeks": (0, Fraction(7)),
        "mo month months": (1, Fraction(0)),
        "quarter quarters": (3, Fraction(0)),
        "y yr yrs year years": (12, Fraction(0)),
    }.items()
    for unit in units.split()
}
_TERM = r"((?:\d{1,20}(?:\.\d{0,30})?|\.\d{1,30})(?:e[+-]?\d{1,2})?)\s*([a-z]+)\s*"
_DATE = r"(\d{4})[-/](\d\d?)[-/](\d\d?)(?:[T ]00:00(?::00)?)?"


@dataclass(frozen=True, slots=True)
class Span:
    """A duration. Months are kept apart from days, because their length depends on the date."""

    months: Fraction
    plain_days: Fraction
    text: str

    @property
    def days(self) -> float:
        return float(self.months * _MONTH + self.plain_days)

    def __str__(self) -> str:
        return self.text


UNLIMITED: Final = "unlimited"
Endurance = Span | Literal["unlimited"]  # how long a battery lasts


def parse_span(text: Any) -> Span:
    """Return the duration in a text such as `1 year 6 months`, or raise ValueError."""
    words = text.strip().lower() if isinstance(text, str) and len(text) < 200 else ""
    terms = re.findall(_TERM, words)
    if not terms or re.sub(_TERM, "", words) or any(unit not in _UNITS for _, unit in terms):
        raise ValueError("expected a duration with its unit, such as 12 hours, 30 days or 5 years")
    amounts = [(Fraction(Decimal(number)), *_UNITS[unit]) for number, unit in terms]
    months = sum((count * size for count, size, _ in amounts), Fraction(0))
    span = Span(months, sum((count * size for count, _, size in amounts), Fraction(0)), text)
    if span.days > _LONGEST_YEARS * YEAR:
        raise ValueError(f"expected at most {_LONGEST_YEARS:,} years")
    return span


def parse_positive_span(text: Any) -> Span:
    span = parse_span(text)
    if not span.days:
        raise ValueError("expected a duration above zero")
    return span


def parse_endurance(text: Any) -> Endurance:
    """Return a duration or the word `unlimited`, or raise ValueError."""
    if isinstance(text, str) and text.strip().lower() == UNLIMITED:
        return UNLIMITED
    try:
        return parse_span(text)
    except ValueError:
        message = "expected a duration with its unit, such as 8 hours, or `unlimited`"
        raise ValueError(message) from None


def endurance_days(endurance: Endurance) -> float:
    return endurance.days if isinstance(endurance, Span) else inf


def parse_date(text: Any) -> date:
    """Return the date in a text such as `2027-03-31`, or raise ValueError."""
    match = re.fullmatch(_DATE, str(text).strip())
    if match:
        with suppress(ValueError):
            return date(*map(int, match.groups()))
    raise ValueError("expected a date that exists, year first, such as 2027-03-31")


def parse_moment(text: Any) -> Span | date:
    """Return a point in time, given as a date or as a duration from the start."""
    looks_like_a_date = re.match(r"\s*\d+[-/.]\d+[-/.]\d", str(text))
    return parse_date(text) if looks_like_a_date else parse_span(text)


def day_of(moment: Span | date, start: date | None, times: int = 1) -> float:
    """Return the days from `start` to a date, or to `times` times a span. Raises ValueError."""
    if isinstance(moment, date):
        if start is None:
            raise ValueError("a date needs the scenario's `start`; or give a duration")
        if moment < start:
            raise ValueError(f"expected a date on or after the start, {start}")
        return float((moment - start).days)
    months, days = moment.months * times, moment.plain_days * times
    if start is None:
        return float(months * _MONTH + days)
    whole = int(months)
    year, month = divmod(start.year * 12 + start.month - 1 + whole, 12)
    if year + days / 365 > 9000:
        raise ValueError("expected a time before the year 9000")
    reached = date(year, month + 1, min(start.day, monthrange(year, month + 1)[1]))
    return float((reached - start).days + (months - whole) * _MONTH + days)
