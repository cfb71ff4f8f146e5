"""`plan`: its cost and time on Germany, and what its order is worth under a budget.

Scenarios that are given as arguments are planned too, such as a continent's.
"""

import random
import sys
from dataclasses import replace
from pathlib import Path
from statistics import fmean

from _measure import GERMANY_FIXED, apart, peak_mb, timed

import gridsim
from gridsim.commands.run import replicate
from gridsim.metrics.catalog import measure
from gridsim.model.rollout import Request
from gridsim.planning.offline.placement import most_useful_first
from gridsim.scenario.sampling import draw

SEEN = {"rollout": None, "budget": None, "work": None, "observability": {"redundancy": 1}}
SEEN |= {"planner.lease_years": 0}
RANDOM_ORDERS = 10


def planned(path: Path, overrides: dict[str, object]) -> str:
    seconds, result = timed(lambda: gridsim.plan(gridsim.load(path, overrides=overrides)))
    plan, verdict = result.data.plan, result.data.verdict
    return (
        f"{plan.cost:,.0f} with {plan.pmus:,} PMUs, {plan.gap:.2%} from its bound of "
        f"{plan.bound:,.0f}; {verdict}; {seconds:.0f} s, {peak_mb():.0f} MB"
    )


def against_online() -> None:
    scenario = gridsim.load(GERMANY_FIXED)
    runs = {"plan": gridsim.plan(scenario)}
    runs |= {policy: gridsim.run(scenario, policy=policy) for policy in ("forecast", "roa")}
    for name, result in runs.items():
        cost, value = result.data.cost.total, result.data.money.present_value
        print(f"the German rollout, {name}: {cost:,.0f}; with leases, discounted, {value:,.0f}")


def orders() -> None:
    """The same links and PMUs, with all the PMUs asked for on day 0 in another order."""
    changes = SEEN | {"budget": {"amount": 2_500_000, "every": "1 year"}, "failures": None}
    ours = gridsim.plan(gridsim.load(GERMANY_FIXED, overrides=changes)).scenario
    sites = sorted({site for step in ours.rollout.steps for site in step.sites})
    hardening = [replace(step, time=0.0) for step in ours.rollout.steps]

    def seen(order: list[str] | None) -> float:
        steps = [*(Request(0.0, site, (site,)) for site in order or ()), *hardening]
        rollout = replace(ours.rollout, steps=tuple(steps)) if order else ours.rollout
        scenario = replace(ours, rollout=rollout)
        return measure(replicate(scenario, draw(scenario))).observability

    by_rule = seen(list(most_useful_first(ours.network.grid, sites, 2, {})))
    shuffled = [seen(random.Random(n).sample(sites, len(sites))) for n in range(RANDOM_ORDERS)]
    print(
        f"buses seen over ten years at 2.5 million a year: the plan's order {seen(None):.2%}, "
        f"place's rule {by_rule:.2%}, at random {fmean(shuffled):.2%} (at best {max(shuffled):.2%})"
    )


if __name__ == "__main__":
    print("every German bus through any one failure:", apart(planned, GERMANY_FIXED, SEEN))
    against_online()
    orders()
    for path in map(Path, sys.argv[1:]):
        print(f"{path}:", apart(planned, path, {}))
