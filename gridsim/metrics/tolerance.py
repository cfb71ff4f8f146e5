"""How many failures a group tolerates on each day of a run, and how long it falls short."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from math import inf

from gridsim.metrics.equipment import Equipment, Era
from gridsim.model.components import gateway, pmu
from gridsim.model.demand import Demand
from gridsim.verification.prover import Tolerance

MANY = 30  # epochs; a group with more is asked how it ends, in case it has stopped growing


class GroupTolerance:
    """One group through a whole run, on fair days."""

    def __init__(self, equipment: Equipment, demand: Demand) -> None:
        self._equipment = equipment
        self._eras = [_EraTolerance(equipment, era, demand) for era in equipment.eras]

    def tolerance(self, redundancy: int, time: float) -> Tolerance:
        """Return how many failures, up to `redundancy`, the group tolerates at this time."""
        return self._eras[self._equipment.era_of(time)].tolerance(redundancy, time)

    def days_below(
        self, asked: Sequence[tuple[float, int]], since: float, until: float
    ) -> float | None:
        """Return the days in service with less redundancy than was asked, or None if a proof was
        cut short. `asked` has pairs of a time and the redundancy asked from then on."""
        days = 0.0
        for era, within in zip(self._equipment.eras, self._eras, strict=True):
            start, end = max(since, era.start), min(until, era.end)
            below = within.days_below(asked, start, end) if start <= end else 0.0
            if below is None:
                return None
            days += below
        return days

    def holds_from(self, redundancy: int) -> float:
        """Return the day from which the group is proved to have this redundancy to the end, or
        infinity if it does not have it in the end."""
        since = inf
        for era, within in zip(reversed(self._equipment.eras), reversed(self._eras), strict=True):
            met = within.first_met(redundancy, era.start)
            if met is None or met >= era.end:
                break
            since = met
            if met > era.start:
                break
        return since


class _EraTolerance:
    """One group between two retirements, where what it tolerates only grows. An epoch is the time
    from one moment at which equipment that the group can use enters service to the next."""

    def __init__(self, equipment: Equipment, era: Era, demand: Demand) -> None:
        self._equipment, self._prover, self._demand = equipment, era.prover, demand
        network, in_service = era.network, equipment.in_service
        ends = [*demand.sites, *network.centers]
        links = [link for end in ends for link in network.working_links(end, in_service)]
        usable = (
            max(in_service.get(part, 0.0) for part in (link, gateway(link.node), pmu(link.id)))
            for link in links
        )
        bought = (in_service[link] for link in network.links_for_sale if link in in_service)
        moments = (day for day in (*usable, *bought) if era.start < day < era.end)
        self._moments = sorted({era.start, *moments})
        self._known: dict[tuple[int, int], Tolerance] = {}
        self._best_from: dict[int, int] = {}  # by redundancy, an epoch after which nothing grows

    def tolerance(self, redundancy: int, time: float) -> Tolerance:
        return self._tolerance(bisect_right(self._moments, time) - 1, redundancy)

    def days_below(
        self, asked: Sequence[tuple[float, int]], since: float, until: float
    ) -> float | None:
        days, covered = 0.0, since
        at_first = max(redundancy for time, redundancy in asked if time <= since)
        later = (ask for ask in asked if since < ask[0] <= until)
        for time, redundancy in [(since, at_first), *later]:
            start = max(time, covered)
            met = self.first_met(redundancy, start)
            if met is None:
                return None
            covered = max(start, min(until, met))
            days += covered - start
        return days

    def first_met(self, redundancy: int, start: float) -> float | None:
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
        proved = self._tolerance(first, redundancy).proved == redundancy
        return self._moments[first] if proved else None

    def _tolerance(self, epoch: int, redundancy: int) -> Tolerance:
        """Return an epoch's tolerance, with no new proof if it had stopped growing before."""
        epoch = min(epoch, self._best_from.get(redundancy, epoch))
        found, last = self._judged(epoch, redundancy), len(self._moments) - 1
        if found.proved == redundancy or (last > MANY and found == self._judged(last, redundancy)):
            self._best_from[redundancy] = epoch
        return found

    def _judged(self, epoch: int, redundancy: int) -> Tolerance:
        if (epoch, redundancy) not in self._known:
            built = self._equipment.on(self._moments[epoch])
            demand = self._demand.at(redundancy)
            self._known[epoch, redundancy] = self._prover.tolerance(demand, built)
        return self._known[epoch, redundancy]
