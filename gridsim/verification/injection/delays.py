"""The delay from each access link to a control center, in many failure states at once."""

from dataclasses import dataclass

import numpy as np

from gridsim.verification.injection.bits import Bits, Floats, Indices, unpacked
from gridsim.verification.injection.reach import Hops


@dataclass(frozen=True)
class Delays:
    """All by the rows of `Connectivity`. A component that is down takes forever."""

    of_row: Floats
    nodes: int
    hops: Hops
    entries: Indices
    exits: Indices

    def of_entries(self, down: Bits) -> Floats:
        takes = np.where(unpacked(down), np.inf, self.of_row[:, None])
        direct = np.full_like(
            takes[: self.nodes], np.inf
        )  # on from a gateway that serves both ends
        onward = direct.copy()  # from a node, itself included
        for node, gateway, link, center in self.exits.T:
            leaving = takes[node] + takes[link] + takes[center]
            np.minimum(direct[node], leaving, out=direct[node])
            onward[node] = direct[node] + takes[gateway]
        self._relax(onward, takes)
        node, gateway, link, sensor = self.entries
        total: Floats = np.minimum(direct, onward)[node]
        for row in (gateway, link, sensor):
            total += takes[row]
        return total

    def _relax(self, onward: Floats, takes: Floats) -> None:
        """Bellman and Ford's method. A node is visited again only if a neighbor got quicker."""
        order, stale = list(range(len(self.hops))), set(range(len(self.hops)))
        via, best = np.empty_like(takes[:1, :].ravel()), np.empty_like(takes[:1, :].ravel())
        while stale:
            for node in (node for node in order if node in stale):
                stale.remove(node)
                best.fill(np.inf)
                for far, link in self.hops[node]:
                    np.minimum(best, np.add(onward[far], takes[link], out=via), out=best)
                best += takes[node]
                if (best < onward[node]).any():
                    np.minimum(onward[node], best, out=onward[node])
                    stale.update(far for far, _ in self.hops[node])
            order.reverse()
