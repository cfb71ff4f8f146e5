"""The result of `compare`, as its `--json` prints it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from gridsim.model.components import Component
from gridsim.model.network import Names
from gridsim.results.saved import SavedVerdict

T = TypeVar("T")


@dataclass(frozen=True)
class Change(Generic[T]):
    old: T
    new: T


@dataclass(frozen=True)
class Side:
    """One of the two results."""

    name: str
    command: str
    verdict: str
    currency: str
    start: str | None
    cost: Mapping[str, float]
    observability: float | None
    requests: int
    undelivered: int
    last_delivery_days: float | None
    score: float | None = None
    # As `cost`, without the purchases that the other result owns from its day 0.
    remaining_cost: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class VerdictChange:
    kind: str  # `group` or `bus`
    id: str
    old: SavedVerdict | None  # null where it was not judged
    new: SavedVerdict | None


@dataclass(frozen=True)
class ConditionChange:
    id: str
    old: str | None  # its verdict; null where it was not asked
    new: str | None
    verdicts: Sequence[VerdictChange]  # under it, if both asked it


@dataclass(frozen=True)
class Terms:
    """Of a purchase. Its time counts from its own result's day 0."""

    time_days: float
    cost: float
    yearly_lease: float


@dataclass(frozen=True)
class PurchaseChange:
    component: Component
    old: Terms | None  # null where it was not bought
    new: Terms | None
    days_later: float | None  # by the calendar, or else by the days of the whole rollout


@dataclass(frozen=True)
class Purchases:
    """One that is both moved and repriced stands in both lists."""

    added: Sequence[PurchaseChange]
    dropped: Sequence[PurchaseChange]
    now_owned: Sequence[PurchaseChange]  # bought before, and there from day 0 in the new one
    was_owned: Sequence[PurchaseChange]  # the other way round
    moved: Sequence[PurchaseChange]
    repriced: Sequence[PurchaseChange]
    unchanged: int


@dataclass(frozen=True)
class Changes:
    old: Side
    new: Side
    verdicts: Sequence[VerdictChange]
    purchases: Purchases
    owned_added: Sequence[Component]  # owned at day 0 only in the new one, and not bought before
    owned_dropped: Sequence[Component]
    settings: Mapping[str, Change[object]]
    files: Sequence[str]  # input files of one name and another content
    cautions: Sequence[str]  # why the two may not be compared like for like
    names: Names
    conditions: Sequence[ConditionChange] = ()
    retired_in_old: Sequence[Component] = ()  # gone by its end, and not retired in the new one
    retired_in_new: Sequence[Component] = ()
