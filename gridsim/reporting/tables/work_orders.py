"""The purchases as work orders: one for each substation, and one for each other place or link."""

from collections.abc import Sequence
from math import fsum
from typing import NamedTuple

from gridsim.model.components import Component, carrier_node, control_center, substation
from gridsim.model.kinds import KINDS, kind_name
from gridsim.model.network import Network
from gridsim.reporting.formatting import amount, plural, when
from gridsim.reporting.tables.columns import add_moment
from gridsim.reporting.tables.table import Table
from gridsim.reporting.wording.names import Naming
from gridsim.results.outcome import Outcome
from gridsim.results.rollout import Purchase

_LINKS = ("access_link", "carrier_link")


class WorkOrder(NamedTuple):
    place: Component
    purchases: Sequence[Purchase]  # the earliest first

    @property
    def ready_days(self) -> float | None:
        """When the last of it went into service; None if some of it did not."""
        days = [p.in_service_days for p in self.purchases if p.in_service_days is not None]
        return max(days) if len(days) == len(self.purchases) else None


def work_orders(outcome: Outcome) -> Table[WorkOrder]:
    network, start = outcome.audit.network, outcome.data.start
    names = Naming(network)
    by_place: dict[Component, list[Purchase]] = {}
    for purchase in outcome.data.purchases:
        if not _is_free_and_inside(network, purchase):
            by_place.setdefault(_place_of(network, purchase.component), []).append(purchase)

    def items(purchases: Sequence[Purchase]) -> str:
        return ", ".join(_item(network, names, purchase.component) for purchase in purchases)

    def devices(order: WorkOrder) -> str | None:
        return items([p for p in order.purchases if p.component.kind not in _LINKS]) or None

    def links(order: WorkOrder) -> str | None:
        return items([p for p in order.purchases if p.component.kind in _LINKS]) or None

    def stages(order: WorkOrder) -> str | None:
        by_day: dict[float, list[Purchase]] = {}
        for purchase in order.purchases:
            by_day.setdefault(purchase.time_days, []).append(purchase)
        if len(by_day) == 1:
            return None
        return "\n".join(
            f"{when(day, start)}: {items(some)} for {amount(_cost(some))}"
            for day, some in by_day.items()
        )

    orders = (WorkOrder(*entry) for entry in by_place.items())
    table = Table(sorted(orders, key=lambda order: order.place.kind != "substation"))
    table.add("text", name=lambda o: _title(names, o.place))
    table.add("text", kind=lambda o: o.place.kind, id=lambda o: o.place.id)
    add_moment(table, "ordered", lambda o: o.purchases[0].time_days, start)
    add_moment(table, "ready", lambda o: o.ready_days, start)
    table.add("text", devices=devices, links=links)
    table.add("number", cost=lambda o: _cost(o.purchases))
    table.add("number", yearly_lease=lambda o: fsum(p.yearly_lease for p in o.purchases))
    table.add("text", stages=stages)
    return table


def _cost(purchases: Sequence[Purchase]) -> float:
    return fsum(purchase.cost for purchase in purchases)


def _is_free_and_inside(network: Network, purchase: Purchase) -> bool:
    item = purchase.component
    inside = item.kind == "access_link" and item.id == item.node and network.houses_node(item.id)
    return inside and not (purchase.cost or purchase.yearly_lease)


def _place_of(network: Network, item: Component) -> Component:
    """Return where the work on an item is done. An access link counts at the utility's end."""
    if item.kind == "carrier_link":
        return item
    if KINDS[item.kind].lies_at == "node":
        return substation(item.id) if network.houses_node(item.id) else carrier_node(item.id)
    return control_center(item.id) if item.id in network.centers else substation(item.id)


def _title(names: Naming, place: Component) -> str:
    return names.place(place.id) if place.kind == "substation" else names.part(place)


def _item(network: Network, names: Naming, item: Component) -> str:
    if item.kind in _LINKS:
        return names.part(item)
    if item.kind == "pmu" and network.devices:
        measured = len(network.grid.measured_at(item.id)) if network.grid else 0
        return f"PMU ({plural(network.devices.count_for(measured), 'device')})"
    return kind_name(item.kind)
