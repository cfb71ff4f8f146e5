"""Makes a network of lines as they are drawn: nodes where they end or meet, and links between.

1. Each end goes to the nearest marked point within reach. Failing that, it goes to the nearest
   node that was made at another end, or becomes such a node itself.
2. An end splits every line that passes within reach of it. Lines that merely cross stay apart.
3. A marked point that no end went to splits the one link that is nearest.

A link that stays within twice the reach of another way between its ends is one route, drawn twice.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

import networkx as nx
import numpy as np

from gridsim.geography.nearby import Nearby
from gridsim.geography.polylines import TOLERANCE_KM, length_km, points_of
from gridsim.geography.sphere import Arcs, Floats, Indices, angle, dot, spread
from gridsim.model.geography import EARTH_RADIUS_KM, Course, Point, unit_vectors

_LONGEST_ARC = 20 / EARTH_RADIUS_KM  # a box round a longer one would hold too many points
_MOST_SAMPLES = 2000  # along a route that is compared with another


class Span(NamedTuple):
    """A stretch of a line between two nodes."""

    line: int
    a: int
    b: int
    course: Course


class Approach(NamedTuple):
    """Where a line comes closest to a point, in one stretch that it spends within reach."""

    point: int
    line: int
    km: float
    step: int  # the line's corner that comes before
    along: float  # the angle from that corner
    at_start: bool  # whether the stretch includes the line's start
    at_end: bool


@dataclass
class Joined:
    """The network that `join` made of the lines, and what it left out."""

    nodes: list[Point]  # the marked points, and then the nodes that were made
    spans: list[Span] = field(default_factory=list)
    copies: list[Span] = field(default_factory=list)  # left out: they run along other spans
    loops: list[Span] = field(default_factory=list)  # left out: both ends are at one node
    tees: set[int] = field(default_factory=set)  # the nodes at which an end splits a line
    on_the_way: set[int] = field(default_factory=set)  # the marked points that split a link
    widest_gap_km: float = 0.0  # between an end or a point, and what it was joined to


def join(lines: Sequence[Course], marked: Sequence[Point], within_km: float) -> Joined:
    """Return the network of these lines, each of which has at least two points."""
    reach_km = within_km + TOLERANCE_KM
    joined = Joined(list(marked))
    ends = sorted({end for line in lines for end in (line[0], line[-1])})
    node_at = _gather(ends, joined, reach_km)
    whole = [Span(i, node_at[line[0]], node_at[line[-1]], line) for i, line in enumerate(lines)]
    cuts = [(node_at[ends[each.point]], each) for each in approaches(ends, lines, reach_km)]
    spans, joined.tees = _split(whole, cuts, joined)
    spans = _without_copies(spans, joined, reach_km)

    free = sorted(set(range(len(marked))) - set(node_at.values()))
    near = approaches([marked[node] for node in free], [s.course for s in spans], reach_km)
    nearest = {each.point: each.line for each in sorted(near, key=lambda each: -each.km)}
    cuts = [(free[each.point], each) for each in near if each.line == nearest[each.point]]
    spans, joined.on_the_way = _split(spans, cuts, joined)
    for span in _without_copies(spans, joined, reach_km):
        closed = span._replace(course=_full_course(span, joined.nodes))
        if span.a == span.b:
            joined.loops.append(closed)
        else:
            joined.spans.append(closed)
    return joined


def approaches(points: Sequence[Point], lines: Sequence[Course], reach_km: float) -> list[Approach]:
    """Return each time that a line comes within reach of a point, by point and along the line."""
    if not points or not lines:
        return []
    arcs, steps = _arcs_of(lines)
    vectors, reach = unit_vectors(points), reach_km / EARTH_RADIUS_KM
    point, arc = _candidates(vectors, arcs, reach)
    here, start, end = vectors[point], arcs.start[arc], arcs.end[arc]
    to_start, to_end, length = angle(here, start), angle(here, end), arcs.length[arc]
    abreast = (dot(arcs.ahead[arc], here) > 0) & (dot(arcs.back[arc], here) > 0)
    foot = np.arctan2(dot(arcs.ahead[arc], here), dot(start, here))
    along = np.where(abreast, foot, np.where(to_start <= to_end, 0, length))
    away = angle(here, arcs.at(arc, along))

    close = np.flatnonzero(away <= reach)
    # A stretch goes on from one arc to the next while the corner between them is within reach.
    begins = (steps[arc[close]] == 0) | (to_start[close] > reach)
    found = []
    for stretch in np.split(close, np.flatnonzero(begins))[1:]:
        first, last, best = stretch[0], stretch[-1], stretch[away[stretch].argmin()]
        line = int(arcs.shape[arc[best]])
        found.append(
            Approach(
                int(point[best]),
                line,
                float(away[best]) * EARTH_RADIUS_KM,
                int(steps[arc[best]]),
                float(along[best]),
                at_start=bool(steps[arc[first]] == 0 and to_start[first] <= reach),
                at_end=bool(steps[arc[last]] == len(lines[line]) - 2 and to_end[last] <= reach),
            )
        )
    return found


def _arcs_of(lines: Sequence[Course]) -> tuple[Arcs, Indices]:
    """Return all arcs of the lines, and each one's number within its line."""
    line, steps = spread(np.array([len(line) - 1 for line in lines]))
    start = unit_vectors(point for each in lines for point in each[:-1])
    end = unit_vectors(point for each in lines for point in each[1:])
    return Arcs.between(line, start, end), steps


def _candidates(points: Floats, arcs: Arcs, reach: float) -> tuple[Indices, Indices]:
    """Return the pairs of a point and an arc that may be within reach, in ascending order."""
    short = arcs._replace(shape=np.arange(len(arcs.shape))).split(_LONGEST_ARC)
    pads = np.concatenate([np.full(len(points), reach), 1 - np.cos(short.length / 2)])
    nearby = Nearby(np.vstack([points, short.start]), np.vstack([points, short.end]), pads)
    point, other = nearby.pairs(0, len(points))
    is_arc = other >= len(points)
    pairs = np.unique(point[is_arc] * len(arcs.shape) + short.shape[other[is_arc] - len(points)])
    return pairs // len(arcs.shape), pairs % len(arcs.shape)


def _gather(ends: list[Point], joined: Joined, reach_km: float) -> dict[Point, int]:
    """Return the node of each end, and add to `joined` the nodes that have to be made.

    Ends gather round a node, and not from one to the next: a chain of short lines would shrink
    to a single node, which no cut could part.
    """
    chosen = _nearest(ends, joined.nodes, reach_km)
    left = [end for end in ends if end not in chosen]
    neighbors = defaultdict(list)
    for each in approaches(left, [(end, end) for end in left], reach_km):
        neighbors[each.point].append(each.line)
    made: set[int] = set()
    for index in range(len(left)):
        if made.isdisjoint(neighbors[index]):
            made.add(index)
    new = [left[index] for index in sorted(made)]
    for end, (km, index) in _nearest(left, new, reach_km).items():
        chosen[end] = km, len(joined.nodes) + index
    joined.nodes += new
    joined.widest_gap_km = max((km for km, _ in chosen.values()), default=0.0)
    return {end: node for end, (_, node) in chosen.items()}


def _nearest(
    ends: list[Point], places: list[Point], reach_km: float
) -> dict[Point, tuple[float, int]]:
    """Return the distance and the index of the nearest place, for each end with one in reach."""
    nearest: dict[Point, tuple[float, int]] = {}
    for each in approaches(ends, [(place, place) for place in places], reach_km):
        end = ends[each.point]
        nearest[end] = min(nearest.get(end, (np.inf, 0)), (each.km, each.line))
    return nearest


def _split(
    spans: list[Span], cuts: list[tuple[int, Approach]], joined: Joined
) -> tuple[list[Span], set[int]]:
    """Return the spans, cut where a node approaches them, and the nodes that did cut one."""
    on_span: defaultdict[int, list[tuple[int, Approach]]] = defaultdict(list)
    for node, cut in sorted(cuts, key=lambda each: (each[1].step, each[1].along, each[0])):
        span = spans[cut.line]
        if not ((cut.at_start and node == span.a) or (cut.at_end and node == span.b)):
            on_span[cut.line].append((node, cut))
            joined.widest_gap_km = max(joined.widest_gap_km, cut.km)
    pieces = [piece for i, span in enumerate(spans) for piece in _pieces(span, on_span.get(i, []))]
    return pieces, {node for each in on_span.values() for node, _ in each}


def _pieces(span: Span, cuts: list[tuple[int, Approach]]) -> Iterator[Span]:
    """Yield the pieces of a span between its cuts, which must be in order along it."""
    node, start, step = span.a, span.course[0], 0
    for next_node, cut in cuts:
        corner, following = unit_vectors(span.course[cut.step : cut.step + 2])[:, None]
        arc = Arcs.between(np.zeros(1, np.int64), corner, following)
        [foot] = points_of(arc.at(arc.shape, np.array([cut.along])))
        course = (start, *span.course[step + 1 : cut.step + 1], foot)
        yield Span(span.line, node, next_node, course)
        node, start, step = next_node, foot, cut.step
    yield Span(span.line, node, span.b, (start, *span.course[step + 1 :]))


def _without_copies(spans: list[Span], joined: Joined, reach_km: float) -> list[Span]:
    """Return the spans, but for stubs at one node and those that shorter spans already cover."""
    width_km = 2 * reach_km  # a line may lie within reach of an end that is within reach of a node
    courses = [_full_course(span, joined.nodes) for span in spans]
    lengths = [length_km(course) for course in courses]
    beside: defaultdict[int, set[int]] = defaultdict(set)  # the nodes along each span
    for each in approaches(joined.nodes, courses, width_km):
        beside[each.line].add(each.point)
    kept: nx.MultiGraph[int] = nx.MultiGraph()
    for index in sorted(range(len(spans)), key=lengths.__getitem__):
        span = spans[index]
        if span.a == span.b and lengths[index] <= 3 * width_km:
            continue
        if span.a != span.b and _is_covered(
            index, span, kept.subgraph(beside[index]), courses, width_km
        ):
            joined.copies.append(span)
        else:
            kept.add_edge(span.a, span.b, key=index)
    return [spans[index] for index in sorted(key for _, _, key in kept.edges(keys=True))]


def _is_covered(
    index: int, span: Span, near: "nx.MultiGraph[int]", courses: list[Course], width_km: float
) -> bool:
    """Tell whether some spans of `near` lead between this one's ends, and run along with it."""
    if span.a not in near or span.b not in near or not nx.has_path(near, span.a, span.b):
        return False
    along: nx.Graph[int] = nx.empty_graph([span.a, span.b])
    for a, b, other in near.edges(keys=True):
        if stays_near(courses[other], [courses[index]], width_km):
            along.add_edge(a, b, course=courses[other])
    if not nx.has_path(along, span.a, span.b):
        return False
    return stays_near(
        courses[index], [each["course"] for *_, each in along.edges(data=True)], width_km
    )


def stays_near(course: Course, others: list[Course], width_km: float) -> bool:
    """Tell whether all of a course lies within this distance of some of the others."""
    step_km = max(width_km / 2, length_km(course) / _MOST_SAMPLES)
    arcs, _ = _arcs_of([course])
    samples = points_of(arcs.split(step_km / EARTH_RADIUS_KM).start)
    return len({each.point for each in approaches(samples, others, width_km)}) == len(samples)


def _full_course(span: Span, nodes: list[Point]) -> Course:
    """Return a span's course from node to node, with the gaps at its ends closed."""
    points = nodes[span.a], *span.course, nodes[span.b]
    course = tuple(point for point, _ in groupby(points))
    return course if len(course) > 1 else course * 2
