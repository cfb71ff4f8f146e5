"""What each step of a plan buys, and on which day.

Steps are added in order of merit. Each gets the first day on which it can be paid without
delaying one of the user's own requests or an earlier step. So a small step may come before a
larger one of more merit, out of money that would otherwise lie idle.
"""

from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import NamedTuple

from gridsim.model.components import Component, gateway, in_buying_order, pmu
from gridsim.model.demand import Demand, group_demands
from gridsim.model.network import Network
from gridsim.model.rollout import Request
from gridsim.model.scenario import Scenario
from gridsim.planning.offline.cashflow import Cashflow
from gridsim.planning.offline.own_requests import OwnRequests
from gridsim.planning.prices import Items, Together, list_price
from gridsim.planning.selector import Selector


@dataclass(frozen=True, eq=False)
class Goal:
    """What one step is for."""

    sites: tuple[str, ...]  # those whose equipment can bear on it
    demands: tuple[Demand, ...] = ()
    items: Items = frozenset()  # to be bought, whatever the demands need
    observe: tuple[tuple[str, int], ...] = ()  # the buses that it keeps seen
    before: float = inf  # from this day on it is of no use
    worth: float = 1.0  # what meeting it gains
    level: Demand | None = None  # of goals with the same level, the first that is met gains it


class Turn(NamedTuple):
    """A place in the plan's order."""

    day: float
    step: int  # -1 for what the user's own requests buy


AT_THE_START = Turn(0.0, -1)


class Schedule:
    """The steps of a plan so far, with the money and the equipment that they account for."""

    def __init__(
        self, scenario: Scenario, network: Network, design: Items, own: OwnRequests, begin: float
    ) -> None:
        """`design` is all that may be bought. No step is paid before the day `begin`."""
        self._scenario, self._network, self._design, self._own = scenario, network, design, own
        self._begin = begin
        self._horizon = scenario.horizon or 0.0
        self._selector = Selector(network, scenario.verification, carrier_aware=True)
        self.price = list_price(scenario, network)
        self._cash = Cashflow(scenario, network)
        self._cash.set_aside({item: min(day, self._horizon) for item, day in own.due.items()})
        self._turn_of = {item: AT_THE_START for item, day in own.due.items() if day == 0}
        self._shared_turn = AT_THE_START  # of the last item that any site's path may use
        self._steps: list[Request] = []
        self.held = Together(scenario.owned, self._turn_of)
        self.set_aside = set(own.due)  # what the user's own requests are expected to buy

    def steps(self) -> list[Request]:
        """Return the steps in order of their days."""
        return sorted(self._steps, key=lambda step: step.time)

    def unmet(self, goals: Sequence[Goal]) -> list[Goal]:
        """Return the goals that need more than is held. This is far quicker than `needs`."""
        demands = [demand for goal in goals for demand in goal.demands]
        broken = self._selector.prover.counterexamples(demands, self.held)
        return [goal for goal in goals if any(demand in broken for demand in goal.demands)]

    def needs(self, goal: Goal) -> Items:
        """Return what a goal needs beyond what is held, with the paths that its new PMUs' groups
        ask for in the end."""
        items = self._items_for_goal(goal)
        return items | self._items_for_groups(self._new_sites(items), items, self._horizon)

    def add(self, goal: Goal, waiting: bool = False) -> bool:
        """Give a goal its steps, and return True; or return False if the money never reaches it.
        With `waiting` it is dated at the horizon, whatever the money."""
        items = self._items_for_goal(goal)
        after = self._earliest_turn(goal, items)
        if not items and after.step >= 0 and not goal.items:
            self._add_buses_to_step(after.step, goal)
            return True
        sites = self._new_sites(items) or self._host_site(goal, items)
        days = [self._horizon] if waiting else self._days_from(max(after.day, self._begin))
        for day, bought, later in self._purchases(
            sites, items, (d for d in days if d < goal.before)
        ):
            if waiting or self._cash.buy(later | dict.fromkeys(bought, day)):
                self.set_aside.update(later)
                self._add_steps(goal, [*self._new_sites(bought)] or sites, bought, day)
                return True
        return False

    def _items_for_goal(self, goal: Goal) -> Items:
        """Return the goal's own items and what its demands need, beyond what is held."""
        items = frozenset(item for item in goal.items if item not in self.held)
        return items | self._select(goal.demands, items)

    def _items_for_groups(self, sites: Sequence[str], items: Items, day: float) -> Items:
        """Return what the groups of these sites ask for on that day, beyond `items`."""
        network, scope = self._network, self._scenario.verification.scope
        more: set[Component] = set()
        for name in dict.fromkeys(network.group_of[site] for site in sites):
            there = Together(self.held, items)
            members = network.groups[name].sites
            installed = [s for s in members if pmu(s) in there or self._own.arrival(s) <= day]
            coming = [s for s in members if s in self._scenario.plan.sites]
            redundancy = self._own.redundancy(name, day)
            demands = group_demands(network, name, redundancy, scope, installed, coming)
            more |= self._select(self._scenario.with_conditions(demands, installed), items | more)
        return frozenset(more)

    def _select(self, demands: Iterable[Demand], items: Items) -> Items:
        """Return the cheapest items of the design that meet these demands, beyond `items`."""

        def price(item: Component) -> float | None:
            return self.price(item) if item in self._design else None

        owned = Together(self.held, items)
        return self._selector.select(list(demands), owned, price, buy_pmus=True).items

    def _purchases(
        self, sites: Sequence[str], items: Items, days: Iterable[float]
    ) -> Iterator[tuple[float, Items, dict[Component, float]]]:
        """For each day, yield what a step would then buy, and what the user's later upgrades of
        its groups would come to, with the day of each item."""
        groups = list(dict.fromkeys(self._network.group_of[site] for site in sites))
        bought = None
        for day in days:
            if bought is None or self._own.ask_for(groups):
                bought = items | self._items_for_groups(sites, items, day)
            later: dict[Component, float] = {}
            for upgrade in self._own.dormant_upgrades(groups, after=day):
                more = self._items_for_groups(sites, bought.union(later), upgrade)
                later |= dict.fromkeys(more, upgrade)
            yield day, bought, later

    def _new_sites(self, items: Items) -> list[str]:
        """Return the sites among `items` that get their PMU from the plan."""
        planned = self._scenario.plan.sites
        return sorted(item.id for item in items if item.kind == "pmu" and item.id in planned)

    def _host_site(self, goal: Goal, items: Items) -> list[str]:
        """Return a list of one site that has a PMU, or an empty list if there is none. Every
        request names a site, so a step that installs no PMU names this one."""
        linked = [item.id for item in sorted(items) if item.kind == "access_link"]
        there = Together(self.held, items)
        hosts = [site for site in (*linked, *goal.sites) if pmu(site) in there]
        return sorted(hosts, key=lambda site: pmu(site) in self._network.retired)[:1]

    def _earliest_turn(self, goal: Goal, items: Items) -> Turn:
        """Return the last turn in which something comes that the goal may rely on."""
        network = self._network
        groups = {network.group_of[site] for site in goal.sites if site in network.sites}
        sites = [site for name in groups for site in network.groups[name].sites]
        links = [link for link in network.offered(sites) if link in Together(self.held, items)]
        near = [*map(pmu, sites), *links, *(gateway(link.node) for link in links)]
        turns = [self._turn_of[item] for item in near if item in self._turn_of]
        pmus = (item.id for item in items if item.kind == "pmu")
        turns += [Turn(self._own.arrival(s), -1) for s in pmus if s in self._own.sites]
        return max([self._shared_turn, *turns])

    def _days_from(self, first: float) -> Iterator[float]:
        """Yield the days on which a step could be paid: none while an own request waits."""
        if first <= self._horizon:
            days = [first, *self._cash.days[self._cash.period(first) + 1 :]]
            yield from (day for day in days if self._own.next_free_day(day) == day)

    def _add_steps(self, goal: Goal, sites: Sequence[str], items: Items, day: float) -> None:
        """Add a step for each site. The first also buys what belongs to none of their groups."""
        if not sites or not (items or goal.observe):
            return
        network = self._network
        by_group: dict[str, list[Component]] = {network.group_of[site]: [] for site in sites}
        linked = {item.node for item in items}
        for item in in_buying_order(items):
            # A link brings its gateway along.
            if item.kind != "pmu" and not (item.kind == "gateway" and item.id in linked):
                group = network.group_of.get(item.id) if item.node else None
                by_group.get(group or "", by_group[network.group_of[sites[0]]]).append(item)
        for site in sites:
            group = network.group_of[site]
            self._steps.append(Request(day, group, (site,), buy=tuple(by_group.pop(group, ()))))
        turn = Turn(day, len(self._steps) - 1)
        self._add_buses_to_step(turn.step, goal)
        self._turn_of |= dict.fromkeys(items, turn)
        if any(_is_shared(network, item, self.held) for item in items):
            self._shared_turn = max(self._shared_turn, turn)

    def _add_buses_to_step(self, index: int, goal: Goal) -> None:
        step = self._steps[index]
        self._steps[index] = replace(step, observe=step.observe + goal.observe)


def _is_shared(network: Network, item: Component, held: Container[Component]) -> bool:
    """Whether any site's path may use the item: it is part of the carrier, or of a control
    center's way into it, or a battery."""
    if item.kind == "gateway":
        exits = network.offered(network.centers)
        return any(link.node == item.id and link in held for link in exits)
    if item.kind == "access_link":
        return item.id in network.centers
    return item.kind != "pmu"
