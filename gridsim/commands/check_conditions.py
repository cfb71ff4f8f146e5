"""What `gridsim check` understood of conditions, batteries and measurements."""

from collections.abc import Collection
from decimal import Decimal
from math import inf

from gridsim.model.conditions import Condition
from gridsim.model.kinds import BATTERY_KINDS, Kind
from gridsim.model.network import Network
from gridsim.model.scenario import Scenario
from gridsim.results.inputs import (
    BatteriesRead,
    ConditionRead,
    DevicesRead,
    FiguresRead,
    MeasurementsRead,
)
from gridsim.results.serialization import exact


def conditions_read(scenario: Scenario, network: Network) -> list[ConditionRead]:
    return [_condition(scenario, network, each) for each in scenario.conditions]


def _condition(scenario: Scenario, network: Network, condition: Condition) -> ConditionRead:
    blackout = condition.blackout
    places, days = (blackout.places, blackout.days) if blackout else ((), 0.0)
    return ConditionRead(
        id=condition.id,
        down=len(condition.named),
        redundancy=condition.redundancy,
        blackout_hours=_hours(days) if blackout else None,
        places_inside=len(places),
        places_outlasted=sum(network.battery_days(p, scenario.built) < days for p in places),
    )


def batteries_read(scenario: Scenario, network: Network) -> BatteriesRead | None:
    if not scenario.failures.blackouts and not any(each.blackout for each in scenario.conditions):
        return None
    known, offer = network.batteries, network.batteries.for_sale
    days_by_kind: dict[Kind, Collection[float]] = {
        "pmu": known.sites.values(),
        "carrier_node": known.nodes.values(),
        "control_center": [known.centers.get(center, inf) for center in network.centers],
    }
    return BatteriesRead(
        figures=[_figures(kind, days) for kind, days in days_by_kind.items() if days],
        for_sale_hours=_hours(offer.days) if offer.days else None,
        site_cost=_price(offer.site_cost),
        node_cost=_price(offer.node_cost),
        currency=scenario.currency,
        owned=sum(item.kind in BATTERY_KINDS for item in scenario.owned),
    )


def _figures(kind: Kind, days: Collection[float]) -> FiguresRead:
    hours = [_hours(each) for each in days if each != inf]
    shortest, longest = min(hours, default=None), max(hours, default=None)
    return FiguresRead(kind, len(hours), len(days) - len(hours), shortest, longest)


def measurements_read(network: Network) -> MeasurementsRead | None:
    grid = network.grid
    if grid is None or not grid.measurements:
        return None
    sites = [site for site, _ in grid.measurements]
    measured = sum(len(grid.measured_at(site)) for site in sites)
    branches = sum(len(lines) for site in sites for lines in grid.lines_at[site].values())
    return MeasurementsRead(len(sites), measured, branches)


def devices_read(scenario: Scenario, network: Network) -> DevicesRead | None:
    if network.devices is None:
        return None
    return DevicesRead(network.devices.channels, exact(network.devices.cost), scenario.currency)


def _hours(days: float) -> float:
    return round(days * 24, 6)


def _price(cost: Decimal | None) -> float | None:
    return None if cost is None else exact(cost)
