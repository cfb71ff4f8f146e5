"""The parts of a result that tell one replication's story: purchases, requests, money, charts."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from itertools import groupby, pairwise

import numpy as np

from gridsim.metrics.catalog import present_value
from gridsim.metrics.history import History, RequestHistory, total
from gridsim.metrics.protection import PROTECTED, SEEN
from gridsim.metrics.replication import Replication
from gridsim.metrics.unpaid import unpaid_cost
from gridsim.model.components import pmu
from gridsim.model.kinds import SALES
from gridsim.model.network import ZERO
from gridsim.planning.offline.hindsight import left_out
from gridsim.planning.planner import Alternative
from gridsim.results.rollout import (
    AlternativeEntry,
    Cost,
    HindsightBound,
    Money,
    ObservabilityStep,
    OpeningBooks,
    Period,
    PmuStep,
    ProtectionStep,
    Purchase,
    QueueStep,
    RequestEntry,
    Timeline,
)
from gridsim.results.serialization import exact

_CHART_STEPS = 240


def cost(history: History) -> Cost:
    """Return what was spent on purchases, in all and by kind."""
    sums = {sale.summed_as: exact(history.cost(kind)) for kind, sale in SALES.items()}
    return Cost(total=exact(history.cost()), **sums)


def purchases(run: Replication) -> list[Purchase]:
    return [
        Purchase(
            time_days=bought.time,
            component=bought.component,
            cost=exact(bought.cost),
            yearly_lease=exact(run.network.lease(bought.component)),
            in_service_days=run.history.in_service.get(bought.component),
            request=bought.request,
            group=run.history.requests[bought.request - 1].asked.group,
            alternative=_alternative(bought.alternative) if bought.alternative else None,
        )
        for bought in run.history.purchases
    ]


def _alternative(other: Alternative) -> AlternativeEntry:
    return AlternativeEntry(other.items, exact(other.cost), exact(other.instead_of_cost))


def hindsight(run: Replication) -> HindsightBound | None:
    """Return how the run's cost compares with the hindsight bound, or None if it has none."""
    found = run.hindsight
    if found is None:
        return None
    gap = None
    if found.optimum is not None and found.integer_bound is not None:
        gap = round(max(0.0, 1 - found.integer_bound / found.optimum), 9) if found.optimum else 0.0
    cost, pmus = float(run.history.cost()), float(run.history.cost("pmu"))
    return HindsightBound(
        lp_bound=_as_solved(found.lp_bound),
        optimum=found.optimum and _as_solved(found.optimum),
        gap=gap and _as_solved(gap),
        excess=_excess(cost, found.lp_bound),
        excess_without_pmus=_excess(cost - pmus, found.lp_bound - pmus),
        leaves_out=left_out(run.scenario, run.network),
    )


def _as_solved(value: float) -> float:
    """Return a value rounded to the solver's precision."""
    return value and float(f"{value:.10g}")


def _excess(cost: float, bound: float) -> float | None:
    """Return the share by which a cost exceeds its bound, or None if the bound is about 0."""
    return round(max(0.0, cost / bound - 1), 9) if bound > 1e-9 * cost else None


def requests(run: Replication) -> list[RequestEntry]:
    return [_request(run, request) for request in run.history.requests]


def _request(run: Replication, request: RequestHistory) -> RequestEntry:
    asked = request.asked
    tolerated = None
    if request.delivered is not None:
        tolerated = (
            run.tolerance_of(asked.group).tolerance(asked.redundancy, request.delivered).proved
        )
    priced = request.paid or request.unpaid
    return RequestEntry(
        number=asked.request,
        action=asked.action,
        group=asked.group,
        sites=asked.sites,
        redundancy=asked.redundancy,
        status=run.status(request),
        arrived_days=asked.time,
        paid_days=request.paid.time if request.paid else None,
        delivered_days=request.delivered,
        cost=exact(priced.cost) if priced else None,
        tolerated_on_delivery=tolerated,
        bottleneck=request.shortfall.bottleneck if request.shortfall else None,
    )


def money(run: Replication) -> Money:
    """Return the run's accounts, in all and for each budget period."""
    history = run.history
    limited = run.scenario.budget is not None
    opening, closing = history.opening, history.closing
    earlier = OpeningBooks(
        exact(opening.balance), exact(opening.arrears), exact(opening.leases_accrued)
    )
    return Money(
        allocated=exact(total(a.amount for a in history.allocations)) if limited else None,
        cut=exact(total(a.cut for a in history.allocations)),
        purchases=exact(history.cost()),
        leases_paid=exact(total(bill.paid for bill in history.bills)),
        expired=exact(total(expiry.amount for expiry in history.expiries)),
        balance=exact(closing.balance),
        arrears=exact(closing.arrears),
        leases_accrued=exact(closing.leases_accrued),
        present_value=present_value(run),
        periods=list(_periods(run)),
        leases=exact(history.leases()),
        brought_forward=earlier if run.scenario.earlier else None,
        spent_from_last_day=exact(history.spent_from_last_day()),
        unpaid=exact(unpaid_cost(run)),
        cost_with_leases=exact(history.cost() + history.leases()),
    )


def _periods(run: Replication) -> Iterator[Period]:
    history = run.history
    bounds = run.scenario.periods.bounds
    flows = {
        "allocated": [(a.time, a.amount) for a in history.allocations],
        "purchases": [(p.time, p.cost) for p in history.purchases],
        "leases_paid": [(b.time, b.paid) for b in history.bills],
        "expired": [(e.time, e.amount) for e in history.expiries],
    }
    rows = [dict.fromkeys([*flows, "arrears"], ZERO) for _ in bounds[1:]]
    for name, amounts in flows.items():
        for time, amount in amounts:
            period = bisect_right(bounds, time) - 1
            # Money expires as the next period opens, but it belongs to the one that has ended.
            if name == "expired":
                period -= 1
            rows[period][name] += amount
    for bill in history.bills:
        rows[bisect_right(bounds, bill.time) - 1]["arrears"] = bill.arrears
    rows[0]["arrears"] = history.opening.arrears
    balance = history.opening.balance or ZERO
    for (start, end), row in zip(pairwise(bounds), rows, strict=True):
        balance += row["allocated"] - row["purchases"] - row["leases_paid"] - row["expired"]
        yield Period(
            start_days=max(start, 0.0),
            end_days=end,
            allocated=exact(row["allocated"]) if run.scenario.budget else None,
            purchases=exact(row["purchases"]),
            leases_paid=exact(row["leases_paid"]),
            expired=exact(row["expired"]),
            arrears=exact(row["arrears"]),
            balance=exact(balance) if run.scenario.budget else None,
        )


def timeline(run: Replication) -> Timeline:
    """Return the series for the charts: waiting requests, PMUs in service and buses seen."""
    return Timeline(_queue(run), _pmus(run), _observability(run), _protection(run))


def _queue(run: Replication) -> list[QueueStep]:
    """Return the number of requests that wait for money, at the start and at each change."""
    changes = Counter({0.0: 0})
    for request in run.history.requests:
        changes[request.asked.time] += 1
        if request.paid:
            changes[request.paid.time] -= 1
    rows = []
    waiting = 0
    for time in sorted(changes):
        waiting += changes[time]
        if changes[time] or not time:
            rows.append(QueueStep(time, waiting))
    return rows


def _pmus(run: Replication) -> list[PmuStep]:
    """Return the PMUs in service over time, by how many failures their group was last verified to
    tolerate."""
    changes: dict[float, Counter[int]] = {0.0: Counter()}
    requests = run.history.by_group()
    for group, since in run.since.items():
        pmus = list(map(pmu, run.network.groups[group].sites))
        spans = [run.equipment.span(each) for each in pmus]
        starts, ends = sorted(a for a, _ in spans), sorted(max(a, b) for a, b in spans)
        checks = [(c.delivered, c.asked.redundancy) for c in requests.get(group, ())]
        checks += [
            (era.start, run.redundancy_asked(group, era.start)) for era in run.equipment.eras[1:]
        ]
        later = sorted((day, asked) for day, asked in checks if day is not None and day >= since)
        before: Counter[int] = Counter()
        for time, redundancy in [(since, run.network.groups[group].redundancy), *later]:
            count = bisect_right(starts, time) - bisect_right(ends, time)
            now = Counter({run.tolerance_of(group).tolerance(redundancy, time).proved: count})
            changes.setdefault(time, Counter()).update(now)
            changes[time].subtract(before)
            before = now
    levels = range(max((max(change, default=0) for change in changes.values()), default=0) + 1)
    rows = []
    counts: Counter[int] = Counter()
    for time in sorted(changes):
        counts.update(changes[time])
        tolerating = [counts[level] for level in levels]
        rows.append(PmuStep(time, counts[-1], tolerating))  # a tolerance of -1 is no path
    return rows


def _protection(run: Replication) -> list[ProtectionStep] | None:
    if not run.audit.buses:
        return None
    days, states = run.protection.bus_states
    seen, protected = (states >= SEEN).sum(axis=0), (states == PROTECTED).sum(axis=0)
    steps = map(ProtectionStep, days, seen.tolist(), protected.tolist())
    return [next(same) for _, same in groupby(steps, lambda step: (step.seen, step.protected))]


def _observability(run: Replication) -> list[ObservabilityStep] | None:
    curve = run.observability
    if curve is None:
        return None
    edges = np.linspace(0, run.horizon, _CHART_STEPS + 1).tolist()
    spans = [(start, *curve.between(start, end)) for start, end in pairwise(edges)]
    return [ObservabilityStep(*span) for span in spans]
