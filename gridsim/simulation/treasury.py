"""The money. What was allocated always equals what was spent, has expired, or is in the balance.

SimPy's `Container` is no use here: it holds floats, which drift.
"""

from collections.abc import Callable, Iterable
from decimal import Decimal
from itertools import islice

from gridsim import limits
from gridsim.model.components import Component
from gridsim.model.network import ZERO
from gridsim.model.retirements import without
from gridsim.model.scenario import YEAR, Budget, to_money
from gridsim.simulation.events import Allocated, BooksClosed, BroughtForward, Expired, LeasesBilled
from gridsim.simulation.world import Process, World


class Treasury:
    """Keeps the balance, and bills the leases. With no budget, the balance is None."""

    def __init__(self, world: World) -> None:
        self._world, self._budget = world, world.scenario.budget
        self._bounds = world.scenario.periods.bounds
        self._period_years = Decimal(repr(world.scenario.periods.years))
        self.balance = None if self._budget is None else ZERO
        self._arrears = ZERO
        self._period = 0
        self._leased: dict[Component, Decimal] = {}
        self._yearly_leases = ZERO
        self._rebate = ZERO  # for the part of this period before things entered service
        self._accrued = ZERO  # in this period, under an earlier run
        if earlier := world.scenario.earlier:
            self.balance = (earlier.balance or ZERO) if self._budget else None
            self._arrears, self._accrued = earlier.arrears, earlier.leases_accrued
            world.record(BroughtForward(0.0, self.balance, self._arrears, self._accrued))

    def allocate(self, announce: Callable[[], None]) -> Process:
        """The process that opens each period: expiry, the allocation, then the last period's
        leases."""
        alarms = self._world.alarms(max(bound, 0.0) for bound in self._bounds[:-1])
        planned = self._budget.first(len(alarms)) if self._budget else []
        for period, alarm in enumerate(alarms):
            yield alarm
            if self._budget:
                self._renew(self._budget, period, planned[period])
            if period:
                self._pay_leases(self._leases(self._share_elapsed()))
                self._period, self._rebate, self._accrued = period, ZERO, ZERO
            announce()

    def covers(self, cost: Decimal) -> bool:
        return self.balance is None or cost <= self.balance

    def could_ever_cover(self, cost: Decimal, ordered: Iterable[Component], days: float) -> bool:
        """Return whether the balance could reach this cost after the horizon, with no other
        purchase.

        It errs toward yes: only certain cuts come, what is `ordered` owes no lease for `days`, and
        what is to be retired owes none from now on.
        """
        budget, net = self._budget, self.balance
        if budget is None or net is None or cost <= net:
            return True
        kept = 1 - budget.cut_share if budget.cut_chance == 1 else 1
        network = self._world.network
        going = without(network, self._world.scenario.retirements).retired
        ending = sum((lease for item, lease in self._leased.items() if item in going), ZERO)
        later_leases = sum((network.lease(item) for item in ordered if item not in going), ZERO)
        grace = 2 + days / (YEAR * float(self._period_years)) * 1.1  # periods differ in length
        net, bill = net - self._arrears, self._leases(Decimal(1)) - ending * self._period_years
        ahead = islice(budget.allocations(), self._period + 1, None)
        for count, allocation in enumerate(ahead):
            before = net
            net = (net if budget.carry_over else min(net, ZERO)) + allocation * kept - bill
            if cost <= net or count > limits.PERIODS:
                return True
            steady = count > grace + 1 and budget.recurring and budget.factor <= 1
            if steady and net <= before:
                break
            yearly = self._yearly_leases - ending + (later_leases if count > grace else ZERO)
            bill = yearly * self._period_years
        return False

    def spend(self, cost: Decimal) -> None:
        if self.balance is not None:
            self.balance -= cost

    def start_lease(self, item: Component) -> None:
        if lease := self._world.network.lease(item):
            self._leased[item] = lease
            self._yearly_leases += lease
            self._rebate += lease * self._share_elapsed()

    def end_lease(self, item: Component) -> None:
        lease = self._leased.pop(item, ZERO)
        self._yearly_leases -= lease
        self._rebate -= lease * self._share_elapsed()

    def close(self) -> None:
        """Record the books at the horizon."""
        now, accrued = self._world.env.now, self._leases(self._share_elapsed())
        self._world.record(BooksClosed(now, self.balance, self._arrears, accrued))

    def _renew(self, budget: Budget, period: int, planned: Decimal) -> None:
        """Let the old balance expire if it must, and add a period's allocation less any cut."""
        world, number = self._world, self._world.scenario.periods.first + period
        if period and self.balance and not budget.carry_over:
            world.record(Expired(world.env.now, self.balance))
            self.balance = ZERO
        cut = ZERO
        if budget.cut_chance and world.streams.named("cut", number).random() < budget.cut_chance:
            cut = min(planned, to_money(planned * budget.cut_share))
        self.balance = (self.balance or ZERO) + planned - cut
        if planned:
            world.record(Allocated(world.env.now, planned - cut, cut))

    def _pay_leases(self, bill: Decimal) -> None:
        if due := self._arrears + bill:
            paid = due if self.balance is None else min(due, self.balance)
            self.spend(paid)
            self._arrears = due - paid
            self._world.record(LeasesBilled(self._world.env.now, bill, paid, self._arrears))

    def _leases(self, share: Decimal) -> Decimal:
        """Return the leases that are owed once this share of the period has passed."""
        owed = self._yearly_leases * share - self._rebate
        return self._accrued + max(ZERO, to_money(owed * self._period_years))

    def _share_elapsed(self) -> Decimal:
        start, end = self._bounds[self._period : self._period + 2]
        return Decimal(repr((self._world.env.now - start) / (end - start)))
