"""What a counterexample says to buy: sets of links, of which any design that survives has one.

A search from one end follows every link that is for sale, and stops at each that would complete a
path in time together with what the design has. A path in time has to use one of those. The search
from the other end gives a second set. In a blackout a battery for sale is to its place what buying
is to a link for sale, so the sets hold batteries too.
"""

from collections.abc import Callable, Container, Iterable, Mapping, Set
from functools import cached_property
from heapq import heappop, heappush
from math import inf
from typing import Literal, NamedTuple

from gridsim.model import arcs
from gridsim.model.arcs import SINK, SOURCE, Arc, Vertex
from gridsim.model.components import Component
from gridsim.model.network import Network

Side = Literal["sites", "centers"]  # where a search starts


class Leg(NamedTuple):
    """An arc, as a search from one side meets it."""

    to: Vertex
    delay: float
    parts: tuple[Component, ...]
    needs: tuple[Component, ...]  # the link to buy for it, if any, with its gateway and its PMU


Way = tuple[Component, ...]  # a link, batteries, or both: what must be bought for one arc
Legs = dict[Side, dict[Vertex, list[Leg]]]


class Cuts:
    def __init__(self, network: Network, obtainable: Container[Component]) -> None:
        self._network, self._obtainable = network, obtainable

    def in_time(self, link: Component, limit: float) -> bool:
        """Whether a site's access link could be in time, with all bought and nothing down."""
        arc = arcs.entry(link)
        delay = sum(map(self._network.delay, arc.parts))
        return delay + self._least_delays.get(arc.head, inf) <= limit

    def around(
        self,
        sites: Iterable[str],
        limit: float,
        design: Container[Component],
        down: Set[Component],
        batteries: Mapping[Component, Component],
    ) -> list[tuple[Way, ...]]:
        """Return the cuts for a design under which none of these sites is heard in time while
        these components are `down`, and those in `batteries` need their battery."""
        entries = self._legs(map(arcs.entry, self._network.offered(sites)))

        def power_for(leg: Leg) -> Way:
            return (
                tuple(batteries[part] for part in leg.parts if part in batteries)
                if batteries
                else ()
            )

        def owned(leg: Leg) -> bool:
            return all(item in design for item in leg.needs + power_for(leg))

        def cut(side: Side, other_side: Side) -> tuple[Way, ...]:
            rest = self._search(other_side, entries, down, lambda leg, _: owned(leg))
            ways: set[Way] = set()

            def follows(leg: Leg, delay: float) -> bool:
                whole = delay + rest.get(leg.to, inf)
                if whole <= limit and whole < inf and not owned(leg):
                    ways.add(leg.needs[:1] + power_for(leg))
                    return False
                return delay <= limit

            self._search(side, entries, down, follows)
            return tuple(sorted(ways))

        return list(dict.fromkeys([cut("sites", "centers"), cut("centers", "sites")]))

    @cached_property
    def _carrier(self) -> Legs:
        return self._legs(arcs.beyond_the_sites(self._network))

    @cached_property
    def _least_delays(self) -> dict[Vertex, float]:
        return self._search("centers", self._legs(()), frozenset(), lambda *_: True)

    def _search(
        self, side: Side, entries: Legs, down: Set[Component], follows: Callable[[Leg, float], bool]
    ) -> dict[Vertex, float]:
        """Return the least delay from one side to each vertex, by Dijkstra's method."""
        carrier, at_sites = self._carrier[side], entries[side]
        reached: dict[Vertex, float] = {}
        heap = [(0.0, SOURCE if side == "sites" else SINK)]
        while heap:
            delay, here = heappop(heap)
            if here not in reached:
                reached[here] = delay
                for leg in (*carrier.get(here, ()), *at_sites.get(here, ())):
                    if down.isdisjoint(leg.parts) and follows(leg, delay + leg.delay):
                        heappush(heap, (delay + leg.delay, leg.to))
        return reached

    def _legs(self, some: Iterable[Arc]) -> Legs:
        """Return those of the arcs that can be had, by the vertex at which each side meets them."""
        network = self._network
        legs: Legs = {"sites": {}, "centers": {}}
        for arc in some:
            link = arc.link if arc.link and network.must_be_bought(arc.link) else None
            needs = network.bought_with(link) if link else ()
            if all(item in self._obtainable for item in needs):
                delay = sum(map(network.delay, arc.parts))
                legs["sites"].setdefault(arc.tail, []).append(
                    Leg(arc.head, delay, arc.parts, needs)
                )
                legs["centers"].setdefault(arc.head, []).append(
                    Leg(arc.tail, delay, arc.parts, needs)
                )
        return legs
