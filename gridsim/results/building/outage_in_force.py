"""The outages that are in force on the day that is judged, and what they cut off."""

from collections.abc import Iterator, Sequence

from gridsim.metrics.observability import every_bus
from gridsim.metrics.outages import unrepaired
from gridsim.metrics.replication import Replication
from gridsim.model.scenario import Scenario
from gridsim.results.building.hazards import losses
from gridsim.results.result import Fault, OutageInForce
from gridsim.verification.audit import Audit
from gridsim.verification.injection.connectivity import Connectivity


def outage_at_horizon(run: Replication) -> OutageInForce | None:
    """Return what is still down as a run ends, for whatever cause, or None if nothing is."""
    faults = [Fault(e.component, e.cause, e.time) for e in unrepaired(run.events)]
    return _outage(run.scenario, run.audit, faults)


def outage_at_start(scenario: Scenario, audit: Audit) -> OutageInForce | None:
    """Return what scripted outages and blackouts hold down on day 0, or None if it is nothing."""
    faults = [
        Fault(part, f"outage {outage.name}", outage.time)
        for outage in scenario.failures.outages
        if outage.time <= 0 < outage.time + outage.duration
        for part in outage.components
    ]
    return _outage(scenario, audit, [*faults, *_flat_at_start(scenario, audit)])


def _flat_at_start(scenario: Scenario, audit: Audit) -> Iterator[Fault]:
    """Yield the places whose batteries have ended by day 0, in a blackout that is under way."""
    for event in scenario.failures.blackouts:
        if event.time is not None and event.time <= 0 < event.time + event.blackout.days:
            for place in event.blackout.places:
                flat_from = event.time + audit.network.battery_days(place, audit.built)
                if flat_from <= 0:
                    yield Fault(place, f"blackout {event.name}", flat_from)


def _outage(scenario: Scenario, audit: Audit, faults: Sequence[Fault]) -> OutageInForce | None:
    """Leave out the faults of components that carry no PMU's data, and judge the rest."""
    if not faults:
        return None
    heard = [judgement.demand for judgement in audit.groups.values() if judgement.tolerates >= 0]
    demands = [*heard, *every_bus(scenario, audit.network)]
    in_use = Connectivity(audit.network, audit.built, demands)
    faults = [fault for fault in faults if in_use.rows_of(fault.component)]
    if not faults:
        return None
    down = [fault.component for fault in faults]
    cut_off, _ = losses(audit, heard, down)
    return OutageInForce(faults, cut_off, audit.going_dark(down))
