"""What a purchase would cost, with no price claimed that the scenario did not give."""

from collections.abc import Callable, Iterable
from functools import cached_property

from gridsim.model.components import Component
from gridsim.model.kinds import SALES, Kind, kind_name
from gridsim.planning.prices import prices_known
from gridsim.reporting.formatting import amount, listed
from gridsim.results.outcome import Outcome

NO_PRICE = "no price is given"


class Prices:
    def __init__(self, outcome: Outcome) -> None:
        self._network, self._currency = outcome.audit.network, outcome.data.currency
        self._scenario = outcome.scenario
        self._drawn = outcome.scenario.synthetic is not None  # offers then differ from run to run

    @cached_property
    def kinds(self) -> set[Kind]:
        """The kinds of component for which the scenario gives some price."""
        return set(filter(self._network.is_priced, SALES))

    def given(self, items: Iterable[Component]) -> bool:
        items = list(items)
        known = prices_known(self._scenario, self._network, items)
        return known and not self.kinds.isdisjoint(item.kind for item in items)

    def of(
        self, items: Iterable[Component], cost: float, money: Callable[[float, str], str] = amount
    ) -> str | None:
        """Return the items' price and lease in words, or None if no price is given."""
        items = list(items)
        if not self.given(items):
            return None
        words = money(cost, self._currency)
        if not self._drawn and (lease := sum(map(self._network.lease, items))):
            words += f" and {money(float(lease), '')} a year"
        return words + self.without(items)

    def without(self, items: Iterable[Component]) -> str:
        """Return a note on the kinds of these items that have no price, if there are any."""
        kinds = dict.fromkeys(item.kind for item in items if item.kind in ("pmu", "gateway"))
        unpriced = [f"{kind_name(kind)}s" for kind in kinds if kind not in self.kinds]
        return f" ({NO_PRICE} for {listed(unpriced)})" if unpriced else ""
