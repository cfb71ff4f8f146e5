"""What the map needs to draw and search the first replication's network.

Parts refer to each other by their position in the list, so that no name is ever a key.
"""

from collections.abc import Mapping, Sequence
from math import inf
from typing import Any

from gridsim.model.components import (
    Component,
    access_link,
    carrier_link,
    carrier_node,
    gateway,
    pmu,
    substation,
)
from gridsim.model.grid import Grid
from gridsim.model.kinds import BATTERY_KINDS
from gridsim.model.latency import picoseconds
from gridsim.model.network import Network
from gridsim.reporting.html import backdrop
from gridsim.reporting.html.map_conditions import condition_records
from gridsim.reporting.html.map_places import PLACES, Places, ends_of
from gridsim.reporting.html.map_time import incident_records, protection_changes
from gridsim.reporting.html.projection import Projection
from gridsim.reporting.wording import causes
from gridsim.reporting.wording.names import Naming
from gridsim.results.groups import GroupEntry
from gridsim.results.outcome import Outcome
from gridsim.results.provenance import one_replication
from gridsim.results.result import RunResult, VerifyResult
from gridsim.verification.paths.certificate import Path
from gridsim.verification.verdicts import Judgement

MAP_SCRIPTS = (
    *("atlas.js", "conditions.js", "reach.js", "trouble.js", "voltages.js"),
    *("sphere.js", "projection.js", "viewport.js", "marks.js", "outlines.js", "labels.js"),
    *("backdrop.js", "drawing.js", "panel.js", "storms.js", "replay.js", "map.js"),
)

Index = Mapping[Component, int]
Record = dict[str, Any]


def map_data(outcome: Outcome) -> Record:
    network, data = _network(outcome), outcome.data
    what_if = data.what_if if isinstance(data, VerifyResult) else None
    down, discs = (what_if.down, what_if.circles) if what_if else ((), ())
    down = [part for part in down if part not in network.retired]
    index = {part: number for number, part in enumerate(_parts(outcome, down))}
    places = Places(network, index)
    projection = places.projection
    naming = Naming(network)
    parts = [_part(outcome, part, index, places) | _called(part, naming) for part in index]
    groups = [_group(outcome, group, index, naming) for group in data.groups]
    troubled = [bus for bus in outcome.audit.buses.values() if bus.verdict != "survives"]
    return {
        "layout": places.layout,
        "ideal": network.ideal,
        "start": data.start,
        "horizon": data.horizon_days if isinstance(data, RunResult) else 0,
        "limit": _limit(picoseconds(network.latency.limit_ms) if network.latency else inf),
        "parts": parts,
        "groups": groups + _retired_groups(outcome, index, naming),
        "buses": [_bus(judgement, index) for judgement in troubled],
        "conditions": condition_records(outcome, index),
        "down": [index[part] for part in down],
        "voltages": bool(network.grid and network.grid.kv),
        "aside": bool(places.aside),
        "projection": projection and projection._asdict(),
        "land": projection and _land(projection, parts),
        "discs": [[disc.lon, disc.lat, disc.radius_km] for disc in discs if projection],
        "storms": backdrop.storms(data.regions if projection else ()),
        "protection": protection_changes(outcome, index),
        "incidents": incident_records(outcome, index, naming),
    }


def _network(outcome: Outcome) -> Network:
    """Return the network to draw. That of a run still has what is retired in its course."""
    return outcome.first.network if outcome.first else outcome.audit.network


def _in_service(outcome: Outcome) -> Mapping[Component, float]:
    """Return all that was bought or owned and ever in service, with its first day."""
    run = outcome.first
    return run.history.in_service if run else dict.fromkeys(outcome.audit.built, 0)


def _parts(outcome: Outcome, down: Sequence[Component]) -> list[Component]:
    """Return all that is ever in service, and the places that matter though nothing is."""
    network, built = _network(outcome), _in_service(outcome)
    parts = {*built, *down, *(network.grid.components() if network.grid else ())}
    for link in (part for part in built if part.kind == "access_link"):
        parts |= {*ends_of(network, link), gateway(link.node)}
    for judgement in outcome.audit.groups.values():
        parts.update(_sensors(outcome, judgement))
    parts |= {carrier_node(part.id) for part in parts if part.kind == "gateway"}
    # An ideal carrier's other nodes carry nothing, and would only be loose dots.
    parts |= {p for p in network.infrastructure() if p.kind != "carrier_node" or not network.ideal}
    return sorted(part for part in parts if part.kind not in BATTERY_KINDS)  # these never fail


def _sensors(outcome: Outcome, group: Judgement) -> list[Component]:
    """Return a group's installed PMUs, or else all its candidates; and then its retired ones."""
    audit = outcome.audit
    wanted = list(map(pmu, audit.network.groups[group.demand.id].sites))
    retired = [p for p in wanted if p in audit.network.retired and _since(outcome, p) is not None]
    left = [sensor for sensor in wanted if sensor not in audit.network.retired]
    return ([sensor for sensor in left if sensor in audit.built] or left) + retired


def _part(outcome: Outcome, part: Component, index: Index, places: Places) -> Record:
    """Return a component's record. Empty keys are left out, as there may be many thousands."""
    network = _network(outcome)
    record: Record = {"kind": part.kind, "id": f"{part.id}:{part.node}" if part.node else part.id}
    if network.must_be_bought(part):
        record["since"] = _since(outcome, part)
    if outcome.first and part in outcome.first.history.retired:
        record["until"] = outcome.first.history.retired[part]
    if delay := network.delay(part):
        record["delay"] = int(delay)
    if part.kind in PLACES:
        record |= places.position(part)
        if (host := places.hosts[part]) != part:
            record["host"] = index[host]
    record |= _battery(outcome, part) | _unmeasured(network, part, index)
    if part.kind == "substation" and network.grid:
        record |= _bus_facts(outcome, network.grid, part.id)
    if places.projection and part.kind == "shared_risk":
        record |= _risk_shape(network, part.id, places.projection)
    elif places.projection and part in places.ends and (route := places.route(part)):
        record["route"] = route
    record.update(_ties(network, part, index, places))
    return record


def _bus_facts(outcome: Outcome, grid: Grid, bus: str) -> Record:
    """Return a bus's voltage, whether it has zero injection, and whether it may stay dark."""
    facts: Record = {}
    if bus in grid.kv:
        facts["kv"] = grid.kv[bus]
    if outcome.scenario.zero_injection:
        facts["zero"] = bus in grid.zero_injection
    if outcome.scenario.observability and bus not in outcome.audit.buses:
        facts["unasked"] = True
    return facts


def _battery(outcome: Outcome, part: Component) -> Record:
    """Return the day from which a PMU or a node runs on a bought battery, if it does."""
    battery = part.kind in ("pmu", "carrier_node") and _network(outcome).battery_for(part)
    since = _since(outcome, battery) if battery else None
    return {} if since is None else {"battery": since}


def _unmeasured(network: Network, part: Component, index: Index) -> Record:
    """Return the ends of a power line at which a PMU does not measure it, if there are any."""
    if part.kind != "power_line" or network.grid is None:
        return {}
    ends = [bus for bus in network.grid.buses_of(part) if not network.grid.measures(bus, part)]
    return {"unmeasuredAt": [index[substation(bus)] for bus in ends]} if ends else {}


def _called(part: Component, naming: Naming) -> Record:
    """Return a place's label or another component's full name, unless that is just its id."""
    if part.kind in PLACES or part.kind == "gateway":
        name = naming.node if part.kind in ("carrier_node", "gateway") else naming.place
        return {"label": label} if (label := name(part.id)) != part.id else {}
    return {"name": words} if (words := naming.part(part)) != str(part) else {}


def _since(outcome: Outcome, part: Component) -> float | None:
    """The day from which a purchase is in service; None for never."""
    if outcome.first:
        return outcome.first.history.in_service.get(part)
    return 0 if part in outcome.audit.built else None


def _ties(network: Network, part: Component, index: Index, places: Places) -> Record:
    if part.kind == "gateway":
        return {"node": index[carrier_node(part.id)]}
    if ends := places.ends.get(part):
        far = gateway(part.node) if part.node else ends[1]
        return {"ends": [index[ends[0]], index[far]]}
    if part.kind in ("shared_risk", "substation"):
        members = (p for p in network.taken_down_by(part) if p.kind != "shared_risk")
        return {"members": [index[member] for member in members if member in index]}
    return {}


def _risk_shape(network: Network, name: str, projection: Projection) -> Record:
    if hazard := network.hazards.get(name):
        return backdrop.hazard_outline(projection, hazard)
    duct = network.ducts.get(name)
    return {"stretches": duct.stretches, "km": duct.length_km} if duct else {}


def _land(projection: Projection, parts: Sequence[Record]) -> Record:
    points = [part["point"] for part in parts if "point" in part]
    return backdrop.land(projection, points + [p for part in parts for p in part.get("route", ())])


def _limit(delay: float) -> int | None:
    return None if delay == inf else int(delay)


def _group(outcome: Outcome, worst: GroupEntry, index: Index, naming: Naming) -> Record:
    """Return a group's record, with its proof in the drawn network and any worse replication."""
    name, audit, data = worst.id, outcome.audit, outcome.data
    group: Record = {"id": name, "verdict": None, "places": []}
    if (label := naming.group(name)) != name:
        group["label"] = label
    if judgement := audit.groups.get(name):
        group["places"] = [index[sensor] for sensor in _sensors(outcome, judgement)]
        group |= _proof(judgement, index) | {"limit": _limit(judgement.demand.limit)}
    if (replication := causes.elsewhere(worst, data)) is not None:
        group["worst"] = {
            "verdict": worst.verdict,
            "replication": replication,
            "command": one_replication(data.provenance.command, replication),
        }
    return group


def _retired_groups(outcome: Outcome, index: Index, naming: Naming) -> list[Record]:
    """Return the groups whose PMUs are all retired. They have no verdict, but were in service."""
    judged = {group.id for group in outcome.data.groups}
    demands = outcome.first.protection.groups if outcome.first else {}
    return [
        {
            "id": name,
            "label": naming.group(name),
            "verdict": None,
            "retired": True,
            "places": [index[sensor] for sensor in map(pmu, demand.sites) if sensor in index],
            "limit": _limit(demand.limit),
        }
        for name, demand in demands.items()
        if name not in judged
    ]


def _bus(judgement: Judgement, index: Index) -> Record:
    return {"places": [index[substation(judgement.demand.id)]]} | _proof(judgement, index)


def _proof(judgement: Judgement, index: Index) -> Record:
    return {
        "verdict": judgement.verdict,
        "redundancy": judgement.demand.redundancy,
        "tolerates": judgement.tolerates,
        "method": judgement.method,
        "paths": [_links(path, index) for path in judgement.certificate.paths],
        "breaking": [index[part] for part in judgement.breaking_set or ()],
    }


def _links(path: Path, index: Index) -> list[int]:
    """Return a path's links, from the PMU to the control center."""
    first, last = access_link(path.site, path.nodes[0]), access_link(path.center, path.nodes[-1])
    return [index[link] for link in (first, *map(carrier_link, path.links), last)]
