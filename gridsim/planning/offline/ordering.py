"""The order in which to install a design's PMUs, so that the most buses are seen soonest."""

from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from gridsim.model.components import Component, gateway, pmu

SHARERS = (1, 2, 4, 8, 1000)  # among at most so many of its sites a gateway's price is shared


class Candidate(NamedTuple):
    site: str
    buses: Sequence[str]  # those that it sees, of the ones that are asked for
    links: Sequence[Component]  # the design's


class Ordering:
    """Each next PMU adds the most buses for its price. A gateway is paid for by the first site
    that uses it and serves many, so several ways to share its price are tried."""

    def __init__(
        self, price: Callable[[Component], float], owned: Set[Component], seen: Iterable[str]
    ) -> None:
        self._price, self.owned, self._seen = price, set(owned), set(seen)

    def until_seen(self, candidates: Sequence[Candidate]) -> list[str]:
        """Return the sites to install next, until no other sees a bus that is still dark."""
        tried = [self._greedy(candidates, sharers) for sharers in SHARERS]
        _, order, self.owned, self._seen = min(tried, key=lambda found: found[0])
        return order

    def _greedy(
        self, candidates: Sequence[Candidate], sharers: int
    ) -> tuple[float, list[str], set[Component], set[str]]:
        """First the money spent before each bus is seen, summed: the less, the sooner."""
        owned, seen = set(self.owned), set(self._seen)
        users: dict[str, list[int]] = {}
        for index, candidate in enumerate(candidates):
            for link in candidate.links:
                users.setdefault(link.node, []).append(index)
        shares = {node: min(sharers, len(indexes)) for node, indexes in users.items()}

        def gain(index: int) -> int:
            return sum(bus not in seen for bus in candidates[index].buses)

        def rank(index: int) -> tuple[float, int]:
            price = self._cheapest(candidates[index], owned, shares)[0]
            return -gain(index) / (price + 1e-9), index

        heap, order, spent, waited = list(map(rank, range(len(candidates)))), [], 0.0, 0.0
        heapify(heap)
        while heap:
            stale = heappop(heap)
            candidate = candidates[index := stale[1]]
            if pmu(candidate.site) in owned or not gain(index):
                continue
            if rank(index) > stale:
                heappush(heap, rank(index))
                continue
            items = set(self._cheapest(candidate, owned, shares)[1]) - owned
            spent += sum(map(self._price, sorted(items)))
            waited += gain(index) * spent
            owned |= items
            seen.update(candidate.buses)
            order.append(candidate.site)
            for node in (item.id for item in items if item.kind == "gateway"):
                for user in users[node]:
                    heappush(heap, rank(user))
        return waited, order, owned, seen

    def _cheapest(
        self, candidate: Candidate, owned: Set[Component], shares: Mapping[str, int]
    ) -> tuple[float, tuple[Component, ...]]:
        def due(item: Component) -> float:
            share = shares[item.id] if item.kind == "gateway" else 1
            return 0 if item in owned else self._price(item) / share

        ways = [(pmu(candidate.site), link, gateway(link.node)) for link in candidate.links]
        return min(
            ((sum(map(due, way)), way) for way in ways), default=(0.0, (pmu(candidate.site),))
        )
