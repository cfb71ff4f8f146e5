"""Follows a plan while its links meet the requests, and meets any other request online."""

from collections.abc import Callable, Iterable, Sequence, Set
from dataclasses import replace

from gridsim.model.components import Component, gateway, pmu
from gridsim.model.demand import Demand
from gridsim.planning.policies.guard import Guarded
from gridsim.planning.policies.policy import Inventory, Proposal
from gridsim.planning.prices import Items, Price, Together
from gridsim.planning.selector import Selection


def _plan_prices(links: Iterable[Component], inventory: Inventory) -> Price:
    """Return prices that allow only a plan's links, their gateways and its batteries."""
    planned = {item for link in links for item in (link, gateway(link.node))}
    return lambda item: inventory.price(item) if item in planned else None


class Following:
    """Buys a plan's `links`. `go_online` makes the policy for requests that they can't meet.

    A plan `for_a_sum` buys no protection for a bus that falls short of a whole level.
    """

    def __init__(
        self,
        inventory: Inventory,
        links: Iterable[Component],
        coming: Set[str],
        go_online: Callable[[Iterable[Component]], Guarded],
        for_a_sum: bool,
    ) -> None:
        self.inventory, self._go_online, self._for_a_sum = inventory, go_online, for_a_sum
        self.plan_price = _plan_prices(links, inventory)
        self._coming = coming  # the sites that are to get a PMU
        self._online: Guarded | None = None  # it starts from what is owned when it is first needed

    def propose(self, demands: Sequence[Demand], named: Sequence[Component] = ()) -> Proposal:
        """Buy what the plan has `named` for this request, and whatever else the demands need."""
        inventory = self.inventory
        chosen = self._not_owned(named)
        owned = Together(inventory.owned, chosen)
        planned = inventory.selector.select(demands, owned, self.plan_price)
        if planned.meets(planned.paths) or self._cannot_be_bettered(demands, planned):
            planned = replace(planned, items=planned.items | chosen)

            def share() -> None:
                if self._online:
                    self._online.receive(planned)

            return inventory.propose(planned, share)
        online = self._online or self._go_online(inventory.owned)
        proposal = online.propose(demands)
        selection = replace(proposal.selection, items=proposal.selection.items | chosen)

        def stay_online() -> None:
            self._online = online
            if chosen:
                online.receive(selection)

        return inventory.propose(selection, proposal.accept, stay_online)

    def sites_for(
        self, demands: Sequence[Demand], coming: Sequence[str], named: Sequence[Component]
    ) -> tuple[str, ...]:
        """Return those of the sites still `coming` that the plan's paths for a group start at. The
        group's own demand is the last."""
        for_sale = set(map(pmu, coming))
        installed = {pmu(site) for site in demands[-1].sites} - for_sale
        owned = Together(self.inventory.owned, installed | self._not_owned(named))

        def price(item: Component) -> float | None:
            return self.inventory.price(item) if item in for_sale else self.plan_price(item)

        items = self.inventory.selector.select(demands, owned, price, buy_pmus=True).items
        return tuple(site for site in coming if pmu(site) in items)

    def _not_owned(self, named: Sequence[Component]) -> Items:
        """Return what must still be bought of these items. A link brings its gateway along."""
        gateways = (gateway(item.node) for item in named if item.node)
        return frozenset(item for item in (*named, *gateways) if item not in self.inventory.owned)

    def _cannot_be_bettered(self, demands: Sequence[Demand], planned: Selection) -> bool:
        """Whether all the offers would give no more paths than the plan does, now or later."""
        most = self.inventory.select(demands, self.inventory.price).paths
        if self._for_a_sum:  # the selector adds lesser demands for the buses that fall short
            most = {d: paths for d, paths in most.items() if d.kind != "bus" or d in demands}
        return all(
            max(planned.paths.get(d, d.paths), self._final_paths(d)) >= most[d] for d in most
        )

    def _final_paths(self, demand: Demand) -> int:
        """Return the paths that the plan gives a group once all its PMUs have come, or 0 if the
        demand is not a group's or no more PMUs are coming."""
        if demand.kind != "group":
            return 0
        members = self.inventory.selector.network.groups[demand.id].sites
        sites = tuple(site for site in members if site in demand.sites or site in self._coming)
        whole = demand._replace(sites=sites)
        return (
            self.inventory.select([whole], self.plan_price).paths[whole] if whole != demand else 0
        )
