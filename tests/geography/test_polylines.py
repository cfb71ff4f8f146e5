import math

import numpy as np
import pytest

from gridsim.geography.passed_sites import passed_sites
from gridsim.geography.polylines import Shapes, length_km
from gridsim.geography.tiles import touched_bits
from gridsim.model.geography import Point, distance_km, unit_vectors
from gridsim.verification.injection.bits import set_bits


def test_a_length_is_the_sum_of_its_arcs(at):
    a, b, c = at(-30, 0), at(0, 0), at(0, 40)
    assert length_km([a, b, b, c]) == 70
    assert length_km([a, c]) == distance_km(a, c)
    assert length_km([a]) == 0


@pytest.mark.parametrize(
    ("shape", "km"),
    [
        ([(3, 4)], 5),
        ([(3, 4), (3, 4)], 5),
        ([(0, 0)], 0),
        ([(-50, 0), (70, 0)], 0),
        ([(30, 40), (60, 80)], 50),
        ([(60, 80), (30, 40)], 50),
        ([(-30, -30), (-7, 9), (7, 9), (40, 40)], 9),
        ([(0, 12_000)], 12_000),
    ],
)
def test_a_disc_touches_what_is_within_its_radius_and_the_tolerance(at, shape, km):
    shapes = Shapes({"far": [at(0, -19_000)], "it": [at(*point) for point in shape]})
    assert shapes.touched(at(0, 0), max(km - 0.0002, 0)) == ["it"]
    if km:
        assert shapes.touched(at(0, 0), km - 0.0003) == []


def test_a_link_follows_the_great_circle_not_the_parallel():
    shapes = Shapes({"link": [Point(150, 70), Point(-150, 70)]})
    top = math.degrees(math.atan(math.tan(math.radians(70)) / math.cos(math.radians(30))))
    assert shapes.touched(Point(180, top), 0) == ["link"]
    assert shapes.touched(Point(180, 70), 200) == []
    assert shapes.touched(Point(0, -top), 200) == []


def test_many_discs_at_once_agree_with_one_at_a_time(at):
    rng = np.random.default_rng(0)
    walks = [rng.uniform(-80, 80, 2) + rng.normal(0, 6, (n, 2)).cumsum(0) for n in [1, 2, 30] * 9]
    shapes = Shapes({key: [at(*point) for point in walk] for key, walk in enumerate(walks)})
    centers = [at(*point) for point in rng.uniform(-100, 100, (1500, 2))]
    rows, states = set_bits(touched_bits(shapes, unit_vectors(centers), 60), 1536)
    expected = {(row, n) for n, center in enumerate(centers) for row in shapes.touched(center, 60)}
    assert set(zip(rows.tolist(), states.tolist(), strict=True)) == expected


@pytest.mark.parametrize(
    ("shape", "reason"),
    [
        ([], "AB has no points"),
        ([Point(0, 91)], "AB has a point that is not on the Earth"),
        ([Point(math.nan, 0)], "AB has a point that is not on the Earth"),
        ([Point(10, 20), Point(-170, -20)], "AB joins opposite points"),
    ],
)
def test_an_impossible_shape_is_named(shape, reason):
    with pytest.raises(ValueError, match=reason):
        Shapes({"A": [Point(0, 0)], "AB": shape})


def test_places_passed_agree_with_a_disc_at_each(at):
    rng = np.random.default_rng(1)
    courses = {k: [at(*p) for p in rng.uniform(-300, 300, (4, 2))] for k in range(20)}
    places = {str(k): at(*p) for k, p in enumerate(rng.uniform(-300, 300, (150, 2)))}
    expected = {
        (key, name)
        for name, point in places.items()
        for key in Shapes(courses).touched(point, 15)
        if min(distance_km(point, courses[key][end]) for end in (0, -1)) > 15
    }
    assert len(expected) > 50
    assert set(passed_sites(courses, places, 15)) == expected
