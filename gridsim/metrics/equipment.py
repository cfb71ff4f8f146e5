"""What is in service on each day of a run, and the network that retirements have left by then."""

from bisect import bisect_right
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import Any, NamedTuple

from gridsim.model.components import Component
from gridsim.model.network import Network
from gridsim.model.retirements import Retirement, due_by, without
from gridsim.model.scenario import VerificationRules
from gridsim.verification.prover import Prover


class Era(NamedTuple):
    """The time from one retirement to the next. Within it the network only grows."""

    start: float
    end: float
    network: Network
    prover: Prover


@dataclass(frozen=True)
class Equipment:
    network: Network  # before any retirement
    rules: VerificationRules
    in_service: Mapping[Component, float]  # from when; also what is retired later
    retired: Mapping[Component, float]
    retirements: Iterable[Retirement]  # those that fall within the run

    @cached_property
    def eras(self) -> list[Era]:
        starts = sorted({0.0, *(each.time for each in self.retirements)})
        networks = [without(self.network, due_by(self.retirements, day)) for day in starts]
        return [
            Era(start, end, network, Prover(network, self.rules))
            for start, end, network in zip(starts, [*starts[1:], inf], networks, strict=True)
        ]

    def era_of(self, day: float) -> int:
        return bisect_right([era.start for era in self.eras], day) - 1

    def span(self, part: Component) -> tuple[float, float]:
        """Return the days from which, and until which, a component is in service."""
        since = self.in_service.get(part, inf) if self.network.must_be_bought(part) else 0.0
        return since, self.retired.get(part, inf)

    def on(self, day: float) -> "OnDay":
        return OnDay(self, day)

    @cached_property
    def changes(self) -> list[float]:
        """Day 0, and every day on which something enters or leaves service."""
        return sorted({0.0, *self.in_service.values(), *self.retired.values()})


@dataclass(frozen=True, slots=True)
class OnDay:
    """What was bought, and is in service on one day."""

    equipment: Equipment
    day: float

    def __contains__(self, item: Any) -> bool:
        equipment = self.equipment
        return equipment.in_service.get(item, inf) <= self.day < equipment.retired.get(item, inf)
