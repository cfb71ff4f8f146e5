"""The keys of conditions, blackouts, batteries and measurements, with their errors."""

import json
from math import inf

import pytest

import gridsim
from gridsim import limits
from gridsim.errors import InputError

BUSES = [{"id": f"b{n}", "lon": 7 + n, "lat": 50} for n in (1, 2, 3)]
BRANCHES = [{"from": "b1", "to": "b2"}, {"from": "b2", "to": "b3"}]
NODES = [{"id": "A", "lon": 8, "lat": 51}, {"id": "B", "lon": 10, "lat": 51}]
CARRIER = {"nodes": NODES, "links": [{"from": "A", "to": "B"}]}
HQ = {"id": "hq", "lon": 10, "lat": 52}
LINKS = [{"site": "b2", "node": "A"}, {"site": "hq", "node": "B"}]
BUILT = {"sites": ["b2"], "gateways": ["A", "B"], "access_links": LINKS}
BASE = {
    "horizon": "10 days",
    "defaults": {"gateway_cost": 1},
    "grid": {"buses": BUSES, "branches": BRANCHES},
    "carrier": CARRIER,
    "control_centers": [HQ],
    "built": BUILT,
}
LINK = {"kind": "carrier_link", "id": "A-B"}
DAY = {"lasts": "24 hours"}
DARK = {"conditions": [{"id": "dark", "blackout": DAY}]}
SALE = {"lasts": "3 days", "site_cost": 15, "node_cost": 40}
TWO_CENTERS = {"control_centers": [HQ, {"id": "spare"}], "verification": {"each_center": True}}


def defaults(**more):
    return {"defaults": BASE["defaults"] | more}


FIGURES = defaults(site_battery="8 hours", node_battery="4 hours")


def down(*components, **more):
    return {"conditions": [{"id": "works", "down": list(components), **more}]}


def dark(**where):
    return FIGURES | {"conditions": [{"id": "dark", "blackout": DAY | where}]}


def striking(*rows):
    return FIGURES | {"failures": {"blackouts": list(rows)}}


def measuring(site, branch):
    return {"measurements": [{"site": site, "branch": branch}]}


def own_fiber(*nodes):
    return {"carrier": {"grid": True, "nodes": [*nodes, *NODES]}}


def ids(components):
    return sorted(part.id for part in components)


def square(west, east):
    return f"POLYGON (({west} 49, {east} 49, {east} 50.5, {west} 50.5, {west} 49))"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (down(LINK | {"id": "zz"}), "conditions.0.down.0.id: unknown carrier_link 'zz'"),
        (down(LINK | {"id": "B-A"}), "did you mean 'A-B', which runs from 'A' to 'B'"),
        (down({"kind": "power_line", "id": "b2-b1"}), "down.0.id: .*did you mean 'b1-b2'"),
        (down({"kind": "substation", "id": "A"}), "down.0.id: unknown substation 'A'"),
        (down({"kind": "site_battery", "id": "b2"}), "down.0.kind: expected 'carrier_node'"),
        (
            down({"kind": "substation", "id": "b2"}) | {"grid": None, "sites": BUSES},
            "down.0.id: a substation needs a `grid`",
        ),
        (down(), "conditions.0: the condition 'works' holds nothing down"),
        ({"conditions": 2 * down(LINK)["conditions"]}, "conditions.1.id: repeated id 'works'"),
        (TWO_CENTERS | down(LINK, id="only-hq"), "conditions.0.id: .*makes a condition 'only-hq'"),
        ({"verification": {"each_center": True}}, "each_center: .*'hq' is the only one"),
        (DARK, "blackout: no battery figure for the site 'b1', 'b2', 'b3'; set `defaults.site_b"),
        (DARK | defaults(site_battery="1 h"), "the carrier node 'A', 'B'; set `defaults.node_b"),
        (defaults(site_battery=8), "defaults.site_battery: .*8 hours, or `unlimited`"),
        (dark(lasts="0 hours"), "blackout.lasts: expected a duration above zero"),
        (
            dark(circle={"lon": 8, "lat": 50, "radius_km": 1}, area={"wkt": square(7, 9)}),
            "blackout: expected one of circle, area",
        ),
        (dark(circle={"lon": 50, "lat": 8, "radius_km": 9}), "blackout: this lies .* swapped"),
        (dark(area={"file": "none.geojson"}), "there is no file"),
        (striking(DAY), "blackouts.0: expected one of at, per_year, found none"),
        (striking(*2 * [DAY | {"id": "x", "at": "1 day"}]), "failures.blackouts: repeated id"),
        (striking(DAY | {"per_year": 1e8}), "failures: up to .* events"),
        (own_fiber({"id": "b1", "battery": "1 h"}), "nodes.0.battery: .*stands in a substation"),
        (
            {"built": BUILT | {"site_batteries": ["b2"]}},
            "built.site_batteries: this needs `batteries_for_sale.lasts`",
        ),
        (
            own_fiber() | {"batteries_for_sale": SALE, "on_order": {"node_batteries": ["b1"]}},
            "node_batteries.0: .*list it under `site_batteries`",
        ),
        ({"plan": {"node_batteries": ["A"]}}, "node_batteries.0: node battery A is not for sale"),
        ({"plan": {"site_batteries": ["A"]}}, "site_batteries.0: unknown site 'A'"),
        (
            {
                "plan": {
                    "steps": [
                        {"at": "0 d", "deploy": "b1", "buy": [{"kind": "site_battery", "id": "b1"}]}
                    ]
                }
            },
            "buy: site battery b1 is not for sale; set `batteries_for_sale.site_cost`",
        ),
        ({"observability": {"scope": ["site_battery"]}}, "observability.scope.0: expected"),
        (
            {"shared_risks": [{"id": "r", "components": [{"kind": "substation", "id": "b1"}]}]},
            "components.0.kind: expected",
        ),
        (measuring("b9", "b1-b2"), "measurements.0.site: unknown bus 'b9'"),
        (measuring("b1", "b2-b1"), "0.branch: unknown branch 'b2-b1'; did you mean 'b1-b2'"),
        (measuring("b1", "b2-b3"), "0.branch: .*joins 'b2' and 'b3', so 'b1' can't measure it"),
        (measuring("b1", None) | {"sites": [{"id": "b2"}]}, "0.site: unknown site 'b1'"),
        (measuring("b1", None) | {"grid": None, "sites": BUSES}, "measurements: this needs a `g"),
        ({"observability": {"zero_injection": True}}, "no bus is marked; say `zero_injection` of"),
    ],
)
def test_an_error_names_its_place(changes, message):
    with pytest.raises(InputError, match=message):
        gridsim.load(BASE | changes)


def test_the_limit_counts_the_centers_too():
    listed = [{"id": f"c{n}", "down": [LINK]} for n in range(limits.CONDITIONS)]
    assert len(gridsim.load(BASE | {"conditions": listed}).conditions) == 1000
    with pytest.raises(InputError, match="at most 1,000 conditions, found 1,002"):
        gridsim.load(BASE | TWO_CENTERS | {"conditions": listed})


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        (defaults(site_battery="1 h"), "defaults.site_battery"),
        ({"control_centers": [HQ | {"battery": "1 h"}]}, "battery"),
        ({"batteries_for_sale": SALE}, "batteries_for_sale"),
        (dark() | {"batteries_for_sale": {"lasts": "3 days"}}, "batteries_for_sale"),
        (dark() | {"batteries_for_sale": SALE | {"lasts": "9 hours"}}, "batteries_for_sale"),
        (dark() | {"sites": [{"id": "b2", "battery": "1 h"}]}, "defaults.site_battery"),
        ({"work": {"lead_time": {"node_battery": "1 day"}}}, "work.lead_time.node_battery"),
        (defaults(channels=4), "defaults.channels"),
        (defaults(device_cost=4), "defaults.device_cost"),
        (down(LINK, redundancy=1), "conditions.works.redundancy"),
        (down({"kind": "power_line", "id": "b1-b2"}), "conditions.works"),
    ],
)
def test_a_key_that_cannot_change_the_answer_draws_a_warning(changes, key):
    [warning] = gridsim.load(BASE | changes).provenance.warnings
    assert warning.startswith(f"`{key}` has no effect")


def test_a_risk_that_only_a_condition_uses_draws_no_warning():
    risky = BASE | {
        "shared_risks": [{"id": "acme", "components": [LINK]}],
        "verification": {"scope": ["gateway"]},
    }
    assert gridsim.load(risky).provenance.warnings
    assert not gridsim.load(risky | down({"kind": "shared_risk", "id": "acme"})).provenance.warnings


def test_each_center_follows_the_listed_conditions():
    conditions = gridsim.load(BASE | TWO_CENTERS | down(LINK)).conditions
    found = [(each.id, ids(each.down)) for each in conditions]
    assert found == [("works", ["A-B"]), ("only-hq", ["spare"]), ("only-spare", ["hq"])]


def test_a_table_of_conditions_has_a_row_per_component(load, write):
    write(
        "Work order;Type;Equipment;Site;Node;R;Blackout (hours)\n"
        "May;Carrier link;A-B;;;;\nJune;;;;;;1,5\nMay;Access link;;b2;A;0;\n",
        "works.csv",
    )
    may, june = load(BASE | FIGURES | {"conditions": {"file": "works.csv"}}).conditions
    assert (may.id, ids(may.named), may.redundancy) == ("May", ["A-B", "b2"], 0)
    assert (june.named, june.redundancy, june.blackout.days) == ((), None, 1.5 / 24)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("May,gateway,A,0\nMay,gateway,Z,\n", "works.csv:3.*unknown gateway 'Z'"),
        ("May,gateway,A,0\nMay,gateway,B,1\n", "works.csv:3.*an earlier row .* `redundancy`"),
        ("May,,A,\n", "works.csv:2.*missing"),
        ("May,,,0\n", "works.csv:2.*holds nothing down"),
        ("works,gateway,A,\n", "repeated id 'works'"),
    ],
)
def test_an_error_in_a_table_of_conditions_names_its_line(load, write, rows, message):
    write("id,kind,component,redundancy\n" + rows, "works.csv")
    with pytest.raises(InputError, match=message):
        load(BASE | {"conditions": [{"file": "works.csv"}, *down(LINK)["conditions"]]})


def test_what_is_left_out_is_skipped_aloud():
    retired = {"id": "old", "from": "b1", "to": "b3", "status": "retired"}
    grid = {"grid": {"buses": BUSES, "branches": [*BRANCHES, retired]}}
    changes = grid | measuring("b1", "old") | down({"kind": "power_line", "id": "old"})
    scenario = gridsim.load(BASE | changes)
    assert scenario.conditions == () and scenario.network.grid.sees["b1"] == ("b1",)
    assert "'works' is not judged" in scenario.provenance.warnings[0]
    assert "measurements: skipped the branch old, which is left out" in scenario.provenance.notes


def test_a_circle_holds_the_places_in_it_and_those_without_coordinates():
    circle = {"lon": 8, "lat": 50.5, "radius_km": 60}
    scenario = gridsim.load(BASE | dark(circle=circle) | {"control_centers": [{"id": "hq"}]})
    assert ids(scenario.conditions[0].blackout.places) == ["A", "b1", "hq"]
    assert ids(scenario.conditions[0].down) == ["A", "b1"]
    assert "inside each blackout: control center hq" in scenario.provenance.notes[0]


def test_only_the_places_inside_need_a_figure():
    circle = {"lon": 8, "lat": 50, "radius_km": 9}
    sites = [{"id": "b1", "battery": "24 hours"}, {"id": "b2"}]
    [condition] = gridsim.load(
        BASE | dark(circle=circle) | defaults() | {"sites": sites}
    ).conditions
    assert (ids(condition.blackout.places), ids(condition.down)) == (["b1"], [])


def test_features_that_overlap_are_one_area(load, write):
    write(f'name,wkt\nx,"{square(7.5, 9.2)}"\ny,"{square(8.8, 9.5)}"\n', "area.csv")
    [condition] = load(BASE | dark(area={"file": "area.csv"})).conditions
    assert ids(condition.blackout.places) == ["b1", "b2"]


def test_a_blackout_over_no_place_draws_a_warning():
    [warning] = gridsim.load(BASE | dark(area={"wkt": square(1, 2)})).provenance.warnings
    assert "no place with coordinates lies in the area of `conditions.0.blackout`" in warning


def test_a_node_in_a_substation_runs_on_the_sites_figure_or_the_default():
    sites = {"sites": [{"id": "b2", "battery": "2 days"}]}
    batteries = gridsim.load(BASE | dark() | own_fiber() | sites).network.batteries
    assert batteries.sites == {"b1": 8 / 24, "b2": 2, "b3": 8 / 24}
    assert batteries.nodes == {"A": 4 / 24, "B": 4 / 24}


@pytest.mark.parametrize(
    "asked", [dark(), striking(DAY | {"at": "1 day"}), FIGURES | {"conditions": {"file": "c.csv"}}]
)
def test_a_battery_column_is_read_for_a_blackout(load, write, asked):
    write("id,blackout\ndark,1 day\n", "c.csv")
    write("id,Battery (hours)\nb1,12\nb2,Unlimited\nb3,\n", "sites.csv")
    batteries = load(BASE | asked | {"sites": {"file": "sites.csv"}}).network.batteries
    assert batteries.sites == {"b1": 0.5, "b2": inf, "b3": 8 / 24}


def test_a_battery_column_of_the_buses_counts_and_is_written_back(load, write, tmp_path):
    write("id,battery\nb1,1 hour\nb2,2 hours\nb3,3 hours\n", "buses.csv")
    document = {
        "horizon": "1 year",
        "grid": {"buses": {"file": "buses.csv"}, "branches": [{"from": "b1", "to": "b2"}]},
        "carrier": {"grid": True},
        "sites": [{"id": "b1"}, {"id": "b2", "battery": "6 hours"}],
        "control_centers": [{"id": "hq"}],
        "defaults": {"site_battery": "2 days", "gateway_cost": 0},
    }
    scenario = load(document | dark())
    assert scenario.network.batteries.sites == {"b1": 1 / 24, "b2": 6 / 24, "b3": 3 / 24}
    gridsim.save(gridsim.run(scenario), tmp_path / "out")
    assert (
        gridsim.load(tmp_path / "out/design.yaml").network.batteries == scenario.network.batteries
    )

    write("from,to\nb1,b2\n", "lines.csv")
    unread = load(document | dark() | {"grid": {"file": "."}}).provenance.warnings
    assert any("buses.csv: 'battery' is not read" in warning for warning in unread)


def test_a_battery_column_may_hold_anything_without_a_blackout(load, write):
    write("id,battery\nb2,lead acid\n", "sites.csv")
    document = BASE | down(LINK) | {"sites": {"file": "sites.csv"}}
    source = load(document).provenance
    assert (source.warnings, source.ignored) == ((), {"sites.csv": ["battery"]})
    with pytest.raises(InputError, match=r"sites.csv:2.*or `unlimited`, got 'lead acid'"):
        load(document | dark())


def test_a_scripted_outage_takes_a_power_line():
    line = {"kind": "power_line", "id": "b1-b2"}
    outage = {"at": "1 day", "duration": "1 day", "components": [line]}
    [loaded] = gridsim.load(BASE | {"failures": {"outages": [outage]}}).failures.outages
    assert [part.to_dict() for part in loaded.components] == [line]


def test_a_table_of_measurements_decides_what_is_seen_and_what_a_site_costs(load, write):
    write("Substation,Line\nb2,b2-b3\nb3,\n", "channels.csv")
    changes = {"measurements": {"file": "channels.csv"}} | defaults(channels=1, device_cost=7)
    network = load(BASE | changes).network
    assert network.grid.sees == {"b1": ("b1", "b2"), "b2": ("b2", "b3"), "b3": ("b3",)}
    assert network.site_price("b2") == 7
    assert load(BASE | defaults(channels=1, device_cost=7)).network.site_price("b2") == 14


def test_a_placement_heeds_the_measurements(cli, write):
    unbuilt = BASE | {
        "built": {},
        "rollout": {"deployments": {"sites": "placement", "per_year": 1}},
    }
    for changes, sites in (({}, ["b2"]), ({"measurements": [{"site": "b2"}]}, ["b1", "b3"])):
        placed = json.loads(cli("place", str(write(unbuilt | changes)), "--json").stdout)
        assert sorted(placed["sites"]) == sites
        assert sorted(gridsim.load(unbuilt | changes).rollout.deployments.sites) == sites


def test_check_says_what_it_understood(cli, write):
    changes = dark() | measuring("b2", "b2-b3") | {"batteries_for_sale": SALE}
    path = write(BASE | changes | {"built": BUILT | {"node_batteries": ["A"]}})
    said = " ".join(cli("check", str(path)).stdout.split())
    assert "1 of 2 branches at 1 listed site" in said
    assert "dark: a blackout of 24 h over 6 places, of which 4 would go dark today" in said
    assert "8 h at 3 sites 4 h at 2 carrier nodes unlimited at 1 control center" in said
    assert "72 h costs 15 at a site and 40 at a carrier node; 1 owned" in said


def test_a_design_keeps_the_blackouts_that_are_not_over(tmp_path):
    rows = [DAY | {"at": at} for at in ("1 day", "9.75 days", "12 days")]
    result = gridsim.run(gridsim.load(BASE | striking(*rows, DAY | {"per_year": 2})))
    gridsim.save(result, tmp_path / "out")
    events = gridsim.load(tmp_path / "out/design.yaml").failures.blackouts
    found = [(each.name, each.time, each.blackout.days) for each in events]
    assert found == [("2", 0, 0.75), ("3", 2, 1), ("4", None, 1)]


def test_a_plan_with_batteries_is_bought_again_and_its_design_verifies(load, tmp_path):
    changes = {"batteries_for_sale": SALE, "observability": {"redundancy": 0}}
    planned = gridsim.plan(load(BASE | dark() | changes))
    gridsim.save(planned, tmp_path / "out")
    purchases = planned.to_dict()["purchases"]
    bought = {(item["kind"], item["id"]) for item in purchases}
    assert bought == {("site_battery", "b2"), ("node_battery", "A"), ("node_battery", "B")}
    again = gridsim.run(gridsim.load(tmp_path / "out/plan.yaml"))
    assert again.to_dict()["purchases"] == purchases
    [verified] = gridsim.verify(gridsim.load(tmp_path / "out/design.yaml")).to_dict()["conditions"]
    assert (verified["id"], verified["verdict"]) == ("dark", "survives")


@pytest.mark.parametrize(("key", "header"), [("conditions", "id"), ("measurements", "site")])
def test_a_table_without_rows_draws_a_warning(load, write, key, header):
    write(f"{header}\n", "empty.csv")
    [warning] = load(BASE | {key: {"file": "empty.csv"}}).provenance.warnings
    assert warning.startswith("empty.csv: the table has no rows")


def test_a_weight_in_the_table_of_buses_points_to_priorities(load, write):
    write("id,weight\nb1,1\nb2,9\nb3,1\n", "buses.csv")
    [warning] = load(BASE | {"grid": {"buses": {"file": "buses.csv"}}}).provenance.warnings
    assert "'weight' was ignored" in warning and "`observability.priorities`" in warning
