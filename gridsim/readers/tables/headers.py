"""Finds a table's header row, and which header stands for which column."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from itertools import islice, product

from gridsim.errors import Problems, suggestion
from gridsim.readers.ignored import ColumnWarning
from gridsim.readers.layout import Column, Sheet, filled, trim
from gridsim.readers.lengths import is_length, unit_named
from gridsim.readers.numbers import CURRENCY, DEGREES
from gridsim.readers.text import key_of
from gridsim.readers.wording import listing, quote

TITLE_ROWS = 50
_TIME_UNIT = "(?:second|minute|hour|day|week|month|year)s?"
_SUFFIX = re.compile(
    rf"(.+?)(?:[(\[](.*)[)\]]|[ _](?:in )?({CURRENCY}|{_TIME_UNIT}|deg|degrees|dd|wgs84))", re.I
)
_DEGREE_UNIT = r"(?:decimal )?deg(?:rees)?(?: ?[ne])?|°? ?[ne]?|dd|wgs ?84|decimal"


@dataclass(frozen=True)
class Header:
    index: int
    text: str
    key: str
    stem: str  # the key without the unit
    unit: str

    @classmethod
    def of(cls, index: int, cell: str) -> "Header":
        text = trim(cell)
        parts = _SUFFIX.fullmatch(" ".join(text[:200].split()))
        if not parts:
            return cls(index, text, key_of(text), key_of(text), "")
        unit = parts[2] or parts[3] or ""
        return cls(index, text, key_of(text), key_of(parts[1]), unit.strip().casefold())

    @property
    def time_unit(self) -> str:
        return self.unit if re.fullmatch(_TIME_UNIT, self.unit) else ""

    @property
    def length_unit(self) -> str | None:
        return unit_named(key_of(self.unit) or self.key)


def headers_of(row: Sequence[str]) -> list[Header]:
    return [Header.of(index, cell) for index, cell in enumerate(row) if trim(cell)]


def find_header(
    rows: Sequence[Sequence[str]], columns: Sequence[Column], mapping: Mapping[str, str]
) -> tuple[int | None, int]:
    """Return the row that names the most columns, or None if all are empty, and how many."""
    names = [name for column in columns for name in (column.name, *column.aliases)]
    keys = set(map(key_of, [*names, *mapping.values()]))
    best, rank, widest = None, (-1, False), 0
    for index in islice((i for i, row in enumerate(rows) if filled(row)), TITLE_ROWS):
        headers = headers_of(rows[index][:2000])
        score = len({h.key for h in headers if h.key in keys or h.stem in keys})
        if score == 1 and widest >= max(len(headers), 2):
            score = 0  # a value such as "substation", below a header that we don't know
        if (score, len(headers) > 1) > rank:
            best, rank = index, (score, len(headers) > 1)
        widest = max(widest, len(headers))
    return best, max(rank[0], 0)


def match_columns(
    sheet: Sheet,
    row: int,
    columns: Sequence[Column],
    mapping: Mapping[str, str],
    units: Sequence[str] = (),
) -> dict[str, Header]:
    """Return the header of each column that the table has. A missing or unclear one raises."""
    headers = [_with_unit(header, units) for header in headers_of(sheet.rows[row])]
    choices = _choices(headers, columns, mapping)
    problems = Problems()
    for column in columns:
        for message in list(_objections(column, choices, headers, mapping)):
            if column.lenient and column.name not in mapping:
                choices[column.name] = []
            else:
                problems.add(sheet.origin.place(sheet.lines[row]), message)
    problems.check()
    return {name: found[0] for name, found in choices.items() if found}


def misspellings(ignored: Sequence[Header], absent: Sequence[Column]) -> Iterator[str]:
    """Yield a warning for each ignored header that may be meant for a missing column."""
    for column in (column for column in absent if not column.lenient):
        own = key_of(column.name)
        keys = [own, *(key_of(alias) for alias in column.aliases if len(alias) > 4)]
        for header in ignored[:2000]:
            contains = len(own) > 3 and own in header.key
            if contains or get_close_matches(header.stem, keys, n=1, cutoff=0.8):
                yield ColumnWarning.of(
                    header.text,
                    f"the column {quote(header.text)} was ignored; if it holds `{column.name}`, "
                    f"rename it or {_way_out(column, header.text)}",
                )


def _with_unit(header: Header, units: Sequence[str]) -> Header:
    cell = units[header.index] if header.index < len(units) else ""
    unit = trim(cell).strip("[]() -–").casefold()
    return replace(header, unit=unit) if unit and not header.unit else header


def _choices(
    headers: list[Header], columns: Sequence[Column], mapping: Mapping[str, str]
) -> dict[str, list[Header]]:
    """Return each column's best headers. The mapping chooses first, then names, then aliases."""
    choices: dict[str, list[Header]] = {column.name: [] for column in columns}
    for name, text in mapping.items():
        choices[name] = [h for h in headers if h.text == text.strip()] or _named(headers, [text])
    for lenient, by_alias in product((False, True), repeat=2):
        taken = {header for found in choices.values() for header in found}
        free = [header for header in headers if header not in taken]
        for column in columns:
            if column.lenient == lenient and not (column.name in mapping or choices[column.name]):
                choices[column.name] = _named(free, column.aliases if by_alias else [column.name])
    return choices


def _named(headers: list[Header], names: Sequence[str]) -> list[Header]:
    """Return the headers that match the first of these names that any header matches."""
    for key in map(key_of, names):
        if found := [header for header in headers if key in (header.key, header.stem)]:
            return found
    return []


def _objections(
    column: Column,
    choices: Mapping[str, list[Header]],
    headers: list[Header],
    mapping: Mapping[str, str],
) -> Iterator[str]:
    """Yield what is wrong with the headers that were chosen for a column."""
    name, found = column.name, choices[column.name]
    texts = [header.text for header in headers]
    if not found and name in mapping:
        hint = suggestion(mapping[name], texts) or f"; the headers are {listing(texts, 20)}"
        yield f"`columns` maps `{name}` to {quote(mapping[name])}, which is not a header{hint}"
    elif not found and column.required:
        yield f"no column for `{name}` among {listing(texts, 20)}; {_way_out(column)}"
    elif len(found) > 1:
        rivals = listing([header.text for header in found])
        yield f"{rivals} could each be `{name}`; rename one, or {_way_out(column)}"
    elif found and name not in mapping:
        text = found[0].text
        if others := [other for other in choices if other != name and choices[other] == found]:
            yield f"{quote(text)} could be `{name}` or `{others[0]}`; {_way_out(column)}"
        elif not _unit_fits(column, found[0]):
            yield (
                f"{quote(text)} is in a unit that `{name}` doesn't use; convert the values and "
                f"rename it, or to take them as they stand {_way_out(column, text)}"
            )


def _unit_fits(column: Column, header: Header) -> bool:
    """Tell whether a header's unit suits the column: radians must not pass for degrees."""
    if column.kind != "number" or header.unit in ("", "optional", "r"):
        return True
    if is_length(column.name):
        return header.length_unit is not None
    if header.key == key_of(column.name) and header.key.endswith(key_of(header.unit)):
        return True  # the "year" of `per_year` is part of its name
    if column.name in DEGREES:
        return bool(re.fullmatch(_DEGREE_UNIT, header.unit))
    return bool(re.fullmatch(f"(?:in )?(?:{CURRENCY})", header.unit, re.I))


def _way_out(column: Column, header: str = "") -> str:
    return f"set `columns: {{{column.name}: {quote(header) if header else 'HEADER'}}}`"
