import json
import platform
import shlex
from statistics import fmean, stdev

import numpy as np
import pandas as pd
import pytest

import gridsim
from gridsim.studies import study as conducting
from tests.support.scenarios import CASES, TINY, one_node


@pytest.fixture
def study(write):
    def study(scenario=None, **keys):
        write(TINY.read_text() if scenario is None else scenario, "s.yaml")
        return write({"scenario": "s.yaml", "replications": 3} | keys, "study.yaml")

    return study


def test_rows_come_in_order_and_each_repeats_with_one_command(cli, study, tmp_path):
    vary = {
        "budget.amount": [100, 200],
        "failures.gateway": [None, {"mttf": "9 days", "mttr": "1 day"}],
    }
    assert cli("study", study(vary=vary), "--out", "o", "--workers", "1").exit_code == 0
    runs = pd.read_csv(tmp_path / "o/runs.csv")
    assert list(runs["budget.amount"]) == [100] * 6 + [200] * 6
    assert list(runs["replication"]) == [0, 1, 2] * 4
    for index, row in runs.iterrows():
        cli(*shlex.split(row["command"])[1:], "--out", index)
        estimates = json.loads((tmp_path / f"{index}/result.json").read_text())["estimates"]
        for name in ("cost", "wait_days", "outages", "availability"):
            assert estimates[name]["mean"] == pytest.approx(row[name], rel=1e-12)
    assert len(pd.read_csv(tmp_path / "o/summary.csv")) == 4


def test_differences_are_paired_and_told_from_noise(study):
    variants = {
        "brittle": {"failures.gateway.mttf": "2 months"},
        "reseeded": {"seed": 2},
        "dearer": {"sites.0.pmu_cost": 46},
    }
    result = gridsim.study(study(variants=variants, replications=10))
    found = {variant["name"]: variant for variant in result.to_dict()["variants"]}
    findings = {
        name: [found[name]["differences"][metric]["finding"] for metric in ("cost", "availability")]
        for name in variants
    }
    assert findings == {
        "brittle": ["same", "lower"],
        "reseeded": ["same", "noise"],
        "dearer": ["higher", "same"],
    }
    outages = {
        name: [r["outages"] for r in result.runs() if r["variant"] == name] for name in found
    }
    gaps = [a - b for a, b in zip(outages["brittle"], outages["baseline"], strict=True)]
    high = fmean(gaps) + 2.2622 * stdev(gaps) / 10**0.5
    assert found["brittle"]["differences"]["outages"]["high"] == pytest.approx(high, rel=1e-4)
    assert not found["brittle"]["unbeaten"] and not found["dearer"]["unbeaten"]
    assert found["baseline"]["unbeaten"] != found["reseeded"]["unbeaten"]


@pytest.mark.parametrize(
    ("between", "least"), [([1, 90], "33.5"), ([1, 30], None), ([50, 90], "50")]
)
def test_goal_seeking_finds_the_least_budget(cli, study, tmp_path, between, least):
    scenario = one_node({"s": 100}, budget={"amount": 1, "every": "1 year"}, start="2027-01-01")
    goal = {"key": "budget.amount", "between": between, "step": 0.5, "at_most": "2029-01-01"}
    done = cli("study", study(scenario, goal=goal), "--out", "o", "--workers", "1")
    assert json.loads((tmp_path / "o/study.json").read_text())["goals"][0]["value"] == least
    assert (f"is {least}." if least else "was tried (1 and 30)") in done.stdout
    assert ("never does worse" in done.stdout) == (least != "50")


@pytest.mark.parametrize(
    ("step", "target", "value", "untried", "words"),
    [
        (5, 3, "15", 0, "values tried, the least budget that"),
        (5, 4, None, 0, "No value of budget that was tried (5 values, 5 to 25)"),
        (0.5, 3, None, 39, "left 39 between them untried"),
    ],
)
def test_a_goal_claims_only_what_it_tried(
    cli, study, tmp_path, step, target, value, untried, words
):
    """From 15 the three cheap sites are bought; from 20 the dear one takes their money."""
    costs, budget = {"big": 20, "a": 5, "b": 5, "c": 5}, {"amount": 10, "queue": "affordable"}
    goal = {"key": "budget.amount", "between": [5, 25], "step": step}
    goal |= {"metric": "groups_surviving", "at_least": target}
    path = study(one_node(costs, budget=budget), goal=goal, replications=1)
    assert words in cli("study", path, "--out", "o", "--workers", "1").stdout
    (found,) = json.loads((tmp_path / "o/study.json").read_text())["goals"]
    assert (found["value"], found["untried"]) == (value, untried)


def test_a_goal_may_count_the_leases(cli, study, tmp_path):
    """Each site costs 10, and its link 5 a year for the two years. Three sites make 60."""
    scenario = one_node(dict.fromkeys("abcd", 0), horizon="2 years", budget={"amounts": [10]})
    for offer in scenario["offers"]:
        offer |= {"cost": 0} if offer["site"] == "hq" else {"cost": 10, "lease": 5}
    goal = {"key": "budget.amounts.0", "between": [10, 40], "step": 10}
    goal |= {"metric": "cost_with_leases", "at_least": 55}
    done = cli("study", study(scenario, goal=goal, replications=1), "--out", "o", "--workers", 1)
    assert json.loads((tmp_path / "o/study.json").read_text())["goals"][0]["value"] == "30"
    assert "brings cost with leases to at least 55" in done.stdout


def test_details_print_every_assumption_of_a_study(cli, study, tmp_path):
    printed = cli("study", study(), "--out", "o", "--workers", 1, "--details").stdout
    assumptions = json.loads((tmp_path / "o/study.json").read_text())["assumptions"]
    assert len(assumptions) > 4 and all(words in printed for words in assumptions)


def test_provenance_keeps_the_libraries_of_runs_from_before_a_resume(study, tmp_path, monkeypatch):
    def stop(task, done, total):
        if done:
            raise KeyboardInterrupt

    with monkeypatch.context() as earlier, pytest.raises(KeyboardInterrupt):
        earlier.setattr(conducting, "libraries", lambda: {"numpy": "0.1"})
        gridsim.study(study(), out=tmp_path / "o", progress=stop)
    found = gridsim.study(study(), out=tmp_path / "o").to_dict()["provenance"]["libraries"]
    assert found["numpy"] == ["0.1", np.__version__]
    assert found["python"] == [platform.python_version()] and "highspy" in found


def test_every_variant_is_checked_before_any_runs(cli, study, tmp_path):
    done = cli(
        "study",
        study(vary={"budget.amount": [1, -1], "planner.policy": ["roa", "best"]}),
        "--out",
        "o",
    )
    assert (done.exit_code, (tmp_path / "o").exists()) == (2, False)
    assert "study.yaml:6: budget.amount: expected at least 0" in done.stderr
    assert "study.yaml:9: planner.policy" in done.stderr


def test_a_run_that_raises_is_recorded_and_tried_again_on_resuming(
    cli, study, tmp_path, monkeypatch
):
    real, calls = conducting._measure_run, []

    def flaky(packed, number):
        calls.append(number)
        return 1 / 0 if calls == [0, 1] else real(packed, number)

    monkeypatch.setattr(conducting, "_measure_run", flaky)
    done = cli("study", study(), "--out", "o", "--workers", "1")
    assert (done.exit_code, "gridsim run s.yaml --seed 1 --replication 1" in done.stdout) == (
        3,
        True,
    )
    assert list(pd.read_csv(tmp_path / "o/runs.csv")["error"].notna()) == [False, True, False]
    assert (cli("study", study(), "--out", "o", "--workers", "1").exit_code, calls) == (
        0,
        [0, 1, 2, 1],
    )


def test_changed_data_is_never_mixed_with_old_results(cli, study, write, tmp_path):
    write("id,pmu_cost\ns,1\n", "sites.csv")
    words = (
        "study",
        study(one_node({"s": 0}) | {"sites": {"file": "sites.csv"}}),
        "--out",
        "o",
        "--workers",
        "1",
    )
    assert cli(*words).exit_code == cli(*words).exit_code == 0
    before = (tmp_path / "o/runs.csv").read_bytes()
    write("id,pmu_cost\ns,2\n", "sites.csv")
    done = cli(*words)
    assert (done.exit_code, "have since changed" in done.stderr) == (2, True)
    assert cli("run", CASES / "two-sites.yaml", "--out", "o").exit_code == 2
    assert (tmp_path / "o/runs.csv").read_bytes() == before


def test_names_stay_text_in_the_tables(study, tmp_path):
    names = ["=1+1", "+x", "-x", "@x"]
    gridsim.study(
        study(variants={name: {"name": name} for name in names}, replications=1), out=tmp_path / "o"
    )
    for table in ("runs.csv", "summary.csv"):
        rows = pd.read_csv(tmp_path / "o" / table)[1:]
        assert list(rows["variant"]) == list(rows["name"]) == [f"'{name}" for name in names]


def test_carriers_can_vary(study):
    scenario = {"horizon": "1 day", "defaults": {"gateway_cost": 1}, "synthetic": {"sites": 6}}
    scenario["rollout"] = {"redundancy": 2, "deployments": {"within": "1 day"}}
    vary = {"carrier.topohub": ["sndlib/dfn-bwin", "topozoo/Itnet"]}  # complete, and a star
    rows = list(gridsim.study(study(scenario, vary=vary)).runs())
    assert [row["groups_surviving"] == 6 for row in rows] == [True] * 3 + [False] * 3


def test_a_varied_key_may_not_undo_a_variants_own(study):
    for key, values in (("budget.amount", [10, 20]), ("budget", [None])):
        with pytest.raises(gridsim.InputError, match=r"would undo budget\.amount"):
            gridsim.study(study(variants={"lean": {"budget.amount": 1}}, vary={key: values}))


def seeing(**more):
    scenario = one_node({"a": 1}, grid={"buses": [{"id": "a"}]}, observability={}, rollout={})
    return scenario | more


def test_a_varied_condition_goes_by_its_id_and_is_not_blamed_on_money(cli, study):
    works = {"id": "works", "down": [{"kind": "carrier_node", "id": "A"}]}
    file = study(seeing(), command="plan", vary={"conditions": [[], [works]]}, replications=1)
    printed = cli("study", file, "--workers", 1).stdout
    assert "the condition works" in printed and "no conditions" in printed
    file = study(seeing(), command="plan", vary={"offers": [[]]}, replications=1)
    assert "No offer meets what is asked" in cli("study", file, "--workers", 1).stderr


def test_a_score_above_1_is_no_goal(cli, study):
    goal = {"key": "plan.spend", "between": [1, 2], "step": 1, "metric": "score", "at_least": 80}
    done = cli("study", study(seeing(), command="plan", goal=goal), "--workers", 1)
    assert done.exit_code == 2 and "such as 80%" in done.stderr
