"""What the summaries, tables and comparisons say of conditions, batteries and measured branches."""

import io
import json
import re

import openpyxl
import pytest

import gridsim
from gridsim.reporting.geojson import network_geojson
from gridsim.reporting.html.result_report import result_page
from gridsim.reporting.html.study_summary import answer
from gridsim.reporting.wording.conditions import ConditionWords
from gridsim.reporting.wording.executive_summary import answers
from gridsim.reporting.wording.headline import plain_headline, technical_headline
from gridsim.reporting.wording.risks import risk_rows
from gridsim.reporting.workbook import result_workbook

WORKS = {"id": "works", "down": [{"kind": "carrier_link", "id": "ab"}]}
DARK = {"id": "dark", "blackout": {"lasts": "24 hours"}, "redundancy": 0}


def triangle(**changes):
    """A PMU at a sees a, b and c. It is heard at c, directly or over b, through any cut link.
    A third way is for sale at 70. The battery at c lasts 4 hours, and the others 8."""
    links = [{"id": a + b, "from": a.upper(), "to": b.upper()} for a, b in ("ab", "bc", "ac")]
    nodes = [{"id": "A"}, {"id": "B"}, {"id": "C", "battery": "4 hours"}]
    return {
        "horizon": "1 year",
        "defaults": {"gateway_cost": 1, "site_battery": "8 hours", "node_battery": "8 hours"},
        "batteries_for_sale": {"lasts": "72 hours", "site_cost": 100, "node_cost": 1000},
        "grid": {
            "buses": [{"id": bus} for bus in "abc"],
            "branches": [{"from": "a", "to": bus} for bus in "bc"],
        },
        "sites": [{"id": "a", "lon": 9, "lat": 51}],
        "carrier": {
            "nodes": nodes,
            "links": links,
            "links_for_sale": [{"id": "spare", "from": "A", "to": "C", "cost": 70}],
        },
        "control_centers": [{"id": "hq"}],
        "offers": [{"site": "a", "node": "A", "cost": 1}, {"site": "hq", "node": "C", "cost": 1}],
        "built": {
            "sites": ["a"],
            "gateways": ["A", "C"],
            "access_links": [{"site": "a", "node": "A"}, {"site": "hq", "node": "C"}],
        },
        "rollout": {"redundancy": 1},
        "verification": {"scope": ["carrier_link"]},
    } | changes


@pytest.fixture(scope="module")
def failing():
    return gridsim.verify(triangle(conditions=[WORKS, DARK]))


def test_no_headline_passes_what_only_a_condition_fails(failing):
    assert [group.verdict for group in failing.data.groups] == ["survives"]
    technical, plain = technical_headline(failing), plain_headline(failing)
    assert technical.tone == plain.tone == "fails"
    assert technical.sentences[0].startswith("FAILS: 2 of 2 conditions fail (works, dark). On a")
    assert plain.sentences[0].endswith("what was asked of it under conditions works, dark.")
    seen, through, cost, _ = answers(failing)
    assert "not assured under conditions works, dark" in seen.short
    assert through.short.endswith("2 of 2 conditions fail (works, dark).")
    assert cost.short == "Mending what falls short costs 2,170."
    assert [(row.event, row.mending) for row in risk_rows(failing) if row.asked] == [
        ("Condition works: carrier link ab down, then loss of carrier link ac", "70: 1 link"),
        ("Condition dark: 24 hours of blackout", "2,100: 1 site battery and 2 node batteries"),
    ]
    for view in (failing._repr_html_(), result_page(failing)):
        assert "Buy carrier link spare, for 70." in view
    assert "Not proved resilient" in result_page(failing)
    (pmu,) = network_geojson(failing)["features"]
    assert pmu["properties"]["unmet_conditions"] == ["works", "dark"]


def test_tables_and_sheets_follow_the_blackout(failing):
    assert list(failing.table("conditions").remedy_cost) == [70, 2100]
    assert list(failing.table("shortfalls").tolerates) == [0, -1]
    hours = failing.table("blackout_hours")
    assert list(zip(hours.hours, hours.buses_seen, strict=True)) == [(0, 3), (4, 0), (8, 0)]
    worst = failing.table("batteries").iloc[0]
    assert (worst.components, worst.hours, worst.buses_lost) == ("carrier node C", 4, 3)
    book = openpyxl.load_workbook(io.BytesIO(result_workbook(failing)))
    rows = [book[name].max_row - 1 for name in ("Conditions", "Shortfalls", "Blackout hours")]
    assert rows == [2, 2, 3] and book["Batteries"]["B2"].value == "carrier node C"
    assert ("Conditions met", 0, None) in book["Summary"].values


def test_the_terminal_shows_failing_conditions_first_and_counts_the_rest(cli, write):
    calm = [WORKS | {"id": f"calm{n}", "redundancy": 0} for n in range(9)]
    done = cli("verify", write(json.dumps(triangle(conditions=[*calm, WORKS]))), "--details")
    lines = re.findall(r"^Condition +(.*)", done.stdout, re.M)
    assert done.exit_code == 1 and len(lines) == 6
    assert lines[0] == (
        "works (carrier link ab down): fails. Group a is cut off with carrier link ac down too. "
        "Buy carrier link spare, for 70."
    )
    assert "and 4 more conditions: 4 met." in done.stdout


def test_a_pass_names_who_is_excused():
    result = gridsim.verify(triangle(), while_down=["pmu:a"])
    headline = technical_headline(result)
    assert headline.tone == "caveat"
    assert "excuses what is down under condition while: 1 group (a)" in headline.sentences[0]
    assert list(result.table("conditions").finding) == ["Nothing is left to judge."]


def test_a_remedy_names_the_branch_to_measure_where_no_offer_helps():
    measured = [{"site": "a", "branch": "a-b"}]
    result = gridsim.verify(triangle(measurements=measured, observability={"redundancy": 0}))
    remedy = result.table("buses").set_index("bus").remedy["c"]
    assert remedy.startswith("No offer mends it")
    assert remedy.endswith("Instead, let the PMU at a measure branch a-c too.")
    assert "measures one more branch" in answers(result)[2].detail


@pytest.mark.parametrize(
    ("words", "said", "unsaid"),
    [
        ("mains power never to fail", {}, {"conditions": [DARK]}),
        ("Batteries are taken never to fail", {"conditions": [DARK]}, {"conditions": [WORKS]}),
        (
            "hidden parts",
            {"conditions": [DARK], "carrier": {"nodes": [{"id": "A"}, {"id": "C"}]}},
            {"conditions": [DARK]},
        ),
        (
            "any one control center",
            {"control_centers": [{"id": "hq"}, {"id": "b2"}]},
            {
                "control_centers": [{"id": "hq"}, {"id": "b2"}],
                "verification": {"each_center": True},
            },
        ),
        (
            "measure every branch",
            {"observability": {"redundancy": 0}},
            {"observability": {"redundancy": 0}, "measurements": [{"site": "a"}]},
        ),
    ],
)
def test_an_assumption_is_stated_only_where_it_is_made(words, said, unsaid):
    texts = [" ".join(gridsim.verify(triangle(**each)).data.assumptions) for each in (said, unsaid)]
    assert [words in text for text in texts] == [True, False]


def test_a_blackout_is_an_outage_in_force_once_a_battery_is_flat():
    def during(at, site_battery):
        document = triangle(failures={"blackouts": [{"id": "x", "at": at, "lasts": "30 days"}]})
        document["defaults"]["site_battery"] = site_battery
        return document

    assert gridsim.verify(during("0 days", "8 hours")).data.outage_in_force is None
    for result in (
        gridsim.verify(during("0 days", "0 hours")),
        gridsim.run(during("360 days", "8 hours")),
    ):
        assert result.data.outage_in_force.cut_off == ["a"]
        assert "blackout x is still in force" in technical_headline(result).sentences[0]


def test_a_comparison_tells_what_changed_under_conditions(cli, write):
    old = triangle(conditions=[WORKS | {"redundancy": 0}])
    cli("verify", write(json.dumps(old)), "--out", "old")
    cli("verify", write(json.dumps(triangle(conditions=[WORKS, DARK]))), "--out", "new")
    said = cli("compare", "old", "new").stdout
    assert "works: was survives; now fails" in said and "dark: was not asked; now fails" in said
    assert "These conditions ask something else in each: works." in said
    assert json.loads(cli("compare", "new", "new", "--json").stdout)["conditions"] == []


def test_a_study_says_when_only_a_condition_fails(write):
    document = triangle(conditions=[DARK], batteries_for_sale=None)
    write(json.dumps(document), "triangle.yaml")
    vary = {"conditions.0.blackout.lasts": ["1 hour", "24 hours"]}
    study = gridsim.study(write(json.dumps({"scenario": "triangle.yaml", "vary": vary}), "s.yaml"))
    assert answer(study.data)[-1].endswith(
        "In 1 variant, all survive on a fair day, but not under every condition."
    )


def test_the_events_table_lists_the_buses_that_a_plan_keeps_seen():
    scope = {"redundancy": 0, "buses": ["b"]}
    result = gridsim.plan(triangle(conditions=[DARK], observability=scope, rollout={}))
    assert "b (r = 0)" in set(result.table("events").observe.dropna())


def test_a_condition_is_not_blamed_for_what_fails_on_a_fair_day():
    asked = {"redundancy": 1, "scope": ["pmu"]}  # the only PMU is a single point of failure
    document = triangle(conditions=[WORKS, DARK], observability=asked, rollout={})
    result = gridsim.verify(document)
    works, dark = map(ConditionWords(result).line, result.data.conditions)
    assert works.finding == "3 buses fall short, but no further than on a fair day."
    assert dark.finding.startswith("3 buses fall short. For example, bus a is not seen")
