"""The summaries of `check` and `place`."""

from collections.abc import Iterator, Sequence

from gridsim.errors import some
from gridsim.model.kinds import kind_name
from gridsim.readers.text import key_of
from gridsim.reporting.formatting import amount, listed, plural, when
from gridsim.reporting.terminal.console import labelled, show, text, under
from gridsim.reporting.wording import searches
from gridsim.results.inputs import (
    BatteriesRead,
    BudgetRead,
    CheckResult,
    ConditionRead,
    FiguresRead,
    LatencyRead,
    ObservabilityRead,
    PlaceResult,
    PriorityRead,
    TableRead,
)

MOST_CONDITIONS = 10
MOST_PRIORITIES = 10
MOST_RETIREMENTS = 10


def show_check(found: CheckResult) -> None:
    carrier = _counts(
        node=found.carrier_nodes, link=found.carrier_links, shared_risk=found.shared_risks
    )
    if found.ideal_carrier:
        carrier += "; it lists no links, so it is assumed to be fully connected"
    if found.carrier_parts > 1:
        carrier += f"; in {found.carrier_parts:,} separate parts"
    if found.nodes_without_link:
        carrier += f"; {plural(found.nodes_without_link, 'node')} with no link"
    if found.links_for_sale:
        carrier += f"; {plural(found.links_for_sale, 'more link')} for sale"
    lines = [
        (
            "Utility",
            _counts(site=found.sites, group=found.groups, control_center=found.control_centers),
        ),
        ("Carrier", carrier),
        ("Equipment", _counts(offer=found.offers, item=found.built) + " already built"),
        ("Rollout", _counts(deployment=found.deployments, upgrade=found.upgrades)),
    ]
    if found.buses:
        lines.append(("Grid", _counts(bus=found.buses, branch=found.branches)))
    if asked := found.observability:
        lines.append(("Seen", _observability(asked)))
        lines += under("Priorities", _priorities(asked.priorities))
    if found.latency:
        lines.append(("Deadline", _latency(found.latency)))
    if geography := ", ".join(_geography(found)):
        lines.append(("Geography", geography))
    lines += under("Measured", _measuring(found))
    lines += under("Conditions", _conditions(found.conditions))
    if found.blackouts:
        lines.append(("Blackouts", f"{found.blackouts:,} listed, to strike in a run"))
    lines += under("Batteries", _batteries(found.batteries) if found.batteries else ())
    lines += under("Retirements", _retirements(found))
    lines += under("Spares", _spares(found))
    lines.append(("Budget", _budget(found.budget) if found.budget else "no limit"))
    lines += [*under("Tables", map(_table, found.tables)), *under("Notes", found.notes)]
    show(text(found.name, "bold"), labelled(lines))


def _counts(**nouns: int) -> str:
    return ", ".join(plural(count, noun.replace("_", " ")) for noun, count in nouns.items())


def _observability(asked: ObservabilityRead) -> str:
    kinds = ", ".join(map(kind_name, asked.scope))
    levels = sorted({each.redundancy for each in asked.priorities} or {asked.redundancy})
    when = _through(levels[-1])
    if len(levels) > 1:
        when = f"through {levels[0]} to {levels[-1]} failures, by priority"
    if levels[-1]:
        when += f" ({kinds})"
    marked = asked.zero_injection_buses
    inferred = "does not count" if marked is None else f"counts at {marked:,}"
    return f"{asked.buses:,} of the buses, {when}; zero injection {inferred}"


def _through(redundancy: int) -> str:
    return f"through any {plural(redundancy, 'failure')}" if redundancy else "with nothing down"


def _priorities(priorities: Sequence[PriorityRead]) -> Iterator[str]:
    for each in priorities[:MOST_PRIORITIES]:
        who = f"{plural(each.buses, 'bus')} of weight {amount(each.weight)}"
        yield f"{who}, seen {_through(each.redundancy)}"
    if len(priorities) > MOST_PRIORITIES:
        yield f"and {len(priorities) - MOST_PRIORITIES:,} more; --json lists them all"


def _latency(rules: LatencyRead) -> str:
    limit = "none in general" if rules.limit_ms is None else f"{rules.limit_ms:g} ms"
    if own := rules.groups_with_own_limit:
        limit += f", and its own for {plural(own, 'group')}"
    return (
        f"{limit}; a PMU takes {rules.pmu_ms:g} ms, a gateway {rules.gateway_ms:g}, "
        f"a node {rules.node_ms:g} and a km {rules.per_km_ms:g}"
    )


def _geography(found: CheckResult) -> Iterator[str]:
    if found.routes:
        yield f"{plural(found.routes, 'link')} with a route"
    if found.ducts is not None:
        yield f"{plural(found.ducts, 'shared duct')} found"
    if found.hazards:
        yield plural(found.hazards, "hazard area")
    if radii := " and ".join(f"{km:g}" for km in found.region_radii_km):
        yield f"a search for the worst place within {radii} km"


def _measuring(found: CheckResult) -> Iterator[str]:
    if given := found.measurements:
        yield (
            f"{given.measured:,} of {plural(given.branches, 'branch')} at "
            f"{plural(given.sites, 'listed site')}; any other site measures all of its own"
        )
    if devices := found.devices:
        price = amount(devices.cost, devices.currency)
        yield f"a device measures {plural(devices.channels, 'branch')}, and costs {price}"


def _conditions(conditions: Sequence[ConditionRead]) -> Iterator[str]:
    for each in conditions[:MOST_CONDITIONS]:
        facts = [f"{plural(each.down, 'component')} down"] if each.down else []
        if each.blackout_hours is not None:
            places = plural(each.places_inside, "place")
            facts.append(
                f"a blackout of {each.blackout_hours:g} h over {places}, "
                f"of which {each.places_outlasted:,} would go dark today"
            )
        if each.redundancy is not None:
            facts.append(f"r is at most {each.redundancy}")
        yield f"{each.id}: {'; '.join(facts)}"
    if len(conditions) > MOST_CONDITIONS:
        yield f"and {len(conditions) - MOST_CONDITIONS:,} more; --json lists them all"


def _retirements(found: CheckResult) -> Iterator[str]:
    for each in found.retirements[:MOST_RETIREMENTS]:
        notice = f"announced {when(each.notice_days, found.start)}"
        yield (
            f"{each.id} ({when(each.at_days, found.start)}, "
            f"{notice if each.notice_days < each.at_days else 'no notice'}): "
            f"{plural(each.components, 'component')}; {plural(each.owned, 'owned item')} lost"
        )
    if len(found.retirements) > MOST_RETIREMENTS:
        yield f"and {len(found.retirements) - MOST_RETIREMENTS:,} more; --json lists them all"


def _spares(found: CheckResult) -> Iterator[str]:
    if found.spares:
        stock = listed([plural(count, kind_name(kind)) for kind, count in found.spares.items()])
        yield f"{stock}; a new one takes {found.restock_days:g} days"


def _batteries(batteries: BatteriesRead) -> Iterator[str]:
    yield from map(_figures, batteries.figures)
    if batteries.for_sale_hours is None:
        return
    costs = {"a site": batteries.site_cost, "a carrier node": batteries.node_cost}
    prices = [
        f"{amount(cost, batteries.currency)} at {place}"
        for place, cost in costs.items()
        if cost is not None
    ]
    offer = f"costs {' and '.join(prices)}" if prices else "is not for sale"
    yield f"one that lasts {batteries.for_sale_hours:g} h {offer}; {batteries.owned:,} owned"


def _figures(figures: FiguresRead) -> str:
    """Return how long the batteries at one kind of place last."""
    noun = "site" if figures.kind == "pmu" else kind_name(figures.kind)
    facts = []
    if figures.limited:
        hours = dict.fromkeys([f"{figures.shortest_hours:.4g}", f"{figures.longest_hours:.4g}"])
        facts.append(f"{' to '.join(hours)} h at {plural(figures.limited, noun)}")
    if figures.unlimited:
        facts.append(f"unlimited at {plural(figures.unlimited, noun)}")
    return ", ".join(facts)


def _budget(budget: BudgetRead) -> str:
    rest = "carries over" if budget.carry_over else "expires"
    parts = plural(budget.allocations, "allocation")
    return (
        f"{amount(budget.total, budget.currency)} by the horizon, in {parts}; what is left {rest}"
    )


def _table(table: TableRead) -> str:
    columns = table.columns.items()
    used = (k if key_of(k) == key_of(header) else f"{k} from {header!r}" for k, header in columns)
    ignored = f"; ignored {some(table.columns_ignored)}" if table.columns_ignored else ""
    rows = f"{plural(table.rows, 'row')}, {table.rows_skipped:,} skipped"
    return f"{table.key} from {table.file}: {rows}; columns {', '.join(used)}{ignored}"


def show_placement(found: PlaceResult) -> None:
    sites, short, least = found.sites, found.underseen, found.lower_bound
    times = "once" if found.seen == 1 else f"{found.seen} times"
    proved = (
        "the fewest"
        if least == len(sites)
        else f"no fewer than {least:,} can, a gap of {searches.gap(found.gap)}"
    )
    covered = f"{found.buses - len(short):,} of {found.buses:,} buses {times}"
    lines = [("Sites", ", ".join(sites)), ("Order", "the most useful first")] if sites else []
    if found.zero_injection_buses:
        lines.append(("Counting", f"zero injection at {found.zero_injection_buses:,} of the buses"))
    if short:
        lines.append(("Short", f"too few neighbors to be seen {times}: {some(short, 20)}"))
    if not found.repeatable:
        lines.append(("Search", searches.MAY_NOT_REPEAT))
    pmus = f"{plural(len(sites), 'more PMU' if found.owned else 'PMU')} ({proved})"
    beside = f" and the {len(found.owned):,} owned" if found.owned else ""
    verb = "sees" if len(sites) == 1 and not found.owned else "see"
    show(text(f"{pmus}{beside} {verb} {covered}.", "bold"), labelled(lines))
