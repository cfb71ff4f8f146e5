"""What the verdicts through time add to the German rollout and to the German plan.

Scenarios that are given as arguments are run too, such as a continent's.
"""

import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from _measure import GERMANY_FIXED, timed
from whole_plan import SEEN

import gridsim
from gridsim.metrics.replication import Replication
from gridsim.results.building.years import years

ROUNDS = 3
OVER_YEARS = {"budget": {"amount": 2_500_000, "every": "1 year"}}


def verdict_seconds(run: Replication) -> float:
    """The time of the year table, each bus's state on each day, and the day when all survive."""
    run = replace(run)  # without what it has cached
    assert run.service  # a run finds its groups' exposure with or without these verdicts
    protection = run.protection
    works = partial(years, run), protection.mean_share_protected, protection.all_survive_from
    return sum(timed(work)[0] for work in works)


def report(name: str, work: Callable[[], gridsim.Result]) -> None:
    rounds = []
    for _ in range(ROUNDS):
        whole, result = timed(work)
        rounds.append((whole, verdict_seconds(result.first)))
    whole, verdicts = map(min, zip(*rounds, strict=True))
    print(
        f"{name}: {verdicts:.2f} s of {whole:.1f}, which adds {verdicts / (whole - verdicts):.0%}"
    )


if __name__ == "__main__":
    report("the German rollout", partial(gridsim.run, gridsim.load(GERMANY_FIXED)))
    for name, changes in {"at once": SEEN, "over years": SEEN | OVER_YEARS}.items():
        scenario = gridsim.load(GERMANY_FIXED, overrides=changes)
        report(f"the German plan, built {name}", partial(gridsim.plan, scenario))
    for path in map(Path, sys.argv[1:]):
        report(str(path), partial(gridsim.run, gridsim.load(path)))
