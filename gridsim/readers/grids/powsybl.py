"""Loads a network with pypowsybl, the `grids` extra, and turns it into buses and branches."""

import io
import logging
import zipfile
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from gridsim.errors import InputError, Place
from gridsim.readers.grids.builder import GridBuilder
from gridsim.readers.grids.records import (
    OUT_OF_SERVICE,
    Branch,
    Bus,
    GridFile,
    Kind,
    distinct_names,
    injection_warnings,
)
from gridsim.readers.status import left_out
from gridsim.readers.text import composed

Network = Any
Points = Mapping[str, tuple[float, float]]  # lon and lat, by substation
_PASSIVE = ("BUSBAR_SECTION", "SHUNT_COMPENSATOR", "GROUND")
_KINDS: dict[str, Kind] = {"TWO_WINDINGS_TRANSFORMER": "transformer", "SWITCH": "switch"}


@dataclass(frozen=True)
class Element:
    """A piece of equipment in pypowsybl's network: a branch, a switch or an injection."""

    id: str
    type: str
    buses: tuple[str, ...]  # at each end; empty where open switches leave it at none
    live: tuple[bool, ...]
    halves: tuple[str, ...] = ()  # of a tie line, the ids of the two lines that make it


@dataclass(frozen=True)
class Contents:
    """What a pass of our own found in the file, to hold pypowsybl's network against."""

    buses: Mapping[str, Place]  # by id, where each record stands
    branches: Mapping[str, Place]
    off: Collection[str] = ()  # equipment that is out of service, though it is connected
    points: Points = field(default_factory=dict)
    # Why a record is left out if pypowsybl lacks it. Without a reason here, that is an error.
    if_dropped: Mapping[Place, str] = field(default_factory=dict)
    # For each line to the boundary, the node there. Lines to a DC boundary point have None.
    boundary_nodes: Mapping[str, str | None] = field(default_factory=dict)
    several_operators: bool = False


def load(files: Mapping[str, bytes], path: Path, what: str, settings: Mapping[str, str]) -> Network:
    """Return the network in these files. `what` names their format, for an error.

    They are handed over in memory, so that pypowsybl opens no file beside them.
    """
    pypowsybl, archive = require_library(path, what), io.BytesIO()
    with zipfile.ZipFile(archive, "w") as packed:
        for name, data in files.items():
            packed.writestr(name, data)
    try:
        return pypowsybl.network.load_from_binary_buffer(archive, dict(settings))
    except pypowsybl.PyPowsyblError as error:
        reason = " ".join(str(error).split())[:300]
        raise InputError.at(Place(str(path)), f"can't be read as {what}: {reason}") from None


def require_library(path: Path, what: str) -> Any:
    """Return the module pypowsybl, or raise an error that says how to install it."""
    logger = logging.getLogger("powsybl")
    if not logger.handlers:  # else it prints that extras of its own are missing
        logger.addHandler(logging.NullHandler())
    try:
        import pypowsybl
    except ImportError:
        message = f"this is {what}, which needs the `grids` extra; in gridsim's checkout, run "
        message += 'pip install ".[grids]", or anywhere: pip install pypowsybl'
        raise InputError.at(Place(str(path)), message) from None
    return pypowsybl


def _rows(network: Network, table: str) -> dict[str, dict[str, Any]]:
    """Return one of the network's tables, with each row under its id."""
    frame = getattr(network, f"get_{table}")(all_attributes=True)
    return dict(zip(frame.index, frame.to_dict("records"), strict=True))


def _elements(network: Network, boundary_nodes: Mapping[str, str | None]) -> Iterator[Element]:
    """Yield the network's equipment. In a level with every breaker, no switch is an element."""
    node_breaker = _node_breaker_levels(network)
    element = partial(_element, node_breaker)
    halves = _rows(network, "boundary_lines")
    ties = _tie_lines(network, halves, boundary_nodes)
    paired = {id for pair in ties.values() for id in pair}
    for id, row in _rows(network, "branches").items():
        if row["type"] != "TIE_LINE":
            yield element(id, row["type"], row, "12")
    for id, pair in sorted(ties.items()):
        a, b = (element(half, "BOUNDARY_LINE", halves[half], [""]) for half in pair)
        yield Element(id, "TIE_LINE", a.buses + b.buses, a.live + b.live, pair)
    for id, row in _rows(network, "3_windings_transformers").items():
        yield element(id, "THREE_WINDINGS_TRANSFORMER", row, "123")
    for id, row in _rows(network, "injections").items():
        if id not in paired:  # two such halves make a tie line, which is a branch
            yield element(id, row["type"], row, [""])
    for id, row in _rows(network, "switches").items():
        if row["voltage_level_id"] not in node_breaker:
            ends = row["bus_breaker_bus1_id"], row["bus_breaker_bus2_id"]
            yield Element(id, "SWITCH", ends, (not row["open"], not row["open"]))


def _element(
    node_breaker: set[str], id: str, type: str, row: dict[str, Any], sides: Collection[str]
) -> Element:
    """Return a row as an element. `sides` marks each end's columns, as the 1 in `bus1_id` does."""
    buses, live = [], []
    for side in sides:
        view = "" if row[f"voltage_level{side}_id"] in node_breaker else "bus_breaker_"
        buses.append(row[f"{view}bus{side}_id"])
        live.append(bool(buses[-1] and row[f"connected{side}"]))
    return Element(id, type, tuple(buses), tuple(live))


def _tie_lines(
    network: Network, halves: Mapping[str, dict[str, Any]], boundary_nodes: Mapping[str, str | None]
) -> dict[str, tuple[str, str]]:
    """Return, by its id, each pair of lines that meet at the boundary and make one AC branch."""
    ties = {
        id: (row["boundary_line1_id"], row["boundary_line2_id"])
        for id, row in _rows(network, "tie_lines").items()
    }
    # pypowsybl pairs by name, and so misses the lines of two operators who name a node apart.
    unpaired = defaultdict(list)
    for id, row in sorted(halves.items()):
        if boundary_nodes.get(id) and row["connected"] and not row["paired"]:
            unpaired[boundary_nodes[id]].append(id)
    ties |= {" + ".join(ids): (ids[0], ids[1]) for ids in unpaired.values() if len(ids) == 2}
    parted = {id for id, node in boundary_nodes.items() if node is None}
    if network.source_format == "UCTE":
        # Power drawn at an X-node parts its lines. In CGMES that figure is just the other half's.
        parted |= {id for id, row in halves.items() if row["p0"] or row["q0"]}
    return {id: pair for id, pair in ties.items() if parted.isdisjoint(pair)}


def _add_element(
    grid: GridBuilder, element: Element, records: Mapping[str, Place], file: Place
) -> None:
    """Add a branch or an injection. `records` has the place of each branch in the file."""
    ends = [bus for bus, live in zip(element.buses, element.live, strict=True) if live]
    place, *other_halves = (records.get(id, file) for id in element.halves or [element.id])
    for half in other_halves:
        grid.branches.settle(half)
    if len(element.buses) == 1:
        if element.type not in _PASSIVE:
            grid.fed.update(ends)
        if element.type == "BOUNDARY_LINE":
            grid.branches.settle(place, None if ends else OUT_OF_SERVICE)
    elif len(ends) < 2:
        grid.branches.settle(place, "open" if element.type == "SWITCH" else OUT_OF_SERVICE)
    elif len(element.buses) == 3:
        grid.add_windings(dict.fromkeys(ends), element.id, place)
    else:
        kind = _KINDS.get(element.type, "line")
        grid.add_branch(Branch(ends[0], ends[1], element.id, kind=kind), None, place)


def grid_of(network: Network, path: Path, files: list[Path], contents: Contents) -> GridFile:
    """Return the network's buses and branches, with each record in `contents` accounted for."""
    grid, file = GridBuilder(), Place(str(path))
    if not _node_breaker_levels(network):  # else the buses are not the file's own
        grid.buses.expect(contents.buses.values())
    grid.branches.expect(contents.branches.values())
    by_library_id = _buses(network, contents.points)
    buses = list(by_library_id.values())
    elements = [
        _as_in_file(element, by_library_id, contents.off)
        for element in _elements(network, contents.boundary_nodes)
    ]
    if contents.several_operators:  # pypowsybl merges their grids in another order at each run
        buses.sort(key=lambda bus: bus.id)
        elements.sort(key=lambda element: element.id)
    for bus in buses:
        grid.add_bus(bus, None, contents.buses.get(bus.id, file))
    for element in elements:
        _add_element(grid, element, contents.branches, file)
    for ledger in (grid.buses, grid.branches):
        for dropped in ledger.unsettled():
            if dropped in contents.if_dropped:
                ledger.settle(dropped, contents.if_dropped[dropped])
    read = grid.finish(path)
    read.files += files
    dead = [row for row in _rows(network, "busbar_sections").values() if not row["bus_id"]]
    read.notes += left_out(["switched off"] * len(dead), "busbar section")
    borders = [each.id for each in elements if each.type == "BOUNDARY_LINE" and all(each.live)]
    read.warnings += injection_warnings(sorted(_rows(network, "hvdc_lines")), "HVDC link")
    read.warnings += injection_warnings(borders, "boundary line")
    return read


def _as_in_file(element: Element, buses: Mapping[str, Bus], off: Collection[str]) -> Element:
    """Return the element with the file's ids for its buses, and dead if the file has it off."""
    ends = tuple(buses[bus].id if bus in buses else "" for bus in element.buses)
    is_off = any(id in off for id in (element.id, *element.halves))
    return replace(element, buses=ends, live=tuple(on and not is_off for on in element.live))


def _node_breaker_levels(network: Network) -> set[str]:
    """Return the voltage levels that are modeled with every breaker."""
    levels = _rows(network, "voltage_levels")
    return {id for id, row in levels.items() if row["topology_kind"] == "NODE_BREAKER"}


def _bus_rows(network: Network) -> Iterator[tuple[str, dict[str, Any]]]:
    """Yield the file's own buses, and then those that closed breakers make of its nodes."""
    node_breaker = _node_breaker_levels(network)
    for id, row in _rows(network, "bus_breaker_view_buses").items():
        if row["voltage_level_id"] not in node_breaker:
            yield id, row
    for id, row in _rows(network, "buses").items():
        if row["voltage_level_id"] in node_breaker:
            yield id, row


def _buses(network: Network, points: Points) -> dict[str, Bus]:
    """Return the buses by pypowsybl's id. One with busbars takes the id and name of the first."""
    levels, stations = _rows(network, "voltage_levels"), _rows(network, "substations")
    substations = distinct_names({id: _clean(row["name"]) for id, row in stations.items()})
    first_busbar: dict[str, tuple[str, str]] = {}
    for id, row in sorted(_rows(network, "busbar_sections").items()):
        first_busbar.setdefault(row["bus_id"], (id, row["name"]))
    buses = {}
    for key, row in _bus_rows(network):
        level = levels[row["voltage_level_id"]]
        id, name = first_busbar.get(key, (key, row["name"] or row.get("geographicalName")))
        lon, lat = points.get(level["substation_id"], (None, None))
        buses[key] = Bus(
            id,
            lon,
            lat,
            _clean(name) or None,
            zero_injection=True,
            kv=level["nominal_v"],
            substation=substations.get(level["substation_id"]),
        )
    return buses


def _clean(name: object) -> str:
    """Return a name without spaces around it, or "" for pandas's missing value."""
    return composed(name).strip() if isinstance(name, str) else ""
