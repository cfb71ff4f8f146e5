"""Failures and repairs. Each cause runs by itself and draws from its own stream, so a component
can be down for several at once."""

from collections.abc import Callable

import simpy

from gridsim.model.components import Component
from gridsim.model.failures import ScriptedOutage
from gridsim.model.kinds import KINDS
from gridsim.simulation.events import Failed, Repaired
from gridsim.simulation.world import Process, World

Sampler = Callable[[], float]


class FailureProcesses:
    def __init__(self, world: World) -> None:
        self._world = world
        work = world.scenario.work
        self._carrier_crews = world.crews(work.carrier_repair_crews)
        self._utility_crews = world.crews(work.utility_repair_crews)
        self.in_service: dict[Component, None] = {}
        self._scripted: dict[str, ScriptedOutage] = {}  # those under way, by cause
        if world.scenario.failures.modelled:
            for part in world.network.infrastructure():
                self.watch(part)

    def watch(self, part: Component) -> None:
        """From now on this component is in service, and may fail."""
        self.in_service[part] = None
        for cause, outage in self._scripted.items():
            if part in outage.components:
                self._world.record(Failed(self._world.env.now, part, cause))
        if mode := self._world.scenario.failures.mode(part, self._world.network):
            stream = self._world.streams.named("failure", *part)
            life = self._life_with_crews if self._crews(part) else self._life_without_crews
            self._world.env.process(
                life(part, mode.uptime.sampler(stream), mode.repair.sampler(stream))
            )

    def damage(self, part: Component, cause: str, repair_time: float) -> Process:
        world = self._world
        world.record(Failed(world.env.now, part, cause))
        yield from world.work(self._crews(part), repair_time)
        world.record(Repaired(world.env.now, part, cause))

    def script(self, outage: ScriptedOutage) -> Process:
        world, cause = self._world, f"outage {outage.name}"
        begin, end = world.alarms([outage.time, outage.time + outage.duration])
        yield begin
        self._scripted[cause] = outage
        for part in filter(self.in_service.__contains__, outage.components):
            world.record(Failed(world.env.now, part, cause))
        yield end
        del self._scripted[cause]
        for part in filter(self.in_service.__contains__, outage.components):
            world.record(Repaired(world.env.now, part, cause))

    def _life_with_crews(self, part: Component, uptime: Sampler, repair_time: Sampler) -> Process:
        while True:
            yield self._world.env.timeout(uptime())
            yield from self.damage(part, "random", repair_time())

    def _life_without_crews(
        self, part: Component, uptime: Sampler, repair_time: Sampler
    ) -> Process:
        """Nearly all events pass through here. With no crew to wait for or to free, a repair's
        end is known at once and affects no other process, so it needs no timeout of its own."""
        env, record = self._world.env, self._world.record
        yield env.timeout(uptime())
        failed, horizon = record.code(part, "random"), self._world.scenario.horizon or 0.0
        timeout, note_time, note = simpy.Timeout, record.times.append, record.codes.append
        while True:
            now, repair = env.now, repair_time()
            note_time(now)
            note(failed)
            if now + repair <= horizon:
                note_time(now + repair)
                note(failed + 1)
            yield timeout(env, repair + uptime())

    def _crews(self, part: Component) -> simpy.Resource | None:
        carriers = any(KINDS[p.kind].carriers for p in self._world.network.taken_down_by(part))
        return self._carrier_crews if carriers else self._utility_crews
