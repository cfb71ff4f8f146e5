"""The utility's own fiber: a carrier that follows the grid."""

from dataclasses import replace

from gridsim.errors import some
from gridsim.geography.polylines import length_km
from gridsim.model.geography import Point
from gridsim.model.grid import link_names
from gridsim.model.network import Network
from gridsim.readers.carriers.cables import greatest
from gridsim.readers.carriers.topology import Topology, TopologyLink, TopologyNode
from gridsim.readers.geometry import Shape
from gridsim.readers.grids import Branch, Bus, GridFile
from gridsim.readers.grids.records import BUS_GONE
from gridsim.scenario.building.context import Context
from gridsim.scenario.schema.geometry import route_from


def with_fiber(context: Context, grid: GridFile, other: Topology) -> Topology:
    """Return the `other` carrier, plus a node at each bus and links along the branches."""
    context.inputs.warnings += [f"grid: {warning}" for warning in grid.fiber_warnings]
    sites = {row.id: row for row in context.file.sites}
    nodes = {node.id: node for node in other.nodes}
    if shared := [bus.id for bus in grid.buses if bus.id in nodes]:
        context.inputs.warnings.append(
            f"carrier nodes that have a bus's id, and are taken for its own node: {some(shared)}"
        )

    def node(bus: Bus) -> TopologyNode:
        same = nodes.get(bus.id, TopologyNode(bus.id, None, None, None))
        for place in (bus, sites.get(bus.id)):
            if place and place.lon is not None:
                return replace(same, lon=place.lon, lat=place.lat)
        return same

    gone = [replace(node(b), absent=BUS_GONE) for b in grid.absent]
    nodes = {n.id: n for n in (*map(node, grid.buses), *gone)} | {
        name: n for name, n in nodes.items() if name not in shared
    }
    links = [*other.links, *_links_along(context, grid.branches)]
    # Named now, so that `carrier.links` can change them by id.
    names = link_names([(k.a, k.b) for k in links], [k.id for k in links])
    named = [replace(link, id=name) for link, name in zip(links, names, strict=True)]
    return Topology(list(nodes.values()), named, [])


def _links_along(context: Context, branches: list[Branch]) -> list[TopologyLink]:
    """Return one link for each pair of buses that a branch with fiber joins.

    Parallel branches mostly share their towers. Which has the fiber is unknown, so the longest
    counts.
    """
    routes: dict[frozenset[str], list[Branch]] = {}
    for branch in branches:
        if branch.fiber is not False and branch.a != branch.b:
            routes.setdefault(frozenset((branch.a, branch.b)), []).append(branch)
    if {branch.fiber for branch in branches} == {True, None}:
        context.inputs.warnings.append(
            "some branches say `fiber: true` and none says false, so all are taken to have fiber"
        )
    links, drawn = [], _branch_routes(context, branches)
    for pair, route in routes.items():
        link = TopologyLink(None, route[0].a, route[0].b, greatest(b.length_km for b in route))
        links.append(replace(link, route=max(drawn.get(pair, ()), key=_line_km, default=None)))
    parted = ["-".join(sorted(pair)) for pair, lines in drawn.items() if _differ(lines)]
    if parted:
        context.inputs.warnings.append(
            f"parallel branches take different routes, and the fiber is laid along the longest: "
            f"{some(parted)}; mark those without fiber `fiber: false`"
        )
    return links


def _branch_routes(context: Context, branches: list[Branch]) -> dict[frozenset[str], list[Shape]]:
    """Return the routes of the branches that may have fiber, by their pair of buses."""
    rows = context.file.grid.branches if context.file.grid else []
    absent = context.absent("grid", "branches")
    lines = [
        (r.a, r.b, r.route) for i, r in enumerate(rows) if r.fiber is not False and i not in absent
    ]
    for branch in (b for b in branches if b.route and b.fiber is not False):
        try:
            lines.append((branch.a, branch.b, route_from(branch.route)))
        except ValueError as error:
            context.fail(f"the route of the branch {branch.a}-{branch.b}: {error}", "grid", "file")
    drawn: dict[frozenset[str], list[Shape]] = {}
    for a, b, line in lines:
        if line and a != b:
            drawn.setdefault(frozenset((a, b)), []).append(line)
    return drawn


def _line_km(line: Shape) -> float:
    return sum(length_km([Point(*position) for position in part]) for part in line.parts)


def _differ(lines: list[Shape]) -> bool:
    """Tell whether some of the lines have different points."""
    return len({frozenset(p for part in line.parts for p in part) for line in lines}) > 1


def check_substations(context: Context, network: Network) -> None:
    """Refuse a node that is `in_substation` without a bus of its id in service."""
    for index, row in enumerate(context.file.carrier.nodes):
        if network.houses_node(row.id) and not (network.grid and row.id in network.grid.sees):
            message = f"this needs a bus {row.id!r} in service in the `grid`"
            context.fail(message, "carrier", "nodes", index, "in_substation")
