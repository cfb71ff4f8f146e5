"""Points on the Earth and the distances between them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

EARTH_RADIUS_KM = 6371.0088


class Point(NamedTuple):
    lon: float
    lat: float


Course = tuple[Point, ...]  # joined by great circles; a place has one point


class Circle(NamedTuple):
    lon: float
    lat: float
    radius_km: float

    @property
    def center(self) -> Point:
        return Point(self.lon, self.lat)

    def spelled(self) -> str:
        """Return it as the command line takes it: `circle:LON:LAT:KM`."""
        return ":".join(["circle", *(np.format_float_positional(n, trim="-") for n in self)])


@dataclass(frozen=True, slots=True)
class Hazard:
    """Where a shared risk lies: a circle, or else polygons."""

    circle: Circle | None
    polygons: tuple[tuple[Course, ...], ...] = ()  # each an outer ring, and then its holes
    exposed: tuple[str, ...] = ()  # the sites and control centers inside
    sites_lost: bool = False  # it takes those down too, with the power lines that it touches


class DuctRule(NamedTuple):
    """Links share a duct if they run within `within_m` of each other for `min_km`."""

    within_m: float
    min_km: float


@dataclass(frozen=True, slots=True)
class Duct:
    """Where the links of a shared risk run together."""

    place: Point
    stretches: tuple[Course, ...]
    length_km: float


class Window(NamedTuple):
    """A box in degrees. Across 180°, `east` goes on past it."""

    west: float
    east: float
    south: float
    north: float


def window_around(points: Iterable[Point]) -> Window:
    """Return the smallest box that holds the points. It may cross 180°."""
    lons, lats = map(sorted, zip(*points, strict=True))
    spans = [(lons[0], lons[-1]), *((west, east + 360) for east, west in pairwise(lons))]
    west, east = min(spans, key=lambda span: span[1] - span[0])
    return Window(west, east, lats[0], lats[-1])


def distance_km(a: Point | None, b: Point | None) -> float | None:
    """Return the great-circle distance to the meter, or None if an end has no coordinates."""
    if a is None or b is None:
        return None
    north, east = math.radians(b.lat - a.lat), math.radians(b.lon - a.lon)
    across = math.cos(math.radians(a.lat)) * math.cos(math.radians(b.lat))
    haversine = math.sin(north / 2) ** 2 + across * math.sin(east / 2) ** 2
    return round(2 * EARTH_RADIUS_KM * math.asin(min(1.0, math.sqrt(haversine))), 3)


def opposite(a: Point, b: Point) -> bool:
    """Whether they face each other across the Earth, so that no one great circle joins them."""
    return abs(a.lat + b.lat) < 0.001 and (distance_km(a, b) or 0) > math.pi * EARTH_RADIUS_KM - 0.1


def unit_vectors(points: Iterable[Point]) -> NDArray[np.float64]:
    """Return a row of x, y and z on the unit sphere for each point. Nearer points have a larger dot
    product."""
    lon, lat = np.radians(np.array(list(points), dtype=float).reshape(-1, 2)).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
