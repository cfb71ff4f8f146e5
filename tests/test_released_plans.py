"""What release 1.0.0 wrote for plans, workbooks, continued designs and studies opens whole.

Commit 50764b7 wrote the samples in tests/released/format-1-plans. Never edit them.
"""

import json
import shutil
import sqlite3
from contextlib import closing

import pandas as pd
import pytest

import gridsim
from tests.support.scenarios import ROOT

SAMPLES = ROOT / "tests/released/format-1-plans"
FIGURES = (
    "verdict",
    "cost",
    "purchases",
    "groups",
    "buses",
    "requests",
    "money",
    "years",
    "estimates",
)


def saved_result(folder):
    return json.loads((SAMPLES / folder / "result.json").read_text(encoding="utf-8"))


def assert_keeps(now, released, path="result"):
    """Every released value is there unchanged. A later release may have added keys."""
    if isinstance(released, dict):
        for key, value in released.items():
            assert_keeps(now[key], value, f"{path}.{key}")
    elif isinstance(released, list):
        assert len(now) == len(released), path
        for index, value in enumerate(released):
            assert_keeps(now[index], value, f"{path}.{index}")
    else:
        assert now == pytest.approx(released), path


@pytest.mark.parametrize(
    ("folder", "file", "overrides"),
    [
        ("plan", "plan.yaml", {}),
        ("workbook", "workbook.xlsx", {}),
        ("continued", "design.yaml", {"horizon": "54 months"}),
    ],
)
def test_a_run_gives_the_released_figures(folder, file, overrides):
    released = saved_result(folder)
    now = gridsim.run(gridsim.load(SAMPLES / folder / file, overrides=overrides)).to_dict()
    assert released["purchases"]
    assert_keeps(now, {key: released[key] for key in FIGURES})
    assert now["provenance"]["ignored"] == released["provenance"]["ignored"]


def test_a_result_with_buses_is_compared_bus_by_bus():
    plan = SAMPLES / "plan/plan.yaml"
    assert [bus["verdict"] for bus in saved_result("plan")["buses"]] == ["survives"] * 9
    assert gridsim.compare(SAMPLES / "plan", gridsim.run(plan))["verdicts"] == []
    cut_short = gridsim.run(gridsim.load(plan, overrides={"horizon": "1 month"}))
    changes = gridsim.compare(SAMPLES / "plan", cut_short)["verdicts"]
    buses = [(c["old"]["verdict"], c["new"]["verdict"]) for c in changes if c["kind"] == "bus"]
    assert buses == [("survives", "fails")] * 9


def test_a_half_finished_study_ends_with_the_released_runs(tmp_path):
    shutil.copy(SAMPLES / "study.db", tmp_path)
    with closing(sqlite3.connect(tmp_path / "study.db")) as saved:
        assert saved.execute("SELECT COUNT(*) FROM runs").fetchone() == (3,)
    result = gridsim.study(SAMPLES / "study.yaml", out=tmp_path)
    assert "gridsim 1.0.0 made 3 of" in result.to_dict()["provenance"]["notes"][0]
    released = pd.read_csv(SAMPLES / "runs.csv").drop(columns="command")  # quoted by the system
    assert len(released) == 6
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "runs.csv")[released.columns], released)
