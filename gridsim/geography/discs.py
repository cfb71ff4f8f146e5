"""Every set of shapes that one disc of a given radius can touch, with a center for each.

What a disc touches changes only where its center crosses the outline round a shape. The outlines
divide the sphere into cells, and every cell has a corner. So the corners are tried, drawn in by a
margin that rounding cannot cross. Only a cell too thin for that margin can be missed.
"""

import math
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from gridsim.geography.outlines import Pieces, corners, outlines, spatial_order
from gridsim.geography.polylines import DECIMALS, Key, Shapes, points_of, reach_of
from gridsim.geography.sphere import (
    Arcs,
    Flags,
    Floats,
    Indices,
    degrees,
    from_degrees,
    sideways,
    unit,
)
from gridsim.geography.subsets import maximal_columns, maximal_sets
from gridsim.geography.tiles import Bits, Tile, tiles, touched_bits
from gridsim.model.geography import EARTH_RADIUS_KM, Point

SMALLEST_RADIUS_KM = 0.001  # below it, a cosine is too coarse for the margin
LARGEST_RADIUS_KM = 10_000  # outlines are drawn for discs of less than a hemisphere
MARGIN = 0.0001 / EARTH_RADIUS_KM  # 10 cm; rounding moves a center by 8 cm at most
ROOM = 0.0009 / EARTH_RADIUS_KM  # between a center and every outline, where its cell allows
BATCH_BYTES = 32_000_000


class Discs(NamedTuple):
    """A batch of discs, with the shapes that each one touches."""

    centers: list[Point]
    touched: Bits  # a row per shape and a bit per center, 64 centers to a word


def discs(
    shapes: Shapes[Key],
    radius_km: float,
    *,
    maximal: bool = False,
    never_all: Collection[Key] = (),
) -> Iterator[Discs]:
    """Yield, in batches, one disc for each non-empty set of shapes that a disc can touch.

    Discs that touch every shape of `never_all` are left out. With `maximal`, so are those whose
    set is part of another remaining disc's.
    """
    if not SMALLEST_RADIUS_KM <= radius_km <= LARGEST_RADIUS_KM:
        raise ValueError(
            f"a radius must be from 1 m to {LARGEST_RADIUS_KM:,} km, not {radius_km} km"
        )
    reach = reach_of(radius_km)
    if not shapes.keys:
        return
    row = {key: index for index, key in enumerate(shapes.keys)}
    spared = np.zeros(len(row), dtype=bool)
    spared[[row[key] for key in never_all]] = True
    search = _Search(shapes.arcs, reach, spared)
    cells = search.cells(maximal)
    if maximal:
        cells = cells.take(np.flatnonzero(maximal_sets(search.sets(cells.corner))))
    centers = search.centers(cells)
    centers = centers[spatial_order(centers)]
    batch = max(BATCH_BYTES // len(shapes.keys) // 64, 1) * 64
    for first in range(0, len(centers), batch):
        part = centers[first : first + batch]
        yield Discs(points_of(part), touched_bits(shapes, part, radius_km))


class _Cells(NamedTuple):
    """The regions in which a disc's center touches the same set of shapes, a row each."""

    digest: Bits  # stands for the set: the sum of a random 64-bit number per shape
    corner: Floats
    total: Floats  # the sum of its corners, which points to its middle

    def take(self, which: Indices) -> "_Cells":
        return _Cells(self.digest[which], self.corner[which], self.total[which])

    @classmethod
    def merged(cls, parts: list["_Cells"]) -> "_Cells":
        """Return the cells of all parts, with those of the same set made one."""
        digest, corner, total = map(np.concatenate, zip(*parts, strict=True))
        digest, first, cell = np.unique(digest, return_index=True, return_inverse=True)
        sums = np.column_stack([np.bincount(cell, column) for column in total.T])
        return cls(digest, corner[first], sums.astype(float))


class _Search:
    """Finds the cells for discs of one size. `spared` flags the shapes of `never_all`."""

    def __init__(self, arcs: Arcs, reach: float, spared: Flags) -> None:
        self.arcs, self.reach, self.spared = arcs, reach, spared
        self._numbers = np.random.PCG64(0).random_raw(len(spared))

    def cells(self, maximal: bool) -> _Cells:
        """Return the cells. With `maximal`, many whose set lies within another are skipped."""
        # A maximal set's cell is inside each outline that bounds it, unless that shape is spared.
        avoided = self.arcs.where(self.spared[self.arcs.shape]) if maximal else self.arcs
        inner = outlines(self.arcs, self.reach - MARGIN)
        found = []
        for points in corners(Pieces.join([inner, outlines(avoided, self.reach + MARGIN)])):
            points, parts = _distinct(_rounded(points)), []
            for tile in tiles(self.arcs, points, self.reach):
                tile = self._wanted(tile, maximal)
                kept = points[tile.centers]
                parts.append(_Cells(self._digest(tile), corner=kept, total=kept))
            found.append(_Cells.merged(parts))
        return _Cells.merged(found)

    def sets(self, centers: Floats) -> list[Indices]:
        """Return for each center the indexes of the shapes that its disc touches."""
        found = {
            center: np.concatenate([tile.always, tile.sometimes[touches]])
            for tile in tiles(self.arcs, centers, self.reach)
            for center, touches in zip(tile.centers.tolist(), tile.touches.T, strict=True)
        }
        return [found[center] for center in range(len(centers))]

    def centers(self, cells: _Cells) -> Floats:
        """Return a center in each cell, clear of the cell's edges where there is room."""
        centers, left = cells.corner.copy(), np.arange(len(cells.digest))
        middle = unit(cells.total)
        steps = (self.reach / 30, self.reach / 1000, 5 * ROOM)
        tries = [(middle, 0.0), *((at, step) for step in steps for at in (middle, cells.corner))]
        for origin, step in tries:
            trials = _ring(origin[left], step, 8 if step else 1)
            flat, wanted = trials.reshape(-1, 3), cells.digest[left, None]
            smaller, larger = (self._digests(flat, self.reach + by) for by in (-ROOM, ROOM))
            fits = (smaller == larger).reshape(trials.shape[:2])
            fits &= smaller.reshape(fits.shape) == wanted
            done = fits.any(axis=1)
            centers[left[done]] = trials[done, fits[done].argmax(axis=1)]
            left = left[~done]
        return centers

    def _wanted(self, tile: Tile, maximal: bool) -> Tile:
        """Return the tile without the centers that `discs` leaves out."""
        keep: Flags = tile.touches.sum(axis=0) + len(tile.always) > 0
        if self.spared.any():
            held = tile.touches[self.spared[tile.sometimes]].sum(axis=0)
            keep &= held + self.spared[tile.always].sum() < self.spared.sum()
        if maximal:
            keep[keep] = maximal_columns(tile.touches[:, keep])
        return tile._replace(centers=tile.centers[keep], touches=tile.touches[:, keep])

    def _digest(self, tile: Tile) -> Bits:
        """Return for each center of a tile a hash of the set that it touches."""
        sums: Bits = self._numbers[tile.sometimes] @ tile.touches
        sums += self._numbers[tile.always].sum()
        return sums

    def _digests(self, centers: Floats, reach: float) -> Bits:
        digests = np.empty(len(centers), dtype=np.uint64)
        for tile in tiles(self.arcs, centers, reach):
            digests[tile.centers] = self._digest(tile)
        return digests


def _rounded(points: Floats) -> Floats:
    return from_degrees(degrees(points).round(DECIMALS))


def _distinct(points: Floats) -> Floats:
    points = points[np.lexsort(points.T)]
    return points[np.flatnonzero(np.append(True, np.diff(points, axis=0).any(axis=1)))]


def _ring(origins: Floats, step: float, count: int) -> Floats:
    """Return for each origin `count` rounded points that lie a step away from it."""
    turn = np.linspace(0, math.tau, count, endpoint=False)[:, None]
    x = sideways(origins)
    way = np.cos(turn) * x[:, None] + np.sin(turn) * np.cross(origins, x)[:, None]
    return _rounded((origins[:, None] + step * way).reshape(-1, 3)).reshape(-1, count, 3)
