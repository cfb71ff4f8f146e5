"""Each condition in words: what it asks, who falls short under it, and what would mend that."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gridsim.errors import some
from gridsim.reporting.formatting import hours, listed, plural
from gridsim.reporting.wording.causes import Causes, troubled
from gridsim.reporting.wording.names import Naming
from gridsim.results.conditions import ConditionEntry, ConditionVerdict
from gridsim.results.outcome import Outcome
from gridsim.results.result import RunResult
from gridsim.verification.audit import WORST_FIRST

NAMED = 3
_STATES = {"fails": "failing", "unproved": "unproved", "pending": "pending"}


class ConditionLine(NamedTuple):
    """What is said of one condition. All but `asks` are whole sentences, or empty."""

    condition: ConditionEntry
    asks: str
    finding: str
    remedy: str
    not_judged: str

    def outcome(self) -> str:
        return f"{self.condition.id} ({self.asks}): {self.condition.verdict}. {self.finding}"

    def in_full(self) -> str:
        return " ".join(filter(None, [self.outcome(), self.remedy, self.not_judged]))


class Shortfall(NamedTuple):
    """A group or a bus that does not survive under a condition."""

    entry: ConditionVerdict
    bus: bool


def situation(condition: ConditionEntry, names: Naming) -> str:
    """Return what a condition holds down, as in `24 hours of blackout and gateway A down`."""
    if condition.only_center:
        return f"control center {names.place(condition.only_center)} alone"
    parts = []
    if blackout := condition.blackout:
        where = "" if blackout.everywhere else " in an area"
        parts.append(f"{hours(blackout.hours)} of blackout{where}")
    if len(condition.down) > NAMED:
        parts.append(f"{plural(len(condition.down), 'component')} down")
    elif condition.down:
        parts.append(f"{names.parts(condition.down)} down")
    return listed(parts) or "nothing down"


def shortfalls(condition: ConditionEntry) -> list[Shortfall]:
    """Return who does not survive: the worst verdict first, and then the smallest breaking set."""
    found = [Shortfall(group, False) for group in troubled(condition.groups)]
    found += [Shortfall(bus, True) for bus in troubled(condition.buses)]
    return sorted(found, key=lambda s: (WORST_FIRST.index(s.entry.verdict), s.entry.tolerates))


def battery_advice(outcome: Outcome, condition: ConditionEntry) -> str:
    """Return a sentence on batteries if no offer mends a blackout, and none lasts through it."""
    remedies = (each.entry.remedy for each in shortfalls(condition))
    if not (condition.blackout and any(r and r.bottleneck is not None for r in remedies)):
        return ""
    if 24 * outcome.audit.network.batteries.for_sale.days >= condition.blackout.hours:
        return ""
    return "Batteries that last so long may help: list them under `batteries_for_sale`."


def the_rest(conditions: Sequence[ConditionEntry]) -> str:
    """Return a line that counts the conditions for which there is no room, by their verdict."""
    verdicts = [condition.verdict for condition in conditions]
    counts = [
        f"{verdicts.count(verdict):,} {_STATES.get(verdict, 'met')}"
        for verdict in WORST_FIRST
        if verdict in verdicts
    ]
    return f"... and {plural(len(conditions), 'more condition')}: {listed(counts)}."


class ConditionWords:
    """The sentences on the conditions of one result. `noun` is the word for a group."""

    def __init__(self, outcome: Outcome, noun: str = "group") -> None:
        self._outcome, self._noun = outcome, noun
        self.causes = Causes(outcome)
        self._names = self.causes.names
        self._fair_day = {(False, group.id): group.tolerates for group in outcome.data.groups}
        self._fair_day |= {(True, bus.id): bus.tolerates for bus in outcome.data.buses}

    def worst_first(self, most: int | None = None) -> tuple[list[ConditionLine], str]:
        """Return the lines of the `most` worst conditions, and one that counts any others."""
        ranked = sorted(self._outcome.data.conditions, key=lambda c: WORST_FIRST.index(c.verdict))
        shown = ranked[:most]
        rest = ranked[len(shown) :]
        return list(map(self.line, shown)), the_rest(rest) if rest else ""

    def line(self, condition: ConditionEntry) -> ConditionLine:
        short = shortfalls(condition)
        finding = self._falling_short(short) if short else self._holding(condition)
        remedies = self._joint_remedy(short), battery_advice(self._outcome, condition)
        return ConditionLine(
            condition,
            situation(condition, self._names),
            finding + self._seen_at_the_end(condition),
            " ".join(filter(None, remedies)),
            " ".join(self._not_judged(condition)),
        )

    def name(self, shortfall: Shortfall) -> str:
        return (self._names.place if shortfall.bus else self._names.group)(shortfall.entry.id)

    def cause(self, shortfall: Shortfall) -> str:
        """Return why it falls short, as the rest of a sentence that starts with its name."""
        entry, result = shortfall.entry, self._outcome.data
        if entry.verdict == "pending":
            words = "waits for work that is not delivered"
        elif entry.verdict == "unproved":
            words = f"is proved for only {plural(entry.tolerates, 'more failure')}"
        else:
            state = "late" if entry.late else "not seen" if shortfall.bus else "cut off"
            broken = self._names.parts(entry.breaking_set or ())
            when = f"with {broken} down too" if broken else "with no further failure"
            words = f"is {state} {when}"
        if isinstance(result, RunResult) and entry.replication != result.first_replication:
            words += f" (replication {entry.replication})"
        return words

    def remedy(self, shortfall: Shortfall) -> str:
        entry = shortfall.entry
        if entry.verdict == "unproved":
            return "Raise verification.max_failure_sets to finish the proof."
        if entry.remedy is None:
            return ""
        return self.causes.mending(entry.remedy, shortfall.bus, self.causes.has_deadline())

    def _count(self, groups: int, buses: int) -> str:
        counts = (groups, self._noun), (buses, "bus")
        return listed([plural(count, noun) for count, noun in counts if count])

    def _holding(self, condition: ConditionEntry) -> str:
        levels = [entry.redundancy for entry in (*condition.groups, *condition.buses)]
        if not levels:
            return "Nothing is left to judge."
        who = self._count(len(condition.groups), len(condition.buses))
        verb = "holds" if len(levels) == 1 else "hold"
        if not max(levels):
            return f"{who} {verb}, with no further failure."
        if min(levels) < max(levels):
            return f"{who} {verb} through the further failures asked (up to {max(levels)})."
        more = "one more failure" if max(levels) == 1 else f"{max(levels)} more failures"
        return f"{who} {verb} through any {more}."

    def _falling_short(self, short: Sequence[Shortfall]) -> str:
        """Return who falls short, with an example that is the condition's own doing if any is."""
        worse = list(filter(self._is_worse_than_on_a_fair_day, short))
        first = (worse or short)[0]
        example = f"{'bus' if first.bus else self._noun} {self.name(first)} {self.cause(first)}"
        if len(short) == 1:
            return f"{example[0].upper()}{example[1:]}."
        buses = sum(each.bus for each in short)
        who = f"{self._count(len(short) - buses, buses)} fall short"
        if not worse:
            return f"{who}, but no further than on a fair day."
        if len(worse) < len(short):
            who += f", {len(worse):,} of them further than on a fair day"
        return f"{who}. For example, {example}."

    def _is_worse_than_on_a_fair_day(self, shortfall: Shortfall) -> bool:
        entry = shortfall.entry
        usual = self._fair_day.get((shortfall.bus, entry.id), entry.redundancy)
        return entry.tolerates < min(usual, entry.redundancy)

    def _seen_at_the_end(self, condition: ConditionEntry) -> str:
        grid = self._outcome.data.blinding
        if not (condition.blackout and grid):
            return ""
        seen = condition.blackout.stages[-1].buses_seen
        if seen is None or seen == grid.buses:
            return ""
        return f" As the blackout ends, {seen:,} of {plural(grid.buses, 'bus')} can be seen."

    def _joint_remedy(self, short: Sequence[Shortfall]) -> str:
        """Return what mends all that can be mended, and what stands in the way of the others."""
        failing = [each for each in short if each.entry.remedy]
        if len(failing) < 2:
            return self.remedy((failing or short)[0]) if short else ""
        mendable = [s for s in failing if s.entry.remedy and s.entry.remedy.confirmed]
        others = [s for s in failing if not (s.entry.remedy and s.entry.remedy.confirmed)]
        sentences = []
        if cure := self._outcome.joint_remedy([each.entry for each in mendable]):
            sentences.append(f"{self.causes.purchase(cure, NAMED)}.")
            if len(mendable) < len(short):
                sentences.append(f"That mends {len(mendable):,} of them.")
            if cure.items and not cure.cheapest:
                sentences.append("A plan may cost less.")
            sentences += self._first_measurement(mendable)
        if others:
            name = self.name(others[0])
            count = f"{len(others):,}" if len(others) < len(short) else "any"
            who = f"{count} of them, such as {name}" if len(others) > 1 else name
            sentences += [f"No purchase is shown to help {who}.", self.remedy(others[0])]
        return " ".join(sentences)

    def _first_measurement(self, mendable: Sequence[Shortfall]) -> list[str]:
        for each in mendable:
            if each.entry.remedy and each.entry.remedy.measure:
                return [
                    f"Or, for bus {self.name(each)}, {self.causes.measuring(each.entry.remedy)}."
                ]
        return []

    def _not_judged(self, condition: ConditionEntry) -> Iterator[str]:
        kinds = (
            (condition.excused_groups, self._noun, self._names.group),
            (condition.excused_buses, "bus", self._names.place),
        )
        excused = [
            f"{plural(len(ids), noun)} ({some(ids, NAMED, name)})"
            for ids, noun, name in kinds
            if ids
        ]
        if excused:
            yield f"Excused: {listed(excused)}."
        if condition.groups_left_out:
            left_out = plural(condition.groups_left_out, self._noun)
            yield f"Left out: {left_out} asked to survive no failure."
