"""Which of a run's figures chance had a hand in. All others are the same in every run."""

from dataclasses import dataclass, field, replace
from random import Random

from gridsim.commands.run import replicate
from gridsim.metrics.replication import Replication
from gridsim.model.scenario import Scenario
from gridsim.model.streams import Streams
from gridsim.results.study import Chance
from gridsim.scenario.sampling import draw

_FAILURE_STREAMS = {"failure", "storm", "blackout"}


@dataclass(frozen=True)
class _WatchedStreams(Streams):
    """Notes what random numbers are asked for. Only a run shows whether its policy needs any."""

    purposes: set[str | int] = field(default_factory=set, compare=False)

    def named(self, *name: str | int) -> Random:
        self.purposes.add(name[0])
        return super().named(*name)


def watched_run(scenario: Scenario, number: int) -> tuple[Replication, Chance]:
    """Return the replication with this number, and what was random in it."""
    streams = _WatchedStreams(scenario.seed, number)
    run = replicate(scenario, replace(draw(scenario, number), streams=streams))
    if _draws_its_future(scenario) or streams.purposes - _FAILURE_STREAMS:
        return run, "rollout"
    return run, "failures" if streams.purposes else "nothing"


def _draws_its_future(scenario: Scenario) -> bool:
    """Whether the offers or the requests can differ from one replication to the next."""
    rule, upgrades = scenario.rollout.deployments, scenario.rollout.upgrades
    if rule and (rule.shuffled or not rule.evenly or rule.share[0] != rule.share[1]):
        return True
    return bool(scenario.synthetic) or any(each.share not in (None, 0, 1) for each in upgrades)
