"""The tables of conditions: one row for each, who falls short, and each blackout hour by hour."""

from typing import NamedTuple

from gridsim.reporting.tables.table import Table
from gridsim.reporting.wording.causes import components
from gridsim.reporting.wording.conditions import (
    ConditionLine,
    ConditionWords,
    Shortfall,
    shortfalls,
)
from gridsim.reporting.wording.names import Naming
from gridsim.reporting.wording.prices import Prices
from gridsim.results.conditions import BatteryEntry, BlackoutEntry, BlackoutStage
from gridsim.results.groups import RemedyEntry
from gridsim.results.outcome import Outcome


class ShortfallRow(NamedTuple):
    condition: str
    shortfall: Shortfall


class StageRow(NamedTuple):
    condition: str
    blackout: BlackoutEntry
    stage: BlackoutStage


class BatteryRow(NamedTuple):
    condition: str
    battery: BatteryEntry


def conditions(outcome: Outcome) -> Table[ConditionLine]:
    words = ConditionWords(outcome)
    table = Table(list(map(words.line, outcome.data.conditions)))

    def cure(line: ConditionLine) -> RemedyEntry | None:
        return outcome.joint_remedy([each.entry for each in shortfalls(line.condition)])

    def items(line: ConditionLine) -> str | None:
        found = cure(line)
        return components(found.items) if found and found.items else None

    table.add("text", condition=lambda c: c.condition.id, verdict=lambda c: c.condition.verdict)
    table.add("text", asks=lambda c: c.asks, down=lambda c: components(c.condition.down) or None)
    table.add(
        "number", blackout_hours=lambda c: c.condition.blackout and c.condition.blackout.hours
    )
    table.add(
        "count",
        redundancy=lambda c: c.condition.redundancy,
        groups=lambda c: len(c.condition.groups),
        groups_surviving=lambda c: sum(g.verdict == "survives" for g in c.condition.groups),
        buses=lambda c: len(c.condition.buses),
        buses_surviving=lambda c: sum(b.verdict == "survives" for b in c.condition.buses),
        groups_left_out=lambda c: c.condition.groups_left_out,
    )
    table.add(
        "text",
        excused_groups=lambda c: ", ".join(c.condition.excused_groups) or None,
        excused_buses=lambda c: ", ".join(c.condition.excused_buses) or None,
        finding=lambda c: c.finding,
        remedy=lambda c: c.remedy or None,
    )
    table.add("number", remedy_cost=lambda c: _price(cure(c), words.causes.prices))
    table.add("text", remedy_items=items)
    return table


def condition_shortfalls(outcome: Outcome) -> Table[ShortfallRow]:
    """Return a row for each group and bus that does not survive under a condition."""
    words = ConditionWords(outcome)
    table = Table([ShortfallRow(c.id, s) for c in outcome.data.conditions for s in shortfalls(c)])
    table.add(
        "text",
        condition=lambda row: row.condition,
        demand=lambda row: "bus" if row.shortfall.bus else "group",
        id=lambda row: row.shortfall.entry.id,
        name=lambda row: words.name(row.shortfall),
        verdict=lambda row: row.shortfall.entry.verdict,
    )
    table.add(
        "count",
        redundancy=lambda row: row.shortfall.entry.redundancy,
        tolerates=lambda row: row.shortfall.entry.tolerates,
    )
    table.add(
        "text",
        breaking_set=lambda row: components(row.shortfall.entry.breaking_set or ()) or None,
        cause=lambda row: f"It {words.cause(row.shortfall)}.",
        remedy=lambda row: words.remedy(row.shortfall) or None,
    )
    prices = words.causes.prices
    table.add("number", remedy_cost=lambda row: _price(row.shortfall.entry.remedy, prices))
    return table


def _price(cure: RemedyEntry | None, prices: Prices) -> float | None:
    return cure.cost if cure and cure.confirmed and prices.given(cure.items) else None


def blackout_hours(outcome: Outcome) -> Table[StageRow]:
    data = outcome.data
    table = Table(
        [
            StageRow(c.id, c.blackout, s)
            for c in data.conditions
            if c.blackout
            for s in c.blackout.stages
        ]
    )
    table.add("text", condition=lambda row: row.condition)
    table.add("number", hours=lambda row: row.stage.hours)
    table.add(
        "count",
        places_dark=lambda row: row.stage.places_dark,
        groups_heard=lambda row: row.stage.groups_heard,
        groups=lambda row: row.blackout.groups,
        buses_seen=lambda row: row.stage.buses_seen,
        buses=lambda _: data.blinding and data.blinding.buses,
    )
    return table


def battery_rows(outcome: Outcome) -> list[BatteryRow]:
    """Return, for each blackout, the batteries that matter most and then the first to end."""
    rows = []
    for condition in outcome.data.conditions:
        if blackout := condition.blackout:
            others = [each for each in blackout.first_to_end if each not in blackout.matter_most]
            rows += [BatteryRow(condition.id, each) for each in (*blackout.matter_most, *others)]
    return rows


def batteries(outcome: Outcome) -> Table[BatteryRow]:
    table, names = Table(battery_rows(outcome)), Naming(outcome.audit.network)
    has_grid = outcome.data.blinding is not None
    table.add(
        "text",
        condition=lambda row: row.condition,
        components=lambda row: components(row.battery.components),
        name=lambda row: names.parts(row.battery.components),
    )
    table.add("number", hours=lambda row: row.battery.hours)
    table.add(
        "count",
        groups_lost=lambda row: row.battery.groups_lost,
        buses_lost=lambda row: row.battery.buses_lost if has_grid else None,
    )
    return table
