"""Whether equipment is there, by its status words and flags. Every list and format asks here."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Literal

from gridsim.errors import Place, Problems, some
from gridsim.readers.layout import Folder, Unreadable
from gridsim.readers.text import key_of
from gridsim.readers.wording import counted, quote

# What a list holds. Only a branch is in service when closed; orders and offers never are yet.
Listed = Literal["equipment", "branches", "orders", "offers"]
KEYS = ("status", "in_service", "bus_status")  # under which `columns` may name a status column


class State(Enum):
    THERE = auto()
    OFF = auto()
    COMING = auto()
    GONE = auto()
    FOREIGN = auto()  # someone else's


_KEPT: dict[Listed, set[State]] = {
    "orders": {State.THERE, State.OFF, State.COMING},
    "offers": set(State) - {State.GONE},
}


def _each(state: State, words: str) -> dict[str, State]:
    return dict.fromkeys(map(key_of, words.split(",")), state)


_YES = _each(State.THERE, "1, true, t, yes, y, on, wahr, vrai, ja, oui, si, sí")
_NO = _each(State.OFF, "0, false, f, no, n, off, falsch, faux, nein, non")
_THERE = _each(
    State.THERE,
    "in, in service, active, operational, operating, in operation, in use, existing, current, "
    "built, installed, commissioned, energized, energised, live, lit, online, up, enabled, ok, "
    "connected, complete, completed, in Betrieb, en service",
)
_OFF = _each(
    State.OFF,
    "out of service, not in service, inactive, offline, disabled, disconnected, switched off, "
    "de-energized, de-energised, mothballed, not built, not installed, außer Betrieb, hors service",
)
_COMING = _each(
    State.COMING,
    "planned, planning, proposed, future, projected, under construction, in construction, "
    "construction, in permitting, ordered, on order, geplant, in Planung, im Bau",
)
_GONE = _each(
    State.GONE,
    "retired, decommissioned, dismantled, removed, abandoned, disused, cancelled, canceled, "
    "withdrawn, stillgelegt",
)
_FOREIGN = _each(State.FOREIGN, "third party, external, foreign")
_ABSENT = _OFF | _COMING | _GONE | _FOREIGN  # unmistakable, also as the header of a flag
_WORDS = _YES | _NO | _THERE | _ABSENT | _each(State.OFF, "out, down")
_SWITCH = {"closed": State.THERE, "open": State.OFF}
_OF_OFFERS = _each(State.THERE, "available, offered, quoted, for sale")
_OF_OFFERS |= _each(State.GONE, "unavailable, not available, expired, rejected, out")

_STATUS = re.compile(
    r"(?:br|branch|bus|line|link|node|cable|circuit|switch|pmu|gateway|asset|equipment|service"
    r"|operational|operating|operation|op|construction|build|lifecycle)?status|lifecycle"
)
_MAYBE_STATUS = re.compile(
    r".*(?:status|state)|status.*|lifecycle|stage|phase|stat|st|u|zustand|[eé]tat"
)
_OTHER_STATUS = re.compile(
    "upgrade|survey|maintenance|inspection|payment|invoice|review|data|alarm|calibration|firmware"
)
_FLAGS = _each(
    State.OFF, "in service, active, enabled, operational, in operation, online, energized"
)
_FLAGS |= _each(State.COMING, "built, installed, commissioned, existing, exists")
_FLAGS |= _each(State.FOREIGN, "internal, owned")
_TELLING = re.compile(
    r"\b(?:(planned|proposed|future|under[ _]construction)|retired|decommissioned|dismantled"
    r"|abandoned|disused|cancell?ed|(?:out[ _]of|not[ _]in)[ _]service)\b",
    re.I,
)
_TELLING_STEMS = (
    *("planned", "proposed", "future", "construction", "retired", "decommissioned", "dismantled"),
    *("abandoned", "disused", "cancel", "service"),
)
_FOLDER_FILLER = re.compile(
    r"\b(?:routes?|lines?|links?|cables?|spans?|fib(?:er|re)s?|networks?|nodes?|sites?|pops?"
    r"|status|km[lz]|\d+)\b",
    re.I,
)
_FOLDER_TELLING = re.compile(
    r"\b(?:geplant\w*|in planung|im bau|stillgelegt|inactive|not built|in construction|projected"
    r"|to be built|unbuilt|in progress|planifi\w+|proyectad\w+|planejad\w+)\b",
    re.I,
)
_FOLDER_THERE = re.compile(r"\b(?:existing|current|built|active|operational|in service)\b", re.I)
_FOLDER_NEGATION = re.compile(r"\b(?:not|non|no|without|excl\w*|incl\w*|formerly|was)\b", re.I)

Reading = tuple[State, str]  # and the reason to give if that leaves it out


@dataclass
class Standing:
    """What the status columns of one list say."""

    absent: dict[int, str] = field(default_factory=dict)  # by row, the reason
    confirmed: set[int] = field(default_factory=set)  # the rows that something says are there
    columns: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def judge(
    columns: Mapping[str, Sequence[str]],
    place: Callable[[int, str], Place],
    listed: Listed,
    words: Mapping[str, str],
    chosen: Collection[str] = (),
) -> Standing:
    """Return what the status columns say, or those `chosen`. Any one can leave a row out."""
    vocabulary, standing, problems = _Vocabulary(listed, words), Standing(), Problems()
    kept = _KEPT.get(listed, {State.THERE})
    for header, cells in columns.items():
        if header not in chosen and not vocabulary.is_status(header, cells, bool(chosen)):
            continue
        standing.columns.append(header)
        readings = {cell: vocabulary.read(header, cell) for cell in dict.fromkeys(cells) if cell}
        if unknown := [cell for cell, reading in readings.items() if reading is None]:
            problems.add(place(cells.index(unknown[0]), header), _unknown(unknown))
        for row, cell in enumerate(cells):
            if (reading := readings.get(cell)) and reading[0] not in kept:
                standing.absent.setdefault(row, reading[1])
            elif reading:
                standing.confirmed.add(row)
        if readings and (blank := cells.count("")) and _flag_key(header) not in _ABSENT:
            standing.notes.append(f"kept {blank:,} with nothing under {quote(header)}")
    problems.check()
    return standing


def judge_folders(
    folders: Sequence[Sequence[Folder]], listed: Listed, words: Mapping[str, str]
) -> tuple[Standing, list[str]]:
    """Return what the names of the folders around each row say, and the names that are unclear."""
    vocabulary, standing = _Vocabulary(listed, words), Standing()
    kept = _KEPT.get(listed, {State.THERE})
    unclear: dict[str, None] = {}
    distinct = {folder for around in folders for folder in around}
    readings = {folder: vocabulary.read_folder(folder) for folder in distinct}
    for row, around in enumerate(folders):
        for folder in around:
            state, certain = readings[folder]
            if state is State.THERE:
                standing.confirmed.add(row)
            elif state and state not in kept and certain:
                standing.absent.setdefault(row, f"in {quote(folder.name)}")
            elif state and state not in kept:
                unclear[folder.name] = None
    return standing, list(unclear)


def left_out(reasons: Collection[str], one: str, many: str = "") -> list[str]:
    """Return the note that counts what is not there, by reason; none if all is there."""
    why = some([f"{count:,} {reason}" for reason, count in Counter(reasons).items()])
    return [f"left out {counted(len(reasons), one, many)}: {why}"] if reasons else []


def telling_cell(cells: Sequence[str], planned_too: bool) -> str | None:
    """Return the first cell, such as a remark, that says that something is not there, or None."""
    text = " ".join(cells).lower()
    if not any(stem in text for stem in _TELLING_STEMS):  # far quicker than the pattern
        return None
    for cell in dict.fromkeys(cells):
        match = _TELLING.search(cell.replace("_", " "))
        if match and (planned_too or not match[1]):
            return cell
    return None


def is_status_name(name: str) -> bool:
    """Tell whether a field of this name may hold a status. Its values decide whether it does."""
    key = _flag_key(name)
    return key in _FLAGS or key in _ABSENT or bool(_MAYBE_STATUS.fullmatch(key))


def says_absent(text: str) -> bool:
    """Tell whether the whole text is an unmistakable word for what is not there."""
    return len(text) < 40 and _word(text) in _ABSENT


def sounds_like_status(header: str) -> bool:
    """Tell whether an ignored column's header suggests that it says what is in service."""
    key = _flag_key(header)
    dated = re.match("inservice|commission|decommission|retire|owner", key)
    return bool(dated) or "status" in key or key in _FLAGS or key in _ABSENT


def truth(cell: str) -> bool | None:
    """Return True for a plain yes, False for a plain no, and None for anything else."""
    word = _word(cell)
    return word in _YES if word in _YES or word in _NO else None


def is_there(cell: str) -> bool | None:
    """Tell by any known word whether something is there. Return None for an unknown word."""
    if (word := _word(cell)) in _WORDS:
        return _WORDS[word] is State.THERE
    return False if word == "none" else None


class _Vocabulary:
    def __init__(self, listed: Listed, words: Mapping[str, str]) -> None:
        self._switched = listed == "branches"
        self._own = {_word(w): state for w, said in words.items() if (state := meaning_of(said))}
        usual = {"branches": _SWITCH, "offers": _OF_OFFERS}.get(listed, {})
        self._words = _WORDS | usual | self._own
        # `Internal: in` sets a whole column aside, while `Active: in` just confirms a word.
        there = {word for word, state in self._own.items() if state is State.THERE}
        self._set_aside = there - _THERE.keys()

    def is_status(self, header: str, cells: Sequence[str], flags_only: bool) -> bool:
        """Tell whether a column is a status: some headers always are, others by their cells."""
        key, values = _flag_key(header), set(cells) - {""}
        if key in _FLAGS or key in _ABSENT or (self._switched and key in _SWITCH):
            # "In service" may as well head dates, and "Construction" kinds of tower.
            worded = key in ("inservice", "active") and not all(map(_is_figure, values))
            return worded or any(self.read(header, v) or isinstance(v, Unreadable) for v in values)
        if flags_only or not _MAYBE_STATUS.fullmatch(key) or _OTHER_STATUS.match(key):
            return False
        if _STATUS.fullmatch(key):
            return True
        if key in ("state", "st") and all(re.fullmatch("[A-Z]{2}", value) for value in values):
            return False  # OK, IN and ON are on the map
        words = {_word(value) for value in values if not isinstance(value, Unreadable)}
        if not words.isdisjoint([*_ABSENT, *self._own, "inservice", "active", "operational"]):
            return True
        return bool(values) and key not in ("stage", "phase") and words <= self._words.keys()

    def read(self, header: str, cell: str) -> Reading | None:
        """Return a cell's state and the reason to give for it, or None if its word is unknown."""
        key, word, answer = _flag_key(header), _word(cell), truth(cell)
        if isinstance(cell, Unreadable):
            return None
        if self._set_aside & {key_of(header), key_of(header.partition(" (")[0])}:
            return State.THERE, ""
        reason = f"with {header} {quote(cell)}"
        if word not in self._own and (key in _ABSENT or key == "open"):
            if answer is not None or word == "x":
                return State.THERE if answer is False else _ABSENT.get(key, State.OFF), reason
        elif word not in self._own and answer is False:
            return _FLAGS.get(key, State.OFF), reason
        return (self._words[word], reason) if word in self._words else None

    def read_folder(self, folder: Folder) -> tuple[State | None, bool]:
        """Return the state that a folder's name speaks of, and whether that is surely its own."""
        if _word(folder.name) in self._own:
            return self._own[_word(folder.name)], True
        name = re.sub(r"_|(?<=[a-z])(?=[A-Z\d])", " ", folder.name[:200])
        bare = key_of(_FOLDER_FILLER.sub("", name))
        if bare in _ABSENT or bare in _THERE or bare in self._own:
            return self._words[bare], not folder.chosen
        found = _TELLING.search(name) or _FOLDER_TELLING.search(name)
        if not found:
            return (State.THERE if _FOLDER_THERE.search(name) else None), True
        # "Existing and planned" holds both, and a whole map may be that of "Future Fiber Ltd".
        rest = name[: found.start()] + name[found.end() :]
        mixed = _FOLDER_THERE.search(rest) or _FOLDER_NEGATION.search(rest)
        certain = not (mixed or folder.holds_all or folder.chosen)
        return self._words.get(key_of(found[0]), State.COMING), certain


def meaning_of(meaning: str) -> State | None:
    """Return the state that a user gives a word: `in`, `out` or any known word. Else None."""
    state = _WORDS.get(_word(str(meaning)))
    return State.GONE if state is State.OFF else state


def _unknown(cells: list[str]) -> str:
    """Return the error message for status words that are not known."""
    if isinstance(cells[0], Unreadable):
        return cells[0]
    setting = ", ".join(f"{quote(cell)}: out" for cell in cells[:3])
    return (
        f"can't tell whether {some(cells, 8, quote)} means in service; write 'in service' or "
        f"'out of service', or say `in` or `out` for each word: `status_words: {{{setting}}}`"
    )


def _word(cell: str) -> str:
    """Return a cell as it is looked up among the known words."""
    if number := re.fullmatch(r"([01])[.,]0*", cell):
        return number[1]
    return cell if re.fullmatch(r"[\d\W]+", cell) else key_of(cell)  # -1 and 0.1 are not 1


def _is_figure(cell: str) -> bool:
    return truth(cell) is None and not isinstance(cell, Unreadable) and bool(re.search(r"\d", cell))


def _flag_key(header: str) -> str:
    """Return a header's key without a leading `is` or a closing remark in brackets."""
    return key_of(re.sub(r"^[Ii]s(?=[ _A-Z])|\(.*\)$", "", header))
