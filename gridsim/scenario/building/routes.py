"""Lays a drawn line between a link's two ends."""

from collections import defaultdict
from itertools import groupby, pairwise

from gridsim import limits
from gridsim.errors import some
from gridsim.geography.passed_sites import passed_sites
from gridsim.geography.polylines import length_km
from gridsim.model.geography import Course, Point, distance_km, opposite
from gridsim.model.network import Link, Network
from gridsim.readers.geometry import Shape, chained
from gridsim.scenario.building.context import Context
from gridsim.scenario.tree import Key

SAME_ROUTE_KM = 0.05  # two tracings of one road differ by about this much
SWAPPED = "longitude and latitude look swapped; longitude comes first"


def route_between(
    context: Context, line: Shape | None, a: Point | None, b: Point | None, name: str, *at: Key
) -> Course:
    """Return a line as a course from `a` to `b`, however it was drawn, with its gaps closed."""
    if line is None:
        return ()
    pieces = [[Point(*position) for position in part] for part in chained(line.parts)]
    points = [point for piece in pieces for point in piece]
    first, last = points[0], points[-1]
    if sum(_gaps(a, b, last, first)) < sum(_gaps(a, b, first, last)):
        points.reverse()
    gap, snap_km = max(_gaps(a, b, points[0], points[-1])), context.file.carrier.snap_m / 1000
    turned = Point(first.lat, first.lon), Point(last.lat, last.lon)
    gap_if_swapped = min(max(_gaps(a, b, *ends)) for ends in (turned, turned[::-1]))
    if gap > max(snap_km, 20 * gap_if_swapped):
        context.fail(f"the route of {name} misses its end by {gap:,.0f} km; {SWAPPED}", *at)
    breaks = (distance_km(one[-1], other[0]) or 0 for one, other in pairwise(pieces))
    gap = max([gap, *breaks])
    if gap > snap_km:
        context.route_gaps.append(f"{name} ({gap:,.1f} km)")
    course = tuple(point for point, _ in groupby(filter(None, [a, *points, b])))
    if any(opposite(*step) for step in pairwise(course)):
        context.fail("the route joins opposite points of the Earth; add a point between", *at)
    count_points(context, len(course), *at)
    return course if len(course) > 1 else course * 2


def measured(stated: float | None, route: Course, otherwise: float | None) -> float | None:
    """Return a link's length: the one stated, or else its route's, or else `otherwise`."""
    if stated is not None:
        return stated
    return length_km(route) if route else otherwise


def doubtful(stated: float | None, route: Course) -> float | None:
    """Return a stated length that is yet to be checked, or None if its route bears it out."""
    fits = stated and route and 0.9 <= length_km(route) / stated <= 1.1
    return None if fits else stated


def count_points(context: Context, count: int, *at: Key) -> None:
    """Add to the count of all routes' and areas' points, and stop if it passes the limit."""
    context.counts["points"] += count
    if context.counts["points"] > limits.ROUTE_POINTS:
        message = f"routes and areas have more than the limit of {limits.ROUTE_POINTS:,} points"
        context.fail(f"{message}; simplify them", *at)
        context.checker.check()


def warn_of_gaps(context: Context) -> None:
    if context.route_gaps:
        context.inputs.warnings.append(
            f"routes with a gap of more than {context.file.carrier.snap_m:g} m (`carrier.snap_m`) "
            f"at an end or between pieces, closed with a straight line: {some(context.route_gaps)}"
        )


def warn_of_nodes_passed(context: Context, network: Network) -> None:
    """Warn of links that pass a third node. If connected there, they would fail with it."""
    routes = {name: link.route for name, link in (network.links or {}).items() if link.route}
    nodes = {name: node.point for name, node in network.nodes.items() if node.point}
    if not (routes and nodes):
        return
    context.checker.check()  # the geometry needs sound routes
    carrier = context.file.carrier
    key = "snap_m" if carrier.join_within_m is None else "join_within_m"
    snap_m = getattr(carrier, key)
    found = [f"{link} passes {node}" for link, node in passed_sites(routes, nodes, snap_m / 1000)]
    if found:
        context.inputs.warnings.append(
            f"carrier links that pass within {snap_m:g} m (`carrier.{key}`) of a third node, and "
            f"are taken to outlive it: {some(found)}; if a cable is connected there, cut its line "
            "in two at that node"
        )


def warn_of_shared_routes(context: Context, links: dict[str, Link]) -> None:
    """Warn of two links on one route. They may be one cable; if not, one spade still cuts both."""
    if context.file.carrier.ducts:
        return
    risks_of: defaultdict[str | None, set[str]] = defaultdict(set)
    for risk in context.file.shared_risks:
        for member in risk.components or ():
            risks_of[member.id].add(risk.id)
    between: defaultdict[frozenset[str], list[str]] = defaultdict(list)
    twins = []
    for name, link in links.items():
        if not link.route or link.cost is not None:
            continue
        parallel = between[frozenset((link.a, link.b))]
        twin = next((k for k in parallel if _same_route(link.route, links[k].route)), None)
        if twin is None:
            parallel.append(name)
        elif risks_of[twin].isdisjoint(risks_of[name]):
            twins.append(f"{twin} and {name}")
    if twins:
        context.inputs.warnings.append(
            f"links with the same route, taken for cables that fail apart: {some(twins)}; "
            "remove a copy, or set `carrier.ducts` if they share a trench"
        )


def _same_route(one: Course, other: Course) -> bool:
    from gridsim.geography.joining import stays_near

    return stays_near(one, [other], SAME_ROUTE_KM) and stays_near(other, [one], SAME_ROUTE_KM)


def _gaps(a: Point | None, b: Point | None, first: Point, last: Point) -> tuple[float, float]:
    return distance_km(a, first) or 0, distance_km(b, last) or 0
