"""One of the chief risks that a report names."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from gridsim.model.components import Component
from gridsim.results.conditions import ConditionEntry
from gridsim.results.groups import RemedyEntry
from gridsim.results.hazards import Region


@dataclass(frozen=True)
class Risk:
    kind: Literal["fails", "pending", "unproved", "unasked", "storm"]
    """The first three are verdicts. The others break nothing that was asked."""
    down: Sequence[Component]
    groups: Sequence[str]
    buses: Sequence[str]
    remedy: RemedyEntry | None = None
    late: bool = False
    """Some of them still have a path, but none in time."""
    partly: bool = False
    """The remedy is only for those of them that fail a demand."""
    region: Region | None = None
    condition: ConditionEntry | None = None
    """The condition under which it arises; `down` then holds the further failures."""
    varied: bool = False
    """Different further failures break them, and `down` is only one example."""
