"""Keeps right-to-left text in users' names from reordering the words around it.

`html/scripts/atlas.js` does the same for the names on the map.
"""

import re

_CONTROLS = re.compile("[\u202a-\u202e\u2066-\u2069]")  # embeddings, overrides and isolates
_LETTER = (
    "[\u0590-\u08ff\u200f\ufb1d-\ufdff\ufe70-\ufefc\U00010800-\U00010fff\U0001e800-\U0001efff]"
)
_WITHIN_A_NAME = r"[- _/\\'\"\u200c\u200d]|\.(?! )"
_NAME = re.compile(rf"{_LETTER}(?:(?:{_WITHIN_A_NAME})*(?:{_LETTER}|\d))*")
_DRAWN_IN = re.compile(rf"[^\w\u200e]*(?:{_LETTER}|\d)")  # what a name before it would reorder
_LEFT_TO_RIGHT_MARK = "\u200e"


def without_overrides(text: str) -> str:
    """Return the text with each direction control spelled out, so that it has no effect."""
    return _CONTROLS.sub(lambda control: ascii(control[0])[1:-1], text)


def in_reading_order(text: str) -> str:
    """Return a sentence that shows in the order in which it was written.

    A right-to-left name draws the numbers and names after it into its own direction. An invisible
    mark stops that, and the name itself reads as it should.
    """
    if text.isascii():
        return text

    def closed(name: re.Match[str]) -> str:
        draws_in = _DRAWN_IN.match(name.string, name.end())
        return name[0] + _LEFT_TO_RIGHT_MARK if draws_in else name[0]

    return _NAME.sub(closed, without_overrides(text))
