"""What a result says of the plan that it ran."""

from collections.abc import Set
from dataclasses import replace
from math import isclose

from gridsim.model.components import Component
from gridsim.model.scenario import Scenario
from gridsim.planning.offline.keeping import Kept
from gridsim.planning.offline.whole import WholeDesign
from gridsim.planning.offline.within_a_sum import ForTheSum
from gridsim.planning.prices import list_price
from gridsim.results.outcome import Outcome
from gridsim.results.provenance import provenance
from gridsim.results.result import RunResult
from gridsim.results.rollout import KeptPlan, NextPurchase, PlanEntry, Unmet
from gridsim.results.serialization import rounded
from gridsim.verification.audit import Audit, ConditionAudit


def with_plan(
    outcome: Outcome, whole: WholeDesign, items: Set[Component], repeatable: bool
) -> Outcome:
    """Return a run's outcome as that of `plan`, with the plan's cost, bound and unmet demands."""
    data, scenario = outcome.data, outcome.scenario
    assert isinstance(data, RunResult)
    if all(request.paid_days is not None for request in data.requests):
        items = {purchase.component for purchase in data.purchases}
    network = outcome.audit.network
    cost = sum(map(list_price(scenario, network), sorted(items)))
    proved = whole.design.cheapest and cost <= whole.design.cost * (1 + 1e-12)
    bound = cost if proved else min(cost, whole.design.bound)
    bought = whole.for_the_sum
    if bought and scenario.retirements and _is_finished(data):
        bought = _at_the_horizon(bought, outcome)
    next_best = bought.next_best(frozenset(items)) if bought else ()
    entry = PlanEntry(
        cost=cost,
        bound=bound,
        gap=1 - bound / cost if cost else 0.0,
        pmus=sum(item.kind == "pmu" for item in items),
        unmet=[
            Unmet(d.kind, d.id, d.redundancy, cut, d.condition.id if d.condition else None)
            for d, cut in whole.unmet.items()
        ],
        repeatable=repeatable,
        spend=scenario.plan.spend,
        score=bought.score if bought else None,
        score_bound=bought.score_bound if bought else None,
        left_short=list(bought.left_short) if bought else [],
        next_best=[NextPurchase(list(n.items), n.price, n.gain, list(n.buses)) for n in next_best],
        kept=_kept(scenario, whole.kept, items) if whole.kept else None,
        purchases=float(network.total(items)),
        yearly_lease=float(sum(map(network.lease, items))),
    )
    changes = replace(
        data, command="plan", plan=rounded(entry), provenance=provenance(scenario, "plan")
    )
    return replace(outcome, data=changes)


def _is_finished(result: RunResult) -> bool:
    return all(request.delivered_days is not None for request in result.requests)


def _at_the_horizon(lasting: ForTheSum, outcome: Outcome) -> ForTheSum:
    """Return what a sum buys as the verdicts have it, where what retires later still counts."""
    audit = outcome.audit
    days: list[Audit | ConditionAudit] = [audit, *audit.conditions]
    short = {bus for day in days for bus, each in day.buses.items() if each.verdict != "survives"}
    score = audit.score(outcome.scenario.observability)
    found = replace(lasting, left_short=tuple(bus for bus in lasting.left_short if bus in short))
    if isclose(score or 0, lasting.score or 0):
        return found
    return replace(found, score=score, next_best=lambda _: ())  # those were for the final network


def _kept(scenario: Scenario, kept: Kept, items: Set[Component]) -> KeptPlan:
    earlier = {i.id for i in scenario.plan.keep or () if i.kind == "pmu"} - scenario.owned_sites
    now = {item.id for item in items if item.kind == "pmu"}
    return KeptPlan(
        sites=len(earlier),
        dropped=sorted(earlier - now),
        added=sorted(now - earlier),
        within=scenario.plan.keep_within,
        extra_cost=kept.extra_cost,
        score_given_up=kept.score_given_up,
    )
