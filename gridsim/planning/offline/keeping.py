"""Ties and near ties go to an earlier plan, so that work which is prepared stays useful."""

from dataclasses import dataclass, replace
from math import inf

from gridsim.planning.clock import Clock
from gridsim.planning.offline.asked import Asked, Parts
from gridsim.planning.search import Design
from gridsim.progress import Progress

# Discounts on the earlier plan's items, tried in turn until a design is near enough to the
# cheapest. A last one follows, so small that its best design is always within `keep_within`.
DISCOUNTS = (0.9, 0.1)


@dataclass(frozen=True)
class Kept:
    """What it cost to stay with the earlier plan."""

    extra_cost: float  # over the cheapest design that was found, in list prices
    score_given_up: float = 0.0


def cheapest_keeping(
    asked: Asked, buses: Parts, clock: Clock, progress: Progress, most: float = inf
) -> tuple[Design, Kept | None]:
    """Return the cheapest design, or one with more of `plan.keep` that is nearly as cheap and
    costs no more than `most`."""
    rules = asked.scenario.plan
    if rules.keep is None:
        return asked.cheapest(buses, clock, progress), None
    clock.share = 0.5
    cheapest = asked.cheapest(buses, clock, progress)
    limit = min(most, cheapest.cost * (1 + rules.keep_within)) * (1 + 1e-12)
    near_tie = max(rules.keep_within / (1 + rules.keep_within), 1e-5)
    for discount in (*(each for each in DISCOUNTS if each > near_tie), near_tie):
        if cheapest.items <= rules.keep | asked.certain or not clock.has_time:
            break
        found = asked.cheapest(buses, clock, progress, discount)
        if found.cost <= limit:
            extra = max(0.0, found.cost - cheapest.cost)
            return replace(found, bound=min(cheapest.bound, found.cost)), Kept(extra)
    return cheapest, Kept(0.0)
