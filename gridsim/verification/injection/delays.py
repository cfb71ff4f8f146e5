"""The delay from each access link to a control center, in many failure states at once."""

from dataclasses import dataclass

import numpy as np

from gridsim.verification.injection.bits import Bits, Floats, Indices, unpacked
from gridsim.verification.injection.reach import Hops


@dataclass(frozen=True)
class Delays:
    """Adds up delays, with components numbered by the rows of `Connectivity`. A component that is
    down has an infinite delay."""

    of_row: Floats
    nodes: int
    hops: Hops
    entries: Indices
    exits: Indices

    def of_entries(self, down: Bits) -> Floats:
        """Return a row for each site's access link, with its quickest delay in each state."""
        delay = np.where(unpacked(down), np.inf, self.of_row[:, None])
        # Onward from a gateway that serves both ends.
        direct = np.full_like(delay[: self.nodes], np.inf)
        onward = direct.copy()  # from a node, itself included
        for node, gateway, link, center in self.exits.T:
            leaving = delay[node] + delay[link] + delay[center]
            np.minimum(direct[node], leaving, out=direct[node])
            onward[node] = direct[node] + delay[gateway]
        self._relax(onward, delay)
        node, gateway, link, pmu = self.entries
        total: Floats = np.minimum(direct, onward)[node]
        for row in (gateway, link, pmu):
            total += delay[row]
        return total

    def _relax(self, onward: Floats, delay: Floats) -> None:
        """Lower `onward` to each node's quickest delay, by Bellman-Ford. A node is visited again
        only if a neighbor got quicker."""
        order = list(range(len(self.hops)))
        stale = set(order)
        via, best = np.empty_like(delay[:1, :].ravel()), np.empty_like(delay[:1, :].ravel())
        while stale:
            for node in (node for node in order if node in stale):
                stale.remove(node)
                best.fill(np.inf)
                for far, link in self.hops[node]:
                    np.minimum(best, np.add(onward[far], delay[link], out=via), out=best)
                best += delay[node]
                if (best < onward[node]).any():
                    np.minimum(onward[node], best, out=onward[node])
                    stale.update(far for far, _ in self.hops[node])
            order.reverse()
