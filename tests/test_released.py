"""What a release wrote or took must open in every later one. Never edit tests/released."""

import inspect
import json
import shutil

import pytest

import gridsim
from tests.support.scenarios import ROOT, one_node
from tests.support.sight import row_of_three

RELEASES = pytest.mark.parametrize(
    "folder", sorted(ROOT.glob("tests/released/format-?")), ids=lambda p: p.name
)


def key_paths(value, prefix=""):
    if isinstance(value, dict):
        inner = (key_paths(item, f"{prefix}.{key}") for key, item in value.items())
        return {prefix}.union(*inner)
    items = value if isinstance(value, list) else ()
    return {prefix}.union(*(key_paths(item, prefix) for item in items))


@RELEASES
def test_its_scenario_runs_and_the_result_keeps_every_key(folder):
    saved = json.loads((folder / "result.json").read_text())
    assert key_paths(saved) <= key_paths(
        gridsim.run(gridsim.load(folder / "scenario.yaml")).to_dict()
    )


@RELEASES
def test_its_design_gets_the_verdicts_that_it_got(folder):
    saved = json.loads((folder / "result.json").read_text())
    found = gridsim.verify(gridsim.load(folder / "design.yaml")).to_dict()
    before, now = (
        [(g["id"], g["verdict"], g["tolerates"]) for g in r["groups"]] for r in (saved, found)
    )
    assert now == before != []


@RELEASES
def test_its_saved_study_resumes_with_the_runs_of_one_build(folder, cli, tmp_path):
    (tmp_path / "resumed").mkdir()
    shutil.copy(folder / "study.db", tmp_path / "resumed")
    resumed = cli("study", folder / "study.yaml", "--out", "resumed", "--workers", 1)
    assert resumed.exit_code == 0
    assert "gridsim 1.0.0 made" in resumed.stderr
    assert f"this is gridsim {gridsim.__version__}" in resumed.stderr
    gridsim.study(folder / "study.yaml", out="fresh")
    for name in ("runs.csv", "summary.csv"):
        assert (tmp_path / "resumed" / name).read_bytes() == (
            tmp_path / "fresh" / name
        ).read_bytes()


@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        ("load", "path seed overrides"),
        ("check", "scenario"),
        ("run", "scenario workers progress"),
        ("verify", "scenario down progress"),
        ("save", "result folder"),
        ("place", "grid seen"),
        ("study", "path out workers scheduler progress"),
    ],
)
def test_the_public_functions_keep_their_parameters(name, parameters):
    released = parameters.split()
    assert list(inspect.signature(getattr(gridsim, name)).parameters)[: len(released)] == released


def test_a_users_own_bus_table_blocks_only_a_result_that_has_one(cli, write, tmp_path):
    table = write("id\nA\n", "buses.csv")
    asked = write(row_of_three(observability={"redundancy": 0}))
    assert cli("verify", asked, "--out", ".").exit_code == 2
    assert cli("verify", write(row_of_three()), "--out", ".").exit_code == 0
    assert table.read_text() == "id\nA\n"


def test_the_columns_of_a_study_stay_in_their_places():
    study = gridsim.study({"scenario": one_node({"a": 1})})
    runs, summary = (list(study.table(name)) for name in ("runs", "summary"))
    assert runs[21:25] == ["final_observability", "ideal_carrier", "error", "command"]
    assert (summary[66], summary[105]) == ("cost_difference", "observability_finding")
