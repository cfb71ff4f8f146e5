"""What a result says of ducts, hazard areas and the worst places. Positions are [lon, lat]."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

from gridsim.model.components import Component
from gridsim.results.serialization import ADDED

Line = Sequence[Sequence[float]]
DUCT_COLUMNS = ("id", "kind", "component", "site", "node", "lon", "lat", "length_km")


@dataclass(frozen=True)
class Disc:
    radius_km: float
    lon: float
    lat: float


@dataclass(frozen=True)
class DuctEntry:
    id: str
    """Of its shared risk. It depends only on the links in it."""
    components: Sequence[Component]
    """Built or not."""
    lon: float
    lat: float
    """The middle of the longest stretch."""
    length_km: float
    stretches: Sequence[Line]


@dataclass(frozen=True)
class Ducts:
    """The links whose routes run together."""

    within_m: float
    min_km: float
    routes: int
    """How many links and offers were compared."""
    carrier_links_without_route: int
    access_links_without_route: int
    """On offer or owned. Links without a route are left out."""
    found: Sequence[DuctEntry]

    def rows(self) -> Iterator[tuple[str | float | None, ...]]:
        """Yield a row for each link in each duct, under DUCT_COLUMNS. `shared_risks` reads such a
        table."""
        for duct in self.found:
            for part in duct.components:
                names = (None, part.id, part.node) if part.node else (part.id, None, None)
                yield duct.id, part.kind, *names, duct.lon, duct.lat, duct.length_km


@dataclass(frozen=True)
class HazardEntry:
    id: str
    """Of its shared risk."""
    circle: Disc | None
    polygons: Sequence[Sequence[Line]]
    """Each an outer ring and then its holes, as in GeoJSON."""
    components: Sequence[Component]
    """The members of the risk that stand in the final network."""
    exposed_sites: Sequence[str]
    """Inside it, with a PMU or not. The verdicts spare them and their access links."""
    exposed_centers: Sequence[str]
    exposed_buses: Sequence[str] = field(metadata=ADDED)
    """The buses inside it."""
    exposed_groups: Sequence[str] = field(metadata=ADDED)
    """The groups with a PMU inside it, and none outside that would still be heard."""
    cut_off_if_destroyed: Sequence[str] = field(metadata=ADDED)
    """The groups that lose their path if all that it touches is down, as under `--down`."""
    dark_if_destroyed: Sequence[str] = field(metadata=ADDED)
    """The buses that then go dark."""
    sites_inside: Literal["exposed", "lost"] = field(metadata=ADDED)
    """With `lost` it takes down all that it touches, so nothing is listed as exposed."""
    lost_groups: Sequence[str] = field(metadata=ADDED)
    """With `lost`, the judged groups wholly inside it. They need not survive it."""
    lost_buses: Sequence[str] = field(metadata=ADDED)
    """With `lost`, the buses inside it. They need not stay seen through it."""


@dataclass(frozen=True)
class Strike:
    """One disc, with all that it touches down."""

    radius_km: float
    lon: float | None
    lat: float | None
    """Null if every disc that touches anything holds every control center."""
    cut_off: Sequence[str]
    """The groups that had a path in time, and now have none."""
    inside: Sequence[str]
    """Those of them whose PMUs all lie in the disc."""
    outside: Sequence[str]
    """The others, which another route might save."""
    late: Sequence[str]
    """Those of them that still have a path, but none in time."""
    dark_buses: Sequence[str]
    """Those that were seen, and now are not."""
    down: Sequence[Component]
    hazard: str | None
    """The line under `shared_risks` that makes this disc a hazard area."""


@dataclass(frozen=True)
class HarmField:
    """Equal cells of longitude and latitude. Across 180°, `east` or `west` goes on past it."""

    west: float
    east: float
    south: float
    north: float
    cut_off: Sequence[Sequence[int | None]]
    """Rows from south to north: the most groups lost to a disc that was tried in each cell.
    Null where those discs hold every control center."""


@dataclass(frozen=True)
class Region(Strike):
    """The worst disc of one radius."""

    elsewhere: Sequence[Strike]
    """The next worst of the discs tried, each clear of those before it."""
    without_path: Sequence[str]
    """The groups that have no path in time with nothing down. They don't count."""
    discs_tried: int
    field: HarmField | None
    beyond_help: Sequence[str]
    """The groups outside it that it would still cut off with every link and gateway bought."""
