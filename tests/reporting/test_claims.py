"""No output claims more than was found, or leaves out what its claims rest on."""

import io
import json
from html import unescape

import openpyxl
import pytest

import gridsim
from gridsim.reporting.html.result_report import result_page
from gridsim.reporting.html.study_report import study_page
from gridsim.reporting.terminal.result import show_result
from gridsim.reporting.terminal.study import show_study
from gridsim.reporting.workbook import result_workbook
from tests.support.scenarios import one_node
from tests.support.sight import row_of_three, words

SCOPES = [{"redundancy": 1}, {"redundancy": 1, "scope": ["power_line"]}]


@pytest.fixture(scope="module")
def by_scope():
    """No bus survives in the first variant, and one does in the second."""
    vary = {"observability": SCOPES}
    return gridsim.study({"scenario": row_of_three(), "replications": 2, "vary": vary})


def test_a_varied_key_keeps_its_column_beside_the_metric_of_that_name(by_scope):
    for table in map(by_scope.table, ("runs", "summary")):
        assert set(table.observability) == {1}
        assert table.observability_setting[0] == "{redundancy: 1}"


def test_variants_in_which_other_buses_survive_are_not_called_the_same(by_scope):
    assert "Exact: buses protected +1;" in words(study_page(by_scope.data), "differences")


@pytest.fixture
def study_views(capsys):
    def study_views(study):
        show_study(study.data, "")
        page = words(study_page(study.data), "answer")
        return capsys.readouterr().out, unescape(study._repr_html_()), page

    return study_views


@pytest.mark.parametrize("redundancy", [0, 1])
def test_a_goal_that_a_failing_network_meets_says_so(study_views, redundancy):
    document = one_node({"a": 5}, budget={"amount": 1})
    document["rollout"]["redundancy"] = redundancy
    goal = {"key": "budget.amount", "between": [1, 9], "step": 4}
    goal |= {"metric": "completion_days", "at_most": "1 year"}
    for view in study_views(gridsim.study({"scenario": document, "goal": goal})):
        assert "by 1 year is 5." in view
        assert ("But there, some group or bus does not survive" in view) == bool(redundancy)


def sheet_text(result, name):
    sheet = openpyxl.load_workbook(io.BytesIO(result_workbook(result)))[name]
    return " ".join(str(cell) for row in sheet.values for cell in row if cell)


def test_a_study_passes_on_the_warnings_about_its_inputs(cli, write, tmp_path):
    flood = {"id": "flood", "circle": {"lon": 0, "lat": 0, "radius_km": 1}}
    file = write({"scenario": write(row_of_three(shared_risks=[flood])).name})
    printed = cli("study", file, "--out", "o", "--workers", "1").stderr
    page = words((tmp_path / "o/report.html").read_text("utf-8"), "answer")
    for view in (printed, page, unescape(gridsim.study(file)._repr_html_())):
        assert "the hazard area 'flood' touches nothing" in view


def test_what_a_run_warns_of_reaches_the_notebook_and_the_workbook():
    result = gridsim.run(one_node({"a": 11}, budget={"amount": 1, "every": "1 year"}))
    for view in (unescape(result._repr_html_()), sheet_text(result, "Assumptions")):
        assert "the allocation on the horizon's own day was spent too" in view


def test_an_ideal_carrier_is_named_in_every_file_of_a_plan(tmp_path):
    document = one_node({"a": 1})
    document["sites"][0] |= {"lon": 7, "lat": 51}
    result = gridsim.plan(document)
    files = gridsim.save(result, tmp_path)
    texts = {file.name: file.read_text("utf-8") for file in files if file.suffix != ".xlsx"}
    assert texts.keys() >= {"plan.yaml", "scenario.yaml", "network.geojson"}
    for name, text in (texts | {"result.xlsx": sheet_text(result, "Summary")}).items():
        assert "assumed to be fully connected" in text or "ideal_carrier" in text, name


@pytest.fixture(scope="module")
def lucky_first():
    """The budget is cut in some runs, and not in the first."""
    budget = {"amount": 5, "cuts": {"chance": 0.5, "share": 1}}
    document = one_node({"a": 5}, budget=budget, replications=6)
    document["sites"][0] |= {"lon": 7, "lat": 51}
    results = (gridsim.run(document | {"seed": seed}) for seed in range(20))
    return next(r for r in results if r.data.purchases and not r.survives)


def test_every_view_says_that_its_findings_are_of_the_first_run(lucky_first, capsys):
    show_result(lucky_first, "")
    page, sheet = words(result_page(lucky_first), "answer"), sheet_text(lucky_first, "Summary")
    for view in (capsys.readouterr().out, lucky_first._repr_html_(), page, sheet):
        assert "what follows is of the first of 6" in view


def test_the_geojson_does_not_hide_a_worse_run(lucky_first, tmp_path):
    gridsim.save(lucky_first, tmp_path)
    (site,) = json.loads((tmp_path / "network.geojson").read_text())["features"]
    assert [site["properties"][k] for k in ("verdict", "worst_verdict")] == ["survives", "pending"]


def test_the_workbook_tells_a_breach_from_a_risk_that_nobody_asked_about():
    unasked = sheet_text(gridsim.verify(row_of_three()), "Summary")
    assert "Loss of PMU Birch (not part of the verdict)" in unasked
    asked = sheet_text(gridsim.verify(row_of_three(observability={"redundancy": 1})), "Summary")
    assert "Loss of PMU Birch 3 buses" in asked and "a cheaper way may exist" in asked


def test_a_variant_with_no_finished_run_has_no_date(study_views, monkeypatch):
    monkeypatch.setattr("gridsim.studies.study.watched_run", lambda *_: 1 / 0)
    for view in study_views(gridsim.study({"scenario": one_node({"a": 1})})):
        assert "not within the horizon" not in view


def test_the_first_page_says_no_plain_yes_while_another_run_leaves_a_bus_short():
    budget = {"amount": 200, "cuts": {"chance": 0.5, "share": 1}}
    document = row_of_three(observability={"redundancy": 1}, budget=budget, replications=6)
    results = (gridsim.plan(document | {"seed": seed}) for seed in range(20))
    result = next(r for r in results if r.data.cost.total == 200 and not r.survives)
    page = words(result_page(result), "brief")
    assert "Can we see the grid? In the first rollout, yes; in another, less well." in page
