"""Runs a study's variants, and sums them up."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import Any, Self

from gridsim.commands.run import on_worker
from gridsim.errors import some
from gridsim.metrics.catalog import Metrics, RunMetrics, estimates, measure
from gridsim.progress import Progress
from gridsim.results.provenance import one_replication
from gridsim.results.serialization import as_json, rounded
from gridsim.results.study import FailedRun, GoalEntry, StudyProvenance, StudySummary, VariantEntry
from gridsim.studies.checkpoint import Checkpoint, SavedRun
from gridsim.studies.comparison import Sample, differences, unbeaten
from gridsim.studies.goal import GoalSearch
from gridsim.studies.variants import Study, Variant
from gridsim.version import FORMAT, __version__, libraries
from gridsim.workers.pool import Workers

FAILURES_LISTED = 20
_UNMEASURED: RunMetrics = Metrics.of(lambda _: None)


@dataclass(frozen=True, repr=False)
class StudyOutcome:
    """A study's summary, with the runs behind it."""

    data: StudySummary
    variants: Sequence[Variant] = field(compare=False)
    checkpoint: Checkpoint = field(compare=False)


class StudyRunner:
    """Runs a study. As a context manager, it holds the workers and the lock on the saved runs."""

    def __init__(
        self, study: Study, saved_runs: Path | None, workers: int, scheduler: str | None
    ) -> None:
        self._study = study
        self._saved_runs = saved_runs
        self._workers = Workers(workers, scheduler)
        goal = study.file.goal
        self._searches = [GoalSearch(study, goal, v) for v in study.variants] if goal else []

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            stack.enter_context(self._workers)
            if self._saved_runs:
                self._saved_runs.parent.mkdir(parents=True, exist_ok=True)
            self.checkpoint = Checkpoint(self._saved_runs, self._study.fingerprint())
            stack.callback(self.checkpoint.release)
            self._held = stack.pop_all()
        return self

    def __exit__(self, *error: Any) -> None:
        self._held.__exit__(*error)

    def run(self, progress: Progress) -> StudyOutcome:
        """Makes the runs that are not yet saved, and sums them all up."""

        def runs_of(variant: Variant) -> Iterator[SavedRun]:
            self._run_missing([variant], variant.name, progress)
            return self.checkpoint.runs(variant.name)

        goals = [search.run(runs_of) for search in self._searches]
        if goals:
            variants = [variant for search in self._searches for variant in search.variants()]
            baseline = variants[-1]
        else:
            variants, baseline = self._study.variants, self._study.baseline
            self._run_missing(variants, "Runs", progress)
        summary = _summary(self._study, variants, baseline, self.checkpoint, goals)
        return StudyOutcome(rounded(summary), variants, self.checkpoint)

    def _run_missing(self, variants: Sequence[Variant], task: str, progress: Progress) -> None:
        total = sum(1 for _ in self._missing(variants))
        progress(task, 0, total)
        tasks = (((v.name, number), (v.packed, number)) for v, number in self._missing(variants))
        finished = self._workers.run(_measure_run, tasks, progress)
        for done, ((name, number), future) in enumerate(finished, start=1):
            self.checkpoint.note_libraries(libraries().items())
            if error := future.exception():
                run = SavedRun(number, _UNMEASURED, f"{type(error).__name__}: {error}")
            else:
                run, workers_libraries = future.result()
                self.checkpoint.note_libraries(workers_libraries.items())
            self.checkpoint.save(name, run)
            progress(task, done, total)

    def _missing(self, variants: Sequence[Variant]) -> Iterator[tuple[Variant, int]]:
        for variant in variants:
            for number in variant.replications:
                if not self.checkpoint.done(variant.name, number):
                    yield variant, number


def _measure_run(packed: bytes, number: int) -> tuple[SavedRun, dict[str, str]]:
    """Makes one run on a worker. Returns it with the versions of that worker's libraries."""
    replication = on_worker(packed, number)
    purchases = len(replication.history.purchases)
    return SavedRun(number, measure(replication), None, purchases), libraries()


def command_of(variant: Variant, run: SavedRun) -> str:
    """Returns the command that repeats one run."""
    return one_replication(variant.command, run.replication)


def _entries(
    variants: Sequence[Variant], baseline: Variant, checkpoint: Checkpoint
) -> list[VariantEntry]:
    """Returns each variant's estimates, with its differences from the baseline."""
    reference, entries = Sample.of(checkpoint.runs(baseline.name)), []
    for variant in variants:
        sample = Sample.of(checkpoint.runs(variant.name))
        bought = any(run.purchases for run in checkpoint.runs(variant.name))
        bought_nothing = len(sample.numbers) > 0 and not bought
        entries.append(
            VariantEntry(
                name=variant.name,
                settings=variant.settings,
                start=variant.start,
                ideal_carrier=variant.ideal_carrier,
                runs=len(sample.numbers),
                failed_runs=len(variant.replications) - len(sample.numbers),
                estimates=estimates(sample.table, variant.failures),
                differences=None if variant is baseline else differences(sample, reference),
                command=variant.command,
                unbeaten=False,
                bought_nothing=bought_nothing,
                plan_command=variant.plan_command if bought_nothing else None,
            )
        )
    best = unbeaten({entry.name: entry.estimates for entry in entries if not _is_empty(entry)})
    return [replace(entry, unbeaten=entry.name in best) for entry in entries]


def _is_empty(entry: VariantEntry) -> bool:
    """Whether the variant bought nothing, and was not shown to survive on what it owns."""
    return entry.bought_nothing and entry.estimates.all_survive.mean != 1


def _nothing_bought(entries: Sequence[VariantEntry]) -> list[str]:
    """Returns a warning, with advice, if some variant is free only because it bought nothing."""
    empty = [entry for entry in entries if _is_empty(entry)]
    if not empty:
        return []
    names = some([repr(entry.name) for entry in empty], most=3)
    where = "any variant" if len(empty) == len(entries) else names
    commands = [entry.plan_command for entry in empty if entry.plan_command]
    if commands:
        advice = (
            "A study buys only for requests, and chooses no PMUs for `observability`. Plan each "
            f"variant by itself, in the study's folder, as in `{commands[0]}`. To study one plan "
            "under other budgets or failures, give its plan.yaml as the study's `scenario`"
        )
    else:
        advice = "A study buys only for requests that come by the horizon and that the budget pays"
    return [f"nothing was bought in {where}. {advice}"]


def _mixed_libraries(checkpoint: Checkpoint) -> list[str]:
    """Returns a warning for each library that the runs used in more than one version."""
    return [
        f"the runs used {name} {' and '.join(versions)}, which alone may make them differ"
        for name, versions in checkpoint.libraries().items()
        if len(versions) > 1
    ]


def _summary(
    study: Study,
    variants: Sequence[Variant],
    baseline: Variant,
    checkpoint: Checkpoint,
    goals: Sequence[GoalEntry],
) -> StudySummary:
    """Returns what `study.json` holds."""
    entries = _entries(variants, baseline, checkpoint)
    failures = (
        FailedRun(v.name, run.error, command_of(v, run))
        for v in variants
        for run in checkpoint.runs(v.name)
        if run.error
    )
    input_notes = dict.fromkeys(note for v in variants for note in v.provenance.notes)
    input_warnings = dict.fromkeys(text for v in variants for text in v.provenance.warnings)
    return StudySummary(
        format=FORMAT,
        command="study",
        name=study.name,
        currency=baseline.currency,
        keys=list(dict.fromkeys(key for variant in variants for key in variant.settings)),
        baseline=baseline.name,
        variants=entries,
        failed_runs=sum(entry.failed_runs for entry in entries),
        failures=list(islice(failures, FAILURES_LISTED)),
        assumptions=list(dict.fromkeys(text for v in variants for text in v.assumptions)),
        provenance=StudyProvenance(
            versions=[__version__],
            libraries=checkpoint.libraries(),
            command=study.command,
            settings=as_json(baseline.provenance.settings),
            defaults_used=baseline.provenance.defaulted,
            notes=[*checkpoint.notes, *input_notes],
            warnings=[*_nothing_bought(entries), *_mixed_libraries(checkpoint), *input_warnings],
            checksums=study.inputs.checksums
            | {k: s for v in variants for k, s in v.provenance.checksums.items()},
        ),
        goals=goals,
    )
