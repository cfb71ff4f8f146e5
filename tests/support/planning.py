"""Drives a planner without the simulation."""

from gridsim.model.demand import group_demand
from gridsim.model.rollout import Targets
from gridsim.model.streams import Streams
from gridsim.planning.planner import Planner
from gridsim.scenario.sampling import network_of, requests_of
from gridsim.verification.verdicts import judge


def planner_for(scenario, replication=0):
    """A planner, its network, and the requests that would reach it."""
    streams = Streams(scenario.seed, replication)
    network = network_of(scenario, streams)
    targets = Targets(network, scenario.owned_sites)
    requests = list(filter(None, map(targets.take, requests_of(scenario, streams))))
    return Planner(scenario, network, streams), network, requests


def serve(planner, requests):
    bought = []
    for request in requests:
        quote = planner.quote(request)
        planner.commit(quote)
        bought.append(quote.items)
    return bought


def demands(network, asked, scope):
    return [group_demand(network, group, r, scope) for group, r in asked.items()]


def judged(network, built, asked, rules):
    """Each group's judgement, by id."""
    found, _ = judge(network, built, demands(network, asked, rules.scope), rules)
    return dict(zip(asked, found, strict=True))
