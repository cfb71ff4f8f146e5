import math

import pytest

from gridsim.geography.areas import Area, touched_by
from gridsim.geography.polylines import Shapes
from gridsim.model.geography import Point


def line(*places, east=0):
    return [Point(math.remainder(lon + east, 360), lat) for lon, lat in places]


def box(west, south, east, north):
    return [Point(west, south), Point(east, south), Point(east, north), Point(west, north)]


def touched(shapes, *polygons):
    return touched_by(Shapes(shapes), [Area(polygons)])[0]


@pytest.mark.parametrize("east", [0, 180, 178.5, -179.5])
def test_a_polygon_touches_what_is_in_it_or_crosses_it_but_not_what_is_in_its_hole(east):
    meter = 1 / 111_195 / math.cos(math.radians(70))
    shapes = {
        "inside": [(1.5, 70)],
        "crossing": [(-5, 69.2), (5, 69.2)],
        "out of the hole": [(0, 70), (0, 70.7)],
        "on the edge": [(2 + 0.2 * meter, 70)],
        "just outside": [(2 + 0.3 * meter, 70)],
        "in the hole": [(-0.5, 70), (0.5, 70)],
        "round it": [(-3, 68), (3, 68), (3, 72), (-3, 72)],
        "opposite": [(179, 70), (181, 70)],
    }
    polygon = [line(*box(-2, 69, 2, 71), east=east), line(*box(1, 69.5, -1, 70.5), east=east)]
    shapes = {key: line(*shape, east=east) for key, shape in shapes.items()}
    assert touched(shapes, polygon) == list(shapes)[:4]


def test_links_bend_with_the_great_circle_and_edges_follow_the_parallel():
    shapes = {"link": line((150, 70), (-150, 70))}  # its top is at 72.5°
    assert touched(shapes, [box(179, 72.4, -179, 72.6)]) == ["link"]
    assert touched(shapes, [box(179, 69, -179, 72.4)]) == []
    assert touched({"site": line((0, 70.1))}, [box(-30, 60, 30, 70)]) == []


def test_polygons_may_be_cut_at_180_and_may_overlap():
    shapes = {lon: line((lon, 0)) for lon in (178, 179.5, 180, -180, -179.5, 0)}
    parts = [[box(179, -1, 180, 1)], [box(-180, -1, -179, 1)], [box(179.2, -2, 179.8, 2)]]
    assert touched(shapes, *parts) == [179.5, 180, -180, -179.5]
    across = [
        Point(*p) for p in [(179, -1), (180, -1), (-180, -1), (-179, -1), (-179, 1), (179, 1)]
    ]
    assert touched(shapes, [across]) == [179.5, 180, -180, -179.5]


def test_a_cap_goes_right_round():
    shapes = {"in": line((33, 81)), "over": line((0, 75), (180, 75)), "out": line((33, 79))}
    assert touched(shapes, [box(-180, 80, 180, 90)]) == ["in", "over"]


def test_each_area_has_its_own_answer():
    areas = [Area([[box(west, 0, west + 1, 1)]]) for west in (0, 2, 4)]
    shapes = Shapes({"a": line((0.5, 0.5), (2.5, 0.5)), "b": line((2.5, 0.5))})
    assert touched_by(shapes, areas) == [["a"], ["a", "b"], []]
    assert touched_by(Shapes({}), areas) == [[], [], []]


@pytest.mark.parametrize(
    ("polygons", "reason"),
    [
        ([], "no polygon"),
        ([[]], "three different corners"),
        ([[line((0, 0), (1, 1), (0, 0))]], "three different corners"),
        ([[line((0, 0), (1, 1), (2, 2))]], "on one line"),
        ([[line((0, 0), (2, 2), (2, 0), (0, 2))]], "itself near longitude 1, latitude 1"),
        ([[box(0, 0, 1, 1), box(2, 2, 3, 3)]], "a hole lies outside it"),
        ([[box(35, 139, 36, 140)]], "swapped"),
        ([[box(0, 0, math.nan, 1)]], "not on the Earth"),
        ([[line((0, 80), (120, 80), (240, 80))]], "round a pole"),
    ],
)
def test_broken_geometry_gets_a_plain_reason(polygons, reason):
    with pytest.raises(ValueError, match=reason):
        Area(polygons)
