"""Writes conditions, blackouts and retirements back in the explicit form."""

from collections.abc import Iterable

from gridsim.model.batteries import Blackout, BlackoutEvent
from gridsim.model.conditions import Condition
from gridsim.model.retirements import Retirement
from gridsim.model.scenario import days_after
from gridsim.results.explicit import YamlMap, given, hazard_keys, in_days, in_hours


def conditions_section(conditions: Iterable[Condition]) -> YamlMap:
    """Return the section `conditions`, if any is listed. `verification.each_center` makes its own
    again."""
    rows = [_condition_row(each) for each in conditions if each.only_center is None]
    return {"conditions": rows} if rows else {}


def _condition_row(condition: Condition) -> YamlMap:
    return given(
        {
            "id": condition.id,
            "down": [part.to_dict() for part in condition.named] or None,
            "blackout": _blackout_keys(condition.blackout) if condition.blackout else None,
            "redundancy": condition.redundancy,
        }
    )


def blackout_row(event: BlackoutEvent) -> YamlMap:
    """Return a blackout as a row of `failures.blackouts`."""
    when = given({"at": in_days(event.time), "per_year": event.per_year})
    return {"id": event.name} | when | _blackout_keys(event.blackout)


def _blackout_keys(blackout: Blackout) -> YamlMap:
    where = hazard_keys(blackout.area) if blackout.area else {}
    return {"lasts": in_hours(blackout.days)} | where


def retirements_section(retirements: Iterable[Retirement], origin: float) -> YamlMap:
    """Return the section `retirements`, if there is any, with times counted from the day `origin`.
    One that is past is due on day 0."""
    rows = []
    for each in retirements:
        time, notice_time = (max(0.0, days_after(t, origin)) for t in (each.time, each.notice_time))
        when = {"at": in_days(time), "notice": in_days(days_after(time, notice_time))}
        rows.append({"id": each.name, **when, "components": [p.to_dict() for p in each.components]})
    kept = [row for row in rows if row["components"]]
    return {"retirements": kept} if kept else {}
