"""The best for a sum, priorities, and plans that stay put."""

from collections import Counter
from itertools import pairwise

import pytest
import yaml
from pytest import approx

import gridsim
from gridsim.planning import spending
from gridsim.planning.offline import within_a_sum
from tests.support import answers
from tests.support.answers import bought
from tests.support.mixed import ids, priorities
from tests.support.small import plan_case, with_bad_days
from tests.support.wanted import Wanted, sites_of


def spend_case(seed):
    dice, scenario = plan_case(seed)
    if seed % 4:  # groups that ask for much leave little to choose
        scenario |= {"groups": [], "rollout": {"schedule": []}}
    scenario = with_bad_days(dice, scenario) if seed % 2 else scenario
    scenario |= priorities(dice, scenario)
    site = dice.choice(ids(scenario["sites"]))
    quiet = not scenario["rollout"]["schedule"]
    rules = dice.maybe(0.4 * quiet, **{dice.choice(["include", "exclude"]): [site]})
    whole = gridsim.plan(scenario | {"plan": rules}).to_dict()["plan"]["cost"]
    return scenario | {"plan": rules | {"spend": round(whole * dice.choice([0.5, 0.7, 0.9, 1]))}}


def spent(seed, exact=True):
    """Check one plan for a sum, and return what was remarkable in it."""
    scenario = spend_case(seed)
    wanted, spend = Wanted(scenario), scenario["plan"]["spend"]
    if not wanted.groups_hold(frozenset(wanted.everything)):
        return "a group can't survive"
    network, best = wanted.network, wanted.best_score(spend)
    if best is None:
        with pytest.raises(gridsim.InputError, match="is too little"):
            gridsim.plan(scenario)
        return "too little"
    result = gridsim.plan(scenario).to_dict()
    plan, items = result["plan"], frozenset(wanted.owned | bought(result))
    assert plan["cost"] == approx(network.list_price(bought(result))) and plan["cost"] <= spend
    assert result["score"] == approx(network.score(items)) == plan["score"]
    assert wanted.groups_hold(items) and wanted.pmus <= items <= wanted.everything
    assert plan["score"] <= best + 1e-9 <= plan["score_bound"] + 2e-9
    assert not exact or plan["score"] == approx(best) == plan["score_bound"]
    for item in bought(result) - wanted.pmus:
        if network.list_price([item]):
            less = items - {item}
            assert network.score(less) < plan["score"] - 1e-9 or not wanted.groups_hold(less)
    for bus in result["buses"]:
        answers.check_verdict(network, network.bus(bus["id"]), bus, items)
    for purchase in plan["next_best"]:
        more = answers.components(purchase["items"])
        assert purchase["price"] == approx(network.list_price(more))
        assert purchase["gain"] == approx(network.score(items.union(more)) - plan["score"])
    return "short" if plan["left_short"] else "all"


def test_the_score_for_a_sum_is_the_best_that_brute_force_finds():
    met = Counter(map(spent, [*range(36), 109, 129]))
    assert min(met["short"], met["all"], met["too little"]) >= 2


def spent_as_if_large(seed):
    with pytest.MonkeyPatch.context() as patch:
        for module in (spending, within_a_sum):
            patch.setattr(module, "SMALL", 0)
        patch.setattr(spending, "WHOLE_WORK", 0)
        patch.setattr(spending, "VARIABLES", 12)
        return spent(seed, exact=False)


def test_windows_alone_stay_within_the_sum_and_the_bound():
    assert Counter(map(spent_as_if_large, range(12, 30)))["short"] >= 3


def row_of_buses(count, **more):
    """A PMU with its link costs 10, and sees its own bus and the two beside it."""
    buses = [f"b{n}" for n in range(count)]
    return {
        "horizon": "9 years",
        "grid": {
            "buses": [{"id": bus} for bus in buses],
            "branches": [{"from": a, "to": b} for a, b in pairwise(buses)],
        },
        "carrier": {"nodes": [{"id": "N", "gateway_cost": 0}]},
        "sites": [{"id": bus, "pmu_cost": 9} for bus in buses],
        "control_centers": [{"id": "hq"}],
        "offers": [{"site": end, "node": "N", "cost": int(end != "hq")} for end in [*buses, "hq"]],
        "observability": {},
    } | more


def sites(result):
    return sorted(sites_of(bought(result.to_dict())))


def test_a_sum_just_below_a_price_does_not_buy_it():
    for unit in (1, 1e5, 1e-3):
        scenario = row_of_buses(9, plan={"spend": round(20 * unit - min(0.01, unit / 100), 6)})
        scenario["sites"] = [site | {"pmu_cost": 10 * unit} for site in scenario["sites"]]
        scenario["offers"] = [offer | {"cost": 0} for offer in scenario["offers"]]
        plan = gridsim.plan(scenario).to_dict()["plan"]
        assert (plan["pmus"], plan["score"], plan["score_bound"]) == approx((1, 1 / 3, 1 / 3))


@pytest.mark.parametrize(("spend", "score"), [(600_004.2, 1), (600_004.19, 0.5), (600_000, 0.5)])
def test_a_sum_that_fits_exactly_beside_a_dear_site_buys_it(spend, score):
    scenario = row_of_buses(6, plan={"spend": spend, "include": ["b1"]})
    prices = {"b1": 599_999, "b4": 3.2}
    scenario["sites"] = [s | {"pmu_cost": prices.get(s["id"], 9e9)} for s in scenario["sites"]]
    plan = gridsim.plan(scenario).to_dict()["plan"]
    assert (plan["score"], plan["score_bound"]) == (score, score)


def test_the_steps_raise_the_score_soonest():
    weights = [{"bus": "b8", "weight": 10}, {"bus": "b0", "weight": 4}]
    scenario = row_of_buses(9, observability={"priorities": weights})
    result = gridsim.plan(scenario | {"budget": {"amount": 10, "every": "1 year"}}).to_dict()
    assert [year["score"] for year in result["years"][:3]] == approx([12 / 21, 18 / 21, 1])


def test_a_bus_that_the_sum_leaves_short_fails_while_the_others_wait():
    scenario = row_of_buses(9, plan={"spend": 20}, budget={"amounts": [10]})
    buses = gridsim.plan(scenario).to_dict()["buses"]
    assert Counter(bus["verdict"] for bus in buses) == {"survives": 3, "pending": 3, "fails": 3}


def test_a_design_carries_only_what_is_left_of_the_sum(tmp_path):
    gridsim.save(gridsim.plan(row_of_buses(9, plan={"spend": 25})), tmp_path)
    assert gridsim.load(tmp_path / "design.yaml").plan.spend == 5


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"observability": {"priorities": [{"bus": "b1", "weight": -1}]}},
            "0.weight: expected at least 0",
        ),
        ({"observability": {"priorities": [{"min_kv": 220, "weight": 2}]}}, "no bus has a voltage"),
        ({"observability": {"priorities": [{"weight": 2}]}}, "one of bus, min_kv"),
        ({"observability": {"priorities": [{"bus": "b1"}]}}, "a `weight`, a `redundancy`"),
        (
            {"observability": {"buses": ["b0"], "priorities": [{"bus": "b1", "weight": 2}]}},
            "not among",
        ),
        ({"plan": {"include": ["b1"], "exclude": ["b1"]}}, "both included and excluded"),
        ({"plan": {"include": ["b0", "b1"], "spend": 19}}, "included sites need 20,"),
        (
            {"rollout": {"schedule": [{"at": "1 day", "deploy": "b1"}]}, "plan": {"spend": 9.5}},
            "plan.spend: 9.50 is too little: the groups' own requests need 10,",
        ),
        (
            {
                "rollout": {"schedule": [{"at": "1 day", "deploy": "b1"}]},
                "plan": {"exclude": ["b1"]},
            },
            "excluded, but a request",
        ),
        ({"plan": {"keep": __file__.replace(".py", ".yaml")}}, "there is no file"),
    ],
)
def test_bad_rules_get_a_clear_error(changes, message):
    with pytest.raises(gridsim.InputError, match=message):
        gridsim.plan(row_of_buses(3, **changes))


def test_included_and_excluded_sites_are_heeded():
    assert sites(gridsim.plan(row_of_buses(3))) == ["b1"]
    assert sites(gridsim.plan(row_of_buses(3, plan={"exclude": ["b1"]}))) == ["b0", "b2"]
    assert sites(gridsim.plan(row_of_buses(2, plan={"include": ["b0", "b1"]}))) == ["b0", "b1"]
    result = gridsim.plan(row_of_buses(3, plan={"exclude": ["b0", "b1"]})).to_dict()
    assert [entry["id"] for entry in result["plan"]["unmet"]] == ["b0"]
    assert not result["buses"][0]["remedy"]["items"]


@pytest.mark.parametrize("spend", [None, 1005])
@pytest.mark.parametrize("earlier", ["b0", "b1"])
def test_a_near_tie_goes_to_the_earlier_plan_and_a_far_one_does_not(earlier, spend, tmp_path):
    gridsim.save(gridsim.plan(row_of_buses(2, plan={"include": [earlier]})), tmp_path)
    for dearer, stays in [(0, True), (5, True), (11, False)]:
        scenario = row_of_buses(2, plan={"keep": str(tmp_path / "plan.yaml"), "spend": spend})
        for site in scenario["sites"]:
            site["pmu_cost"] = 999 + dearer * (site["id"] == earlier)
        result = gridsim.plan(scenario)
        plan = result.to_dict()["plan"]
        assert (sites(result) == [earlier]) == stays == (plan["kept"]["dropped"] == [])
        assert (plan["kept"]["extra_cost"], plan["bound"]) == (dearer * stays, 1000)


@pytest.mark.parametrize("earlier", ["b1", "b3", "b5", "b0"])
def test_a_tie_in_the_score_goes_to_the_earlier_plan(earlier, tmp_path):
    gridsim.save(gridsim.plan(row_of_buses(7, plan={"include": [earlier], "spend": 10})), tmp_path)
    result = gridsim.plan(row_of_buses(7, plan={"keep": str(tmp_path), "spend": 10}))
    assert (sites(result) == [earlier]) == (earlier != "b0")  # which sees only two
    assert result.to_dict()["score"] == approx(3 / 7)


def test_a_plan_still_runs_once_the_one_that_it_kept_is_gone(tmp_path):
    gridsim.save(gridsim.plan(row_of_buses(4)), tmp_path / "old")
    scenario = row_of_buses(4, plan={"keep": "old/plan.yaml", "keep_within": "2%"})
    (tmp_path / "new.yaml").write_text(yaml.safe_dump(scenario))
    gridsim.save(planned := gridsim.plan(tmp_path / "new.yaml"), tmp_path / "new")
    (tmp_path / "old/plan.yaml").unlink()
    assert sites(gridsim.run(tmp_path / "new/plan.yaml")) == sites(planned)
    assert gridsim.verify(tmp_path / "new/design.yaml").to_dict()["verdict"] == "survives"


def two_nodes(count, **more):
    """A row of buses that must stay seen through one failure. Each thing costs 1."""
    scenario = row_of_buses(count, observability={"redundancy": 1}, horizon="4 years")
    buses = ids(scenario["sites"])
    return {
        **scenario,
        "carrier": {"nodes": [{"id": node, "gateway_cost": 1} for node in "AB"]},
        "sites": [{"id": bus, "pmu_cost": 1} for bus in buses],
        "offers": [{"site": end, "node": n, "cost": 1} for end in [*buses, "hq"] for n in "AB"],
    } | more


def test_a_sum_buys_no_partial_protection_under_a_condition():
    """With the backup out, the duct takes both links of hq. So its second link meets no level."""
    prices = {"b0 A": 1, "b1 B": 1, "hq A": 1, "hq B": 1000, "backup A": 1, "backup B": 1}
    duct = [{"kind": "access_link", "site": "hq", "node": node} for node in "AB"]
    scenario = two_nodes(
        2,
        control_centers=[{"id": "hq"}, {"id": "backup"}],
        offers=[{"site": k[:-2], "node": k[-1], "cost": cost} for k, cost in prices.items()],
        shared_risks=[{"id": "duct", "components": duct}],
        conditions=[{"id": "works", "down": [{"kind": "control_center", "id": "backup"}]}],
        plan={"spend": 10},
    )
    result = gridsim.plan(scenario).to_dict()
    assert (result["cost"]["total"], result["score"]) == (8, 6 / 8)


def closing(node, **more):
    return [{"at": "9 years", "components": [{"kind": "carrier_node", "id": node}]} | more]


@pytest.mark.parametrize(("spend", "score"), [(4, 0.5), (8, 0.5), (9, 1), (99, 1)])
def test_the_rest_of_a_sum_buys_what_retires_after_the_horizon(spend, score):
    """One PMU over B costs 4, and a second over A another 4. That one's lasting link costs 1."""
    scenario = two_nodes(2, retirements=closing("A"), plan={"spend": spend})
    result = gridsim.plan(scenario).to_dict()
    assert result["score"] == result["plan"]["score"] == score <= result["plan"]["score_bound"]
    assert result["cost"]["total"] <= spend


@pytest.mark.parametrize("rules", [{}, {"spend": 6}])
def test_a_reroute_keeps_the_links_that_the_plan_chose(rules):
    """The control center needs a link to C for b1's sake. A link to B would be cheaper for b0."""
    prices = {"b0 A": 0, "b0 B": 1, "b0 C": 1, "b1 C": 1, "hq A": 0, "hq B": 1, "hq C": 3}
    links = [{"site": end, "node": "A"} for end in ("b0", "hq")]
    scenario = two_nodes(
        2,
        carrier={"nodes": [{"id": node, "gateway_cost": 0} for node in "ABC"], "links": []},
        offers=[{"site": k[:-2], "node": k[-1], "cost": cost} for k, cost in prices.items()],
        built={"sites": ["b0"], "gateways": ["A"], "access_links": links},
        rollout={"schedule": [{"at": "0 days", "deploy": "b1"}]},
        observability={},
        retirements=closing("A", notice="9 years"),
        plan=rules,
    )
    result = gridsim.plan(scenario).to_dict()
    assert (result["verdict"], result["cost"]["total"]) == ("survives", 6)


def test_a_request_for_a_pmu_that_is_known_to_retire_buys_nothing(cli, write):
    scenario = two_nodes(
        2,
        observability={},
        groups=[{"id": "g", "sites": ["b1"], "redundancy": 2}],
        rollout={"schedule": [{"at": "200 days", "deploy": "g"}]},
        retirements=[
            {"at": "300 days", "notice": "150 days", "components": [{"kind": "pmu", "id": "b1"}]}
        ],
    )
    assert sites(gridsim.plan(scenario)) == ["b0"]
    printed = cli("plan", write(scenario), "--workers", 1).stdout
    assert "retired, and so not judged: g." in printed and "less redundancy" not in printed


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"plan": {"exclude": ["b0"]}}, "on offer (not counting the sites under `plan.exclude`)"),
        (
            {"plan": {"exclude": ["b0"]}, "observability": {"buses": ["b0"], "redundancy": 1}},
            "list them under `offers`",
        ),
        ({"retirements": closing("A")}, "on offer (not counting what will be retired)"),
        ({"plan": {"spend": 99}, "rollout": {"redundancy": 1}}, "if its groups are to survive too"),
    ],
)
def test_a_claim_on_all_plans_names_what_it_leaves_out(cli, write, changes, words):
    assert words in cli("plan", write(two_nodes(2, **changes)), "--workers", 1).stdout


def test_a_reroute_that_buys_nothing_does_not_delay_the_completion(cli, write):
    links = [{"site": end, "node": "A"} for end in ("b0", "hq")]
    scenario = two_nodes(
        1,
        start="2027-01-01",
        observability=None,
        groups=[{"id": "b0", "sites": ["b0"], "redundancy": 1}],
        built={"sites": ["b0"], "gateways": ["A"], "access_links": links},
        retirements=closing("A", notice="7 years"),
    )
    result = gridsim.plan(scenario).data
    assert [request.action for request in result.requests] == ["deploy", "reroute"]
    assert result.estimates.completion_days.mean == 0
    assert "done by 2027-01-01" in cli("plan", write(scenario), "--workers", 1).stdout
