"""Which access links lead on to a control center, in many failure states at once."""

from dataclasses import dataclass

import numpy as np

from gridsim.verification.injection.bits import Bits, Indices

Hops = list[list[tuple[int, int]]]  # for each node, its neighbors, each with the row of the link


@dataclass(frozen=True)
class Reach:
    """Searches the carrier. `entries` and `exits` are four arrays each: the numbers of the access
    links' nodes, and the rows of their gateways, of the links and of their PMUs or centers."""

    node_rows: Indices
    hops: Hops | None  # None on an ideal carrier
    entries: Indices
    exits: Indices

    def of_entries(self, down: Bits) -> Bits:
        """Return a row for each site's access link, with when it leads to a control center."""
        up = ~down
        failing = np.asarray(down.any(axis=1))
        nodes_up = up[self.node_rows]
        reached = np.zeros_like(nodes_up)
        for node, *rows in self.exits.T.tolist():
            reached[node] |= np.bitwise_and.reduce(up[rows]) & nodes_up[node]
        if self.hops is None:
            reached = np.bitwise_or.reduce(reached, axis=0) & nodes_up
        else:
            links_up = [row if fails else None for row, fails in zip(up, failing, strict=True)]
            _spread(list(reached), list(nodes_up), links_up, self.hops)
        usable: Bits = reached[self.entries[0]]
        for rows in self.entries[1:]:
            if failing[rows].any():
                usable &= up[rows]
        return usable


def _spread(reached: list[Bits], up: list[Bits], links_up: list[Bits | None], hops: Hops) -> None:
    """Spread `reached` across the carrier, in place, sweeping outward and back in turn. A node is
    visited again only if a neighbor gained something, and never once it is reached in every state
    in which it is up."""
    order = list(range(len(hops)))
    stale = set(order)
    done: set[int] = set()
    while stale:
        for node in order:
            if node not in stale or node in done:
                continue
            stale.remove(node)
            here = reached[node]
            before = here.tobytes()
            for far, link in hops[node]:
                link_up = links_up[link]
                here |= reached[far] if link_up is None else reached[far] & link_up
            here &= up[node]
            after = here.tobytes()
            if after != before:
                stale.update(far for far, _ in hops[node])
            if after == up[node].tobytes():
                done.add(node)
        order.reverse()
        stale -= done
