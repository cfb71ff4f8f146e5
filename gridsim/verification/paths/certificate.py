"""What the second proof hands over, for a reader to check."""

from collections.abc import Iterator
from dataclasses import dataclass

from gridsim.model.components import (
    Component,
    access_link,
    carrier_link,
    carrier_node,
    control_center,
    gateway,
    pmu,
)


@dataclass(frozen=True, slots=True)
class Path:
    site: str
    nodes: tuple[str, ...]  # the first and the last have the gateways
    links: tuple[str, ...]
    center: str
    length_km: float | None

    def components(self) -> Iterator[Component]:
        for end, node in ((self.site, self.nodes[0]), (self.center, self.nodes[-1])):
            yield from (access_link(end, node), gateway(node))
        yield from (pmu(self.site), control_center(self.center))
        yield from map(carrier_node, self.nodes)
        yield from map(carrier_link, self.links)


@dataclass(frozen=True, slots=True)
class Certificate:
    """Paths that share nothing in scope; if too few, as many components that cut them all."""

    paths: tuple[Path, ...]
    cut: tuple[Component, ...] | None
