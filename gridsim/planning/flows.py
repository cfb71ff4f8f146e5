"""The cheapest disjoint paths for one demand, as a minimum-cost flow with split nodes.

A flow can't pay once for an item that it uses twice, such as a gateway that serves both ends. So
each use pays a share, the flow's cost is a lower bound, and the flow names an item that it
underpaid, for the selector to branch on.
"""

from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush
from math import inf

from gridsim.model import arcs
from gridsim.model.components import (
    Component,
    carrier_node,
    control_center,
    gateway,
    pmu,
)
from gridsim.model.demand import Demand
from gridsim.model.kinds import Kind
from gridsim.model.network import Network

SOURCE, SINK, HUB = 0, 1, 2
UNLIMITED = 1 << 30


@dataclass(frozen=True, slots=True)
class Flow:
    count: int
    cost: int
    items: frozenset[Component]  # those that had a price
    underpaid: Component | None
    links: tuple[Component, ...]  # the access links, once for each path on them


class Graph:
    """Arcs in pairs, so that `arc ^ 1` is the way back. What may fail carries one path."""

    def __init__(self, scope: Container[Kind], base: "Graph | None" = None) -> None:
        self.scope = scope
        self.head: list[int] = list(base.head) if base else []
        self.capacity: list[int] = list(base.capacity) if base else []
        self.leaving: list[tuple[int, ...]] = list(base.leaving) if base else [(), (), ()]
        self.arcs_of: dict[Component, tuple[int, ...]] = dict(base.arcs_of) if base else {}

    def join(self, tail: int, head: int, part: Component | None = None) -> int:
        """Add an arc that stands for `part`, and its way back. Return the arc's number."""
        arc = len(self.head)
        self.head += (head, tail)
        self.capacity += (1 if part and part.kind in self.scope else UNLIMITED, 0)
        self.leaving[tail] += (arc,)
        self.leaving[head] += (arc + 1,)
        if part:
            self.arcs_of[part] = (*self.arcs_of.get(part, ()), arc)
        return arc

    def split(self, part: Component) -> tuple[int, int]:
        """Return the vertices by which paths enter and leave a component, adding them if new."""
        if part not in self.arcs_of:
            self.leaving += ((), ())
            self.join(len(self.leaving) - 2, len(self.leaving) - 1, part)
        arc = self.arcs_of[part][0]
        return self.head[arc + 1], self.head[arc]


def paths_through(network: Network, demand: Demand, site: str) -> int:
    """Return how many of a demand's disjoint paths may begin at one site."""
    lines = 0
    if demand.lines_may_fail(network):
        lines = sum(1 for near, line in demand.sources(network) if line and near == site)
    if "pmu" in demand.scope or (lines and "substation" in demand.scope):
        return 1
    return min(lines, demand.paths) if lines and "power_line" in demand.scope else demand.paths


def crosses(
    carrier: Graph, entries: Sequence[str], exits: Sequence[str], without: Iterable[Component]
) -> bool:
    """Whether disjoint paths lead from all the `entries` to some of the `exits`, avoiding the
    components in `without`."""
    graph = Graph(carrier.scope, carrier)
    for node in entries:
        graph.capacity[graph.join(SOURCE, graph.split(carrier_node(node))[0])] = 1
    for node in exits:
        graph.capacity[graph.join(graph.split(carrier_node(node))[1], SINK)] = 1
    for arc in (arc for part in without for arc in graph.arcs_of.get(part, ())):
        graph.capacity[arc] = 0
    return _min_cost_flow(graph, graph.capacity, [0] * len(graph.capacity), len(entries)) == len(
        entries
    )


def carrier_graph(network: Network, scope: Container[Kind]) -> Graph:
    """Return the graph of the carrier's nodes and links, those for sale too."""
    graph = Graph(scope)
    # Ties in a search go to the lowest vertex, so numbering outward from the control centers
    # leads it straight to them across the carrier, where everything is free.
    for node in network.outward(link.node for link in network.offered(network.centers)):
        graph.split(carrier_node(node))
    for node in network.neighbors:
        for arc in arcs.across(network, node):
            tail, head = (graph.split(carrier_node(end.node)) for end in (arc.tail, arc.head))
            graph.join(tail[1], head[0], arc.link)
    return graph


class FlowFinder:
    """The carrier, with the access links of one demand's sites and of the control centers."""

    def __init__(
        self,
        network: Network,
        carrier: Graph,
        links: Sequence[Component],
        demand: Demand,
        ideal: bool,
    ) -> None:
        self._graph = graph = Graph(carrier.scope, carrier)
        self._ideal, self._links = ideal, links
        paths = demand.paths
        self._paying_arcs: dict[Component, list[int]] = {}  # the arcs that pay for each item
        self._max_uses: dict[Component, int] = {}  # how often a flow can use each
        self._links_at: dict[Component, list[int]] = {}  # the links lost with a gateway or node
        ends: dict[Component, int] = {}
        sides: dict[str, set[bool]] = {}
        for link in links:
            to_center = link.id in network.centers
            end = control_center(link.id) if to_center else pmu(link.id)
            if end not in ends:
                ends[end] = self._attach(
                    end, None if to_center else paths_through(network, demand, end.id)
                )
            port = self._port(link.node, to_center, sides.setdefault(link.node, set()))
            arc = (
                graph.join(port, ends[end], link)
                if to_center
                else graph.join(ends[end], port, link)
            )
            one_path = any(
                k in graph.scope for k in (end.kind, link.kind, "gateway", "carrier_node")
            )
            self._paying_arcs[link], self._max_uses[link] = [arc], 1 if one_path else paths
            for needed in (gateway(link.node), carrier_node(link.node)):
                self._links_at.setdefault(needed, []).append(arc)
        for link in network.links_for_sale:
            one_path = "carrier_link" in graph.scope or "carrier_node" in graph.scope
            self._paying_arcs[link] = list(graph.arcs_of.get(link, ()))
            self._max_uses[link] = 1 if one_path else paths
        for node, used in sides.items():
            gate = gateway(node)
            if "carrier_node" in graph.scope:
                self._paying_arcs[gate], self._max_uses[gate] = self._links_at[gate], len(used)
            else:
                self._paying_arcs[gate] = list(graph.arcs_of[gate])
                self._max_uses[gate] = 1 if "gateway" in graph.scope else paths

    def charge_for(self, batteries: Mapping[Component, Component]) -> None:
        """Let a flow through each of these PMUs and carrier nodes pay for that place's battery."""
        graph = self._graph
        for place, battery in batteries.items():
            self._paying_arcs.setdefault(battery, []).extend(graph.arcs_of.get(place, ()))
        for battery in batteries.values():
            uses = sum(graph.capacity[arc] for arc in self._paying_arcs[battery])
            self._max_uses[battery] = max(uses, 1)

    def cheapest(
        self, count: int, prices: Mapping[Component, int], without: Sequence[Component] = ()
    ) -> Flow:
        """Return the cheapest flow of up to `count` paths that avoids the components in `without`.
        Each price must be divisible by every number up to the item's most uses."""
        graph = self._graph
        capacity, cost = list(graph.capacity), [0] * len(graph.capacity)
        for part in without:
            for arc in (*graph.arcs_of.get(part, ()), *self._links_at.get(part, ())):
                capacity[arc] = 0
        for item, price in prices.items():
            share = price // self._max_uses[item]
            for arc in self._paying_arcs[item]:
                cost[arc] += share
                cost[arc + 1] -= share
        found = _min_cost_flow(graph, capacity, cost, count)
        used: dict[Component, int] = {}
        for item in prices:
            times = sum(capacity[arc + 1] for arc in self._paying_arcs[item])
            if times > 0:
                used[item] = times
        owed = {item: prices[item] // self._max_uses[item] * times for item, times in used.items()}
        short = [item for item in used if owed[item] < prices[item]]
        underpaid = max(short, key=lambda item: prices[item] - owed[item], default=None)
        links = tuple(k for k in self._links for _ in range(capacity[self._paying_arcs[k][0] + 1]))
        return Flow(found, sum(owed.values()), frozenset(used), underpaid, links)

    def _attach(self, end: Component, paths: int | None) -> int:
        """Add a vertex for a PMU that may start so many `paths`, or for a control center if that is
        None. Return the vertex."""
        graph = self._graph
        graph.leaving.append(())
        vertex = len(graph.leaving) - 1
        if paths is None:
            graph.join(vertex, SINK, end)
        else:
            arc = graph.join(SOURCE, vertex, end)
            graph.capacity[arc], self._paying_arcs[end], self._max_uses[end] = paths, [arc], paths
        return vertex

    def _port(self, node: str, to_center: bool, opened: set[bool]) -> int:
        """Return the vertex by which paths from a site enter this node, or leave it for a center.
        `opened` records the directions for which the node has its arcs."""
        graph = self._graph
        inside = graph.split(carrier_node(node))
        # A gateway needs its node, so where nodes may fail the node's limit is the gateway's.
        port = inside if "carrier_node" in graph.scope else graph.split(gateway(node))
        if to_center not in opened:
            opened.add(to_center)
            if to_center:
                if self._ideal:
                    graph.join(HUB, inside[0])
                if port != inside:
                    graph.join(inside[1], port[0])
            else:
                if self._ideal:
                    graph.join(inside[1], HUB)
                if port != inside:
                    graph.join(port[1], inside[0])
        return port[1] if to_center else port[0]


def _min_cost_flow(graph: Graph, capacity: list[int], cost: list[int], count: int) -> int:
    """Send up to `count` paths by successive shortest paths, and return how many were sent. Each
    arc's flow is left in the capacity of its way back."""
    potential = [0] * len(graph.leaving)
    for found in range(count):
        via = _shortest_path(graph, capacity, cost, potential)
        if via is None:
            return found
        vertex = SINK
        while vertex != SOURCE:
            arc = via[vertex]
            capacity[arc] -= 1
            capacity[arc ^ 1] += 1
            vertex = graph.head[arc ^ 1]
    return count


def _shortest_path(
    graph: Graph, capacity: list[int], cost: list[int], potential: list[int]
) -> list[int] | None:
    """Return the arc into each vertex on a cheapest path, or None if the sink can't be reached. It
    runs Dijkstra's search on reduced costs, and updates the potentials."""
    head, leaving = graph.head, graph.leaving
    best: list[float] = [inf] * len(leaving)
    via = [-1] * len(leaving)
    settled: list[tuple[int, int]] = []
    best[SOURCE], heap = 0, [(0, SOURCE)]
    while heap:
        distance, here = heappop(heap)
        if here == SINK:
            for vertex, nearer in settled:
                potential[vertex] += nearer - distance
            return via
        if distance > best[here]:
            continue
        settled.append((here, distance))
        base = distance + potential[here]
        for arc in leaving[here]:
            if capacity[arc]:
                there = head[arc]
                farther = base + cost[arc] - potential[there]
                if farther < best[there]:
                    best[there], via[there] = farther, arc
                    heappush(heap, (farther, there))
    return None
