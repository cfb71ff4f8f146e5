"""A grid's buses and branches, whatever format they came from."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

from gridsim.readers.wording import counted, listing

Kind = Literal["line", "transformer", "switch"]

# Why a record is left out.
OUT_OF_SERVICE = "out of service"
SWITCHED_OFF = "behind an open switch"
ISOLATED = "isolated (type 4)"
BUS_GONE = "at a bus that is left out"
DIRECT_CURRENT = "carrying direct current"
SELF_LOOP = "from a bus to itself"


@dataclass(frozen=True)
class Bus:
    id: str
    lon: float | None = None
    lat: float | None = None
    name: str | None = None
    zero_injection: bool = False  # its neighbors' voltages are known to give all its currents
    kv: float | None = None
    substation: str | None = None


@dataclass(frozen=True)
class Branch:
    a: str
    b: str
    id: str | None = None  # the file's own, which need not be unique
    length_km: float | None = None
    fiber: bool | None = None  # None where the file does not say
    kind: Kind | None = field(default=None, compare=False)  # likewise
    route: str | None = field(default=None, compare=False)  # as WKT, yet to be checked


@dataclass
class GridFile:
    """A grid as it was read, with all that the user should hear about the reading."""

    buses: list[Bus] = field(default_factory=list)  # those in service
    branches: list[Branch] = field(default_factory=list)  # likewise; parallels, but no self-loops
    absent: list[Bus] = field(default_factory=list)  # the buses that were left out
    files: list[Path] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    fiber_warnings: list[str] = field(default_factory=list)  # for a carrier that follows it
    ignored: dict[Path, list[str]] = field(default_factory=dict)  # unread columns and tables
    windings: list[tuple[str, ...]] = field(default_factory=list)  # of three-winding transformers
    # Set if the file can't tell which buses are zero injection. It says what the user can do.
    why_unmarked: str | None = None
    measurements: dict[str, frozenset[str]] = field(default_factory=dict)  # a scenario's, by site


def without_zero_injection(buses: Iterable[Bus], fed: Collection[str]) -> list[Bus]:
    """Return the buses, with the mark of zero injection taken from those in `fed`."""
    return [replace(bus, zero_injection=False) if bus.id in fed else bus for bus in buses]


def winding_warnings(read: GridFile) -> list[str]:
    """Return the warning that names the three-winding transformers, if there are any."""
    if not read.windings:
        return []
    return [
        f"{counted(len(read.windings), 'three-winding transformer')} not taken as branches, as a "
        f"PMU at one winding can't see the other two: "
        f"{listing(['-'.join(ends) for ends in read.windings])}; `merge_substations: true` joins "
        "their buses"
    ]


def injection_warnings(names: Collection[str], noun: str) -> list[str]:
    """Return the warning that these links feed their buses and join none."""
    start = f"{counted(len(names), noun)} taken as injections and not as branches"
    return [f"{start}: {listing(names)}"] if names else []


def distinct_names(names: Mapping[str, str]) -> dict[str, str]:
    """Return substations' names by id, with the id added where a name is missing or shared."""
    uses = Counter(names.values())
    return {
        id: name if name and uses[name] == 1 else f"{name} {id}".strip()
        for id, name in names.items()
    }
