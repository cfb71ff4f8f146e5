"""The keys that describe kinds of access, such as fiber, microwave and LTE."""

from decimal import Decimal
from typing import Annotated, Any

from pydantic import BeforeValidator, TypeAdapter

from gridsim.scenario.schema import timeline
from gridsim.scenario.schema.fields import (
    Count,
    Duration,
    Id,
    Money,
    Number,
    Positive,
    Section,
    key,
)


class OfferRule(Section):
    """Offers from each site and control center. Listed offers win, and then the earlier rule."""

    id: Id | None = key("The kind of access that it offers, such as `lte`.", None)
    nodes: list[Id] | None = key("The nodes that it reaches; else all.", None, min_length=1)
    nearest: Count | None = key("How many of the nearest nodes; else all of `nodes`.", None)
    cost: Money = key("The fixed part of the price.", Decimal(0))
    cost_per_km: Money = key("The price of a kilometer.", Decimal(0))
    lease: Money = key("The fixed part of the yearly lease.", Decimal(0))
    lease_per_km: Money = key("The yearly lease of a kilometer.", Decimal(0))
    max_km: Positive | None = key("No offer is longer.", None)
    delay_ms: Number | None = key("Each link's one-way delay; else by its length.", None)
    lead_time: Duration | None = key("Else `work.lead_time.access_link`.", None)
    failures: timeline.Mode | None = key("Where it differs from `failures.access_link`.", None)

    @property
    def by_distance(self) -> bool:
        """Whether the rule picks or prices nodes by distance, and so needs coordinates."""
        chooses = self.nodes is None or (self.nearest or len(self.nodes)) < len(self.nodes)
        return bool(chooses or self.cost_per_km or self.lease_per_km or self.max_km)


def _one_or_many(value: Any) -> Any:
    """Validate one rule or a list of them, so that an error speaks only of the form given."""
    shape: Any = list[OfferRule] if isinstance(value, list) else OfferRule
    return TypeAdapter(shape).validate_python(value)


OfferRules = Annotated[OfferRule | list[OfferRule], BeforeValidator(_one_or_many)]


class Failures(timeline.Failures):
    __doc__ = timeline.Failures.__doc__

    access: dict[Id, timeline.Mode] | None = key(
        "For each kind of access, where it differs from `access_link`.", None
    )
