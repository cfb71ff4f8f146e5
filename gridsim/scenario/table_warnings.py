"""Warnings of what a scenario's tables hold, and may have been meant to change its answer."""

import re
from collections.abc import Iterator
from pathlib import Path
from unicodedata import normalize

from gridsim.readers.areas import MENDED, needs_mending
from gridsim.readers.ignored import ANY, WEIGHTY, column_warnings, name_warnings, warned_column
from gridsim.readers.jsontext import as_object
from gridsim.readers.tables import Table
from gridsim.readers.wording import counted, listing, quote
from gridsim.scenario.document import Inputs
from gridsim.scenario.tree import Keys, Map

# These come from asset registers, where many other columns are normal.
_INVENTORIES = ("sites", "grid", "carrier", "control_centers", "built")
_OF_A_BUS = re.compile("^(?:weight|priority|redundancy|channels)$", re.I)  # other keys take these
_OF_A_SITE = re.compile(f"{WEIGHTY.pattern}|{_OF_A_BUS.pattern}", re.I)
_OF_A_DUCT = ("lon", "lat", "length_km")  # in the table of ducts, for the reader alone
_ROW_PER_MEMBER = (("groups",), ("shared_risks",), ("conditions",))
_WITHOUT_ROWS: dict[Keys, str] = {  # an empty one of these makes a verdict easier to get
    ("conditions",): "the table has no rows, so it adds no condition",
    ("measurements",): "the table has no rows; a site that is not listed measures all its branches",
}


def list_warnings(table: Table, at: Keys, has_status: bool) -> list[str]:
    """Return the warnings on the table that was read for the list at these keys."""
    twice = _spelled_twice(table) if at in _ROW_PER_MEMBER else ()
    empty = [_WITHOUT_ROWS[at]] if at in _WITHOUT_ROWS and not table.rows else []
    return [*table.warnings, *_ignored_column_warnings(table, at, has_status), *twice, *empty]


def _ignored_column_warnings(table: Table, at: Keys, has_status: bool) -> Iterator[str]:
    """Yield warnings of ignored columns that may be meant to change a verdict or a price."""
    weighty = _weighty_headers(at)
    for header, warning in column_warnings(
        table.ignored_cells(), weighty, has_status, table.absent
    ):
        if at == ("shared_risks",) and header in _OF_A_DUCT:
            continue
        if header not in map(warned_column, table.warnings):
            yield warning
    yield from name_warnings(table.names(("name", "id") if has_status else ("name",)), has_status)


def _weighty_headers(at: Keys) -> re.Pattern[str] | None:
    """Return the pattern of the headers that earn a warning if this list ignores them."""
    if at[0] == "grid":
        return _OF_A_BUS if at == ("grid", "buses") else None
    if at == ("sites",):
        return _OF_A_SITE
    return WEIGHTY if at[0] in _INVENTORIES else ANY


def _spelled_twice(table: Table) -> Iterator[str]:
    """Yield warnings of ids that differ only in spelling, and so split what is one."""
    first: dict[str, str] = {}
    for name in dict.fromkeys(row["id"] for row in table.rows):
        plain = " ".join(normalize("NFKC", name).casefold().split()).rstrip(".,;")
        other = first.setdefault(plain, name)
        if other != name:
            yield f"{quote(other)} and {quote(name)} count as two; if they are one, spell it alike"


def blank_prices(table: Table, root: Map, may_be_unused: bool) -> Iterator[str]:
    """Yield a warning for each column of prices with gaps that no default fills.

    A scenario's workbook comes with every column, so there an empty one `may_be_unused`.
    """
    defaults = root.get("defaults")
    for name in ("pmu_cost", "gateway_lease", "lease"):
        blank = [i for i, row in enumerate(table.rows) if name not in row and i not in table.absent]
        chosen = isinstance(defaults, Map) and name in defaults
        unused = may_be_unused and not any(name in row for row in table.rows)
        if blank and name in table.columns_used and not chosen and not unused:
            first = table.place(blank[0], name)
            way_out = "write 0" if name == "lease" else f"write 0 or set `defaults.{name}`"
            yield (
                f"{counted(len(blank), 'blank price')} under {first.key!r} taken as 0, the first "
                f"at {first.cell or f'line {first.line}'}; if that is meant, {way_out}"
            )


def report_other_sheets(tables: list[Table], inputs: Inputs) -> None:
    """Report the sheets that no list was read from."""
    read = {(table.origin.file, table.origin.sheet) for table in tables}
    for table in tables:
        path = Path(table.origin.file)
        unread = [name for name in table.other_sheets if (table.origin.file, name) not in read]
        inputs.ignore(path, [f"sheet {name}" for name in unread])
        if weighty := [name for name in unread if WEIGHTY.search(name)]:
            inputs.warnings.append(f"{inputs.name(path)}: sheets not read: {listing(weighty)}")


def report_mended_areas(root: Map, inputs: Inputs) -> None:
    """Add a note for each hazard area in WKT whose outline has to be mended."""
    risks = root.get("shared_risks")
    for risk in risks if isinstance(risks, list) else ():
        text = as_object(as_object(risk).get("area")).get("wkt")
        if isinstance(text, str) and needs_mending(text):
            inputs.notes.append(f"shared_risks: {risk.get('id')}: {MENDED}")
