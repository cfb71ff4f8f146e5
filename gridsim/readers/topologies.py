"""A carrier's nodes and links, from GraphML, GML, node-link JSON or topohub."""

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from gridsim.errors import InputError, Place
from gridsim.readers.gml import parse_gml
from gridsim.readers.graphml import parse_graphml
from gridsim.readers.graphs import RawEdge, RawGraph, RawNode
from gridsim.readers.headers import key_of
from gridsim.readers.hub import hub_graph
from gridsim.readers.jsontext import parse_json
from gridsim.readers.layout import Unreadable
from gridsim.readers.nodelink import node_link_graph
from gridsim.readers.numbers import plain_number
from gridsim.readers.problems import Problems, counted, listing, quote
from gridsim.readers.text import decode, read_bytes

_DECLARED = re.compile(rb"""<\?xml[^>]*encoding=["'](?!utf)([\w-]+)""", re.I)

_Quantity = tuple[tuple[str, ...], float, float]  # attribute names, least and greatest value
_LON = ("lon", "longitude", "lng", "long"), -180, 180
_LAT = ("lat", "latitude"), -90, 90
_COST = ("gateway_cost",), 0, float("inf")
_LENGTH = ("length_km", "distance_km", "dist_km", "km"), 0, float("inf")


@dataclass(frozen=True)
class TopologyNode:
    id: str
    lon: float | None
    lat: float | None
    gateway_cost: str | None


@dataclass(frozen=True)
class TopologyLink:
    id: str | None
    a: str
    b: str
    length_km: float | None


@dataclass(frozen=True)
class Topology:
    nodes: list[TopologyNode]
    links: list[TopologyLink]
    notes: list[str]


def read_topology(path: Path) -> Topology:
    data, file = read_bytes(path), str(path)
    declared = _DECLARED.match(data)
    text, encoding = decode(data, file, declared[1].decode() if declared else None)
    notes = []
    if not declared and not encoding.startswith("utf"):
        notes.append(f"not UTF-8, so read as {encoding}; if names look wrong, save it as UTF-8")
    return _topology(_parse(text, path), Place(file), notes)


def read_topohub(key: str, place: Place) -> Topology:
    return _topology(hub_graph(key, place), place, [])


def _parse(text: str, path: Path) -> RawGraph:
    first = text.lstrip()[:1]
    if first == "<":
        return parse_graphml(text, str(path))
    if first in ("{", "["):
        return node_link_graph(parse_json(text, str(path)), str(path))
    if path.suffix.lower() == ".gml" or re.search(r"\bgraph\s*\[", text):
        return parse_gml(text, str(path))
    raise InputError.at(Place(str(path)), "this is not GraphML, GML or node-link JSON")


def _topology(graph: RawGraph, place: Place, notes: list[str]) -> Topology:
    if not graph.nodes:
        raise InputError.at(place, "the network has no nodes")
    _check_keys(graph)
    problems = Problems()
    names = _names(graph.nodes, notes)
    nodes = [_node(node, names[node.key], problems) for node in graph.nodes]
    edges = _undirected(_without_loops(graph.edges, names, notes), notes)
    ids = {_text(edge, "id") for edge in edges} - {None}
    links = [
        TopologyLink(
            _text(edge, "id") if len(ids) == len(edges) else None,
            names[edge.source],
            names[edge.target],
            _float(_number(edge, _LENGTH, problems)),
        )
        for edge in edges
    ]
    problems.check()
    return Topology(nodes, links, notes + _gaps(graph, nodes, links))


def _check_keys(graph: RawGraph) -> None:
    problems = Problems()
    keys: dict[str, None] = {}
    for node in graph.nodes:
        if not node.key or isinstance(node.key, Unreadable):
            problems.add(node.place, "a node needs one id")
        elif node.key in keys:
            problems.add(node.place, f"the node id {quote(node.key)} is used twice")
        keys[node.key] = None
    for edge in graph.edges:
        for role, end in (("source", edge.source), ("target", edge.target)):
            if not end or isinstance(end, Unreadable):
                problems.add(edge.place, f"a link needs one {role}")
            elif end not in keys:
                problems.unknown(edge.place, "node", end, keys)
    problems.check()


def _names(nodes: list[RawNode], notes: list[str]) -> dict[str, str]:
    """Each node's label, with the file's id added where the label alone is not enough."""
    labels = {node.key: _text(node, "label") or _text(node, "name") or node.key for node in nodes}
    uses = Counter(labels.values())
    names = {key: f"{label}#{key}" if uses[label] > 1 else label for key, label in labels.items()}
    if len(set(names.values())) < len(names):
        notes.append("the labels clash, so nodes go by the file's ids")
        return {key: key for key in names}
    if changed := [name for key, name in names.items() if name != labels[key]]:
        notes.append(f"nodes that share a label are named LABEL#ID: {listing(changed)}")
    return names


def _node(node: RawNode, name: str, problems: Problems) -> TopologyNode:
    lon, lat = (_float(_number(node, axis, problems)) for axis in (_LON, _LAT))
    if lon is None or lat is None:
        lon = lat = None
    return TopologyNode(name, lon, lat, _number(node, _COST, problems))


def _without_loops(edges: list[RawEdge], names: dict[str, str], notes: list[str]) -> list[RawEdge]:
    if loops := [names[edge.source] for edge in edges if edge.source == edge.target]:
        notes.append(f"dropped {counted(len(loops), 'self-loop')}, at {listing(loops)}")
    return [edge for edge in edges if edge.source != edge.target]


def _undirected(edges: list[RawEdge], notes: list[str]) -> list[RawEdge]:
    """Opposite arcs are one cable; counted twice, they would fake redundancy."""
    unpaired: Counter[tuple[str, str]] = Counter()
    kept = []
    for edge in edges:
        if edge.directed and unpaired[edge.target, edge.source]:
            unpaired[edge.target, edge.source] -= 1
        else:
            unpaired[edge.source, edge.target] += edge.directed
            kept.append(edge)
    if pairs := len(edges) - len(kept):
        notes.append(f"took {counted(pairs, 'pair')} of opposite arcs for one link each")
    if unpaired.total():
        notes.append(f"took {counted(unpaired.total(), 'one-way arc')} to carry data both ways")
    return kept


def _gaps(graph: RawGraph, nodes: list[TopologyNode], links: list[TopologyLink]) -> list[str]:
    """Notes on what is missing, and on the attributes that were not trusted to supply it."""
    notes = []
    if unplaced := sum(node.lon is None for node in nodes):
        notes.append(f"{unplaced:,} of {counted(len(nodes), 'node')} without lon and lat")
        if any(node.attributes.keys() & {"x", "pos", "graphics"} for node in graph.nodes):
            notes.append("x, y, pos and graphics count as a drawing; name degrees lon and lat")
    vague = any(edge.attributes.keys() & {"length", "dist", "distance"} for edge in graph.edges)
    if vague and any(link.length_km is None for link in links):
        notes.append("ignored link lengths that have no unit; name them length_km")
    return notes


def _text(item: RawNode | RawEdge, name: str) -> str | None:
    value = item.attributes.get(name)
    return None if isinstance(value, Unreadable) else value


def _number(item: RawNode | RawEdge, quantity: _Quantity, problems: Problems) -> str | None:
    names, low, high = quantity
    name = next((name for name in names if key_of(name) in item.attributes), None)
    if name is None:
        return None
    text = item.attributes[key_of(name)]
    if (number := plain_number(text)) and low <= float(number) <= high:
        return number
    wanted = f"from {low} to {high}" if low else "of 0 or more"
    reason = text if isinstance(text, Unreadable) else f"{quote(text)} is not a number {wanted}"
    problems.add(item.place, f"{name}: {reason}")
    return None


def _float(number: str | None) -> float | None:
    return None if number is None else float(number)
