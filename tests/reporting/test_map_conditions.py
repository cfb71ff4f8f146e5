"""The map under a condition in a real browser, against `verify --while` and `--down`."""

import re

import pytest

import gridsim
from gridsim.reporting.html.result_report import result_page
from tests.reporting.test_conditions import DARK, WORKS, triangle
from tests.reporting.test_map_browser import SAID, TRIALS, verified
from tests.support.pages import drawn
from tests.support.small import small_case

VERDICTS = "() => judged.filter((each) => each.id && each.verdict).map((g) => [g.id, g.verdict])"


def measuring_some(dice, document):
    """Return the document with some sites that measure only some of their branches."""
    network = gridsim.load(document).network
    rows = []
    for site in dice.some(network.sites, 1, 3):
        lines = dice.some(network.grid.measured_at(site), 0, 2)
        rows += [{"site": site, "branch": line.id} for line in lines] or [{"site": site}]
    return document | {"measurements": rows}


def failing_more(dice, scenario):
    network = scenario.network
    pool = [*network.infrastructure(), *sorted(scenario.built), *network.grid.components()]
    names = [part.spelled() for part in pool if not part.kind.endswith("battery")]
    return [dice.some(names, 1, 2) for _ in range(5)]


@pytest.mark.parametrize("seed", range(8))
def test_the_map_agrees_with_verify_while(browse, seed):
    dice, document = small_case(seed, built=0.9, buses=(5, 8))
    scenario = gridsim.load(measuring_some(dice, document))
    held, *more = failing_more(dice, scenario)
    result = gridsim.verify(scenario, while_down=held)
    (condition,) = result.data.conditions
    page = browse(result_page(result))
    page.select_option("#condition", index=1)
    assert page.evaluate(VERDICTS) == [[group.id, group.verdict] for group in condition.groups]
    unheard = set(page.evaluate(SAID)[0]) - set(condition.excused_groups)
    judged = {group.id for group in condition.groups}
    assert unheard & judged == {group.id for group in condition.groups if group.tolerates < 0}
    assert page.evaluate("state.seen.size") == len(scenario.network.grid.buses) - len(
        result.audit.unseen(condition.down)
    )
    for names, said in zip(more, page.evaluate(TRIALS, [(n, None) for n in more]), strict=True):
        assert said == verified(scenario, [*held, *names])


@pytest.mark.parametrize("seed", range(8, 14))
def test_the_map_agrees_with_the_end_of_a_blackout(browse, seed):
    dice, document = small_case(seed, built=0.9, buses=(5, 8))
    document["conditions"] = [DARK]
    document["batteries_for_sale"] = {"lasts": "24 hours", "site_cost": 1, "node_cost": 1}
    short = {"site_battery": "8 hours", "node_battery": "4 hours"}
    document["defaults"] = document.get("defaults", {}) | short
    network = gridsim.load(document).network
    for kind in ("site", "node"):
        offered = network.for_sale([f"{kind}_battery"])
        document["built"][f"{kind}_batteries"] = [item.id for item in offered if dice.chance(0.8)]
    scenario = gridsim.load(measuring_some(dice, document))
    result = gridsim.verify(scenario)
    page = browse(result_page(result))
    page.select_option("#condition", index=1)
    end = result.data.conditions[0].blackout.stages[-1]
    assert page.evaluate("state.seen.size") == end.buses_seen
    assert len(result.data.groups) - len(page.evaluate(SAID)[0]) == end.groups_heard


def test_a_battery_counts_from_the_day_that_it_is_in_service(browse):
    rollout = {"redundancy": 0, "schedule": [{"at": "50 days", "upgrade": "a", "redundancy": 1}]}
    page = browse(result_page(gridsim.run(triangle(conditions=[DARK], rollout=rollout))))
    page.select_option("#condition", index=1)
    assert (drawn(page, "battery"), page.evaluate(SAID)[0]) == (3, [])
    page.locator("#time").fill("49")
    assert (drawn(page, "battery"), page.evaluate(SAID)[0]) == (0, ["a"])


def test_the_map_opens_on_the_failing_condition_and_fails_its_breaking_set(browse):
    page = browse(result_page(gridsim.verify(triangle(conditions=[WORKS]))))
    assert "works (carrier link ab down): fails" in page.inner_text("#condition-words")
    assert (drawn(page, "site-fails"), page.evaluate(SAID)[0]) == (1, [])
    page.select_option("#group", index=1)
    page.click("text=Fail the breaking set")
    assert page.evaluate(SAID) == [["a"], [], ["a", "b", "c"]]
    page.select_option("#condition", index=0)
    assert (drawn(page, "site-fails"), page.evaluate(SAID)[0]) == (0, [])


def test_a_first_page_full_of_conditions_prints_on_one_sheet(browse):
    wordy = [each | {"id": f"{'long name ' * 9}{n}"} for n, each in enumerate([WORKS, DARK] * 3)]
    document = triangle(conditions=wordy, horizon="10 years", observability={"redundancy": 0})
    page = browse(result_page(gridsim.run(document | {"budget": {"amount": 1}})))
    page.evaluate("document.querySelectorAll('section:not(#brief)').forEach((s) => s.remove())")
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="Letter"))) == 1
