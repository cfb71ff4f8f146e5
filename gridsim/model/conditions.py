"""A condition: what is down already, before any failure is counted."""

from collections.abc import Container
from dataclasses import dataclass
from functools import cached_property

from gridsim.model.components import Component


@dataclass(frozen=True, eq=False)
class Condition:
    id: str
    down: frozenset[Component]  # with all that those take down

    def held_down(self, built: Container[Component]) -> frozenset[Component]:
        """Return what is down under this condition, in a network with this equipment."""
        return self.down

    @cached_property
    def cuts_lines(self) -> bool:
        return any(part.kind == "power_line" for part in self.down)
