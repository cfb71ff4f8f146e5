"""What a result says of downtime, of the worst outages, and of retirements."""

from collections.abc import Sequence
from dataclasses import dataclass

from gridsim.model.components import Component


@dataclass(frozen=True)
class DowntimePart:
    """The downtime with one cause, in one stage of its repair. The mean over the replications."""

    cause: str
    """A kind of component, for its own failures; or `storm`, `blackout`, `outage` for a scripted
    one, `retirement`, or `not_built`."""
    stage: str
    """`spare` or `crew` while the repair waits for one, `repair` for the work itself, and `none`
    where no repair ends it."""
    hours_unheard: float
    """Summed over the groups in service."""
    bus_hours_unseen: float | None
    """Summed over all the grid's buses; null with no grid."""


@dataclass(frozen=True)
class FaultSpan:
    component: Component
    start_days: float
    end_days: float | None
    """Null if it lasts past the horizon."""


@dataclass(frozen=True)
class Incident:
    """One failure, storm, blackout or scripted outage of the first replication, with its harm."""

    source: str
    """`random`, `storm`, `blackout` or `outage`."""
    cause: str
    """As in the event log."""
    component: Component | None
    """For a random failure, what failed."""
    start_days: float
    end_days: float
    """When the last group or bus that it kept dark was back, or the horizon."""
    hours_unheard: float
    bus_hours_unseen: float | None
    cut_off: Sequence[str]
    """The groups that it kept unheard at some time."""
    dark_buses: Sequence[str]
    faults: Sequence[FaultSpan]
    """All in use that was down at some time during it, for whatever cause."""


@dataclass(frozen=True)
class RetirementEntry:
    id: str
    at_days: float
    notice_days: float
    """The day on which it is announced."""
    components: Sequence[Component]
    """Those that it names."""
    done: bool
    """Whether the verdicts are on the network without them."""
    rerouted: Sequence[str]
    """The groups that got a `reroute` request for it."""
    weaker_groups: Sequence[str]
    """If it is still to come: the groups that survive now, and would not without these."""
    weaker_buses: Sequence[str]
    equipment: Sequence[Component]
    """What was owned or bought, and goes with it."""
