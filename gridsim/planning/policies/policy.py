"""What every policy is, and the simplest one."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Protocol

from gridsim.model.components import Component, pmu
from gridsim.model.demand import Demand
from gridsim.planning.prices import Items, Price
from gridsim.planning.selector import Selection, Selector


@dataclass(frozen=True, slots=True)
class Proposal:
    """What a policy would buy. Nothing has changed until `accept` is called."""

    selection: Selection
    accept: Callable[[], None]


class Inventory:
    """What a policy holds, and what it paid for gateways and links at list prices."""

    def __init__(
        self, selector: Selector, price: Callable[[Component], float], owned: Iterable[Component]
    ):
        self.selector = selector
        self.price = price
        self.owned = set(owned)
        self.spent = 0.0

    def total(self, items: Items) -> float:
        """Return the sum of these items' list prices."""
        return sum(map(self.price, sorted(items)))

    def select(self, demands: Sequence[Demand], price: Price) -> Selection:
        """Return the cheapest items at these prices that meet the demands, beside what is owned."""
        return self.selector.select(demands, self.owned, price)

    def receive(self, selection: Selection) -> None:
        """Add a selection's items and its demands' PMUs to what is owned, at no charge."""
        self.owned |= selection.items
        self.owned.update(pmu(site) for demand in selection.paths for site in demand.sites)

    def propose(self, selection: Selection, *on_accept: Callable[[], None]) -> Proposal:
        """Return a proposal that, when accepted, records the purchase and calls `on_accept`."""

        def accept() -> None:
            self.receive(selection)
            self.spent += self.total(selection.items)
            for action in on_accept:
                action()

        return Proposal(selection, accept)


class Policy(Protocol):
    """Decides what each request buys. The last of its `demands` is the group's own."""

    @property
    def inventory(self) -> Inventory: ...

    def propose(self, demands: Sequence[Demand]) -> Proposal: ...


@dataclass(frozen=True)
class Greedy:
    """Buys what is cheapest for the request at hand."""

    inventory: Inventory

    def propose(self, demands: Sequence[Demand]) -> Proposal:
        return self.inventory.propose(self.inventory.select(demands, self.inventory.price))
