"""Ducts, hazard areas and the worst places for a storm, in words."""

from collections.abc import Iterator

from gridsim.errors import some
from gridsim.reporting.formatting import amount, plural, position
from gridsim.reporting.wording.losses import NAMED, counted
from gridsim.reporting.wording.names import Naming
from gridsim.results.hazards import Ducts, HazardEntry, Region, Strike
from gridsim.results.result import AnyResult

RADII_SHOWN = 3


def kilometres(length: float) -> str:
    return f"{amount(round(length, 1 if length >= 1 else 2))} km"


def summary(result: AnyResult, names: Naming) -> Iterator[tuple[str, list[str]]]:
    if result.ducts:
        yield "Ducts", list(ducts(result.ducts, names))
    if result.hazards:
        yield "Hazard areas", [_hazards(result, names), *_losses(result, names)]
    for region in result.regions[:RADII_SHOWN]:
        yield f"Worst {amount(region.radius_km)} km", list(_region(region, names))
    if len(result.regions) > RADII_SHOWN:
        yield "", [f"... and {len(result.regions) - RADII_SHOWN:,} more radii in the report"]
    yield from (("", [line]) for line in _discs_left_out(result))


def worst_places(result: AnyResult, names: Naming, most: int) -> Iterator[str]:
    """Yield one line for each of the first radii."""
    for region in result.regions[:most]:
        yield f"within {amount(region.radius_km)} km: {next(_region(region, names))}"
    if len(result.regions) > most:
        yield f"... and {plural(len(result.regions) - most, 'more size')} in the report"
    yield from _discs_left_out(result)


def _discs_left_out(result: AnyResult) -> Iterator[str]:
    if any(region.cut_off or region.dark_buses for region in result.regions):
        yield "a disc over every control center would cut off all, and is left out"


def ducts(found: Ducts, names: Naming) -> Iterator[str]:
    rule = f"within {amount(found.within_m)} m for {kilometres(found.min_km)} or more"
    count = f"{len(found.found):,}" if found.found else "none"
    yield f"{count} found among {plural(found.routes, 'route')}, where links run {rule}"
    if duct := max(found.found, key=lambda duct: duct.length_km, default=None):
        where = f"{kilometres(duct.length_km)} at {position(duct.lon, duct.lat)}"
        yield f"the longest is {where}: {some(duct.components, NAMED, names.part)}"
    bare = {
        "carrier link": found.carrier_links_without_route,
        "access link": found.access_links_without_route,
    }
    if any(bare.values()):
        counts = " and ".join(plural(count, noun) for noun, count in bare.items() if count)
        yield f"left out for lack of a route, built or on offer: {counts}"


def exposed(hazard: HazardEntry) -> list[str]:
    return [*hazard.exposed_centers, *hazard.exposed_sites]


def lost(hazard: HazardEntry, names: Naming, most: int = NAMED) -> str:
    """Return the buses and groups that are lost inside a hazard, or nothing if there are none."""
    both = (
        counted(hazard.lost_buses, "bus", "lost", names.place, most),
        counted(hazard.lost_groups, "group", "lost", names.group, most),
    )
    return "; ".join(filter(None, both))


def _losses(result: AnyResult, names: Naming) -> list[str]:
    lossy = [hazard for hazard in result.hazards if hazard.lost_buses or hazard.lost_groups]
    lines = [f"inside {hazard.id}, {lost(hazard, names)}" for hazard in lossy[:NAMED]]
    if len(lossy) > NAMED:
        lines.append(f"... and {len(lossy) - NAMED:,} more in the report")
    return lines


def _hazards(result: AnyResult, names: Naming) -> str:
    areas = counted([hazard.id for hazard in result.hazards], "area", "listed", str)
    if inside := dict.fromkeys(end for hazard in result.hazards for end in exposed(hazard)):
        return f"{areas}; exposed inside, with a PMU or not: {some(inside, NAMED, names.place)}"
    if any(hazard.sites_inside == "lost" for hazard in result.hazards):
        return areas
    return f"{areas}; no site or control center lies inside"


def _region(region: Region, names: Naming) -> Iterator[str]:
    if region.lon is None or region.lat is None:
        yield "every disc that touches anything holds every control center"
    elif not (region.cut_off or region.dark_buses):
        yield "no disc cuts off a group, unless it holds every control center"
    else:
        yield f"a disc at {position(region.lon, region.lat)} {harm(region)}"
        if region.outside:
            yield counted(region.outside, "group", "outside it", names.group)
        for other in region.elsewhere[:1]:
            yield f"the next worst, at {where(other)}, {harm(other)}"
        yield from _way_round(region)


def _way_round(region: Region) -> Iterator[str]:
    lost, outside = len(region.beyond_help), len(region.outside)
    if lost:
        whom = "any group" if lost == outside else f"{lost:,} of the {outside:,} groups"
        yield (
            f"no offer routes round the worst for {whom} outside it; "
            "that takes more offers, or another control center"
        )
    if outside:
        when = "once you have those" if lost == outside else "to route round the worst"
        yield f"{when}, add under shared_risks:  {region.hazard}"


def where(strike: Strike) -> str:
    return "" if strike.lon is None or strike.lat is None else position(strike.lon, strike.lat)


def harm(strike: Strike) -> str:
    late = f"; {len(strike.late):,} only late" if strike.late else ""
    split = f"({len(strike.inside):,} inside, {len(strike.outside):,} outside{late})"
    dark = f" and blinds {plural(len(strike.dark_buses), 'bus')}" if strike.dark_buses else ""
    return f"cuts off {plural(len(strike.cut_off), 'group')} {split}{dark}"
