"""The built network as GeoJSON, as far as it has real coordinates, with its risks and verdicts."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any

from gridsim.geography.polylines import rim
from gridsim.model.components import Component, shared_risk, substation
from gridsim.model.geography import Circle, Course, Hazard, Point, distance_km
from gridsim.model.kinds import KINDS
from gridsim.model.network import Network
from gridsim.results.assumptions import IDEAL_CARRIER
from gridsim.results.groups import VerdictEntry
from gridsim.results.outcome import Outcome
from gridsim.results.serialization import as_json
from gridsim.verification.verdicts import Judgement

Record = dict[str, Any]
Polygon = Sequence[Sequence[Point]]  # the outer ring, and then the holes


def network_geojson(outcome: Outcome) -> Record | None:
    network = outcome.audit.network
    found = (*_components(outcome), *_buses(outcome), *_ducts(network), *_hazards(network))
    features = [{"type": "Feature", "geometry": at, "properties": facts} for at, facts in found]
    assumed = {"description": IDEAL_CARRIER} if network.ideal else {}
    return {"type": "FeatureCollection", **assumed, "features": features} if features else None


def _components(outcome: Outcome) -> Iterator[tuple[Record, Record]]:
    network, built = outcome.audit.network, outcome.audit.built
    worst = {group.id: group for group in outcome.data.groups}
    unmet = _unmet_conditions((each.id, each.groups) for each in outcome.data.conditions)
    for part in (*network.infrastructure(), *sorted(built)):
        ends = network.ends(part)
        if not (course := network.route(part) or (all(ends) and tuple(filter(None, ends)))):
            continue
        facts = _named(network, part)
        if part.kind == "pmu":
            group = network.group_of[part.id]
            facts |= {"group": group} | _verdict(outcome.audit.groups[group], worst[group])
            facts |= unmet.get(group, {})
        if part in network.links_for_sale:
            facts["bought"] = True
        if outcome.first and part in built:
            facts["in_service_days"] = as_json(outcome.first.history.in_service[part])
        yield _lines([course]) if len(course) > 1 else _point(course[0]), facts


def _buses(outcome: Outcome) -> Iterator[tuple[Record, Record]]:
    network = outcome.audit.network
    unmet = _unmet_conditions((each.id, each.buses) for each in outcome.data.conditions)
    for worst in outcome.data.buses:
        bus, verdict = substation(worst.id), _verdict(outcome.audit.buses[worst.id], worst)
        for point in network.course(bus):
            yield _point(point), _named(network, bus) | verdict | unmet.get(worst.id, {})


def _unmet_conditions(judged: Iterable[tuple[str, Sequence[VerdictEntry]]]) -> dict[str, Record]:
    """Return, for each group or bus that has any, the conditions that it does not survive."""
    found: dict[str, Record] = {}
    for condition, entries in judged:
        for entry in entries:
            if entry.verdict != "survives":
                facts = found.setdefault(entry.id, {"unmet_conditions": []})
                facts["unmet_conditions"].append(condition)
    return found


def _ducts(network: Network) -> Iterator[tuple[Record, Record]]:
    for name, duct in network.ducts.items():
        yield _lines(duct.stretches), _risk(network, name, "duct") | {"length_km": duct.length_km}


def _hazards(network: Network) -> Iterator[tuple[Record, Record]]:
    for name, hazard in network.hazards.items():
        facts = _risk(network, name, "hazard area")
        facts |= hazard.circle._asdict() if hazard.circle else {}
        yield _geometry("Polygon", _polygons(hazard)), facts


def _named(network: Network, part: Component) -> Record:
    names = {
        "place": network.names.places,
        "bus": network.names.places,
        "node": network.names.nodes,
    }
    name = names.get(KINDS[part.kind].lies_at or "", {}).get(part.id)
    return part.to_dict() | ({"name": name} if name else {})


def _verdict(first: Judgement, worst: VerdictEntry) -> Record:
    """Return the verdict on the network in the file, and the worst of all replications."""
    own = {"verdict": first.verdict, "redundancy": first.demand.redundancy}
    return own | {"worst_verdict": worst.verdict}


def _risk(network: Network, name: str, sort: str) -> Record:
    members = [part.spelled() for part in network.risks[name]]
    return shared_risk(name).to_dict() | {"risk": sort, "components": members}


def _point(point: Point) -> Record:
    return _geometry("Point", [point])


def _lines(courses: Sequence[Course]) -> Record:
    return _geometry("LineString", [piece for course in courses for piece in _pieces(course)])


def _geometry(kind: str, parts: Sequence[object]) -> Record:
    if len(parts) == 1:
        return {"type": kind, "coordinates": parts[0]}
    return {"type": f"Multi{kind}", "coordinates": parts}


def _pieces(course: Course) -> list[list[Point]]:
    """Return a line cut at 180°, or a GIS would draw it round the rest of the world."""
    pieces = [[course[0]]]
    for a, b in pairwise(course):
        if abs(b.lon - a.lon) > 180:
            edge = math.copysign(180, a.lon)
            share = (edge - a.lon) / (math.remainder(b.lon - a.lon, 360) or 1)
            lat = round(a.lat + share * (b.lat - a.lat), 6)
            pieces[-1].append(Point(edge, lat))
            pieces.append([Point(-edge, lat)])
        pieces[-1].append(b)
    return pieces


def _polygons(hazard: Hazard) -> list[Polygon]:
    """Return a hazard's outline, with each polygon that crosses 180° cut there."""
    whole: Sequence[Polygon] = [[_ring(hazard.circle)]] if hazard.circle else hazard.polygons
    return [piece for polygon in whole for piece in _polygon_pieces(polygon)]


def _ring(circle: Circle) -> list[Point]:
    """Return a circle's rim. One that holds a pole is closed along the map's edge."""
    ring, pole = rim(circle), math.copysign(90, circle.lat)
    if (distance_km(circle.center, Point(0, pole)) or 0) >= circle.radius_km:
        return ring
    eastward = sorted({Point(math.remainder(lon, 360), lat) for lon, lat in ring})
    lat = (eastward[0].lat + eastward[-1].lat) / 2
    west, east = Point(-180, lat), Point(180, lat)
    closed = [west, *eastward, east, Point(180, pole), Point(-180, pole), west]
    return closed if pole > 0 else closed[::-1]


def _polygon_pieces(polygon: Polygon) -> list[Polygon]:
    edges = [edge for ring in polygon for edge in pairwise([*ring, ring[0]])]
    if all(abs(a.lon) <= 180 and abs(b.lon - a.lon) <= 180 for a, b in edges):
        return [polygon]
    import shapely
    from shapely.affinity import translate
    from shapely.geometry.polygon import orient

    from gridsim.geography.areas import Area

    pieces: list[Polygon] = []
    for unwrapped in Area([polygon]).parts:
        for shift in (0, -360, 360):
            on_the_map = translate(unwrapped, shift) & shapely.box(-180, -90, 180, 90)
            for part in shapely.get_parts(on_the_map):
                if part.area:
                    rings = shapely.get_rings(orient(part))
                    pieces.append([_corners(ring.coords) for ring in rings])
    return pieces


def _corners(places: Iterable[Sequence[float]]) -> list[Point]:
    return [Point(round(lon, 6), round(lat, 6)) for lon, lat in places]
