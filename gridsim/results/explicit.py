"""A network, its equipment and its requests, in a scenario's explicit form."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from itertools import zip_longest
from typing import Any

from gridsim.model.components import Component, in_buying_order
from gridsim.model.geography import Hazard, Point
from gridsim.model.grid import Grid
from gridsim.model.kinds import SALES
from gridsim.model.network import Link, Network, Offer
from gridsim.model.rollout import Request, Targets
from gridsim.model.scenario import PlanRules
from gridsim.readers.geometry import Shape, as_wkt

YamlMap = dict[str, Any]  # a mapping in a scenario file: the whole, a section or a row


def explicit(network: Network) -> YamlMap:
    names = network.names.places
    document: YamlMap = {
        "carrier": _carrier(network),
        "sites": [
            _located(name, names, site.point, pmu_cost=site.pmu_cost, likelihood=site.likelihood)
            for name, site in network.sites.items()
        ],
        "control_centers": [_located(id, names, point) for id, point in network.centers.items()],
        "offers": [
            given({"site": end, "node": node, **_terms(offer), "access": offer.access})
            for end, offers in network.offers.items()
            for node, offer in offers.items()
        ],
        "shared_risks": [
            {"id": name, **_hazard(network.hazards[name])}
            if name in network.hazards
            else {"id": name, "components": [part.to_dict() for part in parts]}
            for name, parts in network.risks.items()
            if name not in network.ducts  # `carrier.ducts` finds them again
        ],
    }
    return document | ({"grid": _grid(network.grid, names)} if network.grid else {})


def equipment(items: Iterable[Component]) -> YamlMap:
    """Return a `built` or `on_order` section. What every path needs always has a list."""
    lists: YamlMap = {"sites": [], "gateways": [], "access_links": []}
    for item in in_buying_order(items):
        row = {"site": item.id, "node": item.node} if item.node else item.id
        lists.setdefault(SALES[item.kind].listed_as, []).append(row)
    return lists


def groups(network: Network, redundancy: Mapping[str, int]) -> list[YamlMap]:
    return [
        {
            "id": name,
            "sites": list(group.sites),
            "redundancy": redundancy.get(name, group.redundancy),
        }
        | given(
            {
                "link_every_pmu": group.link_every_pmu or None,
                "priority": group.priority or None,
                "limit_ms": group.limit_ms,
            }
        )
        for name, group in network.groups.items()
    ]


def stated(network: Network, requests: Iterable[Request]) -> Iterator[Request]:
    """As a schedule takes them: none asks for less than its group has by then."""
    targets = Targets(network, ())
    for request in requests:
        lowers = request.redundancy < targets.of[request.group]
        targets.take(request)
        if request.sites or not lowers:
            yield replace(request, redundancy=targets.of[request.group])


def request_row(request: Request) -> YamlMap:
    target = request.sites[0] if len(request.sites) == 1 else request.group
    row = {"at": in_days(request.time), request.action: target, "priority": request.priority}
    more = {"paid": request.paid or None, "observe": dict(request.observe) or None}
    planned = {
        "buy": [item.to_dict() for item in request.buy] or None,
        "last": request.last or None,
    }
    return given(row | {"redundancy": request.redundancy} | more | planned)


def access_failures(settings: Mapping[str, Any]) -> YamlMap:
    """The offer rules give way to their offers, so their rates move to `failures.access`."""
    rules = settings.get("offer_rule", [])
    rules = rules if isinstance(rules, list) else [rules]
    own = {rule["id"]: rule["failures"] for rule in rules if "failures" in rule}
    return {**settings["failures"].get("access", {}), **own}


def plan_links(plan: PlanRules) -> YamlMap:
    """A plan without its steps."""
    bought, usual = equipment(plan.links), PlanRules()
    nodes: dict[str, list[str]] = {}
    for link in bought["access_links"]:
        nodes.setdefault(link["site"], []).append(link["node"])
    keys = ("gap", "max_nodes", "max_rounds")
    rules = {key: getattr(plan, key) for key in keys if getattr(plan, key) != getattr(usual, key)}
    links = {"access_links": nodes, "carrier_links": bought.get("carrier_links")}
    return given(rules | {"sites": sorted(plan.sites) or None} | links)


def in_days(days: float | None) -> str | None:
    return None if days is None else f"{Decimal(repr(days)).normalize():f} days"


def given(record: YamlMap) -> YamlMap:
    return {key: value for key, value in record.items() if value is not None}


def _carrier(network: Network) -> YamlMap:
    nodes = [
        _located(
            name,
            network.names.nodes,
            node.point,
            gateway_lease=node.gateway_lease or None,
            gateway_cost=node.gateway_cost,
            in_substation=node.in_substation or None,
        )
        for name, node in network.nodes.items()
    ]
    ducts = network.duct_rule._asdict() if network.duct_rule else None
    if network.links is None:
        return given({"nodes": nodes, "ducts": ducts})
    rows = [
        given({"id": name, "from": link.a, "to": link.b, **_terms(link)})
        for name, link in network.links.items()
    ]
    ends = {(link.a, link.b) for link in network.links.values()}
    return given(
        {
            "nodes": nodes,
            "links": [row for row in rows if "cost" not in row],
            "links_for_sale": [row for row in rows if "cost" in row] or None,
            "ducts": ducts,
            "both_directions": "two_links" if any((b, a) in ends for a, b in ends) else None,
        }
    )


def _terms(span: Link | Offer) -> YamlMap:
    return {
        "cost": span.cost,
        "lease": span.lease or None,
        "length_km": span.length_km,
        "delay_ms": span.delay_ms,
        "lead_time": in_days(span.lead_days),
        "route": [list(point) for point in span.route] or None,
    }


def _hazard(hazard: Hazard) -> YamlMap:
    inside: YamlMap = {"sites_inside": "lost"} if hazard.sites_lost else {}
    if hazard.circle:
        return {"circle": hazard.circle._asdict()} | inside
    rings = [[[(lon, lat) for lon, lat in ring] for ring in each] for each in hazard.polygons]
    shape = Shape("area", [r[0] for r in rings], [r[1:] for r in rings])
    return {"area": {"wkt": as_wkt(shape)}} | inside


def _grid(grid: Grid, names: Mapping[str, str]) -> YamlMap:
    return {
        "buses": [
            _located(
                bus, names, grid.points.get(bus), zero_injection=bus in grid.zero_injection or None
            )
            for bus in grid.buses
        ],
        "branches": [
            given({"id": name, "from": a, "to": b})
            for (a, b), name in zip_longest(grid.branches, grid.branch_ids)
        ],
    }


def _located(id: str, names: Mapping[str, str], point: Point | None, **more: Any) -> YamlMap:
    return given({"id": id, "name": names.get(id), **(point._asdict() if point else {}), **more})
