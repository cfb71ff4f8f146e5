"""What `verify` says of buses and deadlines on tiny random grids, against trying everything."""

from itertools import combinations
from math import inf

import pytest
from pytest import approx

import gridsim
from tests.support import answers
from tests.support.brute import Network, equipment
from tests.support.small import chain_case, section, small_case


def verified(seed):
    """Check one case, and return what was remarkable in it."""
    dice, scenario = small_case(seed, built=[0.6, 0.85, 0.95][seed % 3])
    scenario["built"].setdefault("sites", ["b0"])
    network, built, met = Network(scenario), equipment(scenario["built"]), set()
    down = dice.some(sorted({*network.given, *built, *network.takes_down}), 1, 3)
    result = gridsim.verify(scenario, down=[":".join(part) for part in down]).to_dict()
    asked = scenario["observability"]
    assert {bus["id"] for bus in result["buses"]} == set(asked.get("buses", network.buses))
    assert {bus["redundancy"] for bus in result["buses"]} == {asked["redundancy"]}
    entries = [(network.bus(bus["id"]), bus) for bus in result["buses"]]
    entries += [(network.group(group["id"]), group) for group in result["groups"]]
    for question, entry in entries:
        answers.check_verdict(network, question, entry, built)
        answers.check_remedy(network, question, entry, built)
        if "latency" in scenario and not question.bus:
            answers.check_delays(network, question, entry, built)
        met.add(("bus" if question.bus else "group", "late" if entry["late"] else entry["verdict"]))
    fine = all(entry["verdict"] == "survives" for _, entry in entries)
    assert result["verdict"] == ("survives" if fine else "fails")
    assert result["observability"] == approx(len(network.seen(built)) / len(network.buses))
    answers.check_blinding(network, result["blinding"], built)
    check_what_if(network, result, built, down)
    return met


def check_what_if(network, result, built, down):
    told, seen = result["what_if"], network.seen(built, down)
    assert set(told["dark_buses"]) == network.seen(built) - seen
    assert told["observability"] == approx(len(seen) / len(network.buses))
    groups = {group["id"]: network.group(group["id"]) for group in result["groups"]}
    cut_off = {name for name, group in groups.items() if not network.holds(group, built, down)}
    late = {
        name for name in cut_off if network.holds(groups[name]._replace(limit=inf), built, down)
    }
    assert (set(told["cut_off"]), set(told["late"])) == (cut_off, late)


@pytest.mark.parametrize("chunk", range(2))
def test_verdicts_delays_and_remedies_equal_brute_force(chunk):
    met = set()
    for seed in range(chunk, 80, 2):
        print("seed", seed)  # the last one shown is the one that failed
        met |= verified(seed)
    assert met == {(k, v) for k in ("bus", "group") for v in ("survives", "fails", "late")}


def in_time_without_disjoint_paths(seed):
    _, scenario = chain_case(seed)
    network = Network(scenario)
    question, built = network.group("s"), frozenset(network.cost)
    (entry,) = gridsim.verify(scenario | {"built": section(built)}).to_dict()["groups"]
    answers.check_verdict(network, question, entry, built)
    answers.check_delays(network, question, entry, built)
    in_time = [
        {part for part in parts if part[0] in question.scope}
        for delay, parts in network.paths("s")
        if delay <= question.limit
    ]
    disjoint = any(
        sum(map(len, paths)) == len(set().union(*paths))
        for paths in combinations(in_time, entry["redundancy"] + 1)
    )
    return [(entry["verdict"], disjoint)]


def test_a_deadline_can_hold_without_disjoint_paths_in_time():
    met = {found for seed in range(100) for found in in_time_without_disjoint_paths(seed)}
    assert met == {("survives", True), ("survives", False), ("fails", False)}
