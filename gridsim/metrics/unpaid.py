"""The price of the work that still waits for money at the horizon."""

from decimal import Decimal

from gridsim.metrics.history import total
from gridsim.metrics.replication import Replication
from gridsim.simulation.rehearsal import quotes_at_horizon


def unpaid_cost(run: Replication) -> Decimal:
    """Return what the waiting requests would cost if they were now bought one after another.

    Their own prices can't be added up: each includes the gateways and links that they would share.
    """
    waiting = [request for request in run.history.requests if request.unpaid]
    if len(waiting) < 2:
        return total(r.unpaid.cost for r in waiting if r.unpaid and r.unpaid.cost)
    owned = run.audit.built | run.audit.on_order
    quotes = quotes_at_horizon(run.scenario, run.draw, owned, (r.as_request() for r in waiting))
    return total(quote.cost for quote in quotes)
