"""Writes a scenario back in its explicit form, for `design.yaml` and `plan.yaml`.

The lists are spelled out from the model. Every setting is carried over as it stands, unless it is
named in SPELLED_OUT or the caller rewrites it.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from itertools import zip_longest
from math import inf
from typing import Any

from gridsim.model.components import Component, in_buying_order
from gridsim.model.geography import Hazard, Point
from gridsim.model.grid import Grid
from gridsim.model.kinds import SALES
from gridsim.model.network import Link, Network, Offer
from gridsim.model.rollout import Request, Targets
from gridsim.model.scenario import Scenario
from gridsim.readers.geometry import Shape, as_wkt
from gridsim.scenario.schema.timeline import Plan
from gridsim.scenario.times import UNLIMITED, endurance_days, parse_endurance, parse_span

YamlMap = dict[str, Any]  # a mapping in a scenario file: the whole, a section or a row


# The settings that give way to the prices, offers and requests that they made.
SPELLED_OUT = (
    "defaults.pmu_cost",
    "defaults.gateway_cost",
    "defaults.gateway_lease",
    "offer_rule",
    "synthetic",
    "rollout.deployments",
    "rollout.upgrades",
)


def carried_settings(scenario: Scenario, rewritten: Collection[str]) -> YamlMap:
    """Return every setting that is neither spelled out nor among the keys `rewritten`."""
    settings = _without(scenario.provenance.settings, {*SPELLED_OUT, *rewritten})
    if not settings["defaults"]:
        del settings["defaults"]
    return settings


def _without(section: Mapping[str, Any], paths: Collection[str], prefix: str = "") -> YamlMap:
    """Return a copy of nested settings without these keys, each spelled as for `--set`."""
    return {
        key: _without(value, paths, f"{prefix}{key}.") if isinstance(value, Mapping) else value
        for key, value in section.items()
        if prefix + key not in paths
    }


def network_sections(network: Network, defaults: Mapping[str, Any]) -> YamlMap:
    """Return the sections that describe a network, with every price and offer listed. A battery is
    listed where it differs from these `defaults`."""
    names, batteries = network.names.places, network.batteries
    at_sites = _own_batteries(batteries.sites, defaults.get("site_battery"))
    at_nodes = _own_batteries(batteries.nodes, defaults.get("node_battery"))
    at_centers = _own_batteries(batteries.centers, UNLIMITED)
    document: YamlMap = {
        "carrier": _carrier(network, at_nodes),
        "sites": [
            _located(
                name,
                names,
                site.point,
                pmu_cost=site.pmu_cost,
                likelihood=site.likelihood,
                battery=at_sites.get(name),
            )
            for name, site in network.sites.items()
        ],
        "control_centers": [
            _located(id, names, point, battery=at_centers.get(id))
            for id, point in network.centers.items()
        ],
        "offers": [
            given({"site": end, "node": node, **_terms(offer), "access": offer.access})
            for end, offers in network.offers.items()
            for node, offer in offers.items()
        ],
        "shared_risks": [
            {"id": name, **hazard_keys(network.hazards[name])}
            if name in network.hazards
            else {"id": name, "components": [part.to_dict() for part in parts]}
            for name, parts in network.risks.items()
            if name not in network.ducts  # `carrier.ducts` finds them again
        ],
    }
    if network.grid:
        at_other_buses = {bus: at_sites[bus] for bus in at_sites.keys() - network.sites}
        document["grid"] = _grid(network.grid, names, at_other_buses)
    if network.grid and network.grid.measurements:
        document["measurements"] = list(_measurement_rows(network.grid))
    return document


def _own_batteries(figures: Mapping[str, float], default: str | None) -> dict[str, str]:
    """Return the `battery` of each place whose figure is not the default."""
    usual = endurance_days(parse_endurance(default)) if default else None
    return {
        place: UNLIMITED if days == inf else in_hours(days)
        for place, days in figures.items()
        if days != usual
    }


def _measurement_rows(grid: Grid) -> Iterator[YamlMap]:
    for site, branches in grid.measurements:
        if not branches:
            yield {"site": site}
        for branch in sorted(branches):
            yield {"site": site, "branch": branch}


def equipment(items: Iterable[Component]) -> YamlMap:
    """Return a `built` or `on_order` section. What every path needs always has a list."""
    lists: YamlMap = {"sites": [], "gateways": [], "access_links": []}
    for item in in_buying_order(items):
        row = {"site": item.id, "node": item.node} if item.node else item.id
        lists.setdefault(SALES[item.kind].listed_as, []).append(row)
    return lists


def group_rows(network: Network, redundancy: Mapping[str, int]) -> list[YamlMap]:
    """Return the rows of `groups`. A group in `redundancy` gets that in place of its own."""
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


def schedulable(network: Network, requests: Iterable[Request]) -> Iterator[Request]:
    """Yield the requests as a schedule accepts them: none asks for less than its group has.

    A deployment that does is raised to the group's redundancy, and such an upgrade is left out.
    """
    targets = Targets(network, ())
    for request in requests:
        lowers = request.redundancy < targets.of[request.group]
        targets.take(request)
        if request.sites or request.reroute or not lowers:
            yield replace(request, redundancy=targets.of[request.group])


def request_row(request: Request) -> YamlMap:
    """Return a request as a row of `rollout.schedule`."""
    target = request.sites[0] if len(request.sites) == 1 else request.group
    return given(
        {
            "at": in_days(request.time),
            request.action: target,
            "priority": request.priority,
            "redundancy": request.redundancy,
            "paid": request.paid or None,
            "observe": dict(request.observe) or None,
            "buy": [item.to_dict() for item in request.buy] or None,
            "last": request.last or None,
        }
    )


def order_row(item: Component, lead_days: float | None, install_days: float | None) -> YamlMap:
    """Return an unfinished order as a row of `continues.orders`."""
    left = {"lead_time": in_days(lead_days), "install_time": in_days(install_days)}
    return item.to_dict() | given(left)


def access_failures(settings: Mapping[str, Any]) -> YamlMap:
    """Return `failures.access`, with the rates of the offer rules, which are not written back."""
    rules = settings.get("offer_rule", [])
    rules = rules if isinstance(rules, list) else [rules]
    own = {rule["id"]: rule["failures"] for rule in rules if "failures" in rule}
    return {**settings["failures"].get("access", {}), **own}


def plan_section(scenario: Scenario) -> YamlMap:
    """Return the section `plan` without its steps, and without the settings at their defaults."""
    plan, defaults = scenario.plan, Plan().model_dump(by_alias=True)
    settings = scenario.provenance.settings.get("plan", {})
    changed = {key: value for key, value in settings.items() if value != defaults[key]}
    for key in ("keep", "keep_within"):  # that path is relative to the file that names it
        changed.pop(key, None)
    bought = equipment(plan.links)
    nodes: dict[str, list[str]] = {}
    for link in bought["access_links"]:
        nodes.setdefault(link["site"], []).append(link["node"])
    chosen = {
        "sites": sorted(plan.sites) or None,
        "access_links": nodes,
        "carrier_links": bought.get("carrier_links"),
        "site_batteries": bought.get("site_batteries"),
        "node_batteries": bought.get("node_batteries"),
    }
    return changed | given(chosen)


def in_days(days: float | None) -> str | None:
    """Return a duration as a scenario spells it, with all its digits."""
    return None if days is None else f"{Decimal(repr(days)).normalize():f} days"


def in_hours(days: float) -> str:
    """Return a duration in hours, or in days if hours would not give it back exactly."""
    hours = f"{days * 24:g} hours"
    return hours if parse_span(hours).days == days else f"{days!r} days"


def given(record: YamlMap) -> YamlMap:
    """Return a record without the keys whose value is None."""
    return {key: value for key, value in record.items() if value is not None}


def _carrier(network: Network, batteries: Mapping[str, str]) -> YamlMap:
    nodes = [
        _located(
            name,
            network.names.nodes,
            node.point,
            gateway_lease=node.gateway_lease or None,
            gateway_cost=node.gateway_cost,
            in_substation=node.in_substation or None,
            battery=batteries.get(name),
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
    """Return the keys that a carrier link and an offer have in common."""
    return {
        "cost": span.cost,
        "lease": span.lease or None,
        "length_km": span.length_km,
        "delay_ms": span.delay_ms,
        "lead_time": in_days(span.lead_days),
        "route": [list(point) for point in span.route] or None,
    }


def hazard_keys(hazard: Hazard) -> YamlMap:
    """Return the keys that say where a hazard or a blackout is."""
    inside: YamlMap = {"sites_inside": "lost"} if hazard.sites_lost else {}
    if hazard.circle:
        return {"circle": hazard.circle._asdict()} | inside
    polygons = [[[(lon, lat) for lon, lat in ring] for ring in each] for each in hazard.polygons]
    outlines = [rings[0] for rings in polygons]
    holes = [rings[1:] for rings in polygons]
    shape = Shape("area", outlines, holes)
    return {"area": {"wkt": as_wkt(shape)}} | inside


def _grid(grid: Grid, names: Mapping[str, str], batteries: Mapping[str, str]) -> YamlMap:
    return {
        "buses": [
            _located(
                bus,
                names,
                grid.points.get(bus),
                zero_injection=bus in grid.zero_injection or None,
                kv=grid.kv.get(bus),
                battery=batteries.get(bus),
            )
            for bus in grid.buses
        ],
        "branches": [
            given({"id": name, "from": a, "to": b})
            for (a, b), name in zip_longest(grid.branches, grid.branch_ids)
        ],
    }


def _located(id: str, names: Mapping[str, str], point: Point | None, **more: Any) -> YamlMap:
    """Return the row of something that has an id, and perhaps a name and coordinates."""
    return given({"id": id, "name": names.get(id), **(point._asdict() if point else {}), **more})
