"""What the utility asks for, and when. Times are days from the start."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

from gridsim.model.components import Component
from gridsim.model.network import Network


@dataclass(frozen=True, slots=True)
class Request:
    """A deployment of `sites`, or with no sites an upgrade of the group."""

    time: float
    group: str
    sites: tuple[str, ...] = ()
    redundancy: int = 0  # a deployment takes its group's target on arrival
    priority: int | None = None  # None: the group's
    paid: bool = False  # in an earlier run, so that it only waits for its equipment
    observe: tuple[tuple[str, int], ...] = ()  # buses to keep seen, each through so many failures
    buy: tuple[Component, ...] = ()  # what a plan chose for it; only the policy `plan` heeds that
    last: bool = False  # it lets every other request pass, as a plan's step does
    reroute: bool = False  # it asks for no more than before, by routes that will not be retired

    @property
    def action(self) -> Literal["deploy", "upgrade", "reroute"]:
        if self.reroute:
            return "reroute"
        return "deploy" if self.sites else "upgrade"


class Targets:
    """Each group's redundancy as requests arrive, for `run` and `verify` alike."""

    def __init__(self, network: Network, owned_sites: Iterable[str]) -> None:
        self.of = {name: group.redundancy for name, group in network.groups.items()}
        self._deployed = {network.group_of[site] for site in owned_sites}  # or asked to be

    def take(self, request: Request) -> Request | None:
        """Raise the group's target to the request's, and return the request at that target. Return
        None if it buys nothing: it upgrades a group that is not yet deployed, or that already aims
        higher."""
        group = request.group
        before = self.of[group]
        self.of[group] = max(before, request.redundancy)
        aims_higher = request.redundancy < before and not request.reroute
        if not request.sites and (group not in self._deployed or aims_higher):
            return None
        self._deployed.add(group)
        return replace(request, redundancy=self.of[group])


@dataclass(frozen=True, slots=True)
class Deployments:
    """A share of `sites`, deployed one at a time at a yearly rate or within a span."""

    sites: tuple[str, ...]
    shuffled: bool
    share: tuple[float, float]
    first: float
    per_year: float | None
    within: float | None
    evenly: bool


@dataclass(frozen=True, slots=True)
class Upgrade:
    """One upgrade of many groups: the named ones, the most critical, a random share, or all."""

    time: float
    redundancy: int
    groups: tuple[str, ...] | None = None
    most_critical: int | None = None
    share: float | None = None


@dataclass(frozen=True, slots=True)
class Rollout:
    schedule: tuple[Request, ...] = ()
    deployments: Deployments | None = None
    upgrades: tuple[Upgrade, ...] = ()
    steps: tuple[Request, ...] = ()  # a plan's

    @property
    def sites(self) -> set[str]:
        """The sites that the rollout may deploy."""
        named = {site for request in (*self.schedule, *self.steps) for site in request.sites}
        return named.union(self.deployments.sites if self.deployments else ())
