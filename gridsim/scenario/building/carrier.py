"""The carrier's nodes and links, from a topology, from lists, or from both."""

import hashlib
import json
from collections import Counter
from decimal import Decimal

from gridsim.model.geography import Point, distance_km
from gridsim.model.network import ZERO, Link, Node
from gridsim.readers.topologies import Topology, TopologyLink, read_topohub, read_topology
from gridsim.scenario.building.context import Context
from gridsim.scenario.document import named_file


def build_carrier(context: Context) -> tuple[dict[str, Node], dict[str, Link] | None]:
    carrier, synthetic = context.file.carrier, context.file.synthetic
    if synthetic and synthetic.nodes:
        if carrier.model_fields_set:
            context.fail("expected either this or `carrier`", "synthetic", "nodes")
        lease = context.file.defaults.gateway_lease
        return {f"q{index}": Node(ZERO, lease) for index in range(synthetic.nodes)}, None
    context.one_of(carrier, ("file", "topohub"), "carrier", optional=True)
    topology = _topology(context)
    nodes = _nodes(context, topology or Topology([], [], []))
    if not nodes:
        context.fail("expected `nodes`, a `file` or a `topohub` network", "carrier")
    if topology is None and "links" not in carrier.model_fields_set:
        return nodes, None
    return nodes, _links(context, topology.links if topology else [], nodes)


def _topology(context: Context) -> Topology | None:
    carrier, inputs = context.file.carrier, context.inputs
    if carrier.file is not None:
        path = named_file(context.checker.root["carrier"], "file")
        topology = read_topology(path)
        inputs.record(path, topology.notes)
        return topology
    if carrier.topohub is not None:
        topology = read_topohub(carrier.topohub, context.checker.place("carrier", "topohub"))
        name, content = f"topohub:{carrier.topohub}", _as_json(topology)
        inputs.checksums[name] = hashlib.sha256(content.encode()).hexdigest()
        inputs.notes += [f"{name}: {note}" for note in topology.notes]
        return topology
    return None


def _as_json(topology: Topology) -> str:
    nodes = [(node.id, node.lon, node.lat) for node in topology.nodes]
    return json.dumps([nodes, [(link.a, link.b, link.length_km) for link in topology.links]])


def _nodes(context: Context, topology: Topology) -> dict[str, Node]:
    defaults = context.file.defaults
    stated = {n.id: Decimal(n.gateway_cost) for n in topology.nodes if n.gateway_cost is not None}
    points = {
        n.id: None if n.lon is None or n.lat is None else Point(n.lon, n.lat)
        for n in topology.nodes
    }
    leases, rows = {}, {}
    for index, row in context.unique(context.file.carrier.nodes, "carrier", "nodes"):
        points[row.id] = context.point(row, "carrier", "nodes", index) or points.get(row.id)
        rows[row.id] = index
        if row.gateway_cost is not None:
            stated[row.id] = row.gateway_cost
        if row.gateway_lease is not None:
            leases[row.id] = row.gateway_lease
    unpriced = [name for name in points if name not in stated]
    if unpriced and defaults.gateway_cost is None:
        at = ("nodes", rows[unpriced[0]], "gateway_cost") if unpriced[0] in rows else ()
        others = f" and {len(unpriced) - 1} more" if unpriced[1:] else ""
        message = (
            f"expected a gateway_cost for node {unpriced[0]!r}{others}, or defaults.gateway_cost"
        )
        context.fail(message, "carrier", *at)
    cost = defaults.gateway_cost or ZERO
    return {
        name: Node(stated.get(name, cost), leases.get(name, defaults.gateway_lease), point)
        for name, point in points.items()
    }


def _links(context: Context, read: list[TopologyLink], nodes: dict[str, Node]) -> dict[str, Link]:
    records, taken = list(read), {link.id for link in read}
    for index, row in enumerate(context.file.carrier.links):
        at = ("carrier", "links", index)
        known = context.known(row.a, nodes, "carrier node", *at, "from")
        if not (context.known(row.b, nodes, "carrier node", *at, "to") and known):
            continue
        if row.id is not None and row.id in taken:
            context.fail(f"repeated id {row.id!r}", *at, "id")
        elif row.a == row.b:
            context.inputs.notes.append(f"dropped the carrier link from {row.a!r} to itself")
        else:
            taken.add(row.id)
            records.append(TopologyLink(row.id, row.a, row.b, row.length_km))
    links: dict[str, Link] = {}
    parallels: Counter[str] = Counter()
    for record in records:
        name = record.id
        while name is None or (record.id is None and (name in taken or name in links)):
            plain = f"{record.a}-{record.b}"
            parallels[plain] += 1
            name = plain if parallels[plain] == 1 else f"{plain}#{parallels[plain]}"
        span = distance_km(nodes[record.a].point, nodes[record.b].point)
        links[name] = Link(
            record.a, record.b, span if record.length_km is None else record.length_km
        )
    return links
