"""From payment to service: lead times and installation crews."""

from collections.abc import Callable, Iterable
from contextlib import nullcontext, suppress

import simpy

from gridsim.model.components import Component, gateway, pmu
from gridsim.model.kinds import BATTERY_KINDS
from gridsim.model.scenario import Order, days_after
from gridsim.planning.planner import Quote
from gridsim.simulation.events import Delivered, InService, Unfinished
from gridsim.simulation.world import Process, World


class Installation:
    """Takes what is paid for into service, and tells the observers of each item."""

    def __init__(self, world: World, *observers: Callable[[Component], None]) -> None:
        self._world, self._observers = world, observers
        self._crews = world.crews(world.scenario.work.installation_crews)
        self._owned: set[Component] = set()
        self._batteries: list[Component] = []  # those ordered; any path may need any of them
        self._unfinished: dict[Component, simpy.Process] = {}
        self._ready: dict[Component, float] = {}  # when its lead time ends
        self._done: dict[Component, float] = {}  # known once a crew has begun
        self._last: dict[str, simpy.Process] = {}  # each group's latest delivery

    def commission(self, item: Component) -> None:
        """Put an item into service now."""
        self._owned.add(item)
        self._world.record(InService(self._world.env.now, item))
        for observer in self._observers:
            observer(item)

    def order(self, orders: Iterable[Order]) -> None:
        """Start the lead time and installation of each order."""
        for order in orders:
            self._owned.add(order.item)
            if order.item.kind in BATTERY_KINDS:
                self._batteries.append(order.item)
            self._unfinished[order.item] = self._world.env.process(self._unless_retired(order))

    def retire(self, item: Component) -> bool:
        """Give up an item, in service or on order. Return whether it was owned."""
        if job := self._unfinished.pop(item, None):
            job.interrupt()
        owned = item in self._owned
        self._owned.discard(item)
        return owned

    def close(self) -> tuple[list[Component], float]:
        """Record what is still on order. Return those items, and the most days they can still
        take."""
        now, usual = self._world.env.now, self._world.scenario.work.install_time
        items = sorted(self._unfinished, key=self._ready.__getitem__)  # as crews take them
        for item in items:
            lead = max(0.0, days_after(self._ready[item], now))
            left = max(0.0, days_after(self._done[item], now)) if item in self._done else None
            self._world.record(Unfinished(now, item, lead, left))
        waiting = max((self._ready[item] - now for item in items), default=0.0)
        return items, max(waiting, 0.0) + sum(usual.get(item.kind, 0) for item in items)

    def deliver(self, request: int, quote: Quote) -> None:
        """Record a request as delivered once all that its paths may use is in service.

        That can include a gateway that an earlier request paid for. A request that counts on the
        paths of its group's last one is not delivered before that.
        """
        network, sites, group = self._world.network, sorted(quote.sites()), quote.request.group
        links = [k for k in network.offered([*sites, *network.centers]) if k in self._owned]
        needed = [
            *map(pmu, sites),
            *links,
            *(gateway(k.node) for k in links),
            *network.links_for_sale,
            *quote.request.buy,
            *self._batteries,
        ]
        jobs = [self._unfinished[item] for item in needed if item in self._unfinished]
        if quote.settled:
            jobs.append(self._last[group])
        self._last[group] = self._world.env.process(self._hand_over(request, jobs))

    def _unless_retired(self, order: Order) -> Process:
        with suppress(simpy.Interrupt):
            yield from self._install(order)

    def _install(self, order: Order) -> Process:
        world, work = self._world, self._world.scenario.work
        item, lead, duration = order
        lead = self._lead_days(item) if lead is None else lead
        duration = work.install_time.get(item.kind, 0) if duration is None else duration
        self._ready[item] = world.env.now + lead
        yield world.wait(lead)
        if duration:
            with self._crews.request() if self._crews else nullcontext() as turn:
                if turn:
                    yield turn
                self._done[item] = world.env.now + duration
                yield world.wait(duration)
        del self._unfinished[item]
        self.commission(item)

    def _lead_days(self, item: Component) -> float:
        span, usual = self._world.network.span(item), self._world.scenario.work.lead_time
        return span.lead_days if span and span.lead_days is not None else usual.get(item.kind, 0)

    def _hand_over(self, request: int, jobs: list[simpy.Process]) -> Process:
        yield self._world.env.all_of(jobs)
        self._world.record(Delivered(self._world.env.now, request))
