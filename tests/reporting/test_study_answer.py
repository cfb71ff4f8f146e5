"""A study opens with the answer to what was varied, and shows only what applies."""

import pytest

import gridsim
from gridsim.metrics.statistics import Interval
from gridsim.reporting.html.study_answer_charts import answer_charts
from gridsim.reporting.html.study_report import study_page
from gridsim.reporting.wording import estimates
from gridsim.reporting.wording.study import answer
from gridsim.reporting.wording.study_names import labels, setting
from tests.support.scenarios import one_node
from tests.support.sight import row_of_three, words

FAILURES = {"gateway": {"mttf": "1 month", "mttr": "1 day"}}


def studied(scenario, **keys):
    return gridsim.study({"scenario": scenario} | keys).data


@pytest.mark.parametrize("failures", [{}, FAILURES])
def test_one_run_gives_an_exact_answer_in_which_leases_count(failures):
    scenario = one_node({"a": 5}, failures=failures) | {"horizon": "2 years", "currency": "EUR"}
    study = studied(scenario, variants={"leased": {"sites.0.pmu_cost": 4, "offers.0.lease": 10}})
    assert answer(study)[0] == 'With "leased", the cost with leases is 24 EUR (19 more).'
    assert [chart.title for chart in answer_charts(study)] == ["Cost"]
    told = words(study_page(study), "differences")
    assert "Exact: purchases -1; leases +20; cost with leases +19." in told


def test_a_varied_budget_is_answered_with_the_date():
    scenario = one_node({"a": 6}, budget={"amount": 6, "every": "1 year"})
    study = studied(scenario, vary={"budget.amount": [6, 3, 2, 0.1]})
    assert answer(study) == [
        "With a budget of 0.1 instead of a budget of 6, the rollout does not end within the "
        "horizon, and the cost is 0 (6 less).",
        "With a budget of 2, the rollout ends 2 years later.",
        "With a budget of 3, the rollout ends 12 months later.",
        "In 3 of 4 variants, every group survives.",
        "Nothing was bought in 1 of 4 variants: a budget of 0.1.",
    ]
    assert answer_charts(study)[0].title == "End of the rollout"


def test_a_difference_in_one_random_run_is_not_called_sure():
    budget = {"amount": 100, "every": "1 year", "cuts": {"chance": 0.5, "share": 0.1}}
    study = studied(one_node({"a": 5}, budget=budget), vary={"sites.0.pmu_cost": [5, 12]})
    assert answer(study)[0].endswith(
        "is 12 (7 more); but that is one run, and chance plays a part."
    )


def test_a_goal_left_to_chance_gives_its_share_of_runs():
    budget = {"amount": 1, "every": "1 year", "cuts": {"chance": 0.5, "share": 0.1}}
    goal = {"key": "budget.amount", "between": [1, 9], "step": 8, "at_most": "1 year"}
    study = studied(one_node({"a": 5}, budget=budget), goal=goal, replications=4)
    assert (
        "in 90% of runs is 9; there, 100% of runs do (allowing for chance, 51 to 100%)."
        in answer(study)[0]
    )
    assert answer_charts(study)[0].title == "Runs that meet the goal"


def test_a_variant_that_no_longer_survives_is_not_called_the_same():
    study = studied(one_node({"a": 5}), vary={"rollout.redundancy": [0, 1]})
    assert "not everything survives" in answer(study)[0]


def test_a_study_of_buses_has_no_figure_about_groups():
    scenario = row_of_three(observability={"redundancy": 0}, failures=FAILURES)
    page = study_page(
        studied(scenario, replications=3, vary={"failures.gateway.mttr": ["1 day", "3 days"]})
    )
    text = " ".join(words(page, section) for section in ("variants", "differences")).lower()
    assert "availability" not in text and "cut off" not in text and "Cost against" not in page
    assert "a bus's time unseen +" in text and "Time unseen" in words(page, "answer")


def test_a_tiny_share_of_the_time_is_told_as_time():
    assert estimates.difference("availability", Interval(6e-7, 6e-7, 6e-7)) == "-19 seconds a year"


@pytest.mark.parametrize(
    ("key", "value", "phrase"),
    [
        ("plan.spend", "1500000", "a sum of 1.5 million USD"),
        ("budget.amount", "1675000", "a budget of 1,675,000 USD"),
        ("observability.redundancy", "2", "buses seen through 2 failures"),
        ("budget", "null", "no budget"),
    ],
)
def test_a_setting_is_readable_and_loses_no_digit(key, value, phrase):
    assert setting(key, value, "USD") == phrase


def test_no_two_variants_read_the_same():
    study = studied(one_node({"a": 5}), vary={"budget.amount": [1000.001, 1000.002]})
    assert len(set(labels(study).values())) == 2
