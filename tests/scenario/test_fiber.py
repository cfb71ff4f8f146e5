"""Own fiber, links for sale, kinds of access and deadlines, from YAML to the model and back."""

import re
from dataclasses import replace

import pytest
import yaml

import gridsim
from gridsim import limits
from gridsim.model.components import access_link, carrier_link
from gridsim.model.latency import Latency
from gridsim.model.network import Link, Offer
from gridsim.model.scenario import YEAR
from gridsim.results.design import design
from gridsim.scenario.yaml_writing import dump
from tests.support.scenarios import ROOT

PAGE = (ROOT / "docs/fiber-and-deadlines.md").read_text("utf-8")
EXAMPLE = yaml.safe_load(re.search(r"```yaml\n(.*?)```", PAGE, re.S)[1])
LTE = EXAMPLE["offer_rule"][0]
GML = """graph [ node [ id 1 label "P" ] node [ id 2 label "Q" ]
edge [ source 1 target 2 delay_ms 0.75 ] ]"""


def example(**changes):
    """The docs' example. A section is merged with its change, and None removes a key."""
    document = dict(EXAMPLE)
    for key, new in changes.items():
        if isinstance(new, dict) and isinstance(document.get(key), dict):
            new = {k: v for k, v in (document[key] | new).items() if v is not None}
        document[key] = new
    return {key: value for key, value in document.items() if value is not None}


def branch(a, b, **more):
    return {"from": a, "to": b, **more}


def warnings(scenario):
    return "\n".join(scenario.provenance.warnings)


@pytest.mark.parametrize(
    ("links", "limit", "verdict"),
    [
        (["ring"], 50, "survives"),
        (["ring"], 23.7, "survives"),
        (["ring"], 23.69, "fails"),
        ([], 50, "fails"),
        ([], 64.19, "fails"),
        ([], 64.2, "survives"),
    ],
)
def test_the_example_has_the_delays_that_the_page_adds_up(load, links, limit, verdict):
    scenario = load(example(built={"carrier_links": links}, latency={"limit_ms": limit}))
    assert gridsim.verify(scenario).to_dict()["verdict"] == verdict
    assert not warnings(scenario)


def test_fiber_follows_the_branches_that_have_it(load):
    buses = [{"id": b, "lon": 0, "lat": i} for i, b in enumerate(["west", "mid", "east"])]
    branches = [
        branch("west", "mid", length_km=120),
        branch("mid", "west", length_km=130),
        branch("mid", "east"),
        branch("west", "east", fiber=False),
        branch("east", "old"),
    ]
    grid = {"buses": [*buses, {"id": "old", "status": "retired"}], "branches": branches}
    network = load(example(grid=grid)).network
    assert {name: link.length_km for name, link in network.links.items()} == {
        "west-mid": 130,
        "mid-east": pytest.approx(111.2, abs=0.1),  # a degree of latitude
        "backhaul": None,
        "ring": 300,
    }
    housed = {name: node.in_substation for name, node in network.nodes.items()}
    assert housed == {"west": True, "mid": True, "east": True, "mobile": False}
    assert network.offers["mid"]["mid"] == Offer(0, 0, 0)


def test_lists_and_a_file_change_and_add_to_own_fiber(load, write):
    write(GML, "other.gml")
    links = [
        *EXAMPLE["carrier"]["links"],
        branch("mid", "west", id="west-mid", delay_ms=3),
        branch("mid", "east", length_km=7),
    ]
    nodes = [{"id": "mobile"}, {"id": "east", "gateway_cost": 8}]
    offers = [*EXAMPLE["offers"], {"site": "mid", "node": "mid", "cost": 2}]
    carrier = {"file": "other.gml", "nodes": nodes, "links": links}
    scenario = load(example(carrier=carrier, offers=offers))
    network = scenario.network
    assert network.links["west-mid"] == Link("west", "mid", 100, 3)
    assert network.links["mid-east#2"].length_km == 7
    assert network.links["P-Q"].delay_ms == 0.75
    assert (network.nodes["east"].gateway_cost, network.houses_node("east")) == (8, True)
    assert network.offers["mid"]["mid"] == Offer(2, 0, 0)
    assert "a second cable beside mid-east" in warnings(scenario)


def test_links_for_sale_come_from_tables_and_never_rename_a_link_that_stands(load, write):
    write("from,to,price,delay_ms,lead_time\nwest,mid,4,2,3 days\n", "sale.csv")
    write("link\nwest-mid#2\n", "bought.csv")
    scenario = load(
        example(
            carrier={"links_for_sale": {"file": "sale.csv"}},
            built={"carrier_links": {"file": "bought.csv"}},
        )
    )
    bought = carrier_link("west-mid#2")
    assert scenario.network.links_for_sale == {bought: Link("west", "mid", None, 2, 4, 0, 3)}
    assert bought in scenario.built


def test_the_earlier_rule_wins_and_a_listed_offer_takes_after_its_kind(load):
    radio = {"id": "radio", "nodes": ["mobile", "mid"], "cost": 7, "delay_ms": 5}
    listed = {"site": "west", "node": "mobile", "cost": 3, "access": "lte"}
    scenario = load(
        example(
            offer_rule=[LTE | {"lead_time": "2 days"}, radio], offers=[*EXAMPLE["offers"], listed]
        )
    )
    assert scenario.network.offers["west"] == {
        "west": Offer(0, 0, 0),
        "mobile": Offer(3, 0, None, 40, 2, "lte"),
        "mid": Offer(7, 0, None, 5, None, "radio"),
    }
    assert scenario.network.offers["mid"]["mobile"].access == "lte"
    assert "`offer_rule.1` offers links that an earlier rule offers too" in warnings(scenario)


def test_a_rate_is_the_components_then_its_kind_of_access_then_its_kinds(load):
    single = {"kind": "access_link", "site": "mid", "node": "mobile", "mttr": "3 days"}
    failures = {"access_link": {"mttf": "9 days", "mttr": "1 day"}, "components": [single]}
    scenario = load(example(offer_rule=[LTE | {"failures": {"per_year": 5}}], failures=failures))
    links = ("east", "east"), ("east", "mobile"), ("mid", "mobile")
    modes = [scenario.failures.mode(access_link(*link), scenario.network) for link in links]
    assert [(m.uptime.mean, m.repair.mean) for m in modes] == [(9, 1), (YEAR / 5, 1), (YEAR / 5, 3)]


def test_a_groups_limit_alone_turns_delays_on(load):
    groups = [{"id": "border", "sites": ["east"], "limit_ms": 1.2}]
    scenario = load(example(latency=None, groups=groups))
    assert scenario.network.latency == Latency()
    assert gridsim.verify(scenario).to_dict()["verdict"] == "survives"
    raised = load(example(latency=None, groups=[groups[0] | {"redundancy": 1}]))
    assert gridsim.verify(raised).to_dict()["verdict"] == "fails"  # the ring takes 1.5 ms


IDEAL = {"grid": None, "links": None, "nodes": [{"id": n} for n in ("west", "east", "mobile")]}
UNSOLD = {"carrier": IDEAL | {"links_for_sale": None}, "built": {"carrier_links": None}}


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"grid": None}, "carrier.grid: this needs a `grid`"),
        ({"defaults": None}, "expected a gateway_cost for node 'west'"),
        ({"carrier": IDEAL}, "carrier.links_for_sale: an ideal carrier already joins"),
        ({"carrier": UNSOLD["carrier"]}, "built.carrier_links.0: an ideal carrier already"),
        (UNSOLD, "latency: an ideal carrier has no delays"),
        ({"synthetic": {}, "offer_rule": None}, "latency: synthetic offers have no length"),
        ({"latency": {"limit_ms": 19}}, "latency.limit_ms: no data can arrive in 19 ms"),
        ({"groups": [{"id": "g", "sites": ["east"], "limit_ms": 5}]}, "groups.0.limit_ms: no data"),
        (
            {"carrier": {"links": [branch("mobile", "west")]}},
            "carrier.links.0: a deadline needs the delay of the carrier link mobile-west;",
        ),
        (
            {"offers": [{"site": "hq", "node": "west", "cost": 0}]},
            "offers.0: a deadline needs the delay of the access link hq to west;",
        ),
        ({"offer_rule": [{"nodes": ["mobile"]}]}, "offer_rule.0: a deadline needs the delay"),
        (
            {"carrier": {"links_for_sale": [branch("east", "wset", cost=1)]}},
            "carrier.links_for_sale.0.to: unknown carrier node 'wset'; did you mean 'west'?",
        ),
        (
            {"carrier": {"links_for_sale": [branch("east", "west", cost=1, id="mid-east")]}},
            "carrier.links_for_sale.0.id: repeated id 'mid-east'",
        ),
        ({"built": {"carrier_links": ["backhaul"]}}, "'backhaul' is there without being bought"),
        ({"on_order": {"carrier_links": ["ring"]}}, "carrier link ring is already built"),
        (
            {"carrier": {"nodes": [{"id": "mobile", "in_substation": True}]}},
            "carrier.nodes.0.in_substation: this needs a bus 'mobile'",
        ),
        ({"offer_rule": [LTE | {"max_km": 5}]}, "offer_rule.0.nodes: node 'mobile' has no lon"),
        ({"offer_rule": [LTE | {"cots": 5}]}, "offer_rule.0.cots: unknown key; did you mean"),
        ({"offer_rule": {"cost": 5}}, "offer_rule.nearest: missing"),
        ({"offer_rule": {"nearest": 0}}, "offer_rule.nearest: expected at least 1"),
        ({"offer_rule": [LTE, LTE]}, "offer_rule.1.id: repeated id 'lte'"),
    ],
)
def test_errors_name_their_place(load, changes, expected):
    with pytest.raises(gridsim.InputError) as error:
        gridsim.run(load(example(**changes)))
    assert expected in str(error.value)


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"latency": None}, "delay_ms"),
        (
            {"groups": [{"id": "g", "sites": ["west", "mid", "east"], "limit_ms": 30}]},
            "latency.limit_ms",
        ),
        ({"failures": {"access": {"5g": {"per_year": 1, "mttr": "1 day"}}}}, "failures.access.5g"),
        ({"offer_rule": [LTE, LTE | {"id": "radio"}]}, "offer_rule.1"),
    ],
)
def test_keys_without_effect_warn(load, changes, key):
    assert f"`{key}` has no effect" in warnings(load(example(**changes)))


def test_listed_offers_count_toward_the_limit(load, monkeypatch):
    monkeypatch.setattr(limits, "OFFERS", 4)  # as many as the rule makes
    with pytest.raises(gridsim.InputError, match="offers: this would make more than 4 offers"):
        load(EXAMPLE)


def test_a_design_holds_all_of_it(load):
    ring = {"kind": "carrier_link", "id": "ring"}
    spare = branch("mid", "west", cost=3, delay_ms=1, lead_time="2 weeks")
    buses = [{"id": "west"}, {"id": "mid", "zero_injection": True}, {"id": "east"}]
    branches = [branch("west", "mid", id="L1", length_km=9), branch("mid", "east", length_km=9)]
    owned = [*EXAMPLE["built"]["access_links"], {"site": "hq", "node": "east", "delay_ms": 4}]
    late = {"at": "2 years", "deploy": "mid", "observe": {"west": 1}}
    first = load(
        example(
            grid={"buses": buses, "branches": branches},
            carrier={"links_for_sale": [*EXAMPLE["carrier"]["links_for_sale"], spare]},
            offer_rule=LTE | {"lead_time": "1 day", "failures": {"per_year": 2, "mttr": "1 day"}},
            groups=[EXAMPLE["groups"][0] | {"limit_ms": 30}],
            built={"access_links": owned},
            shared_risks=[{"id": "duct", "components": [ring]}],
            observability={"buses": ["mid"], "zero_injection": True},
            plan={"gap": 0.1, "access_links": {"mid": ["mid"]}, "carrier_links": ["mid-west"]}
            | {"steps": [late]},
            verification={"scope": ["carrier_link", "shared_risk"]},
        )
    )
    later = load(dump(design(gridsim.run(first).first)))
    for part in ("network", "built", "failures", "observability", "plan"):
        assert getattr(later, part) == getattr(first, part)
    assert later.rollout.schedule == (replace(first.rollout.steps[0], time=YEAR),)
    assert later.network.offers["hq"]["east"].delay_ms == 4
    assert not warnings(later)


def test_a_design_keeps_a_link_on_order_and_what_a_waiting_request_observes(load):
    ring = EXAMPLE["carrier"]["links_for_sale"][0] | {"lead_time": "400 days"}
    first = load(
        example(
            carrier={"links_for_sale": [ring]},
            built={"carrier_links": None},
            on_order={"carrier_links": ["ring"]},
            observability={"buses": ["mid"]},
            defaults={"pmu_cost": 9},
            budget={"amount": 2},
            rollout={"schedule": [{"at": "1 day", "deploy": "mid", "observe": {"mid": 0}}]},
        )
    )
    later = load(dump(design(gridsim.run(first).first)))
    assert later.on_order == {carrier_link("ring")}
    assert later.earlier.orders[0][:2] == (carrier_link("ring"), 400 - YEAR)
    assert later.rollout.schedule == (replace(first.rollout.schedule[0], time=0),)
