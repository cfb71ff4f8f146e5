"""Means over replications, with 95% intervals."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

_NONE_SEEN = -math.log(0.025)  # the upper end of the 95% interval for a Poisson count of zero
_WIDEST = 100  # an interval that spans more than this factor each way says nothing


@dataclass(frozen=True)
class Interval:
    """A mean with its 95% interval. Each is null where too little was seen to tell."""

    mean: float | None = None
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True)
class Estimate(Interval):
    """A mean over replications, with its 95% interval."""

    samples: int = 0
    """The replications in which the figure applies."""

    def interval(self) -> Interval:
        return Interval(self.mean, self.low, self.high)


def as_number(value: float | Decimal) -> float:
    """Return a number without the noise in its last bits, in which machines differ."""
    if isinstance(value, Decimal):
        return int(value) if value == value.to_integral_value() else float(value)
    return value if isinstance(value, int) else float(f"{value:.14g}")


def estimate(values: Sequence[float], least: float = -math.inf, most: float = math.inf) -> Estimate:
    """Return the mean with Student's interval, cut to the values that are possible."""
    count = len(values)
    if count < 2:
        return Estimate(values[0], samples=1) if values else Estimate()
    if min(values) == max(values):
        return Estimate(values[0], values[0], values[0], count)
    mean = math.fsum(values) / count
    margin = _margin([value - mean for value in values])
    return Estimate(mean, max(least, mean - margin), min(most, mean + margin), count)


def mean_of(values: Sequence[float | None]) -> float | None:
    """Return the mean, or None if any of the values is unknown."""
    known = [value for value in values if value is not None]
    return estimate(known).mean if len(known) == len(values) else None


def estimate_count(counts: Sequence[float]) -> Estimate:
    """Return the mean count of random events, with an interval even if none was seen."""
    if counts and not any(counts):
        return Estimate(0, 0, _NONE_SEEN / len(counts), len(counts))
    return estimate(counts, least=0)


def estimate_share(outcomes: Sequence[float]) -> Estimate:
    """Return the share of yes-or-no outcomes that are yes, with Wilson's interval."""
    count = len(outcomes)
    if count < 2:
        return estimate(outcomes)
    share, pull = sum(outcomes) / count, 1.959964**2 / count
    margin = math.sqrt(pull * share * (1 - share) + pull**2 / 4)
    low, high = ((share + pull / 2 + side) / (1 + pull) for side in (-margin, margin))
    return Estimate(share, max(0.0, min(low, share)), min(1.0, max(high, share)), count)


def estimate_ratio(parts: Sequence[float], wholes: Sequence[float]) -> Estimate:
    """Return the sum of parts over the sum of wholes, such as downtime over time in service.

    The interval is Student's for the ratio's logarithm, which allows for the skew of rare outages.
    There is none for a ratio of zero, since no outage seen says nothing of how long one would be.
    """
    pairs = [(part, whole) for part, whole in zip(parts, wholes, strict=True) if whole]
    if not pairs:
        return Estimate()
    count, total = len(pairs), math.fsum(part for part, _ in pairs)
    ratio = total / math.fsum(whole for _, whole in pairs)
    if count < 2 or not ratio:
        return Estimate(ratio, samples=count)
    deviations = [part - ratio * whole for part, whole in pairs]
    # Runs in which nothing happened tell little of the spread, so they add no degree of freedom.
    factor = math.exp(_margin(deviations, 1 + sum(part > 0 for part, _ in pairs)) * count / total)
    if factor > _WIDEST:
        return Estimate(ratio, samples=count)
    return Estimate(ratio, ratio / factor, ratio * factor, count)


def estimate_availability(down: Sequence[float], service: Sequence[float]) -> Estimate:
    """Return the share of the time in service that was not downtime, from each run's days of
    both."""
    lost = estimate_ratio(down, service)
    shares = lost.mean, lost.low, lost.high
    mean, high, low = (None if share is None else max(0.0, 1 - share) for share in shares)
    return Estimate(mean, low, high, lost.samples)


def _margin(deviations: Sequence[float], freedom: int = 5000) -> float:
    """Return half the width of Student's 95% interval, given the deviations from the mean."""
    count = len(deviations)
    variance = math.fsum(d * d for d in deviations) / (count - 1)
    return student_975(min(count - 1, freedom, 5000)) * math.sqrt(variance / count)


@cache
def student_975(freedom: int) -> float:
    """Return the 97.5% point of Student's t, by bisection on the angle in its finite series."""
    low, high = 0.0, math.pi / 2
    for _ in range(50):
        angle = (low + high) / 2
        if _within(angle, freedom) < 0.95:
            low = angle
        else:
            high = angle
    return math.sqrt(freedom) * math.tan(low)


def _within(angle: float, freedom: int) -> float:
    """Return the chance that Student's t is within sqrt(freedom) * tan(angle) of zero."""
    odd, cosine = freedom % 2, math.cos(angle)
    term, total = cosine**odd, 0.0
    for power in range(odd, freedom - 1, 2):
        total += term
        term *= cosine * cosine * (power + 1) / (power + 2)
    total *= math.sin(angle)
    return (angle + total) * 2 / math.pi if odd else total
