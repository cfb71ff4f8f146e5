"""A design's levels as goals, so that its steps can be ordered by the score."""

from collections.abc import Container, Iterator, Sequence

from gridsim.model.components import Component, pmu
from gridsim.model.demand import Demand
from gridsim.model.levels import Weight, levels_of
from gridsim.model.network import Network
from gridsim.planning.offline.schedule import Goal
from gridsim.planning.offline.whole import WholeDesign
from gridsim.planning.prices import Together


def level_goals(
    network: Network, whole: WholeDesign, weight: Weight, held: Container[Component]
) -> list[Goal]:
    """Return goals for the levels that a design meets.

    Under conditions, a bus has one goal for each redundancy, which covers all the conditions. So
    more conditions make no more goals.
    """
    goals: list[Goal] = []
    on_bad_days: dict[tuple[str, int], list[Demand]] = {}
    there = Together(held, whole.design.items)
    for bus, parts in whole.buses.items():
        for level in levels_of(parts[0]) if parts and weight(bus.id) else ():
            if level.condition:
                on_bad_days.setdefault((bus.id, level.redundancy), []).append(level)
            else:
                bearing = bus.bearing(network)
                ways = _ways_to(level, [site for site in level.sites if pmu(site) in there])
                goals += [Goal(bearing, (way,), worth=weight(bus.id), level=level) for way in ways]
    for (name, _), levels in on_bad_days.items():
        worth = weight(name) * len(levels)
        goals.append(Goal(levels[0].bearing(network), tuple(levels), worth=worth))
    return goals


def _ways_to(level: Demand, sites: Sequence[str]) -> Iterator[Demand]:
    """Yield the ways to meet a level. At redundancy 0 any one of the `sites` is enough, so each is
    a way of its own."""
    if level.redundancy == 0:
        yield from (level._replace(sites=(site,), inferred=False) for site in sites)
    if level.redundancy or level.inferred or not sites:
        yield level
