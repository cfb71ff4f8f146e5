"""Bit matrices with a row per thing and a bit per failure state, 64 states to a word."""

from collections.abc import Iterator, Sequence
from math import comb

import numpy as np
from numpy.typing import NDArray

Bits = NDArray[np.uint64]
Floats = NDArray[np.float64]
Indices = NDArray[np.int64]

ONE = np.uint64(1)


def zeros(rows: int, states: int) -> Bits:
    """Return a matrix with no bit set."""
    return np.zeros((rows, (states + 63) // 64), dtype=np.uint64)


def word_and_bit(states: Indices) -> tuple[Indices, Bits]:
    """Return the word in which each state lies, and the mask of its bit there."""
    return states >> 6, ONE << (states & 63).astype(np.uint64)


def membership(sets: Indices, rows: int) -> Bits:
    """Return a matrix in which bit s is set in every row that `sets[s]` lists."""
    bits = zeros(rows, len(sets))
    word, bit = word_and_bit(np.arange(len(sets)))
    for members in sets.T:
        # No bit is added twice, so this is an OR, and NumPy has a fast path for adding.
        np.add.at(bits.reshape(-1), members * bits.shape[1] + word, bit)
    return bits


def set_bits(bits: Bits, states: int) -> tuple[Indices, Indices]:
    """Return the row and state of each set bit, by row and then state. Fast when few are set."""
    rows, words = np.nonzero(bits)
    octets = bits[rows, words].astype("<u8").view(np.uint8)
    found = np.flatnonzero(np.unpackbits(octets, bitorder="little"))
    state = words[found >> 6] * 64 + (found & 63)
    real = state < states
    return rows[found >> 6][real], state[real]


def unpacked(bits: Bits) -> NDArray[np.bool_]:
    return np.unpackbits(bits.astype("<u8").view(np.uint8), axis=1, bitorder="little").view(bool)


def packed(truths: NDArray[np.bool_]) -> Bits:
    return np.packbits(truths, axis=1, bitorder="little").view("<u8").astype(np.uint64)


def first_set_bit(row: Bits) -> int:
    """Return the first state whose bit is set. The row must have one."""
    word = int(np.flatnonzero(row)[0])
    value = int(row[word])
    return word * 64 + (value & -value).bit_length() - 1


def subsets(count: int, size: int, batch: int) -> Iterator[Indices]:
    """Yield every subset of `size` among `count` things, a row each, `batch` rows at a time."""
    total = comb(count, size)
    tables = [np.array([min(comb(n, k), total) for n in range(count)]) for k in range(size, 1, -1)]
    for start in range(0, total, batch):
        # A subset's rank, written in the combinatorial number system, lists its members.
        rank = np.arange(start, min(start + batch, total))
        columns = np.empty((size, len(rank)), dtype=np.int64)
        for column, table in zip(columns, tables, strict=False):
            column[:] = np.searchsorted(table, rank, side="right") - 1
            rank -= table[column]
        columns[size - 1 :] = rank
        yield columns.T


class AnyOf:
    """Row i of the output is the OR of the input rows that `members[i]` lists."""

    def __init__(self, members: Sequence[Sequence[int]]) -> None:
        self._count = len(members)
        layers: list[list[tuple[int, int]]] = [[] for _ in max(members, key=len, default=())]
        for target, sources in enumerate(members):
            for layer, source in zip(layers, sources, strict=False):
                layer.append((target, source))
        self._layers = [np.array(layer).T for layer in layers]

    def __call__(self, bits: Bits) -> Bits:
        out = np.zeros((self._count, bits.shape[1]), dtype=np.uint64)
        for targets, sources in self._layers:
            if len(targets) == self._count:
                out |= bits[sources]
            else:
                out[targets] |= bits[sources]
        return out
