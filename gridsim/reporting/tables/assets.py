"""What stands in the final network, and the ducts that were found in it."""

from collections.abc import Callable
from typing import NamedTuple

from gridsim.model.components import Component
from gridsim.model.kinds import KINDS
from gridsim.reporting.tables.columns import add_component, add_moment
from gridsim.reporting.tables.table import Table
from gridsim.reporting.wording.names import Naming
from gridsim.results.hazards import DUCT_COLUMNS
from gridsim.results.outcome import Outcome

DuctRow = tuple[str | float | None, ...]
_FIRST = ("control_center", "pmu", "gateway", "access_link")


class Asset(NamedTuple):
    part: Component
    name: str
    status: str  # `in service` or `on order`
    origin: str  # `bought` in this run, `owned` before it, or `given`: there without being bought
    in_service_days: float | None
    cost: float | None
    yearly_lease: float | None
    length_km: float | None


def asset_rows(outcome: Outcome) -> list[Asset]:
    audit, network = outcome.audit, outcome.audit.network
    names, bought = Naming(network), {p.component: p for p in outcome.data.purchases}
    given = [part for part in network.infrastructure() if part.kind != "shared_risk"]
    order = (*_FIRST, *KINDS)

    def asset(part: Component) -> Asset:
        purchase, own = bought.get(part), network.must_be_bought(part)
        return Asset(
            part,
            names.part(part),
            "on order" if part in audit.on_order else "in service",
            "bought" if purchase else "owned" if own else "given",
            purchase.in_service_days if purchase else None,
            purchase.cost if purchase else None,
            float(network.lease(part)) or None,
            network.length_km(part),
        )

    parts = [*given, *sorted({*audit.built, *audit.on_order})]
    return [asset(part) for part in sorted(parts, key=lambda part: order.index(part.kind))]


def assets(outcome: Outcome) -> Table[Asset]:
    table, network = Table(asset_rows(outcome)), outcome.audit.network

    def coordinate(axis: int) -> Callable[[Asset], float | None]:
        def cell(asset: Asset) -> float | None:
            ends = network.ends(asset.part)
            return ends[0][axis] if len(ends) == 1 and ends[0] else None

        return cell

    add_component(table, lambda a: a.part)
    table.add("text", name=lambda a: a.name, status=lambda a: a.status, origin=lambda a: a.origin)
    add_moment(table, "in_service", lambda a: a.in_service_days, outcome.data.start)
    table.add("number", cost=lambda a: a.cost, yearly_lease=lambda a: a.yearly_lease)
    table.add("number", length_km=lambda a: a.length_km and round(a.length_km, 3))
    table.add("number", lon=coordinate(0), lat=coordinate(1))
    return table


def ducts(outcome: Outcome) -> Table[DuctRow]:
    """Return the links of each duct, in a table that `shared_risks` reads as it is."""

    def cell(index: int) -> Callable[[DuctRow], object]:
        return lambda row: row[index]

    table = Table[DuctRow](found.rows() if (found := outcome.data.ducts) else ())
    for index, name in enumerate(DUCT_COLUMNS):
        table.add(
            "number" if name in ("lon", "lat", "length_km") else "text", **{name: cell(index)}
        )
    return table
