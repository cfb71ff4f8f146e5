"""The scenarios in tests/cases, whose answers were worked out without gridsim."""

import pytest

import gridsim
from tests.support.scenarios import CASES, GERMANY


def run(name, **overrides):
    return gridsim.run(gridsim.load(CASES / f"{name}.yaml", overrides=overrides)).to_dict()


def test_two_sites_wait_for_their_money():
    result = run("two-sites")
    assert result["cost"] == {
        "total": 29,
        "gateways": 19,
        "access_links": 6,
        "pmus": 4,
        "carrier_links": 0,
        "site_batteries": 0,
        "node_batteries": 0,
    }
    paid = [(r["group"], r["paid_days"], r["cost"]) for r in result["requests"]]
    assert paid == [("s1", 365.25, 12), ("s2", 365.25, 3), ("s1", 730.5, 14)]
    assert result["verdict"] == "survives"
    assert result["groups"][0]["days_below_redundancy"] == 730.5 - 1.5 * 365.25


def test_one_router_is_the_bottleneck_and_gateway_e_mends_it():
    (group,) = gridsim.verify(gridsim.load(CASES / "bottleneck.yaml")).to_dict()["groups"]
    assert (group["verdict"], group["tolerates"]) == ("fails", 0)
    assert group["breaking_set"] == [{"kind": "carrier_node", "id": "X"}]
    assert group["remedy"] == {
        "items": [
            {"kind": "gateway", "id": "E"},
            {"kind": "access_link", "site": "s1", "node": "E"},
        ],
        "cost": 10,
        "confirmed": True,
        "cheapest": True,
        "bottleneck": None,
        "measure": [],
    }


def test_no_offer_mends_the_duct():
    (group,) = gridsim.verify(gridsim.load(CASES / "duct.yaml")).to_dict()["groups"]
    crossing = [{"kind": "shared_risk", "id": "river-crossing"}]
    assert group["verdict"] == "fails"
    assert group["breaking_set"] == group["remedy"]["bottleneck"] == crossing
    assert len(group["proof"]["paths"]) == 2


def test_the_bridge_has_its_exact_availability():
    (group,) = run("bridge")["groups"]
    for interval, width in ((group["availability"], 0.003), (group["availability_bounds"], 1e-9)):
        assert interval["low"] <= 0.97848 <= interval["high"] < interval["low"] + width


@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("paper-r0", 30.75),
        ("paper-r1", 75.88),
        ("paper-r2", 197.77),
        ("greedy-trap", 1.411),
        ("forecast-trap", 15.026),
    ],
)
def test_hindsight_and_the_guard(name, optimum):
    result = run(name, **{"hindsight.optimum": True})
    assert [result["hindsight"][key] for key in ("lp_bound", "optimum", "gap")] == [
        optimum,
        optimum,
        0,
    ]
    assert (
        optimum
        <= result["cost"]["total"]
        <= 3 * run(name, **{"planner.policy": "roa"})["cost"]["total"]
    )


def test_greedy_falls_into_its_trap_and_forecast_does_not():
    assert run("greedy-trap", **{"planner.policy": "greedy"})["cost"]["total"] == 300.311
    assert run("greedy-trap")["cost"]["total"] == 1.411


def test_the_german_rollout_survives_and_some_requests_wait():
    result = gridsim.run(gridsim.load(GERMANY, overrides={"replications": 1})).to_dict()
    assert result["verdicts"]["survives"] == len(result["groups"]) == 139
    assert sum(group["redundancy"] == 2 for group in result["groups"]) == 25
    assert any(r["paid_days"] > r["arrived_days"] for r in result["requests"])
    assert result["observability"] == 1


@pytest.mark.parametrize("aware", [False, True])
def test_the_papers_rule_leaves_german_groups_exposed(aware):
    overrides = {"replications": 1, "budget": None, "failures": None, "rollout.upgrades": []}
    overrides |= {"rollout.redundancy": 2, "planner.carrier_aware": aware}
    verdicts = gridsim.run(gridsim.load(GERMANY, overrides=overrides)).to_dict()["verdicts"]
    assert (verdicts["fails"] == 0) == aware
    assert verdicts["fails"] + verdicts["survives"] == 139
