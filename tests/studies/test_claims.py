"""A study that bought nothing says so, and a goal takes percentages."""

import json
import shlex

import pytest

import gridsim
from tests.support.scenarios import ROOT, TINY
from tests.support.sight import row_of_three, words

NINE_BUSES = ROOT / "tests/released/format-1-plans"


def test_a_study_that_never_plans_says_so_and_its_advice_works(cli, write, tmp_path):
    vary = {"observability.redundancy": [0, 1]}
    study = write({"scenario": str(NINE_BUSES / "scenario.yaml"), "vary": vary})
    done = cli("study", study, "--out", "o", "--workers", 1)
    assert (done.exit_code, done.stdout.splitlines()[1]) == (
        0,
        "Nothing was bought in any variant.",
    )
    assert "warning: nothing was bought" in done.stderr and "`command: plan`" in done.stderr
    page = (tmp_path / "o/report.html").read_text(encoding="utf-8")
    assert words(page, "answer").startswith("Nothing was bought in any variant.")
    assert "unbeaten" not in words(page, "variants").lower()
    variants = json.loads((tmp_path / "o/study.json").read_text())["variants"]
    for redundancy, variant in enumerate(variants):
        assert not variant["unbeaten"] and "`command: plan`" in done.stdout
        command = shlex.split(variant["plan_command"])[1:]
        assert cli(*command, "--out", redundancy).exit_code == 0
        planned = json.loads((tmp_path / f"{redundancy}/result.json").read_text())
        assert {bus["tolerates"] for bus in planned["buses"]} == {redundancy}
    advised = {"scenario": str(NINE_BUSES / "scenario.yaml"), "vary": vary, "command": "plan"}
    assert gridsim.study(advised).to_dict()["variants"][1]["plan"] == planned["plan"]
    (variant,) = gridsim.study(write({"scenario": "1/plan.yaml"})).to_dict()["variants"]
    assert variant["estimates"]["cost"]["mean"] == planned["cost"]["total"] > 0


def test_a_variant_too_poor_to_buy_is_not_the_unbeaten_cheapest():
    study = {"scenario": str(TINY), "replications": 1, "vary": {"budget.amount": [1, 150]}}
    found = gridsim.study(study).to_dict()
    flags = [(v["bought_nothing"], v["unbeaten"], v["plan_command"]) for v in found["variants"]]
    assert flags == [(True, False, None), (False, True, None)]
    assert "nothing was bought in 'budget.amount=1'" in found["provenance"]["warnings"][0]


def test_an_owned_network_that_survives_is_still_ranked():
    found = gridsim.study({"scenario": row_of_three()}).to_dict()
    assert [(v["bought_nothing"], v["unbeaten"]) for v in found["variants"]] == [(True, True)]
    assert not any("bought" in warning for warning in found["provenance"]["warnings"])


def test_free_purchases_are_purchases():
    scenario = {
        "horizon": "1 year",
        "carrier": {"nodes": [{"id": "A", "gateway_cost": 0}]},
        "sites": [{"id": "s"}],
        "control_centers": [{"id": "hq"}],
        "offers": [{"site": site, "node": "A", "cost": 0} for site in ("s", "hq")],
        "rollout": {"schedule": [{"at": "0 days", "deploy": "s"}]},
    }
    (variant,) = gridsim.study({"scenario": scenario}).to_dict()["variants"]
    assert (variant["estimates"]["cost"]["mean"], variant["bought_nothing"]) == (0, False)


def goal_of(**keys):
    goal = {"key": "seed", "between": [1, 1], "step": 1, "metric": "availability"} | keys
    study = {"scenario": str(TINY), "replications": 1, "goal": goal}
    return gridsim.study(study).to_dict()["goals"][0]


@pytest.mark.parametrize(
    ("target", "value"),
    [
        ({"at_least": "90%"}, "1"),
        ({"at_least": "90.5 %", "probability": "100 %"}, "1"),
        ({"at_most": "90%"}, None),
        ({"at_least": "100%", "metric": "all_survive"}, "1"),
    ],
)
def test_a_target_may_be_a_percentage(target, value):
    assert goal_of(**target)["value"] == value


@pytest.mark.parametrize("between", [["0%", "50%"], [0, 0.5]])
def test_a_range_may_be_in_percent(between):
    found = goal_of(key="discount_rate", between=between, step="25%", at_least="101%")
    assert [probe["value"] for probe in found["tried"]] == ["0%", "25%", "50%"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"metric": "cost", "at_most": "50%"}, "expected a number, got '50%'"),
        ({"at_least": "most%"}, "expected a number or a percentage"),
        ({"at_least": 1, "key": "budget.amount", "step": "5%"}, "budget.amount"),
        ({"at_least": 1, "step": "5%", "unit": "days"}, "expected no unit"),
    ],
)
def test_a_percentage_of_what_is_no_share_is_refused(keys, message):
    with pytest.raises(gridsim.InputError, match=message):
        goal_of(**keys)
