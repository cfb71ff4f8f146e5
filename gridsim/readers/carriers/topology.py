"""A carrier's nodes and links, from GraphML, GML, node-link JSON or topohub."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from gridsim.errors import InputError, Place, Problems
from gridsim.readers.carriers.cables import (
    cables_of,
    greatest,
    length_key,
    length_of,
    repeat_warnings,
    route_key,
    routes_of,
    without_loops,
)
from gridsim.readers.carriers.graphs import RawEdge, RawGraph, RawNode, number_of, written
from gridsim.readers.carriers.nodelink import node_link_graph
from gridsim.readers.carriers.topohub_networks import hub_graph
from gridsim.readers.formats import naming_foreign
from gridsim.readers.geometry import Shape
from gridsim.readers.ignored import WEIGHTY, column_warnings, name_warnings
from gridsim.readers.jsontext import parse_json
from gridsim.readers.layout import DEFAULTS, TableOptions, Unreadable
from gridsim.readers.lengths import WITHOUT_UNIT
from gridsim.readers.status import judge
from gridsim.readers.text import decode, encoding_notes, encoding_warnings, key_of, read_bytes
from gridsim.readers.wording import add_unknown, counted, listing, quote
from gridsim.readers.xmltext import declared_encoding

_LON = ("lon", "longitude", "lng", "long"), -180, 180
_LAT = ("lat", "latitude"), -90, 90
_COST = ("gateway_cost",), 0, float("inf")
_DELAY = ("delay_ms",), 0, float("inf")
_NODE_KEYS = {"id", "label", "name", *map(key_of, (*_LON[0], *_LAT[0], *_COST[0]))}
_LINK_KEYS = {"id", "source", "target", *map(key_of, _DELAY[0])}
_OTHER_FORMAT = (
    "this is not GraphML, GML or node-link JSON; a table goes under `nodes` or `links`, "
    "as in `links: {file: links.csv}`"
)
_ZOO_NOTE = (
    "topohub's copies of the Topology Zoo drop parallel links, nodes without coordinates and their "
    "links, and every mark of what is planned or someone else's; to prove the network itself, "
    "give the Zoo's own GML file as `carrier.file`"
)


@dataclass(frozen=True)
class TopologyNode:
    id: str
    lon: float | None
    lat: float | None
    gateway_cost: str | None
    absent: str | None = None  # why it is not there
    name: str | None = None


@dataclass(frozen=True)
class TopologyLink:
    id: str | None
    a: str
    b: str
    length_km: float | None
    absent: str | None = None
    delay_ms: float | None = None
    route: Shape | None = None


@dataclass(frozen=True)
class Topology:
    """All that the file lists, so that a link keeps its name whatever the status of the others."""

    nodes: list[TopologyNode]
    links: list[TopologyLink]
    notes: list[str]
    warnings: list[str] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)


def read_topology(path: Path, options: TableOptions = DEFAULTS) -> Topology:
    """Read a carrier from GraphML, GML or node-link JSON."""
    data, file = read_bytes(path), str(path)
    with naming_foreign(path, data):
        asked = declared_encoding(data) or options.encoding
        text, encoding = decode(data, file, asked)
        graph = _parse(text, path)
    topology = _topology(graph, Place(file), encoding_notes(encoding, asked), options)
    topology.warnings.extend(encoding_warnings(text, encoding, asked))
    return topology


def topology_of(graph: RawGraph, name: str, options: TableOptions) -> Topology:
    return _topology(graph, Place(name), [], options)


def read_topohub(key: str, place: Place) -> Topology:
    topology = _topology(hub_graph(key, place), place, [], DEFAULTS)
    from_zoo = key.strip().casefold().startswith("topozoo/")
    return replace(topology, warnings=[_ZOO_NOTE] if from_zoo else [])


def _parse(text: str, path: Path) -> RawGraph:
    first = text.lstrip()[:1]
    if first == "<":
        from gridsim.readers.carriers.graphml import parse_graphml

        return parse_graphml(text, str(path))
    if first in ("{", "["):
        document = parse_json(text, str(path))
        if isinstance(document, dict) and "features" in document and "nodes" not in document:
            raise InputError.at(Place(str(path)), _OTHER_FORMAT)
        return node_link_graph(document, str(path))
    if path.suffix.lower() == ".gml" or re.search(r"\bgraph\s*\[", text):
        from gridsim.readers.carriers.gml import parse_gml

        return parse_gml(text, str(path))
    raise InputError.at(Place(str(path)), _OTHER_FORMAT)


def _topology(graph: RawGraph, place: Place, notes: list[str], options: TableOptions) -> Topology:
    if not graph.nodes:
        raise InputError.at(place, "the network has no nodes")
    _check_keys(graph)
    problems, topology = Problems(), Topology([], [], notes)
    names = {n.key: n.key for n in graph.nodes} if graph.keyed else _names(graph.nodes, notes)
    absent = _absent(graph.nodes, _NODE_KEYS, "node", options, topology)
    for index, node in enumerate(graph.nodes):
        topology.nodes.append(_node(node, names[node.key], absent.get(index), problems))
    edges = without_loops(graph.edges, names, notes)
    keys, drawn = [length_key(edge, options) for edge in edges], route_key(edges)
    read = {*_LINK_KEYS, *filter(None, [*keys, drawn])}
    absent = _absent(edges, read, "link", options, topology)
    routes = routes_of(edges, drawn, topology.warnings)
    cables = cables_of(edges, graph.simple, notes)
    topology.warnings.extend(repeat_warnings([edges[first] for first in cables], names))
    own_ids = len({_text(edges[first], "id") for first in cables} - {None}) == len(cables)
    for first, records in cables.items():
        edge, why = edges[first], next((absent[i] for i in records if i in absent), None)
        length = greatest(length_of(edges[i], keys[i], options, problems) for i in records)
        name = _text(edge, "id") if own_ids else None
        ends = names[edge.source], names[edge.target]
        delay = greatest(_float(number_of(edges[i], _DELAY, problems)) for i in records)
        route = next((routes[i] for i in records if i in routes), None)
        topology.links.append(TopologyLink(name, *ends, length, why, delay, route))
    problems.check()
    if any(not k and e.attributes.keys() & WITHOUT_UNIT for e, k in zip(edges, keys, strict=True)):
        topology.warnings.append("ignored link lengths that have no unit; set `length_unit`")
    names_given = [n for node in topology.nodes if not node.absent for n in (node.id, node.name)]
    names_given += [link.id for link in topology.links if not link.absent]
    topology.warnings.extend(name_warnings(list(filter(None, names_given)), True))
    notes += _position_notes(graph, topology.nodes)
    return topology


def _absent(
    items: Sequence[RawNode | RawEdge],
    read: Collection[str],
    noun: str,
    options: TableOptions,
    topology: Topology,
) -> dict[int, str]:
    """Return why items are absent, by the attributes not yet `read`. Report the rest as ignored."""
    keys = dict.fromkeys(key for item in items for key in item.attributes if key not in read)
    columns = {written(key): [item.attributes.get(key, "") for item in items] for key in keys}
    standing = judge(columns, lambda row, _: items[row].place, "equipment", options.status_words)
    ignored = {name: cells for name, cells in columns.items() if name not in standing.columns}
    topology.ignored.extend(f"{noun} attribute {name}" for name in ignored)
    doubtful = column_warnings(ignored, WEIGHTY, True, standing.absent, "attribute")
    topology.warnings.extend(text for _, text in doubtful)
    return standing.absent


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
                add_unknown(problems, edge.place, "node", end, keys)
    problems.check()


def _names(nodes: list[RawNode], notes: list[str]) -> dict[str, str]:
    """Return each node's label by its key, with the key added where labels repeat."""
    labels = {node.key: _text(node, "label") or _text(node, "name") or node.key for node in nodes}
    uses = Counter(labels.values())
    names = {key: f"{label}#{key}" if uses[label] > 1 else label for key, label in labels.items()}
    if len(set(names.values())) < len(names):
        notes.append("the labels clash, so nodes go by the file's ids")
        return {key: key for key in names}
    if changed := [name for key, name in names.items() if name != labels[key]]:
        notes.append(f"nodes that share a label are named LABEL#ID: {listing(changed)}")
    return names


def _node(node: RawNode, name: str, absent: str | None, problems: Problems) -> TopologyNode:
    lon, lat = (_float(number_of(node, axis, problems)) for axis in (_LON, _LAT))
    if lon is None or lat is None:
        lon = lat = None
    label = _text(node, "name") or _text(node, "label")
    label = None if name in (label, f"{label}#{node.key}") else label
    return TopologyNode(name, lon, lat, number_of(node, _COST, problems), absent, label)


def _position_notes(graph: RawGraph, nodes: list[TopologyNode]) -> list[str]:
    """Return notes on the nodes without a position, and on attributes not trusted to give one."""
    notes = []
    if unplaced := sum(node.lon is None for node in nodes):
        notes.append(f"{unplaced:,} of {counted(len(nodes), 'node')} without lon and lat")
        if any(node.attributes.keys() & {"x", "pos", "graphics"} for node in graph.nodes):
            notes.append("x, y, pos and graphics count as a drawing; name degrees lon and lat")
    return notes


def _text(item: RawNode | RawEdge, name: str) -> str | None:
    value = item.attributes.get(name)
    return None if isinstance(value, Unreadable) else value


def _float(number: str | None) -> float | None:
    return None if number is None else float(number)
