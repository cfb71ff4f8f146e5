"""Where a network's components lie, and which of them a disc touches."""

from collections.abc import Iterable, Iterator, Set

from gridsim.geography.polylines import Shapes
from gridsim.model.components import Component
from gridsim.model.geography import Circle, Course, Point, opposite
from gridsim.model.network import Network


class Atlas:
    """Components that lie in the very same place share a shape, whose key is its row."""

    def __init__(self, network: Network, parts: Iterable[Component]) -> None:
        at: dict[Course, list[Component]] = {}
        for part in parts:
            if course := network.course(part):
                at.setdefault(min(course, course[::-1]), []).append(part)
        self.courses, self.parts = list(at), list(at.values())
        self.shapes = Shapes(dict(enumerate(map(definite, at))))

    def parts_of(self, rows: Iterable[int]) -> list[Component]:
        return sorted(part for row in rows for part in self.parts[row])

    def touched(self, circle: Circle) -> list[Component]:
        if not self.parts:
            return []
        return self.parts_of(self.shapes.touched(circle.center, circle.radius_km))


def standing(network: Network, built: Set[Component]) -> Iterator[Component]:
    """All that a disc can take down."""
    yield from (part for part in network.infrastructure() if part.kind != "shared_risk")
    yield from sorted(built)
    yield from network.grid.components() if network.grid else ()


def unplaced(network: Network, parts: Iterable[Component]) -> list[Component]:
    """The places among these that have no coordinates."""
    places = ("carrier_node", "pmu", "control_center", "substation")
    return [part for part in parts if part.kind in places and not network.course(part)]


def definite(course: Course) -> Course:
    """Every great circle joins opposite points. This takes the one that sets out to the equator."""
    if len(course) != 2 or not opposite(*course):
        return course
    start, end = course
    return start, Point(start.lon, start.lat + (-90 if start.lat > 0 else 90)), end
