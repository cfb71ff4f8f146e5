"""A trial run of a rollout, with no failure and no budget cut, by which a plan is checked."""

from dataclasses import replace
from math import inf

from gridsim.model.draw import Draw
from gridsim.model.failures import Failures
from gridsim.model.rollout import Targets
from gridsim.model.scenario import Scenario
from gridsim.planning.offline.own_requests import Served
from gridsim.planning.planner import Planner
from gridsim.simulation.events import Paid
from gridsim.simulation.rollout import simulate


def rehearse(scenario: Scenario, drawn: Draw) -> list[Served]:
    """Return what becomes of each request that comes by the horizon and is not void, in the
    order in which they are served. Those that are left waiting come last."""
    targets = Targets(drawn.network, scenario.owned_sites)
    due = [request for request in drawn.requests if request.time <= (scenario.horizon or 0)]
    pairs = [(stated, targets.take(stated)) for stated in due]
    taken = dict(enumerate(((stated, raised) for stated, raised in pairs if raised), start=1))
    paid = {number: stated.time for number, (stated, _) in taken.items()}
    if scenario.budget:
        uncut = replace(scenario.budget, cut_chance=0)
        log = simulate(replace(scenario, budget=uncut, failures=Failures()), drawn)
        paid = {event.request: event.time for event in log.milestones if isinstance(event, Paid)}
    planner, served = Planner(scenario, drawn.network, drawn.streams), []
    for number in dict.fromkeys([*paid, *taken]):
        stated, raised = taken[number]
        quote = planner.quote(raised)
        planner.commit(quote)
        served.append(Served(stated, paid.get(number, inf), quote.items))
    return served
