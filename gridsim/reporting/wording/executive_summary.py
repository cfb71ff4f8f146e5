"""A result for a manager, in plain words. The report's first page and the workbook share it."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from gridsim.model.kinds import FAILING_KINDS, KINDS, NETWORK_KINDS, Kind, kind_name
from gridsim.reporting import formatting
from gridsim.reporting.formatting import delay, duration, every, listed, month, plural, rough
from gridsim.reporting.wording import money, retirements, scores, years
from gridsim.reporting.wording.causes import elsewhere, troubled
from gridsim.reporting.wording.conditions import battery_advice
from gridsim.reporting.wording.headline import group_noun
from gridsim.reporting.wording.names import Naming
from gridsim.reporting.wording.prices import Prices
from gridsim.reporting.wording.spending import how_cheap
from gridsim.reporting.wording.verdicts import (
    about_groups,
    named_conditions,
    on_a_fair_day,
    on_conditions,
)
from gridsim.results.conditions import ConditionVerdict
from gridsim.results.groups import GroupEntry, Judged
from gridsim.results.outcome import Mendable, Outcome
from gridsim.results.result import AnyResult, Blinding, RunResult, run_count


class Answer(NamedTuple):
    question: str
    short: str
    detail: str


def as_of(outcome: Outcome) -> str:
    """Return the day that was judged, in words. It never comes from the clock."""
    result, earlier = outcome.data, outcome.scenario.earlier
    if isinstance(result, RunResult):
        day = formatting.when(result.horizon_days, result.start)
        return f"As of {day}" if result.start else f"After {duration(result.horizon_days)}"
    if result.start:
        return f"As of {result.start}"
    if earlier:
        return f"{duration(earlier.days)} into the rollout; the scenario gives no date"
    return "Undated: the scenario gives no start date"


def answers(outcome: Outcome) -> list[Answer]:
    """Return a manager's four questions, each with its answer, and one more on any retirements."""
    result = outcome.data
    last = (
        [_cost_of_rollout(outcome, result), _by_when(outcome, result)]
        if isinstance(result, RunResult)
        else [cost_of_mending(outcome), _as_of_when(outcome)]
    )
    if result.retirements:
        told = retirements.retirements(result, Naming(outcome.audit.network), group_noun(outcome))
        last.append(Answer("What is retired?", retirements.tally(result), " ".join(told)))
    return [_can_we_see(outcome), _through_what_failures(outcome), *last]


def _sentences(clauses: Iterable[str]) -> list[str]:
    return [f"{clause[0].upper()}{clause[1:]}." for clause in clauses]


def basis(outcome: Outcome) -> list[str]:
    """Return the small print: the meaning of each term, and what is assumed."""
    result, network = outcome.data, outcome.audit.network
    runs = run_count(result)
    inferred = ", or its state follows from its neighbors'" if result.zero_injection else ""
    measured = bool(network.grid and network.grid.measurements)
    beside = ", or one that measures a branch to it," if measured else " or next to it"
    possible = {
        "A PMU is a measuring unit in a substation. It is heard while its data reaches a control "
        "center.": True,
        f"A bus is a junction of the grid. It is seen while a PMU at it{beside} is heard"
        f"{inferred}.": result.blinding,
        "An area is heard while any one of its PMUs is.": group_noun(outcome) == "area",
        f"What was asked is judged by the worst of {runs:,} simulated rollouts; other figures are "
        "of the first, unless they say otherwise.": runs > 1,
        "The carrier's own links were not given, and are assumed never to fail.": network.ideal,
        "Links are assumed to share no duct or hazard.": not network.risks,
        "Only the shared ducts and hazards that were listed or found count.": network.risks,
        "Hazard areas spare the sites inside them.": any(
            hazard.exposed and not hazard.sites_lost for hazard in network.hazards.values()
        ),
        scores.MEANING: scores.matters(outcome),
        "A fair day is one with no condition.": result.conditions,
        "Mains power is assumed never to fail.": not any(c.blackout for c in result.conditions),
        "Capacity is not judged."
        if network.latency
        else "Delay and capacity are not judged.": True,
    }
    return [words for words, applies in possible.items() if applies]


def _can_we_see(outcome: Outcome) -> Answer:
    question, result = "Can we see the grid?", outcome.data
    if not (found := result.blinding):
        heard, noun = sum(group.tolerates >= 0 for group in result.groups), group_noun(outcome)
        detail = f"With nothing down, {_how_many_are(heard, len(result.groups), noun)} heard."
        return Answer(
            question, "Not known: no power grid was given.", detail if result.groups else ""
        )
    if not found.seen:
        return Answer(question, "No.", f"None of the {plural(found.buses, 'bus')} is seen.")
    detail = f"With nothing down, {_how_many_are(found.seen, found.buses, 'bus')} seen. "
    complete = found.tried == found.components
    if found.worst:
        short = "Yes, but not through every failure."
        worst = "The worst single failure" if complete else "The worst single failure tried"
        detail += f"{worst} hides {len(found.worst[0].buses):,}."
    elif complete:
        short = "Yes, and through any one failure."
        detail += "No single failure hides any."
        if any(hazard.lost_buses or hazard.exposed_buses for hazard in result.hazards):
            short = "Yes, and through any one failure, except inside a hazard area."
        if not any(bus.redundancy for bus in result.buses):
            detail += f" Here {_what_may_fail(found.scope, FAILING_KINDS)}."
    else:
        short = "Yes, with nothing down."
        detail += f"Only {found.tried:,} of {found.components:,} single failures were tried."
    doubt = _sight_under_conditions(result, found)
    short = _less_than_yes(result, found) or (on_a_fair_day(short) if doubt else short)
    return Answer(question, f"{short} {doubt}" if doubt else short, detail)


def _less_than_yes(result: AnyResult, found: Blinding) -> str | None:
    """Return the answer on seeing the grid, if something keeps it from being a plain yes."""
    if (outage := result.outage_in_force) and outage.dark_buses:
        return f"Not while the outage lasts: it hides {plural(len(outage.dark_buses), 'bus')}."
    if found.seen < found.buses:
        return "Only in part."
    if any(elsewhere(bus, result) is not None for bus in troubled(result.buses)):
        return "In the first rollout, yes; in another, less well."
    return None


def _sight_under_conditions(result: AnyResult, found: Blinding) -> str | None:
    """Return a sentence if some condition is not met, or a blackout hides buses that were seen."""
    if unmet := [each.id for each in result.conditions if each.verdict != "survives"]:
        return f"It is not assured under {named_conditions(unmet)}."
    ends = [each.blackout.stages[-1] for each in result.conditions if each.blackout]
    if any((end.buses_seen or 0) < found.seen for end in ends):
        return "A blackout hides some buses."
    return None


def _through_what_failures(outcome: Outcome) -> Answer:
    result, question = outcome.data, "Through what failures?"
    if not (result.groups or result.buses):
        return Answer(question, "None was asked for.", "")
    shorts, details, scope = [], [], result.verification.scope
    if result.buses and result.bus_verification:
        timed = any(judgement.demand.timed for judgement in outcome.audit.buses.values())
        shorts.append(_how_many_hold(result.buses, "bus", "seen in time" if timed else "seen"))
        if any(bus.redundancy for bus in result.buses):
            details.append(
                f"For buses, {_what_may_fail(result.bus_verification.scope, FAILING_KINDS)}."
            )
        else:
            details.append("They were not asked to stay seen through any failure.")
        details += _sentences(f"Score: {words}" for words in list(scores.score(outcome))[:1])
    if result.groups:
        noun, timed = group_noun(outcome), any(g.limit_ms is not None for g in result.groups)
        if not shorts or (
            about_groups(result)
            and any(g.redundancy or g.verdict != "survives" for g in result.groups)
        ):
            shorts.append(
                _how_many_hold(result.groups, noun, "heard in time" if timed else "heard")
            )
            if any(group.redundancy for group in result.groups):
                details.append(f"For {noun}s, {_what_may_fail(scope, NETWORK_KINDS)}.")
        details += _deadline(result.groups)
    if result.conditions:
        shorts[0] = on_a_fair_day(shorts[0])
        shorts.append(on_conditions(result))
    return Answer(question, " ".join(shorts), " ".join(details))


def _how_many_hold(entries: Sequence[Judged], noun: str, state: str) -> str:
    """Return a sentence on how many survive, and through how many failures."""
    good = sum(entry.verdict == "survives" for entry in entries)
    asked = Counter(entry.redundancy for entry in entries)
    least, most = min(asked), max(asked)
    who = _how_many_are(good, len(entries), noun)
    who = who[0].upper() + who[1:]
    if any(entry.verdict in ("pending", "unproved") for entry in entries):
        who += " shown to be"
    if least < most and good < len(entries):
        return f"{who} {state} through the failures asked (up to {most:,})."
    many = "one failure" if most == 1 else f"{most:,} at once"
    more = f", and {asked[most]:,} through any {many}" if least < most else ""
    if not least:
        return f"{who} {state} with nothing down{more}."
    through = "any one failure" if least == 1 else f"any {least:,} failures at once"
    return f"{who} {state} through {through}{more}."


def _deadline(groups: Sequence[GroupEntry]) -> Iterator[str]:
    if limits := sorted({g.limit_ms for g in groups if g.limit_ms is not None}):
        span = delay(limits[0]) + (f" to {delay(limits[-1])}" if len(limits) > 1 else "")
        late = sum(group.late for group in groups)
        yield f"In time means within {span}" + (f"; {late:,} can be late." if late else ".")


def _cost_of_rollout(outcome: Outcome, result: RunResult) -> Answer:
    question, prices = "At what cost?", Prices(outcome)
    if not prices.kinds:
        return Answer(question, "Not known: no prices were given.", "")
    short = money.account(result)
    short += prices.without(purchase.component for purchase in result.purchases)
    details = []
    if result.money.leases:
        yearly = sum(map(outcome.audit.network.lease, outcome.audit.built))
        details.append(f"Leases then run at {rough(float(yearly))} a year.")
    if result.replications > 1 and (mean := rough(result.estimates.cost.mean or 0)) != rough(
        result.cost.total
    ):
        details.append(f"Over all {result.replications:,} rollouts, purchases average {mean}.")
    if any(request.paid_days is None for request in result.requests):
        unpaid = rough(result.money.unpaid)
        details.append(f"Work that still waits for money is not included: about {unpaid}.")
        details += _sentences(scores.ask_for_the_best(outcome))
    elif plan := result.plan:
        details += _sentences([how_cheap(outcome, plan)])
        if plan.spend is not None and plan.yearly_lease and money.leases_counted(outcome):
            details += _sentences([money.list_price(outcome, plan)])
    details += _sentences(scores.keeping(outcome, Naming(outcome.audit.network)))
    return Answer(question, f"{short}.", " ".join(details))


def _by_when(outcome: Outcome, result: RunResult) -> Answer:
    question, requests, start = "By when?", result.requests, result.start
    noun, names = group_noun(outcome), Naming(outcome.audit.network)
    exposure = years.survival(result, noun)
    if outcome.first:
        exposure += years.owned_and_unheard(outcome.first, start, names, noun)
    if not requests:
        return Answer(question, "No work was asked for in this time.", " ".join(exposure))
    done = [r.delivered_days for r in requests if r.delivered_days is not None]
    details = []
    if len(done) < len(requests):
        short = f"Not finished by {month(result.horizon_days, start)}."
        details.append(f"By then {_how_many_are(len(done), len(requests), 'step')} done.")
    elif result.requests_after_horizon:
        short = f"The work due so far is done by {month(outcome.last_delivery(), start)}."
        details.append(f"{plural(result.requests_after_horizon, 'later step')} not judged.")
    else:
        short = f"The work is done by {month(outcome.last_delivery(), start)}."
    buses = result.blinding.buses if result.blinding else -1
    if year := next((year for year in result.years if year.buses_seen == buses), None):
        named = year.year if start else f"year {year.year}"
        details.append(f"Every bus is seen by the end of {named}.")
    finish, runs = result.estimates.completion_days, result.replications
    if runs > 1 and finish.mean is not None:
        mean = month(finish.mean, start)
        details.append(f"{finish.samples:,} of {runs:,} rollouts finish, on average by {mean}.")
    return Answer(question, short, " ".join([*details, *exposure]))


def failing(result: AnyResult) -> list[Mendable]:
    """Return the groups and buses that fail, on a fair day and under each condition."""
    judged: list[Mendable] = [*result.groups, *result.buses]
    for condition in result.conditions:
        judged += [*condition.groups, *condition.buses]
    return [entry for entry in judged if entry.verdict == "fails"]


def cost_of_mending(outcome: Outcome, spell: Callable[[float, str], str] = rough) -> Answer:
    question, prices = "At what cost?", Prices(outcome)
    if not (short := failing(outcome.data)):
        return Answer(question, "This audit buys nothing.", "")
    mendable = [entry for entry in short if entry.remedy and entry.remedy.confirmed]
    rest = len(short) - len(mendable)
    measuring = _mended_by_measuring(short)
    if not (cure := outcome.joint_remedy(mendable)):
        advice = measuring or more_offers(outcome)
        return Answer(question, "Not known: nothing on offer is shown to mend it.", advice)
    details = [f"Nothing on offer is shown to mend the other {rest:,}." if rest else "", measuring]
    if any(isinstance(entry, ConditionVerdict) for entry in mendable):
        details.insert(0, "That includes what fails under conditions.")
    detail = " ".join(filter(None, details))
    if not cure.items:
        return Answer(question, "Nothing more, for what is on order will mend.", detail)
    if not (price := prices.of(cure.items, cure.cost or 0, spell)):
        first = outcome.scenario.provenance.unpriced[:1]
        lacking = [f"See `{problem.place.key}`: {problem.message}." for problem in first]
        detail = " ".join([*lacking, detail]).strip()
        return Answer(question, "Not known: a price is missing for what would mend it.", detail)
    what = f"{len(mendable):,} of the {len(short):,} shortfalls" if rest else "what falls short"
    if not cure.cheapest:
        detail += " A plan for all of it together may cost less."
    return Answer(question, f"Mending {what} costs {price}.", detail.strip())


def more_offers(outcome: Outcome) -> str:
    """Return advice on what to put on offer, where nothing on offer mends a failure."""
    for condition in outcome.data.conditions:
        if advice := battery_advice(outcome, condition):
            return advice
    if "offer_rule" in outcome.scenario.provenance.settings:
        return "More links for sale may help: list them under `offers`, or widen `offer_rule`."
    return "More links for sale may help: list them under `offers`, with their prices."


def _mended_by_measuring(failing: Sequence[Mendable]) -> str:
    buses = {entry.id for entry in failing if entry.remedy and entry.remedy.measure}
    if not buses:
        return ""
    return f"For {plural(len(buses), 'bus')}, it helps if an owned PMU measures one more branch."


def _as_of_when(outcome: Outcome) -> Answer:
    audit = outcome.audit
    kinds = Counter(part.kind for part in sorted(audit.built, key=lambda p: p.kind != "pmu"))
    owned = listed(
        [plural(kinds[kind], kind_name(kind)) for kind in reversed(KINDS) if kinds[kind]]
    )
    detail = f"In service: {owned or 'nothing'}."
    if audit.on_order:
        detail += f" On order, and not counted: {plural(len(audit.on_order), 'item')}."
    return Answer("As of when?", f"{as_of(outcome)}.", detail)


def _how_many_are(count: int, total: int, noun: str) -> str:
    """Return the start of a sentence, such as `3 of 9 buses are`."""
    who = every(total, noun) if count == total else f"{count:,} of {plural(total, noun)}"
    return f"{who} {'is' if count == 1 else 'are'}"


def _what_may_fail(scope: Sequence[Kind], kinds: Sequence[Kind]) -> str:
    """Return the kinds that may fail, or those that may not if that list is shorter."""
    spared = [kind for kind in kinds if kind not in scope]
    if len(scope) < len(spared):
        return f"only {_kinds(scope)} may fail" if scope else "nothing may fail"
    return "any part may fail" + (f" except {_kinds(spared)}" if spared else "")


def _kinds(kinds: Sequence[Kind]) -> str:
    return listed([f"{kind_name(kind)}s" for kind in kinds])
