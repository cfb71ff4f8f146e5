"""`built.linked_at_own_node`, held against listing each link and gateway."""

import pytest

import gridsim
from gridsim.model.components import access_link, gateway, pmu
from gridsim.scenario.workbook.writing import workbook_of

KEY = "`built.linked_at_own_node`"
RING = ["a", "b", "c", "hq"]
ONCE = {"sites": ["a", "b"], "linked_at_own_node": True}
THRICE = {
    "sites": ["a", "b"],
    "gateways": ["a", "b", "hq"],
    "access_links": [{"site": end, "node": end} for end in ("a", "b", "hq")],
}


def audit(built, **more):
    return {
        "name": "ring",
        "grid": {
            "buses": [{"id": bus, "lon": 8 + n, "lat": 50} for n, bus in enumerate(RING)],
            "branches": [{"from": bus, "to": RING[n - 1]} for n, bus in enumerate(RING)],
        },
        "carrier": {"grid": True},
        "sites": [{"id": site} for site in "abc"],
        "control_centers": [{"id": "hq", "lon": 11, "lat": 50.1}],
        "rollout": {"redundancy": 1},
        "verification": {"scope": ["carrier_link"]},
        "built": built,
    } | more


def verdicts(document):
    return {group["id"]: group["verdict"] for group in gridsim.verify(document).to_dict()["groups"]}


def hints(document):
    return [warning for warning in gridsim.check(document)["warnings"] if KEY in warning]


@pytest.mark.parametrize("in_workbook", [False, True])
def test_it_equals_the_three_lists_and_says_what_it_took(tmp_path, in_workbook):
    source = audit(ONCE)
    if in_workbook:
        source = tmp_path / "once.xlsx"
        source.write_bytes(workbook_of(audit(ONCE)))
    once, thrice = gridsim.load(source), gridsim.load(audit(THRICE))
    assert (once.built, once.network) == (thrice.built, thrice.network)
    short, long = gridsim.verify(once).to_dict(), gridsim.verify(thrice).to_dict()
    assert short["groups"] == long["groups"]
    assert [group["verdict"] for group in short["groups"]] == ["survives", "survives"]
    [taken] = set(short["assumptions"]) - set(long["assumptions"])
    assert taken.startswith("3 access links and 3 gateways are not listed")
    assert any("3 access links and 3 gateways" in note for note in gridsim.check(once)["notes"])


def test_without_it_a_lone_pmu_fails_and_the_warning_names_the_key():
    lone = audit({"sites": ["a", "b"]})
    assert verdicts(lone) == {"a": "fails", "b": "fails"}
    assert len(hints(lone)) == 1
    assert hints(audit(THRICE)) == hints(audit(ONCE | {"linked_at_own_node": False})) == []


@pytest.mark.parametrize(
    ("built", "on_order"),
    [
        ({"gateways": [{"id": "b", "status": "planned"}]}, {}),
        ({"access_links": [{"site": "b", "node": "b", "status": "retired"}]}, {}),
        ({}, {"gateways": ["b"]}),
        ({}, {"access_links": [{"site": "b", "node": "b", "status": "cancelled"}]}),
    ],
)
def test_a_row_that_says_it_is_not_there_wins(built, on_order):
    found = verdicts(audit(ONCE | built, on_order=on_order))
    assert found["a"] == "survives" and found["b"] != "survives"


def test_a_pmu_that_is_not_there_yet_gets_nothing():
    built = ONCE | {"sites": ["a", {"id": "b", "status": "planned"}]}
    scenario = gridsim.load(audit(built, on_order={"sites": ["c"]}))
    linked = {item for end in ("a", "hq") for item in (access_link(end, end), gateway(end))}
    assert scenario.built == {pmu("a"), *linked}


def test_what_is_listed_too_is_not_counted_as_taken():
    scenario = gridsim.load(audit(ONCE | {"gateways": ["a", "b", "hq"]}))
    assert any("3 access links and 0 gateways" in note for note in gridsim.check(scenario)["notes"])


def test_a_center_outside_the_substations_needs_its_link_listed():
    outside = {"control_centers": [{"id": "office"}]}
    assert verdicts(audit(ONCE, **outside)) == {"a": "fails", "b": "fails"}
    assert "office" in hints(audit(ONCE, **outside))[0]
    linked = audit(ONCE | {"access_links": [{"site": "office", "node": "a"}]}, **outside)
    assert verdicts(linked) == {"a": "survives", "b": "survives"}
    assert hints(linked) == []


def test_a_node_that_only_shares_a_site_s_id_is_not_its_own():
    document = audit(ONCE, carrier={"nodes": [{"id": node} for node in RING]})
    assert verdicts(document) == {"a": "fails", "b": "fails"}
    assert "a, b, hq" in hints(document)[0]
