"""What a user may do to a grid once it is read: place its buses, keep some voltages, merge."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from gridsim.errors import InputError, Place, Problems
from gridsim.readers.columns import LAT, LON
from gridsim.readers.grids.gridtables import BUS_ID
from gridsim.readers.grids.records import Branch, Bus, GridFile, unmarked
from gridsim.readers.layout import Column, TableOptions
from gridsim.readers.status import left_out
from gridsim.readers.tables.table import Table, read_table
from gridsim.readers.wording import counted, listing, quote

_POSITIONS = (
    Column("id", aliases=BUS_ID, required=True),
    Column("lon", "number", LON),
    Column("lat", "number", LAT),
)


def locate(read: GridFile, path: Path, options: TableOptions) -> None:
    """Takes coordinates from a table whose rows name buses or substations."""
    table = read_table(path, _POSITIONS, options)
    points = _points(table)
    unused = dict.fromkeys(points)
    for buses in (read.buses, read.absent):
        for index, bus in enumerate(buses):
            if key := next((key for key in (bus.id, bus.substation) if key in points), None):
                buses[index] = replace(bus, lon=points[key][0], lat=points[key][1])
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
    problems = Problems()
    points: dict[str, tuple[float, float]] = {}
    for index, row in enumerate(table.rows):
        if len(row) == len(_POSITIONS):
            point = float(row["lon"]), float(row["lat"])
            if points.setdefault(row["id"], point) != point:
                problems.add(table.place(index, "id"), f"{quote(row['id'])} is in two places")
        elif "lon" in row or "lat" in row:
            problems.add(table.place(index), "expected an id, lon and lat")
    problems.check()
    return points


def reduce(
    read: GridFile,
    place: Place,
    min_kv: float | None = None,
    max_kv: float | None = None,
    merge_substations: bool = False,
) -> None:
    substations = _substations(read) if merge_substations else []  # before the filter cuts them
    if min_kv is not None or max_kv is not None:
        _keep_voltages(read, min_kv or 0, float("inf") if max_kv is None else max_kv, place)
    if merge_substations:
        _merge(read, substations)


def _keep_voltages(read: GridFile, low: float, high: float, place: Place) -> None:
    if unknown := [bus.id for bus in read.buses if bus.kv is None]:
        message = f"can't keep only some voltages, as no kV is known for {listing(unknown)}"
        if len(unknown) < len(read.buses):
            raise InputError.at(place, f"{message}; give each bus one voltage, in kV")
        advice = "give each bus one voltage in kV, and for a table set `columns: {kv: HEADER}`"
        raise InputError.at(place, f"{message}; {advice}")
    gone = {bus.id: bus for bus in read.buses if not low <= (bus.kv or 0) <= high}
    if len(gone) == len(read.buses):
        levels = ", ".join(f"{kv:g}" for kv in sorted({bus.kv or 0 for bus in read.buses}))
        raise InputError.at(place, f"no bus has such a voltage; the grid has {levels} kV")
    cut = [branch for branch in read.branches if branch.a in gone or branch.b in gone]
    fed = {end for branch in cut for end in (branch.a, branch.b)}  # power still flows there
    read.buses = unmarked((bus for bus in read.buses if bus.id not in gone), fed)
    read.absent += gone.values()
    read.branches = [b for b in read.branches if b.a not in gone and b.b not in gone]
    kept = (tuple(bus for bus in ends if bus not in gone) for ends in read.windings)
    read.windings = [ends for ends in kept if len(ends) > 1]
    read.notes += left_out([f"at {bus.kv:g} kV" for bus in gone.values()], "bus", "buses")
    read.notes += left_out(["at a voltage that is not kept"] * len(cut), "branch", "branches")


def _substations(read: GridFile) -> list[set[str]]:
    import networkx as nx

    return list(nx.connected_components(nx.Graph(list(_in_one_yard(read)))))


def _in_one_yard(read: GridFile) -> Iterator[tuple[str, str]]:
    kv, first = {bus.id: bus.kv for bus in read.buses}, dict[str, str]()
    for bus in read.buses:
        yield bus.id, first.setdefault(bus.substation, bus.id) if bus.substation else bus.id
    for branch in read.branches:
        steps = len({kv[branch.a], kv[branch.b]} - {None}) == 2
        if branch.kind in ("transformer", "switch") or (branch.kind is None and steps):
            yield branch.a, branch.b
    yield from ((ends[0], other) for ends in read.windings for other in ends)


def _merge(read: GridFile, substations: list[set[str]]) -> None:
    """A substation is seen when one of its buses is, which need not be the bus that a line from a
    neighbor ends at. So Kirchhoff's law helps neither at a merged substation nor next to one."""
    number = {id: index for index, ids in enumerate(substations) for id in ids}
    members: dict[int, list[Bus]] = {}
    for bus in read.buses:
        members.setdefault(number[bus.id], []).append(bus)
    chief = {index: _as_one(buses) for index, buses in members.items()}
    merged = {chief[index].id for index, buses in members.items() if len(buses) > 1}
    branches: list[Branch] = [
        replace(b, a=chief[number[b.a]].id, b=chief[number[b.b]].id) for b in read.branches
    ]
    near = {end for b in branches if b.a in merged or b.b in merged for end in (b.a, b.b)}
    before = len(read.buses)
    read.buses = unmarked(chief.values(), merged | near)
    read.branches, read.windings = [b for b in branches if b.a != b.b], []
    inside = ["within a substation"] * (len(branches) - len(read.branches))
    read.notes += left_out(inside, "branch", "branches")
    read.notes.append(
        f"merged {counted(before, 'bus', 'buses')} into {counted(len(chief), 'substation')}; "
        "a substation counts as seen when one of its buses is"
    )


def _as_one(buses: list[Bus]) -> Bus:
    """Under the id of its first bus of the highest voltage."""
    chief = max(buses, key=lambda bus: bus.kv or 0)
    placed = next((bus for bus in (chief, *buses) if bus.lon is not None), chief)
    return replace(chief, lon=placed.lon, lat=placed.lat)
