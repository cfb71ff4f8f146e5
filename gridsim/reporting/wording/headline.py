"""The headline of a result: its verdict, with whatever would make the verdict alone mislead.

The terminal, the report, the workbook and the notebook all take their headline from here.
"""

from collections.abc import Sequence
from typing import NamedTuple

from gridsim.errors import some
from gridsim.reporting.formatting import listed, percent, plural, when
from gridsim.reporting.wording import losses, retirements, scores, verdicts
from gridsim.reporting.wording.cautions import first_run
from gridsim.reporting.wording.names import Naming
from gridsim.results.outcome import Outcome
from gridsim.results.result import AnyResult, Fault, RunResult, VerifyResult, WhatIf

NAMED = 3
_PLAIN_VERDICTS = {
    "survives": "The network meets what was asked of it",
    "fails": "The network does not meet what was asked of it",
    "unproved": "The network is not proved to meet what was asked of it",
    "pending": "The network does not yet meet what was asked of it",
}


class Headline(NamedTuple):
    tone: str  # the verdict; `caveat` for a pass with a reservation; `none` for no verdict
    sentences: list[str]  # the most important first


def technical_headline(outcome: Outcome) -> Headline:
    """Return the headline for an engineer, which counts the groups and buses of each verdict."""
    result, names = outcome.data, Naming(outcome.audit.network)
    reservations = _reservations(outcome, names, "group")
    sentences = [f"{result.verdict.upper()}: {verdicts.verdict(result)}"]
    if choice := scores.by_choice(outcome):
        sentences += map(_sentence, [choice, *reservations])
    elif reservations:
        link = "But" if result.verdict == "survives" else "Also,"
        sentences[0] += f" {link} {reservations[0]}."
        sentences += map(_sentence, reservations[1:])
    if what_if := _what_if(result):
        sentences[0] += " This verdict leaves --down out."
        sentences.insert(0, _answer(what_if, names, "group"))
    return Headline(_tone(result, reservations), sentences)


def plain_headline(outcome: Outcome) -> Headline:
    """Return the headline for a manager, which also says if a pass asked for little."""
    result, names, noun = outcome.data, Naming(outcome.audit.network), group_noun(outcome)
    reservations = _reservations(outcome, names, noun)
    verdict = _PLAIN_VERDICTS.get(result.verdict) or verdicts.why_no_verdict(result)
    rest = reservations
    if deciding := verdicts.deciding_conditions(result):
        verdict += f" under {verdicts.named_conditions(deciding)}"
    if result.verdict == "survives" and (reservations := reservations + _little_asked(result)):
        verdict, rest = f"{verdict}, but {reservations[0]}", reservations[1:]
    if choice := scores.by_choice(outcome):
        verdict += f": {choice}"
    sentences = [f"{verdict}.", *map(_sentence, rest)]
    if what_if := _what_if(result):
        sentences[0] = f"The verdict leaves --down out. {sentences[0]}"
        sentences.insert(0, _answer(what_if, names, noun))
    return Headline(_tone(result, reservations), sentences)


def group_noun(outcome: Outcome) -> str:
    """Return the plain word for a group: `area` if some group has several sites, else `site`."""
    groups = outcome.audit.network.groups
    return "area" if any(len(groups[g.id].sites) > 1 for g in outcome.data.groups) else "site"


def _reservations(outcome: Outcome, names: Naming, noun: str) -> list[str]:
    """Return a clause for each weakness that the verdict does not cover, the gravest first."""
    result = outcome.data
    clauses = [
        _outage_in_force(result, names, noun),
        retirements.threat(result, names, noun),
        _outages_in_other_runs(result, noun),
        _weakness_while_unfinished(outcome, names, noun),
        _lone_center_link(outcome, names),
        _spared_by_hazards(result, names, noun),
        _lost_to_hazards(result, names, noun),
        _excused_by_conditions(result, names, noun),
        _unlinked_centers(result, names),
    ]
    return [clause for clause in clauses if clause]


def _little_asked(result: AnyResult) -> list[str]:
    """Return a clause, or none, for what a manager would wrongly take a pass to mean."""
    found = result.blinding
    if found and found.seen < found.buses:
        return [f"{plural(found.buses - found.seen, 'bus')} can't be seen"]
    if found and found.worst:
        return [f"one failure can hide {plural(len(found.worst[0].buses), 'bus')}"]
    if any(g.redundancy for g in result.groups) or any(b.redundancy for b in result.buses):
        return []
    beyond = " beyond its conditions" if result.conditions else ""
    return [f"it was not asked to withstand any failure{beyond}"]


def _tone(result: AnyResult, reservations: Sequence[str]) -> str:
    what_if = _what_if(result)
    harmed = what_if is not None and bool(what_if.cut_off or what_if.dark_buses)
    if result.verdict == "survives" and (reservations or harmed):
        return "caveat"
    return "none" if result.verdict == "no verdict" else result.verdict


def _what_if(result: AnyResult) -> WhatIf | None:
    return result.what_if if isinstance(result, VerifyResult) else None


def _answer(what_if: WhatIf, names: Naming, noun: str) -> str:
    """Return the answer to `--down` in one sentence."""
    down = losses.what_is_down(what_if, names, NAMED)
    late = len(what_if.late)
    effects = [f"{_are(len(what_if.cut_off) - late, noun)} cut off"]
    if late:
        effects.append(f"{_are(late, noun)} heard too late")
    if what_if.observability is not None:
        effects.append(f"{percent(what_if.observability)} of buses are seen")
    return f"With {down}, {listed(effects)}."


def _outage_in_force(result: AnyResult, names: Naming, noun: str) -> str | None:
    if (outage := result.outage_in_force) is None:
        return None
    causes = list(dict.fromkeys(_cause(fault, names) for fault in outage.faults))
    verb = "is" if len(causes) == 1 else "are"
    clause = f"{some(causes, NAMED)} {verb} still in force{first_run(result)}"
    if isinstance(result, RunResult):
        clause += f" (since {when(min(f.since_days for f in outage.faults), result.start)})"
    if harm := _harm(outage.cut_off, outage.dark_buses, noun):
        return f"{clause}, leaving {harm}"
    return f"{clause}; nothing more is cut off, but the verdict assumes that all is repaired"


def _cause(fault: Fault, names: Naming) -> str:
    return f"a failure of {names.part(fault.component)}" if fault.cause == "random" else fault.cause


def _outages_in_other_runs(result: AnyResult, noun: str) -> str | None:
    if not isinstance(result, RunResult) or result.replications == 1:
        return None
    if not (runs := result.runs_ending_in_outage):
        return None
    share = f"{runs:,} of {result.replications:,} runs"
    return f"in {share} an outage still cuts off some {noun} at the end"


def _weakness_while_unfinished(outcome: Outcome, names: Naming, noun: str) -> str | None:
    """Name the worst single failure while work is pending, if it harms more than one."""
    result = outcome.data
    if not any(entry.verdict == "pending" for entry in (*result.groups, *result.buses)):
        return None
    if result.blinding and result.blinding.worst:
        worst = result.blinding.worst[0]
        part, victims = worst.component, worst.buses
        harm = f"hides {plural(len(victims), 'bus')}"
    elif result.critical.singles and not result.blinding:
        weakest = result.critical.singles[0]
        part, victims = weakest.components[0], weakest.groups
        harm = f"cuts off {plural(len(victims), noun)}"
    else:
        return None
    if len(victims) < 2:
        return None
    return f"while the work is unfinished, the loss of {names.part(part)} alone {harm}"


def _lone_center_link(outcome: Outcome, names: Naming) -> str | None:
    """Name the only link into any control center, if its loss is among the failures asked."""
    network, built, result = outcome.audit.network, outcome.audit.built, outcome.data
    links = [link for center in network.centers for link in network.working_links(center, built)]
    if len(links) != 1:
        return None
    _, *chain = network.chain_of(links[0])
    for entries, rules in (
        (result.groups, result.verification),
        (result.buses, result.bus_verification),
    ):
        may_fail = rules is not None and any(part.kind in rules.scope for part in chain)
        if may_fail and any(e.redundancy and e.verdict != "survives" for e in entries):
            return f"control center {names.place(links[0].id)} has only one link{first_run(result)}"
    return None


def _spared_by_hazards(result: AnyResult, names: Naming, noun: str) -> str | None:
    """Name what lies inside hazard areas, which the verdict takes to come through unharmed."""
    hazards = [
        h for h in result.hazards if h.exposed_buses or h.exposed_groups or h.exposed_centers
    ]
    if not hazards:
        return None
    inside = _named(
        names,
        noun,
        buses=[bus for hazard in hazards for bus in hazard.exposed_buses],
        groups=[group for hazard in hazards for group in hazard.exposed_groups],
        centers=[center for hazard in hazards for center in hazard.exposed_centers],
    )
    clause = (
        f"the verdict spares what is exposed inside {_areas([h.id for h in hazards])}: {inside}"
    )
    worst = max(hazards, key=lambda h: (len(h.dark_if_destroyed), len(h.cut_off_if_destroyed)))
    if harm := _harm(worst.cut_off_if_destroyed, worst.dark_if_destroyed, noun):
        clause += f". Losing all inside {'it' if len(hazards) == 1 else worst.id} leaves {harm}"
    return clause


def _lost_to_hazards(result: AnyResult, names: Naming, noun: str) -> str | None:
    """Name what hazard areas destroy, which the verdict excuses."""
    hazards = [hazard for hazard in result.hazards if hazard.lost_buses or hazard.lost_groups]
    if not hazards:
        return None
    inside = _named(
        names,
        noun,
        buses=[bus for hazard in hazards for bus in hazard.lost_buses],
        groups=[group for hazard in hazards for group in hazard.lost_groups],
    )
    return f"the verdict excuses what is lost inside {_areas([h.id for h in hazards])}: {inside}"


def _excused_by_conditions(result: AnyResult, names: Naming, noun: str) -> str | None:
    """Name what conditions hold down outright, which the verdict excuses."""
    excusing = [each for each in result.conditions if each.excused_groups or each.excused_buses]
    if not excusing:
        return None
    who = _named(
        names,
        noun,
        buses=[bus for each in excusing for bus in each.excused_buses],
        groups=[group for each in excusing for group in each.excused_groups],
    )
    conditions = verdicts.named_conditions([each.id for each in excusing])
    return f"the verdict excuses what is down under {conditions}: {who}"


def _unlinked_centers(result: AnyResult, names: Naming) -> str | None:
    centers = result.unlinked_centers
    if not centers or result.verdict == "no verdict":
        return None
    who = some(centers, NAMED, names.place)
    who = f"control center {who} has" if len(centers) == 1 else f"control centers {who} have"
    return f"{who} no working link{first_run(result)}"


def _named(
    names: Naming,
    noun: str,
    buses: Sequence[str],
    groups: Sequence[str],
    centers: Sequence[str] = (),
) -> str:
    """Count and name each kind, as in `2 buses (A, B) and 1 site (A)`. Repeats count once."""
    kinds = (
        (set(buses), "bus", names.place),
        (set(groups), noun, names.group),
        (set(centers), "control center", names.place),
    )
    return listed(
        [
            f"{plural(len(ids), word)} ({some(sorted(map(name, ids)), NAMED)})"
            for ids, word, name in kinds
            if ids
        ]
    )


def _areas(ids: Sequence[str]) -> str:
    return f"hazard area{'s' if len(ids) > 1 else ''} {some(ids, NAMED)}"


def _harm(groups: Sequence[str], buses: Sequence[str], noun: str) -> str:
    """Return such words as `2 sites cut off and 5 buses dark`, or nothing if there is no harm."""
    effects = []
    if groups:
        effects.append(f"{plural(len(groups), noun)} cut off")
    if buses:
        effects.append(f"{plural(len(buses), 'bus')} dark")
    return listed(effects)


def _are(count: int, noun: str) -> str:
    return f"{plural(count, noun)} {'is' if count == 1 else 'are'}" if count else f"no {noun} is"


def _sentence(clause: str) -> str:
    return f"{clause[0].upper()}{clause[1:]}."
