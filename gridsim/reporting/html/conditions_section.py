"""The report's part on conditions: their verdicts, who falls short, and each blackout's course."""

from typing import NamedTuple

from gridsim.reporting.formatting import amount, hours, plural
from gridsim.reporting.html import axes
from gridsim.reporting.html.charts import Chart, steps
from gridsim.reporting.html.listings import Cell, Listing, listing
from gridsim.reporting.tables.conditions import battery_rows
from gridsim.reporting.wording.conditions import ConditionWords, shortfalls
from gridsim.reporting.wording.names import Naming
from gridsim.results.conditions import BlackoutEntry
from gridsim.results.outcome import Outcome
from gridsim.verification.audit import WORST_FIRST

MOST_SHORTFALLS = 300  # the workbook has them all
MOST_CHARTED = 6  # blackouts
BATTERIES_CHARTED = 7


class ConditionsSection(NamedTuple):
    verdicts: Listing
    shortfalls: Listing
    shortfalls_in_all: int
    charts: list[Chart]
    blackouts_not_charted: int
    batteries: Listing


def conditions_section(outcome: Outcome) -> ConditionsSection:
    words, conditions = ConditionWords(outcome), outcome.data.conditions
    names = words.causes.names
    blackouts = [(each.id, each.blackout) for each in conditions if each.blackout]
    buses = outcome.data.blinding.buses if outcome.data.blinding else 0
    charts = []
    for name, blackout in blackouts[:MOST_CHARTED]:
        charts.append(_hour_by_hour(name, blackout, buses))
        if blackout.matter_most:
            charts.append(_matter_most(name, blackout, names))
    return ConditionsSection(
        _verdicts(words),
        _shortfalls(outcome, words),
        sum(len(shortfalls(each)) for each in conditions),
        charts,
        len(blackouts[MOST_CHARTED:]),
        _batteries(outcome, names),
    )


def _verdict(verdict: str) -> Cell:
    return Cell(verdict, WORST_FIRST.index(verdict))


def _verdicts(words: ConditionWords) -> Listing:
    lines, _ = words.worst_first()
    rows = [
        [
            Cell(line.condition.id, note=line.asks),
            _verdict(line.condition.verdict),
            Cell(line.finding, note=line.not_judged),
            Cell(line.remedy),
        ]
        for line in lines
    ]
    columns = ("Condition", "prose"), ("Verdict", "verdict"), ("Finding", "prose")
    return listing([*columns, ("To mend it", "prose")], rows)


def _shortfalls(outcome: Outcome, words: ConditionWords) -> Listing:
    found = [(c.id, each) for c in outcome.data.conditions for each in shortfalls(c)]
    rows = [
        [
            Cell(condition),
            Cell(f"{'Bus' if each.bus else 'Group'} {words.name(each)}"),
            _verdict(each.entry.verdict),
            Cell(str(each.entry.redundancy), each.entry.redundancy),
            Cell(f"It {words.cause(each)}.", note=words.remedy(each)),
        ]
        for condition, each in found[:MOST_SHORTFALLS]
    ]
    columns = ("Condition", "text"), ("Who", "text"), ("Verdict", "verdict"), ("Asked", "number")
    return listing([*columns, ("Cause and remedy", "prose")], rows)


def _hour_by_hour(name: str, blackout: BlackoutEntry, buses: int) -> Chart:
    """Return the chart of buses seen, or of groups heard if there is no grid."""
    what, total = ("Buses seen", buses) if buses else ("Groups heard", blackout.groups)
    counts = [(s.hours, (s.buses_seen or 0) if buses else s.groups_heard) for s in blackout.stages]
    caption = (
        f"{counts[-1][1]:,} of {total:,} after {hours(blackout.hours)}, if nothing else fails."
    )
    if blackout.first_to_end:
        ending = plural(blackout.batteries_ending, "battery")
        first = hours(blackout.first_to_end[0].hours)
        caption += f" By then {ending} in use will have ended, starting after {first}."
    else:
        caption += " Every battery in use lasts."
    time = axes.linear([0, blackout.hours], "Hours without mains power")
    chart = Chart(f"{what} under {name}", caption, time, axes.linear([0, total], whole=True))
    points = steps(counts, blackout.hours)
    chart.area(points, "level0")
    chart.line(points, "s0")
    return chart


def _matter_most(name: str, blackout: BlackoutEntry, names: Naming) -> Chart:
    shown = blackout.matter_most[:BATTERIES_CHARTED]
    by_buses = any(battery.buses_lost for battery in shown)
    losses = [battery.buses_lost if by_buses else battery.groups_lost for battery in shown]
    caption = f"{'Buses' if by_buses else 'Groups'} lost as each ends, "
    caption += "if those that end at the same hour still worked."
    scale = axes.linear([0, *losses], whole=True)
    chart = Chart(f"Batteries that matter most under {name}", caption, scale, rows=len(shown))
    for row, (battery, lost) in enumerate(zip(shown, losses, strict=True)):
        chart.row(row, names.parts(battery.components), f"{lost:,} after {hours(battery.hours)}")
        chart.span(row, 0, lost, "bar single")
    return chart


def _batteries(outcome: Outcome, names: Naming) -> Listing:
    has_grid = outcome.data.blinding is not None
    rows = [
        [
            Cell(condition),
            Cell(names.parts(battery.components)),
            Cell(amount(battery.hours), battery.hours),
            Cell(f"{battery.groups_lost:,}", battery.groups_lost),
            Cell(f"{battery.buses_lost:,}" if has_grid else "", battery.buses_lost),
        ]
        for condition, battery in sorted(
            battery_rows(outcome), key=lambda row: (row.condition, row.battery.hours)
        )
    ]
    columns = [("Condition", "text"), ("Battery of", "prose")]
    columns += [(heading, "number") for heading in ("Lasts, hours", "Groups lost", "Buses lost")]
    return listing(columns, rows)
