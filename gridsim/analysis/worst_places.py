"""The places where a disc, with all that it touches down, cuts off the most groups."""

import math
from collections.abc import Sequence, Set
from typing import NamedTuple

import numpy as np

from gridsim.geography.atlas import Atlas, standing
from gridsim.geography.discs import discs
from gridsim.geography.sphere import angle
from gridsim.geography.tiles import touched_bits
from gridsim.model.components import Component
from gridsim.model.demand import Demand
from gridsim.model.geography import EARTH_RADIUS_KM, Point, Window, unit_vectors, window_around
from gridsim.model.network import Network
from gridsim.verification.injection.bits import AnyOf, Bits, Indices, unpacked
from gridsim.verification.injection.connectivity import Connectivity

PLACES = 5  # for each radius
CELLS = 48  # along the longer side of the field
LEFT_OUT = -1  # the harm of a disc that holds every control center


class HarmGrid(NamedTuple):
    window: Window
    harm: Indices  # rows from south to north

    def rows(self) -> list[list[int | None]]:
        """Return the harm as lists, with None where the discs hold every control center."""
        return [[None if n == LEFT_OUT else n for n in row] for row in self.harm.tolist()]


class Survey(NamedTuple):
    worst: list[Point]  # the worst first; their discs don't overlap
    discs: int
    field: HarmGrid | None


class DiscSearch:
    """Searches for the discs that cut off the most groups. A group with no path does not count."""

    def __init__(self, network: Network, built: Set[Component], demands: Sequence[Demand]) -> None:
        self.heard, engine = Connectivity.of_connected(network, built, demands)
        self.connectivity = engine
        in_use = (
            part
            for part in standing(network, built)
            if part.kind == "control_center" or engine.rows_of(part)
        )
        self._atlas = atlas = Atlas(network, in_use)
        hits: list[list[int]] = [[] for _ in engine.rows]
        for shape, parts in enumerate(atlas.parts):
            for row in {row for part in parts for row in engine.rows_of(part)}:
                hits[row].append(shape)
        self._down = AnyOf(hits)
        # While one center has no coordinates, no disc is known to hold them all.
        self._centers = [
            shape
            for shape, parts in enumerate(atlas.parts)
            if any(part.kind == "control_center" for part in parts)
            and all(network.centers.values())
        ]

    def survey(self, radius_km: float) -> Survey:
        """Return the worst discs of this radius, and a map of the harm.

        More failures never help, so it skips a disc that touches only part of what another does.
        """
        centers: list[Point] = []
        harms = [np.zeros(0, dtype=np.int64)]
        for batch in discs(self._atlas.shapes, radius_km, maximal=True, never_all=self._centers):
            centers += batch.centers
            harms.append(self._harm(batch.touched)[: len(batch.centers)])
        if not centers:
            return Survey([], 0, None)
        harm = np.concatenate(harms)
        worst = _apart(centers, harm, radius_km)
        return Survey(worst, len(centers), self._field(centers, harm, radius_km))

    def _harm(self, touched: Bits) -> Indices:
        """Return how many groups each disc cuts off."""
        words, counts = self.connectivity.batch // 64, []
        for first in range(0, touched.shape[1], words):
            cut = self.connectivity.cut_off(self._down(touched[:, first : first + words]))
            counts.append(unpacked(cut).sum(axis=0, dtype=np.int64))
        harm: Indices = np.concatenate(counts)
        if self._centers:
            harm[unpacked(touched[self._centers]).all(axis=0)] = LEFT_OUT
        return harm

    def _field(self, centers: list[Point], harm: Indices, radius_km: float) -> HarmGrid:
        """Return a grid of cells, each with the most harm of a disc at its middle or searched in
        it."""
        points = [point for course in self._atlas.courses for point in course]
        window, rows, columns = _lattice(window_around([*points, *centers]), radius_km)
        west, east, south, north = window
        width, height = (east - west) / columns, (north - south) / rows
        middles = unit_vectors(
            Point(west + (column + 0.5) * width, south + (row + 0.5) * height)
            for row in range(rows)
            for column in range(columns)
        )
        touched = touched_bits(self._atlas.shapes, middles, radius_km)
        field = self._harm(touched)[: len(middles)].reshape(rows, columns)
        lon, lat = np.array(centers).T
        row = ((lat - south) / height).astype(int).clip(0, rows - 1)
        column = ((lon - west) % 360 / width).astype(int).clip(0, columns - 1)
        np.maximum.at(field, (row, column), harm)
        return HarmGrid(window, field)


def _apart(centers: list[Point], harm: Indices, radius_km: float) -> list[Point]:
    """Return the centers of the most harmful discs that do not overlap, the worst first."""
    vectors, left, found = unit_vectors(centers), harm.copy(), list[Point]()
    while len(found) < PLACES and (not found or left.max() > 0):
        worst = int(left.argmax())
        found.append(centers[worst])
        left[angle(vectors, vectors[worst]) * EARTH_RADIUS_KM <= 2 * radius_km] = 0
    return found


def _lattice(around: Window, radius_km: float) -> tuple[Window, int, int]:
    """Return the window widened by the radius, and how many rows and columns of near squares fill
    it."""
    pad = max(math.degrees(radius_km / EARTH_RADIUS_KM), 0.01)
    south, north = max(around.south - pad, -90), min(around.north + pad, 90)
    across = math.cos(math.radians((south + north) / 2))
    side = min(pad / across, (360 - around.east + around.west) / 2)
    edges = around.west - side, around.east + side, south, north
    window = Window(*(round(edge, 4) for edge in edges))
    height, width = north - south, (window.east - window.west) * across
    rows, columns = (max(round(CELLS * s / max(height, width)), 1) for s in (height, width))
    return window, rows, columns
