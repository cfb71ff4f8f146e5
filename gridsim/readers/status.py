"""Whether equipment is there, by its status words and flags. Every list and format asks here."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from gridsim.errors import Place, Problems, some
from gridsim.readers import status_words as known
from gridsim.readers.layout import Folder, Unreadable
from gridsim.readers.status_words import State
from gridsim.readers.text import as_words, key_of
from gridsim.readers.wording import counted, quote

# What a list holds. Only a branch is in service when closed; orders and offers never are yet.
Listed = Literal["equipment", "branches", "orders", "offers"]
KEYS = ("status", "in_service", "bus_status")  # under which `columns` may name a status column


_KEPT: dict[Listed, set[State]] = {
    "orders": {State.THERE, State.OFF, State.COMING},
    "offers": set(State) - {State.GONE},
}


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
        if readings and (blank := cells.count("")) and _flag_key(header) not in known.ABSENT:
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
    if not any(stem in text for stem in known.TELLING_STEMS):  # far quicker than the pattern
        return None
    for cell in dict.fromkeys(cells):
        match = known.TELLING.search(as_words(cell))
        if match and (planned_too or not match[1]):
            return cell
    return None


def is_status_name(name: str) -> bool:
    """Tell whether a field of this name may hold a status. Its values decide whether it does."""
    key = _flag_key(name)
    return key in known.FLAGS or key in known.ABSENT or bool(known.MAYBE_STATUS.fullmatch(key))


def says_absent(text: str) -> bool:
    """Tell whether the whole text is an unmistakable word for what is not there."""
    return len(text) < 40 and _word(text) in known.ABSENT


def sounds_like_status(header: str) -> bool:
    """Tell whether an ignored column's header suggests that it says what is in service."""
    key = _flag_key(header)
    dated = re.match("inservice|commission|decommission|retire|owner", key)
    dated = dated or known.LIFECYCLE_TAG.match(header)
    return bool(dated) or "status" in key or key in known.FLAGS or key in known.ABSENT


def truth(cell: str) -> bool | None:
    """Return True for a plain yes, False for a plain no, and None for anything else."""
    word = _word(cell)
    return word in known.YES if word in known.YES or word in known.NO else None


def is_there(cell: str) -> bool | None:
    """Tell by any known word whether something is there. Return None for an unknown word."""
    if (word := _word(cell)) in known.WORDS:
        return known.WORDS[word] is State.THERE
    return False if word == "none" else None


class _Vocabulary:
    def __init__(self, listed: Listed, words: Mapping[str, str]) -> None:
        self._switched = listed == "branches"
        self._own = {_word(w): state for w, said in words.items() if (state := meaning_of(said))}
        usual = {"branches": known.SWITCH, "offers": known.OF_OFFERS}.get(listed, {})
        self._words = known.WORDS | usual | self._own
        # `Internal: in` sets a whole column aside, while `Active: in` just confirms a word.
        there = {word for word, state in self._own.items() if state is State.THERE}
        self._set_aside = there - known.THERE.keys()

    def is_status(self, header: str, cells: Sequence[str], flags_only: bool) -> bool:
        """Tell whether a column is a status: some headers always are, others by their cells."""
        key, values = _flag_key(header), set(cells) - {""}
        if key in known.FLAGS or key in known.ABSENT or (self._switched and key in known.SWITCH):
            # "In service" may as well head dates, and "Construction" kinds of tower.
            worded = key in ("inservice", "active") and not all(map(_is_figure, values))
            return worded or any(self.read(header, v) or isinstance(v, Unreadable) for v in values)
        if self._switched and key == "position" and not flags_only:
            return bool(values) and set(map(_word, values)) <= known.SWITCH.keys()
        if flags_only or not known.MAYBE_STATUS.fullmatch(key) or known.OTHER_STATUS.match(key):
            return False
        if known.STATUS.fullmatch(key):
            return True
        if key in ("state", "st") and all(re.fullmatch("[A-Z]{2}", value) for value in values):
            return False  # OK, IN and ON are on the map
        words = {_word(value) for value in values if not isinstance(value, Unreadable)}
        if not words.isdisjoint([*known.ABSENT, *self._own, "inservice", "active", "operational"]):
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
        if word not in self._own and (key in known.ABSENT or key == "open"):
            if answer is not None or word == "x":
                return State.THERE if answer is False else known.ABSENT.get(key, State.OFF), reason
        elif word not in self._own and answer is False:
            return known.FLAGS.get(key, State.OFF), reason
        return (self._words[word], reason) if word in self._words else None

    def read_folder(self, folder: Folder) -> tuple[State | None, bool]:
        """Return the state that a folder's name speaks of, and whether that is surely its own."""
        if _word(folder.name) in self._own:
            return self._own[_word(folder.name)], True
        name = as_words(folder.name[:200])
        bare = key_of(known.FOLDER_FILLER.sub("", name))
        if bare in known.ABSENT or bare in known.THERE or bare in self._own:
            return self._words[bare], not folder.chosen
        found = known.TELLING.search(name) or known.FOLDER_TELLING.search(name)
        if not found and (hint := known.FOLDER_HINTING.search(name)):
            return self._words.get(key_of(hint[0]), State.COMING), False
        if not found:
            return (State.THERE if known.FOLDER_THERE.search(name) else None), True
        # "Existing and planned" holds both, and a whole map may be that of "Future Fiber Ltd".
        rest = name[: found.start()] + name[found.end() :]
        mixed = known.FOLDER_THERE.search(rest) or known.FOLDER_NEGATION.search(rest)
        certain = not (mixed or folder.holds_all or folder.chosen)
        return self._words.get(key_of(found[0]), State.COMING), certain


def meaning_of(meaning: str) -> State | None:
    """Return the state that a user gives a word: `in`, `out` or any known word. Else None."""
    state = known.WORDS.get(_word(str(meaning)))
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
    """Return a header's usual key, without a leading `is` or a closing remark in brackets."""
    key = key_of(re.sub(r"^[Ii]s(?=[ _A-Z])|\(.*\)$", "", header))
    return known.SAME_AS.get(key) or (_uncut(key) if len(header) == known.SHAPEFILE_HEADER else key)


def _uncut(key: str) -> str:
    """Return the key of a header that a shapefile may have cut off, such as `under_cons`."""
    if (
        len(key) < 7
        or key in known.FLAGS
        or key in known.ABSENT
        or known.MAYBE_STATUS.fullmatch(key)
    ):
        return key
    if flag := next((k for k in (*known.FLAGS, *known.ABSENT) if k.startswith(key)), None):
        return flag
    may_be_status = any(f"{thing}status".startswith(key) for thing in known.STATUS_OF.split("|"))
    return "state" if may_be_status else key  # its cells then decide
