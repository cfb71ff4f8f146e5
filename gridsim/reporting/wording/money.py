"""The one account of money: purchases, leases and their total, and what follows from them."""

from collections.abc import Iterator

from gridsim.reporting.formatting import amount, duration
from gridsim.results.outcome import Outcome
from gridsim.results.result import RunResult
from gridsim.results.rollout import PlanEntry


def account(result: RunResult) -> str:
    """Return what was spent by the horizon, as a sum whose parts are all shown."""
    money, currency = result.money, result.currency
    if not money.leases:
        return f"{amount(money.purchases, currency)} to buy"
    leases = f"{amount(money.leases)} in leases over {duration(result.horizon_days)}"
    total = amount(money.cost_with_leases, currency)
    return f"{total} = {amount(money.purchases)} to buy + {leases}"


def leases_on_what_is_owned(outcome: Outcome) -> Iterator[str]:
    """Yield a line on the leases that would be paid even if nothing were bought."""
    if yearly := sum(map(outcome.audit.network.lease, outcome.scenario.built)):
        yield f"the leases include {amount(float(yearly))} a year for what is owned at the start"


def discounting(outcome: Outcome) -> str:
    """Return such words as `discounted at 4% a year`, or nothing if there is no discounting."""
    rate = outcome.scenario.discount_rate
    return f"discounted at {100 * rate:g}% a year" if rate else ""


def present_value(outcome: Outcome, result: RunResult) -> Iterator[str]:
    """Yield a line on the present value, unless it is simply the total."""
    if how := discounting(outcome):
        value = amount(result.money.present_value, result.currency)
        yield f"{how} to the start, that has a present value of {value}"


def leases_counted(outcome: Outcome) -> str:
    """Return the leases that a list price counts, or nothing if it is just the purchase price."""
    years = outcome.scenario.planner.lease_years
    if not (years and outcome.audit.network.has_leases):
        return ""
    return "1 year of leases" if years == 1 else f"{amount(years)} years of leases"


def list_price(outcome: Outcome, plan: PlanEntry) -> str:
    """Return the whole plan's list price, and how it follows from its purchases and leases."""
    price = amount(plan.cost, outcome.data.currency)
    if not (plan.yearly_lease and (leases := leases_counted(outcome))):
        return f"{price} to buy"
    words = f"{amount(plan.purchases)} to buy + {leases} at {amount(plan.yearly_lease)} a year"
    if how := discounting(outcome):
        words += f", {how}"
    return f"list price {price} = {words}"
