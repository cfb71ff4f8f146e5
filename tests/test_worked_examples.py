"""The small worked examples of the manual give the figures that it prints."""

import pytest
import yaml

import gridsim
from gridsim.metrics.statistics import estimate
from tests.support.scenarios import ROOT

RING = yaml.safe_load("""
carrier:
  nodes: [{id: A}, {id: B}, {id: C}, {id: D}]
  links: [{from: A, to: B}, {from: B, to: C}, {from: C, to: D}, {from: A, to: D}]
sites: [{id: Mill}]
control_centers: [{id: hq}]
rollout: {redundancy: 1}
built:
  sites: [Mill]
  gateways: [A, B, C, D]
  access_links:
    [{site: Mill, node: A}, {site: Mill, node: B}, {site: hq, node: C}, {site: hq, node: D}]
""")
BRIDGE = [{"kind": "carrier_link", "id": link} for link in ("A-D", "B-C")]


def requested(costs, budget):
    """Sites that are all requested on day 0, and for which only the PMU costs anything."""
    return {
        "horizon": "3 years",
        "carrier": {"nodes": [{"id": "A", "gateway_cost": 0}]},
        "sites": [{"id": site, "pmu_cost": cost} for site, cost in costs.items()],
        "control_centers": [{"id": "hq"}],
        "offers": [{"site": site, "node": "A", "cost": 0} for site in [*costs, "hq"]],
        "rollout": {"schedule": [{"at": "0 days", "deploy": site} for site in costs]},
        "budget": budget,
    }


def leased():
    scenario = requested({"Mill": 80, "Dam": 70}, {"amounts": [100, 0, 100, 100]})
    scenario["offers"][0]["lease"] = 30
    return scenario


def years_paid(result):
    return [request["paid_days"] / 365.25 for request in result.to_dict()["requests"]]


def test_leases_and_arrears_come_before_purchases():
    books = gridsim.run(leased()).table("periods")[["leases_paid", "arrears", "balance"]]
    assert books.values.tolist() == [[0, 0, 20], [20, 10, 0], [40, 0, 60], [30, 0, 60]]


def test_a_design_continues_the_books(tmp_path):
    gridsim.save(gridsim.run(leased() | {"horizon": "18 months"}), tmp_path / "half")
    design = tmp_path / "half/design.yaml"
    books = yaml.safe_load(design.read_text("utf-8"))["continues"]
    assert [books[key] for key in ("balance", "arrears", "leases_accrued")] == [0, 10, 15]
    assert years_paid(gridsim.run(design)) == [1.5]


@pytest.mark.parametrize(
    ("queue", "years"), [("fifo", [1, 1, 2]), ("priority", [2, 2, 0]), ("affordable", [1, 0, 2])]
)
def test_who_is_served_first(queue, years):
    budget = {"amount": 100, "every": "1 year", "queue": queue}
    scenario = requested({"Mill": 150, "Dam": 40, "Weir": 90}, budget)
    scenario["rollout"]["schedule"][2]["priority"] = 1
    assert years_paid(gridsim.run(scenario)) == years


@pytest.mark.parametrize(
    ("deployed", "upgraded", "spent"),
    [(2028, 2029, {2028: 139, 2029: 94}), (2029, 2028, {2029: 233})],
)
def test_an_upgrade_before_or_after_the_deployment(cli, deployed, upgraded, spent):
    cli("init")
    schedule = [
        {"at": f"{deployed}-01-01", "deploy": "Mill"},
        {"at": f"{upgraded}-01-01", "upgrade": "Mill", "redundancy": 1},
    ]
    changes = {"replications": 1, "budget": None, "rollout.schedule": schedule}
    bought = gridsim.run(gridsim.load("tiny.yaml", overrides=changes)).table("purchases")
    assert bought.groupby(bought.date.dt.year).cost.sum().to_dict() == spent


@pytest.mark.parametrize(
    ("change", "tolerates", "breaking"),
    [
        ({}, 1, []),
        ({"rollout": {"redundancy": 2}}, 1, ["C", "D"]),
        ({"verification": {"scope": ["carrier_node", "pmu"]}}, 0, ["Mill"]),
        ({"shared_risks": [{"id": "bridge", "components": BRIDGE}]}, 0, ["bridge"]),
    ],
)
def test_scope_and_breaking_sets(change, tolerates, breaking):
    (mill,) = gridsim.verify(RING | change).to_dict()["groups"]
    assert mill["tolerates"] == tolerates
    assert [part["id"] for part in mill["breaking_set"] or []] == breaking


def test_five_sets_stand_for_seventeen():
    counts = gridsim.verify(RING).to_dict()["verification"]
    assert (counts["failure_sets_injected"], counts["failure_sets_covered"]) == (5, 17)


@pytest.mark.parametrize(("policy", "cost"), [("greedy", 22), ("forecast", 14)])
def test_a_gateway_that_two_sites_could_share(policy, cost):
    gateways = {"A": 10, "B": 10, "C": 12, "H": 0}
    offers = [("Mill", "A", 1), ("Mill", "C", 1), ("Dam", "B", 1), ("Dam", "C", 1), ("hq", "H", 0)]
    scenario = requested({"Mill": 0, "Dam": 0}, {"amount": 100}) | {
        "carrier": {"nodes": [{"id": n, "gateway_cost": c} for n, c in gateways.items()]},
        "offers": [{"site": s, "node": n, "cost": c} for s, n, c in offers],
        "planner": {"policy": policy},
    }
    scenario["rollout"]["schedule"][1]["at"] = "1 year"
    result = gridsim.run(scenario).to_dict()
    assert (result["cost"]["total"], result["hindsight"]["lp_bound"]) == (cost, 14)


def test_paired_runs_narrow_the_interval():
    rows = [300, 340, 280, 360, 320], [290, 328, 272, 349, 311], [-10, -12, -8, -11, -9]
    intervals = [(round(each.low), round(each.high)) for each in map(estimate, rows)]
    assert intervals == [(281, 359), (272, 348), (-12, -8)]


def test_only_the_largest_duct_is_listed():
    km = 1 / 111.195  # in degrees along the equator
    ends = {"A": [[12 * km, 0]], "B": [[12 * km, 0]], "C": [[2 * km, 0], [2 * km, 5 * km]]}
    places = {"start": [0, 0]} | {link: route[-1] for link, route in ends.items()}
    carrier = {
        "nodes": [{"id": node, "lon": lon, "lat": lat} for node, (lon, lat) in places.items()],
        "links": [{"from": "start", "to": end, "route": [[0, 0], *ends[end]]} for end in ends],
        "ducts": {"within_m": 10, "min_km": 1},
    }
    built = {"sites": ["Mill"], "gateways": ["A"]}
    ducts = gridsim.verify(RING | {"carrier": carrier, "built": built}).table("ducts")
    assert ducts.length_km.round(1).tolist() == [2, 2, 2]


@pytest.mark.parametrize(
    ("name", "conditions"),
    [("blackout", ["dark"]), ("backup-center", ["only-control", "only-backup"])],
)
def test_the_fiber_examples_ask_their_conditions_without_a_warning(name, conditions):
    scenario = gridsim.load(ROOT / f"scenarios/fiber/{name}.yaml")
    assert [condition.id for condition in scenario.conditions] == conditions
    assert not scenario.provenance.warnings
