"""Tells a table's records from the other rows below its header."""

import re
from collections.abc import Collection, Mapping, Sequence

from gridsim.errors import Problems
from gridsim.readers.layout import Column, Sheet, filled, trim
from gridsim.readers.numbers import CURRENCY
from gridsim.readers.tables.headers import Header
from gridsim.readers.wording import counted, quote

_TOTAL = re.compile(r"(?:(?:grand |sub)?totals?|sum|summe|gesamt):?", re.I)
_UNIT = re.compile(
    rf"\[.{{0,20}}\]|\(.{{0,20}}\)|[-–%#]|(?:k|M|thousand )?(?:{CURRENCY})(?:/\w+)?"
    r"|°.?[NE]?|deg(?:rees?)?|decimal degrees|dd|rad|km|mi|miles?|m|(?:kilo)?met(?:er|re)s?|ft|feet"
    r"|[kM](?:V|W|VAr?|A)|p\.?u\.?|ohms?|Ω|Hz|[MG]bps|ms|units?|text|id|name"
    r"|(?:second|minute|hour|day|week|month|year)s?",
    re.I,
)


def units_row(
    sheet: Sheet, top: int, columns: Sequence[Column], found: Mapping[str, Header]
) -> Sequence[str]:
    """Return the row under the header if it holds units and can't be a record, and else none."""
    row = [trim(cell) for cell in sheet.rows[top + 1]] if top + 1 < len(sheet.rows) else []
    if sheet.origin.features or not all(_UNIT.fullmatch(cell) for cell in row if cell):
        return ()
    cells = dict(enumerate(row))
    under = {c: cells.get(found[c.name].index, "") for c in columns if c.name in found}
    for_number = any(cell.strip("-–") for column, cell in under.items() if column.kind != "text")
    for_id = [cell[:1] in "-–[(" for column, cell in under.items() if column.required]
    return row if any(row) and (for_number or (for_id and all(for_id))) else ()


def find_records(
    sheet: Sheet, top: int, used: Collection[Header], units: bool
) -> tuple[list[int], list[str]]:
    """Return the indexes of the records below the header row `top`, and notes on the rest."""
    rows = sheet.rows
    body = [index for index in range(top + 1, len(rows)) if trim("".join(rows[index]))]
    if sheet.origin.features:
        return body, []
    asides = {index: "repeats the header" for index in body if _is_header(rows[index], used)}
    if units:
        asides[top + 1] = "holds units"
    if len(filled(rows[top])) > 1:
        asides |= {index: "is a comment" for index in body if _is_comment(rows[index])}
        rest = [index for index in body if index not in asides]
        asides |= dict.fromkeys(_footer(rows, rest), "stands apart below the table")
    records = [index for index in body if index not in asides]
    if len(records) > 1 and _is_total(rows[records[-1]], len(filled(rows[top]))):
        asides[records.pop()] = "is a total"
    notes = [
        f"skipped row {sheet.lines[index]}, which {reason}: {quote(filled(rows[index])[0])}"
        for index, reason in sorted(asides.items())[:10]
    ]
    if sheet.origin.delimiter:
        _check_widths(sheet, top, records)
    return records, notes + _odd_row_notes(sheet, top, records)


def _is_header(row: Sequence[str], used: Collection[Header]) -> bool:
    return all(h.index < len(row) and row[h.index].strip() == h.text for h in used)


def _is_comment(row: Sequence[str]) -> bool:
    return row[0].startswith(("# ", "```")) and len(filled(row)) == 1


def _is_total(row: Sequence[str], width: int) -> bool:
    return width > 1 and bool(_TOTAL.fullmatch(filled(row)[0]))


def _footer(rows: Sequence[Sequence[str]], body: list[int]) -> list[int]:
    """Return the lone sentences after a gap, below a table whose records have several cells."""
    end = len(body)
    while end and len(cells := filled(rows[body[end - 1]])) == 1 and _is_prose(cells[0]):
        end -= 1
    if end in (0, len(body)) or body[end] == body[end - 1] + 1:
        return []
    return body[end:] if all(len(filled(rows[index])) > 1 for index in body[:end]) else []


def _is_prose(cell: str) -> bool:
    return ":" in cell or len(cell.split()) > 3


def _check_widths(sheet: Sheet, top: int, records: list[int]) -> None:
    """Refuse rows wider than the header: one delimiter too many shifts the values."""
    rows, width = sheet.rows, len(sheet.rows[top])
    problems = Problems()
    for index in records:
        if len(rows[index]) > width and filled(rows[index][width:]):
            problems.add(
                sheet.origin.place(sheet.lines[index]),
                f"this row has {len(rows[index])} cells and the header has {width}; put quotes "
                f"around values that hold {sheet.origin.delimiter!r}, or set `delimiter`",
            )
    problems.check()


def _odd_row_notes(sheet: Sheet, top: int, records: list[int]) -> list[str]:
    """Return notes on the records that may be shifted, or be subheadings."""
    rows = sheet.rows
    lone = [i for i in records if len(rows[i]) - rows[i].count("") == 1]
    named = max(index for index, cell in enumerate(rows[top]) if trim(cell)) + 1
    oddities = {
        "just one value": lone if named > 2 and len(lone) * 2 < len(records) else [],
        "fewer cells than the header": [i for i in records if len(rows[i]) < named],
        "values beyond the last header": [i for i in records if "".join(rows[i][named:]).strip()],
    }
    return [
        f"{counted(len(found), 'row')} with {oddity}, the first being row {sheet.lines[found[0]]}"
        for oddity, found in oddities.items()
        if found
    ]
