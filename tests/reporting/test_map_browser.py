"""The map's geography, buses and deadlines in a real browser, against `verify --down`."""

import math
import re

import pytest
from pytest import approx

import gridsim
from gridsim.model.geography import Point, distance_km
from gridsim.reporting.html.result_report import result_page
from tests.support.pages import click, drawn, middle
from tests.support.small import small_case

SAID = """() => ["#outcome", "#late", "#dark"].map((list) =>
  Array.from(document.querySelectorAll(`${list} button`), (chip) => chip.title).sort())"""
TRIALS = f"""(trials) => trials.map(([names, disc]) => {{
  failOnly(parts.filter((part) => names.includes(part.spelled)));
  if (disc) storms.drop(disc);
  return ({SAID})();
}})"""
ORIGINS = [(9, 51), (180, -17), (20, 70), (-179.5, 70)]


def verified(scenario, down):
    found = gridsim.verify(scenario, down=down).data.what_if
    return [sorted(ids) for ids in (found.cut_off, found.late, found.dark_buses)]


def placed_case(seed):
    """A small grid with coordinates and routes, though a node may have none."""
    dice, document = small_case(seed, built=0.85, buses=(5, 8))
    lon, lat = ORIGINS[seed % len(ORIGINS)]

    def somewhere():
        east = dice.uniform(-1, 1) / math.cos(math.radians(lat))
        return round(math.remainder(lon + east, 360), 4), round(lat + dice.uniform(-1, 1), 4)

    carrier, where = document["carrier"], {}
    nodes = [node for node in carrier["nodes"] if node["id"] != "N1"]
    for row in (
        *document["grid"]["buses"],
        *document["sites"],
        *document["control_centers"],
        *nodes,
    ):
        row["lon"], row["lat"] = where.setdefault(row["id"], somewhere())
    for link in (
        *carrier.get("links", ()),
        *carrier.get("links_for_sale", ()),
        *document["offers"],
    ):
        ends = [where.get(link[key]) for key in ("from", "to", "site", "node") if key in link]
        if all(ends) and dice.chance(0.5):
            link["route"] = [list(point) for point in (ends[0], somewhere(), ends[1])]
    return dice, document, somewhere


@pytest.mark.parametrize("seed", range(8))
def test_discs_and_failures_agree_with_verify(browse, seed):
    dice, document, somewhere = placed_case(seed)
    scenario = gridsim.load(document)
    network = scenario.network
    pool = [*network.infrastructure(), *sorted(scenario.built), *network.grid.components()]
    trials = [([p.spelled() for p in dice.some(pool, 1, 3)], None) for _ in range(8)]
    trials += [([], [*somewhere(), dice.choice([3, 10, 25, 60])]) for _ in range(8)]
    found = browse(result_page(gridsim.verify(scenario))).evaluate(TRIALS, trials)
    for (names, disc), said in zip(trials, found, strict=True):
        assert said == verified(scenario, names or ["circle:{}:{}:{}".format(*disc)]), (names, disc)


@pytest.mark.parametrize("seed", range(4))
def test_hazards_that_take_their_sites_down_agree_with_verify(browse, seed):
    dice, document, somewhere = placed_case(seed)
    places = [(bus["lon"], bus["lat"]) for bus in document["grid"]["buses"][:3]] + [somewhere()]
    discs = [{"lon": lon, "lat": lat, "radius_km": dice.choice([3, 25])} for lon, lat in places]
    document["shared_risks"] = [
        {"id": f"h{n}", "circle": disc, "sites_inside": "lost"} for n, disc in enumerate(discs)
    ]
    scenario = gridsim.load(document)
    trials = [([f"shared_risk:h{n}"], None) for n in range(len(discs))]
    found = browse(result_page(gridsim.verify(scenario))).evaluate(TRIALS, trials)
    assert any(dark for _, _, dark in found)
    for (names, _), disc, said in zip(trials, discs, found, strict=True):
        assert said == verified(scenario, names)
        assert said == verified(scenario, ["circle:{lon}:{lat}:{radius_km}".format(**disc)])


def corridor(lon=9, lat=51, **changes):
    """Own fiber from a over b to c, a slow way round for sale, LTE, and a bus that no PMU sees."""

    def at(east, north):
        return [math.remainder(lon + east, 360), lat + north]

    def place(name, east, north):
        return dict(zip(["id", "lon", "lat"], [name, *at(east, north)], strict=True))

    buses = [place("a", -1, 0), place("b", 0.1, 0), place("c", 1, 0), place("d", 1, -0.5)]
    sale = {"id": "round", "from": "a", "to": "c", "cost": 5, "delay_ms": 30}
    sale["route"] = [at(-1, 0), at(-1, 0.5), at(1, 0.5), at(1, 0)]
    return {
        "horizon": "100 days",
        "defaults": {"gateway_cost": 1},
        "grid": {
            "buses": [buses[0] | {"name": "Altdorf"}, *buses[1:]],
            "branches": [{"from": a, "to": b} for a, b in ("ab", "bc", "cd")],
        },
        "carrier": {"grid": True, "nodes": [{"id": "lte"}], "links_for_sale": [sale]},
        "control_centers": [place("hq", 1.3, 0.1)],
        "offers": [
            {"site": "hq", "node": "c", "cost": 1},
            {"site": "a", "node": "lte", "cost": 1, "delay_ms": 9},
        ],
        "built": {
            "sites": ["a"],
            "gateways": ["a", "c", "lte"],
            "access_links": [
                {"site": s, "node": n} for s, n in (["a", "a"], ["a", "lte"], ["hq", "c"])
            ],
        },
        "verification": {"scope": ["carrier_link"]},
    } | changes


@pytest.mark.parametrize("origin", ORIGINS[::3])
def test_a_disc_is_dropped_by_pointer_and_keyboard(browse, origin):
    scenario = gridsim.load(corridor(*origin))
    page = browse(result_page(gridsim.verify(scenario)))

    def dropped():
        option = page.inner_text("#disc-words code").split()[1]
        assert page.evaluate(SAID) == verified(scenario, [option])
        lon, lat, km = map(float, option.split(":")[1:])
        return Point(lon, lat), km

    a, b = (scenario.network.grid.points[bus] for bus in "ab")
    pixels = math.dist(*(middle(page, f"substation {bus}").values() for bus in ("Altdorf", "b")))
    bar = page.evaluate("document.querySelector('#map .scale').getBBox().width")
    km = float(re.match(r"\d+", page.text_content(".scale-words"))[0])
    assert km / bar == approx(distance_km(a, b) / pixels, rel=0.02)

    page.fill("#disc-km", "5")
    page.check("#aim")
    click(page, "substation b")
    center, km = dropped()
    assert (km, page.evaluate(SAID)) == (5, [["a"], [], ["a", "b"]]) and distance_km(center, b) < 1
    for _ in range(4):
        page.press("#map", "Shift+ArrowUp")
    assert dropped()[0].lat > center.lat and page.evaluate(SAID) == [[], [], []]
    page.fill("#disc-km", "50")
    assert dropped()[1] == 50 and page.evaluate(SAID)[0] == ["a"]
    page.click("#reset")
    assert drawn(page, "disc") == 0
    page.press("#map", "Enter")
    assert distance_km(dropped()[0], b) < 30 and drawn(page, "disc") == 1


def test_a_link_for_sale_carries_nothing_until_it_is_bought(browse):
    rollout = {"schedule": [{"at": "50 days", "upgrade": "a", "redundancy": 1}]}
    page = browse(result_page(gridsim.run(corridor(rollout=rollout))))
    click(page, "carrier link Altdorf to b")
    assert (drawn(page, "bought"), page.evaluate(SAID)[0]) == (1, [])
    assert (
        middle(page, "carrier link Altdorf to c (round)")["y"]
        < middle(page, "substation b")["y"] - 100
    )
    page.locator("#time").fill("49")
    assert (drawn(page, "bought"), page.evaluate(SAID)[0]) == (0, ["a"])


def test_late_is_told_from_cut_off_and_a_substation_is_one_place(browse):
    document = corridor(latency={"limit_ms": 20})
    document["built"]["carrier_links"] = ["round"]
    page = browse(result_page(gridsim.verify(document)))
    spots = [middle(page, f"{kind} Altdorf") for kind in ("PMU", "carrier node", "substation")]
    assert spots[0] == spots[1] == spots[2]
    assert {"Altdorf", "lte", "hq"} <= set(page.locator("#map text").all_text_contents())
    assert drawn(page, "stub") == 1 and middle(page, "carrier node lte") == {"x": 24, "y": 24}
    click(page, "carrier link Altdorf to b")
    assert page.evaluate(SAID) == [["a"], ["a"], ["a", "b"]]
    assert (drawn(page, "late"), drawn(page, "cut"), drawn(page, "dark")) == (1, 0, 2)
    page.click("#found button:has-text('power line Altdorf to b')")
    page.click("#failed button:has-text('carrier link Altdorf to b')")
    assert page.evaluate(SAID) == [[], [], ["b"]]


def test_risks_and_verdicts_are_drawn_and_printed(browse):
    flood = {"id": "flood", "area": {"wkt": "POLYGON ((8.4 50.8, 8.7 50.8, 8.6 51.2, 8.4 50.8))"}}
    document = corridor(shared_risks=[flood], observability={"redundancy": 0})
    document["rollout"] = {"redundancy": 1}
    document["verification"]["regions"] = {"radius_km": [5, 20]}
    twin = {"from": "a", "to": "c", "route": [[8, 51], [8, 50.7], [10, 50.7], [10, 51]]}
    document["carrier"] |= {"ducts": {}, "links": [twin | {"id": "x"}, twin | {"id": "y"}]}
    document["verification"]["scope"] = ["carrier_node"]
    result = gridsim.verify(document, down=["circle:8:51:3"])
    page = browse(result_page(result))
    assert page.evaluate(SAID)[0] == ["a"] and page.locator("#failed button").count() == 0
    page.select_option("#shade", index=1)
    page.click("#worst button >> nth=0")
    assert page.evaluate(SAID)[0] == result.data.regions[1].cut_off != []
    page.click("#map-legend button:has-text('Power line')")
    page.emulate_media(media="print")
    counts = {"hazard": 1, "duct": 1, "site-fails": 1, "dark": 2, "power_line": 0}
    assert {style: drawn(page, style) for style in counts} == counts
    legend = page.inner_text("#map-legend")
    assert "Site that fails its proof" in legend and "Power line" not in legend
    assert "radius of 20 km" in page.inner_text("#shade-key") and drawn(page, "shade2") > 0
    assert drawn(page, "land") == 1 and drawn(page, "border") > 0
