"""The charts with which a study's report opens."""

from collections.abc import Iterator, Sequence
from itertools import islice

from gridsim.reporting import formatting
from gridsim.reporting.html import axes, study_charts
from gridsim.reporting.html.charts import SHAPES, Chart
from gridsim.reporting.wording import estimates, study_curve, study_table
from gridsim.reporting.wording.study import topics
from gridsim.reporting.wording.study_curve import MEASURES, Curve
from gridsim.reporting.wording.study_names import labels
from gridsim.results.study import WITH_LEASES, StudySummary, VariantEntry

MOST_ROWS = 12
CHARTS_IN_A_ROW = 2
Rows = Sequence[tuple[str, VariantEntry]]  # each with its readable name
Line = Sequence[tuple[float, float]]


def answer_charts(study: StudySummary) -> list[Chart]:
    """Return the curve of money, or a goal's search, and then the variants side by side."""
    charts = curve_charts(study) + study_charts.goals(study)
    return charts + list(islice(_side_by_side(study), max(0, CHARTS_IN_A_ROW - len(charts))))


def _side_by_side(study: StudySummary) -> Iterator[Chart]:
    """Yield charts with a row for each variant, first of the figure that the answer is about."""
    named = labels(study)
    rows = [(named[variant.name], variant) for variant in study.variants if variant.runs]
    if len(rows) < 2:
        return
    names = [*topics(study), WITH_LEASES]
    for draw in dict.fromkeys(_DRAWERS[name] for name in names if name in _DRAWERS):
        if chart := draw(study, rows[:MOST_ROWS]):
            if len(rows) > MOST_ROWS:
                chart.caption += f" The first {MOST_ROWS} of {len(rows):,} variants."
            yield chart


def curve_charts(study: StudySummary) -> list[Chart]:
    """Return one chart of all measures for a single curve, or else a chart for each measure."""
    curves = study_curve.curves(study)
    names = study_curve.measures(curves)
    if len(curves) == 1:
        lines = {name: _line(curves[0], name) for name in names}
        return [_curve_chart("What each sum buys", lines, study.currency)]
    batches = [curves[first : first + len(SHAPES)] for first in range(0, len(curves), len(SHAPES))]
    return [
        _curve_chart(name, {curve.name: _line(curve, name) for curve in batch}, study.currency)
        for name in names
        for batch in batches
    ]


def _line(curve: Curve, measure: str) -> Line:
    return [(point.money, MEASURES[measure](point)) for point in curve.points]


def _curve_chart(title: str, lines: dict[str, Line], currency: str) -> Chart:
    sums = [0, *(money for line in lines.values() for money, _ in line)]
    across = axes.linear(sums, f"Sum to spend ({currency})" if currency else "Sum to spend")
    caption = "Each dot is a plan of its own, so a larger one need not contain a smaller."
    chart = Chart(title, caption, across, axes.linear([0, 1], percent=True))
    for shape, (name, line) in enumerate(lines.items()):
        chart.line(line, f"s{shape}")
        for money, share in line:
            tip = f"{name}: {formatting.percent(share)} for {formatting.amount(money, currency)}"
            chart.dot((money, share), f"s{shape}", tip, shape)
        chart.key(f"dot s{shape}", name, shape)
    return chart


def _costs(study: StudySummary, rows: Rows) -> Chart | None:
    totals = [variant.cost_with_leases.mean or 0 for _, variant in rows]
    if not any(totals):
        return None
    leases = estimates.applies("leases", study)
    caption = "Purchases, and leases up to the horizon." if leases else "The purchases."
    caption = " ".join([caption, *study_table.list_prices(study)])
    chart = Chart("Cost", caption, axes.linear([0, *totals], study.currency), rows=len(rows))
    for row, ((name, variant), total) in enumerate(zip(rows, totals, strict=True)):
        unfinished = "" if variant.estimates.completed.mean == 1 else ", unfinished"
        chart.row(row, name, formatting.rough(total) + unfinished)
        purchases = variant.estimates.cost.mean or 0
        if total > purchases:
            chart.span(row, purchases, total, "bar pair")
        if purchases:
            chart.span(row, 0, purchases, "bar single")
    if leases:
        chart.key("area level4", "Purchases")
        chart.key("area level2", "Leases")
    return chart


def _bars(
    title: str, caption: str, scale: axes.Axis, bars: Sequence[tuple[str, float, str]]
) -> Chart:
    """Return a chart with a row for each name, length and value in words."""
    chart = Chart(title, caption, scale, rows=len(bars))
    for row, (name, length, words) in enumerate(bars):
        chart.row(row, name, words)
        if length:
            chart.span(row, 0, length, "bar single")
    return chart


def _protected(_: StudySummary, rows: Rows) -> Chart | None:
    bars = [(name, v.estimates.buses_surviving.mean or 0, estimates.buses(v)) for name, v in rows]
    scale = axes.linear([0, *(v.estimates.buses_judged.mean or 0 for _, v in rows)], whole=True)
    caption = "Those that stay seen through the failures asked of them."
    return _bars("Buses protected", caption, scale, bars)


def _completion(_: StudySummary, rows: Rows) -> Chart | None:
    bars = []
    for name, variant in rows:
        days, done = (
            variant.estimates.completion_days.mean,
            variant.estimates.completion_days.samples,
        )
        words = "not within the horizon" if days is None else formatting.month(days, variant.start)
        if 0 < done < variant.runs:
            words += f", in {done:,} of {variant.runs:,} runs"
        bars.append((name, days or 0, words))
    longest, starts = max(days for _, days, _ in bars), {variant.start for _, variant in rows}
    if not longest:
        return None
    scale = axes.calendar(longest, starts.pop() if len(starts) == 1 else None)
    return _bars("End of the rollout", "When the last request is delivered.", scale, bars)


def _time_lost(study: StudySummary, rows: Rows) -> Chart | None:
    name, title, caption = "availability", "Time cut off", "For a group, in an average year."
    if estimates.applies("observability", study):
        name, title = "observability", "Time unseen"
        caption = "For a bus, in an average year, the wait for its PMU included."
    shares = [(label, variant.estimates[name].mean) for label, variant in rows]
    bars = [
        (label, (1 - share) * estimates.HOURS_A_YEAR, estimates.time_a_year(1 - share))
        for label, share in shares
        if share is not None
    ]
    if not any(hours for _, hours, _ in bars):
        return None
    return _bars(title, caption, axes.linear([0, *(hours for _, hours, _ in bars)], "Hours"), bars)


_DRAWERS = {
    WITH_LEASES: _costs,
    "buses_surviving": _protected,
    "completed": _completion,
    "completion_days": _completion,
    "availability": _time_lost,
    "observability": _time_lost,
}
