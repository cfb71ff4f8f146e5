"""From when a rollout meets what was asked, and what is exposed until then."""

from collections.abc import Iterator, Sequence

from gridsim.errors import some
from gridsim.metrics.replication import Replication
from gridsim.model.components import pmu
from gridsim.reporting.formatting import listed, plural, when
from gridsim.reporting.wording.cautions import first_run
from gridsim.reporting.wording.names import Naming
from gridsim.results.result import RunResult
from gridsim.results.rollout import WorstFailure, Year

NAMED = 3


def asks_of_groups(result: RunResult) -> bool:
    """Whether figures on groups matter. They don't if the PMUs are only there to see buses."""
    if not any(year.groups for year in result.years):
        return False
    unheard = any(year.groups_heard < year.groups for year in result.years)
    return unheard or not result.buses or any(group.redundancy for group in result.groups)


def lost_to(failure: WorstFailure | None) -> int:
    """Return the buses that a failure hides, or with no grid the groups that it cuts off."""
    return (failure.buses or failure.groups or 0) if failure else 0


def survival(result: RunResult, noun: str) -> list[str]:
    """Return sentences on the day from which all that was asked holds, and the time before it."""
    day = result.all_survive_days
    if day is None:
        return []
    since = f"from {when(day, result.start)} on" if day else "from the start"
    sentences = [f"The network meets all that was asked {since}{first_run(result)}."]
    before = [year for year in result.years if year.end_days <= day]
    if day and (exposed := _exposure(result, before, noun)):
        sentences.append(f"Before that, as a year ended, {exposed}.")
    return sentences


def _exposure(result: RunResult, years: Sequence[Year], noun: str) -> str:
    if not years:
        return ""
    short = []
    if buses := len(result.buses) - min(year.buses_surviving or 0 for year in years):
        short.append(plural(buses, "bus"))
    groups = max(year.groups - year.groups_surviving for year in years)
    if groups and asks_of_groups(result):
        short.append(plural(groups, noun))
    clauses = [f"up to {listed(short)} fell short"] if short else []
    if lost := max(lost_to(year.worst_failure) for year in years):
        harm = f"hide {plural(lost, 'bus')}" if result.blinding else f"cut off {plural(lost, noun)}"
        clauses.append(f"one failure could {harm}")
    return ", and ".join(clauses)


def owned_and_unheard(
    run: Replication, start: str | None, names: Naming, noun: str
) -> Iterator[str]:
    """Yield a sentence if some groups own a PMU on day 0, and have no path then."""

    def owns_a_pmu(group: str) -> bool:
        return any(pmu(site) in run.scenario.built for site in run.network.groups[group].sites)

    def with_its_wait(group: str) -> str:
        heard = (day for day in run.equipment.changes if run.is_heard(group, day))
        day = next(heard, None)
        how_long = "throughout" if day is None else f"until {when(day, start)}"
        return f"{names.group(group)} {how_long}"

    owned = filter(owns_a_pmu, run.protection.groups_in_service(0))
    if unheard := [group for group in owned if not run.is_heard(group, 0)]:
        verb = "waits" if len(unheard) == 1 else "wait"
        who = some(unheard, NAMED, with_its_wait)
        yield f"{plural(len(unheard), f'owned {noun}')} {verb} unheard: {who}."
