"""Which demands a built network is held to, and the verdict on each."""

from collections.abc import Container, Iterable, Iterator, Sequence, Set
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import filterfalse

from gridsim.model.components import Component, pmu
from gridsim.model.demand import Demand, bus_demands, group_demand
from gridsim.model.network import Network
from gridsim.model.rollout import Request
from gridsim.model.scenario import Scenario
from gridsim.progress import Progress, silent
from gridsim.verification.injection.connectivity import Connectivity
from gridsim.verification.verdicts import Coverage, Judgement, judge

WORST_FIRST = ("fails", "unproved", "pending", "survives")


@dataclass(frozen=True)
class Audit:
    network: Network
    built: Set[Component]
    on_order: Set[Component]
    groups: dict[str, Judgement]
    coverage: Coverage
    buses: dict[str, Judgement]
    bus_coverage: Coverage
    zero_injection: bool

    def unseen_by_each(self, sets: Sequence[Iterable[Component]]) -> Iterator[list[str]]:
        """Of all the grid's buses. One whose own substation is down is dark like any other."""
        buses = self._sight.targets
        return ([buses[bus].id for bus in dark] for dark in self._sight.cut_off_by_each(sets))

    def unseen(self, down: Iterable[Component] = ()) -> list[str]:
        return next(self.unseen_by_each([down]))

    def share_seen(self, down: Iterable[Component] = ()) -> float | None:
        grid = self.network.grid
        return 1 - len(self.unseen(down)) / len(grid.buses) if grid and grid.buses else None

    def going_dark(self, down: Iterable[Component]) -> list[str]:
        """The buses that were seen, and now are not."""
        before, after = self.unseen_by_each([(), down])
        return list(filterfalse(set(before).__contains__, after))

    @cached_property
    def _sight(self) -> Connectivity:
        buses = bus_demands(self.network, None, 0, frozenset(["power_line"]), self.zero_injection)
        return Connectivity(self.network, self.built, buses)

    def __getstate__(self) -> dict[str, object]:
        return {key: value for key, value in vars(self).items() if key != "_sight"}


def audit(
    scenario: Scenario,
    network: Network,
    built: Set[Component],
    on_order: Set[Component],
    requests: Sequence[Request],
    waiting: Sequence[Request],
    progress: Progress = silent,
) -> Audit:
    """Judges the groups that are built, on order or have asked, and the buses to keep seen.
    `requests` are all that have come, and `waiting` those of them that are not delivered."""
    rules, asked = scenario.verification, {r.group: r.redundancy for r in requests}
    pending = {request.group for request in waiting}
    pending.update(network.group_of[item.id] for item in on_order if item.kind == "pmu")
    demands = [
        group_demand(network, name, asked.get(name, group.redundancy), rules.scope)
        for name, group in network.groups.items()
        if name in asked or name in pending or any(pmu(site) in built for site in group.sites)
    ]
    groups, coverage = judge(network, built, demands, rules, progress)
    buses, bus_coverage = judge(network, built, asked_buses(scenario, network), rules, progress)
    # A request is how a bus comes to be mended, so one that needs no mending does not wait for it.
    awaited = {bus for request in waiting for bus, _ in request.observe}
    awaited.difference_update(j.demand.id for j in buses if j.verdict == "survives")
    return Audit(
        network=network,
        built=frozenset(built),
        on_order=frozenset(on_order),
        groups=_by_id(groups, pending),
        coverage=coverage,
        buses=_by_id(buses, awaited),
        bus_coverage=bus_coverage,
        zero_injection=scenario.zero_injection,
    )


def asked_buses(scenario: Scenario, network: Network) -> list[Demand]:
    if (rules := scenario.observability) is None:
        return []
    return bus_demands(network, rules.buses, rules.redundancy, rules.scope, rules.zero_injection)


def _by_id(judgements: Iterable[Judgement], pending: Container[str]) -> dict[str, Judgement]:
    return {
        j.demand.id: replace(j, verdict="pending") if j.demand.id in pending else j
        for j in judgements
    }
