"""Failure injection against a NetworkX loop, and all of `verify` against igraph's maximum flows."""

import random
from collections.abc import Iterator
from itertools import combinations
from typing import Any

import igraph
import networkx as nx
import numpy as np
from _measure import GERMANY, apart, peak_mb, scenario_of, timed

import gridsim
from gridsim.model.components import Component, carrier_link, carrier_node
from gridsim.model.network import Network
from gridsim.verification.injection.bits import subsets
from gridsim.verification.injection.connectivity import Connectivity
from gridsim.verification.injection.slots import Slots

LOOPED_SETS = 20_000


def triples() -> None:
    """All triples of germany50's nodes and links, with none left out as dominated."""
    audit = gridsim.run(gridsim.load(GERMANY, overrides={"replications": 1})).audit
    network, groups = audit.network, [j.demand for j in audit.groups.values()]
    parts = [*map(carrier_node, network.nodes), *map(carrier_link, network.links)]
    engine = Connectivity(network, audit.built, groups)
    slots = Slots(engine, dict.fromkeys(parts))

    def inject() -> int:
        batches = subsets(len(parts), 3, engine.batch)
        return sum(int(np.bitwise_count(slots.cut_off(sets)).sum()) for sets in batches)

    every = list(combinations(range(len(parts)), 3))
    sample = random.Random(0).sample(every, LOOPED_SETS)
    exits = [link.node for link in network.working_links("control", audit.built)]
    ours, _ = timed(inject, 5)
    theirs, reached = timed(
        lambda: list(_loop(network, exits, [[parts[i] for i in s] for s in sample]))
    )
    entries = [{k.node for k in network.working_links(g.id, audit.built)} for g in groups]
    cut = sum(nodes.isdisjoint(entry) for nodes in map(set, reached) for entry in entries)
    assert cut == np.bitwise_count(slots.cut_off(np.array(sample))).sum()
    rate, baseline = len(every) / ours, LOOPED_SETS / theirs
    print(
        f"triples: {rate:,.0f} sets/s for {len(groups)} groups, "
        f"NetworkX {baseline:,.0f}: {rate / baseline:.0f} x"
    )


def _loop(network: Network, exits: list[str], sets: list[list[Component]]) -> Iterator[set[str]]:
    graph = nx.Graph((link.a, link.b) for link in network.links.values())
    graph.add_edges_from(("control", node) for node in exits)
    for failed in sets:
        edges = [
            (network.links[p.id].a, network.links[p.id].b)
            for p in failed
            if p.kind == "carrier_link"
        ]
        edges += graph.edges([part.id for part in failed if part.kind == "carrier_node"])
        graph.remove_edges_from(edges)
        yield nx.node_connected_component(graph, "control")
        graph.add_edges_from(edges)


def national(groups: int) -> dict[str, Any]:
    """A 5-regular carrier of 200 nodes, so that groups survive and every set must be injected."""
    rng, carrier = random.Random(0), nx.random_regular_graph(5, 200, seed=0)
    sites = [f"s{index}" for index in range(groups)]
    links = [{"site": end, "node": n} for end in [*sites, "hq"] for n in rng.sample(range(200), 4)]
    return {
        "defaults": {"gateway_cost": 1},
        "carrier": {
            "nodes": [{"id": node} for node in carrier],
            "links": [{"from": a, "to": b} for a, b in carrier.edges],
        },
        "sites": [{"id": site} for site in sites],
        "control_centers": [{"id": "hq"}],
        "rollout": {"redundancy": 3},
        "built": {"sites": sites, "gateways": list(carrier), "access_links": links},
    }


def prove(groups: int) -> tuple[float, float, int]:
    scenario = scenario_of(national(groups))
    seconds, result = timed(lambda: gridsim.verify(scenario), 3 if groups <= 1000 else 1)
    proofs = {(group.verdict, group.proof.method) for group in result.data.groups}
    assert proofs == {("survives", "injection and paths")}
    return seconds, peak_mb(), result.data.verification.failure_sets_injected


def maximum_flows(groups: int) -> float:
    """One graph for all groups, in which each node is an arc. Building it is not timed."""
    document = national(groups)
    sites, carrier = document["built"]["sites"], document["carrier"]
    arcs = [(f"{node['id']} in", f"{node['id']} out") for node in carrier["nodes"]]
    for a, b in ((link["from"], link["to"]) for link in carrier["links"]):
        arcs += [(f"{a} out", f"{b} in"), (f"{b} out", f"{a} in")]
    for site, node in ((link["site"], link["node"]) for link in document["built"]["access_links"]):
        arcs.append((f"{node} out", site) if site == "hq" else (site, f"{node} in"))
    graph = igraph.Graph.TupleList(arcs, directed=True)
    *sources, sink = (graph.vs.find(name).index for name in (*sites, "hq"))
    seconds, counts = timed(lambda: {graph.maxflow_value(s, sink) for s in sources}, 3)
    assert counts == {4}
    return seconds


if __name__ == "__main__":
    triples()
    baseline = maximum_flows(1000)
    print(f"igraph's maximum flows for 1,000 groups: {baseline:.3f} s")
    for count in (1000, 10_000):
        took, memory, injected = apart(prove, count)
        print(
            f"all of verify for {count:,} groups at r=3: {took:.1f} s ({took / baseline:.0f} x), "
            f"{memory:.0f} MB, {injected:,} sets"
        )
