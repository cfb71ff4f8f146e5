"""What to buy for a demand that fails. The planner proposes, and the verifier confirms."""

from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import dataclass

from gridsim.model.components import Component, in_buying_order, pmu
from gridsim.model.conditions import Condition
from gridsim.model.demand import Demand
from gridsim.model.network import Network
from gridsim.model.scenario import PlanRules, VerificationRules
from gridsim.planning.covering import Cover
from gridsim.planning.prices import Items, Together, all_on_offer
from gridsim.planning.search import solve_in_rounds
from gridsim.planning.selector import Selector
from gridsim.verification.injection.failure_sets import BreakingSet

INFERRED_WORK = 20_000  # buses, summed over the zones searched; the rest are mended directly
AT_A_TIME, MOST_MENDED = 40, 160  # demands that one failure's remedy takes on
QUICK_SEARCH = PlanRules(max_nodes=50, max_rounds=10)


@dataclass(frozen=True, slots=True)
class Remedy:
    """Either the offers that mend what fails, or the cut that no offer avoids."""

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
    """Return a remedy for each demand by itself. They are all groups, or all buses."""
    if not demands:
        return {}
    selector = Selector(network, rules, carrier_aware=True)
    buy_pmus = demands[0].may_add_pmus
    hopeless = selector.prover.counterexamples(demands, all_on_offer(owned, buy_pmus))
    found = {}
    work = 0

    def mend(demand: Demand, search: Demand) -> Remedy:
        """Return the remedy found for `search`, which is the demand or a simpler form of it."""
        sites = tuple(site for site in demand.sites if buy_pmus or pmu(site) in owned)
        chosen = selector.select([search._replace(sites=sites)], owned, price, buy_pmus)
        shown = selector.prover.tolerance(search, Together(owned, chosen.items)).proved
        confirmed = shown == demand.redundancy
        exact = confirmed and chosen.cheapest and search == demand
        return Remedy(in_buying_order(chosen.items), confirmed, cheapest=exact)

    for demand in demands:
        if demand in hopeless:
            found[demand] = Remedy(bottleneck=hopeless[demand])
            continue
        if demand.inferred and network.grid:
            work += len(network.grid.zones[demand.id])
        by_inference = demand.inferred and work <= INFERRED_WORK
        found[demand] = mend(demand, demand._replace(inferred=by_inference))
        if demand.inferred and not found[demand].confirmed:
            found[demand] = mend(demand, demand)
    return found


def remedy_for_failure(
    network: Network,
    owned: Container[Component],
    demands: Sequence[Demand],
    down: Iterable[Component],
    rules: VerificationRules,
    price: Callable[[Component], float],
) -> Remedy:
    """Return what to buy so that this one failure breaks none of the demands, whatever other
    failures might do. The remedy is empty and not confirmed if too many need one of their own."""
    down = tuple(down)
    buy_pmus = demands[0].may_add_pmus
    if not down and len(demands) > MOST_MENDED:
        return Remedy()
    condition = Condition("", network.all_taken_down_by(down))
    demands = [d.under(condition)._replace(redundancy=0, scope=frozenset()) for d in demands]
    prover = Selector(network, rules, carrier_aware=True).prover
    cover = Cover(
        network, prover, owned, lambda i: price(i) if buy_pmus or i.kind != "pmu" else None
    )
    items: Items = frozenset()
    # One purchase mostly mends many, so the demands are taken on a few at a time.
    for _ in range(MOST_MENDED // AT_A_TIME + 1):
        broken = list(prover.counterexamples(demands, Together(owned, items)))[:AT_A_TIME]
        if not broken:
            return Remedy(in_buying_order(cover.without_idle(items)), confirmed=True)
        if prover.counterexamples(broken, all_on_offer(owned, buy_pmus)):
            return Remedy(bottleneck=down)
        for demand in broken:
            cover.require(demand)
        items = solve_in_rounds(cover, QUICK_SEARCH).items
    return Remedy()
