"""A carrier from lines as an operator draws them, under `carrier.join_within_m`."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from math import inf

import networkx as nx

from gridsim.errors import some
from gridsim.geography.joining import Joined, Span, approaches, join
from gridsim.geography.polylines import length_km
from gridsim.model.components import carrier_link
from gridsim.model.geography import Course, Point, opposite
from gridsim.readers.carriers import Topology, TopologyLink, TopologyNode
from gridsim.readers.geometry import Shape, is_wkt, position_id
from gridsim.readers.wording import counted
from gridsim.scenario.building.context import Context
from gridsim.scenario.building.routes import route_between
from gridsim.scenario.schema.network import LinkRow, NodeRow

NEAR_MISS_KM = 5  # a loose end this near to another line may have been meant to reach it


def join_drawing(
    context: Context, other: Topology | None, within_m: float
) -> tuple[Topology | None, set[int]]:
    """Return `other` with the drawing's nodes and links, and the rows that those stand for."""
    rows = {i: row for i, row in enumerate(context.file.carrier.links) if row.route}
    if not rows:
        context.inputs.warnings.append("`carrier.join_within_m` has no effect: no line is drawn")
        return other, set()
    other = other or Topology([], [], [])
    marked, gone = _marked_points(context, other)
    row_of, lines = _lines(context, rows, marked)
    context.checker.check()
    joined = join(lines, list(marked.values()), within_m / 1000)
    names = [*marked, *_made_names(joined, len(marked), gone, within_m / 1000)]
    used = {node for span in joined.spans for node in (span.a, span.b)}
    made = [
        TopologyNode(names[node], *joined.nodes[node], None)
        for node in sorted(used)
        if node >= len(marked) and names[node] not in gone
    ]
    spans_of: dict[int, list[Span]] = {index: [] for index in row_of}
    for span in joined.spans:
        spans_of[row_of[span.line]].append(span)
    links = [link for i, spans in spans_of.items() for link in _links(rows[i], spans, names)]

    notes = [_summary(joined, len(spans_of), len(made), within_m)]
    if tees := [names[node] for node in sorted(joined.tees)]:
        notes.append(f"a line's end joins another line's side at {some(tees)}")
    notes += _left_out_notes(joined, row_of, spans_of)
    notes += _loose_notes(joined, names, len(marked))
    context.inputs.notes += [f"carrier: {note}" for note in notes]
    context.inputs.warnings += _parts_warnings(joined, names)
    return Topology([*other.nodes, *made], [*other.links, *links], []), set(rows)


def _marked_points(context: Context, other: Topology) -> tuple[dict[str, Point], dict[str, Point]]:
    """Return the nodes with a position that are there, and those that are left out."""
    rows, absent = context.file.carrier.nodes, context.absent("carrier", "nodes")
    gone = {node.id for node in other.nodes if node.absent} | {rows[index].id for index in absent}
    nodes: list[TopologyNode | NodeRow] = [*other.nodes, *rows]
    points = {n.id: Point(n.lon, n.lat) for n in nodes if n.lon is not None and n.lat is not None}
    there = {name: point for name, point in points.items() if name not in gone}
    return there, {name: point for name, point in points.items() if name in gone}


def _lines(
    context: Context, rows: dict[int, LinkRow], marked: dict[str, Point]
) -> tuple[list[int], list[Course]]:
    """Return the row and the course of each line that is there. Each piece is a line."""
    absent = context.absent("carrier", "links")
    context.count_left_out([absent[i] for i in rows if i in absent], "carrier", noun="line")
    row_of, lines, misnamed = [], [], []
    for index, row in rows.items():
        assert row.route
        at = ("carrier", "links", index, "route")
        if index in absent:
            context.gone.add(carrier_link(row.id or f"{row.a}-{row.b}"))
            continue
        if row.a in marked and row.b in marked:
            name = row.id or f"{row.a}-{row.b}"
            pieces = [route_between(context, row.route, marked[row.a], marked[row.b], name, *at)]
        else:
            pieces = _unbroken(row.route)
            misnamed += [end for end in (row.a, row.b) if end not in marked and not is_wkt(end)]
        if any(opposite(*step) for piece in pieces for step in pairwise(piece)):
            context.fail("the route joins opposite points of the Earth; add a point between", *at)
        lines += pieces
        row_of += [index] * len(pieces)
    if misnamed:
        context.inputs.warnings.append(
            "lines name ends that are no node on the map, and are joined where they lie: "
            + some(dict.fromkeys(misnamed))
        )
    return row_of, lines


def _unbroken(route: Shape) -> list[Course]:
    """Return a route's parts, with each that just goes on from the one before made one with it.
    The seam is no end of the cable, and must not join a line that crosses near it."""
    pieces: list[Course] = []
    for part in route.parts:
        course = tuple(Point(*position) for position in part)
        if pieces and pieces[-1][-1] == course[0] and pieces[-1][0] != course[-1]:
            pieces[-1] += course[1:]
        else:
            pieces.append(course)
    return pieces


def _made_names(joined: Joined, first: int, gone: dict[str, Point], within_km: float) -> list[str]:
    """Return the ids of the nodes that were made, from `first` on.

    Lines that end at a point that is left out take its id, and so are left out with it.
    """
    made = joined.nodes[first:]
    names = [position_id("joint", *point) for point in made]
    uses: Counter[str] = Counter()
    for index, name in enumerate(names):
        uses[name] += 1
        if uses[name] > 1:
            names[index] = f"{name}#{uses[name]}"
    gone_names = list(gone)
    for each in approaches(made, [(point, point) for point in gone.values()], within_km + 1e-6):
        if first + each.point not in joined.tees:
            names[each.point] = gone_names[each.line]
    return names


def _links(row: LinkRow, spans: list[Span], names: list[str]) -> Iterator[TopologyLink]:
    """Yield a line's links. They share its stated length and delay by their own lengths."""
    assert row.route
    drawn_km = sum(length_km([Point(*p) for p in part]) for part in row.route.parts)
    for number, span in enumerate(spans, 1):
        share = length_km(span.course) / drawn_km if len(spans) > 1 and drawn_km else 1
        name = f"{row.id}/{number}" if row.id and len(spans) > 1 else row.id
        a, b, course = names[span.a], names[span.b], span.course
        if b < a:  # so that no id depends on the way that its line was drawn
            a, b, course = b, a, course[::-1]
        km = None if row.length_km is None else row.length_km * share
        delay = None if row.delay_ms is None else row.delay_ms * share
        yield TopologyLink(name, a, b, km, None, delay, Shape("line", [list(course)]))


def _summary(joined: Joined, lines: int, made: int, within_m: float) -> str:
    links, parts = counted(len(joined.spans), "link"), len(_parts(joined))
    return (
        f"joined {counted(lines, 'line')} within {within_m:g} m into {links}, in "
        f"{counted(parts, 'separate part') if parts != 1 else 'one part'}; made "
        f"{counted(made, 'node')}; lines are split at {counted(len(joined.tees), 'junction')} and "
        f"at {counted(len(joined.on_the_way), 'point')} on their way; the widest gap closed is "
        f"{joined.widest_gap_km * 1000:,.0f} m"
    )


def _left_out_notes(
    joined: Joined, row_of: list[int], spans_of: dict[int, list[Span]]
) -> Iterator[str]:
    for spans, why in (
        (joined.copies, "along another way between the same nodes, taken for the same cable"),
        (joined.loops, "back to the same node, with no other on the way"),
    ):
        if spans:
            km = sum(length_km(span.course) for span in spans)
            yield f"left out {counted(len(spans), 'stretch', 'stretches')} ({km:,.1f} km) {why}"
    told = {row_of[span.line] for span in (*joined.copies, *joined.loops)}
    if short := sum(not spans and index not in told for index, spans in spans_of.items()):
        yield f"left out {counted(short, 'line')} so short that both ends are at one node"


def _loose_notes(joined: Joined, names: list[str], marked: int) -> Iterator[str]:
    """Yield what hangs loose: ends at no point and no line, and points on no line."""
    degree = Counter(node for span in joined.spans for node in (span.a, span.b))
    if loose := [node for node in sorted(degree) if node >= marked and degree[node] == 1]:
        gaps = _gaps_km(joined, loose)
        listed = [
            f"{names[node]} ({gaps[node] * 1000:,.0f} m from a line)"
            if node in gaps
            else names[node]
            for node in sorted(loose, key=lambda node: gaps.get(node, inf))
        ]
        yield f"{counted(len(loose), 'loose end')}, at no point and no other line: {some(listed)}"
    if alone := [names[node] for node in range(marked) if node not in degree]:
        yield f"{counted(len(alone), 'point')} on no line, and so with no link: {some(alone)}"


def _gaps_km(joined: Joined, loose: list[int]) -> dict[int, float]:
    """Return how far each loose end is from the nearest link of another line, if that is near."""
    own_line = {node: span.line for span in joined.spans for node in (span.a, span.b)}
    points, courses = [joined.nodes[node] for node in loose], [s.course for s in joined.spans]
    gaps: dict[int, float] = {}
    for each in approaches(points, courses, NEAR_MISS_KM):
        node = loose[each.point]
        if joined.spans[each.line].line != own_line[node]:
            gaps[node] = min(gaps.get(node, inf), each.km)
    return gaps


def _parts(joined: Joined) -> list[set[int]]:
    """Return the nodes of each separate part that has a link, the largest part first."""
    graph = nx.Graph((span.a, span.b) for span in joined.spans)
    return sorted(nx.connected_components(graph), key=len, reverse=True)


def _parts_warnings(joined: Joined, names: list[str]) -> list[str]:
    parts = _parts(joined)
    if len(parts) < 2:
        return []
    smaller = [f"{names[min(part)]} ({counted(len(part), 'node')})" for part in parts[1:]]
    return [
        f"the carrier's lines form {len(parts):,} separate parts; the largest has "
        f"{len(parts[0]):,} nodes, and the others lie around {some(smaller, 4)}; if they are "
        "connected, raise `carrier.join_within_m` or draw the missing lines"
    ]
