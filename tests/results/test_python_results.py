"""What a Python user gets: tables, pickles, the notebook's view, and the published schemas."""

import json
import pickle
import shutil
import subprocess
import sys

import jsonschema
import pandas as pd
import pytest

import gridsim
from gridsim.reporting.tables.catalog import RESULT_TABLES
from tests.support.scenarios import ROOT
from tests.support.sight import row_of_three

RELEASED = ROOT / "tests/released/format-1"
EVERY_KEY = ROOT / "tests/cases/every-key.yaml"
HOSTILE = "<script>alert(1)</script>"


@pytest.fixture(scope="module")
def result():
    return gridsim.run(gridsim.load(EVERY_KEY))


@pytest.fixture(scope="module")
def verified():
    scenario = gridsim.load(ROOT / "tests/cases/duct.yaml", overrides={"name": HOSTILE})
    return gridsim.verify(scenario)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """The released version's runs, which lack some of today's metrics."""
    folder = tmp_path_factory.mktemp("study")
    shutil.copy(RELEASED / "study.db", folder)
    return gridsim.study(RELEASED / "study.yaml", out=folder)


def saved(result, folder):
    return {path.name: path.read_bytes() for path in gridsim.save(result, folder)}


def validate(data, name="result"):
    jsonschema.validate(data, json.loads((ROOT / f"docs/{name}.schema.json").read_text("utf-8")))


def test_old_new_and_later_results_fit_the_schema(result, verified, study):
    validate(json.loads((RELEASED / "result.json").read_text()))
    validate(verified.to_dict())
    validate(study.to_dict(), "study-result")
    later = result.to_dict() | {"new": 1}
    later["groups"][0]["new"] = later["purchases"][0]["new"] = 1
    validate(later)


def test_power_lines_and_substations_fit_the_schema():
    seen = {"redundancy": 1, "scope": ["power_line"]}
    validate(gridsim.verify(row_of_three(observability=seen), down=["substation:A"]).to_dict())


@pytest.mark.parametrize(
    "spoil",
    [
        lambda data: data.pop("money"),
        lambda data: data["groups"][0].update(verdict="fine"),
        lambda data: data["purchases"][0].pop("kind"),
        lambda data: data["estimates"]["cost"].update(mean="high"),
    ],
)
def test_the_schema_refuses_a_spoiled_result(result, spoil):
    spoil(data := result.to_dict())
    with pytest.raises(jsonschema.ValidationError):
        validate(data)


def test_the_command_prints_the_schemas_with_their_meanings(cli):
    schema = json.loads(cli("schema", "--result").stdout)
    group = schema["$defs"]["SimulatedGroup"]["properties"]
    assert "-1 with no path" in group["tolerates"]["description"]
    assert "StudySummary" in cli("schema", "--result", "--study").stdout


def test_the_tables_agree_with_the_result(result):
    data = result.to_dict()
    groups, purchases, requests, events, periods = map(
        result.table, ("groups", "purchases", "requests", "events", "periods")
    )
    assert list(groups.tolerates) == [group["tolerates"] for group in data["groups"]]
    bought = events[events.event == "purchased"]
    for costs in (purchases.cost, requests.cost, bought.cost, periods.purchases):
        assert costs.sum() == pytest.approx(data["cost"]["total"])
    assert list(bought.kind) == list(purchases.kind)
    assert purchases.merge(requests, on="request").eval("time_days == paid_days").all()
    days = (requests.delivered_date - pd.Timestamp(data["start"])).dt.days
    assert list(days) == [int(request["delivered_days"]) for request in data["requests"]]


def test_the_tables_agree_with_the_files(result, study, tmp_path):
    gridsim.save(result, tmp_path / "run")
    gridsim.save(study, tmp_path / "study")
    for source, name, file in (
        (result, "groups", "run/verdicts.csv"),
        (result, "purchases", "run/purchases.csv"),
        (study, "runs", "study/runs.csv"),
        (study, "summary", "study/summary.csv"),
    ):
        table = source.table(name)
        written = pd.read_csv(
            tmp_path / file, dtype=table.select_dtypes(exclude="datetime").dtypes.to_dict()
        )
        pd.testing.assert_frame_equal(table, written.astype(table.dtypes))
    logged = pd.read_json(tmp_path / "run/events.jsonl", lines=True)
    assert list(result.table("events").event) == list(logged.event)


def test_columns_and_their_types_hold_when_a_table_is_empty(result, verified):
    for name in RESULT_TABLES:
        full, other = result.table(name), verified.table(name)
        assert list(full.dtypes.items()) == list(other.dtypes.items())
        of_conditions = ("conditions", "shortfalls", "blackout_hours", "batteries")
        assert not full.empty or name in ("buses", "ducts", "regions", "next_best", *of_conditions)
        assert other.empty == (name not in ("groups", "assets"))
        assert "object" not in set(map(str, full.dtypes))


def test_the_worst_discs_are_a_table():
    link = {"site": "s", "node": "A"}
    scenario = {
        "carrier": {"nodes": [{"id": "A", "lon": 7, "lat": 51}]},
        "sites": [{"id": "s", "lon": 7, "lat": 51}],
        "control_centers": [{"id": "hq", "lon": 9, "lat": 51}],
        "built": {"sites": ["s"], "gateways": ["A"], "access_links": [link, link | {"site": "hq"}]},
        "verification": {"regions": {"radius_km": [10, 30]}},
    }
    table = gridsim.verify(gridsim.load(scenario)).table("regions")
    assert (list(table.radius_km), list(table.cut_off)) == ([10, 30], ["s", "s"])


def test_a_varied_number_is_a_number(write):
    vary = {"budget.amount": [100, 200], "planner.policy": ["greedy"]}
    found = gridsim.study(
        write({"scenario": str(ROOT / "scenarios/tiny.yaml"), "vary": vary, "replications": 1})
    )
    runs = found.table("runs")
    assert (runs["budget.amount"].sum(), set(runs["planner.policy"])) == (300, {"greedy"})


def test_an_unknown_table_is_named_with_the_known_ones(result, study):
    with pytest.raises(ValueError, match=r"'purchase'; expected one of groups, .*'purchases'\?"):
        result.table("purchase")
    with pytest.raises(ValueError, match="expected one of runs, summary"):
        study.table("groups")


@pytest.mark.parametrize(
    ("which", "table"), [("result", "events"), ("verified", "groups"), ("study", "runs")]
)
def test_a_pickled_result_is_whole(request, tmp_path, which, table):
    original = request.getfixturevalue(which)
    copy = pickle.loads(pickle.dumps(original))
    assert copy == original
    assert saved(copy, tmp_path / "copy") == saved(original, tmp_path / "original")
    pd.testing.assert_frame_equal(copy.table(table), original.table(table))


def test_a_notebook_shows_the_verdict_and_keeps_text_as_text(result, verified, study):
    assert "SURVIVES: Both groups" in result._repr_html_() and "EUR" in result._repr_html_()
    view = verified._repr_html_()
    assert "FAILS" in view and "Cut off by shared risk" in view
    assert "<script" not in view and "&lt;script&gt;" in view
    assert study._repr_html_().count("<tr>") == 1 + len(study.to_dict()["variants"])


def test_pandas_is_not_loaded_for_a_run_and_its_files(tmp_path):
    code = (
        "import sys, gridsim; gridsim.save(gridsim.run(gridsim.load(sys.argv[1])), sys.argv[2]);"
        "assert 'pandas' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code, EVERY_KEY, tmp_path / "out"], cwd=ROOT, check=True)
