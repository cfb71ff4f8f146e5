"""A grid from its tables."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from gridsim.errors import InputError, Problems
from gridsim.readers.columns import UNNAMED
from gridsim.readers.grids import table_columns
from gridsim.readers.grids.direct_current import dc_columns, dc_rows, dc_warnings
from gridsim.readers.grids.gridtables import ABOUT_OTHERS, JOINS_BUSES, GridTables
from gridsim.readers.grids.injections import ENDS, passive_buses
from gridsim.readers.grids.records import (
    ISOLATED,
    SWITCHED_OFF,
    Branch,
    Builder,
    Bus,
    GridFile,
    Kind,
)
from gridsim.readers.ignored import doubts, fiber_doubts, name_doubts
from gridsim.readers.status import is_there, truth
from gridsim.readers.tables.routes import add_routes
from gridsim.readers.tables.table import Table
from gridsim.readers.text import key_of
from gridsim.readers.wording import add_unknown, counted, listing, quote

_KINDS: dict[str, Kind] = {
    "line": "line",
    "tra": "transformer",
    "switch": "switch",
    "breaker": "switch",
}
_ELEMENTS = {"line": "l", "transformer": "t"}  # a switch's `et`


def from_tables(tables: GridTables, path: Path, in_folder: bool) -> GridFile:
    _check_id_column(tables)
    grid, buses = Builder(), tables.buses[1]
    passive = passive_buses(tables)
    points = _positions(tables)
    _check_switches(tables)
    _expect_records(grid, tables)
    voltages = table_columns.voltages_kv(buses)
    absent = dict.fromkeys(table_columns.isolated_rows(buses), ISOLATED) | buses.absent
    for index, row in enumerate(buses.rows):
        bus = _bus(row, row["id"] in passive, voltages[index])
        if bus.id in points and bus.lon is None:
            bus = replace(bus, lon=points[bus.id][0], lat=points[bus.id][1])
        grid.add_bus(bus, absent.get(index), buses.place(index, "id"))
    dc_buses = _dc_buses(buses)
    grid.fed |= dc_buses
    for name, table in tables.branches.items():
        _add_branches(grid, tables, name, table, dc_buses)
    for name, table in tables.windings.items():
        opened = _open_switches(tables, name, table, "t3")
        for index, row in enumerate(table.rows):
            ends = {
                bus: table.absent.get(index, SWITCHED_OFF if (index, bus) in opened else None)
                for bus in (row["hv_bus"], row["mv_bus"], row["lv_bus"])
            }
            grid.add_windings(ends, row.get("branch_id"), table.place(index))
    for table in tables.switches.values():
        for index, row in enumerate(table.rows):
            if row["et"] == "b":
                coupler = Branch(row["bus"], row["element"], kind="switch")
                grid.add_branch(coupler, table.absent.get(index), table.place(index))
    read = _with_remarks(grid.finish(path), tables, path, in_folder)
    read.why_unmarked = _why_unmarked(tables)
    return _renumbered(read, tables.numbers) if tables.numbers else read


def _expect_records(grid: Builder, tables: GridTables) -> None:
    """Enters every row in the ledgers, under the place of its first column."""
    buses = tables.buses[1]
    grid.buses.expect(buses.place(index, "id") for index in range(len(buses.rows)))
    for table in tables.branches.values():
        grid.branches.expect(table.place(index, "from") for index in range(len(table.rows)))
    for table in tables.windings.values():
        grid.branches.expect(table.place(index) for index in range(len(table.rows)))
    for table in tables.switches.values():
        couplers = (index for index, row in enumerate(table.rows) if row["et"] == "b")
        grid.branches.expect(table.place(index) for index in couplers)


def _dc_buses(buses: Table) -> set[str]:
    """Returns the ids of the buses that the table marks as DC, and warns of them."""
    rows = sorted(dc_rows(buses))
    if there := [buses.rows[row]["id"] for row in rows if row not in buses.absent]:
        buses.warnings.append(
            f"kept {counted(len(there), 'DC bus', 'DC buses')}, which no branch joins to another: "
            f"{listing(there)}; to leave them out, give them the status 'out of service'"
        )
    return {buses.rows[row]["id"] for row in rows}


def _why_unmarked(tables: GridTables) -> str | None:
    """Returns what in the tables explains that no bus is marked as zero injection."""
    buses = tables.buses[1]
    header = buses.columns_used.get("zero_injection")
    if header is None:
        return tables.why_unmarked
    if any(truth(row.get("zero_injection", "")) for row in buses.rows):
        return None
    return f"the column {quote(header)} is there, but says yes for no bus"


def _check_switches(tables: GridTables) -> None:
    """Raises for an open switch at a kind of element that has no table, as it would be lost."""
    known = {"b", *(_ELEMENTS.get(_kind_of(name) or "") for name in tables.branches)}
    if tables.windings:
        known.add("t3")
    problems = Problems()
    for switches in tables.switches.values():
        for index in switches.absent:
            if (et := switches.rows[index]["et"]) not in known:
                message = f"this switch is open, but no table holds elements of type {quote(et)}"
                problems.add(switches.place(index, "et"), message)
    problems.check()


def _kind_of(table_name: str) -> Kind | None:
    key = key_of(table_name)
    return next((kind for start, kind in _KINDS.items() if key.startswith(start)), None)


def _positions(tables: GridTables) -> dict[str, tuple[float, float]]:
    if not tables.by_index:
        return {}
    from gridsim.readers.grids import pandapower

    return pandapower.positions(tables)


def _renumbered(read: GridFile, ids: dict[str, str]) -> GridFile:
    return replace(
        read,
        buses=[replace(bus, id=ids[bus.id]) for bus in read.buses],
        absent=[replace(bus, id=ids[bus.id]) for bus in read.absent],
        branches=[replace(each, a=ids[each.a], b=ids[each.b]) for each in read.branches],
        windings=[tuple(ids[bus] for bus in ends) for ends in read.windings],
    )


def _bus(row: dict[str, str], passive: bool, kv: float | None) -> Bus:
    lon, lat = (float(row[axis]) if axis in row else None for axis in ("lon", "lat"))
    marked = truth(row.get("zero_injection", ""))
    return Bus(
        *(row["id"], lon, lat, row.get("name")),
        zero_injection=passive if marked is None else marked,
        kv=kv,
        substation=row.get("in_substation"),
    )


def _add_branches(
    grid: Builder, tables: GridTables, name: str, table: Table, dc_buses: set[str]
) -> None:
    kind = _kind_of(name)
    opened = _open_switches(tables, name, table, _ELEMENTS.get(kind or ""))
    absent = {index: SWITCHED_OFF for index, _ in opened} | table.absent
    add_routes(table)
    direct, switches = dc_rows(table), table_columns.switch_rows(table)
    third_buses = table_columns.third_buses(table)
    table.warnings += dc_warnings(table, {*direct, *absent})
    for index, row in enumerate(table.rows):
        length = float(row["length_km"]) if "length_km" in row else None
        fiber = is_there(row.get("fiber", ""))
        branch = Branch(
            row["from"], row["to"], row.get("branch_id"), length, fiber, kind, row.get("route")
        )
        places = table.place(index, "from"), table.place(index, "to")
        if index in direct or branch.a in dc_buses or branch.b in dc_buses:
            grid.add_dc_line(branch, absent.get(index), *places)
        elif index in third_buses:
            ends = dict.fromkeys((branch.a, branch.b, third_buses[index]), absent.get(index))
            grid.add_windings(ends, branch.id, places[0])
        else:
            branch = replace(branch, kind="switch") if index in switches else branch
            grid.add_branch(branch, absent.get(index), *places)


def _open_switches(
    tables: GridTables, name: str, table: Table, et: str | None
) -> set[tuple[int, str]]:
    """Each row of this table that has an open switch, with the bus at which that stands."""
    problems, opened = Problems(), set()
    ids = table.ignored_cells().get(UNNAMED) if tables.switches else None
    row_of = {id: row for row, id in enumerate(ids or [r.get("branch_id", "") for r in table.rows])}
    for switches in tables.switches.values():
        for index in (index for index in switches.absent if switches.rows[index]["et"] == et):
            if (element := switches.rows[index]["element"]) in row_of:
                opened.add((row_of[element], switches.rows[index]["bus"]))
            else:
                add_unknown(problems, switches.place(index, "element"), name, element, row_of)
    problems.check()
    return opened


def _check_id_column(tables: GridTables) -> None:
    """One wrong id column would give an error for every branch."""
    buses = tables.buses[1]
    ends = {row[end] for t in tables.branches.values() for row in t.rows for end in ("from", "to")}
    unknown = ends - {row["id"] for row in buses.rows}
    if unknown and buses.rows and (better := buses.columns_with(ends)):
        message = (
            f"branches end at buses that this column lacks, such as {quote(min(unknown))}, and "
            f"{quote(better[0])} has them all; set `columns: {{id: {quote(better[0])}}}`"
        )
        raise InputError.at(buses.place(0, "id"), message)


def _with_remarks(read: GridFile, tables: GridTables, path: Path, in_folder: bool) -> GridFile:
    for name, table in tables.all().items():
        for header in dc_columns(table):
            table.use(f"dc {header}", header)
        file, sheet = (path / name, "") if in_folder else (path, f"{name}!")
        read.ignored.setdefault(file, []).extend(sheet + text for text in table.columns_ignored)
        read.notes += [f"{name}: {note}" for note in table.notes]
        warnings = [
            *table.warnings,
            *(t for _, t in doubts(table.ignored_cells(), None, True, table.absent)),
            *name_doubts(table.names(("name", "id", "branch_id")), True),
        ]
        read.warnings += [f"{name}: {warning}" for warning in warnings]
    for name, table in tables.branches.items():
        read.fiber_warnings += [f"{name}: {warning}" for warning in _fiber_warnings(table)]
    read.files += [*read.ignored, *(path / name for name in tables.others if in_folder)]
    read.notes += tables.notes
    noun = "file" if in_folder else "table" if path.suffix.lower() == ".json" else "sheet"
    names = [name for name in tables.unread if name not in tables.others] + tables.hidden
    unread = [f"{noun} {name}" for name in names]
    read.ignored.setdefault(path, []).extend(unread)
    if tables.hidden:
        read.notes.append(f"left out, as hidden sheets: {listing(tables.hidden)}")
    joining = [name for name in tables.unread if JOINS_BUSES.search(key_of(name))]
    if doubtful := [name for name in joining if not ABOUT_OTHERS.search(name)]:
        read.warnings.append(f"not read as branches: {listing(doubtful)}")
        read.notes += [note for name in doubtful for note in _unread_rows(tables, name)]
    return read


def _unread_rows(tables: GridTables, name: str) -> list[str]:
    """Returns the note that counts the rows of a table that may join buses and is not read."""
    try:
        rows = tables.read(name, ENDS, None).rows
    except InputError:  # it names no buses
        return []
    return [f"{name}: left out {counted(len(rows), 'row')}, not read as branches"] if rows else []


def _fiber_warnings(table: Table) -> Iterator[str]:
    yield from fiber_doubts(table.ignored_cells())
    for name, instead in (("fiber", "as having fiber"), ("length_km", "by route or distance")):
        if rows := [row for row in table.unread(name) if row not in table.absent]:
            header, count = quote(table.columns_used[name]), counted(len(rows), "cell")
            yield f"could not read {count} under {header}, and took those branches {instead}"
    cells = dict.fromkeys(row["fiber"] for row in table.rows if "fiber" in row)
    if unknown := [cell for cell in cells if is_there(cell) is None]:
        header = quote(table.columns_used["fiber"])
        yield f"took {listing(unknown)} under {header} to mean fiber; write yes or no"
