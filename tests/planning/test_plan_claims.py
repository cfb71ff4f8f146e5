"""What a plan says of itself, and the order of its steps, on cases with a known answer."""

import random

import pytest
import yaml
from pytest import approx

import gridsim
from tests.support.scenarios import ROOT

FAULTS = ROOT / "tests" / "faults"


def fault(name, **changes):
    return yaml.safe_load((FAULTS / name / "s.yaml").read_text(encoding="utf-8")) | changes


def planned(scenario):
    return gridsim.plan(scenario).to_dict()


def paid_on(result):
    return {p["id"]: p["time_days"] for p in result["purchases"] if p["kind"] == "pmu"}


def stars(prices, leaves, **more):
    """Each hub sees its own leaves. Links and gateways are free."""
    buses = {hub: [hub, *(f"{hub}{n}" for n in range(leaves[hub]))] for hub in prices}
    return {
        "horizon": "3 years",
        "grid": {
            "buses": [{"id": bus} for each in buses.values() for bus in each],
            "branches": [{"from": hub, "to": leaf} for hub in prices for leaf in buses[hub][1:]],
        },
        "sites": [{"id": hub, "pmu_cost": price} for hub, price in prices.items()],
        "carrier": {"nodes": [{"id": node, "gateway_cost": 0} for node in "NM"]},
        "control_centers": [{"id": "hq"}],
        "offers": [{"site": end, "node": n, "cost": 0} for end in [*prices, "hq"] for n in "NM"],
        "observability": {"redundancy": 0},
    } | more


def test_a_request_may_rest_on_a_pmu_of_the_plan():
    folder = FAULTS / "bound-false-when-group-relies-on-plan-pmu"
    result = planned(folder / "s.yaml")
    assert result["plan"]["cost"] == result["plan"]["bound"] == 6
    assert gridsim.run(folder / "cheaper.yaml").to_dict()["cost"]["total"] == 6


def test_a_request_that_comes_first_brings_the_plans_pmu_along():
    rollout = {"schedule": [{"at": "0 days", "deploy": "b"}]}
    result = planned(fault("bound-false-when-group-relies-on-plan-pmu", rollout=rollout))
    assert (result["cost"]["total"], result["requests"][0]["status"]) == (6, "delivered")


@pytest.mark.parametrize(
    ("name", "cost", "cause"),
    [
        ("shared-risk-fallback-dropped", 24, {"kind": "shared_risk", "id": "duct"}),
        ("lone-center-strips-bus-protection", 32, {"kind": "control_center", "id": "hq"}),
    ],
)
def test_only_the_failure_that_no_purchase_beats_blinds_a_bus(name, cost, cause):
    result = planned(fault(name))
    assert result["cost"]["total"] == result["plan"]["bound"] == cost
    assert [failure["component"] for failure in result["blinding"]["worst"]] == [cause]
    assert result["blinding"]["blinding"] == 1


@pytest.mark.parametrize("queue", ["fifo", "priority", "affordable"])
def test_a_step_does_not_wake_an_upgrade_that_takes_the_money_of_a_later_request(queue):
    result = planned(fault("plan-step-starves-own-request", budget={"amount": 20, "queue": queue}))
    assert paid_on(result) == {"b": 730.5}


def test_a_waiting_step_does_not_take_what_was_saved_for_a_request():
    scenario = stars({"a": 10, "b": 100}, {"a": 1, "b": 0})
    scenario["rollout"] = {"schedule": [{"at": "0 days", "deploy": "b"}]}
    scenario["budget"] = {"amount": 20, "every": "1 year", "queue": "affordable"}
    result = planned(scenario)
    assert (result["purchases"], result["money"]["balance"]) == ([], 80)


@pytest.mark.parametrize("choice", [{"share": "100%"}, {"most_critical": 1}])
def test_an_upgrade_by_rule_reaches_the_plans_pmus(choice):
    rollout = {"upgrades": [{"at": "1 year", "redundancy": 1} | choice]}
    result = planned(fault("plan-ignores-share-upgrades", rollout=rollout))
    assert result["cost"]["total"] == result["plan"]["bound"] == 24
    assert [group["redundancy"] for group in result["groups"]] == [1]


@pytest.mark.parametrize("choice", [{"share": 0.5}, {"most_critical": 2}])
def test_an_upgrade_of_some_groups_chooses_among_all_that_get_a_pmu(choice, tmp_path):
    scenario = stars(dict.fromkeys("abcd", 10), {"a": 1, "b": 4, "c": 2, "d": 3})
    scenario["offers"] = [offer | {"cost": 1} for offer in scenario["offers"]]
    scenario["rollout"] = {
        "schedule": [{"at": "0 days", "deploy": "a"}],
        "upgrades": [{"at": "1 year", "redundancy": 1} | choice],
    }
    gridsim.save(outcome := gridsim.plan(scenario), tmp_path / "out")
    result = outcome.to_dict()
    upgraded = {group["id"] for group in result["groups"] if group["tolerates"] == 1}
    assert len(upgraded) == 2 and ("share" in choice or upgraded == {"b", "d"})
    assert (result["plan"]["cost"], result["plan"]["bound"]) == (40 + 5 + 3, 40 + 5)
    assert gridsim.run(tmp_path / "out/plan.yaml").to_dict()["purchases"] == result["purchases"]


def upgraded_within(spend, **rollout):
    """A PMU costs 10 and a link 1. The upgrade adds a link at its site and one at hq."""
    scenario = stars(dict.fromkeys("abcd", 10), {"a": 1, "b": 4, "c": 2, "d": 3})
    scenario["offers"] = [offer | {"cost": 1} for offer in scenario["offers"]]
    upgrades = [{"at": "1 year", "redundancy": 1, "most_critical": 1}]
    return planned(
        scenario | {"rollout": {"upgrades": upgrades} | rollout, "plan": {"spend": spend}}
    )


@pytest.mark.parametrize(
    ("spend", "sites", "cost", "seen", "seen_without_upgrade"),
    [(25, "bd", 25, 9, 9), (24, "b", 14, 5, 9), (13, "", 0, 0, 5), (99, "abcd", 47, 14, 14)],
)
def test_a_sum_also_pays_for_the_upgrade_of_the_most_critical(
    spend, sites, cost, seen, seen_without_upgrade
):
    result = upgraded_within(spend)
    tolerates = {group["id"]: group["tolerates"] for group in result["groups"]}
    assert tolerates == {site: int(site == "b") for site in sites}
    assert result["cost"]["total"] == result["plan"]["cost"] == cost
    assert result["score"] == result["plan"]["score"] == pytest.approx(seen / 14)
    assert result["plan"]["score_bound"] == pytest.approx(seen_without_upgrade / 14)


def test_a_sum_too_small_for_an_own_request_with_its_upgrade_names_the_sum_needed():
    with pytest.raises(gridsim.InputError, match=r"13 is too little: .* need 14,"):
        upgraded_within(13, schedule=[{"at": "0 days", "deploy": "a"}])


@pytest.mark.parametrize("unit", [1e-7, 1e-12])
def test_the_unit_of_money_does_not_change_the_optimum(unit):
    dice, buses = random.Random(3), [f"b{n}" for n in range(25)]
    branches = [{"from": a, "to": b} for a, b in (dice.sample(buses, 2) for _ in range(45))]
    prices = {bus: dice.randint(40, 60) for bus in buses}

    def cost(factor):
        scenario = stars({bus: factor * price for bus, price in prices.items()}, prices)
        scenario["grid"] = {"buses": [{"id": bus} for bus in buses], "branches": branches}
        plan = planned(scenario)["plan"]
        return plan["cost"] / factor, plan["gap"]

    assert cost(unit) == approx(cost(1))


def test_money_does_not_lie_idle_behind_a_step_that_it_cannot_pay():
    scenario = stars({"a": 50, "b": 10}, {"a": 30, "b": 1}, budget={"amount": 20})
    assert paid_on(planned(scenario)) == {"b": 0}


def test_a_small_step_goes_first_only_where_it_delays_no_better_one():
    budget = {"amount": 30, "every": "1 year"}
    scenario = stars({"a": 50, "b": 15, "c": 10}, {"a": 30, "b": 3, "c": 1}, budget=budget)
    assert paid_on(planned(scenario)) == {"c": 0, "a": 365.25, "b": 730.5}


def test_what_protects_the_most_buses_for_its_price_comes_first():
    """All is seen. Each second link costs 10, and the money buys one a year."""
    leaves = {"a": 1, "b": 5, "c": 3}
    scenario = stars(dict.fromkeys(leaves, 0), leaves, budget={"amount": 10, "every": "1 year"})
    scenario["offers"] = [offer | {"cost": 10} for offer in scenario["offers"]]
    links = [{"site": end, "node": "N"} for end in [*leaves, "hq"]] + [{"site": "hq", "node": "M"}]
    scenario["built"] = {"sites": list(leaves), "gateways": ["N", "M"], "access_links": links}
    scenario["observability"] = {"redundancy": 1, "scope": ["access_link"]}
    assert [purchase["site"] for purchase in planned(scenario)["purchases"]] == ["b", "c", "a"]


def test_nothing_is_bought_for_the_buses_that_a_hazard_destroys():
    """A row a-b-c, with a flood on a. A PMU at b sees all, and is clear of the flood."""
    places = [{"id": bus, "lon": n, "lat": 0} for n, bus in enumerate("abc")]
    flood = {"id": "flood", "circle": {"lon": 0, "lat": 0, "radius_km": 10}, "sites_inside": "lost"}
    scenario = {
        "horizon": "1 year",
        "grid": {"buses": places, "branches": [{"from": "a", "to": "b"}, {"from": "b", "to": "c"}]},
        "defaults": {"pmu_cost": 10},
        "carrier": {"nodes": [{"id": "N", "gateway_cost": 0, "lon": 1, "lat": 1}]},
        "control_centers": [{"id": "hq", "lon": 1, "lat": 2}],
        "offers": [{"site": end, "node": "N", "cost": 0} for end in [*"abc", "hq"]],
        "shared_risks": [flood],
        "observability": {"redundancy": 1, "scope": ["shared_risk"]},
    }
    result = planned(scenario)
    assert (result["verdict"], paid_on(result)) == ("survives", {"b": 0})
    flood["circle"] |= {"lon": 1}  # on b: now a and c each need a PMU of their own
    result = planned(scenario)
    assert (result["verdict"], paid_on(result)) == ("survives", {"a": 0, "c": 0})
