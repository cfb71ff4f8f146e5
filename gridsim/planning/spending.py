"""The search for the design with the most points for a sum.

It starts from the relaxation, solves the whole program in rounds for a bounded amount of work, and
then improves the best design a window at a time. Every design that it holds is verified.
"""

from itertools import chain
from math import inf
from random import Random
from typing import NamedTuple

from gridsim.model.levels import Tolerated
from gridsim.model.scenario import PlanRules
from gridsim.planning.clock import Clock
from gridsim.planning.level_cover import LevelCover
from gridsim.planning.prices import Items
from gridsim.planning.search import FEWEST_CHECKS, SMALL, WHOLE_WORK, WINDOW_CHECKS
from gridsim.planning.solver import Program, Solution
from gridsim.planning.windows import TOLERANCE, Windows, WindowSize
from gridsim.process import interrupts_held
from gridsim.progress import Progress

GAP = 0.005  # the search of a large program stops this close to its bound
PRICED_PASSES = 3  # passes of windows that weigh points against money
VARIABLES = 1000  # in one window
PLACES = 3  # one window covers this many places, so that money can move between them
WINDOW_WORK = 800_000  # variables times checks, over all windows, at the default `max_nodes`
PATIENCE = 2  # passes in a row that gain nothing, after which the search ends


class Spending(NamedTuple):
    items: Items
    tolerated: Tolerated
    most_points: float  # no design for the sum has more


def most_for_the_money(
    cover: LevelCover, rules: PlanRules, clock: Clock, progress: Progress
) -> Spending:
    """Return the verified design with the most points that is found, and a true bound."""
    with clock.running():
        search = _Search(cover, rules, clock, progress)
        with clock.until_ctrl_c():
            search.run()
    return Spending(search.best, cover.tolerated(search.best), cover.most_points(search.bound))


class _Search:
    def __init__(
        self, cover: LevelCover, rules: PlanRules, clock: Clock, progress: Progress
    ) -> None:
        self._cover, self._program, self._rules = cover, cover.program, rules
        self._clock, self._progress = clock, progress
        self._small = cover.size <= SMALL
        self._gap = (0.0 if self._small else GAP) if rules.gap is None else rules.gap
        self._round, self._work, self._rng = 0, 0.0, Random(0)
        self.best: Items = frozenset()
        self._cost, self.bound = inf, -inf
        self._relaxed = self._round_the_relaxation()

    def run(self) -> None:
        """Search until the counts of work are spent. Under a time limit, double them and go on."""
        scale = 1
        while self._goes_on():
            self._rounds(scale)
            self._improve(scale)
            if not self._clock.limited:
                return
            scale *= 2

    def _round_the_relaxation(self) -> Solution:
        """Find a first design: buy what the relaxation has most of, while the money lasts."""
        found = self._program.solve(integer=False)
        self.bound = max(self.bound, found.bound)
        used = [variable for variable, value in found.values.items() if value > TOLERANCE]
        self._keep(self._cover.filled(sorted(used, key=lambda each: -found.values[each])))
        return found

    def _rounds(self, scale: int) -> None:
        """Solve and refute the whole program, until nothing is refuted or the checks are spent."""
        undecided = sum(
            TOLERANCE < value < 1 - TOLERANCE for value in self._relaxed.values.values()
        )
        work = scale * WHOLE_WORK * self._rules.max_nodes
        checks, rows = inf if self._small else work / max(1, undecided), 0
        while self._goes_on() and checks >= FEWEST_CHECKS and rows < len(self._program.rows):
            self._round += 1
            rows = len(self._program.rows)
            found = self._program.solve(
                integer=True,
                max_nodes=scale * self._rules.max_nodes,
                gap=self._gap,
                max_checks=checks,
                seconds=self._clock.seconds_left,
            )
            checks -= found.checks
            self.bound = max(self.bound, found.bound)
            self._keep(self._cover.items_in(v for v, value in found.values.items() if value > 0.5))

    def _improve(self, scale: int) -> None:
        """Make passes of windows while they gain points and their work lasts. The first ones weigh
        points against money; the others spend what is left."""
        self._work = scale * WINDOW_WORK * self._rules.max_nodes / PlanRules().max_nodes
        items, idle = self.best, 0
        for _ in range(PRICED_PASSES):
            if self._goes_on() and self._work > 0:
                priced = self._cover.at_the_going_rate(self._relaxed)
                items = self._after_a_pass(items, priced, scale, places=1)
        while self._goes_on() and idle < PATIENCE:
            before = self._cover.tolerated(items)
            items = self._after_a_pass(items, self._program, scale, PLACES)
            idle = idle + 1 if self._cover.tolerated(items) == before else 0
            if self._work <= 0:
                return

    def _after_a_pass(self, items: Items, program: Program, scale: int, places: int) -> Items:
        """Solve windows all over a design, each around this many `places`. Return the verified
        result."""
        self._round += 1
        windows = Windows(program, self._cover.values_of(items))
        size = WindowSize(scale * WINDOW_CHECKS, VARIABLES // places)
        parts = list(windows.sweep(size, self._rng))
        with self._clock.until_ctrl_c():
            for first in range(0, len(parts), places):
                if not self._clock.seconds_left:
                    break
                window = list(chain(*parts[first : first + places]))
                found = windows.part(window).solve(
                    integer=True,
                    max_nodes=self._rules.max_nodes,
                    seed=self._rng.randrange(1 << 30),
                    max_checks=10 * size.checks,
                    seconds=self._clock.seconds_left,
                )
                windows.take(found)
                self._work -= len(window) * (found.checks + 2)  # with two for setting it up
        return self._keep(self._cover.items_in(windows.chosen()))

    def _keep(self, proposed: Items) -> Items:
        """Verify and correct a proposed design, and return it. Keep it if it is the best yet."""
        with interrupts_held():  # the search goes on after Ctrl-C, and needs whole rows
            items = self._cover.settled(proposed)
            if (cost := self._cover.total(items)) < self._cost:
                self.best, self._cost = items, cost
        self._progress(f"Searching, {self._present_gap():.2%} from the bound", 0, 0)
        return items

    def _present_gap(self) -> float:
        return max(0.0, self._cost - self.bound - 1e-9) / (abs(self.bound) or 1)

    def _goes_on(self) -> bool:
        has_time = self._round < self._rules.max_rounds and self._clock.seconds_left > 0
        return has_time and self._present_gap() > self._gap
