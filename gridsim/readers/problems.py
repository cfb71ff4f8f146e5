"""Wording that all readers share: many problems as one error, and short lists of values."""

from collections.abc import Collection

from gridsim.errors import InputError, Place, Problem, some, suggestion

SHOWN = 50


class Problems:
    """Collects what is wrong with the input, so that a user can mend it all in one go."""

    def __init__(self) -> None:
        self._shown: list[Problem] = []
        self._count = 0

    def add(self, place: Place, message: str) -> None:
        self._count += 1
        if self._count <= SHOWN:
            self._shown.append(Problem(place, message))

    def unknown(self, place: Place, kind: str, value: str, known: Collection[str]) -> None:
        hint = suggestion(value, known) if self._count < SHOWN else ""  # hints are slow
        self.add(place, f"there is no {kind} {quote(value)}{hint}")

    def check(self) -> None:
        """Raise one InputError if anything was added."""
        if self._count > SHOWN:
            rest = Problem(
                Place(self._shown[-1].place.file), f"{self._count - SHOWN:,} more errors"
            )
            raise InputError(*self._shown, rest)
        if self._shown:
            raise InputError(*self._shown)


def quote(value: str) -> str:
    return repr(value if len(value) <= 60 else value[:57] + "...")


def listing(values: Collection[str], most: int = 8) -> str:
    return some(values, most, quote)


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"
