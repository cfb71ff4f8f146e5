"""The planning agent. It hears of one request at a time, and never takes a purchase back."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property, partial
from itertools import chain
from typing import NamedTuple

from gridsim.errors import InternalError
from gridsim.model.components import Component, gateway, in_buying_order, pmu
from gridsim.model.demand import Demand, bus_demands, group_demand, group_demands, site_demand
from gridsim.model.network import Network
from gridsim.model.retirements import Retirement, without
from gridsim.model.rollout import Request
from gridsim.model.scenario import Scenario
from gridsim.model.streams import Streams
from gridsim.planning.policies.choice import policy_of
from gridsim.planning.policies.following import Following
from gridsim.planning.policies.policy import Inventory, Proposal
from gridsim.planning.prices import Items, Together, Without, all_on_offer, list_price
from gridsim.planning.reroutes import reroutes
from gridsim.planning.selector import FEW_SITES, Selection, Selector


class Alternative(NamedTuple):
    """The cheapest substitute at list prices, with the rest of the request as it was bought."""

    items: tuple[Component, ...]
    cost: Decimal
    instead_of_cost: Decimal  # of the purchase, with the gateway or links that go with it


@dataclass(frozen=True)
class Quote:
    """What a request would buy now, and at what cost."""

    request: Request
    items: tuple[Component, ...]
    cost: Decimal
    short: bool  # the offers can't give what was asked, and these give the most they can
    proposal: Proposal
    edition: int  # how many quotes had been accepted when it was made

    @property
    def settled(self) -> bool:
        """Whether it counts on the paths of its group's earlier requests, and names no more."""
        return any(demand.settled for demand in self.proposal.selection.paths)

    def sites(self) -> set[str]:
        """Return the sites whose PMUs the quote counts on."""
        linked = (item.id for item in self.items if item.kind == "access_link")
        return {
            *linked,
            *(site for demand in self.proposal.selection.paths for site in demand.sites),
        }

    @cached_property
    def by_node(self) -> dict[str, set[Component]]:
        """The access links that the quote buys, by carrier node."""
        links: dict[str, set[Component]] = {}
        for item in self.items:
            if item.node:
                links.setdefault(item.node, set()).add(item)
        return links

    def demands_at(self, site: str) -> list[Demand]:
        """Return the demands that a link at this site can bear on, in their order."""
        demands, by_site = self._demands_by_site
        return [demands[i] for i in sorted({*by_site.get(site, ()), *by_site.get(None, ())})]

    @cached_property
    def _demands_by_site(self) -> tuple[list[Demand], dict[str | None, list[int]]]:
        """The demands, and their indexes by site. Those that any site can bear on are under
        None."""
        demands = list(self.proposal.selection.paths)
        by_site: dict[str | None, list[int]] = {}
        for index, demand in enumerate(demands):
            for site in [None] if demand.inferred else demand.sites:
                by_site.setdefault(site, []).append(index)
        return demands, by_site


class Planner:
    def __init__(self, scenario: Scenario, network: Network, streams: Streams) -> None:
        self._scenario, self._network, self._streams = scenario, network, streams
        self._pmus = scenario.owned_sites
        self._linked: set[str] = set()
        self._observed = dict(scenario.earlier.observed if scenario.earlier else ())  # by requests
        self._unmet: dict[str, int] = {}  # buses that were asked for, and may need another PMU
        self._edition = 0
        self._start_policy(scenario.owned)

    def avoid(self, retirement: Retirement) -> None:
        """Rely on a retirement's components no longer. The policy restarts from what is owned."""
        self._network = without(self._network, [retirement])
        self._scenario = self._scenario.on(self._network)
        self._pmus = {site for site in self._pmus if self._lasts(site)}
        self._linked.clear()
        self._edition += 1
        self._start_policy(frozenset(self.policy.inventory.owned))

    def reroutes_for(self, retirement: Retirement, targets: Mapping[str, int]) -> list[Request]:
        """Avoid a retirement's components from now on, and return the requests that this brings."""
        before = self._network
        owned = self.policy.inventory.owned | set(map(pmu, self._pmus))
        self.avoid(retirement)
        return reroutes(self._scenario, before, self._network, owned, targets, self._observed)

    def _start_policy(self, owned: Items) -> None:
        scenario, network = self._scenario, self._network
        if scenario.planner.policy == "plan":  # a plan knows of every retirement from the start
            network = without(network, scenario.retirements)
        selector = Selector(network, scenario.verification, scenario.planner.carrier_aware)
        inventory = partial(Inventory, selector, list_price(scenario, network))
        self.policy = policy_of(scenario, owned, inventory, self._streams)
        self._settled: dict[str, int] = {}  # for each large group, the redundancy that it has
        self._selector_as_it_stands: Selector | None = None

    def _lasts(self, site: str) -> bool:
        return pmu(site) not in self._network.retired

    def quote(self, request: Request) -> Quote:
        """Return what this request would buy and cost now. Asking changes nothing."""
        if retired := self._network.retired:
            sites, buy = (
                filter(self._lasts, request.sites),
                (i for i in request.buy if i not in retired),
            )
            request = replace(request, sites=tuple(sites), buy=tuple(buy))
        if isinstance(self.policy, Following):
            request = self._with_planned_pmus(request, self.policy)
            demands = self.demands(request)
            proposal = self.policy.propose(demands, request.buy)
            if stopgap := self._stopgap(demands, proposal.selection, self.policy):
                proposal = self.policy.propose(demands, (*request.buy, *stopgap))
        else:
            demands = self.demands(request)
            proposal = self.policy.propose(demands)
        items = (*self.new_pmus(request), *in_buying_order(proposal.selection.items))
        short = not proposal.selection.meets(demands[-1:])
        return Quote(request, items, self._network.total(items), short, proposal, self._edition)

    def new_pmus(self, request: Request) -> list[Component]:
        return [pmu(site) for site in request.sites if site not in self._pmus and self._lasts(site)]

    def stands(self, quote: Quote) -> bool:
        """Whether the quote still holds, which it does until something else is bought."""
        return quote.edition == self._edition

    def commit(self, quote: Quote) -> None:
        """Buy what a standing quote names, and note which of its demands are met."""
        if not self.stands(quote):
            raise InternalError("an outdated quote was accepted")
        quote.proposal.accept()
        self._pmus.update(quote.request.sites)
        for bus, level in quote.request.observe:
            self._observed[bus] = max(level, self._observed.get(bus, 0))
        short: dict[str, int] = {}
        asked = {d.name: d.redundancy for d in quote.proposal.selection.paths if not d.condition}
        for demand, paths in quote.proposal.selection.paths.items():
            if demand.kind == "site":
                self._linked.add(demand.id)
            elif demand.kind == "group" and len(demand.sites) > FEW_SITES and not demand.settled:
                self._settled[demand.id] = demand.redundancy if paths == demand.paths else -1
            elif demand.kind == "bus" and paths < demand.paths:
                short[demand.id] = asked[demand.name]
            elif demand.kind == "bus":
                self._unmet.pop(demand.id, None)
        self._unmet |= short
        self._edition += 1

    def bottleneck(self, quote: Quote) -> tuple[Component, ...] | None:
        """Return the failures that would cut the group off even if every offer were bought, or None
        if there are none."""
        demand = self.demands(quote.request)[-1]
        everything = all_on_offer(set(map(pmu, demand.sites)), buy_pmus=False)
        return self._carrier_aware_selector.prover.bottleneck(demand, everything)

    def alternative(self, quote: Quote, item: Component) -> Alternative | None:
        """Return what a standing quote passed over for this item, or None if nothing else would
        do."""
        inventory, selection = self.policy.inventory, quote.proposal.selection
        if item not in selection.items or self._scenario.planner.policy == "plan":
            return None
        node = item.node or item.id
        bought = quote.by_node
        with_gateway = item.kind == "gateway" or bought.get(node) == {item}
        dropped = (
            {*bought.get(node, ()), gateway(node)} if with_gateway else {item}
        ) & selection.items
        ends = {link.id for link in dropped if link.kind == "access_link"}
        shared = item.kind != "access_link" or not ends.isdisjoint(self._network.centers)
        demands = list(selection.paths) if shared else quote.demands_at(item.id)
        kept = Together(inventory.owned, Without(selection.items, dropped))
        other = inventory.selector.select(
            demands, kept, lambda i: None if i == item else inventory.price(i)
        )
        if any(other.paths[demand] < selection.paths[demand] for demand in demands):
            return None
        items, total = in_buying_order(other.items), self._network.total
        return Alternative(items, total(items), total(dropped))

    def demands(self, request: Request) -> list[Demand]:
        """Return all that a request asks: under each condition, and then on a fair day. That is
        links for its sites, its buses, and last its group."""
        network = self._network
        new = set(request.sites)

        def installed(demand: Demand) -> Demand:
            sites = (site for site in demand.sites if site in self._pmus or site in new)
            return demand._replace(sites=tuple(sites))

        scope = self._scenario.verification.scope
        group = network.groups[request.group]
        own = group_demand(network, request.group, request.redundancy, scope)
        settled = self._settled.get(own.id, -1) >= own.redundancy
        # A user's policy is told of every site, and a condition may excuse the earlier ones.
        if settled and not (self._scenario.planner.custom or self._scenario.conditions):
            own = own._replace(sites=request.sites, settled=True)
        own = installed(own)
        linking = group.link_every_pmu and len(group.sites) > 1
        unlinked = [site for site in own.sites if linking and site not in self._linked]
        links = [site_demand(own, site) for site in unlinked]
        buses = map(installed, self._bus_demands(request))
        return self._scenario.with_conditions([*links, *buses, own])

    def _stopgap(self, demands: list[Demand], selection: Selection, policy: Following) -> Items:
        """Return those of the plan's links that meet the demands until a retirement, where nothing
        that lasts does."""
        lasting = policy.inventory.selector.network
        if selection.meets(demands) or lasting.retired == self._network.retired:
            return frozenset()
        owned = Together(policy.inventory.owned, selection.items)
        return self._carrier_aware_selector.select(demands, owned, policy.plan_price).items

    def _with_planned_pmus(self, request: Request, policy: Following) -> Request:
        """Return the request with those of the plan's PMUs on which its group's paths rest."""
        scope = self._scenario.verification.scope
        present = Together(self._pmus, request.sites)
        members = self._network.groups[request.group].sites
        planned = self._scenario.plan.sites
        coming = [
            site
            for site in members
            if site in planned and site not in present and self._lasts(site)
        ]
        if not coming:
            return request
        *_, demand = group_demands(
            self._network, request.group, request.redundancy, scope, present, coming
        )
        demands = self._scenario.with_conditions([demand], present)
        return replace(
            request, sites=request.sites + policy.sites_for(demands, coming, request.buy)
        )

    def _bus_demands(self, request: Request) -> Iterator[Demand]:
        """Yield the demands of the buses that the request names, and of those that earlier requests
        left short and its PMUs may help."""
        grid, rules = self._network.grid, self._scenario.observability
        if grid and rules:
            near = [bus for site in request.sites for bus in grid.sees.get(site, ())]
            zones = {}
            if rules.zero_injection and self._unmet:
                zones = {zone[0]: zone for zone in map(grid.zones.get, near) if zone}
            again = {b: self._unmet[b] for b in chain(near, *zones.values()) if b in self._unmet}
            for bus, redundancy in (again | dict(request.observe)).items():
                yield from bus_demands(
                    self._network, [bus], redundancy, rules.scope, rules.zero_injection
                )

    @property
    def _carrier_aware_selector(self) -> Selector:
        """A selector that sees the carrier as it is, even if the policy's does not."""
        if self._selector_as_it_stands is None:
            rules = self._scenario.verification
            self._selector_as_it_stands = Selector(self._network, rules, carrier_aware=True)
        return self._selector_as_it_stands
