"""The buses and branches of a MATPOWER case, which is read and never executed."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from gridsim.errors import InputError, Place, Problems
from gridsim.readers.grids.matlab import Statement, line_ends, statements
from gridsim.readers.numbers import plain_number
from gridsim.readers.wording import counted, quote

_WIDTH = {"bus": 2, "branch": 11}  # up to BUS_TYPE and BR_STATUS
_VITAL = {"bus": {1, 2}, "branch": {1, 2, 11}}  # numbers, type, ends and status
_HARMLESS = {
    "bus": re.compile("PD|QD|GS|BS|BUS_AREA|VM|VA|BASE_KV|ZONE|VMAX|VMIN|LAM_[PQ]|MU_VM(?:AX|IN)"),
    "branch": re.compile("BR_[RXB]|RATE_[ABC]|TAP|SHIFT|(?:MU_)?ANGM(?:IN|AX)|[PQ][FT]|MU_S[FT]"),
}
_INJECTION = {  # the columns, as an index names them, that decide where power enters or leaves
    "bus": re.compile(r"\b(?:PD|QD)\b|,[^,]*\b[34]\b"),
    "gen": re.compile(r"GEN_BUS|GEN_STATUS|,.*(?:\b[18]\b|:)"),
    "dcline": re.compile(""),
}
# Tables that other programs add to a case, each with the columns that hold an AC bus.
_EXTENSIONS = {
    "storage": [0],
    "switch": [0, 1],
    "ne_branch": [],
    "convdc": [1],
    "dcconv": [1],
    "branchdc": [],
    "dcbranch": [],
}
_ISOLATED = "4"
_OPENS = re.compile(r"(?:if|for|parfor|while|switch|try)\b")
_CLOSES = re.compile(r"end(?:if|for|while|switch|_try_catch)?")
_INERT = re.compile(
    r"(?:else|elseif|case|otherwise|catch|break|continue|return|endfunction|define_constants"
    r"|disp|fprintf|warning|error|assert|global|format|clc)\b"
)
_ASSIGNS = re.compile(r"(?<![=<>~!])=(?!=)")
_FUNCTION = re.compile(r"function\b\s*(?:\[?\s*(\w+)\s*\]?\s*=)?")
_ADVICE = "gridsim doesn't execute case files, so run it in MATPOWER and write it with savecase"


@dataclass(frozen=True)
class Case:
    buses: list[tuple[int, str, bool]]  # line, number, in service
    branches: list[tuple[int, str, str, bool]]  # line, from, to, in service
    zero_injection: set[str]
    names: dict[str, str]
    kv: dict[str, float]
    tapped: set[int]  # the indexes of the branches that have a ratio, so are transformers
    dc_lines: list[tuple[int, str, str, bool]]  # as the branches
    generators: list[tuple[int, str]]  # line, bus
    warnings: list[str]
    why_unmarked: str | None


Row = tuple[int, list[str]]


def parse_case(source: str, file: str) -> Case:
    code = list(statements(source, file))
    tables, problems = _tables(code, file), Problems()

    def whole(line: int, cell: str) -> str:
        if cell.isascii() and cell.isdigit():
            return cell.lstrip("0") or "0"
        number, _, fraction = (plain_number(cell) or "-").partition(".")
        if number.startswith("-") or fraction.strip("0"):
            problems.add(Place(file, line), f"{quote(cell)} must be a whole number, 0 or more")
        return number

    buses = [(at, whole(at, row[0]), whole(at, row[1]) != _ISOLATED) for at, row in tables["bus"]]
    branches = [
        (at, whole(at, row[0]), whole(at, row[1]), whole(at, row[10]) != "0")
        for at, row in tables["branch"]
    ]
    others = _other_tables(code)
    dc_lines = [
        (at, whole(at, row[0]), whole(at, row[1]), not _is_zero(row[2]))
        for at, row in others.get("dcline", [])
        if len(row) > 2
    ]
    generators = [
        (at, whole(at, row[0])) for at, row in others.get("gen", []) if plain_number(row[0])
    ]
    extensions = {name: rows for name, rows in others.items() if name in _EXTENSIONS and rows}
    at_extensions = {
        whole(at, row[column])
        for name, rows in extensions.items()
        for at, row in rows
        for column in _EXTENSIONS[name]
        if column < len(row)
    }
    warnings = [
        f"not read as branches: {counted(len(rows), 'row')} of {quote(name)}"
        for name, rows in extensions.items()
        if name != "storage"
    ]
    problems.check()
    passive = {
        number
        for (_, number, _), (_, row) in zip(buses, tables["bus"], strict=True)
        if len(row) > 3 and _is_zero(row[2]) and _is_zero(row[3])
    }
    fed = _fed_buses(code, file)
    kv = {
        number: value
        for (_, number, _), (_, row) in zip(buses, tables["bus"], strict=True)
        if len(row) > 9 and (value := float(plain_number(row[9]) or 0))
    }
    tapped = {i for i, (_, row) in enumerate(tables["branch"]) if float(plain_number(row[8]) or 0)}
    marked = set() if fed is None else passive - fed - at_extensions
    why = "the case has no table of generators, or code in it may change where power enters"
    names, why_unmarked = _names(source, buses), why if fed is None else None
    return Case(
        buses, branches, marked, names, kv, tapped, dc_lines, generators, warnings, why_unmarked
    )


def _other_tables(code: list[Statement]) -> dict[str, list[Row]]:
    """Returns the tables of generators, DC lines and extensions that are written out in full."""
    tables = {}
    for statement, _ in _executed(code[1:] if _FUNCTION.match(code[0].text) else code):
        left, right = _sides(statement.text)
        name = left.rpartition(".")[2].strip()
        if name in ("gen", "dcline", *_EXTENSIONS) and right and _literal(right):
            tables[name] = list(_all_rows(statement))
    return tables


def _names(source: str, buses: list[tuple[int, str, bool]]) -> dict[str, str]:
    cells = re.search(r"^[ \t]*\w+\.bus_name\s*=\s*\{((?:'[^'\n]*'|[\s;,])*+)\}", source, re.M)
    names = re.findall(r"'((?:[^'\n]|'')*+)'", cells[1]) if cells else []
    if len(names) != len(buses):
        return {}
    return {b[1]: name.replace("''", "'").strip() for b, name in zip(buses, names, strict=True)}


def _fed_buses(code: list[Statement], file: str) -> set[str] | None:
    """The buses with a generator in service or a DC line. None if code may change injections."""
    fed: set[str] | None = None
    for statement in code:
        left, right = _sides(statement.text)
        table = re.fullmatch(r"(?:\w+\s*\.\s*)?(gen|dcline|bus)\s*(\(.*)?", left, re.S)
        if not table or not right or (table[1] == "bus" and not table[2]):
            continue
        if table[2]:
            rescaled = right.startswith(left) and not re.search("[-+]", right[len(left) :])
            if _INJECTION[table[1]].search(table[2]) and not rescaled:
                return None
        elif not _literal(right):
            return None
        else:
            try:
                rows = [row for _, row in _rows(statement, 8, file)]
            except InputError:
                return None
            ends = [r[:2] if table[1] == "dcline" else r[: not _is_zero(r[7])] for r in rows]
            fed = (fed or set()) | {
                (plain_number(e) or "").partition(".")[0] for r in ends for e in r
            }
    return fed


def _is_zero(cell: str) -> bool:
    return float(plain_number(cell) or 1) == 0


def _tables(code: list[Statement], file: str) -> dict[str, list[Row]]:
    head = _FUNCTION.match(code[0].text) if code else None
    # Version 1 returns the tables as variables of their own, version 2 as fields of one.
    struct = (head[1] or "") if head and "=" in code[0].text else "mpc"
    prefix = rf"{struct}\s*\.\s*" if struct else ""
    target = re.compile(rf"(?<![\w.]){prefix}(bus|branch)\b")
    whole_case = re.compile(rf"(?<![\w.]){struct}\b(?!\s*\.\s*\w)" if struct else "(?!)")
    tables: dict[str, list[Row]] = {}
    for statement, certain in _executed(code[1:] if head else code):
        left, right = _sides(statement.text)
        table = target.search(left) if right else None
        if table and table[0] == left and table[1] not in tables and certain and _literal(right):
            tables[table[1]] = _rows(statement, _WIDTH[table[1]], file)
            continue
        if table:
            safe = _is_harmless(table[1], left[table.end() :], right, len(tables.get(table[1], ())))
        elif right:
            safe = not (tables and whole_case.search(_without_indexes(left)))
        else:
            safe = not tables or any(p.match(left) for p in (_INERT, _OPENS, _CLOSES))
        if not safe:
            message = f"{quote(' '.join(statement.text[:99].split()))} may change which buses"
            raise InputError.at(Place(file, statement.line), f"{message} are joined; {_ADVICE}")
    if missing := [name for name in _WIDTH if name not in tables]:
        message = f"no `mpc.{missing[0]} = [...]` table; if this is a MATPOWER case, {_ADVICE}"
        raise InputError.at(Place(file), message)
    return tables


def _executed(code: list[Statement]) -> Iterator[tuple[Statement, bool]]:
    """The main function's statements, each with whether it is outside all conditions and loops."""
    depth = 0
    for statement in code:
        if _FUNCTION.match(statement.text) or (statement.text == "return" and not depth):
            return
        if _OPENS.match(statement.text):
            depth += 1
        elif _CLOSES.fullmatch(statement.text):
            depth = max(depth - 1, 0)
        yield statement, not depth


def _sides(text: str) -> tuple[str, str]:
    """Left and right of an assignment; the right is empty for any other statement."""
    if "=" not in text:
        return text, ""
    *left, right = _ASSIGNS.split(text)
    return ("=".join(left).strip(), right.strip()) if left else (text, "")


def _without_indexes(left: str) -> str:
    return re.sub(r"\([^()]*\)", "()", left)


def _literal(right: str) -> bool:
    return right[0] == "[" and right[-1] == "]" and right.count("[") == 1


def _is_harmless(table: str, index: str, right: str, height: int) -> bool:
    """Whether `table(rows, columns) = right` only sets electrical values of existing rows."""
    parts = re.fullmatch(r"\s*\((.+),\s*(\w+|\[[\w\s,]+\])\s*\)", index[:1000], re.S)
    if not parts or not height or re.fullmatch(r"\[\s*\]|''", right):
        return False
    numbers = re.findall(r"\d+", parts[1]) if re.fullmatch(r"[\d\s:,\[\]]+", parts[1]) else []
    if "+" in parts[1] or any(int(number) > height for number in numbers):
        return False
    return all(
        int(column) not in _VITAL[table]
        if column.isdecimal()
        else _HARMLESS[table].fullmatch(column)
        or (column == "BUS_TYPE" and right in ("PQ", "PV", "REF", "1", "2", "3"))
        for column in re.findall(r"\w+", parts[2])
    )


def _rows(statement: Statement, needed: int, file: str) -> list[Row]:
    rows, problems, width = [], Problems(), 0
    for line, cells in _all_rows(statement):
        width = width or max(len(cells), needed)
        if len(cells) != width:
            problems.add(Place(file, line), f"this row has {len(cells)} values, not {width}")
        rows.append((line, cells[: max(needed, 10)]))
    problems.check()
    return rows


def _all_rows(statement: Statement) -> Iterator[Row]:
    before, _, body = statement.text[:-1].partition("[")
    line = statement.line + line_ends(before)
    for text in body.replace(",", " ").split("\n"):
        for cells in filter(None, map(str.split, text.split(";"))):
            yield line, cells
        line += 1 + line_ends(text)
