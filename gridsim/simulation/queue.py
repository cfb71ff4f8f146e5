"""Where requests arrive, wait for money, and are handed to the planner one at a time."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from heapq import heappop, heappush
from math import inf

from gridsim.model.network import ZERO
from gridsim.model.retirements import Retirement
from gridsim.model.rollout import Request, Targets
from gridsim.model.scenario import Order
from gridsim.planning.planner import Planner, Quote
from gridsim.simulation import events
from gridsim.simulation.installation import Installation
from gridsim.simulation.treasury import Treasury
from gridsim.simulation.world import Process, World


@dataclass(order=True)
class _Ticket:
    rank: float
    number: int
    request: Request = field(compare=False)
    quote: Quote | None = field(default=None, compare=False)


class RequestQueue:
    """Pays for requests as money allows. Those of one group always keep their order of arrival."""

    def __init__(
        self,
        world: World,
        planner: Planner,
        treasury: Treasury,
        installation: Installation,
        explain: bool,
    ) -> None:
        self._world = world
        self._planner = planner
        self._treasury = treasury
        self._installation = installation
        self._explain = explain
        scenario, network = world.scenario, world.network
        self._rule = scenario.budget.queue if scenario.budget else "fifo"
        self._targets = Targets(network, scenario.owned_sites)
        self._count = 0
        self._lines: dict[str, deque[_Ticket]] = {}
        self._heads: list[_Ticket] = []  # a heap of the first in each group's line
        self._bell = world.env.event()

    def receive(self, requests: Sequence[Request]) -> Process:
        """The process that takes in each request at its time."""
        alarms = self._world.alarms(request.time for request in requests)
        for request, alarm in zip(requests, alarms, strict=True):
            yield alarm
            self._take(request)

    def reroute(self, retirement: Retirement) -> None:
        """Tell the planner of a retirement, and queue a request for each group that it weakens."""
        if retirement.announced:
            self._planner.avoid(retirement)
            return
        for request in self._planner.reroutes_for(retirement, self._targets.of):
            self._take(replace(request, time=self._world.env.now), retirement.name)
        self.ring()  # the requests that wait may cost less or more now

    def ring(self) -> None:
        """Wake `serve`, because a request or money has come."""
        if not self._bell.triggered:
            self._bell.succeed()

    def serve(self) -> Process:
        """The process that buys for every request that can be paid, each time it is woken."""
        while True:
            yield self._bell
            self._bell = self._world.env.event()
            while ticket := self._next_payable():
                self._buy(ticket)
                line = self._lines[ticket.request.group]
                line.popleft()
                if line:
                    heappush(self._heads, line[0])

    def close(self) -> None:
        """Record what is still on order or unpaid at the horizon."""
        now, heads = self._world.env.now, {ticket.number for ticket in self._heads}
        waiting = [ticket for line in self._lines.values() for ticket in line]
        ordered, days = self._installation.close()
        for ticket in sorted(waiting, key=lambda ticket: ticket.number):
            cost = self._quote(ticket).cost if ticket.number in heads else None
            never = cost is not None and not self._treasury.could_ever_cover(cost, ordered, days)
            self._world.record(events.Unpaid(now, ticket.number, cost, never))

    def _next_payable(self) -> _Ticket | None:
        """Take the next request that can be paid off the queue, or return None.

        It always starts at the front, since a purchase may have made an earlier request cheaper.
        """
        passed: list[_Ticket] = []
        found = None
        while self._heads and not found and (not passed or self._rule == "affordable"):
            if passed and self._heads[0].request.last:
                break
            ticket = heappop(self._heads)
            if self._affordable(ticket):
                found = ticket
            else:
                passed.append(ticket)
        for ticket in passed:
            heappush(self._heads, ticket)
        return found

    def _take(self, arrived: Request, retirement: str | None = None) -> None:
        """Record an arriving request and queue it, unless it needs no money."""
        world, group = self._world, arrived.group
        before = self._targets.of[group]
        if (request := self._targets.take(arrived)) is None:
            if arrived.redundancy > before:
                world.record(events.TargetRaised(world.env.now, group, arrived.redundancy))
            return
        self._count += 1
        usual = world.network.groups[group].priority
        priority = usual if request.priority is None else request.priority
        world.record(
            events.Requested(
                time=world.env.now,
                request=self._count,
                action=request.action,
                group=group,
                sites=request.sites,
                redundancy=request.redundancy,
                priority=priority,
                observe=request.observe,
                buy=request.buy,
                last=request.last,
                retirement=retirement,
            )
        )
        rank = -priority if self._rule == "priority" else 0
        line = self._lines.setdefault(group, deque())
        ticket = _Ticket(inf if request.last else rank, self._count, request)
        if request.paid and not line and not self._quote(ticket).items:
            self._buy(ticket)
            return
        line.append(ticket)
        if len(line) == 1:
            heappush(self._heads, line[0])
        self.ring()

    def _affordable(self, ticket: _Ticket) -> bool:
        """Return whether the balance covers a request. The first time it does not, record the
        wait."""
        world, treasury, first_look = self._world, self._treasury, ticket.quote is None
        pmus = world.network.total(self._planner.new_pmus(ticket.request))
        if not first_look and not treasury.covers(pmus):  # spares a long queue its quotes
            return False
        cost = self._quote(ticket).cost
        if first_look and not treasury.covers(cost):
            world.record(
                events.Waiting(world.env.now, ticket.number, cost, treasury.balance or ZERO)
            )
        return treasury.covers(cost)

    def _quote(self, ticket: _Ticket) -> Quote:
        if ticket.quote is None or not self._planner.stands(ticket.quote):
            ticket.quote = self._planner.quote(ticket.request)
        return ticket.quote

    def _buy(self, ticket: _Ticket) -> None:
        world, planner, quote = self._world, self._planner, self._quote(ticket)
        now, number = world.env.now, ticket.number
        self._treasury.spend(quote.cost)
        world.record(events.Paid(now, number, quote.cost, self._treasury.balance))
        for item in quote.items:
            other = planner.alternative(quote, item) if self._explain else None
            world.record(events.Purchased(now, number, item, world.network.cost(item), other))
        if quote.short:
            bottleneck = planner.bottleneck(quote) if self._explain else None
            world.record(events.Shortfall(now, number, bottleneck))
        planner.commit(quote)
        self._installation.order(map(Order, quote.items))
        self._installation.deliver(number, quote)
