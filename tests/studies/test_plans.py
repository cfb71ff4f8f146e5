"""A study that plans gives what `gridsim.plan` gives, wherever and in however many goes it runs."""

import json
import shlex

import pandas as pd
import pytest
from distributed import LocalCluster

import gridsim
from gridsim.studies import plans
from tests.support.scenarios import ROOT, TINY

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
    [REDUNDANCY, {"scenario": str(TINY), "command": "plan", "replications": 3, "set": CUTS}],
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
