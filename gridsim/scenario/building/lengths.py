"""Holds stated lengths against the distance between their ends, to expose a wrong unit."""

from collections.abc import Iterable
from typing import NamedTuple

from gridsim.model.geography import Point, distance_km

Stated = tuple[str, float | None, Point | None, Point | None]  # a name, its km, and its ends


class OddLength(NamedTuple):
    """A stated length that does not fit the distance between its ends."""

    name: str
    km: float
    span_km: float


def odd_lengths(stated: Iterable[Stated]) -> list[OddLength]:
    """Return the stated lengths that are far too short or too long for their ends."""
    odd = []
    for name, km, a, b in stated:
        span_km = distance_km(a, b)
        if km is not None and span_km is not None and not _fits(km, span_km):
            odd.append(OddLength(name, km, span_km))
    return odd


def length_warnings(stated: Iterable[Stated], what: str) -> list[str]:
    """Return one warning that names the first odd length and counts the rest, or none."""
    odd = odd_lengths(stated)
    if not odd:
        return []
    name, km, span = odd[0]
    others = f", and {len(odd) - 1:,} more are as far off" if len(odd) > 1 else ""
    return [
        f"the {what} {name} is {km:,.0f} km long between ends {span:,.0f} km apart{others}; "
        "if the lengths are in meters or miles, set `length_unit` to m or mi"
    ]


def _fits(km: float, span: float) -> bool:
    """Tell whether a length suits its ends' distance, with margins for rough positions."""
    return 0.9 * span - 2 <= km <= 5 * span + 50
