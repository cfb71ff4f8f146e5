"""Printing, in which users' text is never read as markup or as control codes."""

import re
from collections.abc import Iterable, Iterator

from rich.console import Console, Group, RenderableType
from rich.table import Table
from rich.text import Text

from gridsim.reporting.direction import in_reading_order

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029]")

Line = tuple[str, str]  # a label and its words


def text(words: object, style: str = "") -> Text:
    spelled_out = _CONTROL.sub(lambda match: ascii(match[0])[1:-1], str(words))
    return Text(in_reading_order(spelled_out), style=style)


def show(*parts: RenderableType) -> None:
    console = Console(highlight=False, markup=False, emoji=False)
    if not console.is_terminal:
        console.width = 1000  # a file or a pipe should get whole lines
    elif console.legacy_windows:  # it takes styles by system calls, and would show their codes
        console.print(Group(*parts))
        return
    with console.capture() as captured:
        console.print(Group(*parts))
    console.file.writelines(line.rstrip(" ") + "\n" for line in captured.get().split("\n")[:-1])


def labelled(lines: Iterable[Line]) -> Table:
    table = Table.grid(padding=(0, 2))
    table.add_column(style="bold", no_wrap=True)
    table.add_column(overflow="fold")
    for label, words in lines:
        table.add_row(text(label), text(words))
    return table


def under(label: str, sentences: Iterable[str]) -> Iterator[Line]:
    return (("" if index else label, words) for index, words in enumerate(sentences))
