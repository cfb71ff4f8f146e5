"""What a plan buys to serve until a retirement, where nothing that lasts does."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from gridsim.errors import InputError
from gridsim.model.network import Network
from gridsim.model.retirements import announced_by, due_by, without
from gridsim.model.rollout import Request
from gridsim.model.scenario import Scenario
from gridsim.planning.clock import Clock
from gridsim.planning.offline.asked import Asked
from gridsim.planning.offline.whole import WholeDesign, whole_design
from gridsim.planning.offline.within_a_sum import CRUMB
from gridsim.planning.prices import Items
from gridsim.progress import Progress


@dataclass(frozen=True)
class Meanwhile:
    """The time before the retirements. `whole` is the design for the network that lasts."""

    scenario: Scenario
    today: Network
    whole: WholeDesign
    requests: Sequence[Request]
    progress: Progress
    clock: Clock

    def stopgaps(self) -> Items:
        """Return what to buy on top of the design. A sum buys only what is still there at the
        horizon, since the score is taken then."""
        retirements, spend = self.scenario.retirements, self.scenario.plan.spend
        lasting = without(self.today, retirements)
        gone = list(announced_by(retirements, 0))
        if spend is not None:
            gone += due_by(retirements, self.scenario.horizon or 0)
        network = without(self.today, gone)
        loses_pmus = any(part.kind == "pmu" for part in lasting.retired)
        if network.retired == lasting.retired or not (self.whole.unmet or loses_pmus):
            return frozenset()
        if spend is None:
            return self._design(self._owning(self.whole.design.items, network), network)
        return self._within(spend - self.whole.design.cost, network, lasting)

    def _within(self, rest: float, network: Network, lasting: Network) -> Items:
        """Return what raises the score most for the `rest` of the sum. A new PMU also needs the
        paths that last, where it can have any, and their money is set aside by trial."""
        richer, money = self._owning(self.whole.design.items, network), rest
        while money >= 0:
            try:
                items = self._design(
                    replace(richer, plan=replace(richer.plan, spend=money)), network
                )
            except InputError:  # it is too little for what the groups could have meanwhile
                break
            asked = Asked(
                self._owning(self.whole.design.items | items, lasting), lasting, self.requests
            )
            paths = asked.cheapest({}, self.clock, self.progress)
            overrun = asked.total(items) + paths.cost - rest
            if overrun <= rest * CRUMB:
                return items | paths.items
            money = min(money, asked.total(items)) - overrun
        return frozenset()

    def _owning(self, items: Items, network: Network) -> Scenario:
        return replace(self.scenario.on(network), built=self.scenario.built | items)

    def _design(self, scenario: Scenario, network: Network) -> Items:
        return whole_design(
            scenario, network, self.requests, self.progress, self.clock
        ).design.items
