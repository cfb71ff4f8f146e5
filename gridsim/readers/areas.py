"""The polygons of a map layer, or of a table with a column of WKT."""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from gridsim.errors import InputError, Place
from gridsim.readers.formats import naming_foreign
from gridsim.readers.geometry import Position, Shape, from_wkt
from gridsim.readers.layout import Column, TableOptions, trim
from gridsim.readers.numbers import CellError
from gridsim.readers.tables.sources import open_sheet
from gridsim.readers.text import key_of, read_bytes
from gridsim.readers.wording import counted, listing

MENDED = "mended an outline that touches itself, and covers the same ground as before"
_COLUMNS = (Column("id", aliases=("name",)), Column("polygon", aliases=("wkt", "geometry")))
_POLYGON = re.compile(r"(?:SRID=\d+;\s*)?(?:MULTI)?POLYGON\s*(?:ZM?|M)?\s*\(", re.I)


class Outline(NamedTuple):
    name: str
    polygons: list[list[list[Position]]]  # each an outer ring, and then its holes
    place: Place


def outline_of(text: str, place: Place, name: str = "") -> Outline:
    """Return the polygons of an area in WKT, mended where an outline touches itself."""
    try:
        shape: Shape | None = from_wkt(text)
    except CellError as error:
        raise InputError.at(place, str(error)) from None
    if shape is None or shape.kind != "area":
        raise InputError.at(place, "expected a POLYGON or a MULTIPOLYGON")
    polygons = [part for rings in shape.polygons for part in _mended(rings)]
    return Outline(name, polygons, place)


def needs_mending(text: str) -> bool:
    """Tell whether this is an area in WKT with an outline that touches itself."""
    try:
        shape = from_wkt(text)
    except CellError:
        return False
    polygons = shape.polygons if shape and shape.kind == "area" else []
    return any(_mended(rings) != [rings] for rings in polygons)


def _mended(rings: list[list[Position]]) -> list[list[list[Position]]]:
    """Return a polygon whose outline touches itself as valid polygons over the same ground.

    Any other comes back as it is. An outline that crosses itself leaves open what is inside.
    """
    import shapely

    if any(len(set(ring)) < 3 for ring in rings):
        return [rings]
    first = rings[0][0][0]
    unwrapped = [[(x - 360 * round((x - first) / 360), y) for x, y in ring] for ring in rings]
    polygon = shapely.Polygon(unwrapped[0], unwrapped[1:])
    if polygon.is_valid or polygon.bounds[2] - polygon.bounds[0] > 180:
        return [rings]
    pieces = shapely.get_parts(shapely.get_parts(shapely.make_valid(polygon)))
    parts = [piece for piece in pieces if isinstance(piece, shapely.Polygon)]
    if not parts or not math.isclose(sum(part.area for part in parts), polygon.area):
        return [rings]
    return [
        [
            [(math.remainder(x, 360), y) for x, y in ring.coords]
            for ring in (part.exterior, *part.interiors)
        ]
        for part in parts
    ]


def read_areas(path: Path, options: TableOptions) -> tuple[list[Outline], list[str]]:
    """Return an outline for each feature or row, named by id, name or number, and any warnings."""
    data = read_bytes(path)
    with naming_foreign(path, data):
        sheet = open_sheet(path, data, _COLUMNS, options)
    rows = [[trim(cell) for cell in row] for row in sheet.rows]
    found = [
        (row, at)
        for row, cells in enumerate(rows)
        for at, c in enumerate(cells)
        if _POLYGON.match(c)
    ]
    if not found:
        raise InputError.at(Place(str(path)), "expected at least one polygon, found none")
    width = found[0][1] + 1
    above = (i for i in range(found[0][0]) if "".join(rows[i][width - 1 : width]))
    top = next((i for i in above if sum(map(bool, rows[i])) > 1 or len(rows[i]) == 1), -1)
    names = next(_namings(rows[top] if top >= 0 else [], [rows[row] for row, _ in found]))
    outlines = [
        outline_of(rows[row][at], sheet.origin.place(sheet.lines[row], at), name)
        for (row, at), name in zip(found, names, strict=True)
    ]
    others = sum(map(any, rows[top + 1 :])) - len({row for row, _ in found})
    skipped = [f"skipped {counted(others, 'row')} without a polygon"] if others else []
    mended = [n for (row, at), n in zip(found, names, strict=True) if needs_mending(rows[row][at])]
    notes = [f"{MENDED}: {listing(mended)}"] if mended else []
    return outlines, [*sheet.warnings, *skipped, *notes]


def _namings(header: list[str], records: list[list[str]]) -> Iterator[list[str]]:
    """Yield the ways to name the records, best first: by id, by name, and by number."""
    for key in ("id", "name"):
        for at in (at for at, text in enumerate(header) if key_of(text) == key):
            names = ["".join(record[at : at + 1]) for record in records]
            if all(names) and len(set(names)) == len(names):
                yield names
    yield [str(number + 1) for number in range(len(records))]
