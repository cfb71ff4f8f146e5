"""Who survives on each day of a run, with what is then in service and under every condition."""

from bisect import bisect_right
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from math import inf
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from gridsim.metrics.dated_injection import DatedInjection, Tolerances
from gridsim.model.components import control_center, pmu
from gridsim.model.conditions import Condition
from gridsim.model.demand import Demand, asked_under
from gridsim.model.levels import score

if TYPE_CHECKING:
    from gridsim.metrics.replication import Replication

DARK, SEEN, PROTECTED = 0, 1, 2  # the states of a bus


class Protection:
    def __init__(self, run: "Replication") -> None:
        self._run, self._equipment = run, run.equipment
        self._buses = [judgement.demand for judgement in run.audit.buses.values()]

    @cached_property
    def bus_states(self) -> tuple[Sequence[float], NDArray[np.int8]]:
        """The days from which some bus may change, and each asked bus's state from each of them."""
        if not self._buses:
            return [0.0], np.zeros((0, 1), np.int8)
        (_, _, fair_day), *_ = self._buses_by_setting
        days = fair_day.days
        protected = np.ones(fair_day.of.shape, bool)
        row_of = {bus.id: row for row, bus in enumerate(self._buses)}
        for demands, void_from, found in self._buses_by_setting:
            rows = np.array([row_of[demand.id] for demand in demands])
            asked = np.array([demand.redundancy for demand in demands])
            for column, day in enumerate(days):
                if day < void_from:
                    protected[rows, column] &= found.on(day) == asked
        return days, (fair_day.of >= 0).astype(np.int8) + protected

    def score(self, day: float) -> float | None:
        """Return the weighted share of the buses' levels that are met as a year ends."""
        rules = self._run.scenario.observability
        if rules is None:
            return None
        tolerated: dict[Demand, int] = {}
        for demands, void_from, found in self._buses_by_setting:
            if day < void_from:
                tolerated.update(zip(demands, found.on(day).tolist(), strict=True))
        return score(tolerated, rules.weight)

    @cached_property
    def _buses_by_setting(self) -> list[tuple[list[Demand], float, Tolerances]]:
        """For a fair day and then each condition: its demands, the day on which it ceases to
        apply, and what the demands tolerate."""
        found = [(self._buses, inf, self._tolerances(self._buses))] if self._buses else []
        for condition in self._run.scenario.conditions:
            asked = (asked_under(condition, bus, ()) for bus in self._buses)
            if demands := list(filter(None, asked)):
                found.append((demands, self._void_from(condition), self._tolerances(demands)))
        return found

    def buses_surviving(self, day: float) -> int:
        days, states = self.bus_states
        return int((states[:, bisect_right(days, day) - 1] == PROTECTED).sum())

    def mean_share_protected(self) -> float | None:
        """Return the share of the asked buses that survive, averaged over the run."""
        days, states = self.bus_states
        if not self._buses:
            return None
        shares, horizon = (states == PROTECTED).mean(axis=0), self._run.horizon
        lengths = [end - start for start, end in pairwise([*days, horizon])]
        return float(shares @ lengths / horizon if horizon else shares[-1])

    def groups_in_service(self, day: float) -> list[str]:
        """Return the groups that have a PMU in service on that day."""
        there, groups = self._equipment.on(day), self._run.network.groups
        return [g for g in self.groups if any(pmu(site) in there for site in groups[g].sites)]

    def group_survives(self, group: str, day: float) -> bool:
        """Whether a group survives the redundancy that it has asked for by that day."""
        asked = self._run.redundancy_asked(group, day)
        if self._run.tolerance_of(group).tolerance(asked, day).proved < asked:
            return False
        return self._meets_conditions(group, asked, day)

    def all_survive_from(self) -> float | None:
        """Return the day from which every group and bus survives all that is asked of it in the
        end. Return None if some does not survive in the end, or if none is judged."""
        run = self._run
        if set(run.audit.verdicts()) != {"survives"}:
            return None
        days, states = self.bus_states
        since = [_start_of_last_run(days, (states == PROTECTED).all(axis=0).tolist())]
        final = {name: each.demand.redundancy for name, each in run.audit.groups.items()}
        since += [run.tolerance_of(group).holds_from(asked) for group, asked in final.items()]
        if run.scenario.conditions:
            later = [day for day in self._equipment.changes if day >= max(since)]
            met = [all(self._meets_conditions(*each, d) for each in final.items()) for d in later]
            since.append(_start_of_last_run(later, met))
        return min(max(since), self._equipment.changes[-1])

    def _meets_conditions(self, group: str, asked: int, day: float) -> bool:
        scenario, demand = self._run.scenario, self.groups[group].at(asked)
        if not scenario.conditions or scenario.is_left_out_of_conditions(demand):
            return True
        installed = [site for site in demand.sites if pmu(site) in self._equipment.on(day)]
        for condition, (rows, found) in self._groups_under_conditions.items():
            held = asked_under(condition, demand, installed)
            applies = held and day < self._void_from(condition)
            if held and applies and found.on(day)[rows[group]] < held.redundancy:
                return False
        return True

    @cached_property
    def groups(self) -> dict[str, Demand]:
        """The demand of each group that ever has a PMU in service, at its last redundancy."""
        run = self._run
        ever = (item.id for item in self._equipment.in_service if item.kind == "pmu")
        return {g: run.demand_of(g) for g in dict.fromkeys(run.network.group_of[s] for s in ever)}

    @cached_property
    def _groups_under_conditions(self) -> dict[Condition, tuple[dict[str, int], Tolerances]]:
        """For each condition that applies to some group: each such group's row, and the rows."""
        scenario, found = self._run.scenario, {}
        judged = [d for d in self.groups.values() if not scenario.is_left_out_of_conditions(d)]
        for condition in scenario.conditions:
            if demands := list(filter(None, (asked_under(condition, d, d.sites) for d in judged))):
                rows = {demand.id: row for row, demand in enumerate(demands)}
                found[condition] = rows, self._tolerances(demands)
        return found

    def _tolerances(self, demands: Sequence[Demand]) -> Tolerances:
        equipment, audit, first = self._equipment, self._run.audit, demands[0]
        if len(equipment.changes) == 1 and first.kind == "bus" and first.condition is None:
            known = [[judgement.tolerates] for judgement in audit.buses.values()]
            return Tolerances([0.0], np.array(known, np.int8))  # the final network is the only one
        return DatedInjection(equipment, demands).tolerances(self._run.year_ends)

    def _void_from(self, condition: Condition) -> float:
        """Return the day on which a condition for one control center ends with that center."""
        center = condition.only_center
        return inf if center is None else self._equipment.span(control_center(center))[1]


def _start_of_last_run(days: Sequence[float], holds: Sequence[bool]) -> float:
    """Return the first of these days from which something holds on all later ones too."""
    since = inf
    for day, holding in zip(reversed(days), reversed(holds), strict=True):
        if not holding:
            break
        since = day
    return since
