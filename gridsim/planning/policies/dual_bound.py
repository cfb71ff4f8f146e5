"""A lower bound on what any policy must have spent on the groups' requests so far.

It is a solution to the dual of the paper's program, kept up as requests come. Each group is
charged a part of some gateways' prices, and no gateway is charged more than its price. A group
then costs at least its cheapest links, each with its charge.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from gridsim.model.components import Component, gateway
from gridsim.model.demand import Demand
from gridsim.model.network import Network

CENTERS = ("control_centers", "")  # the name of the demand that all control centers share


class _Term(NamedTuple):
    """What one group, or the control centers, add to the bound."""

    paths: int
    cost: float
    charges: Mapping[str, float]  # its part of each gateway's price, by node


class DualBound:
    def __init__(self, network: Network, price: Callable[[Component], float]) -> None:
        self._network, self._price = network, price
        self._terms: dict[tuple[str, str], _Term] = {}
        self._charged: dict[str, float] = {}
        self.cost = 0.0

    def with_paths(self, paths: Mapping[Demand, int]) -> tuple[float, Callable[[], None]]:
        """Return the bound once these demands have so many paths, and a function that records
        it. Nothing changes until that is called."""
        terms: dict[tuple[str, str], _Term] = {}
        charged: dict[str, float] = {}
        cost = self.cost
        for demand, count in paths.items():
            # Only groups have sites of their own, so only their links are never counted twice.
            if demand.kind != "group":
                continue
            may_share_gateway = demand.scope.isdisjoint({"carrier_node", "gateway"})
            gateways = min(count, 1) if may_share_gateway else count
            centers = tuple(self._network.centers)
            for name, ends in ((demand.name, demand.sites), (CENTERS, centers)):
                old = terms.get(name) or self._terms.get(name) or _Term(0, 0.0, {})
                if gateways > old.paths:
                    self._charge(charged, old.charges, -1)
                    terms[name] = self._term(ends, gateways, charged)
                    self._charge(charged, terms[name].charges, 1)
                    cost += terms[name].cost - old.cost

        def accept() -> None:
            self._terms |= terms
            self._charged |= charged
            self.cost = cost

        return cost, accept

    def _charged_at(self, node: str, charged: Mapping[str, float]) -> float:
        """Return a gateway's charges so far, where `charged` holds those not yet recorded."""
        return charged.get(node, self._charged.get(node, 0.0))

    def _charge(self, charged: dict[str, float], charges: Mapping[str, float], sign: int) -> None:
        for node, amount in charges.items():
            charged[node] = self._charged_at(node, charged) + sign * amount

    def _term(self, ends: tuple[str, ...], paths: int, charged: Mapping[str, float]) -> _Term:
        """Return the term for linking these ends to their `paths` cheapest gateways."""
        links: dict[str, float] = {}  # the price of the cheapest link to each node
        for link in self._network.offered(ends):
            price = self._price(link)
            links[link.node] = min(price, links.get(link.node, price))
        uncharged = {
            node: max(0.0, self._price(gateway(node)) - self._charged_at(node, charged))
            for node in links
        }
        cheapest = sorted(links[node] + uncharged[node] for node in links)[:paths]
        charges = {
            node: min(uncharged[node], max(0.0, cheapest[-1] - links[node])) for node in links
        }
        return _Term(paths, sum(cheapest), charges)
