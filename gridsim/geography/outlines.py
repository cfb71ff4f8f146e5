"""The outline at some distance round each shape, and the corners where outlines cross.

Every piece of an outline is part of a circle on the sphere: round a point of the shape, or,
beside an arc, round that arc's pole. A piece too many costs only time.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from gridsim.geography.nearby import Nearby
from gridsim.geography.sphere import Arcs, Flags, Floats, Indices, dot, sideways, spread, unit
from gridsim.geography.tiles import halves

WIDEST_TURN = math.pi / 4  # of one piece, so that a box fits it well
SHORT = 0.005  # about 30 km: a piece this short is not worth dividing
PIECES_AT_ONCE = 1024


class Pieces(NamedTuple):
    """Pieces of circles on the sphere, a row each.

    A piece is the points `height * axis + cos(t) * x + sin(t) * y`, for t from `low` to `high`.
    """

    axis: Floats
    height: Floats
    x: Floats
    y: Floats
    low: Floats
    high: Floats

    @classmethod
    def round(cls, axis: Floats, distance: float, toward: Floats, turn: Floats) -> "Pieces":
        """Return a piece at `distance` round each axis, `turn` wide and centered on `toward`."""
        x = toward * math.sin(distance)
        height = np.full(len(axis), math.cos(distance))
        return cls(axis, height, x, np.cross(axis, x), -turn / 2, turn / 2)

    @classmethod
    def join(cls, parts: Sequence["Pieces"]) -> "Pieces":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def take(self, which: Indices | Flags) -> "Pieces":
        return Pieces(*(column[which] for column in self))

    def at(self, turn: Floats) -> Floats:
        """Return the point of each piece's circle at the angle `turn`."""
        t = turn[:, None]
        return self.height[:, None] * self.axis + np.cos(t) * self.x + np.sin(t) * self.y

    def within(self, axis: Floats, height: Floats | float) -> tuple[Floats, Floats]:
        """Return the middle and half the width of each circle's part inside another circle."""
        a, b = dot(self.x, axis), dot(self.y, axis)
        rise = height - self.height * dot(self.axis, axis)
        return np.arctan2(b, a), np.arccos((rise / np.hypot(a, b).clip(1e-300)).clip(-1, 1))


def outlines(arcs: Arcs, distance: float) -> Pieces:
    """Return pieces of circles that hold every point at exactly `distance` from a shape."""
    joint = np.flatnonzero(arcs.shape[:-1] == arcs.shape[1:])
    tips = [np.delete(arcs.start, joint + 1, axis=0), np.delete(arcs.end, joint, axis=0)]
    ends = np.unique(np.vstack(tips), axis=0)  # many links end at one node
    circles = Pieces.round(ends, distance, sideways(ends), np.full(len(ends), math.tau))

    # Only the outer side of a bend is rounded.
    outward = -arcs.back[joint] - arcs.ahead[joint + 1]
    bend, turn = arcs.end[joint], 2 * np.arcsin((np.sqrt(dot(outward, outward)) / 2).clip(0, 1))
    bends = Pieces.round(bend, distance, unit(np.cross(np.cross(bend, outward), bend)), turn)

    long = np.flatnonzero(arcs.length > 0)
    middle, length = unit(arcs.start + arcs.end)[long], arcs.length[long]
    sides = [
        Pieces.round(side * arcs.pole[long], math.pi / 2 - distance, middle, length)
        for side in (1, -1)
    ]
    arc = np.concatenate([joint, long, long])
    order = np.argsort(arc, kind="stable")
    order = order[np.append(turn > 1e-12, np.ones(2 * len(long), dtype=bool))[order]]
    along = Pieces.join([bends, *sides]).take(order)
    along = _trimmed(along, arcs.shape[arc[order]], arcs.end[arc[order]], distance)
    return _divided(Pieces.join([circles, along]), max(distance, SHORT))


def corners(pieces: Pieces) -> Iterator[Floats]:
    """Yield the pieces' ends and crossings, in batches of neighbors."""
    pieces = pieces.take(spatial_order(pieces.at(pieces.low)))
    start, end = pieces.at(pieces.low), pieces.at(pieces.high)
    bulge = np.sqrt(dot(pieces.x, pieces.x)) * (1 - np.cos((pieces.high - pieces.low) / 2))
    nearby = Nearby(start, end, bulge)
    for first in range(0, len(start), PIECES_AT_ONCE):
        stop = first + PIECES_AT_ONCE
        one, other = nearby.pairs(first, stop)
        found = [start[first:stop], end[first:stop]]
        for part in np.array_split(np.arange(len(one)), len(one) // 100_000 + 1):
            found += _crossings(pieces.take(one[part]), pieces.take(other[part]))
        yield np.vstack(found)


def spatial_order(points: Floats) -> Indices:
    """Return an order of the points in which near ones mostly come together."""
    if len(points) <= 256:
        return np.arange(len(points))
    return np.concatenate([half[spatial_order(points[half])] for half in halves(points)])


def _crossings(one: Pieces, other: Pieces) -> Iterator[Floats]:
    """Yield the points at which each piece of `one` crosses the same row of `other`."""
    middle, half = one.within(other.axis, other.height)
    for turn in (_wrapped(middle - half), _wrapped(middle + half)):
        hit = np.flatnonzero((half > 0) & (half < math.pi) & (one.low <= turn) & (turn <= one.high))
        points = one.take(hit).at(turn[hit])
        there = np.arctan2(dot(points, other.y[hit]), dot(points, other.x[hit]))
        yield points[(other.low[hit] <= there) & (there <= other.high[hit])]


def _trimmed(pieces: Pieces, shape: Indices, point: Floats, distance: float) -> Pieces:
    """Return the pieces without what is nearer than `distance` to a point of their own shape.

    That is nearly all of a winding course's pieces, which would otherwise cross each other in
    endless numbers. Each is tried against points 1, 2, 4... pieces away, and again among the rest.
    """
    height = math.cos(distance) + 2e-15  # rounding must not let a point cut its own pieces
    while True:
        before, step = len(shape), 1
        while True:
            early = np.flatnonzero(shape[step:] == shape[:-step])
            if not len(early):
                break
            for cut, by in ((early, early + step), (early + step, early)):
                part = pieces.take(cut)
                middle, half = part.within(point[by], height)
                from_low, from_high = _wrapped(part.low - middle), _wrapped(part.high - middle)
                pieces.low[cut] += np.where(np.abs(from_low) < half, half - from_low, 0)
                pieces.high[cut] -= np.where(np.abs(from_high) < half, half + from_high, 0)
            left = pieces.low <= pieces.high
            pieces, shape, point, step = pieces.take(left), shape[left], point[left], step * 2
        if len(shape) >= 0.9 * before:
            return pieces


def _divided(pieces: Pieces, longest: float) -> Pieces:
    """Return the pieces cut into parts no longer than `longest`, nor wider than WIDEST_TURN."""
    turn = pieces.high - pieces.low
    needed = np.maximum(turn / WIDEST_TURN, turn * np.sqrt(dot(pieces.x, pieces.x)) / longest)
    counts = np.ceil(needed).clip(1).astype(np.int64)
    piece, part = spread(counts)
    low, step = pieces.low[piece], (turn / counts)[piece]
    return pieces.take(piece)._replace(low=low + part * step, high=low + (part + 1) * step)


def _wrapped(turn: Floats) -> Floats:
    """Return the angles brought into the range from -pi to pi."""
    return turn - math.tau * np.round(turn / math.tau)
