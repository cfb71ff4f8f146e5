"""Points and polylines on the sphere, their lengths, and which of them a disc touches."""

import math
from collections.abc import Hashable, Mapping, Sequence
from typing import Generic, TypeVar

import numpy as np

from gridsim.geography.sphere import Arcs, Floats, Indices, angle, degrees
from gridsim.model.geography import EARTH_RADIUS_KM, Circle, Point, unit_vectors

Key = TypeVar("Key", bound=Hashable)
Shape = Sequence[Point]

TOLERANCE_KM = 0.00025  # what a disc or an area misses by no more than this, it touches
DECIMALS = 6  # of the coordinates that are given out
SAME_POINT = 1e-6 / EARTH_RADIUS_KM  # a millimeter


def length_km(course: Shape) -> float:
    """Return a polyline's length in km, rounded to the meter."""
    points = unit_vectors(course)
    return round(float(angle(points[:-1], points[1:]).sum()) * EARTH_RADIUS_KM, 3)


def reach_of(radius_km: float) -> float:
    """Return the angle from a disc's center, in radians, within which it touches a shape."""
    if not radius_km >= 0:
        raise ValueError(f"a radius must be 0 km or more, not {radius_km}")
    return min((radius_km + TOLERANCE_KM) / EARTH_RADIUS_KM, math.pi)


def points_of(vectors: Floats) -> list[Point]:
    """Return unit vectors as points, with rounded longitude and latitude."""
    return [Point(*row) for row in (degrees(vectors).round(DECIMALS) + 0.0).tolist()]


def rim(circle: Circle, corners: int = 96) -> list[Point]:
    """Return a circle as a closed, counterclockwise ring. Its longitudes may run on past 180°."""
    center, east = unit_vectors([circle.center, Point(circle.lon + 90, 0)])
    turn = np.linspace(0, math.tau, corners, endpoint=False)[:, None]
    ways = np.cos(turn) * east + np.sin(turn) * np.cross(center, east)
    reach = circle.radius_km / EARTH_RADIUS_KM
    places = degrees(center * math.cos(reach) + ways * math.sin(reach))
    places[:, 0] -= 360 * np.round((places[:, 0] - circle.lon) / 360)
    ring = [Point(*row) for row in places.round(DECIMALS).tolist()]
    return [*ring, ring[0]]


class Shapes(Generic[Key]):
    """Points and polylines by key, turned into arcs once for many queries.

    Row i of any answer belongs to `keys[i]`. Raises ValueError for a shape that can't be drawn.
    """

    def __init__(self, shapes: Mapping[Key, Shape]) -> None:
        self.keys = list(shapes)
        counts = np.array([len(shape) for shape in shapes.values()], dtype=np.int64)
        owner = np.repeat(np.arange(len(counts)), counts)
        places = np.array([p for shape in shapes.values() for p in shape], float).reshape(-1, 2)
        self._refuse(np.flatnonzero(counts == 0), "has no points")
        on_earth = np.isfinite(places[:, 0]) & (np.abs(places[:, 1]) <= 90)
        self._refuse(owner[~on_earth], "has a point that is not on the Earth")
        points = unit_vectors(p for shape in shapes.values() for p in shape)

        step = np.where(owner[:-1] == owner[1:], angle(points[:-1], points[1:]), 0)
        opposite = np.flatnonzero(step > math.pi - 1e-6)
        self._refuse(owner[opposite], "joins opposite points of the Earth; add a point between")
        moves = step > SAME_POINT
        starts = np.flatnonzero(moves)
        lone = np.searchsorted(owner, np.setdiff1d(np.arange(len(counts)), owner[starts]))
        first = np.sort(np.concatenate([starts, lone]))
        last = first + np.append(moves, False)[first]
        self.arcs = Arcs.between(owner[first], points[first], points[last])

    def touched(self, center: Point, radius_km: float) -> list[Key]:
        """Return the keys of the shapes that a disc touches, in the order given."""
        near = self.arcs.nearness(unit_vectors([center]))[:, 0] >= math.cos(reach_of(radius_km))
        return [self.keys[row] for row in np.unique(self.arcs.shape[near])]

    def _refuse(self, rows: Indices, reason: str) -> None:
        if len(rows):
            raise ValueError(f"{self.keys[rows[0]]} {reason}")
