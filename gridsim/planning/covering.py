"""The cheapest equipment that meets many demands together, as a covering program.

It starts with what every demand plainly needs: so many gateways, PMUs and control centers. The
verifier refutes the designs that `search` proposes, and each counterexample adds rows. Every row
holds for every design that survives, so the program's bound is a true one.
"""

from collections.abc import Callable, Container, Hashable, Iterable, Mapping, Sequence
from functools import cache
from itertools import product
from math import inf

from gridsim.model.components import Component, gateway, pmu
from gridsim.model.conditions import Condition
from gridsim.model.demand import Demand, bus_demands, by_setting
from gridsim.model.kinds import BATTERY_KINDS, FAILING_KINDS, GRID_KINDS
from gridsim.model.network import Network
from gridsim.planning.cuts import Cuts, Way
from gridsim.planning.flows import paths_through
from gridsim.planning.forts import fort_around, observers
from gridsim.planning.prices import Items, Obtainable, Price, Together
from gridsim.planning.solver import Program, Values
from gridsim.verification.injection.connectivity import Connectivity
from gridsim.verification.injection.failure_sets import BreakingSet
from gridsim.verification.prover import Prover

Trigger = Component | Demand | None  # brings a demand into force: a PMU bought, or a level claimed
Combine = Callable[[Iterable[float]], float]  # gives a variable's value from those of its parts

# Of the kinds in a bottleneck, the one that is likeliest to be beyond help comes first.
_SPARED_FIRST = ("shared_risk", "control_center", "substation", "power_line", "pmu", *FAILING_KINDS)


class Cover:
    def __init__(
        self, network: Network, prover: Prover, owned: Container[Component], price: Price
    ) -> None:
        self._network, self._prover, self._owned, self._price = network, prover, owned, price
        self._obtainable = Obtainable(owned, price)
        self._cuts, self.program = Cuts(network, self._obtainable), Program()
        self._demands: dict[Demand, list[Trigger]] = {}
        self._partly: dict[Demand, list[Trigger]] = {}  # those that can't be met in full
        self._stated: set[Hashable] = set()
        self._ways: dict[Hashable, list[Way]] = {}
        self._derived: dict[Hashable, tuple[Combine, Sequence[Hashable]]] = {}
        self._under = cache(self._work_out)

    @property
    def size(self) -> int:
        return len(self.program.costs)

    def within_reach(self, demands: Iterable[Demand]) -> dict[Demand, Demand]:
        """Return each demand at the most redundancy that the offers allow: -1 with no path."""
        tolerated = self._prover.tolerated(list(demands), self._obtainable)
        return {demand: demand.at(failures) for demand, failures in tolerated.items()}

    def attainable_parts(self, demands: Iterable[Demand]) -> dict[Demand, tuple[Demand, ...]]:
        """For each demand, return lesser ones that the offers can meet in full: first itself at
        the most redundancy that it can have; then, if that falls short, itself against fewer kinds
        of failure. One with no path at all has none."""
        lowered = self.within_reach(demands)
        parts: dict[Demand, tuple[Demand, ...]] = {
            d: (low,) if low.redundancy >= 0 else () for d, low in lowered.items()
        }
        narrowed: dict[Demand, Demand] = {d: d for d in parts if parts[d] and d not in parts[d]}
        while narrowed:
            breaks = self._prover.counterexamples(list(narrowed.values()), self._obtainable)
            for demand, narrow in list(narrowed.items()):
                if narrow in breaks:
                    kind = min((part.kind for part in breaks[narrow]), key=_SPARED_FIRST.index)
                    narrowed[demand] = narrow._replace(scope=narrow.scope - {kind})
                else:
                    parts[demand] += (narrow,) if narrow.scope else ()
                    del narrowed[demand]
        return parts

    def require_as_far_as_possible(
        self, demand: Demand, parts: Sequence[Demand], when: Trigger = None
    ) -> None:
        """Require a demand to hold through every failure set that some purchase can beat.

        `parts` are its `attainable_parts`. To require those from the start saves most rounds.
        """
        for part in parts:
            self.require(part, when)
        if parts and demand not in parts:
            self._partly.setdefault(demand, []).append(when)

    def require(self, demand: Demand, when: Trigger = None) -> None:
        """Require a demand that the offers can meet: always, or only with the trigger `when`."""
        if demand.redundancy >= 0:
            self._demands.setdefault(demand, []).append(when)
            if not demand.inferred:
                self._plain_needs(demand, when)

    def without_idle(self, items: Items) -> Items:
        """Return a design without those of its free items that no demand needs."""
        for item in sorted(item for item in items if not self._price(item)):
            rest = Together(self._owned, items - {item})
            if not self._prover.counterexamples(list(self._demands), rest):
                items -= {item}
        return items

    def items_in(self, chosen: Iterable[Hashable]) -> Items:
        """Return what must be bought for these variables to be 1."""
        items = [variable for variable in chosen if isinstance(variable, Component)]
        links = (item for item in items if item.kind.endswith("_link"))
        needed = {item for link in links for item in self._network.bought_with(link)}
        needed.update(item for item in items if item.kind in BATTERY_KINDS)
        return frozenset(item for item in needed if item not in self._owned)

    def values_of(self, items: Items) -> Values:
        """Return the value that each variable has in a design."""
        design, values = Together(self._owned, items), Values()
        for item in self.program.costs:
            if isinstance(item, Component):
                needs = self._network.bought_with(item) if item.node else (item,)
                values[item] = float(all(each in design for each in needs))
        for variable, (combine, parts) in self._derived.items():
            values[variable] = combine(values[part] for part in parts)
        return values

    def total(self, items: Items) -> float:
        return sum(self._price(item) or 0 for item in sorted(items))

    def breaks(self, items: Items) -> dict[Demand, BreakingSet]:
        """Return a counterexample for each demand that a design does not meet."""
        design, pulled = Together(self._owned, items), self._pulled(items)
        whole, partly = _in_force(self._demands, pulled), _in_force(self._partly, pulled)
        breaks = self._prover.counterexamples(list(whole), design)
        return breaks | self._prover.avoidable_breaks(list(partly), design, self._obtainable)

    def refute(self, items: Items, breaks: Mapping[Demand, BreakingSet]) -> None:
        """Add the rows that rule out a design with these counterexamples."""
        design, pulled = Together(self._owned, items), self._pulled(items)
        active = _in_force(self._demands, pulled) | _in_force(self._partly, pulled)
        forts: dict[Demand, tuple[str, ...]] = {}
        for alike in by_setting(demand for demand in breaks if demand.inferred):
            forts |= self._forts({demand: breaks[demand] for demand in alike}, design)
        for demand, parts in breaks.items():
            down = self._network.all_taken_down_by(parts) | self._held(demand)
            sources = demand.sources(self._network)
            sites = forts.get(demand) or [site for site, line in sources if line not in down]
            flat = demand.condition if self._batteries(demand) else None
            if self._new(("cut", tuple(sites), demand.limit, down, flat, items, *active[demand])):
                cuts = self._cuts.around(sites, demand.limit, design, down, self._batteries(demand))
                for ways, when in product(cuts, active[demand]):
                    self._at_least(dict.fromkeys(map(self._way, ways), 1), 1, when)

    def _pulled(self, items: Items) -> Container[Trigger]:
        """Return the triggers that a design pulls."""
        return Together(self._owned, items)

    def _for_sale(self, item: Component) -> None:
        """Give an item its variable."""
        self.program.costs[item] = self._price(item) or 0.0

    def _forts(
        self, breaks: Mapping[Demand, BreakingSet], design: Container[Component]
    ) -> dict[Demand, tuple[str, ...]]:
        """Return, for each broken demand, the sites of which one must be heard. Also add the rows
        that ask for enough paths from those sites."""
        network, grid, forts = self._network, self._network.grid, {}
        if not breaks or grid is None:
            return {}
        zones = {grid.zones[demand.id][0]: grid.zones[demand.id] for demand in breaks}
        buses = [bus for zone in zones.values() for bus in zone]
        scope, condition = next(iter(breaks)).setting
        targets = [d.under(condition) for d in bus_demands(network, buses, 0, scope, True)]
        sets = list(dict.fromkeys(breaks.values()))
        cut = Connectivity(network, design, targets).cut_off_by_each(sets)
        dark = {parts: {buses[i] for i in found} for parts, found in zip(sets, cut, strict=True)}
        for demand, parts in breaks.items():
            fixed = [part for part in parts if _cuts_lines(network, part)]
            down = network.all_taken_down_by(fixed) | self._held(demand)
            near = observers(grid, fort_around(grid, demand.id, dark[parts], down), down)
            forts[demand] = sites = tuple(site for site in near if site in network.sites)
            rest = demand.redundancy - len(fixed), demand.scope - GRID_KINDS, demand.limit
            for when in () if demand in self._partly else self._demands[demand]:
                self._plain_needs(Demand("site", demand.id, sites, *rest).under(condition), when)
        return forts

    def _plain_needs(self, demand: Demand, when: Trigger) -> None:
        """Add rows for enough paths that share nothing in scope, as if the carrier were ideal."""
        network = self._network
        sites = dict.fromkeys(site for site, _ in demand.sources(network))
        room = {site: paths_through(network, demand, site) for site in sites}
        entries = tuple(
            way for site in sites for way in self._ways_from(site, demand, demand.limit)
        )
        if not self._new((entries, tuple(room.values()), demand.paths, demand.scope, when)):
            return
        self._side(entries, room, demand, when)
        exits = tuple(way for end in network.centers for way in self._ways_from(end, demand, inf))
        if self._new((exits, demand.paths, demand.scope, when)):
            each = 1 if "control_center" in demand.scope else demand.paths
            self._side(exits, dict.fromkeys(network.centers, each), demand, when)

    def _side(
        self, ways: Sequence[Way], room: Mapping[str, int], demand: Demand, when: Trigger
    ) -> None:
        """Require enough gateways, and enough PMUs or control centers, among these access links."""
        by_node: dict[str, list[Hashable]] = {}
        by_end: dict[str, list[Hashable]] = {}
        for way in ways:
            by_node.setdefault(way[0].node, []).append(self._way(way))
            by_end.setdefault(way[0].id, []).append(self._way(way))
        apart = not demand.scope.isdisjoint({"carrier_node", "gateway"})
        reached = {self._any(options, gateway(node)): 1 for node, options in by_node.items()}
        self._at_least(reached, demand.paths if apart else 1, when)
        if not apart and "access_link" in demand.scope:
            self._at_least(dict.fromkeys(map(self._way, ways), 1), demand.paths, when)
        buyable = any(end in self._network.sites and pmu(end) not in self._owned for end in by_end)
        if buyable or any(room[end] < demand.paths for end in by_end):
            ends = {
                self._any(options, pmu(end) if end in self._network.sites else None): room[end]
                for end, options in by_end.items()
            }
            self._at_least(ends, demand.paths, when)

    def _any(self, links: list[Hashable], through: Component | None) -> Hashable:
        """Return a variable that is 1 only with one of these links, and what they all need."""
        if len(links) == 1:
            return links[0]
        if self._new(variable := ("any", *links)):
            self._derived[variable] = max, links
            self.program.fractional.add(variable)
            self.program.at_least({variable: -1.0, **dict.fromkeys(links, 1.0)}, 0)
            if through and through not in self._owned:
                self.program.at_least({variable: -1.0, through: 1.0}, 0)
        return variable

    def _at_least(self, terms: Mapping[Hashable, int], floor: int, when: Trigger) -> None:
        if when is None:
            self.program.at_least(terms, floor)
        else:
            assert isinstance(when, Component)
            self._for_sale(when)
            self.program.at_least({**terms, when: -floor}, 0)

    def _link(self, link: Component) -> Component:
        """Its variable says that it is there with its gateway and its PMU."""
        if self._new(link):
            for item in self._network.bought_with(link):
                if item not in self._owned:
                    self._for_sale(item)
                    if item != link:
                        self.program.at_least({item: 1.0, link: -1.0}, 0)
        return link

    def _way(self, way: Way) -> Hashable:
        """Return a variable that is 1 only with this link, if it has one, and these batteries."""
        parts = [self._link(i) if i.kind.endswith("_link") else self._battery(i) for i in way]
        if len(parts) == 1:
            return parts[0]
        if self._new(variable := ("all", *parts)):
            self._derived[variable] = min, parts
            self.program.fractional.add(variable)
            for part in parts:
                self.program.at_least({variable: -1.0, part: 1.0}, 0)
        return variable

    def _battery(self, battery: Component) -> Component:
        self._for_sale(battery)
        return battery

    def _ways_from(self, end: str, demand: Demand, limit: float) -> list[Way]:
        """Return the access links of a site or center that can be had, are not held down and could
        be in time, each with the batteries that it needs."""
        key = end, demand.condition, limit
        if key not in self._ways:
            network, held, batteries = self._network, self._held(demand), self._batteries(demand)
            self._ways[key] = [
                (
                    link,
                    *dict.fromkeys(batteries[p] for p in network.chain_of(link) if p in batteries),
                )
                for link in network.offered([end])
                if all(item in self._obtainable for item in network.bought_with(link))
                and held.isdisjoint(network.chain_of(link))
                and (limit == inf or self._cuts.in_time(link, limit))
            ]
        return self._ways[key]

    def _held(self, demand: Demand) -> frozenset[Component]:
        """Return what is down under a demand's condition, whatever is bought."""
        return self._under(demand.condition)[0]

    def _batteries(self, demand: Demand) -> Mapping[Component, Component]:
        """Return the places that need a battery bought under a demand's condition, with that."""
        return self._under(demand.condition)[1]

    def _work_out(
        self, condition: Condition | None
    ) -> tuple[frozenset[Component], Mapping[Component, Component]]:
        if condition is None:
            return frozenset(), {}
        flat = {p: battery for p, battery in condition.flat.items() if battery not in self._owned}
        return condition.held_down(self._obtainable), flat

    def _new(self, key: Hashable) -> bool:
        known = key in self._stated
        self._stated.add(key)
        return not known


def _in_force(
    demands: Mapping[Demand, list[Trigger]], pulled: Container[Trigger]
) -> dict[Demand, list[Trigger]]:
    """Return the demands that are in force, each with those of its triggers that are pulled."""
    met = {
        d: [when for when in whens if when is None or when in pulled]
        for d, whens in demands.items()
    }
    return {demand: whens for demand, whens in met.items() if whens}


def _cuts_lines(network: Network, part: Component) -> bool:
    return any(lost.kind in GRID_KINDS for lost in network.taken_down_by(part))
