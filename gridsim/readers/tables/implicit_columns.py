"""Columns that a table has without naming them: its index, and the ends of its lines."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from gridsim.errors import Problems
from gridsim.readers.columns import LINE_ENDS, UNNAMED
from gridsim.readers.geometry import Shape, as_wkt, chained, from_wkt, is_wkt
from gridsim.readers.layout import Column, Sheet, TableOptions, filled, trim
from gridsim.readers.maps.features import JOIN_ADVICE
from gridsim.readers.numbers import CellError
from gridsim.readers.tables.headers import headers_of
from gridsim.readers.text import key_of


def with_index_named(
    sheet: Sheet, top: int, columns: Sequence[Column]
) -> tuple[Sheet, Sequence[Column]]:
    """Give a header to the index that pandas and R write first. Its names may serve as the ids."""
    first, *others = sheet.rows[top]
    if trim(first) not in ("", "Unnamed: 0"):
        return sheet, columns
    index = [trim(row[0]) for row in sheet.rows[top + 1 :] if len(filled(row)) > 1]
    below_units = index[1:] if len(index) > 1 else index  # the first may be a row of units
    if not index or not all(below_units):
        return sheet, columns
    if not any(cell.isdigit() for cell in index):  # numbers may just count the rows
        columns = [
            replace(c, aliases=(*c.aliases, UNNAMED)) if c.name == "id" and c.required else c
            for c in columns
        ]
    rows = [*sheet.rows[:top], [UNNAMED, *others], *sheet.rows[top + 1 :]]
    return replace(sheet, rows=rows), columns


def with_line_ends(
    sheet: Sheet, top: int, columns: Sequence[Column], options: TableOptions
) -> Sheet:
    """Add each line's two ends as columns of points, if the table names no ends of its own."""
    ends = [column for column in columns if not set(LINE_ENDS).isdisjoint(column.aliases)]
    names = {key_of(name) for column in ends for name in (column.name, *column.aliases)}
    header, body = sheet.rows[top], sheet.rows[top + 1 :]
    named = any(names & {each.key, each.stem} for each in headers_of(header))
    mapped = any(column.name in options.columns for column in ends)
    if not ends or named or mapped or options.drawing:
        return sheet
    at = next((at for row in body[:50] for at, cell in enumerate(row) if is_wkt(cell)), None)
    if at is None:
        return sheet
    rows, problems = [*sheet.rows[:top], [*header, *LINE_ENDS]], Problems()
    for line, row in zip(sheet.lines[top + 1 :], body, strict=True):
        try:
            fits = len(row) == len(header) and row[at]
            rows.append([*row, *_ends(from_wkt(row[at]) if fits else None)])
        except CellError as error:
            problems.add(sheet.origin.place(line, at, header[at]), str(error))
    problems.check()
    return replace(sheet, rows=rows)


def _ends(shape: Shape | None) -> list[str]:
    """Return a line's two ends as WKT."""
    if shape is None or not shape.is_route:
        return []
    parts = chained(shape.parts)
    if any(before[-1] != after[0] for before, after in pairwise(parts)):
        raise CellError(
            "this line is in pieces that don't join; name its ends `from` and `to`, or "
            + JOIN_ADVICE
        )
    return [as_wkt(Shape("point", [[end]])) for end in (parts[0][0], parts[-1][-1])]
