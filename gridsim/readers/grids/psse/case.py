"""The records of a PSS/E case, under the names that RAWX gives to tables and fields."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

from gridsim.errors import InputError, Place
from gridsim.readers.numbers import figure
from gridsim.readers.wording import quote

_WHOLE = re.compile(r"([-+]?[0-9]{1,12})(?:\.0*)?")


@dataclass(frozen=True)
class Record:
    place: Place
    fields: Mapping[str, str]  # a field that is missing or empty has its default

    def text(self, name: str, default: str = "") -> str:
        return self.fields.get(name) or default

    def whole(self, name: str, default: int | None = None) -> int:
        """Return the field as a whole number. Without a default, it must be there."""
        text = self.text(name)
        if not text and default is not None:
            return default
        if number := _WHOLE.fullmatch(text):
            return int(number[1])
        raise self.error(f"expected a whole number for {name.upper()}, not {quote(text)}")

    def number(self, name: str) -> float | None:
        """Return the field as a number, or None if it is empty."""
        text = self.text(name)
        if not text:
            return None
        number = figure(text.upper().replace("D", "E"))  # Fortran writes 1.0D-3
        if number is None:
            raise self.error(f"expected a number for {name.upper()}, not {quote(text)}")
        return number

    def bus(self, name: str) -> str:
        """Return the id of the bus in this field. A minus sign only marks the metered end."""
        return str(abs(self.whole(name)))

    def code(self, name: str, allowed: range) -> int:
        """Return a status or a bus type, which is 1 unless the record says otherwise."""
        code = self.whole(name, 1)
        if code not in allowed:
            raise self.error(f"{name.upper()} must be {allowed[0]} to {allowed[-1]}, not {code}")
        return code

    def error(self, message: str) -> InputError:
        return InputError.at(self.place, message)


@dataclass
class Case:
    tables: defaultdict[str, list[Record]] = field(default_factory=lambda: defaultdict(list))
    only_changes: bool = False  # IC = 1: PSS/E would add these records to the case in its memory
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
