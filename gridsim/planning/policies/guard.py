"""A bold policy, kept within three times the cost of a safe one.

Each runs on its own inventory. While the bold one has spent at most twice what the safe one has, we
buy from its holdings, and otherwise from the safe one's. All that we own then lies within the
safe one's holdings, and the bold one's as of a moment when they cost at most twice as much.

The safe policy is slow, and has spent at least the dual bound, which is quick to find. So it
catches up on the requests only when that bound is not enough to clear the bold one. That
shortcut changes no purchase.
"""

from collections.abc import Callable, Sequence
from functools import cache

from gridsim.model.components import Component
from gridsim.model.demand import Demand
from gridsim.planning.policies.dual_bound import DualBound
from gridsim.planning.policies.policy import Inventory, Policy, Proposal
from gridsim.planning.selector import Selection


class Guarded:
    """Follows the `bold` policy, or the `safe` one while the bold one has spent too much."""

    def __init__(self, inventory: Inventory, bold: Policy, safe: Callable[[], Policy]) -> None:
        self.inventory, self.bold = inventory, bold
        self.intervened = False  # until then our inventory is the bold policy's
        self._safe = cache(safe)  # it starts when it is first needed
        self._backlog: list[Sequence[Demand]] = []
        owned = frozenset(inventory.owned)
        self._dual_bound: DualBound | None = DualBound(
            inventory.selector.network, lambda item: 0.0 if item in owned else inventory.price(item)
        )

    def propose(self, demands: Sequence[Demand]) -> Proposal:
        bold = self.bold.propose(demands)
        leader, proposal = self.bold, bold
        spent = _would_have_spent(self.bold, bold)
        on_accept = [bold.accept]
        bound = 0.0
        if self._dual_bound:
            bound, raise_bound = self._dual_bound.with_paths(bold.selection.paths)
            on_accept.append(raise_bound)
        if spent <= 2 * bound * (1 - 1e-9):
            on_accept.append(lambda: self._backlog.append(demands))
        else:
            safe = self._caught_up().propose(demands)
            on_accept.append(safe.accept)
            if spent > 2 * _would_have_spent(self._caught_up(), safe):
                leader, proposal = self._caught_up(), safe
        if leader is self.bold and not self.intervened:
            return self.inventory.propose(bold.selection, *on_accept)

        def price(item: Component) -> float | None:
            held = item in leader.inventory.owned or item in proposal.selection.items
            return self.inventory.price(item) if held else None

        def intervene() -> None:
            self.intervened = True

        return self.inventory.propose(self.inventory.select(demands, price), *on_accept, intervene)

    def receive(self, selection: Selection) -> None:
        """Give both policies what was bought by other means. The dual bound no longer holds after
        that, since those items were free to them."""
        for policy in (self, self.bold, self._caught_up()):
            policy.inventory.receive(selection)
        self._dual_bound = None

    def _caught_up(self) -> Policy:
        """Return the safe policy, once it has served every request that it skipped."""
        safe = self._safe()
        for demands in self._backlog:
            safe.propose(demands).accept()
        self._backlog.clear()
        return safe


def _would_have_spent(policy: Policy, proposal: Proposal) -> float:
    return policy.inventory.spent + policy.inventory.total(proposal.selection.items)
