"""What `gridsim check` reports: what was understood, and what is legal but looks like a mistake."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from math import inf

from gridsim.commands.check_conditions import (
    batteries_read,
    conditions_read,
    devices_read,
    measurements_read,
)
from gridsim.errors import some
from gridsim.model.components import gateway, pmu
from gridsim.model.demand import Demand, group_demand
from gridsim.model.draw import Draw
from gridsim.model.geography import Point
from gridsim.model.kinds import FAILING_KINDS
from gridsim.model.network import ZERO, Network
from gridsim.model.retirements import gone_with
from gridsim.model.rollout import Request
from gridsim.model.scenario import Scenario
from gridsim.planning.prices import list_price
from gridsim.planning.selector import Selector
from gridsim.readers.wording import counted
from gridsim.results.assumptions import only_for_plan
from gridsim.results.inputs import (
    BudgetRead,
    CheckResult,
    LatencyRead,
    ObservabilityRead,
    PriorityRead,
    RetirementRead,
    TableRead,
)
from gridsim.results.serialization import exact
from gridsim.scenario.offer_rules import nearest_nodes
from gridsim.verification.injection.failure_sets import inject

FAR_KM = 300
QUICK_SETS = 500_000  # a check is to be quick; `run` and `verify` are complete
PRICED_REQUESTS = 200
_NO_OFFERS = "; no further link is on offer, so list `offers` or an `offer_rule` for remedies"


def check(scenario: Scenario, drawn: Draw, planning: bool = False) -> CheckResult:
    """Return what a scenario holds, with warnings. With `planning`, it need deploy nothing
    itself."""
    network, requests = drawn.network, drawn.requests
    grid, source = network.grid, scenario.provenance
    parts = _carrier_parts(network)
    return CheckResult(
        name=scenario.name,
        sites=len(network.sites),
        carrier_nodes=len(network.nodes),
        carrier_links=len(network.links or ()) - len(network.links_for_sale),
        offers=sum(map(len, network.offers.values())) - source.unlisted_links,
        groups=len(network.groups),
        control_centers=len(network.centers),
        shared_risks=len(network.risks),
        buses=len(grid.buses) if grid else 0,
        branches=len(grid.branches) if grid else 0,
        built=len(scenario.built),
        deployments=sum(bool(request.sites) for request in requests),
        upgrades=sum(not (request.sites or request.reroute) for request in requests),
        ideal_carrier=network.ideal,
        tables=[TableRead(**table) for table in source.tables],
        notes=[
            *source.notes,
            *only_for_plan(scenario),
            *(f"only `verify` can do without prices: {p}" for p in source.unpriced),
        ],
        warnings=[
            *source.warnings,
            *_stranded_parts(network, parts),
            *_misplaced(scenario, network),
            *_loose_ends(scenario, network, requests),
            *([] if planning else _nothing_to_judge(scenario, requests)),
            *_unreachable(scenario, network, requests),
            *_unaffordable(scenario, network, requests),
        ],
        links_for_sale=len(network.links_for_sale),
        routes=sum(bool(network.route(link)) for link in network.all_links()),
        ducts=len(network.ducts) if network.duct_rule else None,
        hazards=len(network.hazards),
        region_radii_km=network.region_radii,
        observability=_observability(scenario, network),
        latency=_latency(network),
        budget=_budget(scenario),
        carrier_parts=sum(len(part) > 1 for part in parts),
        nodes_without_link=0 if network.ideal else sum(len(part) == 1 for part in parts),
        conditions=conditions_read(scenario, network),
        blackouts=len(scenario.failures.blackouts),
        batteries=batteries_read(scenario, network),
        measurements=measurements_read(network),
        devices=devices_read(scenario, network),
        start=str(scenario.start) if scenario.start else None,
        retirements=_retirements(scenario, network),
        spares=dict(scenario.work.spares),
        restock_days=scenario.work.restock_days if scenario.work.spares else None,
    )


def _retirements(scenario: Scenario, network: Network) -> list[RetirementRead]:
    return [
        RetirementRead(
            id=each.name,
            at_days=each.time,
            notice_days=each.notice_time,
            components=len(each.components),
            owned=len(scenario.owned & gone_with(network, each.components)),
        )
        for each in scenario.retirements
    ]


def _observability(scenario: Scenario, network: Network) -> ObservabilityRead | None:
    if not (asked := scenario.observability) or not network.grid:
        return None
    marked = len(network.grid.zero_injection) if asked.zero_injection else None
    scope = [kind for kind in FAILING_KINDS if kind in asked.scope]
    alike = Counter((asked.weight(bus), asked.redundancy_of(bus)) for bus in asked.buses)
    priorities = [PriorityRead(alike[each], *each) for each in sorted(alike, reverse=True)]
    return ObservabilityRead(
        len(asked.buses),
        asked.redundancy,
        scope,
        marked,
        priorities if asked.has_priorities else [],
    )


def _latency(network: Network) -> LatencyRead | None:
    if not (rules := network.latency):
        return None
    own = sum(group.limit_ms is not None for group in network.groups.values())
    limit = None if rules.limit_ms == inf else rules.limit_ms
    return LatencyRead(limit, rules.pmu_ms, rules.gateway_ms, rules.node_ms, rules.per_km_ms, own)


def _budget(scenario: Scenario) -> BudgetRead | None:
    if not (budget := scenario.budget):
        return None
    due = [amount for amount in budget.first(len(scenario.periods.bounds) - 1) if amount]
    return BudgetRead(len(due), exact(sum(due, ZERO)), scenario.currency, budget.carry_over)


def _some(names: Collection[object]) -> str:
    return some(names, most=3)


def _carrier_parts(network: Network) -> list[list[str]]:
    """Return the nodes of each separate part of the carrier, the largest part first."""
    if network.links is None:
        return [list(network.nodes)]
    parts, reached = list[list[str]](), set[str]()
    for node in network.nodes:
        if node not in reached:
            parts.append(network.outward([node]))
            reached.update(parts[-1])
    return sorted(parts, key=len, reverse=True)


def _stranded_parts(network: Network, parts: list[list[str]]) -> Iterator[str]:
    """Warn of separate parts of the carrier that no control center can link to."""
    served = {link.node for link in network.offered(network.centers)}
    stranded = [f"{min(p)} ({counted(len(p), 'node')})" for p in parts if served.isdisjoint(p)]
    if stranded and len(parts) > 1:
        yield (
            f"the carrier falls into {len(parts)} separate parts, and no control center has an "
            f"access link, built or on offer, to the part around {_some(stranded)}"
        )


def _misplaced(scenario: Scenario, network: Network) -> Iterator[str]:
    """Warn of places that are far from the carrier, have no coordinates, or are off the grid."""
    ends = {end: network.point(end) for end in (*network.sites, *network.centers)}
    points = {end: point for end, point in ends.items() if point}
    far = [end for end, near in nearest_nodes(points, network.nodes, 1) if near[0][0] > FAR_KM]
    if far:
        swapped = {end: Point(points[end].lat, points[end].lon) for end in far}
        better = any(near[0][0] <= FAR_KM for _, near in nearest_nodes(swapped, network.nodes, 1))
        hint = "; are longitude and latitude swapped?" if better else ""
        yield f"more than {FAR_KM} km from every carrier node: {_some(far)}{hint}"
    if "offer_rule" in scenario.provenance.settings:
        offered = {node for near in network.offers.values() for node in near}
        unplaced = [end for end in ends if end not in points and not network.offers.get(end)]
        unplaced += [n for n, node in network.nodes.items() if not node.point and n not in offered]
        if unplaced:
            yield f"without coordinates, and so without offers by distance: {_some(unplaced)}"
    off = [site for site in network.sites if network.grid and site not in network.grid.sees]
    if off:
        yield f"sites that are no bus of the grid, and so see nothing: {_some(off)}"


def _loose_ends(scenario: Scenario, network: Network, requests: Sequence[Request]) -> Iterator[str]:
    """Warn of links with no gateway, centers with no link, and requests after the horizon."""
    links = [item for item in sorted(scenario.built) if item.kind == "access_link"]
    if dangling := [link for link in links if gateway(link.node) not in scenario.built]:
        yield f"built with no gateway at its node, and so of no use: {_some(dangling)}"
    if isolated := [center for center in network.centers if not network.offers.get(center)]:
        yield f"control centers with no access link, built or on offer: {_some(isolated)}"
    horizon = inf if scenario.horizon is None else scenario.horizon
    if late := sum(request.time > horizon for request in requests):
        yield f"{late:,} of {len(requests):,} requests come after the horizon"


def _nothing_to_judge(scenario: Scenario, requests: Sequence[Request]) -> Iterator[str]:
    """Warn if a run would have no group to judge."""
    if scenario.horizon is not None and not scenario.built and not any(r.sites for r in requests):
        hint = "; `gridsim plan` chooses PMUs for `observability`" if scenario.observability else ""
        yield f"nothing is built and no site is deployed, so there is no group to judge{hint}"


def _unreachable(
    scenario: Scenario, network: Network, requests: Sequence[Request]
) -> Iterator[str]:
    """Warn of groups that would fall short even with every offer bought."""
    deployed = scenario.owned_sites.union(*(request.sites for request in requests))
    sites = deployed or set(network.sites)
    asked = {n: g.redundancy for n, g in network.groups.items() if not sites.isdisjoint(g.sites)}
    for request in requests:
        if request.group in asked:
            asked[request.group] = max(asked[request.group], request.redundancy)
    links = network.offered([*sites, *network.centers])
    everything = {*map(pmu, sites), *map(gateway, network.nodes), *links, *network.links_for_sale}
    demands = [
        group_demand(network, group, r, scenario.verification.scope) for group, r in asked.items()
    ]
    rules = replace(scenario.verification, max_failure_sets=QUICK_SETS, samples=1000)
    findings = inject(network, everything, demands, rules).findings
    no_path = "no path in time" if network.latency else "no path"
    short = [
        f"{group} (r={asked[group]}; {' + '.join(map(str, finding.breaking_set)) or no_path})"
        for group, finding in zip(asked, findings, strict=True)
        if finding.breaking_set is not None
    ]
    if short:
        fact = f"even with every offer bought, these can't reach their redundancy: {_some(short)}"
        yield fact if network.sells_more_links(scenario.owned) else fact + _NO_OFFERS


def _unaffordable(
    scenario: Scenario, network: Network, requests: Sequence[Request]
) -> Iterator[str]:
    """Warn of a deployment that the budget cannot pay for.

    The first is charged all that it needs. A later one, or one that others may pass, is charged
    only its own PMUs and access links.
    """
    if (budget := scenario.budget) is None or scenario.provenance.unpriced:
        return
    selector = Selector(network, scenario.verification, scenario.planner.carrier_aware)
    owned, price = scenario.owned, list_price(scenario, network)
    allocations = budget.first(len(scenario.periods.bounds) - 1)
    if scenario.earlier:
        allocations[0] += scenario.earlier.balance or ZERO
    most = sum(allocations, ZERO) if budget.carry_over else max(allocations)
    horizon = inf if scenario.horizon is None else scenario.horizon
    due = [request for request in requests if request.sites and request.time <= horizon]
    may_be_passed = budget.queue == "affordable" and len(requests) > 1
    for index, request in enumerate(due[:PRICED_REQUESTS]):
        redundancy = max(request.redundancy, network.groups[request.group].redundancy)
        demand = Demand("group", request.group, request.sites, redundancy, selector.rules.scope)
        items = selector.select([demand], owned, price).items
        if index > 0 or may_be_passed:
            items = items.intersection(network.offered(request.sites))
        cost = network.total(items | (set(map(pmu, request.sites)) - owned))
        fact = f"deploying {request.group} costs about {cost.normalize():,f}"
        if cost > most:
            ceiling = f"the balance can reach only {most.normalize():,f} by the horizon"
            yield f"the budget is too small for one request: {fact}, and {ceiling}"
            return
        if index == 0 and cost > max(allocations):
            yield f"one allocation is too small for the first request, which will wait: {fact}"
