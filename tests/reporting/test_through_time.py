"""What a reader is told of the years, retirements, downtime and work orders."""

import io
import json
from dataclasses import replace

import openpyxl
import pytest
from pytest import approx

import gridsim
from gridsim.commands.compare import compare
from gridsim.reporting.html.first_page import first_page
from gridsim.reporting.html.result_report import result_page
from gridsim.reporting.wording.downtime import downtime
from gridsim.reporting.wording.headline import plain_headline, technical_headline
from gridsim.reporting.wording.summary_lines import summary_lines
from gridsim.reporting.workbook import result_workbook
from gridsim.results.downtime import DowntimePart
from tests.simulation.test_retirements import OWNED, two_nodes
from tests.support.mixed import mixed_scenario
from tests.support.scenarios import one_node


def answers(result):
    return {a.question: f"{a.short} {a.detail}" for a in first_page(result).answers}


def sheet(result, name):
    header, *rows = openpyxl.load_workbook(io.BytesIO(result_workbook(result)))[name].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_a_late_reroute_shows_in_every_output():
    result = gridsim.run(two_nodes(start="2027-01-01"))
    said = answers(result)
    assert "from 2030-01-05 on" in said["By when?"]  # day 900, and 200 days of lead time
    assert "up to 1 site fell short" in said["By when?"]
    assert "new routes were asked for s" in said["What is retired?"]
    assert "2,400 hours unheard" in said["What is retired?"]
    surviving = [1, 1, 0, 1, 1, 1]
    assert result.table("years")["groups_surviving"].tolist() == surviving
    assert [row["Groups heard"] for row in sheet(result, "By year")] == surviving
    page = first_page(result)
    column = page.headings.index("Sites unheard")
    assert [row.cells[column] for row in page.years] == ["0", "0", "1", "0", "0", "0"]
    assert sheet(result, "Downtime")[0]["Hours unheard"] == 2400
    assert result.table("requests").iloc[1][["action", "retirement"]].tolist() == [
        "reroute",
        "copper",
    ]
    assert {"retirement_announced", "retired"} <= set(result.table("events")["event"])
    assert not result.table("assets")["name"].str.contains("old").any()
    bought = result.table("purchases")
    assert bought["retired_days"].notna().tolist() == bought["name"].str.contains("old").tolist()


@pytest.mark.parametrize("command", [gridsim.verify, gridsim.run])
def test_a_retirement_to_come_that_breaks_a_group_is_in_the_headline(command):
    document = two_nodes(built=OWNED, rollout={}, horizon="10 days")
    for headline in (plain_headline, technical_headline):
        found = headline(command(document))
        assert found.tone == "caveat"
        assert "retirement copper (day 1,000) would leave 1 " in found.sentences[0]
    document["retirements"][0]["components"] = [{"kind": "carrier_node", "id": "new"}]
    assert technical_headline(command(document)).tone == "survives"


def test_an_owned_group_that_waits_unheard_is_named():
    upgrade = {"schedule": [{"at": "500 days", "upgrade": "s", "redundancy": 1}]}
    result = gridsim.run(two_nodes(built={"sites": ["s"]}, rollout=upgrade, retirements=[]))
    assert "1 owned site waits unheard: s until day 500." in answers(result)["By when?"]
    assert "Unheard" in dict(summary_lines(result))


def test_the_short_summary_names_the_largest_cause(cli, write):
    failures = {"pmu": {"mttf": "30 days", "mttr": "1 day"}}
    printed = cli("run", write(one_node({"s": 1}, failures=failures)), "--workers", 1).stdout
    assert "the largest cause is PMU failures, with 100% of the hours" in printed


def test_the_largest_cause_is_summed_over_its_stages_and_leaves_out_the_unbuilt():
    parts = [
        DowntimePart("not_built", "none", 900, None),
        DowntimePart("storm", "repair", 40, None),
        DowntimePart("pmu", "spare", 35, None),
        DowntimePart("pmu", "repair", 25, None),
    ]
    total, largest, unbuilt = downtime(replace(gridsim.run(two_nodes()).data, downtime=parts))
    assert "100 hours" in total and "900 hours" in unbuilt
    assert "PMU failures, with 60%" in largest and "35% of all is waiting for a spare" in largest


@pytest.mark.parametrize("seed", range(12))
def test_work_orders_add_up_to_the_purchases(seed):
    result = gridsim.run(mixed_scenario(seed))
    orders, bought = result.table("work_orders"), result.table("purchases")
    assert not orders.duplicated(["kind", "id"]).any()
    for column in ("cost", "yearly_lease"):
        assert orders[column].sum() == approx(bought[column].sum())


def test_a_work_order_keeps_its_dates_and_drops_the_free_link_inside():
    document = {
        "horizon": "100 days",
        "grid": {"buses": [{"id": "a"}, {"id": "b"}], "branches": [{"from": "a", "to": "b"}]},
        "carrier": {"grid": True, "nodes": [{"id": "far"}]},
        "control_centers": [{"id": "hq"}],
        "defaults": {"pmu_cost": 100, "gateway_cost": 10},
        "offers": [
            {"site": "hq", "node": "b", "cost": 1},
            {"site": "hq", "node": "far", "cost": 2},
            {"site": "a", "node": "far", "cost": 50},
        ],
        "planner": {"policy": "greedy"},
        "rollout": {
            "schedule": [
                {"at": "0 days", "deploy": "a"},
                {"at": "30 days", "upgrade": "a", "redundancy": 1},
            ]
        },
    }
    rows = {row["Place"]: row for row in sheet(gridsim.run(document), "Work orders")}
    costs = {place: row["Cost"] for place, row in rows.items()}
    assert costs == {"a": 160, "b": 10, "carrier node far": 10, "control center hq": 3}
    assert rows["a"]["Links"] == "access link a to far"
    assert "\nday 30: access link a to far for 50" in rows["a"]["If ordered on several dates"]


def test_compare_says_what_is_retired_and_does_not_count_it_as_owned():
    kept = gridsim.verify(two_nodes(built=OWNED))
    gone = gridsim.verify(two_nodes(at="0 days", built=OWNED))
    changes = compare(kept, gone)
    lost = ["access_link:hq:old", "access_link:s:old", "gateway:old"]
    assert sorted(part.spelled() for part in changes.owned_dropped) == lost
    assert {part.spelled() for part in changes.retired_in_new} == {*lost, "carrier_node:old"}
    assert compare(gone, kept).retired_in_old == changes.retired_in_new
    assert not compare(gone, gone).retired_in_new
    assert "carrier node old" in result_page(gone)


def test_compare_says_that_a_purchase_made_in_both_runs_is_retired_in_one():
    changes = compare(gridsim.run(two_nodes(retirements=[])), gridsim.run(two_nodes()))
    assert (changes.purchases.unchanged, len(changes.purchases.added)) == (4, 3)
    assert "gateway:old" in {part.spelled() for part in changes.retired_in_new}


def test_a_workbook_takes_retirements_and_spares(cli, tmp_path):
    cli("init", "workbook")
    book = openpyxl.load_workbook(tmp_path / "workbook.xlsx")
    nodes = list(gridsim.load(tmp_path / "workbook.xlsx").network.nodes)[:2]
    rows = book.create_sheet("Retirements")
    rows.append(["ID", "At", "Notice", "Kind", "Component"])
    for node in nodes:
        rows.append(["copper", "400 days", "100 days", "carrier_node", node])
    headers = next(row for row in book["Settings"].values if "Value" in row)
    for setting, value in (("work.spares.pmu", 2), ("work.restock", "8 weeks")):
        book["Settings"].append([{"Setting": setting, "Value": value}.get(h) for h in headers])
    book.save(tmp_path / "workbook.xlsx")
    found = json.loads(cli("check", "workbook.xlsx", "--json").stdout)
    (copper,) = found["retirements"]
    assert (copper["at_days"], copper["notice_days"], copper["components"]) == (400, 300, 2)
    assert (found["spares"], found["restock_days"]) == ({"pmu": 2}, 56)
    told = cli("check", "workbook.xlsx").stdout
    assert "copper (" in told and "2 PMUs; a new one takes 56 days" in told


@pytest.mark.parametrize("key", ["work.spares.pmu", "work.utility_repair_crews"])
def test_a_goal_finds_the_fewest_spares_or_crews(write, key):
    sites = [f"s{n}" for n in range(6)]
    links = [{"site": end, "node": "N"} for end in (*sites, "hq")]
    document = {
        "horizon": "10 years",
        "carrier": {"nodes": [{"id": "N", "gateway_cost": 1}]},
        "sites": [{"id": site} for site in sites],
        "control_centers": [{"id": "hq"}],
        "built": {"sites": sites, "gateways": ["N"], "access_links": links},
        "failures": {"pmu": {"mttf": "90 days", "mttr": "10 days"}},
        "work": {"restock": "30 days"} if "spares" in key else {},
    }
    write(json.dumps(document), "fleet.yaml")
    goal = {"key": key, "between": [1, 6], "step": 1, "metric": "availability", "at_least": 0.88}
    study = {"scenario": "fleet.yaml", "replications": 1, "goal": goal}
    least = int(gridsim.study(write(json.dumps(study), "study.yaml")).data.goals[0].value)

    def availability(count):
        work = {"utility_repair_crews": count}
        if "spares" in key:
            work = {"spares": {"pmu": count}, "restock": "30 days"}
        return gridsim.run(document | {"work": work}).data.estimates.availability.mean

    assert availability(least - 1) < 0.88 <= availability(least)
