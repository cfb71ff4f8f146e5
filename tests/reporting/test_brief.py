"""The terminal's short summary, and the one account of money."""

import json
import textwrap
from pathlib import Path

import pytest
from openpyxl import load_workbook

import gridsim
from gridsim.reporting.html.result_report import result_page
from tests.support.scenarios import CASES, one_node
from tests.support.sight import row_of_three, words


def height(printed):
    return sum(len(textwrap.wrap(line, 100)) or 1 for line in printed.splitlines())


def test_a_failing_audit_is_told_in_few_lines_however_much_fails(cli, write):
    sites = [f"s{n}" for n in range(30)]
    links = [{"site": site, "node": "A"} for site in (*sites, "hq")]
    document = {
        "carrier": {"nodes": [{"id": node, "gateway_cost": 10} for node in "AB"]},
        "sites": [{"id": site, "pmu_cost": 1} for site in sites],
        "control_centers": [{"id": "hq"}],
        "offers": [{"site": s, "node": n, "cost": 2} for s in (*sites, "hq") for n in "AB"],
        "groups": [{"id": site, "sites": [site], "redundancy": 1} for site in sites],
        "built": {"sites": sites, "gateways": ["A"], "access_links": links},
    }
    done = cli("verify", write(document), "--out", "out")
    assert done.exit_code == 1 and height(done.stdout) <= 15
    for expected in ("FAILS: 30 of 30", "Cut off by", "Buy gateway B", "and 28 more"):
        assert expected in done.stdout
    assert f"Mending what falls short costs {10 + 31 * 2}." in done.stdout
    assert "assumed to be fully connected" in done.stdout
    assert str(Path("out/report.html")) in done.stdout


def test_too_small_a_budget_says_how_much_is_missing(cli, write):
    document = one_node({"a": 500}, budget={"amount": 1, "every": "1 year"})
    done = cli("run", write(document), "--out", "out")
    unpaid = json.loads(Path("out/result.json").read_text())["money"]["unpaid"]
    assert unpaid >= 500
    assert "1 group not heard at all: a" in done.stdout
    assert f"raise the budget, or extend the horizon: about {unpaid:g} is still" in done.stdout


def test_details_change_neither_the_status_nor_the_result_nor_the_warnings(cli):
    file = CASES / "two-sites.yaml"
    brief, full = cli("run", file, "--out", "a"), cli("run", file, "--out", "b", "--details")
    assert (brief.exit_code, brief.stderr) == (full.exit_code, full.stderr)
    assert "warning" in brief.stderr
    assert Path("a/result.json").read_bytes() == Path("b/result.json").read_bytes()
    assert "Proof" in full.stdout and "Proof" not in brief.stdout


def test_a_pass_says_what_it_leaves_out_and_how_to_ask_for_that(cli, write):
    file = write(row_of_three())
    shown = cli("verify", file).stdout
    assert "SURVIVES" in shown
    assert "hides 3 buses; --set observability.redundancy=1" in shown
    asked = cli("verify", file, "--set", "observability.redundancy=1")
    assert asked.exit_code == 1 and "--set" not in asked.stdout


def test_the_account_is_the_same_everywhere_and_explains_the_list_price(cli, write):
    document = one_node({"a": 90}, horizon="2 years", planner={"lease_years": 5})
    document["offers"] = [offer | {"cost": 0, "lease": 10} for offer in document["offers"]]
    document["carrier"]["nodes"][0]["gateway_cost"] = 10
    done = cli("plan", write(document), "--out", "out", "--details", "--workers", 1)
    account = "140 = 100 to buy + 40 in leases over 2 years"
    assert account in done.stdout
    assert "list price 200 = 100 to buy + 5 years of leases at 20 a year" in done.stdout
    assert "present value" not in done.stdout  # nothing is discounted
    assert account in words(Path("out/report.html").read_text(encoding="utf-8"), "brief")
    summary = {row[0]: row[1] for row in load_workbook("out/result.xlsx")["Summary"].values}
    assert (summary["At what cost?"], summary["Total"]) == (f"{account}.", 140)
    result = json.loads(Path("out/result.json").read_text())
    assert result["cost"]["total"] == 100
    assert result["money"]["cost_with_leases"] == pytest.approx(140)


def test_a_plan_for_buses_shows_nothing_that_does_not_apply():
    page = result_page(gridsim.plan(row_of_three(groups=[], observability={"redundancy": 1})))
    shown = " ".join(words(page, section) for section in ("brief", "answer", "rollout"))
    assert "PMUs in service" in shown
    for absent in ("0 failures", "hindsight", "groups are", "waiting for money", "Not measured"):
        assert absent not in shown
