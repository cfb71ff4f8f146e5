"""Failure injection on many days of a run at once.

The engine is set up for all that was ever in service. On a given day, what has not come yet or has
gone is down in every state.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import comb, inf

import numpy as np
from numpy.typing import NDArray

from gridsim.metrics.equipment import Equipment
from gridsim.model.components import Component
from gridsim.model.demand import Demand
from gridsim.verification.injection.bits import Bits, Indices, set_bits, subsets
from gridsim.verification.injection.connectivity import Connectivity
from gridsim.verification.injection.failure_sets import slots_in_scope

WORK = 300_000_000  # days times failure sets times components; beyond it, some days are skipped
MOST_WORK = 30 * WORK  # beyond it even for the days that must be judged, paths are quicker
ALL_STATES = ~np.uint64(0)


@dataclass(frozen=True)
class Tolerances:
    """How many failures each demand tolerates, up to its redundancy, from each of some days on.
    Between those days the network only grows, so no figure is too high."""

    days: Sequence[float]
    of: NDArray[np.int8]  # a row for each demand and a column for each day; -1 with no path

    def on(self, day: float) -> NDArray[np.int8]:
        return self.of[:, bisect_right(self.days, day) - 1]


class DatedInjection:
    def __init__(self, equipment: Equipment, demands: Sequence[Demand]) -> None:
        """There is at least one demand, and all have one scope and condition."""
        self._equipment, self._demands = equipment, demands
        self._engine = Connectivity(equipment.network, equipment.in_service, demands, excuse=True)
        self._slots = slots_in_scope(self._engine, demands[0].scope)
        spans = [self._span(part) for part in self._engine.rows]
        self._since, self._until = np.array(spans).reshape(-1, 2).T

    def tolerances(self, needed: Sequence[float]) -> Tolerances:
        """Return the tolerances from each day on which equipment changes, or if that is too much
        work, from some of those days. They are always exact on the days `needed`."""
        most = min(max(demand.redundancy for demand in self._demands), len(self._slots))
        sets = sum(max(comb(len(self._slots), size), 64) for size in range(most + 1))
        work = sets * max(len(self._since), 1) * (16 if self._engine.timed else 1)
        days = self._days(needed, WORK // work)
        if work * len(days) > MOST_WORK:
            return self._by_paths(days)
        found = np.array([[demand.redundancy] * len(days) for demand in self._demands], np.int8)
        for size in range(most + 1):
            for some in subsets(len(self._slots), size, self._engine.batch):
                for first, cut in self._cut_off(some, days):
                    columns = found[:, first : first + cut.shape[1]]
                    np.minimum(columns, size - 1, out=columns, where=cut.any(axis=2))
        return Tolerances(days, found)

    def worst_failures(self, days: Sequence[float]) -> list[tuple[int, Component | None, int]]:
        """Return, for each day: how many demands are met with nothing down, the single failure
        that breaks the most of those, and how many. It is None if none breaks any."""
        count = len(self._slots)
        nothing, singles = np.empty((1, 0), np.int64), np.arange(count).reshape(-1, 1)
        found = []
        for day in days:
            ((_, dark),) = self._cut_off(nothing, [day])
            is_met = dark[:, 0, 0] == 0
            harm = Counter[Component]()
            for _, cut in self._cut_off(singles, [day]) if count else ():
                targets, slots = set_bits(cut[:, 0] * is_met[:, None], count)
                harm = self._count_by_component(targets, slots)
            worst = min(harm, key=lambda part: (-harm[part], part), default=None)
            found.append((int(is_met.sum()), worst, harm[worst] if worst else 0))
        return found

    def _count_by_component(self, targets: Indices, slots: Indices) -> Counter[Component]:
        common = self._slots.common
        counts = np.bincount(slots, minlength=len(common))[: len(common)].tolist()
        harm = +Counter(dict(zip(common, counts, strict=True)))
        packed = slots >= len(common)
        for target, slot in zip(targets[packed].tolist(), slots[packed].tolist(), strict=True):
            harm.update(self._slots.components([slot], target))
        return harm

    def _span(self, part: Component) -> tuple[float, float]:
        """Return when a part works. In a blackout, a place also needs its battery."""
        if part.kind == "shared_risk":  # its row only excuses those who are lost to it
            return 0.0, inf
        since, until = self._equipment.span(part)
        condition = self._demands[0].condition
        if condition and part in condition.flat:
            since = max(since, self._equipment.in_service.get(condition.flat[part], inf))
        return since, until

    def _days(self, needed: Sequence[float], affordable: int) -> list[float]:
        changes = self._equipment.changes
        if len(changes) <= affordable:
            return changes
        spread = changes[:: -(-len(changes) // affordable)] if affordable else []
        lasts = (changes[bisect_right(changes, day) - 1] for day in needed)
        eras = (era.start for era in self._equipment.eras)
        return sorted({*spread, *lasts, *eras, changes[-1]})

    def _cut_off(self, sets: Indices, days: Sequence[float]) -> Iterator[tuple[int, Bits]]:
        """Yield, for a batch of days from the one numbered, who each set cuts off: an array by
        demand, by day and by word of sets."""
        failed = self._slots.rows_down(sets)
        words = failed.shape[1]
        at_once = max(self._engine.batch // 64 // words, 1)
        for first in range(0, len(days), at_once):
            some = np.array(days[first : first + at_once])
            absent = (some < self._since[:, None]) | (some >= self._until[:, None])
            down = failed[:, None, :] | absent[:, :, None] * ALL_STATES
            cut = self._engine.cut_off(down.reshape(len(failed), len(some) * words))
            yield first, cut.reshape(len(self._demands), len(some), words)

    def _by_paths(self, days: Sequence[float]) -> Tolerances:
        equipment = self._equipment
        provers = [equipment.eras[equipment.era_of(day)].prover for day in days]
        found = [
            [
                p.tolerance(demand, equipment.on(d)).proved
                for p, d in zip(provers, days, strict=True)
            ]
            for demand in self._demands
        ]
        return Tolerances(days, np.array(found, np.int8))
