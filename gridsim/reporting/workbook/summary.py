"""The sheets that are read from top to bottom: the summary and the assumptions."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from math import ceil

from gridsim.reporting.wording import executive_summary, money
from gridsim.reporting.wording.cautions import all_warnings, cautions, first_run
from gridsim.reporting.wording.conditions import ConditionWords
from gridsim.reporting.wording.headline import group_noun, plain_headline
from gridsim.reporting.wording.names import Naming
from gridsim.reporting.wording.prices import Prices
from gridsim.reporting.wording.risks import MENDED_APART, risk_rows
from gridsim.reporting.wording.settings import settings
from gridsim.reporting.wording.summary_lines import summary_lines
from gridsim.reporting.wording.verdicts import about_groups
from gridsim.reporting.workbook.cells import DATE, Book, money_format, write
from gridsim.reporting.workbook.listings import Listing, as_of_date
from gridsim.results.assumptions import IDEAL_CARRIER
from gridsim.results.outcome import Outcome
from gridsim.results.result import RunResult

Row = Sequence[object]
_CONDITIONS_SHOWN = 10
_TALLEST = 409  # a row, in points


class _Page:
    def __init__(self, book: Book, name: str, widths: Sequence[int]) -> None:
        self._book, self._widths, self._row = book, widths, 0
        self._sheet = book.sheet(name, widths)
        self._sheet.hide_gridlines(2)
        self._sheet.set_portrait()

    def line(self, cells: Row, *styles: str) -> None:
        """Write the next row. Its last cell, if that is text, runs on to the right edge."""
        sheet, row, widths, height = self._sheet, self._row, [*self._widths], 1
        if isinstance(cells[-1], str) and len(cells) < len(widths):
            sheet.merge_range(row, len(cells) - 1, row, len(widths) - 1, "", None)
            widths[len(cells) - 1] = sum(widths[len(cells) - 1 :])
        for column, cell in enumerate(cells):
            style = styles[column] if column < len(styles) else "prose"
            if isinstance(cell, int | float | date):
                style = DATE if isinstance(cell, date) else money_format([cell])
            write(sheet, row, column, cell, self._book.style(style))
            height = max(height, ceil(len(str(cell or "")) * 1.1 / widths[column]))
        sheet.set_row(row, 24 if "title" in styles else min(15 * height + 2, _TALLEST))
        self._row += 1

    def part(self, headings: Row, rows: Iterable[Row], *styles: str) -> None:
        if rows := list(rows):
            self._row += 1
            self.line(headings, *["heading"] * len(headings))
            for cells in rows:
                self.line(cells, *styles)


def add_summary(book: Book, outcome: Outcome, listings: Sequence[Listing]) -> None:
    data, page = outcome.data, _Page(book, "Summary", (36, 48, 56))
    page.line([data.name], "title")
    for sentence in plain_headline(outcome).sentences:
        page.line([sentence], "strong")
    page.line([f"{executive_summary.as_of(outcome)}."])
    if data.ideal_carrier:
        page.line([IDEAL_CARRIER])
    page.part(
        ["Question", "Answer", "In detail"], executive_summary.answers(outcome), "prose", "strong"
    )
    page.part(["Condition", "Verdict", "What mends it"], _conditions(outcome))
    page.part(["Chief risks", "What is lost", "What mends it"], _risks(outcome))
    page.part(["Verdicts"], _verdicts(outcome))
    if isinstance(data, RunResult) and Prices(outcome).kinds:
        unit = f" ({data.currency})" if data.currency else ""
        page.part([f"Money{unit}{first_run(data)}"], _money(outcome, data))
    told = (
        [None if index else label, line]
        for label, lines in summary_lines(outcome)
        for index, line in enumerate(lines)
    )
    page.part(["Also found"], told)
    page.part(["Take note"], ([text] for text in cautions(outcome, Naming(outcome.audit.network))))
    about = [(listing.name, listing.about) for listing in listings]
    page.part(["The other sheets"], [*about, ("Assumptions", "What all of this rests on.")])


def _conditions(outcome: Outcome) -> Iterator[Row]:
    lines, rest = ConditionWords(outcome, group_noun(outcome)).worst_first(_CONDITIONS_SHOWN)
    for line in lines:
        verdict = f"{line.condition.verdict.capitalize()}. {line.finding} {line.not_judged}"
        yield f"{line.condition.id}: {line.asks}", verdict.strip(), line.remedy
    if rest:
        yield [rest]


def _risks(outcome: Outcome) -> Iterator[Row]:
    risks = risk_rows(outcome)
    for risk in risks:
        event = risk.event if risk.asked else f"{risk.event} (not part of the verdict)"
        yield event, risk.loss, risk.mending
    if risks:
        yield [MENDED_APART]


def _verdicts(outcome: Outcome) -> Iterator[Row]:
    data = outcome.data
    yield "Overall", data.verdict
    if day := as_of_date(outcome):
        yield "As of", day
    fair = " on a fair day" if data.conditions else ""
    groups = data.groups if about_groups(data) else ()
    for noun, entries in (("Sites or groups", groups), ("Buses", data.buses)):
        if entries:
            yield f"{noun} judged", len(entries)
            yield (
                f"{noun} that survive{fair}",
                sum(entry.verdict == "survives" for entry in entries),
            )
    if data.score is not None:
        yield "Score, in percent", round(100 * data.score, 2)
    if data.conditions:
        yield "Conditions judged", len(data.conditions)
        yield "Conditions met", sum(each.verdict == "survives" for each in data.conditions)


def _money(outcome: Outcome, data: RunResult) -> Iterator[Row]:
    cost, books = data.cost, data.money
    yield "Purchases", cost.total
    parts = {
        "PMUs": cost.pmus,
        "gateways": cost.gateways,
        "access links": cost.access_links,
        "carrier links": cost.carrier_links,
        "site batteries": cost.site_batteries,
        "node batteries": cost.node_batteries,
    }
    yield from ((f"    of which {kind}", amount) for kind, amount in parts.items() if amount)
    yield "Leases until the horizon", books.leases
    yield "Total", books.cost_with_leases, "Purchases plus leases."
    if how := money.discounting(outcome):
        yield "Present value of both", books.present_value, f"The total, {how} to the start."
    if books.unpaid:
        yield "Work that waits for money", books.unpaid, "Purchases that are not in the total."
    if books.allocated is not None:
        yield "Budget received", books.allocated
        yield "Balance at the horizon", books.balance


def add_assumptions(book: Book, outcome: Outcome) -> None:
    data, page = outcome.data, _Page(book, "Assumptions", (44, 72, 14))
    source = data.provenance
    page.line(["What this result rests on"], "title")
    page.part(["Assumptions"], ([text] for text in data.assumptions))
    page.part(["Terms and limits"], ([text] for text in executive_summary.basis(outcome)))
    page.part(["Warnings about the input"], ([text] for text in all_warnings(data)))
    page.part(["Notes on the input"], ([text] for text in source.notes))
    page.part(["File", "Not read"], ([file, ", ".join(x)] for file, x in source.ignored.items()))
    page.part(["To repeat it"], [("Command", source.command), ("gridsim", source.version)])
    page.part(["File", "SHA-256"], source.checksums.items())
    chosen = ((s.key, s.value, "default" if s.default else "given") for s in settings(source))
    page.part(["Setting", "Value", "Source"], chosen)
