"""A NetworkX graph, for a carrier or as the two tables of a grid."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from gridsim.errors import Place
from gridsim.readers.carriers.cables import cables_of, without_loops
from gridsim.readers.carriers.graphs import (
    Attributes,
    RawEdge,
    RawGraph,
    RawNode,
    attributes_of,
    written,
)
from gridsim.readers.layout import Sheet, trim
from gridsim.readers.objects import cell_of
from gridsim.readers.tables.frames import labelled_sheet


def raw_graph(graph: Any, name: str) -> RawGraph:
    nodes = [
        RawNode(_id(node), _attributes(data), Place(name, cell=f"node {_id(node)}"))
        for node, data in graph.nodes(data=True)
    ]
    edges = []
    keys = {"keys": True} if graph.is_multigraph() else {}
    for *edge, data in graph.edges(data=True, **keys):
        has_name = len(edge) > 2 and isinstance(edge[2], str)  # other keys just count 0, 1, ...
        named = {"id": edge[2]} if has_name else {}
        place = Place(name, cell=f"edge {cell_of(edge)}")
        ends = _id(edge[0]), _id(edge[1])
        edges.append(RawEdge(*ends, graph.is_directed(), _attributes(named | data), place))
    return RawGraph(nodes, edges, keyed=True)


def _id(node: Any) -> str:
    return str(trim(cell_of(node)))


def _attributes(data: dict[Any, Any]) -> Attributes:
    return attributes_of((cell_of(name), cell_of(value)) for name, value in data.items())


def graph_sheets(graph: RawGraph, name: str) -> tuple[Sheet, Sheet]:
    """Return its nodes and its edges, each as a table. Opposite arcs are one row."""
    notes: list[str] = []
    edges = without_loops(graph.edges, {node.key: node.key for node in graph.nodes}, notes)
    cables = [_joined(edges[i] for i in arcs) for arcs in cables_of(edges, False, notes).values()]
    nodes = _sheet(name, graph.nodes, ["id"], [[node.key] for node in graph.nodes])
    lines = _sheet(name, cables, ["from", "to"], [[edge.source, edge.target] for edge in cables])
    return nodes, replace(lines, notes=notes)


def _joined(arcs: Iterable[RawEdge]) -> RawEdge:
    """Return the arcs of one cable as one edge with the attributes of all."""
    first, *others = arcs
    more = [pair for arc in others for pair in arc.attributes.items() if pair[0] != "id"]
    pairs = [(written(key), value) for key, value in (*first.attributes.items(), *more)]
    return replace(first, attributes=attributes_of(pairs))


def _sheet(
    name: str, items: Sequence[RawNode | RawEdge], own: list[str], cells: list[list[str]]
) -> Sheet:
    keys = dict.fromkeys(key for item in items for key in item.attributes)
    header = [f"attribute {written(key)}" if key in own else written(key) for key in keys]
    rows = [
        [*first, *(item.attributes.get(key, "") for key in keys)]
        for first, item in zip(cells, items, strict=True)
    ]
    return labelled_sheet(name, [[*own, *header], *rows], [i.place.cell or "" for i in items])
