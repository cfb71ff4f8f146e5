"""The report's first page, for a manager. Whatever the result, it fits one printed sheet."""

from collections.abc import Sequence
from math import ceil
from operator import attrgetter
from typing import NamedTuple

from gridsim.reporting.formatting import amount, percent, rough
from gridsim.reporting.wording import executive_summary, scores
from gridsim.reporting.wording.conditions import ConditionLine, ConditionWords
from gridsim.reporting.wording.headline import Headline, group_noun, plain_headline
from gridsim.reporting.wording.prices import Prices
from gridsim.reporting.wording.risks import RiskRow, risk_rows
from gridsim.reporting.wording.years import asks_of_groups, lost_to
from gridsim.results.outcome import Outcome
from gridsim.results.result import RunResult
from gridsim.results.rollout import Year

MOST_ROWS = 10
MOST_CONDITIONS = 4


class YearRow(NamedTuple):
    label: str
    cells: list[str]
    purchases: float  # these two as percentages of the dearest row, for its bar
    leases: float


class FirstPage(NamedTuple):
    headline: Headline
    as_of: str
    answers: list[executive_summary.Answer]
    conditions: list[ConditionLine]
    other_conditions: str  # a line that counts them
    risks: list[RiskRow]
    money: str  # the unit of the amounts by year
    headings: list[str]
    years: list[YearRow]
    basis: list[str]


def first_page(outcome: Outcome) -> FirstPage:
    conditions, others = ConditionWords(outcome, group_noun(outcome)).worst_first(MOST_CONDITIONS)
    return FirstPage(
        plain_headline(outcome),
        executive_summary.as_of(outcome),
        executive_summary.answers(outcome),
        conditions,
        others,
        risk_rows(outcome),
        *_years(outcome),
        executive_summary.basis(outcome),
    )


def _years(outcome: Outcome) -> tuple[str, list[str], list[YearRow]]:
    data = outcome.data
    if not isinstance(data, RunResult):
        return "", [], []
    spans = _spans(data.years)
    bought = [sum(year.purchases for year in span) for span in spans]
    leased = [sum(year.leases for year in span) for span in spans]
    columns = {
        "New PMU sites": [f"{sum(year.pmus_installed for year in span):,}" for span in spans],
        "PMU sites in all": [f"{span[-1].pmus:,}" for span in spans],
    }
    if data.blinding:
        seen = [f"{span[-1].buses_seen:,}" for span in spans]
        columns[f"Buses seen, of {data.blinding.buses:,}"] = seen
    columns |= _verdict_columns(data, [span[-1] for span in spans], group_noun(outcome))
    if scores.matters(outcome):
        columns["Score"] = [percent(span[-1].score or 0) for span in spans]
    money = {"Purchases": bought} if Prices(outcome).kinds else {}
    money |= {"Leases": leased} if any(leased) else {}
    if len(money) == 2:
        money["Total"] = [a + b for a, b in zip(bought, leased, strict=True)]
    millions = max(*bought, *leased) >= 1e6
    for heading, sums in money.items():
        columns[heading] = [_in_millions(value) if millions else rough(value) for value in sums]
    unit = data.currency if money else ""
    if money and millions:
        unit = f"million {unit}" if unit else "millions"
    scale = 100 / (max(map(sum, zip(bought, leased, strict=True))) or 1)
    rows = [
        YearRow(
            _label(span[0], span[-1]),
            [column[n] for column in columns.values()],
            round(bought[n] * scale, 1),
            round(leased[n] * scale, 1),
        )
        for n, span in enumerate(spans)
    ]
    return unit, list(columns), rows


def _verdict_columns(data: RunResult, years: Sequence[Year], noun: str) -> dict[str, list[str]]:
    """Return the columns on who survives as each of these years ends, by their headings."""
    columns = {}
    if data.buses:
        columns["Buses that survive"] = [f"{year.buses_surviving:,}" for year in years]
    if asks_of_groups(data):
        if any(year.groups_heard < year.groups for year in years):
            unheard = [f"{year.groups - year.groups_heard:,}" for year in years]
            columns[f"{noun.capitalize()}s unheard"] = unheard
        surviving = [f"{year.groups_surviving:,} of {year.groups:,}" for year in years]
        columns[f"{noun.capitalize()}s that survive"] = surviving
    if any(year.worst_failure for year in years):
        heading = "Buses" if data.blinding else f"{noun.capitalize()}s"
        lost = [f"{lost_to(year.worst_failure):,}" for year in years]
        columns[f"{heading} lost to worst failure"] = lost
    return columns


def _is_busy(year: Year, last: Year) -> bool:
    """Whether something was bought in a year, or it ends with other counts than the last."""
    counts = attrgetter("buses_seen", "buses_surviving", "groups_heard", "groups_surviving")
    return bool(year.purchases or year.pmus_installed) or counts(year) != counts(last)


def _label(first: Year, last: Year) -> str:
    if first is not last:
        return f"{first.year}\N{EN DASH}{last.year}"
    return f"{first.year} (first day)" if first.start_days == first.end_days else str(first.year)


def _in_millions(value: float) -> str:
    if 0 < value < 5000:
        return "< 0.01"
    return f"{value / 1e6:,.2f}" if value < 1e7 else amount(float(f"{value / 1e6:.3g}"))


def _spans(years: Sequence[Year]) -> list[Sequence[Year]]:
    """Return the years of each row. In a long rollout the quiet years at the end share a row, and
    then others do too."""
    busy = max((n + 1 for n, y in enumerate(years) if _is_busy(y, years[-1])), default=0)
    if len(years) <= MOST_ROWS:
        busy = len(years)
    quiet = [years[busy:]] if busy < len(years) else []
    step = max(1, ceil(busy / (MOST_ROWS - len(quiet))))
    return [*(years[n : min(n + step, busy)] for n in range(0, busy, step)), *quiet]
