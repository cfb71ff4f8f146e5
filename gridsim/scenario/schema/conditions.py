"""The keys that describe conditions, blackouts and the batteries for sale."""

from gridsim.model.kinds import FailingKind
from gridsim.scenario.schema.fields import (
    Id,
    Moment,
    Money,
    Period,
    Positive,
    Redundancy,
    Section,
    Table,
    key,
)
from gridsim.scenario.schema.geometry import Area, Circle
from gridsim.scenario.schema.network import DownRow

_REDUNDANCY = "The most further failures to survive; else each group's and bus's own."
_BLACKOUT = "A loss of mains power, judged at its end."


class Blackout(Section):
    """A loss of mains power. Without `circle` or `area` it is everywhere."""

    lasts: Period = key("How long the power is off.")
    circle: Circle | None = key("Where the power is off.", None)
    area: Area | None = key("The same in any shape. Several features are one area.", None)


class BlackoutRow(Blackout):
    """A blackout in a run. Give `at` or `per_year`."""

    id: Id | None = key("Its name in the log.", None)
    at: Moment | None = key("When it begins.", None)
    per_year: Positive | None = key("How often one strikes at random.", None)


class ConditionRow(Section):
    id: Id = key("Its name.")
    down: Table[DownRow] = key("What is down already, and counts as no failure.", [])
    blackout: Blackout | None = key(_BLACKOUT, None)
    redundancy: Redundancy | None = key(_REDUNDANCY, None)


class ConditionMemberRow(Section):
    """The columns of a table of conditions."""

    id: Id = key("The condition. Rows with the same id are one condition.")
    kind: FailingKind | None = key("What is down.", None)
    component: Id | None = key("Its id.", None)
    site: Id | None = key("For an access link.", None)
    node: Id | None = key("For an access link.", None)
    redundancy: Redundancy | None = key(_REDUNDANCY, None)
    blackout: Blackout | None = key(_BLACKOUT, None)


class BatteriesForSale(Section):
    """A bought battery replaces its place's own, if it lasts longer."""

    lasts: Period = key("How long a place runs on one.")
    site_cost: Money | None = key("Its price at a site; else none is for sale there.", None)
    node_cost: Money | None = key("Its price at a carrier node; else none is for sale there.", None)
