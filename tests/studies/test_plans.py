"""A study that plans gives what `gridsim.plan` gives, wherever and in however many goes it runs."""

import json
import re
import shlex
from dataclasses import replace

import pandas as pd
import pytest
from distributed import LocalCluster

import gridsim
from gridsim.reporting.wording.study import answer
from gridsim.reporting.wording.study_curve import curves
from gridsim.reporting.wording.study_table import legend
from gridsim.studies import plans
from tests.support.scenarios import ROOT, TINY
from tests.support.sight import words

NINE_BUSES = str(ROOT / "tests/released/format-1-plans/scenario.yaml")
REDUNDANCY = {
    "scenario": NINE_BUSES,
    "command": "plan",
    "replications": 3,
    "vary": {"observability.redundancy": [0, 1]},
}
CUTS = {"budget.cuts": {"chance": 0.5, "share": 0.9}}


def files_in(folder):
    return [(folder / name).read_bytes() for name in ("runs.csv", "summary.csv", "study.json")]


@pytest.mark.parametrize(
    "study",
    [
        REDUNDANCY,
        REDUNDANCY | {"vary": {"plan.spend": [400_000]}},
        {"scenario": str(TINY), "command": "plan", "replications": 3, "set": CUTS},
    ],
)
def test_each_variant_equals_the_plan_that_its_command_makes(cli, write, tmp_path, study):
    for number, variant in enumerate(gridsim.study(write(study)).to_dict()["variants"]):
        cli(*shlex.split(variant["command"])[1:], "--out", number, "--workers", 1)
        alone = json.loads((tmp_path / f"{number}/result.json").read_text())
        assert variant["plan"] == alone["plan"] and variant["plan"]["cost"] > 0
        assert (tmp_path / f"{number}/plan.yaml").exists()
        for name, found in alone["estimates"].items():
            assert variant["estimates"][name]["mean"] == found["mean"]
            assert variant["estimates"][name]["samples"] == found["samples"]


def test_the_files_are_the_same_on_workers_and_on_a_cluster(write, tmp_path):
    study = write(REDUNDANCY)
    gridsim.study(study, out=tmp_path / "alone")
    gridsim.study(study, out=tmp_path / "two", workers=2)
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=1, processes=False, protocol="tcp", **options) as cluster:
        gridsim.study(study, out=tmp_path / "dask", scheduler=cluster.scheduler_address)
    assert files_in(tmp_path / "alone") == files_in(tmp_path / "two") == files_in(tmp_path / "dask")


@pytest.fixture
def planned(monkeypatch):
    """The redundancy of each plan that was asked for."""
    real, asked = plans.plan, []

    def counting(scenario, *rest):
        asked.append(scenario.observability.redundancy)
        return real(scenario, *rest)

    monkeypatch.setattr(plans, "plan", counting)
    return asked


@pytest.mark.parametrize("stage", ["Plans", "Runs"])
def test_resuming_plans_no_variant_twice(write, tmp_path, planned, stage):
    def stop(task, done, total):
        if (task, done) == (stage, 1):
            raise KeyboardInterrupt

    study = write(REDUNDANCY)
    with pytest.raises(KeyboardInterrupt):
        gridsim.study(study, out=tmp_path / "resumed", progress=stop)
    gridsim.study(study, out=tmp_path / "resumed")
    assert planned == [0, 1]
    gridsim.study(study, out=tmp_path / "fresh")
    assert files_in(tmp_path / "resumed") == files_in(tmp_path / "fresh")


def test_a_plan_that_raises_fails_its_runs_and_is_tried_again(write, tmp_path, monkeypatch):
    study = write(REDUNDANCY)
    with monkeypatch.context() as broken:
        broken.setattr(plans, "plan", lambda *_: 1 / 0)
        assert gridsim.study(study, out=tmp_path / "o").to_dict()["failed_runs"] == 6
    assert gridsim.study(study, out=tmp_path / "o").finished
    assert pd.read_csv(tmp_path / "o/runs.csv").error.isna().all()


def test_plans_are_never_mixed_with_runs(write, tmp_path):
    gridsim.study(write(REDUNDANCY | {"command": "run"}, "study.yaml"), out=tmp_path / "o")
    with pytest.raises(gridsim.InputError, match="of another study"):
        gridsim.study(write(REDUNDANCY, "study.yaml"), out=tmp_path / "o")


def test_a_variant_with_nothing_to_plan_is_found_before_any_work(write, planned):
    with pytest.raises(gridsim.InputError, match="nothing to plan"):
        gridsim.study(write(REDUNDANCY | {"vary": {"observability": [{"redundancy": 0}, None]}}))
    assert not planned


def star(**more):
    """Hubs a, b and c have 3, 2 and 1 buses of their own, and only a hub can take a PMU."""
    spokes = [
        (hub, f"{hub}{n}") for hub, count in (("a", 3), ("b", 2), ("c", 1)) for n in range(count)
    ]
    buses = [{"id": bus} for bus in ("a", "b", "c", *(leaf for _, leaf in spokes))]
    branches = [{"from": hub, "to": leaf} for hub, leaf in spokes]
    return {
        "horizon": "1 year",
        "currency": "EUR",
        "defaults": {"pmu_cost": 10},
        "grid": {"buses": buses, "branches": branches},
        "carrier": {"nodes": [{"id": "N", "gateway_cost": 0}]},
        "control_centers": [{"id": "hq"}],
        "offers": [{"site": site, "node": "N", "cost": 0} for site in ("a", "b", "c", "hq")],
        "observability": {"redundancy": 0},
    } | more


ASKS_FOR_C = {"schedule": [{"at": "0 days", "deploy": "c"}]}


def of_sums(write, scenario, **keys):
    return write({"scenario": write(scenario).name, "command": "plan"} | keys)


def test_the_curve_is_the_first_thing_in_the_report_and_the_terminal(cli, write, tmp_path):
    study = of_sums(write, star(), vary={"plan.spend": [10, 25, 30, 99]})
    done = cli("study", study, "--out", "o", "--workers", 1)
    summary = pd.read_csv(tmp_path / "o/summary.csv")
    for column in ("score", "plan_score", "plan_score_bound", "final_observability"):
        assert list(9 * summary[column]) == pytest.approx([4, 7, 9, 9])
    assert list(summary.cost) == [10, 20, 30, 30]
    first = "10 EUR sees 44% of the buses; 30 EUR sees all. The larger sums add nothing."
    assert done.stdout.splitlines()[1] == first
    assert re.search(r"25 EUR +77\.8% +7 of 9 +20\n", done.stdout)
    page = (tmp_path / "o/report.html").read_text(encoding="utf-8")
    assert words(page, "answer").startswith(f"{first} What each sum")
    assert "Buses seen: 77.8% for 25 EUR" in words(page, "answer")


def test_the_answer_says_how_far_a_plan_may_be_from_the_best(write):
    study = gridsim.study(of_sums(write, star(), vary={"plan.spend": [10, None]})).data
    assert not any("may exist" in sentence for sentence in answer(study))
    for_a_sum, whole = study.variants
    unproved = [
        replace(for_a_sum, plan=replace(for_a_sum.plan, score=0.4, score_bound=0.4312)),
        replace(whole, plan=replace(whole.plan, gap=0.02)),
    ]
    told = " ".join(answer(replace(study, variants=unproved)))
    assert "at most 3.2 points higher" in told and "by at most 2%" in told


def test_the_report_says_how_a_price_follows_from_purchases_and_leases(write):
    scenario = star(discount_rate="10%", planner={"lease_years": 2})
    scenario["offers"][-1]["lease"] = 121
    study = gridsim.study(of_sums(write, scenario)).data
    assert study.variants[0].plan.cost == pytest.approx(30 + 110 + 100)
    assert "purchases and 2 years of leases, discounted at 10%" in " ".join(legend(study))


def test_each_value_of_another_key_gets_a_curve(write):
    vary = {"defaults.pmu_cost": [10, 20], "plan.spend": [20, 40]}
    found = curves(gridsim.study(of_sums(write, star(), vary=vary)).data)
    assert {curve.name: [round(9 * point.seen) for point in curve.points] for curve in found} == {
        "defaults pmu cost at 10": [7, 9],
        "defaults pmu cost at 20": [4, 7],
    }


def test_a_sum_that_is_too_small_is_reported_and_loses_no_other(cli, write, tmp_path):
    study = of_sums(write, star(rollout=ASKS_FOR_C), vary={"plan.spend": [5, 10, 20]})
    with pytest.raises(gridsim.InputError) as alone:
        gridsim.plan(star(rollout=ASKS_FOR_C, plan={"spend": 5}))
    reason = alone.value.problems[0].message
    for _ in ("afresh", "resumed"):
        done = cli("study", study, "--out", "o", "--workers", 1)
        assert done.exit_code == 0
        assert f"There is no plan with a sum of 5 EUR: {reason}" in done.stdout
        runs = pd.read_csv(tmp_path / "o/runs.csv")
        assert runs.error[0] == reason and list(9 * runs.score[1:]) == pytest.approx([2, 6])


def test_a_study_with_no_plan_at_all_is_an_input_error(write):
    with pytest.raises(gridsim.InputError, match="no variant can be planned"):
        gridsim.study(of_sums(write, star(rollout=ASKS_FOR_C), vary={"plan.spend": [1, 5]}))


@pytest.mark.parametrize(("target", "share"), [("10%", 0.1), (0.6, 0.6), ("100%", 1)])
def test_goal_seeking_finds_the_sum_that_a_scan_finds(write, target, share):
    def reaches(money):
        try:
            result = gridsim.plan(star(rollout=ASKS_FOR_C, plan={"spend": money}))
        except gridsim.InputError:
            return False
        return result.to_dict()["score"] >= share

    goal = {"key": "plan.spend", "between": [0, 100], "step": 4}
    goal |= {"metric": "score", "at_least": target}
    study = gridsim.study(of_sums(write, star(rollout=ASKS_FOR_C), goal=goal))
    (found,) = study.to_dict()["goals"]
    assert found["value"] == str(next(filter(reaches, range(0, 101, 4))))
    assert study.finished and found["failed_runs"] == 0
