"""The charts of one result."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import accumulate

from gridsim.analysis.critical_components import Criticality, Weakness
from gridsim.metrics.history import History
from gridsim.reporting import formatting
from gridsim.reporting.formatting import amount, plural
from gridsim.reporting.html import axes
from gridsim.reporting.html.axes import Axis
from gridsim.reporting.html.charts import Chart, Pair, ends, steps
from gridsim.reporting.wording.money import account
from gridsim.reporting.wording.names import Naming
from gridsim.reporting.wording.verdicts import about_groups
from gridsim.results.groups import GroupEntry
from gridsim.results.outcome import Outcome
from gridsim.results.result import AnyResult, Blinding, RunResult
from gridsim.results.rollout import ObservabilityStep, PmuStep, QueueStep

ROWS = 8
DARKEST = 4


def rollout(outcome: Outcome) -> list[Chart]:
    """Return the charts of the first replication through time."""
    data = outcome.data
    if not (outcome.first and isinstance(data, RunResult)):
        return []
    timeline = data.timeline
    time = axes.calendar(data.horizon_days, data.start)
    charts = []
    if data.money.cost_with_leases:
        charts.append(_spending(data, outcome.first.history, time))
    if any(row.waiting for row in timeline.queue):
        charts.append(_queue(timeline.queue, time))
    if any(row.no_path or any(row.tolerating) for row in timeline.pmus):
        chart_of_pmus = _pmus if about_groups(data) else _pmus_for_buses
        charts.append(chart_of_pmus(timeline.pmus, time))
    if (rows := timeline.observability) and any(row.mean for row in rows):
        charts.append(_seen(rows, time))
    return charts


def risks(data: AnyResult, names: Naming) -> list[Chart]:
    charts = [_blinding(data.blinding, names)]
    if about_groups(data):
        charts.append(_availability(data.groups, data.failures_modelled, names))
        charts.append(_critical(data.critical, names))
    return [chart for chart in charts if chart]


def _running_sum(flows: Iterable[tuple[float, Decimal]], end: float) -> list[Pair]:
    ordered = sorted([(0.0, Decimal(0)), *flows], key=lambda flow: flow[0])
    sums = accumulate(value for _, value in ordered)
    by_time = {time: float(total) for (time, _), total in zip(ordered, sums, strict=True)}
    return steps(list(by_time.items()), end)


def _spending(data: RunResult, history: History, time: Axis) -> Chart:
    money, bought = data.money, [(p.time, p.cost) for p in history.purchases]
    spent = _running_sum(bought + [(bill.time, bill.paid) for bill in history.bills], time.high)
    granted = [(a.time, a.amount) for a in history.allocations]
    budget = _running_sum(granted + [(e.time, -e.amount) for e in history.expiries], time.high)
    caption = f"{account(data)}."
    if round(money.leases - money.leases_paid, 6):
        caption += f" By the end, {amount(money.leases_paid)} in leases is paid."
    if money.allocated is not None:
        caption += f" The budget gave {amount(money.allocated)}."
    title = "Spending" if money.allocated is None else "Spending against budget"
    scale = axes.linear([0, *(value for _, value in spent + budget)])
    chart = Chart(title, caption, time, scale)
    chart.key("area level3", "Purchases")
    if money.leases_paid:
        chart.area(spent, "level1")
        chart.key("area level1", "Leases")
    chart.area(_running_sum(bought, time.high), "level3")
    if money.allocated is not None:
        chart.line(budget, "limit")
        chart.key("line limit", "Budget so far" + (", less what expired" if money.expired else ""))
    return chart


def _queue(rows: Sequence[QueueStep], time: Axis) -> Chart:
    most = max(row.waiting for row in rows)
    caption = f"At most {most:,} at once; {rows[-1].waiting:,} at the end."
    chart = Chart("Requests waiting for money", caption, time, axes.linear([0, most], whole=True))
    points = steps([(row.time_days, row.waiting) for row in rows], time.high)
    chart.area(points, "level0")
    chart.line(points, "s0")
    return chart


def _pmus(rows: Sequence[PmuStep], time: Axis) -> Chart:
    stacks = [list(accumulate([*row.tolerating[::-1], row.no_path])) for row in rows]
    scale = axes.linear([0, *(stack[-1] for stack in stacks)], whole=True)
    caption = "By the number of failures that their group tolerated when last verified."
    chart = Chart("PMUs in service", caption, time, scale)
    top = len(rows[0].tolerating) - 1
    for level in range(-1 if any(row.no_path for row in rows) else 0, top + 1):
        shade = round(DARKEST * level / top) if top else 1
        style = f"level{shade}" if level >= 0 else "hatched"
        heights = [(r.time_days, s[top - level]) for r, s in zip(rows, stacks, strict=True)]
        chart.area(steps(heights, time.high), style)
        chart.key(f"area {style}", plural(level, "failure") if level >= 0 else "No path")
    return chart


def _pmus_for_buses(rows: Sequence[PmuStep], time: Axis) -> Chart:
    """Return the PMUs as a plain count: each needs one path, and they back each other up."""
    counts = [(row.time_days, row.no_path + sum(row.tolerating)) for row in rows]
    scale = axes.linear([0, *(count for _, count in counts)], whole=True)
    chart = Chart("PMUs in service", f"{counts[-1][1]:,} at the end.", time, scale)
    if any(row.no_path for row in rows):
        chart.area(steps(counts, time.high), "hatched")
        chart.key("area hatched", "No path")
    heard = [(row.time_days, sum(row.tolerating)) for row in rows]
    chart.area(steps(heard, time.high), "level3")
    chart.key("area level3", "Heard")
    return chart


def _seen(rows: Sequence[ObservabilityStep], time: Axis) -> Chart:
    caption = "The share of buses seen by a PMU that has a path."
    chart = Chart("Observability", caption, time, axes.linear([0, 1], percent=True))
    lowest, mean = [(r.time_days, r.lowest) for r in rows], [(r.time_days, r.mean) for r in rows]
    if lowest == mean:
        chart.line(steps(mean, time.high), "s0")
        return chart
    for points, style, label in ((lowest, "s1 thin", "Lowest moment"), (mean, "s0", "Mean")):
        chart.line(steps(points, time.high), style)
        chart.key(f"line {style}", label)
    return chart


def _availability(groups: Sequence[GroupEntry], failures: bool, names: Naming) -> Chart | None:
    def lowest(group: GroupEntry) -> tuple[float, float]:
        mean, bounds = group.availability.mean, group.availability_bounds
        return 1 if mean is None else mean, bounds.low if bounds else 1

    known = [g for g in groups if ends(g.availability) or (g.availability_bounds and g.sites)]
    if not failures or not (shown := sorted(known, key=lowest)[:ROWS]):
        return None
    shares = [v for g in shown for v in (*ends(g.availability), lowest(g)[1])]
    which = f"The lowest {ROWS} of {len(known):,} groups. " if len(known) > ROWS else ""
    caption = f"{which}Each tenfold cut in downtime is an equal step."
    if any(ends(group.availability) for group in shown):
        caption += " Simulated values cover the whole rollout, upgraded or not."
    chart = Chart("Availability", caption, axes.nines(shares), rows=len(shown))
    for row, group in enumerate(shown):
        found, bounds = group.availability, group.availability_bounds
        if bounds and found.mean is None:
            chart.row(row, names.group(group.id), formatting.bounds(bounds.low, bounds.high))
        else:
            chart.row(row, names.group(group.id), formatting.availability(found))
        if bounds:
            chart.span(row, bounds.low, bounds.high, "bound")
        if found.mean is not None and found.mean < 1:  # no outage seen is no point on this axis
            chart.estimate(row, found, "s0")
    if any(lowest(group)[0] < 1 for group in shown):
        chart.key("dot s0", "Simulated, with 95% interval", 0)
    if any(group.availability_bounds for group in shown):
        chart.key("area bounds", "Long-run bounds of the final network")
    return chart


def _blinding(found: Blinding | None, names: Naming) -> Chart | None:
    if not found or not (shown := list(found.worst[:ROWS])):
        return None
    if found.worst_pmu and not any(failure.component.kind == "pmu" for failure in shown):
        shown[ROWS - 1 :] = [found.worst_pmu]
    caption = f"{found.blinding:,} of the {found.tried:,} single failures tried blind some bus."
    scale = axes.linear([0, len(shown[0].buses)], whole=True)
    chart = Chart("Buses blinded by one failure", caption, scale, rows=len(shown))
    for row, failure in enumerate(shown):
        chart.row(row, names.part(failure.component), f"{len(failure.buses):,}")
        chart.span(row, 0, len(failure.buses), "bar single")
    return chart


def _different(ranked: Sequence[Weakness]) -> list[Weakness]:
    """Return the weaknesses without repeats: those that cut off the same groups count once."""
    first = {weakness.groups: weakness for weakness in reversed(ranked)}
    return [weakness for weakness in ranked if first[weakness.groups] is weakness]


def _critical(critical: Criticality, names: Naming) -> Chart | None:
    singles, pairs = _different(critical.singles), _different(critical.pairs)
    singles = singles[: max(ROWS // 2, ROWS - len(pairs))]
    if not (shown := [*singles, *pairs][:ROWS]):
        return None
    total = critical.components
    caption = "Groups cut off in the final network, whatever they were asked to survive."
    caption += " Of failures that cut off the same groups, one is shown."
    if not singles and critical.singles_among == total:
        caption += " No single failure in scope cuts off a group that has a path."
    for kind, among in (("Singles", critical.singles_among), ("Pairs", critical.pairs_among)):
        if among < total:
            caption += f" {kind} are among the {among:,} most used of {total:,}."
    scale = axes.linear([0, *(len(weakness.groups) for weakness in shown)], whole=True)
    chart = Chart("Most critical components", caption, scale, rows=len(shown))
    for row, weakness in enumerate(shown):
        count = len(weakness.groups)
        chart.row(row, names.parts(weakness.components), f"{count:,}")
        chart.span(row, 0, count, "bar single" if row < len(singles) else "bar pair")
    return chart
