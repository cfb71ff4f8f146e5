"""The money. What was allocated always equals what was spent, has expired, or is in the balance.

SimPy's `Container` is no use here: it holds floats, which drift.
"""

from collections.abc import Callable
from decimal import Decimal

from gridsim.model.components import Component
from gridsim.model.network import ZERO
from gridsim.model.scenario import Budget, to_money
from gridsim.simulation.events import Allocated, BooksClosed, Expired, LeasesBilled
from gridsim.simulation.world import Process, World


class Treasury:
    def __init__(self, world: World) -> None:
        self._world, self._budget = world, world.scenario.budget
        self._bounds = world.scenario.periods.bounds
        self._period_years = Decimal(repr(world.scenario.periods.years))
        self.balance = None if self._budget is None else ZERO
        self._arrears = ZERO
        self._period = 0
        self._yearly_leases = ZERO
        self._rebate = ZERO  # for the part of this period before things entered service

    def allocate(self, announce: Callable[[], None]) -> Process:
        """Opens each period: expiry, the allocation, then the bill for the past period's leases."""
        for period, alarm in enumerate(self._world.alarms(self._bounds[:-1])):
            yield alarm
            bill = self._leases_so_far()
            self._period, self._rebate = period, ZERO
            if self._budget:
                self._renew(self._budget)
            self._pay_leases(bill)
            announce()

    def covers(self, cost: Decimal) -> bool:
        return self.balance is None or cost <= self.balance

    def could_ever_cover(self, cost: Decimal) -> bool:
        """Whether the allocations beyond the horizon could, if nothing else were bought."""
        budget = self._budget
        if budget is None or self.balance is None or cost <= self.balance:
            return True
        spare = budget.later_peak - self._yearly_leases * self._period_years
        if not budget.carry_over:
            return cost <= spare
        return spare > 0 and cost + self._arrears <= self.balance + budget.later_total

    def spend(self, cost: Decimal) -> None:
        if self.balance is not None:
            self.balance -= cost

    def start_lease(self, item: Component) -> None:
        if lease := self._world.network.lease(item):
            self._yearly_leases += lease
            self._rebate += lease * self._share_elapsed()

    def close(self) -> None:
        now = self._world.env.now
        self._world.record(BooksClosed(now, self.balance, self._arrears, self._leases_so_far()))

    def _renew(self, budget: Budget) -> None:
        world = self._world
        if self.balance and not budget.carry_over:
            world.record(Expired(world.env.now, self.balance))
            self.balance = ZERO
        planned, cut = budget.allocations[self._period], ZERO
        if (
            budget.cut_chance
            and world.streams.named("cut", self._period).random() < budget.cut_chance
        ):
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

    def _leases_so_far(self) -> Decimal:
        owed = self._yearly_leases * self._share_elapsed() - self._rebate
        return max(ZERO, to_money(owed * self._period_years))

    def _share_elapsed(self) -> Decimal:
        start, end = self._bounds[self._period : self._period + 2]
        return Decimal(repr((self._world.env.now - start) / (end - start)))
