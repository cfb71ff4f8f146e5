"""What a case connects to its buses: each device with its buses, and whether it is on."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from gridsim.readers.grids.psse.case import Case, Record

BRANCH_TABLES = ("acline", "transformer", "sysswd")
SHUNT_TABLES = ("fixshunt", "swshunt")
# Devices that may span buses but tell a PMU nothing of the far one, and what each is called.
CONVERTER_TABLES = {
    "twotermdc": "HVDC link",
    "vscdc": "VSC link",
    "ntermdc": "multi-terminal DC link",
    "facts": "FACTS device",
    "gne": "GNE device",
}
# For each table: the letter by which a substation's terminals name it, and the field with its id.
_TERMINAL_TYPES = {
    "acline": ("B", "ckt"),
    "transformer": ("2", "ckt"),
    "sysswd": ("B", "ckt"),
    "generator": ("M", "machid"),
    "load": ("L", "loadid"),
    "indmach": ("I", "imid"),
    "twotermdc": ("D", "name"),
    "vscdc": ("V", "name"),
    "ntermdc": ("N", "name"),
    "facts": ("A", "name"),
    "gne": ("G", "name"),
    "fixshunt": ("F", "shntid"),
    "swshunt": ("S", "shntid"),
}
EQUIPMENT_TABLES = tuple(_TERMINAL_TYPES)
# 0 is off and 1 is on. A switch of status 2 is stuck closed.
_STATUSES = {"acline": range(2), "sysswd": range(3), "transformer": range(5)}
_WINDING_OFF = {2: 1, 3: 2, 4: 0}  # by a transformer's status, the index of the one that is off


@dataclass
class Equipment:
    table: str
    record: Record
    buses: list[str]
    live: list[bool]  # at each bus

    @property
    def id(self) -> str:
        """Its circuit id, machine id or name, which tells it from others at the same buses."""
        return self.record.text(_TERMINAL_TYPES[self.table][1], "1")

    @property
    def terminal_type(self) -> str:
        is_three_winding = self.table == "transformer" and len(self.buses) == 3
        return "3" if is_three_winding else _TERMINAL_TYPES[self.table][0]


def equipment_of(case: Case) -> Iterator[Equipment]:
    """Yield all equipment, branches first."""
    converters = defaultdict(list)
    for converter in case.tables["ntermdcconv"]:
        converters[converter.text("name")].append(converter.bus("ib"))
    for table in EQUIPMENT_TABLES:
        records = case.tables[table]
        if table == "transformer":  # parallels are numbered in this order
            records = sorted(records, key=lambda record: record.whole("kbus", 0) != 0)
        for record in records:
            buses = converters[record.text("name")] if table == "ntermdc" else _buses(table, record)
            yield Equipment(table, record, list(buses), _live_ends(table, record, len(buses)))


def _buses(table: str, record: Record) -> list[str]:
    if table == "gne":
        names = [name for name in record.fields if name.startswith("bus")]
        return [record.bus(name) for name in names if record.whole(name, 0)]
    required = {
        **dict.fromkeys(BRANCH_TABLES, ("ibus", "jbus")),
        "twotermdc": ("ipr", "ipi"),
        "vscdc": ("ibus1", "ibus2"),
    }.get(table, ("ibus",))
    buses = [record.bus(name) for name in required]
    optional = {"transformer": "kbus", "facts": "jbus"}.get(table)
    if optional and record.whole(optional, 0):
        buses.append(record.bus(optional))
    return buses


def _live_ends(table: str, record: Record, ends: int) -> list[bool]:
    """Return whether each end is in service. Converters count as on, whatever their mode."""
    if table == "transformer" and ends == 3:
        status = record.code("stat", _STATUSES[table])
        return [status != 0 and _WINDING_OFF.get(status) != end for end in range(ends)]
    if table in BRANCH_TABLES:
        return [record.code("stat", _STATUSES[table]) != 0] * ends
    if table in ("load", "generator", "fixshunt"):
        return [record.whole("stat", 1) != 0]
    return [True] * ends
