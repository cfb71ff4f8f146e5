"""The map's projection: Mercator's, which keeps north up and discs round at any latitude."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from gridsim.geography.sphere import Floats
from gridsim.model.geography import Point, Window, window_around

MOST_LATITUDE = 85  # beyond it, the projection runs off to infinity
LEAST_SIDE = 0.01  # degrees of longitude


class Projection(NamedTuple):
    """From longitude and latitude to x and y, with y downward. projection.js does the same."""

    west: float
    top: float  # as `_northing` gives it
    side: float  # the degrees of longitude in one unit
    middle: float  # the longitude opposite the one at which the world is cut open

    @classmethod
    def around(cls, points: Iterable[Point]) -> "Projection":
        """Return the projection that puts these points in the unit square."""
        west, east, south, north = window_around(points)
        bottom, top = _northing(np.array([south, north])).round(6).tolist()
        return cls(west, top, max(east - west, top - bottom, LEAST_SIDE), (west + east) / 2)

    def spots(self, places: Floats) -> Floats:
        """Return positions on the map. Longitudes are not wrapped, so a line may pass 180°."""
        lon, lat = places.T
        return np.column_stack([lon - self.west, self.top - _northing(lat)]) / self.side

    def nearest(self, points: Sequence[Point]) -> Floats:
        """Return the points, each moved by multiples of 360° to lie nearest the map."""
        places = np.array(points, dtype=float)
        places[:, 0] -= 360 * np.round((places[:, 0] - self.middle) / 360)
        return places

    def turned(self, places: Floats) -> Floats:
        """Return a shape's corners, all moved by one multiple of 360° to lie nearest the map."""
        lon = (places[:, 0].min() + places[:, 0].max()) / 2
        return np.asarray(places - [360 * round((lon - self.middle) / 360), 0])

    def window(self, low: Floats, high: Floats) -> Window:
        """Return the box in degrees between two corners on the map."""
        west, east = (self.west + self.side * x for x in (low[0], high[0]))
        northings = np.radians(self.top - self.side * np.array([high[1], low[1]]))
        return Window(west, east, *np.degrees(np.arctan(np.sinh(northings))).tolist())


def _northing(lat: Floats) -> Floats:
    radians = np.radians(lat.clip(-MOST_LATITUDE, MOST_LATITUDE))
    return np.asarray(np.degrees(np.arcsinh(np.tan(radians))))
