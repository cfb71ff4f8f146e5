"""Retirements in words: those that are done, and those still to come."""

from collections.abc import Iterator

from gridsim.errors import some
from gridsim.metrics.downtime import RETIREMENT
from gridsim.reporting.formatting import listed, plural, when
from gridsim.reporting.wording.downtime import time_lost
from gridsim.reporting.wording.names import Naming
from gridsim.results.downtime import RetirementEntry
from gridsim.results.result import AnyResult, RunResult

NAMED = 3


def threat(result: AnyResult, names: Naming, noun: str) -> str | None:
    """Return a clause on the first retirement to come that would break what survives today."""
    harmful = [each for each in _by_date(result) if each.weaker_groups or each.weaker_buses]
    if not harmful:
        return None
    first = harmful[0]
    day = when(first.at_days, result.start)
    clause = f"retirement {first.id} ({day}) would leave {_weakened(first, names, noun)} short"
    if len(harmful) > 1:
        last = harmful[-1]
        if (last.weaker_groups, last.weaker_buses) != (first.weaker_groups, first.weaker_buses):
            clause += f", and later ones {_weakened(last, names, noun)}"
    return clause


def tally(result: AnyResult) -> str:
    """Return a sentence that counts the retirements that are done, and those to come."""
    done = sum(each.done for each in result.retirements)
    counts = ((done, "done"), (len(result.retirements) - done, "still to come"))
    words = [f"{plural(count, 'retirement')} {state}" for count, state in counts if count]
    return f"{listed(words)}."


def retirements(result: AnyResult, names: Naming, noun: str) -> Iterator[str]:
    """Yield a sentence on each of the first few retirements, and one on the time that they cost."""
    ordered = _by_date(result)
    for each in ordered[:NAMED]:
        yield _story(each, result.start, names, noun)
    if len(ordered) > NAMED:
        yield f"{len(ordered) - NAMED:,} more are under retirements in result.json."
    if isinstance(result, RunResult) and any(each.done for each in ordered):
        lost = [part for part in result.downtime if part.cause == RETIREMENT]
        mean = ", as the mean of all runs" if result.replications > 1 else ""
        if lost:
            yield f"Retirements cost {time_lost(lost)}{mean}."
        else:
            yield "No retirement cut anything off by itself."


def _story(entry: RetirementEntry, start: str | None, names: Naming, noun: str) -> str:
    what, day = names.counted(entry.components, NAMED), when(entry.at_days, start)
    words = f"Retirement {entry.id} {'took' if entry.done else 'will take'} {what} ({day})"
    if entry.rerouted:
        who = some(entry.rerouted, NAMED, names.group)
        words += f"; new routes were asked for {who}"
    if entry.weaker_groups or entry.weaker_buses:
        words += f"; as the network stands, {_weakened(entry, names, noun)} would fall short"
    elif not entry.done:
        words += "; nothing that survives today was found to depend on it"
    return f"{words}."


def _weakened(entry: RetirementEntry, names: Naming, noun: str) -> str:
    kinds = ((entry.weaker_buses, "bus", names.place), (entry.weaker_groups, noun, names.group))
    return listed(
        [f"{plural(len(ids), word)} ({some(ids, NAMED, name)})" for ids, word, name in kinds if ids]
    )


def _by_date(result: AnyResult) -> list[RetirementEntry]:
    return sorted(result.retirements, key=lambda each: each.at_days)
