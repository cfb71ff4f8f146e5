"""What a run bought, and how far from the cheapest that is."""

from collections import Counter
from collections.abc import Iterator
from math import ceil

from gridsim.model.components import Kind, kind_name
from gridsim.reporting.formatting import amount, plural
from gridsim.results.outcome import Outcome
from gridsim.results.result import RunResult
from gridsim.results.rollout import PlanEntry


def bought(result: RunResult) -> str:
    cost, kinds = result.cost, Counter(purchase.component.kind for purchase in result.purchases)
    sums: dict[Kind, float] = {
        "pmu": cost.pmus,
        "gateway": cost.gateways,
        "access_link": cost.access_links,
    }
    if kinds["carrier_link"]:
        sums["carrier_link"] = cost.carrier_links
    return ", ".join(f"{plural(kinds[k], kind_name(k))} ({amount(sums[k])})" for k in sums)


def gap(plan: PlanEntry) -> str:
    """Return the plan's gap as a percentage, rounded up so that it never reads as 0."""
    return f"{max(ceil(round(plan.gap * 1000, 9)), 1) / 10:g}%"


def plan(outcome: Outcome) -> Iterator[str]:
    result = outcome.data
    if not (isinstance(result, RunResult) and (found := result.plan)):
        return
    price, years = amount(found.cost, result.currency), outcome.scenario.planner.lease_years
    if years and any(map(outcome.audit.network.lease, outcome.audit.network.for_sale())):
        price += (
            " with 1 year of leases" if years == 1 else f" with {amount(years)} years of leases"
        )
    whole = f"{plural(found.pmus, 'new PMU')}, at {price}"
    if found.gap:
        bound = f"no design costs less than {amount(found.bound)}, a gap of {gap(found)}"
        yield f"{whole}; {bound}, so a cheaper one may exist"
    elif found.unmet:
        yield f"{whole}; proved the cheapest for what can be met (gap 0)"
    else:
        yield f"{whole}; proved the cheapest (gap 0)"


def hindsight(result: RunResult) -> str | None:
    found = result.hindsight
    if result.plan or not found or not (bound := found.lp_bound):
        return None
    words = f"{found.excess:.1%} above the hindsight bound of {amount(bound)}"
    if result.cost.pmus and found.excess_without_pmus is not None:
        words += f" ({found.excess_without_pmus:.1%} without the PMUs, which no policy chooses)"
    if found.optimum is not None:
        best = amount(found.optimum)
        if found.gap:
            words += f"; a search that was cut short found {best}, with a gap of {found.gap:.2%}"
        elif found.leaves_out:
            words += f"; with whole items the bound is {best}"
        else:
            words += f"; the optimum is {best}"
    if found.leaves_out:
        words += f"; the bound leaves out {', '.join(found.leaves_out)}"
    return words
