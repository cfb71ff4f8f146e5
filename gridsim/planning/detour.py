"""What to buy so that one given failure breaks nothing, whatever other failures might do."""

from collections.abc import Callable, Sequence, Set
from dataclasses import replace

from gridsim.model.components import (
    Component,
    carrier_link,
    carrier_node,
    gateway,
    in_buying_order,
    pmu,
)
from gridsim.model.demand import Demand
from gridsim.model.network import Network
from gridsim.model.scenario import VerificationRules
from gridsim.planning.remedy import Remedy
from gridsim.planning.selector import NOTHING, Selector
from gridsim.verification.injection.connectivity import Connectivity

MOST_MENDED = 40  # demands bought for, one after another, before it gives up


def detour(
    network: Network,
    owned: Set[Component],
    demands: Sequence[Demand],
    down: Sequence[Component],
    rules: VerificationRules,
    price: Callable[[Component], float],
) -> Remedy:
    """It buys paths in what is left of the network, and tries the failure on the whole."""
    if not down and len(demands) > 4 * MOST_MENDED:  # no one purchase would mend so many
        return Remedy()
    lost = _lost(network, down)
    selector = Selector(_without(network, lost), rules, carrier_aware=True)
    left, items = {part for part in owned if part not in lost}, NOTHING

    def price_left(item: Component) -> float | None:
        return None if item in lost else price(item)

    for _ in range(MOST_MENDED):
        if not (broken := Connectivity(network, owned | items, demands, True).cut_off_by(down)):
            return Remedy(in_buying_order(items), confirmed=True)
        demand = demands[broken[0]]
        bus = demand.kind == "bus"  # only a bus may be mended with a PMU
        usable = (site for site, line in demand.sources(network) if line not in lost)
        sites = tuple(site for site in dict.fromkeys(usable) if bus or pmu(site) in left)
        direct = Demand(demand.kind, demand.id, sites, 0, frozenset(), demand.limit)
        chosen = selector.select([direct], left | items, price_left, buy_pmus=bus)
        if not chosen.meets([direct]):  # inference might still see it
            return Remedy(bottleneck=None if demand.inferred else tuple(down))
        items |= chosen.items
    return Remedy()


def _lost(network: Network, down: Sequence[Component]) -> set[Component]:
    lost = {part for cause in down for part in network.taken_down_by(cause)}
    boxes = [gateway(part.id) for part in lost if part.kind == "carrier_node"]
    centers = [part.id for part in lost if part.kind == "control_center"]
    return {*lost, *boxes, *network.offered(centers)}


def _without(network: Network, lost: Set[Component]) -> Network:
    links = network.links and {
        name: link
        for name, link in network.links.items()
        if lost.isdisjoint([carrier_link(name), carrier_node(link.a), carrier_node(link.b)])
    }
    return replace(network, links=links, risks={})
