"""The sheets that list things: which columns of a table each shows, and under what headers."""

from collections.abc import Iterator, Mapping
from datetime import date
from math import ceil
from typing import Any, NamedTuple

from gridsim.model.kinds import kind_name
from gridsim.reporting.formatting import when
from gridsim.reporting.tables import assets, conditions, result
from gridsim.reporting.tables.table import Table
from gridsim.reporting.tables.work_orders import work_orders
from gridsim.reporting.wording import executive_summary, scores
from gridsim.reporting.wording.downtime import OVERLAP_RULE
from gridsim.reporting.workbook.cells import DATE, WHOLE, Book, money_format, write
from gridsim.results.outcome import Outcome
from gridsim.results.result import RunResult, run_count

ROWS = 1_048_575  # below a header; a longer listing goes on in further sheets
WIDEST = 60
MOST_LINES = 27  # that the tallest row holds
_MONEY, _SHARE, _DECIMAL = "money", "0.000%", "#,##0.0##"

# By the table's key: the header, and the number format unless it is text.
Headers = Mapping[str, tuple[str, str]]
_YEARS: Headers = {
    "year": ("Year", "0"),
    "allocated": ("Budget", _MONEY),
    "purchases": ("Purchases", _MONEY),
    "leases": ("Leases", _MONEY),
    "total": ("Total spent", _MONEY),
    "pmus_installed": ("New PMUs", WHOLE),
    "pmus": ("PMUs at its end", WHOLE),
    "buses_seen": ("Buses seen at its end", WHOLE),
    "buses": ("Buses in the grid", WHOLE),
    "buses_surviving": ("Buses that survive", WHOLE),
    "score": ("Score", "0.0%"),
    "groups": ("Groups with a PMU", WHOLE),
    "groups_heard": ("Groups heard", WHOLE),
    "groups_surviving": ("Groups that survive", WHOLE),
    "worst_failure_name": ("Worst single failure", ""),
    "worst_failure_buses": ("Buses that it hides", WHOLE),
    "worst_failure_groups": ("Groups that it cuts off", WHOLE),
}
_DOWNTIME: Headers = {
    "cause_name": ("Cause", ""),
    "stage_name": ("Stage", ""),
    "hours_unheard": ("Hours unheard", "#,##0.00"),
    "bus_hours_unseen": ("Bus-hours unseen", "#,##0.00"),
}
_IDS: Headers = {"id": ("ID", ""), "site": ("Site ID", ""), "node": ("Node ID", "")}
_PRICES: Headers = {"cost": ("Cost", _MONEY), "yearly_lease": ("Yearly lease", _MONEY)}
_NEXT_BEST: Headers = {
    "name": ("What to buy", ""),
    "gain": ("Gain in the score", "0.00%"),
    "price": ("List price", _MONEY),
    **_PRICES,
    "bus_names": ("Buses that gain", ""),
}
_IN_SERVICE: Headers = {
    "in_service_date": ("In service from", DATE),
    "in_service_days": ("In service from day", "#,##0.0"),
}
_PURCHASES: Headers = {
    "date": ("Bought on", DATE),
    "time_days": ("Bought on day", "#,##0.0"),
    "name": ("Item", ""),
    "kind": ("Kind", ""),
    **_PRICES,
    "group_name": ("Bought for", ""),
    **_IN_SERVICE,
    "retired_date": ("Retired on", DATE),
    "retired_days": ("Retired on day", "#,##0.0"),
}
_WORK_ORDERS: Headers = {
    "name": ("Place", ""),
    "id": ("ID", ""),
    "ordered_date": ("First ordered on", DATE),
    "ordered_days": ("First ordered on day", "#,##0.0"),
    "ready_date": ("All installed on", DATE),
    "ready_days": ("All installed on day", "#,##0.0"),
    "devices": ("Devices", ""),
    "links": ("Links", ""),
    **_PRICES,
    "stages": ("If ordered on several dates", ""),
}
_VERDICTS: Headers = {
    "name": ("Name", ""),
    "group": ("ID", ""),
    "bus": ("ID", ""),
    "verdict": ("Verdict", ""),
    "weight": ("Weight", _DECIMAL),
    "redundancy": ("Failures asked for", "0"),
    "tolerates": ("Failures survived (-1: no path)", "0"),
    "cause": ("Why", ""),
    "remedy": ("What mends it", ""),
    "remedy_cost": ("Cost of mending", _MONEY),
    "seen_by": ("PMUs that see it (IDs)", ""),
    "limit_ms": ("Deadline (ms)", _DECIMAL),
    "latency_normal_ms": ("Usual delay (ms)", _DECIMAL),
    "latency_worst_ms": ("Worst delay (ms)", _DECIMAL),
    "availability": ("Availability, simulated", _SHARE),
    "availability_low": ("95% interval from", _SHARE),
    "availability_high": ("95% interval to", _SHARE),
    "bound_low": ("Lower bound, without storms", "0.00000%"),
    "proof": ("Proof", ""),
    "covers": ("The verdict covers", ""),
}
_CONDITION: Headers = {"condition": ("Condition", "")}
_CONDITIONS: Headers = {
    **_CONDITION,
    "asks": ("What it asks", ""),
    "verdict": ("Verdict", ""),
    "finding": ("Finding", ""),
    "remedy": ("What mends it", ""),
    "remedy_cost": ("Cost of mending", _MONEY),
    "excused_groups": ("Groups excused (IDs)", ""),
    "excused_buses": ("Buses excused (IDs)", ""),
    "groups_left_out": ("Groups left out", WHOLE),
}
_SHORTFALLS: Headers = {**_CONDITION, "demand": ("Group or bus", ""), "id": ("ID", ""), **_VERDICTS}
_HOURS: Headers = {
    **_CONDITION,
    "hours": ("From hour", _DECIMAL),
    "places_dark": ("Places without power", WHOLE),
    "groups_heard": ("Groups heard", WHOLE),
    "groups": ("Groups in all", WHOLE),
    "buses_seen": ("Buses seen", WHOLE),
    "buses": ("Buses in the grid", WHOLE),
}
_BATTERIES: Headers = {
    **_CONDITION,
    "name": ("Battery of", ""),
    "hours": ("Lasts (hours)", _DECIMAL),
    "groups_lost": ("Groups lost as it ends", WHOLE),
    "buses_lost": ("Buses lost as it ends", WHOLE),
}
_ASSETS: Headers = {
    "name": ("Asset", ""),
    "kind": ("Kind", ""),
    "status": ("Status", ""),
    "as_of": ("As of", DATE),
    "origin": ("Origin", ""),
    **_IN_SERVICE,
    **_PRICES,
    "length_km": ("Length (km)", "#,##0.0"),
    "lon": ("Longitude", "0.0000"),
    "lat": ("Latitude", "0.0000"),
    **_IDS,
}


class Listing(NamedTuple):
    name: str
    about: str
    headers: Headers
    columns: Mapping[str, list[Any]]


def listings_of(outcome: Outcome) -> list[Listing]:
    data, found = outcome.data, []
    runs = run_count(data)
    first = f" In the first of {runs:,} simulated rollouts." if runs > 1 else ""
    worst = f" The worst of {runs:,} simulated rollouts." if runs > 1 else ""

    def add(name: str, about: str, headers: Headers, table: Table[Any]) -> None:
        keys = (key for key in headers if not (data.start and key.endswith("_days")))
        found.append(Listing(name, about, headers, table.cells(keys)))

    if isinstance(data, RunResult):
        add("By year", f"Each year's spending and verdict.{first}", _YEARS, result.years(outcome))
        named = data.names.places or data.names.nodes  # else an item is called by its ids
        bought = {**_PURCHASES, **_IDS} if named else _PURCHASES
        add("Purchases", f"All that was bought.{first}", bought, result.purchases(outcome))
        about = (
            "The purchases by substation, without the free links inside it. "
            f"What belongs to no substation has its own row.{first}"
        )
        add("Work orders", about, _WORK_ORDERS, work_orders(outcome))
        if data.downtime:
            mean = f" The mean of {runs:,} simulated rollouts." if runs > 1 else ""
            about = f"The time unheard and unseen, by cause. {OVERLAP_RULE}{mean}"
            add("Downtime", about, _DOWNTIME, result.downtime(outcome))
    verdicts = dict(_VERDICTS)
    if data.ideal_carrier:
        verdicts["ideal_carrier"] = "Carrier assumed fully connected", ""
    fair = " on a fair day" if data.conditions else ""
    about = f"Whether each site, or group of sites, is heard through what was asked{fair}.{worst}"
    add("Verdicts", about, verdicts, result.groups(outcome))
    if data.buses:
        about = f"Whether each bus stays seen through what was asked{fair}.{worst}"
        add("Bus verdicts", about, verdicts, result.buses(outcome))
    if data.conditions:
        about = f"The verdict under each condition.{worst}"
        add("Conditions", about, _CONDITIONS, conditions.conditions(outcome))
    if any(each.verdict != "survives" for each in data.conditions):
        about = f"Each group and bus that falls short under a condition.{worst}"
        add("Shortfalls", about, _SHORTFALLS, conditions.condition_shortfalls(outcome))
    if any(each.blackout for each in data.conditions):
        about = f"Who is still heard and seen as the batteries end.{first}"
        add("Blackout hours", about, _HOURS, conditions.blackout_hours(outcome))
    if conditions.battery_rows(outcome):
        about = f"The batteries that matter most in each blackout, and the first to end.{first}"
        add("Batteries", about, _BATTERIES, conditions.batteries(outcome))
    standing, day = assets.assets(outcome), as_of_date(outcome) or executive_summary.as_of(outcome)
    standing.add("text", as_of=lambda _: day)
    about = "All that stands or is on order: bought here, owned before, or given, as a carrier is."
    add("Assets", about + first, _ASSETS, standing)
    return [*_next_best(outcome), *found]


def _next_best(outcome: Outcome) -> Iterator[Listing]:
    if (plan := scores.plan_of(outcome.data)) and plan.next_best:
        about = f"What more money would buy, the best value first. {scores.EACH_ALONE}"
        yield Listing("Next best", about, _NEXT_BEST, result.next_best(outcome).cells(_NEXT_BEST))


def as_of_date(outcome: Outcome) -> date | None:
    data = outcome.data
    days = data.horizon_days if isinstance(data, RunResult) else 0
    return date.fromisoformat(when(days, data.start)) if data.start else None


def add_listing(book: Book, listing: Listing, currency: str) -> None:
    """Add a table's sheets, without the columns that are empty throughout."""
    count = max(map(len, listing.columns.values()))
    shown = [key for key, cells in listing.columns.items() if set(cells) != {None}]
    for part, start in enumerate(range(0, count or 1, ROWS), 1):
        sheet = book.sheet(f"{listing.name} {part}" if part > 1 else listing.name, ())
        lines: dict[int, int] = {}
        for column, key in enumerate(shown):
            header, form = listing.headers[key]
            header += f" ({currency})" if form == _MONEY and currency else ""
            cells = _as_shown(key, listing.columns[key][start : start + ROWS])
            _add_column(book, sheet, column, header, form, cells)
            for row, needed in _long_cells(cells):
                lines[row] = max(lines.get(row, 1), needed)
        for row, needed in lines.items():  # LibreOffice does not fit the rows to their text
            sheet.set_row(row, 15 * min(needed, MOST_LINES))
        sheet.set_row(0, 47)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.autofilter(0, 0, min(count - start, ROWS), len(shown) - 1)


def _long_cells(cells: list[Any]) -> Iterator[tuple[int, int]]:
    """Yield the row of each text that takes several lines, and how many it takes."""
    for row, cell in enumerate(cells, 1):
        if isinstance(cell, str) and (len(cell) > WIDEST or "\n" in cell):
            yield row, sum(ceil(len(line) / WIDEST) for line in cell.split("\n"))


def _as_shown(key: str, cells: list[Any]) -> list[Any]:
    if key == "yearly_lease":
        return [cell or None for cell in cells]
    if key == "kind":
        return list(map(kind_name, cells))
    return [cell and date.fromisoformat(cell) for cell in cells] if key.endswith("date") else cells


def _add_column(
    book: Book, sheet: Any, column: int, header: str, form: str, cells: list[Any]
) -> None:
    filled = [(row, cell) for row, cell in enumerate(cells, 1) if cell is not None]
    if form == _MONEY:
        form = money_format([cell for _, cell in filled])
    texts = max((len(cell) for cell in set(cells) if isinstance(cell, str)), default=0)
    align = "right" if form not in ("", DATE) else "left"
    sheet.set_column(column, column, min(max(texts + 4, 16 if form else 13), WIDEST))
    write(sheet, 0, column, header, book.style("header", align))
    wraps = not form and any(_long_cells(cells))
    style = book.style(form or ("prose" if wraps else "text"), align)
    for row, cell in filled:
        if header == "Verdict":
            style = book.style(cell if cell in ("survives", "fails") else "open")
        write(sheet, row, column, cell, style)
