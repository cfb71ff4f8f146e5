"""Turns Python mappings, DataFrames and graphs into the tree that their YAML would give."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping, Set
from os import PathLike
from typing import Any

from gridsim import limits
from gridsim.errors import InputError
from gridsim.readers.carriers.networkx_graphs import raw_graph
from gridsim.readers.objects import cell_of, in_order, is_blank, is_frame, is_graph
from gridsim.readers.tables.frames import frame_sheet
from gridsim.readers.text import composed
from gridsim.scenario.tree import Held, HeldGraph, HeldTable, Key, Map, Seq, Spot, key_path


def tree_of(value: Any, spot: Spot, *at: Key) -> Any:
    """Return a copy of a Python value as a document tree, with every plain value as text.

    A DataFrame or a graph takes the place of a file's name. `at` is the value's key path.
    """
    if isinstance(value, Map | Seq | Held | None):
        return value
    if len(at) > limits.NESTING:
        raise InputError.at(spot.place(str(at[0])), f"nested more than {limits.NESTING} deep")
    if is_frame(value) or is_graph(value):
        held = _held(value, key_path(at[:-1] if at[-1] == "file" else at))
        last_key = str(at[-1]).rpartition(".")[2]  # an override's key is a whole path
        return held if last_key == "file" else held.reference(spot)
    if isinstance(value, Mapping) and not isinstance(value, Set):  # a graph's `nodes` are both
        return _mapping(value, spot, *at)
    if _is_list(value):
        items = Seq()
        for index, item in enumerate(in_order(getattr(value, "array", value))):
            items.append(tree_of(item, spot, *at, index))
            items.spots.append(spot)
        return items
    if not _has_text(value):
        message = f"expected text, a number, a list or a mapping, got a {type(value).__name__}"
        raise InputError.at(spot.place(key_path(at)), message)
    return str(composed(cell_of(value)))


def _is_list(value: Any) -> bool:
    plain = isinstance(value, str | bytes) or getattr(value, "ndim", None) == 0
    return isinstance(value, Iterable) and not plain


def _has_text(value: Any) -> bool:
    """Tell whether a value has a meaningful text form, unlike a bare object or bytes."""
    spelled = any("__str__" in vars(kind) for kind in type(value).__mro__[:-1])
    known = isinstance(value, int | float | PathLike) or is_blank(value)
    return known or (spelled and not isinstance(value, bytes))


def _mapping(value: Mapping[Any, Any], spot: Spot, *at: Key) -> Map:
    entries = Map()
    is_row = bool(at) and isinstance(at[-1], int)
    for name, item in value.items():
        key = str(composed(cell_of(name)))
        if key in entries:
            raise InputError.at(spot.place(key_path((*at, key))), "repeated key")
        if not (is_row and is_blank(item)):  # as `to_dict("records")` gives an empty cell
            entries.put(key, tree_of(item, spot, *at, key), spot)
    return entries


def _held(value: Any, key: str) -> Held:
    """Return a DataFrame or a graph as data in memory, named for its key."""
    if is_frame(value):
        sheet = frame_sheet(value, f"<DataFrame {key}>")
        return HeldTable.of(sheet, _digest(sheet.rows))
    name = f"<graph {key}>"
    graph = raw_graph(value, name)
    nodes = [(node.key, node.attributes) for node in graph.nodes]
    edges = [(e.source, e.target, e.directed, e.attributes) for e in graph.edges]
    return HeldGraph.of(name, graph, _digest([nodes, edges]))


def held_in(node: Any) -> Iterator[Held]:
    """Yield the DataFrames, sheets and graphs that a tree holds in place of file names."""
    if isinstance(node, Held):
        yield node
    elif isinstance(node, dict | list):
        for value in node.values() if isinstance(node, dict) else node:
            yield from held_in(value)


def checksum_of(root: Map) -> str:
    """Return a checksum of a tree, including the data that it holds in memory."""
    return _digest([root, [held.checksum for held in held_in(root)]])


def _digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()
