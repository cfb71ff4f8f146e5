"""A large group takes shortcuts, which must change nothing."""

import random
from itertools import pairwise

import pytest

import gridsim
from gridsim.metrics import tolerance
from gridsim.planning import planner, selector


def one_group(rng, policy):
    sites = [f"s{n}" for n in range(9)]
    nodes, ring = list("ABCDEF"), rng.sample("ABCDEF", 6)
    pairs = [*pairwise(ring), *(rng.sample(nodes, 2) for _ in range(4))]
    schedule = [{"at": f"{rng.randrange(300)} days", "deploy": site} for site in sites]
    schedule.append({"at": f"{rng.randrange(300)} days", "upgrade": "all", "redundancy": 2})
    return {
        "horizon": "2 years",
        "carrier": {
            "nodes": [{"id": node, "gateway_cost": rng.uniform(3, 9)} for node in nodes],
            "links": [{"from": a, "to": b} for a, b in pairs],
        },
        "sites": [{"id": site, "pmu_cost": 1} for site in sites],
        "control_centers": [{"id": "hq"}],
        "offers": [
            {"site": end, "node": node, "cost": rng.uniform(1, 4)}
            for end in [*sites, "hq"]
            for node in rng.sample(nodes, 4 if end == "hq" else 2)
        ],
        "groups": [
            {"id": "all", "sites": sites, "redundancy": 1, "link_every_pmu": rng.random() < 0.5}
        ],
        "verification": {"scope": ["carrier_node", "gateway", *["pmu"] * rng.randrange(2)]},
        "rollout": {"schedule": schedule},
        "budget": {"amount": 12, "every": "2 months"},
        "work": {"lead_time": {"pmu": "9 days", "gateway": "70 days", "access_link": "30 days"}},
        "planner": {"policy": policy},
    }


@pytest.mark.parametrize("policy", ["greedy", "forecast", "roa"])
def test_the_shortcuts_buy_and_deliver_the_same(policy, monkeypatch):
    documents = [one_group(random.Random(seed), policy) for seed in range(8)]
    plain = [gridsim.run(document).to_dict() for document in documents]
    for module, name in [(planner, "FEW_SITES"), (selector, "FEW_SITES"), (tolerance, "MANY")]:
        monkeypatch.setattr(module, name, 1)
    assert [gridsim.run(document).to_dict() for document in documents] == plain
