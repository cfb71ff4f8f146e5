"""Who had a path when, worked out afterwards from the record of failures and repairs.

Each moment at which something changed is one state for the verifier's engine, which judges them
in batches. That is far cheaper than a search at every event.
"""

from collections.abc import Container, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from gridsim.model.components import Component, shared_risk
from gridsim.model.network import Network
from gridsim.simulation.events import Event, Failed, InService, Repaired
from gridsim.verification.bits import ONE, AnyOf, Bits, Indices, set_bits, word_and_bit, zeros
from gridsim.verification.connectivity import Connectivity

Floats = NDArray[np.float64]

_CAUSES_ADDED: dict[type, int] = {Failed: 1, Repaired: -1, InService: -1}
_BOUGHT = ("pmu", "gateway", "access_link")  # not being installed yet is one cause of being down
_LAST = np.uint64(63)


def time_without_path(
    network: Network,
    built: Container[Component],
    targets: Sequence[Sequence[str]],
    events: Sequence[Event],
    horizon: float,
) -> list[Floats]:
    """For each target, a row with the start and the end of each spell without a path."""
    connectivity = Connectivity(network, built, targets)
    index, risks_of = dict(connectivity.rows), [[row] for row in connectivity.rows.values()]
    for risk in map(shared_risk, network.risks):
        index[risk] = len(index)
        for row in connectivity.rows_of(risk):
            risks_of[row].append(index[risk])
    down = AnyOf(risks_of) if network.risks else lambda bits: bits
    times, rows, states = _toggles(index, events)

    found, carried = [], np.zeros(len(targets), dtype=np.uint64)
    for start, count, failed in _batches(len(index), len(times), rows, states, connectivity.batch):
        cut = connectivity.cut_off(down(failed))
        previous = cut << ONE | np.column_stack([carried, cut[:, :-1] >> _LAST])
        target, state = set_bits(cut ^ previous, count)
        found.append((target, times[start + state]))
        carried = cut[:, -1] >> _LAST
    target, changes = (np.concatenate(column) for column in zip(*found, strict=True))
    ends = np.cumsum(np.bincount(target, minlength=len(targets)))
    each = np.split(changes[np.argsort(target, kind="stable")], ends)[:-1]
    return [np.append(edges, [horizon] * (len(edges) % 2)).reshape(-1, 2) for edges in each]


def _toggles(
    index: dict[Component, int], events: Sequence[Event]
) -> tuple[Floats, Indices, Indices]:
    """The distinct times, and the row and state of each change between up and down."""
    changes: list[Failed] = [e for e in events if type(e) in _CAUSES_ADDED]  # type: ignore[misc]
    unbuilt = [row for part, row in index.items() if part.kind in _BOUGHT]
    rows = np.array(unbuilt + [index.get(e.component, -1) for e in changes], dtype=np.int64)
    added = np.array([1] * len(unbuilt) + [_CAUSES_ADDED[type(e)] for e in changes], dtype=np.int64)
    moments = np.array([0.0] * len(unbuilt) + [e.time for e in changes])

    order = np.argsort(rows, kind="stable")
    total = np.cumsum(added[order])
    first = np.searchsorted(rows[order], rows[order])
    causes = np.empty_like(total)
    causes[order] = total - (total - added[order])[first]
    toggles = (rows >= 0) & ((causes > 0) != (causes - added > 0))
    times, states = np.unique(np.append(0.0, moments[toggles]), return_inverse=True)
    return times, rows[toggles], states[1:]


def _batches(
    height: int, total: int, rows: Indices, states: Indices, batch: int
) -> Iterator[tuple[int, int, Bits]]:
    """Who is down in each state: a running XOR over the toggles, a batch at a time."""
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
        odd = np.bitwise_xor.accumulate(bits >> _LAST, axis=1)
        bits[:, 1:] ^= np.negative(odd[:, :-1])  # all ones after an odd number of toggles
        carried = odd[:, -1]
        yield start, count, bits
