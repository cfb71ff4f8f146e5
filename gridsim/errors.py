"""The errors for bad input and for gridsim's own faults, and helpers that word them."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import islice
from typing import Any

MOST_PROBLEMS = 200
MOST_IN_A_COLUMN = 10
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")


@dataclass(frozen=True, slots=True)
class Place:
    """Where in a user's file something stands."""

    file: str
    line: int | None = None
    cell: str | None = None  # such as "Sheet1!C7"
    key: str | None = None  # a key path, or a column's header

    @classmethod
    def top(cls, file: str, key: str | None = None) -> "Place":
        """Return the place for something missing: line 1, unless the file has no lines."""
        has_lines = not file.startswith("<") and not file.lower().endswith(WORKBOOK_SUFFIXES)
        return cls(file, 1 if has_lines else None, key=key)

    def __str__(self) -> str:
        spot = self.cell or self.line
        where = f"{self.file}:{spot}" if spot else self.file
        return f"{where}: {self.key}" if self.key else where


@dataclass(frozen=True, slots=True)
class Problem:
    """One thing wrong with the input."""

    place: Place
    message: str

    def __str__(self) -> str:
        return f"{self.place}: {self.message}"


class InputError(ValueError):
    """The input can't be used. `problems` lists everything found wrong with it."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))

    @classmethod
    def at(cls, place: Place, message: str) -> "InputError":
        """Return an error with a single problem."""
        return cls(Problem(place, message))


class Problems:
    """Collects what is wrong with the input, so that the user hears of it all at once."""

    def __init__(self) -> None:
        self._found: dict[Problem, None] = {}
        self._in_column: Counter[tuple[str, str | None]] = Counter()

    def add(self, place: Place, message: str) -> None:
        """Record a problem, unless it is known. Raise InputError once there are too many."""
        problem = Problem(place, message)
        if problem in self._found:
            return
        if not self.is_flooded(place):
            self._found[problem] = None
        if place.key is not None:
            self._in_column[place.file, place.key] += 1
        if len(self._found) >= MOST_PROBLEMS:
            last = Problem(Place(place.file), f"stopped after {MOST_PROBLEMS} errors")
            raise InputError(*self._summary(), last)

    def include(self, error: InputError) -> None:
        """Record every problem of an error that was caught."""
        for problem in error.problems:
            self.add(problem.place, problem.message)

    def is_flooded(self, place: Place) -> bool:
        """Tell whether this place's column has too many errors to list one by one."""
        return self._in_column[place.file, place.key] > MOST_IN_A_COLUMN

    def check(self) -> None:
        """Raise one InputError with all the problems, if there are any."""
        if self._found:
            raise InputError(*self._summary())

    def _summary(self) -> list[Problem]:
        """Return the problems, with one line for each column that has too many."""
        shown: dict[object, Problem] = {}
        for problem in self._found:
            place, column = problem.place, (problem.place.file, problem.place.key)
            if self.is_flooded(place):
                rest = f"{self._in_column[column] - 1:,} more errors in this column"
                message = f"{problem.message} (and {rest}; if it is the wrong one, set `columns`)"
                shown.setdefault(column, Problem(place, message))
            else:
                shown[problem] = problem
        return list(shown.values())


class InternalError(RuntimeError):
    """gridsim contradicted itself, so none of the run's answers can be trusted."""


def closest(wrong: Any, known: Iterable[str]) -> str | None:
    """Return the known word that is most like this one, or None if none is close."""
    close = get_close_matches(str(wrong)[:200], list(islice(known, 2000)), n=1)
    return close[0] if close else None


def suggestion(wrong: Any, known: Iterable[str]) -> str:
    """Return "; did you mean ...?" with the closest known word, or "" if none is close."""
    close = closest(wrong, known)
    return "" if close is None else f"; did you mean {close!r}?"


def some(values: Collection[Any], most: int = 6, spell: Callable[[Any], str] = str) -> str:
    """Return the first few values as text for a message, with a count of the rest."""
    shown = ", ".join(map(spell, islice(values, most)))
    return shown if len(values) <= most else f"{shown} and {len(values) - most:,} more"
