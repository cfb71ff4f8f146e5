"""What a result says of one replication's rollout. Times are days from the start."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from gridsim.metrics.replication import RequestStatus
from gridsim.model.components import Component
from gridsim.results.serialization import ADDED, INLINE


@dataclass(frozen=True)
class Cost:
    """Of the purchases, without leases."""

    total: float
    gateways: float
    access_links: float
    pmus: float
    carrier_links: float = field(metadata=ADDED)
    site_batteries: float = field(metadata=ADDED)
    node_batteries: float = field(metadata=ADDED)


@dataclass(frozen=True)
class Unmet:
    """A demand that no purchase can meet. The plan gives it the most that it can have."""

    kind: str
    """`group`, `bus`, or `site` for a link at every PMU."""
    id: str
    redundancy: int
    bottleneck: Sequence[Component]
    """What would break it with every offer bought; empty if it could have no path at all."""
    condition: str | None = field(metadata=ADDED)
    """The condition under which it can't be met; null for a fair day."""


@dataclass(frozen=True)
class NextPurchase:
    """What more money would buy, on top of the plan and of no other such purchase."""

    items: Sequence[Component]
    price: float
    gain: float
    """In the score, as the verifier confirms it."""
    buses: Sequence[str]
    """Those that gain a level."""


@dataclass(frozen=True)
class KeptPlan:
    """How far the plan stays with the earlier one that `plan.keep` names."""

    sites: int
    """The earlier plan's sites that have no PMU yet."""
    dropped: Sequence[str]
    """Those of them that this plan gives none."""
    added: Sequence[str]
    """The sites that only this plan gives one."""
    within: float
    """How near a tie is, as a share of the least cost or of the highest score."""
    extra_cost: float
    """Over the cheapest design that was found for the same levels."""
    score_given_up: float
    """Against the best design that was found for `spend`."""


@dataclass(frozen=True)
class PlanEntry:
    """In list prices: cost plus `planner.lease_years` of lease."""

    cost: float
    """Of the whole plan, also what the budget does not reach by the horizon."""
    bound: float
    """No design that meets the same demands costs less."""
    gap: float
    """The share by which a cheaper design might undercut it; 0 if it is proved the cheapest."""
    pmus: int
    unmet: Sequence[Unmet]
    repeatable: bool = field(metadata=ADDED)
    """False after a time limit or Ctrl-C: the same input may then give another plan."""
    spend: float | None = field(metadata=ADDED)
    """The sum that it was made for; null if it was made for all that is asked."""
    score: float | None = field(metadata=ADDED)
    """With `spend` and buses, that of the whole plan once it is built."""
    score_bound: float | None = field(metadata=ADDED)
    """No design for that sum has a higher score."""
    left_short: Sequence[str] = field(metadata=ADDED)
    """The buses to which more money would give more levels."""
    next_best: Sequence[NextPurchase] = field(metadata=ADDED)
    """The most gain for its price first."""
    kept: KeptPlan | None = field(metadata=ADDED)
    purchases: float = field(metadata=ADDED)
    """The part of `cost` that is paid once. The rest is leases."""
    yearly_lease: float = field(metadata=ADDED)
    """Of all that the whole plan buys."""


@dataclass(frozen=True)
class HindsightBound:
    """What the same redundancy would have cost with all requests known beforehand."""

    lp_bound: float
    """No design costs less."""
    optimum: float | None
    """The best design of whole items that was found, if that was asked for."""
    gap: float | None
    """The share by which a better one might still undercut it."""
    excess: float | None = field(metadata=ADDED)
    """The share by which the cost is above the bound."""
    excess_without_pmus: float | None = field(metadata=ADDED)
    """The same, with the PMUs taken out of both."""
    leaves_out: Sequence[str] = field(metadata=ADDED)
    """What the planner had to pay for, and the bound does not."""


@dataclass(frozen=True)
class AlternativeEntry:
    """The cheapest substitute that was passed over."""

    items: Sequence[Component]
    cost: float
    instead_of_cost: float
    """Of the purchase, with the gateway or links that go with it."""


@dataclass(frozen=True)
class Purchase:
    time_days: float
    """When it was paid for."""
    component: Component = field(metadata=INLINE)
    cost: float
    yearly_lease: float
    in_service_days: float | None
    """Null if it was still on order at the horizon."""
    request: int
    """The number of the request that it was bought for."""
    group: str
    alternative: AlternativeEntry | None


@dataclass(frozen=True)
class RequestEntry:
    number: int
    """From 1, by arrival."""
    action: str
    """`deploy`, `upgrade`, or `reroute` for a retirement."""
    group: str
    sites: Sequence[str]
    redundancy: int
    status: RequestStatus
    arrived_days: float
    paid_days: float | None
    delivered_days: float | None
    cost: float | None
    """What was paid, or the price at the horizon; null behind an earlier request of its group."""
    tolerated_on_delivery: int | None
    """How many failures its group was proved to survive then."""
    bottleneck: Sequence[Component] | None
    """What kept the offers from giving the redundancy that was asked."""


@dataclass(frozen=True)
class Period:
    """The books of one budget period. With no budget, `allocated` and `balance` are null."""

    start_days: float
    end_days: float
    allocated: float | None
    purchases: float
    leases_paid: float
    expired: float
    arrears: float
    balance: float | None


@dataclass(frozen=True)
class WorstFailure:
    """The single failure that blinds the most buses, or with no grid cuts off the most groups."""

    component: Component
    buses: int | None
    groups: int | None


@dataclass(frozen=True)
class Year:
    """A calendar year with `start`, and else a year from day 0. The first and last may be short."""

    year: int
    start_days: float
    end_days: float
    allocated: float | None
    """Null with no budget."""
    purchases: float
    leases: float
    """For this year, whenever they are billed."""
    pmus_installed: int
    pmus: int
    """In service at its end."""
    buses_seen: int | None
    """At its end, with nothing down; null with no grid."""
    groups: int = field(metadata=ADDED)
    """Those with a PMU in service at its end."""
    groups_heard: int = field(metadata=ADDED)
    """Those of them with a path, with nothing down."""
    groups_surviving: int = field(metadata=ADDED)
    """Those that survive the redundancy asked by then, under every condition too."""
    buses_surviving: int | None = field(metadata=ADDED)
    """Likewise, of the buses under `observability`; null without that."""
    worst_failure: WorstFailure | None = field(metadata=ADDED)
    """At its end; null if no single failure loses anything."""
    score: float | None = field(metadata=ADDED)
    """As the result's `score`, at its end."""


@dataclass(frozen=True)
class OpeningBooks:
    """As the run that this one continues closed them."""

    balance: float | None
    arrears: float
    leases_accrued: float


@dataclass(frozen=True)
class Money:
    """The books at the horizon. With no budget, `allocated` and `balance` are null."""

    allocated: float | None
    cut: float
    """What budget cuts took from the allocations."""
    purchases: float
    leases_paid: float
    expired: float
    """Left unspent, and not carried over."""
    balance: float | None
    arrears: float
    """Leases that were billed and not paid."""
    leases_accrued: float
    """Since the last bill."""
    present_value: float
    """Of purchases and leases."""
    periods: Sequence[Period]
    leases: float = field(metadata=ADDED)
    """From day 0 to the horizon, paid or not."""
    brought_forward: OpeningBooks | None = field(metadata=ADDED)
    spent_from_last_day: float = field(metadata=ADDED)
    """Of an allocation that came on the horizon's own day."""
    unpaid: float = field(metadata=ADDED)
    """What the waiting requests would cost together, with what they share counted once."""
    cost_with_leases: float = field(metadata=ADDED)
    """`purchases` plus `leases`."""


@dataclass(frozen=True)
class QueueStep:
    time_days: float
    waiting: int
    """Requests that wait for money."""


@dataclass(frozen=True)
class PmuStep:
    time_days: float
    no_path: int
    """PMUs in service whose group has no path."""
    tolerating: Sequence[int]
    """PMUs in service whose group tolerates 0 failures, 1 failure, and so on."""


@dataclass(frozen=True)
class ObservabilityStep:
    """The share of buses seen, until the next step."""

    time_days: float
    mean: float
    lowest: float


@dataclass(frozen=True)
class ProtectionStep:
    """The buses under `observability`, with nothing down."""

    time_days: float
    seen: int
    protected: int
    """Those that survive, under every condition too."""


@dataclass(frozen=True)
class Timeline:
    """Step functions for charts: each row holds from its time on."""

    queue: Sequence[QueueStep]
    pmus: Sequence[PmuStep]
    observability: Sequence[ObservabilityStep] | None
    protection: Sequence[ProtectionStep] | None = field(metadata=ADDED)
