"""What the map shows beneath the network: land, borders, hazard areas and the worst places."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from gridsim.geography.borders import borders
from gridsim.geography.sphere import Floats
from gridsim.model.geography import Hazard, Point
from gridsim.reporting.html.projection import Projection
from gridsim.results.hazards import Region

STEPS = 20_000  # to a unit of the map; outlines are drawn in whole steps
PIXELS = 1500  # to a unit of the map, at which a coast still looks smooth
MARGIN = 1.2  # units round the network, as far as a reader can pan


def land(projection: Projection, points: Sequence[Point]) -> dict[str, Any]:
    """Return coasts and borders as SVG paths, with the `box` in which they are complete."""
    spots = projection.spots(projection.nearest(points))
    side = max(float(np.ptp(spots, axis=0).max()), 1)
    low, high = spots.min(axis=0) - MARGIN * side, spots.max(axis=0) + MARGIN * side
    found = borders(projection.window(low, high), projection.side * side / PIXELS)
    coasts, countries = (_path(map(projection.spots, lines)) for lines in found)
    box = [*low.round(4).tolist(), *high.round(4).tolist()]
    return {"box": box, "steps": STEPS, "coasts": coasts, "countries": countries}


def hazard_outline(projection: Projection, hazard: Hazard) -> dict[str, Any]:
    """Return a hazard's circle, or else its polygons in the map's coordinates."""
    if hazard.circle:
        return {"circle": hazard.circle}
    import shapely  # it was loaded to lay the area

    from gridsim.geography.areas import Area

    polygons = []
    for polygon in Area(hazard.polygons).parts:
        drawn = shapely.segmentize(polygon.simplify(projection.side / STEPS), 0.5)
        places, ring = shapely.get_coordinates(shapely.get_rings(drawn), return_index=True)
        spots = projection.spots(projection.turned(places)).round(6)
        polygons.append([r.tolist() for r in np.split(spots, np.flatnonzero(np.diff(ring)) + 1)])
    return {"polygons": polygons}


def storms(regions: Sequence[Region]) -> list[dict[str, Any]]:
    return [
        {
            "km": region.radius_km,
            "field": vars(region.field),
            "worst": [
                {"disc": [strike.lon, strike.lat, strike.radius_km], "lost": len(strike.cut_off)}
                for strike in (region, *region.elsewhere)
                if strike.cut_off
            ],
        }
        for region in regions
        if region.field
    ]


def _path(lines: Iterable[Floats]) -> str:
    words = []
    for line in lines:
        whole = np.rint(line * STEPS).astype(int)
        x, y, *steps = np.diff(whole, axis=0, prepend=0).ravel().tolist()
        words.append(f"M{x} {y}l{' '.join(map(str, steps))}")
    return "".join(words).replace(" -", "-")
