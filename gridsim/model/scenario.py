"""A checked scenario: the network, the rollout, and the rules they are played under."""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from itertools import accumulate, chain, islice, repeat
from pathlib import Path
from typing import Any, Literal, NamedTuple

from gridsim.errors import Place, Problem
from gridsim.model.components import Component
from gridsim.model.conditions import Condition
from gridsim.model.demand import Demand, asked_under
from gridsim.model.failures import Failures
from gridsim.model.kinds import DEFAULT_SCOPE, Kind
from gridsim.model.network import ZERO, Network
from gridsim.model.retirements import Retirement
from gridsim.model.rollout import Rollout

YEAR = 365.25
POLICIES = ("forecast", "roa", "greedy", "plan")
QueueRule = Literal["fifo", "priority", "affordable"]


def to_money(amount: float | Decimal) -> Decimal:
    """Round a computed amount to six decimals, so that sums of such amounts are exact."""
    return Decimal(f"{amount:.6f}")


def days_after(time: float, origin: float) -> float:
    """Return the days from `origin` to `time`, rounded so that moments which coincide still do when
    they are counted from a later day."""
    return round(time - origin, 9)


@dataclass(frozen=True, slots=True)
class Periods:
    """The accounting periods: the budget's, or else years."""

    bounds: tuple[float, ...]  # from the one under way on day 0 to the first past the horizon
    years: float  # the nominal length of one
    first: int = 0  # how many had ended before day 0, in a rollout that continues


@dataclass(frozen=True, slots=True)
class Budget:
    listed: tuple[Decimal, ...]  # the first allocations, one per period
    recurring: Decimal  # the one after those
    factor: Decimal  # from each recurring allocation to the next
    periods: int | None  # how many get an allocation; None: they never end
    until: float | None  # the day that sets `periods`
    carry_over: bool
    cut_chance: float
    cut_share: Decimal
    queue: QueueRule

    def allocations(self) -> Iterator[Decimal]:
        """Return each period's allocation before any cut, for as long as there are any."""
        grown = accumulate(repeat(self.factor), _grown, initial=self.recurring)
        rest = map(to_money, grown) if self.factor != 1 else repeat(self.recurring)
        return islice(chain(self.listed, rest if self.recurring else ()), self.periods)

    def first(self, count: int) -> list[Decimal]:
        """Return the allocations of the first `count` periods, with 0 for those that get none."""
        return list(islice(chain(self.allocations(), repeat(ZERO)), count))


def _grown(amount: Decimal, factor: Decimal) -> Decimal:
    return min(amount * factor, Decimal(10) ** 18)  # growth stops while sums are still exact


class Order(NamedTuple):
    """An item that is paid for, with the days that its work still needs. None means the full
    time."""

    item: Component
    lead_days: float | None = None
    install_days: float | None = None


@dataclass(frozen=True, slots=True)
class Earlier:
    """Where the run that this one continues came to a stop."""

    days: float
    start: date | None
    balance: Decimal | None
    arrears: Decimal
    leases_accrued: Decimal
    orders: tuple[Order, ...]
    observed: tuple[tuple[str, int], ...] = ()  # the buses that its requests asked to keep seen


@dataclass(frozen=True)
class Work:
    lead_time: Mapping[Kind, float] = field(default_factory=dict)
    install_time: Mapping[Kind, float] = field(default_factory=dict)
    installation_crews: int | None = None
    carrier_repair_crews: int | None = None
    utility_repair_crews: int | None = None
    spares: Mapping[Kind, int] = field(default_factory=dict)  # a kind left out needs none
    restock_days: float = 0.0


@dataclass(frozen=True, slots=True)
class VerificationRules:
    scope: frozenset[Kind] = frozenset(DEFAULT_SCOPE)
    max_failure_sets: int = 50_000_000
    samples: int = 200_000
    availability_states: int = 1_000_000


@dataclass(frozen=True, slots=True)
class PlannerRules:
    policy: str = "forecast"
    carrier_aware: bool = True
    likelihood: float = 0.5
    lease_years: float = 10
    guard: bool | None = None  # None: only for `forecast`
    custom: Callable[[Any], Iterable[Component]] | None = None  # a user's own policy


@dataclass(frozen=True, slots=True)
class Observability:
    buses: tuple[str, ...]
    redundancy: int
    scope: frozenset[Kind]
    zero_injection: bool
    weights: Mapping[str, float] = field(default_factory=dict)  # of the buses that have their own
    redundancies: Mapping[str, int] = field(default_factory=dict)  # likewise

    @property
    def has_priorities(self) -> bool:
        return bool(self.weights or self.redundancies)

    def weight(self, bus: str) -> float:
        return self.weights.get(bus, 1.0)

    def redundancy_of(self, bus: str) -> int:
        return self.redundancies.get(bus, self.redundancy)


@dataclass(frozen=True, slots=True)
class PlanRules:
    """What `plan` may spend and how hard it searches, and the links and PMUs of a plan that was
    made."""

    gap: float | None = None  # None: by the size of the problem
    max_nodes: int = 500
    max_rounds: int = 200
    links: frozenset[Component] = frozenset()
    sites: frozenset[str] = frozenset()
    spend: float | None = None  # in list prices; None: whatever it takes
    include: frozenset[str] = frozenset()
    exclude: frozenset[str] = frozenset()
    keep: frozenset[Component] | None = None  # what an earlier plan would buy
    keep_within: float = 0.01


@dataclass(frozen=True, slots=True)
class HindsightRules:
    optimum: bool = False
    max_nodes: int = 1000


@dataclass(frozen=True, slots=True)
class Synthetic:
    """Offers, and maybe gateway costs, that each replication draws anew."""

    offers_per_site: int
    costs: tuple[int, int]
    link_cost_factor: Decimal
    gateway_costs: bool


@dataclass(frozen=True)
class Provenance:
    """Where a scenario came from, and what reading it found."""

    file: str
    overrides: tuple[str, ...]
    checksums: Mapping[str, str]
    settings: Mapping[str, Any]  # all but the lists, defaults filled in, as YAML would hold them
    defaulted: tuple[str, ...]  # the settings that the user left out
    tables: tuple[Mapping[str, Any], ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    ignored: Mapping[str, list[str]]  # by file: the columns, attributes and sheets not read
    unlisted_links: int  # owned access links that had no offer
    path: Path | None = None  # of its file, absolute, and so never written into a result
    from_python: bool = False  # it holds data or code that no command line can give
    replanned: bool = False  # it came with a plan, which a new one has replaced
    unpriced: tuple[Problem, ...] = ()  # where prices are missing; the network has 0 for those
    cells: Mapping[str, Place] = field(default_factory=dict)  # of keys that a command checks
    taken_as_built: frozenset[Component] = frozenset()  # not listed, but `linked_at_own_node`

    def place_for(self, key: str) -> Place:
        """Return the place in the user's files where a key stands, or should go."""
        return self.cells.get(key) or Place.top(self.file, key)


@dataclass(frozen=True)
class Scenario:
    """A checked scenario, as `gridsim.load` returns it. Its fields are not public API."""

    name: str
    seed: int
    horizon: float | None
    start: date | None
    replications: int
    first_replication: int
    currency: str
    network: Network
    synthetic: Synthetic | None
    built: frozenset[Component]
    on_order: frozenset[Component]
    earlier: Earlier | None
    rollout: Rollout
    periods: Periods
    budget: Budget | None
    discount_rate: float
    work: Work
    failures: Failures
    verification: VerificationRules
    observability: Observability | None
    planner: PlannerRules
    plan: PlanRules
    hindsight: HindsightRules
    provenance: Provenance
    conditions: tuple[Condition, ...] = ()
    retirements: tuple[Retirement, ...] = ()

    @property
    def owned(self) -> frozenset[Component]:
        """What is paid for at time 0, in service or not."""
        return self.built | self.on_order

    @property
    def zero_injection(self) -> bool:
        return bool(self.observability and self.observability.zero_injection)

    def on(self, network: Network) -> "Scenario":
        """Return the scenario without the conditions for control centers that this network has
        retired."""
        gone = {part.id for part in network.retired if part.kind == "control_center"}
        lasting = tuple(each for each in self.conditions if each.only_center not in gone)
        return self if lasting == self.conditions else replace(self, conditions=lasting)

    def is_left_out_of_conditions(self, demand: Demand) -> bool:
        """Whether a demand is judged on a fair day only. A single site's demand is. So is that of a
        group of redundancy 0 with `observability`, which is only there for the buses' sake."""
        idle_group = demand.kind == "group" and demand.redundancy == 0
        return demand.kind == "site" or (idle_group and self.observability is not None)

    def with_conditions(
        self, demands: Sequence[Demand], installed: Container[str] | None = None
    ) -> list[Demand]:
        """Return what each condition asks of these demands, and then the demands themselves. Of a
        group's sites, those `installed` have a PMU; by default all."""
        asked = []
        for demand in demands if self.conditions else ():
            if not self.is_left_out_of_conditions(demand):
                sites = [site for site in demand.sites if installed is None or site in installed]
                asked += [asked_under(each, demand, sites) for each in self.conditions]
        return [*filter(None, asked), *demands]

    @property
    def owned_sites(self) -> set[str]:
        return {item.id for item in self.owned if item.kind == "pmu"}
