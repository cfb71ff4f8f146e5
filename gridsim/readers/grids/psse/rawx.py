"""Reads the records of a RAWX file: JSON with a list of fields and rows of data for each table."""

import re
from collections import defaultdict
from typing import Any

from gridsim.errors import InputError, Place
from gridsim.readers.grids.psse.case import Case, Record
from gridsim.readers.jsontext import as_cell, parse_json
from gridsim.readers.wording import quote

_TOKEN = re.compile(r'"(?:[^"\\]++|\\.)*+"|[\[\]{}\n]')
_TABLE_DEPTH, _ROW_DEPTH = 3, 5  # {"network": {"bus": {"data": [[


def parse_rawx(text: str, file: str) -> Case:
    """Return the records of a RAWX file, each with its line."""
    document = parse_json(text, file)
    network = document.get("network") if isinstance(document, dict) else None
    if not isinstance(network, dict):
        raise InputError.at(Place(file, 1), "a RAWX case keeps its tables under `network`")
    case, lines = Case(), _lines_by_table(text)
    for name, table in network.items():
        places = [Place(file, line) for line in lines[name] or [1]]
        case.tables[name.lower()] += _records(name, table, places)
    case.only_changes = any(record.text("ic") == "1" for record in case.tables["caseid"])
    return case


def _lines_by_table(text: str) -> dict[str, list[int]]:
    """Return for each table the line where it starts, and then the line of each of its rows."""
    lines: dict[str, list[int]] = defaultdict(list)
    line, depth, last_string, table = 1, 0, "", ""
    for token in _TOKEN.findall(text):
        if token == "\n":
            line += 1
        elif token in ("]", "}"):
            depth -= 1
        elif token in ("[", "{"):
            depth += 1
            if depth == _TABLE_DEPTH:
                table = last_string
            if depth in (_TABLE_DEPTH, _ROW_DEPTH):
                lines[table].append(line)
        else:
            last_string = token[1:-1]
    return lines


def _records(name: str, table: Any, places: list[Place]) -> list[Record]:
    """Return a table's rows. `places` has where the table starts, and then each row."""
    start, *row_places = places
    fields = table.get("fields") if isinstance(table, dict) else None
    rows = table.get("data", []) if isinstance(table, dict) else None
    if not isinstance(fields, list) or not isinstance(rows, list):
        raise InputError.at(start, f"the table {quote(name)} needs the lists `fields` and `data`")
    if rows and not isinstance(rows[0], list):  # a table of one row, such as `caseid`
        rows = [rows]
    if len(row_places) != len(rows):
        row_places = [start] * len(rows)
    names = [as_cell(field).lower() for field in fields]
    records = []
    for row, place in zip(rows, row_places, strict=True):
        if not isinstance(row, list):
            raise InputError.at(place, f"each row of {quote(name)} must be a list")
        cells = [as_cell(value).strip() for value in row]
        records.append(Record(place, dict(zip(names, cells, strict=False))))
    return records
