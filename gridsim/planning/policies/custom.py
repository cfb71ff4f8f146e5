"""A user's own policy: a function from a `Situation` to the items to buy."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from math import isfinite
from random import Random
from typing import TYPE_CHECKING

from gridsim.errors import InputError, InternalError, Place
from gridsim.model.components import Component, pmu
from gridsim.model.demand import Demand
from gridsim.model.scenario import PlannerRules
from gridsim.model.streams import Streams
from gridsim.planning.policies.policy import Inventory, Proposal
from gridsim.planning.prices import Items, Price
from gridsim.planning.selector import Selection

if TYPE_CHECKING:
    from networkx import MultiGraph


class Situation:
    """All that a policy may know: the network, what is owned, and the request at hand.

    A request that waits for money is priced again later, so a policy should keep no state.
    """

    def __init__(
        self, inventory: Inventory, demands: Sequence[Demand], likelihood: float, random: Random
    ) -> None:
        self._inventory, self._demands, self._likelihood = inventory, demands, likelihood
        self._network = inventory.selector.network
        request = demands[-1]
        self.group: str = request.id
        self.sites: tuple[str, ...] = request.sites  # those of the group that have, or get, a PMU
        self.redundancy: int = request.redundancy
        self.random = random  # the same each time that this request is priced

    @cached_property
    def owned(self) -> frozenset[Component]:
        """What is paid for, in service or not."""
        return frozenset(self._inventory.owned)

    @cached_property
    def candidates(self) -> Mapping[str, float]:
        """The other sites that have no PMU yet, each with its stated chance of getting one."""
        return {
            name: self._likelihood if site.likelihood is None else site.likelihood
            for name, site in self._network.sites.items()
            if pmu(name) not in self._inventory.owned and name not in self.sites
        }

    @property
    def control_centers(self) -> tuple[str, ...]:
        return tuple(self._network.centers)

    def offers(self, site: str) -> list[Component]:
        """Return the access links on offer to a site or a control center."""
        return list(self._network.offered([site]))

    def carrier(self) -> "MultiGraph[str]":
        """Return a new graph of the carrier's nodes, with each link keyed by its id. An ideal
        carrier has no links."""
        from networkx import MultiGraph

        graph: MultiGraph[str] = MultiGraph(ideal=self._network.ideal)
        graph.add_nodes_from(self._network.nodes)
        for name, link in (self._network.links or {}).items():
            graph.add_edge(
                link.a, link.b, name, length_km=link.length_km, for_sale=link.cost is not None
            )
        return graph

    def price(self, item: Component) -> float:
        """Return an item's list price: its cost, plus `planner.lease_years` of its lease."""
        return self._inventory.price(item)

    def cheapest(self, price: Price | None = None) -> frozenset[Component]:
        """Return the items that meet the request at the least cost, at list prices or at yours. A
        price of None rules an item out."""

        def checked(item: Component) -> float | None:
            amount = (price or self.price)(item)
            if amount is not None and not (isfinite(amount) and amount >= 0):
                raise ValueError(f"the price of {item} is {amount}; expected 0 or more, or None")
            return None if amount is None else float(amount)

        return self._inventory.select(self._demands, checked).items


class Custom:
    """Buys what the user's function chooses, after checking that it is for sale and is enough."""

    def __init__(self, inventory: Inventory, rules: PlannerRules, streams: Streams) -> None:
        self.inventory, self._rules, self._streams = inventory, rules, streams
        self._served = 0  # requests so far
        self._for_sale = {i for i in inventory.selector.network.for_sale() if i.kind != "pmu"}

    def propose(self, demands: Sequence[Demand]) -> Proposal:
        inventory = self.inventory
        group = demands[-1].id
        stream = self._streams.named("policy", self._served, group)
        items = self._ask(Situation(inventory, demands, self._rules.likelihood, stream))
        given: Selection = inventory.select(demands, lambda item: 0 if item in items else None)
        if (
            not given.meets(given.paths)
            and given.paths != inventory.select(demands, inventory.price).paths
        ):
            raise self._error(group, "chose too little: the offers allow more redundancy than that")

        def count() -> None:
            self._served += 1

        return inventory.propose(replace(given, items=items), count)

    def _ask(self, situation: Situation) -> Items:
        """Call the user's function, and return those of its items that are not yet owned."""
        function: Callable[[Situation], object] = self._rules.custom or Situation.cheapest
        try:
            answer = function(situation)
            items = _as_list(answer)
        except InternalError:
            raise
        except Exception as error:
            raise self._error(situation.group, f"raised {error!r}") from error
        if items is None:
            raise self._error(situation.group, f"returned {answer!r:.80}; expected items to buy")
        chosen = set()
        for item in items:
            if not isinstance(item, Component) or item not in self._for_sale:
                message = f"chose {item!r:.80}, which is no gateway or link for sale"
                raise self._error(situation.group, message)
            chosen.add(item)
        return frozenset(chosen) - self.inventory.owned

    def _error(self, group: str, what: str) -> InputError:
        message = f"asked about group {group!r}, the policy {self._rules.policy!r} {what}"
        return InputError.at(Place("planner.policy"), message)


def _as_list(answer: object) -> list[object] | None:
    """Return the members of a policy's answer, or None if it is not a collection of items."""
    if isinstance(answer, Iterable) and not isinstance(answer, str | Component | Mapping):
        return list(answer)
    return None
