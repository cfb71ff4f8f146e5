"""Gives a grid's buses their coordinates from a second table."""

from dataclasses import replace
from pathlib import Path

from gridsim.errors import InputError, Place, Problems
from gridsim.readers.columns import LAT, LON
from gridsim.readers.grids.records import GridFile
from gridsim.readers.grids.tabular.finding import BUS_ID
from gridsim.readers.layout import Column, TableOptions
from gridsim.readers.tables.table import Table, read_table
from gridsim.readers.wording import listing, quote

_COLUMNS = (
    Column("id", aliases=BUS_ID, required=True),
    Column("lon", "number", LON),
    Column("lat", "number", LAT),
)


def add_coordinates(read: GridFile, path: Path, options: TableOptions) -> None:
    """Place the buses by a table whose rows name buses, or else their substations."""
    table = read_table(path, _COLUMNS, options)
    points = _points(table)
    unused = dict.fromkeys(points)
    for buses in (read.buses, read.absent):
        for index, bus in enumerate(buses):
            key = bus.id if bus.id in points else bus.substation
            if key is not None and key in points:
                lon, lat = points[key]
                buses[index] = replace(bus, lon=lon, lat=lat)
                unused.pop(key, None)
    if read.buses and len(unused) == len(points):
        message = f"no row has a lon, a lat and a bus such as {quote(read.buses[0].id)}"
        raise InputError.at(Place(str(path)), f"{message}; name them with `columns`")
    read.files.append(path)
    read.ignored.setdefault(path, []).extend(table.columns_ignored)
    read.notes += [f"{path.name}: {note}" for note in table.notes]
    read.warnings += [f"{path.name}: {warning}" for warning in table.warnings]
    if unused:
        read.notes.append(f"{path.name}: no bus or substation is called {listing(unused)}")
    if unplaced := [bus.id for bus in read.buses if bus.lon is None]:
        read.warnings.append(f"{path.name} has no coordinates for the buses {listing(unplaced)}")


def _points(table: Table) -> dict[str, tuple[float, float]]:
    """Return the lon and lat of each id. A row with neither is skipped."""
    problems = Problems()
    points: dict[str, tuple[float, float]] = {}
    for index, row in enumerate(table.rows):
        if row.keys() >= {"id", "lon", "lat"}:
            point = float(row["lon"]), float(row["lat"])
            if points.setdefault(row["id"], point) != point:
                problems.add(table.place(index, "id"), f"{quote(row['id'])} is in two places")
        elif "lon" in row or "lat" in row:
            problems.add(table.place(index), "expected an id, lon and lat")
    problems.check()
    return points
