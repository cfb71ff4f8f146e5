"""Ducts, hazard areas and the worst places, for the result."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import repeat
from math import inf

import numpy as np

from gridsim.errors import some
from gridsim.geography.atlas import Atlas, standing, unplaced
from gridsim.model.components import Component, pmu
from gridsim.model.demand import Demand
from gridsim.model.geography import Circle, Hazard, Point
from gridsim.model.network import Network
from gridsim.results.assumptions import MinorAssumption
from gridsim.results.hazards import (
    Disc,
    DuctEntry,
    Ducts,
    HarmField,
    HazardEntry,
    Line,
    Region,
    Strike,
)
from gridsim.verification.audit import Audit
from gridsim.verification.injection.connectivity import Connectivity


def disc(circle: Circle) -> Disc:
    return Disc(circle.radius_km, circle.lon, circle.lat)


def ducts(network: Network) -> Ducts | None:
    """Return the ducts that were found, or None if none were sought."""
    if (rule := network.duct_rule) is None:
        return None
    bare = [link.kind for link in network.all_links() if not network.route(link)]
    return Ducts(
        *rule,
        routes=sum(1 for _ in network.all_links()) - len(bare),
        carrier_links_without_route=bare.count("carrier_link"),
        access_links_without_route=bare.count("access_link"),
        found=[
            DuctEntry(
                name, network.risks[name], *duct.place, duct.length_km, _lines(duct.stretches)
            )
            for name, duct in network.ducts.items()
        ],
    )


def hazard_entries(audit: Audit) -> list[HazardEntry]:
    """Return what each hazard area touches, and what is lost if all that is destroyed."""
    network = audit.network
    if not network.hazards:
        return []
    heard = [judgement.demand for judgement in audit.groups.values() if judgement.tolerates >= 0]
    groups = Connectivity(network, audit.built, heard)
    touched = _touched(audit, list(network.hazards.values()))
    unseen, *unseen_after = audit.unseen_by_each([(), *touched])
    dark_anyway = set(unseen)
    harms = zip(touched, groups.cut_off_by_each(touched), unseen_after, strict=True)
    entries = []
    for name, (down, cut_off, dark) in zip(network.hazards, harms, strict=True):
        unheard = [heard[target].id for target in cut_off]
        going_dark = [bus for bus in dark if bus not in dark_anyway]
        entries.append(_hazard(audit, name, down, unheard, going_dark))
    return entries


def _hazard(
    audit: Audit, name: str, touched: list[Component], cut_off: list[str], dark: list[str]
) -> HazardEntry:
    network = audit.network
    hazard, members = network.hazards[name], network.risks[name]
    lost_groups, lost_buses = network.lost_to(name)
    spared_ends, spared = ((), []) if hazard.sites_lost else (hazard.exposed, touched)
    return HazardEntry(
        id=name,
        circle=disc(hazard.circle) if hazard.circle else None,
        polygons=list(map(_lines, hazard.polygons)),
        components=[p for p in members if p in audit.built or not network.must_be_bought(p)],
        exposed_sites=[end for end in spared_ends if end in network.sites],
        exposed_centers=[end for end in spared_ends if end in network.centers],
        exposed_buses=[part.id for part in spared if part.kind == "substation"],
        exposed_groups=_exposed_groups(audit, spared, cut_off),
        cut_off_if_destroyed=cut_off,
        dark_if_destroyed=dark,
        sites_inside="lost" if hazard.sites_lost else "exposed",
        lost_groups=[group for group in lost_groups if group in audit.groups],
        lost_buses=lost_buses,
    )


def _touched(audit: Audit, hazards: Sequence[Hazard]) -> list[list[Component]]:
    """Return, for each hazard, all that it touches of the final network and of the grid."""
    atlas = Atlas(audit.network, standing(audit.network, audit.built))
    outlines = [hazard.polygons for hazard in hazards if not hazard.circle]
    rows: Iterator[list[int]] = repeat([])
    if outlines and atlas.parts:
        from gridsim.geography.areas import Area, touched_by  # it loads shapely

        rows = iter(touched_by(atlas.shapes, map(Area, outlines)))
    return [atlas.touched(h.circle) if h.circle else atlas.parts_of(next(rows)) for h in hazards]


def _exposed_groups(audit: Audit, down: Sequence[Component], cut_off: Sequence[str]) -> list[str]:
    """Return the groups with a PMU among these components, and no other PMU that is heard."""
    network = audit.network
    groups = dict.fromkeys(network.group_of[part.id] for part in down if part.kind == "pmu")
    return [group for group in groups if group in cut_off or audit.groups[group].tolerates < 0]


def not_placed(audit: Audit, circles: Sequence[Circle]) -> list[Component]:
    """Return what has no coordinates, if any disc or area is judged."""
    network = audit.network
    if not (circles or network.region_radii or network.hazards):
        return []
    return unplaced(network, standing(network, audit.built))


def caveats(audit: Audit, circles: Sequence[Circle]) -> Iterator[str]:
    """Yield the assumptions that the discs, areas and ducts rest on."""
    network, names = audit.network, audit.network.names

    def place(end: str) -> str:
        return names.places.get(end, end)

    def part(each: Component) -> str:
        if each.kind != "carrier_node":
            return str(each._replace(id=place(each.id)))
        own = place(each.id) if network.houses_node(each.id) else each.id
        return str(each._replace(id=names.nodes.get(each.id, own)))

    if lost := not_placed(audit, circles):
        # Summaries give these a line of their own.
        yield MinorAssumption(
            f"No disc or area touches what has no coordinates: {some(lost, spell=part)}."
        )
    sparing = [hazard for hazard in network.hazards.values() if not hazard.sites_lost]
    inside = dict.fromkeys(end for hazard in sparing for end in hazard.exposed)
    if exposed := [end for end in inside if end in network.centers or pmu(end) in audit.built]:
        yield f"A hazard area spares the sites and centers inside it: {some(exposed, spell=place)}."
    if len(sparing) < len(network.hazards):
        yield "A bus or group that is lost inside a hazard area need not survive that hazard."
    if network.duct_rule:
        links = (p for p in standing(network, audit.built) if network.span(p))
        if bare := sum(not network.route(link) for link in links):
            yield f"Links without a route share no duct: {bare:,} in the final network."


def losses(
    audit: Audit, demands: Sequence[Demand], down: Sequence[Component]
) -> tuple[list[str], list[str]]:
    """Return the groups with no path in time, and those of them that still have a path."""

    def cut_off(demands: Sequence[Demand]) -> list[str]:
        connectivity = Connectivity(audit.network, audit.built, demands)
        return [demands[target].id for target in connectivity.cut_off_by(down)]

    unheard = cut_off(demands)
    if not any(demand.timed for demand in demands):
        return unheard, []
    pathless = set(cut_off([demand._replace(limit=inf) for demand in demands]))
    return unheard, [name for name in unheard if name not in pathless]


def regions(audit: Audit) -> list[Region]:
    """Return the worst disc for each radius of `verification.regions`."""
    network = audit.network
    if not network.region_radii:
        return []
    from gridsim.analysis.worst_places import DiscSearch  # it loads shapely

    demands = [judgement.demand for judgement in audit.groups.values()]
    search = DiscSearch(network, audit.built, demands)
    atlas = Atlas(network, standing(network, audit.built))
    heard = set(search.heard)
    found = []
    for radius_km in network.region_radii:
        survey = search.survey(radius_km)
        circles = [Circle(*center, radius_km) for center in survey.worst]
        strikes = [_strike(audit, search.connectivity.targets, atlas, c) for c in circles]
        harmless = Strike(radius_km, None, None, [], [], [], [], [], [], None)
        worst, *others = strikes or [harmless]
        region = Region(
            **vars(worst),
            elsewhere=others,
            without_path=[name for name in audit.groups if name not in heard],
            discs_tried=survey.discs,
            field=HarmField(*survey.field.window, survey.field.rows()) if survey.field else None,
            beyond_help=_beyond_help(audit, worst),
        )
        found.append(region)
    return found


def _strike(audit: Audit, heard: Sequence[Demand], atlas: Atlas, circle: Circle) -> Strike:
    """Return what is lost with all that a disc touches down."""
    down = atlas.touched(circle)
    cut_off, late = losses(audit, heard, down)
    left = audit.built - set(down)
    with_pmu_left = {audit.network.group_of[part.id] for part in left if part.kind == "pmu"}
    return Strike(
        radius_km=circle.radius_km,
        lon=circle.lon,
        lat=circle.lat,
        cut_off=cut_off,
        inside=[group for group in cut_off if group not in with_pmu_left],
        outside=[group for group in cut_off if group in with_pmu_left],
        late=late,
        dark_buses=audit.going_dark(down),
        down=down,
        hazard=_as_hazard(circle),
    )


def _beyond_help(audit: Audit, worst: Strike) -> list[str]:
    """Return the groups outside a disc that it cuts off even with every link and gateway bought."""
    if not worst.outside or worst.lon is None or worst.lat is None:
        return []
    network = audit.network
    everything = audit.built | {item for item in network.for_sale() if item.kind != "pmu"}
    circle = Circle(worst.lon, worst.lat, worst.radius_km)
    down = Atlas(network, standing(network, everything)).touched(circle)
    demands = [audit.groups[group].demand for group in worst.outside]
    return [demands[i].id for i in Connectivity(network, everything, demands).cut_off_by(down)]


def _as_hazard(circle: Circle) -> str:
    """Return the line under `shared_risks` that makes this disc a hazard area."""
    lon, lat, km = (np.format_float_positional(number, trim="-") for number in circle)
    shape = f"circle: {{lon: {lon}, lat: {lat}, radius_km: {km}}}"
    return f"- {{id: storm_{lon}_{lat}_{km}, {shape}, sites_inside: lost}}"


def _lines(courses: Iterable[Iterable[Point]]) -> list[Line]:
    return [[list(point) for point in course] for course in courses]
