"""List prices: what an item costs, plus the present value of some years of its lease."""

from collections.abc import Callable, Container, Iterable
from dataclasses import dataclass
from functools import lru_cache
from math import exp, log1p
from typing import Any

from gridsim.model.components import Component
from gridsim.model.network import Network
from gridsim.model.scenario import Scenario

Items = frozenset[Component]
Price = Callable[[Component], float | None]  # None: not to be bought


@dataclass(frozen=True, slots=True)
class Together:
    """What is owned and what is added to it, without copying either."""

    owned: Container[Any]
    added: Container[Any]

    def __contains__(self, item: object) -> bool:
        return item in self.added or item in self.owned


@dataclass(frozen=True, slots=True)
class Without:
    """Some items less those that are dropped, without copying either."""

    items: Container[Component]
    dropped: Container[Component]

    def __contains__(self, item: object) -> bool:
        return item in self.items and item not in self.dropped


@dataclass(frozen=True, slots=True)
class Obtainable:
    """All that is owned or has a price."""

    owned: Container[Component]
    price: Price

    def __contains__(self, item: Any) -> bool:
        return item in self.owned or self.price(item) is not None


def all_on_offer(owned: Container[Component], buy_pmus: bool) -> Obtainable:
    """Return all that is owned or could be bought. New PMUs count only with `buy_pmus`."""
    return Obtainable(owned, lambda item: 0 if buy_pmus or item.kind != "pmu" else None)


def list_price(scenario: Scenario, network: Network) -> Callable[[Component], float]:
    """Return a function that gives an item's cost plus its discounted `lease_years` of lease."""
    years, rate = scenario.planner.lease_years, scenario.discount_rate
    if abs(rate) > 1e-9:
        years = (1 - exp(min(-years * log1p(rate), 50))) / rate

    @lru_cache(maxsize=1 << 16)
    def price(item: Component) -> float:
        return float(network.cost(item)) + years * float(network.lease(item))

    def price_or_one(item: Component) -> float:
        """Count an item without a price as 1, so that a remedy has as few of them as it can."""
        return price(item) or 1.0

    return price_or_one if scenario.provenance.unpriced else price


def prices_known(scenario: Scenario, network: Network, items: Iterable[Component]) -> bool:
    """Whether these items all have a price. In an audit that lacks some, a cost of 0 may stand for
    a missing one."""
    return not scenario.provenance.unpriced or all(map(network.cost, items))
