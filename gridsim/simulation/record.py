"""The one record of a run, from which the metrics, the log and the report are all computed."""

from array import array
from collections.abc import Iterator

from gridsim.model.components import Component
from gridsim.simulation.events import Event, Failed, Repaired


class Record:
    """Iterates over all events in order.

    Failures and repairs come by the million, so they are kept as two columns of numbers. Each
    pair of a component and a cause has an even code for failing, and the next for its repair.
    """

    def __init__(self) -> None:
        self.milestones: list[Event] = []  # every other event
        self.times = array("d")
        self.codes = array("i")
        self.faults: dict[tuple[Component, str], int] = {}
        self._positions: list[int] = []  # how many failures and repairs precede each milestone

    def __call__(self, event: Event) -> None:
        if isinstance(event, Failed | Repaired):
            self.times.append(event.time)
            self.codes.append(self.code(event.component, event.cause) + isinstance(event, Repaired))
        else:
            self.milestones.append(event)
            self._positions.append(len(self.times))

    def code(self, component: Component, cause: str) -> int:
        return self.faults.setdefault((component, cause), 2 * len(self.faults))

    def __len__(self) -> int:
        return len(self.milestones) + len(self.times)

    def __iter__(self) -> Iterator[Event]:
        faults, done = list(self.faults), 0
        for position, milestone in zip(self._positions, self.milestones, strict=True):
            for time, code in zip(
                self.times[done:position], self.codes[done:position], strict=True
            ):
                yield (Repaired if code % 2 else Failed)(time, *faults[code // 2])
            done = position
            yield milestone  # the books close last, so nothing follows the last of these
