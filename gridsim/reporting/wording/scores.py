"""What a plan gets for its money: the score, what to buy next, and what keeping a plan cost."""

from collections.abc import Iterator
from math import ceil, floor, log10

from gridsim.errors import some
from gridsim.model.scenario import YEAR
from gridsim.planning.prices import list_price
from gridsim.reporting.formatting import amount, listed, percent, plural
from gridsim.reporting.wording import money
from gridsim.reporting.wording.cautions import first_run
from gridsim.reporting.wording.names import Naming
from gridsim.results.outcome import Outcome
from gridsim.results.result import AnyResult, RunResult
from gridsim.results.rollout import KeptPlan, NextPurchase, PlanEntry, Purchase

NAMED = 3
MEANING = (
    "The score is the share of the levels asked for that are met, each counted by its bus's "
    "weight. A bus has one level for being seen, and one for each failure that it must survive."
)
EACH_ALONE = "Each row adds to the plan by itself, so the prices and gains of several may overlap."


def plan_of(result: AnyResult) -> PlanEntry | None:
    return result.plan if isinstance(result, RunResult) else None


def matters(outcome: Outcome) -> bool:
    """Whether the score says more than the verdict does."""
    result, rules = outcome.data, outcome.scenario.observability
    if result.score is None or rules is None:
        return False
    return result.score < 1 or rules.has_priorities or outcome.scenario.plan.spend is not None


def weight(outcome: Outcome, bus: str) -> float | None:
    """Return a bus's weight, or None if no priorities are given."""
    rules = outcome.scenario.observability
    return rules.weight(bus) if rules and rules.has_priorities else None


def by_choice(outcome: Outcome) -> str | None:
    """Return a clause on the buses that `plan.spend` does not reach, if there are any."""
    result, plan, spend = outcome.data, plan_of(outcome.data), outcome.scenario.plan.spend
    if spend is None:
        return None
    limit = f"to stay within {amount(spend, result.currency)}{in_list_prices(outcome)}"
    if plan and plan.left_short:
        count = len(plan.left_short)
        who = f"{plural(count, 'bus')} {'was' if count == 1 else 'were'}"
        return f"{who} left short by choice, {limit}"
    replayed = isinstance(result, RunResult) and not plan and outcome.scenario.rollout.steps
    if replayed and any(bus.verdict == "fails" for bus in result.buses):
        return f"the plan that this run follows was made {limit}"
    return None


def in_list_prices(outcome: Outcome) -> str:
    """Return words that mark a sum as a list price, unless that is just the purchase price."""
    return " in list prices" if money.leases_counted(outcome) else ""


def score(outcome: Outcome) -> Iterator[str]:
    """Yield the score and, for `plan.spend`, how far from the best it may be."""
    result, plan = outcome.data, plan_of(outcome.data)
    if result.score is None or not matters(outcome):
        return
    rules = outcome.scenario.observability
    weighted = ", by weight" if rules and rules.weights else ""
    words = f"{percent(result.score)} of what was asked for the buses is met{weighted}"
    words += first_run(result)
    if not plan or plan.score is None or plan.score_bound is None:
        yield words
    elif percent(plan.score) == percent(result.score):
        yield f"{words}; {_best_possible(outcome, plan.score, plan.score_bound)}"
    else:
        yield words
        best = _best_possible(outcome, plan.score, plan.score_bound)
        yield f"the whole plan, once built, scores {percent(plan.score)}; {best}"


def _best_possible(outcome: Outcome, score: float, bound: float) -> str:
    groups = outcome.audit.network.groups.values()
    proviso = ", if its groups are to survive too" if any(g.redundancy for g in groups) else ""
    if bound <= score:
        return f"no plan for this sum does better{proviso}"
    rounded_up = ceil(round(bound * 1000, 9)) / 10  # so that it remains a bound
    return f"no plan for this sum passes {rounded_up:g}%{proviso}"


def gain(purchase: NextPurchase) -> str:
    points = float(f"{100 * purchase.gain:.2g}")
    return f"+{amount(points)} {'point' if points == 1 else 'points'}"


def items(purchase: NextPurchase, names: Naming) -> str:
    """Return the PMUs of a purchase by name, with the rest counted by kind."""
    pmus = [item for item in purchase.items if item.kind == "pmu"]
    rest = [item for item in purchase.items if item.kind != "pmu"]
    if not pmus:
        return names.counted(rest, 2)
    words = listed([names.part(item) for item in pmus])
    return f"{words} with {names.counted(rest, 0)}" if rest else words


def next_best(outcome: Outcome, names: Naming, most: int = NAMED) -> Iterator[str]:
    """Yield a line on each of the best things that more money would buy."""
    plan = plan_of(outcome.data)
    for purchase in plan.next_best[:most] if plan else ():
        price = amount(purchase.price, outcome.data.currency) + in_list_prices(outcome)
        yield f"score {gain(purchase)} for {price}: {items(purchase, names)}"


def sum_within_budget(outcome: Outcome) -> float | None:
    """Return a `plan.spend` to try if the budget does not reach the whole plan.

    It is the money that went into this plan or is left over, without any leases that a list
    price does not count. The list price of what was bought would be too much: a plan with fewer
    leases could then buy more than the budget pays for.
    """
    result = outcome.data
    if not (isinstance(result, RunResult) and result.plan and result.buses):
        return None
    if all(request.paid_days is not None for request in result.requests):
        return None
    price, books = list_price(outcome.scenario, outcome.audit.network), result.money
    left = max(0, (books.balance or 0) - books.arrears - books.leases_accrued)

    def paid_for(purchase: Purchase) -> float:
        since = purchase.in_service_days
        years = 0 if since is None else (result.horizon_days - since) / YEAR
        return min(price(purchase.component), purchase.cost + years * purchase.yearly_lease)

    reach = sum(map(paid_for, result.purchases)) + left
    if not 0 < reach < result.plan.cost:
        return None
    step = 10.0 ** (floor(log10(reach)) - 2)
    return floor(round(reach / step, 9)) * step


def ask_for_the_best(outcome: Outcome) -> Iterator[str]:
    if (reach := sum_within_budget(outcome)) is None:
        return
    yield f"for the best at about this price, plan again with --set plan.spend={reach:.12g}"
    if leases := money.leases_counted(outcome):
        yield f"a sum must pay for {leases} too, so that plan may buy less than this one"


def keeping(outcome: Outcome, names: Naming) -> Iterator[str]:
    """Yield lines on which sites of the earlier plan changed, and what staying with it cost."""
    plan = plan_of(outcome.data)
    if not plan or not (kept := plan.kept):
        return
    stay = kept.sites - len(kept.dropped)
    changes = [f"{stay:,} of the earlier plan's {plural(kept.sites, 'remaining site')} kept"]
    for label, sites in (("dropped", kept.dropped), ("added", kept.added)):
        if sites:
            changes.append(f"{len(sites):,} {label} ({some(sites, NAMED, names.place)})")
    yield "; ".join(changes)
    best = "the least cost" if plan.score is None else "the best score or the least cost"
    tie = f"a plan within {100 * kept.within:g}% of {best} counts as a tie"
    yield f"keeping cost {_price_of_keeping(kept, outcome)}; {tie}"


def _price_of_keeping(kept: KeptPlan, outcome: Outcome) -> str:
    prices = []
    if kept.extra_cost:
        prices.append(amount(kept.extra_cost, outcome.data.currency) + in_list_prices(outcome))
    if kept.score_given_up:
        prices.append(f"{100 * kept.score_given_up:.2g} points of the score")
    return listed(prices) or "nothing"
