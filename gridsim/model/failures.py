"""How components fail and are repaired. Times are in days."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from random import Random
from typing import Literal

from gridsim.model.batteries import BlackoutEvent
from gridsim.model.components import Component
from gridsim.model.geography import Point
from gridsim.model.kinds import Kind
from gridsim.model.network import Network

LawName = Literal["exponential", "weibull", "lognormal", "fixed"]
Source = Literal["random", "storm", "outage", "blackout"]


@dataclass(frozen=True, slots=True)
class Law:
    """A distribution of times, given by its mean. `shape` is Weibull's k or lognormal's sigma."""

    mean: float
    name: LawName = "exponential"
    shape: float = 1.0

    def sampler(self, stream: Random) -> Callable[[], float]:
        """Return a function that draws one time from this law at each call."""
        if self.name == "fixed" or self.mean == 0:
            return lambda: self.mean
        if self.name == "weibull":
            scale = self.mean / math.gamma(1 + 1 / self.shape)
            return partial(stream.weibullvariate, scale, self.shape)
        if self.name == "lognormal":
            mu = math.log(self.mean) - self.shape**2 / 2
            return partial(stream.lognormvariate, mu, self.shape)
        # Local names, because this is drawn at nearly every event.
        mean = self.mean
        uniform = stream.random
        log = math.log
        return lambda: -mean * log(1.0 - uniform())


@dataclass(frozen=True, slots=True)
class FailureMode:
    uptime: Law
    repair: Law
    per_km: bool = False  # the mean uptime is that of one kilometer


@dataclass(frozen=True, slots=True)
class Storm:
    name: str
    per_year: float
    radius_km: float
    damage: float  # the chance that a component within the radius fails
    repair: Law
    kinds: tuple[Kind, ...]
    center: Point | None  # None: anywhere over the network

    @property
    def cause(self) -> str:
        return f"storm {self.name}"


@dataclass(frozen=True, slots=True)
class ScriptedOutage:
    name: str
    time: float
    duration: float
    components: tuple[Component, ...]

    @property
    def cause(self) -> str:
        return f"outage {self.name}"


def access_of(part: Component, network: Network) -> str:
    """Return an access link's kind of access, such as LTE, or "" if it has none."""
    offer = network.offers.get(part.id, {}).get(part.node)
    return (offer and offer.access) or ""


@dataclass(frozen=True)
class Failures:
    by_kind: Mapping[Kind, FailureMode] = field(default_factory=dict)
    by_component: Mapping[Component, FailureMode] = field(default_factory=dict)
    storms: tuple[Storm, ...] = ()
    outages: tuple[ScriptedOutage, ...] = ()
    by_access: Mapping[str, FailureMode] = field(default_factory=dict)  # by kind of access
    blackouts: tuple[BlackoutEvent, ...] = ()

    @property
    def has_rates(self) -> bool:
        return bool(self.by_kind or self.by_component or self.by_access)

    @property
    def modelled(self) -> bool:
        """Whether the scenario has any failure rates, storms or scripted outages."""
        return self.has_rates or bool(self.storms or self.outages or self.blackouts)

    def source_of(self, cause: str) -> Source:
        """Return what kind of event a cause in the event log is."""
        return self._sources.get(cause, "random")

    @cached_property
    def _sources(self) -> dict[str, Source]:
        sources: dict[str, Source] = {storm.cause: "storm" for storm in self.storms}
        sources.update((outage.cause, "outage") for outage in self.outages)
        sources.update((blackout.cause, "blackout") for blackout in self.blackouts)
        return sources

    def stated_mode(self, component: Component, network: Network) -> FailureMode | None:
        """Return the failure mode stated for the component, or else for its kind of access, or else
        for its kind. Return None if there is none."""
        mode = self.by_component.get(component)
        if mode is None and self.by_access:
            mode = self.by_access.get(access_of(component, network))
        return mode or self.by_kind.get(component.kind)

    def mode(self, component: Component, network: Network) -> FailureMode | None:
        """Return how this component fails on its own, or None if it never does."""
        mode = self.stated_mode(component, network)
        if mode is None or math.isinf(mode.uptime.mean):
            return None
        if not mode.per_km:
            return mode
        length = network.length_km(component)
        if not length:
            return None
        return FailureMode(replace(mode.uptime, mean=mode.uptime.mean / length), mode.repair)
