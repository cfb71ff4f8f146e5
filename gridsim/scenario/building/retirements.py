"""Retirements, and the spares that repairs need."""

from collections.abc import Iterable
from datetime import timedelta

from gridsim.model.components import Component
from gridsim.model.kinds import GRID_KINDS, Kind, kind_name
from gridsim.model.network import Network
from gridsim.model.retirements import Retirement
from gridsim.model.scenario import YEAR, days_after
from gridsim.scenario.building.context import Context
from gridsim.scenario.schema.timeline import RetirementRow
from gridsim.scenario.times import day_of
from gridsim.scenario.tree import Key

SPARED_KINDS = ("pmu", "gateway", "access_link", "control_center")


def build_retirements(context: Context, network: Network) -> tuple[Retirement, ...]:
    """Return the retirements. In a table, rows with the same id are one."""
    file = context.file
    announced = file.continues.announced or () if file.continues else ()
    retirements: dict[str, Retirement] = {}
    for index, row in enumerate(file.retirements):
        at = ("retirements", index)
        name, time = row.id or str(index + 1), context.day(row.at, *at, "at")
        notice_time = max(0.0, _notice_time(context, row, time))
        components = context.components(row.components, network, *at, "components")
        if not row.components:
            context.fail("expected at least one component", *at, "components")
        _refuse_grid_parts(context, network, components, *at, "components")
        earlier = retirements.get(name)
        if earlier and not context.from_table("retirements"):
            context.fail(f"repeated id {name!r}", *at, "id")
        elif earlier and (earlier.time, earlier.notice_time) != (time, notice_time):
            context.fail("an earlier row of this retirement has another date or notice", *at, "at")
        together = tuple(dict.fromkeys([*(earlier.components if earlier else ()), *components]))
        retirements[name] = Retirement(name, time, notice_time, together, name in announced)
    for index, name in enumerate(announced):
        context.known(name, retirements, "retirement", "continues", "announced", index)
    return tuple(retirements.values())


def _refuse_grid_parts(
    context: Context, network: Network, components: Iterable[Component], *at: Key
) -> None:
    """Record an error for a shared risk that would take part of the power grid with it. The grid
    stays as it is, so a verdict would rest on what the user believes to be gone."""
    for cause in components:
        lost = sorted(part for part in network.taken_down_by(cause) if part.kind in GRID_KINDS)
        if lost:
            message = f"{cause} takes down {lost[0]}, and the power grid can't be retired"
            context.fail(f"{message}; list the other components in its place", *at)


def _notice_time(context: Context, row: RetirementRow, time: float) -> float:
    """Return the day of a notice, which may lie before day 0. With a `start`, its months follow
    the calendar."""
    start = context.file.start
    if row.notice is None:
        return time
    if start is None or row.notice.days > time + YEAR:
        return days_after(time, row.notice.days)
    return days_after(time, -day_of(row.notice, start + timedelta(int(time)), times=-1))


def build_spares(context: Context) -> dict[Kind, int]:
    """Return the stock of each kind whose repairs need a spare."""
    work = context.file.work
    spares: dict[Kind, int] = {}
    for kind, count in (work.spares or {}).items():
        if kind in SPARED_KINDS:
            spares[kind] = count
        else:
            kinds = ", ".join(SPARED_KINDS)
            whose = f"a {kind_name(kind)} is not the utility's to repair"
            context.fail(f"{whose}; expected spares for {kinds}", "work", "spares", kind)
    if spares and work.restock is None:
        context.fail("missing; expected how long a new spare takes to come", "work", "restock")
    return spares
