"""The search for the cheapest design that the verifier accepts.

A small program is solved in rounds: HiGHS proposes a design, and each counterexample adds rows,
until none is left. A large one first gets a design from its relaxation. It is then tried in rounds
too, for a bounded amount of work, and the best design is improved a window at a time.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import inf
from random import Random
from typing import Protocol

from gridsim.model.demand import Demand
from gridsim.model.scenario import PlanRules
from gridsim.planning.clock import Clock
from gridsim.planning.prices import Items
from gridsim.planning.solver import Program, Solution, Values
from gridsim.planning.windows import TOLERANCE, Effort, Windows
from gridsim.progress import Progress, silent
from gridsim.verification.injection.failure_sets import BreakingSet

SMALL = 1000  # variables; up to here, rounds alone are quick
CUT_ROUNDS = 3  # of mending by rows, before `mend` takes over
MENDING_CHECKS = 100

# A check on the whole program takes time in step with the variables that its relaxation leaves
# undecided. So its work is counted as checks times those.
WHOLE_WORK = 60  # for each of `max_nodes`
FEWEST_CHECKS = 30  # with fewer, HiGHS would not get through its first node

WINDOW_WORK = 150  # for each variable, as `Effort` counts it
LEAST_WINDOW_WORK = 1_200_000
WINDOW_CHECKS = 4  # what a window should take; it may take ten times that
WINDOW_GAP = 0.25  # as a share of the design's own gap
PATIENCE = 3  # passes in a row that gain little, after which the search ends
LITTLE = 0.02  # of the design's distance from the bound
DEAR = 0.5  # of an average item; windows leave out what the relaxation finds dearer by this much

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
) -> Design:
    """Return the cheapest verified design that is found, with a true bound.

    `mend` finds long paths sooner than rows do. If costs only break ties between whole numbers of
    a `unit`, windows leave those ties alone.
    """
    state = _Search(problem, rules, clock, progress, mend, unit)
    with clock.running():
        with clock.until_ctrl_c():
            state.run()
        if not state.has_design:
            state.round_the_relaxation()
    return state.design()


class _Search:
    def __init__(
        self,
        problem: Problem,
        rules: PlanRules,
        clock: Clock,
        progress: Progress = silent,
        mend: Mend | None = None,
        unit: float = 0.0,
    ) -> None:
        self._problem, self._program, self._rules = problem, problem.program, rules
        self._clock, self._progress, self._mend, self._unit = clock, progress, mend, unit
        self._gap = rules.gap or 0.0
        self._best: tuple[Items, float] = frozenset(), inf  # always a verified design
        self._bound = sum(min(cost, 0.0) for cost in self._program.costs.values())
        self._round = 0  # a pass of windows counts as one too
        self._relaxed, self._relaxed_rows = Solution(None, -inf, {}), -1  # with the rows it had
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
        self.round_the_relaxation()
        scale = 1
        while self._goes_on():
            checks = scale * WHOLE_WORK * self._rules.max_nodes / max(1, self._undecided())
            if checks >= FEWEST_CHECKS and self.rounds(checks=checks):
                return
            self._improve(scale)
            if not self._clock.limited:
                return
            scale *= 2

    def rounds(self, most_variables: float = inf, checks: float = inf) -> bool:
        """Solve and refute the whole program while it is this small and these checks last.
        Return whether the design is then as near to the bound as was asked."""
        while len(self._program.costs) <= most_variables:
            self._round += 1
            found = self._solve(checks)
            checks -= found.checks
            self._bound = max(self._bound, found.bound)
            items = self._proposal(found)
            breaks = self._problem.breaks(items)
            self._problem.refute(items, breaks)
            last = checks <= 0 or self._must_stop()
            if breaks and not (self._gap or last):
                self._tell()
                continue
            self._keep(self._mended(self._extended(items)) if breaks else items)
            near = self._within(2 * self._gap)
            if near or last or not breaks:
                return near
        return False

    def round_the_relaxation(self) -> None:
        """Find a first design: round the relaxation up, drop what is needless, and mend that."""
        values = self._relaxation()
        windows = Windows(self._program, self._problem.values_of(self._rounded_up(values)))
        windows.drop_needless(sorted(values, key=values.__getitem__))
        self._keep(self._mended(self._problem.items_in(windows.chosen()), cut_rounds=0))

    def _improve(self, scale: int) -> None:
        """Make passes of windows while they gain something and their work lasts."""
        items, effort, idle = self._best[0], Effort(scale * WINDOW_CHECKS), 0
        work = scale * max(LEAST_WINDOW_WORK, WINDOW_WORK * len(self._program.costs))
        while self._goes_on() and idle < PATIENCE and effort.work < work:
            self._round += 1
            before = self.design()
            # Go on from a design that mending made dearer, too: its rows are known now.
            proposed = self._after_a_pass(items, effort)
            items = self._mended(proposed)
            self._keep(items)
            gained = before.cost - self.design().cost
            if gained > LITTLE * (before.cost - before.bound):
                idle = 0
            elif items == proposed:  # a refuted pass has at least added rows
                idle += 1
        if self._clock.seconds_left and not self._within(self._gap):
            self._relaxation()  # the new rows may raise the bound

    def _after_a_pass(self, items: Items, effort: Effort) -> Items:
        """Return a design that meets the rows and costs no more. It is not yet verified."""
        windows = Windows(self._program, self._problem.values_of(items), self._unit)
        windows.leave_out(self._unpromising(items))
        with self._clock.until_ctrl_c():
            for window in windows.sweep(effort, self._rng):
                if not self._clock.seconds_left:
                    break
                found = windows.part(window).solve(
                    integer=True,
                    max_nodes=self._rules.max_nodes,
                    gap=WINDOW_GAP * self._present_gap(),
                    seed=self._rng.randrange(1 << 30),
                    max_checks=10 * effort.checks,
                    seconds=self._clock.seconds_left,
                )
                windows.take(found)
                effort.note(window, found)
        return self._problem.items_in(windows.chosen())

    def _unpromising(self, items: Items) -> set[Hashable]:
        """Return the variables that the relaxation finds far too dear, and no later row names."""
        dear = DEAR * self._problem.total(items) / max(1, len(items))
        found = {each for each, extra in self._relaxed.reduced_costs.items() if extra > dear}
        return found.difference(*(terms for terms, _ in self._program.rows[self._relaxed_rows :]))

    def _mended(self, items: Items, cut_rounds: int = CUT_ROUNDS) -> Items:
        """Return a design with what it needs added, until the verifier agrees."""
        at_once = 1  # one purchase mostly mends many, so `mend` starts with a few demands
        while breaks := self._problem.breaks(items):
            more: Items = frozenset()
            if self._mend and cut_rounds <= 0:
                more = self._mend(items, [d for d in breaks if not d.inferred][:at_once])
                at_once *= 4
            if not more:
                self._problem.refute(items, breaks)
                more = self._extended(items)
                cut_rounds -= 1
            items |= more
        return items

    def _extended(self, items: Items) -> Items:
        """Return a design with what the rows ask beyond it."""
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
