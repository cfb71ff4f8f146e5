import math
from itertools import combinations, permutations

import numpy as np
import pytest

from gridsim.geography.ducts import ducts
from gridsim.geography.polylines import Shapes, length_km
from gridsim.model.geography import distance_km


@pytest.fixture
def find(at):
    def find(courses, within_m=100, min_km=1):
        shapes = Shapes({key: [at(*p) for p in course] for key, course in courses.items()})
        return {"".join(sorted(d.courses)): d for d in ducts(shapes, within_m, min_km)}

    return find


def lengths(found):
    return pytest.approx({key: duct.length_km for key, duct in found.items()}, abs=0.005)


def beside(start, end, y=0.0):
    return [(start, y), (end, y)]


def test_a_duct_has_its_place_stretch_and_length(find, at):
    courses = {"a": beside(-30, 30), "b": [(8, 9), (8, 0.05), (2, 0.05), (2, -9)], "c": [(5, 0)]}
    [duct] = find(courses).values()
    assert duct.courses == ("a", "b")
    assert duct.length_km == pytest.approx(6, abs=0.002)
    assert distance_km(duct.place, at(5, 0)) <= 0.001
    [stretch] = duct.stretches
    assert distance_km(stretch[0], at(2, 0)) <= 0.001
    assert distance_km(stretch[-1], at(8, 0)) <= 0.001


@pytest.mark.parametrize(
    ("km", "y", "count"), [(1, 0.1, 1), (0.99, 0, 0), (5, 0.103, 0), (5, -0.1, 1)]
)
def test_both_limits_hold(find, km, y, count):
    assert len(find({"a": beside(-9, 9), "b": beside(0, km, y)})) == count


def test_ducts_do_not_chain_lengthwise_or_sideways(find):
    along = {"a": beside(0, 5), "b": beside(0, 10), "c": beside(4.5, 10)}
    across = {"a": beside(0, 5), "b": beside(0, 5, 0.08), "c": beside(0, 5, 0.16)}
    for order in permutations("abc"):
        assert lengths(find({key: along[key] for key in order})) == {"ab": 5, "bc": 5.5}
        assert lengths(find({key: across[key] for key in order})) == {"ab": 5, "bc": 5}


def test_three_that_pair_off_in_different_places_are_three_ducts(find):
    a, b, c = (0, 9), (-9, -5), (9, -5)
    courses = {"a": [a, (0, 0), b], "b": [b, (0, 0), c], "c": [c, (0, 0), a]}
    assert set(find(courses)) == {"ab", "ac", "bc"}


@pytest.mark.parametrize("degrees", [16, 45, 90, 135, 180])
def test_meeting_or_crossing_is_no_duct_however_wide(find, degrees):
    x, y = 30 * math.cos(math.radians(degrees)), 30 * math.sin(math.radians(degrees))
    assert find({"a": beside(0, 30), "b": [(0, 0), (x, y)]}, 2000, 0.1) == {}
    if degrees < 180:
        assert find({"a": beside(-30, 30), "b": [(-x, -y), (x, y)]}, 2000, 0.1) == {}


def test_a_zigzag_beside_a_straight_course_is_one_duct(find):
    zigzag = [(n * 0.05, 0.04 * (-1) ** n) for n in range(201)]
    [duct] = find({"a": beside(0, 10), "b": zigzag}).values()
    assert 9 < duct.length_km <= 10


def test_courses_that_part_and_meet_again_have_two_stretches(find):
    detours = [(0, 0), (2, 0), (2, 3), (5, 3), (5, 0), (9, 0), (9, 3), (12, 3), (12, 0), (12.5, 0)]
    [duct] = find({"a": beside(0, 20), "b": detours}).values()
    assert [length_km(stretch) for stretch in duct.stretches] == pytest.approx([4, 2], abs=0.002)
    assert duct.length_km == pytest.approx(6, abs=0.002)


@pytest.mark.parametrize("seed", range(4))
def test_random_lanes_agree_with_trying_every_set(find, seed, monkeypatch):
    monkeypatch.setattr("gridsim.geography.parallel_sections.ARCS_AT_ONCE", 16)
    rng = np.random.default_rng(seed)
    lanes = {key: (*sorted(rng.uniform(-8, 8, 2)), rng.uniform(0, 0.25)) for key in "abcdefghij"}
    expected = {}
    for keys in (keys for size in range(10, 1, -1) for keys in combinations(lanes, size)):
        starts, ends, ys = zip(*(lanes[key] for key in keys), strict=True)
        together = np.ptp(ys) <= 0.10025 and min(ends) - max(starts) >= 1
        if together and not any(set(keys) <= set(other) for other in expected):
            expected["".join(keys)] = min(ends) - max(starts)
    courses = {
        key: np.linspace(*beside(*lane), rng.integers(2, 40))[:: rng.choice([1, -1])]
        for key, lane in lanes.items()
    }
    assert lengths(find(courses)) == expected


def test_a_bundle_round_corners_is_one_duct(find):
    road = [(0, 0), (3, 0), (3, 4), (-1, 4)]
    courses = {chr(65 + n): road[:: (-1) ** n] for n in range(26)}
    assert lengths(find(courses, within_m=0)) == {"".join(courses): 11}


def test_a_shared_first_leg_is_one_duct_even_if_little_longer_than_wide(find):
    ways = {"a": (-9, -2), "b": (7, -7), "c": (-7, 7)}
    for order in permutations(ways):
        courses = {key: [(-1, -1), (0, 0), ways[key]] for key in order}
        assert set(find(courses, within_m=1000)) == {"abc"}


def test_going_there_and_back_does_not_count_double(find):
    courses = {"a": [(0, 9), (0, 0), (0.7, 0), (0, 0), (0, -9)], "b": beside(0, 5)}
    assert find(courses) == find(dict(reversed(courses.items()))) == {}


def test_nothing_to_compare_gives_no_duct(find):
    assert find({}) == find({"a": [(0, 0)]}) == find({"a": beside(0, 5)}) == {}


def test_a_duct_of_no_length_is_refused(find):
    with pytest.raises(ValueError, match="more than 0 km"):
        find({}, min_km=0)
