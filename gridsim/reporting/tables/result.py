"""The tables of `run` and `verify`."""

from math import inf
from typing import TypeVar

from gridsim.metrics.statistics import Interval
from gridsim.reporting.formatting import delay
from gridsim.reporting.tables.columns import add_component, add_interval, add_moment, date
from gridsim.reporting.tables.table import Table
from gridsim.reporting.wording import scores
from gridsim.reporting.wording.causes import Causes, components
from gridsim.reporting.wording.downtime import STAGE_NAMES, cause_name
from gridsim.reporting.wording.names import Naming
from gridsim.results.downtime import DowntimePart
from gridsim.results.groups import BusEntry, GroupEntry, SimulatedGroup
from gridsim.results.hazards import Region
from gridsim.results.outcome import Outcome
from gridsim.results.result import RunResult
from gridsim.results.rollout import NextPurchase, Period, Purchase, RequestEntry, Year

Entry = TypeVar("Entry", GroupEntry, BusEntry)


def groups(outcome: Outcome) -> Table[GroupEntry]:
    result, causes = outcome.data, Causes(outcome)
    table = Table[GroupEntry](result.groups)

    def availability(group: GroupEntry) -> Interval:
        untested = group.availability.mean == 1 and not result.failures_modelled
        return Interval() if untested else group.availability

    table.add("text", verdict=lambda g: g.verdict, group=lambda g: g.id)
    _add_verdict(table, causes)
    add_interval(table, "availability", availability)
    table.add(
        "number",
        bound_low=lambda g: g.availability_bounds and g.availability_bounds.low,
        bound_high=lambda g: g.availability_bounds and g.availability_bounds.high,
        days_below_redundancy=lambda g: (
            g.days_below_redundancy if isinstance(g, SimulatedGroup) else None
        ),
    )
    table.add(
        "count", replication=lambda g: g.replication if isinstance(g, SimulatedGroup) else None
    )
    table.add("flag", ideal_carrier=lambda _: result.ideal_carrier)
    table.add("text", covers=lambda g: _covers(g.limit_ms))
    _add_explanation(table, causes)
    table.add(
        "number",
        limit_ms=lambda g: g.limit_ms,
        latency_normal_ms=lambda g: g.latency_ms and g.latency_ms.normal,
        latency_worst_ms=lambda g: g.latency_ms and g.latency_ms.worst,
    )
    table.add("text", worst_latency_under=lambda g: components(g.worst_latency_under or ()) or None)
    return table


def buses(outcome: Outcome) -> Table[BusEntry]:
    result, causes, latency = outcome.data, Causes(outcome), outcome.audit.network.latency
    table, limit = Table[BusEntry](result.buses), latency.limit_ms if latency else None
    table.add("text", verdict=lambda b: b.verdict, bus=lambda b: b.id)
    _add_verdict(table, causes)
    table.add("text", seen_by=lambda b: ", ".join(b.sites) or None)
    table.add("count", replication=lambda b: b.replication)
    table.add("flag", ideal_carrier=lambda _: result.ideal_carrier)
    table.add("flag", zero_injection=lambda _: result.zero_injection)
    table.add("text", covers=lambda _: _covers(limit))
    _add_explanation(table, causes)
    table.add(
        "number",
        latency_normal_ms=lambda b: b.latency_ms and b.latency_ms.normal,
        latency_worst_ms=lambda b: b.latency_ms and b.latency_ms.worst,
        weight=lambda b: scores.weight(outcome, b.id),
    )
    return table


def _add_verdict(table: Table[Entry], causes: Causes) -> None:
    table.add("count", redundancy=lambda e: e.redundancy, tolerates=lambda e: e.tolerates)
    table.add(
        "text",
        breaking_set=lambda e: components(e.breaking_set or ()) or None,
        remedy=causes.remedy,
        proof=lambda e: e.proof.method,
    )


def _add_explanation(table: Table[Entry], causes: Causes) -> None:
    def price(entry: Entry) -> float | None:
        cure = entry.remedy if entry.verdict == "fails" else None
        return cure.cost if cure and causes.prices.given(cure.items) else None

    table.add("text", name=causes.name, cause=causes.cause)
    table.add("number", remedy_cost=price)
    table.add(
        "text", remedy_items=lambda e: components(e.remedy.items) or None if e.remedy else None
    )
    table.add("flag", late=lambda e: e.late)


def _covers(limit_ms: float | None) -> str:
    if limit_ms in (None, inf):
        return "connectivity alone, not latency or capacity"
    return f"a path within {delay(limit_ms)}, not capacity"


def purchases(outcome: Outcome) -> Table[Purchase]:
    result, names = outcome.data, Naming(outcome.audit.network)
    table = Table(result.purchases)
    table.add("number", time_days=lambda p: p.time_days)
    table.add("date", date=lambda p: date(p.time_days, result.start))
    add_component(table, lambda p: p.component)
    table.add("number", cost=lambda p: p.cost, yearly_lease=lambda p: p.yearly_lease)
    table.add("number", in_service_days=lambda p: p.in_service_days)
    table.add("count", request=lambda p: p.request)
    table.add("text", group=lambda p: p.group)
    table.add("text", alternative=lambda p: p.alternative and components(p.alternative.items))
    table.add("number", alternative_cost=lambda p: p.alternative and p.alternative.cost)
    table.add("flag", ideal_carrier=lambda _: result.ideal_carrier)
    table.add("text", name=lambda p: names.part(p.component))
    table.add("text", group_name=lambda p: names.group(p.group))
    table.add("date", in_service_date=lambda p: date(p.in_service_days, result.start))
    retired = outcome.first.history.retired if outcome.first else {}
    add_moment(table, "retired", lambda p: retired.get(p.component), result.start)
    return table


def years(outcome: Outcome) -> Table[Year]:
    result, names = outcome.data, Naming(outcome.audit.network)
    table = Table[Year](result.years if isinstance(result, RunResult) else ())
    table.add("count", year=lambda y: y.year)
    table.add("number", allocated=lambda y: y.allocated, purchases=lambda y: y.purchases)
    table.add("number", leases=lambda y: y.leases, total=lambda y: round(y.purchases + y.leases, 6))
    table.add("count", pmus_installed=lambda y: y.pmus_installed, pmus=lambda y: y.pmus)
    table.add("count", buses_seen=lambda y: y.buses_seen)
    table.add("count", buses=lambda _: result.blinding and result.blinding.buses)
    add_moment(table, "start", lambda y: y.start_days, result.start)
    add_moment(table, "end", lambda y: y.end_days, result.start)
    table.add("count", buses_surviving=lambda y: y.buses_surviving, groups=lambda y: y.groups)
    table.add("count", groups_heard=lambda y: y.groups_heard)
    table.add("count", groups_surviving=lambda y: y.groups_surviving)
    table.add(
        "text",
        worst_failure=lambda y: y.worst_failure and components([y.worst_failure.component]),
        worst_failure_name=lambda y: y.worst_failure and names.part(y.worst_failure.component),
    )
    table.add(
        "count",
        worst_failure_buses=lambda y: y.worst_failure and y.worst_failure.buses,
        worst_failure_groups=lambda y: y.worst_failure and y.worst_failure.groups,
    )
    table.add("number", score=lambda y: y.score)
    return table


def next_best(outcome: Outcome) -> Table[NextPurchase]:
    plan, network = scores.plan_of(outcome.data), outcome.audit.network
    table, names = Table[NextPurchase](plan.next_best if plan else ()), Naming(network)
    table.add("text", name=lambda n: names.parts(n.items))
    table.add("number", price=lambda n: n.price, gain=lambda n: n.gain)
    table.add("number", cost=lambda n: float(network.total(n.items)))
    table.add("number", yearly_lease=lambda n: float(sum(map(network.lease, n.items))))
    table.add("text", bus_names=lambda n: ", ".join(map(names.place, n.buses)))
    table.add("text", buses=lambda n: ", ".join(n.buses), items=lambda n: components(n.items))
    return table


def downtime(outcome: Outcome) -> Table[DowntimePart]:
    result = outcome.data
    table = Table[DowntimePart](result.downtime if isinstance(result, RunResult) else ())
    table.add("text", cause=lambda p: p.cause, stage=lambda p: p.stage)
    table.add("number", hours_unheard=lambda p: p.hours_unheard)
    table.add("number", bus_hours_unseen=lambda p: p.bus_hours_unseen)
    table.add("text", cause_name=lambda p: cause_name(p.cause))
    table.add("text", stage_name=lambda p: STAGE_NAMES[p.stage])
    return table


def requests(outcome: Outcome) -> Table[RequestEntry]:
    result = outcome.data
    table = Table[RequestEntry](result.requests if isinstance(result, RunResult) else ())
    table.add("count", request=lambda r: r.number)
    table.add("text", action=lambda r: r.action, group=lambda r: r.group)
    table.add("text", sites=lambda r: ", ".join(r.sites))
    table.add("count", redundancy=lambda r: r.redundancy)
    table.add("text", status=lambda r: r.status)
    add_moment(table, "arrived", lambda r: r.arrived_days, result.start)
    add_moment(table, "paid", lambda r: r.paid_days, result.start)
    add_moment(table, "delivered", lambda r: r.delivered_days, result.start)
    table.add("number", cost=lambda r: r.cost)
    table.add("count", tolerated_on_delivery=lambda r: r.tolerated_on_delivery)
    table.add("text", bottleneck=lambda r: components(r.bottleneck or ()) or None)
    asked = outcome.first.history.requests if outcome.first else []
    table.add("text", retirement=lambda r: asked[r.number - 1].asked.retirement)
    return table


def periods(outcome: Outcome) -> Table[Period]:
    result = outcome.data
    table = Table[Period](result.money.periods if isinstance(result, RunResult) else ())
    add_moment(table, "start", lambda p: p.start_days, result.start)
    add_moment(table, "end", lambda p: p.end_days, result.start)
    table.add(
        "number",
        allocated=lambda p: p.allocated,
        purchases=lambda p: p.purchases,
        leases_paid=lambda p: p.leases_paid,
        expired=lambda p: p.expired,
        arrears=lambda p: p.arrears,
        balance=lambda p: p.balance,
    )
    return table


def regions(outcome: Outcome) -> Table[Region]:
    table = Table(outcome.data.regions)
    table.add("number", radius_km=lambda r: r.radius_km, lon=lambda r: r.lon, lat=lambda r: r.lat)
    table.add("text", cut_off=lambda r: ", ".join(r.cut_off) or None)
    table.add("text", dark_buses=lambda r: ", ".join(r.dark_buses) or None)
    return table
