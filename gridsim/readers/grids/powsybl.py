"""Loads a network with pypowsybl, the `grids` extra, and turns it into buses and branches."""

import io
import logging
import zipfile
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from gridsim.errors import InputError, Place
from gridsim.readers.grids.records import (
    OUT_OF_SERVICE,
    Branch,
    Builder,
    Bus,
    GridFile,
    Kind,
    as_injections,
    distinct_names,
)
from gridsim.readers.status import left_out
from gridsim.readers.text import composed

Network = Any
Points = Mapping[str, tuple[float, float]]  # lon and lat, by substation
_PASSIVE = ("BUSBAR_SECTION", "SHUNT_COMPENSATOR", "GROUND")
_KINDS: dict[str, Kind] = {"TWO_WINDINGS_TRANSFORMER": "transformer", "SWITCH": "switch"}


@dataclass(frozen=True)
class Element:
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
    """From memory, so that pypowsybl opens no file beside the ones that were named."""
    pypowsybl, archive = library(path, what), io.BytesIO()
    with zipfile.ZipFile(archive, "w") as packed:
        for name, data in files.items():
            packed.writestr(name, data)
    try:
        return pypowsybl.network.load_from_binary_buffer(archive, dict(settings))
    except pypowsybl.PyPowsyblError as error:
        reason = " ".join(str(error).split())[:300]
        raise InputError.at(Place(str(path)), f"can't be read as {what}: {reason}") from None


def library(path: Path, what: str) -> Any:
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


def rows(network: Network, table: str) -> dict[str, dict[str, Any]]:
    frame = getattr(network, f"get_{table}")(all_attributes=True)
    return dict(zip(frame.index, frame.to_dict("records"), strict=True))


def elements(network: Network, boundary_nodes: Mapping[str, str | None]) -> Iterator[Element]:
    """Where a model has every breaker, a bus is all that closed switches join."""
    detailed = _detailed(network)

    def element(id: str, type: str, row: dict[str, Any], sides: Collection[str]) -> Element:
        views = ("" if row[f"voltage_level{s}_id"] in detailed else "bus_breaker_" for s in sides)
        buses = tuple(row[f"{view}bus{s}_id"] for view, s in zip(views, sides, strict=True))
        live = (bool(bus and row[f"connected{s}"]) for bus, s in zip(buses, sides, strict=True))
        return Element(id, type, buses, tuple(live))

    halves = rows(network, "boundary_lines")
    ties = _tie_lines(network, halves, boundary_nodes)
    paired = {id for pair in ties.values() for id in pair}
    for id, row in rows(network, "branches").items():
        if row["type"] != "TIE_LINE":
            yield element(id, row["type"], row, "12")
    for id, pair in sorted(ties.items()):
        a, b = (element(half, "BOUNDARY_LINE", halves[half], [""]) for half in pair)
        yield Element(id, "TIE_LINE", a.buses + b.buses, a.live + b.live, pair)
    for id, row in rows(network, "3_windings_transformers").items():
        yield element(id, "THREE_WINDINGS_TRANSFORMER", row, "123")
    for id, row in rows(network, "injections").items():
        if id not in paired:  # two such halves make a tie line, which is a branch
            yield element(id, row["type"], row, [""])
    for id, row in rows(network, "switches").items():
        if row["voltage_level_id"] not in detailed:
            ends = row["bus_breaker_bus1_id"], row["bus_breaker_bus2_id"]
            yield Element(id, "SWITCH", ends, (not row["open"],) * 2)


def _tie_lines(
    network: Network, halves: Mapping[str, dict[str, Any]], boundary_nodes: Mapping[str, str | None]
) -> dict[str, tuple[str, str]]:
    """Returns, by its id, each pair of lines that meet at the boundary and make one AC branch."""
    ties = {
        id: (row["boundary_line1_id"], row["boundary_line2_id"])
        for id, row in rows(network, "tie_lines").items()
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


def add_element(grid: Builder, element: Element, records: Mapping[str, Place], file: Place) -> None:
    ends = [bus for bus, live in zip(element.buses, element.live, strict=True) if live]
    place, *other_halves = (records.get(id, file) for id in element.halves or [element.id])
    for half in other_halves:
        grid.branches.settle(half)
    if len(element.buses) == 1:
        grid.fed.update(() if element.type in _PASSIVE else ends)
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
    grid, place, buses = Builder(), Place(str(path)), _buses(network, contents.points)
    if not _detailed(network):  # else the buses are not the file's own
        grid.buses.expect(contents.buses.values())
    grid.branches.expect(contents.branches.values())
    listed, found = list(buses.values()), list(elements(network, contents.boundary_nodes))
    if contents.several_operators:  # pypowsybl merges their grids in another order at each run
        listed.sort(key=lambda bus: bus.id)
        found.sort(key=lambda element: element.id)
    for bus in listed:
        grid.add_bus(bus, None, contents.buses.get(bus.id, place))
    for each in found:
        ends = tuple(buses[bus].id if bus in buses else "" for bus in each.buses)
        is_off = any(id in contents.off for id in (each.id, *each.halves))
        live = tuple(on and not is_off for on in each.live)
        add_element(grid, replace(each, buses=ends, live=live), contents.branches, place)
    for ledger in (grid.buses, grid.branches):
        for dropped in ledger.unsettled():
            if dropped in contents.if_dropped:
                ledger.settle(dropped, contents.if_dropped[dropped])
    read = grid.finish(path)
    read.files += files
    dead = [row for row in rows(network, "busbar_sections").values() if not row["bus_id"]]
    read.notes += left_out(["switched off"] * len(dead), "busbar section")
    borders = [each.id for each in found if each.type == "BOUNDARY_LINE" and all(each.live)]
    borders = [id for id in borders if id not in contents.off]
    for names, noun in (
        (sorted(rows(network, "hvdc_lines")), "HVDC link"),
        (borders, "boundary line"),
    ):
        read.warnings += as_injections(names, noun)
    return read


def _detailed(network: Network) -> set[str]:
    levels = rows(network, "voltage_levels")
    return {id for id, row in levels.items() if row["topology_kind"] == "NODE_BREAKER"}


def _buses(network: Network, points: Points) -> dict[str, Bus]:
    """By pypowsybl's id. A bus that it has made goes by the first of the file's busbars in it."""
    levels, stations = rows(network, "voltage_levels"), rows(network, "substations")
    bars = sorted(rows(network, "busbar_sections").items(), reverse=True)
    named = {row["bus_id"]: (id, row["name"]) for id, row in bars}
    detailed, labels = _detailed(network), _labels(stations)
    buses = {}
    for table, made in (("bus_breaker_view_buses", False), ("buses", True)):
        for key, row in rows(network, table).items():
            if (row["voltage_level_id"] in detailed) == made:
                level = levels[row["voltage_level_id"]]
                station = level["substation_id"]
                id, name = named.get(key, (key, row["name"] or row.get("geographicalName")))
                name = composed(name).strip() if isinstance(name, str) else ""
                bus = Bus(
                    id, None, None, name or None, True, level["nominal_v"], labels.get(station)
                )
                lon, lat = points.get(station, (None, None))
                buses[key] = replace(bus, lon=lon, lat=lat)
    return buses


def _labels(stations: dict[str, dict[str, Any]]) -> dict[str, str]:
    return distinct_names({id: composed(row["name"]).strip() for id, row in stations.items()})
