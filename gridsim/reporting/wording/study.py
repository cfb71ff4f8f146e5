"""The answer to the question that a study varied, for both the terminal and the report."""

from collections.abc import Iterator
from math import ceil

from gridsim.errors import some
from gridsim.reporting.formatting import amount, every, plural, rough
from gridsim.reporting.wording import estimates, searches, study_curve
from gridsim.reporting.wording.study_names import AS_IT_STANDS, labels
from gridsim.results.study import WITH_LEASES, Difference, StudySummary, VariantEntry

VARIANTS_TOLD = 4
CHANGES_TOLD = 3  # of each
# What a reader looks for first, by the section of the scenario that was varied.
_ASKS_ABOUT = {
    "budget": ("buses_surviving", "completed", "completion_days"),
    "work": ("completed", "completion_days"),
    "failures": ("observability", "availability"),
}
_MAIN_TOPICS = (WITH_LEASES, "buses_surviving", "completed")
_TOPICS = (*_MAIN_TOPICS, "all_survive", "completion_days", "observability", "availability")


def answer(study: StudySummary) -> list[str]:
    """Return the study's findings, the most important first."""
    curve, empty = list(study_curve.sentences(study)), nothing_bought(study)
    if study.goals:
        found = [*estimates.goals(study), *study_curve.unfinished(study)]
    elif curve:
        found = [*curve, *study_curve.unfinished(study), *_failing_groups(study)]
    else:
        found = [*_comparisons(study), _survival(study)]
    if all(variant.bought_nothing for variant in study.variants):
        return [*empty, *found]
    if study.goals or curve:  # there, a value that buys nothing is just the lowest one tried
        empty = []
    return [*found, *_unproved(study), *empty, *_refusals(study)]


def nothing_bought(study: StudySummary) -> list[str]:
    """Return a sentence that names the variants that bought nothing, if there are any."""
    named = labels(study, quoted=True)
    names = [named[variant.name] for variant in study.variants if variant.bought_nothing]
    if not names:
        return []
    if len(names) == len(study.variants):
        return ["Nothing was bought in any variant."]
    which = f"{len(names):,} of {len(study.variants):,} variants"
    return [f"Nothing was bought in {which}: {some(names, most=3)}."]


def _refusals(study: StudySummary) -> Iterator[str]:
    named = labels(study, quoted=True)
    refused = [variant for variant in study.variants if variant.refusal]
    for variant in refused[-2:]:
        yield f"There is no plan with {named[variant.name]}: {variant.refusal}."
    if len(refused) > 2:
        yield f"The report says why there is none for {len(refused) - 2:,} more."


def _unproved(study: StudySummary) -> Iterator[str]:
    """Yield how far the plans may be from the best, since that is part of any difference."""
    plans = [variant.plan for variant in study.variants if variant.plan]
    shortfall = max(((plan.score_bound or 0) - (plan.score or 0) for plan in plans), default=0)
    if points := ceil(round(1000 * shortfall, 6)) / 10:
        yield f"A better plan for a sum may exist, scoring at most {points:g} points higher."
    if unproved := [plan for plan in plans if plan.gap and plan.score_bound is None]:
        widest = searches.gap(max(plan.gap for plan in unproved))
        yield f"A cheaper plan for a variant may exist, by at most {widest}."


def has_baseline(study: StudySummary) -> bool:
    """Whether variants are set against a baseline, as the points of a curve or a goal are not."""
    return len(study.variants) > 1 and not (study.goals or study_curve.curves(study))


def _baseline(study: StudySummary) -> VariantEntry:
    return next(variant for variant in study.variants if variant.name == study.baseline)


def topics(study: StudySummary) -> list[str]:
    """Return the figures in which some variant differs from the baseline, those first that the
    varied keys ask about."""
    asked = [name for key in study.keys for name in _ASKS_ABOUT.get(key.split(".")[0], ())]
    return [
        name
        for name in dict.fromkeys([*asked, *_TOPICS])
        if estimates.applies(name, study) and any(_gap(v, name) for v in study.variants)
    ]


def _gap(variant: VariantEntry, name: str) -> float:
    """Return how far a variant is from the baseline, or 0 if that is within chance."""
    found = variant.differences[name] if variant.differences else Difference()
    return 0 if found.finding == "noise" else found.mean or 0


def _comparisons(study: StudySummary) -> Iterator[str]:
    """Yield how the variants differ from the baseline, the one that differs most first."""
    named, baseline, order = labels(study, quoted=True), _baseline(study), topics(study)
    others = [variant for variant in study.variants if variant.differences and variant.runs]
    if not (others and baseline.runs):
        yield from _costs(study)
        return
    others.sort(key=lambda variant: [-abs(_gap(variant, name)) for name in order])
    instead = "" if named[baseline.name] == AS_IT_STANDS else f" instead of {named[baseline.name]}"
    for variant in others[:VARIANTS_TOLD]:
        changes = _changes(study, variant, order)
        yield f"With {named[variant.name]}{instead}, {changes}."
        instead = ""
    if len(others) > VARIANTS_TOLD:
        yield f"The table has {plural(len(others) - VARIANTS_TOLD, 'more variant')}."


def _costs(study: StudySummary) -> Iterator[str]:
    """Yield what the variants cost, where there is no baseline to compare them with."""
    named = labels(study, quoted=True)
    for variant in [each for each in study.variants if each.runs][:VARIANTS_TOLD]:
        total = rough(variant.cost_with_leases.mean or 0, study.currency)
        yield f"With {named[variant.name]}, {_cost_name(study)} is {total}."


def _changes(study: StudySummary, variant: VariantEntry, order: list[str]) -> str:
    """Return how one variant differs from the baseline, as the rest of a sentence."""
    gaps = variant.differences or {}
    differing = [name for name in order if _gap(variant, name)]
    if "completed" in differing or "buses_surviving" in differing:
        # What is unfinished or unprotected matters more than the days and minutes.
        differing = [name for name in differing if name in _MAIN_TOPICS]
    if not differing:
        return _no_change(variant, study)
    told = differing[:CHANGES_TOLD]
    words = _joined([_change(study, variant, name) for name in told])
    if any(gaps[name].finding == "unknown" for name in told):
        words += "; but that is one run, and chance plays a part"
    return words


def _no_change(variant: VariantEntry, study: StudySummary) -> str:
    gaps = variant.differences or {}
    noisy = {n for n in _TOPICS if gaps[n].finding == "noise" and estimates.applies(n, study)}
    if noisy - estimates.TIME_LOST.keys():
        return "the runs are too few or too alike to show a difference"
    same = "the cost and the date stay the same"
    return f"{same}, and any change in downtime is within chance" if noisy else same


def _joined(clauses: list[str]) -> str:
    *first, last = clauses
    return f"{', '.join(first)}, and {last}" if first else last


def _change(study: StudySummary, variant: VariantEntry, name: str) -> str:
    gap = _gap(variant, name)
    if name == WITH_LEASES:
        total = rough(variant.cost_with_leases.mean or 0, study.currency)
        return f"{_cost_name(study)} is {total} ({rough(abs(gap))} {'more' if gap > 0 else 'less'})"
    if name == "buses_surviving":
        change = f"{amount(round(abs(gap), 1))} {'more' if gap > 0 else 'fewer'}"
        return f"{estimates.buses(variant)} buses are protected ({change})"
    if name == "completed":
        return _completion(variant)
    if name == "all_survive":
        share = variant.estimates.all_survive.mean
        whole: dict[float | None, str] = {0: "not everything survives", 1: "everything survives"}
        return whole.get(share, f"all survive in {estimates.survival(variant)}")
    if name == "completion_days":
        return f"the rollout ends {estimates.duration(abs(gap))} {'later' if gap > 0 else 'sooner'}"
    what = "a group is cut off" if name == "availability" else "a bus is unseen"
    return f"{what} for {estimates.time_a_year(gap)} {'less' if gap > 0 else 'more'} a year"


def _completion(variant: VariantEntry) -> str:
    done = variant.estimates.completion_days.samples
    if done in (0, variant.runs):
        return f"the rollout {'ends' if done else 'does not end'} within the horizon"
    return f"the rollout ends within the horizon in {done:,} of {variant.runs:,} runs"


def _cost_name(study: StudySummary) -> str:
    return "the cost with leases" if estimates.applies("leases", study) else "the cost"


def _failing_groups(study: StudySummary) -> list[str]:
    """Return a sentence if some group falls short, which a curve of buses does not show."""
    found = [variant.estimates for variant in study.variants]
    count = sum(each.groups_surviving.mean != each.groups_judged.mean for each in found)
    return [f"In {plural(count, 'variant')}, not every group survives."] if count else []


def _survival(study: StudySummary) -> str:
    good, total = sum(map(is_sound, study.variants)), len(study.variants)
    which = every(total, "variant") if good == total else f"{good:,} of {plural(total, 'variant')}"
    judged = "group and bus" if estimates.applies("buses_surviving", study) else "group"
    in_runs = " in every run" if any(variant.runs > 1 for variant in study.variants) else ""
    sentence = f"In {which}, every {judged} survives{in_runs}."
    if count := sum(map(estimates.falls_short_only_under_conditions, study.variants)):
        sentence += f" In {plural(count, 'variant')}, all survive on a fair day, but not under"
        sentence += " every condition."
    return sentence


def is_sound(variant: VariantEntry) -> bool:
    """Whether every run finished, and judged something, and all of that survived."""
    return estimates.always_survives(variant) and not variant.failed_runs
