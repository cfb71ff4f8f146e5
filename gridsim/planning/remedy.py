"""What to do about a demand that fails. The selector proposes, and the verifier confirms."""

from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass

from gridsim.model.components import Component, in_buying_order, pmu
from gridsim.model.demand import Demand
from gridsim.model.network import Network
from gridsim.model.scenario import VerificationRules
from gridsim.planning.prices import Together, all_on_offer
from gridsim.planning.selector import Selector
from gridsim.verification.injection.failure_sets import BreakingSet

INFERRED_WORK = 20_000  # buses, summed over the zones searched; the rest are mended directly


@dataclass(frozen=True, slots=True)
class Remedy:
    """Either the offers that mend one demand alone, or the cut that no offer avoids."""

    items: tuple[Component, ...] = ()
    confirmed: bool = False  # false too where the mended demand is too large to prove
    bottleneck: BreakingSet | None = None
    cheapest: bool = False  # proved to be


def remedies(
    network: Network,
    owned: Container[Component],
    demands: Sequence[Demand],
    rules: VerificationRules,
    price: Callable[[Component], float],
) -> dict[Demand, Remedy]:
    """For groups, or else for buses. Only a bus may be mended with a PMU."""
    if not demands:
        return {}
    selector, buses = Selector(network, rules, carrier_aware=True), demands[0].kind == "bus"
    hopeless = selector.prover.counterexamples(demands, all_on_offer(owned, buses))
    found, work = {}, 0

    def mend(demand: Demand, search: Demand) -> Remedy:
        sites = tuple(site for site in demand.sites if buses or pmu(site) in owned)
        chosen = selector.select([search._replace(sites=sites)], owned, price, buy_pmus=buses)
        shown = selector.prover.tolerance(search, Together(owned, chosen.items)).proved
        confirmed = shown == demand.redundancy
        exact = confirmed and chosen.cheapest and search == demand
        return Remedy(in_buying_order(chosen.items), confirmed, cheapest=exact)

    for demand in demands:
        if demand in hopeless:
            found[demand] = Remedy(bottleneck=hopeless[demand])
            continue
        work += len(network.grid.zones[demand.id]) if demand.inferred and network.grid else 0
        found[demand] = mend(
            demand, demand._replace(inferred=demand.inferred and work <= INFERRED_WORK)
        )
        if demand.inferred and not found[demand].confirmed:
            found[demand] = mend(demand, demand)
    return found
