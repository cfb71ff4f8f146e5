"""Finds the tables in a case's code, and refuses code that may change who joins whom."""

import re
from collections.abc import Collection, Iterator

from gridsim.errors import InputError, Place, Problems
from gridsim.readers.grids.matpower.statements import Statement, line_ends
from gridsim.readers.wording import quote

Row = tuple[int, list[str]]  # its line and its cells

_LEAST_WIDTH = {"bus": 2, "branch": 11}  # up to BUS_TYPE and BR_STATUS
_COLUMNS_READ = 11
_TOPOLOGY_COLUMNS = {"bus": {1, 2}, "branch": {1, 2, 11}}  # numbers, type, ends and status
_ELECTRICAL_COLUMNS = {
    "bus": re.compile("PD|QD|GS|BS|BUS_AREA|VM|VA|BASE_KV|ZONE|VMAX|VMIN|LAM_[PQ]|MU_VM(?:AX|IN)"),
    "branch": re.compile("BR_[RXB]|RATE_[ABC]|TAP|SHIFT|(?:MU_)?ANGM(?:IN|AX)|[PQ][FT]|MU_S[FT]"),
}
_INJECTION_COLUMNS = {  # as an index names them, those that decide where power enters or leaves
    "bus": re.compile(r"\b(?:PD|QD)\b|,[^,]*\b[34]\b"),
    "gen": re.compile(r"GEN_BUS|GEN_STATUS|,.*(?:\b[18]\b|:)"),
    "dcline": re.compile(""),  # any
}
_GEN_WIDTH = 8  # up to GEN_STATUS
_LIVE_BUS_TYPES = ("PQ", "PV", "REF", "1", "2", "3")
_OPENS_BLOCK = re.compile(r"(?:if|for|parfor|while|switch|try)\b")
_CLOSES_BLOCK = re.compile(r"end(?:if|for|while|switch|_try_catch)?")
_CHANGES_NOTHING = re.compile(
    r"(?:else|elseif|case|otherwise|catch|break|continue|return|endfunction|define_constants"
    r"|disp|fprintf|warning|error|assert|global|format|clc)\b"
)
_ASSIGNS = re.compile(r"(?<![=<>~!])=(?!=)")
_FUNCTION = re.compile(r"function\b\s*(?:\[?\s*(\w+)\s*\]?\s*=)?")
_ADVICE = "gridsim doesn't execute case files, so run it in MATPOWER and write it with savecase"


def bus_and_branch_tables(code: list[Statement], file: str) -> dict[str, list[Row]]:
    """Return the tables `bus` and `branch`. Raise at a statement that may change their graph."""
    variable = _case_variable(code)
    prefix = rf"{variable}\s*\.\s*" if variable else ""
    names_table = re.compile(rf"(?<![\w.]){prefix}(bus|branch)\b")
    tables: dict[str, list[Row]] = {}
    for statement, always_runs in _main_function(code):
        left, right = _sides(statement.text)
        table = names_table.search(left) if right else None
        if table:
            name, index = table[1], left[table.end() :]
            if table[0] == left and name not in tables and always_runs and _is_matrix(right):
                tables[name] = _even_rows(statement, _LEAST_WIDTH[name], file)
                continue
            is_safe = _sets_electrical_values(name, index, right, len(tables.get(name, ())))
        elif right:
            is_safe = not tables or not _replaces_case(left, variable)
        else:
            harmless = (_CHANGES_NOTHING, _OPENS_BLOCK, _CLOSES_BLOCK)
            is_safe = not tables or any(pattern.match(left) for pattern in harmless)
        if not is_safe:
            shown = quote(" ".join(statement.text[:99].split()))
            message = f"{shown} may change which buses are joined; {_ADVICE}"
            raise InputError.at(Place(file, statement.line), message)
    if missing := [name for name in _LEAST_WIDTH if name not in tables]:
        message = f"no `mpc.{missing[0]} = [...]` table; if this is a MATPOWER case, {_ADVICE}"
        raise InputError.at(Place(file), message)
    return tables


def other_tables(code: list[Statement], names: Collection[str]) -> dict[str, list[Row]]:
    """Return those of the named tables that the case writes out in full."""
    tables = {}
    for statement, _ in _main_function(code):
        left, right = _sides(statement.text)
        name = left.rpartition(".")[2].strip()
        if name in names and right and _is_matrix(right):
            tables[name] = list(_rows(statement))
    return tables


def injection_tables(code: list[Statement], file: str) -> list[tuple[str, list[Row]]]:
    """Return each table `gen` or `dcline` by name, or none if code may change the injections."""
    tables = []
    for statement in code:
        left, right = _sides(statement.text)
        target = re.fullmatch(r"(?:\w+\s*\.\s*)?(gen|dcline|bus)\s*(\(.*)?", left, re.S)
        if not target or not right:
            continue
        name, index = target.groups()
        if index:
            only_rescales = right.startswith(left) and not re.search("[-+]", right[len(left) :])
            if _INJECTION_COLUMNS[name].search(index) and not only_rescales:
                return []
        elif name != "bus":
            if not _is_matrix(right):
                return []
            try:
                tables.append((name, _even_rows(statement, _GEN_WIDTH, file)))
            except InputError:
                return []
    return tables


def _case_variable(code: list[Statement]) -> str:
    """Return the variable that holds the tables, or "" where each is its own, as in version 1."""
    head = _FUNCTION.match(code[0].text) if code else None
    if head and "=" in code[0].text:
        return head[1] or ""
    return "mpc"


def _main_function(code: list[Statement]) -> Iterator[tuple[Statement, bool]]:
    """Yield the first function's statements, each with whether no `if` or loop is around it."""
    has_head = bool(code) and _FUNCTION.match(code[0].text)
    depth = 0
    for statement in code[1:] if has_head else code:
        if _FUNCTION.match(statement.text) or (statement.text == "return" and not depth):
            return
        if _OPENS_BLOCK.match(statement.text):
            depth += 1
        elif _CLOSES_BLOCK.fullmatch(statement.text):
            depth = max(depth - 1, 0)
        yield statement, depth == 0


def _sides(text: str) -> tuple[str, str]:
    """Return the left and right of an assignment. For another statement the right is empty."""
    if "=" not in text:
        return text, ""
    *left, right = _ASSIGNS.split(text)
    return ("=".join(left).strip(), right.strip()) if left else (text, "")


def _replaces_case(left: str, variable: str) -> bool:
    """Whether an assignment to `left` sets the whole case, and not one named field of it."""
    if not variable:
        return False
    without_indexes = re.sub(r"\([^()]*\)", "()", left)
    return bool(re.search(rf"(?<![\w.]){variable}\b(?!\s*\.\s*\w)", without_indexes))


def _is_matrix(text: str) -> bool:
    """Whether this is one pair of square brackets with values between them."""
    return text.startswith("[") and text.endswith("]") and text.count("[") == 1


def _sets_electrical_values(table: str, index: str, right: str, height: int) -> bool:
    """Whether `table(rows, columns) = right` only sets electrical values of existing rows."""
    parts = re.fullmatch(r"\s*\((.+),\s*(\w+|\[[\w\s,]+\])\s*\)", index[:1000], re.S)
    deletes = re.fullmatch(r"\[\s*\]|''", right)
    if not parts or not height or deletes:
        return False
    rows, columns = parts.groups()
    numbers = re.findall(r"\d+", rows) if re.fullmatch(r"[\d\s:,\[\]]+", rows) else []
    if "+" in rows or any(int(number) > height for number in numbers):  # it may add rows
        return False
    return all(_is_electrical(table, column, right) for column in re.findall(r"\w+", columns))


def _is_electrical(table: str, column: str, value: str) -> bool:
    """Whether setting this column, by number or name, to `value` leaves the graph as it is."""
    if column.isdecimal():
        return int(column) not in _TOPOLOGY_COLUMNS[table]
    if column == "BUS_TYPE":
        return value in _LIVE_BUS_TYPES
    return bool(_ELECTRICAL_COLUMNS[table].fullmatch(column))


def _even_rows(statement: Statement, least_width: int, file: str) -> list[Row]:
    """Return a matrix's rows, and raise unless they are all of one width that is enough."""
    rows, problems, width = [], Problems(), 0
    for line, cells in _rows(statement):
        width = width or max(len(cells), least_width)
        if len(cells) != width:
            problems.add(Place(file, line), f"this row has {len(cells)} values, not {width}")
        rows.append((line, cells[:_COLUMNS_READ]))
    problems.check()
    return rows


def _rows(statement: Statement) -> Iterator[Row]:
    """Yield the rows of the matrix that a statement assigns."""
    before, _, body = statement.text[:-1].partition("[")
    line = statement.line + line_ends(before)
    for text in body.replace(",", " ").split("\n"):
        for row in text.split(";"):
            if cells := row.split():
                yield line, cells
        line += 1 + line_ends(text)
