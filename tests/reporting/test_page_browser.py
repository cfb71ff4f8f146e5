"""Real reports, used in a real browser."""

import random

import pytest

import gridsim
from gridsim.reporting.html.result_report import result_page
from gridsim.reporting.html.study_report import study_page
from tests.support.networks import has_path, random_design, random_network
from tests.support.pages import click, drawn, settle
from tests.support.scenarios import CASES, GERMANY, TINY, explicit, one_node, random_world

NAMES = ["</script><b>x", "=1+1", "[red]", "__proto__", "Łódź", "<!--", "\"'><b>&amp;"]
CUT_OFF = "#outcome .chips button"
# Sets the slider and the failures, then reads who the page says has no path.
TRIALS = """(trials) => trials.map(([day, names]) => {
  slider.value = day ?? slider.max;
  failOnly(names.map((name) => parts.find((part) => part.name === name)).filter(Boolean));
  return Array.from(document.querySelectorAll("#outcome .chips button"), (b) => b.textContent);
})"""


def cut_off(page):
    return sorted(page.locator(CUT_OFF).all_text_contents())


def verified(scenario, down):
    return sorted(gridsim.verify(scenario, down=down).to_dict()["what_if"]["cut_off"])


def column(page, section, number):
    return page.locator(f"{section} tbody tr:visible td:nth-child({number})").all_inner_texts()


def design_of(result, folder):
    gridsim.save(result, folder)
    return gridsim.load(folder / "design.yaml")


@pytest.fixture(scope="module")
def tiny():
    return gridsim.run(gridsim.load(TINY, overrides={"replications": 2}))


@pytest.fixture(scope="module")
def germany():
    return gridsim.run(gridsim.load(GERMANY, overrides={"replications": 1}))


@pytest.mark.parametrize("seed", range(12))
def test_the_page_agrees_with_verify_on_random_networks(browse, load, seed):
    rng = random.Random(seed)
    network = random_network(rng, nodes=(3, 7), sites=(4, 8), risks=3, ideal=seed % 3 == 0)
    built = sorted(random_design(rng, network))
    owned = {
        "sites": [part.id for part in built if part.kind == "pmu"],
        "gateways": [part.id for part in built if part.kind == "gateway"],
        "access_links": [{"site": part.id, "node": part.node} for part in built if part.node],
    }
    scenario = load(explicit(network) | {"built": owned})
    page = browse(result_page(gridsim.verify(scenario)))
    pool = [*network.infrastructure(), *built]
    sets = [[part] for part in pool] + [rng.sample(pool, rng.randint(2, 5)) for _ in range(25)]
    found = page.evaluate(TRIALS, [[None, list(map(str, down))] for down in sets])
    for down, names in zip(sets, found, strict=True):
        assert sorted(names) == verified(scenario, [part.spelled() for part in down]), down


@pytest.mark.parametrize("seed", range(5))
def test_the_page_agrees_with_brute_force_at_any_time(browse, load, seed):
    rng = random.Random(seed)
    result = gridsim.run(load(random_world(rng)))
    network, since = result.audit.network, result.first.history.in_service
    pool = [*network.infrastructure(), *since]
    days = [int(day) + late for day in since.values() for late in (-1, 0, 1) if 1 <= day < 999]
    trials = [(day, rng.sample(pool, rng.randint(0, 3))) for day in days]
    page = browse(result_page(result))
    found = page.evaluate(TRIALS, [[day, list(map(str, down))] for day, down in trials])
    for (day, down), names in zip(trials, found, strict=True):
        built = {part for part in since if since[part] <= day}
        present = {network.group_of[part.id] for part in built if part.kind == "pmu"}
        down = [part for part in down if part in built or part not in since]
        dark = [g for g in present if not has_path(network, built, network.groups[g].sites, down)]
        assert sorted(names) == sorted(dark), (day, down)


def test_clicks_fail_every_kind_of_component(browse, tiny, tmp_path):
    page, design = browse(result_page(tiny)), design_of(tiny, tmp_path / "out")
    parts = [*tiny.audit.network.infrastructure(), *sorted(tiny.audit.built)]
    kinds = {part.kind: part for part in parts}
    down = []
    for part in sorted(kinds.values(), key=lambda part: part.kind == "control_center"):
        click(page, str(part))
        down.append(part)
        assert page.locator("#failed button").all_text_contents() == list(map(str, down))
        assert cut_off(page) == verified(design, [part.spelled() for part in down])
    assert (drawn(page, "failed"), drawn(page, "cut")) == (6, 3)
    click(page, "control center HQ")
    assert drawn(page, "failed") == 5
    page.click("#reset")
    assert (cut_off(page), drawn(page, "failed")) == ([], 0)


def test_the_german_report(browse, germany, tmp_path):
    html = result_page(germany)
    assert len(html.encode()) < 2_000_000
    page, worst = browse(html), germany.to_dict()["critical"]["pairs"][0]
    for part in worst["components"]:
        page.fill("#find", f"{part['kind'].replace('_', ' ')} {part['id']}")
        page.press("#find", "Enter")
    down = [f"{part['kind']}:{part['id']}" for part in worst["components"]]
    assert cut_off(page) == verified(design_of(germany, tmp_path / "out"), down) != []
    assert page.locator(".chart").count() == 9


def test_the_slider_plays_the_rollout(browse, tiny):
    page = browse(result_page(tiny))
    assert (drawn(page, "pmu"), page.inner_text("#date")) == (3, "2031-01-01")
    page.locator("#time").fill("31")
    assert (drawn(page, "pmu"), page.inner_text("#date")) == (1, "2027-02-01")
    page.click("#play")
    page.locator("#date", has_not_text="2027-02-01").wait_for()
    page.locator("#time").press("End")
    assert (drawn(page, "pmu"), page.inner_text("#play")) == (3, "Play")


def test_a_proof_is_drawn_on_the_final_network_only(browse, tiny):
    page = browse(result_page(tiny))
    page.locator("#time").fill("0")
    page.select_option("#group", label="River")
    assert (page.locator("#map .route").count(), page.locator("#proof li").count()) == (2, 2)
    page.locator("#time").fill("400")
    assert (drawn(page, "route"), page.locator("#proof li").count()) == (0, 0)
    assert page.locator("#proof .badge").count() == 0


def test_a_failing_group_shows_its_breaking_set(browse):
    page = browse(result_page(gridsim.verify(gridsim.load(CASES / "duct.yaml"))))
    assert "Cut off by shared risk river-crossing" in page.inner_text(".trouble")
    page.click(".trouble .choose")
    assert drawn(page, "breaking") == 2
    assert "they may share a risk" in page.inner_text("#proof")
    page.click("text=Fail the breaking set")
    assert cut_off(page) == ["s1"]
    page.click("#reset")
    page.click("#found button")  # the shared risk
    assert (cut_off(page), drawn(page, "severed")) == (["s1"], 2)


def test_a_what_if_opens_with_its_failures(browse):
    result = gridsim.verify(gridsim.load(CASES / "bottleneck.yaml"), down=["carrier_node:X"])
    page = browse(result_page(result))
    assert cut_off(page) == ["s1"]
    assert "With carrier node X down" in page.inner_text("#answer")


def test_another_replication_is_pointed_to_and_never_drawn(browse, load):
    sites = dict.fromkeys("abcdefgh", 1)
    rollout = {"redundancy": 1, "deployments": {"share": [0.3, 0.5], "within": "1 year"}}
    result = gridsim.run(load(one_node(sites, rollout=rollout, replications=6)))
    group = next(g for g in result.to_dict()["groups"] if g["replication"])
    assert group["breaking_set"] and group["id"] not in result.audit.groups
    page = browse(result_page(result))
    page.select_option("#group", label=f"{group['id']} (fails)")
    assert f"--replication {group['replication']}" in page.inner_text("#proof")
    assert (drawn(page, "route"), drawn(page, "breaking")) == (0, 0)
    assert group["id"] not in cut_off(page)


def test_the_map_zooms_and_pans_without_failing_anything(browse, tiny):
    page = browse(result_page(tiny))
    whole = page.evaluate("view.center")
    page.locator("#map").press("+")
    page.click("#zoom-in")
    assert page.evaluate("view.zoom") == pytest.approx(1.6**2)
    page.click("#zoom-fit")
    settle(page)
    x, y = page.evaluate("drawing.middle(ofKind('pmu')[0])")
    page.locator("#map").drag_to(page.locator("#map"), source_position={"x": x, "y": y})
    assert page.evaluate("view.center") != whole
    assert page.locator("#failed button").count() == 0


def test_tables_sort_and_filter_and_print_in_full(browse, load):
    costs = {f"s{n}": (n * 37) % 101 for n in range(40)}
    page = browse(result_page(gridsim.run(load(one_node(costs)))))
    assert column(page, "#groups", 1) == list(costs)[:15]
    for _ in range(2):
        page.click("#purchases th:has-text('Cost')")
    assert column(page, "#purchases", 4) == [str(c) for c in sorted(costs.values())[::-1][:15]]
    page.click("#groups .more")
    page.click("#groups th:has-text('Group')")
    assert column(page, "#groups", 1) == list(costs)
    page.fill("#groups input", "S39")
    assert column(page, "#groups", 1) == ["s39"]
    page.emulate_media(media="print")
    assert (len(column(page, "#groups", 1)), len(column(page, "#purchases", 1))) == (40, 82)


def named_world():
    """Each awkward name is a node, a link, a site, a group and a shared risk."""
    return {
        "name": NAMES[0],
        "currency": "<b>",
        "horizon": "1 year",
        "carrier": {
            "nodes": [{"id": name, "gateway_cost": 1} for name in NAMES],
            "links": [{"id": name, "from": name, "to": NAMES[0]} for name in NAMES[1:]],
        },
        "sites": [{"id": name} for name in NAMES],
        "control_centers": [{"id": "constructor"}],
        "offers": [{"site": name, "node": name, "cost": 1} for name in NAMES]
        + [{"site": "constructor", "node": NAMES[0], "cost": 1}],
        "shared_risks": [{"id": n, "components": [{"kind": "gateway", "id": n}]} for n in NAMES],
        "rollout": {"redundancy": 1, "schedule": [{"at": "0 days", "deploy": n} for n in NAMES]},
        "failures": {"gateway": {"mttf": "30 days", "mttr": "1 day"}},
    }


def test_names_stay_plain_text_in_a_run(browse, load):
    page = browse(result_page(gridsim.run(load(named_world()))))
    assert page.inner_text("h1") == NAMES[0]
    assert column(page, "#groups", 1) == NAMES
    assert set(NAMES) <= set(page.locator(".chart title").all_text_contents())
    assert set(NAMES) & set(page.locator("#map text").all_text_contents())
    for number, name in enumerate(NAMES):
        page.locator("#groups .choose").nth(number).click()
        assert f"{name} is asked" in page.inner_text("#proof")
    click(page, f"carrier node {NAMES[0]}")
    assert cut_off(page) == sorted(NAMES)
    assert page.locator("b").count() == 0


def test_names_stay_plain_text_in_a_study(browse, write):
    variants = {name: {"defaults.pmu_cost": cost} for cost, name in enumerate(NAMES, start=1)}
    study = {"name": NAMES[0], "scenario": write(named_world()).name, "replications": 2}
    page = browse(study_page(gridsim.study(write(study | {"variants": variants})).data))
    assert page.inner_text("h1") == NAMES[0]
    assert [text.split("\n")[0] for text in column(page, "#variants", 2)][1:] == NAMES
    assert set(NAMES) <= set(page.locator(".chart title").all_text_contents())
    assert page.locator("b").count() == 0


def test_a_narrow_window_does_not_scroll_sideways(browse, load):
    page = browse(result_page(gridsim.run(load(named_world() | {"name": "x" * 200}))))
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_a_run_that_builds_nothing_still_opens(browse, load):
    page = browse(result_page(gridsim.run(load(one_node({"a": 1}, rollout={"schedule": []})))))
    assert "no group to judge" in page.inner_text("#answer .headline")
    assert page.locator(".survives").count() == 0
