"""`network.geojson`, as a GIS would read it."""

import json

import pytest
import shapely
from pytest import approx

import gridsim
from gridsim.model.geography import Point, distance_km
from tests.support.sight import row_of_three

ROUTE = [[179, 60], [179, 61], [-179, 62], [-179, 60]]


def test_it_has_routes_names_risks_and_verdicts(tmp_path):
    buses = [
        {"id": "a", "name": "Anadyr", "lon": 179, "lat": 60},
        {"id": "b", "lon": -179, "lat": 60},
    ]
    link = {"from": "a", "to": "b", "route": ROUTE, "cost": 1}
    document = {
        "defaults": {"gateway_cost": 1},
        "grid": {"buses": buses, "branches": [{"from": "a", "to": "b"}]},
        "carrier": {"grid": True, "ducts": {}, "links_for_sale": [link | {"id": k} for k in "xy"]},
        "control_centers": [{"id": "hq"}],
        "shared_risks": [
            {"id": "quake", "circle": {"lon": 180, "lat": 60, "radius_km": 20}},
            {
                "id": "flood",
                "area": {"wkt": "POLYGON ((178 60.2, 179.5 60.2, 179 60.8, 178 60.2))"},
            },
        ],
        "built": {"sites": ["a"], "carrier_links": ["x"]},
        "observability": {"redundancy": 0},
    }
    gridsim.save(gridsim.verify(document), tmp_path / "out")
    features = json.loads((tmp_path / "out/network.geojson").read_text())["features"]
    facts = {
        (f["properties"]["kind"], f["properties"]["id"][:4]): f["properties"] for f in features
    }
    shapes = dict(
        zip(facts, (shapely.geometry.shape(f["geometry"]) for f in features), strict=True)
    )
    assert all(shape.is_valid for shape in shapes.values())

    assert facts["carrier_link", "x"]["bought"] and ("carrier_link", "y") not in facts
    assert shapes["carrier_link", "x"].wkt == (
        "MULTILINESTRING ((179 60, 179 61, 180 61.5), (-180 61.5, -179 62, -179 60))"
    )
    assert facts["pmu", "a"]["name"] == facts["substation", "a"]["name"] == "Anadyr"
    assert facts["substation", "b"]["verdict"] == "fails"
    assert facts["shared_risk", "duct"]["components"] == ["carrier_link:x", "carrier_link:y"]
    assert shapes["shared_risk", "floo"].area == approx(0.45)
    rims = [half.exterior for half in shapes["shared_risk", "quak"].geoms]
    assert len(rims) == 2 and all(rim.is_ccw for rim in rims)
    assert {distance_km(Point(*p), Point(180, 60)) for rim in rims for p in rim.coords} == {20}


def outline(tmp_path, **shape):
    hazard = {"id": "z"} | shape
    gridsim.save(gridsim.verify(row_of_three(shared_risks=[hazard])), tmp_path / "out")
    features = json.loads((tmp_path / "out/network.geojson").read_text())["features"]
    drawn = shapely.geometry.shape(features[-1]["geometry"])
    assert drawn.is_valid
    return drawn


def test_a_polygon_is_cut_at_180_degrees(tmp_path):
    hole = "(179.2 9.5, 179.7 9.5, 179.7 10, 179.2 10, 179.2 9.5)"
    wkt = f"POLYGON ((179 9, -179 9, -179 11, 179 11, 179 9), {hole})"
    drawn = outline(tmp_path, area={"wkt": wkt})
    assert [half.bounds for half in drawn.geoms] == [(179, 9, 180, 11), (-180, 9, -179, 11)]
    assert drawn.area == approx(4 - 0.25)


@pytest.mark.parametrize("north", [1, -1])
def test_a_circle_round_a_pole_covers_the_pole(tmp_path, north):
    drawn = outline(tmp_path, circle={"lon": 100, "lat": 89 * north, "radius_km": 500})
    assert all(drawn.contains(shapely.Point(lon, 88 * north)) for lon in range(-175, 180, 25))
    assert not drawn.contains(shapely.Point(100, 84 * north))
