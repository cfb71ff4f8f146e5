"""Verification through time: each request as it was delivered, and how long groups fell short."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import inf
from typing import Any

from gridsim.model.components import Component, gateway, pmu
from gridsim.model.demand import Demand
from gridsim.model.network import Network
from gridsim.verification.prover import Prover, Tolerance

MANY = 30  # epochs; a group with more is asked how it ends, in case it has stopped growing


@dataclass(frozen=True, slots=True)
class _AsOf:
    """The components that are in service at one time."""

    in_service: Mapping[Component, float]
    time: float

    def __contains__(self, item: Any) -> bool:
        return self.in_service.get(item, inf) <= self.time


class GroupTolerance:
    """How many failures one group tolerates at each time of a run.

    Nothing is ever removed, so the number only grows. An epoch is the time from one moment at which
    equipment that the group can use enters service to the next.
    """

    def __init__(
        self,
        network: Network,
        prover: Prover,
        in_service: Mapping[Component, float],
        demand: Demand,
    ) -> None:
        self._prover, self._in_service = prover, in_service
        self._demand = demand
        ends = [*demand.sites, *network.centers]
        links = [link for end in ends for link in network.working_links(end, in_service)]
        usable = (
            max(in_service.get(part, 0.0) for part in (link, gateway(link.node), pmu(link.id)))
            for link in links
        )
        bought = (in_service[link] for link in network.links_for_sale if link in in_service)
        self._moments = sorted({0.0, *usable, *bought})
        self._known: dict[tuple[int, int], Tolerance] = {}
        self._best_from: dict[int, int] = {}  # by redundancy, an epoch after which nothing grows

    def tolerance(self, redundancy: int, time: float) -> Tolerance:
        """Return how many failures, up to `redundancy`, the group tolerates at this time."""
        return self._tolerance(bisect_right(self._moments, time) - 1, redundancy)

    def days_below(
        self, asked: Sequence[tuple[float, int]], since: float, horizon: float
    ) -> float | None:
        """Return the days in service with less redundancy than was asked, or None if a proof was
        cut short. `asked` has pairs of a time and the redundancy asked from then on."""
        days, covered = 0.0, since
        at_first = max(redundancy for time, redundancy in asked if time <= since)
        for time, redundancy in [(since, at_first), *(ask for ask in asked if ask[0] > since)]:
            start = max(time, covered)
            if (met := self._first_met(redundancy, start)) is None:
                return None
            covered = max(start, min(horizon, met))
            days += covered - start
        return days

    def _first_met(self, redundancy: int, start: float) -> float | None:
        """Return when the epoch begins, from `start` on, that first has this redundancy.

        That is infinity if none has, and None if the proof was cut short.
        """

        def possible(epoch: int) -> int:
            return self._tolerance(epoch, redundancy).possible

        epochs, first = range(len(self._moments)), bisect_right(self._moments, start) - 1
        if possible(first) < redundancy:
            first = bisect_left(epochs, redundancy, first + 1, key=possible)
        if first not in epochs:
            return inf
        return (
            self._moments[first]
            if self._tolerance(first, redundancy).proved == redundancy
            else None
        )

    def _tolerance(self, epoch: int, redundancy: int) -> Tolerance:
        """Return an epoch's tolerance, with no new proof if it had stopped growing before."""
        epoch = min(epoch, self._best_from.get(redundancy, epoch))
        found, last = self._judged(epoch, redundancy), len(self._moments) - 1
        if found.proved == redundancy or (last > MANY and found == self._judged(last, redundancy)):
            self._best_from[redundancy] = epoch
        return found

    def _judged(self, epoch: int, redundancy: int) -> Tolerance:
        if (epoch, redundancy) not in self._known:
            built = _AsOf(self._in_service, self._moments[epoch])
            demand = self._demand.at(redundancy)
            self._known[epoch, redundancy] = self._prover.tolerance(demand, built)
        return self._known[epoch, redundancy]
