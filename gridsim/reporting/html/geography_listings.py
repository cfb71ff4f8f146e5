"""The rows of a result's tables of ducts, hazard areas and worst places."""

from collections.abc import Callable, Sequence

from gridsim.errors import some
from gridsim.reporting.formatting import amount, position
from gridsim.reporting.html.listings import Cell, Listing, listing
from gridsim.reporting.wording.hazards import exposed, kilometres, lost, where
from gridsim.reporting.wording.names import Naming
from gridsim.results.hazards import Disc
from gridsim.results.result import AnyResult

NAMED = 8
MOST_DUCTS = 500  # ducts.csv has them all


def _count(ids: Sequence[str], name: Callable[[str], str]) -> Cell:
    return Cell(f"{len(ids):,}", len(ids), some(ids, NAMED, name))


def strikes(data: AnyResult, names: Naming) -> Listing:
    rows = [
        [
            Cell(f"{amount(strike.radius_km)} km", strike.radius_km),
            Cell(where(strike), note="next worst" if rank else "the worst"),
            _count(strike.inside, names.group),
            _count(strike.outside, names.group),
            _count(strike.late, names.group) if strike.late else Cell(""),
            _count(strike.dark_buses, names.place) if data.blinding else Cell(""),
            Cell(strike.hazard),
        ]
        for region in data.regions
        for rank, strike in enumerate([region, *region.elsewhere])
        if strike.hazard
    ]
    columns = [
        *(("Radius", "short"), ("Center", "short"), ("Groups inside", "text")),
        *(("Groups outside", "text"), ("Of those, only late", "text"), ("Buses dark", "text")),
        ("Line for shared_risks", "code"),
    ]
    return listing(columns, rows)


def ducts(data: AnyResult, names: Naming) -> Listing:
    found = sorted(data.ducts.found if data.ducts else (), key=lambda duct: -duct.length_km)
    rows = [
        [
            Cell(duct.id),
            Cell(position(duct.lon, duct.lat)),
            Cell(kilometres(duct.length_km), duct.length_km),
            Cell(some(duct.components, NAMED, names.part)),
        ]
        for duct in found[:MOST_DUCTS]
    ]
    columns = ("Duct", "short"), ("Place", "short"), ("Length", "number"), ("Links", "prose")
    return listing(columns, rows)


def hazards(data: AnyResult, names: Naming) -> Listing:
    def shape(circle: Disc | None) -> str:
        if circle is None:
            return "polygon"
        return f"{amount(circle.radius_km)} km around {position(circle.lon, circle.lat)}"

    rows = [
        [
            Cell(hazard.id),
            Cell(shape(hazard.circle)),
            Cell(some(hazard.components, NAMED, names.part) or "nothing that stands"),
            Cell(some(exposed(hazard), NAMED, names.place) or "none"),
            Cell(lost(hazard, names, NAMED)),
        ]
        for hazard in data.hazards
    ]
    columns = ("Area", "text"), ("Shape", "text"), ("Takes down", "prose"), ("Exposed", "prose")
    return listing([*columns, ("Lost", "prose")], rows)
