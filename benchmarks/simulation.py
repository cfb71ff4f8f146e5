"""A failure-heavy run against bare SimPy timeouts, and against itself at ten times the horizon.

The run is whole: simulation, verification, every group's outages and the metrics, with no log.
"""

from collections.abc import Iterator
from functools import partial
from statistics import median

import simpy
from _measure import GERMANY, scenario_of, timed

import gridsim
from gridsim.commands.run import replicate
from gridsim.metrics.catalog import measure
from gridsim.results.design import design
from gridsim.scenario.sampling import draw

ROUNDS = 5
MODE = {"mttf": "10 days", "mttr": "6 hours"}
KINDS = ("carrier_node", "carrier_link", "gateway", "access_link", "pmu")


def bare(events: int) -> float:
    """Events a second for one process that does nothing but wait, which is SimPy's best case."""

    def wait(env: simpy.Environment) -> Iterator[simpy.Event]:
        for _ in range(events):
            yield env.timeout(1)

    def run() -> None:
        env = simpy.Environment()
        env.process(wait(env))
        env.run()

    return events / timed(run)[0]


def heavy(years: int) -> gridsim.Scenario:
    overrides = {"grid": None, "sites": {"file": "germany/substations.csv"}, "budget": None}
    overrides["rollout"] = {"redundancy": 1, "deployments": {"share": 140 / 464, "within": "1 day"}}
    rollout = gridsim.load(GERMANY, overrides=overrides)
    built = design(replicate(rollout, draw(rollout)))
    built |= {"horizon": f"{years} years", "failures": dict.fromkeys(KINDS, MODE)}
    return scenario_of(built)


def play(scenario: gridsim.Scenario) -> int:
    run = replicate(scenario, draw(scenario))
    assert measure(run)["groups_judged"] == 140
    return len(run.events)


def spread(ratios: list[float]) -> str:
    return f"{median(ratios):.2f} x ({min(ratios):.2f} to {max(ratios):.2f})"


if __name__ == "__main__":
    # A shared machine's speed drifts, so each round times its own baseline.
    decade, century = heavy(10), heavy(100)
    shares: dict[int, list[float]] = {}
    growth = []
    for _ in range(ROUNDS):
        seconds = []
        for scenario in (decade, century):
            baseline, (took, events) = bare(1_000_000), timed(partial(play, scenario))
            shares.setdefault(events, []).append(events / took / baseline)
            seconds.append(took)
        growth.append(seconds[1] / seconds[0])
    print(f"bare timeouts, in the last round: {baseline:,.0f} a second")
    for events, ratios in shares.items():
        print(f"{events:,} events at {spread(ratios)} the bare rate")
    print(f"ten times the horizon takes {spread(growth)} as long")
