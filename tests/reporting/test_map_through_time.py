"""The map on a given day, and its replays, in a real browser against the engine."""

import re
from bisect import bisect_right

import pytest

import gridsim
from gridsim.metrics.protection import DARK, PROTECTED, SEEN
from gridsim.reporting.html.result_report import result_page
from tests.reporting.test_conditions import triangle
from tests.simulation.test_retirements import two_nodes
from tests.support.mixed import mixed_scenario
from tests.support.pages import drawn

SHOWN = """() => ({
  day: state.day,
  seen: [...state.seen].map((bus) => bus.id),
  safe: [...state.safe].map((bus) => bus.id),
  unseen: state.unseen.map((bus) => bus.id),
  exposed: state.exposed.map((bus) => bus.id),
  present: state.present.map((group) => group.id),
  unheard: [...state.cut, ...state.late].map((group) => group.id),
})"""
ON_DAYS = f"""(days) => days.map((day) => {{
  slider.value = day;
  chooseCondition();
  return ({SHOWN})();
}})"""
STEPS = f"""() => replay.steps.map((_, step) => {{
  if (step) document.getElementById("step-on").click();
  return ({SHOWN})();
}})"""


def seeds_with(*keys, count):
    return [s for s in range(300) if all(mixed_scenario(s).get(key) for key in keys)][:count]


@pytest.mark.parametrize("seed", seeds_with("retirements", "observability", count=8))
def test_the_map_agrees_with_the_engine_on_each_day(browse, seed):
    result = gridsim.run(mixed_scenario(seed))
    run, buses = result.first, list(result.audit.buses)
    days, states = run.protection.bus_states
    near = sorted({int(day) + more for day in run.equipment.changes for more in (0, 1)})
    page = browse(result_page(result))
    shows_protection = result.data.conditions or result.data.buses[0].redundancy
    for shown in page.evaluate(ON_DAYS, [day for day in near if day < run.horizon]):
        day = shown["day"]
        state = dict(zip(buses, states[:, bisect_right(days, day) - 1], strict=True))
        assert set(shown["seen"]) & set(buses) == {b for b in buses if state[b] >= SEEN}
        protected = {bus for bus in buses if state[bus] == PROTECTED and shows_protection}
        assert set(shown["safe"]) == protected
        assert set(shown["unseen"]) == {bus for bus in buses if state[bus] == DARK}
        exposed = {bus for bus in buses if state[bus] == SEEN and shows_protection}
        assert set(shown["exposed"]) == exposed
        groups = run.protection.groups_in_service(day)
        assert set(shown["present"]) == set(groups)
        assert set(shown["unheard"]) == {g for g in groups if not run.is_heard(g, day)}


@pytest.mark.parametrize("seed", seeds_with("failures", "grid", count=8))
def test_each_step_of_a_replay_agrees_with_the_simulated_outages(browse, seed):
    result = gridsim.run(mixed_scenario(seed))
    if not result.data.worst_incidents:
        pytest.skip("no failure did any harm")
    run, page = result.first, browse(result_page(result))
    spells = dict(zip(run.outage_finder.targets, run.spells, strict=True))
    for number, incident in enumerate(result.data.worst_incidents, 1):
        page.select_option("#incident", index=number)
        steps = page.evaluate(STEPS)
        assert set(incident.cut_off) <= {group for step in steps for group in step["unheard"]}
        for step in (step for step in steps if step["day"] < run.horizon - 1e-5):
            day = step["day"] + 1e-5
            for target, times in spells.items():
                lost = any(start <= day < end for start, end in times)
                if target.kind == "bus":
                    assert lost == (target.id not in step["seen"])
                elif target.id in step["present"]:
                    assert lost == (target.id in step["unheard"])


def test_an_outage_is_stepped_through_to_its_repair(browse):
    down = [{"kind": "pmu", "id": "a"}]
    outage = {"id": "works", "at": "20 days", "duration": "6 hours", "components": down}
    page = browse(result_page(gridsim.run(triangle(failures={"outages": [outage]}))))
    page.select_option("#incident", index=1)
    assert (page.inner_text("#replay-down"), drawn(page, "dark")) == ("PMU a", 3)
    page.click("#step-on")
    assert "Step 2 of 2, hour 6: nothing is down" in page.inner_text("#replay-words")
    assert drawn(page, "dark") == 0
    page.locator("#time").fill("5")
    assert page.is_hidden("#replay") and page.evaluate("state.day") == 5


def test_a_first_page_with_retirements_prints_on_one_sheet(browse):
    document = two_nodes(horizon="10 years")
    first = document["retirements"][0]
    document["retirements"] = [first | {"id": f"{'long name ' * 5}{n}"} for n in range(5)]
    page = browse(result_page(gridsim.run(document)))
    page.evaluate("document.querySelectorAll('section:not(#brief)').forEach((s) => s.remove())")
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="Letter"))) == 1


def test_what_is_retired_leaves_the_map_on_its_day(browse):
    page = browse(result_page(gridsim.run(two_nodes())))
    for day, gateways, links in ((899, 1, 2), (999, 2, 2), (1000, 1, 0), (1100, 1, 2)):
        page.locator("#time").fill(str(day))
        assert (drawn(page, "gateway"), drawn(page, "access_link")) == (gateways, links)
