"""What can happen. Times are days from the start; requests are numbered from 1 by arrival."""

from decimal import Decimal
from typing import NamedTuple

from gridsim.model.components import Component
from gridsim.model.rollout import Request
from gridsim.planning.planner import Alternative


class Requested(NamedTuple):
    time: float
    request: int
    action: str
    group: str
    sites: tuple[str, ...]
    redundancy: int
    priority: int
    observe: tuple[tuple[str, int], ...] = ()
    buy: tuple[Component, ...] = ()
    last: bool = False
    retirement: str | None = None  # whose notice brought it

    def as_request(self) -> Request:
        return Request(
            self.time,
            self.group,
            self.sites,
            self.redundancy,
            self.priority,
            observe=self.observe,
            buy=self.buy,
            last=self.last,
            reroute=self.action == "reroute",
        )


class TargetRaised(NamedTuple):
    """An upgrade came before the group's deployment, and buys nothing."""

    time: float
    group: str
    redundancy: int


class Waiting(NamedTuple):
    time: float
    request: int
    cost: Decimal
    balance: Decimal


class Paid(NamedTuple):
    time: float
    request: int
    cost: Decimal
    balance: Decimal | None  # None: the budget has no limit


class Purchased(NamedTuple):
    time: float
    request: int
    component: Component
    cost: Decimal
    alternative: Alternative | None


class Shortfall(NamedTuple):
    """The offers can't give the redundancy that was asked."""

    time: float
    request: int
    bottleneck: tuple[Component, ...] | None


class InService(NamedTuple):
    time: float
    component: Component


class Delivered(NamedTuple):
    time: float
    request: int


class Unpaid(NamedTuple):
    """Still waiting at the horizon."""

    time: float
    request: int
    cost: Decimal | None  # None behind an earlier request of its group
    never_payable: bool


class Unfinished(NamedTuple):
    """Still on order at the horizon, with the days that are left of its work."""

    time: float
    component: Component
    lead_days: float
    install_days: float | None  # None until a crew has begun


class BroughtForward(NamedTuple):
    """The books as an earlier run closed them."""

    time: float
    balance: Decimal | None
    arrears: Decimal
    leases_accrued: Decimal


class Allocated(NamedTuple):
    time: float
    amount: Decimal
    cut: Decimal


class Expired(NamedTuple):
    time: float
    amount: Decimal


class LeasesBilled(NamedTuple):
    time: float
    amount: Decimal
    paid: Decimal  # may include older arrears
    arrears: Decimal


class BooksClosed(NamedTuple):
    time: float
    balance: Decimal | None
    arrears: Decimal
    leases_accrued: Decimal  # since the last bill


class StormStruck(NamedTuple):
    time: float
    storm: str
    lon: float
    lat: float


class RetirementAnnounced(NamedTuple):
    time: float
    retirement: str


class Retired(NamedTuple):
    """Something that stood, or was on order, is gone for good."""

    time: float
    component: Component
    retirement: str


class RepairWaits(NamedTuple):
    time: float
    component: Component
    cause: str
    waits_for: str  # `spare` or `crew`


class RepairResumed(NamedTuple):
    """What a repair waited for has come."""

    time: float
    component: Component
    cause: str
    waits_for: str


class PowerLost(NamedTuple):
    """A blackout begins. Each place then fails as its battery ends."""

    time: float
    blackout: str


class PowerBack(NamedTuple):
    time: float
    blackout: str


class Failed(NamedTuple):
    time: float
    component: Component
    cause: str


class Repaired(NamedTuple):
    """One cause has cleared. The component is back when all have."""

    time: float
    component: Component
    cause: str


Event = (
    Requested
    | TargetRaised
    | Waiting
    | Paid
    | Purchased
    | Shortfall
    | InService
    | Delivered
    | Unpaid
    | Unfinished
    | BroughtForward
    | Allocated
    | Expired
    | LeasesBilled
    | BooksClosed
    | StormStruck
    | RetirementAnnounced
    | Retired
    | RepairWaits
    | RepairResumed
    | PowerLost
    | PowerBack
    | Failed
    | Repaired
)
