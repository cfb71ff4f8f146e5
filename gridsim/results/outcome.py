"""A result, with what the map, the design and the event log need beyond its JSON."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from gridsim.metrics.replication import Replication
from gridsim.model.components import in_buying_order
from gridsim.model.scenario import Scenario
from gridsim.results.conditions import ConditionVerdict
from gridsim.results.groups import Judged, RemedyEntry
from gridsim.results.result import AnyResult
from gridsim.results.risks import Risk
from gridsim.verification.audit import Audit

Mendable = Judged | ConditionVerdict


@dataclass(frozen=True, repr=False)
class Outcome:
    data: AnyResult
    scenario: Scenario = field(compare=False)
    audit: Audit = field(compare=False)
    first: Replication | None = field(compare=False)  # None if nothing was simulated
    chief_risks: Sequence[Risk] = field(default=(), compare=False)

    def joint_remedy(self, failing: Sequence[Mendable]) -> RemedyEntry | None:
        """Return the remedies as one. It mends them all, but need not be the cheapest way."""
        cures = [entry.remedy for entry in failing if entry.remedy]
        if len(cures) < 2:
            return next(iter(cures), None)
        if hopeless := next((cure for cure in cures if cure.bottleneck is not None), None):
            return hopeless
        items = in_buying_order({item for cure in cures for item in cure.items})
        if self.scenario.synthetic:  # each remedy has the prices of its own replication
            cost = sum(cure.cost or 0 for cure in cures)
        else:
            cost = float(self.audit.network.total(items))
        return RemedyEntry(items, cost, all(cure.confirmed for cure in cures), None, cheapest=False)

    def last_delivery(self) -> float:
        """Return the day on which the first run's work ended, or 0 if nothing was simulated."""
        return self.first.history.last_delivery() if self.first else 0.0

    def __getstate__(self) -> dict[str, object]:
        """Return the state without the replication's caches, since the provers' don't pickle."""
        return vars(self) | {"first": self.first and replace(self.first)}
