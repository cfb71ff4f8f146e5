"""Turns a grid's tables into buses and branches."""

from dataclasses import replace
from pathlib import Path

from gridsim.errors import InputError, Problems
from gridsim.readers.columns import UNNAMED
from gridsim.readers.grids.builder import GridBuilder
from gridsim.readers.grids.records import ISOLATED, SWITCHED_OFF, Branch, Bus, GridFile, Kind
from gridsim.readers.grids.tabular.columns import (
    isolated_rows,
    switch_rows,
    third_buses,
)
from gridsim.readers.grids.tabular.direct_current import dc_rows, dc_warnings
from gridsim.readers.grids.tabular.finding import GridTables
from gridsim.readers.grids.tabular.remarks import add_remarks
from gridsim.readers.grids.tabular.voltages import voltages_kv
from gridsim.readers.grids.tabular.zero_injection import passive_buses
from gridsim.readers.status import is_there, truth
from gridsim.readers.tables.routes import add_routes
from gridsim.readers.tables.table import Table
from gridsim.readers.text import key_of
from gridsim.readers.wording import add_unknown, counted, listing, quote

# By how a table's name starts, the kind of its branches.
_KINDS: dict[str, Kind] = {
    "line": "line",
    "tra": "transformer",
    "switch": "switch",
    "breaker": "switch",
}
# Under `et`, a switch of pandapower says what it connects its bus to.
_ELEMENT_TYPES: dict[Kind | None, str] = {"line": "l", "transformer": "t"}
_TO_THREE_WINDINGS, _TO_BUS = "t3", "b"


def grid_of_tables(tables: GridTables, path: Path, in_folder: bool) -> GridFile:
    """Return the grid. `path` is the folder of the tables, or else the file that holds them."""
    _check_id_column(tables)
    _check_switches(tables)
    grid = GridBuilder()
    _expect_records(grid, tables)
    _add_buses(grid, tables)
    dc_buses = _dc_buses(tables.buses)
    grid.fed |= dc_buses
    for name, table in tables.branches.items():
        _add_branches(grid, tables, name, table, dc_buses)
    for name, table in tables.windings.items():
        _add_three_winding_transformers(grid, tables, name, table)
    for table in tables.switches.values():
        _add_bus_couplers(grid, table)
    read = grid.finish(path)
    add_remarks(read, tables, path, in_folder)
    return _with_ids(read, tables.ids_by_index) if tables.ids_by_index else read


def _expect_records(grid: GridBuilder, tables: GridTables) -> None:
    """Enter every row in the ledgers, under the place of its first column."""
    buses = tables.buses
    grid.buses.expect(buses.place(index, "id") for index in range(len(buses.rows)))
    for table in tables.branches.values():
        grid.branches.expect(table.place(index, "from") for index in range(len(table.rows)))
    for table in tables.windings.values():
        grid.branches.expect(table.place(index) for index in range(len(table.rows)))
    for table in tables.switches.values():
        couplers = (index for index, row in enumerate(table.rows) if row["et"] == _TO_BUS)
        grid.branches.expect(table.place(index) for index in couplers)


def _dc_buses(buses: Table) -> set[str]:
    """Return the ids of the buses that the table marks as DC, and warn of them."""
    rows = sorted(dc_rows(buses))
    if there := [buses.rows[row]["id"] for row in rows if row not in buses.absent]:
        buses.warnings.append(
            f"kept {counted(len(there), 'DC bus', 'DC buses')}, which no branch joins to another: "
            f"{listing(there)}; to leave them out, give them the status 'out of service'"
        )
    return {buses.rows[row]["id"] for row in rows}


def _check_switches(tables: GridTables) -> None:
    """Raise for an open switch at a kind of element that has no table, as it would be lost."""
    known = {_TO_BUS, *(_ELEMENT_TYPES.get(_kind_of(name)) for name in tables.branches)}
    if tables.windings:
        known.add(_TO_THREE_WINDINGS)
    problems = Problems()
    for switches in tables.switches.values():
        for index in switches.absent:
            if (et := switches.rows[index]["et"]) not in known:
                message = f"this switch is open, but no table holds elements of type {quote(et)}"
                problems.add(switches.place(index, "et"), message)
    problems.check()


def _kind_of(table_name: str) -> Kind | None:
    """Return the kind of all branches in a table, or None if its name does not tell."""
    key = key_of(table_name)
    return next((kind for start, kind in _KINDS.items() if key.startswith(start)), None)


def _with_ids(read: GridFile, ids: dict[str, str]) -> GridFile:
    """Return the grid with each bus under the id that `ids` gives for its present one."""
    return replace(
        read,
        buses=[replace(bus, id=ids[bus.id]) for bus in read.buses],
        absent=[replace(bus, id=ids[bus.id]) for bus in read.absent],
        branches=[replace(each, a=ids[each.a], b=ids[each.b]) for each in read.branches],
        windings=[tuple(ids[bus] for bus in ends) for ends in read.windings],
    )


def _add_buses(grid: GridBuilder, tables: GridTables) -> None:
    buses, passive = tables.buses, passive_buses(tables)
    positions = {}
    if tables.is_pandapower:
        from gridsim.readers.grids import pandapower

        positions = pandapower.bus_positions(tables)
    voltages = voltages_kv(buses)
    absent = dict.fromkeys(isolated_rows(buses), ISOLATED) | buses.absent
    for index, row in enumerate(buses.rows):
        lon, lat = _number(row, "lon"), _number(row, "lat")
        if lon is None and row["id"] in positions:
            lon, lat = positions[row["id"]]
        marked = truth(row.get("zero_injection", ""))
        bus = Bus(
            row["id"],
            lon,
            lat,
            row.get("name"),
            zero_injection=row["id"] in passive if marked is None else marked,
            kv=voltages[index],
            substation=row.get("in_substation"),
        )
        grid.add_bus(bus, absent.get(index), buses.place(index, "id"))


def _number(row: dict[str, str], key: str) -> float | None:
    return float(row[key]) if key in row else None


def _add_branches(
    grid: GridBuilder, tables: GridTables, name: str, table: Table, dc_buses: set[str]
) -> None:
    """Add each row as a branch, a DC line or a three-winding transformer."""
    kind = _kind_of(name)
    opened = _open_switches(tables, name, table, _ELEMENT_TYPES.get(kind))
    absent = {index: SWITCHED_OFF for index, _ in opened} | table.absent
    add_routes(table)
    dc_lines, switches = dc_rows(table), switch_rows(table)
    third_bus = third_buses(table)
    table.warnings += dc_warnings(table, {*dc_lines, *absent})
    for index, row in enumerate(table.rows):
        branch = Branch(
            row["from"],
            row["to"],
            row.get("branch_id"),
            _number(row, "length_km"),
            fiber=is_there(row.get("fiber", "")),
            kind="switch" if index in switches else kind,
            route=row.get("route"),
        )
        places = table.place(index, "from"), table.place(index, "to")
        if index in dc_lines or branch.a in dc_buses or branch.b in dc_buses:
            grid.add_dc_line(branch, absent.get(index), *places)
        elif index in third_bus:
            ends = dict.fromkeys((branch.a, branch.b, third_bus[index]), absent.get(index))
            grid.add_windings(ends, branch.id, places[0])
        else:
            grid.add_branch(branch, absent.get(index), *places)


def _add_three_winding_transformers(
    grid: GridBuilder, tables: GridTables, name: str, table: Table
) -> None:
    opened = _open_switches(tables, name, table, _TO_THREE_WINDINGS)
    for index, row in enumerate(table.rows):
        ends = {
            bus: table.absent.get(index, SWITCHED_OFF if (index, bus) in opened else None)
            for bus in (row["hv_bus"], row["mv_bus"], row["lv_bus"])
        }
        grid.add_windings(ends, row.get("branch_id"), table.place(index))


def _add_bus_couplers(grid: GridBuilder, switches: Table) -> None:
    """Add the switches between two buses as branches."""
    for index, row in enumerate(switches.rows):
        if row["et"] == _TO_BUS:
            coupler = Branch(row["bus"], row["element"], kind="switch")
            grid.add_branch(coupler, switches.absent.get(index), switches.place(index))


def _open_switches(
    tables: GridTables, name: str, table: Table, element_type: str | None
) -> set[tuple[int, str]]:
    """Return each row of this table that has an open switch, with the bus at that switch."""
    if not tables.switches:
        return set()
    ids = table.ignored_cells().get(UNNAMED) or [row.get("branch_id", "") for row in table.rows]
    row_of = {id: row for row, id in enumerate(ids)}
    problems, opened = Problems(), set()
    for switches in tables.switches.values():
        for index in switches.absent:
            switch = switches.rows[index]
            if switch["et"] != element_type:
                continue
            if switch["element"] in row_of:
                opened.add((row_of[switch["element"]], switch["bus"]))
            else:
                place = switches.place(index, "element")
                add_unknown(problems, place, name, switch["element"], row_of)
    problems.check()
    return opened


def _check_id_column(tables: GridTables) -> None:
    """Raise one error, and not one for each branch, if another column has the buses' ids."""
    buses, ends = tables.buses, tables.branch_ends()
    unknown = ends - tables.bus_ids()
    if unknown and buses.rows and (better := buses.columns_with(ends)):
        message = (
            f"branches end at buses that this column lacks, such as {quote(min(unknown))}, and "
            f"{quote(better[0])} has them all; set `columns: {{id: {quote(better[0])}}}`"
        )
        raise InputError.at(buses.place(0, "id"), message)
