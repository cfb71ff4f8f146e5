"""Where things go on the map: at their coordinates, or else near what they are linked to."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import NDArray

from gridsim.model.components import Component
from gridsim.model.geography import Point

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
    """Positions within the unit square, with y downward, and how they were found."""
    import networkx as nx

    if not points:
        return {}, "schematic"
    row = {place: number for number, place in enumerate(points)}
    graph: Graph[int] = nx.empty_graph(len(row))
    for spans, weight in ((branches, 0.3), (links, 1.0)):
        graph.add_edges_from(((row[a], row[b]) for a, b in spans if a != b), weight=weight)
    known = {row[place]: point for place, point in points.items() if point}
    layout: Layout = "geographic" if len(known) == len(row) else "mixed"
    if _enough(points):
        spots = _fanned(_anchored(graph, known), known)
    else:
        spots, layout = _schematic(graph), "schematic"
    return dict(zip(points, _unit(spots).round(5).tolist(), strict=True)), layout


def _enough(points: Mapping[Component, Point | None]) -> bool:
    """Whether the coordinates can carry the map: those of half the nodes or half the sites do."""
    total = Counter(place.kind for place in points)
    known = Counter(place.kind for place, point in points.items() if point)
    spread = len({point for point in points.values() if point}) > 1
    return spread and any(2 * known[kind] >= total[kind] > 0 for kind in ("carrier_node", "pmu"))


def _projected(points: Sequence[Point]) -> Spots:
    lon, lat = np.array(points, dtype=float).T
    if np.ptp(lon % 360) < np.ptp(lon) - 1:  # across the date line
        lon = lon % 360
    return _unit(np.column_stack([lon * np.cos(np.radians(lat.mean())), -lat]))


def _anchored(graph: "Graph[int]", known: Mapping[int, Point]) -> Spots:
    """Outward from the known places, each amid its placed neighbors. Loose ones go beneath."""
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
    spots = _fanned(_unit(_by_distance(graph)), {})
    if count <= MOST_SPRUNG:
        sprung = nx.spring_layout(graph, pos=dict(enumerate(spots)), iterations=80, seed=0)
        spots = np.array([sprung[place] for place in range(count)])
    return spots[:count]


def _by_distance(graph: "Graph[int]") -> Spots:
    """The two main axes of the hop counts from a few far-apart places, in linear time."""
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


def _fanned(spots: Spots, known: Mapping[int, Point]) -> Spots:
    """Moves places that would hide each other onto a spiral. Known ones move only if equal."""
    gap = min(0.06, 0.4 / len(spots) ** 0.5)
    equal: Counter[Point] = Counter()
    close: Counter[tuple[int, ...]] = Counter()
    turns = np.zeros(len(spots))
    cells = np.rint(spots / gap).astype(int).tolist()
    for place in (*known, *(place for place in range(len(spots)) if place not in known)):
        cell = tuple(cells[place])
        if point := known.get(place):
            turns[place] = equal[point]
            equal[point] += 1
        else:
            turns[place] = close[cell]
        close[cell] += 1
    angles = GOLDEN_ANGLE * turns
    ways = np.column_stack([np.cos(angles), np.sin(angles)])
    return np.asarray(spots + gap * np.sqrt(turns)[:, None] * ways)


def _unit(spots: Spots) -> Spots:
    moved = spots - spots.min(axis=0)
    return np.asarray(moved / (moved.max() or 1))
