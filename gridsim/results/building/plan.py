"""What a result says of the plan that it ran."""

from collections.abc import Set
from dataclasses import replace

from gridsim.model.components import Component
from gridsim.planning.offline.cheapest import WholeDesign
from gridsim.planning.prices import list_price
from gridsim.results.outcome import Outcome
from gridsim.results.provenance import provenance
from gridsim.results.result import RunResult
from gridsim.results.rollout import PlanEntry, Unmet
from gridsim.results.serialization import rounded


def with_plan(
    outcome: Outcome, whole: WholeDesign, items: Set[Component], repeatable: bool
) -> Outcome:
    """Return a run's outcome as that of `plan`, with the plan's cost, bound and unmet demands."""
    data, scenario = outcome.data, outcome.scenario
    assert isinstance(data, RunResult)
    if all(request.paid_days is not None for request in data.requests):
        items = {purchase.component for purchase in data.purchases}
    cost = sum(map(list_price(scenario, outcome.audit.network), sorted(items)))
    proved = whole.design.cheapest and cost <= whole.design.cost * (1 + 1e-12)
    bound = cost if proved else min(cost, whole.design.bound)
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
    )
    changes = replace(
        data, command="plan", plan=rounded(entry), provenance=provenance(scenario, "plan")
    )
    return replace(outcome, data=changes)
