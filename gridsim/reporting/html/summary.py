"""The technical summary of a result: what went wrong, and the figures that matter most."""

from typing import NamedTuple

from gridsim.model.kinds import BATTERY_KINDS
from gridsim.reporting import formatting
from gridsim.reporting.formatting import EstimateText, amount, listed, plural
from gridsim.reporting.wording import causes, money, spending, verdicts
from gridsim.reporting.wording.cautions import first_run
from gridsim.reporting.wording.names import Naming
from gridsim.results.groups import BusEntry, Judged
from gridsim.results.outcome import Outcome
from gridsim.results.provenance import one_replication
from gridsim.results.result import AnyResult, RunResult


class KeyFigure(NamedTuple):
    label: str
    value: str
    note: str


class Trouble(NamedTuple):
    entry: Judged
    bus: bool
    name: str
    cause: str
    remedy: str
    command: str | None  # shows the replication in which it happened, if that is not the first


def trouble(outcome: Outcome) -> list[Trouble]:
    data, words = outcome.data, causes.Causes(outcome)
    judged: list[Judged] = [*data.groups, *data.buses]
    if not verdicts.about_groups(data):
        judged = [*data.buses, *data.groups]  # what was asked for comes first
    return [
        Trouble(
            entry,
            isinstance(entry, BusEntry),
            words.name(entry),
            words.cause(entry) or "",
            words.remedy(entry) or "",
            other_replication(entry, data),
        )
        for entry in causes.troubled(judged)
    ]


def other_replication(entry: Judged, data: AnyResult) -> str | None:
    """The command that shows the worst replication, unless the page shows that one."""
    if (replication := causes.elsewhere(entry, data)) is None:
        return None
    return one_replication(data.provenance.command, replication)


def key_figures(outcome: Outcome) -> list[KeyFigure]:
    data = outcome.data
    first = (
        [_cost(outcome, data), _completion(data)]
        if isinstance(data, RunResult)
        else [_network(outcome), _proof(data)]
    )
    figures = [*first, _availability(data, Naming(outcome.audit.network)), _observability(data)]
    return [figure for figure in figures if figure]


def _cost(outcome: Outcome, data: RunResult) -> KeyFigure:
    notes = [money.account(data) if data.money.leases else "all of it to buy"]
    notes += [*money.leases_on_what_is_owned(outcome), *money.present_value(outcome, data)]
    if bound := spending.hindsight(data):
        notes.append(f"the purchases are {bound}")
    note = " ".join(f"{words[0].upper()}{words[1:]}." for words in notes)
    total = amount(data.money.cost_with_leases, data.currency)
    return KeyFigure("Total cost" + first_run(data), total, note)


def _completion(data: RunResult) -> KeyFigure:
    finish, runs, requests = (
        data.estimates.completion_days,
        data.replications,
        data.requests,
    )
    if not requests:
        return KeyFigure("Completion", "No requests", "Nothing was asked for within the horizon.")
    done = sum(request.delivered_days is not None for request in requests)
    note = f"{done:,} of {plural(len(requests), 'request')} delivered{first_run(data)}."
    if finish.mean is None:
        return KeyFigure("Completion", "Not in the horizon", note)
    date, interval = split(formatting.moment(finish, data.start))
    if runs > 1:
        among = f"{finish.samples:,} of {runs:,} runs completed."
        note = f"{interval} {among} {note}"
    return KeyFigure("Completion", date, note)


def _availability(data: AnyResult, names: Naming) -> KeyFigure | None:
    if not verdicts.about_groups(data):
        return None
    label, worst = "Worst availability", verdicts.least_available(data)
    if worst and worst[1] < 1:
        group, mean = worst
        interval = split(formatting.availability(group.availability))[1]
        return KeyFigure(
            label, formatting.percent(mean), f"Group {names.group(group.id)}, simulated. {interval}"
        )
    long_run = ""
    if lowest := verdicts.lowest_bounded(data):
        group, bounds = lowest
        span = formatting.bounds(bounds.low, bounds.high)
        long_run = f"Group {names.group(group.id)} has {span} in the long run"
        long_run += ", if failures are independent."
        if not worst:
            low, _ = formatting.bound_ends(bounds.low, bounds.high)
            return KeyFigure(label, f"≥ {low}", long_run)
    if worst and data.failures_modelled:
        return KeyFigure(
            label, "No outage seen", f"That does not show that there are none. {long_run}"
        )
    return None


def _observability(data: AnyResult) -> KeyFigure | None:
    if (seen := data.observability) is None or not (found := data.blinding):
        return None
    worst = len(found.worst[0].buses) if found.worst else 0
    tried = " tried" if found.tried < found.components else ""
    note = f"Of buses, with nothing down{first_run(data)}. "
    note += f"The worst single failure{tried} blinds {f'{worst:,}' if worst else 'none'}."
    return KeyFigure("Observability", formatting.percent(seen), note)


def _network(outcome: Outcome) -> KeyFigure:
    kinds = [part.kind for part in outcome.audit.built]
    gateways, links = kinds.count("gateway"), kinds.count("access_link")
    others = [plural(gateways, "gateway"), plural(links, "access link")]
    if batteries := sum(kind in BATTERY_KINDS for kind in kinds):
        others.append(plural(batteries, "battery"))
    note = f"With {listed(others)}."
    return KeyFigure("Built", plural(kinds.count("pmu"), "PMU"), note)


def _proof(data: AnyResult) -> KeyFigure:
    facts = data.bus_verification or data.verification
    among = f"{plural(facts.components_in_scope, 'component')} in scope"
    note = f"Among {among}"
    note += " for buses." if data.buses else "."
    return KeyFigure("Combinations of failures checked", f"{facts.failure_sets_covered:,}", note)


def split(estimate: EstimateText) -> tuple[str, str]:
    """Return an estimate's mean, and a sentence for its interval if it has one."""
    return estimate.mean, f"95% interval {estimate.interval}." if estimate.interval else ""
