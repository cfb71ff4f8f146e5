"""Retirements and spares, on cases whose answers can be worked out by hand."""

from math import factorial

import pytest
from pytest import approx

import gridsim
from tests.support.answers import bought
from tests.support.scenarios import one_node

COPPER = [{"kind": "carrier_node", "id": "old"}]


def two_nodes(at="1000 days", notice="100 days", **more):
    """The node `old` is cheap, and will close. A route over `new` costs 20 and takes 200 days."""
    return {
        "horizon": "2000 days",
        "carrier": {
            "nodes": [
                {"id": "old", "gateway_cost": 1, "gateway_lease": 36.525},
                {"id": "new", "gateway_cost": 18},
            ]
        },
        "sites": [{"id": "s"}],
        "control_centers": [{"id": "hq"}],
        "offers": [
            {"site": end, "node": node, "cost": 1, "lead_time": f"{200 * (node == 'new')} days"}
            for end in ("s", "hq")
            for node in ("old", "new")
        ],
        "planner": {"policy": "greedy", "lease_years": 0},
        "rollout": {"schedule": [{"at": "0 days", "deploy": "s"}]},
        "retirements": [{"id": "copper", "at": at, "notice": notice, "components": COPPER}],
    } | more


OWNED = {
    "sites": ["s"],
    "gateways": ["old"],
    "access_links": [{"site": end, "node": "old"} for end in ("s", "hq")],
}


def test_the_agent_reroutes_at_the_notice_and_the_lease_ends():
    result = gridsim.run(two_nodes()).to_dict()
    asked = [(r["action"], r["arrived_days"], r["cost"]) for r in result["requests"]]
    assert asked == [("deploy", 0, 3), ("reroute", 900, 20)]
    assert (result["verdict"], result["money"]["leases"]) == ("survives", approx(100))
    assert [(p["cause"], p["hours_unheard"]) for p in result["downtime"]] == [("retirement", 2400)]
    assert (result["all_survive_days"], result["retirements"][0]["rerouted"]) == (1100, ["s"])
    assert [year["groups_surviving"] for year in result["years"]] == [1, 1, 0, 1, 1, 1]


def test_a_notice_before_day_zero_counts_from_day_zero():
    result = gridsim.run(two_nodes(notice="10 years", built=OWNED, rollout={})).to_dict()
    assert [(r["action"], r["arrived_days"]) for r in result["requests"]] == [("reroute", 0)]


def test_a_notice_follows_the_calendar():
    scenario = two_nodes(at="2029-03-01", notice="1 year", start="2027-03-01")
    assert gridsim.run(scenario).to_dict()["retirements"][0]["notice_days"] == 366


@pytest.mark.parametrize("changes", [{}, {"built": OWNED, "rollout": {}}])
def test_a_plan_avoids_what_will_go_and_has_the_new_route_in_time(changes):
    result = gridsim.plan(two_nodes(**changes)).to_dict()
    assert (result["plan"]["cost"], result["plan"]["bound"], result["downtime"]) == (20, 20, [])
    assert not any("old" in item for item in bought(result))


def test_a_plan_uses_what_will_go_where_nothing_else_meets_the_demand():
    scenario = two_nodes()
    scenario["offers"] = [o for o in scenario["offers"] if (o["site"], o["node"]) != ("s", "new")]
    result = gridsim.plan(scenario).to_dict()
    assert (result["cost"]["total"], result["plan"]["bound"], result["verdict"]) == (3, 0, "fails")
    assert [year["groups_surviving"] for year in result["years"]] == [1, 1, 0, 0, 0, 0]


def test_a_bus_is_seen_over_what_will_go_where_nothing_else_sees_it():
    grid = {"buses": [{"id": "s"}], "branches": []}
    scenario = two_nodes(rollout={}, grid=grid, observability={"redundancy": 0})
    scenario["offers"] = [o for o in scenario["offers"] if (o["site"], o["node"]) != ("s", "new")]
    years = gridsim.plan(scenario).to_dict()["years"]
    assert [year["buses_surviving"] for year in years] == [1, 1, 0, 0, 0, 0]


def test_a_plans_bound_holds_for_the_horizon_when_the_retirement_comes_later():
    plan = gridsim.plan(two_nodes(at="3000 days")).to_dict()["plan"]
    assert (plan["cost"], plan["bound"]) == (20, 3)


def test_verify_applies_what_is_due_and_warns_of_what_is_to_come():
    later = gridsim.verify(two_nodes(built=OWNED, rollout={})).to_dict()
    assert (later["verdict"], later["retirements"][0]["weaker_groups"]) == ("survives", ["s"])
    due = gridsim.verify(two_nodes(at="0 days", built=OWNED, rollout={})).to_dict()
    assert (due["verdict"], due["groups"][0]["remedy"]["cost"]) == ("fails", 20)


def test_a_group_whose_pmus_are_all_retired_gets_no_verdict():
    retirements = [{"at": "1 year", "components": [{"kind": "pmu", "id": "a"}]}]
    result = gridsim.run(one_node({"a": 1, "b": 1}, retirements=retirements)).to_dict()
    assert [group["id"] for group in result["groups"]] == ["b"]
    assert (result["verdict"], result["downtime"]) == ("survives", [])


@pytest.mark.parametrize("stock", [0, 2])
def test_with_spares_availability_agrees_with_the_queueing_formula(stock):
    """Orders on their way are an infinite-server queue, whose law depends only on the mean time.
    A machine stands still for each order beyond the stock."""
    machines, load = 5, 0.5  # failures of one machine in one restock time
    weights, arrivals = [], 1.0
    for orders in range(machines + stock + 1):
        weights.append(arrivals / factorial(orders))
        arrivals *= load * (machines - max(0, orders - stock))
    waiting = sum(max(0, orders - stock) * weight for orders, weight in enumerate(weights))
    exact = 1 - waiting / sum(weights) / machines
    scenario = one_node(dict.fromkeys("abcde", 0), replications=12, seed=1)
    scenario["failures"] = {"pmu": {"mttf": "20 days", "mttr": "1 second"}}
    scenario["work"] = {"spares": {"pmu": stock}, "restock": "10 days"}
    result = gridsim.run(scenario).to_dict()
    found = result["estimates"]["availability"]
    assert found["low"] < exact < found["high"] < 0.9
    assert (result["downtime"][0]["cause"], result["downtime"][0]["stage"]) == ("pmu", "spare")


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"retirements": [{"at": "1 day", "components": [COPPER[0] | {"id": "x"}]}]}, "unknown"),
        ({"retirements": [{"at": "1 day", "components": []}]}, "at least one component"),
        ({"retirements": [{"id": "x", "at": "1 day", "components": COPPER}] * 2}, "repeated id"),
        ({"work": {"spares": {"carrier_link": 1}, "restock": "1 day"}}, "not the utility's"),
        ({"work": {"spares": {"pmu": 1}}}, "work.restock: missing"),
    ],
)
def test_bad_input_is_named(changes, expected):
    with pytest.raises(gridsim.InputError, match=expected):
        gridsim.load(two_nodes(**changes))


def test_spares_for_what_never_fails_draw_a_warning():
    scenario = two_nodes(work={"spares": {"pmu": 1}, "restock": "1 day"})
    assert "`work.spares.pmu` has no effect" in str(gridsim.check(scenario)["warnings"])


def test_a_hazard_area_that_takes_down_a_substation_cannot_be_retired():
    circle = {"lon": 9, "lat": 51, "radius_km": 5}
    buses = [{"id": "a", "lon": 9, "lat": 51}, {"id": "b", "lon": 10, "lat": 51}]
    document = {
        "grid": {"buses": buses, "branches": [{"from": "a", "to": "b"}]},
        "carrier": {"grid": True},
        "defaults": {"gateway_cost": 1},
        "control_centers": [{"id": "hq"}],
        "shared_risks": [{"id": "mine", "circle": circle, "sites_inside": "lost"}],
        "retirements": [{"at": "1 year", "components": [{"kind": "shared_risk", "id": "mine"}]}],
    }
    with pytest.raises(gridsim.InputError, match="the power grid can't be retired"):
        gridsim.load(document)
