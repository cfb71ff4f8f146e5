"""Variants against the baseline. They share their random streams, so runs are compared in pairs."""

from array import array
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np

from gridsim.metrics.catalog import METRICS, Metrics, MetricTable, as_row
from gridsim.metrics.statistics import Estimate, estimate
from gridsim.results.study import Difference, Significance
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
)


@dataclass(frozen=True)
class Sample:
    """A variant's finished runs."""

    numbers: MetricTable  # each run's replication number
    table: MetricTable  # a row for each run, and a column for each metric

    @classmethod
    def of(cls, runs: Iterable[SavedRun]) -> "Sample":
        flat = array("d")
        for run in runs:
            if run.error is None:
                flat.extend([run.replication, *as_row(run.metrics)])
        rows = np.frombuffer(flat).reshape(-1, len(METRICS) + 1)
        return cls(rows[:, 0], rows[:, 1:])


def differences(sample: Sample, baseline: Sample) -> dict[str, Difference]:
    """Returns the variant less the baseline, by metric, over the runs that both finished."""
    _, ours, theirs = np.intersect1d(sample.numbers, baseline.numbers, return_indices=True)
    found = {}
    for name in COMPARED:
        column = METRICS.index(name)
        gaps = sample.table[ours, column] - baseline.table[theirs, column]
        gap = estimate(gaps[~np.isnan(gaps)].tolist())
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


def unbeaten(variants: Mapping[str, Metrics[Estimate]]) -> set[str]:
    """Returns the variants that no other beats on cost, completion and availability together."""
    scores = {name: _rank_key(found) for name, found in variants.items() if found.cost.samples}

    def beats(a: tuple[Any, ...], b: tuple[Any, ...]) -> bool:
        return a != b and all(x <= y for x, y in zip(a, b, strict=True))

    return {
        name
        for name, score in scores.items()
        if not any(beats(other, score) for other in scores.values())
    }


def _rank_key(found: Metrics[Estimate]) -> tuple[Any, ...]:
    """Returns cost, completion and availability, each turned so that lower is better.

    Completing more often counts before completing sooner.
    """
    days = found.completion_days.mean
    completion = -(found.completed.mean or 0), inf if days is None else days
    return found.cost.mean, completion, -(found.availability.mean or 0)
