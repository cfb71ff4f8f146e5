"""A group's shortest path round some failures, for many groups and failure states at once.

Only a failure on that path can make things worse, so it tells which states are worth judging.
"""

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gridsim.model import arcs
from gridsim.model.components import Component
from gridsim.model.demand import Demand
from gridsim.model.network import Network
from gridsim.verification.injection.bits import Floats, Indices

Causes = NDArray[np.int32]  # a row for each state, of positions in `ShortestPaths.causes`
NONE = np.iinfo(np.int32).max // 2  # fills up a short row
CELLS = 2_000_000  # of one matrix, for bounded memory
CENTERS, HUB = 0, 1  # two vertices beside the nodes; an ideal carrier joins its nodes at the hub


class _Step(NamedTuple):
    over: tuple[Component, ...]
    to: int


class ShortestPaths:
    """Finds each group's shortest path: the one of least risk, or the quickest if some group has a
    deadline. `risk` must be positive for all that may fail."""

    def __init__(
        self,
        network: Network,
        built: Container[Component],
        groups: Sequence[Demand],
        risk: Callable[[Component], float],
    ) -> None:
        onward, entries = _steps(network, built, groups)
        steps = [step for some in (*onward, *entries) for step in some]
        self._first_step = np.cumsum([0, *map(len, onward), *map(len, entries)])
        self._vertices = len(onward)
        self._to = np.array([step.to for step in steps], dtype=np.int64)
        self._limits = np.array([group.limit for group in groups])
        self.carrier_size = int(self._first_step[self._vertices])
        self.entries: Indices = np.diff(self._first_step[self._vertices :])

        # From the sites inward: a detour mostly keeps the start of its path.
        parts = dict.fromkeys(part for step in reversed(steps) for part in step.over)
        behind = {part: (part, *network.causes_of(part)) for part in parts}
        risks = {cause: risk(cause) for causes in behind.values() for cause in causes}
        self.causes = [cause for cause, chance in risks.items() if chance > 0]
        self.risks: Floats = np.array([risks[cause] for cause in self.causes])
        number = {cause: index for index, cause in enumerate(self.causes)}
        of_part = {part: [number[c] for c in behind[part] if c in number] for part in parts}
        self._breaks = _padded([[c for part in step.over for c in of_part[part]] for step in steps])
        self._at_sites = ~np.isin(np.arange(len(self.causes)), self._breaks[: self.carrier_size])
        if any(group.timed for group in groups):
            self._lengths = np.array([sum(map(network.delay, step.over)) for step in steps])
        else:
            self._lengths = lookup(self.risks, self._breaks).sum(axis=1)

    def felt(self, down: Causes) -> Causes:
        """Return `down` without the failures at the sites, which no search of the carrier meets."""
        return np.where(self._at_sites[down], NONE, down)

    def find(self, groups: Indices, down: Causes) -> Iterator[tuple[Indices, Causes]]:
        """Find the shortest path of `groups[i]` while `down[i]` has failed. Yield, in batches, each
        i that has a path in time, and the causes that can break that path."""
        felt = self.felt(down)
        first, which = distinct(felt)
        sets = felt[first]
        width = max(CELLS // max(self.carrier_size, 1), 64)
        for start in range(0, len(sets), width):
            distance, following = self._search(sets[start : start + width])
            states = np.flatnonzero((which >= start) & (which < start + width))
            size = int(self.entries[groups[states]].sum()) + 256 * len(states)
            for batch in np.array_split(states, min(size // CELLS + 1, len(states))):
                search = which[batch] - start
                heard, entry = self._best_entries(groups[batch], down[batch], distance, search)
                yield batch[heard], self._causes_along(entry, following, search[heard])

    def _search(self, sets: Causes) -> tuple[Floats, Indices]:
        """Return, for each vertex and failure set, the distance to a control center and the next
        step. This is Bellman-Ford, visiting a vertex again only if a neighbor got nearer."""
        causes, rows = np.unique(self._breaks[: self.carrier_size], return_inverse=True)
        down = np.zeros((len(causes), len(sets)), dtype=bool)
        search, member = np.nonzero(sets != NONE)
        down[np.searchsorted(causes, sets[search, member]), search] = True
        broken = down[rows.reshape(self.carrier_size, self._breaks.shape[1])].any(axis=1)
        lengths = np.where(broken, inf, self._lengths[: self.carrier_size, None])

        distance = np.full((self._vertices, len(sets)), inf)
        distance[CENTERS] = 0
        following = np.zeros(distance.shape, dtype=np.int64)
        first, to = self._first_step.tolist(), self._to[: self.carrier_size].tolist()
        order = [vertex for vertex in range(self._vertices) if first[vertex] < first[vertex + 1]]
        stale = set(order)
        while not stale.isdisjoint(order):
            for vertex in (vertex for vertex in order if vertex in stale):
                stale.remove(vertex)
                steps = slice(first[vertex], first[vertex + 1])
                via = distance[self._to[steps]] + lengths[steps]
                best = via.min(axis=0)
                nearer = (best < distance[vertex]).nonzero()[0]
                if len(nearer):
                    distance[vertex, nearer] = best[nearer]
                    following[vertex, nearer] = steps.start + via[:, nearer].argmin(axis=0)
                    stale.update(to[steps])
            order.reverse()
        return distance, following

    def _best_entries(
        self, groups: Indices, down: Causes, distance: Floats, search: Indices
    ) -> tuple[Indices, Indices]:
        """Return the states with a path in time, and the first step of each one's shortest path."""
        counts = self.entries[groups]
        state = np.repeat(np.arange(len(groups)), counts)
        starts = np.cumsum(counts) - counts
        step = (self._first_step[self._vertices + groups] - starts)[state] + np.arange(len(state))
        length = self._lengths[step] + distance[self._to[step], search[state]]
        breaks = self._breaks[step]
        for cause in down.T:
            length[(breaks == cause[state, None]).any(axis=1)] = inf
        least = np.full(len(groups), inf)
        np.minimum.at(least, state, length)
        best = (length == least[state]) & (length < inf) & (length <= self._limits[groups][state])
        heard, first = np.unique(state[best], return_index=True)
        return heard, step[best][first]

    def _causes_along(self, step: Indices, following: Indices, search: Indices) -> Causes:
        """Follow each path from its first step, and return all the causes that can break it."""
        count = len(step)
        walking = np.arange(count)
        columns = [self._breaks[step]]
        while (going := self._to[step] != CENTERS).any():
            walking = walking[going]
            step = following[self._to[step[going]], search[walking]]
            columns.append(np.full((count, self._breaks.shape[1]), NONE, dtype=np.int32))
            columns[-1][walking] = self._breaks[step]
        return compact(np.hstack(columns))


def lookup(values: Floats, causes: Causes) -> Floats:
    """Return the value of each cause, and 0 for the padding."""
    return np.append(values, 0).take(causes, mode="clip")


def compact(causes: Causes) -> Causes:
    """Sort each row, and drop the columns that hold only padding."""
    causes = np.sort(causes, axis=1)
    return causes[:, : np.count_nonzero(causes.min(axis=0, initial=NONE) != NONE)]


def distinct(sets: Causes) -> tuple[Indices, Indices]:
    """Return the first row of each different set, and for each row which of those it equals."""
    which = np.zeros(len(sets), dtype=np.int64)
    for column in np.sort(sets, axis=1).T:
        which = np.unique(which * (NONE + 1) + column, return_inverse=True)[1]
    return np.unique(which, return_index=True)[1], which


def _padded(rows: list[list[int]]) -> Causes:
    width = max(map(len, rows), default=0)
    cells = [row + [NONE] * (width - len(row)) for row in rows]
    return np.array(cells, dtype=np.int32).reshape(len(rows), width)


def _steps(
    network: Network, built: Container[Component], groups: Sequence[Demand]
) -> tuple[list[list[_Step]], list[list[_Step]]]:
    """Return the steps onward from each vertex, and those by which each group enters the
    carrier."""
    from_node: dict[str, list[_Step]] = {}
    from_gateway: dict[str, list[arcs.Arc]] = {}
    for link in (link for end in network.centers for link in network.working_links(end, built)):
        leaving, turning = arcs.exits(link)
        from_node.setdefault(link.node, []).append(_Step(leaving.parts, CENTERS))
        from_gateway.setdefault(link.node, []).append(turning)
    nodes = network.outward(from_node)
    number = {arcs.Vertex("node", node): index for index, node in enumerate(nodes, HUB + 1)}
    number |= {arcs.SINK: CENTERS, arcs.HUB: HUB}

    unbought = {link for link in network.links_for_sale if link not in built}

    def steps(some: Iterable[arcs.Arc]) -> list[_Step]:
        there = (arc for arc in some if arc.link not in unbought)
        return [_Step(arc.parts, number[arc.head]) for arc in there]

    onward = [[], steps(map(arcs.from_hub, from_node if network.ideal else ()))]
    onward += [from_node.get(node, []) + steps(arcs.across(network, node)) for node in nodes]

    def entries(site: str) -> Iterator[_Step]:
        """Yield the steps from a site into the carrier. Each includes the arc onward from its
        gateway, so that searches have fewer vertices."""
        for link in network.working_links(site, built):
            for arc in (*from_gateway.get(link.node, ()), arcs.into_node(link.node)):
                if network.ideal or arc.head in number:
                    yield _Step(arc.parts + arcs.entry(link).parts, number.get(arc.head, HUB))

    return onward, [[step for site in group.sites for step in entries(site)] for group in groups]
