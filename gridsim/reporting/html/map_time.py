"""What the map needs to follow a run: when each bus is protected, and the worst incidents."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from gridsim.metrics.protection import PROTECTED
from gridsim.model.components import Component, substation
from gridsim.reporting.wording.downtime import incident_harm, incident_title
from gridsim.reporting.wording.names import Naming
from gridsim.results.downtime import Incident
from gridsim.results.outcome import Outcome
from gridsim.results.result import RunResult

Index = Mapping[Component, int]


def protection_changes(outcome: Outcome, index: Index) -> list[tuple[float, list[int]]]:
    """Return each day on which some buses become protected or cease to be, with those buses.
    The first day is always listed. But no day is if the buses need only be seen, as "protected"
    would then promise too much."""
    audit = outcome.audit
    if not audit.buses:
        return []
    if not (audit.conditions or any(bus.demand.redundancy for bus in audit.buses.values())):
        return []
    buses = np.array([index[substation(bus)] for bus in audit.buses], dtype=np.int64)
    if outcome.first is None:
        judged = [audit.buses, *(under.buses for under in audit.conditions)]
        short = {bus for each in judged for bus in each if each[bus].verdict != "survives"}
        return [(0, [index[substation(bus)] for bus in audit.buses if bus not in short])]
    days, states = outcome.first.protection.bus_states
    changed = np.diff(states == PROTECTED, axis=1, prepend=False)
    first, *later = [
        (float(day), buses[column].tolist()) for day, column in zip(days, changed.T, strict=True)
    ]
    return [first, *(change for change in later if change[1])]


def incident_records(outcome: Outcome, index: Index, names: Naming) -> list[dict[str, Any]]:
    data = outcome.data
    if not isinstance(data, RunResult):
        return []
    return [
        {
            "title": incident_title(incident, data.start, names),
            "harm": incident_harm(incident),
            "start": incident.start_days,
            "end": incident.end_days,
            "faults": _faults(incident, index),
        }
        for incident in data.worst_incidents
    ]


def _faults(incident: Incident, index: Index) -> list[tuple[float, float | None, list[int]]]:
    """Return each span of time with the parts that are down for it, which may be many."""
    spans: dict[tuple[float, float | None], list[int]] = {}
    for fault in incident.faults:
        if fault.component in index:
            spans.setdefault((fault.start_days, fault.end_days), []).append(index[fault.component])
    return [(start, end, parts) for (start, end), parts in spans.items()]
