"""Finds the column that holds a table's routes, by its content: `route` may as well be a name."""

from gridsim.readers.geometry import ROUTE_FORM, WKT_LINE
from gridsim.readers.ignored import ColumnWarning, warned_column
from gridsim.readers.tables.table import Table
from gridsim.readers.text import key_of
from gridsim.readers.wording import counted, quote

OPEN_END = "POINT EMPTY"  # in place of an end that a line of a drawing does not name


def add_routes(table: Table) -> None:
    """Give each row that has one its `route`, as WKT that is yet to be checked."""
    if "route" in table.columns_used:
        return
    columns = table.ignored_cells()
    drawn = [header for header, cells in columns.items() if any(map(WKT_LINE.match, cells))]
    named = [header for header in columns if key_of(header) == "route"]
    if not drawn and named and not any(cell for header in named for cell in columns[header]):
        drawn = named[:1]  # it is there to be filled
    if not drawn:
        table.warnings += [
            ColumnWarning.of(header, f"the column {quote(header)} was ignored; {ROUTE_FORM}")
            for header in named
        ]
        return
    header = min(drawn, key=lambda header: header not in named)
    table.warnings[:] = [w for w in table.warnings if warned_column(w) != header]
    if len(drawn) > 1:
        table.warnings.append(f"took the routes from {quote(header)}, of several columns of lines")
    for row, cell in zip(table.rows, columns[header], strict=True):
        if cell:
            row["route"] = cell
    table.use("route", header)


def leave_ends_open(table: Table) -> None:
    """Let a drawing's lines do without `from` and `to`. Skip features with no line and no ends."""
    for row in table.rows:
        if "route" in row:
            row.setdefault("from", OPEN_END)
            row.setdefault("to", OPEN_END)
    blank = {index for index, row in enumerate(table.rows) if not row.keys() & {"from", "to"}}
    if blank and table.is_map:
        table.remove(blank)
        table.notes.append(f"skipped {counted(len(blank), 'feature')} with no line")
