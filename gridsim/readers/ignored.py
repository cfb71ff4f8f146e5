"""Tells which of the columns and attributes that were not read may bear on the answer."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence

from gridsim.readers.columns import UNNAMED
from gridsim.readers.status import sounds_like_status, telling_cell
from gridsim.readers.wording import quote

SHARED_RISK = re.compile(r"risk|(?<![a-z])ducts?(?![a-z])|conduit|trench|srlg", re.I)
WEIGHTY = re.compile(
    rf"{SHARED_RISK.pattern}|redundan|^r(?![a-z_])|target|group|cost|price|lease|priorit"
    r"|delay|latenc",
    re.I,
)
_OF_FIBER = re.compile(rf"{SHARED_RISK.pattern}|fib(?:er|re)|opgw|adss", re.I)
_SNAPSHOT = re.compile(r"(?:case|scenario|snapshot|season)(?:[ _]?(?:name|id))?", re.I)
ANY = re.compile("")


class ColumnWarning(str):
    """A warning that knows which column it is about, so that no second one need repeat it."""

    header: str

    @classmethod
    def of(cls, header: str, text: str) -> "ColumnWarning":
        warning = cls(text)
        warning.header = header
        return warning


def warned_column(warning: str) -> str | None:
    """Return the header of the column that a warning is about, or None if it is about none."""
    return warning.header if isinstance(warning, ColumnWarning) else None


def column_warnings(
    ignored: Mapping[str, Sequence[str]],
    weighty: re.Pattern[str] | None,
    has_status: bool,
    absent: Collection[int],
    noun: str = "column",
) -> Iterator[tuple[str, str]]:
    """Yield the name of each ignored column that may matter, with its warning.

    In a list without a status (`has_status`), a remark that says `planned` is no news.
    """
    for name, column in ignored.items():
        cells = [cell for row, cell in enumerate(column) if row not in absent]
        start = f"the {noun} {quote(name)} was ignored"
        if name == UNNAMED or not any(cells):
            continue
        if cell := telling_cell(cells, has_status):
            way_out = "if it holds the status, name it `status`" if has_status else "all rows count"
            yield name, f"{start}, though it says {quote(cell)}; {way_out}"
        elif has_status and sounds_like_status(name):
            yield name, f"{start}; if it says what is in service, add a `status` {noun}"
        elif has_status and _SNAPSHOT.fullmatch(name) and len(set(cells) - {""}) > 1:
            yield name, f"{start}, so the rows of all its values count together; keep just one"
        elif weighty and weighty.search(name):
            hint = "; see `shared_risks`" if SHARED_RISK.search(name) else ""
            hint = "; see `observability.priorities`" if name.lower() == "weight" else hint
            yield name, f"{start}: this list has no such key{hint}"


def name_warnings(names: Sequence[str], has_status: bool) -> Iterator[str]:
    """Yield a warning if a row counts although its name says, for one, `retired`."""
    if name := telling_cell(names, has_status):
        way_out = "if it is not there, say so under `status`" if has_status else "all do"
        yield f"{quote(name)} counts, whatever its name says; {way_out}"


def fiber_warnings(ignored: Mapping[str, Sequence[str]]) -> Iterator[str]:
    """Yield a warning for each ignored column of the branches that may speak of their fiber."""
    for name, cells in ignored.items():
        if _OF_FIBER.search(name) and any(cells):
            hint = "see `shared_risks`" if SHARED_RISK.search(name) else "`fiber` takes yes or no"
            yield f"the column {quote(name)} was ignored, so it has no effect on the fiber; {hint}"
