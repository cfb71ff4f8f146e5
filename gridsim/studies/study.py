"""Plans and runs a study's variants."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from gridsim.errors import InputError
from gridsim.metrics.catalog import Metrics, RunMetrics, measure
from gridsim.process import sweep
from gridsim.progress import Progress
from gridsim.results.serialization import rounded
from gridsim.results.study import StudySummary
from gridsim.studies.chance import watched_run
from gridsim.studies.checkpoint import Checkpoint, SavedRun
from gridsim.studies.goal import GoalSearch
from gridsim.studies.plans import make_plan
from gridsim.studies.summary import summary
from gridsim.studies.variants import Study, Variant
from gridsim.version import libraries
from gridsim.workers.pool import Task, Workers, unpack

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
        """Make the runs that are not yet saved, and sum them all up."""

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
            self._require_some_plan()
        data = summary(self._study, variants, baseline, self.checkpoint, goals)
        return StudyOutcome(rounded(data), variants, self.checkpoint)

    def _run_missing(self, variants: Sequence[Variant], task: str, progress: Progress) -> None:
        if self._study.file.command == "plan":
            variants = self._with_plans(variants, progress)
        total = sum(1 for variant in variants for _ in self._missing(variant))
        progress(task, 0, total)
        finished = self._workers.run(_measure_run, self._tasks(variants), progress)
        for done, ((name, number), future) in enumerate(finished, start=1):
            self.checkpoint.note_libraries(libraries().items())
            if error := future.exception():
                run = SavedRun(number, _UNMEASURED, _described(error))
            else:
                run, workers_libraries = future.result()
                self.checkpoint.note_libraries(workers_libraries.items())
            self.checkpoint.save(name, run)
            progress(task, done, total)

    def _with_plans(self, variants: Sequence[Variant], progress: Progress) -> list[Variant]:
        """Make the plans that are not yet saved, and return the variants that have one."""
        unplanned = [v for v in variants if not self.checkpoint.plan(v.name)]
        progress("Plans", 0, len(unplanned))
        tasks = ((v, (v.packed, v.replications[0])) for v in unplanned)
        for done, (variant, future) in enumerate(self._workers.run(make_plan, tasks, progress), 1):
            if error := future.exception():
                self._save_unrun(variant, _described(error), refused=False)
            else:
                plan = future.result()
                if plan.refusal:
                    self._save_unrun(variant, plan.refusal, refused=True)
                self.checkpoint.save_plan(variant.name, plan)
            progress("Plans", done, len(unplanned))
        plans = ((variant, self.checkpoint.plan(variant.name)) for variant in variants)
        return [variant for variant, plan in plans if plan and plan.entry]

    def _require_some_plan(self) -> None:
        """Raise InputError if `plan` refused every variant, so that there is nothing to report."""
        plans = [self.checkpoint.plan(variant.name) for variant in self._study.variants]
        refusals = [plan.refusal for plan in plans if plan and plan.refusal]
        if len(refusals) == len(plans):
            place = self._study.checker.place("command")
            raise InputError.at(place, f"no variant can be planned: {refusals[-1]}")

    def _save_unrun(self, variant: Variant, reason: str, refused: bool) -> None:
        """Record for each of a variant's runs why there is no plan to play."""
        for number in variant.replications:
            self.checkpoint.save(
                variant.name, SavedRun(number, _UNMEASURED, reason, refused=refused)
            )

    def _tasks(self, variants: Sequence[Variant]) -> Iterator[tuple[tuple[str, int], Task]]:
        """Yield a task for each run that is not yet saved."""
        for variant in variants:
            plan = self.checkpoint.plan(variant.name)
            packed = plan.followed_in(variant.packed) if plan else variant.packed
            for number in self._missing(variant):
                yield (variant.name, number), (packed, number)

    def _missing(self, variant: Variant) -> Iterator[int]:
        return (n for n in variant.replications if not self.checkpoint.done(variant.name, n))


def _described(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"


def _measure_run(packed: bytes, number: int) -> tuple[SavedRun, dict[str, str]]:
    """Make one run on a worker. Return it with the versions of that worker's libraries."""
    sweep()
    replication, chance = watched_run(unpack(packed), number)
    purchases = len(replication.history.purchases)
    return SavedRun(number, measure(replication), None, purchases, chance), libraries()
