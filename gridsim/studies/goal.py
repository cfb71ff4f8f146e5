"""Goal seeking: the least value of a key that meets a target often enough."""

from bisect import bisect_left
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from datetime import date
from decimal import Decimal
from math import ceil, isfinite
from typing import NamedTuple

from gridsim.errors import InputError, suggestion
from gridsim.metrics.catalog import METRICS
from gridsim.metrics.statistics import Estimate, estimate_share
from gridsim.results.study import WITH_LEASES, GoalEntry, Probe
from gridsim.scenario.schema.study import Goal, as_fraction, is_percentage
from gridsim.scenario.times import day_of, parse_moment
from gridsim.studies.checkpoint import SavedRun
from gridsim.studies.variants import Study, Variant

MOST_VALUES = 10**12
FEW_VALUES = 25
# The metrics whose target may be a percentage.
RATIOS = (
    "availability",
    "observability",
    "final_observability",
    "completed",
    "all_survive",
    "cost_over_bound",
    "buses_protected",
    "score",
)


class _Trial(NamedTuple):
    """What the runs at one value of the key gave."""

    variant: Variant
    share: Estimate  # of the runs that meet the target
    failed_runs: int
    runs_not_surviving: int


class GoalSearch:
    """Seeks the goal for one variant.

    Bisection assumes that a greater value never does worse, which can be wrong. So in a range of
    few values, it also tries every value below the one that it found.
    """

    def __init__(self, study: Study, goal: Goal, base: Variant) -> None:
        self._study, self._goal, self._base = study, goal, base
        written = study.checker.root["goal"]
        self._in_percent = any(map(is_percentage, [*written["between"], written["step"]]))
        self._check_goal()
        self._last = ceil((goal.between[1] - goal.between[0]) / goal.step)
        self._target = self._read_target()
        # Reading both ends now finds a bad key or value before any run.
        self._ends = {index: self._variant_at(index) for index in (0, self._last)}
        self._tried: dict[int, _Trial] = {}

    def run(self, play: Callable[[Variant], Iterable[SavedRun]]) -> GoalEntry:
        """Search the range. `play` makes a variant's runs and returns them."""

        def meets_goal(index: int) -> bool:
            if index not in self._tried:
                self._try(index, play)
            return (self._tried[index].share.mean or 0) >= self._goal.probability

        found = self._least_index(meets_goal)
        goal = self._goal
        values_below = self._last + 1 if found is None else found
        return GoalEntry(
            variant=self._base.name,
            key=goal.key_path,
            metric=goal.metric,
            at_most=goal.at_most,
            at_least=goal.at_least,
            probability=goal.probability,
            value=None if found is None else self._value(found),
            untried=values_below - sum(index < values_below for index in self._tried),
            failed_runs=sum(trial.failed_runs for trial in self._tried.values()),
            runs_not_surviving=0 if found is None else self._tried[found].runs_not_surviving,
            tried=[
                Probe(self._value(index), trial.share)
                for index, trial in sorted(self._tried.items())
            ],
        )

    def variants(self) -> list[Variant]:
        """Return a variant for each value that was tried, least first."""
        return [self._tried[index].variant for index in sorted(self._tried)]

    def _least_index(self, meets_goal: Callable[[int], bool]) -> int | None:
        """Return the least step of the range that was found to meet the goal, or None."""
        found = None
        if meets_goal(0):
            found = 0
        elif meets_goal(self._last):
            found = bisect_left(range(self._last), True, key=meets_goal)
        if self._last < FEW_VALUES:
            found = next(filter(meets_goal, range(self._last + 1)), None)
        return found

    def _try(self, index: int, play: Callable[[Variant], Iterable[SavedRun]]) -> None:
        variant = self._ends.get(index) or self._variant_at(index)
        runs = list(play(variant))
        self._tried[index] = _Trial(
            variant,
            share=estimate_share([self._meets_target(run) for run in runs]),
            failed_runs=sum(run.raised for run in runs),
            runs_not_surviving=sum(run.metrics.all_survive == 0 for run in runs),
        )

    def _meets_target(self, run: SavedRun) -> bool:
        value = run.figure(self._goal.metric)
        if value is None:
            return False
        return value >= self._target if self._goal.at_most is None else value <= self._target

    def _value(self, index: int) -> str:
        """Return the key's value at this step of the range, as `--set` would take it."""
        low, high = self._goal.between
        value = min(low + index * self._goal.step, high)
        if self._in_percent:  # as the user wrote it, so that a key that is no share refuses it
            return f"{(value * 100).normalize():f}%"
        return f"{value.normalize():f} {self._goal.unit}".strip()

    def _variant_at(self, index: int) -> Variant:
        change = self._study.change(self._goal.key_path, self._value(index), "goal", "key")
        prefix = f"{self._base.name}, " if len(self._study.variants) > 1 else ""
        name = f"{prefix}{self._goal.key_path}={self._value(index)}"
        variant = self._study.variant(name, [*self._base.changes, change])
        if variant.provenance.checksums != self._base.provenance.checksums:
            raise OSError("an input file changed while the study ran")
        return replace(variant, own_name=self._base.own_name)

    def _check_goal(self) -> None:
        goal, checker = self._goal, self._study.checker
        known = (*METRICS, WITH_LEASES)
        if goal.metric not in known:
            hint = suggestion(goal.metric, known) or f"; expected one of {', '.join(known)}"
            checker.fail(f"unknown metric{hint}", "goal", "metric")
        if (goal.at_most is None) == (goal.at_least is None):
            checker.fail("expected one of at_most, at_least", "goal")
        if self._in_percent and goal.unit not in ("", "%"):
            checker.fail("expected no unit, since the range is in percent", "goal", "unit")
        low, high = goal.between
        extreme = any(abs(number.adjusted()) > 18 for number in (low, high, goal.step))
        if extreme or not 0 <= high - low <= goal.step * Decimal(MOST_VALUES):
            message = f"expected the least value first, and at most {MOST_VALUES:,} steps"
            checker.fail(message, "goal", "between")
        checker.check()

    def _read_target(self) -> float:
        goal = self._goal
        key, text = ("at_most", goal.at_most) if goal.at_most else ("at_least", goal.at_least or "")
        try:
            target = self._parse_target(text)
            if goal.metric == "score" and target > 1:
                raise ValueError("expected at most 1, or a percentage such as 80%")
            return target
        except ValueError as error:
            place = self._study.checker.place("goal", key)
            raise InputError.at(place, f"{error}, got {text!r}") from None

    def _parse_target(self, text: str) -> float:
        """Return the target in the metric's own unit. Raise ValueError with what was expected."""
        goal, start = self._goal, self._base.start
        is_ratio = goal.metric in RATIOS
        with suppress(ValueError):
            number = float(as_fraction(text) if is_ratio else text)
            if isfinite(number):
                return number
        if is_ratio:
            raise ValueError("expected a number or a percentage, such as 0.999 or 99.9%")
        if not goal.metric.endswith("_days"):
            raise ValueError("expected a number")
        moment = parse_moment(text)
        day = day_of(moment, date.fromisoformat(start) if start else None)
        if isinstance(moment, date) and goal.at_most:
            return day + (1 - 1e-9)  # "by that date" takes in the whole day
        return day
