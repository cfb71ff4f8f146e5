"""A rollout year by year: calendar years with a `start`, and else years from day 0."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import count, pairwise

import numpy as np

from gridsim.metrics.replication import Replication
from gridsim.model.components import Component
from gridsim.model.scenario import YEAR
from gridsim.results.rollout import Year
from gridsim.results.serialization import exact


def years(run: Replication) -> list[Year]:
    """Return each year's money, PMUs and buses seen."""
    scenario, history, edges = run.scenario, run.history, _edges(run)

    def year_of(time: float) -> int:
        return bisect_right(edges, time, hi=len(edges) - 1) - 1

    spent, granted = defaultdict[int, Decimal](Decimal), defaultdict[int, Decimal](Decimal)
    for bought in history.purchases:
        spent[year_of(bought.time)] += bought.cost
    for allocation in history.allocations:
        granted[year_of(allocation.time)] += allocation.amount
    ready = {item: year_of(time) for item, time in history.in_service.items()}
    pmus = Counter(n for i, n in ready.items() if i.kind == "pmu" and i not in scenario.built)
    leases, seen = _leases(run, edges), _buses_seen(run, ready, len(edges) - 1)
    first = scenario.start.year if scenario.start else 1
    standing = sum(item.kind == "pmu" for item in scenario.built)
    return [
        Year(
            year=first + n,
            start_days=start,
            end_days=end,
            allocated=exact(granted[n]) if scenario.budget else None,
            purchases=exact(spent[n]),
            leases=leases[n],
            pmus_installed=pmus[n],
            pmus=standing + sum(pmus[year] for year in range(n + 1)),
            buses_seen=seen[n],
        )
        for n, (start, end) in enumerate(pairwise(edges))
    ]


def _edges(run: Replication) -> list[float]:
    """Return the days that bound the years. A year that begins on the horizon's day counts only if
    something happens on that day."""
    history, edges = run.history, [0.0]
    times = [p.time for p in history.purchases] + [a.time for a in history.allocations]
    last = max([*times, *history.in_service.values()], default=0)
    for day in _new_years(run.scenario.start):
        if day >= run.horizon and day > last:
            break
        edges.append(day)
    return [*edges, run.horizon]


def _new_years(start: date | None) -> Iterator[float]:
    """Yield the days on which the second and later years begin."""
    if start is None:
        return (YEAR * n for n in count(1))
    later = range(start.year + 1, date.max.year + 1)
    return (float((date(year, 1, 1) - start).days) for year in later)


def _leases(run: Replication, edges: list[float]) -> list[float]:
    """Return the leases that accrue in each year. Like the treasury, it counts each budget period
    as equally long."""
    periods, in_service = run.scenario.periods, run.history.in_service
    clock = periods.bounds, periods.years * np.arange(len(periods.bounds))
    since = np.interp(list(in_service.values()), *clock)
    rates = np.array([float(run.network.lease(item)) for item in in_service])
    owed = [(rates * np.maximum(now - since, 0)).sum() for now in np.interp(edges, *clock)]
    return [round(float(after - before), 6) for before, after in pairwise(owed)]


def _buses_seen(run: Replication, ready: dict[Component, int], count: int) -> list[int | None]:
    """Return the buses seen as each year ends, by taking down what came later."""
    if not (grid := run.network.grid) or not grid.buses:
        return [None] * count
    missing = [[item for item, year in ready.items() if year > n] for n in range(count)]
    return [len(grid.buses) - len(unseen) for unseen in run.audit.unseen_by_each(missing)]
