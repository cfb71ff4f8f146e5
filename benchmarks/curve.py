"""A curve of ten sums on two workers, against one plan for everything.

The argument is a scenario with `observability`; by default the German one.
"""

import os
import sys
import time
from pathlib import Path

from _measure import ROOT, timed

import gridsim

SUMS = 10
NO_BUDGET = {"budget": None, "replications": 1}


def measure(path: Path) -> None:
    one_plan, planned = timed(lambda: gridsim.plan(gridsim.load(path, overrides=NO_BUDGET)))
    whole = planned.data.plan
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
    work = os.times().children_user + os.times().children_system
    print(
        f"{SUMS} sums take {curve:.0f} s by the clock, and {work:.0f} s of the workers' processors"
    )
    print(f"that is {work / one_plan:.1f} x the {one_plan:.1f} s of one whole plan")


if __name__ == "__main__":
    measure(Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "scenarios/germany/seen.yaml")
