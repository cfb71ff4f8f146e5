"""Finds the maximal sets: those that are part of no other."""

from collections.abc import Sequence

import numpy as np

from gridsim.geography.sphere import Flags, Indices

SKETCH_BITS = 1024


def maximal_columns(members: Flags) -> Flags:
    """Flag the columns, each a set, that are part of no larger one. It suits a few sets."""
    ones = members.astype(np.float32)
    size = ones.sum(axis=0)
    inside = (ones.T @ ones == size[:, None]) & (size > size[:, None])
    return np.asarray(~inside.any(axis=1))


def maximal_sets(sets: Sequence[Indices]) -> Flags:
    """Flag the sets that are part of no other. They may be many, but distinct and not empty.

    A set's only rivals are the larger ones that hold its rarest member. A short sketch of each,
    with a bit per member, rules out nearly all of those at once.
    """
    kept = np.zeros(len(sets), dtype=bool)
    if not sets:
        return kept
    frequency = np.bincount(np.concatenate(sets))
    holders = np.empty(frequency.sum(), dtype=np.int32)  # for each member, the kept sets with it
    first = np.cumsum(frequency) - frequency
    stop = first.copy()
    lacks = np.empty((len(sets), SKETCH_BITS // 64), dtype=np.uint64)
    for index in np.argsort([-len(members) for members in sets], kind="stable"):
        members = sets[index]
        marks = np.zeros(SKETCH_BITS, dtype=bool)
        marks[members % SKETCH_BITS] = True
        sketch = np.packbits(marks).view(np.uint64)
        rarest = members[(stop[members] - first[members]).argmin()]
        rivals = holders[first[rarest] : stop[rarest]]
        rivals = rivals[~(lacks[rivals] & sketch).any(axis=1)]
        if not any(set(sets[rival].tolist()).issuperset(members.tolist()) for rival in rivals):
            kept[index], lacks[index] = True, ~sketch
            holders[stop[members]] = index
            stop[members] += 1
    return kept
