"""Many replications, gathered into what a result says of them all."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from gridsim.metrics.catalog import MetricTable, RunMetrics, as_row, measure
from gridsim.metrics.replication import Replication, Service
from gridsim.metrics.statistics import estimate, estimate_availability, estimate_count, mean_of
from gridsim.results.building.conditions import ConditionVerdicts, condition_verdicts
from gridsim.results.building.downtime import DowntimeDays
from gridsim.results.building.groups import bus_entries, group_entries
from gridsim.results.conditions import ConditionVerdict
from gridsim.results.groups import BusEntry, GroupEntry, SimulatedGroup, VerdictEntry
from gridsim.verification.audit import WORST_FIRST

Entry = TypeVar("Entry", BusEntry, ConditionVerdict)


class ReplicationSummary(NamedTuple):
    """All that a result needs from each replication; small enough to send between processes."""

    number: int
    metrics: RunMetrics
    groups: list[GroupEntry]
    buses: list[BusEntry]
    service: dict[str, Service]
    conditions: list[ConditionVerdicts]
    downtime: DowntimeDays

    @classmethod
    def of(cls, run: Replication) -> "ReplicationSummary":
        groups = group_entries(run.scenario, run.audit)
        buses = bus_entries(run.scenario, run.audit, run.number)
        conditions = condition_verdicts(run.scenario, run.audit, run.number)
        downtime = {key: days.tolist() for key, days in run.downtime.days.items()}
        return cls(run.number, measure(run), groups, buses, run.service, conditions, downtime)


class Replications:
    """Summaries, added in any order, with each group's and bus's worst verdict so far."""

    def __init__(self) -> None:
        self.metrics: dict[int, list[float]] = {}
        self.worst: dict[str, tuple[GroupEntry, int]] = {}  # with its replication
        self.buses: dict[str, BusEntry] = {}
        self.service: dict[str, dict[int, Service]] = {}
        self.conditions: list[ConditionVerdicts] = []
        self.downtime: dict[int, DowntimeDays] = {}

    def add(self, summary: ReplicationSummary) -> None:
        self.metrics[summary.number] = as_row(summary.metrics)
        self.downtime[summary.number] = summary.downtime
        for group in summary.groups:
            found = group, summary.number
            self.worst[group.id] = min(self.worst.get(group.id, found), found, key=_badness)
        _keep_worst(self.buses, summary.buses)
        self.conditions = self.conditions or summary.conditions
        for worst, found_under in zip(self.conditions, summary.conditions, strict=True):
            _keep_worst(worst.groups, found_under.groups.values())
            _keep_worst(worst.buses, found_under.buses.values())
        for name, service in summary.service.items():
            self.service.setdefault(name, {})[summary.number] = service

    def table(self) -> MetricTable:
        """Return the metrics, with a row for each replication in order."""
        return np.array([row for _, row in sorted(self.metrics.items())])

    def group(self, name: str, failures: bool) -> SimulatedGroup:
        """Return a group's worst verdict with its estimates. `failures`: whether any are
        modelled."""
        worst, replication = self.worst[name]
        runs = [service for _, service in sorted(self.service.get(name, {}).items())]
        availability = estimate_availability([s.days_down for s in runs], [s.days for s in runs])
        counts = [s.outages for s in runs]
        return SimulatedGroup(
            **vars(replace(worst, availability=availability.interval())),
            replication=replication,
            outages=(estimate_count(counts) if failures else estimate(counts, 0)).interval(),
            downtime_hours=estimate([24 * s.days_down for s in runs]).mean,
            days_below_redundancy=mean_of([s.days_below_redundancy for s in runs]),
        )


def _keep_worst(worst: dict[str, Entry], entries: Iterable[Entry]) -> None:
    for entry in entries:
        both = worst.get(entry.id, entry), entry
        worst[entry.id] = min(both, key=lambda each: _badness((each, each.replication or 0)))


def _badness(found: tuple[VerdictEntry, int]) -> tuple[int, int, int]:
    """Return a key that sorts the worst verdict first, and of equals the earliest replication."""
    entry, replication = found
    return WORST_FIRST.index(entry.verdict), entry.tolerates - entry.redundancy, replication
