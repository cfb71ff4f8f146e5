"""Regional storms, which break what lies within their radius, and links that pass through it."""

import math
from itertools import chain, count
from random import Random

from gridsim.geography.atlas import Atlas
from gridsim.model.failures import Storm
from gridsim.model.geography import Circle, Point, Window, window_around
from gridsim.model.scenario import YEAR
from gridsim.simulation.events import StormStruck
from gridsim.simulation.failures import FailureProcesses
from gridsim.simulation.world import Process, World


def storms(world: World, failures: FailureProcesses, storm: Storm) -> Process:
    """The process in which storms of one kind strike, at random times."""
    env, network = world.env, world.network
    stream = world.streams.named("storm", storm.name)
    # Candidate sites count too, so that where storms strike does not depend on what is bought.
    window = window_around(network.points)
    parts = chain(network.infrastructure(), network.for_sale())
    atlas = Atlas(network, (part for part in parts if part.kind in storm.kinds))
    for number in count(1):
        yield env.timeout(stream.expovariate(storm.per_year / YEAR))
        center = storm.center or _somewhere(window, stream)
        world.record(StormStruck(env.now, storm.name, *center))
        struck = set(atlas.touched(Circle(*center, storm.radius_km)))
        for part in failures.in_service:
            if part in struck:
                luck = world.streams.named("storm", storm.name, number, *part)
                if luck.random() < storm.damage:
                    repair_time = storm.repair.sampler(luck)()
                    env.process(failures.damage(part, storm.cause, repair_time))


def _somewhere(window: Window, stream: Random) -> Point:
    lon, lat = stream.uniform(window.west, window.east), stream.uniform(window.south, window.north)
    return Point(round(math.remainder(lon, 360), 4), round(lat, 4))
