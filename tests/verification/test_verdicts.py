from collections import Counter
from dataclasses import replace
from itertools import combinations, pairwise
from math import comb

import numpy as np
import pytest

from gridsim.errors import InternalError
from gridsim.model.components import Component, access_link, gateway, pmu
from gridsim.model.scenario import VerificationRules
from gridsim.verification.injection import connectivity
from gridsim.verification.injection.bits import subsets
from gridsim.verification.paths import disjoint_paths
from gridsim.verification.prover import Prover
from gridsim.verification.verdicts import judge
from tests.support import networks as brute
from tests.support.planning import demands, judged


def instance(rng, **shape):
    network = brute.random_network(rng, **shape)
    scope = brute.random_scope(rng) if rng.random() < 0.7 else VerificationRules().scope
    asked = {group: rng.randint(0, 3) for group in network.groups}
    return network, brute.random_design(rng, network), asked, VerificationRules(scope)


@pytest.mark.parametrize("offers", [(1, 3), (3, 5)])
def test_verdicts_equal_brute_force(offers, monkeypatch):
    monkeypatch.setattr(connectivity, "BATCH_STATES", 64)  # so that sets span several batches
    seen = Counter()
    for rng in brute.seeded(300):
        network, built, asked, rules = instance(rng, offers=offers)
        for group, found in judged(network, built, asked, rules).items():
            sites = network.groups[group].sites
            truth = brute.tolerates(network, built, sites, rules.scope, asked[group])
            assert found.tolerates == truth
            assert Prover(network, rules).tolerance(found.demand, built) == (truth, truth)
            assert found.verdict == ("survives" if truth == asked[group] else "fails")
            if found.verdict == "fails":
                assert len(found.breaking_set) == truth + 1
                assert set(found.breaking_set) <= set(brute.in_scope(network, built, rules.scope))
                assert not brute.has_path(network, built, sites, found.breaking_set)
            seen[found.verdict, truth] += 1
    assert all(seen["survives", r] and seen["fails", r - 1] for r in range(4))


def test_the_paths_are_real_and_share_nothing_in_scope():
    checked = 0
    for rng in brute.seeded(400):
        network, built, asked, rules = instance(rng, offers=(2, 4))
        for found in judged(network, built, asked, rules).values():
            used = Counter()
            for path in found.certificate.paths:
                first, last = path.nodes[0], path.nodes[-1]
                bought = {pmu(path.site), access_link(path.site, first), gateway(first)}
                bought |= {gateway(last), access_link(path.center, last)}
                assert bought <= built
                if not network.ideal:
                    ends = [{network.links[k].a, network.links[k].b} for k in path.links]
                    assert ends == [set(hop) for hop in pairwise(path.nodes)]
                used.update(bought | {Component("control_center", path.center)})
                used.update(Component("carrier_node", node) for node in path.nodes)
                used.update(Component("carrier_link", link) for link in path.links)
                checked += 1
            assert all(times == 1 for part, times in used.items() if part.kind in rules.scope)
    assert checked > 500


def test_past_the_limit_nothing_wrong_is_claimed():
    seen = Counter()
    for rng in brute.seeded(300):
        network, built, asked, rules = instance(rng, offers=(3, 5))
        rules = replace(rules, max_failure_sets=rng.choice([1, 12]), samples=3)
        for group, found in judged(network, built, asked, rules).items():
            sites = network.groups[group].sites
            truth = brute.tolerates(network, built, sites, rules.scope, asked[group])
            seen[found.method, found.verdict] += 1
            assert (
                found.tolerates <= truth if found.method == "sampling" else found.tolerates == truth
            )
            if found.verdict == "fails":
                assert len(found.breaking_set) <= asked[group]
                assert not brute.has_path(network, built, sites, found.breaking_set)
    assert seen["sampling", "unproved"] and seen["paths and sampling", "survives"]
    assert not seen["sampling", "survives"]
    assert not seen["paths and sampling", "unproved"]


def test_removing_any_purchase_from_a_lean_design_is_caught():
    caught = 0
    for rng in brute.seeded(60):
        network, built, _, rules = instance(rng, offers=(2, 4))
        levels = {
            name: brute.tolerates(network, built, group.sites, rules.scope, 1)
            for name, group in network.groups.items()
        }
        asked = {group: level for group, level in levels.items() if level >= 0}
        for item in sorted(built):
            groups = [(network.groups[group].sites, r) for group, r in asked.items()]
            if all(
                brute.tolerates(network, built - {item}, s, rules.scope, r) == r for s, r in groups
            ):
                built -= {item}
        for item in built:
            verdicts = judged(network, built - {item}, asked, rules).values()
            assert any(found.verdict == "fails" for found in verdicts)
            caught += 1
    assert caught > 200


@pytest.mark.parametrize("fault", ["injection sees no cut", "injection sees a false cut", "paths"])
def test_proofs_that_disagree_give_no_verdict(fault, monkeypatch, load):
    from tests.support.scenarios import one_node

    network = load(one_node({"s": 0})).network
    built, redundancy = frozenset(brute.for_sale(network)), int(fault == "injection sees no cut")
    if fault == "paths":
        monkeypatch.setattr(disjoint_paths._Flow, "push", lambda self, most: 0)
    else:
        word = np.uint64(0) if redundancy else ~np.uint64(0)
        monkeypatch.setattr(
            connectivity.Connectivity, "with_shared_rows", lambda *_: lambda x: x[:1] & 0 | word
        )
    with pytest.raises(InternalError, match="disagree"):
        judged(network, built, {"s": redundancy}, VerificationRules())


def test_the_count_of_sets_covered():
    network = brute.random_network(
        next(brute.seeded(1)), nodes=(5, 5), offers=(5, 5), risks=0, ideal=1
    )
    built, rules = frozenset(brute.for_sale(network)), VerificationRules()
    asked = demands(network, dict.fromkeys(network.groups, 2), rules.scope)
    _, found = judge(network, built, asked, rules)
    count = len(brute.in_scope(network, built, rules.scope))
    assert (found.injected, found.stands_for) == (1 + 5 + 10, 1 + count + comb(count, 2))


@pytest.mark.parametrize(("count", "size"), [(0, 0), (5, 0), (5, 1), (3, 4), (9, 4), (21, 20)])
def test_subsets_are_all_there_once(count, size):
    found = sorted(
        tuple(sorted(row)) for batch in subsets(count, size, 7) for row in batch.tolist()
    )
    assert found == list(combinations(range(count), size))
