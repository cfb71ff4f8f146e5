"""Starts the processes and runs them to the horizon."""

import simpy

from gridsim.model.components import in_buying_order
from gridsim.model.draw import Draw
from gridsim.model.scenario import Order, Scenario
from gridsim.planning.planner import Planner
from gridsim.progress import Progress, silent
from gridsim.simulation.blackouts import Blackouts
from gridsim.simulation.failures import FailureProcesses
from gridsim.simulation.installation import Installation
from gridsim.simulation.log import EventLog
from gridsim.simulation.queue import RequestQueue
from gridsim.simulation.retirements import Retirements
from gridsim.simulation.storms import storms
from gridsim.simulation.treasury import Treasury
from gridsim.simulation.world import World

STEPS = 64  # of the progress bar


def simulate(
    scenario: Scenario,
    drawn: Draw,
    explain: bool = False,
    progress: Progress = silent,
) -> EventLog:
    """Run a rollout to its horizon and return its events.

    `explain` adds alternatives and bottlenecks, which take time.
    """
    env, horizon = simpy.Environment(0.0), scenario.horizon or 0.0
    network, requests, streams = drawn.network, drawn.requests, drawn.streams
    world = World(env, scenario, network, streams, EventLog())
    treasury, failures = Treasury(world), FailureProcesses(world)
    installation = Installation(world, treasury.start_lease, failures.watch)
    queue = RequestQueue(
        world, Planner(scenario, network, streams), treasury, installation, explain
    )
    for item in in_buying_order(scenario.built):
        installation.commission(item)
    # These come first, so that a notice is heard before the requests of its day.
    retirements = Retirements(world, queue, installation, treasury, failures)
    for retirement in scenario.retirements:
        env.process(retirements.retire(retirement))
    env.process(treasury.allocate(queue.ring))
    env.process(queue.receive([request for request in requests if request.time <= horizon]))
    env.process(queue.serve())
    begun = {order.item: order for order in scenario.earlier.orders} if scenario.earlier else {}
    installation.order(
        [*begun.values(), *map(Order, in_buying_order(scenario.on_order - begun.keys()))]
    )
    for storm in scenario.failures.storms:
        env.process(storms(world, failures, storm))
    for outage in scenario.failures.outages:
        env.process(failures.script(outage))
    blackouts = Blackouts(world, failures)
    for blackout in scenario.failures.blackouts:
        env.process(blackouts.strike(blackout))

    if horizon:
        for step in range(1, STEPS + 1):
            env.run(until=horizon * (step / STEPS))
            progress("Simulating", step, STEPS)
    while env.peek() <= horizon:  # `run` stops short of what happens at the horizon itself
        env.step()
    queue.close()
    treasury.close()
    return world.record
