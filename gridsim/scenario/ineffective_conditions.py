"""The keys of conditions, batteries and devices that can't change a scenario's answer. Each comes
with the reason."""

from collections.abc import Iterator, Sequence

from gridsim.model.conditions import Condition
from gridsim.model.kinds import BATTERY_KINDS, SALES, Kind, kind_name
from gridsim.model.network import Network
from gridsim.scenario.schema.network import CenterRow, NodeRow, SiteRow
from gridsim.scenario.schema.root import ScenarioFile

KeyAndReason = tuple[str, str]


def of_conditions(file: ScenarioFile, conditions: Sequence[Condition]) -> Iterator[KeyAndReason]:
    most = _highest_redundancy(file)
    too_high = [each.id for each in conditions if (each.redundancy or 0) > most]
    if too_high:
        reason = f"a condition only lowers a redundancy, and none is above {most}"
        yield f"conditions.{too_high[0]}.redundancy", reason
    for each in conditions if file.observability is None else ():
        if not each.blackout and {part.kind for part in each.named} == {"power_line"}:
            reason = "a power line matters only to buses, and there is no `observability`"
            yield f"conditions.{each.id}", reason


def _highest_redundancy(file: ScenarioFile) -> int:
    """Return the most failures that any group or bus is ever asked to survive."""
    requests = [*file.rollout.schedule, *(file.plan.steps if file.plan else ())]
    priorities = file.observability.priorities if file.observability else []
    asked = [
        file.rollout.redundancy,
        file.observability.redundancy if file.observability else 0,
        *(row.redundancy or 0 for row in priorities),
        *(group.redundancy or 0 for group in file.groups),
        *(upgrade.redundancy for upgrade in file.rollout.upgrades),
        *(request.redundancy or 0 for request in requests),
        *(redundancy for request in requests for redundancy in request.observe.values()),
    ]
    return max(asked)


def of_devices(file: ScenarioFile) -> Iterator[KeyAndReason]:
    defaults = file.defaults
    if defaults.channels is None and defaults.device_cost is not None:
        yield "defaults.device_cost", "`defaults.channels` is not set"
    if defaults.channels is not None and defaults.device_cost is None:
        yield "defaults.channels", "`defaults.device_cost` is not set"


def of_batteries(
    file: ScenarioFile, network: Network, conditions: Sequence[Condition]
) -> Iterator[KeyAndReason]:
    if file.asks_blackout:
        yield from _default_batteries(file, network)
        yield from _batteries_for_sale(file, network, conditions)
    else:
        for key in _battery_keys(file):
            yield key, "neither `conditions` nor `failures` has a blackout"
    for kind in sorted(BATTERY_KINDS):
        on_order = getattr(file.on_order, SALES[kind].listed_as)
        for key in ("lead_time", "install_time"):
            stated = getattr(getattr(file.work, key), kind)
            if stated and not on_order and not SALES[kind].on_offer(network):
                yield f"work.{key}.{kind}", f"no {kind_name(kind)} is for sale"


def _battery_keys(file: ScenarioFile) -> list[str]:
    """Return the keys that speak of batteries, of those that the scenario sets."""
    rows: list[SiteRow | NodeRow | CenterRow] = [
        *file.sites,
        *file.carrier.nodes,
        *file.control_centers,
    ]
    stated = {
        "defaults.site_battery": file.defaults.site_battery,
        "defaults.node_battery": file.defaults.node_battery,
        "battery": any(row.battery for row in rows),
        "batteries_for_sale": file.batteries_for_sale,
    }
    return [key for key, value in stated.items() if value]


def _default_batteries(file: ScenarioFile, network: Network) -> Iterator[KeyAndReason]:
    sites_with_own = {row.id for row in file.sites if row.battery}
    if file.defaults.site_battery and sites_with_own.issuperset(network.batteries.sites):
        yield "defaults.site_battery", "every site states its own"
    nodes_with_own = {row.id for row in file.carrier.nodes if row.battery}
    if file.defaults.node_battery and nodes_with_own.issuperset(network.batteries.nodes):
        yield "defaults.node_battery", "every node states its own, or runs on its substation's"


def _batteries_for_sale(
    file: ScenarioFile, network: Network, conditions: Sequence[Condition]
) -> Iterator[KeyAndReason]:
    section = file.batteries_for_sale
    if section is None or any(_is_listed(file, kind) for kind in BATTERY_KINDS):
        return
    blackouts = [each.blackout for each in conditions if each.blackout]
    if section.site_cost is None and section.node_cost is None:
        yield "batteries_for_sale", "it has neither `site_cost` nor `node_cost`"
    elif all(blackout.days > section.lasts.days for blackout in blackouts):
        reason = f"no condition has a blackout that a battery of {section.lasts} would last through"
        yield "batteries_for_sale", reason
    elif section.node_cost is not None and all(map(network.houses_node, network.nodes)):
        yield "batteries_for_sale.node_cost", "every node runs on its substation's battery"


def _is_listed(file: ScenarioFile, kind: Kind) -> bool:
    """Whether a battery of this kind is owned, planned or asked for."""
    sections = filter(None, (file.built, file.on_order, file.plan))
    requested = (item.kind for request in file.rollout.schedule for item in request.buy)
    return any(getattr(each, SALES[kind].listed_as) for each in sections) or kind in requested
