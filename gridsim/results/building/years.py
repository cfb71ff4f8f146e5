"""A rollout year by year: the money, the PMUs, and the verdict as each year ends."""

from bisect import bisect_right
from collections import Counter, defaultdict
from decimal import Decimal
from itertools import pairwise
from math import inf

import numpy as np

from gridsim.metrics.dated_injection import DatedInjection
from gridsim.metrics.observability import every_bus
from gridsim.metrics.replication import Replication
from gridsim.results.building.blinding import blinding_scope
from gridsim.results.rollout import WorstFailure, Year
from gridsim.results.serialization import exact


def years(run: Replication) -> list[Year]:
    scenario, history, edges = run.scenario, run.history, run.year_edges

    def year_of(time: float) -> int:
        return bisect_right(edges, time, hi=len(edges) - 1) - 1

    spent, granted = defaultdict[int, Decimal](Decimal), defaultdict[int, Decimal](Decimal)
    for bought in history.purchases:
        spent[year_of(bought.time)] += bought.cost
    for allocation in history.allocations:
        granted[year_of(allocation.time)] += allocation.amount
    pmus = [item for item in history.in_service if item.kind == "pmu"]
    installed = Counter(year_of(history.in_service[i]) for i in pmus if i not in scenario.built)
    leases, protection = _leases(run, edges), run.protection
    seen, worst = _single_failures(run)
    first, rows = scenario.start.year if scenario.start else 1, []
    for n, ((start, end), day) in enumerate(zip(pairwise(edges), run.year_ends, strict=True)):
        groups, there = protection.groups_in_service(day), run.equipment.on(day)
        year = Year(
            year=first + n,
            start_days=start,
            end_days=end,
            allocated=exact(granted[n]) if scenario.budget else None,
            purchases=exact(spent[n]),
            leases=leases[n],
            pmus_installed=installed[n],
            pmus=sum(item in there for item in pmus),
            buses_seen=seen[n],
            groups=len(groups),
            groups_heard=sum(run.is_heard(group, day) for group in groups),
            groups_surviving=sum(protection.group_survives(group, day) for group in groups),
            buses_surviving=protection.buses_surviving(day) if scenario.observability else None,
            worst_failure=worst[n],
            score=protection.score(day),
        )
        rows.append(year)
    return rows


def _leases(run: Replication, edges: list[float]) -> list[float]:
    """Return the leases that accrue in each year. Like the treasury, it counts each budget period
    as equally long."""
    periods, history = run.scenario.periods, run.history
    clock = periods.bounds, periods.years * np.arange(len(periods.bounds))
    since = np.interp(list(history.in_service.values()), *clock)
    until = np.interp([history.retired.get(item, inf) for item in history.in_service], *clock)
    rates = np.array([float(run.network.lease(item)) for item in history.in_service])
    owed = [
        (rates * np.maximum(np.minimum(now, until) - since, 0)).sum()
        for now in np.interp(edges, *clock)
    ]
    return [round(float(after - before), 6) for before, after in pairwise(owed)]


def _single_failures(run: Replication) -> tuple[list[int | None], list[WorstFailure | None]]:
    """Return, as each year ends, the buses seen and the worst single failure. That is the one that
    blinds the most buses, or with no grid the one that cuts off the most groups."""
    scenario, count = run.scenario, len(run.year_ends)
    buses = every_bus(scenario, run.network, blinding_scope(scenario))
    demands = buses or [run.demand_of(group) for group in run.protection.groups]
    if not demands:
        return [None] * count, [None] * count
    found = DatedInjection(run.equipment, demands).worst_failures(run.year_ends)
    worst = [
        WorstFailure(part, lost if buses else None, None if buses else lost) if part else None
        for _, part, lost in found
    ]
    return [met if buses else None for met, _, _ in found], worst
