"""Where a run stopped, as a self-contained scenario in the explicit form."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta

from gridsim.metrics.replication import Replication
from gridsim.model.network import ZERO
from gridsim.model.rollout import Request
from gridsim.model.scenario import Budget, days_after
from gridsim.results.explicit import (
    YamlMap,
    access_failures,
    equipment,
    explicit,
    given,
    groups,
    in_days,
    plan_links,
    request_row,
    stated,
)
from gridsim.version import FORMAT

_CARRIED = (
    *("currency", "discount_rate", "work", "failures"),
    *("verification", "observability", "latency", "planner", "hindsight"),
)


def design(run: Replication) -> YamlMap:
    scenario, network, history = run.scenario, run.network, run.history
    settings = scenario.provenance.settings
    document: YamlMap = {"format": FORMAT, "name": scenario.name, "seed": scenario.seed}
    if scenario.start:  # the design's day 0 is the run's horizon
        document["start"] = str(scenario.start + timedelta(int(run.horizon)))
    dated = not any(letter.isalpha() for letter in settings["horizon"])
    document["horizon"] = f"{run.horizon} days" if dated else settings["horizon"]
    document |= {key: settings[key] for key in _CARRIED if key in settings}
    document["failures"] = {k: v for k, v in settings["failures"].items() if v and k != "outages"}
    if outages := list(_outages_ahead(run)):
        document["failures"]["outages"] = outages
    if access := access_failures(settings):
        document["failures"]["access"] = access
    if "plan" in settings or scenario.plan.links:
        document["plan"] = plan_links(scenario.plan)
    if run.number:
        document["first_replication"] = run.number
    if scenario.budget:
        document["budget"] = _budget_ahead(run, scenario.budget, settings["budget"])
    return document | {
        **explicit(network),
        "groups": groups(network, _served(run)),
        "built": equipment(history.in_service),
        "on_order": equipment(order.component for order in history.unfinished),
        "continues": _stop(run),
        "rollout": {
            "redundancy": settings["rollout"]["redundancy"],
            "schedule": [*_undelivered(run), *_later(run)],
        },
    }


def _budget_ahead(run: Replication, budget: Budget, stated: YamlMap) -> YamlMap:
    """The allocations that are still to come."""
    past = len(run.scenario.periods.bounds) - 1
    ahead = {key: value for key, value in stated.items() if key not in ("amount", "amounts")}
    if budget.until is not None:
        ahead["until"] = in_days(max(0.0, days_after(budget.until, run.horizon)))
    if "amount" in stated and "every" in stated:
        return {"amount": replace(budget, periods=None).first(past + 1)[-1]} | ahead
    return {"amounts": list(budget.listed[past:]) or [ZERO]} | ahead


def _stop(run: Replication) -> YamlMap:
    scenario, books = run.scenario, run.history.closing
    after, began = run.horizon, scenario.start
    if (earlier := scenario.earlier) and (scenario.budget is None or earlier.balance is not None):
        after, began = after + earlier.days, earlier.start
    orders = [
        order.component.to_dict()
        | given(
            {"lead_time": in_days(order.lead_days), "install_time": in_days(order.install_days)}
        )
        for order in run.history.unfinished
    ]
    return given(
        {
            "after": in_days(after),
            "began": began and str(began),
            "balance": books.balance,
            "arrears": books.arrears,
            "leases_accrued": books.leases_accrued,
            "orders": orders,
        }
    )


def _outages_ahead(run: Replication) -> Iterator[YamlMap]:
    for outage in run.scenario.failures.outages:
        begins = max(0.0, days_after(outage.time, run.horizon))
        if (ends := days_after(outage.time + outage.duration, run.horizon)) > begins:
            when = {"at": in_days(begins), "duration": in_days(days_after(ends, begins))}
            yield {
                "id": outage.name,
                **when,
                "components": [p.to_dict() for p in outage.components],
            }


def _served(run: Replication) -> dict[str, int]:
    """The redundancy of the groups that asked for any."""
    delivered = run.history.asked(delivered=True)
    return run.history.raised | {request.group: request.redundancy for request in delivered}


def _undelivered(run: Replication) -> Iterator[YamlMap]:
    for waiting in (request for request in run.history.requests if request.delivered is None):
        asked, usual = waiting.asked, run.network.groups[waiting.asked.group].priority
        priority, paid = None if asked.priority == usual else asked.priority, bool(waiting.paid)
        request = Request(0, asked.group, asked.sites, asked.redundancy, priority, paid)
        yield request_row(replace(request, observe=asked.observe, buy=asked.buy, last=asked.last))


def _later(run: Replication) -> Iterator[YamlMap]:
    for request in stated(run.network, run.draw.requests):
        if request.time > run.horizon:
            yield request_row(
                replace(request, time=max(days_after(request.time, run.horizon), 1e-9))
            )
