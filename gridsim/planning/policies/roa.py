"""Algorithm 2 of Shin, He and Zhang: the randomized online algorithm, with its doubling.

The selector does the greedy post-processing. It prefers any edges that the rounding chose to one
that it did not, and so goes beyond them only where the carrier or a shared risk demands it.

Where the paper is unclear, or we depart from it:

- An edge gets weight 0 if it costs more than the guess alpha. The first alpha is the least positive
  cost. What is free or already built starts at weight 1.
- A demand counts distinct gateways. Thresholds only fall, and survive a doubling of alpha.
- The post-processing chooses a request's paths and the control centers' paths together.
- The weights jump to their last round by bisection. The literal stepping version is in
  tests/support/stepping.py, and the tests hold the two to the same weights and purchases.
"""

from collections.abc import Sequence
from itertools import chain
from math import ceil, log2

from gridsim.model.components import Component
from gridsim.model.demand import Demand
from gridsim.model.streams import Streams
from gridsim.planning.policies.dual_bound import CENTERS
from gridsim.planning.policies.policy import Inventory, Proposal
from gridsim.planning.policies.rounding import Leaves, Phase, Tree


class Roa:
    def __init__(self, inventory: Inventory, streams: Streams) -> None:
        self.inventory = inventory
        network, owned = inventory.selector.network, inventory.owned
        self._tree = Tree(network, lambda i: 0.0 if i in owned else inventory.price(i), streams)
        positive = self._tree.costs[self._tree.costs > 0]
        self._penalty = float(positive.sum()) + 1
        # The last phase is the current one. With the others it makes the running maximum.
        self.phases = [Phase.start(self._tree, float(positive.min()) if len(positive) else 1.0)]
        self._history: list[tuple[Leaves, int]] = []
        self._paths: dict[tuple[str, str], int] = {}
        self._connections = 0

    def propose(self, demands: Sequence[Demand]) -> Proposal:
        phases, connections = self.phases, self._connections
        history: list[tuple[Leaves, int]] = []
        paths: dict[tuple[str, str], int] = {}
        fair_day = [each for each in demands if not (each.settled or each.condition)]
        for demand in self._with_centers(fair_day):
            leaves = self._tree.leaves(demand.sites)
            paths[demand.name] = demand.paths
            connections += max(0, demand.paths - self._paths.get(demand.name, 0))
            history.append((leaves, min(demand.paths, len(leaves))))
            phases = self._meet(phases, history, 2 * ceil(log2(connections + 1)))

        def price(item: Component) -> float:
            chosen = item in self._tree.cost and any(
                phase.chose(item) for phase in reversed(phases)
            )
            return self.inventory.price(item) + (0 if chosen else self._penalty)

        def accept() -> None:
            phases[-1].settle()
            self.phases, self._connections = phases, connections
            self._history += history
            self._paths |= paths

        return self.inventory.propose(self.inventory.select(demands, price), accept)

    def _with_centers(self, demands: Sequence[Demand]) -> list[Demand]:
        """Return the demands, with one for the control centers after each that asks for more paths
        than any before it."""
        largest = self._paths.get(CENTERS, 0)
        sequence = []
        for demand in demands:
            sequence.append(demand)
            if demand.paths > largest:
                largest = demand.paths
                centers = tuple(self.inventory.selector.network.centers)
                sequence.append(Demand("control_centers", "", centers, largest - 1, demand.scope))
        return sequence

    def _meet(self, phases: list[Phase], new: list[tuple[Leaves, int]], draws: int) -> list[Phase]:
        """Return the phases once the last of the `new` demands is met. If that takes a higher
        guess, a new phase meets every demand again."""
        phase = phases[-1].draft()
        if phase.meet(*new[-1], draws):
            phase.settle(into=2)  # or a request of many demands would pile up drafts
            return [*phases[:-1], phase]
        while True:
            phase = Phase.start(self._tree, 2 * phase.alpha)
            if all(phase.meet(*demand, draws) for demand in chain(self._history, new)):
                return [*phases, phase] if phases[-1].draws else [*phases[:-1], phase]
