"""Finds ducts: the largest sets of routes that all lie together for some length.

Each set is found along its first course. There, every two of the set must be parallel at the same
place, so a course that lies between two others does not join them.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import reduce
from itertools import combinations_with_replacement
from typing import Generic

import numpy as np

from gridsim.geography.parallel_sections import ParallelSection, Tracks
from gridsim.geography.polylines import TOLERANCE_KM, Key, Shapes, points_of
from gridsim.model.geography import Point

Span = tuple[float, float]  # km along a course
Together = dict[tuple[int, int], list[Span]]  # by two later courses, or one of them twice


@dataclass(frozen=True, slots=True)
class Duct(Generic[Key]):
    """Courses that lie together, and where they do."""

    courses: tuple[Key, ...]  # in the order given
    place: Point  # the middle of the longest stretch
    stretches: tuple[tuple[Point, ...], ...]  # along the first course, the longest first
    length_km: float  # of all the stretches, each of which is long enough by itself


def ducts(shapes: Shapes[Key], within_m: float, min_km: float) -> list[Duct[Key]]:
    """Return the sets of courses that stay within `within_m` of each other for `min_km`.

    No duct's courses are all in another duct. Ducts are sorted by the order of their courses.
    """
    if not (0 <= within_m < np.inf and 0 < min_km < np.inf):
        raise ValueError("a duct needs a width of 0 m or more, and a length of more than 0 km")
    least = max(min_km - TOLERANCE_KM, min_km / 2)
    tracks = Tracks(shapes.arcs)
    sections = tracks.parallel_sections(within_m / 1000 + TOLERANCE_KM, least)
    known: dict[int, list[frozenset[int]]] = defaultdict(list)  # the ducts that a course is in
    found = []
    for course, own in sections.items():
        if any(duct.issuperset(section.other for section in own) for duct in known[course]):
            continue
        together = _together(own, sections)
        for others in sorted(set(_sets_together(together, least)), key=lambda s: (-len(s), s)):
            if any(duct.issuperset(others) for duct in known[course]):
                continue
            members = frozenset((course, *others))
            for member in members:
                known[member].append(members)
            pairs = combinations_with_replacement(others, 2)
            spans = reduce(_intersection, (together[pair] for pair in pairs))
            found.append(((course, *others), [s for s in spans if s[0] <= s[1] - least]))
    return [_duct(shapes.keys, tracks, members, spans) for members, spans in sorted(found)]


def _together(own: list[ParallelSection], sections: dict[int, list[ParallelSection]]) -> Together:
    """Return where along a course each later one lies beside it, and any two beside each other."""
    found: Together = defaultdict(list)
    others = {section.other for section in own}
    for section in own:
        found[section.other, section.other].append((section.low, section.high))
        theirs = [their for their in sections.get(section.other, ()) if their.other in others]
        ends = np.array([(their.low, their.high) for their in theirs]).reshape(-1, 2)
        inner = np.searchsorted(section.there, ends)
        outer = np.interp(ends, section.there, section.here)
        for their, (first, stop), here in zip(theirs, inner.tolist(), outer.tolist(), strict=True):
            # The other course may turn back between its ends.
            here += section.here[first:stop].tolist()
            found[section.other, their.other].append((min(here), max(here)))
    return {pair: _union(spans) for pair, spans in found.items()}


def _sets_together(together: Together, least: float) -> Iterator[tuple[int, ...]]:
    """Yield the sets of courses that lie together for `least` km, by a sliding window."""
    events = [
        (position, leaves, pair)
        for pair, spans in together.items()
        for low, high in spans
        if low <= high - least
        for position, leaves in ((low, False), (high - least, True))
    ]
    present: set[int] = set()
    beside: dict[int, set[int]] = defaultdict(set)
    grown = False
    for _, leaves, (a, b) in sorted(events):
        if leaves and grown and present:
            yield from _cliques(present, beside)
        grown = not leaves
        # Each event toggles its course, or its pair: in at the span's start, out at its end.
        if a == b:
            present ^= {a}
        else:
            beside[a] ^= {b}
            beside[b] ^= {a}


def _cliques(present: set[int], beside: dict[int, set[int]]) -> Iterator[tuple[int, ...]]:
    """Yield the maximal sets of which every two lie beside each other (Bron and Kerbosch)."""
    work = [(set[int](), set(present), set[int]())]
    while work:
        chosen, free, tried = work.pop()
        certain = {one for one in free if len(beside[one] & free) == len(free) - 1}
        chosen, free = chosen | certain, free - certain
        tried = {one for one in tried if certain <= beside[one]}
        if not free:
            if not tried:
                yield tuple(sorted(chosen))
            continue
        pivot = max(free | tried, key=lambda one: len(beside[one] & free))
        for one in free - beside[pivot]:
            work.append((chosen | {one}, free & beside[one], tried & beside[one]))
            free, tried = free - {one}, tried | {one}


def _union(spans: Iterable[Span]) -> list[Span]:
    """Return the union of the spans, in order."""
    merged: list[Span] = []
    for low, high in sorted(spans):
        if merged and low <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(high, merged[-1][1]))
        else:
            merged.append((low, high))
    return merged


def _intersection(some: list[Span], others: list[Span]) -> list[Span]:
    """Return the intersection of two lists of spans."""
    return [(max(a, c), min(b, d)) for a, b in some for c, d in others if c < b and a < d]


def _duct(
    keys: list[Key], tracks: Tracks, members: tuple[int, ...], spans: list[Span]
) -> Duct[Key]:
    course = members[0]
    spans = sorted(spans, key=lambda span: span[0] - span[1])
    first, stop = np.searchsorted(tracks.arcs.shape, [course, course + 1])
    bends = tracks.position[first:stop]
    stretches = []
    for low, high in spans:
        inner = bends[(bends > low + TOLERANCE_KM) & (bends < high - TOLERANCE_KM)]
        stretches.append(tuple(points_of(tracks.points(course, np.r_[low, inner, high]))))
    [place] = points_of(tracks.points(course, np.array([sum(spans[0]) / 2])))
    length = round(sum(high - low for low, high in spans), 3)
    return Duct(tuple(keys[member] for member in members), place, tuple(stretches), length)
