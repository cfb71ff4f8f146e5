"""Drives a planner without the simulation."""

from gridsim.model.rollout import Targets
from gridsim.model.streams import Streams
from gridsim.planning.planner import Planner
from gridsim.scenario.offers import network_of
from gridsim.scenario.requests import requests_of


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
