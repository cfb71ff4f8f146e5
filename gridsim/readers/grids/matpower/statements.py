"""Splits MATLAB source into statements, without comments and strings. Nothing is evaluated."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from gridsim.errors import InputError, Place

_CONTINUED = "\v"  # stands for `...` and its line end: white space that still counts as a line
_COMMENT_OR_STRING = re.compile(
    r"""%.*|\#.*|\.\.\..*\n?|"(?:[^"\n]|"")*+"|'(?<![\w)\]}.']')(?:[^'\n]|'')*+'"""
)
_BLOCK_MARK = re.compile(r"[%#]([{}])[ \t]*$", re.M)
_BRACKET = re.compile(r"[\[\](){}]")
_BRACKET_OR_END = re.compile(r"[\[\](){};,\n]")


@dataclass(frozen=True)
class Statement:
    line: int
    text: str


def statements(source: str, file: str) -> Iterator[Statement]:
    """Yield each statement with its first line. Inside brackets, nothing ends a statement."""
    code = _bare_code(source)
    start = position = depth = 0
    line = 1
    while sign := (_BRACKET if depth else _BRACKET_OR_END).search(code, position):
        position = sign.end()
        if sign[0] in "[({":
            depth += 1
        elif sign[0] in ";,\n":
            if text := code[start : sign.start()].strip():
                yield Statement(line, text)
            line += line_ends(code[start:position])
            start = position
        elif depth:
            depth -= 1
        else:
            line += line_ends(code[start:position])
            raise InputError.at(Place(file, line), f"this {sign[0]!r} closes nothing")
    if depth:
        message = "a bracket opens here and is never closed; is the file cut short?"
        raise InputError.at(Place(file, line), message)


def line_ends(code: str) -> int:
    """Return how many lines of the file end in this piece of a statement."""
    return code.count("\n") + code.count(_CONTINUED)


def _bare_code(source: str) -> str:
    """Return the source without its comments, and with every string emptied."""
    source = source.replace("\r\n", "\n").replace("\r", "\n")
    if _BLOCK_MARK.search(source):
        source = "\n".join(_without_block_comments(source.split("\n")))
    return _COMMENT_OR_STRING.sub(_replacement, source) + "\n"


def _replacement(found: re.Match[str]) -> str:
    """Return what stands for a continuation, a comment or a string."""
    if found[0].startswith("..."):
        return _CONTINUED
    return "" if found[0].startswith(("%", "#")) else "''"


def _without_block_comments(lines: list[str]) -> Iterator[str]:
    """Yield the lines, emptied between `%{` and `%}`. Such blocks nest."""
    depth = 0
    for line in lines:
        if mark := _BLOCK_MARK.fullmatch(line.strip()):
            depth = depth + 1 if mark[1] == "{" else max(depth - 1, 0)
        yield "" if depth else line
