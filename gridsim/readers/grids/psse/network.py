"""Turns the records of a PSS/E case into buses and branches."""

from dataclasses import replace
from pathlib import Path

from gridsim.errors import Place, Problems, some
from gridsim.readers.grids.builder import GridBuilder
from gridsim.readers.grids.psse.case import Case, Record
from gridsim.readers.grids.psse.equipment import (
    BRANCH_TABLES,
    CONVERTER_TABLES,
    EQUIPMENT_TABLES,
    SHUNT_TABLES,
    Equipment,
    equipment_of,
)
from gridsim.readers.grids.psse.substations import (
    Substation,
    Switching,
    apply_switches,
    substations_by_bus,
)
from gridsim.readers.grids.records import (
    ISOLATED,
    OUT_OF_SERVICE,
    Branch,
    Bus,
    GridFile,
    Kind,
    injection_warnings,
)
from gridsim.readers.wording import add_unknown, counted, listing

_READ = ("caseid", "bus", "ntermdcconv", "sub", "subnode", "subswd", "subterm", *EQUIPMENT_TABLES)
_NOT_NEEDED = {
    **dict.fromkeys(("system", "general", "gauss", "newton", "adjust"), "setting"),
    **dict.fromkeys(("tysl", "solver", "rating"), "setting"),
    **dict.fromkeys(("ntermdcbus", "ntermdclink"), "DC network"),
    "area": "area",
    "impcor": "impedance correction",
    "msline": "multi-section line",  # a name for a chain of branches, which are read
    "zone": "zone",
    "iatrans": "transfer",
    "owner": "owner",
}
_BREAKER_MARKS = ("@", "*")  # how the circuit id of a breaker or a switch starts
_CHANGES = "IC = 1 marks this file as changes to another case"


def grid_of(case: Case, path: Path) -> GridFile:
    """Return the buses and branches of a case, with each of its records accounted for."""
    equipment = list(equipment_of(case))
    _check_buses(case, equipment)
    warnings = [*case.warnings, *_circuit_warnings(equipment), *_converter_warnings(case)]
    warnings += _status_warnings(case)
    switching = apply_switches(case, equipment)
    grid = GridBuilder()
    grid.buses.expect(record.place for record in case.tables["bus"])
    grid.branches.expect(record.place for name in BRANCH_TABLES for record in case.tables[name])
    _add_buses(grid, case, switching)
    for each in equipment:
        _add_equipment(grid, each)
        if each.table in CONVERTER_TABLES:  # at every part of a split bus, and even while off
            for number in (bus.partition("#")[0] for bus in each.buses):
                grid.fed.update(switching.parts.get(number, [number]))
    for a, b in switching.joined:
        grid.add_branch(Branch(a, b, kind="switch"), None, Place(str(path)))
    read = grid.finish(path)
    read.files.append(path)
    read.notes += case.notes
    read.warnings += warnings + switching.warnings
    if further := sorted(part for parts in switching.parts.values() for part in parts[1:]):
        read.notes.append(f"open switches split buses, whose further parts are {listing(further)}")
    if case.only_changes:
        read.warnings.append(f"{_CHANGES}; it was read as the whole grid")
    _account_for_other_tables(read, case, path)
    return read


def _check_buses(case: Case, equipment: list[Equipment]) -> None:
    """Raise for each bus that is listed twice, and each record at a bus that is not listed."""
    known: set[str] = set()
    problems = Problems()
    for record in case.tables["bus"]:
        if record.bus("ibus") in known:
            problems.add(record.place, f"the bus '{record.bus('ibus')}' is listed twice")
        known.add(record.bus("ibus"))
    uses = [(each.record, bus) for each in equipment for bus in each.buses]
    uses += [(node, node.bus("ibus")) for node in case.tables["subnode"]]
    for record, bus in sorted(uses, key=lambda use: use[0].place.line or 0):
        if bus in known:
            continue
        if case.only_changes:
            raise record.error(f"there is no bus '{bus}'; {_CHANGES}, so save the whole case")
        add_unknown(problems, record.place, "bus", bus, ())  # a similar number is no hint
    problems.check()


def _add_buses(grid: GridBuilder, case: Case, switching: Switching) -> None:
    substations = substations_by_bus(case)
    for record in case.tables["bus"]:
        number = record.bus("ibus")
        if number == "0":
            raise record.error("bus numbers start at 1")
        substation = substations.get(number, Substation())
        bus = Bus(
            number,
            substation.lon,
            substation.lat,
            record.text("name") or None,
            zero_injection=True,
            kv=record.number("baskv") or None,
            substation=substation.name,
        )
        absent = ISOLATED if abs(record.whole("ide", 1)) == 4 else None
        for part in switching.parts.get(number, [number]):
            grid.add_bus(replace(bus, id=part), absent, record.place)


def _add_equipment(grid: GridBuilder, equipment: Equipment) -> None:
    buses, record = equipment.buses, equipment.record
    if equipment.table in SHUNT_TABLES:  # its admittance is known, and so its current
        return
    if equipment.table not in BRANCH_TABLES:
        grid.fed.update(bus for bus, live in zip(buses, equipment.live, strict=True) if live)
    elif len(buses) == 3:
        if len(set(buses)) < 3:
            raise record.error("a three-winding transformer needs three different buses")
        reasons = (None if live else OUT_OF_SERVICE for live in equipment.live)
        grid.add_windings(dict(zip(buses, reasons, strict=True)), None, record.place)
    else:
        kind = _kind(equipment)
        off = "open" if kind == "switch" else OUT_OF_SERVICE
        is_live = all(equipment.live)
        grid.add_branch(
            Branch(buses[0], buses[1], kind=kind), None if is_live else off, record.place
        )
        if is_live and equipment.table == "acline" and _has_no_impedance(record):
            grid.fed.update(buses)  # as at a switch, the voltages don't give its current


def _kind(branch: Equipment) -> Kind:
    if branch.table == "transformer":
        return "transformer"
    return "switch" if branch.table == "sysswd" or branch.id.startswith(_BREAKER_MARKS) else "line"


def _has_no_impedance(line: Record) -> bool:
    return line.number("xpu") == 0 and not line.number("rpu")


def _circuit_warnings(equipment: list[Equipment]) -> list[str]:
    """Return a warning if branches share their buses and circuit id, which PSS/E forbids."""
    seen, repeats = set(), []
    for each in equipment:
        if each.table in BRANCH_TABLES:
            circuit = (each.table, frozenset(each.buses), each.id)
            if circuit in seen:
                repeats.append(each.record.place.line)
            seen.add(circuit)
    if not repeats:
        return []
    return [
        f"took {counted(len(repeats), 'branch', 'branches')} with the buses and circuit id of an "
        f"earlier one for parallels; see line {some(repeats, 8)}"
    ]


def _status_warnings(case: Case) -> list[str]:
    """Return a warning if a transformer with two windings has a status meant for three."""
    lines = [
        record.place.line
        for record in case.tables["transformer"]
        if not record.whole("kbus", 0) and record.whole("stat", 1) > 1
    ]
    if not lines:
        return []
    count = counted(len(lines), "two-winding transformer")
    return [f"took {count} with a status above 1 as in service; see line {some(lines, 8)}"]


def _converter_warnings(case: Case) -> list[str]:
    warnings = []
    for table, noun in CONVERTER_TABLES.items():
        warnings += injection_warnings([record.text("name") for record in case.tables[table]], noun)
    return warnings


def _account_for_other_tables(read: GridFile, case: Case, path: Path) -> None:
    """List the records that don't bear on the grid as ignored, and warn of unknown ones."""
    counts: dict[str, int] = {}
    for name, records in case.tables.items():
        if name in _READ or not records:
            continue
        if name not in _NOT_NEEDED:
            read.warnings.append(f"did not read {_records(len(records), repr(name))}")
        kind = _NOT_NEEDED.get(name, name)
        counts[kind] = counts.get(kind, 0) + len(records)
    if counts:
        read.ignored[path] = [_records(count, kind) for kind, count in counts.items()]


def _records(count: int, kind: str) -> str:
    return counted(count, f"{kind} record")
