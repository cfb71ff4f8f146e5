"""What a run bought, and how far from the cheapest that is."""

from collections import Counter
from collections.abc import Iterator

from gridsim.model.kinds import SALES, kind_name
from gridsim.reporting.formatting import amount, plural
from gridsim.reporting.wording import money, searches
from gridsim.results.outcome import Outcome
from gridsim.results.result import RunResult
from gridsim.results.rollout import PlanEntry


def bought(result: RunResult) -> str:
    """Return how many of each kind were bought, and for how much. The kinds that every path
    needs are always named."""
    counts = Counter(purchase.component.kind for purchase in result.purchases)
    kinds = [kind for kind in SALES if counts[kind] or kind in ("pmu", "gateway", "access_link")]
    sums = {kind: amount(getattr(result.cost, SALES[kind].summed_as)) for kind in kinds}
    return ", ".join(f"{plural(counts[kind], kind_name(kind))} ({sums[kind]})" for kind in kinds)


def how_cheap(outcome: Outcome, plan: PlanEntry) -> str:
    """Return a clause on how near to the cheapest a plan is proved to be."""
    if plan.gap and not plan.bound:
        return "the plan is not proved to be the cheapest"
    by = f"more than {searches.gap(plan.gap)} " if plan.gap else ""
    leases = money.leases_counted(outcome) if plan.yearly_lease else ""
    counting = f", counting {leases}" if leases else ""
    return f"no plan that does as much is {by}cheaper{counting}"


def plan(outcome: Outcome) -> Iterator[str]:
    result = outcome.data
    if not (isinstance(result, RunResult) and (found := result.plan)):
        return
    yield f"{plural(found.pmus, 'new PMU')} in the whole plan; {money.list_price(outcome, found)}"
    if found.gap:
        bound = (
            f"no design costs less than {amount(found.bound)}, a gap of {searches.gap(found.gap)}"
        )
        yield f"{bound}, so a cheaper one may exist"
    elif found.unmet or found.left_short:
        reach = "can be" if found.unmet else "is"
        yield f"proved the cheapest for what {reach} met (gap 0)"
    else:
        yield "proved the cheapest (gap 0)"
    if not found.repeatable:
        yield searches.MAY_NOT_REPEAT


def hindsight(result: RunResult) -> str | None:
    found = result.hindsight
    if result.policy == "plan" or not found or not (bound := found.lp_bound):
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
