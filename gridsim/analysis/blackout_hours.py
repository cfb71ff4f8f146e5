"""A blackout hour by hour: who is still seen as the batteries end, and which matter most."""

from collections.abc import Iterator, Sequence, Set
from typing import NamedTuple

from gridsim.model.components import Component
from gridsim.model.conditions import Condition
from gridsim.model.demand import Demand
from gridsim.model.network import Network
from gridsim.verification.injection.connectivity import Connectivity


class Stage(NamedTuple):
    """How things stand from one moment of a blackout on."""

    days: float
    places_dark: int
    groups_heard: int
    buses_seen: int


class EndingBattery(NamedTuple):
    """A battery that ends before the power is back. Its losses are counted with the batteries
    that end sooner flat already, and those that end with it still working."""

    places: tuple[Component, ...]  # what runs on it: a PMU, a node, both, or a control center
    days: float
    groups_lost: int
    buses_lost: int


class BlackoutHours:
    def __init__(
        self,
        network: Network,
        built: Set[Component],
        condition: Condition,
        groups: Sequence[Demand],
        buses: Sequence[Demand],
    ) -> None:
        self._groups, self._buses, self._named = len(groups), len(buses), condition.named
        self._engine = Connectivity(network, built, [*groups, *buses])
        self._ending: dict[float, dict[Component, list[Component]]] = {}  # by day, then battery
        for place in condition.blackout.places if condition.blackout else ():
            days = network.battery_days(place, built)
            if condition.blackout and days < condition.blackout.days and place in self._engine.rows:
                battery = network.battery_for(place) or place
                self._ending.setdefault(days, {}).setdefault(battery, []).append(place)

    def stages(self) -> list[Stage]:
        """Return the start of the blackout, and each moment at which some battery in use ends."""
        moments = sorted({0.0, *self._ending})
        dark = [self._dark_by(moment, inclusive=True) for moment in moments]
        return [
            Stage(moment, len(places), self._groups - groups, self._buses - buses)
            for moment, places, (groups, buses) in zip(
                moments, dark, self._losses(dark), strict=True
            )
        ]

    def batteries(self) -> list[EndingBattery]:
        """Return the batteries in use that end, the first to end first."""
        found = []
        for days in sorted(self._ending):
            earlier, ending = self._dark_by(days, inclusive=False), self._ending[days].values()
            before, *after = self._losses([earlier, *([*earlier, *places] for places in ending)])
            found += [
                EndingBattery(tuple(places), days, groups - before[0], buses - before[1])
                for places, (groups, buses) in zip(ending, after, strict=True)
            ]
        return found

    def _dark_by(self, moment: float, inclusive: bool) -> list[Component]:
        ended = (days for days in self._ending if days < moment or (inclusive and days == moment))
        return [
            place for days in ended for places in self._ending[days].values() for place in places
        ]

    def _losses(self, sets: Sequence[Sequence[Component]]) -> Iterator[tuple[int, int]]:
        """Yield how many groups are unheard, and buses unseen, with each set of places dark."""
        for lost in self._engine.cut_off_by_each([[*self._named, *places] for places in sets]):
            groups = sum(target < self._groups for target in lost)
            yield groups, len(lost) - groups
