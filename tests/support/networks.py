"""Small random networks, and brute force over them, written from the definition of a path."""

import random
from decimal import Decimal
from itertools import combinations

import networkx as nx

from gridsim.model.components import Component, access_link, gateway, pmu
from gridsim.model.kinds import NETWORK_KINDS
from gridsim.model.network import Group, Link, Network, Node, Offer, Site


def random_network(rng, nodes=(2, 5), sites=(1, 4), offers=(1, 3), risks=2, ideal=0.2):
    """With parallel links, split carriers, several centers, many-site groups and shared risks."""
    names = [f"n{i}" for i in range(rng.randint(*nodes))]
    links = {f"l{i}": Link(*rng.sample(names, 2)) for i in range(rng.randint(0, 2 * len(names)))}
    links = None if rng.random() < ideal else links
    places = [f"s{i}" for i in range(rng.randint(*sites))]
    centers = ["hq", "backup"][: rng.randint(1, 2)]
    market = {
        end: {
            node: Offer(Decimal(rng.randint(0, 6)))
            for node in rng.sample(names, min(len(names), rng.randint(*offers)))
        }
        for end in places + centers
    }
    members = {}
    for site in places:
        members.setdefault(f"g{rng.randrange(len(places))}", []).append(site)
    groups = {name: Group(tuple(inside)) for name, inside in members.items()}
    gateways = {name: Node(Decimal(rng.randint(0, 9))) for name in names}
    parts = gateways, links, dict.fromkeys(places, Site()), dict.fromkeys(centers), market, groups
    plain = Network(*parts)
    pool = [*plain.infrastructure(), *for_sale(plain)]
    ducts = {
        f"r{i}": tuple(rng.sample(pool, rng.randint(1, 3))) for i in range(rng.randint(0, risks))
    }
    return Network(*parts, ducts)


def for_sale(network):
    links = [access_link(end, node) for end, near in network.offers.items() for node in near]
    return [*map(pmu, network.sites), *map(gateway, network.nodes), *links]


def random_design(rng, network, share=0.9):
    return frozenset(item for item in for_sale(network) if rng.random() < share)


def purchased(result):
    return {
        access_link(p["site"], p["node"]) if "site" in p else Component(p["kind"], p["id"])
        for p in result["purchases"]
    }


def random_scope(rng):
    return frozenset(rng.sample(NETWORK_KINDS, rng.randint(1, len(NETWORK_KINDS))))


def has_path(network, built, sites, failed=()):
    down = set(failed)
    for part in failed:
        if part.kind == "shared_risk":
            down.update(network.risks[part.id])
    up = [node for node in network.nodes if Component("carrier_node", node) not in down]
    carrier = nx.complete_graph(up) if network.links is None else nx.empty_graph(up)
    for name, link in (network.links or {}).items():
        if link.a in up and link.b in up and Component("carrier_link", name) not in down:
            carrier.add_edge(link.a, link.b)

    def nodes_of(ends):
        return {
            node
            for end in ends
            for node in up
            if all(i in built and i not in down for i in (gateway(node), access_link(end, node)))
        }

    entries = nodes_of(s for s in sites if pmu(s) in built and pmu(s) not in down)
    exits = nodes_of(c for c in network.centers if Component("control_center", c) not in down)
    return any(part & entries and part & exits for part in nx.connected_components(carrier))


def in_scope(network, built, scope):
    return [part for part in (*network.infrastructure(), *sorted(built)) if part.kind in scope]


def tolerates(network, built, sites, scope, redundancy):
    """By trying every failure set: how many failures, up to `redundancy`, always leave a path."""
    parts = in_scope(network, built, scope)
    for size in range(redundancy + 1):
        if not all(has_path(network, built, sites, f) for f in combinations(parts, size)):
            return size - 1
    return redundancy


def seeded(count):
    return (random.Random(seed) for seed in range(count))
