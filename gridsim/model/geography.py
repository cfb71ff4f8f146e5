"""Points on the Earth and the distances between them."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

EARTH_RADIUS_KM = 6371.0088


class Point(NamedTuple):
    lon: float
    lat: float


def distance_km(a: Point | None, b: Point | None) -> float | None:
    """The great-circle distance to the meter, or None when an end has no coordinates."""
    if a is None or b is None:
        return None
    north, east = math.radians(b.lat - a.lat), math.radians(b.lon - a.lon)
    across = math.cos(math.radians(a.lat)) * math.cos(math.radians(b.lat))
    haversine = math.sin(north / 2) ** 2 + across * math.sin(east / 2) ** 2
    return round(2 * EARTH_RADIUS_KM * math.asin(min(1.0, math.sqrt(haversine))), 3)


def unit_vectors(points: Iterable[Point]) -> NDArray[np.float64]:
    """A row per point on the unit sphere, where the larger dot product is the nearer."""
    lon, lat = np.radians(np.array(list(points), dtype=float).reshape(-1, 2)).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
