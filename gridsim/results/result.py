"""The results of `run` and `verify`, as `result.json` holds them.

Each is put together from parts. Its keys are those of its last base first, and its own last.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from gridsim.analysis.critical_components import Criticality
from gridsim.metrics.catalog import Incidents, Metrics
from gridsim.metrics.statistics import Estimate
from gridsim.model.components import Component
from gridsim.model.kinds import Kind
from gridsim.model.network import Names
from gridsim.results.conditions import ConditionEntry
from gridsim.results.downtime import DowntimePart, Incident, RetirementEntry
from gridsim.results.groups import BusEntry, GatewayEntry, GroupEntry, SimulatedGroup
from gridsim.results.hazards import Disc, Ducts, HazardEntry, Region
from gridsim.results.rollout import (
    Cost,
    HindsightBound,
    Money,
    PlanEntry,
    Purchase,
    RequestEntry,
    Timeline,
    Year,
)
from gridsim.results.serialization import ADDED
from gridsim.verification.verdicts import Verdict


@dataclass(frozen=True)
class Heading:
    """How every result begins."""

    format: int
    """Later releases may add keys within a format."""
    command: str
    name: str
    verdict: Verdict | Literal["no verdict"]
    """The worst of the groups' and the buses' verdicts, under every condition too."""
    verdicts: Mapping[str, int]
    """How many groups have each verdict."""
    ideal_carrier: bool
    """The carrier lists no links, and is assumed to be fully connected."""
    failures_modelled: bool = field(metadata=ADDED)
    assumptions: Sequence[str]
    """What the verdicts and figures take for granted."""
    seed: int
    start: str | None
    """The date of day 0. All times are days from it."""
    currency: str
    names: Names = field(metadata=ADDED)


@dataclass(frozen=True)
class Verification:
    """How much the proof took in."""

    scope: Sequence[Kind]
    """The kinds of component that may fail."""
    components_in_scope: int
    failure_sets_injected: int
    failure_sets_covered: int
    """The sets that those injected stand for."""
    failure_sets_sampled: int
    """Drawn at random, past the limit."""
    max_failure_sets: int


@dataclass(frozen=True)
class BlindingFailure:
    component: Component
    buses: Sequence[str]
    """Those that go dark."""


@dataclass(frozen=True)
class Blinding:
    """What single failures do to the buses that the final network sees, asked for or not."""

    scope: Sequence[Kind]
    buses: int
    """In the grid."""
    seen: int
    """With nothing down."""
    components: int
    """In scope and in use."""
    tried: int
    """Fewer only on a vast network."""
    blinding: int
    """How many of those tried leave some bus dark."""
    worst: Sequence[BlindingFailure]
    """The worst first, each with other buses than those before it."""
    worst_pmu: BlindingFailure | None


@dataclass(frozen=True)
class Fault:
    component: Component
    cause: str
    """As in the event log: `random`, `outage NAME`, `storm NAME` or `blackout NAME`."""
    since_days: float


@dataclass(frozen=True)
class OutageInForce:
    """What is down on the day that is judged. The verdicts take it to be repaired."""

    faults: Sequence[Fault]
    cut_off: Sequence[str]
    """The groups that would have a path in time, and have none."""
    dark_buses: Sequence[str]
    """The buses that would be seen, and are not."""


@dataclass(frozen=True)
class Resilience:
    """What every result says of the final network."""

    groups: Sequence[GroupEntry]
    gateways: Sequence[GatewayEntry]
    observability: float | None
    """The share of buses seen with nothing down; null with no grid."""
    verification: Verification
    critical: Criticality
    """The components and pairs that cut off most groups."""
    buses: Sequence[BusEntry] = field(metadata=ADDED)
    """Those that `observability` asks to keep seen."""
    score: float | None = field(metadata=ADDED)
    """The share of those buses' levels that are met, by weight; null with no bus asked for."""
    bus_verification: Verification | None = field(metadata=ADDED)
    zero_injection: bool = field(metadata=ADDED)
    """Whether it counts, in every figure on buses."""
    blinding: Blinding | None = field(metadata=ADDED)
    """Null with no grid."""
    ducts: Ducts | None = field(metadata=ADDED)
    """Null without `carrier.ducts`."""
    hazards: Sequence[HazardEntry] = field(metadata=ADDED)
    regions: Sequence[Region] = field(metadata=ADDED)
    """One for each radius of `verification.regions`."""
    unplaced: Sequence[Component] = field(metadata=ADDED)
    """Where a disc or an area is judged, the places that have no coordinates."""
    owned: Sequence[Component] = field(metadata=ADDED)
    """What was built or on order at day 0."""
    unlinked_centers: Sequence[str] = field(metadata=ADDED)
    """The control centers with no access link to a gateway in service."""
    outage_in_force: OutageInForce | None = field(metadata=ADDED)
    """At the horizon, or on day 0 for `verify`. Null if nothing in use is down."""
    conditions: Sequence[ConditionEntry] = field(metadata=ADDED)
    retirements: Sequence[RetirementEntry] = field(metadata=ADDED)


@dataclass(frozen=True)
class Provenance:
    """What a result rests on."""

    version: str
    libraries: Mapping[str, str] = field(metadata=ADDED)
    """The versions of Python and of the libraries that can change a result."""
    command: str
    """It repeats the result."""
    checksums: Mapping[str, str]
    """Each input file's SHA-256."""
    settings: Mapping[str, object]
    """The scenario without its lists, with the defaults filled in."""
    defaults_used: Sequence[str]
    notes: Sequence[str]
    warnings: Sequence[str] = field(metadata=ADDED)
    ignored: Mapping[str, Sequence[str]] = field(metadata=ADDED)
    """By file, the columns, attributes and sheets that were not read."""


@dataclass(frozen=True)
class _Simulated:
    horizon_days: float
    replications: int
    first_replication: int
    """The one that is told in full."""
    policy: str
    cost: Cost
    hindsight: HindsightBound | None
    estimates: Metrics[Estimate]
    runs_with: Incidents = field(metadata=ADDED)
    purchases: Sequence[Purchase]


@dataclass(frozen=True)
class RunResult(Resilience, _Simulated, Heading):
    """Of `run` and `plan`. Verdicts and estimates cover all runs; all else tells of the first."""

    command: Literal["run", "plan"]
    groups: Sequence[SimulatedGroup]
    requests: Sequence[RequestEntry]
    requests_after_horizon: int
    """These were not simulated or judged."""
    money: Money
    timeline: Timeline
    years: Sequence[Year] = field(metadata=ADDED)
    plan: PlanEntry | None = field(metadata=ADDED)
    """Only from `plan`."""
    runs_ending_in_outage: int = field(metadata=ADDED)
    """In how many replications an outage still cuts off some group at the horizon."""
    all_survive_days: float | None = field(metadata=ADDED)
    """The day from which every group and bus survives all that is asked in the end, if all do."""
    downtime: Sequence[DowntimePart] = field(metadata=ADDED)
    """Over all replications. The parts add up to the whole."""
    worst_incidents: Sequence[Incident] = field(metadata=ADDED)
    days_before: float = field(metadata=ADDED)
    """How long the rollout that this one continues had run by day 0."""
    provenance: Provenance


@dataclass(frozen=True)
class WhatIf:
    """The answer to `--down`."""

    down: Sequence[Component]
    cut_off: Sequence[str]
    """The groups with no path in time."""
    observability: float | None
    """The share of buses still seen."""
    dark_buses: Sequence[str] = field(metadata=ADDED)
    """Those that were seen, and now are not."""
    late: Sequence[str] = field(metadata=ADDED)
    """Those of the groups that still have a path, but none in time."""
    circles: Sequence[Disc] = field(metadata=ADDED)
    """The discs that were failed. `down` has all that they touch."""


@dataclass(frozen=True)
class _Bought:
    cost: Cost
    purchases: Sequence[Purchase]


@dataclass(frozen=True)
class VerifyResult(Resilience, _Bought, Heading):
    """Of `verify`, which buys nothing."""

    command: Literal["verify"]
    what_if: WhatIf | None
    provenance: Provenance


AnyResult = RunResult | VerifyResult


def run_count(result: AnyResult) -> int:
    """How many networks its verdicts cover."""
    return result.replications if isinstance(result, RunResult) else 1
