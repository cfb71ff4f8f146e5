"""Unit vectors and great-circle arcs, a row each. Lengths are angles, in radians."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Flags = NDArray[np.bool_]


def dot(a: Floats, b: Floats) -> Floats:
    """Return the dot product of each pair of rows."""
    products: Floats = np.einsum("...i,...i->...", a, b)
    return products


def unit(vectors: Floats) -> Floats:
    """Return the vectors scaled to length 1. Zero stays zero."""
    return vectors / np.maximum(np.sqrt(dot(vectors, vectors)), 1e-300)[..., None]


def angle(a: Floats, b: Floats) -> Floats:
    """Return the angle between unit vectors. Unlike the arc cosine, it suits near points too."""
    return 2 * np.arctan2(np.sqrt(dot(a - b, a - b)), np.sqrt(dot(a + b, a + b)))


def sideways(vectors: Floats) -> Floats:
    """Return a unit vector at right angles to each vector."""
    return unit(np.cross(vectors, np.eye(3)[np.abs(vectors).argmin(axis=-1)]))


def degrees(vectors: Floats) -> Floats:
    """Return unit vectors as rows of longitude and latitude."""
    x, y, z = vectors.T
    places: Floats = np.degrees(np.column_stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]))
    return places


def from_degrees(places: Floats) -> Floats:
    """Return rows of longitude and latitude as unit vectors."""
    lon, lat = np.radians(places).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def spread(counts: Indices) -> tuple[Indices, Indices]:
    """Return each index repeated by its count, and the number of each repeat.

    For the counts [2, 1], that is [0, 0, 1] and [0, 1, 0].
    """
    index = np.repeat(np.arange(len(counts)), counts)
    return index, np.arange(len(index)) - (np.cumsum(counts) - counts)[index]


class Arcs(NamedTuple):
    """Great-circle arcs, a row each. A point is an arc of no length, with zero directions."""

    shape: Indices  # which one it is part of; ascending
    start: Floats
    end: Floats
    pole: Floats  # of its great circle
    ahead: Floats  # the way along it from its start
    back: Floats  # the way along it from its end

    @classmethod
    def between(cls, shape: Indices, start: Floats, end: Floats) -> "Arcs":
        pole = unit(np.cross(start, end - start))  # the difference keeps short arcs accurate
        return cls(shape, start, end, pole, np.cross(pole, start), np.cross(end, pole))

    @property
    def length(self) -> Floats:
        return angle(self.start, self.end)

    def where(self, wanted: Flags) -> "Arcs":
        which = np.flatnonzero(wanted)
        return Arcs(self.shape[which], *(column.take(which, axis=0) for column in self[1:]))

    def at(self, which: Indices, along: Floats) -> Floats:
        """Return the points at the angles `along` from the starts of the arcs `which`."""
        turn = along[:, None]
        return self.start[which] * np.cos(turn) + self.ahead[which] * np.sin(turn)

    def split(self, longest: float) -> "Arcs":
        """Return the arcs cut into equal parts, none longer than the angle `longest`."""
        length = self.length
        counts = np.maximum(np.ceil(length / longest), 1).astype(np.int64)
        arc, part = spread(counts)
        step = (length / counts)[arc]
        start, end = self.at(arc, part * step), self.at(arc, (part + 1) * step)
        return Arcs.between(self.shape[arc], start, end)

    def nearness(self, points: Floats) -> Floats:
        """Return the cosine of each distance, with a row per arc and a column per point."""
        across = points.T
        nearness: Floats = np.maximum(self.start @ across, self.end @ across)
        abreast = (self.ahead @ across > 0) & (self.back @ across > 0)
        nearness[abreast] = np.sqrt(np.abs(1 - (self.pole @ across)[abreast] ** 2))
        return nearness
