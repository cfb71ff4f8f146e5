"""Every table by its name. A new table is one more entry here."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from gridsim.errors import suggestion
from gridsim.reporting.tables import assets, conditions, events, result, study, work_orders
from gridsim.reporting.tables.table import Table
from gridsim.results.outcome import Outcome
from gridsim.studies.study import StudyOutcome

Source = TypeVar("Source")
Tables = Mapping[str, Callable[[Source], Table[Any]]]

RESULT_TABLES: Tables[Outcome] = {
    "groups": result.groups,
    "purchases": result.purchases,
    "requests": result.requests,
    "events": events.events,
    "periods": result.periods,
    "buses": result.buses,
    "years": result.years,
    "assets": assets.assets,
    "ducts": assets.ducts,
    "regions": result.regions,
    "conditions": conditions.conditions,
    "shortfalls": conditions.condition_shortfalls,
    "blackout_hours": conditions.blackout_hours,
    "batteries": conditions.batteries,
    "downtime": result.downtime,
    "work_orders": work_orders.work_orders,
    "next_best": result.next_best,
}
STUDY_TABLES: Tables[StudyOutcome] = {"runs": study.runs, "summary": study.summary}


def named(name: str, tables: Tables[Source], source: Source) -> Table[Any]:
    if name not in tables:
        hint = suggestion(str(name), tables)
        raise ValueError(f"no table is named {name!r}; expected one of {', '.join(tables)}{hint}")
    return tables[name](source)
