"""A result's chief risks, each with what would mend it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice

from gridsim.geography.atlas import Atlas, standing
from gridsim.metrics.observability import every_bus
from gridsim.model.components import Component
from gridsim.model.demand import Demand
from gridsim.model.geography import Circle
from gridsim.planning.prices import list_price
from gridsim.planning.remedy import remedy_for_failure
from gridsim.results.building.hazards import losses
from gridsim.results.building.remedies import still_on_offer
from gridsim.results.conditions import ConditionVerdict
from gridsim.results.groups import BusEntry, GroupEntry, Judged, RemedyEntry
from gridsim.results.outcome import Outcome
from gridsim.results.risks import Risk
from gridsim.verification.audit import WORST_FIRST

MOST_RISKS = 4  # as many as fit on the first page
PAIRS_TRIED = 4


def with_chief_risks(outcome: Outcome) -> Outcome:
    return replace(outcome, chief_risks=chief_risks(outcome, MOST_RISKS))


def chief_risks(outcome: Outcome, most: int) -> list[Risk]:
    """Return up to `most` risks: first what breaks a demand, and last the worst storm."""
    storm = list(_worst_storm(outcome))
    unmet = list(islice(chain(_unmet_demands(outcome), _unmet_conditions(outcome)), most))
    return [*islice(chain(unmet, _further_risks(outcome, unmet)), most - len(storm)), *storm]


def _unmet_demands(outcome: Outcome) -> Iterator[Risk]:
    """Yield the demands that are not met, with those that fail alike as one risk."""
    judged: list[Judged] = [*outcome.data.groups, *outcome.data.buses]
    for verdict in ("pending", "unproved"):
        entries = [entry for entry in judged if entry.verdict == verdict]
        if entries:
            yield Risk(verdict, (), *_ids(entries))
    alike: dict[tuple[Component, ...], list[Judged]] = {}
    for entry in judged:
        if entry.verdict == "fails":
            alike.setdefault(tuple(entry.breaking_set or ()), []).append(entry)
    reported: set[tuple[type, str]] = set()
    for down in sorted(alike, key=lambda down: (len(down), -len(alike[down]))):
        if any((type(entry), entry.id) not in reported for entry in alike[down]):
            groups, buses = _all_lost(outcome, down, *_ids(alike[down]))
            failing = [
                entry
                for entry in judged
                if entry.verdict == "fails"
                and entry.id in (buses if isinstance(entry, BusEntry) else groups)
            ]
            reported.update((type(entry), entry.id) for entry in failing)
            late = any(entry.late for entry in failing)
            remedy = outcome.joint_remedy(failing)
            partly = len(failing) < len(groups) + len(buses)
            yield Risk("fails", down, list(groups), list(buses), remedy, late, partly)


def _unmet_conditions(outcome: Outcome) -> Iterator[Risk]:
    """Yield a risk for each condition under which something does worse than on a fair day."""
    data = outcome.data
    for condition in sorted(data.conditions, key=lambda each: WORST_FIRST.index(each.verdict)):
        verdict = condition.verdict
        if verdict == "survives":
            return
        groups = _worse_off(condition.groups, data.groups, verdict)
        buses = _worse_off(condition.buses, data.buses, verdict)
        if entries := [*groups, *buses]:
            breaking = [tuple(entry.breaking_set or ()) for entry in entries]
            yield Risk(
                verdict,
                max(breaking, key=len),
                [group.id for group in groups],
                [bus.id for bus in buses],
                outcome.joint_remedy(entries),
                late=any(entry.late for entry in entries),
                condition=condition,
                varied=len(set(breaking)) > 1,
            )


def _worse_off(
    entries: Sequence[ConditionVerdict], fair_day: Sequence[Judged], verdict: str
) -> list[ConditionVerdict]:
    """Return the entries with this verdict, but for those that stand the same on a fair day."""
    usual = {entry.id: (entry.verdict, entry.tolerates) for entry in fair_day}
    return [
        entry
        for entry in entries
        if entry.verdict == verdict and usual.get(entry.id) != (verdict, entry.tolerates)
    ]


def _all_lost(
    outcome: Outcome, down: Sequence[Component], groups: list[str], buses: list[str]
) -> tuple[dict[str, None], dict[str, None]]:
    """Return these groups and buses, and all others that the same failure cuts off."""
    audit = outcome.audit
    if down and groups:
        demands = [j.demand for j in audit.groups.values() if j.tolerates >= 0]
        groups = groups + losses(audit, demands, down)[0]
    if down:
        buses = buses + audit.going_dark(down)
    return dict.fromkeys(groups), dict.fromkeys(buses)


def _ids(entries: Sequence[Judged]) -> tuple[list[str], list[str]]:
    """Return the ids of the groups among these entries, and those of the buses."""
    groups = [entry.id for entry in entries if isinstance(entry, GroupEntry)]
    return groups, [entry.id for entry in entries if isinstance(entry, BusEntry)]


def _further_risks(outcome: Outcome, unmet: Sequence[Risk]) -> Iterator[Risk]:
    """Yield further risks, the smallest first. Each has victims that no earlier risk has."""
    data = outcome.data
    has_grid = data.blinding is not None
    failures = [risk for risk in unmet if risk.kind == "fails"]  # the others name no component
    hit = {name for risk in failures for name in (risk.buses if has_grid else risk.groups)}
    if data.blinding and any(risk.kind == "pending" for risk in unmet):
        waiting = {bus for risk in unmet for bus in risk.buses}
        hit.update(waiting.intersection(outcome.audit.unseen()))
    judged: Sequence[Judged] = data.buses if has_grid else data.groups
    asked = {entry.id: entry.redundancy for entry in judged if entry.verdict != "survives"}
    for down, victims in _worst_failures(outcome):
        if not hit.issuperset(victims):
            demands = (
                _bus_demands(outcome, victims) if has_grid else _group_demands(outcome, victims)
            )
            groups = () if has_grid else victims
            buses = victims if has_grid else ()
            breach = any(asked.get(name, -1) >= len(down) for name in victims)
            remedy = _remedy_entry(outcome, down, demands)
            yield Risk("fails" if breach else "unasked", down, groups, buses, remedy)
        hit.update(victims)


def _worst_failures(outcome: Outcome) -> Iterator[tuple[tuple[Component, ...], Sequence[str]]]:
    """Yield failures with their victims: buses if there is a grid, and else groups."""
    critical, blinding = outcome.data.critical, outcome.data.blinding
    if blinding is None:
        yield from ((w.components, w.groups) for w in (*critical.singles, *critical.pairs))
        return
    if blinding.seen < blinding.buses:
        yield (), outcome.audit.unseen()
    yield from (((failure.component,), failure.buses) for failure in blinding.worst)
    for pair in critical.pairs[:PAIRS_TRIED]:
        yield pair.components, outcome.audit.going_dark(pair.components)


def _worst_storm(outcome: Outcome) -> Iterator[Risk]:
    """Yield the widest storm that cuts something off, if there is one. Its remedy is for the groups
    outside the storm, and buys only what lies outside too."""
    regions = [region for region in outcome.data.regions if region.cut_off or region.dark_buses]
    worst = max(regions, key=lambda region: region.radius_km, default=None)
    if worst is None or worst.lon is None or worst.lat is None:
        return
    network = outcome.audit.network
    remedy = None
    if worst.outside:
        atlas = Atlas(network, [*standing(network, frozenset()), *network.for_sale()])
        touched = atlas.touched(Circle(worst.lon, worst.lat, worst.radius_km))
        remedy = _remedy_entry(outcome, touched, _group_demands(outcome, worst.outside))
    yield Risk("storm", worst.down, worst.cut_off, worst.dark_buses, remedy, region=worst)


def _bus_demands(outcome: Outcome, buses: Sequence[str]) -> list[Demand]:
    demands = every_bus(outcome.scenario, outcome.audit.network, frozenset(["power_line"]))
    wanted = set(buses)
    return [demand for demand in demands if demand.id in wanted]


def _group_demands(outcome: Outcome, groups: Sequence[str]) -> list[Demand]:
    return [outcome.audit.groups[group].demand for group in groups]


def _remedy_entry(
    outcome: Outcome, down: Sequence[Component], demands: Sequence[Demand]
) -> RemedyEntry:
    """Return what to buy so that these demands withstand this one failure."""
    scenario, audit = outcome.scenario, outcome.audit
    network = still_on_offer(scenario, audit)
    owned = {*audit.built, *audit.on_order}
    found = remedy_for_failure(
        network, owned, demands, down, scenario.verification, list_price(scenario, network)
    )
    cost = float(network.total(found.items)) if found.confirmed else None
    return RemedyEntry(found.items, cost, found.confirmed, found.bottleneck, cheapest=False)
