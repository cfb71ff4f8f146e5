"""What a result says of each group and bus: its verdict, the proof, and the remedy if it fails."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from gridsim.metrics.statistics import Interval
from gridsim.model.components import Component
from gridsim.results.serialization import ADDED
from gridsim.verification.paths.certificate import Path
from gridsim.verification.verdicts import Method, Verdict


@dataclass(frozen=True)
class VerdictEntry:
    """The answer to one demand."""

    id: str
    redundancy: int
    """How many failures it was last asked to survive."""
    verdict: Verdict
    """`pending` while a request or a PMU is still to come; `unproved` if too large to prove."""
    tolerates: int
    """How many failures it is shown to survive, at most `redundancy`; -1 with no path."""
    breaking_set: Sequence[Component] | None
    """If it fails, a smallest set that cuts it off or makes it late."""
    late: bool = field(metadata=ADDED)
    """Whether that set leaves a path, but none in time."""


@dataclass(frozen=True)
class Proof:
    method: Method
    paths: Sequence[Path]
    """Paths that share nothing in scope; in a path tree, those of which r failures miss one."""
    cut: Sequence[Component] | None
    """If the paths are too few, as many components that cut them all."""


@dataclass(frozen=True)
class MeasurementEntry:
    """One more branch for an owned PMU to measure."""

    site: str
    branch: str
    cost: float | None
    """Of one more device, or 0 if a channel is free; null without `defaults.channels`."""


@dataclass(frozen=True)
class RemedyEntry:
    items: Sequence[Component]
    """The offers that mend it."""
    cost: float | None
    """Of the items; null if there is a bottleneck, or if some price is not known."""
    confirmed: bool
    """Whether it is proved to survive with them."""
    bottleneck: Sequence[Component] | None
    """What would still cut it off with every offer bought."""
    cheapest: bool = field(metadata=ADDED)
    """Whether it is proved that no other offers mend it for less, at list prices."""
    measure: Sequence[MeasurementEntry] = field(default=(), metadata=ADDED)
    """For a bus: any one of these would mend it too, in place of the items."""


@dataclass(frozen=True)
class LatencyEntry:
    """The delay of the quickest path, in time or not. Null where there is no path."""

    normal: float | None
    """With nothing down."""
    worst: float | None
    """The greatest through any failures that it is asked to survive."""


@dataclass(frozen=True)
class AvailabilityBounds:
    """Computed for the final network in the long run, with independent failures."""

    low: float
    high: float


@dataclass(frozen=True)
class GroupEntry(VerdictEntry):
    """A group, as far as the built network alone decides it."""

    availability: Interval
    """The share of its time in service with a path, if that was simulated."""
    availability_bounds: AvailabilityBounds | None
    sites: Sequence[str]
    """Its installed PMUs."""
    unlinked_pmus: Sequence[str]
    """Those of them with no link."""
    proof: Proof
    remedy: RemedyEntry | None
    """Only if it fails."""
    latency_ms: LatencyEntry | None = field(metadata=ADDED)
    """Only with `latency`."""
    limit_ms: float | None = field(metadata=ADDED)
    worst_latency_under: Sequence[Component] | None = field(metadata=ADDED)
    """The failures behind the worst delay; null if there were too many sets to find them."""


@dataclass(frozen=True)
class BusEntry(VerdictEntry):
    """A bus that must stay seen, with the worst verdict that it got."""

    sites: Sequence[str]
    """The installed PMUs at it or beside it."""
    proof: Proof
    remedy: RemedyEntry | None
    """Only if it fails. It may hold a PMU."""
    replication: int | None
    """The one that gave this verdict, if any was simulated."""
    latency_ms: LatencyEntry | None = field(metadata=ADDED)
    """Only with `latency`, and not for a bus that zero injection may reveal."""
    worst_latency_under: Sequence[Component] | None = field(metadata=ADDED)


Judged = GroupEntry | BusEntry


@dataclass(frozen=True)
class SimulatedGroup(GroupEntry):
    """A group over all replications, with the worst verdict that it got."""

    replication: int
    """The one that gave this verdict."""
    outages: Interval
    """How often it had no path, per replication."""
    downtime_hours: float | None
    """How long it had no path, per replication."""
    days_below_redundancy: float | None
    """Its time in service with less than it had asked for; null if too large to prove."""


@dataclass(frozen=True)
class GatewayEntry:
    id: str
    """Its carrier node."""
    pmus: int
    """How many PMUs are linked to it."""
