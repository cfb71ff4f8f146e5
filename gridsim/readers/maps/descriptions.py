"""The fields in a feature's description, where a GIS that exports KML puts its attributes."""

import re
from collections.abc import Iterator
from html.parser import HTMLParser
from itertools import pairwise

from gridsim.readers.status import is_status_name, is_there, says_absent

Field = tuple[str, str]  # a name and its value

_LINE_BREAKS = {"br", "p", "div", "li", "dt", "tr", "table", "hr", "h1", "h2", "h3", "h4"}
_FIELD = re.compile(r"([^:=]{1,60}?)\s*(?:[:=]|\s[-–]\s)\s*(.*)")
_BETWEEN_FIELDS = re.compile(r"[;|]|[,.]\s(?=[^:=,.]{1,40}[:=])")


class Description(HTMLParser):
    """A description in HTML or plain text, as its lines and its tables."""

    def __init__(self, markup: str) -> None:
        super().__init__()
        self._lines = [""]
        self._tables: list[list[list[str]]] = []
        self._open_tables: list[list[list[str]]] = []
        self._in_script = False
        try:
            self.feed(markup)
            self.close()
        except AssertionError:  # how the parser refuses a malformed `<![`
            self._lines = markup.splitlines()

    def text(self) -> str:
        return " ".join(" ".join(self._lines).split())

    def fields(self) -> Iterator[Field]:
        """Yield each name with its value, from tables and from lines such as `Status: built`."""
        for table in self._tables:
            rows = [[" ".join(cell.split()).rstrip(":") for cell in row] for row in table]
            yield from _table_fields([row for row in rows if len(row) > 1])
        if len(rows := [row for table in self._tables for row in table if len(row) == 1]) == 2:
            yield rows[0][0].strip(), rows[1][0].strip()  # one column: a header and its value
        lines = [" ".join(line.split()) for line in self._lines if line.strip()]
        for line, following in zip(lines, [*lines[1:], ""], strict=False):
            for part in _BETWEEN_FIELDS.split(line):
                if found := _FIELD.fullmatch(part.strip()):
                    yield found[1], found[2].rstrip(".") or _if_status(following)
            yield from _status_after_a_space(line)
            if len(line) < 40 and not self._tables and _if_status(following):
                yield line, following  # a heading, with its value below

    def handle_starttag(self, tag: str, attrs: object) -> None:
        self._in_script = tag in ("script", "style")
        if tag == "table":
            self._open_tables.append([])
            self._tables.append(self._open_tables[-1])
        elif tag == "dd":
            self._lines[-1] = self._lines[-1].strip().rstrip(":") + ": "
        elif tag in ("tr", "td", "th") and self._open_tables:
            rows = self._open_tables[-1]
            if tag == "tr" or not rows:
                rows.append([])
            if tag != "tr":
                rows[-1].append("")
        if tag in _LINE_BREAKS or tag in ("td", "th"):
            self._lines.append("")

    def handle_endtag(self, tag: str) -> None:
        self._in_script = False
        if tag == "table" and self._open_tables:
            self._open_tables.pop()
        if tag in _LINE_BREAKS - {"dt"}:
            self._lines.append("")

    def handle_data(self, data: str) -> None:
        if self._in_script:
            return
        first, *others = data.split("\n")
        self._lines[-1] += first
        self._lines += others
        rows = self._open_tables[-1] if self._open_tables else []
        if rows and rows[-1]:
            rows[-1][-1] += data


def _status_after_a_space(line: str) -> Iterator[Field]:
    """Yield the field of a line such as `Status removed`, where only a tab or bold type parts the
    name from the value."""
    words = line.split() if len(line) < 60 and not _FIELD.fullmatch(line) else []
    for at in range(1, len(words)):
        name, value = " ".join(words[:at]), " ".join(words[at:])
        if is_status_name(name) and says_absent(value):
            yield name, value


def _table_fields(rows: list[list[str]]) -> Iterator[Field]:
    """Yield a table's fields. Their names stand beside the values, or in a row above them."""
    rows = [[cell for cell in row if cell != "="] for row in rows]
    rows = [row[::2] if len(row) == 3 and not row[1] else row for row in rows]  # Status | : | built
    if _has_names_on_top(rows):
        for row in rows[1:]:
            yield from zip(rows[0], row, strict=False)
    else:
        for row in rows:
            yield from zip(row[::2], row[1::2], strict=False)
    for row in (
        rows[1:] if _has_names_on_top(rows) else rows
    ):  # whatever the layout, as in `3 | Status | planned`
        for name, value in pairwise(row):
            if "status" in name.lower() and says_absent(value):
                yield name, value


def _has_names_on_top(rows: list[list[str]]) -> bool:
    """Tell the layout by where the values of a status stand: below its name, or beside it."""
    if len(rows) < 2:
        return False
    for at, name in enumerate(rows[0]):
        if is_status_name(name):
            beside = rows[0][at + 1] if at % 2 == 0 and at + 1 < len(rows[0]) else None
            below = rows[1][at] if at < len(rows[1]) else ""
            return beside is None or (not _if_status(beside) and bool(_if_status(below)))
    return len(rows[0]) > 2 and not any(is_status_name(cell) for row in rows for cell in row[::2])


def _if_status(text: str) -> str:
    return text if is_there(text) is not None else ""
