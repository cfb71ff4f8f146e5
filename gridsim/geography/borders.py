"""Coasts and national borders for a map, from Natural Earth. See NOTICE.md."""

import math
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np

from gridsim.geography.sphere import Floats, Indices
from gridsim.model.geography import Window

STEPS_PER_DEGREE = 200  # the file holds whole steps, each from the point before
FINEST = 0.006  # degrees: the tolerance of level 0, which doubles with each level
LEVELS = 8


class Borders(NamedTuple):
    """The lines of a base map. Each is an array with rows of longitude and latitude."""

    coasts: list[Floats]  # closed rings; land is inside an odd number of them
    countries: list[Floats]  # the borders on land, each once


class _Lines(NamedTuple):
    places: Floats
    levels: Indices  # the coarsest that needs each place
    owner: Indices
    low: Floats  # the corners of the box round each line
    high: Floats


def borders(window: Window, tolerance: float) -> Borders:
    """Return the coasts and borders that reach into a window, simplified to `tolerance` degrees.

    Islands of about that size are left out. The lines are accurate only within the window, and
    their longitudes run on past 180° as the window's do.
    """
    return Borders(*(list(_within(_lines(kind), window, tolerance)) for kind in Borders._fields))


@cache
def _lines(kind: str) -> _Lines:
    """Load all lines of one kind, `coasts` or `countries`, from the packaged file."""
    with files(__package__).joinpath("borders.npz").open("rb") as file, np.load(file) as data:
        steps, levels, counts = (data[kind + part] for part in ("", "_levels", "_counts"))
    places, firsts = np.cumsum(steps, axis=1).T / STEPS_PER_DEGREE, np.cumsum(counts) - counts
    low, high = np.minimum.reduceat(places, firsts), np.maximum.reduceat(places, firsts)
    return _Lines(places, levels, np.arange(len(counts)).repeat(counts), low, high)


def _within(lines: _Lines, window: Window, tolerance: float) -> Iterator[Floats]:
    """Yield the lines that reach into the window, at the level of detail for `tolerance`."""
    level = min(int(math.log2(max(tolerance / FINEST, 1))), LEVELS - 1)
    large = (lines.high - lines.low).max(axis=1) > 4 * tolerance
    first, last = (math.floor(lon / 360) for lon in (window.west, window.east))
    for turns in range(first - 1, last + 3):
        shift = np.array([360 * turns, 0])
        low, high = np.reshape(window, (2, 2)).T - shift
        near = large & (lines.high >= low).all(axis=1) & (lines.low <= high).all(axis=1)
        wanted = near[lines.owner] & (lines.levels >= level)
        if not wanted.any():
            continue
        places, owner = lines.places[wanted], lines.owner[wanted]
        # Of a run of points that lie beyond the same sides of the window, the ends will do.
        beyond = np.hstack([places < low, places > high]) @ np.array([1, 2, 4, 8])
        changes = np.diff(owner * 16 + beyond, prepend=-1, append=-1) != 0
        keep = (beyond == 0) | changes[:-1] | changes[1:]
        yield from np.split(places[keep] + shift, np.flatnonzero(np.diff(owner[keep])) + 1)
