"""The short summary of `run`, `plan` and `verify`: the answer, and what to do about it."""

from collections.abc import Iterator, Sequence

from gridsim.errors import some
from gridsim.reporting.formatting import amount, plural, when
from gridsim.reporting.terminal.console import Line, labelled, show, under
from gridsim.reporting.terminal.result import heading, trouble
from gridsim.reporting.wording import (
    cautions,
    executive_summary,
    losses,
    money,
    scores,
    searches,
    spending,
)
from gridsim.reporting.wording.causes import Causes, troubled
from gridsim.reporting.wording.conditions import ConditionWords, the_rest
from gridsim.reporting.wording.downtime import largest_cause
from gridsim.reporting.wording.hazards import worst_places
from gridsim.reporting.wording.omissions import missing_geography, omissions
from gridsim.reporting.wording.prices import Prices
from gridsim.reporting.wording.verdicts import about_groups
from gridsim.results.groups import BusEntry, Judged
from gridsim.results.outcome import Outcome
from gridsim.results.result import RunResult, VerifyResult
from gridsim.scenario.building.own_nodes import taken_in_words

STORIES = 2  # of the groups, of the buses, and of the conditions
NAMED = 3
OMISSIONS = 2


def show_brief(outcome: Outcome, report: str) -> None:
    """Print the verdict, what fails and what mends it, the cost, the date and the report's path."""
    result, causes = outcome.data, Causes(outcome)
    lines: list[Line] = []
    if isinstance(result, VerifyResult) and result.what_if:
        lines += under("What if", losses.what_if(result.what_if, causes.names))
    lines += [*_shortfalls(outcome, causes), *_conditions(outcome), *_mending(outcome)]
    lines += under("Score", scores.score(outcome))
    if isinstance(result, RunResult):
        lines += under("Cost", _cost(outcome, result))
        lines += under("Kept", scores.keeping(outcome, causes.names))
        lines += under("Date", _date(outcome, result))
        lines += under("Downtime", largest_cause(result))
        lines += under("Next", _more_money(outcome, result))
        if not result.money.unpaid:
            lines += under("Next best", scores.next_best(outcome, causes.names, STORIES))
    elif result.start:
        lines.append(("Date", f"judged as of {result.start}"))
    lines += under("Worst storm", worst_places(result, causes.names, STORIES))
    lines += under("Note", _notes(outcome, causes))
    if result.verdict != "no verdict":
        lines += under("Not judged", list(omissions(outcome, causes.names))[:OMISSIONS])
    lines += [("Report", report), ("More", "--details prints all that was found")]
    show(*heading(outcome), labelled(lines))


def _shortfalls(outcome: Outcome, causes: Causes) -> Iterator[Line]:
    """Yield who falls short and why. Those that only lack money are summed up."""
    result, plan = outcome.data, scores.plan_of(outcome.data)
    left_short = set(plan.left_short if plan else ())
    unpaid = isinstance(result, RunResult) and any(r.paid_days is None for r in result.requests)

    def lacks_money(entry: Judged) -> bool:
        if entry.verdict == "pending":
            return unpaid
        return entry.verdict == "fails" and isinstance(entry, BusEntry) and entry.id in left_short

    groups = troubled(result.groups) if about_groups(result) else []
    buses = troubled(result.buses)
    most = 1 if groups and buses else STORIES
    for entries, prefix in ((groups, ""), (buses, "bus ")):
        others = [entry for entry in entries if not lacks_money(entry)]
        yield from trouble(others, prefix, causes, most, most_items=NAMED)
    waiting = [
        *_for_lack_of_money(list(filter(lacks_money, groups)), "group", "heard", causes),
        *_for_lack_of_money(list(filter(lacks_money, buses)), "bus", "seen", causes),
    ]
    yield from under("Short", waiting)
    if plan and plan.unmet:
        apart = causes.not_counted(bus=any(each.kind == "bus" for each in plan.unmet))
        yield (
            "No offer",
            f"{plural(len(plan.unmet), 'demand')} can't be met by what is on offer{apart}",
        )


def _for_lack_of_money(
    entries: Sequence[Judged], noun: str, state: str, causes: Causes
) -> Iterator[str]:
    kinds = {
        f"not {state} at all": [e for e in entries if e.tolerates < 0],
        f"{state}, but not through the failures asked": [
            e for e in entries if 0 <= e.tolerates < e.redundancy
        ],
        "still waiting for work": [e for e in entries if e.tolerates >= e.redundancy],
    }
    for words, found in kinds.items():
        if found:
            yield f"{plural(len(found), noun)} {words}: {some(found, NAMED, causes.name)}"


def _conditions(outcome: Outcome) -> Iterator[Line]:
    """Yield the conditions that are not met."""
    if unmet := [each for each in outcome.data.conditions if each.verdict != "survives"]:
        shown, _ = ConditionWords(outcome).worst_first(min(STORIES, len(unmet)))
        for line in shown:
            yield from under("Condition", filter(None, [line.outcome(), line.remedy]))
        told = {line.condition.id for line in shown}
        if rest := [each for each in unmet if each.id not in told]:
            yield "", the_rest(rest)


def _mending(outcome: Outcome) -> Iterator[Line]:
    """Yield the price of mending all that fails, unless one line above has given it."""
    result, plan = outcome.data, scores.plan_of(outcome.data)
    verdicts = [each.verdict for each in (*result.groups, *result.buses)]
    verdicts += [condition.verdict for condition in result.conditions]
    if verdicts.count("fails") > 1 and not (plan and plan.left_short):
        answer = executive_summary.cost_of_mending(outcome, amount)
        yield from under("To mend", filter(None, [answer.short, answer.detail]))
    elif plan and plan.unmet and "fails" in verdicts:
        yield "To mend", executive_summary.more_offers(outcome)


def _cost(outcome: Outcome, result: RunResult) -> Iterator[str]:
    prices, plan = Prices(outcome), result.plan
    if not prices.kinds:
        yield "not known: no prices were given"
        return
    yield money.account(result) + prices.without(p.component for p in result.purchases)
    yield from money.leases_on_what_is_owned(outcome)
    if (runs := result.replications) > 1:
        yield f"cost and date are of the first of {runs:,} runs; the verdict is the worst of all"
    if plan and plan.spend is not None and plan.yearly_lease and money.leases_counted(outcome):
        yield f"whole plan: {money.list_price(outcome, plan)}"
    elif plan and plan.spend is None and not result.money.unpaid:
        yield f"{plural(plan.pmus, 'new PMU')}; {spending.how_cheap(outcome, plan)}"


def _date(outcome: Outcome, result: RunResult) -> Iterator[str]:
    requests, horizon = result.requests, when(result.horizon_days, result.start)
    done = [r.delivered_days for r in requests if r.delivered_days is not None]
    if not requests:
        yield f"no work was asked for by {horizon}"
    elif len(done) < len(requests):
        steps = f"{len(done):,} of {plural(len(requests), 'step')} done"
        yield f"not finished by {horizon}: {steps}"
    else:
        end = when(outcome.last_delivery(), result.start)
        yield f"the work is done by {end}; judged as of {horizon}"


def _more_money(outcome: Outcome, result: RunResult) -> Iterator[str]:
    """Yield what to do about work that waits for money."""
    if not (unpaid := [request for request in result.requests if request.paid_days is None]):
        return
    never = any(request.status == "never payable" for request in unpaid)
    advice = "raise the budget, or " + ("let it run longer" if never else "extend the horizon")
    yield f"{advice}: about {amount(result.money.unpaid, result.currency)} is still to buy"
    yield from scores.ask_for_the_best(outcome)


def _notes(outcome: Outcome, causes: Causes) -> Iterator[str]:
    """Yield what the reader must know to trust the answer."""
    if taken := outcome.scenario.provenance.taken_as_built:
        yield f"{taken_in_words(taken)}."
    yield from missing_geography(outcome.data, causes.names)
    yield from cautions.cautions(outcome, causes.names)
    if (plan := scores.plan_of(outcome.data)) and not plan.repeatable:
        yield searches.MAY_NOT_REPEAT
