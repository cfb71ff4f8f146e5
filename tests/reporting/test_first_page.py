"""The page for a manager, and the figures by year and by risk behind it."""

import re

import pytest
from pytest import approx

import gridsim
from gridsim.reporting.formatting import rough
from gridsim.reporting.html.result_report import result_page
from gridsim.results.building.risks import chief_risks
from tests.support.brute import Network, component, equipment
from tests.support.mixed import mixed_scenario
from tests.support.scenarios import CASES, one_node
from tests.support.sight import row_of_three, words
from tests.support.small import small_case

JARGON = re.compile(
    r"group|\br = |hindsight|replication|in scope|redundancy|None(?! of| was| leads)", re.IGNORECASE
)
SEEN = {"redundancy": 1}


def brief(result):
    return words(result_page(result), "brief")


def test_a_pass_says_what_it_does_not_cover_and_what_that_would_cost():
    text = brief(gridsim.verify(row_of_three()))
    assert "meets what was asked of it, but one failure can hide 3 buses" in text
    assert "Loss of PMU Birch 3 buses not seen: Alder, Birch, Cedar 200 EUR: 2 PMUs" in text


def test_a_bus_that_is_never_seen_is_the_first_risk():
    document = row_of_three()
    document["grid"]["buses"].append({"id": "D"})
    document["grid"]["branches"].append({"from": "C", "to": "D"})
    text = brief(gridsim.verify(document))
    assert "but 1 bus can't be seen" in text and "Only in part" in text
    assert "To mend it Even with nothing down 1 bus not seen: D 100 EUR: 1 PMU" in text


def test_a_plan_answers_all_four_questions():
    budget = {"amount": 100, "every": "1 year"}
    text = brief(gridsim.plan(row_of_three(observability=SEEN, budget=budget)))
    answers = [
        "Yes, and through any one failure",
        "All 3 buses are seen through any one failure",
        "200 EUR to buy",
        "done by January 2028",
        "2027 1 2 3 2 2 of 2 1 100 2028 1 3 3 3 3 of 3 0 100 2029 0 3 3 3 3 of 3 0 0",
    ]
    assert sorted(answers, key=text.index) == answers


def test_an_audit_has_its_date_and_its_assets():
    html = result_page(gridsim.verify(row_of_three(observability=SEEN)))
    assert "does not meet" in words(html, "brief") and "As of 2027-01-01" in words(html, "brief")
    assert "PMU Birch pmu:B in service" in words(html, "assets")
    assert "Undated" in brief(gridsim.verify(CASES / "bottleneck.yaml"))


def test_an_audit_without_prices_claims_none():
    document = row_of_three(observability=SEEN)
    del document["defaults"], document["offers"]
    result = gridsim.verify(document)
    html = result_page(result)
    assert "no price is given" in words(html, "brief") and "EUR" not in words(html, "brief")
    assert "EUR" not in words(html, "answer") + words(html, "buses")
    assert result.table("buses").remedy_cost.isna().all()


def test_years_follow_the_calendar_and_leases_accrue():
    document = one_node({"a": 7}, start="2027-07-01", horizon="2 years")
    document["offers"][0]["lease"] = 366
    years = gridsim.run(document).table("years")
    assert list(years.year) == [2027, 2028, 2029] and list(years.pmus_installed) == [1, 0, 0]
    assert years.leases[0] == approx(184)  # of the 366 days to July 2028
    assert years.leases.sum() == approx(732)


@pytest.mark.parametrize("seed", range(25))
def test_the_page_of_any_run_is_plain_and_its_years_add_up(seed):
    result = gridsim.run(mixed_scenario(seed))
    data, years, text = result.data, result.data.years, brief(result)
    assert JARGON.findall(text) == []
    assert ("meets what was asked" in text) == result.survives
    assert sum(year.purchases for year in years) == approx(data.cost.total)
    assert sum(year.leases for year in years) == approx(data.money.leases, abs=1e-3)
    assert years[-1].pmus == sum(part.kind == "pmu" for part in result.audit.built)
    assert years[-1].buses_seen == (data.blinding and data.blinding.seen)


def check_risks(seed):
    """Return how many risks have a remedy that brute force could try."""
    _, scenario = small_case(seed, built=0.7)
    if not scenario["built"].get("sites"):
        return 0
    result, brute, mended = gridsim.verify(scenario), Network(scenario), 0
    built = equipment(scenario["built"])
    assert JARGON.findall(brief(result)) == []
    for risk in chief_risks(result, 10):
        down, cure = [component(part.to_dict()) for part in risk.down], risk.remedy

        def held(items, risk=risk, down=down):
            groups = [brute.holds(brute.group(name), items, down) for name in risk.groups]
            return groups + [bus in brute.seen(items, down) for bus in risk.buses]

        assert not any(held(built))
        if risk.kind == "unasked" and cure.bottleneck is not None:
            assert not all(held(set(brute.cost)))
        elif risk.kind == "unasked" and cure.confirmed:
            items = {component(item.to_dict()) for item in cure.items}
            assert all(held(built | items))
            mended += 1
    return mended


def test_brute_force_agrees_on_each_risk_and_on_what_mends_it():
    assert sum(map(check_risks, range(100))) >= 8


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0, "0"),
        (12.345, "12.3"),
        (43_449, "43,400"),
        (999_600, "1.00 million"),
        (19_002_160, "19.0 million"),
    ],
)
def test_a_sum_has_three_digits(value, text):
    assert rough(value) == text


def crowded():
    """All that lengthens the page: long names, many years, and failures of every kind."""
    names = {bus: f"Umspannwerk {bus} " * 12 for bus in "ABC"}
    document = row_of_three(
        names,
        name="A long title " * 30,
        horizon="30 years",
        replications=2,
        observability={"redundancy": 2, "zero_injection": True},
        latency={"limit_ms": 30},
        defaults={"pmu_cost": 1_234_567, "gateway_cost": 10, "gateway_lease": 54_321},
        budget={"amount": 400_000, "every": "1 year"},
        shared_risks=[{"id": "flood", "circle": {"lon": 8, "lat": 51, "radius_km": 5}}],
        verification={"regions": {"radius_km": [60]}},
        rollout={"redundancy": 1, "schedule": [{"at": "26 years", "deploy": "A"}]},
    )
    document["grid"]["buses"][0]["zero_injection"] = True
    return document


def test_the_fullest_page_prints_on_one_sheet(browse):
    page = browse(result_page(gridsim.run(crowded())))
    assert page.locator(".years tbody tr").count() == 10
    rows = page.locator(".risks tbody")
    rows.evaluate("(b) => b.replaceChildren(...[1, 2, 3, 4].map(() => b.rows[0].cloneNode(true)))")
    assert page.locator("#brief .subhead").count() == 1
    for line in page.locator("#brief .headline, #brief .subhead").all():
        line.evaluate("(p) => p.append(' and so on'.repeat(200))")
    page.evaluate("document.querySelectorAll('#brief ~ section').forEach((s) => s.remove())")
    for paper in ("A4", "Letter"):
        assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format=paper))) == 1
