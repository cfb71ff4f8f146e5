"""The rows of a result's tables."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from gridsim.metrics.statistics import Interval
from gridsim.model.kinds import FAILING_KINDS
from gridsim.reporting import formatting
from gridsim.reporting.formatting import EstimateText, amount
from gridsim.reporting.html.summary import Trouble
from gridsim.reporting.tables.assets import asset_rows
from gridsim.reporting.wording import estimates, scores
from gridsim.reporting.wording.hazards import kilometres
from gridsim.reporting.wording.names import Naming
from gridsim.reporting.wording.verdicts import about_groups
from gridsim.results.groups import AvailabilityBounds, GroupEntry, VerdictEntry
from gridsim.results.outcome import Outcome
from gridsim.results.result import AnyResult, RunResult
from gridsim.results.rollout import AlternativeEntry
from gridsim.verification.audit import WORST_FIRST

_VERDICT = (
    *(("Verdict", "verdict"), ("Asked", "number")),
    *(("Tolerates", "number"), ("Cause and remedy", "prose")),
)
_MONEY_NAMES = {"cost": "Purchases", "present_value": "Present value of purchases and leases"}
_LAST = 1e12  # sorts after every delay


class Cell(NamedTuple):
    text: str
    order: float | None = None  # sorts in place of the text
    note: str = ""
    key: str = ""  # the id behind a name


class Listing(NamedTuple):
    """A column's style is one of text, prose, number, short, code, verdict and group."""

    columns: Sequence[tuple[str, str]]
    rows: Sequence[Sequence[Cell]]


def listing(columns: Sequence[tuple[str, str]], rows: Sequence[Sequence[Cell]]) -> Listing:
    """Return a table without the columns that are empty throughout."""
    kept = [i for i in range(len(columns)) if any(row[i].text for row in rows)]
    return Listing([columns[i] for i in kept], [[row[i] for i in kept] for row in rows])


def stacked(estimate: EstimateText, order: float | None) -> Cell:
    """Return a cell that has an estimate's interval beneath its mean."""
    return Cell(estimate.mean, order, estimate.interval)


def groups(data: AnyResult, names: Naming, trouble: Sequence[Trouble]) -> Listing:
    explanations = _explanations(t for t in trouble if not t.bus)
    shown = data.groups if about_groups(data) else []
    rows = [
        [
            _named(group.id, names.group(group.id)),
            *_verdict(group, "no path"),
            explanations.get(group.id, Cell("")),
            *_delays(group, names),
            _simulated(group.availability, data.failures_modelled),
            _bounded(group.availability_bounds if group.sites else None),
            Cell(group.proof.method),
        ]
        for group in sorted(shown, key=lambda g: WORST_FIRST.index(g.verdict))
    ]
    columns = [
        *(("Group", "group"), *_VERDICT, ("Normal delay", "number"), ("Worst delay", "text")),
        *(("Availability", "number"), ("Long-run bounds", "number"), ("Proof", "text")),
    ]
    return listing(columns, rows)


def buses(outcome: Outcome, names: Naming, trouble: Sequence[Trouble]) -> Listing:
    explanations = _explanations(t for t in trouble if t.bus)
    rows = [
        [
            _named(bus.id, names.place(bus.id)),
            _optional(scores.weight(outcome, bus.id)),
            *_verdict(bus, "not seen"),
            explanations.get(bus.id, Cell("")),
            Cell(", ".join(map(names.place, bus.sites))),
            Cell(bus.proof.method),
        ]
        for bus in sorted(outcome.data.buses, key=lambda b: WORST_FIRST.index(b.verdict))
    ]
    columns = [("Bus", "text"), ("Weight", "number"), *_VERDICT]
    return listing([*columns, ("PMUs at or beside it", "text"), ("Proof", "text")], rows)


def _optional(number: float | None) -> Cell:
    return Cell("" if number is None else amount(number), number)


def next_best(outcome: Outcome, names: Naming) -> Listing:
    plan, network = scores.plan_of(outcome.data), outcome.audit.network
    rows = [
        [
            Cell(names.parts(purchase.items)),
            Cell(scores.gain(purchase), purchase.gain),
            _optional(float(network.total(purchase.items))),
            _lease(float(sum(map(network.lease, purchase.items)))),
            _optional(purchase.price if scores.in_list_prices(outcome) else None),
            Cell(", ".join(map(names.place, purchase.buses))),
        ]
        for purchase in (plan.next_best if plan else ())
    ]
    numbers = ("Gain in the score", "Cost", "Yearly lease", "List price")
    columns = [("What to buy", "prose"), *((heading, "number") for heading in numbers)]
    return listing([*columns, ("Buses that gain", "prose")], rows)


def _named(key: str, name: str) -> Cell:
    """Return a cell that has the id beneath the name, since commands and files take the id."""
    return Cell(name, note="" if name == key or name.endswith(f"({key})") else key, key=key)


def _explanations(trouble: Iterable[Trouble]) -> dict[str, Cell]:
    return {
        t.entry.id: Cell(t.cause, note=t.remedy + (f" See: {t.command}" if t.command else ""))
        for t in trouble
    }


def _verdict(entry: VerdictEntry, unmet: str) -> list[Cell]:
    held = entry.tolerates
    return [
        Cell(entry.verdict, WORST_FIRST.index(entry.verdict)),
        Cell(str(entry.redundancy), entry.redundancy),
        Cell(str(held) if held >= 0 else "late" if entry.late else unmet, held),
    ]


def _delays(group: GroupEntry, names: Naming) -> list[Cell]:
    if (ms := group.latency_ms) is None:
        return [Cell(""), Cell("")]
    limit, under = group.limit_ms, group.worst_latency_under
    allowed = "" if limit is None else f"limit {formatting.delay(limit)}"
    worst = "not found" if ms.worst is None and under is None else formatting.delay(ms.worst, limit)
    return [
        Cell(
            formatting.delay(ms.normal, limit), _LAST if ms.normal is None else ms.normal, allowed
        ),
        Cell(
            worst,
            _LAST if ms.worst is None else ms.worst,
            f"{names.parts(under)} down" if under else "",
        ),
    ]


def _simulated(found: Interval, failures: bool) -> Cell:
    if found.mean is None or (found.mean == 1 and not failures):
        return Cell("")
    return stacked(formatting.availability(found), found.mean)


def _bounded(bounds: AvailabilityBounds | None) -> Cell:
    if not bounds:
        return Cell("")
    low, high = formatting.bound_ends(bounds.low, bounds.high)
    return Cell(low, bounds.low, f"to {high}")


def purchases(outcome: Outcome, names: Naming) -> Listing:
    data, retired = outcome.data, outcome.first.history.retired if outcome.first else {}

    def day(days: float | None, otherwise: str = "") -> Cell:
        return Cell(otherwise if days is None else formatting.when(days, data.start), days)

    rows = [
        [
            day(bought.time_days),
            Cell(names.part(bought.component), note=_alternative(bought.alternative, names)),
            Cell(names.group(bought.group)),
            Cell(amount(bought.cost), bought.cost),
            _lease(bought.yearly_lease),
            day(bought.in_service_days, "never" if bought.component in retired else "not yet"),
            day(retired.get(bought.component)),
        ]
        for bought in data.purchases
    ]
    columns = [
        *(("Paid", "short"), ("Item", "prose"), ("For group", "text")),
        *(("Cost", "number"), ("Yearly lease", "number"), ("In service", "number")),
        ("Retired", "number"),
    ]
    return listing(columns, rows)


def _lease(yearly: float | None) -> Cell:
    return Cell(amount(yearly) if yearly else "", yearly)


def _alternative(other: AlternativeEntry | None, names: Naming) -> str:
    if not other:
        return ""
    prices = f"{amount(other.cost)} against {amount(other.instead_of_cost)}"
    return f"Alternative: {names.parts(other.items)}, at {prices}"


def assets(outcome: Outcome) -> Listing:
    """Return the table of assets for an audit. A rollout lists its purchases instead."""
    if isinstance(outcome.data, RunResult):
        return listing([], [])
    rows = [
        [
            Cell(asset.name),
            Cell(asset.part.spelled() if asset.part.kind in FAILING_KINDS else ""),
            Cell(asset.status),
            Cell(kilometres(asset.length_km) if asset.length_km else "", asset.length_km),
            _lease(asset.yearly_lease),
        ]
        for asset in asset_rows(outcome)
    ]
    columns = [
        *(("Asset", "prose"), ("Id, as --down takes it", "code"), ("Status", "short")),
        *(("Length", "number"), ("Yearly lease", "number")),
    ]
    return listing(columns, rows)


def means(data: AnyResult) -> list[tuple[str, str]]:
    """The figures over all replications, as names and texts."""
    if not isinstance(data, RunResult):
        return []
    found, start = data.estimates, data.start
    hidden = set() if data.failures_modelled else {"availability", "outages"}
    hidden |= set() if found.leases.mean else {"leases"}
    if data.replications == 1:
        hidden |= {"completed", "all_survive"}  # shares of the runs
    if data.money.present_value == data.money.cost_with_leases:
        hidden.add("present_value")
    if not about_groups(data):
        hidden |= {"availability", "outages"}
    hidden |= set() if data.buses else {"buses_surviving"}
    texts: dict[str, str] = {
        name: estimates.metric(name, found[name], start) for name in estimates.METRIC_NAMES
    }
    for name in ("completion_days", "all_survive_days"):
        texts[name] = estimates.completion(found, start, name)
    return [
        (_MONEY_NAMES.get(name, label.capitalize()), texts[name])
        for name, label in estimates.METRIC_NAMES.items()
        if found[name].mean is not None and name not in hidden
    ]
