"""Failures and repairs. Each cause runs by itself and draws from its own stream, so a component
can be down for several at once."""

from collections.abc import Callable
from contextlib import nullcontext
from math import inf

import simpy

from gridsim.model.components import Component
from gridsim.model.failures import ScriptedOutage
from gridsim.model.kinds import GRID_KINDS, KINDS
from gridsim.model.retirements import gone_with
from gridsim.simulation.events import Failed, Repaired, RepairResumed, RepairWaits
from gridsim.simulation.spares import Spares
from gridsim.simulation.world import Process, World

Sampler = Callable[[], float]


class FailureProcesses:
    def __init__(self, world: World) -> None:
        self._world = world
        work = world.scenario.work
        self._carrier_crews = world.crews(work.carrier_repair_crews)
        self._utility_crews = world.crews(work.utility_repair_crews)
        self._spares = {kind: Spares(world, count) for kind, count in work.spares.items()}
        self._retires = _days_of_retirement(world)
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
            may_wait = self._crews(part) or part.kind in self._spares
            life = self._life_with_waits if may_wait else self._life_without_waits
            self._world.env.process(
                life(part, mode.uptime.sampler(stream), mode.repair.sampler(stream))
            )

    def retire(self, part: Component) -> None:
        """Take a component out of service. It does not fail again."""
        self.in_service.pop(part, None)

    def damage(self, part: Component, cause: str, repair_time: float) -> Process:
        """Fail a component now, and repair it once a spare is at hand and then a crew is free."""
        world, crews = self._world, self._crews(part)
        world.record(Failed(world.env.now, part, cause))
        if part.kind in self._spares:
            yield from self._wait(self._spares[part.kind].take(), part, cause, "spare")
        with crews.request() if crews else nullcontext() as turn:
            if turn:
                yield from self._wait(turn, part, cause, "crew")
            yield world.wait(repair_time)
        world.record(Repaired(world.env.now, part, cause))

    def _wait(self, request: simpy.Event, part: Component, cause: str, what: str) -> Process:
        """Wait for a spare or a crew, and record the wait if there is one."""
        world, must_wait = self._world, not request.triggered
        if must_wait:
            world.record(RepairWaits(world.env.now, part, cause, what))
        yield request
        if must_wait:
            world.record(RepairResumed(world.env.now, part, cause, what))

    def script(self, outage: ScriptedOutage) -> Process:
        """Hold a scripted outage's components down from its start to its end."""
        world = self._world
        cause = outage.cause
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

    def _life_with_waits(self, part: Component, uptime: Sampler, repair_time: Sampler) -> Process:
        """Fail and repair a component until it retires. A repair may wait for a spare or a crew."""
        env, retires = self._world.env, self._retires.get(part, inf)
        while True:
            yield env.timeout(uptime())
            if env.now >= retires:
                return
            yield from self.damage(part, "random", repair_time())

    def _life_without_waits(
        self, part: Component, uptime: Sampler, repair_time: Sampler
    ) -> Process:
        """Fail and repair a component until it retires. Nearly all events pass through here, so it
        writes straight to the log. With nothing to wait for, a repair's end is known at once and
        needs no timeout of its own."""
        env, record = self._world.env, self._world.record
        yield env.timeout(uptime())
        failed = record.code(part, "random")
        repaired = failed + 1
        horizon = self._world.scenario.horizon or 0.0
        timeout = simpy.Timeout
        log_time, log_code = record.times.append, record.codes.append
        retires = self._retires.get(part, inf)
        while (now := env.now) < retires:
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


def _days_of_retirement(world: World) -> dict[Component, float]:
    latest_first = sorted(world.scenario.retirements, key=lambda each: -each.time)
    return {
        p: each.time for each in latest_first for p in gone_with(world.network, each.components)
    }
