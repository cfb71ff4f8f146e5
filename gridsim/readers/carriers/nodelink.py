"""NetworkX's node-link JSON."""

import json
from typing import Any

from gridsim.errors import InputError, Place
from gridsim.readers.carriers.graphs import Attributes, RawEdge, RawGraph, RawNode, attributes_of
from gridsim.readers.jsontext import as_cell


def node_link_graph(document: Any, file: str) -> RawGraph:
    top = document if isinstance(document, dict) else {}
    lists = [key for key in ("links", "edges") if key in top]
    if "nodes" not in top or len(lists) != 1:
        raise InputError.at(Place(file), "node-link JSON needs `nodes`, and `links` or `edges`")
    directed = as_cell(top.get("directed")).lower() in ("true", "1")
    nodes = [
        RawNode(_key(node.get("id", node.get("name"))), _attributes(node), place)
        for node, place in _records(top, "nodes", file)
    ]
    edges = [
        RawEdge(_key(e.get("source")), _key(e.get("target")), directed, _attributes(e), place)
        for e, place in _records(top, lists[0], file)
    ]
    return RawGraph(nodes, edges, as_cell(top.get("multigraph")).lower() in ("false", "0"))


def _records(top: dict[str, Any], key: str, file: str) -> list[tuple[dict[str, Any], Place]]:
    records = top[key]
    if not isinstance(records, list) or not all(isinstance(each, dict) for each in records):
        raise InputError.at(Place(file, key=key), "this must be a list of objects")
    return [(each, Place(file, key=f"{key}[{index}]")) for index, each in enumerate(records)]


def _key(value: Any) -> str:
    """Return a node's id as text. NetworkX writes one that is a tuple as a list."""
    if isinstance(value, list | dict):
        return json.dumps(value).replace('"', "")
    return str(as_cell(value)).strip()


def _attributes(record: dict[str, Any]) -> Attributes:
    """Return a record's attributes, also those that NetJSON and Cytoscape keep one level down."""
    inner = {key: record[key] for key in ("properties", "data") if type(record.get(key)) is dict}
    flat = {name: value for each in inner.values() for name, value in each.items()} | record
    return attributes_of((as_cell(n), as_cell(v)) for n, v in flat.items() if n not in inner)
