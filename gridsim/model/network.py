"""Everything that stands or is for sale: the carrier, the sites, their groups and the offers."""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from itertools import chain
from math import inf

from gridsim.model.batteries import Batteries
from gridsim.model.common_causes import CommonCauses
from gridsim.model.components import (
    Component,
    access_link,
    carrier_link,
    carrier_node,
    control_center,
    gateway,
    pmu,
    shared_risk,
)
from gridsim.model.geography import Course, Duct, DuctRule, Hazard, Point
from gridsim.model.grid import Grid
from gridsim.model.kinds import KINDS, SALES, Kind
from gridsim.model.latency import Latency, picoseconds
from gridsim.model.records import ZERO, Devices, Group, Link, Names, Node, Offer, Site

__all__ = ["ZERO", "Group", "Link", "Names", "Network", "Node", "Offer", "Site"]


@dataclass(frozen=True)
class Network:
    """Every mapping is keyed by id, in the order of the user's files."""

    nodes: Mapping[str, Node]
    links: Mapping[str, Link] | None  # None: an ideal, fully connected carrier
    sites: Mapping[str, Site]
    centers: Mapping[str, Point | None]
    offers: Mapping[str, Mapping[str, Offer]]  # by site or center, then by node
    groups: Mapping[str, Group]  # every site is in exactly one
    risks: Mapping[str, tuple[Component, ...]] = field(default_factory=dict)
    grid: Grid | None = None
    latency: Latency | None = None
    hazards: Mapping[str, Hazard] = field(default_factory=dict)  # of those risks that are areas
    ducts: Mapping[str, Duct] = field(default_factory=dict)  # of those that `duct_rule` found
    duct_rule: DuctRule | None = None
    region_radii: tuple[float, ...] = ()  # in km, of the discs whose worst place is sought
    names: Names = field(default_factory=Names)
    batteries: Batteries = field(default_factory=Batteries)
    devices: Devices | None = None  # None: a site's price does not depend on what it measures
    retired: frozenset[Component] = (
        frozenset()
    )  # still known by id, but no longer there or on offer

    @property
    def ideal(self) -> bool:
        return self.links is None

    @cached_property
    def group_of(self) -> dict[str, str]:
        return {site: name for name, group in self.groups.items() for site in group.sites}

    @cached_property
    def neighbors(self) -> dict[str, list[tuple[str, Component]]]:
        """For each carrier node with links, the far end of each and the link itself."""
        neighbors: dict[str, list[tuple[str, Component]]] = {}
        for name, link in (self.links or {}).items():
            if carrier_link(name) in self.retired:
                continue
            neighbors.setdefault(link.a, []).append((link.b, carrier_link(name)))
            neighbors.setdefault(link.b, []).append((link.a, carrier_link(name)))
        return neighbors

    @cached_property
    def risks_cut_lines(self) -> bool:
        """Whether some hazard takes power lines down."""
        return any(part.kind == "power_line" for parts in self.risks.values() for part in parts)

    @cached_property
    def hazards_over(self) -> dict[tuple[str, str], frozenset[Component]]:
        """For each group and bus, by kind and id, the hazards to which it is lost."""
        over: dict[tuple[str, str], frozenset[Component]] = {}
        for risk in self.hazards:
            groups, buses = self.lost_to(risk)
            names = [("group", group) for group in groups] + [("bus", bus) for bus in buses]
            for name in names:
                over[name] = over.get(name, frozenset()) | {shared_risk(risk)}
        return over

    def lost_to(self, risk: str) -> tuple[list[str], list[str]]:
        """Return the groups wholly inside a hazard that takes its sites down, and the buses
        inside it. These need not survive that hazard."""
        hazard = self.hazards[risk]
        if not hazard.sites_lost:
            return [], []
        inside = set(hazard.exposed)
        near = dict.fromkeys(self.group_of[end] for end in hazard.exposed if end in self.sites)
        groups = [name for name in near if inside.issuperset(self.groups[name].sites)]
        return groups, [part.id for part in self.risks[risk] if part.kind == "substation"]

    @cached_property
    def links_for_sale(self) -> dict[Component, Link]:
        links = (self.links or {}).items()
        return {carrier_link(name): link for name, link in links if link.cost is not None}

    @cached_property
    def points(self) -> list[Point]:
        """The coordinates of all carrier nodes and candidate sites that have them."""
        known = [n.point for n in self.nodes.values()] + [s.point for s in self.sites.values()]
        return [point for point in known if point]

    def outward(self, roots: Iterable[str]) -> list[str]:
        """Return these carrier nodes and all that links lead to from them, fewest hops first."""
        order = list(dict.fromkeys(roots))
        seen = set(order)
        for node in order:
            for far, _ in self.neighbors.get(node, ()):
                if far not in seen:
                    seen.add(far)
                    order.append(far)
        return order

    def cost(self, item: Component) -> Decimal:
        """Return the price of something that is for sale."""
        return SALES[item.kind].cost(self, item)

    def site_price(self, site: str, more_branches: int = 0) -> Decimal:
        """Return the price of a site's PMU, with a device for each so many measured branches."""
        if self.devices is None:
            return self.sites[site].pmu_cost
        measured = len(self.grid.measured_at(site)) if self.grid else 0
        return self.sites[site].pmu_cost + self.devices.cost_for(measured + more_branches)

    def battery_for(self, place: Component) -> Component | None:
        """Return the battery that would power a PMU or a carrier node. A node in a substation runs
        on that site's. None is sold for a control center."""
        if place.kind == "control_center":
            return None
        at_site = place.kind == "pmu" or self.houses_node(place.id)
        return Component("site_battery" if at_site else "node_battery", place.id)

    def battery_days(self, place: Component, built: Container[Component]) -> float:
        """Return how long a PMU, a carrier node or a control center runs without mains power."""
        battery, known = self.battery_for(place), self.batteries
        if battery is None:
            return known.centers.get(place.id, inf)
        own = (known.sites if battery.kind == "site_battery" else known.nodes)[place.id]
        return max(own, known.for_sale.days) if battery in built else own

    def total(self, items: Iterable[Component]) -> Decimal:
        """Return the sum of these items' prices."""
        return sum(map(self.cost, items), ZERO)

    def lease(self, item: Component) -> Decimal:
        """Return the yearly lease, which is 0 for what is there without being bought."""
        return SALES[item.kind].lease(self, item) if self.must_be_bought(item) else ZERO

    def span(self, part: Component) -> Link | Offer | None:
        """Return the record of a carrier link or an access link, or None for any other kind."""
        if part.kind == "access_link":
            return self.offers[part.id][part.node]
        return self.links[part.id] if part.kind == "carrier_link" and self.links else None

    def length_km(self, part: Component) -> float | None:
        span = self.span(part)
        return span.length_km if span else None

    def delay(self, part: Component) -> float:
        """Return the delay that a component adds to a path, in picoseconds."""
        rules = self.latency
        if rules is None:
            return 0.0
        if span := self.span(part):
            by_length = (span.length_km or 0) * rules.per_km_ms
            return picoseconds(by_length if span.delay_ms is None else span.delay_ms)
        own = {"pmu": rules.pmu_ms, "gateway": rules.gateway_ms, "carrier_node": rules.node_ms}
        return picoseconds(own.get(part.kind, 0))

    def point(self, end: str) -> Point | None:
        """Return where a site, a control center or a node's substation is, or None if it has no
        coordinates."""
        if end in self.sites:
            return self.sites[end].point
        return self.centers[end] if end in self.centers else self.nodes[end].point

    def ends(self, part: Component) -> list[Point | None]:
        """Return where a component is: one point, or two for a link. A shared risk has none."""
        match KINDS[part.kind].lies_at:
            case "node":
                return [self.nodes[part.id].point]
            case "place":
                return [self.point(part.id)]
            case "offer":
                return [self.point(part.id), self.nodes[part.node].point]
            case "link" if self.links:
                link = self.links[part.id]
                return [self.nodes[link.a].point, self.nodes[link.b].point]
            case "bus" | "line" if self.grid:
                return [self.grid.points.get(bus) for bus in self.grid.buses_of(part)]
        return []

    def route(self, part: Component) -> Course:
        """Return the points along a link's stated route, or () if it has none."""
        span = self.span(part)
        return span.route if span else ()

    def course(self, part: Component) -> Course:
        """Return a component's route, or else those of its ends that have coordinates. A bus
        without coordinates takes those of its site."""
        ends = self.ends(part)
        if self.grid and KINDS[part.kind].lies_at in ("bus", "line"):
            buses = self.grid.buses_of(part)
            sites = (self.sites[bus].point if bus in self.sites else None for bus in buses)
            ends = [end or site for end, site in zip(ends, sites, strict=True)]
        return self.route(part) or tuple(dict.fromkeys(end for end in ends if end))

    def all_links(self) -> Iterator[Component]:
        """Yield every carrier link and access link, standing or for sale."""
        yield from map(carrier_link, self.links or ())
        yield from self.offered(self.offers)

    def infrastructure(self) -> Iterator[Component]:
        """Return the components that are there without being bought."""
        links = (k for k in map(carrier_link, self.links or ()) if k not in self.links_for_sale)
        nodes, centers = map(carrier_node, self.nodes), map(control_center, self.centers)
        parts = chain(nodes, links, centers, map(shared_risk, self.risks))
        return (part for part in parts if part not in self.retired)

    def for_sale(self, kinds: Iterable[Kind] = SALES) -> Iterator[Component]:
        """Yield all that can be bought of these kinds, owned or not."""
        for kind in kinds:
            if kind == "access_link":
                yield from self.offered(self.offers)
            elif kind == "carrier_link":
                yield from (link for link in self.links_for_sale if link not in self.retired)
            elif SALES[kind].on_offer(self):
                items = (Component(kind, name) for name in KINDS[kind].ids(self))
                yield from (item for item in items if item not in self.retired)

    def sells_more_links(self, owned: Container[Component]) -> bool:
        """Whether a link is for sale that is not owned, other than one inside a substation."""
        access = (link for link in self.offered(self.offers) if link.id != link.node)
        return any(link not in owned for link in chain(access, self.links_for_sale))

    def is_priced(self, kind: Kind) -> bool:
        """Whether anything of this kind has a cost or a lease."""
        return any(self.cost(item) or self.lease(item) for item in self.for_sale([kind]))

    @cached_property
    def has_leases(self) -> bool:
        return any(self.lease(item) for item in self.for_sale())

    def must_be_bought(self, part: Component) -> bool:
        if part.kind == "carrier_link":
            return part in self.links_for_sale
        return KINDS[part.kind].sale is not None

    def equipment_for(self, sites: Iterable[str]) -> list[Component]:
        """Return the links and gateways for sale that could be on a path from these sites."""
        links = list(self.offered([*sites, *self.centers]))
        gateways = dict.fromkeys(gateway(link.node) for link in links)
        return [*links, *gateways, *self.links_for_sale]

    def offered(self, ends: Iterable[str]) -> Iterator[Component]:
        """Return the access links on offer at these sites or control centers."""
        return chain.from_iterable(map(self._links_at, ends))

    def _links_at(self, end: str) -> list[Component]:
        links = self._access_link_cache.get(end)
        if links is None:
            links = [access_link(end, node) for node in self.offers.get(end, ())]
            if self.retired:
                links = [link for link in links if link not in self.retired]
            self._access_link_cache[end] = links
        return links

    @cached_property
    def _access_link_cache(self) -> dict[str, list[Component]]:
        return {}

    def working_links(
        self, end: str, built: Container[Component], down: Set[Component] = frozenset()
    ) -> list[Component]:
        """Return the built access links of a site or center that have equipment at both ends, and
        of which nothing is `down`."""
        if end not in self.centers and pmu(end) not in built:
            return []
        links = [k for k in self._links_at(end) if k in built and gateway(k.node) in built]
        return [k for k in links if down.isdisjoint(self.chain_of(k))] if down else links

    def chain_of(self, link: Component) -> tuple[Component, ...]:
        """Return all that must be up for an access link to carry data: the PMU or control center,
        the link itself, its gateway and that gateway's node."""
        end = control_center(link.id) if link.id in self.centers else pmu(link.id)
        return end, link, gateway(link.node), carrier_node(link.node)

    def bought_with(self, link: Component) -> tuple[Component, ...]:
        """Return a link for sale with all else that it needs bought: its gateway and its PMU."""
        if not link.node:
            return (link,)
        pmus = [pmu(link.id)] if link.id in self.sites else []
        return link, gateway(link.node), *pmus

    def taken_down_by(self, cause: Component) -> tuple[Component, ...]:
        """Return the component itself, and all that goes down with it."""
        return self._common_causes.taken_down_by(cause)

    def all_taken_down_by(self, causes: Iterable[Component]) -> frozenset[Component]:
        return frozenset(part for cause in causes for part in self.taken_down_by(cause))

    def causes_of(self, part: Component) -> Sequence[Component]:
        """Return the shared risks and substations that take this component down with them."""
        return self._common_causes.causes_of(part)

    @cached_property
    def _common_causes(self) -> CommonCauses:
        return CommonCauses(self.risks, self.grid, filter(self.houses_node, self.nodes))

    def houses_node(self, bus: str) -> bool:
        """Whether a carrier node stands inside this bus's substation."""
        return bus in self.nodes and self.nodes[bus].in_substation
