"""What the second proof hands over, for a reader to check."""

from dataclasses import dataclass

from gridsim.model.components import Component


@dataclass(frozen=True, slots=True)
class Path:
    site: str
    nodes: tuple[str, ...]  # the first and the last have the gateways
    links: tuple[str, ...]
    center: str
    length_km: float | None


@dataclass(frozen=True, slots=True)
class Certificate:
    """Paths that share nothing in scope; if too few, as many components that cut them all."""

    paths: tuple[Path, ...]
    cut: tuple[Component, ...] | None
