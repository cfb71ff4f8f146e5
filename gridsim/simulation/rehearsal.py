"""What requests would buy, tried out beside the real run: a plan's steps before they are fixed, and
the requests that still wait at the horizon."""

from collections.abc import Iterable, Set
from dataclasses import replace
from math import inf

from gridsim.model.components import Component
from gridsim.model.draw import Draw
from gridsim.model.failures import Failures
from gridsim.model.retirements import announced_by
from gridsim.model.rollout import Request, Targets
from gridsim.model.scenario import Scenario
from gridsim.planning.offline.own_requests import Served
from gridsim.planning.planner import Planner, Quote
from gridsim.simulation.events import Paid, Purchased, Requested
from gridsim.simulation.rollout import simulate


def rehearse(scenario: Scenario, drawn: Draw) -> list[Served]:
    """Run a rollout with no failure and no budget cut. Return what becomes of each request that is
    not void, reroutes included, in the order in which they are served, the unpaid ones last."""
    budget = scenario.budget and replace(scenario.budget, cut_chance=0)
    events = simulate(replace(scenario, budget=budget, failures=Failures()), drawn).milestones
    arrived = {event.request: event for event in events if isinstance(event, Requested)}
    paid = {event.request: event.time for event in events if isinstance(event, Paid)}
    items: dict[int, list[Component]] = {number: [] for number in arrived}
    for event in events:
        if isinstance(event, Purchased):
            items[event.request].append(event.component)

    unpaid = [number for number in arrived if number not in paid]
    owned = scenario.owned.union(*items.values())
    quotes = quotes_at_horizon(scenario, drawn, owned, (arrived[n].as_request() for n in unpaid))
    items |= {number: list(quote.items) for number, quote in zip(unpaid, quotes, strict=True)}

    # The log has the stated requests in order, and between them the reroutes that notices bring.
    numbers = (number for number, event in arrived.items() if event.retirement is None)
    targets = Targets(drawn.network, scenario.owned_sites)
    stated = dict(zip(numbers, (r for r in drawn.requests if targets.take(r)), strict=False))
    reroutes = arrived.keys() - stated
    requests = stated | {n: replace(arrived[n].as_request(), reroute=True) for n in reroutes}
    return [Served(requests[n], paid.get(n, inf), tuple(items[n])) for n in (*paid, *unpaid)]


def quotes_at_horizon(
    scenario: Scenario, drawn: Draw, owned: Set[Component], requests: Iterable[Request]
) -> list[Quote]:
    """Return what these requests would buy one after another, at the end of a run."""
    requests, rules = list(requests), scenario.planner
    if not requests:
        return []
    if rules.custom:  # a user's policy must not hear of purchases that never happen
        rules = replace(rules, policy="greedy", custom=None)
    at_horizon = replace(scenario, built=frozenset(owned), on_order=frozenset(), planner=rules)
    planner, quotes = Planner(at_horizon, drawn.network, drawn.streams), []
    for retirement in announced_by(scenario.retirements, scenario.horizon or 0.0):
        planner.avoid(retirement)
    for request in requests:
        quotes.append(planner.quote(request))
        planner.commit(quotes[-1])
    return quotes
