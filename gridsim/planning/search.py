"""The search for the cheapest design that the verifier accepts.

A small program is solved in rounds: HiGHS proposes a design, and each counterexample adds rows,
until none is left. A large one first gets a design from its relaxation. It is then tried in rounds
too, for a bounded amount of work, and the best design is improved a window at a time. Each pass of
windows is verified and mended, and counts as a round. `place` searches in the same way.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import inf
from random import Random
from typing import Protocol

from gridsim.errors import InternalError
from gridsim.model.demand import Demand
from gridsim.model.scenario import PlanRules
from gridsim.planning.clock import Clock
from gridsim.planning.prices import Items
from gridsim.planning.solver import Program, Solution, Values
from gridsim.planning.windows import TOLERANCE, Windows, WindowSize
from gridsim.process import interrupts_held
from gridsim.progress import Progress, silent
from gridsim.verification.injection.failure_sets import BreakingSet

SMALL = 1000  # variables; up to here, rounds alone are quick
HUGE = 20_000  # variables, as for a continent
ROUNDINGS = 3  # how often the relaxation is rounded, at most
MUCH_MENDED = 0.05  # it is rounded again if mending added this share of the cost
LESSONS = 20  # at most this many of the counterexamples that `mend` fixes also become rows
MENDING_CHECKS = 100

# A check is a point at which HiGHS asks whether to go on. On the whole program, its time grows with
# the variables that the relaxation leaves undecided. So work is checks times undecided variables.
WHOLE_WORK = 60  # for each of `max_nodes`
FEWEST_CHECKS = 30  # with fewer, HiGHS would not get through its first node

# The work of a window is its variables times its checks. Verifying and mending count alike.
WINDOW_WORK = 150  # for each variable of the whole program, at the default `max_nodes`
LEAST_WINDOW_WORK = 1_200_000
BREAK_WORK = 500  # for one counterexample that is mended, or becomes rows
VERIFYING_WORK = 3  # for each variable

WINDOW_CHECKS = 4  # the checks that a window should take; it may take ten times as many
WINDOW_GAP = 0.25  # as a share of the design's own gap
PATIENCE = 3  # passes in a row that gain little, after which the search ends
LITTLE = 0.02  # a gain is little below this share of the design's distance from the bound
# Windows leave out a variable that would raise the relaxation's cost by more than this share of an
# average item's price.
DEAR = 0.5
REPAIRS, REPAIR_SIZE = 2, 300  # after a refuted pass, small windows go over what was mended

Breaks = Mapping[Demand, BreakingSet]
Mend = Callable[[Items, Sequence[Demand]], Items]  # what to add to a design for these demands


class Problem(Protocol):
    """A program whose variables stand for items, with the verifier that has the last word.
    `Cover` is one, and describes each method."""

    @property
    def program(self) -> Program: ...
    def items_in(self, chosen: Iterable[Hashable]) -> Items: ...
    def values_of(self, items: Items) -> Values: ...
    def total(self, items: Items) -> float: ...
    def breaks(self, items: Items) -> Breaks: ...
    def refute(self, items: Items, breaks: Breaks) -> None: ...


@dataclass(frozen=True, slots=True)
class Design:
    items: Items  # to be bought
    cost: float
    bound: float  # no design that meets the demands costs less

    @property
    def cheapest(self) -> bool:
        return self.cost - self.bound <= 1e-9 * abs(self.cost) + min(1e-6, 1e-6 * abs(self.cost))


def solve_in_rounds(problem: Problem, rules: PlanRules) -> Design:
    """Return the cheapest design for a few demands, by rounds alone."""
    state = _Search(problem, rules, Clock())
    state.rounds()
    return state.design()


def search(
    problem: Problem,
    rules: PlanRules,
    clock: Clock,
    progress: Progress = silent,
    mend: Mend | None = None,
    unit: float = 0.0,
    window_checks: int = WINDOW_CHECKS,
) -> Design:
    """Return the cheapest verified design that is found, with a true bound.

    `mend` adds what a refuted design lacks, and finds long paths sooner than rows do. With a
    `unit`, windows round each cost up to a multiple of it, and so spend no work on breaking ties.
    """
    state = _Search(problem, rules, clock, progress, mend, unit, window_checks)
    with clock.running():
        with clock.until_ctrl_c():
            state.run()
        if not state.has_design:
            progress("Finding a first design; another Ctrl-C ends at once", 0, 0)
            state.round_the_relaxation()
    return state.design()


class _Search:
    """One search, with its best verified design and its bound so far."""

    def __init__(
        self,
        problem: Problem,
        rules: PlanRules,
        clock: Clock,
        progress: Progress = silent,
        mend: Mend | None = None,
        unit: float = 0.0,
        window_checks: int = WINDOW_CHECKS,
    ) -> None:
        self._problem, self._program, self._rules = problem, problem.program, rules
        self._clock, self._progress, self._mend, self._unit = clock, progress, mend, unit
        self._gap, self._window_checks = rules.gap or 0.0, window_checks
        self._best: tuple[Items, float] = frozenset(), inf  # always a verified design
        self._bound = sum(min(cost, 0.0) for cost in self._program.costs.values())
        self._round = 0  # a pass of windows counts as one too
        self._relaxed, self._relaxed_rows = Solution(None, -inf, {}), -1  # with the rows it had
        self._rows_lag = False  # whether `mend` has made good more than became rows
        self._has_mended, self._dear = False, DEAR
        self._passes = self._work = 0
        self._rng = Random(0)

    @property
    def has_design(self) -> bool:
        return self._best[1] < inf

    def design(self) -> Design:
        items, cost = self._best
        return Design(items, cost, min(self._bound, cost))

    def run(self) -> None:
        """Search until the counts of work are spent. Under a time limit, double them and go on."""
        self.rounds(most_variables=SMALL)
        if self.has_design and len(self._program.costs) <= SMALL:
            return
        for _ in range(ROUNDINGS):
            mended_share = self.round_the_relaxation()
            new_rows = self._relaxed_rows < len(self._program.rows)
            if mended_share < MUCH_MENDED or self._rows_lag or not (new_rows and self._goes_on()):
                break
        scale = 1
        while self._goes_on():
            # Solving a huge program exactly is wasted while its rows lag far behind the verifier.
            wasted = scale == 1 and self._rows_lag and len(self._program.costs) > HUGE
            if not wasted and self._solved_whole(scale):
                return
            self._improve(scale)
            if not self._clock.limited:
                return
            scale *= 2

    def rounds(self, most_variables: float = inf, checks: float = inf) -> bool:
        """Solve and refute the whole program, until it outgrows `most_variables` or the `checks`
        are spent. Return whether the design is then within twice the gap that was asked."""
        while len(self._program.costs) <= most_variables:
            self._round += 1
            found = self._solve(checks)
            checks -= found.checks
            self._bound = max(self._bound, found.bound)
            items = self._proposal(found)
            breaks = self._problem.breaks(items)
            self._refute(items, breaks)
            last = checks <= 0 or self._must_stop()
            if breaks and not (self._gap or last):
                self._tell()
                continue
            self._keep(self._mended(self._extended(items)) if breaks else items)
            near = self._within(2 * self._gap)
            if near or last or not breaks:
                return near
        return False

    def round_the_relaxation(self) -> float:
        """Find a first design: round the relaxation up, drop what is needless, and mend that.
        Return the share of its cost that mending added."""
        values = self._relaxation()
        windows = Windows(self._program, self._problem.values_of(self._rounded_up(values)))
        windows.drop_needless(sorted(values, key=values.__getitem__))
        rounded = self._problem.items_in(windows.chosen())
        items = self._mended(rounded, first=True)
        self._keep(items)
        return self._problem.total(items - rounded) / (self._problem.total(items) or 1)

    def _solved_whole(self, scale: int) -> bool:
        """Try rounds, if their work is enough for a start. Return whether they ended the search."""
        checks = scale * WHOLE_WORK * self._rules.max_nodes / max(1, self._undecided())
        return checks >= FEWEST_CHECKS and self.rounds(checks=checks)

    def _improve(self, scale: int) -> None:
        """Make passes of windows while they gain something and their work lasts."""
        items, size, idle = self._best[0], WindowSize(scale * self._window_checks), 0
        work = max(LEAST_WINDOW_WORK, WINDOW_WORK * len(self._program.costs))
        most_work = self._work + work * scale * self._rules.max_nodes / PlanRules().max_nodes
        while self._goes_on() and idle < PATIENCE and self._work < most_work:
            self._round += 1
            self._passes += 1
            before = self.design()
            # Go on even from a design that mending made dearer, since its rows are known now.
            items, added = self._after_windows(items, size)
            for _ in range(REPAIRS):
                if added and self._clock.seconds_left:
                    items, added = self._after_windows(items, size, near=added)
            if self._has_mended and self._within(2 * self._gap):  # as in the rounds
                return
            gained = before.cost - self.design().cost
            idle = 0 if gained > LITTLE * (before.cost - before.bound) else idle + 1
            if idle:  # look further afield
                self._dear = min(2 * self._dear, 6 * DEAR)
        if self._clock.seconds_left and not self._within(self._gap):
            self._relaxation()  # the new rows may raise the bound

    def _after_windows(
        self, items: Items, size: WindowSize, near: Items = frozenset()
    ) -> tuple[Items, Items]:
        """Solve windows all over a design, or small ones `near` some items. Return the verified
        result, and what had to be added to mend it."""
        values = self._problem.values_of(items)
        windows = Windows(self._program, values, self._unit)
        windows.hold(
            self._settled(values, self._dear * self._problem.total(items) / (len(items) or 1))
        )
        due = windows.near(sorted(near), REPAIR_SIZE) if near else windows.sweep(size, self._rng)
        with self._clock.until_ctrl_c():
            for window in due:
                if not self._clock.seconds_left:
                    break
                found = windows.part(window).solve(
                    integer=True,
                    max_nodes=self._rules.max_nodes,
                    gap=WINDOW_GAP * self._present_gap(),
                    seed=self._rng.randrange(1 << 30),
                    max_checks=10 * size.checks,
                    seconds=self._clock.seconds_left,
                )
                windows.take(found)
                self._work += len(window) * (found.checks + 2)  # with two for setting it up
                if not near:
                    size.adapt(window, found)
        proposed = self._problem.items_in(windows.chosen())
        mended = self._mended(proposed)
        self._keep(mended)
        return mended, mended - proposed

    def _settled(self, values: Values, dear: float) -> set[Hashable]:
        """Return the variables to leave out of the windows: those on which the relaxation agrees
        with the design, and which no row has named since. After the first pass, a variable must
        also have a reduced cost above `dear`."""
        relaxed = self._relaxed
        agreed = (v for v, value in relaxed.values.items() if abs(value - values[v]) < TOLERANCE)
        found = {v for v in agreed if self._passes == 1 or relaxed.reduced_costs[v] > dear}
        return found.difference(*(terms for terms, _ in self._program.rows[self._relaxed_rows :]))

    def _mended(self, items: Items, first: bool = False) -> Items:
        """Add to a design until the verifier accepts it, and return it.

        For the `first` design, add as few rows as possible, since a row can change which of two
        equally cheap designs the rounds find.
        """
        at_once = 1  # one purchase mostly mends many, so `mend` starts with a few demands
        while breaks := self._problem.breaks(items):
            more: Items = frozenset()
            if self._mend and len(self._program.costs) > SMALL:
                few = [demand for demand in breaks if not demand.inferred][:at_once]
                more = self._mend(items, few)
                self._work += BREAK_WORK * len(few)
                at_once *= 4
            if not more:
                self._refute(items, breaks)
                more = self._extended(items)
            elif len(breaks) > LESSONS:
                self._rows_lag = True
                self._refute(items, dict(self._rng.sample(list(breaks.items()), LESSONS)))
            elif not first:
                self._refute(items, breaks)
            if more <= items:
                raise InternalError("the planner learned nothing from a counterexample")
            items, self._has_mended = items | more, True
            self._work += VERIFYING_WORK * len(self._program.costs)
        return items

    def _refute(self, items: Items, breaks: Breaks) -> None:
        if breaks:
            with interrupts_held():  # the search goes on after Ctrl-C, and needs whole rows
                self._problem.refute(items, breaks)
            self._work += BREAK_WORK * len(breaks)

    def _extended(self, items: Items) -> Items:
        """Return a design plus what it needs to meet all the rows."""
        return items | self._proposal(self._solve(MENDING_CHECKS, items), items)

    def _solve(self, checks: float, taken: Items = frozenset()) -> Solution:
        return self._program.solve(
            integer=True,
            max_nodes=self._rules.max_nodes,
            gap=self._gap,
            taken=taken,
            max_checks=checks,
            seconds=self._clock.seconds_left,
        )

    def _proposal(self, found: Solution, taken: Items = frozenset()) -> Items:
        """Return a solution's items, or the relaxation's if HiGHS stopped before it had any."""
        if found.cost is None:
            return self._rounded_up(self._program.solve(integer=False, taken=taken).values)
        return self._problem.items_in(v for v, value in found.values.items() if value > 0.5)

    def _rounded_up(self, values: Values) -> Items:
        return self._problem.items_in(v for v, value in values.items() if value > TOLERANCE)

    def _relaxation(self) -> Values:
        """Return the best solution in fractions. Its cost is a bound."""
        if self._relaxed_rows < len(self._program.rows):
            self._relaxed = self._program.solve(integer=False)
            self._relaxed_rows = len(self._program.rows)
            self._bound = max(self._bound, self._relaxed.bound)
        return self._relaxed.values

    def _undecided(self) -> int:
        return sum(TOLERANCE < value < 1 - TOLERANCE for value in self._relaxation().values())

    def _keep(self, verified: Items) -> None:
        cost = self._problem.total(verified)
        if cost < self._best[1]:
            self._best = verified, cost
        self._tell()

    def _present_gap(self) -> float:
        design = self.design()
        return 0.0 if design.cheapest else (design.cost - design.bound) / (abs(design.cost) or 1)

    def _within(self, gap: float) -> bool:
        return self._present_gap() <= gap

    def _must_stop(self) -> bool:
        return self._round >= self._rules.max_rounds or not self._clock.seconds_left

    def _goes_on(self) -> bool:
        return not (self._must_stop() or self._within(self._gap))

    def _tell(self) -> None:
        near = f", {self._present_gap():.2%} from the bound" if self.has_design else ""
        self._progress(f"Searching{near}", 0, 0)
