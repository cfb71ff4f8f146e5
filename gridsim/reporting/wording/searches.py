"""How far a search got, for `plan` and for `place`."""

from math import ceil

MAY_NOT_REPEAT = "a time limit or Ctrl-C governed the search, so this result may not repeat"


def gap(share: float) -> str:
    """Return a search's gap as a percentage, rounded up so that it never reads as 0."""
    return f"{max(ceil(round(share * 1000, 9)), 1) / 10:g}%"
