"""Algorithm 1 of Shin, He and Zhang: fractional weights, randomized rounding and its remedy,
for one guess of the optimum's cost."""

from collections import ChainMap
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from itertools import accumulate
from math import inf, log, log1p, log2

import numpy as np

from gridsim.model.components import Component, gateway
from gridsim.model.network import Network
from gridsim.model.streams import Streams
from gridsim.planning.policies.weights import Edge, Subtree, rounds_to_reach

Leaves = dict[Component, list[Component]]  # a demand's access links, by gateway
MOST_DRAWS = 64  # enough for 2**32 connections


class Tree:
    """The paper's tree: what its edges cost, and the random threshold of each subtree."""

    def __init__(self, network: Network, cost: Callable[[Component], float], streams: Streams):
        self._network, self._streams = network, streams
        items = [*map(gateway, network.nodes), *network.offered(network.offers)]
        self.cost = {item: cost(item) for item in items}
        self.costs = np.array(list(self.cost.values()))
        self.size = len(items) + len(network.nodes)  # each subtree hangs from a free edge
        self._thresholds: dict[str, list[float]] = {}

    def leaves(self, ends: Iterable[str]) -> Leaves:
        """Return the access links on offer to these ends, by gateway."""
        leaves: Leaves = {}
        for link in self._network.offered(ends):
            leaves.setdefault(gateway(link.node), []).append(link)
        return leaves

    def threshold(self, item: Component, draws: int) -> float:
        """Return the least of the first `draws` random numbers of the item's subtree, so that the
        threshold only falls as draws are added."""
        node = item.node or item.id
        if node not in self._thresholds:
            draw = self._streams.named("roa", node).random
            drawn = [draw() for _ in range(MOST_DRAWS)]
            self._thresholds[node] = list(accumulate(drawn, min, initial=inf))
        return self._thresholds[node][draws]


@dataclass
class Phase:
    """The weights under one guess, alpha. Only edges that have changed are stored."""

    tree: Tree
    alpha: float
    cost: float  # of the fractional solution
    draws: int = 0  # behind the thresholds of the last rounding
    steps: ChainMap[Component, int] = field(default_factory=ChainMap)
    remedies: ChainMap[Component, None] = field(default_factory=ChainMap)

    @classmethod
    def start(cls, tree: Tree, alpha: float) -> "Phase":
        """Return a phase with the initial weights for this guess."""
        cheap, dear = tree.costs < alpha / tree.size, tree.costs > alpha
        cost = tree.costs[cheap].sum() + tree.costs[~cheap & ~dear].sum() / tree.size**2
        return cls(tree, alpha, float(cost))

    def draft(self) -> "Phase":
        """Return a copy whose changes leave this phase as it is."""
        return replace(self, steps=self.steps.new_child(), remedies=self.remedies.new_child())

    def settle(self, into: int = 1) -> None:
        """Merge a draft's changes into its parents, until `into` layers are left. The phases that
        it was drafted from must not be used again."""
        while len(self.steps.maps) > into:
            self.steps.maps[-into].update(self.steps.maps.pop(-into - 1))
            self.remedies.maps[-into].update(self.remedies.maps.pop(-into - 1))

    def edge(self, item: Component) -> Edge:
        """Return an item's present weight, and how fast it grows."""
        cost, size = self.tree.cost[item], self.tree.size
        if cost > self.alpha:
            return Edge(-inf, 0.0)
        if cost < self.alpha / size:
            return Edge(0.0, 0.0)
        growth = log1p(self.alpha / (cost * size))
        return Edge(self.steps.get(item, 0) * growth - 2 * log(size), growth)

    def chose(self, item: Component) -> bool:
        """Whether the rounding or a remedy has chosen this item."""
        rounded = self.edge(item).weight() > self.tree.threshold(item, self.draws)
        return rounded or item in self.remedies

    def meet(self, leaves: Leaves, paths: int, draws: int) -> bool:
        """Choose edges until the demand has `paths` gateways. Return False if alpha proves too
        low."""
        connected = self._connected_gateways(leaves)
        while len(connected) < paths:
            if not self._raise_flow(leaves, len(connected) + 1):
                return False
            self.draws = draws
            if len(self._connected_gateways(leaves)) == len(connected):
                self._remedy(
                    {gate: links for gate, links in leaves.items() if gate not in connected}
                )
            connected = self._connected_gateways(leaves)
        return True

    def _connected_gateways(self, leaves: Leaves) -> list[Component]:
        """Return the chosen gateways to which one of the demand's links is chosen too."""
        return [g for g, links in leaves.items() if self.chose(g) and any(map(self.chose, links))]

    def _raise_flow(self, leaves: Leaves, flow: int) -> bool:
        """Raise the weights until they carry this flow. Return False if alpha proves too low."""
        live: Leaves = {}
        for gate, links in leaves.items():
            if self.tree.cost[gate] <= self.alpha:
                usable = [link for link in links if self.tree.cost[link] <= self.alpha]
                if usable:
                    live[gate] = usable
        subtrees = [Subtree(self.edge(g), list(map(self.edge, links))) for g, links in live.items()]
        rounds = rounds_to_reach(subtrees, flow)
        if rounds is None:
            return False
        if rounds == 0:
            return True
        for (gate, links), subtree in zip(live.items(), subtrees, strict=True):
            steps = subtree.gateway_steps(rounds)
            self._step(gate, subtree.gateway, steps)
            for link, edge in zip(links, subtree.leaves, strict=True):
                self._step(link, edge, rounds - steps)
        return self.cost <= self.alpha * (4 * log2(self.tree.size) + 2) + 2  # Theorem 3

    def _step(self, item: Component, edge: Edge, steps: int) -> None:
        self.cost += self.tree.cost[item] * (edge.weight(steps) - edge.weight())
        self.steps[item] = self.steps.get(item, 0) + steps

    def _remedy(self, leaves: Leaves) -> None:
        """Choose the gateway and link that add the least cost, where the rounding gave no path."""

        def extra(path: tuple[Component, Component]) -> float:
            return sum(self.tree.cost[item] for item in path if not self.chose(item))

        paths = [(gate, link) for gate, links in leaves.items() for link in links]
        self.remedies.update(dict.fromkeys(min(paths, key=extra)))
