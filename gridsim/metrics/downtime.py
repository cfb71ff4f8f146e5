"""Where the downtime comes from: each hour that a group is unheard or a bus unseen, put down to
one cause.

The rule for causes that overlap: take the failures that are in force in the order in which they
began, and the one that completes the cut has the time. Time without a path even with no failure
is put down to a retirement if there would be a path without that, and else to what is not built.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gridsim.metrics.outages import Changes, OutageFinder, equipment_changes, joined
from gridsim.model.components import Component
from gridsim.simulation.events import RepairResumed, RepairWaits
from gridsim.simulation.log import EventLog
from gridsim.verification.injection.bits import Floats, Indices

if TYPE_CHECKING:
    from gridsim.metrics.replication import Replication

NOT_BUILT, RETIREMENT = "not_built", "retirement"
STAGES = ("repair", "crew", "spare")  # of a repair: the work itself, and the two waits before it
NO_REPAIR = "none"  # the stage of what no repair ends


class Faults(NamedTuple):
    """Every failure of a run, in the order in which they began."""

    names: Sequence[tuple[Component, str]]  # each component and cause that occurs
    name: Indices  # of each failure, as a position in `names`
    start: Floats
    end: Floats  # infinite if it lasts past the horizon


class Losses(NamedTuple):
    """A row for each stretch of time in which one failure keeps one group or bus dark."""

    target: Indices
    fault: Indices
    start: Floats
    days: Floats


@dataclass(frozen=True)
class Downtime:
    faults: Faults
    losses: Losses
    groups: int  # the targets before this number are groups, and the others buses
    days: dict[tuple[str, str], Floats]  # by cause and stage: the groups' days, and the buses'


def downtime(run: "Replication") -> Downtime:
    faults, groups = _faults(run.events), len(run.since)
    engine, spells = run.outage_finder, run.spells
    equipment = equipment_changes(engine, run.history, retirements=True)
    unfailing = engine.spells(equipment, run.horizon) if len(faults.start) else spells
    unretired = unfailing
    if run.history.retired:
        unretired = engine.spells(equipment_changes(engine, run.history, False), run.horizon)
    windows = np.array([run.service_span(group) for group in run.since]).reshape(-1, 2)
    windows = np.vstack([windows, np.tile([0, run.horizon], (len(spells) - groups, 1))])

    def total(some: Sequence[Floats]) -> Floats:
        """Return the days of these spells that are in service: the groups', and the buses'."""
        target = np.repeat(np.arange(len(some)), [len(each) for each in some])
        within = np.concatenate([np.empty((0, 2)), *some]).clip(*np.hsplit(windows[target], 2))
        days = np.diff(within).ravel()
        return np.array([days[target < groups].sum(), days[target >= groups].sum()])

    days = {(NOT_BUILT, NO_REPAIR): total(unretired)}
    days[RETIREMENT, NO_REPAIR] = total(unfailing) - days[NOT_BUILT, NO_REPAIR]
    waits = _waits(run.events, faults)
    moments = [faults.start, faults.end, equipment.time, windows.ravel(), *waits.values()]
    edges = np.unique(np.concatenate([each.ravel() for each in moments]).clip(0, run.horizon))
    harmed = _dark_count(spells, edges[:-1]) > _dark_count(unfailing, edges[:-1])
    losses = _losses(engine, equipment, faults, edges[:-1][harmed], np.diff(edges)[harmed])
    since, until = windows[losses.target].T
    in_service = (since <= losses.start) & (losses.start < until)
    losses = Losses(*(column[in_service] for column in losses))
    days |= _by_cause(run, faults, losses, waits, groups)
    return Downtime(faults, losses, groups, days)


def _faults(events: EventLog) -> Faults:
    """Pair each failure with its repair. If one cause strikes a component twice over, the first
    repair ends the first failure."""
    codes, times = np.asarray(events.codes, dtype=np.int64), np.asarray(events.times)
    order = np.lexsort((times, codes))
    counts = np.bincount(codes, minlength=2 * len(events.faults))
    first = np.cumsum(counts) - counts
    failures = np.flatnonzero(codes[order] % 2 == 0)
    code = codes[order][failures]
    nth = failures - first[code]
    repaired = nth < counts[code + 1]
    end = np.full(len(failures), np.inf)
    end[repaired] = times[order][(first[code + 1] + nth)[repaired]]
    began = np.lexsort((order[failures], times[order][failures]))
    return Faults(list(events.faults), code[began] // 2, times[order][failures][began], end[began])


def _waits(events: EventLog, faults: Faults) -> dict[tuple[int, str], Floats]:
    """Return the times at which waits begin and end, by the failure's name and what it awaits."""
    number = {name: index for index, name in enumerate(faults.names)}
    found: dict[tuple[int, str], tuple[list[float], list[float]]] = {}
    for event in events.milestones:
        if isinstance(event, RepairWaits | RepairResumed):
            key = number[event.component, event.cause], event.waits_for
            found.setdefault(key, ([], []))[isinstance(event, RepairResumed)].append(event.time)
    return {
        key: np.array([starts, ends + [np.inf] * (len(starts) - len(ends))])
        for key, (starts, ends) in found.items()
    }


def _dark_count(spells: Sequence[Floats], times: Floats) -> Indices:
    """Return how many of the spells hold each of these times."""
    starts, ends = np.sort(np.concatenate([np.empty((0, 2)), *spells]), axis=0).T
    return np.searchsorted(starts, times, "right") - np.searchsorted(ends, times, "right")


def _losses(
    engine: OutageFinder, equipment: Changes, faults: Faults, starts: Floats, days: Floats
) -> Losses:
    """Find, in each of these stretches of time, the failure that completes each cut.

    Each stretch is spread out into steps: first nothing has failed, and then the failures in force
    come one by one. A target's spell in those steps begins at the failure that is to blame.
    """
    row = np.array([engine.row_of(part) for part, _ in faults.names], dtype=np.int64)[faults.name]
    first, last = np.searchsorted(starts, faults.start), np.searchsorted(starts, faults.end)
    counts = np.where(row >= 0, last - first, 0)
    fault = np.repeat(np.arange(len(counts)), counts)
    stretch = np.arange(len(fault)) - np.repeat(np.cumsum(counts) - counts - first, counts)
    order = np.argsort(stretch, kind="stable")
    fault, stretch = fault[order], stretch[order]
    step = np.arange(len(fault)) + stretch + 1
    sizes = np.bincount(stretch, minlength=len(starts)) + 1
    opening = np.append(0, np.cumsum(sizes))  # each stretch's first step, and the end of all

    ones = np.ones(len(fault), dtype=np.int32)
    steps = joined(
        equipment._replace(time=opening[np.searchsorted(starts, equipment.time)].astype(float)),
        Changes(step.astype(float), row[fault], ones),
        Changes(opening[stretch + 1].astype(float), row[fault], -ones),
    )
    spells = engine.spells(steps, float(opening[-1])) if len(fault) else []
    target = np.repeat(np.arange(len(spells)), [len(each) for each in spells])
    begins = np.concatenate([np.empty((0, 2)), *spells])[:, 0].astype(np.int64)
    pair = np.full(opening[-1] + 1, -1)
    pair[step] = np.arange(len(fault))
    blamed: NDArray[np.bool_] = pair[begins] >= 0
    found = pair[begins[blamed]]
    return Losses(target[blamed], fault[found], starts[stretch[found]], days[stretch[found]])


def _by_cause(
    run: "Replication",
    faults: Faults,
    losses: Losses,
    waits: dict[tuple[int, str], Floats],
    groups: int,
) -> dict[tuple[str, str], Floats]:
    """Return the days lost, summed by cause and stage of the repair."""
    name = faults.name[losses.fault]
    order = np.argsort(name, kind="stable")
    bounds = np.searchsorted(name[order], np.arange(len(faults.names) + 1))
    days: dict[tuple[str, str], Floats] = {}
    for index in np.unique(name).tolist():
        rows = order[bounds[index] : bounds[index + 1]]
        part, cause = faults.names[index]
        source = run.scenario.failures.source_of(cause)
        stages = np.zeros(len(rows), dtype=np.int64)
        for stage, awaited in enumerate(STAGES):
            if (index, awaited) in waits:
                stages[_dark_count([waits[index, awaited].T], losses.start[rows]) > 0] = stage
        for stage in np.unique(stages).tolist():
            some = rows[stages == stage]
            repaired = source in ("random", "storm")
            key = (
                part.kind if source == "random" else source,
                STAGES[stage] if repaired else NO_REPAIR,
            )
            lost = np.bincount(losses.target[some] >= groups, losses.days[some], minlength=2)
            days[key] = days.get(key, np.zeros(2)) + lost
    return days
