"""The second proof under a deadline, where Menger's theorem no longer holds.

Only a failure on the quickest path can make things worse. So each component of that path is
failed in turn, and then each of the next quickest, r deep. Any r failures then miss one of the
paths found. This shares no code with injection, on purpose.
"""

from collections.abc import Container, Iterator
from dataclasses import dataclass
from functools import lru_cache
from heapq import heapify, heappop, heappush
from math import inf

from gridsim.model.components import Component
from gridsim.model.demand import Demand
from gridsim.model.network import Network
from gridsim.verification.paths.certificate import Path

Parts = tuple[Component, ...]
Ways = dict[str, tuple[float, Component, str | None]]  # by node: delay, next link and next node


@dataclass
class Tree:
    paths: dict[Parts, None]  # those that are in time
    normal: float = inf
    worst: float = -1.0
    worst_under: Parts = ()
    breaking_set: Parts | None = None  # a smallest
    depth: int = -1  # every failure set up to this size is accounted for


class PathTree:
    def __init__(self, network: Network, most_paths: int) -> None:
        self._network = network
        self._most_paths = most_paths
        self._delay = lru_cache(maxsize=None)(network.delay)
        self._ways = lru_cache(maxsize=2048)(self._search)  # most demands ask the same

    def grow(self, demand: Demand, built: Container[Component], whole: bool = True) -> Tree:
        """Return the demand's tree of paths. Unless the `whole` tree is wanted, for the worst
        delay, stop at the first failure set that breaks the demand."""
        network = self._network
        tree = Tree({})
        exits = tuple(k for c in network.centers for k in network.working_links(c, built))
        absent = demand.held_down(built).union(k for k in network.links_for_sale if k not in built)
        entries = [
            (line, link)
            for site, line in demand.sources(network)
            for link in network.working_links(site, built)
        ]
        level: list[Parts] = [()]
        for size in range(demand.paths):
            below: dict[Parts, None] = {}
            for failed in level:
                down = absent | network.all_taken_down_by(failed)
                delay, parts = self._quickest(entries, exits, down)
                self._record(tree, demand, failed, delay, parts)
                if delay == inf or (tree.breaking_set is not None and not whole):
                    tree.depth = demand.redundancy
                    return tree
                causes = self._causes(demand, parts) if size < demand.redundancy else ()
                below |= {tuple(sorted((*failed, cause))): None for cause in causes}
            level = list(below)
            tree.depth = size
            if len(level) > self._most_paths:
                break
        return tree

    def path(self, parts: Parts) -> Path:
        """Return a path's components in the form that a certificate lists."""

        def named(kind: str) -> tuple[str, ...]:
            return tuple(part.id for part in parts if part.kind == kind)

        spans = [self._network.length_km(part) for part in parts if part.kind.endswith("_link")]
        length = None if None in spans else round(sum(span or 0 for span in spans), 1)
        nodes, links = named("carrier_node"), named("carrier_link")
        return Path(named("pmu")[0], nodes, links, parts[-1].id, length)

    def _record(
        self, tree: Tree, demand: Demand, failed: Parts, delay: float, parts: Parts
    ) -> None:
        """Add to the tree the quickest path that is left after these failures."""
        if not failed:
            tree.normal = delay
        if delay > tree.worst:
            tree.worst, tree.worst_under = delay, failed
        if parts and delay <= demand.limit:
            tree.paths[parts] = None
        elif tree.breaking_set is None:
            tree.breaking_set = failed

    def _causes(self, demand: Demand, parts: Parts) -> Iterator[Component]:
        """Yield what may fail and would break this path. A node stands for its links and
        gateway."""
        at_node = (
            ("carrier_link", "gateway", "access_link") if "carrier_node" in demand.scope else ()
        )
        for part in parts:
            for cause in (part, *self._network.causes_of(part)):
                excused = cause in demand.excused
                if cause.kind in demand.scope and cause.kind not in at_node and not excused:
                    yield cause

    def _quickest(
        self,
        entries: list[tuple[Component | None, Component]],
        exits: Parts,
        down: frozenset[Component],
    ) -> tuple[float, Parts]:
        """Return the delay and the components of the quickest path, or (inf, ()) if none is
        left."""
        exits = tuple(link for link in exits if down.isdisjoint(_exit_parts(link)))
        ways = self._ways(exits, frozenset(p for p in down if p.kind.startswith("carrier")))
        best: tuple[float, Parts] = inf, ()
        onward = None
        for line, link in entries:
            start = (Component("pmu", link.id), link, *_gateway_and_node(link.node))
            if line in down or not down.isdisjoint(start) or link.node not in ways:
                continue
            start = (line, *start) if line else start
            spent = sum(map(self._delay, start))
            if spent + ways[link.node][0] < best[0]:
                best, onward = (spent + ways[link.node][0], start), link.node
            for last in (last for last in exits if last.node == link.node):  # one gateway for both
                if spent + self._delay(last) <= best[0]:
                    best, onward = (
                        (spent + self._delay(last), (*start, *_exit_parts(last)[2:])),
                        None,
                    )
        return best[0], (*best[1], *_walk(ways, onward))

    def _search(self, exits: Parts, down: frozenset[Component]) -> Ways:
        """Return each node's quickest way to a control center, by Dijkstra's method. A node's own
        delay is left out."""
        delay, neighbors = self._delay, self._network.neighbors
        ways: Ways = {}
        heap = [(delay(k) + delay(_gateway_and_node(k.node)[0]), k.node, k, "") for k in exits]
        heapify(heap)
        while heap:
            far, node, link, following = heappop(heap)
            if node not in ways and (here := Component("carrier_node", node)) not in down:
                ways[node] = far, link, following or None
                far += delay(here)
                for other, hop in neighbors.get(node, ()):
                    if other not in ways and hop not in down:
                        heappush(heap, (far + delay(hop), other, hop, node))
        return ways


def _gateway_and_node(node: str) -> Parts:
    return Component("gateway", node), Component("carrier_node", node)


def _exit_parts(link: Component) -> Parts:
    gateway, node = _gateway_and_node(link.node)
    return node, gateway, link, Component("control_center", link.id)


def _walk(ways: Ways, node: str | None) -> Iterator[Component]:
    """Yield the components after this node on its quickest way to a control center."""
    while node is not None:
        _, link, node = ways[node]
        yield from (
            _exit_parts(link)[1:] if node is None else (link, Component("carrier_node", node))
        )
