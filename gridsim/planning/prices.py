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
    """Likewise, with some taken away."""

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
    return Obtainable(owned, lambda item: 0 if buy_pmus or item.kind != "pmu" else None)


def list_price(scenario: Scenario, network: Network) -> Callable[[Component], float]:
    years, rate = scenario.planner.lease_years, scenario.discount_rate
    if abs(rate) > 1e-9:
        years = (1 - exp(min(-years * log1p(rate), 50))) / rate

    @lru_cache(maxsize=1 << 16)
    def price(item: Component) -> float:
        return float(network.cost(item)) + years * float(network.lease(item))

    def at_least_one(item: Component) -> float:
        """So that a remedy without prices has few items."""
        return price(item) or 1.0

    return at_least_one if scenario.provenance.unpriced else price


def prices_known(scenario: Scenario, network: Network, items: Iterable[Component]) -> bool:
    """In an audit that lacks some prices, 0 may stand for one of those."""
    return not scenario.provenance.unpriced or all(map(network.cost, items))
