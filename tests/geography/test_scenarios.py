"""Routes, ducts, hazard areas and the worst place, from a scenario to its result."""

import csv
import json
import math
import random
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
import yaml
from pytest import approx

import gridsim
from gridsim.results.hazards import DUCT_COLUMNS, DuctEntry, Ducts

KM = math.pi * 6371.0088 / 180  # in a degree
NORTH = [[0, 0], [0, 1], [2, 1], [2, 0]]


def at(name, lon, lat):
    return {"id": name, "lon": lon, "lat": lat}


def ring(**changes):
    """Two cables from A to B along the equator: a straight one, and one round by the north."""
    links = [{"id": "south"}, {"id": "north", "route": NORTH}]
    access = [{"site": "s", "node": "A"}, {"site": "hq", "node": "B"}]
    carrier = {
        "nodes": [at("A", 0, 0), at("B", 2, 0)],
        "links": [{"from": "A", "to": "B"} | link for link in changes.pop("links", links)],
    }
    return {
        "horizon": "1 year",
        "defaults": {"gateway_cost": 1},
        "carrier": carrier | changes.pop("carrier", {}),
        "sites": [at("s", -0.5, 0)],
        "control_centers": [at("hq", 2.5, 0)],
        "built": {"sites": ["s"], "gateways": ["A", "B"], "access_links": access},
        "rollout": {"redundancy": 1},
        "verification": {"scope": ["carrier_link", "shared_risk"]} | changes.pop("verify", {}),
    } | changes


def circle(lon, lat, km):
    return {"id": "x", "circle": {"lon": lon, "lat": lat, "radius_km": km}}


@pytest.fixture
def verify(load):
    return lambda document, **options: gridsim.verify(load(document), **options).to_dict()


@pytest.mark.parametrize(
    "route", [NORTH, NORTH[::-1], NORTH[1:3], "LINESTRING (0 0, 0 1, 2 1, 2 0)"]
)
def test_length_follows_the_route_however_it_is_drawn(load, route):
    scenario = load(ring(links=[{"id": "k", "route": route}]))
    link = scenario.network.links["k"]
    assert [list(point) for point in link.route] == NORTH
    assert link.length_km == approx(4 * KM, abs=0.05)
    assert any("gap" in w for w in scenario.provenance.warnings) == (len(route) == 2)


def test_own_fiber_follows_its_branch(load, write, tmp_path):
    (tmp_path / "grid").mkdir()
    write("id,lon,lat\nA,0,0\nB,2,0\n", "grid/buses.csv")
    write('from,to,geom\nB,A,"LINESTRING (0 0, 0 1, 2 1, 2 0)"\n', "grid/lines.csv")
    listed = {"buses": {"file": "grid/buses.csv"}, "branches": {"file": "grid/lines.csv"}}
    for grid in (listed, {"file": "grid"}):
        rest = {"carrier": {"grid": True}, "control_centers": [{"id": "hq"}]}
        network = load({"grid": grid, "defaults": {"gateway_cost": 1}} | rest).network
        assert [list(point) for point in network.links["B-A"].route] == NORTH[::-1]


def test_a_storm_follows_the_route(logged):
    storm = {"lon": 1, "lat": 1, "radius_km": 5, "per_year": 20, "damage": 1, "mttr": "1 hour"}
    _, events = logged(ring(failures={"storms": [storm]}))
    assert {e["component"]["id"] for e in events if "storm" in e.get("cause", "")} == {"north"}


TRENCH = [{"id": "a", "route": NORTH}, {"id": "b", "route": [[0, 0], [0, 0.5], [2, 0]]}]


def test_a_duct_breaks_the_proof_and_reads_back_as_a_table(verify, load, tmp_path):
    assert verify(ring(links=TRENCH))["verdict"] == "survives"
    document = ring(links=[*TRENCH], carrier={"ducts": {"within_m": 10, "min_km": 1}})
    result, risks = verify(document), load(document).network.risks
    [duct] = result["ducts"]["found"]
    assert result["groups"][0]["breaking_set"] == [{"kind": "shared_risk", "id": duct["id"]}]
    assert (duct["lon"], duct["lat"], duct["length_km"]) == approx((0, 0.25, KM / 2), abs=0.05)
    assert result["ducts"]["access_links_without_route"] == 2
    document["carrier"]["links"].reverse()
    assert load(document).network.risks == risks

    entry = DuctEntry(**duct | {"components": risks[duct["id"]]})
    with (tmp_path / "ducts.csv").open("w", newline="") as file:
        csv.writer(file).writerows([DUCT_COLUMNS, *Ducts(10, 1, 2, 0, 2, [entry]).rows()])
    kept = load(ring(links=TRENCH, shared_risks={"file": "ducts.csv"}))
    assert kept.network.risks == risks and not kept.provenance.warnings


@pytest.mark.parametrize(
    ("risk", "members", "exposed"),
    [
        (circle(1, 0.5, 50), [], []),
        (circle(1, 0.5, 60), ["north", "south"], []),
        (circle(-0.25, 0, 5), ["s"], []),
        (circle(-0.5, 0, 5), [], ["s"]),
        (circle(-0.5, 0, 60), ["north", "south", "A"], ["s"]),
        ({"id": "x", "area": {"wkt": "POLYGON ((1 -1, 1.1 -1, 1 0.5, 1 -1))"}}, ["south"], []),
    ],
)
def test_what_a_hazard_area_takes_down(verify, risk, members, exposed):
    result = verify(ring(shared_risks=[risk]))
    [hazard] = result["hazards"]
    assert [part.get("id") or part["site"] for part in hazard["components"]] == members
    assert hazard["exposed_sites"] == exposed
    assert (result["verdict"] == "survives") == (members in ([], ["south"]))


@pytest.mark.parametrize("kind", ["Polygon", "MultiPolygon"])
def test_an_area_file_may_be_a_bare_geometry(verify, write, kind):
    rings = [[[1, -1], [1.1, -1], [1, 0.5], [1, -1]]]
    geometry = {"type": kind, "coordinates": rings if kind == "Polygon" else [rings]}
    area = {"file": str(write(json.dumps(geometry), "flood.geojson"))}
    [hazard] = verify(ring(shared_risks=[{"id": "flood", "area": area}]))["hazards"]
    assert [part["id"] for part in hazard["components"]] == ["south"]


def test_designs_and_plans_keep_the_geography(write, tmp_path):
    holed = "POLYGON ((-1 -1, 3 -1, 3 2, -1 2, -1 -1), (-0.9 -0.9, 2.9 -0.9, 2.9 0.9, -0.9 0.9, -0.9 -0.9))"  # fmt: skip # noqa: E501
    areas = write(f'name,wkt\nrim,"{holed}"\nfar,"POLYGON ((5 5, 6 5, 6 6, 5 5))"\n', "areas.csv")
    risks = [circle(-0.5, 0, 5), {"id": "y", "area": {"file": str(areas)}}]
    regions = {"regions": {"radius_km": [10, 60]}}
    document = ring(links=TRENCH, carrier={"ducts": {}}, shared_risks=risks, verify=regions)
    for verb, file in ((gridsim.run, "design.yaml"), (gridsim.plan, "plan.yaml")):
        first = verb(document)
        gridsim.save(first, tmp_path / file[0])
        before, after = first.to_dict(), gridsim.verify(tmp_path / file[0] / file).to_dict()
        found = {h["id"]: [part["id"] for part in h["components"]] for h in before["hazards"]}
        assert found == {"x": [], "y#rim": ["a"], "y#far": []}
        for key in ("verdict", "ducts", "hazards", "regions"):
            assert after[key] == before[key]


def test_the_planner_routes_round_the_worst_place(run, verify):
    sale = {"id": "round", "from": "A", "to": "B", "cost": 5, "route": NORTH}
    document = ring(links=[{"id": "a"}, {"id": "b"}], carrier={"links_for_sale": [sale]})
    document["rollout"]["schedule"] = [{"at": "0 days", "upgrade": "s", "redundancy": 1}]
    assert run(document)["cost"]["total"] == 0
    result = run(document | {"shared_risks": [circle(1, 0, 10)]})
    assert (result["verdict"], result["cost"]["total"]) == ("survives", 5)

    [region] = verify(ring(verify={"regions": {"radius_km": [10]}}))["regions"]
    [hazard] = verify(ring(shared_risks=yaml.safe_load(region["hazard"])))["hazards"]
    assert hazard["circle"] == {key: region[key] for key in ("lon", "lat", "radius_km")}


def test_a_disc_honors_deadlines_and_darkens_buses(verify):
    document = ring(latency={"limit_ms": 2}, grid={"branches": []})
    lost = verify(document, down=["circle:1:0:5"])["what_if"]
    assert (lost["cut_off"], lost["late"], lost["dark_buses"]) == (["s"], ["s"], ["s"])
    assert verify(ring(), down=["circle:1:0:5"])["what_if"]["cut_off"] == []


def test_groups_without_a_path_and_discs_on_every_center_do_not_count(verify):
    document = ring(verify={"regions": {"radius_km": [1, 9000]}})
    document["sites"].append(at("lone", 1, 1))
    document["built"]["sites"].append("lone")
    for region in verify(document)["regions"]:
        assert (region["cut_off"], region["without_path"]) == (["s"], ["lone"])
        assert {"kind": "control_center", "id": "hq"} not in region["down"]


def test_what_has_no_coordinates_is_named(verify):
    result = verify(ring(control_centers=[{"id": "hq"}]), down=["circle:1:0:5"])
    assert result["unplaced"] == [{"kind": "control_center", "id": "hq"}]
    assert any("control center hq" in line for line in result["assumptions"])


GERMAN = {"nodes": [at("A", 7, 51), at("B", 8, 51)]}
BOW_TIE = "POLYGON ((0 0, 1 1, 1 0, 0 1, 0 0))"


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (ring(links=[{"route": [[0, 0]]}]), "links.0.route: expected a line"),
        (ring(links=[{"route": [[0, 0], [400000, 5e6]]}]), "projected or swapped"),
        (ring(links=[{"route": [[0, 0], [180, 0], [2, 0]]}]), "opposite points"),
        (ring(links=[{"route": [[51, 7], [51, 8]]}], carrier=GERMAN), "route: .*look swapped"),
        (ring(links=[{}], carrier=GERMAN, shared_risks=[circle(51, 7, 9)]), "look swapped"),
        (ring(shared_risks=[{"id": "x", "area": {"wkt": BOW_TIE}}]), "crosses or touches itself"),
        (ring(shared_risks=[circle(0, 0, 1)] * 2), "repeated id"),
        (ring(shared_risks=[circle(0, 0, 1)], synthetic={}), "synthetic offers"),
        ({"synthetic": {"sites": 2, "nodes": 2}, "shared_risks": [circle(0, 0, 1)]}, "lon and lat"),
    ],
)
def test_bad_geography_is_refused(load, document, message):
    with pytest.raises(gridsim.InputError, match=message):
        load(document)


@pytest.mark.parametrize("name", ["circle:1:2", "circle:1:95:3", "circle:1:2:nan", "circle:1:2:-1"])
def test_a_bad_circle_is_refused(verify, name):
    with pytest.raises(gridsim.InputError, match="circle:LON:LAT:KM"):
        verify(ring(), down=[name])


def test_shapely_is_loaded_only_when_needed(write, tmp_path):
    path = write(ring(shared_risks=[circle(1, 0, 5)]))
    code = "import gridsim, sys; gridsim.save(gridsim.run(sys.argv[1]), sys.argv[2])"
    command = [sys.executable, "-c", f"{code}; sys.exit('shapely' in sys.modules)"]
    assert subprocess.run([*command, path, tmp_path / "out"], check=False).returncode == 0


def random_network(rng, lon, lat):
    def place():
        east = rng.uniform(-1, 1) / math.cos(math.radians(lat))
        return [round(math.remainder(lon + east, 360), 4), round(lat + rng.uniform(-1, 1), 4)]

    nodes, sites = [f"n{i}" for i in range(7)], [f"s{i}" for i in range(10)]
    centers = ["hq", "spare"][: rng.randint(1, 2)]
    where = {name: place() for name in nodes + sites + centers}
    pairs = [*zip(nodes, nodes[1:] + nodes[:1], strict=True), rng.sample(nodes, 2)]
    pairs += [(end, node) for end in sites + centers for node in rng.sample(nodes, 2)]
    courses = {(a, b): [where[a], *[place()] * rng.randint(0, 1), where[b]] for a, b in pairs}
    routed = {pair: {"route": course} if course[2:] else {} for pair, course in courses.items()}
    links = [{"from": a, "to": b} | route for (a, b), route in routed.items() if a in nodes]
    access = [{"site": a, "node": b} | route for (a, b), route in routed.items() if a not in nodes]
    document = {
        "defaults": {"gateway_cost": 1},
        "carrier": {"nodes": [at(name, *where[name]) for name in nodes], "links": links},
        "sites": [at(name, *where[name]) for name in sites],
        "control_centers": [at(name, *where[name]) for name in centers],
        "built": {"sites": sites, "gateways": nodes, "access_links": access},
    }
    return document, courses | {name: [point] for name, point in where.items()}, sites, centers


def vectors(places):
    lon, lat = np.radians(places).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def km_to(course, centers):
    """By the nearest point of each chord, pushed out to the sphere."""
    points, gaps = vectors(course), []
    for a, b in zip(points, [*points[1:], points[-1]], strict=True):
        along = np.clip((centers - a) @ (b - a) / max((b - a) @ (b - a), 1e-30), 0, 1)
        near = a + along[:, None] * (b - a)
        gaps.append(np.linalg.norm(near / np.linalg.norm(near, axis=1)[:, None] - centers, axis=1))
    return 2 * np.arcsin(np.min(gaps, axis=0) / 2) * 6371.0088


def cut_off(shapes, touched, sites, centers):
    up = {key for key, hit in zip(shapes, touched, strict=True) if not hit}
    graph = nx.DiGraph([(center, "heard") for center in centers])
    for a, b in (key for key in up if isinstance(key, tuple) and up.issuperset(key)):
        graph.add_edges_from([(a, b)] * (a not in centers) + [(b, a)] * (a not in sites))
    return sorted(set(sites) - nx.ancestors(graph, "heard"))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("lon", "lat"), [(180, -17), (20, 70), (-179.5, 70)])
def test_no_disc_on_a_lattice_is_worse_and_down_agrees(verify, lon, lat, seed):
    document, shapes, sites, centers = random_network(random.Random(f"{lon} {seed}"), lon, lat)
    radius, steps = (8, 20, 45)[seed], np.linspace(-1.5, 1.5, 120)
    [region] = verify(document | {"verification": {"regions": {"radius_km": [radius]}}})["regions"]

    def losses(places, slack):
        there = vectors(places)
        gaps = {key: km_to(course, there) for key, course in shapes.items()}
        allowed = np.max([gaps[center] for center in centers], axis=0) > radius
        touched = np.array(list(gaps.values())).T[allowed] <= radius + slack
        return [cut_off(shapes, row, sites, centers) for row in np.unique(touched, axis=0)]

    lattice = [(lon + x / math.cos(math.radians(lat)), lat + y) for x in steps for y in steps]
    assert 0 < max(map(len, losses(lattice, 0))) <= len(region["cut_off"])
    assert max(n or 0 for row in region["field"]["cut_off"] for n in row) == len(region["cut_off"])
    for disc in (region, *region["elsewhere"][:1]):
        assert losses([(disc["lon"], disc["lat"])], 0.0003) == [sorted(disc["cut_off"])]
        what_if = verify(document, down=[f"circle:{disc['lon']}:{disc['lat']}:{radius}"])["what_if"]
        assert (what_if["cut_off"], what_if["down"]) == (disc["cut_off"], disc["down"])
        assert set(disc["inside"]) == {part["id"] for part in disc["down"] if part["kind"] == "pmu"}


def test_a_hazard_area_fails_as_one_in_the_simulation(run):
    law = {"shared_risk": {"mttf": "9 days", "mttr": "1 day"}}
    for km, share in ((60, 0.9), (50, 1)):  # only the larger takes both cables
        document = ring(shared_risks=[circle(1, 0.5, km)], failures=law, horizon="20 years")
        assert run(document)["groups"][0]["availability"]["mean"] == approx(share, abs=0.015)


def test_a_plan_buys_its_way_round_a_hazard_area():
    sale = {"from": "A", "to": "B"}
    offered = [
        sale | {"id": "through", "cost": 1},
        sale | {"id": "round", "cost": 5, "route": NORTH},
    ]
    document = ring(links=[{"id": "a"}], carrier={"links_for_sale": offered})
    document["rollout"]["schedule"] = [{"at": "0 days", "upgrade": "s", "redundancy": 1}]
    for risks, cost in (([], 1), ([circle(1, 0, 10)], 5)):
        result = gridsim.plan(document | {"shared_risks": risks})
        assert (result.survives, result.data.cost.total) == (True, cost)
