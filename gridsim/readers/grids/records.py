"""A grid's buses and branches, and the rules that hold whatever format they came from."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

from gridsim.errors import InputError, Place, Problems
from gridsim.readers.grids.ledger import Ledger
from gridsim.readers.wording import add_unknown, counted, listing, quote

Kind = Literal["line", "transformer", "switch"]
OUT_OF_SERVICE, SWITCHED_OFF = "out of service", "behind an open switch"
BUS_GONE, ISOLATED = "at a bus that is left out", "isolated (type 4)"
DIRECT_CURRENT, SELF_LOOP = "carrying direct current", "from a bus to itself"


@dataclass(frozen=True)
class Bus:
    id: str
    lon: float | None = None
    lat: float | None = None
    name: str | None = None
    zero_injection: bool = False  # its neighbors' voltages are known to give all its currents
    kv: float | None = None
    substation: str | None = None


@dataclass(frozen=True)
class Branch:
    a: str
    b: str
    id: str | None = None  # the file's own, which need not be unique
    length_km: float | None = None
    fiber: bool | None = None  # None where the file does not say
    kind: Kind | None = field(default=None, compare=False)  # likewise
    route: str | None = field(default=None, compare=False)  # as WKT, yet to be checked


@dataclass
class GridFile:
    buses: list[Bus] = field(default_factory=list)  # those that are there
    branches: list[Branch] = field(default_factory=list)  # likewise; parallels, but no self-loops
    absent: list[Bus] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    fiber_warnings: list[str] = field(default_factory=list)  # for a carrier that follows it
    ignored: dict[Path, list[str]] = field(default_factory=dict)
    windings: list[tuple[str, ...]] = field(default_factory=list)  # of three-winding transformers
    # Set if the file can't tell which buses are zero injection. It says what the user can do.
    why_unmarked: str | None = None


def unmarked(buses: Iterable[Bus], fed: Collection[str]) -> list[Bus]:
    return [replace(bus, zero_injection=False) if bus.id in fed else bus for bus in buses]


def winding_warnings(read: GridFile) -> list[str]:
    if not read.windings:
        return []
    return [
        f"{counted(len(read.windings), 'three-winding transformer')} not taken as branches, as a "
        f"PMU at one winding can't see the other two: "
        f"{listing(['-'.join(ends) for ends in read.windings])}; `merge_substations: true` joins "
        "their buses"
    ]


def as_injections(names: Collection[str], noun: str) -> list[str]:
    """Returns the warning that these links feed their buses and join none."""
    start = f"{counted(len(names), noun)} taken as injections and not as branches"
    return [f"{start}: {listing(names)}"] if names else []


def distinct_names(names: Mapping[str, str]) -> dict[str, str]:
    """Returns substations' names by id, with the id added where a name is missing or shared."""
    uses = Counter(names.values())
    return {
        id: name if name and uses[name] == 1 else f"{name} {id}".strip()
        for id, name in names.items()
    }


class Builder:
    """Takes a file's buses and then its branches, checks them, and accounts for each record.

    A reader first tells the ledgers `buses` and `branches` which records the file lists. Where a
    method takes `absent`, that is the reason to leave the record out, or None to use it.
    """

    def __init__(self) -> None:
        self.buses, self.branches = Ledger("bus", "buses"), Ledger("branch", "branches")
        self.fed: set[str] = set()  # buses with a current that no branch accounts for
        self._problems, self._read = Problems(), GridFile()
        self._absent: dict[str, str | None] = {}  # of every bus so far
        self._dc_lines: list[str] = []

    def add_bus(self, bus: Bus, absent: str | None, place: Place) -> None:
        if bus.id in self._absent:
            self._problems.add(place, f"the bus {quote(bus.id)} is listed twice")
        if (bus.lon is None) != (bus.lat is None):
            self._problems.add(place, f"the bus {quote(bus.id)} has only one of lon and lat")
        self._absent[bus.id] = absent
        self.buses.settle(place, absent)
        (self._read.absent if absent else self._read.buses).append(bus)

    def add_branch(
        self, branch: Branch, absent: str | None, place: Place, far_end: Place | None = None
    ) -> None:
        """Adds an AC line, a transformer or a switch. `far_end` is where bus `b` is named."""
        self.require_bus(branch.a, place)
        self.require_bus(branch.b, far_end or place)
        if not absent and (self._absent.get(branch.a) or self._absent.get(branch.b)):
            absent = BUS_GONE
        if not absent and branch.a == branch.b:
            absent = SELF_LOOP
        self.branches.settle(place, absent)
        if not absent:
            self._read.branches.append(branch)
            if branch.kind == "switch":  # with no impedance, voltages don't give its current
                self.fed |= {branch.a, branch.b}

    def add_dc_line(
        self, line: Branch, absent: str | None, place: Place, far_end: Place | None = None
    ) -> None:
        """Adds a DC line. It carries no phase angle, so it feeds its buses and is no branch."""
        self.add_branch(line, absent or DIRECT_CURRENT, place, far_end)
        if not absent:
            self.fed |= {line.a, line.b}
            self._dc_lines.append(line.id or f"{line.a}-{line.b}")

    def add_windings(self, ends: Mapping[str, str | None], id: str | None, place: Place) -> None:
        """Adds a three-winding transformer: each bus, with the reason if its winding is off.

        A PMU at one winding finds the voltage of the star point, but not how the current divides
        beyond it. So this is a branch only while just two windings are live.
        """
        for bus in ends:
            self.require_bus(bus, place)
        live = [bus for bus, off in ends.items() if not off and self._absent.get(bus, "") is None]
        if len(live) == 3:
            self.branches.settle(place)
            self._read.windings.append(tuple(live))
            self.fed.update(live)
        elif len(live) == 2:
            self.add_branch(Branch(live[0], live[1], id, kind="transformer"), None, place)
        else:
            self.branches.settle(place, next(filter(None, ends.values()), BUS_GONE))

    def require_bus(self, bus: str, place: Place) -> None:
        """Notes a problem at `place` unless the bus has been added."""
        if bus not in self._absent:
            add_unknown(self._problems, place, "bus", bus, self._absent)

    def finish(self, path: Path) -> GridFile:
        """Returns the grid, or raises all that is wrong with it."""
        read = self._read
        read.notes += self.buses.close(self._problems) + self.branches.close(self._problems)
        self._problems.check()
        if not read.buses:
            raise InputError.at(Place(str(path)), "the grid has no buses in service")
        read.buses = unmarked(read.buses, self.fed)
        read.warnings += as_injections(self._dc_lines, "HVDC link")
        return read
