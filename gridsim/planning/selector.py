"""The one place that decides what a request buys: the cheapest offers, at a policy's prices, that
meet a demand from end to end.

It branches and bounds over minimum-cost flows, and most demands need only the first flow. It
branches on an item that a flow underpaid, or, where a shared risk breaks the paths, on an item
of the cheapest path around that break. What flows can't settle goes to the covering program:
a deadline that the cheapest paths miss, zero injection, and a search that grows long.
"""

from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache, partial
from math import inf, lcm

from gridsim.model.components import Component, control_center, gateway, pmu
from gridsim.model.demand import Demand
from gridsim.model.kinds import Kind
from gridsim.model.network import Network
from gridsim.model.scenario import PlanRules, VerificationRules
from gridsim.planning.covering import Cover
from gridsim.planning.flows import Flow, FlowFinder, Graph, carrier_graph, crosses
from gridsim.planning.prices import Items, Obtainable, Price, Together
from gridsim.planning.search import solve_in_rounds
from gridsim.verification.injection.failure_sets import BreakingSet
from gridsim.verification.prover import Prover

MAX_BRANCHES = 300
FEW_SETS = 100_000  # these take no time, so a search gets them whatever the scenario's limit
LARGE_CARRIER = 40  # nodes; from here on it pays to look at the two ends first
FEW_SITES = 24  # in a group; beyond this it pays not to look at them all
NOTHING: Items = frozenset()
_AT_THE_ENDS = ("pmu", "control_center", "power_line", "substation")


@dataclass(frozen=True, slots=True)
class Selection:
    items: Items
    paths: dict[Demand, int]  # fewer than a demand asked where the offers allow no more
    cheapest: bool = True  # false if a search was cut short

    def meets(self, demands: Iterable[Demand]) -> bool:
        """Whether each of these demands gets all the paths that it asked for."""
        return all(self.paths[demand] == demand.paths for demand in demands)


class Selector:
    def __init__(self, network: Network, rules: VerificationRules, carrier_aware: bool) -> None:
        if not carrier_aware:  # the paper's rule: distinct gateways at each end
            network = replace(network, links=None, risks={}, latency=None)
        self.network, self._carrier_aware = network, carrier_aware
        self.rules = replace(rules, max_failure_sets=max(rules.max_failure_sets, FEW_SETS))
        self.prover = Prover(network, self.rules)
        self.large = len(network.neighbors) >= LARGE_CARRIER
        self.carrier = cache(partial(carrier_graph, network))
        self.crosses = lru_cache(maxsize=50_000)(self._crosses)  # neighbors ask the same

    def select(
        self,
        demands: Sequence[Demand],
        owned: Container[Component],
        price: Price,
        buy_pmus: bool = False,
    ) -> Selection:
        """Return the cheapest items to add to `owned` for each demand in turn.

        Without `buy_pmus`, the demands' sites are taken to have their PMUs, and no other site gets
        one.
        """
        if not buy_pmus:
            owned = Together(owned, {pmu(site) for demand in demands for site in demand.sites})
            price = partial(_price_without_pmus, price)
        items: set[Component] = set()
        paths: dict[Demand, int] = {}
        cheapest = True
        held = Together(owned, items)

        def meet(demand: Demand) -> bool:
            more, paths[demand], exact = self._select_one(demand, held, price)
            items.update(more)
            return exact

        def in_turn() -> Iterator[Demand]:
            """Yield the demands of a fair day first, since their paths are mostly enough under a
            condition too."""
            yield from (demand for demand in demands if demand.condition is None)
            conditional = [demand for demand in demands if demand.condition]
            paths.update((demand, demand.paths) for demand in conditional)
            yield from (
                self.prover.unproved(conditional, held) if self._carrier_aware else conditional
            )

        for asked in in_turn():
            for demand in with_ends_spared(self.network, asked):
                cheapest &= meet(demand)
            if paths[asked] < asked.paths:
                fallback = with_risks_spared(self.network, asked)
                if fallback:
                    cheapest &= meet(fallback)
        return Selection(frozenset(items), paths, cheapest)

    def _select_one(
        self, asked: Demand, owned: Container[Component], price: Price
    ) -> tuple[Items, int, bool]:
        """Return the items to buy, the paths they give, and whether they are proved cheapest."""
        demand = asked if self._carrier_aware else _on_ideal_carrier(asked)
        if demand.settled or self._met_by_a_few(demand, owned):
            return NOTHING, demand.paths, True
        nearest = self._links_to_cheapest_nodes(demand, owned, price)
        if nearest is not None:
            return nearest, demand.paths, True
        search = _Search(self, demand, owned, price)
        return search.cheapest(), search.paths, search.exact

    def _met_by_a_few(self, demand: Demand, owned: Container[Component]) -> bool:
        """Whether a few sites of a large group already meet its demand with what is owned."""
        if len(demand.sites) <= FEW_SITES:
            return False
        few: dict[str, str] = {}
        for site in demand.sites:
            for link in self.network.working_links(site, owned):
                few.setdefault(link.node, site)
            if len(few) >= 3 * demand.paths:
                break
        part = demand._replace(sites=tuple(dict.fromkeys(few.values())))
        return self.prover.tolerance(part, owned).proved == demand.redundancy

    def _links_to_cheapest_nodes(
        self, demand: Demand, owned: Container[Component], price: Price
    ) -> Items | None:
        """Return what links the demand's sites to their r+1 cheapest nodes, or None if that may not
        be enough. It mostly is, as the control centers have their links already, and then no search
        is needed."""
        network = self.network
        plain = "carrier_node" in demand.scope and demand.scope.isdisjoint(_AT_THE_ENDS)
        if not (plain and self.large) or demand.inferred:
            return None
        best: dict[str, tuple[float, int, list[Component]]] = {}
        for link in network.offered(demand.sites):
            due = [item for item in (link, gateway(link.node), pmu(link.id)) if item not in owned]
            amounts = [amount for amount in map(price, due) if amount is not None]
            if len(amounts) == len(due):
                way = sum(amounts), len(due), due
                best[link.node] = min(best.get(link.node, way), way)
        entries = sorted(best, key=lambda node: best[node][:2])[: demand.paths]
        items = frozenset(item for node in entries for item in best[node][2])
        if len(entries) < demand.paths or any(item.kind == "pmu" for item in items):
            return None
        enough = self.prover.tolerance(demand, Together(owned, items)).possible == demand.redundancy
        return items if enough else None

    def _crosses(
        self, scope: frozenset[Kind], entries: Sequence[str], exits: Sequence[str], without: Items
    ) -> bool:
        return crosses(self.carrier(scope), entries, exits, without)


def with_ends_spared(network: Network, demand: Demand) -> list[Demand]:
    """Return the demands to meet for this one, in order.

    A group with too few PMUs or control centers can't survive their loss. It first gets a demand in
    which those don't fail, so that it is still protected from all else.
    """
    held = demand.condition.down if demand.condition else ()
    centers = sum(control_center(center) not in held for center in network.centers)
    ends: dict[Kind, int] = {"pmu": len(demand.sites), "control_center": centers}
    few = {kind for kind, count in ends.items() if count < demand.paths} & demand.scope
    spared = demand._replace(scope=demand.scope - few)
    return [spared, demand] if few and demand.kind == "group" and not demand.settled else [demand]


def with_risks_spared(network: Network, demand: Demand) -> Demand | None:
    """Return a bus's demand without shared risks, or None if it is no bus's or has none.

    It is the fallback for a bus that falls short. A hazard that nothing avoids, such as one round
    the control center, must not cost every bus its protection from all other failures.
    """
    if demand.kind == "bus" and network.risks and "shared_risk" in demand.scope:
        return demand._replace(scope=demand.scope - {"shared_risk"})
    return None


def _on_ideal_carrier(demand: Demand) -> Demand:
    return demand._replace(scope=demand.scope | {"carrier_node"}, limit=inf)


def _price_without_pmus(price: Price, item: Component) -> float | None:
    return None if item.kind == "pmu" else price(item)


class _Search:
    """The branch and bound for one demand."""

    def __init__(
        self, selector: Selector, demand: Demand, owned: Container[Component], price: Price
    ) -> None:
        flat = demand.condition.flat if demand.condition else {}
        self._batteries = {place: each for place, each in flat.items() if each not in owned}
        if self._batteries and demand.redundancy == 0:  # a flow pays at a node only if it may fail
            demand = demand._replace(scope=demand.scope | {"carrier_node"})
        self._selector, self._demand, self._owned, self._price = selector, demand, owned, price
        self._network = network = selector.network
        self.paths, self.exact = demand.paths, True
        self._breaks: dict[Items, BreakingSet | None] = {}
        items = [*network.equipment_for(demand.sites), *map(pmu, demand.sites)]
        items += self._batteries.values()
        asked = {item: price(item) for item in items if item not in owned}
        barred = {item for item, amount in asked.items() if amount is None}
        barred |= demand.held_down(Obtainable(owned, price))
        sites = dict.fromkeys(site for site, _ in demand.sources(network))
        self._links = [
            link
            for link in network.offered([*sites, *network.centers])
            if not barred or barred.isdisjoint(network.chain_of(link))
        ]
        self._barred = [part for part in barred if part.kind in ("carrier_node", "carrier_link")]
        usable = [*self._links, *(gateway(link.node) for link in self._links)]
        usable += [pmu(link.id) for link in self._links if link.id in network.sites]
        usable += [link for link in network.links_for_sale if link not in barred]
        usable += [battery for battery in self._batteries.values() if battery not in barred]
        # Whole numbers keep the flow exact. The added 1 keeps what is free from being bought idly.
        unit = 2 * lcm(*range(1, demand.paths + 1))
        amounts = {item: asked[item] or 0 for item in usable if item in asked}
        scale = max(1e9, 1e6 / (max(amounts.values(), default=0) or 1))  # more for tiny prices
        self._prices = {item: (round(each * scale) + 1) * unit for item, each in amounts.items()}

    def cheapest(self) -> Items:
        """Return the cheapest items for the demand. Lower `paths` if all the offers together can't
        give so many."""
        unpriced = self._batteries and "carrier_node" not in self._demand.scope
        if self._demand.inferred or unpriced:
            return self._by_covering()
        first = self._flow(self.paths, NOTHING)
        self.paths = first.count
        self._breaks = {}
        best, best_cost = NOTHING, inf
        steps = 0
        branches = [(NOTHING, NOTHING)] if self.paths else []
        while branches and steps < MAX_BRANCHES:
            paid, banned = branches.pop()
            flow = self._flow(self.paths, paid, sorted(banned)) if steps else first
            steps += 1
            if flow.count < self.paths or self._cost(paid) + flow.cost >= best_cost:
                continue
            items = paid | flow.items
            broken = self._breaking_set(items)
            if broken is None:
                pivot = flow.underpaid
                if self._cost(items) < best_cost:
                    best, best_cost = items, self._cost(items)
            else:
                pivot = self._item_around(items, banned, broken)
                if not pivot and not banned:  # no purchase beats this break, so ask for less
                    self.paths = len(broken)
                    return self.cheapest()
            if pivot:
                branches += [(paid, banned | {pivot}), (paid | {pivot}, banned)]
        return self._by_covering() if branches or self._misses_deadline(best) else best

    def _by_covering(self) -> Items:
        """Return the cheapest items as the covering program finds them."""
        cover = Cover(self._network, self._selector.prover, self._owned, self._price)
        (demand,) = cover.within_reach([self._demand.at(self.paths - 1)]).values()
        cover.require(demand)
        design = solve_in_rounds(cover, PlanRules())
        self.paths, self.exact = demand.paths, design.cheapest
        return cover.without_idle(design.items)

    def _flow(self, paths: int, free: Items, without: Sequence[Component] = ()) -> Flow:
        """Return the cheapest flow of up to so many paths, with `free` items at no charge.

        A large carrier is first taken as ideal. If the real one can carry that flow, it is the
        cheapest there too.
        """
        prices = {item: price for item, price in self._prices.items() if item not in free}
        network, scope = self._network, self._demand.scope
        dark = [place for place, battery in self._batteries.items() if battery in without]
        without = [*without, *dark, *self._barred]
        if self._selector.large and "carrier_node" in scope:
            flow = self._at_ends.cheapest(paths, prices, without)
            entries = tuple(sorted(k.node for k in flow.links if k.id not in network.centers))
            exits = tuple(sorted(k.node for k in flow.links if k.id in network.centers))
            unpaid = prices.keys() - flow.items
            flat = (place for place, battery in self._batteries.items() if battery in unpaid)
            absent = frozenset(
                p for p in (*without, *prices, *flat) if p.kind.startswith("carrier")
            )
            if self._selector.crosses(scope, entries, exits, absent):
                return flow
        return self._end_to_end.cheapest(paths, prices, without)

    @cached_property
    def _at_ends(self) -> FlowFinder:
        return self._flow_finder(Graph(self._demand.scope), ideal=True)

    @cached_property
    def _end_to_end(self) -> FlowFinder:
        return self._flow_finder(self._selector.carrier(self._demand.scope), self._network.ideal)

    def _flow_finder(self, carrier: Graph, ideal: bool) -> FlowFinder:
        finder = FlowFinder(self._network, carrier, self._links, self._demand, ideal)
        finder.charge_for(self._batteries)
        return finder

    def _cost(self, items: Items) -> int:
        return sum(self._prices[item] for item in items)

    def _breaking_set(self, items: Items) -> BreakingSet | None:
        """Return failures that break the paths through a shared risk, which a flow can't see, or
        None if there are none."""
        demand = self._demand._replace(redundancy=self.paths - 1, limit=inf)
        if self._selector.prover.paths_suffice(demand):
            return None
        if items not in self._breaks:
            self._breaks[items] = self._counterexample(demand, items).get(demand)
        return self._breaks[items]

    def _misses_deadline(self, items: Items) -> bool:
        demand = self._demand.at(self.paths - 1)
        return demand.timed and self.paths > 0 and bool(self._counterexample(demand, items))

    def _counterexample(self, demand: Demand, items: Items) -> dict[Demand, BreakingSet]:
        return self._selector.prover.counterexamples([demand], Together(self._owned, items))

    def _item_around(self, items: Items, banned: Items, broken: BreakingSet) -> Component | None:
        """Return the dearest item of the cheapest path around a break, or None if there is no such
        path."""
        down = self._network.all_taken_down_by(broken)
        seeing = {site for site, line in self._demand.sources(self._network) if line not in down}
        blind = [pmu(site) for site in self._demand.sites if site not in seeing]
        flow = self._flow(1, items, [*banned, *down, *blind])
        return max(sorted(flow.items), key=self._prices.__getitem__, default=None)
