"""Where a run stopped, as a self-contained scenario in the explicit form."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from math import fsum

from gridsim.metrics.replication import Replication
from gridsim.model.batteries import BlackoutEvent
from gridsim.model.network import ZERO
from gridsim.model.retirements import announced_by
from gridsim.model.scenario import Budget, days_after, to_money
from gridsim.planning.prices import list_price
from gridsim.results.explicit import (
    YamlMap,
    access_failures,
    carried_settings,
    equipment,
    given,
    group_rows,
    in_days,
    network_sections,
    order_row,
    plan_section,
    request_row,
    schedulable,
)
from gridsim.results.explicit_conditions import (
    blackout_row,
    conditions_section,
    retirements_section,
)
from gridsim.scenario.times import parse_moment
from gridsim.version import FORMAT

# The settings that are not carried over as they stand.
_REWRITTEN = (
    "start",
    "horizon",
    "replications",  # left out, since a design is that of one replication
    "first_replication",
    "failures.outages",
    "budget",
    "continues",
    "plan",
)


def design(run: Replication) -> YamlMap:
    """Return what `design.yaml` holds: a scenario whose day 0 is the run's horizon."""
    scenario, network, history = run.scenario, run.network, run.history
    settings = scenario.provenance.settings
    document: YamlMap = {"format": FORMAT, "name": scenario.name, "seed": scenario.seed}
    if scenario.start:
        document["start"] = str(scenario.start + timedelta(int(run.horizon)))
    ends_on_a_date = isinstance(parse_moment(settings["horizon"]), date)
    document["horizon"] = f"{run.horizon} days" if ends_on_a_date else settings["horizon"]
    document |= carried_settings(scenario, _REWRITTEN)
    document["failures"] = _failures_ahead(run, document["failures"])
    if "plan" in settings or scenario.plan.links:
        document["plan"] = plan_section(scenario) | _sum_left(run)
    if run.number:
        document["first_replication"] = run.number
    if scenario.budget:
        document["budget"] = _budget_ahead(run, scenario.budget, settings["budget"])
    rollout = document.pop("rollout")  # it goes last, after the long lists
    return document | {
        **network_sections(network, settings["defaults"]),
        **conditions_section(scenario.conditions),
        **retirements_section(scenario.retirements, run.horizon),
        "groups": group_rows(network, _served_redundancy(run)),
        "built": equipment(history.standing()),
        "on_order": equipment(order.component for order in history.unfinished),
        "continues": _continues(run),
        "rollout": rollout | {"schedule": [*_undelivered(run), *_after_horizon(run)]},
    }


def _sum_left(run: Replication) -> YamlMap:
    """Return `spend` less what the run has bought, so that a new plan does not spend it twice."""
    spend = run.scenario.plan.spend
    if spend is None:
        return {}
    price = list_price(run.scenario, run.network)
    spent = fsum(price(purchase.component) for purchase in run.history.purchases)
    return {"spend": to_money(max(0.0, spend - spent))}


def _failures_ahead(run: Replication, carried: YamlMap) -> YamlMap:
    """Return the section `failures`, with only the outages and blackouts that are not over."""
    failures = {key: value for key, value in carried.items() if value}
    if outages := list(_outages_ahead(run)):
        failures["outages"] = outages
    if blackouts := list(_blackouts_ahead(run)):
        failures["blackouts"] = [blackout_row(event) for event in blackouts]
    if access := access_failures(run.scenario.provenance.settings):
        failures["access"] = access
    return failures


def _budget_ahead(run: Replication, budget: Budget, stated: YamlMap) -> YamlMap:
    """Return the section `budget`, with only the allocations that are still to come."""
    past = len(run.scenario.periods.bounds) - 1
    ahead = {key: value for key, value in stated.items() if key not in ("amount", "amounts")}
    if budget.until is not None:
        ahead["until"] = in_days(max(0.0, days_after(budget.until, run.horizon)))
    if "amount" in stated and "every" in stated:
        return {"amount": replace(budget, periods=None).first(past + 1)[-1]} | ahead
    return {"amounts": list(budget.listed[past:]) or [ZERO]} | ahead


def _continues(run: Replication) -> YamlMap:
    """Return the section `continues`: the books and the unfinished orders at the horizon."""
    scenario, books = run.scenario, run.history.closing
    announced = announced_by(scenario.retirements, run.horizon)
    after, began, earlier = run.horizon, scenario.start, scenario.earlier
    if earlier and (scenario.budget is None or earlier.balance is not None):
        after, began = after + earlier.days, earlier.start
    return given(
        {
            "after": in_days(after),
            "began": str(began) if began else None,
            "balance": books.balance,
            "arrears": books.arrears,
            "leases_accrued": books.leases_accrued,
            "orders": list(_orders(run)),
            "announced": [each.name for each in announced if each.components] or None,
            "observed": _observed(run) if scenario.retirements else None,
        }
    )


def _observed(run: Replication) -> dict[str, int] | None:
    """Return the buses that paid requests asked for, which a later notice may have to reroute."""
    levels = dict(run.scenario.earlier.observed if run.scenario.earlier else ())
    for request in (request for request in run.history.requests if request.paid):
        levels |= {bus: max(level, levels.get(bus, 0)) for bus, level in request.asked.observe}
    return levels or None


def _orders(run: Replication) -> Iterator[YamlMap]:
    """Yield the unfinished orders. One that no crew has begun keeps the time stated for it."""
    earlier = run.scenario.earlier
    stated = {order.item: order.install_days for order in earlier.orders} if earlier else {}
    for order in run.history.unfinished:
        begun = order.install_days is not None
        install_days = order.install_days if begun else stated.get(order.component)
        yield order_row(order.component, order.lead_days, install_days)


def _outages_ahead(run: Replication) -> Iterator[YamlMap]:
    """Yield what is left of each scripted outage, with times counted from the horizon."""
    for outage in run.scenario.failures.outages:
        begins, lasts = _part_ahead(run, outage.time, outage.duration)
        if lasts > 0:
            yield {
                "id": outage.name,
                "at": in_days(begins),
                "duration": in_days(lasts),
                "components": [part.to_dict() for part in outage.components],
            }


def _blackouts_ahead(run: Replication) -> Iterator[BlackoutEvent]:
    """Yield the random blackouts, and what is left of each other one."""
    for event in run.scenario.failures.blackouts:
        if event.time is None:
            yield event
            continue
        begins, lasts = _part_ahead(run, event.time, event.blackout.days)
        if event.time >= run.horizon:  # rounded, it might outlast a battery that just holds
            yield replace(event, time=begins)
        elif lasts > 0:
            yield replace(event, time=begins, blackout=replace(event.blackout, days=lasts))


def _part_ahead(run: Replication, time: float, duration: float) -> tuple[float, float]:
    """Return when something begins, counted from the horizon, and how long it lasts from then."""
    begins = max(0.0, days_after(time, run.horizon))
    ends = days_after(time + duration, run.horizon)
    return begins, days_after(ends, begins)


def _served_redundancy(run: Replication) -> dict[str, int]:
    """Return the redundancy of each group whose requests were served."""
    delivered = run.history.asked(delivered=True)
    return run.history.raised | {request.group: request.redundancy for request in delivered}


def _undelivered(run: Replication) -> Iterator[YamlMap]:
    """Yield the requests that are not delivered yet, each as due on day 0."""
    for waiting in run.history.requests:
        if waiting.delivered is None:
            request = waiting.as_request()
            usual = run.network.groups[request.group].priority
            priority = None if request.priority == usual else request.priority
            yield request_row(replace(request, time=0, priority=priority, paid=bool(waiting.paid)))


def _after_horizon(run: Replication) -> Iterator[YamlMap]:
    """Yield the requests that are still to come, with times counted from the horizon."""
    for request in schedulable(run.network, run.draw.requests):
        if request.time > run.horizon:
            time = max(days_after(request.time, run.horizon), 1e-9)  # never rounded to day 0
            yield request_row(replace(request, time=time))
