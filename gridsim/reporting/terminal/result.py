"""The full summary of `run`, `plan` and `verify`, which `--details` prints."""

from collections.abc import Iterator, Sequence

from rich.text import Text

from gridsim.errors import some
from gridsim.reporting import formatting
from gridsim.reporting.formatting import amount
from gridsim.reporting.terminal.console import Line, labelled, show, text, under
from gridsim.reporting.wording import cautions, estimates, losses, money, spending, verdicts
from gridsim.reporting.wording.assumptions import main_assumptions
from gridsim.reporting.wording.causes import Causes, troubled
from gridsim.reporting.wording.conditions import ConditionWords
from gridsim.reporting.wording.headline import technical_headline
from gridsim.reporting.wording.names import Naming
from gridsim.reporting.wording.proofs import proof_lines
from gridsim.reporting.wording.summary_lines import summary_lines
from gridsim.results.groups import Judged
from gridsim.results.outcome import Outcome
from gridsim.results.result import AnyResult, RunResult

GROUPS_SHOWN = 10
WITH_BUSES = 4  # of each, as buses fail by the hundred
CONDITIONS_SHOWN = 6
_GAP = "", ""
_COLORS = {"survives": "green", "caveat": "yellow"}


def show_result(outcome: Outcome, files: str) -> None:
    result, causes = outcome.data, Causes(outcome)
    names, lines = causes.names, [_GAP]
    shown = WITH_BUSES if troubled(result.buses) else GROUPS_SHOWN
    for entries, noun in ((result.groups, ""), (result.buses, "bus ")):
        if told := list(trouble(entries, noun, causes, shown)):
            lines += [*told, _GAP]
    if result.groups and not verdicts.about_groups(result):
        lines.append(("Groups", verdicts.tally(result.groups, "group")))
    lines += _conditions(outcome)
    if found := [line for topic in summary_lines(outcome) for line in under(*topic)]:
        lines += [*found, _GAP]
    if isinstance(result, RunResult):
        lines += [
            *_spending(outcome, result),
            *_requests(result),
            *_resilience(result, names),
            _GAP,
        ]
        lines += [*_progress(result), *_service(result, names), _GAP]
    else:
        lines += _resilience(result, names)
    lines += [
        *under("Note", cautions.cautions(outcome, names)),
        *under("Assumed", main_assumptions(result.assumptions)),
    ]
    show(*heading(outcome), labelled([*lines, ("Files", files)]))


def heading(outcome: Outcome) -> list[Text]:
    """Return the scenario's name, and the headline in its verdict's color."""
    headline = technical_headline(outcome)
    color = _COLORS.get(headline.tone, "red")
    sentences = (text(sentence, f"bold {color}") for sentence in headline.sentences)
    return [text(outcome.data.name, "bold"), *sentences]


def trouble(
    entries: Sequence[Judged], noun: str, causes: Causes, most: int, most_items: int | None = None
) -> Iterator[Line]:
    """Yield the cause and remedy of each that does not survive. If there are more than `most`,
    those that are alike share a line."""
    found = troubled(entries)
    alike: dict[object, list[Judged]] = {}
    for entry in found:
        story = entry.verdict, entry.redundancy, causes.cause(entry), causes.remedy(entry)
        alike.setdefault(story if len(found) > most else entry.id, []).append(entry)
    shown = list(alike.values())[:most]
    for same in shown:
        first = same[0]
        who = f"{noun}{some(same, losses.NAMED, causes.name)} (r = {first.redundancy})"
        if len(same) > 1:
            who += ", each"
        yield first.verdict.capitalize(), f"{who}: {causes.cause(first)}"
        if cure := causes.remedy(first, most_items):
            yield "", cure
    if more := len(found) - sum(map(len, shown)):
        yield "", f"... and {more:,} more in the report."


def _conditions(outcome: Outcome) -> Iterator[Line]:
    shown, rest = ConditionWords(outcome).worst_first(CONDITIONS_SHOWN)
    yield from (("Condition", line.in_full()) for line in shown)
    if rest:
        yield "", rest
    if shown:
        yield _GAP


def _spending(outcome: Outcome, result: RunResult) -> Iterator[Line]:
    yield "Bought", spending.bought(result)
    notes = *money.leases_on_what_is_owned(outcome), *money.present_value(outcome, result)
    yield from under("Cost", [money.account(result), *notes])
    if result.policy != "plan":
        words = f"with policy {result.policy}"
        if bound := spending.hindsight(result):
            words += f", whose purchases are {bound}"
        yield "Planned", words


def _requests(result: RunResult) -> Iterator[Line]:
    if not (requests := result.requests):
        return
    paid = [result.horizon_days if r.paid_days is None else r.paid_days for r in requests]
    waits = [day - r.arrived_days for day, r in zip(paid, requests, strict=True)]
    waits = [days for days in waits if days]
    done = sum(request.delivered_days is not None for request in requests)
    waited = f"{len(waits) or 'none'} waited for money"
    if waits:
        waited += f", {sum(waits) / len(waits):,.0f} days on average and {max(waits):,.0f} at most"
    if unpaid := sum(request.paid_days is None for request in requests):
        waited = f"{unpaid:,} still unpaid; {waited}" if waits else f"{unpaid:,} still unpaid"
    yield "Requests", f"{done:,} of {len(requests):,} delivered; {waited}"
    if due := result.money.unpaid:
        yield "", f"about {amount(due, result.currency)} of work is unpaid"


def _progress(result: RunResult) -> Iterator[Line]:
    found, count = result.estimates, result.replications
    if count > 1:
        yield f"All {count:,} runs", "means, with 95% intervals"
        yield "Purchases", formatting.estimate(found.cost)
    if result.requests:
        if count > 1:
            yield "Mean wait", estimates.metric("wait_days", found.wait_days)
        yield "Completion", estimates.completion(found, result.start)
    if (below := found.days_below_redundancy).mean:
        days = formatting.estimate(below, unit=" days")
        yield "Exposure", f"on average a group lived {days} below the redundancy asked for"


def _service(result: RunResult, names: Naming) -> Iterator[Line]:
    found = result.estimates
    if found.outages.mean and (least := verdicts.least_available(result)):
        worst, _ = least
        length = formatting.estimate(found.outage_hours, unit=" hours")
        yield "Outages", f"{formatting.estimate(found.outages)} a run, each lasting {length}"
        lowest = f"; lowest {names.group(worst.id)} at {formatting.share(worst.availability)}"
        yield (
            "Availability",
            formatting.share(found.availability) + (lowest if len(result.groups) > 1 else ""),
        )
    elif found.outages.high and result.groups:
        yield "Outages", "none seen, which does not show that there are none"
    if found.observability.mean is not None:
        mean = formatting.share(found.observability)
        yield "Mean seen", f"{mean} of buses over the whole time, as simulated"


def _resilience(result: AnyResult, names: Naming) -> Iterator[Line]:
    yield from under("Proof", proof_lines(result))
    if lowest := verdicts.lowest_bounded(result):
        worst, bounds = lowest
        span = formatting.bounds(bounds.low, bounds.high)
        terms = "with independent failures, no wait for crews or spares, and no storms or blackouts"
        whose = names.group(worst.id)
        yield "Long run", f"the final network's lowest availability is {span} ({whose}), {terms}"
    yield from losses.critical(result, names)
