"""A design as dated steps: first what sees the most buses, then what protects them. With a sum or
priorities, first what raises the score most."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count
from math import inf

from gridsim.model.components import Component, gateway, pmu
from gridsim.model.demand import Demand, group_demands
from gridsim.model.network import Network
from gridsim.model.rollout import Request
from gridsim.model.scenario import Scenario
from gridsim.planning.offline.level_goals import level_goals
from gridsim.planning.offline.ordering import Candidate, Ordering
from gridsim.planning.offline.own_requests import OwnRequests, Served
from gridsim.planning.offline.phasing import phases
from gridsim.planning.offline.protection import BestValueFirst
from gridsim.planning.offline.schedule import Goal, Schedule
from gridsim.planning.offline.whole import WholeDesign
from gridsim.planning.prices import Items, list_price
from gridsim.progress import Progress

Rehearsal = Callable[[Sequence[Request]], list[Served]]  # of the own requests with these steps


def dated_steps(
    scenario: Scenario,
    network: Network,
    whole: WholeDesign,
    requests: Sequence[Request],
    rehearse: Rehearsal,
    progress: Progress,
) -> tuple[list[Request], Items]:
    """Return the steps, and all that they and the user's own `requests` buy. What the budget
    can't reach is dated at the horizon, where it shows as waiting.

    A step can change what an own request buys. So the steps are rehearsed, and dated again if
    that delays a request, or leaves out something that a demand needs.
    """
    alone = rehearse(()) if requests else []
    own = OwnRequests(network, requests, _stated(alone))
    begin = 0.0
    missed: Items = frozenset()
    while True:
        schedule = Schedule(scenario, network, whole.design.items, own, begin)
        _Goals(scenario, network, whole, own, schedule, progress).add_all(missed)
        steps = schedule.steps()
        if scenario.budget and (requests or scenario.budget.queue != "fifo"):
            steps = [replace(step, last=True) for step in steps]
        if not requests:
            planned = whole.design.items | whole.stopgaps
            return steps, frozenset(item for item in planned if item in schedule.held)
        served = rehearse(steps) if steps else alone
        bought = frozenset(item for each in served for item in each.items)
        late = _days_missed(own, _stated(served), steps)
        missing = whole.design.items - bought - missed if whole.unmet else frozenset()
        if late and begin < inf:
            begin = min((d for d in scenario.periods.bounds if d > max(begin, *late)), default=inf)
        elif missing:
            missed |= missing
        else:
            return _without_repeat_purchases(steps, served), bought


def _stated(served: Iterable[Served]) -> list[Served]:
    """Return all but the reroutes, which only a retirement's notice brings."""
    return [each for each in served if not each.request.reroute]


def _days_missed(
    own: OwnRequests, served: Iterable[Served], steps: Sequence[Request]
) -> list[float]:
    """Return the days on which own requests should have been paid, and were not."""
    planned = set(steps)
    theirs = (each for each in served if each.request not in planned)
    return [own.day_due(s.request) for s in theirs if s.paid > own.day_due(s.request)]


def _without_repeat_purchases(steps: Sequence[Request], served: Sequence[Served]) -> list[Request]:
    """Return the steps without what an own request has bought before them. A step that is left
    with nothing to buy hands its buses to the one before it on that day."""
    bought = {each.request: each.items for each in reversed(served)}
    kept: list[Request] = []
    for step in steps:
        items = bought[step]
        if items or (step.observe and not (kept and kept[-1].time == step.time)):
            named = (item for item in items if item.kind != "pmu")
            linked = {item.node for item in items}
            buy = (i for i in named if i.kind != "gateway" or i.id not in linked)
            kept.append(replace(step, buy=tuple(buy)))
        elif step.observe:
            kept[-1] = replace(kept[-1], observe=kept[-1].observe + step.observe)
    return kept


class _Goals:
    """Adds a design's goals to a schedule, in order of merit."""

    def __init__(
        self,
        scenario: Scenario,
        network: Network,
        whole: WholeDesign,
        own: OwnRequests,
        schedule: Schedule,
        progress: Progress,
    ) -> None:
        self._scenario, self._network, self._whole, self._own = scenario, network, whole, own
        self._schedule, self._progress = schedule, progress
        self._unpaid: list[Goal] = []
        self._counter = count(1)

    def add_all(self, missed: Items) -> None:
        """Add every goal. `missed` are items that own requests were expected to buy, and do not."""
        schedule = self._schedule
        self._add(self._owned_group_goals())
        rules = self._scenario.observability
        if rules and (rules.has_priorities or self._whole.for_the_sum):
            levels = level_goals(self._network, self._whole, rules.weight, schedule.held)
            self._add(BestValueFirst(schedule, schedule.unmet(levels)))
        else:
            self._add(map(self._pmu_goal, self._seeing_order()))
        buses = list(self._bus_goals())
        unmet = schedule.unmet(buses)
        protected = set(buses).difference(unmet)
        self._add(goal for goal in buses if goal in protected)
        self._add(BestValueFirst(schedule, unmet))
        self._add(self._remaining_goals(missed))
        for goal in self._stopgap_goals():
            schedule.add(goal)
        for goal in self._unpaid:
            schedule.add(goal, waiting=True)

    def _add(self, goals: Iterable[Goal]) -> None:
        total = len(self._scenario.plan.sites) + len({bus.id for bus in self._whole.buses})
        for goal in goals:
            if not self._schedule.add(goal):
                self._unpaid.append(goal)
            self._progress("Dating the steps", min(next(self._counter), total), total)

    def _owned_group_goals(self) -> Iterator[Goal]:
        """Yield a goal for each group that owns PMUs: it must survive, though it may ask for
        nothing. One that an own request will add to waits for that, unless a retirement is due."""
        network, scenario, owned = self._network, self._scenario, self._scenario.owned_sites
        for name, group in network.groups.items():
            lasting = (site for site in group.sites if pmu(site) not in network.retired)
            installed = tuple(site for site in lasting if site in owned)
            if installed and (scenario.retirements or self._own.sites.isdisjoint(group.sites)):
                coming = [site for site in group.sites if site in scenario.plan.sites]
                redundancy = self._own.redundancy(name, 0)
                scope = scenario.verification.scope
                demands = group_demands(network, name, redundancy, scope, installed, coming)
                yield Goal(installed, tuple(scenario.with_conditions(demands, installed)))

    def _pmu_goal(self, site: str) -> Goal:
        """Return the goal of a PMU at this site, with a path that meets the buses' deadline."""
        network = self._network
        group = network.groups[network.group_of[site]]
        any_bus = next(iter(self._whole.buses))
        path = any_bus._replace(kind="site", id=site, sites=(site,), redundancy=0, inferred=False)
        by_its_group = len(group.sites) == 1 and network.latency is None
        return Goal((site,), () if by_its_group else (path,), frozenset([pmu(site)]))

    def _seeing_order(self) -> list[str]:
        """Return the plan's sites that see every bus once, so that the most are seen soonest."""
        scenario, network, items = self._scenario, self._network, self._whole.design.items
        sees = network.grid.sees if network.grid else {}
        asked = {bus.id for bus in self._whole.buses}
        left = {
            site: Candidate(
                site,
                [bus for bus in sees.get(site, ()) if bus in asked],
                [k for k in network.offered([site]) if k in items or k in scenario.owned],
            )
            for site in network.sites
            if site in scenario.plan.sites and pmu(site) in items
        }
        seen = [bus for site in scenario.owned_sites for bus in sees.get(site, ())]
        ordering = Ordering(list_price(scenario, network), scenario.owned, seen)
        order = []
        if scenario.budget and not self._own.due:
            for phase in phases(scenario, network, list(left.values()), set(seen)):
                waiting = [candidate for candidate in phase if candidate.site in left]
                order += [left.pop(site).site for site in ordering.until_seen(waiting)]
        return order + ordering.until_seen(list(left.values()))

    def _bus_goals(self) -> Iterator[Goal]:
        """Yield a goal for each bus that can be seen: all that can be met in full, on a fair day
        and under each condition."""
        by_bus: dict[str, list[Demand]] = {}
        for demand, parts in self._whole.buses.items():
            by_bus.setdefault(demand.id, []).extend(parts)
        for_the_sum = self._whole.for_the_sum
        left_short = set(for_the_sum.left_short if for_the_sum else ())
        for bus, parts in self._whole.buses.items():
            if parts and bus.condition is None and bus.id in left_short:
                # No step names it, for a step would then buy more, and make it seem pending.
                yield Goal(bus.bearing(self._network), tuple(by_bus[bus.id]))
            elif parts and bus.condition is None:
                # The step that names the bus will ask this, even where it can't be met in full.
                asked = self._scenario.with_conditions(parts[:1])
                demands = tuple(dict.fromkeys([*by_bus[bus.id], *asked]))
                observe = ((bus.id, parts[0].redundancy),)
                yield Goal(bus.bearing(self._network), demands, observe=observe)

    def _remaining_goals(self, missed: Items) -> Iterator[Goal]:
        """Yield goals for the design's other PMUs.

        If some demand can't be met in full, yield goals for all else in the design too, since it is
        there to protect that demand from the failures that can be beaten.
        """
        network, schedule = self._network, self._schedule
        sites = [site for site in network.sites if site in self._whole.sites]
        rest = set(map(pmu, sites))
        if self._whole.unmet:
            rest |= self._whole.design.items - (schedule.set_aside - missed)
        with_pmu = {*sites, *self._own.sites, *self._scenario.owned_sites}
        lasting = (site for site in with_pmu if pmu(site) not in network.retired)
        sites = sorted(lasting, key=lambda site: (pmu(site) not in schedule.held, site))
        for site in sites:
            links = [k for k in network.offered([site]) if k in rest or k in schedule.held]
            near = {pmu(site), *links, *(gateway(link.node) for link in links)}
            if any(item not in schedule.held for item in near & rest):
                yield Goal((site,), items=frozenset(near & rest | {pmu(site)}))
            rest -= near
        if not sites:
            return
        for item in sorted(rest):
            needed = {item, gateway(item.node)} if item.node else {item}
            if item not in schedule.held:
                yield Goal((sites[0],), items=frozenset(needed | {pmu(sites[0])}))

    def _stopgap_goals(self) -> Iterator[Goal]:
        """Yield a goal for each site that is served for a while by what will be retired. It is
        bought only if the money is there before the first notice."""
        scenario, stopgaps = self._scenario, self._whole.stopgaps
        if not stopgaps:
            return
        first_notice = min(each.notice_time for each in scenario.retirements if each.notice_time)
        by_site: dict[str, set[Component]] = {}
        for link in sorted(
            item for item in stopgaps if item.node and item.id in self._network.sites
        ):
            by_site.setdefault(link.id, set()).update(self._network.bought_with(link))
        shared = stopgaps.difference(*by_site.values())
        hosts = sorted(scenario.owned_sites | self._whole.sites) if shared else []
        for site in by_site or hosts[:1]:
            if site in scenario.owned_sites or site not in self._own.sites:
                items = shared | by_site.get(site, {pmu(site)})
                yield Goal((site,), items=items, before=first_notice)
