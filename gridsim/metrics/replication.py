"""A replication that has been simulated and verified, and how its groups were served."""

from dataclasses import dataclass
from functools import cached_property
from math import fsum
from typing import Literal, NamedTuple

import numpy as np

from gridsim.metrics.history import History, RequestHistory
from gridsim.metrics.observability import Curve, every_bus
from gridsim.metrics.outages import time_without_path
from gridsim.metrics.tolerance import GroupTolerance
from gridsim.model.components import pmu
from gridsim.model.draw import Draw
from gridsim.model.kinds import GRID_KINDS
from gridsim.model.network import Network
from gridsim.model.scenario import Scenario
from gridsim.planning.offline.hindsight import Hindsight, bounds_cost, hindsight
from gridsim.simulation.log import EventLog
from gridsim.verification.audit import Audit
from gridsim.verification.injection.bits import Floats
from gridsim.verification.prover import Prover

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
        requests = self.history.by_group()
        undelivered = {site for r in self.draw.requests if r.paid for site in r.sites}
        owned = self.scenario.owned_sites - undelivered
        since = {}
        for group in self.audit.groups:
            sites = [site for site in self.network.groups[group].sites if site in owned]
            times = [request.delivered for request in requests.get(group, ())]
            times += [self.history.in_service.get(pmu(site)) for site in sites]
            known = [time for time in times if time is not None]
            if known:
                since[group] = min(known)
        return since

    @cached_property
    def outages(self) -> dict[str, Floats]:
        """For each group in service, the start and end of each outage."""
        clipped = {}
        for (group, since), spells in zip(self.since.items(), self._spells, strict=False):
            in_service = spells[:, 1] > np.maximum(spells[:, 0], since)
            clipped[group] = np.maximum(spells[in_service], since)
        return clipped

    @cached_property
    def observability(self) -> Curve | None:
        """The curve of buses seen over time, or None if no bus is followed."""
        dark = self._spells[len(self.since) :]
        return Curve.of(dark, self.horizon) if dark else None

    @cached_property
    def tolerances(self) -> dict[str, GroupTolerance]:
        network, prover = self.network, self._prover
        return {
            g: GroupTolerance(network, prover, self.history.in_service, self.audit.groups[g].demand)
            for g in self.since
        }

    def status(self, request: RequestHistory) -> RequestStatus:
        """Return how far a request had come by the horizon."""
        if request.delivered is not None:
            asked = request.asked.redundancy
            proved, possible = self.tolerances[request.asked.group].tolerance(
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
        requests = self.history.by_group()
        service = {}
        for group, since in self.since.items():
            asked = [(0.0, self.network.groups[group].redundancy)]
            asked += [
                (request.asked.time, request.asked.redundancy)
                for request in requests.get(group, ())
            ]
            below = self.tolerances[group].days_below(asked, since, self.horizon)
            spells = self.outages[group]
            down = fsum((spells[:, 1] - spells[:, 0]).tolist())
            has_path = self.audit.groups[group].tolerates >= 0
            still_out = has_path and len(spells) > 0 and bool(spells[-1, 1] >= self.horizon)
            service[group] = Service(self.horizon - since, down, len(spells), below, still_out)
        return service

    @cached_property
    def hindsight(self) -> Hindsight | None:
        """Return the least cost of the redundancy that was paid for and given, or None if the scope
        allows no bound."""
        scenario, network, history = self.scenario, self.network, self.history
        if not bounds_cost(scenario.verification.scope):
            return None
        owned = scenario.owned
        bought = owned | {purchase.component for purchase in history.purchases}
        paid = {r.asked.group: r.asked.redundancy for r in history.requests if r.paid}
        needs = []
        for group, asked in paid.items():
            sites = [site for site in network.groups[group].sites if pmu(site) in bought]
            judged = self.audit.groups[group]
            given = judged.tolerates
            if given < asked:  # some of it may still be on its way
                given = self._prover.tolerance(judged.demand.at(asked), bought).proved
            needs.append((sites, min(asked, given) + 1))
        return hindsight(network, owned, needs, scenario.hindsight, float(history.cost("pmu")))

    @cached_property
    def _prover(self) -> Prover:
        return Prover(self.network, self.scenario.verification)

    @cached_property
    def _spells(self) -> list[Floats]:
        """Times without a path, of the groups in service and then of the buses, in one pass."""
        network, built = self.network, self.audit.built
        lost = network.all_taken_down_by(part for part, _ in self.events.faults)
        grid_kinds = GRID_KINDS.intersection(part.kind for part in lost)
        targets = [
            *(self.audit.groups[g].demand for g in self.since),
            *every_bus(self.scenario, network, grid_kinds),
        ]
        return time_without_path(network, built, targets, self.events, self.horizon)
