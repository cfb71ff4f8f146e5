"""What each of very many discs touches.

The centers are halved again and again. Each half forgets the arcs that none of its discs
reaches and the shapes that all of them touch, so that little is left to test one by one.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gridsim.geography.polylines import Key, Shapes, reach_of
from gridsim.geography.sphere import Arcs, Flags, Floats, Indices

Bits = NDArray[np.uint64]

TILE_CENTERS = 512
TILE_TESTS = 60_000
SLACK = 1e-7  # more than an arc cosine is ever wrong by


class Tile(NamedTuple):
    """Some neighboring disc centers, by index, and the shapes that their discs touch."""

    centers: Indices
    always: Indices  # the shapes that every one of them touches
    sometimes: Indices
    touches: Flags  # a row per shape in `sometimes`, a column per center


def tiles(arcs: Arcs, centers: Floats, reach: float) -> Iterator[Tile]:
    """Yield tiles that hold each center once, for discs with the angular radius `reach`."""
    work = [(np.arange(len(centers)), arcs, arcs.shape[:0])] if len(centers) else []
    while work:
        which, near, always = work.pop()
        points = centers[which]
        near, covering = _undecided(near, points, reach)
        always = np.concatenate([always, covering])
        few = len(which) <= TILE_CENTERS and len(which) * len(near.shape) <= TILE_TESTS
        if few or len(which) == 1:
            touches = near.nearness(points) >= math.cos(reach)
            shapes, firsts = np.unique(near.shape, return_index=True)
            if len(shapes) < len(near.shape):
                touches = np.logical_or.reduceat(touches, firsts)
            yield Tile(which, always, shapes, touches)
        else:
            work += [(which[half], near, always) for half in halves(points)]


def halves(points: Floats) -> list[Indices]:
    """Return the indexes of the points in two halves, divided across their widest extent."""
    widest = max(points.T, key=np.ptp)
    return np.split(np.argsort(widest, kind="stable"), [len(points) // 2])


def touched_bits(shapes: Shapes[Key], centers: Floats, radius_km: float) -> Bits:
    """Return which shapes each disc touches: a row per shape and a bit per disc.

    The centers are unit vectors. The bits are packed 64 to a word.
    """
    touched = np.zeros((len(shapes.keys), (len(centers) + 63) // 64 * 64), dtype=bool)
    for tile in tiles(shapes.arcs, centers, reach_of(radius_km)):
        touched[np.ix_(tile.always, tile.centers)] = True
        touched[np.ix_(tile.sometimes, tile.centers)] = tile.touches
    return np.packbits(touched, axis=1, bitorder="little").view("<u8").astype(np.uint64)


def _undecided(arcs: Arcs, points: Floats, reach: float) -> tuple[Arcs, Indices]:
    """Return the arcs that still need a test, and the shapes within reach of all points."""
    middle = points[(points @ points.sum(axis=0)).argmax()]
    extent = math.acos(np.clip((points @ middle).min(), -1, 1)) + SLACK
    distance = np.arccos(arcs.nearness(middle[None])[:, 0].clip(-1, 1))
    covering = np.unique(arcs.shape[distance + extent < reach])
    return arcs.where((distance - extent <= reach) & ~np.isin(arcs.shape, covering)), covering
