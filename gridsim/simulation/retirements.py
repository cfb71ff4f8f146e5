"""Retirements: the notice, at which the planner reroutes, and the day on which the parts go."""

from dataclasses import dataclass

from gridsim.model.retirements import Retirement, gone_with
from gridsim.simulation.events import Retired, RetirementAnnounced
from gridsim.simulation.failures import FailureProcesses
from gridsim.simulation.installation import Installation
from gridsim.simulation.queue import RequestQueue
from gridsim.simulation.treasury import Treasury
from gridsim.simulation.world import Process, World


@dataclass
class Retirements:
    world: World
    queue: RequestQueue
    installation: Installation
    treasury: Treasury
    failures: FailureProcesses

    def __post_init__(self) -> None:
        some = self.world.scenario.retirements
        self._standing = set(self.world.network.infrastructure() if some else ())

    def retire(self, retirement: Retirement) -> Process:
        """The process of one retirement, from its notice to its day."""
        world = self.world
        notice, end = world.alarms([retirement.notice_time, retirement.time])
        yield notice
        world.record(RetirementAnnounced(world.env.now, retirement.name))
        self.queue.reroute(retirement)
        yield end
        for part in sorted(gone_with(world.network, retirement.components)):
            if self.installation.retire(part) or part in self._standing:
                self._standing.discard(part)
                self.treasury.end_lease(part)
                self.failures.retire(part)
                world.record(Retired(world.env.now, part, retirement.name))
