"""A result's verdict and its main figures, in words."""

from collections import Counter
from collections.abc import Sequence

from gridsim.errors import some
from gridsim.model.conditions import WHILE
from gridsim.reporting.formatting import every, plural
from gridsim.results.groups import AvailabilityBounds, BusEntry, GroupEntry
from gridsim.results.result import AnyResult
from gridsim.verification.audit import WORST_FIRST

Entries = Sequence[GroupEntry] | Sequence[BusEntry]

_VERBS = {
    "fails": ("fails", "fail"),
    "unproved": ("is unproved", "are unproved"),
    "pending": ("is pending", "are pending"),
    "survives": ("survives", "survive"),
}


def verdict(result: AnyResult) -> str:
    """Return the verdicts in sentences. The conditions come first if they are worst."""
    fair_day = _fair_day(result)
    if not result.conditions or result.verdict == "no verdict":
        return fair_day
    fair_day = on_a_fair_day(fair_day)
    if deciding_conditions(result):
        return f"{on_conditions(result)} {fair_day}"
    return f"{fair_day} {on_conditions(result)}"


def about_groups(result: AnyResult) -> bool:
    """Whether the groups' verdicts matter. They don't if the PMUs are only there to see buses,
    and the buses' verdicts already tell of any work that is pending."""
    if not result.buses or any(g.redundancy or g.limit_ms is not None for g in result.groups):
        return True
    told = {"survives"} | {bus.verdict for bus in result.buses if bus.verdict == "pending"}
    return any(group.verdict not in told for group in result.groups)


def on_a_fair_day(sentence: str) -> str:
    return f"On a fair day, {sentence[0].lower()}{sentence[1:]}"


def named_conditions(ids: Sequence[str]) -> str:
    return f"condition{'s' if len(ids) > 1 else ''} {some(ids, 3)}"


def deciding_conditions(result: AnyResult) -> list[str]:
    """Return the conditions that give the overall verdict, if a fair day would give a better."""
    if result.verdict == "survives":
        return []
    if any(entry.verdict == result.verdict for entry in (*result.groups, *result.buses)):
        return []
    return [each.id for each in result.conditions if each.verdict == result.verdict]


def on_conditions(result: AnyResult) -> str:
    """Return a sentence on how many conditions are met, which names the worst."""
    conditions = result.conditions
    worst = min((each.verdict for each in conditions), key=WORST_FIRST.index)
    ids = [each.id for each in conditions if each.verdict == worst]
    if len(conditions) == 1:
        which = "The --while condition" if ids == [WHILE] else f"Condition {ids[0]}"
        return f"{which} {'is met' if worst == 'survives' else _VERBS[worst][0]}."
    if worst == "survives":
        return f"{every(len(conditions), 'condition').capitalize()} are met."
    verb = _VERBS[worst][len(ids) > 1]
    return f"{len(ids):,} of {plural(len(conditions), 'condition')} {verb} ({some(ids, 3)})."


def why_no_verdict(result: AnyResult) -> str:
    if any(each.done for each in result.retirements):
        return "No PMU is in service after the retirements"
    return "Nothing was built or asked for"


def _fair_day(result: AnyResult) -> str:
    """Return a sentence on the groups and one on the buses, the worse first."""
    groups = result.groups if about_groups(result) else ()
    judged: list[tuple[Entries, str]] = [(result.buses, "bus"), (groups, "group")]
    judged = [found for found in judged if found[0]]
    if not judged:
        return f"{why_no_verdict(result)}, so there is no group to judge."
    judged.sort(key=lambda found: min(WORST_FIRST.index(entry.verdict) for entry in found[0]))
    words = " ".join(tally(*found) for found in judged)
    if result.blinding and not result.buses:
        words += " No verdict on buses was asked for."
    return words


def tally(entries: Entries, noun: str) -> str:
    counts, total = Counter(str(entry.verdict) for entry in entries), len(entries)
    if counts["survives"] < total:
        first, *rest = [(counts[v], _VERBS[v][counts[v] != 1]) for v in WORST_FIRST if counts[v]]
        others = "".join(f", {count:,} {verb}" for count, verb in rest)
        return f"{first[0]:,} of {plural(total, noun)} {first[1]}{others}."
    return _all_survive(entries, noun)


def _all_survive(entries: Entries, noun: str) -> str:
    who, one = every(len(entries), noun).capitalize(), len(entries) == 1
    levels = sorted({entry.redundancy for entry in entries})
    timed = any(isinstance(entry, GroupEntry) and entry.limit_ms is not None for entry in entries)
    if levels == [0]:  # "survives" would suggest that something was failed
        state = "seen" if noun == "bus" else "heard"
        if timed:
            state += " in time"
        return f"{who} {'is' if one else 'are'} {state} with nothing down."
    if noun == "bus":
        verb = "stays seen through" if one else "stay seen through"
    else:
        verb = "survives" if one else "survive"
    sentence = f"{who} {verb} the failures asked of {'it' if one else 'them'} ({_at_once(levels)})"
    return f"{sentence}, in time." if timed else f"{sentence}."


def _at_once(levels: Sequence[int]) -> str:
    """Return how many failures at once these redundancies ask for. They come sorted."""
    if len(levels) > 1:
        return f"{levels[0]} to {levels[-1]} at once"
    return "one at a time" if levels[0] == 1 else f"{levels[0]} at once"


def least_available(result: AnyResult) -> tuple[GroupEntry, float] | None:
    measured = [(g, g.availability.mean) for g in result.groups if g.availability.mean is not None]
    return min(measured, key=lambda found: found[1], default=None)


def lowest_bounded(result: AnyResult) -> tuple[GroupEntry, AvailabilityBounds] | None:
    bounded = [
        (g, g.availability_bounds) for g in result.groups if g.availability_bounds and g.sites
    ]
    return min(bounded, key=lambda found: found[1].low, default=None)
