"""Prices a gateway by what it should save the sites that have no PMU yet.

A waiting site would save, at each gateway, the gap to the offer that it would otherwise fall back
on. A gateway's price falls with those savings, weighted by how likely each site is. Lower prices
change the fallbacks in turn, so a few sweeps let the two settle. It knows the candidate sites and
their stated likelihoods, and nothing of the schedule.

A gateway of cost c, with expected savings s, is priced at c * exp(-t * s / c), where t is the
trust. Cutting the price linearly by the savings overshoots where offers are dense. Averaging over
sampled futures is slower, and no cheaper by more than noise.
"""

from collections.abc import Sequence
from math import ceil

import numpy as np
from numpy.typing import NDArray

from gridsim.model.components import Component, gateway, pmu
from gridsim.model.demand import Demand
from gridsim.planning.policies.policy import Inventory, Proposal
from gridsim.verification.injection.bits import Floats

TRUST = 1.4  # the weight of forecast savings; it has halved once the expected sites have come
OFFERS_WEIGHED = 24  # only so many of each site's cheapest offers count
SITES_PER_SWEEP = 200  # a larger network changes less with each request, so it sweeps less often


class Forecast:
    def __init__(self, inventory: Inventory, likelihood: float) -> None:
        self.inventory = inventory
        network = inventory.selector.network
        self._node_index = {node: index for index, node in enumerate(network.nodes)}
        self._gateway_prices = np.array(
            [self._price_unless_owned(gateway(node)) for node in network.nodes] + [0.0]
        )
        waiting = [site for site in network.sites if pmu(site) not in inventory.owned]
        self._site_index = {site: index for index, site in enumerate(waiting)}
        self._nodes, self._link_prices = self._offers(waiting)
        groups = [network.groups[network.group_of[site]] for site in waiting]
        stated = [network.sites[site].likelihood for site in waiting]
        chance = np.array([likelihood if p is None else p for p in stated])
        self._expected = max(float(chance.sum()), 1.0)
        # The sites of one group share its paths, unless each is to have a link.
        self._weight = chance / [1 if g.link_every_pmu else len(g.sites) for g in groups]
        self._stated_paths = np.array([group.redundancy + 1 for group in groups], dtype=int)
        self._savings = np.zeros(self._link_prices.shape)
        self._savings_by_node = np.zeros(len(self._gateway_prices))
        self._deployed = self._requests = 0
        self._recent_paths = 1.0
        self._sweep(10)

    def propose(self, demands: Sequence[Demand]) -> Proposal:
        arriving = [
            self._site_index[site] for site in demands[-1].sites if site in self._site_index
        ]
        own: dict[int, float] = {}
        for site in arriving:
            for node, saving in zip(self._nodes[site], self._savings[site], strict=True):
                own[node] = own.get(node, 0.0) + saving * self._weight[site]

        def price(item: Component) -> float:
            if item.kind != "gateway":
                return self.inventory.price(item)
            node = self._node_index[item.id]
            return float(
                self._discounted(
                    self._gateway_prices[node], self._savings_by_node[node] - own.get(node, 0)
                )
            )

        selection = self.inventory.select(demands, price)
        return self.inventory.propose(selection, lambda: self._learn(demands[-1], selection.items))

    def _learn(self, demand: Demand, bought: frozenset[Component]) -> None:
        """Update the forecast for a request that was served, and for the gateways that it
        bought."""
        for site in (
            self._site_index.pop(name) for name in demand.sites if name in self._site_index
        ):
            self._savings_by_node[self._nodes[site]] -= self._savings[site] * self._weight[site]
            self._weight[site] = 0
            self._deployed += 1
        self._gateway_prices[
            [self._node_index[item.id] for item in bought if item.kind == "gateway"]
        ] = 0
        self._recent_paths += (demand.paths - self._recent_paths) / 4
        self._requests += 1
        if self._site_index and self._requests % ceil(len(self._weight) / SITES_PER_SWEEP) == 0:
            self._sweep(3)

    def _sweep(self, times: int) -> None:
        """Work out again what each waiting site would save at each gateway, so many times.

        Sites are taken to need their stated paths, or as many as requests lately ask for.
        """
        paths = np.maximum(self._stated_paths, round(self._recent_paths))
        last = np.minimum(paths, self._link_prices.shape[1] - 1)[:, None] - 1
        gateways, weight = self._gateway_prices[self._nodes], self._weight[:, None]
        links = np.where(np.isfinite(self._link_prices), self._link_prices, 0)
        rows = np.arange(len(last))[:, None]
        for _ in range(times):
            others = self._savings_by_node[self._nodes] - self._savings * weight
            prices = self._link_prices + self._discounted(gateways, others)
            ranked = np.sort(prices, axis=1)
            dearest, spare = ranked[rows, last], ranked[rows, last + 1]
            fallback = np.where(prices <= dearest, spare, dearest)
            # Moving only halfway keeps rival gateways from taking turns.
            self._savings = (self._savings + np.clip(fallback - links, 0, gateways)) / 2
            weighted = (self._savings * weight).ravel()
            self._savings_by_node[:] = np.bincount(
                self._nodes.ravel(), weighted, len(self._gateway_prices)
            )

    def _discounted(self, cost: Floats, savings: Floats) -> Floats:
        """Return gateways' prices, lowered by the savings that they are expected to bring."""
        trust = TRUST / (1 + self._deployed / self._expected)
        return cost * np.exp(-trust * np.maximum(savings, 0) / np.maximum(cost, 1e-12))

    def _offers(self, sites: list[str]) -> tuple[NDArray[np.int64], Floats]:
        """Return the nodes and the prices of the offers, with a row for each site, cheapest first.
        Each row is padded with at least one offer at an infinite price."""
        network = self.inventory.selector.network
        most = max((len(network.offers.get(site, ())) for site in sites), default=0)
        shape = len(sites), max(1, min(most, OFFERS_WEIGHED)) + 1
        nodes, links = np.full(shape, len(self._node_index)), np.full(shape, np.inf)
        for row, site in enumerate(sites):
            offers = sorted(
                (self._price_unless_owned(k), self._node_index[k.node])
                for k in network.offered([site])
            )
            for column, (price, node) in enumerate(offers[:OFFERS_WEIGHED]):
                links[row, column], nodes[row, column] = price, node
        return nodes, links

    def _price_unless_owned(self, item: Component) -> float:
        return 0.0 if item in self.inventory.owned else self.inventory.price(item)
