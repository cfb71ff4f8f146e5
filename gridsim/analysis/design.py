"""The network that a run ended with, as a self-contained scenario in the explicit form."""

from collections.abc import Iterable, Iterator
from datetime import timedelta
from typing import Any

from gridsim.analysis.replication import Replication
from gridsim.model.components import Component, in_buying_order
from gridsim.model.geography import Point
from gridsim.model.network import Network
from gridsim.version import FORMAT

Record = dict[str, Any]

_CARRIED = (
    *("currency", "discount_rate", "work", "failures"),
    *("verification", "planner", "hindsight"),
)


def design(run: Replication) -> Record:
    scenario, network, story = run.scenario, run.network, run.story
    settings = scenario.source.settings
    document: Record = {"format": FORMAT, "name": scenario.name, "seed": scenario.seed}
    if scenario.start:  # the design's day 0 is the run's horizon
        document["start"] = str(scenario.start + timedelta(int(run.horizon)))
    dated = not any(letter.isalpha() for letter in settings["horizon"])
    document["horizon"] = f"{run.horizon} days" if dated else settings["horizon"]
    document |= {key: settings[key] for key in _CARRIED if key in settings}
    # Scripted outages belong to the time that has passed.
    document["failures"] = {k: v for k, v in settings["failures"].items() if v and k != "outages"}
    if "budget" in settings:
        document["budget"] = _budget_ahead(run, settings["budget"])
    ordered = {p.component for p in story.purchases} | scenario.on_order
    return document | {
        **_network(network),
        "groups": list(_groups(run)),
        "built": _equipment(story.in_service),
        "on_order": _equipment(ordered - story.in_service.keys()),
        "rollout": {
            "redundancy": settings["rollout"]["redundancy"],
            "schedule": list(_still_waiting(run)),
        },
    }


def _budget_ahead(run: Replication, budget: Record) -> Record:
    """A recurring budget goes on from its present size. Of any other, only what is left remains."""
    allocations = run.scenario.budget.allocations if run.scenario.budget else ()
    if "amount" in budget and "every" in budget:
        return budget | {"amount": allocations[-1]}
    left = [run.story.closing.balance, *budget.get("amounts", ())[len(allocations) :]]
    return {key: value for key, value in budget.items() if key != "amount"} | {"amounts": left}


def _network(network: Network) -> Record:
    carrier = {
        "nodes": [
            _located(name, node.point, gateway_lease=node.gateway_lease or None)
            | {"gateway_cost": node.gateway_cost}
            for name, node in network.nodes.items()
        ]
    }
    if network.links is not None:
        carrier["links"] = [
            _stated({"id": name, "from": link.a, "to": link.b, "length_km": link.length_km})
            for name, link in network.links.items()
        ]
    document: Record = {
        "carrier": carrier,
        "sites": [
            _located(name, site.point, pmu_cost=site.pmu_cost, likelihood=site.likelihood)
            for name, site in network.sites.items()
        ],
        "control_centers": [_located(name, point) for name, point in network.centers.items()],
        "offers": [
            {"site": end, "node": node, "cost": offer.cost}
            | _stated({"lease": offer.lease or None, "length_km": offer.length_km})
            for end, offers in network.offers.items()
            for node, offer in offers.items()
        ],
        "shared_risks": [
            {"id": name, "components": [part.to_dict() for part in parts]}
            for name, parts in network.risks.items()
        ],
    }
    if grid := network.grid:
        buses = [_located(bus, grid.points.get(bus)) for bus in grid.buses]
        branches = [{"from": a, "to": b} for a, b in grid.branches]
        document["grid"] = {"buses": buses, "branches": branches}
    return document


def _groups(run: Replication) -> Iterator[Record]:
    story = run.story
    served = {c.asked.group: c.asked.redundancy for c in story.cases if c.delivered is not None}
    for name, group in run.network.groups.items():
        redundancy = served.get(name, story.raised.get(name, group.redundancy))
        wishes = {
            "link_every_pmu": group.link_every_pmu or None,
            "priority": group.priority or None,
        }
        yield {"id": name, "sites": list(group.sites), "redundancy": redundancy} | _stated(wishes)


def _still_waiting(run: Replication) -> Iterator[Record]:
    for asked in (case.asked for case in run.story.cases if case.delivered is None):
        group = run.network.groups[asked.group]
        target = asked.sites[0] if len(asked.sites) == 1 else asked.group
        priority = None if asked.priority == group.priority else asked.priority
        entry = {"at": "0 days", asked.action: target, "priority": priority}
        yield _stated(entry | {"redundancy": asked.redundancy})


def _equipment(items: Iterable[Component]) -> Record:
    ordered = in_buying_order(items)
    return {
        "sites": [item.id for item in ordered if item.kind == "pmu"],
        "gateways": [item.id for item in ordered if item.kind == "gateway"],
        "access_links": [{"site": item.id, "node": item.node} for item in ordered if item.node],
    }


def _located(name: str, point: Point | None, **more: Any) -> Record:
    return _stated({"id": name, **(point._asdict() if point else {}), **more})


def _stated(record: Record) -> Record:
    return {key: value for key, value in record.items() if value is not None}
