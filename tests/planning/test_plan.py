"""Plans with a known answer, and what can't be planned."""

import pytest

import gridsim
from tests.support.answers import bought
from tests.support.scenarios import ROOT

RTS = ROOT.parent / "shared" / "real" / "rts-gmlc"


def two_buses(offers, **more):
    """Each of two buses sees the other. The center's links are free, and each gateway costs 7."""
    return {
        "horizon": "5 years",
        "grid": {"buses": [{"id": "a"}, {"id": "b"}], "branches": [{"from": "a", "to": "b"}]},
        "defaults": {"pmu_cost": 1, "gateway_cost": 7},
        "carrier": {"nodes": [{"id": "X"}, {"id": "Y"}]},
        "control_centers": [{"id": "hq"}],
        "offers": [
            {"site": site, "node": node, "cost": cost}
            for site, node, cost in [*offers, ("hq", "X", 0), ("hq", "Y", 0)]
        ],
        "observability": {"redundancy": 0},
    } | more


def summary(scenario):
    result = gridsim.plan(scenario).to_dict()
    unmet = [(entry["kind"], entry["id"]) for entry in result["plan"]["unmet"]]
    assert result["plan"]["bound"] == result["plan"]["cost"] == result["cost"]["total"]
    return result["verdict"], result["cost"]["total"], unmet


PAIR = [{"id": "pair", "sites": ["a", "b"], "redundancy": 1}]
APART = [("a", "X", 1), ("a", "Y", 50), ("b", "X", 50), ("b", "Y", 1)]


def test_an_owned_link_does_not_lure_a_step_to_a_gateway_that_the_plan_left_out():
    links = [{"site": "a", "node": "X"}, {"site": "b", "node": "Y"}]
    built = {"sites": ["a", "b"], "access_links": links}
    assert summary(two_buses([("a", "Y", 3)], built=built)) == ("survives", 3 + 7, [])


def test_a_group_s_first_pmu_does_not_buy_the_path_that_its_second_will_bring():
    assert summary(two_buses(APART, groups=PAIR)) == ("survives", 2 + 2 + 14, [])


def test_a_built_group_may_count_on_a_pmu_that_the_plan_adds():
    scenario = two_buses(APART, groups=PAIR, built={"sites": ["a"]})
    assert summary(scenario) == ("survives", 1 + 2 + 14, [])


def test_a_new_pmu_may_count_on_one_that_its_group_asked_for():
    offers = [("a", "X", 1), ("a", "Y", 1), ("b", "X", 1), ("b", "Y", 50)]
    rollout = {"schedule": [{"at": "0 days", "deploy": "a"}]}
    seen = {"redundancy": 1, "scope": ["pmu"]}
    scenario = two_buses(offers, groups=PAIR, rollout=rollout, observability=seen)
    assert summary(scenario) == ("survives", 2 + 2 + 14, [])


def test_the_group_of_a_new_pmu_is_named_if_it_falls_short():
    """The center's second gateway is still bought: it beats the loss of the center's first link."""
    scenario = two_buses([("a", "X", 1)], rollout={"redundancy": 1})
    assert summary(scenario) == ("fails", 1 + 1 + 14, [("group", "a")])


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"observability": {"buses": ["a", "c"]}}, "observability.buses.1: unknown bus 'c'"),
        ({"observability": {"buses": []}}, "observability.buses: expected at least one bus"),
        ({"observability": {"scope": []}}, "observability.scope: expected at least"),
        ({"observability": {"zero_injection": True}}, "zero_injection: no bus is marked"),
        ({"grid": None, "sites": [{"id": "a"}]}, "observability: this needs a `grid`"),
        ({"verification": {"scope": ["power_line"]}}, "verification.scope.0: "),
        ({"observability": None}, "nothing to plan"),
        ({"horizon": None}, "horizon"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(cli, write, tmp_path, changes, expected):
    scenario = {k: v for k, v in two_buses([("a", "X", 1)], **changes).items() if v is not None}
    ended = cli("plan", write(scenario), "--out", tmp_path / "out")
    assert (ended.exit_code, (tmp_path / "out").exists()) == (2, False)
    assert expected in ended.stderr


RTS_SCENARIO = """\
name: RTS-GMLC on own fiber
start: 2027-01-01
horizon: 5 years
grid: {file: TABLES, length_unit: mi}
carrier: {grid: true}
control_centers: [{id: control, lon: -115.6, lat: 34.7}]
defaults: {pmu_cost: 43400, gateway_cost: 8000}
offer_rule: {nearest: 3, cost: 4000, cost_per_km: 120}
observability: {redundancy: 1}
latency: {limit_ms: 50, pmu_ms: 20, gateway_ms: 1, node_ms: 0.3}
budget: {amount: 700000, every: 1 year}
work: {lead_time: {pmu: 8 weeks}}
"""


@pytest.mark.skipif(not RTS.is_dir(), reason="the public files are not here")
def test_the_tables_of_rts_gmlc_give_a_verified_plan_on_own_fiber(write, tmp_path):
    scenario = gridsim.load(write(RTS_SCENARIO.replace("TABLES", RTS.as_posix())))
    assert scenario.network.links["101-102"].length_km == pytest.approx(3 * 1.609344)
    gridsim.save(outcome := gridsim.plan(scenario), tmp_path / "out")
    result, again = outcome.to_dict(), gridsim.verify(tmp_path / "out/design.yaml").to_dict()
    assert (result["verdict"], again["verdict"], len(again["buses"])) == (
        "survives",
        "survives",
        73,
    )
    assert (result["plan"]["gap"], result["plan"]["unmet"]) == (0, [])
    assert len({purchase["time_days"] for purchase in result["purchases"]}) >= 4
    twice = len(gridsim.place(RTS, seen=2)["sites"])
    assert sum(kind == "pmu" for kind, *_ in bought(result)) >= twice


def test_a_hazard_that_nothing_avoids_leaves_the_buses_their_other_protection():
    offers = [("a", "X", 1), ("b", "Y", 1)]
    exits = [{"kind": "access_link", "site": "hq", "node": node} for node in "XY"]
    scenario = two_buses(offers, observability={"redundancy": 1})
    plain = gridsim.plan(scenario).to_dict()
    result = gridsim.plan(scenario | {"shared_risks": [{"id": "flood", "components": exits}]})
    result = result.to_dict()
    assert result["cost"] == plain["cost"]
    assert result["plan"]["cost"] == plain["cost"]["total"] == 18
    assert [entry["id"] for entry in result["plan"]["unmet"]] == ["a", "b"]
    assert [bus["breaking_set"] for bus in result["buses"]] == [
        [{"kind": "shared_risk", "id": "flood"}]
    ] * 2
    assert result["blinding"]["blinding"] == 1


@pytest.mark.parametrize(("amount", "verdict"), [(10, "pending"), (13, "survives")])
def test_a_plan_keeps_the_money_for_its_leases_to_the_horizon(amount, verdict):
    """Both PMUs cost 18, and their gateways 2 a year each. The budget ends after two years."""
    scenario = two_buses(
        [("a", "X", 1), ("b", "Y", 1)],
        horizon="2 years",
        defaults={"pmu_cost": 1, "gateway_cost": 7, "gateway_lease": 2},
        observability={"redundancy": 1},
        budget={"amount": amount, "every": "1 year", "until": "2 years"},
    )
    result = gridsim.plan(scenario).to_dict()
    assert (result["verdict"], result["money"]["arrears"]) == (verdict, 0)
