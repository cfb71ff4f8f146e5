"""Where PMUs should go. A PMU sees its bus and that bus's neighbors."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from functools import lru_cache
from hashlib import sha256
from heapq import heapify, heappop, heappush
from math import ceil

from gridsim.model.components import Component, pmu
from gridsim.model.demand import Demand, bus_demands
from gridsim.model.grid import Grid
from gridsim.model.network import ZERO, Network, Node, Offer, Site
from gridsim.model.scenario import PlanRules, VerificationRules
from gridsim.planning.clock import Clock
from gridsim.planning.covering import Cover
from gridsim.planning.prices import Items
from gridsim.planning.search import WINDOW_CHECKS, Problem, search
from gridsim.planning.solver import Program, Values
from gridsim.progress import Progress, silent
from gridsim.verification.injection.failure_sets import BreakingSet
from gridsim.verification.prover import Prover

MAX_NODES = 2000
MAX_NODES_WITH_INFERENCE = 1000  # there, work on the whole program gains less than windows do

Stated = tuple[Problem, list[str]]  # with the buses that fall short


@dataclass(frozen=True, slots=True)
class Placement:
    """The fewest PMUs that see every bus `seen` times, or as often as that bus can be seen."""

    buses: int
    seen: int
    sites: tuple[str, ...]  # the most useful first
    underseen: tuple[str, ...]  # buses with fewer than `seen` possible observers
    lower_bound: int  # equals len(sites) unless the search was cut short


@lru_cache(maxsize=4)  # a study's variants mostly share their grid
def fewest_pmus(
    grid: Grid,
    seen: int,
    candidates: frozenset[str],
    owned: frozenset[str] = frozenset(),
    zero_injection: bool = False,
    clock: Clock | None = None,
    progress: Progress = silent,
) -> Placement:
    """The PMUs to add to those that are `owned`."""
    times = Counter(bus for site in owned for bus in grid.sees.get(site, ()))
    free = [bus for bus in grid.buses if bus in candidates and bus not in owned]
    dearest = len(free) + 1  # so that all tie-breaks together never outweigh one PMU
    prices = {site: dearest - _tie_break(site) for site in free}
    state = _with_inference if zero_injection else _directly
    problem, underseen = state(grid, seen, prices, owned)
    rules = PlanRules(max_nodes=MAX_NODES_WITH_INFERENCE if zero_injection else MAX_NODES)
    checks = 2 * WINDOW_CHECKS if zero_injection else WINDOW_CHECKS  # inference reaches farther
    design = search(problem, rules, clock or Clock(), progress, unit=dearest, window_checks=checks)
    chosen = [site for site in free if pmu(site) in design.items]
    order = most_useful_first(grid, chosen, seen, times)
    least = ceil(design.bound / dearest - 1e-6)
    return Placement(len(grid.buses), seen, order, tuple(underseen), least)


@dataclass(frozen=True)
class _DirectSight:
    """A problem whose rows say all that there is to say, so that no solution is refuted."""

    program: Program

    def items_in(self, chosen: Iterable[Hashable]) -> Items:
        return frozenset(item for item in chosen if isinstance(item, Component))

    def values_of(self, items: Items) -> Values:
        return {variable: float(variable in items) for variable in self.program.costs}

    def total(self, items: Items) -> float:
        return sum(self.program.costs[item] for item in sorted(items))

    def breaks(self, items: Items) -> dict[Demand, BreakingSet]:
        return {}

    def refute(self, items: Items, breaks: Mapping[Demand, BreakingSet]) -> None:
        """Add nothing, as there are never any breaks."""


def _directly(grid: Grid, seen: int, prices: Mapping[str, float], owned: Set[str]) -> Stated:
    program, underseen = Program(), []
    for bus, near in grid.seen_from.items():
        observers: Values = {pmu(site): prices[site] for site in near if site in prices}
        short = seen - sum(site in owned for site in near)
        if len(observers) < short:
            underseen.append(bus)
        if observers and short > 0:
            program.at_least(dict.fromkeys(observers, 1.0), min(short, len(observers)))
            program.costs |= observers
    return _DirectSight(program), underseen


def _with_inference(grid: Grid, seen: int, prices: Mapping[str, float], owned: Set[str]) -> Stated:
    """Return the problem of placing PMUs with zero injection, and the buses that must fall short.

    It is stated as a plan on a carrier that is free and never fails. A bus is seen K times if it
    stays seen through the loss of any K-1 PMUs.
    """
    sites = {bus: Site() for bus in grid.buses if bus in prices or bus in owned}
    offers = {end: {"carrier": Offer(ZERO)} for end in (*sites, "")}
    network = Network({"carrier": Node(ZERO)}, None, sites, {"": None}, offers, {}, grid=grid)
    free = {item for item in network.for_sale() if item.kind != "pmu" or item.id in owned}
    prover = Prover(network, VerificationRules())
    cover = Cover(network, prover, free, lambda item: prices.get(item.id))
    reach = cover.within_reach(bus_demands(network, None, seen - 1, frozenset(["pmu"]), True))
    for demand in reach.values():
        cover.require(demand)
    return cover, [asked.id for asked, demand in reach.items() if demand != asked]


def _tie_break(site: str) -> float:
    """From 0 to 1, by the id alone. Without it each version of HiGHS favors other placements."""
    return int.from_bytes(sha256(site.encode(errors="replace")).digest()[:4]) / 2**32


def most_useful_first(
    grid: Grid, sites: Sequence[str], seen: int, already: Mapping[str, int]
) -> tuple[str, ...]:
    """Return the sites in order. Each next one sees the most buses that are still dark; in a tie,
    the most that are still seen too few times."""
    times = Counter(already)

    def rank(index: int) -> tuple[int, int, int]:
        counts = [times[bus] for bus in grid.sees[sites[index]]]
        return -counts.count(0), -sum(count < seen for count in counts), index

    heap, order = [rank(index) for index in range(len(sites))], []
    heapify(heap)
    while heap:
        stale = heappop(heap)
        if (fresh := rank(stale[2])) != stale:  # usefulness only falls, so recheck the best alone
            heappush(heap, fresh)
            continue
        order.append(sites[stale[2]])
        times.update(grid.sees[order[-1]])
    return tuple(order)


def dark_without(grid: Grid, groups: Mapping[str, Iterable[str]]) -> dict[str, int]:
    """For each group of PMUs, the number of buses that no other group sees."""
    views = {
        group: {bus for site in sites for bus in grid.sees.get(site, ())}
        for group, sites in groups.items()
    }
    observers = Counter(bus for view in views.values() for bus in view)
    return {group: sum(observers[bus] == 1 for bus in view) for group, view in views.items()}
