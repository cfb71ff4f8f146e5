"""What is special in pandapower's files: tables inside JSON, and positions."""

import math
import re
from contextlib import suppress
from dataclasses import replace
from statistics import median
from typing import Any

from gridsim.errors import InputError, Place
from gridsim.readers.columns import UNNAMED
from gridsim.readers.grids.tabular.finding import GridTables, tables_in_sheets
from gridsim.readers.jsontext import as_cell, parse_json
from gridsim.readers.layout import Column, Origin, Sheet, TableOptions
from gridsim.readers.numbers import figure

Points = dict[str, tuple[float, float]]
_POINT = re.compile(r"coordinates\W+\[\s*([-+.\de]+)\s*,\s*([-+.\de]+)")
_KM_A_DEGREE = 111.2


def tables_in_json(text: str, file: str, options: TableOptions) -> GridTables:
    """Return the grid's tables among the DataFrames that `to_json` wrote."""
    try:
        sheets = {
            name: _sheet(_unwrapped(frame, file), Origin(file, name))
            for name, frame in _unwrapped(parse_json(text, file), file).items()
            if isinstance(frame, dict) and frame.get("_class") in ("DataFrame", "GeoDataFrame")
        }
    except (KeyError, TypeError, ValueError, AttributeError):
        message = "this pandapower network is damaged or too old; write it again with to_json"
        raise InputError.at(Place(file), message) from None
    kept = {
        name: sheet
        for name, sheet in sheets.items()
        if len(sheet.rows) > 1 or name in ("bus", "line", "ext_grid")
    }
    if "bus" in kept and _has_own_ids(kept["bus"]):
        options = replace(options, columns={"id": "id", **options.columns})
    return tables_in_sheets(kept, options, file)


def _unwrapped(wrapper: Any, file: str) -> Any:
    """Return what pandapower has put under `_object`, where it may be JSON inside a string."""
    content = wrapper["_object"]
    return parse_json(content, file) if isinstance(content, str) else content


def _sheet(frame: Any, origin: Origin) -> Sheet:
    """Return a DataFrame as `to_excel` would write it, with the index first."""
    records = zip(frame.get("index", ()), frame.get("data", ()), strict=True)
    rows = [["", *frame.get("columns", ())], *([index, *cells] for index, cells in records)]
    return Sheet(origin, [list(map(_cell, row)) for row in rows], range(1, len(rows) + 1))


def _cell(value: Any) -> str:
    """Return a value as text. pandas turns bus numbers with one gap into floats, so 7.0 is 7."""
    cell = as_cell(value)
    if re.fullmatch(r"\d+\.0", cell):
        return type(cell)(cell.removesuffix(".0"))  # a Numeral stays one
    return cell


def _has_own_ids(buses: Sheet) -> bool:
    """Whether a converter has kept the buses' own numbers, in a column `id`."""
    header, *rows = buses.rows
    if "id" not in header:
        return False
    column = header.index("id")
    ids = {row[column] for row in rows if column < len(row) and row[column]}
    return len(ids) == len(rows)


def bus_positions(tables: GridTables) -> Points:
    """Return each bus's lon and lat, if the lines' lengths agree with them, and note which.

    A network's x and y may as well be a drawing's, or swapped.
    """
    stated = _stated_positions(tables)
    if not stated:
        return {}
    if _fit_lengths(stated, tables):
        tables.notes.append("took the buses' x and y for degrees of longitude and latitude")
        return stated
    swapped = {bus: (y, x) for bus, (x, y) in stated.items()}
    if any(abs(y) > 90 for _, y in stated.values()) and _fit_lengths(swapped, tables):
        tables.notes.append("took the buses' x for latitude and y for longitude, as only that fits")
        return swapped
    tables.notes.append("ignored the buses' x and y: as degrees they don't fit the lines' lengths")
    return {}


def _stated_positions(tables: GridTables) -> Points:
    """Return the x and y that the column `geo` or the table `bus_geodata` gives each bus."""
    pairs = {}
    geometries = tables.buses.ignored_cells().get("geo", ())
    for row, geometry in zip(tables.buses.rows, geometries, strict=False):
        if point := _POINT.search(geometry):
            pairs[row["id"]] = point[1], point[2]
    columns = [Column(name, required=True) for name in (UNNAMED, "x", "y")]
    for name in tables.unread:
        if name.startswith("bus_geodata"):
            with suppress(InputError):  # then it is listed as not read
                table = tables.read_other(name, columns, None)
                tables.others[name] = table
                pairs |= {row[UNNAMED]: (row["x"], row["y"]) for row in table.rows}
    numbers = {bus: (figure(x), figure(y)) for bus, (x, y) in pairs.items()}
    return {bus: (x, y) for bus, (x, y) in numbers.items() if x is not None and y is not None}


def _fit_lengths(points: Points, tables: GridTables) -> bool:
    """Whether the points are degrees whose distances are about the lines' stated lengths."""
    if any(abs(lon) > 180 or abs(lat) > 90 for lon, lat in points.values()):
        return False
    ratios = []
    for table in tables.branches.values():
        for row in table.rows:
            if "length_km" in row and row["from"] in points and row["to"] in points:
                straight_km = _distance_km(points[row["from"]], points[row["to"]])
                if straight_km:
                    ratios.append(float(row["length_km"]) / straight_km)
    return bool(ratios) and 0.5 < median(ratios) < 3


def _distance_km(a: tuple[float, float], b: tuple[float, float]) -> float:
    """Return roughly how far apart two points are, each a lon and a lat."""
    east = (a[0] - b[0]) * math.cos(math.radians(a[1]))
    return math.hypot(east, a[1] - b[1]) * _KM_A_DEGREE
