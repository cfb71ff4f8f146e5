"""Who had a path when, worked out afterwards from the record of failures and repairs.

Each moment at which something changed is one state for the verifier's engine, which judges them
in batches. That is far cheaper than a search at every event.
"""

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gridsim.metrics.history import History
from gridsim.model.components import Component
from gridsim.model.demand import Demand
from gridsim.model.network import Network
from gridsim.simulation.events import Failed
from gridsim.simulation.log import EventLog
from gridsim.verification.injection.bits import (
    ONE,
    AnyOf,
    Bits,
    Floats,
    Indices,
    set_bits,
    word_and_bit,
    zeros,
)
from gridsim.verification.injection.connectivity import Connectivity

_LAST_BIT = np.uint64(63)


class Changes(NamedTuple):
    """An entry each time a cause of being down comes or goes."""

    time: Floats
    row: Indices  # of the component; -1 if it is not in use
    added: NDArray[np.int32]  # +1 or -1


def joined(*parts: Changes) -> Changes:
    return Changes(*(np.concatenate(columns) for columns in zip(*parts, strict=True)))


class OutageFinder:
    """Finds the spells in which groups and buses have no path. `built` is all that was ever in
    service, and `failing` all that ever failed."""

    def __init__(
        self,
        network: Network,
        built: Container[Component],
        targets: Sequence[Demand],
        failing: Iterable[Component],
    ) -> None:
        self.network, self.targets = network, targets
        self._connectivity = Connectivity(network, built, targets)
        self.rows, self._down = _with_common_causes(self._connectivity, failing)

    def row_of(self, part: Component) -> int:
        return self.rows.get(part, -1)

    def spells(self, changes: Changes, horizon: float) -> list[Floats]:
        """Return, for each target, the start and the end of each spell without a path."""
        connectivity, height = self._connectivity, len(self.rows)
        times, rows, states = _toggles(changes, height)
        found = []
        carried = np.zeros(len(self.targets), dtype=np.uint64)
        for start, count, failed in _batches(height, len(times), rows, states, connectivity.batch):
            cut = connectivity.cut_off(self._down(failed))
            previous = cut << ONE | np.column_stack([carried, cut[:, :-1] >> _LAST_BIT])
            target, state = set_bits(cut ^ previous, count)
            found.append((target, times[start + state]))
            carried = cut[:, -1] >> _LAST_BIT
        target, edges = (np.concatenate(column) for column in zip(*found, strict=True))
        ends = np.cumsum(np.bincount(target, minlength=len(self.targets)))
        each = np.split(edges[np.argsort(target, kind="stable")], ends)[:-1]
        return [_as_spells(some, horizon) for some in each]


def equipment_changes(finder: OutageFinder, history: History, retirements: bool) -> Changes:
    """Return the changes that come of not being installed yet, and if asked, of being retired."""
    rows = finder.rows.items()
    entries = [(0.0, row, 1) for part, row in rows if finder.network.must_be_bought(part)]
    entries += [(day, finder.row_of(part), -1) for part, day in history.in_service.items()]
    if retirements:
        entries += [(day, finder.row_of(part), 1) for part, day in history.retired.items()]
    time, row, added = np.array(entries).reshape(-1, 3).T
    return Changes(time, row.astype(np.int64), added.astype(np.int32))


def failure_changes(finder: OutageFinder, events: EventLog) -> Changes:
    """Return the changes that come of failures and repairs."""
    codes = np.asarray(events.codes)
    row_of = np.array([finder.row_of(part) for part, _ in events.faults], dtype=np.int64)
    return Changes(np.asarray(events.times), row_of[codes >> 1], 1 - 2 * (codes & 1))


def _as_spells(edges: Floats, horizon: float) -> Floats:
    """Pair up the times at which a path went and came back. An open spell ends at the horizon."""
    if len(edges) % 2:
        edges = np.append(edges, horizon)
    return edges.reshape(-1, 2)


def unrepaired(events: EventLog) -> list[Failed]:
    """Return the failures that no repair has followed, the oldest first."""
    codes, times = np.asarray(events.codes), np.asarray(events.times)
    counts = np.bincount(codes, minlength=2 * len(events.faults))
    failures = [
        Failed(float(times[codes == code].max()), component, cause)
        for (component, cause), code in events.faults.items()
        if counts[code] > counts[code + 1]
    ]
    return sorted(failures)


def _with_common_causes(
    connectivity: Connectivity, failing: Iterable[Component]
) -> tuple[dict[Component, int], Callable[[Bits], Bits]]:
    """Return a row for each component in use and for each common cause among the `failing`, and
    the function that turns those rows into the rows of what is then down."""
    index = dict(connectivity.rows)
    network = connectivity.network
    behind = [[row] for row in index.values()]
    common = [part for part in dict.fromkeys(failing) if len(network.taken_down_by(part)) > 1]
    for cause in common:
        for row in connectivity.rows_of(cause):
            behind[row].append(index.setdefault(cause, len(index)))
    return index, AnyOf(behind) if common else lambda bits: bits


def _toggles(changes: Changes, height: int) -> tuple[Floats, Indices, Indices]:
    """Return the distinct times, and the row and state of each change between up and down."""
    in_time = np.argsort(changes.time, kind="stable")
    moments, rows, added = changes.time[in_time], changes.row[in_time], changes.added[in_time]
    # The narrowest type that holds the rows lets NumPy sort them by radix.
    order = np.argsort((rows + 1).astype(np.min_scalar_type(height)), kind="stable")
    total = np.cumsum(added[order], dtype=np.int32)
    counts = np.bincount(rows + 1)
    before = np.repeat(np.append(np.int32(0), total)[np.cumsum(counts) - counts], counts)
    causes = np.empty_like(total)
    causes[order] = total - before
    toggles = (rows >= 0) & ((causes > 0) != (causes - added > 0))
    times = np.append(0.0, moments[toggles])
    later = np.diff(times) > 0
    return times[np.append(True, later)], rows[toggles], np.cumsum(later)


def _batches(
    height: int, total: int, rows: Indices, states: Indices, batch: int
) -> Iterator[tuple[int, int, Bits]]:
    """Yield batches of states: the first's number, their count, and who is down in each."""
    carried = np.zeros(height, dtype=np.uint64)
    for start in range(0, total, batch):
        count = min(batch, total - start)
        bits = zeros(height, count)
        inside = slice(*np.searchsorted(states, [start, start + count]))
        word, bit = word_and_bit(states[inside] - start)
        np.bitwise_xor.at(bits, (rows[inside], word), bit)
        bits[:, 0] ^= carried
        for shift in (1, 2, 4, 8, 16, 32):
            bits ^= bits << np.uint64(shift)
        odd = np.bitwise_xor.accumulate(bits >> _LAST_BIT, axis=1)
        bits[:, 1:] ^= np.negative(odd[:, :-1])  # all ones after an odd number of toggles
        carried = odd[:, -1]
        yield start, count, bits
