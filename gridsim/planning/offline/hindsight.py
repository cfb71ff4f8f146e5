"""What the delivered redundancy would have cost someone who knew every request in advance.

This is the paper's offline problem: distinct gateways for each group and for the control centers.
It leaves out the carrier's own bottlenecks, shared risks, a link for every PMU, and disjoint PMUs
or centers. All of those can only add cost, so it stays a lower bound, but a looser one.
"""

from collections.abc import Container, Hashable, Iterable, Sequence
from dataclasses import dataclass

from gridsim.model.components import Component, gateway
from gridsim.model.kinds import Kind
from gridsim.model.network import Network
from gridsim.model.scenario import HindsightRules, Scenario
from gridsim.planning.solver import Program

Need = tuple[Sequence[str], int]  # sites, and how many distinct gateways they reach


@dataclass(frozen=True, slots=True)
class Hindsight:
    lp_bound: float
    optimum: float | None = None  # the best whole design found
    integer_bound: float | None = None  # no whole design is cheaper


def bounds_cost(scope: Container[Kind]) -> bool:
    """Whether the hindsight cost is a lower bound under this scope. It is not where neither nodes
    nor gateways may fail, as paths may then share a gateway and cost less."""
    return "carrier_node" in scope or "gateway" in scope


def left_out(scenario: Scenario, network: Network) -> list[str]:
    """Return, in words, what the planner had to pay for here and the bound does not."""
    scope = scenario.verification.scope
    multi_site = [group for group in network.groups.values() if len(group.sites) > 1]
    features = [
        (not network.ideal, "the carrier's links"),
        (network.risks and "shared_risk" in scope, "shared risks"),
        (network.links_for_sale, "links for sale"),
        (network.latency, "the deadline"),
        (scenario.conditions, "the conditions"),
        (scenario.observability, "the buses to keep seen"),
        (any(group.link_every_pmu for group in multi_site), "a link for every PMU"),
        ("pmu" in scope and multi_site, "the failure of PMUs"),
        ("control_center" in scope and len(network.centers) > 1, "the failure of control centers"),
        (scenario.planner.lease_years and network.has_leases, "leases"),
    ]
    return [words for present, words in features if present]


def hindsight(
    network: Network,
    owned: Container[Component],
    needs: Iterable[Need],
    rules: HindsightRules,
    pmu_cost: float = 0.0,
) -> Hindsight:
    """Return the bounds on the least cost of meeting all the `needs` at once. Each figure includes
    `pmu_cost`, which no foresight would have changed."""
    needs = [(sites, paths) for sites, paths in needs if paths]
    if needs:
        needs.append((tuple(network.centers), max(paths for _, paths in needs)))
    program = Program()
    for sites, paths in needs:
        _require(program, network, sites, paths)
    for item in program.costs:
        if isinstance(item, Component) and item not in owned:
            program.costs[item] = float(network.cost(item))
    relaxed = program.solve(integer=False).bound + pmu_cost
    if not rules.optimum:
        return Hindsight(relaxed)
    whole = program.solve(integer=True, max_nodes=rules.max_nodes)
    optimum = None if whole.cost is None else whole.cost + pmu_cost
    return Hindsight(relaxed, optimum, max(relaxed, whole.bound + pmu_cost))


def _require(program: Program, network: Network, sites: Sequence[str], paths: int) -> None:
    """Add the rows by which these sites reach `paths` distinct gateways."""
    # No site is in two needs, so a path through a gateway is simply a link to it.
    links: dict[str, list[Hashable]] = {}
    for link in network.offered(sites):
        links.setdefault(link.node, []).append(link)
    for node, options in links.items():
        program.at_least({gateway(node): 1.0} | dict.fromkeys(options, -1.0), 0)
    program.at_least({link: 1.0 for options in links.values() for link in options}, paths)
