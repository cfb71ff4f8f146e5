"""Builds a grid from any format, and accounts for each record: used, left out, or an error."""

from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path

from gridsim.errors import InputError, Place, Problems
from gridsim.readers.grids.records import (
    BUS_GONE,
    DIRECT_CURRENT,
    SELF_LOOP,
    Branch,
    Bus,
    GridFile,
    injection_warnings,
    without_zero_injection,
)
from gridsim.readers.status import left_out
from gridsim.readers.wording import add_unknown, quote


class Ledger:
    """The records of one kind, such as branches. A record goes by its place in the file."""

    def __init__(self, singular: str, plural: str) -> None:
        self._singular, self._plural = singular, plural
        self._open: Counter[Place] = Counter()  # a line may hold several records
        self._reasons: list[str] = []

    def expect(self, places: Iterable[Place]) -> None:
        """Enter the records that the file lists, as found by a pass of their own."""
        self._open.update(places)

    def settle(self, place: Place, reason: str | None = None) -> None:
        """Count a record as used, or with a reason as left out."""
        self._open[place] -= 1
        if reason:
            self._reasons.append(reason)

    def unsettled(self) -> list[Place]:
        """Return the records that were neither used nor left out so far."""
        return list(self._open.elements())

    def close(self, problems: Problems) -> list[str]:
        """Return the note on what was left out. Each record still unsettled is a problem."""
        for place in self.unsettled():
            problems.add(place, f"this {self._singular} could not be read")
        return left_out(self._reasons, self._singular, self._plural)


class GridBuilder:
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
        """Add an AC line, a transformer or a switch. `far_end` is where bus `b` is named."""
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
        """Add a DC line. It carries no phase angle, so it feeds its buses and is no branch."""
        self.add_branch(line, absent or DIRECT_CURRENT, place, far_end)
        if not absent:
            self.fed |= {line.a, line.b}
            self._dc_lines.append(line.id or f"{line.a}-{line.b}")

    def add_windings(self, ends: Mapping[str, str | None], id: str | None, place: Place) -> None:
        """Add a three-winding transformer: each bus, with the reason if its winding is off.

        A PMU at one winding finds the voltage of the star point, but not how the current divides
        beyond it. So this is a branch only while just two windings are live.
        """
        for bus in ends:
            self.require_bus(bus, place)
        live = [bus for bus, off in ends.items() if not off and self._is_in_service(bus)]
        if len(live) == 3:
            self.branches.settle(place)
            self._read.windings.append(tuple(live))
            self.fed.update(live)
        elif len(live) == 2:
            self.add_branch(Branch(live[0], live[1], id, kind="transformer"), None, place)
        else:
            reasons = [reason for reason in ends.values() if reason]
            self.branches.settle(place, reasons[0] if reasons else BUS_GONE)

    def require_bus(self, bus: str, place: Place) -> None:
        """Note a problem at `place` unless the bus has been added."""
        if bus not in self._absent:
            add_unknown(self._problems, place, "bus", bus, self._absent)

    def finish(self, path: Path) -> GridFile:
        """Return the grid, or raise all that is wrong with it."""
        read = self._read
        read.notes += self.buses.close(self._problems) + self.branches.close(self._problems)
        self._problems.check()
        if not read.buses:
            raise InputError.at(Place(str(path)), "the grid has no buses in service")
        read.buses = without_zero_injection(read.buses, self.fed)
        read.warnings += injection_warnings(self._dc_lines, "HVDC link")
        return read

    def _is_in_service(self, bus: str) -> bool:
        return bus in self._absent and not self._absent[bus]
