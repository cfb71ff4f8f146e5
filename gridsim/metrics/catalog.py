"""The figures that sum up one replication, and their estimates over many."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from decimal import Decimal
from math import exp, fsum, inf, log1p, nan
from statistics import fmean
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from gridsim.metrics.history import total
from gridsim.metrics.replication import Replication
from gridsim.metrics.statistics import (
    Estimate,
    as_number,
    estimate,
    estimate_availability,
    estimate_count,
    estimate_ratio,
    estimate_share,
    mean_of,
)
from gridsim.model.scenario import YEAR

T = TypeVar("T")


@dataclass(frozen=True)
class Metrics(Generic[T]):
    """The figures of one replication, or their estimates over many."""

    cost: T
    """Of the purchases."""
    leases: T
    """From day 0 to the horizon, paid or not."""
    present_value: T
    """Of purchases and leases."""
    lp_bound: T
    """The least that the same redundancy could have cost in hindsight."""
    cost_over_bound: T
    """The cost divided by that bound."""
    wait_days: T
    """The mean wait of a request for money."""
    longest_wait_days: T
    """The longest such wait."""
    completed: T
    """1 if every request was delivered, else 0."""
    completion_days: T
    """When the last request was delivered, if all were."""
    pending_requests: T
    """Not delivered by the horizon."""
    groups_judged: T
    """The groups with a verdict."""
    groups_surviving: T
    """Those that survive."""
    all_survive: T
    """1 if every judged group and bus survives, under every condition too, else 0."""
    days_below_redundancy: T
    """A group's mean time in service with less than it had asked for."""
    service_days: T
    """The groups' time in service, summed."""
    availability: T
    """The share of that time with a path."""
    outages: T
    """How often some group lost its last path."""
    outage_hours: T
    """An outage's mean length."""
    observability: T
    """The share of buses seen, over the whole time."""
    final_observability: T
    """The share of buses seen at the end, with nothing down."""
    arrears: T
    """Leases billed and not paid at the end."""
    expired: T
    """Budget that expired unspent."""
    spent_from_last_day: T
    """Spent of an allocation on the horizon's own day."""
    delivered_short: T
    """Requests delivered with less redundancy than asked."""
    delivered_unproved: T
    """Requests whose redundancy on delivery was too large to prove."""
    buses_judged: T
    """The buses with a verdict."""
    buses_surviving: T
    """Those that stay seen through the failures asked of them."""
    all_survive_days: T
    """The day from which every group and bus survives all that is asked in the end, if all do."""
    buses_protected: T
    """The share of the judged buses that survive, over the whole time."""
    score: T
    """The share of the judged buses' levels that are met at the end, each by its weight."""

    @staticmethod
    def of(figure: Callable[[str], T]) -> "Metrics[T]":
        """Return the metrics that a function gives for their names."""
        return Metrics(*map(figure, METRICS))

    def __getitem__(self, name: str) -> T:
        figure: T = getattr(self, name)
        return figure


@dataclass(frozen=True)
class Incidents:
    """In how many replications each of these metrics was above zero."""

    arrears: int
    expired: int
    spent_from_last_day: int
    delivered_short: int
    delivered_unproved: int


METRICS = tuple(field.name for field in fields(Metrics))
_SHARES_SEEN = ("observability", "final_observability", "buses_protected", "score")
RunMetrics = Metrics[float | None]  # None where a figure does not apply
MetricTable = NDArray[np.float64]  # a row per replication and a column per metric; NaN for None


def measure(run: Replication) -> RunMetrics:
    """Return the figures of one replication."""
    figures = _money(run) | _progress(run) | _service(run)
    return Metrics(**{name: None if f is None else as_number(f) for name, f in figures.items()})


def as_row(metrics: RunMetrics) -> list[float]:
    """Return the figures as a row of a MetricTable."""
    values = (metrics[name] for name in METRICS)
    return [nan if value is None else value for value in values]


def estimates(table: MetricTable, failures: bool) -> Metrics[Estimate]:
    """Return each metric's estimate, over the replications in which it applies."""
    columns = dict(zip(METRICS, table.reshape(-1, len(METRICS)).T, strict=True))

    def known(name: str) -> list[float]:
        values: list[float] = columns[name][~np.isnan(columns[name])].tolist()
        return values

    found = {name: estimate(known(name), 0, 1 if name in _SHARES_SEEN else inf) for name in METRICS}
    found |= {name: estimate_share(known(name)) for name in ("completed", "all_survive")}
    outages, hours = known("outages"), np.nan_to_num(columns["outage_hours"]) * columns["outages"]
    if known("availability"):
        found["availability"] = estimate_availability((hours / 24).tolist(), known("service_days"))
    found["outage_hours"] = estimate_ratio(hours.tolist(), outages)
    if failures:
        found["outages"] = estimate_count(outages)
        seen = found["observability"]
        if not any(outages) and seen.low == seen.high:
            found["observability"] = replace(seen, low=None, high=None)
    return Metrics(**found)


def incidents(table: MetricTable) -> Incidents:
    """Count the replications in which each kind of incident occurred."""
    columns = (table[:, METRICS.index(field.name)] for field in fields(Incidents))
    return Incidents(*(int((column > 0).sum()) for column in columns))


def present_value(run: Replication) -> float:
    """Return the purchases and leases, discounted to day 0 from when they were billed."""
    history, decay = run.history, log1p(run.scenario.discount_rate) / YEAR
    flows = [(purchase.time, purchase.cost) for purchase in history.purchases]
    flows += [(bill.time, bill.amount) for bill in history.bills]
    flows.append((history.closing.time, history.closing.leases_accrued))
    if earlier := history.opening.leases_accrued:  # billed here, but of an earlier run's time
        flows.append((min(run.scenario.periods.bounds[1], run.horizon), -earlier))
    return fsum(float(amount) * exp(min(-decay * time, 500)) for time, amount in flows)


def _money(run: Replication) -> dict[str, float | Decimal | None]:
    history, bound = run.history, run.hindsight.lp_bound if run.hindsight else None
    return {
        "cost": history.cost(),
        "leases": history.leases(),
        "arrears": history.closing.arrears,
        "expired": total(expiry.amount for expiry in history.expiries),
        "spent_from_last_day": history.spent_from_last_day(),
        "present_value": present_value(run),
        "lp_bound": None if bound is None else float(f"{bound:.10g}"),  # the solver's precision
        "cost_over_bound": float(f"{float(history.cost()) / bound:.10g}") if bound else None,
    }


def _progress(run: Replication) -> dict[str, float | Decimal | None]:
    requests, judgements = run.history.requests, run.audit.groups.values()
    waits = [request.wait(run.horizon) for request in requests]
    delivered = [request.delivered for request in requests if request.delivered is not None]
    surviving = sum(judgement.verdict == "survives" for judgement in judgements)
    buses = run.audit.buses.values()
    verdicts = list(run.audit.verdicts())
    statuses = [run.status(request) for request in requests]
    complete = len(delivered) == len(requests) and not run.later_requests
    return {
        "wait_days": fmean(waits) if waits else None,
        "longest_wait_days": max(waits, default=None),
        "completed": int(complete),
        "completion_days": run.history.last_delivery() if complete else None,
        "pending_requests": len(requests) - len(delivered),
        "groups_judged": len(judgements),
        "groups_surviving": surviving,
        "all_survive": int(set(verdicts) == {"survives"}) if verdicts else None,
        "buses_judged": len(buses),
        "buses_surviving": sum(judgement.verdict == "survives" for judgement in buses),
        "all_survive_days": run.protection.all_survive_from(),
        "buses_protected": run.protection.mean_share_protected(),
        "score": run.audit.score(run.scenario.observability),
        "delivered_short": statuses.count("delivered short"),
        "delivered_unproved": statuses.count("delivered unproved"),
    }


def _service(run: Replication) -> dict[str, float | Decimal | None]:
    service = run.service.values()
    days, down = fsum(s.days for s in service), fsum(s.days_down for s in service)
    outages, curve = sum(s.outages for s in service), run.observability
    measured = days and (down or run.scenario.failures.modelled)
    return {
        "days_below_redundancy": mean_of([s.days_below_redundancy for s in service]),
        "service_days": days,
        "availability": 1 - down / days if measured else None,
        "outages": outages,
        "outage_hours": 24 * down / outages if outages else None,
        "observability": curve.between(0, run.horizon)[0] if curve else None,
        "final_observability": run.audit.share_seen(),
    }
