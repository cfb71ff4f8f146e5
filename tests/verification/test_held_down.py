"""Demands with something down already, and the remedy for one failure, against brute force."""

from collections import Counter

from pytest import approx

import gridsim
from gridsim.model.components import Component
from gridsim.model.conditions import Condition
from gridsim.planning.prices import list_price
from gridsim.planning.remedy import remedy_for_failure
from gridsim.verification.audit import asked_buses
from gridsim.verification.verdicts import judge
from tests.support.brute import Network, equipment
from tests.support.small import small_case


def case(seed, built):
    dice, document = small_case(seed, built)
    brute, scenario = Network(document), gridsim.load(document)
    down = dice.some(sorted({*brute.given, *brute.cost, *brute.takes_down}), 1, 2)
    buses = [b for b in asked_buses(scenario, scenario.network) if ("substation", b.id) not in down]
    return brute, equipment(document["built"]), down, scenario, buses


def test_both_proofs_count_no_failure_for_what_is_held_down():
    verdicts = Counter()
    for seed in range(60):
        brute, items, down, scenario, buses = case(seed, built=0.85)
        network = scenario.network
        condition = Condition("", network.all_taken_down_by(Component(*part) for part in down))
        held = [bus.under(condition) for bus in buses]
        for found in judge(network, scenario.built, held, scenario.verification)[0]:
            question = brute.bus(found.demand.id)._replace(down=tuple(down))
            assert found.tolerates == brute.tolerates(question, items, found.demand.redundancy)
            verdicts[found.verdict] += 1
    assert min(verdicts["survives"], verdicts["fails"]) >= 20


def test_the_remedy_for_one_failure_is_the_cheapest_by_brute_force():
    mended = 0
    for seed in range(40):
        brute, items, down, scenario, buses = case(seed, built=0.4)
        if not buses:
            continue
        network, parts = scenario.network, [Component(*part) for part in down]
        price = list_price(scenario, network)
        found = remedy_for_failure(
            network, scenario.built, buses, parts, scenario.verification, price
        )
        asked = [(brute.bus(bus.id)._replace(down=tuple(down)), 0) for bus in buses]
        best = brute.cheapest(asked, items)
        assert found.confirmed == (best is not None)
        if best:
            assert sum(map(price, found.items)) == approx(brute.list_price(best))
            mended += 1
    assert mended >= 10
