"""Numbers as text, with no more digits than their uncertainty deserves."""

from collections.abc import Sequence
from datetime import date, timedelta
from math import ceil, floor, log10

from gridsim.metrics.statistics import Interval
from gridsim.model.scenario import YEAR

_MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July"),
    *("August", "September", "October", "November", "December"),
)


class EstimateText(str):
    """An estimate in words, such as `12 (10 to 14)`, with its two parts at hand for tables."""

    mean: str
    interval: str  # empty if there is none

    def __new__(cls, mean: str, interval: str = "") -> "EstimateText":
        text = super().__new__(cls, f"{mean} ({interval})" if interval else mean)
        text.mean, text.interval = mean, interval
        return text


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun if count == 1 else _plural_of(noun)}"


def _plural_of(noun: str) -> str:
    if noun.endswith("ry"):
        return f"{noun[:-1]}ies"
    return f"{noun}es" if noun.endswith(("s", "ch")) else f"{noun}s"


def every(count: int, noun: str) -> str:
    few = {1: f"the one {noun}", 2: f"both {_plural_of(noun)}"}
    return few.get(count, f"all {plural(count, noun)}")


def listed(words: Sequence[str], last: str = "and") -> str:
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def amount(value: float, currency: str = "") -> str:
    places = 0 if abs(value) >= 10_000 else 2 if abs(value) >= 10 else 4
    return f"{_trimmed(value, places)} {currency}".strip()


def rough(value: float, currency: str = "") -> str:
    """Return a sum to three digits, since the prices behind it are no more exact."""
    value = float(f"{value:.3g}")
    for size, word in ((1e9, "billion"), (1e6, "million")):
        if value >= size:
            places = max(0, 2 - floor(log10(value / size)))
            return f"{value / size:,.{places}f} {word} {currency}".strip()
    return amount(value, currency)


def delay(ms: float | None, limit: float | None = None) -> str:
    """Return a delay in ms, with enough digits to keep it on its side of the limit."""
    if ms is None:
        return "no path"
    places = 1 if limit is not None and ms >= 1 else 3
    while limit is not None and places < 9 and (round(ms, places) > limit) != (ms > limit):
        places += 1
    return f"{_trimmed(ms, places)} ms"


def hours(count: float) -> str:
    return "1 hour" if count == 1 else f"{amount(count)} hours"


def duration(days: float) -> str:
    years = round(days / YEAR, 1)
    if years < 1:
        return plural(round(days), "day")
    return "1 year" if years == 1 else f"{years:g} years"


def position(lon: float, lat: float) -> str:
    return f"{abs(lat):.2f}°{'NS'[lat < 0]} {abs(lon):.2f}°{'EW'[lon < 0]}"


def percent(share: float) -> str:
    """Return a percentage with two digits of its gap to 100%, so that 99.9991% is not 100%."""
    return f"{_percentage(share)}%"


def _percentage(share: float) -> str:
    gap = 100 * (1 - share)
    places = max(1, min(10, 1 - floor(log10(gap)))) if gap > 0 else 0
    return _trimmed(100 * share, places)


def bounds(low: float, high: float) -> str:
    """Return two shares as a range of percentages."""
    return " to ".join(bound_ends(low, high))


def bound_ends(low: float, high: float) -> list[str]:
    """Return two shares as percentages, rounded outward so that they remain bounds."""
    places = max(1, min(10, 1 - floor(log10(max(100 * (1 - high), 50 * (high - low), 1e-10)))))
    scale = 10 ** (places + 2)
    ends = floor(low * scale), ceil(high * scale)
    return [f"{end / 10**places:.{places}f}%" for end in ends]


def when(days: float, start: str | None) -> str:
    if start:
        first = date.fromisoformat(start)  # a wide interval can end past the last date there is
        return str(first + timedelta(min(floor(days), (date.max - first).days)))
    return f"day {_trimmed(days, 2)}" if days < 3 * YEAR else f"year {days / YEAR:.1f}"


def month(days: float, start: str | None) -> str:
    """Return the month in which a day falls, by name if there is a start date."""
    if start:
        day = date.fromisoformat(when(days, start))
        return f"{_MONTHS[day.month - 1]} {day.year}"
    years, months = divmod(max(ceil(round(12 * days / YEAR, 6)) - 1, 0), 12)
    return f"month {months + 1} of year {years + 1}"


def estimate(
    interval: Interval, scale: float = 1, unit: str = "", sign: bool = False
) -> EstimateText:
    """Return the mean and its 95% interval, to two digits of the interval's half width."""
    mean, low, high = interval.mean, interval.low, interval.high
    if mean is None:
        return EstimateText("not measured")
    plus = "+" if sign and mean > 0 else ""
    if low is None or high is None or low == high:
        exact = _percentage(mean) if unit == "%" and not sign else _significant(mean * scale)
        return EstimateText(f"{plus}{exact}{unit}")
    places = 1 - floor(log10((high - low) * scale / 2))
    shown = [f"{round(v * scale, places) + 0:,.{max(places, 0)}f}" for v in (mean, low, high)]
    if unit == "%":  # however wide the interval, what is short of 100% must not read as 100%
        ends = zip((mean, low, high), shown, strict=True)
        shown = [_percentage(v) if v < 1 and float(text) == 100 else text for v, text in ends]
    return EstimateText(f"{plus}{shown[0]}{unit}", f"{shown[1]} to {shown[2]}")


def share(interval: Interval) -> EstimateText:
    return estimate(interval, 100, "%")


def availability(interval: Interval) -> EstimateText:
    if interval.mean == 1 and interval.low is None:
        return EstimateText("no outage seen")
    return share(interval)


def moment(interval: Interval, start: str | None) -> EstimateText:
    mean, low, high = interval.mean, interval.low, interval.high
    if mean is None:
        return EstimateText("not within the horizon")
    if low is None or high is None or when(low, start) == when(high, start):
        return EstimateText(when(mean, start))
    return EstimateText(when(mean, start), f"{when(low, start)} to {when(high, start)}")


def _significant(value: float) -> str:
    return (
        amount(value)
        if abs(value) >= 1 or not value
        else _trimmed(value, 2 - floor(log10(abs(value))))
    )


def _trimmed(value: float, places: int) -> str:
    text = f"{value:,.{places}f}"
    return text.rstrip("0").rstrip(".") if places else text
