"""Delays. They are kept as whole picoseconds, so that every way of adding them up agrees."""

from dataclasses import dataclass
from math import inf


def picoseconds(ms: float) -> float:
    """Convert milliseconds to whole picoseconds. Infinity stays infinite."""
    return ms if ms == inf else float(round(ms * 1e9))


def milliseconds(delay: float) -> float | None:
    """Convert picoseconds to milliseconds, or return None for infinity, which means no path."""
    return None if delay == inf else delay / 1e9


@dataclass(frozen=True, slots=True)
class Latency:
    limit_ms: float = inf
    pmu_ms: float = 0
    gateway_ms: float = 0
    node_ms: float = 0
    per_km_ms: float = 0.005
