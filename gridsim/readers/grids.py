"""A power grid's buses and branches, from a MATPOWER case or from tables."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from gridsim.errors import InputError, Place
from gridsim.readers.gridtables import Tables, tables_in_folder, tables_in_workbook
from gridsim.readers.headers import key_of
from gridsim.readers.matpower import parse_case
from gridsim.readers.problems import Problems, counted, listing, quote
from gridsim.readers.tables import DEFAULTS, Table, TableOptions
from gridsim.readers.text import decode, read_bytes
from gridsim.readers.workbooks import Workbook, is_workbook

_ON = ("1", "1.0", "true", "yes", "y", "on", "closed", "active", "in", "in service", "wahr", "vrai")
_OFF = ("0", "0.0", "false", "no", "n", "off", "open", "inactive", "out", "out of service")
_IN_SERVICE = dict.fromkeys(_ON, True) | dict.fromkeys((*_OFF, "falsch", "faux"), False)


@dataclass(frozen=True)
class Bus:
    id: str
    lon: float | None = None
    lat: float | None = None


@dataclass(frozen=True)
class GridFile:
    buses: list[Bus]
    branches: list[tuple[str, str]]  # in service, with parallels, without self-loops
    files: list[Path]
    notes: list[str]


def read_grid(path: Path, options: TableOptions = DEFAULTS) -> GridFile:
    if _is_folder(path):
        tables = tables_in_folder(path, options)
        return _from_tables(tables, path, [path / name for name in tables[0]])
    data = read_bytes(path)
    if is_workbook(data):
        return _from_tables(tables_in_workbook(Workbook(data, str(path)), options), path, [path])
    if path.suffix.lower() != ".m" and b"mpc.bus" not in data:
        message = "a grid is a MATPOWER .m file, or a folder or workbook of bus and branch tables"
        raise InputError.at(Place(str(path)), message)
    # Only comments and names hold more than ASCII, so a stray byte there must not matter.
    encoding = options.encoding or (None if b"\0" in data else "latin-1")
    return _from_case(decode(data, str(path), encoding)[0], path)


class _Grid:
    """Checks buses and then branches as they arrive."""

    def __init__(self) -> None:
        self.problems = Problems()
        self._buses: dict[str, Bus] = {}
        self._dead: set[str] = set()
        self._branches: list[tuple[str, str]] = []
        self._dropped: Counter[str] = Counter()

    def add_bus(self, bus: Bus, in_service: bool, place: Place) -> None:
        if bus.id in self._buses:
            self.problems.add(place, f"the bus {quote(bus.id)} is listed twice")
        if (bus.lon is None) != (bus.lat is None):
            self.problems.add(place, f"the bus {quote(bus.id)} has only one of lon and lat")
        self._buses[bus.id] = bus
        if not in_service:
            self._dead.add(bus.id)

    def add_branch(self, a: str, b: str, in_service: bool, place: Place) -> None:
        for end in (a, b):
            if end not in self._buses:
                self.problems.unknown(place, "bus", end, self._buses)
        if not in_service:
            self._dropped["out of service"] += 1
        elif a in self._dead or b in self._dead:
            self._dropped["at a bus that is out of service"] += 1
        elif a == b:
            self._dropped["from a bus to itself"] += 1
        else:
            self._branches.append((a, b))

    def finish(self, path: Path, files: list[Path], notes: list[str]) -> GridFile:
        if not self._buses:
            raise InputError.at(Place(str(path)), "the grid has no buses")
        self.problems.check()
        dropped = [
            f"left out {counted(count, 'branch', 'branches')} {why}"
            for why, count in self._dropped.items()
        ]
        if self._dead:
            dropped.append(
                f"out of service, and kept without branches: {listing(sorted(self._dead))}"
            )
        return GridFile(list(self._buses.values()), self._branches, files, notes + dropped)


def _from_case(source: str, path: Path) -> GridFile:
    grid, file = _Grid(), str(path)
    case = parse_case(source, file)
    for line, number, in_service in case.buses:
        grid.add_bus(Bus(number), in_service, Place(file, line))
    for line, a, b, in_service in case.branches:
        grid.add_branch(a, b, in_service, Place(file, line))
    return grid.finish(path, [path], [])


def _from_tables(found: Tables, path: Path, files: list[Path]) -> GridFile:
    (tables, unread), grid = found, _Grid()
    buses, *branch_tables = tables.values()
    for index, row in enumerate(buses.rows):
        lon, lat = (float(row[axis]) if axis in row else None for axis in ("lon", "lat"))
        in_service = _in_service(buses, index, "bus_status", grid.problems)
        grid.add_bus(Bus(row["id"], lon, lat), in_service, buses.place(index, "id"))
    for table in branch_tables:
        for index, row in enumerate(table.rows):
            in_service = _in_service(table, index, "status", grid.problems)
            grid.add_branch(row["from"], row["to"], in_service, table.place(index))
    notes = [f"{name}: {note}" for name, table in tables.items() for note in table.notes]
    words = ("branch", "line", "link", "cable", "trafo", "transformer", "switch")
    if doubtful := [name for name in unread if any(word in key_of(name) for word in words)]:
        notes.append(f"not read as branches: {listing(doubtful)}")
    return grid.finish(path, files, notes)


def _in_service(table: Table, row: int, column: str, problems: Problems) -> bool:
    text = table.rows[row].get(column, "1")
    state = _IN_SERVICE.get(text.casefold().replace("_", " ").replace("-", " ").replace(",", "."))
    if state is None:
        message = f"{quote(text)} doesn't say whether this is in service; write 1 or 0"
        problems.add(table.place(row, column), message)
    return bool(state)


def _is_folder(path: Path) -> bool:
    try:
        return path.is_dir()
    except OSError:  # reading it as a file gives the reason
        return False
