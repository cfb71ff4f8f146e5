"""Hazard areas and ducts: the shared risks that follow from where things lie.

shapely is slow to load, so the modules that need it are imported only when used.
"""

import hashlib
import json
from collections.abc import Container, Iterator
from dataclasses import replace
from typing import Any

from gridsim.errors import InputError, Place, some
from gridsim.geography.atlas import Atlas, unplaced
from gridsim.geography.polylines import Shapes
from gridsim.model.components import Component, carrier_node, control_center, gateway, pmu
from gridsim.model.geography import Circle, Duct, DuctRule, Hazard, Point, distance_km
from gridsim.model.network import Network
from gridsim.readers.areas import Outline, outline_of, read_areas
from gridsim.readers.formats import companions
from gridsim.readers.layout import TableOptions
from gridsim.scenario.building.context import Context
from gridsim.scenario.building.routes import (
    SWAPPED,
    count_points,
    warn_of_gaps,
    warn_of_nodes_passed,
)
from gridsim.scenario.document import named_file
from gridsim.scenario.schema.geometry import Area
from gridsim.scenario.schema.network import RiskRow
from gridsim.scenario.tree import Key

FAR_KM = 1000  # from the network; nearer than this, a hazard that touches nothing may be meant


def with_geography(context: Context, network: Network) -> Network:
    """Return the network with its hazard areas, ducts and worst-place radii.

    It also warns of routes that have gaps or pass a third node.
    """
    warn_of_gaps(context)
    warn_of_nodes_passed(context, network)
    file = context.file
    rows = {i: row for i, row in enumerate(file.shared_risks) if row.circle or row.area}
    if not (rows or file.carrier.ducts or file.verification.regions):
        return network
    context.checker.check()  # the geometry needs sound routes
    if regions := file.verification.regions:
        network = replace(network, region_radii=tuple(dict.fromkeys(regions.radius_km)))
    if rows or regions:
        at = ("shared_risks", min(rows)) if rows else ("verification", "regions")
        _check_placed(context, network, context.checker.place(*at))
    if rows:
        network = _with_hazards(context, network, rows)
    if ducts := file.carrier.ducts:
        network = _with_ducts(context, network, DuctRule(ducts.within_m, ducts.min_km))
    return network


def all_places(network: Network) -> list[Component]:
    """Return the carrier nodes, every site's PMU and the control centers."""
    ends = [*map(pmu, network.sites), *map(control_center, network.centers)]
    return [*map(carrier_node, network.nodes), *ends]


def _check_placed(context: Context, network: Network, asked: Place) -> None:
    """Warn of nodes, sites and centers without coordinates. Raise if nothing has any."""
    places = all_places(network)
    lost = unplaced(network, places)
    if len(lost) == len(places) and not any(map(network.route, network.all_links())):
        raise InputError.at(asked, "this needs sites or carrier nodes with lon and lat")
    if lost:
        context.inputs.warnings.append(
            "without lon and lat, so no disc or area touches them, nor the way to them: "
            + some(lost)
        )


def _with_hazards(context: Context, network: Network, rows: dict[int, RiskRow]) -> Network:
    """Return the network with a shared risk for each circle or area of these rows."""
    if context.file.synthetic:
        message = "synthetic offers are drawn after a hazard area is laid; list `offers`"
        context.fail(f"{message}, or give an `offer_rule`", "shared_risks", min(rows))
        return network
    placed = [*all_places(network), *network.all_links()]
    if any(row.sites_inside == "lost" for row in rows.values()):
        placed += [
            *map(gateway, network.nodes),
            *(network.grid.components() if network.grid else ()),
        ]
    atlas = Atlas(network, placed)
    drawn = {index: list(_hazards(context, row, index)) for index, row in rows.items()}
    found = iter(touched_by_each(atlas, [(h, at) for each in drawn.values() for _, h, at in each]))
    risks, hazards = dict(network.risks), {}
    for index, each in drawn.items():
        touches = False
        for name, hazard, _ in each:
            parts = next(found)
            inside = dict.fromkeys(p.id for p in parts if p.kind in ("pmu", "control_center"))
            if name in risks:
                context.fail(f"repeated id {name!r}", "shared_risks", index, "id")
            lost = rows[index].sites_inside == "lost"
            risks[name] = _all_down(network, parts) if lost else _sparing(parts, inside)
            hazards[name] = replace(hazard, exposed=tuple(inside), sites_lost=lost)
            touches |= bool(parts)
        if not touches:
            _, first, _ = each[0]
            refuse_swapped(context, atlas, first, "shared_risks", index)
            context.inputs.warnings.append(f"the hazard area {rows[index].id!r} touches nothing")
    return replace(network, risks=risks, hazards=hazards)


def _all_down(network: Network, touched: list[Component]) -> tuple[Component, ...]:
    """Return all that a hazard touches, with what its substations take down."""
    return tuple(sorted({lost for part in touched for lost in network.taken_down_by(part)}))


def _sparing(touched: list[Component], inside: Container[str]) -> tuple[Component, ...]:
    """Return the carrier nodes and links touched, but for the access links of places inside."""
    return tuple(
        part
        for part in touched
        if part.kind in ("carrier_node", "carrier_link")
        or (part.kind == "access_link" and part.id not in inside)
    )


def _hazards(context: Context, row: RiskRow, index: int) -> Iterator[tuple[str, Hazard, Place]]:
    """Yield the name, shape and place of each hazard in a row. A file may hold several."""
    if row.circle:
        circle = Circle(**dict(row.circle))
        yield row.id, Hazard(circle), context.checker.place("shared_risks", index)
    features = outlined(context, row.area, "shared_risks", index, "area") if row.area else []
    for name, hazard, place in features:
        yield f"{row.id}#{name}" if len(features) > 1 else row.id, hazard, place


def outlined(context: Context, area: Area, *at: Key) -> list[tuple[str, Hazard, Place]]:
    """Return the name, shape and place of each feature of an area."""
    features = []
    for name, polygons, place in _outlines(context, area, *at):
        count = sum(len(ring) for rings in polygons for ring in rings)
        count_points(context, count, *at)
        points = tuple(
            tuple(tuple(Point(*p) for p in ring) for ring in rings) for rings in polygons
        )
        features.append((name, Hazard(None, points), place))
    return features


def _outlines(context: Context, area: Area, *at: Key) -> list[Outline]:
    if not context.one_of(area, ("file", "wkt"), *at):
        context.checker.check()
    if area.wkt is not None:
        return [outline_of(area.wkt, context.checker.place(*at, "wkt"))]
    written: Any = context.checker.root
    for key in at:
        written = written[key]
    path = named_file(written, "file")
    outlines, warnings = read_areas(path, TableOptions(area.sheet, area.encoding))
    context.inputs.record(path, [], warnings)
    for other in companions(path):
        context.inputs.record(other, [])
    return outlines


def touched_by_each(atlas: Atlas, hazards: list[tuple[Hazard, Place]]) -> list[list[Component]]:
    """Return for each hazard the components that it touches."""
    if all(hazard.circle for hazard, _ in hazards):
        return [atlas.touched(hazard.circle) for hazard, _ in hazards if hazard.circle]
    from gridsim.geography import areas

    def area(hazard: Hazard, place: Place) -> areas.Area:
        try:
            return areas.Area(hazard.polygons)
        except ValueError as error:
            raise InputError.at(place, str(error)) from None

    rows = iter(areas.touched_by(atlas.shapes, [area(h, at) for h, at in hazards if not h.circle]))
    return [atlas.touched(h.circle) if h.circle else atlas.parts_of(next(rows)) for h, _ in hazards]


def refuse_swapped(context: Context, atlas: Atlas, hazard: Hazard, *at: Key) -> None:
    """Refuse an area that touches nothing if its coordinates look swapped."""

    def away_km(point: Point) -> float:
        return min(distance_km(point, course[0]) or 0 for course in atlas.courses)

    lon, lat = hazard.circle.center if hazard.circle else hazard.polygons[0][0][0]
    away = away_km(Point(lon, lat))
    if away > FAR_KM and abs(lon) <= 90 and away_km(Point(lat, lon)) < away / 10:
        message = f"this lies {away:,.0f} km from the network; {SWAPPED}"
        context.fail(message, *at)


def _with_ducts(context: Context, network: Network, rule: DuctRule) -> Network:
    """Return the network with a shared risk for each set of routes that lie together."""
    from gridsim.geography.ducts import ducts

    links = sorted(network.all_links())
    routes = {}
    for link in links:
        if route := network.route(link):
            routes[link] = route
    if bare := [link for link in links if link not in routes]:
        carriers = sum(link.kind == "carrier_link" for link in bare)
        context.inputs.warnings.append(
            "`carrier.ducts` leaves out the links without a route: "
            f"{carriers:,} of the carrier's, and {len(bare) - carriers:,} on offer or owned"
        )
    risks, found = dict(network.risks), {}
    for duct in ducts(Shapes(routes), *rule) if len(routes) > 1 else ():
        digest = hashlib.sha256(json.dumps(duct.courses).encode()).hexdigest()
        name = f"duct-{digest[:8]}" if f"duct-{digest[:8]}" not in found else f"duct-{digest}"
        members = risks.setdefault(name, duct.courses)  # a saved design lists its ducts
        if name in network.hazards or set(members) != set(duct.courses):
            message = f"this finds {name!r}, which `shared_risks` lists with other members"
            context.fail(f"{message}; rename that one", "carrier", "ducts")
        found[name] = Duct(duct.place, duct.stretches, duct.length_km)
    context.inputs.notes.append(f"carrier: ducts among {len(routes):,} routes: {len(found):,}")
    return replace(network, risks=risks, ducts=found, duct_rule=rule)
