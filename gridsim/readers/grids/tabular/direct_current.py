"""Finds the rows of a bus or branch table that are DC, however the table says so."""

import re
from collections.abc import Collection, Sequence

from gridsim.errors import InputError
from gridsim.readers.numbers import figure
from gridsim.readers.status import truth
from gridsim.readers.tables.table import Table
from gridsim.readers.text import key_of
from gridsim.readers.wording import quote

_DC = "(?:hv|mv|uhv|mt)?dc|directcurrent|gleichstrom|hgü"
_AC = "(?:hv|mv)?ac|alternatingcurrent"
_THING = "(?:line|link|cable|branch|bus|node|tie|grid|flag)?"
# Headers, without case, spaces and punctuation.
_DC_FLAG = re.compile(f"(?:is|tag)?{_THING}(?:is)?(?:{_DC}){_THING}(?:yn|yesno)?")
_AC_FLAG = re.compile(f"(?:is)?(?:{_AC}){_THING}")
_FREQUENCY = re.compile(r".*frequen(?:cy|z)(?:hz)?|(?:freq|f|fn)(?:hz)|freq|hz")
_KIND = re.compile(
    ".*(?:type|typ|kind|class|category|carrier|technology|tech|symbol|system|mode|model)"
    "|current|acdc|dcac|acordc|stromart|.*voltage.*|kv"
)
# Cells. A bare DC may also be a double circuit, a city or a company.
_SURELY_DC = re.compile(f"(?!dc$)(?:vsc|lcc)?(?:{_DC})(?:vsc|lcc)?{_THING}")
_DC_WORD = re.compile(r"(?<![a-z])(?:(?:hv|mv|uhv|mt)?dc|direct.current|vsc|lcc)(?![a-z])|^±", re.I)
_MENTIONS_DC = re.compile(r"(?<![a-z])(?:hvdc|dc[ _-]?(?:line|link|cable|tie))(?![a-z])", re.I)
_MAY_BE_DC = re.compile("dc|direct|gleich|hgü")  # spares most columns a closer look
_SINGLE_CIRCUIT = "sc"


def dc_rows(table: Table) -> set[int]:
    """Return the rows that any column marks as DC."""
    rows: set[int] = set()
    columns = table.ignored_cells()
    if "kv" in table.columns_used:  # a voltage such as `320 kV DC`
        columns["kv"] = [row.get("kv", "") for row in table.rows]
    for header, cells in columns.items():
        dc_cells = _dc_cells(table, header, cells)
        rows.update(row for row, cell in enumerate(cells) if cell in dc_cells)
    return rows


def dc_columns(table: Table) -> list[str]:
    """Return the headers of the columns that mark some row as DC."""
    columns = table.ignored_cells().items()
    return [header for header, cells in columns if _dc_cells(table, header, cells)]


def dc_warnings(table: Table, settled: Collection[int]) -> list[str]:
    """Return a warning if a name or a remark speaks of DC in a row that is taken for AC."""
    names = [row.get("branch_id") or row.get("id") or "" for row in table.rows]
    for cells in (names, *table.ignored_cells().values()):
        if "dc" not in " ".join(cells).lower():  # far quicker than the pattern
            continue
        for row, cell in enumerate(cells):
            if row not in settled and _MENTIONS_DC.search(cell):
                return [f"took {quote(cell)} for AC; if it is DC, say yes in a column `dc`"]
    return []


def _dc_cells(table: Table, header: str, cells: Sequence[str]) -> set[str]:
    """Return those of a column's values that mean DC."""
    key, values = key_of(header), set(cells) - {""}
    if _DC_FLAG.fullmatch(key):
        return {value for value in values if _says_yes(table, header, cells, value)}
    if _AC_FLAG.fullmatch(key):
        return {value for value in values if truth(value) is False or _DC_WORD.search(value)}
    if _FREQUENCY.fullmatch(key):
        return {value for value in values if _is_zero_hertz(value) or _DC_WORD.search(value)}
    if not _KIND.fullmatch(key) and not _MAY_BE_DC.search(" ".join(values).lower()):
        return set()
    words = {key_of(value) for value in values}
    surely = {value for value in values if _SURELY_DC.fullmatch(key_of(value))}
    beside_ac = any(re.fullmatch(_AC, word) for word in words)
    counts_circuits = _SINGLE_CIRCUIT in words or "circuit" in key
    if beside_ac or (_KIND.fullmatch(key) and not counts_circuits):
        return surely | {value for value in values if _DC_WORD.search(value)}
    return surely


def _says_yes(table: Table, header: str, cells: Sequence[str], value: str) -> bool:
    """Read a cell of a column such as `dc`, and raise if it is neither yes nor no."""
    answer, word = truth(value), key_of(value)
    if answer is not None:
        return answer
    if word == "x" or _DC_WORD.search(value):
        return True
    if word in ("", "nan", "none", "null", "na") or re.fullmatch(_AC, word):
        return False
    message = f"can't tell whether {quote(value)} means DC; write yes or no, or rename the column"
    raise InputError.at(table.place(cells.index(value), header), message)


def _is_zero_hertz(cell: str) -> bool:
    return figure(cell.lower().removesuffix("hz").strip()) == 0
