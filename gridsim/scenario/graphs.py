"""Reads a graph or a map that is given as the whole carrier or the whole grid."""

from pathlib import Path

from gridsim.errors import InputError
from gridsim.readers.carriers import Topology, read_topology, topology_of
from gridsim.readers.carriers.networkx_graphs import graph_sheets
from gridsim.readers.formats import is_layer
from gridsim.readers.maps.geojson import is_json_map
from gridsim.readers.tables import TableOptions
from gridsim.scenario.document import named_file
from gridsim.scenario.python_objects import tree_of
from gridsim.scenario.schema.grid import BranchRow
from gridsim.scenario.schema.validation import keys_of
from gridsim.scenario.tree import Held, HeldGraph, HeldTable, Map


def named_topology(carrier: Map, options: TableOptions) -> tuple[Path | Held, Topology]:
    """Return the graph that `carrier.file` names, and the topology read from it."""
    if isinstance(held := carrier["file"], HeldGraph):
        return held, topology_of(held.graph, str(held), options)
    path = named_file(carrier, "file")
    return path, read_topology(path, options)


def with_map_as_tables(carrier: Map) -> Map:
    """Return the carrier with a map under `file` named under `nodes` and `links` instead."""
    if type(carrier.get("file")) is not str or carrier.get("topohub"):
        return carrier
    path, spot = named_file(carrier, "file"), carrier.spots["file"]
    if not (is_layer(path) or is_json_map(path)):
        return carrier
    if carrier.keys() & {"nodes", "links"}:
        way_out = "name it under both, as in `nodes: [{file: ...}, {id: more}]`"
        message = f"a map can't stand beside `nodes` or `links`; {way_out}"
        raise InputError.at(spot.place("carrier.file"), message)
    entries = carrier.clone()
    reference = {key: entries.pop(key) for key in ("file", "encoding") if key in entries}
    for key in ("nodes", "links"):
        entries.put(key, tree_of(reference, spot), spot)
    return entries


def with_graph_as_tables(grid: Map) -> Map:
    """Return the grid with a graph under `file` turned into `buses` and `branches`."""
    if not isinstance(held := grid.get("file"), HeldGraph):
        return grid
    spot, entries = grid.spots["file"], grid.clone()
    if grid.keys() & {"buses", "branches"}:
        raise InputError.at(spot.place("grid"), "expected either a graph or `buses` and `branches`")
    del entries["file"]
    columns = entries.pop("columns") if isinstance(grid.get("columns"), Map) else {}
    of_branches = keys_of(BranchRow).keys() - {"id"}
    for key, sheet in zip(("buses", "branches"), graph_sheets(held.graph, str(held)), strict=True):
        own = {n: head for n, head in columns.items() if (n in of_branches) == (key == "branches")}
        reference = {"file": HeldTable.of(sheet, held.checksum), "columns": own}
        entries.put(key, tree_of(reference, spot), spot)
    return entries
