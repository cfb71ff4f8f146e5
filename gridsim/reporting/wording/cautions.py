"""What a reader should know of a result, beyond its verdict."""

from collections.abc import Iterator

from gridsim.errors import some
from gridsim.metrics.statistics import Estimate
from gridsim.model.components import carrier_node, gateway
from gridsim.model.geography import Point
from gridsim.reporting.formatting import amount, plural
from gridsim.reporting.wording.names import Naming
from gridsim.results.outcome import Outcome
from gridsim.results.result import AnyResult, RunResult, run_count


def cautions(outcome: Outcome, names: Naming) -> Iterator[str]:
    """Yield the notes that a reader needs even if every group survives."""
    result = outcome.data
    if isinstance(result, RunResult):
        yield from _incidents(result, names)
    levels = {group.redundancy for group in result.groups} | {b.redundancy for b in result.buses}
    if result.groups and not result.verification.components_in_scope:
        yield "No component is in scope, so the groups' verdicts show only that a path exists."
    elif levels == {0}:
        who = "Nothing" if result.buses else "No group"
        yield f"{who} is asked to survive any failure (r = 0), so only a path is checked."
    if any(levels) and (spots := _nodes_at_one_spot(outcome)):
        nodes = some(spots[0], 3, names.node)
        others = f", as do those at {plural(len(spots) - 1, 'more spot')}" if spots[1:] else ""
        yield (
            f"Carrier nodes {nodes} stand at one spot{others}. They count as separate; "
            "list a shared risk if one event could take them together."
        )
    # A group with no link at all has that as its cause.
    finished = [g for g in result.groups if g.verdict != "pending" and g.unlinked_pmus != g.sites]
    if unlinked := [site for group in finished for site in group.unlinked_pmus]:
        sites = some(unlinked, spell=names.place)
        yield f"PMUs with no link: {sites}. A group can ask for link_every_pmu."


def _nodes_at_one_spot(outcome: Outcome) -> list[list[str]]:
    """Return the sets of nodes with a gateway that share their coordinates, but no listed risk."""
    network, built = outcome.audit.network, outcome.audit.built
    at: dict[Point, list[str]] = {}
    for name, node in network.nodes.items():
        if node.point and gateway(name) in built:
            at.setdefault(node.point, []).append(name)

    def share_a_risk(nodes: list[str]) -> bool:
        first, *others = (network.causes_of(carrier_node(node)) for node in nodes)
        return bool(set(first).intersection(*others))

    return [nodes for nodes in at.values() if len(nodes) > 1 and not share_a_risk(nodes)]


def all_warnings(result: AnyResult) -> list[str]:
    return [*result.provenance.warnings, *warnings(result)]


def warnings(result: AnyResult) -> Iterator[str]:
    """Yield the likely mistakes in the scenario that only running it shows."""
    if isinstance(result, RunResult) and (runs := result.runs_with.spent_from_last_day):
        how_much = _how_much(result, result.estimates.spent_from_last_day, runs)
        yield (
            "the allocation on the horizon's own day was spent too"
            f"{how_much}; set `budget.until` to the horizon to "
            "end the budget before it"
        )


def first_run(result: AnyResult) -> str:
    return " in the first run" if run_count(result) > 1 else ""


def _incidents(result: RunResult, names: Naming) -> Iterator[str]:
    runs_with, judged = result.runs_with, {group.id for group in result.groups}
    if runs := runs_with.arrears:
        how_much = _how_much(result, result.estimates.arrears, runs)
        yield f"Leases are in arrears at the end{how_much}."
    if runs := runs_with.expired:
        how_much = _how_much(result, result.estimates.expired, runs)
        yield f"Some of the budget expired unspent{how_much}."
    for runs, status, words in (
        (runs_with.delivered_short, "delivered short", "Delivered with less redundancy than asked"),
        (
            runs_with.delivered_unproved,
            "delivered unproved",
            "Redundancy on delivery is unknown, being too large to prove",
        ),
    ):
        groups = dict.fromkeys(r.group for r in result.requests if r.status == status)
        if gone := [group for group in groups if group not in judged]:
            yield f"Asked for, but retired, and so not judged: {some(gone, spell=names.group)}."
            groups = dict.fromkeys(group for group in groups if group in judged)
        if runs and (groups or not gone):
            who = f": {some(groups, spell=names.group)}{first_run(result)}" if groups else ""
            yield f"{words}{_how_often(result, runs)}{who}."
    if later := result.requests_after_horizon:
        due = f"{plural(later, 'request')} due after the horizon{first_run(result)}"
        yield f"Not simulated or judged: {due}."


def _how_often(result: RunResult, runs: int) -> str:
    return f" in {runs:,} of {result.replications:,} runs" if result.replications > 1 else ""


def _how_much(result: RunResult, overall: Estimate, runs: int) -> str:
    each = (overall.mean or 0) * result.replications / runs
    mean = " on average in those" if result.replications > 1 else ""
    return f"{_how_often(result, runs)} ({amount(each, result.currency)}{mean})"
