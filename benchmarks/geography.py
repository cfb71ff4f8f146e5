"""Finding the ducts among 1,000 and 10,000 routes, at the same density of routes; and the worst
place for one radius and for three, in the final network of each scenario that is named.
"""

import math
import sys
from dataclasses import replace

import numpy as np
from _measure import GERMANY, apart, peak_mb, timed

import gridsim
from gridsim.geography.ducts import ducts
from gridsim.geography.polylines import Shapes
from gridsim.model.geography import Point
from gridsim.results.building.hazards import regions

BLOCK = 0.05  # degrees between the crossings of a grid of roads
BLOCKS = 10  # in a route
POINTS = 5  # in a block


def routes(count: int) -> dict[int, list[Point]]:
    """Each wanders along the roads for about 50 km, surveyed to within some 10 m."""
    rng = np.random.default_rng(0)
    side, found = round(3 * math.sqrt(count)), {}
    for key in range(count):
        steps = np.eye(2)[rng.integers(2, size=BLOCKS)] * rng.choice([-1, 1], 2) / POINTS
        course = (rng.integers(side, size=2) + steps.repeat(POINTS, axis=0).cumsum(axis=0)) * BLOCK
        course += rng.normal((5, 40), 0.0001, course.shape)
        found[key] = [Point(*place) for place in course.tolist()]
    return found


def find(count: int) -> tuple[float, int, float]:
    courses = routes(count)
    seconds, found = timed(lambda: ducts(Shapes(courses), within_m=100, min_km=1))
    return seconds, len(found), peak_mb()


def worst_places(path: str) -> None:
    whole, run = timed(lambda: gridsim.run(gridsim.load(path, overrides={"replications": 1})))
    print(f"{run.scenario.name}: the run takes {whole:.1f} s")
    for radii in ((30,), (10, 30, 100)):
        audit = replace(run.audit, network=replace(run.audit.network, region_radii=radii))
        seconds, found = timed(lambda audit=audit: regions(audit))
        lost = ", ".join(f"{len(r.cut_off)} cut off ({r.discs_tried:,} discs)" for r in found)
        print(
            f"  {radii} km: {seconds:.1f} s ({seconds / whole:.2f} x the run); {lost}", flush=True
        )


if __name__ == "__main__":
    for path in sys.argv[1:] or [str(GERMANY)]:
        worst_places(path)
    (quick, few, _), (slow, many, mb) = apart(find, 1_000), apart(find, 10_000)
    print(f"1,000 routes: {quick:.1f} s, {few:,} ducts")
    print(f"10,000 routes: {slow:.1f} s ({slow / quick:.1f} x), {many:,} ducts, {mb:.0f} MB")
