"""Blackouts, in which each place goes dark as its battery ends, and is back when the power is."""

from dataclasses import dataclass
from itertools import groupby
from math import inf

from gridsim.model.batteries import BlackoutEvent
from gridsim.model.components import Component
from gridsim.model.scenario import YEAR
from gridsim.simulation.events import PowerBack, PowerLost
from gridsim.simulation.failures import FailureProcesses
from gridsim.simulation.world import Process, World

INSTANT = 1e-9  # days; times that differ by less are the same


@dataclass
class _Spell:
    """A place's time without mains power. Blackouts that overlap make one spell."""

    cause: str
    back_at: float
    dark: bool = False


class Blackouts:
    def __init__(self, world: World, failures: FailureProcesses) -> None:
        self._world, self._failures = world, failures
        self._spells: dict[Component, _Spell] = {}

    def strike(self, event: BlackoutEvent) -> Process:
        """Start the blackout on its day, or again and again at random."""
        world = self._world
        if event.per_year is None:
            yield world.env.timeout(event.time or 0.0)
            yield from self._blackout(event)
            return
        stream = world.streams.named("blackout", event.name)
        while True:
            yield world.env.timeout(stream.expovariate(event.per_year / YEAR))
            world.env.process(self._blackout(event))

    def _blackout(self, event: BlackoutEvent) -> Process:
        world, places = self._world, event.blackout.places
        back_at = world.env.now + event.blackout.days
        self._restore(places)  # one that ends just now does not overlap
        world.record(PowerLost(world.env.now, event.name))
        fresh = [place for place in places if place not in self._spells]
        for place in places:
            spell = self._spells.setdefault(place, _Spell(event.cause, back_at))
            spell.back_at = max(spell.back_at, back_at)

        def battery_days(place: Component) -> float:
            return world.network.battery_days(place, self._failures.in_service)

        for days, alike in groupby(sorted(fresh, key=battery_days), key=battery_days):
            world.env.process(self._drain(days, {place: self._spells[place] for place in alike}))
        yield world.wait(event.blackout.days)
        self._restore(places)
        world.record(PowerBack(world.env.now, event.name))

    def _drain(self, days: float, spells: dict[Component, _Spell]) -> Process:
        """Take these places down after so many days, unless the power is back by then."""
        if days == inf:
            return
        yield self._world.env.timeout(days)
        for place, spell in spells.items():
            if spell.back_at > self._world.env.now + INSTANT:
                spell.dark = True
                self._failures.hold_down(place, spell.cause)

    def _restore(self, places: tuple[Component, ...]) -> None:
        for place in places:
            spell = self._spells.get(place)
            if spell and spell.back_at <= self._world.env.now + INSTANT:
                del self._spells[place]
                if spell.dark:
                    self._failures.release(place, spell.cause)
