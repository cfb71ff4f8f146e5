"""Accounts for a file's records: each one is used, left out with a reason, or an error."""

from collections import Counter
from collections.abc import Iterable

from gridsim.errors import Place, Problems
from gridsim.readers.status import left_out


class Ledger:
    """The records of one kind, such as branches. A record goes by its place in the file."""

    def __init__(self, singular: str, plural: str) -> None:
        self._singular, self._plural = singular, plural
        self._open: Counter[Place] = Counter()  # a line may hold several records
        self._reasons: list[str] = []

    def expect(self, places: Iterable[Place]) -> None:
        """Enters the records that the file lists, as found by a pass of their own."""
        self._open.update(places)

    def settle(self, place: Place, reason: str | None = None) -> None:
        """Counts a record as used, or with a reason as left out."""
        self._open[place] -= 1
        if reason:
            self._reasons.append(reason)

    def unsettled(self) -> list[Place]:
        """Returns the records that were neither used nor left out so far."""
        return list(self._open.elements())

    def close(self, problems: Problems) -> list[str]:
        """Returns the note on what was left out. Each record still unsettled is a problem."""
        for place in self.unsettled():
            problems.add(place, f"this {self._singular} could not be read")
        return left_out(self._reasons, self._singular, self._plural)
