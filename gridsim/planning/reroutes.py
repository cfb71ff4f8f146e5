"""Who needs a new route, because a retirement would leave it tolerating fewer failures."""

from collections.abc import Container, Mapping, Sequence

from gridsim.model.components import Component, pmu
from gridsim.model.demand import Demand, bus_demands, group_demand
from gridsim.model.network import Network
from gridsim.model.rollout import Request
from gridsim.model.scenario import Scenario
from gridsim.verification.prover import Prover


def reroutes(
    scenario: Scenario,
    before: Network,
    after: Network,
    owned: Container[Component],
    targets: Mapping[str, int],
    asked_buses: Mapping[str, int],
) -> list[Request]:
    """Return a request, dated day 0, for each group that would be weaker afterwards. A bus that
    would be goes with the request of a group that can see it."""

    def lasting(sites: Sequence[str]) -> list[str]:
        return [site for site in sites if pmu(site) in owned and pmu(site) not in after.retired]

    demands = []
    for name, group in after.groups.items():
        if lasting(group.sites):
            demand = group_demand(after, name, targets[name], scenario.verification.scope)
            demands.append(demand._replace(sites=tuple(s for s in group.sites if pmu(s) in owned)))
    if rules := scenario.observability:
        for bus, level in asked_buses.items():
            demands += bus_demands(after, [bus], level, rules.scope, rules.zero_injection)
    weaker = _weaker(scenario, before, after, owned, scenario.on(after).with_conditions(demands))

    observe: dict[str, list[tuple[str, int]]] = {}
    for demand in (demand for demand in demands if demand.name in weaker):
        if demand.kind == "group":
            observe.setdefault(demand.id, [])
        elif sites := lasting(demand.bearing(after)):
            groups = [after.group_of[site] for site in sites]
            host = next((group for group in groups if group in observe), groups[0])
            observe.setdefault(host, []).append((demand.id, demand.redundancy))
    return [
        Request(0.0, group, redundancy=targets[group], observe=tuple(buses), reroute=True)
        for group, buses in observe.items()
    ]


def _weaker(
    scenario: Scenario,
    before: Network,
    after: Network,
    owned: Container[Component],
    demands: Sequence[Demand],
) -> set[tuple[str, str]]:
    """Return the names of the demands that fewer failures break afterwards than before."""
    rules = scenario.verification
    breaks = Prover(after, rules).counterexamples(demands, owned)
    earlier = Prover(before, rules).counterexamples(list(breaks), owned)
    return {d.name for d in breaks if d not in earlier or len(breaks[d]) < len(earlier[d])}
