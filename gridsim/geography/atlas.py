"""Where a network's components lie, and which of them a disc touches."""

from collections.abc import Iterable, Iterator, Set

from gridsim.geography.polylines import Shapes
from gridsim.model.components import Component
from gridsim.model.geography import Circle, Course, Point, opposite
from gridsim.model.kinds import KINDS
from gridsim.model.network import Network


class Atlas:
    """An index of components by position.

    Components in the very same place share one shape, whose key is its index in `courses` and
    `parts`. Components without coordinates are left out.
    """

    def __init__(self, network: Network, parts: Iterable[Component]) -> None:
        parts_at: dict[Course, list[Component]] = {}
        for part in parts:
            if course := network.course(part):
                either_way = min(course, course[::-1])
                parts_at.setdefault(either_way, []).append(part)
        self.courses, self.parts = list(parts_at), list(parts_at.values())
        self.shapes = Shapes({row: definite(course) for row, course in enumerate(self.courses)})

    def parts_of(self, rows: Iterable[int]) -> list[Component]:
        """Return the components that lie at the shapes with these keys, sorted."""
        return sorted(part for row in rows for part in self.parts[row])

    def touched(self, circle: Circle) -> list[Component]:
        """Return the components that a disc touches, sorted."""
        if not self.parts:
            return []
        return self.parts_of(self.shapes.touched(circle.center, circle.radius_km))


def standing(network: Network, built: Set[Component]) -> Iterator[Component]:
    """Yield every component that a disc can take down: infrastructure, equipment and the grid."""
    yield from (part for part in network.infrastructure() if part.kind != "shared_risk")
    yield from sorted(part for part in built if KINDS[part.kind].fails_in)
    yield from network.grid.components() if network.grid else ()


def unplaced(network: Network, parts: Iterable[Component]) -> list[Component]:
    """Return the nodes, PMUs, centers and substations among `parts` that have no coordinates."""
    places = ("carrier_node", "pmu", "control_center", "substation")
    return [part for part in parts if part.kind in places and not network.course(part)]


def definite(course: Course) -> Course:
    """Return the course, with a midpoint added if its two ends are opposite points.

    Every great circle joins such points. This picks the one that sets out toward the equator.
    """
    if len(course) != 2 or not opposite(*course):
        return course
    start, end = course
    return start, Point(start.lon, start.lat + (-90 if start.lat > 0 else 90)), end
