"""The first screen of a result: what went wrong, and the four figures that matter most."""

from collections.abc import Iterator
from typing import NamedTuple

from gridsim.analysis.result import Result
from gridsim.reporting import figures, sentences
from gridsim.reporting.figures import amount, plural
from gridsim.reporting.sentences import Record, some


class Tile(NamedTuple):
    label: str
    value: str
    note: str


class Trouble(NamedTuple):
    group: Record
    cause: str
    remedy: str
    command: str | None  # shows the replication in which it happened, if that is not the first


def trouble(data: Record) -> list[Trouble]:
    waiting = sentences.open_requests(data)
    return [
        Trouble(
            group,
            sentences.cause(group, data, waiting),
            sentences.remedy(group, data) or _patience(group, data, waiting),
            other_replication(group, data),
        )
        for group in sentences.troubled(data)
    ]


def other_replication(group: Record, data: Record) -> str | None:
    """The command that shows a group's worst replication, unless the page shows that one."""
    if group.get("replication") == data.get("first_replication"):
        return None
    return f"{data['provenance']['command']} --replication {group['replication']}"


def _patience(group: Record, data: Record, waiting: Record) -> str:
    """What a pending request needs."""
    if group["verdict"] != "pending":
        return ""
    if data["command"] == "verify":
        return "Run the rollout to plan what it needs."
    request = None if other_replication(group, data) else waiting.get(group["id"])
    return {
        "installing": "Extend the horizon, or shorten the work.",
        "never payable": "Raise the budget.",
    }.get(request["status"] if request else "", "Raise the budget, or extend the horizon.")


def tiles(result: Result) -> list[Tile]:
    data = result.data
    first = [_cost(data), _completion(data)] if result.first else [_network(result), _proof(data)]
    return [*first, _availability(result), _observability(data)]


def cautions(data: Record) -> Iterator[str]:
    """What a reader should know even if every group survives."""
    if arrears := data.get("money", {}).get("arrears"):
        yield f"Leases of {amount(arrears, data['currency'])} are in arrears."
    if short := [r["group"] for r in data.get("requests", ()) if r["status"] == "delivered short"]:
        yield f"Delivered with less redundancy than asked: {some(short)}."
    if later := data.get("requests_after_horizon"):
        yield f"Not simulated or judged: {plural(later, 'request')} due after the horizon."
    if unlinked := [site for group in data["groups"] for site in group["unlinked_pmus"]]:
        yield f"PMUs with no link: {some(unlinked)}. A group can ask for link_every_pmu."


def _cost(data: Record) -> Tile:
    total, found = data["cost"]["total"], data["hindsight"]
    note = "There is no hindsight bound."
    if found and (bound := found["lp_bound"]):
        gap = total / bound - 1
        side = "below" if gap < -1e-6 else "above"
        note = f"{abs(gap):.1%} {side} the hindsight bound of {amount(bound)}."
        if found["optimum"] is not None:
            note += f" Integer optimum {amount(found['optimum'])}, gap {found['gap']:.2%}."
    if leases := sum(data["money"][key] for key in ("leases_paid", "arrears", "leases_accrued")):
        note += f" Leases add {amount(leases)}."
    return Tile("Cost" + _first_run(data), amount(total, data["currency"]), note)


def _completion(data: Record) -> Tile:
    finish, runs, requests = (
        data["estimates"]["completion_days"],
        data["replications"],
        data["requests"],
    )
    if not requests:
        return Tile("Completion", "No requests", "Nothing was asked for within the horizon.")
    done = sum(request["delivered_days"] is not None for request in requests)
    note = f"{done:,} of {plural(len(requests), 'request')} delivered{_first_run(data)}."
    if finish["mean"] is None:
        return Tile("Completion", "Not in the horizon", note)
    date, interval = split(figures.moment(finish, data["start"]))
    if runs > 1:
        among = f"{finish['samples']:,} of {runs:,} runs completed."
        note = f"{interval} {among} {note}"
    return Tile("Completion", date, note)


def _availability(result: Result) -> Tile:
    label, groups = "Worst availability", result.data["groups"]
    measured = [group for group in groups if group["availability"]["mean"] is not None]
    worst = min(measured, key=lambda group: group["availability"]["mean"], default=None)
    if worst and worst["availability"]["mean"] < 1:
        found = worst["availability"]
        note = f"Group {worst['id']}, simulated. {split(figures.availability(found))[1]}"
        return Tile(label, figures.percent(found["mean"]), note)
    long_run = ""
    if bounded := [group for group in groups if group["availability_bounds"] and group["sites"]]:
        lowest = min(bounded, key=lambda group: group["availability_bounds"]["low"])
        span = figures.bounds(**lowest["availability_bounds"])
        long_run = f"Group {lowest['id']} has {span} in the long run, if failures are independent."
        if not worst:
            return Tile(label, f"≥ {span.partition(' ')[0]}", long_run)
    if worst and result.scenario.failures.modelled:
        return Tile(label, "No outage seen", f"That does not show that there are none. {long_run}")
    return Tile(label, "Not measured", "No failures were simulated.")


def _observability(data: Record) -> Tile:
    if (seen := data["observability"]) is None:
        return Tile("Observability", "Not measured", "The scenario has no power grid.")
    if data["command"] == "verify":
        return Tile("Observability", figures.percent(seen), "Of buses, with nothing failed.")
    overall = figures.share(data["estimates"]["observability"])
    note = f"Of buses at the end{_first_run(data)}. Over the whole time {overall}."
    return Tile("Observability", figures.percent(seen), note)


def _network(result: Result) -> Tile:
    kinds = [part.kind for part in result.audit.built]
    gateways, links = kinds.count("gateway"), kinds.count("access_link")
    note = f"With {plural(gateways, 'gateway')} and {plural(links, 'access link')}."
    return Tile("Built", plural(kinds.count("pmu"), "PMU"), note)


def _proof(data: Record) -> Tile:
    facts = data["verification"]
    note = (
        f"By injecting {facts['failure_sets_injected']:,}, "
        f"among {plural(facts['components_in_scope'], 'component')} in scope."
    )
    return Tile("Failure sets covered", f"{facts['failure_sets_covered']:,}", note)


def _first_run(data: Record) -> str:
    return " in the first run" if data["replications"] > 1 else ""


def split(estimate: str) -> tuple[str, str]:
    """An estimate's text as its mean, and a sentence for its interval if it has one."""
    mean, _, interval = estimate.partition(" (")
    return mean, interval and f"95% interval {interval[:-1]}."
