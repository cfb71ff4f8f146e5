"""A file's bytes, and its text whatever the encoding."""

import codecs
import re
import stat
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from gridsim import limits
from gridsim.errors import InputError, Place

_MARKS = (  # UTF-32 first: its little-endian mark starts with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 932, 936, 949, 950)]
# What other alphabets look like through cp1252: runs of accents, or symbols inside words.
_NOT_WESTERN = re.compile(r"[À-ÿ]{4}|[³¹¿¾¥¯£¼][a-zÀ-ÿ]|[a-z][¹¿¾¥¯]")
_TWO_FACED = re.compile(r"[ìòøùðþ]|(?<!\w)È\w", re.I)  # ě, ň, ř, ů, ğ, ş and Č elsewhere
# The East Asian code pages pass for each other, and at times for a long run of Western signs.
_DOUBTFUL_RUNS = {f"cp{page}": re.compile(r"[^\0-\x7f]{1,20}") for page in (932, 936, 949, 950)}
_DOUBTFUL_RUNS |= {"gbk": _DOUBTFUL_RUNS["cp936"], "cp1252": re.compile(r"[^\0-\xa0]{4,20}")}
_FEW_LETTERS = 20
_BETWEEN_WORDS = re.compile(r"[_-]|(?<=[a-z])(?=[A-Z\d])|(?<=[A-Z])(?=[A-Z][a-z])")


def read_bytes(path: Path) -> bytes:
    """Return a file's bytes, or raise an InputError that says why they can't be had."""
    place = Place(str(path))
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            problem = "this is a folder, and a file is needed"
        elif not stat.S_ISREG(status.st_mode):
            problem = "this is not a regular file"
        elif status.st_size > limits.FILE_BYTES:
            problem = f"the file is larger than the limit of {limits.FILE_BYTES:,} bytes"
        else:
            return path.read_bytes()
    except FileNotFoundError:
        problem = "no such file"
    except OSError as error:
        problem = f"can't be read: {error.strerror}"
    except ValueError:
        problem = "this is not a valid file name"
    raise InputError.at(place, problem)


def read_text(path: Path, encoding: str | None = None, settable: bool = True) -> tuple[str, str]:
    """Return the text without its byte-order mark, and the encoding that it was read in."""
    return decode(read_bytes(path), str(path), encoding, settable)


def decode(
    data: bytes, file: str, encoding: str | None = None, settable: bool = True
) -> tuple[str, str]:
    """Return the text and its encoding. An error suggests `encoding` only if that is `settable`."""
    advice = "save the file as UTF-8, or set `encoding`" if settable else "save the file as UTF-8"
    used, *rivals = _encodings(data, encoding)
    if rivals:
        line, word = next(_foreign_words(data))
        readings = (f"{word.decode(page, 'replace')!r} in {page}" for page in (used, *rivals[:3]))
        message = f"this is not UTF-8, and its code page is unclear: {', '.join(readings)}"
        raise InputError.at(Place(file, line), f"{message}; {advice}")
    try:
        text = data.decode(used)
        text.encode()  # some codecs let through half a character, which no output can hold
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        message = f"this is not valid {used}; {advice}"
        raise InputError.at(Place(file, line), message) from None
    except (LookupError, ValueError):
        message = f"can't be read with `encoding: {used}`; usual ones are utf-8 and cp1252"
        raise InputError.at(Place(file), message) from None
    if "\0" in text:
        raise InputError.at(Place(file), "this is not a text file")
    return composed(text.lstrip("\ufeff")), used


def composed(text: str) -> str:
    """Return the text in Unicode's normal form, in which ü is always one character."""
    return unicodedata.normalize("NFC", text)


def key_of(name: str) -> str:
    """Return a header or a word without case, spaces and punctuation."""
    return "".join(filter(str.isalnum, composed(name[:200]).casefold()))


def as_words(name: str) -> str:
    """Return a name with spaces between its words, as `DC Line 2` for `DCLine_2`."""
    return _BETWEEN_WORDS.sub(" ", name)


def encoding_notes(used: str, asked: str | None = None) -> list[str]:
    """Return a note if the code page had to be guessed."""
    if asked or used.startswith("utf"):
        return []
    return [f"not UTF-8, so read as {used}; if names look wrong, set `encoding` or save as UTF-8"]


def encoding_warnings(text: str, used: str, asked: str | None = None) -> list[str]:
    """Return a warning if a guessed code page may have garbled a name in another language."""
    if asked:
        return []
    run = _DOUBTFUL_RUNS[used].search(text) if used in _DOUBTFUL_RUNS else None
    if run:
        return [f"is {run[0]!r} right? If not, set `encoding` to another than {used}, or use UTF-8"]
    letter = _TWO_FACED.search(text) if used == "cp1252" else None
    if not letter:
        return []
    near = text[max(letter.start() - 30, 0) : letter.end() + 30]
    word = next(word for word in re.findall(r"\w+", near) if letter[0] in word)
    page = "cp1254" if letter[0].lower() in "ðþ" else "cp1250"
    other = word.encode(used, "replace").decode(page, "replace")
    return [
        f"is {word!r} right, or {other!r}? Set `encoding` to {used} or {page}, or save as UTF-8"
    ]


def _encodings(data: bytes, asked: str | None) -> list[str]:
    """Return the best encoding, and after it any that fit as well."""
    known = _marked(data) or asked or _unmarked_utf16(data)
    if known or _is_utf8(data):
        return [known or "utf-8"]
    return _code_pages(b"\n".join([row for row in data.splitlines() if not row.isascii()][:2000]))


def _foreign_words(data: bytes) -> Iterator[tuple[int, bytes]]:
    for number, line in enumerate(data.splitlines(), 1):
        words = re.findall(rb"[A-Za-z\x80-\xff]{1,40}", line)
        yield from ((number, word) for word in words if not word.isascii())


def _marked(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS if data.startswith(mark)), None)


def _unmarked_utf16(data: bytes) -> str | None:
    """Return the kind of UTF-16 if every other byte tends to be zero, and else None."""
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) * 10 <= len(head):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _is_utf8(data: bytes) -> bool:
    if data.isascii() or b"\0" in data:
        return True
    text = data.decode("utf-8", "replace")
    damaged = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", "ignore")) - damaged
    # UTF-8 with a few stray bytes must be refused: a code page would garble every accent.
    return sound >= damaged or damaged == data.count("\ufffd".encode())


def _code_pages(sample: bytes) -> list[str]:
    """Return cp1252 unless it gives nonsense, and else a detector's best guesses."""
    western = sample.decode("cp1252", "replace")
    if "\ufffd" not in western and not _NOT_WESTERN.search(western):
        return ["cp1252"]
    from charset_normalizer import from_bytes

    # Pairs of Cyrillic or Greek letters also pass for East Asian text, so ties go to one byte.
    matches = from_bytes(sample, cp_isolation=_CODE_PAGES)
    ranked = sorted(matches, key=lambda m: (m.chaos, m.multi_byte_usage > 0, -m.coherence))
    if not ranked:
        return ["cp1252", "cp1250", "cp1251"]
    # Each match is another reading. With a few letters to go by, a near tie settles nothing.
    best, few = ranked[0], sum(byte > 127 for byte in sample) < _FEW_LETTERS
    near = [m for m in ranked[1:] if m.chaos < best.chaos + 0.1 and m.encoding != "cp1252"]
    tied = [m for m in near if few or (not m.multi_byte_usage and m.coherence >= best.coherence)]
    return [match.encoding for match in (best, *tied)]
