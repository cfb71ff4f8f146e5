"""Small scenarios where features meet, each with the figure or the words that are right."""

import csv
import json

import pytest

import gridsim
from tests.support.scenarios import FAULTS, one_node


def ran(name, file="s.yaml", **overrides):
    return gridsim.run(gridsim.load(FAULTS / name / file, overrides=overrides)).to_dict()


def verified(name):
    return gridsim.verify(gridsim.load(FAULTS / name / "s.yaml")).to_dict()


def statuses(result):
    return [request["status"] for request in result["requests"]]


def test_a_pmu_on_order_is_in_service_from_its_installation():
    assert ran("on-order-hides-outage")["groups"][0]["availability"]["mean"] == 0.5


def test_storms_strike_across_180_degrees_as_anywhere():
    across, west = (
        ran("storms-antimeridian", file)["estimates"]["availability"]["mean"]
        for file in ("s.yaml", "shifted-10-degrees.yaml")
    )
    assert across == pytest.approx(west, abs=1e-3) == pytest.approx(0.87, abs=0.01)


def test_a_remedy_does_not_buy_what_is_on_order():
    assert verified("remedy-buys-what-is-paid")["groups"][0]["remedy"]["cost"] == 1


def test_no_remedy_is_offered_where_none_exists():
    remedy = verified("unconfirmed-remedy-does-not-mend")["groups"][0]["remedy"]
    assert remedy["items"] == []
    assert remedy["bottleneck"] == [{"kind": "shared_risk", "id": "building"}]


def test_a_request_that_a_purchase_makes_affordable_is_served_at_once():
    assert [r["paid_days"] for r in ran("affordable-left-waiting")["requests"]] == [0, 0]


def test_the_budget_is_not_called_too_small_for_a_request_that_others_make_affordable():
    def warnings(queue):
        path = FAULTS / "affordable-left-waiting" / "s.yaml"
        return gridsim.check(gridsim.load(path, overrides={"budget.queue": queue}))["warnings"]

    assert warnings("affordable") == []
    assert "too small for one request" in warnings("fifo")[0]


def test_never_payable_allows_for_the_leases_to_come():
    assert statuses(ran("never-payable-but-paid"))[1] == "waiting"
    assert statuses(ran("waiting-but-never-payable"))[1] == "never payable"


@pytest.mark.parametrize("price", [3, 8, 9, 14, 24, 40])
@pytest.mark.parametrize("carry_over", [True, False])
@pytest.mark.parametrize(
    "money",
    [
        {"amounts": [2, 12, 3, 19, 9]},
        {"amount": 12, "every": "1 year", "until": "4 years"},
        {"amount": 14, "every": "1 year", "growth": -0.2},
        {"amount": 4, "every": "1 year"},
        {"amount": 20, "every": "1 year", "cuts": {"chance": 1, "share": 0.5}},
    ],
)
def test_never_payable_is_what_a_long_run_never_pays(run, money, carry_over, price):
    document = one_node({"a": 1, "b": price}, budget=money | {"carry_over": carry_over})
    document["defaults"] = {"gateway_lease": 4}
    short, long = (statuses(run(document | {"horizon": f"{n} days"}))[1] for n in (100, 9000))
    assert (short == "never payable") == (long != "delivered")


def test_a_placement_counts_the_pmus_that_are_owned():
    assert ran("placement-ignores-built")["purchases"] == []


def test_no_availability_is_given_where_no_failure_was_modelled(cli, tmp_path):
    cli("run", FAULTS / "availability-one/s.yaml", "--out", "o")
    with (tmp_path / "o/verdicts.csv").open(encoding="utf-8-sig") as file:
        assert [row["availability"] for row in csv.DictReader(file)] == [""]
    assert ran("availability-one")["estimates"]["availability"]["mean"] is None


def test_nothing_survives_where_nothing_was_judged(cli, tmp_path):
    done = cli("run", FAULTS / "nothing-judged-survives/s.yaml", "--out", "o")
    result = json.loads((tmp_path / "o/result.json").read_text())
    assert (done.exit_code, result["verdict"]) == (0, "no verdict")
    assert result["estimates"]["all_survive"]["mean"] is None
    assert "surviv" not in done.stdout.lower()


def test_what_is_unproved_is_not_called_short():
    result = ran("sampling-says-delivered-short")
    assert statuses(result) == ["delivered unproved"]
    assert result["groups"][0]["days_below_redundancy"] is None


def test_a_bound_says_what_it_leaves_out(cli):
    out = cli("run", FAULTS / "hindsight-caveat-missing/s.yaml", "--details").stdout
    assert "the bound leaves out shared risks" in out and "optimum" not in out


def test_the_excess_is_also_given_without_the_pmus(run):
    document = one_node({"a": 10, "b": 10}, planner={"policy": "greedy"})
    document["carrier"]["nodes"] = [{"id": "A", "gateway_cost": 4}, {"id": "B", "gateway_cost": 6}]
    links = [("a", "A"), ("a", "B"), ("b", "B"), ("hq", "A"), ("hq", "B")]
    document["offers"] = [{"site": site, "node": node, "cost": 0} for site, node in links]
    found = run(document)["hindsight"]
    assert (found["excess"], found["excess_without_pmus"]) == pytest.approx((4 / 26, 4 / 6))


def test_each_figure_says_which_runs_it_covers(cli):
    out = cli(
        "run", FAULTS / "replications-first-run-only/s.yaml", "--workers", 1, "--details"
    ).stdout
    assert "in arrears at the end in 15 of 20 runs" in out
    assert out.index("First run") < out.index("Worst single") < out.index("All 20 runs")


def test_spending_the_last_days_allocation_draws_a_warning_and_a_key_ends_it(cli):
    path = FAULTS / "sixth-budget/s.yaml"
    spent, ended = cli("run", path), cli("run", path, "--set", "budget.until=5 years")
    assert (spent.exit_code, "`budget.until`" in spent.stderr) == (0, True)
    assert (ended.exit_code, "`budget.until`" in ended.stderr) == (1, False)
    assert ran("sixth-budget", **{"budget.until": "5 years"})["money"]["allocated"] == 100


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("defaults.gateway_cost", 3),
        ("planner.lease_years", 3),
        ("hindsight.max_nodes", 3),
        ("work.installation_crews", 3),
        ("work.utility_repair_crews", 3),
        ("failures.carrier_link", {"mttf": "1 year", "mttr": "1 day"}),
        ("failures.shared_risk", {"mttf": "1 year", "mttr": "1 day"}),
    ],
)
def test_a_key_without_effect_is_named(load, key, value):
    plain, changed = (load(one_node({"s": 1}), overrides=o) for o in ({}, {key: value}))
    assert gridsim.check(plain)["warnings"] == []
    (warning,) = gridsim.check(changed)["warnings"]
    assert warning.startswith(f"`{key}` has no effect")


def test_a_remedy_is_the_cheapest_where_the_search_grows_long():
    remedy = verified("remedy-not-cheapest")["groups"][0]["remedy"]
    assert (remedy["cost"], remedy["cheapest"]) == (144, True)


def test_a_lone_pmu_gets_its_second_route_and_is_named_as_what_is_left():
    scope = ["carrier_node", "carrier_link", "gateway", "access_link", "pmu"]
    result = ran("n1-observability", **{"verification.scope": scope, "rollout.deployments.seen": 2})
    assert len(result["groups"]) == 3
    for group in result["groups"]:
        assert sum(p.get("site") == group["id"] for p in result["purchases"]) == 2
        assert (
            group["breaking_set"]
            == group["remedy"]["bottleneck"]
            == [{"kind": "pmu", "id": group["id"]}]
        )
