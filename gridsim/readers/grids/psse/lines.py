"""Splits RAW text into lines and fields, by the rules of PSS/E's free format."""

import re
from dataclasses import dataclass

from gridsim.errors import InputError, Place

# Commas or spaces part the fields, and a slash starts a comment.
_QUOTED = r"""'.*?'(?![^\s,/])|".*?"(?![^\s,/])"""
_FIELD = re.compile(rf"\s*({_QUOTED}|/.*|[^\s,/]*)\s*,?")
# PSS/E writes an apostrophe in a name as it is. Between commas, 'D' ARCY' is still one field.
_PLAIN_NAME = r"'[^,/]{0,60}'(?=\s*(?:[,/]|$))"
# So is 'D' ARCY 1/2', where a slash or a comma follows the apostrophe.
_NAME_WITH_APOSTROPHE = r"'[^']{0,60}'\s+[^\s',/][^']{0,60}'(?=\s*,)"
_FIELD_BETWEEN_COMMAS = re.compile(
    rf"\s*({_PLAIN_NAME}|{_NAME_WITH_APOSTROPHE}|{_QUOTED}|/.*|[^\s,/]*)\s*,?"
)
_QUOTES = ("'", '"')
_LONGEST_LINE = 5000


@dataclass(frozen=True)
class Line:
    place: Place
    fields: list[str]  # as written, with their quotes
    comment: str

    @classmethod
    def of(cls, text: str, place: Place) -> "Line":
        if len(text := text.rstrip()) > _LONGEST_LINE:
            raise InputError.at(place, "this line is too long for a RAW file")
        pattern = _FIELD_BETWEEN_COMMAS if "," in text.partition("'")[0] else _FIELD
        fields = pattern.findall(text)[:-1]  # the last match is the empty end of the line
        comment = fields.pop() if fields and fields[-1].startswith("/") else ""
        return cls(place, fields, comment)

    def field(self, index: int) -> str:
        """Return a field without its quotes, or "" if the line ends before it."""
        if index >= len(self.fields):
            return ""
        field = self.fields[index]
        return field[1:-1].replace("''", "'").strip() if self.is_quoted(index) else field

    def is_quoted(self, index: int) -> bool:
        return index < len(self.fields) and self.fields[index].startswith(_QUOTES)

    def check_quotes(self) -> None:
        """Raise if a quote is left open, which would shift every later field."""
        for field in self.fields:
            if field.startswith(_QUOTES) and not field[1:].endswith(field[0]):
                raise InputError.at(self.place, "a quote on this line is never closed")

    @property
    def ends_section(self) -> bool:
        """Whether this is a lone 0, perhaps with words after it."""
        if self.fields[:1] != ["0"]:
            return False
        return not any(self.fields[1:]) or self.fields[1][:1].isalpha()

    @property
    def ends_case(self) -> bool:
        return self.fields in (["Q"], ["q"])


class Lines:
    """Hands out a file's lines in order, without the `@!` lines that head PSS/E's columns."""

    def __init__(self, text: str, file: str) -> None:
        numbered = enumerate(text.rstrip("\x1a \t\n").split("\n"), 1)  # DOS ends a file with ^Z
        self._lines = [pair for pair in numbered if not pair[1].lstrip().startswith("@!")]
        self._next = 0
        self._file = file
        self.last_place = Place(file, self._lines[-1][0] if self._lines else 1)

    def take(self) -> Line | None:
        """Return the next line, even a blank one, or None at the end of the file."""
        if self._next >= len(self._lines):
            return None
        number, text = self._lines[self._next]
        self._next += 1
        return Line.of(text, Place(self._file, number))

    def take_data(self) -> Line | None:
        """Return the next line that has a field, or None at the end of the file."""
        line = self.take()
        while line and not line.fields:
            line = self.take()
        return line

    def peek_data(self) -> Line | None:
        """Return what `take_data` will return."""
        position = self._next
        line = self.take_data()
        self._next = position
        return line

    def skip(self, count: int) -> None:
        self._next += count
