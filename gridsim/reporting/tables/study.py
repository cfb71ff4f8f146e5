"""The tables of a study."""

from collections.abc import Callable, Mapping
from itertools import pairwise

from gridsim.metrics.catalog import METRICS
from gridsim.metrics.statistics import as_number
from gridsim.reporting.tables.columns import add_interval
from gridsim.reporting.tables.table import Row, Table
from gridsim.results.study import WITH_LEASES, Difference, VariantEntry
from gridsim.studies.checkpoint import SavedRun
from gridsim.studies.comparison import COMPARED
from gridsim.studies.study import StudyOutcome
from gridsim.studies.summary import command_of
from gridsim.studies.variants import Variant

Run = tuple[Variant, SavedRun]
# Each release's metrics come after all the columns of the one before, so that none of those moves.
_RELEASE_ENDS = [METRICS.index(last) + 1 for last in ("final_observability", "buses_surviving")]
_METRICS_BY_RELEASE = [METRICS[a:b] for a, b in pairwise([0, *_RELEASE_ENDS, len(METRICS)])]
_PLAN_FIGURES = ("cost", "bound", "gap", "score", "score_bound")


def runs(study: StudyOutcome) -> Table[Run]:
    """Return `runs.csv`: a row for each run of each variant."""

    def metric(name: str) -> Callable[[Run], float | None]:
        return lambda row: row[1].metrics[name]

    table = Table((v, run) for v in study.variants for run in study.checkpoint.runs(v.name))
    table.add("text", variant=lambda row: row[0].name)
    for key in study.data.keys:
        _add_setting(table, key, lambda row: row[0].settings)
    first = _METRICS_BY_RELEASE[0]
    table.add("count", replication=lambda row: row[1].replication)
    table.add("number", **{name: metric(name) for name in first})
    table.add("flag", ideal_carrier=lambda row: row[0].ideal_carrier)
    table.add("text", error=lambda row: row[1].error, command=lambda row: command_of(*row))
    table.add("number", **{name: metric(name) for name in METRICS[len(first) :]})
    table.add("number", cost_with_leases=lambda row: _with_leases(row[1]))
    return table


def summary(study: StudyOutcome) -> Table[VariantEntry]:
    """Return `summary.csv`: a row for each variant."""
    table = Table(study.data.variants)
    table.add("text", variant=lambda v: v.name)
    for key in study.data.keys:
        _add_setting(table, key, lambda v: v.settings)
    table.add("flag", baseline=lambda v: v.name == study.data.baseline)
    table.add("flag", unbeaten=lambda v: v.unbeaten)
    table.add("count", runs=lambda v: v.runs, failed_runs=lambda v: v.failed_runs)
    table.add("flag", ideal_carrier=lambda v: v.ideal_carrier)
    for metrics in _METRICS_BY_RELEASE:
        for name in metrics:
            _add_estimate(table, name)
        for name in COMPARED:
            if name in metrics:
                _add_difference(table, name)
    _add_estimate(table, WITH_LEASES)
    _add_difference(table, WITH_LEASES)
    table.add("flag", unbeaten_with_leases=lambda v: v.unbeaten_with_leases)
    table.add("text", random=lambda v: v.random)
    if study.data.planned:
        _add_plan(table)
    return table


def _with_leases(run: SavedRun) -> float | None:
    total = run.figure(WITH_LEASES)
    return None if total is None else as_number(total)


def _add_plan(table: Table[VariantEntry]) -> None:
    def figure(name: str) -> Callable[[VariantEntry], float | None]:
        return lambda v: getattr(v.plan, name) if v.plan else None

    table.add("number", **{f"plan_{name}": figure(name) for name in _PLAN_FIGURES})
    table.add("count", plan_pmus=figure("pmus"), plan_unmet=lambda v: v.plan and len(v.plan.unmet))
    table.add("text", refusal=lambda v: v.refusal, command=lambda v: v.command)


def _add_setting(table: Table[Row], key: str, settings: Callable[[Row], Mapping[str, str]]) -> None:
    header = f"{key}_setting" if key in METRICS else key  # `observability` is both
    table.add("setting", **{header: lambda row: settings(row).get(key)})


def _add_estimate(table: Table[VariantEntry], metric: str) -> None:
    add_interval(table, metric, lambda v: v.figure(metric))


def _add_difference(table: Table[VariantEntry], metric: str) -> None:
    def gap(variant: VariantEntry) -> Difference:
        return variant.differences[metric] if variant.differences else Difference()

    add_interval(table, f"{metric}_difference", gap)
    table.add("text", **{f"{metric}_finding": lambda v: gap(v).finding if v.differences else None})
