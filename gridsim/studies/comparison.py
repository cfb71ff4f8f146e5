"""Variants against the baseline. They share their random streams, so runs are compared in pairs."""

from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import Any

import numpy as np

from gridsim.metrics.catalog import METRICS, Metrics, MetricTable, as_row, estimates
from gridsim.metrics.statistics import Estimate, estimate
from gridsim.results.study import (
    WITH_LEASES,
    Chance,
    Difference,
    Significance,
    VariantEntry,
    is_exact,
)
from gridsim.studies.checkpoint import SavedRun

COMPARED = (
    "cost",
    "leases",
    "present_value",
    "wait_days",
    "completed",
    "completion_days",
    "all_survive",
    "availability",
    "outages",
    "observability",
    "buses_surviving",
    "score",
)
_BY_REACH: list[Chance] = ["nothing", "failures", "rollout"]


@dataclass(frozen=True)
class Sample:
    """A variant's finished runs."""

    numbers: MetricTable  # each run's replication number
    table: MetricTable  # a row for each run, and a column for each metric
    chance: Chance

    @classmethod
    def of(cls, runs: Iterable[SavedRun]) -> "Sample":
        flat, chances = array("d"), set()
        for run in runs:
            if run.error is None:
                flat.extend([run.replication, *as_row(run.metrics)])
                chances.add(run.chance)
        rows = np.frombuffer(flat).reshape(-1, len(METRICS) + 1)
        return cls(rows[:, 0], rows[:, 1:], max(chances, key=_BY_REACH.index, default="nothing"))

    def column(self, name: str) -> MetricTable:
        if name == WITH_LEASES:
            return self.column("cost") + self.column("leases")
        return self.table[:, METRICS.index(name)]

    def estimates(self, failures: bool) -> Metrics[Estimate]:
        """Return each metric's estimate. `failures` says whether any are modelled."""
        found = estimates(self.table, failures)
        return Metrics.of(lambda name: _sharpened(found[name], is_exact(name, self.chance)))

    def cost_with_leases(self) -> Estimate:
        found = estimate(self.column(WITH_LEASES).tolist(), least=0)
        return _sharpened(found, is_exact(WITH_LEASES, self.chance))


def _sharpened(found: Estimate, exact: bool) -> Estimate:
    """Return an estimate, with an interval of no width if chance plays no part in it."""
    return replace(found, low=found.mean, high=found.mean) if exact else found


def differences(sample: Sample, baseline: Sample) -> dict[str, Difference]:
    """Return the variant less the baseline, by metric, over the runs that both finished."""
    _, ours, theirs = np.intersect1d(sample.numbers, baseline.numbers, return_indices=True)
    found = {}
    for name in (*COMPARED, WITH_LEASES):
        own, other = sample.column(name)[ours], baseline.column(name)[theirs]
        gaps = np.where(np.isclose(own, other, rtol=1e-14, atol=0), 0, own - other)
        exact = is_exact(name, sample.chance) and is_exact(name, baseline.chance)
        gap = _sharpened(estimate(gaps[~np.isnan(gaps)].tolist()), exact)
        found[name] = Difference(**vars(gap), finding=_significance(gap))
    return found


def _significance(gap: Estimate) -> Significance:
    if gap.low is None or gap.high is None:
        return "unknown"
    if gap.low == gap.high == 0:
        return "same"
    if gap.low > 0:
        return "higher"
    return "lower" if gap.high < 0 else "noise"


def unbeaten(variants: Sequence[VariantEntry], cost: str) -> set[str]:
    """Return the variants that no other beats on this cost, completion and availability."""
    scores = {variant.name: _rank_key(variant, cost) for variant in variants if variant.runs}

    def beats(a: tuple[Any, ...], b: tuple[Any, ...]) -> bool:
        return a != b and all(x <= y for x, y in zip(a, b, strict=True))

    return {
        name
        for name, score in scores.items()
        if not any(beats(other, score) for other in scores.values())
    }


def _rank_key(variant: VariantEntry, cost: str) -> tuple[Any, ...]:
    """Return cost, completion and availability, each turned so that lower is better.

    Completing more often counts before completing sooner.
    """
    found = variant.estimates
    days = found.completion_days.mean
    completion = -(found.completed.mean or 0), inf if days is None else days
    return variant.figure(cost).mean, completion, -(found.availability.mean or 0)
