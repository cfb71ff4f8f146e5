"""The cheapest PMUs, gateways and links for all that a scenario asks by its horizon.

A demand that can't be met in full is still protected against every failure set that some
purchase can beat.
"""

from collections.abc import Container, Iterable, Iterator, Sequence, Set
from dataclasses import dataclass, replace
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


@dataclass(frozen=True)
class WholeDesign:
    """The design for a whole scenario, and how far it meets each demand."""

    design: Design
    sites: frozenset[str]  # those that get a PMU though no request asks for it
    buses: dict[Demand, tuple[Demand, ...]]  # for each, the parts of it that are met in full
    unmet: dict[Demand, BreakingSet]  # each with its bottleneck
    stopgaps: Items = (
        frozenset()
    )  # they meet more until a retirement, where nothing that lasts does


def cheapest_design(
    scenario: Scenario,
    network: Network,
    requests: Sequence[Request],
    progress: Progress,
    clock: Clock,
    kept: Set[str] = frozenset(),
) -> WholeDesign:
    """Return the cheapest design that has a PMU at each of the sites `kept`."""
    price = list_price(scenario, network)
    targets = Targets(network, scenario.owned_sites)
    taken = [request for request in map(targets.take, requests) if request]
    requested = set(_deployed_sites(scenario, network, taken))
    certain = {pmu(site) for site in (*requested, *kept)} - scenario.owned
    owned = Together(scenario.owned, certain)
    selector = Selector(network, scenario.verification, carrier_aware=True)
    prover = selector.prover

    buses = _fair_day_first(scenario.with_conditions(asked_buses(scenario, network)))
    optional_sites = helpful_sites(network, buses) - scenario.owned_sites - requested
    with_pmu = _lasting(network, scenario.owned_sites | requested | set(kept))
    arrivals = list(dict.fromkeys(_demands_on_arrival(scenario, network, taken, optional_sites)))
    groups = list(_final_group_demands(scenario, network, targets, with_pmu | optional_sites))
    # A group that has no PMU yet is held to its demand once it gets one.
    optional = {d: list(map(pmu, d.sites)) for d in groups if with_pmu.isdisjoint(d.sites)}
    parts = Cover(network, prover, owned, price).attainable_parts([*arrivals, *groups, *buses])
    short = [demand for demand, met in parts.items() if demand not in met]
    everything = Obtainable(owned, price)
    failing = [demand for demand in short if demand in optional and demand.kind == "group"]
    barred = _barred_pmus(network, prover, everything, failing, buses)

    def offer(item: Component) -> float | None:
        return None if item in barred else price(item)

    def mend(items: Items, broken: Sequence[Demand]) -> Items:
        return selector.select(broken, Together(owned, items), offer, buy_pmus=True).items

    cover = Cover(network, prover, owned, offer)
    for demand in arrivals:
        if parts[demand]:
            cover.require(parts[demand][0])
    for demand in dict.fromkeys([*(d for d in groups if d not in optional), *buses, *optional]):
        for when in optional.get(demand, [None]):
            if when not in barred:
                cover.require_as_far_as_possible(demand, parts[demand], when)
    usual = next(gap for size, gap in GAPS.items() if cover.size <= size)
    gap = usual if scenario.plan.gap is None else scenario.plan.gap
    found = search(cover, replace(scenario.plan, gap=gap), clock, progress, mend)

    pmu_cost = sum(map(price, sorted(certain)))
    items = found.items | certain
    design = replace(found, items=items, cost=found.cost + pmu_cost, bound=found.bound + pmu_cost)
    in_force = [d for d in short if d not in optional or not items.isdisjoint(optional[d])]
    named = {(demand.name, demand.redundancy, demand.condition): demand for demand in in_force}
    return WholeDesign(
        design=design,
        sites=frozenset(item.id for item in items if item.kind == "pmu") - requested,
        buses={bus: parts[bus] for bus in buses},
        unmet=prover.counterexamples(list(named.values()), everything),
    )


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
    scenario: Scenario, network: Network, taken: Sequence[Request], optional_sites: Set[str]
) -> Iterator[Demand]:
    """Yield what each request asks of the PMUs that its group has by then, and of the plan's."""
    installed, scope = _lasting(network, scenario.owned_sites), scenario.verification.scope
    for request in taken:
        installed |= _lasting(network, request.sites)
        if network.retired and installed.isdisjoint(network.groups[request.group].sites):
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
