"""Failures and repairs. Each cause runs by itself and draws from its own stream, so a component
can be down for several at once."""

from collections.abc import Callable

import simpy

from gridsim.model.components import Component
from gridsim.model.failures import ScriptedOutage
from gridsim.model.kinds import GRID_KINDS, KINDS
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
        self._held: dict[Component, list[str]] = {}  # the causes that hold each down
        if world.scenario.failures.modelled:
            for part in world.network.infrastructure():
                self.watch(part)

    def watch(self, part: Component) -> None:
        """Put a component in service, and start its random failures if it has any."""
        self.in_service[part] = None
        for cause in self._held.get(part, ()):
            self._world.record(Failed(self._world.env.now, part, cause))
        if mode := self._world.scenario.failures.mode(part, self._world.network):
            stream = self._world.streams.named("failure", *part)
            life = self._life_with_crews if self._crews(part) else self._life_without_crews
            self._world.env.process(
                life(part, mode.uptime.sampler(stream), mode.repair.sampler(stream))
            )

    def damage(self, part: Component, cause: str, repair_time: float) -> Process:
        """Fail a component now, and repair it once a crew is free."""
        world = self._world
        world.record(Failed(world.env.now, part, cause))
        yield from world.work(self._crews(part), repair_time)
        world.record(Repaired(world.env.now, part, cause))

    def script(self, outage: ScriptedOutage) -> Process:
        """Hold a scripted outage's components down from its start to its end."""
        world = self._world
        cause = f"outage {outage.name}"
        begin, end = world.alarms([outage.time, outage.time + outage.duration])
        yield begin
        for part in outage.components:
            self.hold_down(part, cause)
        yield end
        for part in outage.components:
            self.release(part, cause)

    def hold_down(self, part: Component, cause: str) -> None:
        """Keep a component down until it is released, also if it only enters service meanwhile."""
        self._held.setdefault(part, []).append(cause)
        if self._is_there(part):
            self._world.record(Failed(self._world.env.now, part, cause))

    def release(self, part: Component, cause: str) -> None:
        self._held[part].remove(cause)
        if self._is_there(part):
            self._world.record(Repaired(self._world.env.now, part, cause))

    def _life_with_crews(self, part: Component, uptime: Sampler, repair_time: Sampler) -> Process:
        """Fail and repair a component for ever. Each repair waits for a crew."""
        while True:
            yield self._world.env.timeout(uptime())
            yield from self.damage(part, "random", repair_time())

    def _life_without_crews(
        self, part: Component, uptime: Sampler, repair_time: Sampler
    ) -> Process:
        """Fail and repair a component for ever. Nearly all events pass through here, so it writes
        straight to the log. With no crew to wait for, a repair's end is known at once and needs no
        timeout of its own."""
        env, record = self._world.env, self._world.record
        yield env.timeout(uptime())
        failed = record.code(part, "random")
        repaired = failed + 1
        horizon = self._world.scenario.horizon or 0.0
        timeout = simpy.Timeout
        log_time, log_code = record.times.append, record.codes.append
        while True:
            now = env.now
            repair = repair_time()
            log_time(now)
            log_code(failed)
            if now + repair <= horizon:
                log_time(now + repair)
                log_code(repaired)
            yield timeout(env, repair + uptime())

    def _crews(self, part: Component) -> simpy.Resource | None:
        """Return the crews that repair this component, or None if they are unlimited."""
        carriers = any(KINDS[p.kind].carriers for p in self._world.network.taken_down_by(part))
        return self._carrier_crews if carriers else self._utility_crews

    def _is_there(self, part: Component) -> bool:
        return part in self.in_service or part.kind in GRID_KINDS
