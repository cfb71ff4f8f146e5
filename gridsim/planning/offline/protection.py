"""The order in which to protect buses: next comes what protects the most for its price."""

from collections.abc import Iterable, Iterator
from heapq import heappop, heappush
from math import fsum, inf

from gridsim.model.components import Component
from gridsim.model.demand import Demand
from gridsim.planning.offline.schedule import Goal, Schedule
from gridsim.planning.prices import Items


class BestValueFirst:
    """Each goal needs a bundle of items. Buying one bundle also meets every goal whose bundle is
    a part of it, and makes the bundles that overlap it cheaper."""

    def __init__(self, schedule: Schedule, goals: Iterable[Goal]) -> None:
        self._schedule = schedule
        self._goals = list(goals)
        self._bundles: dict[int, Items] = {}  # by the goal's index, while it has not had its turn
        self._goals_needing: dict[Component, set[int]] = {}
        self._by_rarest_item: dict[Component, set[int]] = {}  # each bundle is listed once
        self._heap: list[tuple[float, int]] = []
        self._rank: dict[int, float] = {}
        self._ways_to: dict[Demand | None, list[int]] = {}  # the goals of each level
        for index, goal in enumerate(self._goals):
            self._ways_to.setdefault(goal.level, []).append(index)
        self._update({index: schedule.needs(goal) for index, goal in enumerate(self._goals)})

    def __iter__(self) -> Iterator[Goal]:
        """Yield the best goal, given all that the schedule holds by then."""
        checked: set[int] = set()  # those whose bundles were worked out since the last purchase
        while self._heap:
            rank, index = heappop(self._heap)
            if index not in self._bundles or rank != self._rank[index]:
                continue
            bundle = self._bundles[index]
            if bundle and index not in checked:  # what was bought since may offer a cheaper way
                checked.add(index)
                self._update({index: self._schedule.needs(self._goals[index])})
                continue
            self._forget(index)
            goal = self._goals[index]
            yield goal
            if goal.level and all(item in self._schedule.held for item in bundle):
                for other_way in self._ways_to[goal.level]:
                    self._forget(other_way)
            bought = {item for item in bundle if item in self._schedule.held}
            if bought:
                checked.clear()
                users = {user for item in bought for user in self._goals_needing[item]}
                self._update({user: self._bundles[user] - bought for user in users})

    def _update(self, bundles: dict[int, Items]) -> None:
        """Take these goals' new bundles, and rank again every goal that they bear on."""
        for index, bundle in bundles.items():
            self._forget(index)
            self._bundles[index] = bundle
            for item in bundle:
                self._goals_needing.setdefault(item, set()).add(index)
        changed = set(bundles)
        for index, bundle in bundles.items():
            if bundle:
                rarest = min(bundle, key=lambda item: (len(self._goals_needing[item]), item))
                self._by_rarest_item.setdefault(rarest, set()).add(index)
                changed |= self._goals_needing[rarest]
        ranks: dict[Items, float] = {}
        for index in changed:
            bundle = self._bundles[index]
            if bundle not in ranks:
                ranks[bundle] = -self._value(bundle)
            self._rank[index] = ranks[bundle]
            heappush(self._heap, (ranks[bundle], index))

    def _forget(self, index: int) -> None:
        for item in self._bundles.pop(index, ()):
            self._goals_needing[item].discard(index)
            self._by_rarest_item.get(item, set()).discard(index)

    def _value(self, bundle: Items) -> float:
        """Return the worth of the goals that a bundle meets, for each unit of its price."""
        near = (index for item in bundle for index in self._by_rarest_item.get(item, ()))
        goals = (self._goals[index] for index in near if self._bundles[index] <= bundle)
        met = fsum({goal.level or goal: goal.worth for goal in goals}.values())
        price = sum(map(self._schedule.price, sorted(bundle)))
        return met / price if price else inf
