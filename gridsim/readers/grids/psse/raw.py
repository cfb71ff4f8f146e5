"""Reads the records of a RAW file, version 29 to 35, section by section."""

import re
from collections.abc import Iterator
from math import ceil

from gridsim.errors import InputError, Place
from gridsim.readers.grids.psse.case import Case, Record
from gridsim.readers.grids.psse.layouts import VERSIONS, layouts_of, section_named, sections_of
from gridsim.readers.grids.psse.lines import Line, Lines
from gridsim.readers.numbers import figure

_TITLE_LINES = 2
_OTHER_ENDS = {"B": ("jbus",), "2": ("jbus",), "3": ("jbus", "kbus")}  # by a terminal's type


def parse_raw(text: str, file: str) -> Case:
    """Return the records of a RAW file, each with its line."""
    lines = Lines(text, file)
    header = lines.take_data()
    if header is None or header.field(0) not in ("", "0", "1"):
        message = "a RAW case starts with 0, its base MVA and its version, as in `0, 100.0, 33`"
        raise InputError.at(header.place if header else Place(file, 1), message)
    lines.skip(_TITLE_LINES)
    case = Case(only_changes=header.field(0) == "1")
    version = _stated_version(header)
    if version is None:
        version = _version_by_layout(lines.peek_data())
        case.notes.append(f"the case names no version, so it was read as RAW {version}")
    _Parser(lines, version, case).read_sections()
    if extra := lines.take_data():
        case.warnings.append(f"the case ends before line {extra.place.line}; the rest was not read")
    return case


def _stated_version(header: Line) -> int | None:
    """Return the version in the first line. Up to version 30, only its comment gives it."""
    in_comment = re.search(r"PSS\S{0,4}E[- ]([0-9]{2})\b", header.comment, re.I)
    stated = header.field(2) or (in_comment[1] if in_comment else "")
    if not stated:
        return None
    version = int(figure(stated) or 0)
    if version not in VERSIONS:
        message = f"gridsim reads RAW versions {VERSIONS[0]} to {VERSIONS[-1]}; save it as one"
        raise InputError.at(header.place, message)
    return version


def _version_by_layout(first: Line | None) -> int:
    """Return the version that the first record suggests. Up to 30, a bus has 11 fields."""
    return 30 if first and (len(first.fields) == 11 or "." in first.field(4)) else 33


class _Parser:
    def __init__(self, lines: Lines, version: int, case: Case) -> None:
        self._lines, self._version, self._case = lines, version, case
        self._layouts = layouts_of(version)
        self._end: Line | None = None  # the line that ended the last list; None if the file did

    def read_sections(self) -> None:
        """Read up to `Q`, or up to the end of a file that has all the usual sections."""
        order = sections_of(self._version)
        section: str | None = "system" if "system" in order and self._has_settings() else "bus"
        finished: list[str] = []
        while section:
            count = self._read_section(section)
            if self._end is None:
                if count or "facts" not in finished:
                    raise self._cut_short()
                return
            if section == "bus" and not self._case.tables["bus"]:
                raise InputError.at(self._end.place, "the bus data end here, and list no bus")
            if self._end.ends_case:
                return
            self._check_end(section, self._end, count)
            finished.append(section)
            section = _next_section(section, self._end, order)
        self._skip_closing_lines()

    def _has_settings(self) -> bool:
        """Whether system-wide settings precede the buses. Early writers of 34 left them out."""
        first = self._lines.peek_data()
        return first is not None and (first.ends_section or first.field(0)[:1].isalpha())

    def _check_end(self, section: str, end: Line, count: int) -> None:
        """Raise if records were read as one kind, and the comment after them names another."""
        named = section_named(end.comment, "END OF")
        if count and named not in (None, section) and self._layouts.keys() & {named, section}:
            message = (
                f"in RAW {self._version} the records above stand where {section!r} belongs, and "
                "this line calls them something else; is a `0` line missing, or the version wrong?"
            )
            raise InputError.at(end.place, message)

    def _skip_closing_lines(self) -> None:
        while (line := self._lines.peek_data()) and (line.ends_section or line.ends_case):
            self._lines.take_data()

    def _read_section(self, section: str) -> int:
        """Read one section's records into the case, and return how many there were."""
        read_record = {
            "acline": self._read_branch,
            "transformer": self._read_transformer,
            "ntermdc": self._read_multi_terminal_dc,
            "gne": self._read_gne_device,
            "sub": self._read_substation,
        }.get(section)
        count = 0
        for first in self._first_lines():
            count += 1
            if read_record:
                read_record(first)
            else:
                self._add(section, first)
        return count

    def _first_lines(self) -> Iterator[Line]:
        """Yield the first line of each record, up to the end of the list."""
        line = self._lines.take_data()
        while line and not line.ends_section and not line.ends_case:
            yield line
            line = self._lines.take_data()
        self._end = line

    def _add(self, table: str, first: Line, **more: str) -> Record:
        """Add the record that starts at this line, with the fields in `more` besides its own."""
        fields = dict(more)
        for index, positions in enumerate(self._layouts.get(table, ())):
            line = self._continuation(first) if index else first
            line.check_quotes()
            fields |= {name: line.field(position) for name, position in positions.items()}
        record = Record(first.place, fields)
        self._case.tables[table].append(record)
        return record

    def _continuation(self, first: Line) -> Line:
        """Return a further line of the record that starts at `first`."""
        line = self._lines.take()
        if line is None:
            raise self._cut_short()
        if line.ends_case or (line.ends_section and line.comment):
            raise _incomplete(first, line)
        return line

    def _cut_short(self) -> InputError:
        return InputError.at(self._lines.last_place, "the case is cut short: no `Q` ends it")

    def _read_branch(self, first: Line) -> None:
        """From version 34 on, a name precedes the ratings and the status stands further back."""
        has_name = first.is_quoted(6)
        if self._version < 34 and has_name:
            raise InputError.at(first.place, f"a branch of RAW {self._version} has no name")
        if self._version >= 34 and not has_name and first.field(6) and len(first.fields) < 25:
            message = f"a branch of RAW {self._version} has its name before its ratings"
            raise InputError.at(first.place, message)
        self._add("acline", first)

    def _read_transformer(self, first: Line) -> None:
        """Read a transformer: its first line, a line of impedances, and one for each winding."""
        windings = 3 if self._add("transformer", first).whole("kbus", 0) else 2
        for _ in range(1 + windings):
            line = self._continuation(first)
            if line.is_quoted(3):  # a circuit id, so the next transformer has begun
                raise _incomplete(first, line)

    def _read_multi_terminal_dc(self, first: Line) -> None:
        link = self._add("ntermdc", first)
        for _ in range(link.whole("nconv", 0)):
            self._add("ntermdcconv", self._continuation(first), name=link.text("name"))
        for _ in range(link.whole("ndcbs", 0) + link.whole("ndcln", 0)):
            self._continuation(first)

    def _read_gne_device(self, first: Line) -> None:
        """Read a GNE device. Three counts follow its buses, and the values stand ten to a line."""
        terminals = Record(first.place, {"nterm": first.field(2)}).whole("nterm", 1)
        fields = [first.field(index) for index in range(3, len(first.fields))]
        buses = {f"bus{number}": bus for number, bus in enumerate(fields[:terminals], 1)}
        has_status = len(fields) > terminals + 3  # else that has the next line to itself
        names = ("nreal", "nintg", "nchar")
        counts = dict(zip(names, fields[-6:] if has_status else fields[terminals:], strict=False))
        device = self._add("gne", first, **buses, **counts)
        value_lines = sum(ceil(device.whole(name, 0) / 10) for name in names)
        for _ in range(value_lines if has_status else value_lines + 1):
            self._continuation(first)

    def _read_substation(self, first: Line) -> None:
        """Three lists follow a substation: its nodes, its switches and its terminals."""
        number = self._add("sub", first).text("isub")
        for table in ("subnode", "subswd", "subterm"):
            for line in self._first_lines():
                more = _terminal_fields(line) if table == "subterm" else {}
                self._add(table, line, isub=number, **more)
            if self._end is None:
                raise self._cut_short()
            if self._end.ends_case:
                raise _incomplete(first, self._end)


def _next_section(section: str, end: Line, order: list[str]) -> str | None:
    """Return the section that the comment announces, or else the next in the version's order."""
    if announced := section_named(end.comment, "BEGIN"):
        return announced
    if section not in order:  # a comment has announced it, so go by the latest version
        order = sections_of(VERSIONS[-1])
    return None if section == order[-1] else order[order.index(section) + 1]


def _terminal_fields(line: Line) -> dict[str, str]:
    """Return the fields after a terminal's type: its equipment's other buses, and then its id."""
    names = (*_OTHER_ENDS.get(line.field(2).upper(), ()), "eqid")
    values = [line.field(index) for index in range(3, len(line.fields)) if line.field(index)]
    fields = dict(zip(names, values, strict=False))
    if len(values) > len(names):  # some writers fill the buses that don't apply with zeros
        fields["eqid"] = values[-1]
    return fields


def _incomplete(first: Line, intruder: Line) -> InputError:
    message = f"this record is incomplete: line {intruder.place.line} should still belong to it"
    return InputError.at(first.place, message)
