"""The places on the map: which components share one, and where each is drawn."""

from collections.abc import Collection
from typing import Any

from gridsim.geography.atlas import definite
from gridsim.model.components import Component, carrier_node, control_center, pmu, substation
from gridsim.model.geography import Course, Point, opposite
from gridsim.model.network import Network
from gridsim.reporting.html.layout import arrange, enough
from gridsim.reporting.html.projection import Projection

PLACES = ("substation", "carrier_node", "pmu", "control_center")
MOST_ASIDE = 6


class Places:
    def __init__(self, network: Network, parts: Collection[Component]) -> None:
        self._network = network
        self.points = {p: _point(network, p) for p in parts if p.kind in PLACES}
        self.hosts = {part: self._host(part) for part in self.points}
        joined = {part: ends_of(network, part) for part in parts}
        self.ends = {part: ends for part, ends in joined.items() if ends}
        self.aside = set(self._nowhere())
        own = {p: at for p, at in self.points.items() if self.hosts[p] == p}
        if not enough({p: at for p, at in own.items() if p not in self.aside}):
            self.aside = set()
        own = {p: at for p, at in own.items() if p not in self.aside}
        links, branches = self._spans("carrier_link", "access_link"), self._spans("power_line")
        self._spots, self.layout = arrange(own, links, branches)
        known = [point for point in own.values() if point]
        self.projection = None if self.layout == "schematic" else Projection.around(known)

    def position(self, place: Component) -> dict[str, Any]:
        """Return a place's coordinates, or else where it is drawn."""
        point = self.points[place] if self.projection else None
        position: dict[str, Any] = {"point": point} if point else {}
        if place in self.aside:
            return {"aside": True}
        return position if point or self.hosts[place] != place else {"at": self._spots[place]}

    def route(self, link: Component) -> Course:
        """Return a link's route unrounded, so that a disc touches the same links as in `verify`."""
        a, b = self.points[self.ends[link][0]], self.points[self.ends[link][1]]
        if a and b and opposite(a, b):
            return definite(self._network.course(link))
        return self._network.route(link)

    def _host(self, part: Component) -> Component:
        """Return the place at which a component is drawn: its substation, or else itself."""
        bus, housed = substation(part.id), self._network.houses_node(part.id)
        inside = part.kind == "pmu" or (part.kind == "carrier_node" and housed)
        shares = inside and bus in self.points and self.points[part] in (None, self.points[bus])
        return bus if shares else part

    def _nowhere(self) -> list[Component]:
        """Return the nodes that stand for a whole network, such as LTE, and are drawn aside."""
        network = self._network
        bare = {p for p, at in self.points.items() if not at and p.kind == "carrier_node"}
        served = [link for link in self.ends if link.node and carrier_node(link.node) in bare]
        found = {
            carrier_node(link.node)
            for link in served
            if link.node not in network.neighbors or network.offers[link.id][link.node].access
        }
        found |= {node for node in bare if node.id not in network.neighbors}
        found = {node for node in found if self.hosts[node] == node}
        return sorted(found) if len(found) <= MOST_ASIDE else []

    def _spans(self, *kinds: str) -> list[tuple[Component, Component]]:
        return [
            (self.hosts[ends[0]], self.hosts[ends[1]])
            for part, ends in self.ends.items()
            if part.kind in kinds and self.aside.isdisjoint(ends)
        ]


def ends_of(network: Network, part: Component) -> tuple[Component, ...]:
    """The two places that a link or a power line joins."""
    if part.kind == "access_link":
        end = control_center if part.id in network.centers else pmu
        return end(part.id), carrier_node(part.node)
    if part.kind == "carrier_link" and network.links:
        link = network.links[part.id]
        return carrier_node(link.a), carrier_node(link.b)
    if part.kind == "power_line" and network.grid:
        return tuple(map(substation, network.grid.lines[part.id]))
    return ()


def _point(network: Network, place: Component) -> Point | None:
    return next(iter(network.course(place)), None)
