"""The results of `check` and `place`, as their `--json` prints them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from gridsim.model.kinds import Kind


@dataclass(frozen=True)
class TableRead:
    key: str
    file: str
    rows: int
    rows_skipped: int
    columns: Mapping[str, str]  # each key's header
    columns_ignored: Sequence[str]


@dataclass(frozen=True)
class PriorityRead:
    """How many buses have this weight and redundancy."""

    buses: int
    weight: float
    redundancy: int


@dataclass(frozen=True)
class ObservabilityRead:
    buses: int
    redundancy: int
    scope: Sequence[Kind]
    zero_injection_buses: int | None  # None if the marks don't count
    priorities: Sequence[PriorityRead] = ()  # of all the buses, if some have their own


@dataclass(frozen=True)
class LatencyRead:
    limit_ms: float | None
    pmu_ms: float
    gateway_ms: float
    node_ms: float
    per_km_ms: float
    groups_with_own_limit: int


@dataclass(frozen=True)
class BudgetRead:
    allocations: int  # by the horizon
    total: float  # of those, before any cut
    currency: str
    carry_over: bool


@dataclass(frozen=True)
class ConditionRead:
    id: str
    down: int  # the components that it names
    redundancy: int | None  # None: each group's and bus's own
    blackout_hours: float | None
    places_inside: int  # the blackout's carrier nodes, sites and control centers
    places_outlasted: int  # those that it outlasts, with the batteries that are built


@dataclass(frozen=True)
class FiguresRead:
    """How long the places of one kind run without mains power, before any battery is bought."""

    kind: Kind
    limited: int
    unlimited: int
    shortest_hours: float | None  # of the limited ones
    longest_hours: float | None


@dataclass(frozen=True)
class BatteriesRead:
    figures: Sequence[FiguresRead]
    for_sale_hours: float | None
    site_cost: float | None
    node_cost: float | None
    currency: str
    owned: int


@dataclass(frozen=True)
class MeasurementsRead:
    sites: int  # those that are listed
    measured: int  # of their branches, counted at each listed end
    branches: int


@dataclass(frozen=True)
class DevicesRead:
    channels: int
    cost: float
    currency: str


@dataclass(frozen=True)
class RetirementRead:
    id: str
    at_days: float
    notice_days: float  # the day on which it is announced
    components: int  # those that it names
    owned: int  # the items, built or on order, that go with them


@dataclass(frozen=True)
class CheckResult:
    name: str
    sites: int
    carrier_nodes: int
    carrier_links: int
    offers: int
    groups: int
    control_centers: int
    shared_risks: int
    buses: int
    branches: int
    built: int
    deployments: int
    upgrades: int
    ideal_carrier: bool
    tables: Sequence[TableRead]
    notes: Sequence[str]
    warnings: Sequence[str]
    links_for_sale: int
    routes: int  # links of either kind that have one
    ducts: int | None  # None if none were sought
    hazards: int
    region_radii_km: Sequence[float]
    observability: ObservabilityRead | None
    latency: LatencyRead | None
    budget: BudgetRead | None
    carrier_parts: int = 1  # separate parts of two nodes or more, were every link bought
    nodes_without_link: int = 0
    conditions: Sequence[ConditionRead] = ()
    blackouts: int = 0  # under `failures`
    batteries: BatteriesRead | None = None  # None unless a blackout is asked for
    measurements: MeasurementsRead | None = None
    devices: DevicesRead | None = None
    start: str | None = None
    retirements: Sequence[RetirementRead] = ()
    spares: Mapping[Kind, int] = field(default_factory=dict)
    restock_days: float | None = None  # None without spares


@dataclass(frozen=True)
class PlaceResult:
    buses: int
    seen: int
    sites: Sequence[str]  # the most useful first
    underseen: Sequence[str]
    lower_bound: int
    notes: Sequence[str]
    warnings: Sequence[str]
    ignored: Mapping[str, Sequence[str]]
    owned: Sequence[str]  # these count too, and are not among `sites`
    zero_injection_buses: int | None  # null unless they count
    gap: float  # the share of the sites that a better placement might save
    repeatable: bool  # false after a time limit or Ctrl-C
