"""The sites that routes pass on their way, without ending there."""

from collections.abc import Iterator, Mapping

import numpy as np

from gridsim.geography.polylines import Key, Shape, Shapes
from gridsim.geography.sphere import Arcs, Floats, Indices, dot, spread
from gridsim.model.geography import EARTH_RADIUS_KM, Point, distance_km, unit_vectors

ARCS_AT_ONCE = 2048


def passed_sites(
    courses: Mapping[Key, Shape], places: Mapping[str, Point], within_km: float
) -> list[tuple[Key, str]]:
    """Return each course and place that come within `within_km`, except at the course's ends."""
    shapes, names, points = Shapes(courses), list(places), unit_vectors(places.values())
    arcs, reach, near = shapes.arcs, within_km / EARTH_RADIUS_KM, set[tuple[int, int]]()
    for arc, place in _candidates(arcs, points, reach):
        at = points[place]
        abreast = (dot(arcs.ahead[arc], at) > 0) & (dot(arcs.back[arc], at) > 0)
        corners = (np.linalg.norm(at - end[arc], axis=1) for end in (arcs.start, arcs.end))
        hit = np.where(abreast, np.abs(dot(arcs.pole[arc], at)), np.minimum(*corners)) <= reach
        near.update(zip(arcs.shape[arc[hit]].tolist(), place[hit].tolist(), strict=True))

    def at_an_end(course: Shape, point: Point) -> bool:
        return any((distance_km(end, point) or 0) <= within_km for end in (course[0], course[-1]))

    found = ((shapes.keys[row], names[index]) for row, index in sorted(near))
    return [(key, name) for key, name in found if not at_an_end(courses[key], places[name])]


def _candidates(arcs: Arcs, points: Floats, reach: float) -> Iterator[tuple[Indices, Indices]]:
    """Yield index pairs of arcs and points that may be within reach, judged along one axis."""
    axis = np.ptp(points, axis=0).argmax()
    order, pad = points[:, axis].argsort(), reach + 1 - np.cos(arcs.length / 2)
    ends, along = (arcs.start[:, axis], arcs.end[:, axis]), points[order, axis]
    low = np.searchsorted(along, np.minimum(*ends) - pad)
    counts = np.searchsorted(along, np.maximum(*ends) + pad, "right") - low
    for first in range(0, len(low), ARCS_AT_ONCE):
        arc, offset = spread(counts[first : first + ARCS_AT_ONCE])
        yield first + arc, order[low[first + arc] + offset]
