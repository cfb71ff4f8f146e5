"""The design for a whole scenario: the cheapest for all that it asks, or the best for a sum."""

from collections.abc import Sequence
from dataclasses import dataclass

from gridsim.errors import InputError
from gridsim.model.demand import Demand
from gridsim.model.network import Network
from gridsim.model.rollout import Request
from gridsim.model.scenario import Scenario
from gridsim.planning.clock import Clock
from gridsim.planning.offline.asked import Asked, Parts
from gridsim.planning.offline.keeping import Kept, cheapest_keeping
from gridsim.planning.offline.within_a_sum import ForTheSum, best_for_the_sum, scored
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
) -> WholeDesign:
    """Return the design that `plan` asks for."""
    asked = Asked(scenario, network, requests)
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
    return _whole(asked, design, buses, kept, for_the_sum)


def for_other_requests(
    earlier: WholeDesign,
    scenario: Scenario,
    network: Network,
    requests: Sequence[Request],
    progress: Progress,
    clock: Clock,
) -> WholeDesign:
    """Return the cheapest design for these requests that has an earlier design's PMUs, and does
    as much for the buses. It may cost more than `plan.spend`."""
    asked = Asked(scenario, network, requests, earlier.sites)
    if earlier.for_the_sum is None:
        design, kept = cheapest_keeping(asked, asked.buses, clock, progress)
        return _whole(asked, design, asked.buses, kept, None)
    levels = {level: [level] for met in earlier.buses.values() for level in met}
    design = asked.cheapest(levels, clock, progress)
    if scenario.observability is None:
        return _whole(asked, design, {}, earlier.kept, earlier.for_the_sum)
    buses, for_the_sum = scored(asked, design.items, earlier.for_the_sum.least, progress)
    return _whole(asked, design, buses, earlier.kept, for_the_sum)


def _whole(
    asked: Asked, design: Design, buses: Parts, kept: Kept | None, for_the_sum: ForTheSum | None
) -> WholeDesign:
    sites = frozenset(item.id for item in design.items if item.kind == "pmu") - asked.requested
    return WholeDesign(design, sites, buses, asked.unmet(design.items), kept, for_the_sum)
