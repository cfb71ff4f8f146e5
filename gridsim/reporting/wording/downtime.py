"""Where the downtime comes from, and the worst incidents, in words."""

from collections.abc import Iterator, Sequence
from typing import cast

from gridsim.metrics.downtime import NOT_BUILT, RETIREMENT
from gridsim.model.kinds import Kind, kind_name
from gridsim.reporting.formatting import amount, listed, when
from gridsim.reporting.wording.names import Naming
from gridsim.results.downtime import DowntimePart, Incident
from gridsim.results.result import RunResult

OVERLAP_RULE = (
    "Where failures overlap, they are taken in the order in which they began, and the one that "
    "completes the cut has the time. So the parts add up to the whole."
)
STAGE_NAMES = {
    "crew": "waiting for a crew",
    "spare": "waiting for a spare",
    "repair": "the repair itself",
    "none": "no repair ends it",
}
_CAUSE_NAMES = {
    "storm": "storms",
    "blackout": "blackouts",
    "outage": "scripted outages",
    RETIREMENT: "retirements",
    NOT_BUILT: "not yet built",
}


def cause_name(cause: str) -> str:
    return _CAUSE_NAMES.get(cause) or f"{kind_name(cast(Kind, cause))} failures"


def time_lost(parts: Sequence[DowntimePart]) -> str:
    """Return the sum of these parts, such as `12 hours unheard and 40 bus-hours unseen`."""
    unheard = sum(part.hours_unheard for part in parts)
    return _hours(unheard, sum(part.bus_hours_unseen or 0 for part in parts))


def downtime(result: RunResult) -> Iterator[str]:
    """Yield what the failures cost and their largest cause, and then what was not built."""
    if not (failures := _from_failures(result)):
        return
    runs = result.replications
    mean = f", as the mean of all {runs:,} runs" if runs > 1 else ""
    yield f"failures cost {time_lost(failures)}{mean}"
    yield _largest_cause(failures)
    if unbuilt := [part for part in result.downtime if part.cause == NOT_BUILT]:
        yield f"apart from that, {time_lost(unbuilt)} for what was not yet built"


def largest_cause(result: RunResult) -> Iterator[str]:
    """Yield the largest cause of downtime, if failures caused any."""
    if failures := _from_failures(result):
        yield _largest_cause(failures)


def _from_failures(result: RunResult) -> list[DowntimePart]:
    return [part for part in result.downtime if part.cause not in (NOT_BUILT, RETIREMENT)]


def _largest_cause(failures: Sequence[DowntimePart]) -> str:
    """Name the largest cause and each wait. Bus-hours decide, if any bus went unseen."""
    by_buses = any(part.bus_hours_unseen for part in failures)

    def size(part: DowntimePart) -> float:
        return (part.bus_hours_unseen or 0) if by_buses else part.hours_unheard

    whole = sum(map(size, failures))
    causes: dict[str, float] = {}
    for part in failures:
        causes[part.cause] = causes.get(part.cause, 0) + size(part) / whole
    largest = max(causes, key=lambda cause: causes[cause])
    unit = "bus-hours" if by_buses else "hours"
    words = f"the largest cause is {cause_name(largest)}, with {causes[largest]:.0%} of the {unit}"
    for stage in ("crew", "spare"):
        share = sum(size(part) for part in failures if part.stage == stage) / whole
        if share >= 0.01:
            words += f"; {share:.0%} of all is {STAGE_NAMES[stage]}"
    return words


def incident_title(incident: Incident, start: str | None, names: Naming) -> str:
    failed = incident.component
    what = f"failure of {names.part(failed)}" if failed else incident.cause
    return f"{when(incident.start_days, start)}: {what}"


def incident_harm(incident: Incident) -> str:
    """Return a sentence on the hours that an incident left groups unheard and buses unseen."""
    return f"In all it cost {_hours(incident.hours_unheard, incident.bus_hours_unseen or 0)}."


def _hours(unheard: float, unseen: float) -> str:
    sums = ((unheard, "hours unheard"), (unseen, "bus-hours unseen"))
    words = [f"{amount(float(f'{value:.3g}'))} {unit}" for value, unit in sums if value]
    return listed(words) or "no time"
