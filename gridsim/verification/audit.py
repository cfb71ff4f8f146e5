"""Which demands a built network is held to, and the verdict on each."""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from functools import cached_property

from gridsim.model.components import Component, pmu
from gridsim.model.conditions import Condition
from gridsim.model.demand import Demand, asked_under, bus_demands, group_demand
from gridsim.model.levels import score
from gridsim.model.network import Network
from gridsim.model.retirements import due_by, without
from gridsim.model.rollout import Request
from gridsim.model.scenario import Observability, Scenario
from gridsim.progress import Progress, silent
from gridsim.verification.injection.connectivity import Connectivity
from gridsim.verification.verdicts import Coverage, Judgement, Verdict, judge

WORST_FIRST = ("fails", "unproved", "pending", "survives")


@dataclass(frozen=True)
class ConditionAudit:
    """The verdict on each group and bus under one condition. Those that it excuses have none."""

    condition: Condition
    groups: dict[str, Judgement]
    buses: dict[str, Judgement]


@dataclass(frozen=True)
class Audit:
    """The verdict on each group and bus of a built network."""

    network: Network
    built: Set[Component]
    on_order: Set[Component]
    groups: dict[str, Judgement]
    coverage: Coverage
    buses: dict[str, Judgement]
    bus_coverage: Coverage
    zero_injection: bool
    conditions: tuple[ConditionAudit, ...] = ()

    def verdicts(self) -> Iterator[Verdict]:
        """Yield every verdict, on a fair day and under each condition."""
        parts: list[Audit | ConditionAudit] = [self, *self.conditions]
        for part in parts:
            yield from (each.verdict for each in (*part.groups.values(), *part.buses.values()))

    def score(self, rules: Observability | None) -> float | None:
        """Return the weighted share of the buses' levels that are proved, or None with no bus."""
        parts: list[Audit | ConditionAudit] = [self, *self.conditions]
        tolerated = {each.demand: each.tolerates for part in parts for each in part.buses.values()}
        return score(tolerated, rules.weight) if rules else None

    def unseen_by_each(self, sets: Sequence[Iterable[Component]]) -> Iterator[list[str]]:
        """Yield, for each failure set, all the grid's buses that are then unseen. A bus whose own
        substation is down is not excused."""
        buses = self._bus_connectivity.targets
        return (
            [buses[bus].id for bus in dark] for dark in self._bus_connectivity.cut_off_by_each(sets)
        )

    def unseen(self, down: Iterable[Component] = ()) -> list[str]:
        """Return the buses that are unseen while these components are down."""
        return next(self.unseen_by_each([down]))

    def share_seen(self, down: Iterable[Component] = ()) -> float | None:
        """Return the share of buses that are seen while these are down, or None with no grid."""
        grid = self.network.grid
        return 1 - len(self.unseen(down)) / len(grid.buses) if grid and grid.buses else None

    def going_dark(self, down: Iterable[Component]) -> list[str]:
        """Return the buses that are seen with nothing down, and unseen with these down."""
        before, after = self.unseen_by_each([(), down])
        already_dark = set(before)
        return [bus for bus in after if bus not in already_dark]

    @cached_property
    def _bus_connectivity(self) -> Connectivity:
        buses = bus_demands(
            self.network, scope=frozenset(["power_line"]), zero_injection=self.zero_injection
        )
        return Connectivity(self.network, self.built, buses)

    def __getstate__(self) -> dict[str, object]:
        return {key: value for key, value in vars(self).items() if key != "_bus_connectivity"}


def audit(
    scenario: Scenario,
    network: Network,
    built: Set[Component],
    on_order: Set[Component],
    requests: Sequence[Request],
    waiting: Sequence[Request],
    progress: Progress = silent,
    day: float = 0.0,
) -> Audit:
    """Judge the groups that are built, on order or have asked, and the buses to keep seen.
    `requests` are all that have come, and `waiting` those of them that are not delivered.
    The verdicts are on what the retirements have left by that `day`."""
    network = without(network, due_by(scenario.retirements, day))
    scenario = scenario.on(network)
    built, on_order = built - network.retired, on_order - network.retired
    rules = scenario.verification
    asked = {r.group: r.redundancy for r in requests}
    pending = {request.group for request in waiting}
    pending.update(network.group_of[item.id] for item in on_order if item.kind == "pmu")
    asking = (r for r in requests if any(pmu(site) not in network.retired for site in r.sites))
    judged = {request.group for request in asking}  # not those whose PMUs are all retired
    judged.update(network.group_of[item.id] for item in (*built, *on_order) if item.kind == "pmu")
    demands = [
        group_demand(network, name, asked.get(name, group.redundancy), rules.scope)
        for name, group in network.groups.items()
        if name in judged
    ]
    groups, coverage = judge(network, built, demands, rules, progress)
    buses, bus_coverage = judge(network, built, asked_buses(scenario, network), rules, progress)
    awaited = {bus for request in waiting for bus, _ in request.observe}
    fair_day = Audit(
        network=network,
        built=frozenset(built),
        on_order=frozenset(on_order),
        groups=_by_id(groups, pending),
        coverage=coverage,
        buses=_buses_by_id(buses, awaited),
        bus_coverage=bus_coverage,
        zero_injection=scenario.zero_injection,
    )
    conditions = []
    for done, condition in enumerate(scenario.conditions, start=1):
        groups = _judge_under(condition, scenario, fair_day, fair_day.groups)
        buses = _judge_under(condition, scenario, fair_day, fair_day.buses)
        conditions.append(
            ConditionAudit(condition, _by_id(groups, pending), _buses_by_id(buses, awaited))
        )
        progress("Judging the conditions", done, len(scenario.conditions))
    return replace(fair_day, conditions=tuple(conditions))


def _judge_under(
    condition: Condition, scenario: Scenario, audit: Audit, fair_day: Mapping[str, Judgement]
) -> list[Judgement]:
    """Judge again, under a condition, those of these groups or buses that it applies to."""
    demands = []
    for demand in (judgement.demand for judgement in fair_day.values()):
        if not scenario.is_left_out_of_conditions(demand):
            installed = [site for site in demand.sites if pmu(site) in audit.built]
            demands.append(asked_under(condition, demand, installed or demand.sites))
    asked = [demand for demand in demands if demand]
    rules = scenario.verification
    return judge(audit.network, audit.built, asked, rules, fair_day=fair_day)[0] if asked else []


def asked_buses(scenario: Scenario, network: Network) -> list[Demand]:
    """Return a demand for each bus that the scenario asks to keep seen."""
    rules = scenario.observability
    if rules is None:
        return []
    demands = bus_demands(network, rules.buses, 0, rules.scope, rules.zero_injection)
    return [demand.at(rules.redundancy_of(demand.id)) for demand in demands]


def _buses_by_id(judgements: Sequence[Judgement], awaited: Set[str]) -> dict[str, Judgement]:
    """Return the buses' judgements by id. A bus that awaits a request is pending, unless it
    survives already."""
    surviving = {each.demand.id for each in judgements if each.verdict == "survives"}
    return _by_id(judgements, awaited - surviving)


def _by_id(judgements: Iterable[Judgement], pending: Container[str]) -> dict[str, Judgement]:
    """Return the judgements by id, with the verdict "pending" for those that are."""
    return {
        j.demand.id: replace(j, verdict="pending") if j.demand.id in pending else j
        for j in judgements
    }
