"""How the readers' messages spell values, lists and counts."""

import re
from collections.abc import Collection

from gridsim.errors import Place, Problems, some, suggestion


def quote(value: str) -> str:
    return repr(value if len(value) <= 60 else value[:57] + "...")


def listing(values: Collection[str], most: int = 8) -> str:
    return some(values, most, quote)


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def add_unknown(
    problems: Problems, place: Place, kind: str, value: str, known: Collection[str]
) -> None:
    """Add the problem that there is no such name, with the nearest known one as a hint."""
    hint = "" if problems.is_flooded(place) else suggestion(value, known)  # hints are slow
    problems.add(place, f"there is no {kind} {quote(value)}{hint}")


def as_flags(message: str) -> str:
    """Return a message with each setting spelled as a flag of `place`, which has no scenario."""

    def flags(setting: re.Match[str]) -> str:
        pairs = re.findall(r"('.*?'|\w+): ('.*?'|\w+)", setting[2])
        spelled = ("=".join(part.strip("'") for part in pair) for pair in pairs)
        return " ".join(f'--{setting[1].replace("_", "-")} "{pair}"' for pair in spelled)

    message = re.sub(r"`(column|status_word)s: \{(.*?)\}`", flags, message)
    message = message.replace("`merge_substations: true`", "--merge-substations")
    return message.replace("`length_unit`", "--length-unit")
