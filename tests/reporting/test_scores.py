"""What is told of `plan.spend`, priorities and `plan.keep`, on a grid with known answers."""

import csv
import json
from pathlib import Path

from openpyxl import load_workbook

import gridsim
from tests.support.sight import words


def three_pairs(**more):
    """Three pairs of buses. One PMU sees a pair, and costs 100 with its link; the rest costs 10."""
    buses = ["a1", "a2", "b1", "b2", "c1", "c2"]
    return {
        "horizon": "4 years",
        "currency": "EUR",
        "grid": {
            "buses": [{"id": bus} for bus in buses],
            "branches": [{"from": f"{pair}1", "to": f"{pair}2"} for pair in "abc"],
        },
        "defaults": {"pmu_cost": 99},
        "carrier": {"nodes": [{"id": "N", "gateway_cost": 9}]},
        "control_centers": [{"id": "hq"}],
        "offers": [{"site": site, "node": "N", "cost": 1} for site in ("hq", "a1", "b1", "c1")],
        "observability": {
            "redundancy": 0,
            "priorities": [{"bus": "a1", "weight": 4}, {"bus": "b1", "weight": 2}],
        },
    } | more


def rows(path):
    return list(csv.DictReader(Path(path).read_text(encoding="utf-8-sig").splitlines()))


def test_every_output_tells_what_a_sum_buys_and_what_comes_next(cli, write):
    shown = cli("plan", write(three_pairs(plan={"spend": 150})), "--out", "out", "--workers", 1)
    choice = "4 buses were left short by choice, to stay within 150 EUR"
    assert shown.exit_code == 1
    assert "FAILS" in shown.stdout
    assert choice in shown.stdout
    assert "50% of what was asked for the buses is met, by weight" in shown.stdout
    assert "no plan for this sum does better" in shown.stdout
    assert "+30 points for 100 EUR: PMU b1" in shown.stdout

    page = Path("out/report.html").read_text(encoding="utf-8")
    assert choice in words(page, "brief")
    assert "+20 points 100 c1, c2" in words(page, "next-best")
    assert "50%" in words(page, "years")
    book = load_workbook("out/result.xlsx")
    assert choice in book["Summary"]["A2"].value
    assert [row[1] for row in book["Next best"].values] == ["Gain in the score", 0.3, 0.2]
    gains = [(row["price"], row["gain"]) for row in rows("out/next_best.csv")]
    assert gains == [("100.0", "0.3"), ("100.0", "0.2")]
    weights = {row["bus"]: float(row["weight"]) for row in rows("out/buses.csv")}
    assert weights == {"a1": 4, "a2": 1, "b1": 2, "b2": 1, "c1": 1, "c2": 1}


def test_too_small_a_budget_names_a_sum_that_it_can_pay(cli, write):
    file = write(three_pairs(budget={"amount": 125, "every": "1 year", "until": "2 years"}))
    assert "--set plan.spend=250" in cli("plan", file, "--workers", 1).stdout
    again = cli("plan", file, "--set", "plan.spend=250", "--out", "again", "--workers", 1)
    result = json.loads(Path("again/result.json").read_text())
    assert (result["score"], result["money"]["unpaid"]) == (0.8, 0)
    assert "plan again" not in again.stdout


def test_a_run_of_a_plan_for_a_sum_names_that_sum(cli, write):
    cli("plan", write(three_pairs(plan={"spend": 250})), "--out", "plan", "--workers", 1)
    again = cli("run", "plan/plan.yaml", "--workers", 1)
    assert "The plan that this run follows was made to stay within 250" in again.stdout


def test_keeping_tells_what_changed_and_what_it_cost(cli, write, tmp_path):
    offers = three_pairs()["offers"]
    cli("plan", write(three_pairs()), "--out", "old", "--workers", 1)
    dearer = [offer | {"cost": 2} if offer["site"] == "a1" else offer for offer in offers]
    others = [{"site": site, "node": "N", "cost": 1} for site in ("a2", "b2")]
    rules = {"keep": str(tmp_path / "old/plan.yaml"), "exclude": ["b1"]}
    shown = cli("plan", write(three_pairs(offers=dearer + others, plan=rules)), "--workers", 1)
    assert "2 of the earlier plan's 3 remaining sites kept; 1 dropped (b1); 1 added (b2)" in (
        shown.stdout
    )
    assert "keeping cost 1 EUR; a plan within 1% of the least cost counts as a tie" in shown.stdout


def test_check_counts_the_buses_of_each_priority(cli, write):
    asked = {"redundancy": 0, "priorities": [{"bus": "a1", "weight": 4, "redundancy": 1}]}
    shown = cli("check", write(three_pairs(observability=asked))).stdout
    assert "through 0 to 1 failures, by priority" in shown
    assert "1 bus of weight 4, seen through any 1 failure" in shown
    assert "5 buses of weight 1, seen with nothing down" in shown


def test_a_run_says_that_it_ignores_a_sum_unless_it_follows_a_plan(cli, write):
    file = write(three_pairs(plan={"spend": 150, "exclude": ["c1"]}))
    assert "only `gridsim plan` heeds plan.spend, plan.exclude" in cli("run", file).stderr
    assert "heeds" not in cli("plan", file, "--out", "out", "--workers", 1).output
    assert "heeds" not in cli("run", "out/plan.yaml", "--workers", 1).output


def test_what_is_built_is_no_saving_when_plans_are_compared(cli, write):
    file = write(three_pairs(budget={"amount": 110, "every": "1 year"}))
    cli("plan", file, "--out", "old", "--workers", 1)
    cli("run", "old/plan.yaml", "--set", "horizon=18 months", "--out", "built", "--workers", 1)
    cli("plan", "built/design.yaml", "--set", "horizon=2 years", "--out", "new", "--workers", 1)
    found = gridsim.compare("old", "new")
    assert [found[side]["remaining_cost"]["total"] for side in ("old", "new")] == [100, 100]
    assert found["purchases"]["moved"] == []
    shown = cli("compare", "old", "new").stdout
    assert "set aside: 210 of the old one's 310 EUR" in shown
    assert "remaining purchases, without leases: 100 EUR, as before" in shown
    assert "100%, as before" in shown.partition("Score")[2]
