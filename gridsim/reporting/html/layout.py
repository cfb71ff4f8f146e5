"""Where things go on the map: at their coordinates, or else near what they are linked to."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import NDArray

from gridsim.model.components import Component
from gridsim.model.geography import Point
from gridsim.model.kinds import Kind
from gridsim.reporting.html.projection import Projection

if TYPE_CHECKING:
    from networkx import Graph

Spots = NDArray[np.float64]  # a row of x and y per place
Spans = Sequence[tuple[Component, Component]]
Layout = Literal["geographic", "mixed", "schematic"]

MOST_SPRUNG = 400  # springs take quadratic time, and from 500 nodes networkx wants SciPy
PIVOTS = 12
GOLDEN_ANGLE = 2.399963


def arrange(
    points: Mapping[Component, Point | None], links: Spans, branches: Spans
) -> tuple[dict[Component, list[float]], Layout]:
    """Return positions in or near the unit square, with y downward, and the kind of layout."""
    if not points:
        return {}, "schematic"
    row = {place: number for number, place in enumerate(points)}
    known = {row[place]: point for place, point in points.items() if point}
    layout: Layout
    if not enough(points):
        spots, layout = _unit(_schematic(_graph(row, links, branches))), "schematic"
    elif len(known) < len(row):
        spots, layout = _fanned(_anchored(_graph(row, links, branches), known), known), "mixed"
    else:
        spots, layout = _projected(list(known.values())), "geographic"
    return dict(zip(points, spots.round(5).tolist(), strict=True)), layout


def enough(points: Mapping[Component, Point | None]) -> bool:
    """Whether the coordinates can carry the map: those of half the nodes, sites or buses do."""
    total = Counter(place.kind for place in points)
    known = Counter(place.kind for place, point in points.items() if point)
    spread = len({point for point in points.values() if point}) > 1
    kinds: tuple[Kind, ...] = ("carrier_node", "pmu", "substation")
    return spread and any(2 * known[kind] >= total[kind] > 0 for kind in kinds)


def _graph(row: Mapping[Component, int], links: Spans, branches: Spans) -> "Graph[int]":
    import networkx as nx

    graph: Graph[int] = nx.empty_graph(len(row))
    for spans, weight in ((branches, 0.3), (links, 1.0)):
        graph.add_edges_from(((row[a], row[b]) for a, b in spans if a != b), weight=weight)
    return graph


def _projected(points: Sequence[Point]) -> Spots:
    projection = Projection.around(points)
    return projection.spots(projection.nearest(points))


def _anchored(graph: "Graph[int]", known: Mapping[int, Point]) -> Spots:
    """Place each unknown place amid its placed neighbors, and the loose ones beneath."""
    import networkx as nx

    spots = np.full((len(graph), 2), np.nan)
    spots[list(known)] = _projected(list(known.values()))
    beneath = np.nanmax(spots, axis=0) * (0.5, 1) + (0, 0.15)
    placed = set(known)
    for layer in list(nx.bfs_layers(graph, list(known)))[1:]:
        for place in sorted(layer):
            spots[place] = spots[[near for near in graph[place] if near in placed]].mean(axis=0)
        placed.update(layer)
    return np.where(np.isnan(spots), beneath, spots)


def _schematic(graph: "Graph[int]") -> Spots:
    import networkx as nx

    count = len(graph)
    if len(pieces := list(nx.connected_components(graph))) > 1:
        # An unseen hub holds the pieces together.
        graph.add_edges_from(((count, min(piece)) for piece in pieces), weight=0.5)
    spots = _fanned(_unit(_by_distance(graph)), ())
    if count <= MOST_SPRUNG:
        sprung = nx.spring_layout(graph, pos=dict(enumerate(spots)), iterations=80, seed=0)
        spots = np.array([sprung[place] for place in range(count)])
    return spots[:count]


def _by_distance(graph: "Graph[int]") -> Spots:
    """Place each by its hop counts from a few far-apart places, on their two main axes."""
    import networkx as nx

    columns, nearest = [], np.full(len(graph), np.inf)
    for _ in range(PIVOTS):
        hops = nx.single_source_shortest_path_length(graph, int(nearest.argmax()))
        columns.append(np.array([hops[place] for place in range(len(graph))], dtype=float))
        nearest = np.minimum(nearest, columns[-1])
    squares = np.column_stack(columns) ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    axes = np.linalg.eigh(squares.T @ squares)[1][:, [-1, -2]]
    return np.asarray(squares @ axes).round(6)


def _fanned(spots: Spots, known: Collection[int]) -> Spots:
    """Move places that would hide others onto a spiral. Those with coordinates stay."""
    gap = min(0.06, 0.4 / len(spots) ** 0.5)
    cells = list(map(tuple, np.rint(spots / gap).astype(int).tolist()))
    close, turns = Counter(cells[place] for place in known), np.zeros(len(spots))
    for place in (place for place in range(len(spots)) if place not in known):
        turns[place] = close[cells[place]]
        close[cells[place]] += 1
    angles = GOLDEN_ANGLE * turns
    ways = np.column_stack([np.cos(angles), np.sin(angles)])
    return np.asarray(spots + gap * np.sqrt(turns)[:, None] * ways)


def _unit(spots: Spots) -> Spots:
    moved = spots - spots.min(axis=0)
    return np.asarray(moved / (moved.max() or 1))
