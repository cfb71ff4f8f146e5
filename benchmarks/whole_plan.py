"""`plan`: its cost and time on Germany, and what its order is worth under a budget.

Further cases come as arguments; see --help. Each is timed against the German plan of the same run,
except that a plan with batteries is timed against the same plan without them.
"""

import argparse
import random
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
BATTERIES = {
    "verification.each_center": True,
    "defaults.site_battery": "8 hours",
    "batteries_for_sale": {"lasts": "72 hours", "site_cost": 15000},
    "conditions": [{"id": "dark", "blackout": {"lasts": "24 hours"}, "redundancy": 0}],
}


def planned(path: Path, overrides: dict[str, object]) -> tuple[float, str]:
    seconds, result = timed(lambda: gridsim.plan(gridsim.load(path, overrides=overrides)))
    plan, verdict = result.data.plan, result.data.verdict
    return seconds, (
        f"{plan.cost:,.0f} with {plan.pmus:,} PMUs, {plan.gap:.2%} from its bound of "
        f"{plan.bound:,.0f}; {verdict}; {seconds:.0f} s, {peak_mb():.0f} MB"
    )


def placed(path: Path) -> tuple[float, str]:
    seconds, found = timed(lambda: gridsim.place(path, zero_injection=True))
    return seconds, (
        f"{len(found['sites']):,} PMUs, {found['gap']:.2%} from its bound of "
        f"{found['lower_bound']:,}; {seconds:.0f} s, {peak_mb():.0f} MB"
    )


def show(name: str, measured: tuple[float, str], baseline: float, of: str = "Germany's") -> None:
    seconds, words = measured
    print(f"{name}: {words}; {seconds / baseline:.1f} times {of} time")


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenarios", nargs="*", type=Path, help="to plan as they are")
    for flag, meaning in [
        ("--redundant", "a scenario to plan with every bus seen through one failure"),
        ("--batteries", "a scenario to plan without and with a blackout and batteries for sale"),
        ("--place", "a grid on which to place PMUs with zero injection"),
    ]:
        parser.add_argument(flag, action="append", default=[], type=Path, help=meaning)
    return parser.parse_args()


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
    given = arguments()
    germany, words = apart(planned, GERMANY_FIXED, SEEN)
    print("every German bus through any one failure:", words)
    against_online()
    orders()
    for path in given.scenarios:
        show(str(path), apart(planned, path, {}), germany)
    for path in given.redundant:
        changes = {"observability.redundancy": 1}
        show(f"{path} at redundancy 1", apart(planned, path, changes), germany)
    for path in given.batteries:
        without, _ = apart(planned, path, {})
        show(f"{path} with batteries", apart(planned, path, BATTERIES), without, "its usual")
    for path in given.place:
        show(str(path), apart(placed, path), germany)
