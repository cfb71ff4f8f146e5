"""The charts of a study's statistics."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import product

from gridsim.errors import some
from gridsim.metrics.statistics import Estimate, Interval
from gridsim.reporting import formatting
from gridsim.reporting.html import axes
from gridsim.reporting.html.axes import Axis
from gridsim.reporting.html.charts import SHAPES, Chart, ends
from gridsim.reporting.wording import estimates
from gridsim.reporting.wording.estimates import FIGURE_NAMES, SHARES, TIME_LOST
from gridsim.reporting.wording.study import is_sound
from gridsim.reporting.wording.study_names import key_name, labels, setting
from gridsim.results.study import WITH_LEASES, Difference, StudySummary, VariantEntry

CHARTED = (
    WITH_LEASES,
    "completion_days",
    "wait_days",
    "all_survive",
    "availability",
    "observability",
)
SWEPT = (WITH_LEASES, "completion_days", "availability")
MOST_ROWS = 12
FEWEST_FOR_A_TREND = 3
_QUANTITY = re.compile(r"([-+]?\d*\.?\d+(?:[eE][-+]?\d{1,2})?) ?(%|[a-z]+?)?s?")

Series = Mapping[str, Sequence[tuple[float, Estimate]]]  # by label: each x with its estimate
Lines = dict[str, list[tuple[float, VariantEntry]]]  # by label: each x with its variant


def differences(study: StudySummary) -> list[Chart]:
    """Return a chart for each metric whose differences from the baseline have intervals."""
    named = labels(study)
    others = {named[v.name]: v.differences for v in study.variants if v.differences}
    charts = []
    for metric in CHARTED:
        gaps = [(name, found[metric]) for name, found in others.items() if ends(found[metric])]
        if estimates.applies(metric, study) and any(gap.low != gap.high for _, gap in gaps):
            charts.append(_difference_chart(metric, gaps, _unit(metric, study)))
    return charts


def _difference_chart(metric: str, gaps: list[tuple[str, Difference]], unit: str) -> Chart:
    caption = "Each variant less the baseline, with its 95% interval."
    if len(gaps) > MOST_ROWS:
        caption += f" The largest {MOST_ROWS} of {len(gaps):,}; all are listed below."
        gaps = sorted(gaps, key=lambda named: -abs(_mean_of(named[1])))[:MOST_ROWS]
    values = [0, *(value for _, gap in gaps for value in ends(_as_drawn(metric, gap)))]
    scale = axes.linear(values, unit, percent=metric in SHARES and metric not in TIME_LOST)
    chart = Chart(estimates.difference_name(metric).capitalize(), caption, scale, rows=len(gaps))
    chart.rule(0, "zero")
    for row, (name, gap) in enumerate(gaps):
        chart.row(row, name, estimates.difference(metric, gap))
        chart.estimate(
            row, _as_drawn(metric, gap), "s0" if gap.finding in ("higher", "lower") else "s0 hollow"
        )
    chart.key("dot s0", "A real difference", 0)
    if any(gap.finding not in ("higher", "lower") for _, gap in gaps):
        chart.key("dot s0 hollow", "No difference shown", 0)
    return chart


def _as_drawn(metric: str, gap: Interval) -> Interval:
    """Return a difference in the unit of its axis: for a share of the time, hours lost a year."""
    if metric not in TIME_LOST:
        return gap
    turned = (gap.mean, gap.high, gap.low)
    return Interval(*(None if end is None else -end * estimates.HOURS_A_YEAR for end in turned))


def tradeoff(study: StudySummary) -> list[Chart]:
    """Return the chart of cost against availability, if at least two variants saw an outage."""
    numbered = list(enumerate(study.variants, start=1))
    shown = [(n, variant) for n, variant in numbered if _can_plot(variant, "availability")]
    if len(shown) < 2 or not estimates.applies("availability", study):
        return []
    caption = "Numbered as in the table, with 95% intervals."
    if estimates.applies("leases", study):
        caption += " The cost is with leases."
    named = labels(study)
    if best := [str(n) for n, variant in numbered if variant.unbeaten_with_leases]:
        caption += f" Unbeaten on cost, completion and availability together: {some(best)}."
    left_out = [str(n) for n, variant in numbered if not _can_plot(variant, "availability")]
    if left_out:
        caption += f" Not drawn, since no outage was seen: {some(left_out)}."
    costs = [value for _, variant in shown for value in ends(variant.cost_with_leases)]
    shares = [value for _, variant in shown for value in ends(variant.estimates.availability)]
    across = axes.linear(costs, f"Cost ({study.currency})" if study.currency else "Cost")
    chart = Chart("Cost against availability", caption, across, axes.linear(shares, percent=True))
    for _, variant in shown:
        cost, share = variant.cost_with_leases, variant.estimates.availability
        chart.line([(x, _mean_of(share)) for x in ends(cost)], "s0 thin")
        chart.line([(_mean_of(cost), y) for y in ends(share)], "s0 thin")
        style, shape = ("s0", 0) if is_sound(variant) else ("s1", 2)
        chart.dot((_mean_of(cost), _mean_of(share)), style, named[variant.name], shape)
    chart.labels(
        ((_mean_of(v.cost_with_leases), _mean_of(v.estimates.availability)), str(number))
        for number, v in shown
    )
    chart.key("dot s0", "All survived in every run", 0)
    if not all(is_sound(variant) for _, variant in shown):
        chart.key("dot s1", "Not shown to survive", 2)
    return [chart]


def goals(study: StudySummary) -> list[Chart]:
    """Return a chart for each goal left to chance: the share of runs that meet it, by value."""
    charts = []
    for goal in study.goals:
        tried = [(_number_and_unit(probe.value), probe.share) for probe in goal.tried]
        points = [(value[0], share) for value, share in tried if value and ends(share)]
        if not points or estimates.goal_is_exact(goal, study):
            continue
        title = "Runs that meet the goal" + (f": {goal.variant}" if len(study.goals) > 1 else "")
        across = axes.sweep([x for x, _ in points], key_name(goal.key).capitalize())
        chart = Chart(
            title,
            "At each value tried, with 95% intervals.",
            across,
            axes.linear([0, 1], percent=True),
        )
        _draw_series(chart, {"": points})
        chart.line([(x, goal.probability) for x in (across.low, across.high)], "limit")
        chart.key("line limit", f"The goal: {formatting.percent(goal.probability)} of runs")
        charts.append(chart)
    return charts


def sweeps(study: StudySummary) -> list[Chart]:
    """Return charts of the metrics against each numeric key.

    A chart has a line for each value of a second key. Further keys make further charts.
    """
    charts: list[Chart] = []
    for key in study.keys:
        variants = [variant for variant in study.variants if key in variant.settings]
        quantities = (_number_and_unit(variant.settings[key]) for variant in variants)
        values = [quantity for quantity in quantities if quantity]
        units = {unit for _, unit in values}
        if len(set(values)) < FEWEST_FOR_A_TREND or len(units) > 1:
            continue
        (unit,) = units
        title = key_name(key).capitalize() + (f" ({unit})" if unit else "")
        across = axes.sweep([x for x, _ in values], title)
        panels = _panels(key, variants, study)
        for metric, (caption, lines) in product(SWEPT, panels.items()):
            has_room = metric == WITH_LEASES or len(panels) == 1
            if has_room and estimates.applies(metric, study) and _varies(variants, metric):
                charts += _sweep_charts(study, key, metric, caption, lines, across)
    return charts


def _panels(key: str, variants: Sequence[VariantEntry], study: StudySummary) -> dict[str, Lines]:
    """Group the variants by chart, then by line. Each chart goes by the settings it holds."""
    others = [other for other in study.keys if other != key]
    panels: dict[str, Lines] = {}
    for variant in variants:
        settings = variant.settings
        if value := _number_and_unit(settings[key]):
            held = [setting(k, settings[k], study.currency) for k in others if k in settings]
            label, *rest = held or [""]
            panels.setdefault(", ".join(rest), {}).setdefault(label, []).append((value[0], variant))
    return panels


def _sweep_charts(
    study: StudySummary, key: str, metric: str, held: str, lines: Lines, across: Axis
) -> Iterator[Chart]:
    """Yield charts of one metric against one key, with as many lines each as there are shapes."""
    series = []
    for label, line in lines.items():
        points = [(x, variant.figure(metric)) for x, variant in line if _can_plot(variant, metric)]
        if points:
            series.append((label, points))
    # A baseline that leaves the key alone has no known place along the axis.
    reference = [
        _mean_of(variant.figure(metric))
        for variant in study.variants
        if not variant.differences and key not in variant.settings and _can_plot(variant, metric)
    ]
    values = reference + [y for _, points in series for _, found in points for y in ends(found)]
    up = axes.linear(
        values, "" if metric in SHARES else _unit(metric, study), percent=metric in SHARES
    )
    is_exact = all(found.low == found.high for _, points in series for _, found in points)
    caption = (f"With {held}. " if held else "") + ("" if is_exact else "Means with 95% intervals.")
    if any(not is_sound(variant) for line in lines.values() for _, variant in line):
        caption += " In some of these runs, not every group or bus survives."
    name = (
        FIGURE_NAMES[metric]
        if metric != WITH_LEASES or estimates.applies("leases", study)
        else "cost"
    )
    title = f"{name.capitalize()} by {key_name(key)}"
    for first in range(0, len(series), len(SHAPES)):
        chart = Chart(title, caption.strip(), across, up)
        _draw_series(chart, dict(series[first : first + len(SHAPES)]))
        for level in reference:
            chart.line([(across.low, level), (across.high, level)], "limit")
            chart.key("line limit", "Baseline")
        yield chart


def _draw_series(chart: Chart, series: Series) -> None:
    for shape, (label, points) in enumerate(series.items()):
        chart.line(sorted((x, _mean_of(found)) for x, found in points), f"s{shape}")
        for x, found in points:
            chart.line([(x, y) for y in ends(found)], f"s{shape} thin")
            chart.dot((x, _mean_of(found)), f"s{shape}", label, shape)
        if label:
            chart.key(f"dot s{shape}", label, shape)


def _mean_of(found: Estimate) -> float:
    """Return the mean of an estimate that is known to have one."""
    assert found.mean is not None
    return found.mean


def _can_plot(variant: VariantEntry, metric: str) -> bool:
    """Whether the metric was measured. An availability counts only if an outage was seen."""
    found = variant.figure(metric).mean
    return found is not None and (metric != "availability" or found < 1)


def _varies(variants: Sequence[VariantEntry], metric: str) -> bool:
    return (
        len({variant.figure(metric).mean for variant in variants if _can_plot(variant, metric)}) > 1
    )


def _unit(metric: str, study: StudySummary) -> str:
    if metric in TIME_LOST:
        return "Hours a year"
    if metric in SHARES:
        return "Difference in percentage points"
    return "Days" if metric.endswith("_days") else study.currency


def _number_and_unit(text: str) -> tuple[float, str] | None:
    """Split a setting such as `0.5` or `3 years`. Return None if it is no quantity."""
    match = _QUANTITY.fullmatch(text)
    return (float(match[1]), match[2] or "") if match else None
