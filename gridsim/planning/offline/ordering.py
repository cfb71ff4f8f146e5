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


class _Trial(NamedTuple):
    """One order of the sites, and what is owned and seen after it."""

    spent_before_seen: float  # summed over the buses: the less, the sooner they are seen
    order: list[str]
    owned: set[Component]
    seen: set[str]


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
        best = min(tried, key=lambda trial: trial.spent_before_seen)
        self.owned, self._seen = best.owned, best.seen
        return best.order

    def _greedy(self, candidates: Sequence[Candidate], sharers: int) -> _Trial:
        """Return the order that results if up to `sharers` sites share each gateway's price."""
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

        order = []
        spent = spent_before_seen = 0.0
        heap = [rank(index) for index in range(len(candidates))]
        heapify(heap)
        while heap:
            stale = heappop(heap)
            _, index = stale
            candidate = candidates[index]
            if pmu(candidate.site) in owned or not gain(index):
                continue
            if rank(index) > stale:
                heappush(heap, rank(index))
                continue
            items = set(self._cheapest(candidate, owned, shares)[1]) - owned
            spent += sum(map(self._price, sorted(items)))
            spent_before_seen += gain(index) * spent
            owned |= items
            seen.update(candidate.buses)
            order.append(candidate.site)
            for node in (item.id for item in items if item.kind == "gateway"):
                for user in users[node]:
                    heappush(heap, rank(user))
        return _Trial(spent_before_seen, order, owned, seen)

    def _cheapest(
        self, candidate: Candidate, owned: Set[Component], shares: Mapping[str, int]
    ) -> tuple[float, tuple[Component, ...]]:
        """Return the price and the items of the cheapest way to install and link a candidate."""

        def due(item: Component) -> float:
            share = shares[item.id] if item.kind == "gateway" else 1
            return 0 if item in owned else self._price(item) / share

        ways = [(pmu(candidate.site), link, gateway(link.node)) for link in candidate.links]
        return min(
            ((sum(map(due, way)), way) for way in ways), default=(0.0, (pmu(candidate.site),))
        )
