"""What every process shares."""

from collections.abc import Generator, Iterable
from dataclasses import dataclass
from math import nextafter
from typing import Any

import simpy

from gridsim.model.network import Network
from gridsim.model.scenario import Scenario
from gridsim.model.streams import Streams
from gridsim.simulation.log import EventLog

Process = Generator[simpy.Event, Any, None]


@dataclass(frozen=True)
class World:
    env: simpy.Environment
    scenario: Scenario
    network: Network
    streams: Streams
    record: EventLog

    def alarms(self, times: Iterable[float]) -> list[simpy.Timeout]:
        """Return a timeout for each of these absolute times. Call it at time 0.

        They are then exact, where a chain of delays would drift, and they go off before anything
        else that is due at the same moment.
        """
        return [self.env.timeout(time) for time in times]

    def wait(self, days: float) -> simpy.Timeout:
        """Return a delay, which ends at the horizon if only rounding would take it past."""
        now, horizon = self.env.now, self.scenario.horizon or 0.0
        if horizon < now + days <= horizon * (1 + 1e-12):
            days = horizon - now
            while now + days > horizon:
                days = nextafter(days, 0)
        return self.env.timeout(days)

    def crews(self, count: int | None) -> simpy.Resource | None:
        """Return so many crews as a resource, or None if there is no limit."""
        return None if count is None else simpy.Resource(self.env, count)
