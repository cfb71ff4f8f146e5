"""Chart axes: where a value goes, and which values get a label."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from math import ceil, floor, log10

from gridsim.model.scenario import YEAR

MOST_NINES = 10


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    ticks: Sequence[tuple[float, str]]
    title: str = ""
    warp: Callable[[float], float] = float

    def share(self, value: float) -> float:
        """How far along the axis a value lies, from 0 to 1."""
        low, high = self.warp(self.low), self.warp(self.high)
        return min(1, max(0, (self.warp(value) - low) / (high - low)))


def linear(
    values: Iterable[float], title: str = "", *, percent: bool = False, whole: bool = False
) -> Axis:
    """Return an axis with round ticks that enclose the values."""
    known = list(values) or [0]
    low, high = min(known), max(known)
    if high - low <= 1e-12 * abs(high):
        margin = abs(high) / 10
        low, high = low - margin, (high + margin or 1)
        high = min(high, 1) if percent else high
    step = max(_round_step((high - low) / 5), whole)
    ticks = [n * step for n in range(floor(low / step + 1e-9), ceil(high / step - 1e-9) + 1)]
    size, suffix = (0.01, "%") if percent else _magnitude(max(high, -low))
    places = max(0, -floor(log10(step / size) + 1e-9))
    labels = [f"{tick / size:,.{places}f}{suffix}" if tick or percent else "0" for tick in ticks]
    return Axis(ticks[0], ticks[-1], list(zip(ticks, labels, strict=True)), title)


def sweep(values: Sequence[float], title: str) -> Axis:
    """Return an axis for a varied key: logarithmic if it spans two powers of ten or more."""
    low, high = min(values), max(values)
    if low <= 0 or high < 100 * low:
        return linear(values, title, whole=all(value.is_integer() for value in values))
    powers = range(floor(log10(low)), ceil(log10(high)) + 1)
    ticks = [(10.0**power, f"{10.0**power:g}") for power in powers]
    shown = ticks[:: ceil(len(ticks) / 7)]
    return Axis(ticks[0][0], ticks[-1][0], shown, f"{title} (logarithmic)", log10)


def nines(shares: Iterable[float]) -> Axis:
    """Return an axis for availability, on which each step is a tenth of the downtime."""
    known = [_nines(share) for share in shares if share < 1] or [3]
    counts = range(
        min(floor(min(known)), MOST_NINES - 1), min(floor(max(known)) + 1, MOST_NINES) + 1
    )
    ticks = [(1 - 10.0**-n, f"{1 - 10.0**-n:.{max(0, n - 2)}%}") for n in counts]
    return Axis(ticks[0][0], ticks[-1][0], ticks[:: ceil(len(ticks) / 5)], warp=_nines)


def calendar(horizon: float, start: str | None) -> Axis:
    """Return an axis from day 0 to the horizon, in calendar years if there is a start."""
    if horizon < 2 * YEAR:
        ticks, title = linear([0, horizon]).ticks, f"Days from {start}" if start else "Days"
    elif start:
        first, title = date.fromisoformat(start), ""
        last = min(first.year + ceil(horizon / YEAR), date.max.year)
        years = range(first.year, last + 1, ceil(horizon / YEAR / 6))
        ticks = [((date(year, 1, 1) - first).days, str(year)) for year in years]
    else:
        ticks = [(n * YEAR, label) for n, label in linear([0, horizon / YEAR], whole=True).ticks]
        title = "Years"
    return Axis(0, horizon or 1, [tick for tick in ticks if 0 <= tick[0] <= horizon], title)


def _round_step(least: float) -> float:
    power = 10.0 ** floor(log10(least))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least * (1 - 1e-9))


def _magnitude(value: float) -> tuple[float, str]:
    sizes = ((1e9, "bn"), (1e6, "M"), (1e3, "k"))
    return next(((size, suffix) for size, suffix in sizes if value >= max(size, 1e4)), (1, ""))


def _nines(share: float) -> float:
    return -log10(max(1 - share, 10.0**-MOST_NINES))
