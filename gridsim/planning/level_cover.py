"""The most levels for a sum of money, as a covering program.

Each level has a variable that brings its demand into force, and one row limits the money. A design
claims every level whose rows it meets. The verifier refutes false claims, and each refutation adds
rows. No row rules out a true claim, so the program's bound holds for every design.
"""

from collections.abc import Container, Hashable, Iterable, Mapping
from copy import copy
from fractions import Fraction
from math import floor, gcd, lcm

from gridsim.model.components import Component
from gridsim.model.demand import Demand
from gridsim.model.levels import Tolerated, Weight, levels_of, points
from gridsim.model.network import Network
from gridsim.planning.covering import Cover, Trigger
from gridsim.planning.prices import Items, Price, Together
from gridsim.planning.solver import Program, Solution, Values
from gridsim.verification.prover import Prover


class LevelCover(Cover):
    """A covering program whose cost is minus the points that a design earns.

    Spending adds to that cost, but by less than the smallest step in points. So it only breaks
    ties.
    """

    def __init__(
        self,
        network: Network,
        prover: Prover,
        owned: Container[Component],
        price: Price,
        weight: Weight,
        money: float,
        least: Items,
        rewards: Mapping[Component, float],
    ) -> None:
        """`least` is a design within the `money` that meets all that will be required outright.
        `rewards` are points for buying some items, beside those for levels."""
        super().__init__(network, prover, owned, price)
        self._weight, self._money, self._least, self._rewards = weight, money, least, rewards
        self._rows_of: dict[Demand, list[tuple[Mapping[Hashable, int], int]]] = {}  # by level
        self._reach: list[Demand] = []
        self._step = self._per_money = 0.0
        self._money_row = 0
        # HiGHS's tolerances are absolute, so a small sum is scaled up to keep its row exact.
        self._money_scale = max(1.0, 1e4 / money) if money else 1.0
        self._spending: dict[Hashable, float] = {}  # the money row; each new item joins it

    def reward(self, reach: Iterable[Demand]) -> None:
        """Give points for the levels of these demands, which the offers must be able to meet.
        Call this before requiring anything."""
        self._reach = [demand for demand in reach if self._weight(demand.id)]
        self._step = _common_step({self._weight(demand.id) for demand in self._reach})
        self._per_money = self._step / 2 / self._money if self._money else 0.0
        for demand in self._reach:
            for level in levels_of(demand):
                self.program.costs[level] = -self._weight(demand.id)
                self._rows_of[level] = []
                if level.redundancy:
                    self.program.at_least({level.at(level.redundancy - 1): 1.0, level: -1.0}, 0)
                self.require(level, when=level)
        self._money_row = len(self.program.rows)
        self.program.at_least(self._spending, -self._money * self._money_scale)

    def at_the_going_rate(self, relaxed: Solution) -> Program:
        """Return a copy of the program in which each item also costs the points that its price
        would earn in the relaxation. A window then buys only what is as good value as the
        purchases elsewhere."""
        rate, priced = relaxed.row_prices[self._money_row], copy(self.program)
        priced.costs = {
            variable: cost - rate * self._spending.get(variable, 0.0)
            for variable, cost in self.program.costs.items()
        }
        return priced

    def price_of(self, items: Items) -> float:
        return super().total(items)

    def total(self, items: Items) -> float:
        """Return a design's cost in this program. For its price in money, see `price_of`."""
        earned = points(self.tolerated(items), self._weight)
        rewarded = sum(self._rewards.get(item, 0.0) for item in sorted(items))
        return self._per_money * self.price_of(items) - earned - rewarded

    def most_points(self, bound: float) -> float:
        """Return the most points that a design can have, given a bound on the program's cost."""
        most = min(
            self._per_money * self._money - bound,
            points({demand: demand.redundancy for demand in self._reach}, self._weight),
        )
        return floor(most / self._step + 1e-4) * self._step if self._step else 0.0

    def tolerated(self, items: Items) -> Tolerated:
        """Return how many failures a design claims to survive, for each demand. The claims are
        true of a design that `settled` returned."""
        values = self.values_of(items)
        return {d: int(sum(values[level] for level in levels_of(d))) - 1 for d in self._reach}

    def values_of(self, items: Items) -> Values:
        values = super().values_of(items)
        for demand in self._reach:
            holds = True
            for level in levels_of(demand):
                holds = holds and all(
                    sum(factor * values[each] for each, factor in terms.items()) >= least
                    for terms, least in self._rows_of[level]
                )
                values[level] = float(holds)
        return values

    def filled(self, variables: Iterable[Hashable]) -> Items:
        """Return the `least` design plus each variable's items in turn, if the money allows."""
        items, spent = set(self._least), self.price_of(self._least)
        for variable in variables:
            more = self.items_in([variable]) - items
            if self._affords(spent + self.price_of(more)):
                items |= more
                spent += self.price_of(more)
        return frozenset(items)

    def settled(self, items: Items) -> Items:
        """Return a design that is within the money, meets all that is required, and claims no
        false level.

        A false claim only adds rows. The items change only if they cost too much or fail a
        requirement.
        """
        if not self._affords(self.price_of(items)):
            # Rule out buying all of these together.
            self.program.at_least(dict.fromkeys(sorted(items), -1.0), 1 - len(items))
            items = self.filled(sorted(items))
        while breaks := self.breaks(items):
            self.refute(items, breaks)
            required = [demand for demand in breaks if not self._is_only_a_level(demand)]
            triggers = {when for d in required for when in self._triggers(d)}
            if failing := (items & triggers) - self._least:  # PMUs whose own groups fail
                needs = self._network.bought_with
                items = frozenset(item for item in items if failing.isdisjoint(needs(item)))
                items -= failing
            elif required:
                items = self.filled(sorted(items))
        return items

    def _is_only_a_level(self, demand: Demand) -> bool:
        return self._triggers(demand) == [demand]

    def _triggers(self, demand: Demand) -> list[Trigger]:
        return [*self._demands.get(demand, ()), *self._partly.get(demand, ())]

    def _affords(self, price: float) -> bool:
        return price <= self._money

    def _pulled(self, items: Items) -> Container[Trigger]:
        values = self.values_of(items)
        claimed = {level for level in self._rows_of if values[level]}
        return Together(super()._pulled(items), claimed)

    def _for_sale(self, item: Component) -> None:
        # A price far above the money is cut down, since HiGHS refuses huge factors.
        price = self._price(item) or 0.0
        price = min(price, 100 * self._money) if self._money else float(price > 0)
        self.program.costs[item] = self._per_money * price - self._rewards.get(item, 0.0)
        self._spending[item] = -price * self._money_scale

    def _at_least(self, terms: Mapping[Hashable, int], floor: int, when: Trigger) -> None:
        if not isinstance(when, Demand):
            super()._at_least(terms, floor, when)
            return
        self._rows_of[when].append((terms, floor))
        # If each level up to this one takes one path more, ask for a path for each level that is
        # claimed. That row is far tighter than one for this level alone.
        claims: dict[Hashable, int] = {when: -floor}
        if floor == when.paths:
            claims = dict.fromkeys(levels_of(when), -1)
        self.program.at_least({**terms, **claims}, 0)


def _common_step(weights: Iterable[float]) -> float:
    """Return the largest number of which every weight is a whole multiple."""
    exact = [Fraction(repr(weight)) for weight in weights]
    return gcd(*(w.numerator for w in exact)) / lcm(*(w.denominator for w in exact))
