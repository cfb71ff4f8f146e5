"""The money that a plan expects in each budget period, with no cut, to date its steps by."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping
from decimal import Decimal
from itertools import accumulate

from gridsim.model.components import Component
from gridsim.model.network import ZERO, Network
from gridsim.model.retirements import gone_with
from gridsim.model.scenario import Scenario


class Cashflow:
    """The income, purchases and leases of each period.

    An item owes its lease for the whole period in which it is bought, which errs on the safe side.
    An item that is entered twice is paid once, on the earlier day.
    """

    def __init__(self, scenario: Scenario, network: Network) -> None:
        self._network, self._budget = network, scenario.budget
        periods = scenario.periods
        self.days = [max(bound, 0.0) for bound in periods.bounds[:-1]]  # when each period opens
        self._years = Decimal(repr(periods.years))
        count = len(self.days)
        self._income = self._budget.first(count) if self._budget else [ZERO] * count
        self._outlay, self._leases = [ZERO] * count, [ZERO] * count
        self._leases[0] = sum(map(network.lease, scenario.owned), ZERO)
        if earlier := scenario.earlier:
            self._income[0] += (earlier.balance or ZERO) - earlier.arrears - earlier.leases_accrued
        self._period_of: dict[Component, int] = {}
        self._end_leases(scenario)

    def set_aside(self, due: Mapping[Component, float]) -> None:
        """Enter these items, each on its day, whether or not the money is there."""
        self._enter(self._brought_forward(due))

    def buy(self, due: Mapping[Component, float]) -> bool:
        """Enter these items, each on its day, and return True. If that would leave too little
        for something entered earlier, enter nothing and return False."""
        periods = self._brought_forward(due)
        never = len(self.days)
        before = {item: self._period_of.get(item, never) for item in periods}
        self._enter(periods)
        if periods and self._budget and self._overdrawn(min(periods.values())):
            self._enter(before)
            return False
        return True

    def funds(self) -> Iterator[Decimal]:
        """Yield what can have been spent by each period, with nothing set aside."""
        owed = self._leases[0] * self._years
        return (total - n * owed for n, total in enumerate(accumulate(self._income)))

    def period(self, day: float) -> int:
        """Return the index of the period in which this day lies."""
        return bisect_right(self.days, day) - 1

    def _end_leases(self, scenario: Scenario) -> None:
        """Stop the lease of each owned item after the period in which it is retired."""
        ended: set[Component] = set()
        for retirement in sorted(scenario.retirements, key=lambda each: each.time):
            gone = (gone_with(scenario.network, retirement.components) & scenario.owned) - ended
            ended |= gone
            if (period := self.period(retirement.time) + 1) < len(self.days):
                self._leases[period] -= sum(map(self._network.lease, gone), ZERO)

    def _brought_forward(self, due: Mapping[Component, float]) -> dict[Component, int]:
        """Return the period of each item that is not yet entered for that period or sooner."""
        periods = {item: self.period(day) for item, day in due.items()}
        never = len(self.days)
        return {i: p for i, p in periods.items() if p < self._period_of.get(i, never)}

    def _enter(self, periods: Mapping[Component, int]) -> None:
        """Move each item's cost and lease to the given period. One past the last means never."""
        for item, period in periods.items():
            for when, sign in ((self._period_of.get(item, len(self.days)), -1), (period, 1)):
                if when < len(self.days):
                    self._outlay[when] += sign * self._network.cost(item)
                    self._leases[when] += sign * self._network.lease(item)
            self._period_of[item] = period

    def _overdrawn(self, first: int) -> bool:
        """Whether a period from `first` on can't pay for its purchases. Money that carries over
        must also last for the leases, to the horizon."""
        carry_over = bool(self._budget and self._budget.carry_over)
        balance = yearly_leases = ZERO
        for period, income in enumerate(self._income):
            balance = balance if carry_over else min(balance, ZERO)
            balance += income - yearly_leases * self._years - self._outlay[period]
            must_hold = carry_over or period == first or self._outlay[period] > 0
            if balance < 0 and period >= first and must_hold:
                return True
            yearly_leases += self._leases[period]
        return False
