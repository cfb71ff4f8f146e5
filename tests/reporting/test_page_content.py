"""What the reports say, and where the map puts things. None of this needs a browser."""

import sys
from math import dist

import pytest

import gridsim
from gridsim.model.components import carrier_node, pmu
from gridsim.model.geography import Point
from gridsim.reporting.html import axes
from gridsim.reporting.html.layout import arrange
from gridsim.reporting.html.result_report import result_page
from gridsim.reporting.html.study_report import study_page
from tests.support.scenarios import CASES, TINY, one_node
from tests.support.sight import words

RARE = {"gateway": {"mttf": "100000 years", "mttr": "1 hour"}}


@pytest.fixture
def studied(write):
    def studied(**keys):
        path = write({"scenario": write(TINY.read_text()).name, "replications": 2} | keys)
        return study_page(gridsim.study(path).data)

    return studied


def test_the_same_input_gives_the_same_page():
    first, second = (result_page(gridsim.run(gridsim.load(TINY))) for _ in range(2))
    assert first == second
    assert "default-src &#39;none&#39;" in first


def test_trouble_comes_before_the_figures_with_its_remedy():
    text = words(result_page(gridsim.verify(gridsim.load(CASES / "bottleneck.yaml"))), "answer")
    marks = ["Not proved resilient", "Cut off by carrier node X", "Buy gateway E", "Built"]
    assert sorted(marks, key=text.index) == marks


def test_a_pending_group_has_a_cause_and_a_remedy(load):
    document = one_node({"a": 500}, budget={"amount": 1, "every": "1 year"})
    text = words(result_page(gridsim.run(load(document))), "answer")
    assert "is pending" in text and "500" in text and "Raise the budget" in text


def test_no_outage_seen_is_not_shown_as_certainty(load):
    text = words(result_page(gridsim.run(load(one_node({"a": 1}, failures=RARE)))), "answer")
    assert "No outage seen That does not show" in text and "100%" not in text
    text = words(result_page(gridsim.run(load(one_node({"a": 1})))), "answer")
    assert "Worst availability" not in text and "fully connected" in text


def test_provenance_is_complete():
    result = gridsim.run(gridsim.load(CASES / "every-key.yaml"))
    text, origin = words(result_page(result), "method"), result.to_dict()["provenance"]
    facts = [origin["command"], origin["version"], *origin["checksums"].values(), *origin["notes"]]
    assert all(fact in text for fact in facts + result.to_dict()["assumptions"])


def test_defaults_are_marked(load):
    text = words(result_page(gridsim.run(load(one_node({"a": 1})))), "method")
    assert "planner.policy forecast default" in text
    assert "horizon 10 years" in text and "10 years default" not in text


def test_a_study_draws_each_numeric_sweep(studied):
    html = studied(vary={"planner.policy": ["roa", "greedy"], "budget.amount": [20, 150, 200]})
    assert "In 4 of 6 variants" in words(html, "answer")
    trends = words(html, "trends")
    assert "Cost against availability" in trends and "Cost by budget" in trends
    assert "by policy" not in trends


def test_an_unfinished_rollout_is_not_called_cheapest(studied):
    text = words(studied(variants={"starved": {"budget.amount": 20}}), "answer")
    assert "Not proved resilient in every run: starved" in text
    assert text.startswith('With "starved", the rollout does not end within the horizon')


def test_runs_that_did_not_finish_come_first(studied, monkeypatch):
    monkeypatch.setattr("gridsim.studies.study.measure", lambda run: 1 / 0)
    text = words(studied(vary={"budget.amount": [20, 150]}), "answer")
    assert text.index("4 runs did not finish") < text.index("In 0 of 2 variants")
    assert "ZeroDivisionError" in text and "--replication 1" in text


def test_a_goal_is_the_headline(studied):
    goal = {"key": "budget.amount", "between": [10, 210], "step": 100, "probability": 0.9}
    text = words(studied(goal=goal | {"metric": "completed", "at_least": 1}), "answer")
    assert "values tried, the least budget that completes" in text


@pytest.mark.parametrize("values", [[], [0], [5], [-3, 7], [0.99991, 0.99993], [0, 1e13], [1e-9]])
def test_an_axis_encloses_its_values_with_distinct_labels(values):
    axis = axes.linear(values)
    assert all(axis.low - 1e-15 <= value <= axis.high + 1e-15 for value in values)
    assert 2 <= len({label for _, label in axis.ticks}) == len(axis.ticks) <= 8


@pytest.mark.parametrize("count", [1, 2, 30, 3000])
def test_a_layout_without_coordinates_keeps_neighbors_near(count, monkeypatch):
    monkeypatch.setitem(sys.modules, "scipy", None)
    nodes = [carrier_node(str(n)) for n in range(count)]
    ring = list(zip(nodes, nodes[1:] + nodes[:1], strict=True))
    spots, layout = arrange(dict.fromkeys(nodes), ring, [])
    assert layout == "schematic"
    assert len(set(map(tuple, spots.values()))) == count
    assert all(0 <= value <= 1 for spot in spots.values() for value in spot)
    assert count < 30 or max(dist(spots[a], spots[b]) for a, b in ring) < 0.3


def test_places_without_coordinates_go_near_their_neighbors():
    west, east, site, loose = carrier_node("w"), carrier_node("e"), pmu("s"), pmu("loose")
    points = {west: Point(179, 1), east: Point(-179, 0), site: None, loose: None}
    spots, layout = arrange(points, [(site, east)], [])
    assert layout == "mixed"
    assert spots[west][0] < spots[east][0] and spots[west][1] < spots[east][1]
    assert 0 < dist(spots[site], spots[east]) < 0.1
