"""Improving a program's solution a part at a time.

A window is a set of variables that are near each other in the rows. With all others held, it is a
small program, which HiGHS solves in a moment. Variables go by their numbers here, for speed.
"""

from collections.abc import Hashable, Iterable, Iterator, Sized
from dataclasses import dataclass
from math import ceil
from random import Random

from gridsim.planning.solver import Program, Solution, Values

# A row with more variables than this, or a variable in more rows, ties distant parts together. So
# it is ignored in finding neighbors.
DENSE_ROW, DENSE_VARIABLE = 60, 200
TOLERANCE = 1e-6


@dataclass
class WindowSize:
    """Keeps windows as large as HiGHS can solve in about so many checks."""

    checks: int
    variables: int = 500

    def adapt(self, window: Sized, found: Solution) -> None:
        """Grow after a full window that was easy, and shrink after a hard one."""
        if len(window) == self.variables and found.checks < self.checks:
            self.variables = ceil(self.variables * 1.15)
        elif found.checks > 2 * self.checks:
            self.variables = ceil(len(window) * 0.8)


class Windows:
    """A solution of a program, to be improved in place. Rows that come later are not seen."""

    def __init__(self, program: Program, values: Values, unit: float = 0.0) -> None:
        """With a `unit`, each cost is counted in whole units, rounded up."""
        self._number = {variable: number for number, variable in enumerate(program.costs)}
        self._costs = [ceil(cost / unit) if unit else cost for cost in program.costs.values()]
        self._values = [values[variable] for variable in program.costs]
        self._fractional = {self._number[variable] for variable in program.fractional}
        self._held: set[int] = set()  # left out of every window
        self._rows: list[dict[int, float]] = []
        self._rows_of: list[list[int]] = [[] for _ in self._costs]
        self._slack: list[float] = []  # by how much each row's sum passes its minimum
        for index, (named, minimum) in enumerate(program.rows):
            terms = {self._number[variable]: factor for variable, factor in named.items()}
            self._rows.append(terms)
            self._slack.append(max(0.0, self._sum(terms) - minimum))
            for variable in terms:
                self._rows_of[variable].append(index)

    def chosen(self) -> list[Hashable]:
        """Return the program's variables that are 1."""
        return [variable for variable, n in self._number.items() if self._values[n] > 0.5]

    def hold(self, variables: Iterable[Hashable]) -> None:
        """Leave these variables out of every window, which makes it quicker."""
        self._held.update(map(self._number.__getitem__, variables))

    def drop_needless(self, variables: Iterable[Hashable]) -> None:
        """Set each of these variables to 0 in turn, where the rows allow it and it saves cost."""
        for variable in map(self._number.__getitem__, variables):
            if self._values[variable] and self._costs[variable] > 0:
                before: dict[int, float] = {}
                allowed = self._drop(variable, before)
                saved = sum(self._costs[each] * value for each, value in before.items())
                if not allowed or saved <= 0:
                    for each, value in before.items():
                        self._set(each, value)

    def sweep(self, wanted: WindowSize, rng: Random) -> Iterator[list[int]]:
        """Yield windows until their sizes add up to the number of variables.

        Each starts from a variable that no earlier window had. The caller may change `wanted`
        between windows.
        """
        seeds = list(range(len(self._costs)))
        rng.shuffle(seeds)
        covered: set[int] = set()
        fresh = (seed for seed in seeds if seed not in covered)
        due = len(seeds)
        while due > 0:
            size, window = min(wanted.variables, len(seeds)), list[int]()
            for seed in fresh:  # small islands share a window
                window += self._around(seed, size - len(window))
                covered.update(window)
                if len(window) == size:
                    break
            due -= size
            yield window

    def near(self, variables: Iterable[Hashable], size: int) -> Iterator[list[int]]:
        """Yield windows of this size, until each of these variables has been in one."""
        covered: set[int] = set()
        for seed in (self._number[each] for each in variables if each in self._number):
            if seed not in covered:
                window = self._around(seed, size)
                covered.update(window)
                yield window

    def part(self, window: Iterable[int]) -> Program:
        """Return the program of a window with all else held."""
        part, free = Program(), self._with_followers(n for n in window if n not in self._held)
        part.costs = {variable: self._costs[variable] for variable in free}
        part.fractional = set(self._fractional.intersection(free))
        for index in dict.fromkeys(index for each in free for index in self._rows_of[each]):
            terms = {each: factor for each, factor in self._rows[index].items() if each in free}
            minimum = self._sum(terms) - self._slack[index]
            least_sum = sum(factor for factor in terms.values() if factor < 0)
            if minimum > least_sum + TOLERANCE:
                part.at_least(dict(terms.items()), minimum)
        return part

    def take(self, found: Solution) -> None:
        """Take a window's solution, unless it costs more than the present one."""
        new: dict[int, float] = {}
        for variable, value in found.values.items():
            assert isinstance(variable, int)
            new[variable] = value if variable in self._fractional else round(value)
        extra = sum(self._costs[each] * (value - self._values[each]) for each, value in new.items())
        if extra <= 0:
            for variable, value in new.items():
                self._set(variable, value)

    def _sum(self, terms: dict[int, float]) -> float:
        return sum(factor * self._values[variable] for variable, factor in terms.items())

    def _set(self, variable: int, value: float) -> None:
        change = value - self._values[variable]
        if change:
            self._values[variable] = value
            for index in self._rows_of[variable]:
                self._slack[index] += change * self._rows[index][variable]

    def _drop(self, variable: int, before: dict[int, float]) -> bool:
        """Set a variable to 0, with those that rely on it, and note their values in `before`.
        Return whether all rows then hold."""
        before[variable] = self._values[variable]
        self._set(variable, 0.0)
        for index in self._rows_of[variable]:
            if self._slack[index] < -TOLERANCE:
                terms = self._rows[index].items()
                relying = [each for each, factor in terms if factor < 0 and self._values[each]]
                dropped = len(relying) == 1 and self._drop(relying[0], before)
                if not dropped or self._slack[index] < -TOLERANCE:
                    return False
        return True

    def _around(self, seed: int, size: int) -> list[int]:
        """Return the variables nearest to a seed, breadth first."""
        found, known = [seed], {seed}
        for variable in found:
            for other in self._neighbors(variable):
                if other not in known:
                    known.add(other)
                    found.append(other)
            if len(found) >= size:
                break
        return found[:size]

    def _with_followers(self, window: Iterable[int]) -> dict[int, None]:
        """Return a window plus the fractional variables next to it. Their values follow from other
        variables, so holding one of them fixed would hold those too."""
        free = dict.fromkeys(window)
        for variable in [each for each in free if each not in self._fractional]:
            free.update((n, None) for n in self._neighbors(variable) if n in self._fractional)
        return free

    def _neighbors(self, variable: int) -> Iterator[int]:
        if len(self._rows_of[variable]) <= DENSE_VARIABLE:
            for index in self._rows_of[variable]:
                if len(self._rows[index]) <= DENSE_ROW:
                    yield from self._rows[index]
