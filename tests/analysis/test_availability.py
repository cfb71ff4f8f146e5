from fractions import Fraction
from math import prod

import pytest

import gridsim
from gridsim.analysis import shortest_paths
from gridsim.analysis.availability_bounds import availability_bounds
from gridsim.model.components import Component
from gridsim.model.failures import FailureMode, Failures, Law
from tests.support import networks
from tests.support.brute import Network, equipment, subsets
from tests.support.planning import demands
from tests.support.scenarios import aachen_to_passau, ring
from tests.support.small import chain_case, section, small_case

SHARES = [Fraction(1, 10_000), Fraction(1, 100), Fraction(1, 5), Fraction(7, 10)]


def check(network, built, shares, heard):
    """Against the exact sum over all states. Returns how many groups got loose bounds."""
    modes = {
        Component(*p): FailureMode(Law(float(1 - q)), Law(float(q))) for p, q in shares.items()
    }
    chances = {
        failed: prod(share if part in failed else 1 - share for part, share in shares.items())
        for failed in subsets(shares)
    }
    groups, loose = demands(network, dict.fromkeys(network.groups, 0), frozenset()), 0
    exact = {g.id: sum(p for failed, p in chances.items() if heard(g, failed)) for g in groups}
    for states in (1, 12, 60, 10_000):
        bounds = availability_bounds(network, built, groups, Failures({}, modes), states)
        for name, (low, high) in bounds.items():
            assert low <= exact[name] <= high
            assert high - low < 1e-11 or states < 10_000
            loose += high - low > 1e-6
    return loose


def test_bounds_enclose_the_sum_over_all_states():
    loose = 0
    for rng in networks.seeded(40):
        network = networks.random_network(rng, offers=(2, 3), ideal=0.4)
        built = networks.random_design(rng, network)
        parts = rng.sample([*network.infrastructure(), *sorted(built)], 7)

        def heard(group, failed, network=network, built=built):
            return networks.has_path(network, built, group.sites, failed)

        loose += check(network, built, {part: rng.choice(SHARES) for part in parts}, heard)
    assert loose > 40


@pytest.mark.parametrize("case", [chain_case, lambda seed: small_case(seed, 0.85, timed=0.8)])
def test_bounds_honor_deadlines_and_links_for_sale(case):
    loose = 0
    for seed in range(30):
        dice, scenario = case(seed)
        truth = Network(scenario)
        built = equipment(scenario.setdefault("built", section(dice.some(truth.cost, 7, 20))))
        on_paths = {part for site in truth.sites for _, path in truth.paths(site) for part in path}
        risks = {part for part in truth.takes_down if part[0] == "shared_risk"}
        shares = {part: dice.choice(SHARES) for part in dice.some(sorted(on_paths | risks), 8, 8)}

        def heard(group, failed, truth=truth, built=built):
            return truth.holds(truth.group(group.id), built, failed)

        network = gridsim.load(scenario).network
        loose += check(network, {Component(*part) for part in built}, shares, heard)
    assert loose > 15


def bounds_of(scenario):
    (group,) = gridsim.verify(scenario).to_dict()["groups"]
    return group["availability_bounds"]["low"], group["availability_bounds"]["high"]


@pytest.mark.parametrize(
    ("mttf", "exact", "factor"), [("99 hours", 0.9998979378, 1.01), ("4 hours", 0.9278, 4)]
)
def test_bounds_enclose_aachen_to_passau(load, mttf, exact, factor):
    low, high = bounds_of(load(aachen_to_passau(mttf)))
    assert low <= exact <= high
    assert 1 - low < factor * (1 - high)


def test_injection_finds_the_cuts_that_paths_are_too_dear_for():
    failures = {"carrier_link": {"mttf": "999 hours", "mttr": "1 hour"}}
    scenario = ring(40) | {"failures": failures, "verification": {"availability_states": 3000}}
    low, high = bounds_of(scenario)
    assert low <= 1 - (1 - 0.999**20) ** 2 <= high < low + 1e-5


def test_more_states_make_the_bounds_tighter(load):
    few, some, many = (
        bounds_of(load(aachen_to_passau("99 hours", verification={"availability_states": states})))
        for states in (100, 10_000, 1_000_000)
    )
    assert few[0] < some[0] < many[0] < many[1] < some[1] < few[1]


def test_small_batches_give_the_same_bounds(load, monkeypatch):
    scenario = load(aachen_to_passau("99 hours"))
    at_once = bounds_of(scenario)
    monkeypatch.setattr(shortest_paths, "CELLS", 5000)
    assert bounds_of(scenario) == at_once
