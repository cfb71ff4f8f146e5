"""The user's own requests, as they fare without a plan's steps. No step may delay them."""

from collections.abc import Iterable, Sequence
from math import inf
from typing import NamedTuple

from gridsim.model.components import Component
from gridsim.model.network import Network
from gridsim.model.rollout import Request


class Served(NamedTuple):
    """What became of a request in a rehearsal of the rollout."""

    request: Request  # as the rollout states it
    paid: float  # the day; infinite if it still waits at the horizon
    items: tuple[Component, ...]  # what it buys, or would


class OwnRequests:
    """When the user's `requests` are paid and what they buy, from a rehearsal without steps."""

    def __init__(
        self, network: Network, requests: Sequence[Request], served: Sequence[Served]
    ) -> None:
        self._network = network
        # The day on which each item is paid.
        self.due = {item: each.paid for each in served for item in each.items}
        self._arrivals = {site: s.paid for s in reversed(served) for site in s.request.sites}
        self.sites = self._arrivals.keys()
        self._waits = sorted((s.request.time, s.paid) for s in served if s.paid > s.request.time)
        self._paid = {each.request: each.paid for each in reversed(served)}
        self._by_group: dict[str, list[Request]] = {}
        for request in requests:
            self._by_group.setdefault(request.group, []).append(request)

    def arrival(self, site: str) -> float:
        """Return the day on which an own request pays for this site's PMU, or infinity."""
        return self._arrivals.get(site, inf)

    def ask_for(self, groups: Iterable[str]) -> bool:
        """Whether any request is for one of these groups."""
        return any(group in self._by_group for group in groups)

    def redundancy(self, group: str, day: float) -> int:
        """Return the redundancy that a group aims at on that day."""
        asked = [r.redundancy for r in self._by_group.get(group, ()) if r.time <= day]
        return max([self._network.groups[group].redundancy, *asked])

    def dormant_upgrades(self, groups: Iterable[str], after: float) -> list[float]:
        """Return the days of the upgrades that buy nothing unless a step deploys their group."""
        requests = (request for group in groups for request in self._by_group.get(group, ()))
        return sorted(r.time for r in requests if r.time > after and r not in self._paid)

    def next_free_day(self, day: float) -> float:
        """Return the first day from this one on at whose end no request waits for money."""
        for arrival, paid in self._waits:
            if arrival <= day < paid:
                day = paid
        return day

    def day_due(self, request: Request) -> float:
        """Return the day by which a request must be paid, beside a plan's steps too."""
        return self._paid.get(request, self.next_free_day(request.time))
