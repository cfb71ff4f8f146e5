"""A `result.json` of any release, as far as a comparison reads it."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from gridsim.errors import InputError, Place
from gridsim.model.components import Component, access_link
from gridsim.model.kinds import Kind
from gridsim.readers.text import read_bytes
from gridsim.version import FORMAT


@dataclass(frozen=True)
class SavedComponent:
    kind: Kind
    id: str = ""
    site: str = ""
    node: str = ""

    @property
    def component(self) -> Component:
        if self.kind == "access_link":
            return access_link(self.site, self.node)
        return Component(self.kind, self.id)


@dataclass(frozen=True, kw_only=True)
class SavedPurchase(SavedComponent):
    time_days: float
    cost: float
    yearly_lease: float = 0


@dataclass(frozen=True)
class SavedVerdict:
    id: str
    verdict: str
    redundancy: int
    tolerates: int
    limit_ms: float | None = None


@dataclass(frozen=True)
class SavedBlackout:
    hours: float
    everywhere: bool


@dataclass(frozen=True)
class SavedCondition:
    id: str
    verdict: str
    groups: Sequence[SavedVerdict]
    buses: Sequence[SavedVerdict]
    down: Sequence[SavedComponent] = ()
    redundancy: int | None = None
    blackout: SavedBlackout | None = None

    def asks_the_same(self, other: "SavedCondition") -> bool:
        same_limits = (self.redundancy, self.blackout) == (other.redundancy, other.blackout)
        return same_limits and set(self.down) == set(other.down)


@dataclass(frozen=True)
class SavedRetirement:
    at_days: float
    done: bool
    components: Sequence[SavedComponent]
    equipment: Sequence[SavedComponent] = ()


@dataclass(frozen=True)
class SavedRequest:
    delivered_days: float | None


@dataclass(frozen=True)
class SavedScope:
    scope: Sequence[str]


@dataclass(frozen=True)
class SavedProvenance:
    version: str = ""
    checksums: Mapping[str, str] = field(default_factory=dict)
    settings: Mapping[str, Any] = field(default_factory=dict)
    defaults_used: Sequence[str] = ()


@dataclass(frozen=True)
class SavedNames:
    places: Mapping[str, str] = field(default_factory=dict)
    nodes: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class SavedResult:
    """The keys of a result that `compare` reads. Those with a default are missing from some."""

    name: str
    command: str
    verdict: str
    ideal_carrier: bool
    currency: str
    start: date | None
    cost: Mapping[str, float]
    purchases: Sequence[SavedPurchase]
    groups: Sequence[SavedVerdict]
    verification: SavedScope
    provenance: SavedProvenance
    observability: float | None = None
    score: float | None = None
    days_before: float = 0
    replications: int = 1
    requests: Sequence[SavedRequest] = ()
    buses: Sequence[SavedVerdict] = ()
    bus_verification: SavedScope | None = None
    zero_injection: bool = False
    owned: Sequence[SavedComponent] | None = None
    names: SavedNames = field(default_factory=SavedNames)
    conditions: Sequence[SavedCondition] = ()
    retirements: Sequence[SavedRetirement] = ()


def read_result(path: Path) -> SavedResult:
    """Read a result from its folder, or from its `result.json`."""
    file = path / "result.json" if path.is_dir() else path
    if not file.exists() and (path / "study.json").exists():
        raise InputError.at(Place(str(path)), "this is a study; expected a run, plan or verify")
    try:
        document = json.loads(read_bytes(file))
    except (json.JSONDecodeError, UnicodeDecodeError, RecursionError) as error:
        place = Place(str(file), getattr(error, "lineno", None))
        raise InputError.at(place, "not JSON; expected a result's folder") from None
    return saved_result(document, str(file))


def saved_result(document: Any, file: str) -> SavedResult:
    """Return the parsed JSON of a result as a SavedResult, or raise an InputError that names
    `file`."""
    version = document.get("format") if isinstance(document, dict) else None
    if isinstance(version, int) and version > FORMAT:
        message = f"format {version} is from a later release; this one reads up to {FORMAT}"
        raise InputError.at(Place(file, key="format"), message)
    try:
        return TypeAdapter(SavedResult).validate_python(document)
    except ValidationError as error:
        first = error.errors()[0]
        place = Place(file, key=".".join(map(str, first["loc"])))
        raise InputError.at(place, f"not a result of gridsim: {first['msg'].lower()}") from None
