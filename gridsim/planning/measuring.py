"""Where measuring one more branch, at a site that has a PMU already, would mend a bus."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from itertools import islice, zip_longest

from gridsim.model.components import Component, pmu
from gridsim.model.demand import Demand
from gridsim.model.grid import Grid
from gridsim.model.network import Network
from gridsim.model.scenario import VerificationRules
from gridsim.verification.injection.failure_sets import inject

Measurement = tuple[str, Component]  # a site, and a power line that ends there
MOST_TRIED_ALONE = 200  # measurements that could work through zero injection


def mending_measurements(
    network: Network,
    owned: Container[Component],
    buses: Sequence[Demand],
    rules: VerificationRules,
) -> dict[Demand, list[Measurement]]:
    """Return, for each of these failing buses, the measurements of which any one would mend it.
    All the buses have one scope and condition."""
    grid = network.grid
    found: dict[Demand, list[Measurement]] = {bus: [] for bus in buses}
    if grid is None or not grid.measurements:
        return found
    for trial in _trials(grid, owned, buses):
        richer = grid.also_measuring(trial.values())
        widened = [bus._replace(sites=_observers(network, richer, bus)) for bus in trial]
        outcomes = inject(replace(network, grid=richer), owned, widened, rules).findings
        for (bus, measurement), outcome in zip(trial.items(), outcomes, strict=True):
            if outcome.cleared == bus.redundancy:
                found[bus].append(measurement)
    return found


def _trials(
    grid: Grid, owned: Container[Component], buses: Sequence[Demand]
) -> Iterator[dict[Demand, Measurement]]:
    """Yield measurements that can be tried together, each by the bus that it is to mend. A
    measurement shows only its far end, unless zero injection passes that on."""

    def unmeasured(bus: str) -> Iterator[Measurement]:
        for site, lines in grid.lines_at[bus].items():
            if pmu(site) in owned:
                yield from ((site, line) for line in lines if not grid.measures(site, line))

    direct = [bus for bus in buses if not bus.inferred]
    for row in zip_longest(*(unmeasured(bus.id) for bus in direct)):
        yield {bus: each for bus, each in zip(direct, row, strict=True) if each}
    zones: dict[tuple[str, ...], list[Demand]] = {}
    for bus in (bus for bus in buses if bus.inferred):
        zones.setdefault(grid.zones[bus.id], []).append(bus)
    alone = (
        dict.fromkeys(failing, measurement)
        for zone, failing in zones.items()
        for member in zone
        for measurement in unmeasured(member)
    )
    yield from islice(alone, MOST_TRIED_ALONE)


def _observers(network: Network, grid: Grid, bus: Demand) -> tuple[str, ...]:
    return tuple(site for site in grid.seen_from[bus.id] if site in network.sites)
