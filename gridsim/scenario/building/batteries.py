"""The batteries that places have, and those for sale."""

import re
from collections.abc import Iterable, Iterator
from math import inf

from gridsim.errors import some
from gridsim.model.batteries import Batteries, BatteryOffer
from gridsim.model.components import Component
from gridsim.model.kinds import BATTERY_KINDS, SALES
from gridsim.model.network import Network
from gridsim.scenario.building.context import Context
from gridsim.scenario.document import Inputs
from gridsim.scenario.schema.grid import BusRow
from gridsim.scenario.schema.network import CenterRow, NodeRow, SiteRow
from gridsim.scenario.times import Endurance, endurance_days
from gridsim.scenario.tree import Key

_BATTERY = re.compile(r"batter|autonomy|\bups\b", re.I)


def build_batteries(context: Context, network: Network) -> Batteries:
    """Return how long each place with a figure runs without mains power, and what is for sale."""
    file = context.file
    for index, row in enumerate(file.carrier.nodes):
        if row.battery and network.houses_node(row.id):
            message = (
                f"the node {row.id!r} stands in a substation and runs on that site's battery; "
                "give `battery` to the site, or set `defaults.site_battery`"
            )
            context.fail(message, "carrier", "nodes", index, "battery")
    housed = [node for node in network.nodes if network.houses_node(node)]
    outside = [node for node in network.nodes if not network.houses_node(node)]
    centers = _figures(network.centers, file.control_centers, None)
    substations = [*(file.grid.buses if file.grid else ()), *file.sites]
    if context.inputs.reads_batteries:
        context.inputs.warnings += _unread_columns(context.inputs)
    return Batteries(
        sites=_figures([*network.sites, *housed], substations, file.defaults.site_battery),
        nodes=_figures(outside, file.carrier.nodes, file.defaults.node_battery),
        centers={center: days for center, days in centers.items() if days != inf},
        for_sale=_for_sale(context),
    )


def _figures(
    places: Iterable[str],
    rows: Iterable[BusRow | SiteRow | NodeRow | CenterRow],
    default: Endurance | None,
) -> dict[str, float]:
    """Return the days that each place lasts, by its own figure or else by the default."""
    figures = dict.fromkeys(places, endurance_days(default) if default else None)
    for row in rows:
        if row.battery and row.id in figures:
            figures[row.id] = endurance_days(row.battery)
    return {place: days for place, days in figures.items() if days is not None}


def _unread_columns(inputs: Inputs) -> Iterator[str]:
    """Warn of each file whose figures for batteries were not read, such as a grid file's."""
    read = {table["file"] for table in inputs.tables if "battery" in table["columns"]}
    for file, headers in inputs.ignored.items():
        others = [name for name in headers if file not in read or "!" in name]  # as in PMUs!Battery
        if named := list(filter(_BATTERY.search, others)):
            yield (
                f"{file}: {some(named, spell=repr)} is not read; if it says how long places run in "
                "a blackout, give it as `battery` under `sites` or `carrier.nodes`"
            )


def _for_sale(context: Context) -> BatteryOffer:
    section = context.file.batteries_for_sale
    if section:
        return BatteryOffer(section.lasts.days, section.site_cost, section.node_cost)
    for key in ("built", "on_order"):
        for kind in sorted(BATTERY_KINDS):
            listed_as = SALES[kind].listed_as
            if getattr(getattr(context.file, key), listed_as):
                message = "this needs `batteries_for_sale.lasts`, which says how long they last"
                context.fail(message, key, listed_as)
    return BatteryOffer()


def check_on_sale(context: Context, network: Network, battery: Component, *at: Key) -> None:
    """Refuse to buy a battery that has no price."""
    if not SALES[battery.kind].on_offer(network):
        price = "site_cost" if battery.kind == "site_battery" else "node_cost"
        context.fail(f"{battery} is not for sale; set `batteries_for_sale.{price}`", *at)
