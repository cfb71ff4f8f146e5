"""What a result says of each condition."""

from collections.abc import Sequence
from dataclasses import dataclass

from gridsim.model.components import Component
from gridsim.results.groups import RemedyEntry, VerdictEntry
from gridsim.verification.verdicts import Verdict


@dataclass(frozen=True)
class ConditionVerdict(VerdictEntry):
    """A group or a bus under a condition. Its breaking set holds the further failures."""

    remedy: RemedyEntry | None
    """Only if it fails: what mends it under this condition."""
    replication: int | None
    """The one that gave this verdict, if any was simulated."""


@dataclass(frozen=True)
class BlackoutStage:
    """How things stand from this hour of the blackout on, with no further failure."""

    hours: float
    places_dark: int
    """Carrier nodes, PMUs and control centers in use whose batteries have ended."""
    groups_heard: int
    buses_seen: int | None
    """Of all the grid's buses; null with no grid."""


@dataclass(frozen=True)
class BatteryEntry:
    """A battery in use that ends before the power is back."""

    components: Sequence[Component]
    """What runs on it."""
    hours: float
    groups_lost: int
    """When it ends, if those that end with it still worked."""
    buses_lost: int


@dataclass(frozen=True)
class BlackoutEntry:
    hours: float
    everywhere: bool
    groups: int
    """How many groups are judged on a fair day; `groups_heard` is out of these."""
    stages: Sequence[BlackoutStage]
    batteries_ending: int
    first_to_end: Sequence[BatteryEntry]
    matter_most: Sequence[BatteryEntry]
    """Those whose end loses the most buses, and then groups."""


@dataclass(frozen=True)
class ConditionEntry:
    id: str
    verdict: Verdict
    """The worst of its groups' and its buses' verdicts; `survives` if all of them are excused."""
    groups: Sequence[ConditionVerdict]
    buses: Sequence[ConditionVerdict]
    down: Sequence[Component]
    """What it holds down by name."""
    redundancy: int | None
    """The most further failures that it asks anything to survive; null for no limit of its own."""
    only_center: str | None
    """The control center that stands alone, under `each_center`."""
    blackout: BlackoutEntry | None
    excused_groups: Sequence[str]
    """Those whose PMUs it all holds down."""
    excused_buses: Sequence[str]
    """Those whose substation it holds down."""
    groups_left_out: int
    """With `observability`, the groups of redundancy 0, which are there for the buses' sake."""
