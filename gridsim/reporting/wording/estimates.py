"""Estimates, differences and goals in words, for both the terminal and the report."""

from collections.abc import Iterator
from decimal import Decimal
from math import floor, isclose

from gridsim.metrics.catalog import Metrics
from gridsim.metrics.statistics import Estimate, Interval
from gridsim.model.scenario import YEAR
from gridsim.reporting import formatting
from gridsim.reporting.wording.study_names import key_name, label, value_name
from gridsim.results.study import WITH_LEASES, GoalEntry, StudySummary, VariantEntry, is_exact

METRIC_NAMES = {
    "cost": "cost",
    "leases": "leases",
    "present_value": "present value",
    "wait_days": "mean wait",
    "completed": "share of runs that complete",
    "completion_days": "time to complete",
    "all_survive": "share of runs in which all survive",
    "availability": "availability",
    "outages": "number of outages",
    "observability": "mean observability",
    "buses_surviving": "buses that survive",
    "all_survive_days": "time until all survive",
    "buses_protected": "mean share of buses protected",
}
_YES_OR_NO = {"completed": "the rollout ends in time", "all_survive": "all survive"}
_ACHIEVED = {"completed": "completes", "all_survive": "lets all survive"}
_DEADLINES = {"completion_days": "completes", "all_survive_days": "lets all survive"}
FIGURE_NAMES = METRIC_NAMES | {
    "cost": "purchases",
    WITH_LEASES: "cost with leases",
    "buses_surviving": "buses protected",
    "score": "score",
    "present_value": "total cost discounted to day 0",
}
HOURS_A_YEAR = 24 * YEAR
# A small change in these shares is plainer as time.
TIME_LOST = {"availability": "a group's time cut off", "observability": "a bus's time unseen"}
_COMPARED = (
    *("cost", "leases", WITH_LEASES, "present_value", "wait_days", "completed", "completion_days"),
    *("buses_surviving", "score", "all_survive", "availability", "outages", "observability"),
)
_DAYS_IN = {"year": YEAR, "month": YEAR / 12, "day": 1, "hour": 1 / 24, "minute": 1 / 1440}
SHARES = ("completed", "all_survive", "availability", "observability", "buses_protected", "score")


def metric(name: str, interval: Interval, start: str | None = None) -> formatting.EstimateText:
    """A metric's estimate in its own unit."""
    if name == "availability":
        return formatting.availability(interval)
    if name in ("completion_days", "all_survive_days"):
        return formatting.moment(interval, start)
    if name in SHARES:
        return formatting.share(interval)
    return formatting.estimate(interval, unit=" days" if name.endswith("_days") else "")


def completion(found: Metrics[Estimate], start: str | None, name: str = "completion_days") -> str:
    """Return the day that a metric gives, and in how many runs it came if not in all."""
    finish, runs = found[name], found.cost.samples
    if not runs:
        return "not measured"
    partly = f", in {finish.samples} of {runs} runs" if 0 < finish.samples < runs else ""
    return formatting.moment(finish, start) + partly


def applies(name: str, study: StudySummary) -> bool:
    """Whether a figure is worth showing. Where buses are asked about, groups only serve them."""
    found = [variant.estimates for variant in study.variants]
    about_buses = any(each.buses_judged.mean for each in found)
    outages = any(each.outages.mean for each in found)
    leases = any(each.leases.mean for each in found)
    return {
        "leases": leases,
        "buses_surviving": about_buses,
        "score": about_buses,
        "observability": about_buses and any(each.outages.high for each in found),
        "availability": outages and not about_buses,
        "outages": not about_buses,
    }.get(name, True)


def duration(days: float) -> str:
    """Return a length of time in the largest unit of which it holds at least two."""
    for unit, length in _DAYS_IN.items():
        if days >= 2 * length:
            return f"{round(days / length, 1 if unit == 'year' else 0):g} {unit}s"
    seconds = round(days * 86_400)
    return formatting.plural(seconds, "second") if seconds or not days else "under a second"


def time_a_year(share: float) -> str:
    return duration(abs(share) * YEAR)


def portion(share: float) -> str:
    """Return a share in words. Only the whole reads as all, and only nothing as none."""
    if share in (0, 1):
        return "all" if share else "none"
    return f"{share:.0%}" if 0.01 <= share <= 0.99 else formatting.percent(share)


def always_survives(variant: VariantEntry) -> bool:
    found = variant.estimates.all_survive
    return found.mean == 1 and found.samples == variant.runs


def survival(variant: VariantEntry) -> str:
    """In how many of a variant's runs every group and bus survived."""
    found, runs = variant.estimates.all_survive, variant.runs
    text = f"{round((found.mean or 0) * found.samples):,} of {formatting.plural(runs, 'run')}"
    if found.samples == runs and (runs == 1 or is_exact("all_survive", variant.random)):
        text = "yes" if found.mean else "no"
    if falls_short_only_under_conditions(variant):
        text += "; all do on a fair day"
    return text + (f"; {idle:,} judged nothing" if (idle := runs - found.samples) else "")


def falls_short_only_under_conditions(variant: VariantEntry) -> bool:
    """Whether not all survived, though on a fair day every group and bus did in every run."""
    found = variant.estimates
    groups_hold = found.groups_surviving.mean == found.groups_judged.mean
    buses_hold = found.buses_surviving.mean == found.buses_judged.mean
    return groups_hold and buses_hold and found.all_survive.mean not in (1, None)


def buses(variant: VariantEntry) -> str:
    """How many of the buses to keep seen survive, on average. Empty if none was asked for."""
    found = variant.estimates
    if not (judged := found.buses_judged.mean):
        return ""
    surviving = floor(10 * (found.buses_surviving.mean or 0)) / 10  # never rounded up to all
    return f"{formatting.amount(surviving)} of {formatting.amount(judged)}"


def difference(name: str, gap: Interval) -> str:
    """Return a difference in its own unit. That of a share of the time is the time lost."""
    if name in TIME_LOST:
        ends = [end for end in (gap.high, gap.low) if end is not None and gap.low != gap.high]
        mean, *interval = (_time_gained(-end) for end in (gap.mean or 0, *ends))
        return formatting.EstimateText(f"{mean} a year", " to ".join(interval))
    if name in SHARES and gap.low == gap.high and gap.mean:
        return f"{100 * gap.mean:+.3g} points"
    if name in SHARES:
        return formatting.estimate(gap, 100, " points", sign=True)
    return formatting.estimate(gap, unit=" days" if name.endswith("_days") else "", sign=True)


def _time_gained(share: float) -> str:
    return f"{'+' if share > 0 else '-'}{time_a_year(share)}" if share else "0"


def difference_name(name: str) -> str:
    return TIME_LOST.get(name) or FIGURE_NAMES[name]


def against_baseline(variant: VariantEntry, study: StudySummary) -> Iterator[str]:
    """Yield which of a variant's differences from the baseline are exact, real, or noise."""
    gaps = {name: gap for name, gap in (variant.differences or {}).items() if gap.samples}
    by_kind: dict[str, list[str]] = {}
    for name in _COMPARED:
        if name not in gaps or not applies(name, study) or _repeats_another(name, study):
            continue
        gap, exact = gaps[name], all(is_exact(name, each.random) for each in study.variants)
        words = f"{difference_name(name)} {difference(name, gap)}"
        if exact and name in _YES_OR_NO:
            where = "here" if gap.finding == "higher" else "in the baseline"
            words = f"{_YES_OR_NO[name]} only {where}"
        if gap.finding in ("higher", "lower"):
            by_kind.setdefault("Exact" if exact else "Real", []).append(words)
        elif gap.finding == "noise":
            by_kind.setdefault("Within noise", []).append(difference_name(name))
        elif gap.finding == "unknown" and gap.mean:
            by_kind.setdefault("In one run, which may be chance", []).append(words)
    for kind in sorted(by_kind, key=lambda kind: kind not in ("Exact", "Real")):
        yield f"{kind}: {'; '.join(by_kind[kind])}."
    if not by_kind:
        yield "The same in every run, in all that is compared." if gaps else "No run to compare."


def _repeats_another(name: str, study: StudySummary) -> bool:
    """Whether a sum of money only repeats another, for lack of leases or of discounting."""
    if name == "present_value":
        return all(
            isclose(v.estimates.present_value.mean or 0, v.cost_with_leases.mean or 0)
            for v in study.variants
        )
    return name == WITH_LEASES and not applies("leases", study)


def goal_is_exact(found: GoalEntry, study: StudySummary) -> bool:
    """Whether every run at a value meets the goal or none does, so that no share need be told."""
    exact = all(is_exact(found.metric, variant.random) for variant in study.variants)
    return exact and not found.failed_runs


def goals(study: StudySummary) -> list[str]:
    """Return what each goal's search found, after its variant's name if there are several."""
    sentences, first = [], 0  # each goal's variants follow those of the one before
    for found in study.goals:
        words = _goal(found, study) + _shortfall(found, study)
        if len(study.goals) > 1:
            name = label(study.variants[first], study, quoted=True, without=found.key)
            words = f"With {name}: {words}"
        sentences.append(words)
        first += len(found.tried)
    return sentences


def _goal(found: GoalEntry, study: StudySummary) -> str:
    def named(value: str) -> str:
        return _grouped(value_name(found.key, value, study.currency))

    exact, key, target = goal_is_exact(found, study), key_name(found.key), _target(found)
    if not exact:
        target += f" in {formatting.percent(found.probability)} of runs"
    tried = {probe.value: probe.share for probe in found.tried}
    least, most = next(iter(tried)), next(reversed(tried))
    if found.value is None:
        values = " and ".join(map(named, tried))
        if len(tried) > 2:
            values = f"{len(tried)} values, {named(least)} to {named(most)}"
        best = "" if exact else f"; at {named(most)}, {_runs_that_do(tried[most])}"
        nothing = f"No value of {key} that was tried ({values}) {target}{best}."
        return f"{nothing}{_unknown(found, 'between them')} A wider range may hold one."
    edge = " It is the bottom of the range, so less may do." if found.value == least else ""
    met = "" if exact else f"; there, {_runs_that_do(tried[found.value])}"
    which = f"Of the {formatting.plural(len(tried), 'value')} tried, the least {key}"
    return f"{which} that {target} is {named(found.value)}{met}.{edge}{_unknown(found, 'below it')}"


def _runs_that_do(share: Interval) -> str:
    text = formatting.share(share)
    doubt = f" (allowing for chance, {text.interval}%)" if text.interval else ""
    return f"{text.mean} of runs do{doubt}"


def _target(found: GoalEntry) -> str:
    if found.metric in _DEADLINES and found.at_most:
        deadline = f"day {found.at_most}" if _is_number(found.at_most) else found.at_most
        return f"{_DEADLINES[found.metric]} by {deadline}"
    name = FIGURE_NAMES.get(found.metric, key_name(found.metric))
    if found.at_most:
        return f"keeps {name} to at most {_grouped(found.at_most)}"
    if found.metric in _ACHIEVED and found.at_least in ("1", "100%"):
        return _ACHIEVED[found.metric]
    if found.metric == "score":
        return f"scores at least {found.at_least}"
    return f"brings {name} to at least {_grouped(found.at_least or '')}"


def _shortfall(found: GoalEntry, study: StudySummary) -> str:
    """Return a sentence if the goal is met by a network that does not survive."""
    if not (runs := found.runs_not_surviving) or found.metric in ("all_survive", "score"):
        return ""
    where = "there" if goal_is_exact(found, study) else f"in {formatting.plural(runs, 'run')} there"
    return f" But {where}, some group or bus does not survive."


def _unknown(found: GoalEntry, where: str) -> str:
    """What a goal's search left open."""
    untried, failed = found.untried, found.failed_runs
    skipped = (
        f" The search assumed that a greater value never does worse, and left {untried:,} {where}"
        " untried."
    )
    counted = " Runs that failed were counted as missing it." if failed else ""
    return skipped + counted if untried else counted


def _is_number(text: str) -> bool:
    return text.replace(".", "", 1).isdecimal()


def _grouped(value: str) -> str:
    return f"{Decimal(value):,f}" if _is_number(value) else value
