"""The price of the work that still waits for money at the horizon."""

from dataclasses import replace
from decimal import Decimal

from gridsim.metrics.history import total
from gridsim.metrics.replication import Replication
from gridsim.planning.planner import Planner


def unpaid_cost(run: Replication) -> Decimal:
    """Return what the waiting requests would cost if they were now bought one after another.

    Their own prices can't be added up: each includes the gateways and links that they would share.
    """
    waiting = [request for request in run.history.requests if request.unpaid]
    if len(waiting) < 2:
        return total(r.unpaid.cost for r in waiting if r.unpaid and r.unpaid.cost)
    rules = run.scenario.planner
    if rules.custom:  # a user's policy must not hear of purchases that never happen
        rules = replace(rules, policy="greedy", custom=None)
    at_horizon = replace(
        run.scenario,
        built=frozenset(run.audit.built),
        on_order=frozenset(run.audit.on_order),
        planner=rules,
    )
    planner = Planner(at_horizon, run.network, run.draw.streams)
    costs = []
    for request in waiting:
        quote = planner.quote(request.as_request())
        planner.commit(quote)
        costs.append(quote.cost)
    return total(costs)
