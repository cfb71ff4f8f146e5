"""From a scenario's `planner` section to the policy that it names."""

from collections.abc import Callable, Iterable

from gridsim.model.components import Component
from gridsim.model.scenario import Scenario
from gridsim.model.streams import Streams
from gridsim.planning.policies.custom import Custom
from gridsim.planning.policies.following import Following
from gridsim.planning.policies.forecast import Forecast
from gridsim.planning.policies.guard import Guarded
from gridsim.planning.policies.policy import Greedy, Inventory, Policy
from gridsim.planning.policies.roa import Roa

NewInventory = Callable[[Iterable[Component]], Inventory]


def policy_of(
    scenario: Scenario, owned: Iterable[Component], new_inventory: NewInventory, streams: Streams
) -> Policy:
    """Return the policy that the scenario names, with a guard where it asks for one."""
    rules = scenario.planner

    def guarded(bold: Policy) -> Guarded:
        owned = frozenset(bold.inventory.owned)
        return Guarded(new_inventory(owned), bold, lambda: Roa(new_inventory(owned), streams))

    def forecast(owned: Iterable[Component]) -> Policy:
        return Forecast(new_inventory(owned), rules.likelihood)

    own = new_inventory(owned)
    if rules.policy == "plan":
        links, coming = scenario.plan.links, scenario.rollout.sites
        for_a_sum = scenario.plan.spend is not None
        return Following(own, links, coming, lambda owned: guarded(forecast(owned)), for_a_sum)
    if rules.policy == "roa":
        return Roa(own, streams)
    if rules.policy == "forecast":
        return forecast(own.owned) if rules.guard is False else guarded(forecast(own.owned))
    policy = Custom(own, rules, streams) if rules.custom else Greedy(own)
    return guarded(policy) if rules.guard else policy
