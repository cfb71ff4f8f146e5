"""Failures packed into slots, so that one injected set tests many sets at once.

Components that no target has in common can fail together without any target telling the
difference: each sees only its own. So a thousand PMUs of a thousand groups need one slot, and
every set of r slots covers, for each target, every set of r components that could touch it.
"""

from collections.abc import Iterable, Mapping

import numpy as np

from gridsim.model.components import Component
from gridsim.verification.injection.bits import AnyOf, Bits, Floats, Indices, membership
from gridsim.verification.injection.connectivity import Connectivity


class Slots:
    """The first slots hold one component each that could touch any target; the rest are packed."""

    def __init__(
        self, connectivity: Connectivity, dependents: Mapping[Component, set[int] | None]
    ) -> None:
        self.connectivity = connectivity
        self.common = [part for part, targets in dependents.items() if targets is None]
        self.packed = _pack({part: t for part, t in dependents.items() if t is not None})
        hits: list[list[int]] = [[] for _ in connectivity.rows]
        contents = [[part] for part in self.common]
        contents += [list(dict.fromkeys(slot.values())) for slot in self.packed]
        for slot, parts in enumerate(contents):
            for row in {row for part in parts for row in connectivity.rows_of(part)}:
                hits[row].append(slot)
        shared_rows: dict[tuple[int, ...], int] = {}
        self._shared = np.array(
            [shared_rows.setdefault(tuple(h), len(shared_rows)) for h in hits], np.int64
        )
        self._down = AnyOf(list(shared_rows))
        self._cut_off = connectivity.with_shared_rows(self._shared)

    def __len__(self) -> int:
        return len(self.common) + len(self.packed)

    def cut_off(self, sets: Indices) -> Bits:
        """Return a row per target, with a bit for each set of slots that cuts it off."""
        return self._cut_off(self._down(membership(sets, len(self))))

    def rows_down(self, sets: Indices) -> Bits:
        """Return a row per component, with a bit for each set of slots that takes it down."""
        down: Bits = self._down(membership(sets, len(self)))[self._shared]
        return down

    def delays(self, sets: Indices) -> Floats:
        """Return a row per target, with its delay under each set of slots."""
        return self.connectivity.delays(self.rows_down(sets))[:, : len(sets)]

    def components(self, slots: Iterable[int], target: int) -> tuple[Component, ...]:
        """Return the components in these slots that could touch one target."""
        count = len(self.common)
        parts = (self.common[s] if s < count else self.packed[s - count].get(target) for s in slots)
        return tuple(sorted(part for part in parts if part))


def _pack(dependents: Mapping[Component, set[int]]) -> list[dict[int, Component]]:
    """Return the slots, each with its component by target. This is greedy coloring: a component
    takes the first slot that is free for all its targets."""
    slots: list[dict[int, Component]] = []
    taken: dict[int, int] = {}
    for part, targets in sorted(dependents.items(), key=lambda item: -len(item[1])):
        busy = 0
        for target in targets:
            busy |= taken.get(target, 0)
        slot = (~busy & (busy + 1)).bit_length() - 1  # the lowest bit that is not set
        if slot == len(slots):
            slots.append({})
        for target in sorted(targets):
            slots[slot][target] = part
            taken[target] = taken.get(target, 0) | 1 << slot
    return slots
