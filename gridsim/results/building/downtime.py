"""The downtime by cause, the worst incidents and the retirements, as a result states them."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from math import isinf

import numpy as np

from gridsim.metrics.history import History
from gridsim.metrics.replication import Replication
from gridsim.model.demand import Demand
from gridsim.model.retirements import Retirement, gone_with, without
from gridsim.model.scenario import Scenario
from gridsim.results.downtime import DowntimePart, FaultSpan, Incident, RetirementEntry
from gridsim.simulation.events import PowerLost
from gridsim.verification.audit import Audit
from gridsim.verification.injection.bits import Indices
from gridsim.verification.prover import Prover

DowntimeDays = Mapping[tuple[str, str], Sequence[float]]  # by cause and stage: groups' and buses'
INCIDENTS = 5  # the worst; and the worst of each source, if that is not among them
NOISE = 1e-9  # days


def downtime_parts(runs: Sequence[DowntimeDays], has_grid: bool) -> list[DowntimePart]:
    """Return the mean downtime over these replications, the largest part first."""
    totals: dict[tuple[str, str], list[float]] = {}
    for run in runs:
        for key, (groups, buses) in run.items():
            before = totals.get(key, [0.0, 0.0])
            totals[key] = [before[0] + groups, before[1] + buses]
    return [
        DowntimePart(*key, 24 * groups / len(runs), 24 * buses / len(runs) if has_grid else None)
        for key, (groups, buses) in sorted(totals.items(), key=lambda row: row[1], reverse=True)
        if max(groups, buses) > NOISE
    ]


def worst_incidents(run: Replication) -> list[Incident]:
    """Return the incidents that kept the most dark for longest, the worst first."""
    found = run.downtime
    blamed, by_fault = np.unique(found.losses.fault, return_inverse=True)
    keys = list(_incident_keys(run, blamed))
    number = {key: index for index, key in enumerate(dict.fromkeys(keys))}
    incident = np.array([number[key] for key in keys], dtype=np.int64)[by_fault]
    days = np.bincount(incident, found.losses.days, len(number))
    ranked = sorted(number, key=lambda key: -days[number[key]])
    source_of = run.scenario.failures.source_of
    worst_of_each = {source_of(key[0]): key for key in reversed(ranked)}.values()
    chosen = [key for rank, key in enumerate(ranked) if rank < INCIDENTS or key in worst_of_each]
    return [_incident(run, *key[:2], np.flatnonzero(incident == number[key])) for key in chosen]


def _incident_keys(run: Replication, faults: Indices) -> Iterator[tuple[str, float, int]]:
    """Yield, for each failure, the cause and the start of its incident. A random failure is an
    incident by itself, and is told apart by its number."""
    known, failures = run.downtime.faults, run.scenario.failures
    blackouts = {event.name: event.cause for event in failures.blackouts}
    starts = {outage.cause: [outage.time] for outage in failures.outages}
    for event in run.events.milestones:
        if isinstance(event, PowerLost):
            starts.setdefault(blackouts[event.blackout], []).append(event.time)
    for fault in faults.tolist():
        cause, time = known.names[known.name[fault]][1], float(known.start[fault])
        if cause in starts:
            time = starts[cause][bisect_right(starts[cause], time) - 1]
        yield cause, time, fault if failures.source_of(cause) == "random" else -1


def _incident(run: Replication, cause: str, start: float, rows: Indices) -> Incident:
    faults, losses, groups = run.downtime.faults, run.downtime.losses, run.downtime.groups
    targets, days = losses.target[rows], losses.days[rows]
    end = float((losses.start[rows] + days).max())
    lost = [run.outage_finder.targets[target] for target in np.unique(targets).tolist()]
    source = run.scenario.failures.source_of(cause)
    spans = []
    for fault in np.flatnonzero((faults.start < end) & (faults.end > start)).tolist():
        part, until = faults.names[faults.name[fault]][0], float(faults.end[fault])
        if run.outage_finder.row_of(part) >= 0:
            spans.append(
                FaultSpan(part, float(faults.start[fault]), None if isinf(until) else until)
            )
    failed = faults.names[faults.name[losses.fault[rows[0]]]][0]
    return Incident(
        source=source,
        cause=cause,
        component=failed if source == "random" else None,
        start_days=start,
        end_days=end,
        hours_unheard=24 * float(days[targets < groups].sum()),
        bus_hours_unseen=24 * float(days[targets >= groups].sum()) if run.network.grid else None,
        cut_off=[demand.id for demand in lost if demand.kind == "group"],
        dark_buses=[demand.id for demand in lost if demand.kind == "bus"],
        faults=spans,
    )


def retirement_entries(
    scenario: Scenario, audit: Audit, day: float, history: History
) -> list[RetirementEntry]:
    """Return an entry for each retirement, as things stand on the day that is judged."""
    entries = []
    own = scenario.owned | {purchase.component for purchase in history.purchases}
    for retirement in scenario.retirements:
        done = retirement.time <= day
        weaker = [] if done else _broken_by(scenario, audit, retirement)
        asked = (request.asked for request in history.requests)
        whole = replace(audit.network, retired=frozenset())
        entry = RetirementEntry(
            id=retirement.name,
            at_days=retirement.time,
            notice_days=retirement.notice_time,
            components=retirement.components,
            done=done,
            rerouted=[request.group for request in asked if request.retirement == retirement.name],
            weaker_groups=list(dict.fromkeys(d.id for d in weaker if d.kind == "group")),
            weaker_buses=list(dict.fromkeys(d.id for d in weaker if d.kind == "bus")),
            equipment=sorted(own & gone_with(whole, retirement.components)),
        )
        entries.append(entry)
    return entries


def _broken_by(scenario: Scenario, audit: Audit, retirement: Retirement) -> list[Demand]:
    """Return the demands that survive, and would not once this and all earlier retirements are
    done. A group whose PMUs all go is among them."""
    earlier = (each for each in scenario.retirements if each.time <= retirement.time)
    left = without(audit.network, earlier)
    lasting = scenario.on(left).conditions
    judged = [audit.groups, audit.buses]
    for under in audit.conditions:
        judged += [under.groups, under.buses] if under.condition in lasting else []
    surviving = [j.demand for part in judged for j in part.values() if j.verdict == "survives"]
    return list(Prover(left, scenario.verification).counterexamples(surviving, audit.built))
