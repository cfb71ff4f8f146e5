"""A figure is called exact only if no further run could change it, and leases count."""

import pytest

import gridsim
from gridsim.metrics.catalog import METRICS, measure
from gridsim.results.study import is_exact
from gridsim.studies.chance import watched_run
from tests.support.mixed import mixed_scenario
from tests.support.scenarios import TINY, one_node


def test_what_is_called_exact_is_the_same_in_other_runs(load):
    chances = set()
    for seed in range(30):
        scenario = load(mixed_scenario(seed))
        first, chance = watched_run(scenario, 0)
        chances.add(chance)
        exact = [name for name in METRICS if is_exact(name, chance)]
        for number in (1, 2) if exact else ():
            ours, theirs = measure(first), measure(watched_run(scenario, number)[0])
            assert [ours[name] for name in exact] == [theirs[name] for name in exact], seed
    assert chances == {"nothing", "failures", "rollout"}


@pytest.mark.parametrize(
    ("cuts", "finding"), [(None, "higher"), ({"chance": 0.5, "share": 0.1}, "unknown")]
)
def test_one_run_tells_a_difference_only_if_nothing_is_random(cuts, finding):
    scenario = one_node({"a": 5}, budget={"amount": 100, "every": "1 year", "cuts": cuts})
    study = {"scenario": scenario, "vary": {"sites.0.pmu_cost": [5, 12]}}
    gap = gridsim.study(study).to_dict()["variants"][1]["differences"]["cost"]
    assert (gap["mean"], gap["finding"]) == (7, finding)


def test_a_variant_that_is_cheap_to_buy_and_dear_to_lease_is_beaten_with_leases():
    leased = {"sites.0.pmu_cost": 4, "offers.0.lease": 10}
    scenario = one_node({"a": 5}) | {"horizon": "2 years"}
    result = gridsim.study({"scenario": scenario, "variants": {"leased": leased}})
    summary = result.table("summary")
    assert list(summary.cost_with_leases) == list(result.table("runs").cost_with_leases) == [5, 24]
    assert (summary.cost_difference[1], summary.cost_with_leases_difference[1]) == (-1, 19)
    assert list(summary.unbeaten) == [False, True]
    assert list(summary.unbeaten_with_leases) == [True, False]


def test_the_baseline_is_not_a_variant_whose_name_only_begins_the_same():
    variants = {"lean, late": {"seed": 2}, "lean": {"seed": 3}}
    study = {"scenario": str(TINY), "replications": 1, "variants": variants, "baseline": "lean"}
    assert gridsim.study(study).to_dict()["baseline"] == "lean"
    study["vary"] = {"budget.amount": [150, 100]}
    assert gridsim.study(study).to_dict()["baseline"] == "lean, budget.amount=150"
