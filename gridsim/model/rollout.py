"""What the utility asks for, and when. Times are days from the start."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, slots=True)
class Request:
    """A deployment of `sites`, or with no sites an upgrade of the group."""

    time: float
    group: str
    sites: tuple[str, ...] = ()
    redundancy: int = 0  # a deployment takes its group's target on arrival
    priority: int | None = None  # None: the group's

    @property
    def action(self) -> Literal["deploy", "upgrade"]:
        return "deploy" if self.sites else "upgrade"

    def buys(self, deployed: bool, target: int) -> bool:
        """An upgrade buys nothing for a group not yet deployed, or for one that aims higher."""
        return bool(self.sites) or (deployed and self.redundancy >= target)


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
