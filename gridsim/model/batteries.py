"""How long each place runs without mains power. Times are in days."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from gridsim.model.components import Component
from gridsim.model.geography import Hazard


@dataclass(frozen=True, slots=True)
class BatteryOffer:
    """The batteries for sale. Without a cost, none is for sale at that kind of place."""

    days: float = 0.0
    site_cost: Decimal | None = None
    node_cost: Decimal | None = None


@dataclass(frozen=True)
class Batteries:
    """The batteries that places have before any is bought. A place with no figure is left out,
    and an unlimited one is infinite."""

    sites: Mapping[str, float] = field(default_factory=dict)  # and substations that house a node
    nodes: Mapping[str, float] = field(default_factory=dict)  # those outside substations
    centers: Mapping[str, float] = field(default_factory=dict)  # unlimited unless listed
    for_sale: BatteryOffer = field(default_factory=BatteryOffer)


@dataclass(frozen=True)
class Blackout:
    """A loss of mains power."""

    days: float
    places: tuple[Component, ...]  # the carrier nodes, PMUs and control centers inside it
    area: Hazard | None = None  # None: everywhere


@dataclass(frozen=True)
class BlackoutEvent:
    """A blackout in a run: on a given day, or at random."""

    name: str
    blackout: Blackout
    time: float | None = None
    per_year: float | None = None

    @property
    def cause(self) -> str:
        return f"blackout {self.name}"
