"""A failure-heavy run against bare SimPy timeouts, and against itself at ten times the horizon.

The run is whole: simulation, verification, every group's outages and the metrics, with no log.
"""

from collections.abc import Iterator

import simpy
from _measure import GERMANY, scenario_of, timed

import gridsim
from gridsim.analysis.design import design
from gridsim.analysis.metrics import measure
from gridsim.analysis.replication import Replication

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

    return events / timed(run, 3)[0]


def heavy(years: int) -> tuple[float, int]:
    overrides = {"grid": None, "sites": {"file": "germany/substations.csv"}, "budget": None}
    overrides["rollout"] = {"redundancy": 1, "deployments": {"share": 140 / 464, "within": "1 day"}}
    built = design(Replication.play(gridsim.load(GERMANY, overrides=overrides), 0))
    built |= {"horizon": f"{years} years", "failures": dict.fromkeys(KINDS, MODE)}
    scenario = scenario_of(built)

    def run() -> int:
        played = Replication.play(scenario, 0)
        assert measure(played)["groups_judged"] == 140
        return len(played.events)

    return timed(run, 3 if years < 50 else 1)


if __name__ == "__main__":
    baseline = bare(500_000)
    (short, events), (long, more) = heavy(10), heavy(100)
    print(f"bare timeouts: {baseline:,.0f} a second")
    for count, seconds in ((events, short), (more, long)):
        print(
            f"{count:,} events: {count / seconds:,.0f} a second, {count / seconds / baseline:.2f} x"
        )
    print(f"ten times the horizon takes {long / short:.1f} x as long")
