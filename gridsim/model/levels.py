"""Levels, and the score that counts them.

A bus that must survive r failures has r + 1 levels: seen, seen through one failure, and so on.
Each condition adds levels of its own. A level is the bus's demand at that redundancy.
"""

from collections.abc import Callable, Mapping
from math import fsum

from gridsim.model.demand import Demand

Weight = Callable[[str], float]  # of a bus, by its id
Tolerated = Mapping[Demand, int]  # the failures that each demand survives; -1 if it is not even met


def levels_of(demand: Demand) -> list[Demand]:
    """Return a demand's levels, the lowest first."""
    return [demand.at(failures) for failures in range(demand.paths)]


def points(tolerated: Tolerated, weight: Weight) -> float:
    """Return the levels that are met, each counted by its bus's weight."""
    return fsum(weight(demand.id) * (failures + 1) for demand, failures in tolerated.items())


def most_points(tolerated: Tolerated, weight: Weight) -> float:
    """Return the points that these demands would have if all their levels were met."""
    return points({demand: demand.redundancy for demand in tolerated}, weight)


def score(tolerated: Tolerated, weight: Weight) -> float:
    """Return the share of all points that are met."""
    most = most_points(tolerated, weight)
    return points(tolerated, weight) / most if most else 1.0
