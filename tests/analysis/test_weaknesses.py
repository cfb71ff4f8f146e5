from collections import Counter
from functools import cache
from itertools import combinations, product

import pytest

import gridsim
from gridsim.analysis import critical_components
from tests.support.brute import Network, component, equipment
from tests.support.scenarios import CASES, ring
from tests.support.small import chain_case, section, small_case


def ranked(seed):
    """The ranking of a random case, its components in scope, and brute force for what they cut."""
    _, scenario = small_case(seed, built=0.9, buses=(4, 6)) if seed % 4 else chain_case(seed)
    network = Network(scenario)
    scenario.setdefault("built", section(network.cost)).setdefault("sites", ["b0"])
    built = equipment(scenario["built"])
    result = gridsim.verify(scenario | {"observability": None}).to_dict()
    heard = [name for name in network.groups if network.holds(network.group(name), built)]

    @cache
    def cut(*failed):
        return {name for name in heard if not network.holds(network.group(name), built, failed)}

    parts = sorted(
        p for p in {*network.given, *built, *network.takes_down} if p[0] in network.scope
    )
    ranked = result["critical"]
    for size in ("singles", "pairs"):
        different = [entry for entry in ranked[size] if not entry["repeats"]]
        for entry in ranked[size][len(different) :]:
            assert cut(*(tuple(part.values()) for part in entry["components"])) == {
                *entry["groups"]
            }
        ranked[size] = different
    return ranked, network, parts, cut


def covering(network, part):
    """The component itself, and those in scope at its place that it can't work without."""
    kind, name, node = (*part, None)[:3]
    link, end = network.links.get(name, {}), "pmu" if name in network.sites else "control_center"
    others = {
        "gateway": [("carrier_node", name)],
        "carrier_link": [("carrier_node", link.get("from")), ("carrier_node", link.get("to"))],
        "access_link": [("carrier_node", node), ("gateway", node), (end, name)],
    }
    return [part, *(other for other in others.get(kind, ()) if other[0] in network.scope)]


def members(records):
    return tuple(sorted(map(component, records)))


def check_singles(found, network, parts, cut):
    truth = {(p,): cut(p) for p in parts if cut(p) and covering(network, p) == [p]}
    assert {members(w["components"]): set(w["groups"]) for w in found} == truth


def check_pairs(found, network, parts, cut):
    joint = {(a, b) for a, b in combinations(parts, 2) if cut(a, b) - cut(a) - cut(b)}

    def spellings(a, b):
        return {tuple(sorted((x, y))) for x in covering(network, a) for y in covering(network, b)}

    listed = [members(pair) for w in found for pair in (w["components"], *w["alike"])]
    assert sorted(listed) == sorted(pair for pair in joint if spellings(*pair) & joint == {pair})
    assert len(found[0]["groups"]) == max(len(cut(*pair)) for pair in joint) if joint else not found

    def like(pair, worse):
        return set(pair) & set(worse) and 2 * len(cut(*pair) & cut(*worse)) > len(cut(*worse))

    for nth, weakness in enumerate(found):
        same = [members(pair) for pair in (weakness["components"], *weakness["alike"])]
        assert set(weakness["groups"]) == cut(*same[0])
        assert not any(like(same[0], members(worse["components"])) for worse in found[:nth])
        assert all(any(like(same[i], worse) for worse in same[:i]) for i in range(1, len(same)))


def check_spellings(weakness, network, parts, cut):
    listed = members(weakness["components"])
    places = ([p for p in parts if member in covering(network, p)] for member in listed)
    same = {tuple(sorted(other)) for other in product(*places) if cut(*other) == cut(*listed)}
    assert sorted(map(members, weakness["spellings"])) == sorted(same - {listed})


@pytest.mark.parametrize(("most_walked", "cases"), [(critical_components.MOST_WALKED, 60), (0, 12)])
def test_rankings_equal_brute_force(monkeypatch, most_walked, cases):
    monkeypatch.setattr(critical_components, "RANKED", 1000)
    monkeypatch.setattr(critical_components, "MOST_WALKED", most_walked)
    met = Counter()
    for seed in range(cases):
        found, *truth = ranked(seed)
        check_singles(found["singles"], *truth)
        check_pairs(found["pairs"], *truth)
        for weakness in found["singles"] + found["pairs"]:
            check_spellings(weakness, *truth)
            met.update(spellings=len(weakness["spellings"]), alike=len(weakness["alike"]))
        for ranking in (found["singles"], found["pairs"]):
            sizes = [len(weakness["groups"]) for weakness in ranking]
            assert sizes == sorted(sizes, reverse=True)
        assert found["components"] == found["singles_among"] == found["pairs_among"]
        met.update(pairs=len(found["pairs"]))
    assert min(met.values()) > cases / 4


def test_a_weakness_is_listed_once():
    found = gridsim.verify(ring(6)).data.critical
    singles = [str(*weakness.components) for weakness in found.singles if not weakness.repeats]
    assert singles == ["carrier node n3", "carrier node n0"]
    (weakness,) = (pair for pair in found.pairs if not pair.repeats)
    pairs = {tuple(part.id for part in pair) for pair in (weakness.components, *weakness.alike)}
    assert pairs == {("n1", "n4"), ("n1", "n5"), ("n2", "n4"), ("n2", "n5")}


@pytest.mark.parametrize(("limit", "value"), [("MOST_PAIRED", 9), ("WORK", 10_000)])
def test_a_ranking_that_is_cut_short_says_so(monkeypatch, limit, value):
    monkeypatch.setattr(critical_components, limit, value)
    found = gridsim.verify(ring(40)).data.critical
    assert found.pairs
    assert found.pairs_among < 40 < found.singles_among == found.components


def test_named_components_are_taken_down():
    scenario = gridsim.load(CASES / "bottleneck.yaml")

    def cut_off(*down):
        return gridsim.verify(scenario, down=down).to_dict()["what_if"]["cut_off"]

    assert cut_off("gateway:B") == []
    assert cut_off("gateway:B", "access_link:s1:C") == cut_off("carrier_node:X") == ["s1"]
    with pytest.raises(gridsim.InputError, match="did you mean 'carrier_node:X'"):
        cut_off("X")
