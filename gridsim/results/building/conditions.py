"""Each condition's entry in a result: its verdicts, who is excused, and a blackout hour by hour."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from gridsim.analysis.blackout_hours import BlackoutHours, EndingBattery
from gridsim.metrics.observability import every_bus
from gridsim.model.conditions import Condition
from gridsim.model.kinds import GRID_KINDS
from gridsim.model.scenario import Scenario
from gridsim.results.building.groups import verdict_entry
from gridsim.results.building.remedies import remedy_entries
from gridsim.results.conditions import (
    BatteryEntry,
    BlackoutEntry,
    BlackoutStage,
    ConditionEntry,
    ConditionVerdict,
)
from gridsim.verification.audit import WORST_FIRST, Audit, ConditionAudit
from gridsim.verification.verdicts import Judgement

BATTERIES_LISTED = 10


class ConditionVerdicts(NamedTuple):
    """The verdicts under one condition, by id."""

    groups: dict[str, ConditionVerdict]
    buses: dict[str, ConditionVerdict]


def condition_verdicts(
    scenario: Scenario, audit: Audit, replication: int | None
) -> list[ConditionVerdicts]:
    """Return the verdicts and remedies under each condition, marked with the replication."""

    def entries(judgements: Mapping[str, Judgement]) -> dict[str, ConditionVerdict]:
        remedy_of = remedy_entries(scenario, audit, judgements.values())
        return {
            name: ConditionVerdict(
                **vars(verdict_entry(each)),
                remedy=remedy_of.get(each.demand),
                replication=replication,
            )
            for name, each in judgements.items()
        }

    return [ConditionVerdicts(entries(c.groups), entries(c.buses)) for c in audit.conditions]


def condition_entries(
    scenario: Scenario, audit: Audit, verdicts: Iterable[ConditionVerdicts]
) -> list[ConditionEntry]:
    """Return an entry for each condition, with these verdicts. All else tells of this audit."""
    pairs = zip(audit.conditions, verdicts, strict=True)
    return [_entry(scenario, audit, under, found) for under, found in pairs]


def _entry(
    scenario: Scenario, audit: Audit, under: ConditionAudit, verdicts: ConditionVerdicts
) -> ConditionEntry:
    condition = under.condition
    groups, buses = list(verdicts.groups.values()), list(verdicts.buses.values())
    asked = [g for g, j in audit.groups.items() if not scenario.is_left_out_of_conditions(j.demand)]
    every = [entry.verdict for entry in (*groups, *buses)]
    return ConditionEntry(
        id=condition.id,
        verdict=min(every, key=WORST_FIRST.index, default="survives"),
        groups=groups,
        buses=buses,
        down=condition.named,
        redundancy=condition.redundancy,
        only_center=condition.only_center,
        blackout=_blackout(scenario, audit, condition),
        excused_groups=[group for group in asked if group not in under.groups],
        excused_buses=[bus for bus in audit.buses if bus not in under.buses],
        groups_left_out=len(audit.groups) - len(asked),
    )


def _blackout(scenario: Scenario, audit: Audit, condition: Condition) -> BlackoutEntry | None:
    if condition.blackout is None:
        return None
    groups = [judgement.demand for judgement in audit.groups.values()]
    buses = every_bus(scenario, audit.network, GRID_KINDS if condition.cuts_lines else frozenset())
    hours = BlackoutHours(audit.network, audit.built, condition, groups, buses)
    ending = hours.batteries()
    harmful = [battery for battery in ending if battery.buses_lost or battery.groups_lost]
    harmful.sort(key=lambda battery: (-battery.buses_lost, -battery.groups_lost))
    return BlackoutEntry(
        hours=24 * condition.blackout.days,
        everywhere=condition.blackout.area is None,
        groups=len(groups),
        stages=[
            BlackoutStage(24 * days, dark, heard, seen if buses else None)
            for days, dark, heard, seen in hours.stages()
        ],
        batteries_ending=len(ending),
        first_to_end=list(map(_battery, ending[:BATTERIES_LISTED])),
        matter_most=list(map(_battery, harmful[:BATTERIES_LISTED])),
    )


def _battery(battery: EndingBattery) -> BatteryEntry:
    return BatteryEntry(battery.places, 24 * battery.days, battery.groups_lost, battery.buses_lost)
