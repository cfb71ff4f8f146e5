"""What a network records of each carrier node, link, site, offer and group."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from math import ceil

from gridsim.model.geography import Course, Point

ZERO = Decimal(0)


@dataclass(frozen=True, slots=True)
class Node:
    """A carrier node. Leases are per year."""

    gateway_cost: Decimal
    gateway_lease: Decimal = ZERO
    point: Point | None = None
    in_substation: bool = False  # that of the bus with its id, with which it fails


@dataclass(frozen=True, slots=True)
class Link:
    a: str
    b: str
    length_km: float | None = None
    delay_ms: float | None = None  # else by its length
    cost: Decimal | None = None  # if it is for sale; it then carries nothing until it is bought
    lease: Decimal = ZERO
    lead_days: float | None = None  # else that of its kind
    route: Course = ()  # from a to b


@dataclass(frozen=True, slots=True)
class Site:
    pmu_cost: Decimal = ZERO
    point: Point | None = None
    likelihood: float | None = None


@dataclass(frozen=True, slots=True)
class Offer:
    """An access link for sale."""

    cost: Decimal
    lease: Decimal = ZERO
    length_km: float | None = None
    delay_ms: float | None = None  # else by its length
    lead_days: float | None = None  # else that of its kind
    access: str | None = None  # its kind of access, such as fiber or LTE
    route: Course = ()  # from the site to the node


@dataclass(frozen=True, slots=True)
class Group:
    sites: tuple[str, ...]
    redundancy: int = 0
    link_every_pmu: bool = False
    priority: int = 0
    limit_ms: float | None = None  # else the scenario's


@dataclass(frozen=True)
class Names:
    """What people call things, by id, where that is not the id itself."""

    places: Mapping[str, str] = field(default_factory=dict)
    """Sites, control centers and buses."""
    nodes: Mapping[str, str] = field(default_factory=dict)
    """Carrier nodes."""


@dataclass(frozen=True, slots=True)
class Devices:
    """The price of the devices that make up a site's PMU."""

    channels: int  # how many branches one device measures
    cost: Decimal

    def cost_for(self, branches: int) -> Decimal:
        return self.cost * self.count_for(branches)

    def count_for(self, branches: int) -> int:
        return max(1, ceil(branches / self.channels))
