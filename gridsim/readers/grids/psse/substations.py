"""A case's substations: where they are, and how their switches connect the equipment."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

from gridsim.errors import some
from gridsim.readers.grids.psse.case import Case, Record
from gridsim.readers.grids.psse.equipment import BRANCH_TABLES, Equipment
from gridsim.readers.grids.records import distinct_names
from gridsim.readers.wording import counted

Node = tuple[int, int]  # a substation's number, and a node's number there
TerminalKey = tuple[str, str, tuple[str, ...], str]  # bus, type, other buses, equipment's id


@dataclass(frozen=True)
class Substation:
    name: str | None = None
    lon: float | None = None
    lat: float | None = None


@dataclass
class Switching:
    """What the substations' switches make of the buses."""

    parts: dict[str, list[str]] = field(default_factory=dict)  # by bus: `20`, `20#2`, ...
    joined: list[tuple[str, str]] = field(default_factory=list)  # by closed switches
    warnings: list[str] = field(default_factory=list)


def substations_by_bus(case: Case) -> dict[str, Substation]:
    """Return the substation of each bus that has a node in one."""
    records: dict[str, Record] = {}
    for record in case.tables["sub"]:
        if records.setdefault(str(record.whole("isub")), record) is not record:
            raise record.error(f"the substation {record.whole('isub')} is listed twice")
    names = distinct_names({number: record.text("name") for number, record in records.items()})
    substations = {number: _substation(names[number], records[number]) for number in records}
    by_bus = {}
    for node in case.tables["subnode"]:
        number = str(node.whole("isub"))
        if number not in substations:
            raise node.error(f"there is no substation {number}")
        by_bus[node.bus("ibus")] = substations[number]
    return by_bus


def _substation(name: str, record: Record) -> Substation:
    lon, lat = record.number("long") or 0, record.number("lati") or 0
    is_placed = (lon or lat) and abs(lon) <= 180 and abs(lat) <= 90
    return Substation(name, lon, lat) if is_placed else Substation(name)


def apply_switches(case: Case, equipment: list[Equipment]) -> Switching:
    """Move each end of the equipment to its part of a split bus, or switch that end off."""
    if not case.tables["subnode"]:
        return Switching()
    yards = _Yards(case)
    warnings = _stray_terminal_warnings(case, equipment)
    ends = [
        (each, end, yards.section_of(each, end))
        for each in equipment
        for end, bus in enumerate(each.buses)
        if each.live[end] and yards.has_nodes(bus)
    ]
    attached = Counter(section for _, _, section in ends)
    parts: dict[str, dict[Node, str]] = defaultdict(dict)  # by bus and section
    for each, end, section in ends:
        bus = each.buses[end]
        # Alone behind an open switch, equipment is cut off, and makes no bus of its own.
        if section is None or (attached[section] == 1 and yards.is_stub(section, bus)):
            each.live[end] = False
            continue
        next_id = f"{bus}#{len(parts[bus]) + 1}" if parts[bus] else bus
        each.buses[end] = parts[bus].setdefault(section, next_id)
    buses_at = defaultdict(list)
    for bus in yards.buses():
        for section, part in parts[bus].items():
            buses_at[section].append(part)
        if not parts[bus] and (main := yards.main_section(bus)):
            buses_at[main].append(bus)
    return Switching(
        {bus: list(ids.values()) for bus, ids in parts.items() if ids},
        [pair for buses in buses_at.values() for pair in pairwise(buses)],
        warnings,
    )


def _stray_terminal_warnings(case: Case, equipment: list[Equipment]) -> list[str]:
    """Return a warning if a terminal names equipment that the case does not have."""
    known = {_key_of_end(each, end) for each in equipment for end in range(len(each.buses))}
    lines = [each.place.line for each in case.tables["subterm"] if _key_of(each) not in known]
    if not lines:
        return []
    count = counted(len(lines), "substation terminal")
    return [f"left out {count} of equipment that the case lacks; see line {some(lines, 8)}"]


def _key_of_end(equipment: Equipment, end: int) -> TerminalKey:
    """Return the key of the terminal that would connect this end of the equipment."""
    others = equipment.buses[:end] + equipment.buses[end + 1 :]
    named = tuple(sorted(others)) if equipment.table in BRANCH_TABLES else ()
    return equipment.buses[end], equipment.terminal_type, named, equipment.id.upper()


def _key_of(terminal: Record) -> TerminalKey:
    kind = terminal.text("type").upper()
    names = ("jbus", "kbus") if kind in ("B", "2", "3") else ()
    others = sorted(terminal.bus(name) for name in names if terminal.whole(name, 0))
    return terminal.bus("ibus"), kind, tuple(others), terminal.text("eqid", "1").upper()


class _Yards:
    """The nodes of all substations. A section is the nodes that closed switches join."""

    def __init__(self, case: Case) -> None:
        self._bus_of: dict[Node, str] = {}
        live = []
        for record in case.tables["subnode"]:
            node = record.whole("isub"), record.whole("inode")
            if node in self._bus_of:
                raise record.error(f"the node {node[1]} is listed twice")
            self._bus_of[node] = record.bus("ibus")
            if record.code("stat", range(2)):
                live.append(node)
        self._section = self._sections(live, case.tables["subswd"])
        self._sizes: dict[str, Counter[Node]] = {bus: Counter() for bus in self._bus_of.values()}
        for node in live:
            self._sizes[self._bus_of[node]][self._section[node]] += 1
        self._terminals = {_key_of(r): self._node(r, "inode") for r in case.tables["subterm"]}
        busbars = set(live) - set(self._terminals.values())
        self._with_busbar = {self._section[node] for node in busbars}

    def buses(self) -> list[str]:
        return list(self._sizes)

    def has_nodes(self, bus: str) -> bool:
        return bus in self._sizes

    def is_stub(self, section: Node, bus: str) -> bool:
        """Whether a section has only equipment's own nodes, while the bus has others too."""
        return section not in self._with_busbar and len(self._sizes[bus]) > 1

    def main_section(self, bus: str) -> Node | None:
        """Return the section with the most of the bus's nodes, or None if there is a tie."""
        largest = self._sizes[bus].most_common(2)
        is_tie = len(largest) == 2 and largest[0][1] == largest[1][1]
        return largest[0][0] if largest and not is_tie else None

    def section_of(self, equipment: Equipment, end: int) -> Node | None:
        """Return the section at this end of the equipment, or None if its node is off."""
        bus = equipment.buses[end]
        node = self._terminals.get(_key_of_end(equipment, end))
        if node:
            return self._section.get(node)
        if len(self._sizes[bus]) > 1 and not self.main_section(bus):
            message = f"open switches split bus {bus}, and no terminal says which part this is at"
            raise equipment.record.error(message)
        return self.main_section(bus)

    def _sections(self, live: list[Node], switches: list[Record]) -> dict[Node, Node]:
        """Return for each node in service the lowest node of its section."""
        import networkx as nx

        graph: nx.Graph[Node] = nx.Graph()
        graph.add_nodes_from(live)
        for switch in switches:
            a, b = self._node(switch, "inode"), self._node(switch, "jnode")
            if switch.code("stat", range(3)) and a in graph and b in graph:
                graph.add_edge(a, b)
        sections = {}
        for nodes in nx.connected_components(graph):
            sections.update(dict.fromkeys(nodes, min(nodes)))
        return sections

    def _node(self, record: Record, name: str) -> Node:
        node = record.whole("isub"), record.whole(name)
        if node not in self._bus_of:
            raise record.error(f"substation {node[0]} has no node {node[1]}")
        return node
