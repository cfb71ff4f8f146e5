"""Finds the sections in which two routes run side by side. Positions are km along a course.

A section is an unbroken stretch of a course that is close to the other one, less the way in and the
way out. Those end where the two first lie side by side, or at the latest after the distance in
which a course that comes in at `PARALLEL` would have crossed. So a crossing leaves nothing.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gridsim.geography.nearby import Nearby
from gridsim.geography.sphere import Arcs, Floats, Indices, dot
from gridsim.model.geography import EARTH_RADIUS_KM

PARALLEL = math.radians(15)  # the widest angle between arcs that lie side by side
STEP_KM = 10  # two arcs this short lie in a plane to within a centimeter
ARCS_AT_ONCE = 4096
TINY_KM = 1e-5


class ParallelSection(NamedTuple):
    """A stretch of a course, from `low` to `high` km, that runs beside another course."""

    other: int  # a later course
    low: float
    high: float
    there: Floats  # some positions on the other course, ascending
    here: Floats  # the positions on this course that are abreast of those


class Tracks:
    """Courses cut into short arcs, each with its position along its course."""

    def __init__(self, arcs: Arcs) -> None:
        self.arcs = arcs.where(arcs.length > 0).split(STEP_KM / EARTH_RADIUS_KM)
        self.km = self.arcs.length * EARTH_RADIUS_KM
        before = np.cumsum(self.km) - self.km
        self.position = before - before[np.searchsorted(self.arcs.shape, self.arcs.shape)]

    def parallel_sections(
        self, within_km: float, min_km: float
    ) -> dict[int, list[ParallelSection]]:
        """Return for each course its sections of at least `min_km` beside later courses."""
        arcs, found = self.arcs, dict[int, list[ParallelSection]]()
        if not len(self.km):
            return found
        bulge = 1 - np.cos(arcs.length / 2)
        nearby = Nearby(arcs.start, arcs.end, bulge + within_km / EARTH_RADIUS_KM / 2)
        firsts = np.unique(np.searchsorted(arcs.shape, arcs.shape[::ARCS_AT_ONCE]))
        for first, stop in pairwise([*firsts, len(self.km)]):  # whole courses at a time
            one, other = nearby.pairs(first, stop)
            apart = arcs.shape[one] != arcs.shape[other]
            close = self._close(one[apart], other[apart], within_km)
            for course, section in _joined(close, within_km / math.sin(PARALLEL), min_km):
                found.setdefault(course, []).append(section)
        return found

    def points(self, course: int, positions: Floats) -> Floats:
        """Return the unit vectors at these positions along a course."""
        first, stop = np.searchsorted(self.arcs.shape, [course, course + 1])
        arc = first + np.searchsorted(self.position[first + 1 : stop], positions)
        return self.arcs.at(arc, (positions - self.position[arc]) / EARTH_RADIUS_KM)

    def _close(self, one: Indices, other: Indices, within: float) -> "_Close":
        """Return where these pairs of arcs come within `within` km of each other."""
        # In a plane where the first arc runs along the x axis from 0.
        arcs = self.arcs
        ends = np.stack([arcs.start[other], arcs.end[other]])
        x = np.arctan2(dot(ends, arcs.ahead[one]), dot(ends, arcs.start[one])) * EARTH_RADIUS_KM
        y = dot(ends, arcs.pole[one]) * EARTH_RADIUS_KM
        dx, dy = x[1] - x[0], np.where(y[1] == y[0], 1e-30, y[1] - y[0])
        length = np.hypot(dx, dy)

        # The two points of the other arc whose circles reach farthest back and ahead on the axis.
        way = np.array([[-1], [1]])
        share = ((way * within * np.sign(dy) * dx / length - y[0]) / dy).clip(0, 1)
        spare = within**2 - (y[0] + share * dy) ** 2
        span = (x[0] + share * dx + way * np.sqrt(spare.clip(0))).clip(0, self.km[one])
        close = (spare > -1e-9 * within**2).all(axis=0) & (span[1] > span[0])
        close &= np.abs(x[0]) < EARTH_RADIUS_KM  # and not on the far side of the Earth

        abreast = span.clip(x.min(axis=0), x.max(axis=0))
        parallel = (np.abs(dy) <= math.sin(PARALLEL) * length) & (abreast[1] - abreast[0] > TINY_KM)
        along = np.where(parallel, abreast, span)
        foot = (((along - x[0]) * dx - y[0] * dy) / length**2).clip(0, 1)
        at = self.position[one]
        found = _Close(
            np.stack([arcs.shape[one], arcs.shape[other]]),
            at + span,
            np.where(parallel, at + abreast, -way * np.inf),
            self.position[other] + foot * self.km[other],
            at + x[0] + foot * dx,
        )
        order = np.flatnonzero(close)
        order = order[np.lexsort((found.span[0, order], *found.courses[::-1, order]))]
        return _Close(found.courses[:, order], *(rows[:, order] for rows in found[1:]))


class _Close(NamedTuple):
    """The pairs of arcs that are close, sorted by courses and then by position.

    Each array has two rows, and a column per pair.
    """

    courses: Indices
    span: Floats  # from where to where the first is close to the second
    parallel: Floats  # the part of that in which they lie side by side
    there: Floats
    here: Floats


def _joined(close: _Close, approach: float, min_km: float) -> Iterator[tuple[int, ParallelSection]]:
    """Yield each course with a section, made of close pairs of arcs that follow each other."""
    if not close.span.size:
        return
    # Laying the pairs of courses end to end lets one running maximum serve them all.
    pair = np.cumsum(np.diff(close.courses, prepend=-1).any(axis=0))
    low, high = close.span + pair * (close.span.max() + 1)
    firsts = np.flatnonzero(np.append(True, low[1:] > np.maximum.accumulate(high)[:-1] + TINY_KM))
    stops = np.append(firsts[1:], len(low))
    low = np.minimum.reduceat(np.minimum(close.parallel[0], close.span[0] + approach), firsts)
    high = np.maximum.reduceat(np.maximum(close.parallel[1], close.span[1] - approach), firsts)
    for index in np.flatnonzero(high - low >= min_km):
        part = slice(firsts[index], stops[index])
        there, here = _matches(_Close(close.courses, *(rows[:, part] for rows in close[1:])))
        if there[-1] - there[0] >= min_km:  # on both, lest going there and back count double
            course, other = close.courses[:, part.start].tolist()
            yield course, ParallelSection(other, float(low[index]), float(high[index]), there, here)


def _matches(close: _Close) -> tuple[Floats, Floats]:
    """Return ascending positions on the other course, and those abreast on this one.

    Arcs that lie side by side match their positions best, so the others only fill the gaps.
    """
    parallel = np.isfinite(close.parallel[0])
    low, high = np.sort(np.sort(close.there[:, parallel], axis=0), axis=1)
    begun = np.searchsorted(low - TINY_KM, close.there)
    use = parallel | (begun == np.searchsorted(high + TINY_KM, close.there))
    there, order = np.unique(close.there[use], return_index=True)
    return there, close.here[use][order]
