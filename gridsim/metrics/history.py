"""A record of events, sorted into what became of each request, each item and the money."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal

from gridsim.model.components import Component
from gridsim.model.network import ZERO
from gridsim.model.rollout import Request
from gridsim.simulation import events as ev


@dataclass
class RequestHistory:
    """One request, and how far it came."""

    asked: ev.Requested
    paid: ev.Paid | None = None
    shortfall: ev.Shortfall | None = None
    unpaid: ev.Unpaid | None = None
    delivered: float | None = None

    def as_request(self) -> Request:
        return self.asked.as_request()

    def wait(self, horizon: float) -> float:
        """Return the days that it waited for money, until the horizon if it is still unpaid."""
        return (self.paid.time if self.paid else horizon) - self.asked.time


@dataclass
class History:
    """What became of each request, each item and the money in one run."""

    requests: list[RequestHistory] = field(default_factory=list)
    purchases: list[ev.Purchased] = field(default_factory=list)
    in_service: dict[Component, float] = field(default_factory=dict)
    retired: dict[Component, float] = field(default_factory=dict)
    raised: dict[str, int] = field(default_factory=dict)  # targets of groups not yet deployed
    allocations: list[ev.Allocated] = field(default_factory=list)
    expiries: list[ev.Expired] = field(default_factory=list)
    bills: list[ev.LeasesBilled] = field(default_factory=list)
    unfinished: list[ev.Unfinished] = field(default_factory=list)
    opening: ev.BroughtForward = field(default=ev.BroughtForward(0, None, ZERO, ZERO))
    closing: ev.BooksClosed = field(default=ev.BooksClosed(0, None, ZERO, ZERO))

    @classmethod
    def of(cls, events: Iterable[ev.Event]) -> "History":
        history = cls()
        for event in events:
            history._add_money(event)
            history._add_progress(event)
        return history

    def cost(self, kind: str | None = None) -> Decimal:
        """Return what was paid for the purchases of one kind, or for all."""
        return total(p.cost for p in self.purchases if kind in (None, p.component.kind))

    def leases(self) -> Decimal:
        """Return the leases from day 0 to the horizon, paid or not."""
        billed = total(bill.amount for bill in self.bills)
        return billed + self.closing.leases_accrued - self.opening.leases_accrued

    def last_delivery(self) -> float:
        """Return the day on which the work ended. A reroute that bought nothing was no work."""
        buying = {purchase.request for purchase in self.purchases}
        work = (r for r in self.requests if r.asked.retirement is None or r.asked.request in buying)
        return max((r.delivered for r in work if r.delivered is not None), default=0.0)

    def spent_from_last_day(self) -> Decimal:
        """Return what was spent of an allocation that came on the horizon's own day."""
        last = total(a.amount for a in self.allocations if a.time == self.closing.time > 0)
        return max(ZERO, last - (self.closing.balance or ZERO))

    def asked(self, delivered: bool | None = None) -> list[Request]:
        """Return the requests as they came: all, or only the delivered or undelivered ones."""
        return [
            request.as_request()
            for request in self.requests
            if delivered in (None, request.delivered is not None)
        ]

    def standing(self) -> list[Component]:
        """Return what was bought or owned, and is in service at the horizon."""
        return [item for item in self.in_service if item not in self.retired]

    def on_order(self) -> set[Component]:
        return {order.component for order in self.unfinished}

    def by_group(self) -> dict[str, list[RequestHistory]]:
        groups: dict[str, list[RequestHistory]] = {}
        for request in self.requests:
            groups.setdefault(request.asked.group, []).append(request)
        return groups

    def _add_money(self, event: ev.Event) -> None:
        match event:
            case ev.Purchased():
                self.purchases.append(event)
            case ev.Allocated():
                self.allocations.append(event)
            case ev.Expired():
                self.expiries.append(event)
            case ev.LeasesBilled():
                self.bills.append(event)
            case ev.BroughtForward():
                self.opening = event
            case ev.BooksClosed():
                self.closing = event

    def _add_progress(self, event: ev.Event) -> None:
        match event:
            case ev.Requested():
                self.requests.append(RequestHistory(event))
            case ev.Paid():
                self.requests[event.request - 1].paid = event
            case ev.Shortfall():
                self.requests[event.request - 1].shortfall = event
            case ev.Unpaid():
                self.requests[event.request - 1].unpaid = event
            case ev.Delivered():
                self.requests[event.request - 1].delivered = event.time
            case ev.InService():
                self.in_service[event.component] = event.time
            case ev.Retired():
                self.retired[event.component] = event.time
            case ev.Unfinished():
                self.unfinished.append(event)
            case ev.TargetRaised():
                self.raised[event.group] = event.redundancy


def total(amounts: Iterable[Decimal]) -> Decimal:
    return sum(amounts, ZERO)
