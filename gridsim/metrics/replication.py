"""A replication that has been simulated and verified, and how its groups were served."""

from dataclasses import dataclass
from functools import cached_property
from math import fsum, inf, nextafter
from typing import Literal, NamedTuple

from gridsim.metrics.downtime import Downtime, downtime
from gridsim.metrics.equipment import Equipment
from gridsim.metrics.history import History, RequestHistory
from gridsim.metrics.observability import Curve, every_bus
from gridsim.metrics.outages import OutageFinder, equipment_changes, failure_changes, joined
from gridsim.metrics.protection import Protection
from gridsim.metrics.tolerance import GroupTolerance
from gridsim.metrics.years import year_edges
from gridsim.model.components import pmu
from gridsim.model.demand import Demand, group_demand
from gridsim.model.draw import Draw
from gridsim.model.kinds import GRID_KINDS
from gridsim.model.network import Network
from gridsim.model.retirements import due_by
from gridsim.model.scenario import Scenario
from gridsim.planning.offline.hindsight import Hindsight, bounds_cost, hindsight
from gridsim.simulation.log import EventLog
from gridsim.verification.audit import Audit
from gridsim.verification.injection.bits import Floats

RequestStatus = Literal[
    "delivered", "delivered short", "delivered unproved", "installing", "waiting", "never payable"
]


class Service(NamedTuple):
    """A group's time in service, in days."""

    days: float
    days_down: float
    outages: int
    days_below_redundancy: float | None  # None where the proof was cut short
    ends_in_outage: bool  # though the final network gives it a path


@dataclass(frozen=True)
class Replication:
    scenario: Scenario
    draw: Draw
    events: EventLog
    history: History
    audit: Audit

    @property
    def number(self) -> int:
        return self.draw.streams.replication

    @property
    def network(self) -> Network:
        return self.draw.network

    @property
    def later_requests(self) -> int:
        """How many requests would arrive after the horizon."""
        return sum(request.time > self.horizon for request in self.draw.requests)

    @property
    def horizon(self) -> float:
        return self.scenario.horizon or 0.0

    @cached_property
    def since(self) -> dict[str, float]:
        """When each group entered service: on its first delivery, or with the first PMU that it
        owned from the start, unless that PMU's own deployment was still to be delivered."""
        requests = self._requests
        undelivered = {site for r in self.draw.requests if r.paid for site in r.sites}
        owned = self.scenario.owned_sites - undelivered
        since = {}
        for group in self._ever_judged:
            sites = [site for site in self.network.groups[group].sites if site in owned]
            times = [request.delivered for request in requests.get(group, ())]
            times += [self.history.in_service.get(pmu(site)) for site in sites]
            known = [time for time in times if time is not None]
            if known and min(known) < self._retired_on(group):
                since[group] = min(known)
        return since

    def service_span(self, group: str) -> tuple[float, float]:
        """Return when a group entered service, and when it lost its last PMU or the run ended."""
        return self.since[group], min(self._retired_on(group), self.horizon)

    @cached_property
    def outages(self) -> dict[str, Floats]:
        """For each group in service, the start and end of each outage."""
        clipped = {}
        for group, spells in zip(self.since, self.spells, strict=False):
            within = spells.clip(*self.service_span(group))
            clipped[group] = within[within[:, 1] > within[:, 0]]
        return clipped

    @cached_property
    def observability(self) -> Curve | None:
        """The curve of buses seen over time, or None if no bus is followed."""
        dark = self.spells[len(self.since) :]
        return Curve.of(dark, self.horizon) if dark else None

    @cached_property
    def equipment(self) -> Equipment:
        scenario, history = self.scenario, self.history
        done = list(due_by(scenario.retirements, self.horizon))
        return Equipment(
            self.network, scenario.verification, history.in_service, history.retired, done
        )

    @cached_property
    def protection(self) -> Protection:
        return Protection(self)

    @cached_property
    def downtime(self) -> Downtime:
        return downtime(self)

    @cached_property
    def year_edges(self) -> list[float]:
        return year_edges(self.scenario, self.history)

    @cached_property
    def year_ends(self) -> list[float]:
        """The last moment of each year. What comes with the new year is not there yet."""
        return [*(nextafter(day, 0) for day in self.year_edges[1:-1]), self.horizon]

    def demand_of(self, group: str) -> Demand:
        """Return a group's demand, at the last redundancy that it asked for."""
        asked = self.redundancy_asked(group, self.horizon)
        return group_demand(self.network, group, asked, self.scenario.verification.scope)

    def redundancy_asked(self, group: str, day: float) -> int:
        return max(redundancy for time, redundancy in self._asked(group) if time <= day)

    def tolerance_of(self, group: str) -> GroupTolerance:
        if group not in self._tolerances:
            self._tolerances[group] = GroupTolerance(self.equipment, self.demand_of(group))
        return self._tolerances[group]

    def is_heard(self, group: str, day: float) -> bool:
        """Whether a group has a path on that day, with nothing down."""
        asked = self.redundancy_asked(group, day)
        return self.tolerance_of(group).tolerance(asked, day).proved >= 0

    def status(self, request: RequestHistory) -> RequestStatus:
        """Return how far a request had come by the horizon."""
        if request.delivered is not None:
            asked = request.asked.redundancy
            proved, possible = self.tolerance_of(request.asked.group).tolerance(
                asked, request.delivered
            )
            if proved == asked:
                return "delivered"
            return "delivered short" if possible < asked else "delivered unproved"
        if request.unpaid:
            return "never payable" if request.unpaid.never_payable else "waiting"
        return "installing"

    @cached_property
    def service(self) -> dict[str, Service]:
        service = {}
        for group in self.since:
            since, until = self.service_span(group)
            below = self.tolerance_of(group).days_below(self._asked(group), since, until)
            spells = self.outages[group]
            down = fsum((spells[:, 1] - spells[:, 0]).tolist())
            has_path = group in self.audit.groups and self.audit.groups[group].tolerates >= 0
            still_out = has_path and len(spells) > 0 and bool(spells[-1, 1] >= self.horizon)
            service[group] = Service(until - since, down, len(spells), below, still_out)
        return service

    @cached_property
    def hindsight(self) -> Hindsight | None:
        """Return the least cost of the redundancy that was paid for and given, or None if the scope
        allows no bound."""
        scenario, network, history = self.scenario, self.audit.network, self.history
        if not bounds_cost(scenario.verification.scope):
            return None
        owned = scenario.owned
        bought = owned | {purchase.component for purchase in history.purchases}
        paid = {r.asked.group: r.asked.redundancy for r in history.requests if r.paid}
        paid = {group: asked for group, asked in paid.items() if group in self.audit.groups}
        needs = []
        for group, asked in paid.items():
            sites = [site for site in network.groups[group].sites if pmu(site) in bought]
            judged = self.audit.groups[group]
            given = judged.tolerates
            if given < asked:  # some of it may still be on its way
                given = (
                    self.equipment.eras[-1].prover.tolerance(judged.demand.at(asked), bought).proved
                )
            needs.append((sites, min(asked, given) + 1))
        return hindsight(network, owned, needs, scenario.hindsight, float(history.cost("pmu")))

    @cached_property
    def outage_finder(self) -> OutageFinder:
        """Its targets are the groups in service, and then the buses."""
        failing = [part for part, _ in self.events.faults]
        lost = self.network.all_taken_down_by(failing)
        grid_kinds = GRID_KINDS.intersection(part.kind for part in lost)
        targets = [
            *map(self.demand_of, self.since),
            *every_bus(self.scenario, self.network, grid_kinds),
        ]
        return OutageFinder(self.network, self.history.in_service, targets, failing)

    @cached_property
    def spells(self) -> list[Floats]:
        """The times without a path of each of those targets."""
        finder = self.outage_finder
        equipment = equipment_changes(finder, self.history, retirements=True)
        return finder.spells(joined(equipment, failure_changes(finder, self.events)), self.horizon)

    def _asked(self, group: str) -> list[tuple[float, int]]:
        """Return each redundancy that a group asked for, with its time."""
        requests = (request.asked for request in self._requests.get(group, ()))
        later = [(request.time, request.redundancy) for request in requests]
        return [(0.0, self.network.groups[group].redundancy), *later]

    def _retired_on(self, group: str) -> float:
        """Return the day on which a group lost its last PMU for good, or infinity."""
        if group in self.audit.groups:
            return inf
        pmus = map(pmu, self.network.groups[group].sites)
        return max((self.history.retired.get(each, 0.0) for each in pmus), default=0.0)

    @cached_property
    def _ever_judged(self) -> list[str]:
        """The groups with a verdict, and those that would have one but for a retirement."""
        network = self.network
        retired = {network.group_of[p.id] for p in self.history.retired if p.kind == "pmu"}
        return [name for name in network.groups if name in self.audit.groups or name in retired]

    @cached_property
    def _requests(self) -> dict[str, list[RequestHistory]]:
        return self.history.by_group()

    @cached_property
    def _tolerances(self) -> dict[str, GroupTolerance]:
        return {}
