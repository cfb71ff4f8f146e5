"""The years of a run: calendar years with a `start`, and else years from day 0."""

from collections.abc import Iterator
from datetime import date
from itertools import count

from gridsim.metrics.history import History
from gridsim.model.scenario import YEAR, Scenario


def year_edges(scenario: Scenario, history: History) -> list[float]:
    """Return the days that bound the years. A year that begins on the horizon's day counts only if
    something is allocated, bought or put into service on that day."""
    horizon, edges = scenario.horizon or 0.0, [0.0]
    times = [p.time for p in history.purchases] + [a.time for a in history.allocations]
    last = max([*times, *history.in_service.values()], default=0)
    for day in _new_years(scenario.start):
        if day >= horizon and day > last:
            break
        edges.append(day)
    return [*edges, horizon]


def _new_years(start: date | None) -> Iterator[float]:
    """Yield the days on which the second and later years begin."""
    if start is None:
        return (YEAR * n for n in count(1))
    later = range(start.year + 1, date.max.year + 1)
    return (float((date(year, 1, 1) - start).days) for year in later)
