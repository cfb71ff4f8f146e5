"""Availability bounds and critical components: how tight and how quick, on a finished run.

Scenarios that are given as arguments are run too, such as a continent's.
"""

import sys
from math import inf
from pathlib import Path
from statistics import median

from _measure import GERMANY_FIXED, ROOT, timed

import gridsim
from gridsim.analysis.availability_bounds import availability_bounds
from gridsim.analysis.critical_components import rank
from gridsim.commands.run import replicate
from gridsim.scenario.sampling import draw


def measured(path: Path) -> str:
    scenario = gridsim.load(path)
    audit, rules = replicate(scenario, draw(scenario)).audit, scenario.verification
    design = audit.network, audit.built, [judgement.demand for judgement in audit.groups.values()]
    bounding, bounds = timed(
        lambda: availability_bounds(*design, scenario.failures, rules.availability_states), 3
    )
    ranking, critical = timed(lambda: rank(*design, rules.scope), 3)
    factors = [(1 - low) / (1 - high) if high < 1 else inf for low, high in bounds.values()]
    return (
        f"the bounds on the downtime of {len(bounds):,} groups are within a factor of "
        f"{median(factors):.4f} (median) and {max(factors):.4f} (worst), in {bounding:.2f} s; "
        f"pairs among {critical.pairs_among:,} of {critical.components:,} components "
        f"are ranked in {ranking:.2f} s"
    )


if __name__ == "__main__":
    for path in (GERMANY_FIXED, ROOT / "scenarios" / "fiber.yaml", *map(Path, sys.argv[1:])):
        print(f"{path}:", measured(path))
