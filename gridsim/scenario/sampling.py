"""Draws one replication's random offers and requests from a scenario's rules."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import accumulate
from random import Random

from gridsim.model.draw import Draw
from gridsim.model.network import Network, Offer
from gridsim.model.rollout import Deployments, Request, Upgrade
from gridsim.model.scenario import YEAR, Scenario
from gridsim.model.streams import Streams
from gridsim.planning.offline.placement import dark_without


def draw(scenario: Scenario, replication: int | None = None) -> Draw:
    """Return the random streams, network and requests of a replication, by default the first."""
    number = scenario.first_replication if replication is None else replication
    streams = Streams(scenario.seed, number)
    return Draw(streams, network_of(scenario, streams), requests_of(scenario, streams))


def network_of(scenario: Scenario, streams: Streams) -> Network:
    """Return the network of one replication, with any synthetic prices and offers drawn."""
    network, synthetic = scenario.network, scenario.synthetic
    if synthetic is None:
        return network
    nodes, names = network.nodes, list(network.nodes)
    if synthetic.gateway_costs:
        randint = streams.named("gateway costs").randint
        nodes = {
            name: replace(node, gateway_cost=Decimal(randint(*synthetic.costs)))
            for name, node in nodes.items()
        }
    stream, offers = streams.named("offers"), {}
    for end in (*network.centers, *network.sites):
        near = stream.sample(names, min(synthetic.offers_per_site, len(names)))
        drawn = {
            n: Offer(stream.randint(*synthetic.costs) * synthetic.link_cost_factor) for n in near
        }
        offers[end] = drawn | dict(network.offers.get(end, {}))
    return replace(network, nodes=nodes, offers=offers)


def requests_of(scenario: Scenario, streams: Streams) -> list[Request]:
    """Return the requests of one replication, in order of arrival.

    At one moment the schedule goes first, then deployments, upgrades and a plan's steps.
    """
    network, rollout = scenario.network, scenario.rollout
    owned = scenario.owned_sites
    requests = list(rollout.schedule)
    if rollout.deployments:
        requests += _deployments(rollout.deployments, network, owned, streams)
    planned = {
        *owned,
        *scenario.plan.sites,
        *(site for request in requests for site in request.sites),
    }
    for index, upgrade in enumerate(rollout.upgrades):
        groups = _upgraded(upgrade, network, planned, streams.named("upgrade", index))
        requests += [Request(upgrade.time, group, (), upgrade.redundancy) for group in groups]
    return sorted([*requests, *rollout.steps], key=lambda request: request.time)


def _deployments(
    rule: Deployments, network: Network, owned: set[str], streams: Streams
) -> Iterator[Request]:
    """Yield a request for each site that the rule picks from those without a PMU."""
    sites, stream = [site for site in rule.sites if site not in owned], streams.named("deployments")
    if rule.shuffled:
        stream.shuffle(sites)
    sites = sites[: round(stream.uniform(*rule.share) * len(sites))]
    times = _arrivals(rule, len(sites), streams.named("arrivals"))
    for site, time in zip(sites, times, strict=True):
        yield Request(rule.first + time, network.group_of[site], (site,))


def _arrivals(rule: Deployments, count: int, stream: Random) -> Iterable[float]:
    """Return the days after the rule's start on which `count` requests arrive."""
    gap = YEAR / rule.per_year if rule.per_year else (rule.within or 0) / max(count, 1)
    if rule.evenly:
        return [index * gap for index in range(count)]
    if rule.within:  # a Poisson process, given how many arrive
        return sorted(stream.uniform(0, rule.within) for _ in range(count))
    return accumulate(stream.expovariate(1 / gap) for _ in range(count))


def _upgraded(upgrade: Upgrade, network: Network, planned: set[str], stream: Random) -> list[str]:
    """Return the groups that an upgrade applies to."""
    if upgrade.groups is not None:
        return list(upgrade.groups)
    pmus = {}
    for name, group in network.groups.items():
        sites = [site for site in group.sites if site in planned]
        if sites:
            pmus[name] = sites
    if upgrade.share is not None:
        return stream.sample(list(pmus), round(upgrade.share * len(pmus)))
    if upgrade.most_critical and network.grid:
        dark = dark_without(network.grid, pmus)
        return sorted(dark, key=lambda group: -dark[group])[: upgrade.most_critical]
    return list(network.groups)
