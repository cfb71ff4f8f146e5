"""From payment to service: lead times and installation crews."""

from collections.abc import Callable, Iterable

import simpy

from gridsim.model.components import Component, gateway, pmu
from gridsim.simulation.events import Delivered, InService
from gridsim.simulation.world import Process, World


class Works:
    def __init__(self, world: World, *observers: Callable[[Component], None]) -> None:
        self._world, self._observers = world, observers
        self._crews = world.crews(world.scenario.work.installation_crews)
        self._owned: set[Component] = set()
        self._unfinished: dict[Component, simpy.Process] = {}

    def commission(self, item: Component) -> None:
        self._owned.add(item)
        self._world.record(InService(self._world.env.now, item))
        for observer in self._observers:
            observer(item)

    def order(self, items: Iterable[Component]) -> None:
        for item in items:
            self._owned.add(item)
            self._unfinished[item] = self._world.env.process(self._install(item))

    def deliver(self, request: int, group: str) -> None:
        """A request is delivered when all that its group's routes may use is in service, which
        can include a gateway that an earlier request paid for."""
        network = self._world.network
        sites = network.groups[group].sites
        links = [
            link for link in network.offered([*sites, *network.centers]) if link in self._owned
        ]
        needed = [*map(pmu, sites), *links, *(gateway(link.node) for link in links)]
        jobs = [self._unfinished[item] for item in needed if item in self._unfinished]
        self._world.env.process(self._hand_over(request, jobs))

    def _install(self, item: Component) -> Process:
        work = self._world.scenario.work
        yield self._world.wait(work.lead_time.get(item.kind, 0))
        if duration := work.install_time.get(item.kind):
            yield from self._world.work(self._crews, duration)
        del self._unfinished[item]
        self.commission(item)

    def _hand_over(self, request: int, jobs: list[simpy.Process]) -> Process:
        yield self._world.env.all_of(jobs)
        self._world.record(Delivered(self._world.env.now, request))
