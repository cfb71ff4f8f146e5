"""The result of a study, as `study.json` holds it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from gridsim.metrics.catalog import Metrics
from gridsim.metrics.statistics import Estimate
from gridsim.results.rollout import PlanEntry
from gridsim.results.serialization import ADDED

Significance = Literal["higher", "lower", "same", "noise", "unknown"]
Chance = Literal["nothing", "failures", "rollout"]

WITH_LEASES = "cost_with_leases"  # compared like a metric: `cost` plus `leases`
# Failures change no purchase, date or verdict.
_UNTOUCHED_BY_FAILURES = frozenset(
    {
        *("cost", "leases", WITH_LEASES, "present_value"),
        *("wait_days", "completed", "completion_days"),
        *("all_survive", "groups_surviving", "buses_surviving", "final_observability", "score"),
    }
)


def is_exact(metric: str, chance: Chance) -> bool:
    """Whether a metric is sure to be the same in every run."""
    return chance == "nothing" or (chance == "failures" and metric in _UNTOUCHED_BY_FAILURES)


@dataclass(frozen=True)
class Difference(Estimate):
    """A variant less the baseline, with their runs compared in pairs."""

    finding: Significance = "unknown"
    """`noise` if the interval takes in zero; `unknown` with too few runs to tell. Where nothing
    is random, one run tells."""


@dataclass(frozen=True)
class VariantEntry:
    name: str
    settings: Mapping[str, str]
    """The keys that it changes, with their values."""
    start: str | None
    """The date of its day 0."""
    ideal_carrier: bool
    runs: int
    """How many finished."""
    failed_runs: int
    estimates: Metrics[Estimate]
    differences: Mapping[str, Difference] | None
    """By metric; null for the baseline itself."""
    command: str
    """It runs this variant alone, or in a study that plans, plans it and makes all its runs."""
    unbeaten: bool
    """No other is better on cost, completion and availability together. A variant that bought
    nothing takes part only if all survived on what it owns."""
    bought_nothing: bool = field(metadata=ADDED)
    """None of its finished runs made a purchase."""
    plan_command: str | None = field(metadata=ADDED)
    """It plans this variant alone. Null unless it bought nothing for its `observability`."""
    own_name: str | None = field(metadata=ADDED)
    """Its name under `variants`, without the values that were varied."""
    plan: PlanEntry | None = field(metadata=ADDED)
    """Null unless the study made a plan for it."""
    refusal: str | None = field(metadata=ADDED)
    """Why it has no plan and no runs, such as a sum too small for the groups' own requests."""
    random: Chance = field(metadata=ADDED)
    """What differs from run to run. With `failures`, purchases, dates and verdicts are exact."""
    cost_with_leases: Estimate = field(metadata=ADDED)
    """The purchases plus the leases up to the horizon."""
    unbeaten_with_leases: bool = field(metadata=ADDED)
    """As `unbeaten`, with leases counted in the cost."""

    def figure(self, name: str) -> Estimate:
        """Return the estimate of a metric, or of the cost with leases."""
        return self.cost_with_leases if name == WITH_LEASES else self.estimates[name]


@dataclass(frozen=True)
class FailedRun:
    variant: str
    error: str
    command: str
    """It repeats the run."""


@dataclass(frozen=True)
class Probe:
    value: str
    share: Estimate
    """Of the runs that meet the target."""


@dataclass(frozen=True)
class GoalEntry:
    """The search for the least value of a key at which a metric meets its target often enough."""

    variant: str
    key: str
    metric: str
    at_most: str | None
    at_least: str | None
    probability: float
    """The share of runs that must meet the target."""
    value: str | None
    """Null if none that was tried does."""
    untried: int = field(metadata=ADDED)
    """Lesser values that the search skipped."""
    failed_runs: int = field(metadata=ADDED)
    """These count as missing the target."""
    runs_not_surviving: int = field(metadata=ADDED)
    """At that value, the runs in which some group or bus does not survive."""
    tried: Sequence[Probe]


@dataclass(frozen=True)
class StudyProvenance:
    """What a study rests on."""

    versions: Sequence[str]
    """The release of gridsim that made the runs. Before 1.1.0 there could be several."""
    libraries: Mapping[str, Sequence[str]] = field(metadata=ADDED)
    command: str
    settings: Mapping[str, object]
    """The baseline's."""
    defaults_used: Sequence[str]
    notes: Sequence[str]
    warnings: Sequence[str] = field(metadata=ADDED)
    """About the inputs of any variant, and about the runs."""
    checksums: Mapping[str, str]
    """Each input file's SHA-256."""


@dataclass(frozen=True)
class StudySummary:
    """Of `study`."""

    format: int
    """Later releases may add keys within a format."""
    command: Literal["study"]
    name: str
    currency: str
    keys: Sequence[str]
    """Those that some variant changes."""
    baseline: str
    """The variant that the others are compared with."""
    variants: Sequence[VariantEntry]
    failed_runs: int
    """Runs that raised. The figures leave them out."""
    failures: Sequence[FailedRun]
    """The first of those."""
    assumptions: Sequence[str]
    provenance: StudyProvenance
    goals: Sequence[GoalEntry]
    planned: bool = field(metadata=ADDED)
    """Whether the study has `command: plan`."""
    varied: Sequence[str] = field(metadata=ADDED)
    """The keys under `vary`, and the goal's."""
