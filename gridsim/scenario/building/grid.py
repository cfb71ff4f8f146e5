"""The power grid, from a grid file or from lists."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable
from typing import Any

from gridsim.errors import InputError
from gridsim.model.components import power_line, substation
from gridsim.model.geography import Point
from gridsim.model.grid import Grid
from gridsim.readers.grids import Branch, Bus, GridFile, read_grid
from gridsim.readers.grids.coordinates import add_coordinates
from gridsim.readers.grids.records import (
    BUS_GONE,
    DIRECT_CURRENT,
    ISOLATED,
    injection_warnings,
    winding_warnings,
    without_zero_injection,
)
from gridsim.readers.grids.reduction import reduce_grid
from gridsim.readers.grids.tabular.columns import isolated_rows, switch_rows, third_buses
from gridsim.readers.grids.tabular.direct_current import dc_rows, dc_warnings
from gridsim.readers.grids.tabular.voltages import is_voltage
from gridsim.readers.ignored import fiber_warnings
from gridsim.readers.status import judge
from gridsim.readers.tables import Table
from gridsim.readers.text import key_of
from gridsim.scenario.building.context import Context
from gridsim.scenario.building.lengths import Stated, length_warnings
from gridsim.scenario.building.measurements import build_measurements
from gridsim.scenario.document import named_file
from gridsim.scenario.schema import grid as schema
from gridsim.scenario.tables import table_options
from gridsim.scenario.tree import Mixed, Rows, tables_in


def grid_from(read: GridFile) -> Grid:
    """Return the model's grid for one that was read."""
    branches = tuple((branch.a, branch.b) for branch in read.branches)
    uses = Counter(branch.id for branch in read.branches)  # lines and transformers may share ids
    ids = tuple(branch.id if uses[branch.id] == 1 else None for branch in read.branches)
    marked = frozenset(bus.id for bus in read.buses if bus.zero_injection)
    buses, measurements = tuple(bus.id for bus in read.buses), tuple(read.measurements.items())
    kv = {bus.id: bus.kv for bus in read.buses if bus.kv and is_voltage(bus.kv)}
    return Grid(buses, branches, points_of(read.buses), ids, marked, measurements, kv)


def grid_warnings(read: GridFile) -> list[str]:
    """Return a grid file's own warnings, and those on its windings and odd lengths."""
    return read.warnings + winding_warnings(read) + length_warnings(branch_lengths(read), "branch")


def branch_lengths(read: GridFile) -> list[Stated]:
    """Return each branch's name and stated length, with the positions of its ends."""
    points = points_of(read.buses)
    return [(f"{b.a}-{b.b}", b.length_km, points.get(b.a), points.get(b.b)) for b in read.branches]


def points_of(buses: Iterable[Bus]) -> dict[str, Point]:
    """Return the position of each bus that has one."""
    return {b.id: Point(b.lon, b.lat) for b in buses if b.lon is not None and b.lat is not None}


def build_grid(context: Context) -> GridFile | None:
    """Return the scenario's grid as read from its file or its lists, or None if it has none."""
    section = context.file.grid
    if section is None:
        return None
    keys = context.checker.root["grid"]
    if section.file is None:
        read = _listed_grid(context, section)
        for name in ("min_kv", "max_kv", "merge_substations"):
            if getattr(section, name):
                context.fail("expected only beside `file`", "grid", name)
    else:
        if section.buses or section.branches:
            context.fail("expected either `file` or `buses` and `branches`", "grid")
        read = read_grid(named_file(keys, "file"), table_options(section))
    if section.coordinates:
        add_coordinates(
            read, named_file(keys["coordinates"], "file"), table_options(section.coordinates)
        )
    if section.file is not None:
        place = context.checker.place("grid")
        reduce_grid(read, place, section.min_kv, section.max_kv, section.merge_substations)
    _record_reading(context, section, read)
    _record_left_out(context, section, read)
    context.bus_called.update((key_of(bus.name), bus.id) for bus in read.buses if bus.name)
    if context.file.measurements:
        read.measurements = build_measurements(context, grid_from(read))
    return read


def _record_reading(context: Context, section: schema.Grid, read: GridFile) -> None:
    """Record the grid's files, and the notes and warnings from reading them."""
    inputs = context.inputs
    if read.why_unmarked:
        context.why_unmarked.append(read.why_unmarked)
    for path in read.files:
        inputs.record(path, [])
    for path, names in read.ignored.items():
        inputs.ignore(path, names)
    inputs.notes += [f"grid: {note}" for note in read.notes]
    warnings = read.warnings if section.file is None else grid_warnings(read)
    inputs.warnings += [f"grid: {warning}" for warning in warnings]


def _record_left_out(context: Context, section: schema.Grid, read: GridFile) -> None:
    """Record the buses and listed branches that are left out, which a list may still name."""
    context.gone.update(substation(bus.id) for bus in read.absent)
    if len(section.branches) > len(read.branches):
        listed = {row.id or f"{row.a}-{row.b}" for row in section.branches}
        kept = {branch.id or f"{branch.a}-{branch.b}" for branch in read.branches}
        context.gone.update(map(power_line, listed - kept - grid_from(read).lines.keys()))


def _listed_grid(context: Context, section: schema.Grid) -> GridFile:
    grid, lists = GridFile(), context.checker.root["grid"]
    absent = dict.fromkeys(_rows_where(isolated_rows, lists.get("buses")), ISOLATED)
    absent |= context.absent("grid", "buses")
    for index, row in context.unique(section.buses, "grid", "buses"):
        lon, lat = context.point(row, "grid", "buses", index) or (None, None)
        bus = Bus(row.id, lon, lat, row.name, row.zero_injection, row.kv)
        if index in absent:
            grid.absent.append(bus)
        else:
            grid.buses.append(bus)
    context.count_left_out(absent.values(), "grid", noun="bus")
    if not section.buses:
        grid.buses += {row.id: Bus(row.id, row.lon, row.lat) for row in context.file.sites}.values()
        if any(map(_marks_absence, tables_in(context.checker.root.get("sites")))):
            grid.warnings.append(
                "the sites serve as its buses, and all count as in service, whatever their "
                "status; list `grid.buses` to leave some out"
            )
    if not any(bus.zero_injection for bus in grid.buses):
        grid.why_unmarked = "say `zero_injection` of the buses with no load and no generator"
    _add_listed_branches(context, section, grid)
    return grid


def _add_listed_branches(context: Context, section: schema.Grid, grid: GridFile) -> None:
    """Add the listed AC branches that are in service to `grid`, and count the others."""
    lists = context.checker.root["grid"]
    listed = lists.get("branches")
    there = {bus.id: True for bus in grid.buses} | {bus.id: False for bus in grid.absent}
    dc_buses = {section.buses[index].id for index in _rows_where(dc_rows, lists.get("buses"))}
    dc_lines, switches = _rows_where(dc_rows, listed), _rows_where(switch_rows, listed)
    reasons = dict(context.absent("grid", "branches"))
    for index in sorted(_rows_where(third_buses, listed) - reasons.keys()):
        message = "a three-winding transformer is no branch; name its folder under `grid.file`"
        context.fail(message, "grid", "branches", index)
    fed, dc_names = set(dc_buses), []
    for index, row in enumerate(section.branches):
        at = ("grid", "branches", index)
        knows_a = context.known(row.a, there, "bus", *at, "from")
        knows_b = context.known(row.b, there, "bus", *at, "to")
        if not knows_a or not knows_b or index in reasons:
            continue
        if index in dc_lines or row.a in dc_buses or row.b in dc_buses:
            reasons[index] = DIRECT_CURRENT
            dc_names.append(row.id or f"{row.a}-{row.b}")
            fed |= {row.a, row.b}
        elif not there[row.a] or not there[row.b]:
            reasons[index] = BUS_GONE
        else:
            grid.branches.append(Branch(row.a, row.b, row.id, row.length_km, row.fiber))
            if index in switches:
                fed |= {row.a, row.b}
    grid.buses = without_zero_injection(grid.buses, fed)
    grid.warnings += injection_warnings(dc_names, "HVDC link")
    context.count_left_out(reasons.values(), "grid", noun="branch")
    for table in tables_in(listed):
        grid.warnings += dc_warnings(table, {*dc_rows(table), *table.absent})
        grid.fiber_warnings += fiber_warnings(table.ignored_cells())


def _rows_where(find: Callable[[Table], Collection[int]], listed: Any) -> set[int]:
    """Return the indexes in a list of the rows that `find` picks from the list's tables."""
    if isinstance(listed, Rows):
        return set(find(listed.table))
    if not isinstance(listed, Mixed):
        return set()
    found = {
        (position, row)
        for position, item in enumerate(listed.written)
        for row in _rows_where(find, item)
    }
    return {index for index, origin in enumerate(listed.origins) if origin in found}


def _marks_absence(table: Table) -> bool:
    """Tell whether a table's ignored columns may say that some row is out of service."""
    try:
        return bool(judge(table.ignored_cells(), table.place, "equipment", {}).absent)
    except InputError:  # a word that may mean anything
        return True
