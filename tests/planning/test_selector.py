from itertools import combinations

import pytest

import gridsim
from gridsim.model.components import gateway, pmu
from gridsim.model.demand import Demand
from gridsim.model.scenario import VerificationRules
from gridsim.planning import selector
from gridsim.planning.remedy import remedies
from gridsim.planning.selector import Selector
from tests.support import networks as brute
from tests.support.planning import demands, judged
from tests.support.scenarios import explicit, on_topohub, one_node


def cheapest(network, owned, sites, scope, redundancy):
    """By trying every set of links: the best redundancy to be had, and its least cost."""
    links = [k for k in network.offered([*sites, *network.centers]) if k not in owned]
    held = [k for k in network.offered([*sites, *network.centers]) if k in owned]
    boxes = {gateway(k.node) for k in held} - owned
    options = [
        ({*chosen, *(gateway(k.node) for k in chosen if k.node)} - owned)
        for size in range(len(links) + len(boxes) + 1)
        for chosen in combinations([*links, *sorted(boxes)], size)
    ]
    best = brute.tolerates(network, owned | options[-1], sites, scope, redundancy)
    for items in sorted(options, key=network.total):
        if brute.tolerates(network, owned | items, sites, scope, best) == best:
            return best, network.total(items)


def instance(rng):
    network = brute.random_network(
        rng, nodes=(2, 5), sites=(1, 2), offers=(2, 2 + rng.randrange(2))
    )
    scope = brute.random_scope(rng) if rng.random() < 0.5 else VerificationRules().scope
    group = next(iter(network.groups))
    return network, group, network.groups[group].sites, scope, rng.randint(0, 2)


def test_greedy_pays_what_brute_force_finds_cheapest(run):
    for rng in brute.seeded(150):
        network, group, sites, scope, redundancy = instance(rng)
        request = {"at": "0 days", "deploy": group, "redundancy": redundancy}
        settings = {"verification": {"scope": sorted(scope)}, "planner": {"policy": "greedy"}}
        result = run(
            explicit(network) | settings | {"horizon": "1 day", "rollout": {"schedule": [request]}}
        )
        best, cost = cheapest(network, set(map(pmu, sites)), sites, scope, redundancy)
        assert result["groups"][0]["tolerates"] == best
        ends = {"pmu": sites, "control_center": network.centers}
        if few := {kind for kind in scope & ends.keys() if len(ends[kind]) <= redundancy}:
            rest, least = cheapest(network, set(map(pmu, sites)), sites, scope - few, redundancy)
            built = brute.purchased(result)
            assert brute.tolerates(network, built, sites, scope - few, redundancy) == rest
            assert result["cost"]["total"] >= least + len(sites)
        else:
            assert result["cost"]["total"] == cost + len(sites)
        assert (result["requests"][0]["bottleneck"] is not None) == (best < redundancy)
        assert result["hindsight"] is None or result["hindsight"]["lp_bound"] <= cost + len(sites)


def test_remedies_are_the_cheapest_or_name_a_real_cut():
    mended = hopeless = 0
    for rng in brute.seeded(200):
        network, group, sites, scope, redundancy = instance(rng)
        built = brute.random_design(rng, network, 0.4) | set(map(pmu, sites))
        rules, asked = VerificationRules(scope), {group: redundancy}
        if judged(network, built, asked, rules)[group].verdict == "fails":
            failing = demands(network, asked, scope)
            (remedy,) = remedies(
                network, built, failing, rules, lambda i, n=network: float(n.cost(i))
            ).values()
            best, cost = cheapest(network, built, sites, scope, redundancy)
            if best == redundancy:
                assert (remedy.confirmed, network.total(remedy.items)) == (True, cost)
                mended += 1
            else:
                assert len(remedy.bottleneck) == best + 1
                assert not brute.has_path(
                    network, set(brute.for_sale(network)), sites, remedy.bottleneck
                )
                hopeless += 1
    assert min(mended, hopeless) > 25


def test_a_risk_on_a_node_takes_its_gateway_though_nodes_are_out_of_scope(run):
    document = one_node({"s": 0}, verification={"scope": ["shared_risk"]})
    document["carrier"]["nodes"].append({"id": "B", "gateway_cost": 5})
    document["offers"] += [{"site": end, "node": "B", "cost": 0} for end in ("s", "hq")]
    document["shared_risks"] = [{"id": "fire", "components": [{"kind": "carrier_node", "id": "A"}]}]
    document["rollout"]["redundancy"] = 1
    result = run(document)
    assert (result["verdict"], result["cost"]["total"]) == ("survives", 5)


def test_a_search_cut_short_still_buys_what_works(monkeypatch):
    monkeypatch.setattr(selector, "MAX_BRANCHES", 1)
    for rng in brute.seeded(150):
        network, group, sites, scope, redundancy = instance(rng)
        everything, demand = (
            set(brute.for_sale(network)),
            Demand("group", group, sites, redundancy, scope),
        )
        chooser = Selector(network, VerificationRules(scope), carrier_aware=True)
        items = chooser.select([demand], (), lambda i, n=network: float(n.cost(i))).items
        best = brute.tolerates(network, everything, sites, scope, redundancy)
        assert (
            brute.tolerates(network, items | set(map(pmu, sites)), sites, scope, redundancy) == best
        )


@pytest.mark.parametrize("policy", ["forecast", "roa", "greedy"])
@pytest.mark.parametrize(
    "name",
    ["sndlib/polska", "sndlib/zib54", "topozoo/Abilene", "topozoo/Dfn", "topozoo/Renater2010"],
)
def test_no_group_fails_that_the_offers_could_have_saved(name, policy, load):
    for redundancy in (1, 2):
        result = gridsim.run(load(on_topohub(name, redundancy, policy)))
        network, rules = result.audit.network, VerificationRules()
        asked = dict.fromkeys(network.groups, redundancy)
        possible = judged(network, set(brute.for_sale(network)), asked, rules)
        achieved = {group["id"]: group["tolerates"] for group in result.to_dict()["groups"]}
        assert achieved == {group: found.tolerates for group, found in possible.items()}
