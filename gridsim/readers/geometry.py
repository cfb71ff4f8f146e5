"""Points, lines and areas, from WKT or GeoJSON, as plain longitudes and latitudes."""

import json
import math
import re
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, Literal

from gridsim.readers.numbers import CellError, plain_number
from gridsim.readers.wording import quote

Position = tuple[float, float]  # longitude, latitude
Kind = Literal["point", "line", "area"]

MOST_PIECES = 500  # of a line, to be sorted; more are joined in the order given
REPROJECT = "export the layer in longitude and latitude (WGS 84, EPSG:4326)"
# WGS 84, and the datums in degrees that lie within metres of it.
GEOGRAPHIC = re.compile(r"(?:CRS:?8[34]|\b(?:4326|4979|4258|4269|4283|7844))$", re.I)
WKT_LINE = re.compile(r"(?:SRID=\d+;\s*)?(?:MULTI)?LINESTRING\s*(?:ZM?|M)?\s*\(", re.I)
ROUTE_FORM = "a route is WKT, as in LINESTRING (7 51, 8 52)"
_KINDS: dict[str, Kind] = {"point": "point", "linestring": "line", "polygon": "area"}
_WKT = re.compile(
    r"(?:SRID=(\d+);\s*)?((?:MULTI)?(?:POINT|LINESTRING|POLYGON))\s*(?:ZM?|M)?\s*(\(.*\)|EMPTY)",
    re.I | re.S,
)


@dataclass(frozen=True)
class Shape:
    kind: Kind
    parts: list[list[Position]]  # each point or line, or each area's outer ring
    holes: list[list[list[Position]]] = field(default_factory=list)  # of each part of an area

    @property
    def polygons(self) -> list[list[list[Position]]]:
        return [[outer, *holes] for outer, holes in zip(self.parts, self.holes, strict=True)]

    def center(self) -> Position:
        """Return an area's centroid, or else the mean of the positions; right across 180° too."""
        east, north = self.parts[0][0]
        parts = [[(_wrapped(x - east), y - north) for x, y in part] for part in self.parts]
        weighted = [_centroid(ring) for ring in parts] if self.kind == "area" else []
        if not sum(weight for weight, _, _ in weighted):
            weighted = [(1.0, x, y) for part in parts for x, y in part]
        total = sum(weight for weight, _, _ in weighted)
        lon = east + sum(weight * x for weight, x, _ in weighted) / total
        lat = north + sum(weight * y for weight, _, y in weighted) / total
        return _wrapped(lon), lat

    @property
    def is_route(self) -> bool:
        """Whether it is a line with two ends. A closed one is an outline, as in OpenStreetMap."""
        return self.kind == "line" and self.parts[0][0] != self.parts[-1][-1]


def is_wkt(text: str) -> bool:
    return bool(_WKT.fullmatch(text))


def as_wkt(shape: Shape) -> str:
    def listed(parts: list[list[Position]]) -> str:
        return ", ".join(f"({', '.join(f'{x} {y}' for x, y in part)})" for part in parts)

    if shape.kind == "area":
        return f"MULTIPOLYGON ({', '.join(f'({listed(rings)})' for rings in shape.polygons)})"
    parts = listed(shape.parts)
    return f"POINT {parts}" if shape.kind == "point" else f"MULTILINESTRING ({parts})"


def chained(parts: list[list[Position]]) -> list[list[Position]]:
    """Return a line's pieces in order. A GIS keeps them in any, and either way round."""
    if len(parts) > MOST_PIECES or all(a[-1] == b[0] for a, b in pairwise(parts)):
        return parts

    def gap(a: Position, b: Position) -> float:
        return math.hypot(_wrapped(a[0] - b[0]) * math.cos(math.radians(a[1])), a[1] - b[1])

    chain, left = parts[:1], parts[1:]
    while left:
        _, in_front, index, end = min(
            (gap(tip, piece[end]), in_front, index, end)
            for in_front, tip in ((False, chain[-1][-1]), (True, chain[0][0]))
            for index, piece in enumerate(left)
            for end in (0, -1)
        )
        piece = left.pop(index)
        if in_front:
            chain.insert(0, piece if end == -1 else piece[::-1])
        else:
            chain.append(piece if end == 0 else piece[::-1])
    return chain


def from_wkt(text: str) -> Shape | None:
    """Return the shape, or None for an empty one. Raises CellError if it can't be read."""
    found = _WKT.fullmatch(text)
    if not found or re.search(r"\((?:\s*\(){3}", text):
        raise CellError(f"{quote(text)} is not a point, a line or an area in WKT")
    if found[1] and not GEOGRAPHIC.search(found[1]):
        raise CellError(f"the coordinates are in 'EPSG:{found[1]}'; {REPROJECT}")
    if found[3].upper() == "EMPTY":
        return None
    listed = re.sub(r"[^(),\s][^(),]*", lambda numbers: json.dumps(numbers[0].split()), found[3])
    try:
        nested = json.loads(listed.replace("(", "[").replace(")", "]"))
    except (ValueError, RecursionError):
        raise CellError(f"{quote(text)} is not valid WKT") from None
    if found[2].upper().endswith("POINT"):  # brackets around each point are optional
        points = [each[0] if each and isinstance(each[0], list) else each for each in nested]
        return _shape("multipoint", points)
    return _shape(found[2], nested)


def from_geojson(geometry: Any) -> Shape | None:
    """Return the shape of a GeoJSON geometry, or None if there is none."""
    if geometry is None:
        return None
    known = geometry if isinstance(geometry, dict) else {}
    if known.get("type") == "GeometryCollection" and isinstance(known.get("geometries"), list):
        return main_shape([shape for shape in map(from_geojson, known["geometries"]) if shape])
    return _shape(str(known.get("type")), known.get("coordinates"))


def main_shape(shapes: list[Shape]) -> Shape | None:
    """Return the lines as one shape, or else the areas, or else the points: they carry labels."""
    for kind in ("line", "area", "point"):
        if alike := [shape for shape in shapes if shape.kind == kind]:
            parts = [part for shape in alike for part in shape.parts]
            return Shape(alike[0].kind, parts, [holes for each in alike for holes in each.holes])
    return None


def rounded(shape: Shape) -> Shape:
    """Return the shape to seven decimals, which is about a centimeter."""

    def each(parts: list[list[Position]]) -> list[list[Position]]:
        return [[(round(x * 1e7) / 1e7, round(y * 1e7) / 1e7) for x, y in part] for part in parts]

    return Shape(shape.kind, each(shape.parts), list(map(each, shape.holes)))


def position_id(name: str, lon: float, lat: float) -> str:
    """Return an id such as `MH@50.96000N_7.20000E`, which no edit elsewhere in the map changes."""
    north_south, east_west = "N" if lat >= 0 else "S", "E" if lon >= 0 else "W"
    return f"{name}@{abs(lat):.5f}{north_south}_{abs(lon):.5f}{east_west}"


def _shape(name: str, coordinates: Any) -> Shape:
    kind = _KINDS.get(name.lower().removeprefix("multi"))
    if kind is None:
        raise CellError(f"the geometry is {quote(name)}; points, lines and areas can be read")
    parts = _list(coordinates) if name.lower().startswith("multi") else [coordinates]
    if kind == "area":
        areas = [[list(map(_position, _list(ring))) for ring in _list(rings)] for rings in parts]
        return Shape(kind, [rings[0] for rings in areas], [rings[1:] for rings in areas])
    if kind == "point":
        parts = [[position] for position in parts]
    return Shape(kind, [[_position(each) for each in _list(part)] for part in parts])


def _list(value: Any) -> list[Any]:
    if not isinstance(value, list) or not value:
        raise CellError("a position needs two numbers, longitude and then latitude")
    return value


def _position(value: Any) -> Position:
    numbers = (plain_number(str(each)) for each in _list(value)[:2])
    pair = [number for number in numbers if number]
    if len(pair) < 2:
        raise CellError("a position needs two numbers, longitude and then latitude")
    lon, lat = map(float, pair)
    if abs(lon) > 180 or abs(lat) > 90:
        raise CellError(f"{quote(', '.join(pair))} is projected or swapped; {REPROJECT}")
    return lon, lat


def _centroid(ring: list[Position]) -> tuple[float, float, float]:
    """Return twice a ring's area, and its center, by the shoelace formula."""
    edges = [(a[0] * b[1] - b[0] * a[1], a, b) for a, b in pairwise([*ring, ring[0]])]
    twice = sum(cross for cross, _, _ in edges)
    if abs(twice) < 1e-14:
        return 0.0, 0.0, 0.0
    x, y = (sum(cross * (a[i] + b[i]) for cross, a, b in edges) / (3 * twice) for i in (0, 1))
    return abs(twice), x, y


def _wrapped(degrees: float) -> float:
    return degrees if abs(degrees) <= 180 else (degrees + 180) % 360 - 180
