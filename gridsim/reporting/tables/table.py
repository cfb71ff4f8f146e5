"""A table as rows and typed columns, and the forms that it can take."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Generic, Literal, NamedTuple, TextIO, TypeVar

if TYPE_CHECKING:
    import pandas as pd

Row = TypeVar("Row")
# A date is ISO text. A setting is text as the user wrote it, which may spell a number.
ColumnType = Literal["text", "number", "count", "flag", "date", "setting"]

_DTYPES: dict[ColumnType, str] = {
    "text": "string",
    "number": "float64",
    "count": "Int64",
    "flag": "boolean",
    "date": "datetime64[s]",
    "setting": "string",
}
_NUMBER = re.compile(r"-\d+(\.\d+)?(e[+-]?\d+)?")


class Column(NamedTuple, Generic[Row]):
    type: ColumnType
    cell: Callable[[Row], object]  # None for an empty one


class Table(Generic[Row]):
    """Its rows may be a stream, so it is read only once."""

    def __init__(self, rows: Iterable[Row]) -> None:
        self._rows = rows
        self.columns: dict[str, Column[Row]] = {}

    def add(self, column_type: ColumnType, /, **cells: Callable[[Row], object]) -> None:
        self.columns |= {name: Column(column_type, cell) for name, cell in cells.items()}

    def records(self) -> Iterator[dict[str, object]]:
        for row in self._rows:
            yield {name: column.cell(row) for name, column in self.columns.items()}

    def cells(self, names: Iterable[str]) -> dict[str, list[object]]:
        """Return the cells of each named column that the table has."""
        rows, known = list(self._rows), (name for name in names if name in self.columns)
        return {name: list(map(self.columns[name].cell, rows)) for name in known}

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        rows, series = list(self._rows), {}
        for name, column in self.columns.items():
            series[name] = pd.Series(list(map(column.cell, rows)), dtype=_DTYPES[column.type])
            if column.type == "setting":
                with suppress(ValueError):
                    series[name] = pd.to_numeric(series[name])
        return pd.DataFrame(series)

    def write_csv(self, file: TextIO) -> None:
        """Write a CSV file that opens cleanly in pandas and Excel, and whose text stays text."""
        file.write("\ufeff")  # without the mark, Excel reads UTF-8 as a Windows code page
        writer = csv.writer(file)
        writer.writerow(map(_harmless, self.columns))
        writer.writerows(map(_harmless, record.values()) for record in self.records())


def _harmless(cell: object) -> object:
    """Return a cell, after an apostrophe if a spreadsheet would take it for a formula."""
    if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")):
        return cell if _NUMBER.fullmatch(cell) else f"'{cell}"
    return cell
