"""The share of the grid's buses that are seen by a PMU with a path to a control center."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gridsim.model.demand import Demand, bus_demands
from gridsim.model.kinds import Kind
from gridsim.model.network import Network
from gridsim.model.scenario import Scenario
from gridsim.verification.injection.bits import Floats


def every_bus(
    scenario: Scenario, network: Network, scope: frozenset[Kind] = frozenset()
) -> list[Demand]:
    """Return a demand for each bus of the grid: to be seen with nothing down."""
    return bus_demands(network, None, 0, scope, scenario.zero_injection)


@dataclass(frozen=True)
class Curve:
    """A step function: `shares[i]` holds from `times[i]` on."""

    times: Floats
    shares: Floats

    @classmethod
    def of(cls, dark: Sequence[Floats], horizon: float) -> "Curve":
        """Return the share of buses seen through time, given each bus's spells in the dark."""
        starts, ends = np.concatenate(dark).T
        times = np.unique(np.concatenate([[0.0], starts, ends[ends < horizon]]))
        begun, over = (
            np.searchsorted(np.sort(edge), times, side="right") for edge in (starts, ends)
        )
        return cls(times, 1 - (begun - over) / len(dark))

    def between(self, start: float, end: float) -> tuple[float, float]:
        """Return the mean and the lowest share in a span of time."""
        first = int(np.searchsorted(self.times, start, side="right")) - 1
        last = max(int(np.searchsorted(self.times, end)), first + 1)
        shares = self.shares[first:last]
        spans = np.diff([start, *self.times[first + 1 : last], end])
        mean = (shares * spans).sum() / (end - start) if end > start else shares[0]
        return float(mean), float(shares.min())
