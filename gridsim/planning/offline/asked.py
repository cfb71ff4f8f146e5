"""All that a scenario asks by its horizon, how far the offers can meet it, and the cheapest design.

A demand that can't be met in full is still protected against every failure set that some
purchase can beat.
"""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import replace
from math import inf

from gridsim.model.components import Component, pmu
from gridsim.model.demand import Demand, group_demands
from gridsim.model.network import Network
from gridsim.model.rollout import Request, Targets
from gridsim.model.scenario import Scenario
from gridsim.planning.clock import Clock
from gridsim.planning.covering import Cover
from gridsim.planning.prices import Items, Obtainable, Together, Without, list_price
from gridsim.planning.search import Design, search
from gridsim.planning.selector import Selector
from gridsim.progress import Progress
from gridsim.verification.audit import asked_buses
from gridsim.verification.injection.failure_sets import BreakingSet
from gridsim.verification.prover import Prover

# The gap at which to stop, for programs of up to so many variables. The last tenth of a percent
# can take ten times as long as all before it.
GAPS = {1000: 0.0, 20_000: 0.001, inf: 0.003}

Parts = Mapping[Demand, Sequence[Demand]]  # for each demand, those that a design meets in full


class Asked:
    """The demands of a scenario's groups and buses. Every design has the PMUs that are `certain`:
    those that are requested, included, or `fixed` by an earlier search."""

    def __init__(
        self,
        scenario: Scenario,
        network: Network,
        requests: Sequence[Request],
        fixed: Set[str] = frozenset(),
    ) -> None:
        self.scenario, self.network = scenario, network
        self.price = list_price(scenario, network)
        targets = Targets(network, scenario.owned_sites)
        taken = [request for request in map(targets.take, requests) if request]
        self.requested = set(_deployed_sites(scenario, network, taken))
        sure = self.requested | fixed | _lasting(network, scenario.plan.include)
        self.certain = frozenset(map(pmu, sure)) - scenario.owned
        self.owned = Together(scenario.owned, self.certain)
        self.selector = Selector(network, scenario.verification, carrier_aware=True)
        self.prover = self.selector.prover

        buses = _fair_day_first(scenario.with_conditions(asked_buses(scenario, network)))
        helpful = helpful_sites(network, buses) - scenario.plan.exclude
        optional_sites = (helpful | sure) - scenario.owned_sites - self.requested
        with_pmu = _lasting(network, scenario.owned_sites | sure)
        arrivals = _demands_on_arrival(scenario, network, taken, self.requested, optional_sites)
        self._arrivals = list(dict.fromkeys(arrivals))
        groups = list(_final_group_demands(scenario, network, targets, with_pmu | optional_sites))
        # A group that has no PMU yet is held to its demand once it gets one.
        self._optional = {
            d: list(map(pmu, d.sites)) for d in groups if with_pmu.isdisjoint(d.sites)
        }
        self._groups = [demand for demand in groups if demand not in self._optional]

        self._barred = excluded = set(map(pmu, scenario.plan.exclude))
        self._everything = Obtainable(
            self.owned, lambda item: None if item in excluded else self.price(item)
        )
        cover = Cover(network, self.prover, self.owned, self.offer)
        self._parts = cover.attainable_parts([*self._arrivals, *groups, *buses])
        self._short = [demand for demand, met in self._parts.items() if demand not in met]
        failing = [d for d in self._short if d in self._optional and d.kind == "group"]
        self._barred = excluded | _barred_pmus(
            network, self.prover, self._everything, failing, buses
        )
        self.buses: Parts = {bus: self._parts[bus] for bus in buses}

    def offer(self, item: Component) -> float | None:
        """Return an item's list price, or None if it is not to be bought."""
        return None if item in self._barred else self.price(item)

    def total(self, items: Items) -> float:
        return sum(map(self.price, sorted(items)))

    def require(self, cover: Cover, buses: Parts) -> None:
        """Put the groups' demands into a program, and those of these buses."""
        for demand in self._arrivals:
            if self._parts[demand]:
                cover.require(self._parts[demand][0])
        for demand in dict.fromkeys(self._groups):
            cover.require_as_far_as_possible(demand, self._parts[demand])
        for demand, parts in buses.items():
            cover.require_as_far_as_possible(demand, parts)
        for demand, triggers in self._optional.items():
            for when in triggers:
                if when not in self._barred:
                    cover.require_as_far_as_possible(demand, self._parts[demand], when)

    def cheapest(
        self, buses: Parts, clock: Clock, progress: Progress, discount: float = 0.0
    ) -> Design:
        """Return the cheapest design for the groups and these buses.

        With a `discount`, the search takes that share off the prices of the items of `plan.keep`.
        The design's cost is still in full prices, and its bound is true but weak.
        """
        kept = self.scenario.plan.keep or frozenset()

        def offer(item: Component) -> float | None:
            price = self.offer(item)
            return price * (1 - discount) if price and discount and item in kept else price

        def mend(items: Items, broken: Sequence[Demand]) -> Items:
            owned = Together(self.owned, items)
            return self.selector.select(broken, owned, offer, buy_pmus=True).items

        cover = Cover(self.network, self.prover, self.owned, offer)
        self.require(cover, buses)
        rules = self.scenario.plan
        usual = next(gap for size, gap in GAPS.items() if cover.size <= size)
        rules = replace(rules, gap=usual if rules.gap is None else rules.gap)
        found, pmus = search(cover, rules, clock, progress, mend), self.total(self.certain)
        cost = self.total(found.items) if discount else found.cost
        return Design(found.items | self.certain, cost + pmus, found.bound + pmus)

    def demands_brought_by(self, items: Items) -> list[Demand]:
        """Return the demands of the groups that get their first PMU with these items, each as far
        as it can be met."""
        brought = (d for d, triggers in self._optional.items() if not items.isdisjoint(triggers))
        return [part for demand in brought for part in self._parts[demand]]

    def unmet(self, items: Items) -> dict[Demand, BreakingSet]:
        """Return the demands on a design that no purchase meets, each with its bottleneck."""
        optional = self._optional
        in_force = [
            d for d in self._short if d not in optional or not items.isdisjoint(optional[d])
        ]
        named = {(demand.name, demand.redundancy, demand.condition): demand for demand in in_force}
        return self.prover.counterexamples(list(named.values()), self._everything)


def helpful_sites(network: Network, buses: Sequence[Demand]) -> set[str]:
    """Return the sites at which a PMU can help to see one of these buses."""
    near = {bus.bearing(network) for bus in buses}
    return _lasting(network, (site for sites in near for site in sites if site in network.sites))


def _lasting(network: Network, sites: Iterable[str]) -> set[str]:
    return {site for site in sites if pmu(site) not in network.retired}


def _deployed_sites(
    scenario: Scenario, network: Network, taken: Sequence[Request]
) -> Iterator[str]:
    """Yield the sites whose PMUs the requests buy. None is bought once its retirement is known."""
    known_from: dict[Component, float] = {}
    for retirement in sorted(scenario.retirements, key=lambda each: -each.notice_time):
        gone = network.all_taken_down_by(retirement.components)
        known_from |= dict.fromkeys(gone, retirement.notice_time)
    for request in taken:
        yield from (s for s in request.sites if request.time < known_from.get(pmu(s), inf))


def _barred_pmus(
    network: Network,
    prover: Prover,
    everything: Container[Component],
    failing: Sequence[Demand],
    buses: Sequence[Demand],
) -> set[Component]:
    """Return the PMUs not to buy: their own group would fail, and every bus can do without."""
    doubtful = {pmu(site) for group in failing for site in group.sites}
    if not doubtful:
        return set()
    poorer = prover.avoidable_breaks(buses, Without(everything, doubtful), everything)
    needed = helpful_sites(network, list(poorer))
    return {pmu(s) for group in failing if needed.isdisjoint(group.sites) for s in group.sites}


def _demands_on_arrival(
    scenario: Scenario,
    network: Network,
    taken: Sequence[Request],
    deployed: Set[str],
    optional_sites: Set[str],
) -> Iterator[Demand]:
    """Yield each request's demands. They may be met by the PMUs that its group has when the
    request arrives, or by those that the plan may add. Only those `deployed` are really bought."""
    installed, scope = _lasting(network, scenario.owned_sites), scenario.verification.scope
    for request in taken:
        installed |= _lasting(network, deployed & set(request.sites))
        if scenario.retirements and installed.isdisjoint(network.groups[request.group].sites):
            continue
        demands = group_demands(
            network, request.group, request.redundancy, scope, installed, optional_sites
        )
        yield from _fair_day_first(scenario.with_conditions(demands, installed))


def _final_group_demands(
    scenario: Scenario, network: Network, targets: Targets, sites: Set[str]
) -> Iterator[Demand]:
    """Yield the demands of every group with a PMU at one of these sites. That takes in a group
    that is built and asks for nothing, and one that gets its PMU for a bus's sake."""
    scope = scenario.verification.scope
    for name, group in network.groups.items():
        if not sites.isdisjoint(group.sites):
            demands = group_demands(network, name, targets.of[name], scope, sites)
            yield from _fair_day_first(scenario.with_conditions(demands))


def _fair_day_first(demands: Sequence[Demand]) -> list[Demand]:
    return sorted(demands, key=lambda demand: demand.condition is not None)
