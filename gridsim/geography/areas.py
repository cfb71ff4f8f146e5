"""Which shapes a polygon touches.

A polygon's edges are straight in longitude and latitude, as GeoJSON defines them and a GIS draws
them. An edge takes the short way across 180°.
"""

import math
import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import shapely

from gridsim.geography.polylines import Key, Shapes, reach_of
from gridsim.geography.sphere import Floats, degrees
from gridsim.model.geography import EARTH_RADIUS_KM, Point

Ring = Sequence[Point]
Polygon = Sequence[Ring]  # the outer ring, then any holes

STEP_KM = 1  # up to 84°, an arc this short is straight on the map to within the tolerance
FAULTS = {
    "self-intersection": "its outline crosses or touches itself",
    "hole lies outside": "a hole lies outside it",
    "holes are nested": "a hole lies inside another",
    "interior is disconnected": "its holes cut it in two",
}


class Area:
    """One or more polygons, which may overlap. Raises ValueError if one is broken."""

    def __init__(self, polygons: Sequence[Polygon]) -> None:
        if not polygons:
            raise ValueError("the area has no polygon")
        self.parts = [_polygon(rings) for rings in polygons]


def touched_by(shapes: Shapes[Key], areas: Iterable[Area]) -> list[list[Key]]:
    """Return for each area the keys of the shapes that it touches, in the order given."""
    arcs = shapes.arcs.split(STEP_KM / EARTH_RADIUS_KM)
    start, end = degrees(arcs.start), degrees(arcs.end)
    end[:, 0] -= 360 * np.round((end[:, 0] - start[:, 0]) / 360)
    ends = np.stack([start, end], axis=1)
    tree = shapely.STRtree(np.asarray(shapely.linestrings(ends)))
    tolerance = math.degrees(reach_of(0))

    def rows(part: shapely.Polygon) -> Iterator[int]:
        west, south, east, north = part.bounds
        scale = np.array([math.cos(math.radians((south + north) / 2)), 1])
        scaled = shapely.transform(part, lambda places: places * scale)
        shapely.prepare(scaled)
        pad = tolerance / scale[0]
        for shift in range(math.ceil((west - 270) / 360) * 360, math.ceil(east + 270), 360):
            box = shapely.box(west - shift - pad, south - pad, east - shift + pad, north + pad)
            near = tree.query(box)
            moved = (ends[near] + [shift, 0]) * scale
            lone = (moved[:, 0] == moved[:, 1]).all(axis=1)  # a line of no length is not valid
            lines = np.where(lone, shapely.points(moved[:, 0]), shapely.linestrings(moved))
            yield from arcs.shape[near[shapely.dwithin(scaled, lines, tolerance)]].tolist()

    touched = ({row for part in area.parts for row in rows(part)} for area in areas)
    return [[shapes.keys[row] for row in sorted(found)] for found in touched]


def _polygon(rings: Polygon) -> shapely.Polygon:
    """Return the rings as a valid polygon, or raise ValueError with what is wrong."""
    shell, *holes = [_unwrapped(ring) for ring in rings or [[]]]
    middle = (shell[:, 0].min() + shell[:, 0].max()) / 2
    for hole in holes:
        hole[:, 0] -= 360 * np.round((hole[:, 0].mean() - middle) / 360)
    polygon = shapely.Polygon(shell, holes)
    if polygon.is_valid:
        return polygon
    if not polygon.convex_hull.area:
        raise ValueError("the polygon is broken: its corners lie on one line")
    found = shapely.is_valid_reason(polygon).lower()
    reason = next((plain for fault, plain in FAULTS.items() if fault in found), found.split("[")[0])
    if place := re.search(r"\[(\S+) (\S+)\]", found):
        lon, lat = map(float, place.groups())
        reason += f" near longitude {math.remainder(lon, 360):g}, latitude {lat:g}"
    raise ValueError(f"the polygon is broken: {reason}")


def _unwrapped(ring: Ring) -> Floats:
    """Return the ring closed, with longitudes that run on past 180° rather than jump."""
    if len(set(map(tuple, ring))) < 3:
        raise ValueError("a polygon needs at least three different corners, and so does a hole")
    for lon, lat in ring:
        if not (abs(lon) <= 360 and abs(lat) <= 90):
            raise ValueError(
                f"longitude {lon:g}, latitude {lat:g} is not on the Earth; "
                "are the two swapped, or not in degrees?"
            )
    places = np.array([*ring, ring[0]], dtype=float)
    step = np.diff(places[:, 0])
    turns = np.round(step / 360)
    # From -180° to 180° is no step at all in a ring that passes across. In a band or a polar cap,
    # whose edges before and after run along that meridian, it is right round the Earth.
    edges = np.flatnonzero(np.diff(places, axis=0).any(axis=1))
    upright = step[edges] == 0
    turns[edges[(np.abs(step[edges]) == 360) & np.roll(upright, 1) & np.roll(upright, -1)]] = 0
    if turns.sum():
        raise ValueError(
            "the polygon goes round a pole, or has an edge of more than 180° of longitude; "
            "cut it at 180°, or add corners"
        )
    places[1:, 0] -= 360 * np.cumsum(turns)
    return places
