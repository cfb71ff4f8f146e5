"""The event log as a table. Its columns are the fields of all kinds of event together."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any, get_args, get_type_hints

from gridsim.model.components import Component
from gridsim.planning.planner import Alternative
from gridsim.reporting.eventlog import LoggedEvent, events_of, name_of
from gridsim.reporting.tables.columns import add_component, date
from gridsim.reporting.tables.table import ColumnType, Table
from gridsim.reporting.wording.causes import components
from gridsim.results.outcome import Outcome
from gridsim.results.serialization import as_json
from gridsim.simulation.events import Event

_TYPES: dict[type, ColumnType] = {bool: "flag", int: "count", float: "number", Decimal: "number"}


def events(outcome: Outcome) -> Table[LoggedEvent]:
    table = Table[LoggedEvent](events_of(outcome.first) if outcome.first else ())
    table.add("number", time_days=lambda event: event.time)
    table.add("date", date=lambda event: date(event.time, outcome.data.start))
    table.add("text", event=name_of)
    add_component(table, lambda event: getattr(event, "component", None))
    for kind in get_args(Event):
        for name, hint in get_type_hints(kind).items():
            if name not in ("time", "component"):
                table.add(_column_type(hint), **{name: _field(name)})
    return table


def _column_type(hint: Any) -> ColumnType:
    return next((found for plain, found in _TYPES.items() if hint in (plain, plain | None)), "text")


def _field(name: str) -> Callable[[LoggedEvent], object]:
    def cell(event: LoggedEvent) -> object:
        value = getattr(event, name, None)
        if isinstance(value, Alternative):
            value = value.items
        if not isinstance(value, tuple):
            return as_json(value)
        if value and isinstance(value[0], Component):
            return components(value)
        return ", ".join(map(_item, value))

    return cell


def _item(item: str | tuple[str, int]) -> str:
    """Return an id as it is, and a bus to keep seen with its redundancy."""
    return item if isinstance(item, str) else f"{item[0]} (r = {item[1]})"
