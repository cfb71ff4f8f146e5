"""The stock of spares for one kind of component."""

import simpy

from gridsim.simulation.world import Process, World


class Spares:
    """Each failure takes a spare, in turn, and orders a new one."""

    def __init__(self, world: World, count: int) -> None:
        self._world = world
        self._store = simpy.Store(world.env)
        self._store.items += [None] * count

    def take(self) -> simpy.Event:
        """Order a spare, and return the event that hands one over."""
        self._world.env.process(self._restock())
        return self._store.get()

    def _restock(self) -> Process:
        yield self._world.wait(self._world.scenario.work.restock_days)
        yield self._store.put(None)
