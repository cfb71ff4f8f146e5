import re
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

from gridsim.geography.discs import discs
from gridsim.geography.polylines import Shapes
from gridsim.geography.subsets import SKETCH_BITS, maximal_sets
from gridsim.model.geography import Point, unit_vectors
from gridsim.verification.injection.bits import set_bits

SHARED = Path(__file__).parents[3] / "shared"


def found(shapes, radius_km, **options):
    """Each set with its center, having checked that the center as written touches just that."""
    sets = {}
    for centers, touched in discs(shapes, radius_km, **options):
        rows, states = set_bits(touched, len(centers))
        for state, center in enumerate(centers):
            keys = [shapes.keys[row] for row in rows[states == state]]
            written = Point(float(f"{center.lon:.6f}"), float(f"{center.lat:.6f}"))
            assert shapes.touched(written, radius_km) == keys
            assert frozenset(keys) not in sets
            sets[frozenset(keys)] = center
    return sets


def largest(sets):
    return {one for one in sets if not any(one < other for other in sets)}


def on_a_lattice(shapes, radius_km, at):
    """By another formula, in the plane that touches the Earth at the origin."""
    up, east, north = unit_vectors([at(0, 0), at(1000, 0), at(0, 1000)])
    east, north = (way - up * (way @ up) for way in (east, north))
    x, y = np.meshgrid(*[np.linspace(-0.1, 0.1, 160)] * 2)
    centers = up + x.reshape(-1, 1) * east + y.reshape(-1, 1) * north
    centers /= np.linalg.norm(centers, axis=1)[:, None]
    touched = []
    for shape in shapes.values():
        points = unit_vectors(shape)
        nearest = (centers @ points.T).max(axis=1)
        for a, b in pairwise(points):
            mix = centers @ np.linalg.pinv([a, b])  # the foot, as so much of a and so much of b
            foot = np.linalg.norm(mix @ [a, b], axis=1)
            nearest = np.where((mix > 0).all(axis=1), np.maximum(nearest, foot), nearest)
        touched.append(np.arccos(nearest.clip(-1, 1)) * 6371.0088 <= radius_km + 0.00025)
    keys = np.array(list(shapes))
    return {frozenset(keys[row].tolist()) for row in np.unique(touched, axis=1).T if row.any()}


def network(rng, at):
    nodes = rng.uniform(-55, 55, (6, 2))
    shapes = {f"n{n}": [node] for n, node in enumerate(nodes)}
    for link, points in enumerate([2, 2, 2, 2, 3, 6, 40]):
        course = np.linspace(*rng.choice(nodes, 2, replace=False), points)
        course[1:-1] += rng.normal(0, 6, (points - 2, 2))
        shapes[f"l{link}"] = course
    shapes["twin"], shapes["ring"] = shapes["l0"][::-1], [*nodes[:3], nodes[0]]
    return {key: [at(*point) for point in shape] for key, shape in shapes.items()}


@pytest.mark.parametrize("radius_km", [4, 15, 35])
def test_no_disc_on_a_lattice_touches_a_set_that_was_not_found(at, radius_km):
    plain = network(np.random.default_rng([radius_km, int(abs(at(0, 0).lat))]), at)
    shapes = Shapes(plain)
    every = set(found(shapes, radius_km))
    lattice = on_a_lattice(plain, radius_km, at)
    assert lattice <= every
    assert len(lattice) > len(every) / 3
    assert set(found(shapes, radius_km, maximal=True)) == largest(every)
    for spared in ({"n0"}, {"n1", "l5"}):
        allowed = {one for one in every if not spared <= one}
        assert set(found(shapes, radius_km, maximal=True, never_all=spared)) == largest(allowed)


def test_a_disc_beside_the_control_center_takes_both_its_links(at):
    shapes = Shapes({"hq": [at(0, 0)], "a": [at(0, 0), at(50, 1)], "b": [at(0, 0), at(-50, 1)]})
    assert set(found(shapes, 10, maximal=True)) == {frozenset(["hq", "a", "b"])}
    assert set(found(shapes, 10, maximal=True, never_all=["hq"])) == {frozenset("ab")}
    assert set(found(shapes, 10, never_all=["hq"])) == set(map(frozenset, ["a", "b", "ab"]))


@pytest.mark.parametrize(("km", "sets"), [(10, ["ab"]), (10.002, ["a", "b"])])
def test_a_disc_that_just_spans_two_places_is_found(at, km, sets):
    shapes = Shapes({"a": [at(-km, 0)], "b": [at(km, 0)]})
    assert set(found(shapes, 10, maximal=True)) == set(map(frozenset, sets))


def test_centers_keep_clear_of_the_outlines(at):
    shapes = Shapes({"a": [at(0, 0)], "b": [at(15, 0)], "c": [at(-40, 14), at(40, 14)]})
    sets = found(shapes, 10)
    assert len(sets) == 7
    for keys, center in sets.items():
        assert set(shapes.touched(center, 9.99)) == set(shapes.touched(center, 10.01)) == keys


def test_a_disc_of_one_meter_finds_a_crossing(at):
    shapes = Shapes({"a": [at(-5, 1), at(5, 2)], "b": [at(1, -5), at(2, 5)], "c": [at(9, 9)]})
    assert set(found(shapes, 0.001, maximal=True)) == {frozenset("ab"), frozenset("c")}


def test_batches_hold_the_same_discs(at, monkeypatch):
    rng = np.random.default_rng(1)
    shapes = Shapes({key: [at(*rng.uniform(-30, 30, 2))] for key in range(15)})
    whole = found(shapes, 20)
    monkeypatch.setattr("gridsim.geography.discs.BATCH_BYTES", 1)
    monkeypatch.setattr("gridsim.geography.outlines.PIECES_AT_ONCE", 20)
    assert max(len(batch.centers) for batch in discs(shapes, 20)) == 64
    assert set(found(shapes, 20)) == set(whole)


def test_nothing_to_touch_gives_no_disc():
    assert found(Shapes({}), 10) == {}
    assert found(Shapes({"hq": [Point(0, 0)]}), 10, maximal=True, never_all=["hq"]) == {}


@pytest.mark.parametrize("radius_km", [0, -1, 10_001, float("nan")])
def test_a_radius_out_of_range_is_refused(radius_km):
    with pytest.raises(ValueError, match="from 1 m to 10,000 km"):
        found(Shapes({"hq": [Point(0, 0)]}), radius_km)


def test_sets_with_the_same_sketch_are_told_apart():
    sets = [
        np.array(one) for one in ([1, 2, 3], [1, 2 + SKETCH_BITS], [2 + SKETCH_BITS, 7, 8], [3])
    ]
    assert maximal_sets(sets).tolist() == [True, True, True, False]


@pytest.mark.parametrize(
    ("name", "count"),
    [("22_optic_eu_r100", 28), ("28_optic_eu_r200", 32), ("79_optic_nfsnet_r100", 76)],
)
def test_the_published_lists_are_reproduced(name, count):
    """Those of Tapolcai, Rónyai, Vass and Gyimóthi, whose plane is shrunk onto the equator."""
    path = SHARED / "real" / "regional-failures" / f"{name}.lgf"
    if not path.exists():
        pytest.skip("the published lists are not part of the project")
    nodes, edges, lists = re.split(r"@\w+", path.read_text())[1:4]
    km, degree = 0.02, 111.19508
    points = {
        node: Point(float(x) * km / degree, float(y) * km / degree)
        for node, x, y in re.findall(r"(\d+)\s+\((.+),(.+)\)", nodes)
    }
    links = re.findall(r"(\d+)\t(\d+)\t(\d+)", edges)
    shapes = Shapes({link: [points[a], points[b]] for a, b, link in links})
    published = {frozenset(line.split()) for line in lists.strip().splitlines()}
    assert len(published) == count
    assert set(found(shapes, int(name[-3:]) * km, maximal=True)) == published
