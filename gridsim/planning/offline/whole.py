"""The design for a whole scenario: the cheapest for all that it asks, or the best for a sum."""

from collections.abc import Sequence, Set
from dataclasses import dataclass

from gridsim.errors import InputError
from gridsim.model.demand import Demand
from gridsim.model.network import Network
from gridsim.model.rollout import Request
from gridsim.model.scenario import Scenario
from gridsim.planning.clock import Clock
from gridsim.planning.offline.asked import Asked, Parts
from gridsim.planning.offline.keeping import Kept, cheapest_keeping
from gridsim.planning.offline.within_a_sum import ForTheSum, best_for_the_sum
from gridsim.planning.prices import Items
from gridsim.planning.search import Design
from gridsim.progress import Progress
from gridsim.verification.injection.failure_sets import BreakingSet


@dataclass(frozen=True)
class WholeDesign:
    """The design for a whole scenario, and how far it meets each demand."""

    design: Design
    sites: frozenset[str]  # those that get a PMU though no request asks for it
    buses: Parts
    unmet: dict[Demand, BreakingSet]  # what no purchase meets, each with its bottleneck
    kept: Kept | None  # with `plan.keep`
    for_the_sum: ForTheSum | None  # with `plan.spend`
    stopgaps: Items = frozenset()  # bought to serve until a retirement, for want of better


def whole_design(
    scenario: Scenario,
    network: Network,
    requests: Sequence[Request],
    progress: Progress,
    clock: Clock,
    fixed: Set[str] = frozenset(),
) -> WholeDesign:
    """Return the design that `plan` asks for, with a PMU at each of the sites `fixed`."""
    asked = Asked(scenario, network, requests, fixed)
    if both := sorted(asked.requested & scenario.plan.exclude - scenario.owned_sites):
        message = f"site {both[0]!r} is excluded, but a request under `rollout` deploys it"
        raise InputError.at(scenario.provenance.place_for("plan.exclude"), message)
    if scenario.plan.spend is None:
        buses, for_the_sum = asked.buses, None
        design, kept = cheapest_keeping(asked, buses, clock, progress)
    else:
        design, buses, kept, for_the_sum = best_for_the_sum(
            asked, scenario.plan.spend, clock, progress
        )
    sites = frozenset(item.id for item in design.items if item.kind == "pmu") - asked.requested
    return WholeDesign(design, sites, buses, asked.unmet(design.items), kept, for_the_sum)
