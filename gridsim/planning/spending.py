"""The search for the design with the most points for a sum.

It starts from the relaxation, solves the whole program in rounds for a bounded amount of work, and
then improves the best design a window at a time. Every design that it holds is verified.
"""

from collections.abc import Iterator
from math import inf
from random import Random
from typing import NamedTuple

from gridsim.model.levels import Tolerated
from gridsim.model.scenario import PlanRules
from gridsim.planning.clock import Clock
from gridsim.planning.level_cover import LevelCover
from gridsim.planning.prices import Items
from gridsim.planning.search import FEWEST_CHECKS, SMALL, WHOLE_WORK, WINDOW_CHECKS
from gridsim.planning.solver import Values
from gridsim.planning.windows import TOLERANCE, Windows, WindowSize
from gridsim.process import interrupts_held
from gridsim.progress import Progress

GAP = 0.005  # at which a program that is not small stops
PLACES = 3  # in one window, so that money can move from one to another
WINDOW_WORK = 1_000_000  # variables times checks, over all windows, at the default `max_nodes`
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
        self._round, self._rng = 0, Random(0)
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

    def _round_the_relaxation(self) -> Values:
        """Find a first design: buy what the relaxation has most of, while the money lasts."""
        found = self._program.solve(integer=False)
        self.bound = max(self.bound, found.bound)
        used = [variable for variable, value in found.values.items() if value > TOLERANCE]
        self._keep(self._cover.filled(sorted(used, key=lambda each: -found.values[each])))
        return found.values

    def _rounds(self, scale: int) -> None:
        """Solve and refute the whole program, until nothing is refuted or the checks are spent."""
        undecided = sum(TOLERANCE < value < 1 - TOLERANCE for value in self._relaxed.values())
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
        """Make passes of windows while they gain points and their work lasts."""
        size, idle = WindowSize(scale * WINDOW_CHECKS), 0
        work = scale * WINDOW_WORK * self._rules.max_nodes / PlanRules().max_nodes
        while self._goes_on() and idle < PATIENCE and work > 0:
            self._round += 1
            before = self._cover.tolerated(self.best)
            windows = Windows(self._program, self._cover.values_of(self.best))
            with self._clock.until_ctrl_c():
                for window in self._far_apart(windows, size):
                    found = windows.part(window).solve(
                        integer=True,
                        max_nodes=self._rules.max_nodes,
                        seed=self._rng.randrange(1 << 30),
                        max_checks=10 * size.checks,
                        seconds=self._clock.seconds_left,
                    )
                    windows.take(found)
                    work -= len(window) * (found.checks + 2)
                    if work <= 0 or not self._clock.seconds_left:
                        break
            self._keep(self._cover.items_in(windows.chosen()))
            idle = idle + 1 if self._cover.tolerated(self.best) == before else 0

    def _far_apart(self, windows: Windows, size: WindowSize) -> Iterator[list[int]]:
        """Yield windows that each join the surroundings of a few places."""
        places = list(windows.sweep(size, self._rng))
        for first in range(0, len(places), PLACES):
            yield list(dict.fromkeys(n for place in places[first : first + PLACES] for n in place))

    def _keep(self, proposed: Items) -> None:
        with interrupts_held():  # the search goes on after Ctrl-C, and needs whole rows
            items = self._cover.settled(proposed)
            if (cost := self._cover.total(items)) < self._cost:
                self.best, self._cost = items, cost
        self._progress(f"Searching, {self._present_gap():.2%} from the bound", 0, 0)

    def _present_gap(self) -> float:
        return max(0.0, self._cost - self.bound - 1e-9) / (abs(self.bound) or 1)

    def _goes_on(self) -> bool:
        has_time = self._round < self._rules.max_rounds and self._clock.seconds_left > 0
        return has_time and self._present_gap() > self._gap
