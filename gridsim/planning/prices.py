"""List prices: what an item costs, plus the present value of some years of its lease."""

from collections.abc import Callable
from math import exp, log1p

from gridsim.model.components import Component
from gridsim.model.network import Network
from gridsim.model.scenario import Scenario


def list_price(scenario: Scenario, network: Network) -> Callable[[Component], float]:
    years, rate = scenario.planner.lease_years, scenario.discount_rate
    if abs(rate) > 1e-9:
        years = (1 - exp(min(-years * log1p(rate), 50))) / rate

    def price(item: Component) -> float:
        return float(network.cost(item)) + years * float(network.lease(item))

    return price
