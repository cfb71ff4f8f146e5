"""A condition: what is down already, before any failure is counted. Planned work, a lost carrier,
a control center on its own and a blackout are all that."""

from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from gridsim.model.batteries import Blackout
from gridsim.model.components import Component, control_center
from gridsim.model.kinds import SALES
from gridsim.model.network import Network

WHILE = "while"  # the id of the condition that `--while` asks


@dataclass(frozen=True, eq=False)
class Condition:
    id: str
    down: frozenset[Component]  # whatever is bought
    named: tuple[Component, ...] = ()  # what the user holds down
    redundancy: int | None = None  # the most further failures that are asked; None: no limit
    blackout: Blackout | None = None
    flat: Mapping[Component, Component] = field(default_factory=dict)  # down without this battery
    out_of_use: frozenset[Component] = frozenset()  # `named`, with all that it takes down
    only_center: str | None = None  # this control center stands alone, and does not fail

    def held_down(self, built: Container[Component]) -> frozenset[Component]:
        """Return what is down under this condition, in a network with this equipment."""
        if not self.flat:
            return self.down
        return self.down.union(part for part, battery in self.flat.items() if battery not in built)

    @cached_property
    def cuts_lines(self) -> bool:
        return any(part.kind == "power_line" for part in self.down)


def condition(
    network: Network,
    id: str,
    named: Iterable[Component] = (),
    redundancy: int | None = None,
    blackout: Blackout | None = None,
    owned: Container[Component] = (),
) -> Condition:
    """Return the condition with these components down, at the end of this blackout. `owned` tells
    of batteries that are there though none is for sale."""
    named = tuple(named)
    out_of_use = network.all_taken_down_by(named)
    down, flat = set(out_of_use), {}
    places, days = (blackout.places, blackout.days) if blackout else ((), 0.0)
    for place in places:
        if place in down or network.battery_days(place, ()) >= days:
            continue
        battery = network.battery_for(place)
        can_be_had = battery and (battery in owned or SALES[battery.kind].on_offer(network))
        if battery and can_be_had and network.batteries.for_sale.days >= days:
            flat[place] = battery
        else:
            down.add(place)
    return Condition(id, frozenset(down), named, redundancy, blackout, flat, out_of_use)


def only_center(network: Network, center: str) -> Condition:
    """Return the condition in which every other control center is down."""
    others = tuple(control_center(other) for other in network.centers if other != center)
    return Condition(f"only-{center}", frozenset(others), others, only_center=center)
