"""A curve of ten sums on two workers, against one plan for everything. Times are by the clock.

The argument is a scenario with `observability`; by default the German one.
"""

import os
import sys
import time
from pathlib import Path

from _measure import ROOT

import gridsim

SUMS = 10
NO_BUDGET = {"budget": None, "replications": 1}


def measure(path: Path) -> None:
    start = time.perf_counter()
    whole = gridsim.plan(gridsim.load(path, overrides=NO_BUDGET)).data.plan
    one_plan = time.perf_counter() - start
    sums = [round(whole.cost * step / SUMS) for step in range(1, SUMS + 1)]
    study = {
        "scenario": str(path),
        "command": "plan",
        "set": NO_BUDGET,
        "vary": {"plan.spend": sums},
    }
    start = time.perf_counter()
    result = gridsim.study(study, workers=2)
    curve = time.perf_counter() - start
    assert result.finished
    for money, variant in zip(sums, result.data.variants, strict=True):
        plan = variant.plan
        found = f"scores {plan.score:.1%}, of at most {plan.score_bound:.1%}" if plan else "no plan"
        print(f"{money:>14,}: {found}")
    print(f"{SUMS} sums {curve:.0f} s, one whole plan {one_plan:.0f} s: {curve / one_plan:.1f} x")
    times = os.times()
    print(
        f"the two workers used {times.children_user + times.children_system:.0f} processor seconds"
    )


if __name__ == "__main__":
    measure(Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "scenarios/germany/seen.yaml")
