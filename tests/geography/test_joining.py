"""Joining drawn lines, against plane geometry on a small patch at the equator."""

import math
import random
from itertools import combinations, pairwise

import networkx as nx
import pytest
from shapely import LineString
from shapely import Point as Spot

from gridsim.geography.joining import join
from gridsim.geography.polylines import length_km
from gridsim.model.geography import EARTH_RADIUS_KM, Point

DEGREE_M = math.radians(1) * EARTH_RADIUS_KM * 1000
WITHIN_M = 50


def joined(lines, marked=(), east=0):
    """Of lines and points in meters."""

    def point(x, y):
        return Point(math.remainder(east + x / DEGREE_M, 360), y / DEGREE_M)

    courses = [tuple(point(*place) for place in line) for line in lines]
    return join(courses, [point(*place) for place in marked], WITHIN_M / 1000)


def graph_of(network):
    return nx.MultiGraph((span.a, span.b) for span in network.spans)


def drawing(rng):
    """Long lines, of which many start or end on another, beside it, or just too far from it."""
    lines = []
    for _ in range(rng.randint(2, 9)):
        line = [(rng.uniform(0, 20_000), rng.uniform(0, 20_000)) for _ in range(rng.randint(3, 4))]
        for end in (0, -1):
            if lines and rng.random() < 0.5:
                share = rng.choice([0, 1, rng.random()])
                on = LineString(rng.choice(lines)).interpolate(share, normalized=True)
                gap, turn = rng.choice([0, 20, 45, 56, 90]), rng.uniform(0, math.tau)
                line[end] = on.x + gap * math.cos(turn), on.y + gap * math.sin(turn)
        lines.append(line)
    return lines


@pytest.mark.parametrize("east", [0, 179.9])
def test_lines_are_connected_just_if_an_end_is_within_reach(east):
    for seed in range(60):
        lines = drawing(random.Random(seed))
        meets = nx.empty_graph(len(lines))
        for (i, one), (j, other) in combinations(enumerate(lines), 2):
            pairs = [(one[0], other), (one[-1], other), (other[0], one), (other[-1], one)]
            if min(Spot(end).distance(LineString(line)) for end, line in pairs) <= WITHIN_M + 0.25:
                meets.add_edge(i, j)
        network = joined(lines, east=east)
        spans = [*network.spans, *network.loops]
        parts = nx.connected_components(nx.Graph((span.a, span.b) for span in spans))
        found = {frozenset(span.line for span in spans if span.a in part) for part in parts}
        assert found == set(map(frozenset, nx.connected_components(meets))), seed
        for index, line in enumerate(lines):
            pieces = [span for span in (*spans, *network.copies) if span.line == index]
            drawn_m = 1000 * sum(length_km(span.course) for span in pieces)
            assert abs(drawn_m - LineString(line).length) <= 4 * WITHIN_M * len(pieces), seed


@pytest.mark.parametrize("seed", range(25))
def test_one_route_never_gives_a_second_path_however_it_is_chopped_and_copied(seed):
    rng = random.Random(seed)

    def at(x):
        return x, 300 * math.sin(x / 700) + rng.uniform(-10, 10)

    lines = []
    for _ in range(rng.randint(1, 3)):
        cuts = sorted([0, 4000, *rng.sample(range(20, 4000, 20), rng.choice([1, 8, 60]))])
        pieces = [[at(x) for x in range(a, b + 1, 20)] for a, b in pairwise(cuts)]
        lines += [piece[:: rng.choice([1, -1])] for piece in pieces]
    graph = graph_of(joined(lines, [at(rng.uniform(0, 4000)) for _ in range(4)]))
    assert nx.is_tree(graph)


def test_lines_that_cross_stay_apart_even_at_a_shared_corner_or_a_marked_point():
    cross = [[(-900, 0), (0, 0), (900, 0)], [(0, -900), (0, 0), (0, 900)]]
    assert nx.number_connected_components(graph_of(joined(cross))) == 2
    assert nx.number_connected_components(graph_of(joined(cross, [(10, 3)]))) == 2


def test_an_end_on_a_side_splits_the_line_there():
    network = joined([[(0, 0), (3000, 0)], [(1000, 2000), (1000, 40)]])
    assert sorted(degree for _, degree in graph_of(network).degree) == [1, 1, 1, 3]
    lengths = sorted(length_km(span.course) for span in network.spans)
    assert lengths == pytest.approx([1.04, 1.96, 2.04], abs=0.002)


def test_a_ring_is_a_ring_and_a_spur_drawn_there_and_back_is_not():
    ring = [(0, 0), (2000, 0), (2000, 2000), (0, 2000), (0, 0)]
    graph = graph_of(joined([ring], [(0, 0), (2000, 1000)]))
    assert graph.number_of_edges(0, 1) == 2
    graph = graph_of(joined([[(0, 0), (3000, 0), (0, 5)]], [(0, 0), (1000, 0), (2000, 0)]))
    assert sorted(graph.edges()) == [(0, 1), (1, 2)]


def test_a_chain_of_short_lines_keeps_its_length():
    network = joined([[(x, 0), (x + 30, 0)] for x in range(0, 3000, 30)])
    assert nx.is_tree(graph_of(network))
    assert len(network.spans) >= 3000 / (2 * WITHIN_M)
