"""Estimates, differences and goals in words, for both the terminal and the report."""

from collections.abc import Iterator
from decimal import Decimal
from math import floor

from gridsim.metrics.catalog import Metrics
from gridsim.metrics.statistics import Estimate, Interval
from gridsim.reporting import formatting
from gridsim.results.study import WITH_LEASES, GoalEntry, StudySummary, VariantEntry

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
SHARES = ("completed", "all_survive", "availability", "observability", "buses_protected")
FIGURE_NAMES = METRIC_NAMES | {"cost": "purchases", WITH_LEASES: "total cost", "score": "score"}
_DEADLINES = {"completion_days": "completes", "all_survive_days": "lets all survive"}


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


def survival(variant: VariantEntry) -> str:
    """In how many of a variant's runs every group and bus survived."""
    found, runs = variant.estimates.all_survive, variant.runs
    text = f"{round((found.mean or 0) * found.samples):,} of {formatting.plural(runs, 'run')}"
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
    if name in SHARES:
        return formatting.estimate(gap, 100, " points", sign=True)
    return formatting.estimate(gap, unit=" days" if name.endswith("_days") else "", sign=True)


def against_baseline(variant: VariantEntry) -> Iterator[str]:
    """Which of a variant's differences from the baseline are real, and which are noise."""
    gaps = dict(variant.differences or {})
    if not buses(variant):
        gaps.pop("buses_surviving", None)

    def having(*kinds: str) -> list[str]:
        return [name for name, gap in gaps.items() if gap.finding in kinds and gap.samples]

    if real := having("higher", "lower"):
        yield (
            "Real: " + "; ".join(f"{FIGURE_NAMES[n]} {difference(n, gaps[n])}" for n in real) + "."
        )
    for label, kind in (("Within noise", "noise"), ("Too few runs to tell", "unknown")):
        if names := having(kind):
            yield f"{label}: {', '.join(FIGURE_NAMES[name] for name in names)}."
    if not having("higher", "lower", "noise", "unknown"):
        yield (
            "The same in every run, in all that is compared."
            if variant.runs
            else "No run finished."
        )


def goals(study: StudySummary) -> list[str]:
    """Return what each goal's search found, after its variant's name if there are several."""
    sentences = []
    for found in study.goals:
        variant = f"{found.variant}: " if len(study.goals) > 1 else ""
        sentences.append(variant + _goal(found) + _shortfall(found))
    return sentences


def _goal(found: GoalEntry) -> str:
    limit = f"at most {found.at_most}" if found.at_most else f"at least {found.at_least}"
    target = f"has {METRIC_NAMES.get(found.metric, found.metric)} {limit}"
    if found.metric in _DEADLINES and found.at_most:
        deadline = f"day {found.at_most}" if _is_number(found.at_most) else found.at_most
        target = f"{_DEADLINES[found.metric]} by {deadline}"
    target += f" in {formatting.percent(found.probability)} of runs"
    tried = {_grouped(probe.value): probe.share for probe in found.tried}
    least, most = next(iter(tried)), next(reversed(tried))
    key = found.key
    if found.value is None:
        values = (
            f"{len(tried)} values, {least} to {most}" if len(tried) > 2 else " and ".join(tried)
        )
        which = f"No {key} that was tried ({values})"
        best = f"at {most}, {formatting.share(tried[most])} of runs do"
        return f"{which} {target}; {best}.{_unknown(found, 'between them')}"
    value = _grouped(found.value)
    edge = " It is the bottom of the range, so less may do." if value == least else ""
    met = f"{formatting.share(tried[value])} of runs do so there."
    which = f"Of the {formatting.plural(len(tried), 'value')} tried, the least"
    return f"{which} {key} that {target} is {value}; {met}{edge}{_unknown(found, 'below it')}"


def _shortfall(found: GoalEntry) -> str:
    """Return a sentence if the goal is met by a network that does not survive."""
    if not (runs := found.runs_not_surviving) or found.metric == "all_survive":
        return ""
    return f" But in {formatting.plural(runs, 'run')} there, some group or bus does not survive."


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
