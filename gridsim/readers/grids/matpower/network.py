"""Turns the tables of a MATPOWER case into buses and branches."""

import re
from pathlib import Path

from gridsim.errors import Place, Problems
from gridsim.readers.grids.builder import GridBuilder
from gridsim.readers.grids.matpower.code import (
    Row,
    bus_and_branch_tables,
    injection_tables,
    other_tables,
)
from gridsim.readers.grids.matpower.statements import statements
from gridsim.readers.grids.records import ISOLATED, OUT_OF_SERVICE, Branch, Bus, GridFile
from gridsim.readers.numbers import plain_number
from gridsim.readers.text import decode
from gridsim.readers.wording import counted, quote

# Columns by MATPOWER's names, counted from 0.
_BUS_I, _BUS_TYPE, _PD, _QD, _BASE_KV = 0, 1, 2, 3, 9
_F_BUS, _T_BUS, _TAP, _BR_STATUS = 0, 1, 8, 10
_GEN_BUS, _GEN_STATUS, _DC_STATUS = 0, 7, 2
_ISOLATED_TYPE = "4"
# Tables that other programs add to a case, each with the columns that hold an AC bus.
_EXTENSIONS = {
    "storage": [0],
    "switch": [0, 1],
    "ne_branch": [],
    "convdc": [1],
    "dcconv": [1],
    "branchdc": [],
    "dcbranch": [],
}
_NO_INJECTIONS = "the case has no table of generators, or code in it may change where power enters"


def read_matpower(data: bytes, path: Path, encoding: str | None) -> GridFile:
    """Return the grid in the bytes of a `.m` file."""
    file = str(path)
    source, _ = decode(data, file, encoding or _lenient_encoding(data))
    code = list(statements(source, file))
    tables = bus_and_branch_tables(code, file) | other_tables(code, ("gen", "dcline", *_EXTENSIONS))
    injections = injection_tables(code, file)
    case = _Case(tables, file)
    case.add_buses(_bus_names(source), may_mark=bool(injections))
    case.add_branches()
    case.add_dc_lines()
    case.add_injections(injections)
    read = case.finish(path)
    read.files.append(path)
    read.warnings += _extension_warnings(tables)
    read.why_unmarked = None if injections else _NO_INJECTIONS
    return read


class _Case:
    """Hands the rows of a case's tables to a builder."""

    def __init__(self, tables: dict[str, list[Row]], file: str) -> None:
        self._tables, self._file = tables, file
        self._grid, self._bad_numbers = GridBuilder(), Problems()

    def add_buses(self, names: list[str], may_mark: bool) -> None:
        """Add the buses. With `may_mark`, those without a load count as zero injection so far."""
        rows = self._rows("bus")
        self._grid.buses.expect(place for place, _ in rows)
        for index, (place, cells) in enumerate(rows):
            has_no_load = len(cells) > _QD and _is_zero(cells[_PD]) and _is_zero(cells[_QD])
            bus = Bus(
                self._whole(cells[_BUS_I], place),
                name=names[index] if len(names) == len(rows) else None,
                zero_injection=may_mark and has_no_load,
                kv=_number(cells, _BASE_KV) or None,
            )
            is_isolated = self._whole(cells[_BUS_TYPE], place) == _ISOLATED_TYPE
            self._grid.add_bus(bus, ISOLATED if is_isolated else None, place)

    def add_branches(self) -> None:
        rows = self._rows("branch")
        self._grid.branches.expect(place for place, _ in rows)
        for place, cells in rows:
            a, b = self._whole(cells[_F_BUS], place), self._whole(cells[_T_BUS], place)
            branch = Branch(a, b, kind="transformer" if _number(cells, _TAP) else None)
            is_off = self._whole(cells[_BR_STATUS], place) == "0"
            self._grid.add_branch(branch, OUT_OF_SERVICE if is_off else None, place)

    def add_dc_lines(self) -> None:
        rows = [(place, cells) for place, cells in self._rows("dcline") if len(cells) > _DC_STATUS]
        self._grid.branches.expect(place for place, _ in rows)
        for place, cells in rows:
            line = Branch(self._whole(cells[_F_BUS], place), self._whole(cells[_T_BUS], place))
            is_off = _is_zero(cells[_DC_STATUS])
            self._grid.add_dc_line(line, OUT_OF_SERVICE if is_off else None, place)

    def add_injections(self, injections: list[tuple[str, list[Row]]]) -> None:
        """Note the buses with a generator in service, a DC line or a device of an extension."""
        for place, cells in self._rows("gen"):
            if plain_number(cells[_GEN_BUS]):
                self._grid.require_bus(self._whole(cells[_GEN_BUS], place), place)
        for name, rows in injections:
            for _, cells in rows:
                if name == "dcline":
                    self._grid.fed |= {_bus_id(cells[_F_BUS]), _bus_id(cells[_T_BUS])}
                elif not _is_zero(cells[_GEN_STATUS]):
                    self._grid.fed.add(_bus_id(cells[_GEN_BUS]))
        for name, columns in _EXTENSIONS.items():
            for place, cells in self._rows(name):
                buses = (cells[column] for column in columns if column < len(cells))
                self._grid.fed.update(self._whole(bus, place) for bus in buses)

    def finish(self, path: Path) -> GridFile:
        self._bad_numbers.check()  # first, as each would also give an unknown bus
        return self._grid.finish(path)

    def _rows(self, table: str) -> list[tuple[Place, list[str]]]:
        return [(Place(self._file, line), cells) for line, cells in self._tables.get(table, ())]

    def _whole(self, cell: str, place: Place) -> str:
        """Return a whole number in its plain spelling, and note a problem for anything else."""
        if cell.isascii() and cell.isdigit():
            return cell.lstrip("0") or "0"
        number, _, fraction = (plain_number(cell) or "-").partition(".")
        if number.startswith("-") or fraction.strip("0"):
            self._bad_numbers.add(place, f"{quote(cell)} must be a whole number, 0 or more")
        return number


def _lenient_encoding(data: bytes) -> str | None:
    """Return latin-1 for 8-bit text that is not UTF-8, and else None to have it detected.

    In a case only comments and names hold more than ASCII, so a stray byte must not matter.
    """
    is_utf8 = data.decode(errors="ignore").encode() == data
    return None if is_utf8 or b"\0" in data else "latin-1"


def _bus_names(source: str) -> list[str]:
    """Return the strings in `mpc.bus_name`, which follow the order of the buses."""
    cells = re.search(r"^[ \t]*\w+\.bus_name\s*=\s*\{((?:'[^'\n]*'|[\s;,])*+)\}", source, re.M)
    names = re.findall(r"'((?:[^'\n]|'')*+)'", cells[1]) if cells else []
    return [name.replace("''", "'").strip() for name in names]


def _extension_warnings(tables: dict[str, list[Row]]) -> list[str]:
    """Return a warning for each added table whose rows may join buses."""
    return [
        f"not read as branches: {counted(len(rows), 'row')} of {quote(name)}"
        for name, rows in tables.items()
        if name in _EXTENSIONS and name != "storage" and rows
    ]


def _bus_id(cell: str) -> str:
    """Return the id of the bus with this number, or "" if the cell is a formula."""
    return (plain_number(cell) or "").partition(".")[0]


def _number(cells: list[str], column: int) -> float:
    """Return a cell's value, or 0 if it is missing or a formula."""
    return float(plain_number(cells[column]) or 0) if column < len(cells) else 0


def _is_zero(cell: str) -> bool:
    """Whether the cell is plainly 0. A formula is not."""
    number = plain_number(cell)
    return float(number) == 0 if number else False
