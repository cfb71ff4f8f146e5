"""The carrier's nodes and links, from a topology, from lists, or from both."""

import hashlib
import json
from collections.abc import Collection
from decimal import Decimal

from gridsim.model.components import Component
from gridsim.model.geography import Point
from gridsim.model.network import ZERO, Link, Node
from gridsim.readers.carriers import Topology, read_topohub
from gridsim.readers.grids import GridFile
from gridsim.readers.maps.features import JOIN_ADVICE
from gridsim.readers.status import left_out
from gridsim.readers.tables import TableOptions
from gridsim.scenario.building.context import Context
from gridsim.scenario.building.fiber import with_fiber
from gridsim.scenario.building.grid import branch_lengths
from gridsim.scenario.building.lengths import OddLength, odd_lengths
from gridsim.scenario.building.links import NEEDS_LINKS, Points, build_links
from gridsim.scenario.graphs import named_topology

_SETTINGS = {"status_words", "length_unit", "encoding"}


def build_carrier(
    context: Context, topology: Topology | None, grid: GridFile | None
) -> tuple[dict[str, Node], dict[str, Link] | None]:
    """Return the nodes, and the links or None for an ideal carrier. It follows `grid`, if any."""
    carrier, synthetic = context.file.carrier, context.file.synthetic
    if synthetic and synthetic.nodes:
        if carrier.model_fields_set:
            context.fail("expected either this or `carrier`", "synthetic", "nodes")
        lease = context.file.defaults.gateway_lease
        return {f"q{index}": Node(ZERO, lease) for index in range(synthetic.nodes)}, None
    if grid:
        topology = with_fiber(context, grid, topology or Topology([], [], []))
    elif carrier.grid:
        context.fail("this needs a `grid`, whose branches the fiber follows", "carrier", "grid")
        context.checker.check()
    buses = {bus.id for bus in grid.buses} if grid else set()
    joined: Collection[int] = ()
    if carrier.join_within_m is not None:
        from gridsim.scenario.building.drawn_carrier import join_drawing

        topology, joined = join_drawing(context, topology, carrier.join_within_m)
    nodes, points = _nodes(context, topology or Topology([], [], []), buses)
    if not nodes:
        context.fail(_no_nodes_message(context, follows_grid=bool(grid)), "carrier")
        context.checker.check()  # else every gateway and link is an error too
    if topology is None and "links" not in carrier.model_fields_set:
        if carrier.links_for_sale:
            context.fail(NEEDS_LINKS, "carrier", "links_for_sale")
            context.checker.check()
        return nodes, None
    read = topology.links if topology else []
    return nodes, build_links(context, read, nodes, points, joined, _odd_branches(context, grid))


def _odd_branches(context: Context, grid: GridFile | None) -> list[OddLength]:
    """Return the odd lengths in the grid file that the carrier follows."""
    if not (grid and context.file.grid and context.file.grid.file):
        return []
    return odd_lengths(branch_lengths(grid))


def _no_nodes_message(context: Context, follows_grid: bool) -> str:
    carrier = context.file.carrier
    wanted = "a node in service" if context.gone else "`nodes`, a `file` or a `topohub` network"
    if reasons := left_out(context.absent("carrier", "nodes").values(), "node"):
        return f"expected a node in service, but {reasons[0]}; `status_words` can keep them"
    if carrier.join_within_m is not None and carrier.links:
        return "its lines give no link: they are left out, too short, or rings with no points"
    if any(row.route for row in carrier.links):
        return f"expected {wanted}; for a map of lines alone, {JOIN_ADVICE}"
    if context.file.grid and not follows_grid:
        return (
            f"expected {wanted}; if your own fiber runs along the lines, set `carrier.grid` to true"
        )
    return f"expected {wanted}"


def read_carrier(context: Context) -> Topology | None:
    """Return the topology that `file` or `topohub` names, or None if neither is given."""
    carrier, inputs = context.file.carrier, context.inputs
    context.one_of(carrier, ("file", "topohub"), "carrier", optional=True)
    if carrier.file is not None:
        options = TableOptions(**carrier.model_dump(include=_SETTINGS))
        source, topology = named_topology(context.checker.root["carrier"], options)
        inputs.record(source, topology.notes, topology.warnings)
        inputs.ignore(source, topology.ignored)
        return topology
    if carrier.topohub is not None:
        topology = read_topohub(carrier.topohub, context.checker.place("carrier", "topohub"))
        name, content = f"topohub:{carrier.topohub}", _as_json(topology)
        inputs.checksums[name] = hashlib.sha256(content.encode()).hexdigest()
        inputs.notes += [f"{name}: {note}" for note in topology.notes]
        inputs.warnings += [f"{name}: {warning}" for warning in topology.warnings]
        return topology
    return None


def _as_json(topology: Topology) -> str:
    nodes = [(node.id, node.lon, node.lat) for node in topology.nodes]
    return json.dumps([nodes, [(link.a, link.b, link.length_km) for link in topology.links]])


def _nodes(context: Context, topology: Topology, buses: set[str]) -> tuple[dict[str, Node], Points]:
    """Return the nodes that are there, and the position of every listed node."""
    defaults = context.file.defaults
    stated = {n.id: Decimal(n.gateway_cost) for n in topology.nodes if n.gateway_cost is not None}
    points = {
        n.id: None if n.lon is None or n.lat is None else Point(n.lon, n.lat)
        for n in topology.nodes
    }
    leases, rows, housed = {}, {}, dict.fromkeys(buses, True)
    for index, row in context.unique(context.file.carrier.nodes, "carrier", "nodes"):
        points[row.id] = context.point(row, "carrier", "nodes", index) or points.get(row.id)
        rows[row.id] = index
        if row.gateway_cost is not None:
            stated[row.id] = row.gateway_cost
        if row.gateway_lease is not None:
            leases[row.id] = row.gateway_lease
        if row.in_substation is not None:
            housed[row.id] = row.in_substation
    absent = {node.id: node.absent for node in topology.nodes if node.absent}
    marked = context.absent("carrier", "nodes")
    absent |= {name: marked[index] for name, index in rows.items() if index in marked}
    context.count_left_out(absent.values(), "carrier", noun="node")
    context.gone.update(Component("carrier_node", name) for name in absent)
    unpriced = [name for name in points if name not in stated and name not in absent]
    if unpriced and defaults.gateway_cost is None:
        at = ("nodes", rows[unpriced[0]], "gateway_cost") if unpriced[0] in rows else ()
        others = f" and {len(unpriced) - 1} more" if len(unpriced) > 1 else ""
        message = (
            f"expected a gateway_cost for node {unpriced[0]!r}{others}, or defaults.gateway_cost"
        )
        context.lacks_price(message, "carrier", *at)
    cost = defaults.gateway_cost or ZERO
    nodes = {
        name: Node(
            stated.get(name, cost),
            leases.get(name, defaults.gateway_lease),
            point,
            housed.get(name, False),
        )
        for name, point in points.items()
        if name not in absent
    }
    return nodes, points
