"""The report's account of a rollout through time: a verdict for each year, and the downtime."""

from collections.abc import Sequence

from gridsim.reporting.formatting import percent, plural
from gridsim.reporting.html import axes
from gridsim.reporting.html.axes import Axis
from gridsim.reporting.html.charts import Chart, Pair, steps
from gridsim.reporting.html.listings import Cell, Listing, listing
from gridsim.reporting.wording.downtime import STAGE_NAMES, cause_name
from gridsim.reporting.wording.names import Naming
from gridsim.reporting.wording.years import asks_of_groups, lost_to
from gridsim.results.result import AnyResult, RunResult
from gridsim.results.rollout import ProtectionStep, Year


def verdict_charts(data: AnyResult, names: Naming) -> list[Chart]:
    if not isinstance(data, RunResult):
        return []
    time, charts = axes.calendar(data.horizon_days, data.start), []
    if data.timeline.protection:
        charts.append(_buses(data.timeline.protection, len(data.buses), time))
    if asks_of_groups(data):
        charts.append(_groups(data.years, time))
    if any(year.worst_failure for year in data.years):
        charts.append(_worst_failures(data, names, time))
    return charts


def _buses(rows: Sequence[ProtectionStep], asked: int, time: Axis) -> Chart:
    caption = f"Of the {plural(asked, 'bus')} to keep seen, with nothing down."
    chart = Chart("Buses seen and surviving", caption, time, axes.linear([0, asked], whole=True))
    chart.area(steps([(row.time_days, row.seen) for row in rows], time.high), "level1")
    chart.area(steps([(row.time_days, row.protected) for row in rows], time.high), "level3")
    chart.line([(time.low, asked), (time.high, asked)], "limit")
    chart.key("area level3", "Survive what was asked")
    chart.key("area level1", "Only seen")
    chart.key("line limit", "All")
    return chart


def _groups(years: Sequence[Year], time: Axis) -> Chart:
    scale = axes.linear([0, *(year.groups for year in years)], whole=True)
    caption = "As each year ends. A group survives if it meets what it has asked for by then."
    chart = Chart("Groups heard and surviving", caption, time, scale)
    series = (
        ("With a PMU", "s4", [year.groups for year in years]),
        ("Heard", "s1", [year.groups_heard for year in years]),
        ("Survive", "s0", [year.groups_surviving for year in years]),
    )
    for shape, (label, style, counts) in enumerate(series):
        points = _at_year_ends(years, counts)
        chart.line(points, style)
        for year, point in zip(years, points, strict=True):
            chart.dot(point, style, f"{label}, {year.year}: {point[1]:,}", shape)
        chart.key(f"dot {style}", label, shape)
    return chart


def _worst_failures(data: RunResult, names: Naming, time: Axis) -> Chart:
    harm = "The buses that it hides" if data.blinding else "The groups that it cuts off"
    counts = [lost_to(year.worst_failure) for year in data.years]
    scale = axes.linear([0, *counts], whole=True)
    chart = Chart("Worst single failure", f"{harm}, as each year ends.", time, scale)
    points = _at_year_ends(data.years, counts)
    chart.line(points, "s1")
    for year, point in zip(data.years, points, strict=True):
        chart.dot(point, "s1", f"{year.year}: {_worst_failure(year, names).text}")
    return chart


def _at_year_ends(years: Sequence[Year], counts: Sequence[int]) -> list[Pair]:
    return [(year.end_days, count) for year, count in zip(years, counts, strict=True)]


def years(data: AnyResult, names: Naming) -> Listing:
    if not isinstance(data, RunResult):
        return listing([], [])
    rows = [
        [
            Cell(str(year.year), year.year),
            *map(_count, (year.buses_seen, year.buses_surviving)),
            Cell("" if year.score is None else percent(year.score), year.score),
            *(
                _count(count if asks_of_groups(data) else None)
                for count in (year.groups, year.groups_heard, year.groups_surviving)
            ),
            _worst_failure(year, names),
        ]
        for year in data.years
    ]
    counts = ("Buses seen", "Buses that survive", "Score", "Groups with a PMU", "Heard", "Survive")
    columns = [("Year", "short"), *((heading, "number") for heading in counts)]
    return listing([*columns, ("Worst single failure", "prose")], rows)


def _count(count: int | None) -> Cell:
    return Cell("" if count is None else f"{count:,}", count)


def _worst_failure(year: Year, names: Naming) -> Cell:
    if not (worst := year.worst_failure):
        return Cell("none found that loses anything", 0)
    lost = lost_to(worst)
    harm = f"hides {plural(lost, 'bus')}" if worst.buses else f"cuts off {plural(lost, 'group')}"
    return Cell(f"{names.part(worst.component)} {harm}", lost)


def downtime(data: AnyResult) -> Listing:
    rows = [
        [
            Cell(cause_name(part.cause)),
            Cell(STAGE_NAMES[part.stage]),
            *map(_hours, (part.hours_unheard, part.bus_hours_unseen)),
        ]
        for part in (data.downtime if isinstance(data, RunResult) else ())
    ]
    columns = [("Cause", "text"), ("Stage", "text")]
    return listing([*columns, ("Hours unheard", "number"), ("Bus-hours unseen", "number")], rows)


def _hours(hours: float | None) -> Cell:
    return Cell("" if hours is None else f"{hours:,.1f}", hours)
