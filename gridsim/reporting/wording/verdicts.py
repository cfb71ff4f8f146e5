"""A result's verdict and its main figures, in words."""

from collections import Counter
from collections.abc import Sequence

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
    """Return a sentence on the groups and one on the buses, the worse first."""
    judged: list[tuple[Entries, str]] = [(result.buses, "bus"), (result.groups, "group")]
    judged = [found for found in judged if found[0]]
    if not judged:
        return "Nothing was built or asked for, so there is no group to judge."
    judged.sort(key=lambda found: min(WORST_FIRST.index(entry.verdict) for entry in found[0]))
    words = " ".join(_tally(*found) for found in judged)
    if result.blinding and not result.buses:
        words += " No verdict on buses was asked for."
    return words


def _tally(entries: Entries, noun: str) -> str:
    counts, total = Counter(str(entry.verdict) for entry in entries), len(entries)
    if counts["survives"] < total:
        first, *rest = [(counts[v], _VERBS[v][counts[v] != 1]) for v in WORST_FIRST if counts[v]]
        others = "".join(f", {count:,} {verb}" for count, verb in rest)
        return f"{first[0]:,} of {plural(total, noun)} {first[1]}{others}."
    return _all_survive(entries, noun)


def _all_survive(entries: Entries, noun: str) -> str:
    who, one = every(len(entries), noun).capitalize(), len(entries) == 1
    levels = sorted({entry.redundancy for entry in entries})
    asked = f"r = {levels[0]} to {levels[-1]}" if len(levels) > 1 else f"r = {levels[0]}"
    timed = any(isinstance(entry, GroupEntry) and entry.limit_ms is not None for entry in entries)
    if levels == [0]:  # "survives" would suggest that something was failed
        state = "seen" if noun == "bus" else "heard"
        if timed:
            state += " in time"
        return f"{who} {'is' if one else 'are'} {state} with nothing down ({asked})."
    if noun == "bus":
        verb = "stays seen through" if one else "stay seen through"
    else:
        verb = "survives" if one else "survive"
    sentence = f"{who} {verb} the failures asked of {'it' if one else 'them'} ({asked})"
    return f"{sentence}, in time." if timed else f"{sentence}."


def least_available(result: AnyResult) -> tuple[GroupEntry, float] | None:
    measured = [(g, g.availability.mean) for g in result.groups if g.availability.mean is not None]
    return min(measured, key=lambda found: found[1], default=None)


def lowest_bounded(result: AnyResult) -> tuple[GroupEntry, AvailabilityBounds] | None:
    bounded = [
        (g, g.availability_bounds) for g in result.groups if g.availability_bounds and g.sites
    ]
    return min(bounded, key=lambda found: found[1].low, default=None)
