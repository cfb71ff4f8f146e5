"""What a caller asks of a table, and the raw cells that every table format is turned into."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from gridsim.errors import Place
from gridsim.readers.text import composed


@dataclass(frozen=True)
class Column:
    name: str
    kind: Literal["text", "number", "time"] = "text"
    aliases: tuple[str, ...] = ()
    required: bool = False
    lenient: bool = False  # it takes no header from another, and never causes an error
    by_position: bool = False  # an id that a map's point may lack, as its position can name it
    takes_words: bool = False  # a time that is never a date, but may be a word such as `unlimited`


@dataclass(frozen=True)
class TableOptions:
    """The settings that settle what a file leaves open."""

    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None  # "." or ","
    date_order: str | None = None  # "dmy" or "mdy"
    columns: Mapping[str, str] = field(default_factory=dict)  # our name -> the file's header
    status_words: Mapping[str, str] = field(default_factory=dict)  # the file's word -> in or out
    length_unit: str | None = None
    drawing: bool = False  # lines are cables, whether or not they end at nodes


DEFAULTS = TableOptions()


class Numeral(str):
    """A value that the file stores as a number, so its point is surely a decimal point."""

    __slots__ = ()


class Several(str):
    """A cell of a DataFrame that holds a list."""

    items: Sequence[str]

    @classmethod
    def of(cls, items: Sequence[str]) -> "Several":
        cell = cls(f"({', '.join(items)})")
        cell.items = items
        return cell


class Unreadable(str):
    """A cell with no usable value. Its text says why, in case the cell is needed."""

    __slots__ = ()


ERROR_CELL = Unreadable("the cell holds an error such as #N/A or #REF!")
UNSAVED_CELL = Unreadable(
    "the cell holds a formula with no result; open the workbook, recalculate it and save it"
)
Flaws = dict[tuple[int, int], Unreadable]  # by row and column


@dataclass(frozen=True)
class Origin:
    """Where cells came from."""

    file: str
    sheet: str | None = None
    delimiter: str | None = None
    features: bool = False  # the first row is the header, and all others are records
    labels: Sequence[str] = ()  # what each such row is called, if not "feature 3"
    places: Sequence[Place] = ()  # of each row, in a map

    def place(self, line: int, index: int | None = None, header: str | None = None) -> Place:
        if self.places:
            return replace(self.places[line], key=header)
        if self.labels:
            return Place(self.file, cell=self.labels[line] or None, key=header)
        if self.features:
            return Place(self.file, cell=f"feature {line}" if line else None, key=header)
        if self.sheet is None:
            return Place(self.file, line, key=header)
        return Place(self.file, line, f"{self.sheet}!{letters(index or 0)}{line}", header)


class Folder(NamedTuple):
    """A folder, a document or a layer of a map. Its name may be the status of what it holds."""

    name: str
    holds_all: bool
    chosen: bool  # by `sheet`


@dataclass(frozen=True)
class Sheet:
    origin: Origin
    rows: Sequence[Sequence[str]]
    lines: Sequence[int]  # of each row, as the user's editor counts them
    notes: Sequence[str] = ()
    other_sheets: Sequence[str] = ()
    warnings: Sequence[str] = ()
    folders: Sequence[Sequence[Folder]] = ()  # around each row, in a map


def filled(row: Sequence[str]) -> list[str]:
    """Return a row's cells that are not empty, trimmed."""
    return [text for cell in row if (text := trim(cell))]


def trim(cell: str) -> str:
    """Return a cell without surrounding spaces, or the invisible signs that come with pasting."""
    return composed(cell).replace("\xa0", " ").strip().strip("\u200b\u200e\u200f\u2060\ufeff ")


def letters(index: int) -> str:
    """Return a spreadsheet's name for a column: A for 0, and AA for 26."""
    return (letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
