"""Reads a bus table's voltages, which may be in kV or in volts, and may be no numbers at all."""

import re

from gridsim.readers.layout import Column
from gridsim.readers.numbers import figure
from gridsim.readers.status import telling_cell
from gridsim.readers.tables.table import Table
from gridsim.readers.wording import counted, quote

MOST_KV = 1500  # no grid has more
_HEADERS = ("base kv", "vn kv", "v nom", "nominal kv", "nom kv", "voltage kv", "voltage")
KV_COLUMN = Column("kv", aliases=_HEADERS, lenient=True)
_VOLTAGE = re.compile(r"(.*?)(kv|v)?", re.I)
_IN_VOLTS = re.compile(r"(?:\W|_)v(?:olts?)?\W?$", re.I)
_PER_UNIT = re.compile(r"(?:\W|_)(?:p\.?u\.?|per.unit|%)\W?$", re.I)


def voltages_kv(buses: Table) -> list[float | None]:
    """Return each bus's voltage in kV, or None. The table gets notes on how they were read."""
    header = buses.columns_used.get("kv", "")
    if _PER_UNIT.search(header):
        buses.notes.append(f"took no voltages from the column {quote(header)}, which is not in kV")
        return [None] * len(buses.rows)
    cells = [row.get("kv", "") for row in buses.rows]
    readings = list(map(_number_and_unit, cells))
    bare = [number for number, unit in readings if number and not unit]
    in_volts = bool(_IN_VOLTS.search(header)) or 2 * sum(n > MOST_KV for n in bare) > len(bare)
    if in_volts:
        buses.notes.append(f"took the column {quote(header)} to be in volts")
    voltages = []
    for number, unit in readings:
        kv = number / 1000 if unit == "v" or (in_volts and not unit) else number
        voltages.append(kv if is_voltage(kv) else None)
    _report_unread(buses, header, voltages)
    return voltages


def is_voltage(kv: float) -> bool:
    """Tell whether a bus can have so many kV. Files write 0 or 9999 for an unknown voltage."""
    return 0.001 <= kv <= MOST_KV


def _number_and_unit(cell: str) -> tuple[float, str]:
    """Return a voltage's number, or 0 if it has none, and its unit: "kv", "v" or ""."""
    parts = _VOLTAGE.fullmatch("".join(cell.split()).replace("'", ""))  # 400 000 or 400'000
    return (figure(parts[1]) or 0, (parts[2] or "").lower()) if parts else (0, "")


def _report_unread(buses: Table, header: str, voltages: list[float | None]) -> None:
    """Note the cells that gave no voltage, and warn of one such as `380 (planned)`."""
    unread = [
        row["kv"]
        for index, row in enumerate(buses.rows)
        if "kv" in row and voltages[index] is None and index not in buses.absent
    ]
    if unread:
        buses.notes.append(
            f"could not read {counted(len(unread), 'voltage')} under {quote(header)}, such as "
            f"{quote(unread[0])}; those buses have no known voltage"
        )
    if cell := telling_cell(unread, True):
        buses.warnings.append(
            f"a bus counts although it says {quote(cell)} under {quote(header)}; if it is not "
            "there, say so under `status`"
        )
