"""Finds the rows of a bus or branch table that are DC, however the table says so."""

import re
from collections.abc import Collection, Sequence

from gridsim.errors import InputError
from gridsim.readers.numbers import figure
from gridsim.readers.status import truth
from gridsim.readers.tables.table import Table
from gridsim.readers.text import as_words, key_of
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
    "|typeof.*|layer|current|acdc|dcac|acordc|stromart|.*voltage.*|.*kv"
)
# Cells. A bare DC may also be a double circuit, a city or a company.
_SURELY_DC = re.compile(f"(?!dcs?$)(?:vsc|lcc)?(?:{_DC})(?:vsc|lcc)?{_THING}(?:segment)?s?")
_DC_WORD = re.compile(
    rf"(?<![a-z])(?:{_DC}|k?vdc|direct.current|vsc|lcc)(?![a-z])|^(?:±|\+/-)", re.I
)
_AC_WORD = re.compile(rf"\b(?:{_AC})\b", re.I)
_SINGLE_CIRCUIT = re.compile(r"\bsc\b", re.I)
# A field inside a cell: OpenStreetMap's `"frequency"=>"0"`, or HIFLD's `TYPE DC; OVERHEAD`.
_DC_FIELD = re.compile(r"\bfrequency\W{1,6}0(?![.,;]?\d)|\btype\W{1,4}dc;", re.I)
_MENTIONS_DC = re.compile(
    r"(?<![a-z])(?:hvdc|dc[ _-]?(?:line|link|cable|(?:inter)?tie)s?|type\W{1,4}dc)(?![a-z])", re.I
)
_MAY_BE_DC = re.compile("dc|direct|gleich|hgü|frequency")  # spares most columns a closer look


def dc_rows(table: Table) -> set[int]:
    """Return the rows that any column, or a folder around them, marks as DC."""
    folders = _dc_folders({folder.name for around in table.folders for folder in around})
    rows = {n for n, around in enumerate(table.folders) if any(f.name in folders for f in around)}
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
    folders = ["/".join(folder.name for folder in around) for around in table.folders]
    for cells in (names, folders, *table.ignored_cells().values()):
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
    surely = {v for v in values if _SURELY_DC.fullmatch(key_of(v)) or _DC_FIELD.search(v)}
    words, is_kind = " ".join(map(as_words, values)), bool(_KIND.fullmatch(key))
    beside_ac = _has_plain_ac(values) or (is_kind and _AC_WORD.search(words))
    counts_circuits = _SINGLE_CIRCUIT.search(words) or "circuit" in key
    if beside_ac or (is_kind and not counts_circuits):
        return surely | {v for v in values if _DC_WORD.search(v) or _DC_WORD.search(as_words(v))}
    return surely


def _dc_folders(names: set[str]) -> set[str]:
    """Return those of a map's folders and layers whose names mean DC."""
    plain = {name for name in names if key_of(name) == "dc" and _has_plain_ac(names)}
    return plain | {name for name in names if _SURELY_DC.fullmatch(key_of(name))}


def _has_plain_ac(values: set[str]) -> bool:
    return any(re.fullmatch(_AC, key_of(value)) for value in values)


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
