"""What the terminal, the notebook and the report say of buses, plans, delays and places."""

import subprocess
import sys
from dataclasses import replace
from html import escape, unescape

import pytest

import gridsim
from gridsim.reporting import formatting
from gridsim.reporting.html.result_report import result_page
from gridsim.reporting.html.study_report import study_page
from gridsim.reporting.terminal.result import show_result
from gridsim.reporting.terminal.study import show_study
from gridsim.reporting.wording.headline import technical_headline
from tests.support.scenarios import one_node
from tests.support.sight import row_of_three, words

SEEN = {"redundancy": 1}
DEADLINE = {"limit_ms": 30, "per_km_ms": 0}


@pytest.fixture
def told(capsys):
    """Hold that all three views say these things, and return the terminal's text."""

    def told(result, *phrases):
        show_result(result, "")
        views = capsys.readouterr().out, unescape(result._repr_html_())
        for view in (*views, words(result_page(result), "answer")):
            assert [phrase for phrase in phrases if phrase not in view] == []
        return views[0]

    return told


def test_buses_seen_never_stand_without_the_worst_failure(told):
    result = gridsim.verify(row_of_three())
    phrases = "No verdict on buses was asked for", "PMU Birch, which blinds 3: Alder, Birch, Cedar"
    assert "SURVIVES: The one group survives" in told(result, *phrases)


def test_a_failing_bus_leads_the_headline_and_has_a_priced_remedy(told):
    text = told(
        gridsim.verify(row_of_three(observability=SEEN)),
        "3 of 3 buses fail. The one group survives",
        "Blinded by PMU Birch",
        "Buy PMU Alder + link from PMU Alder to the fiber in its own substation, for 100 EUR",
        "on buses take these kinds never to fail: carrier node,",
        "zero injection does not count",
    )
    assert "FAILS" in text and "SURVIVES" not in text


def test_many_with_one_cause_share_a_line(told):
    document = one_node({f"s{n}": 1 for n in range(12)})
    document["rollout"]["redundancy"] = 1
    text = told(gridsim.run(document), "12 of 12 groups fail")
    assert "s0, s1, s2, s3 and 8 more (r = 1), each: Cut off by" in text
    assert text.count("Cut off by") == 1


def test_late_is_told_from_cut_off(told):
    result = gridsim.verify(row_of_three(latency=DEADLINE))
    text = told(
        result,
        "Made late by carrier link Alder to Birch: a path is left, but none within 30 ms",
        "at most 1 ms with nothing down",
        "at most 40 ms through the failures asked (Birch with carrier link Alder to Birch down",
    )
    assert "not latency" not in text and "Cut off" not in text and "quickest paths" in text
    assert list(result.table("groups").covers) == ["a path within 30 ms, not capacity"]


def test_down_shows_late_groups_and_dark_buses(told):
    late = gridsim.verify(row_of_three(latency=DEADLINE), down=["gateway:A"])
    told(late, "no group is cut off", "1 group with a path, but late: Birch", "3 buses gone dark")
    line = gridsim.verify(row_of_three(), down=["power_line:B-C"])
    told(line, "power line Birch to Cedar down", "1 bus gone dark: Cedar; 66.7% of buses")


def test_a_plan_is_called_cheapest_only_when_that_is_proved(told):
    result = gridsim.plan(row_of_three(observability=SEEN))
    assert "hindsight" not in told(result, "whole plan; 200 EUR to buy", "proved the cheapest")
    plan = replace(result.data.plan, bound=199.99, gap=0.00005)
    result = replace(result, data=replace(result.data, plan=plan))
    assert "cheapest" not in told(result, "less than 199.99, a gap of 0.1%")
    assert "more than 0.1% cheaper" in words(result_page(result), "brief")


def test_a_plan_names_what_it_cannot_meet(told):
    asked = {"redundancy": 1, "buses": ["A"], "scope": ["control_center"]}
    result = gridsim.plan(row_of_three(observability=asked))
    told(result, "bus Alder (r = 1): control center hq blinds it, and no further link is for sale")
    spare = [*row_of_three()["offers"], {"site": "hq", "node": "B", "cost": 1}]
    result = gridsim.plan(row_of_three(observability=asked, offers=spare))
    told(result, "bus Alder (r = 1): with all offers bought, control center hq still blinds it")


def test_a_bought_carrier_link_is_in_the_cost_split(told):
    ring = {"id": "ring", "from": "B", "to": "C", "cost": 9}
    document = row_of_three(carrier={"grid": True, "links_for_sale": [ring]})
    document["grid"]["branches"][1]["fiber"] = False
    document["rollout"] = {"schedule": [{"at": "0 days", "upgrade": "B", "redundancy": 1}]}
    document["groups"][0]["redundancy"] = 0
    result = gridsim.run(document)
    assert "1 carrier link (9)" in told(result)
    assert "carrier link Birch to Cedar (ring)" in words(result_page(result), "purchases")


def test_ducts_hazards_and_storms_are_told_and_tabled(told, tmp_path):
    route = [[7.0, 51.0], [7.25, 51.1], [7.5, 51.0]]
    twins = [{"id": name, "from": "A", "to": "B", "route": route} for name in ("one", "two")]
    carrier = {"grid": True, "links": twins, "nodes": [{"id": "nowhere"}]}
    document = row_of_three(
        carrier=carrier | {"ducts": {"within_m": 100, "min_km": 1}},
        shared_risks=[{"id": "flood", "circle": {"lon": 8, "lat": 51, "radius_km": 5}}],
        verification={"regions": {"radius_km": [60]}},
    )
    result = gridsim.verify(document)
    told(
        result,
        "1 found among 2 routes",
        "for lack of a route, built or on offer: 2 carrier links and 5 access links",
        "flood; exposed inside, with a PMU or not: Cedar",
        "cuts off 1 group",
        "no coordinates: carrier node nowhere",
    )
    text, (duct,) = words(result_page(result), "geography"), result.data.ducts.found
    assert duct.id in text and result.data.regions[0].hazard in text

    gridsim.save(result, tmp_path)
    kept = gridsim.load(
        row_of_three(carrier=carrier, shared_risks={"file": str(tmp_path / "ducts.csv")})
    )
    assert kept.network.risks == {duct.id: tuple(duct.components)}


def test_two_places_with_one_name_are_told_apart(told):
    result = gridsim.verify(row_of_three({"A": "Mill", "B": "Mill", "C": "Cedar"}))
    told(result, "PMU Mill (B), which blinds 3: Mill (A), Mill (B), Cedar")


def test_names_stay_text_in_every_view(told, tmp_path):
    names = {"A": "</script><b>x", "B": "=1+1 [red]\x1b[2J", "C": "\"'><b>&amp;"}
    result = gridsim.plan(row_of_three(names, observability={"redundancy": 2}, latency=DEADLINE))
    printed = told(result, names["A"])
    assert "\x1b" not in printed and "[red]" in printed
    for html in (result_page(result), result._repr_html_()):
        assert "<b>" not in html and escape(names["A"]) in html
    gridsim.save(result, tmp_path)
    for file in ("buses.csv", "verdicts.csv"):
        text = (tmp_path / file).read_text("utf-8-sig")
        assert ",'=1+1" in text and ",=1+1" not in text


def test_a_study_counts_buses(write, capsys):
    scenario = write(row_of_three(observability=SEEN)).name
    study = gridsim.study(
        write({"scenario": scenario, "vary": {"observability.redundancy": [0, 1]}})
    )
    show_study(study.data, "")
    html = study_page(study.data)
    for view in (capsys.readouterr().out, words(html, "variants")):
        assert "Protected" in view and view.index("3 of 3") < view.rindex("0 of 3")
    assert "In 1 of 2 variants, every group and bus survives" in words(html, "answer")


def test_a_study_says_when_no_verdict_covers_the_buses(write):
    study = gridsim.study(write({"scenario": write(row_of_three()).name, "vary": {"seed": [1, 2]}}))
    assert "no verdict says that the buses stay seen" in words(study_page(study.data), "answer")


@pytest.mark.parametrize(
    ("ms", "text"),
    [(47.26, "47.3 ms"), (50.004, "50.004 ms"), (49.999, "50 ms"), (None, "no path")],
)
def test_a_delay_is_never_rounded_across_its_limit(ms, text):
    assert formatting.delay(ms, 50) == text


def test_the_terminal_loads_no_heavy_library():
    code = "import sys, gridsim.reporting.terminal.result; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    assert {"jinja2", "pandas", "shapely"}.isdisjoint(loaded.stdout.split())


def test_with_no_failure_asked_nothing_is_said_to_survive_one(told):
    asked = {"observability": {"redundancy": 0}, "groups": []}
    result = gridsim.verify(row_of_three(**asked))
    told(result, "All 3 buses are seen with nothing down.")
    assert "group" not in technical_headline(result).sentences[0]
    first_page = words(result_page(result), "brief")
    assert "not asked to stay seen through any failure" in first_page
    assert "may fail" not in first_page


def test_a_pmu_without_a_link_is_told_so(told):
    document = row_of_three()
    del document["built"]["access_links"][0]
    text = told(gridsim.verify(document), "its PMU has no access link to a gateway")
    assert "link_every_pmu" not in text


def test_an_audit_with_nothing_on_offer_says_how_to_get_remedies():
    def hints(**more):
        found = gridsim.check(row_of_three(verification={"scope": ["carrier_node"]}, **more))
        (warning,) = (w for w in found["warnings"] if "every offer bought" in w)
        return "no further link is on offer" in warning

    assert hints()
    assert not hints(offers=[*row_of_three()["offers"], {"site": "hq", "node": "B", "cost": 1}])


def test_a_grid_without_a_carrier_gets_one_error_that_names_own_fiber():
    with pytest.raises(gridsim.InputError, match=r"set `carrier\.grid` to true") as raised:
        gridsim.verify(row_of_three(carrier={}))
    assert "unknown carrier node" not in str(raised.value)


def test_buses_say_how_near_the_limit_they_come(told):
    asked = {"redundancy": 1, "scope": ["carrier_link"]}
    latency = DEADLINE | {"limit_ms": 50}
    result = gridsim.verify(row_of_three(latency=latency, observability=asked, groups=[]))
    told(result, "buses are seen within 40 ms through the failures asked (Alder with carrier link")
    assert list(result.table("buses").latency_worst_ms) == [40] * 3
    assert "seen in time through any one failure" in words(result_page(result), "brief")


def far_pmu(**more):
    """The PMU at C has one way to hq, through A. A disc of 10 km there holds neither."""
    document = row_of_three(verification={"regions": {"radius_km": [10]}}, groups=[], **more)
    links = [{"site": "C", "node": "C"}, {"site": "hq", "node": "A"}]
    document["built"] = {"sites": ["C"], "gateways": ["A", "C"], "access_links": links}
    return document


def test_a_way_round_a_storm_is_promised_only_if_one_is_on_offer(told):
    document = far_pmu(offers=[{"site": "hq", "node": "A", "cost": 1}])
    document["sites"] = [{"id": "C", "lon": 12, "lat": 51}]
    document["offers"].append({"site": "C", "node": "C", "cost": 1, "delay_ms": 0})
    (region,) = (result := gridsim.verify(document)).data.regions
    assert region.outside == region.beyond_help == ["C"]
    told(result, "no offer routes round the worst for any group outside it")

    south = [[12, 51], [12, 45], [0, 45], [0, 55], [7.5, 55]]
    document["carrier"]["nodes"] = [{"id": "far", "lon": 7.5, "lat": 55}]
    document["offers"] += [
        {"site": "C", "node": "far", "cost": 1, "route": south},
        {"site": "hq", "node": "far", "cost": 1},
    ]
    (region,) = (result := gridsim.verify(document)).data.regions
    assert (region.outside, region.beyond_help) == (["C"], [])
    assert "no offer" not in told(result, "to route round the worst, add under shared_risks")


def test_a_plan_says_what_a_hopeless_risk_leaves_protected(told):
    ends = [{"kind": "carrier_node", "id": node} for node in "AC"]
    asked = {"redundancy": 1, "scope": ["pmu", "shared_risk"]}
    document = row_of_three(observability=asked, shared_risks=[{"id": "both", "components": ends}])
    result = gridsim.plan(document)
    assert result.data.plan.pmus == 2  # they guard against a PMU's loss
    told(result, "is still protected from other kinds of failure")


def test_the_assumptions_on_geography_use_names():
    document = row_of_three(
        carrier={"grid": True, "nodes": [{"id": "n7", "name": "Nowhere"}]},
        shared_risks=[{"id": "flood", "circle": {"lon": 7.5, "lat": 51, "radius_km": 5}}],
    )
    text = " ".join(gridsim.verify(document).data.assumptions)
    assert "no coordinates: carrier node Nowhere." in text and "inside it: Birch." in text


def test_nodes_at_one_spot_are_named_unless_they_share_a_risk(told):
    document = row_of_three(observability={"redundancy": 1})
    document["grid"]["buses"][2]["lon"] = document["grid"]["buses"][0]["lon"]
    note = "stand at one spot. They count as separate"
    told(gridsim.verify(document), f"Carrier nodes Alder, Cedar {note}")
    both = [{"kind": "carrier_node", "id": node} for node in "AC"]
    listed = gridsim.verify(document | {"shared_risks": [{"id": "yard", "components": both}]})
    assert note not in result_page(listed)


def test_the_leases_on_what_was_owned_are_told_apart(cli, write):
    document = one_node({"old": 0, "new": 5}, horizon="2 years")
    document["offers"] = [offer | {"lease": 3} for offer in document["offers"]]
    links = [{"site": end, "node": "A"} for end in ("old", "hq")]
    document["built"] = {"sites": ["old"], "gateways": ["A"], "access_links": links}
    printed = cli("run", write(document), "--workers", 1).stdout
    assert "= 5 to buy + 18 in leases over 2 years" in printed
    assert "the leases include 6 a year for what is owned at the start" in printed


def test_an_audit_names_the_price_that_its_remedy_lacks(cli, write):
    document = one_node({"a": 0, "b": 0}, rollout={"redundancy": 1})
    document["carrier"]["nodes"].append({"id": "B"})
    links = [{"site": end, "node": "A"} for end in ("a", "b", "hq")]
    document["built"] = {"sites": ["a", "b"], "gateways": ["A"], "access_links": links}
    assert "with their prices" in cli("verify", write(document)).stdout
    document["offers"] += [link | {"node": "B", "cost": 1} for link in links]
    assert "expected a gateway_cost for node 'B'" in cli("verify", write(document)).stdout


def test_a_blackout_that_no_offer_mends_points_to_batteries(told):
    document = row_of_three(conditions=[{"id": "dark", "blackout": {"lasts": "1 day"}}])
    document["defaults"] |= {"site_battery": "8 hours"}
    result, advice = gridsim.verify(document), "list them under `batteries_for_sale`"
    assert advice in told(result, "Condition dark fails")
    assert advice in words(result_page(result), "brief")


def test_a_network_whose_pmus_are_all_retired_is_not_called_unbuilt():
    gone = [{"at": "1 year", "components": [{"kind": "pmu", "id": "B"}]}]
    result = gridsim.run(row_of_three(retirements=gone))
    assert "No PMU is in service after the retirements" in technical_headline(result).sentences[0]
    assert "Nothing was built" not in result_page(result)


def test_the_worst_storm_says_which_discs_it_leaves_out(cli, write):
    file = write(row_of_three(verification={"regions": {"radius_km": [10]}}))
    for more in ([], ["--details"]):
        assert "a disc over every control center" in cli("verify", file, *more).stdout


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"observability": {"buses": ["birch"]}}, "that is a name, so write its id, 'B'"),
        ({"budget": {"every": "1 year"}}, "for no limit, leave out every key of `budget`"),
        ({"latency": {"limit_ms": 0.5}}, "no path in time"),
    ],
)
def test_a_message_on_the_input_tells_the_way_out(cli, write, changes, words):
    assert words in cli("check", write(row_of_three(**changes))).stderr
