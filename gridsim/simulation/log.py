"""The one record of a run, from which the metrics, the log and the report are all computed."""

from array import array
from collections.abc import Iterator
from heapq import merge

import numpy as np

from gridsim.model.components import Component
from gridsim.simulation.events import Event, Failed, Repaired


class EventLog:
    """Iterates over all events in order.

    Failures and repairs come by the million, so they are kept as two columns of numbers, not
    quite in order of time. Each pair of a component and a cause has an even code for failing, and
    the next for its repair.
    """

    def __init__(self) -> None:
        self.milestones: list[Event] = []  # every other event
        self.times = array("d")
        self.codes = array("i")
        self.faults: dict[tuple[Component, str], int] = {}

    def __call__(self, event: Event) -> None:
        if isinstance(event, Failed | Repaired):
            self.times.append(event.time)
            code = self.code(event.component, event.cause)
            self.codes.append(code + 1 if isinstance(event, Repaired) else code)
        else:
            self.milestones.append(event)

    def code(self, component: Component, cause: str) -> int:
        """Return the code for this component's failing from this cause."""
        return self.faults.setdefault((component, cause), 2 * len(self.faults))

    def __len__(self) -> int:
        return len(self.milestones) + len(self.times)

    def __iter__(self) -> Iterator[Event]:
        *milestones, closing = self.milestones
        yield from merge(milestones, self._failures_and_repairs(), key=lambda event: event.time)
        yield closing

    def _failures_and_repairs(self) -> Iterator[Event]:
        faults = list(self.faults)
        for index in np.argsort(self.times, kind="stable"):
            fault, repaired = divmod(self.codes[index], 2)
            yield (Repaired if repaired else Failed)(self.times[index], *faults[fault])
