"""Which marks the map gives to trouble and to voltages, in a real browser."""

import gridsim
from gridsim.reporting.html.result_report import result_page
from tests.support.pages import click, drawn, settle


def chain(**changes):
    """Five buses in a row. PMUs at a and b see a and b twice, c once, and neither d nor e."""
    voltages = {"a": 400, "b": 380, "c": 220, "d": 225, "e": None}
    buses = [
        {"id": bus, "lon": 8 + place, "lat": 51} | ({"kv": kv} if kv else {})
        for place, (bus, kv) in enumerate(voltages.items())
    ]
    return {
        "horizon": "1 year",
        "defaults": {"gateway_cost": 1, "pmu_cost": 100},
        "grid": {
            "buses": buses,
            "branches": [{"from": a, "to": b} for a, b in ("ab", "bc", "cd", "de")],
        },
        "carrier": {"nodes": [{"id": "N", "lon": 10, "lat": 52}]},
        "control_centers": [{"id": "hq", "lon": 11, "lat": 52}],
        "offers": [{"site": site, "node": "N", "cost": 1} for site in [*voltages, "hq"]],
        "built": {
            "sites": ["a", "b"],
            "gateways": ["N"],
            "access_links": [{"site": site, "node": "N"} for site in ("a", "b", "hq")],
        },
        "observability": {"redundancy": 1, "scope": ["pmu"]},
    } | changes


def counts(page, *styles):
    return [drawn(page, style) for style in styles]


def legend(page):
    settle(page)
    return page.locator("#map-legend li:visible").all_inner_texts()


def listed(page, name):
    return page.locator(f"#{name} button").all_inner_texts()


def test_each_bus_gets_the_mark_of_its_worst_trouble(browse):
    page = browse(result_page(gridsim.verify(chain())))
    assert counts(page, "dark", "unseen", "bus-fails", "exposed", "protected") == [0, 2, 1, 0, 2]
    assert (listed(page, "unseen"), listed(page, "exposed")) == (["d", "e"], ["c"])
    assert legend(page)[:2] == ["Dark bus: no PMU sees it", "Exposed bus that fails its proof"]
    click(page, "PMU b")
    assert counts(page, "dark", "unseen", "bus-fails") == [1, 2, 0]
    assert (listed(page, "dark"), listed(page, "unseen")) == (["c"], ["d", "e"])


def test_a_bus_that_need_not_be_seen_is_no_trouble(browse):
    document = chain(observability={"redundancy": 0, "buses": ["a", "d"]})
    page = browse(result_page(gridsim.verify(document)))
    assert counts(page, "unseen", "unasked", "exposed") == [1, 1, 0]
    assert listed(page, "unseen") == ["d"]


def test_buses_are_exposed_though_none_is_ever_protected(browse):
    document = chain(observability={"redundancy": 2, "scope": ["pmu"]}, budget={"amount": 1})
    page = browse(result_page(gridsim.run(document)))
    page.locator("#time").fill("100")
    assert counts(page, "exposed", "unseen", "protected") == [3, 2, 0]


def test_what_is_not_yet_built_is_quiet(browse):
    page = browse(result_page(gridsim.plan(chain(budget={"amount": 1}))))
    assert listed(page, "unbuilt") == ["d", "e"]
    assert counts(page, "unbuilt", "site-pending", "site-unproved", "site-fails") == [2, 0, 0, 0]
    assert page.locator("#outcome .alarm").count() == 0


def test_a_line_has_at_most_the_lower_voltage_of_its_ends(browse):
    page = browse(result_page(gridsim.verify(chain())))
    assert counts(page, "voltage0", "voltage1", "power_line") == [1, 2, 4]
    assert [entry for entry in legend(page) if entry.startswith("Power line")] == [
        "Power line, voltage not known",
        "Power line, up to 220 kV",
        "Power line, up to 380 kV",
    ]


def test_the_legend_leaves_out_what_is_not_in_view(browse):
    page = browse(result_page(gridsim.verify(chain())))
    assert "PMU" in legend(page)
    page.click("#unseen button:text-is('e')")
    assert "PMU" not in legend(page) and "Dark bus: no PMU sees it" in legend(page)
