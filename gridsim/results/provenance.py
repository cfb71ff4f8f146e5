"""What a result rests on, and the command that repeats it."""

import re
import shlex
import sys
from collections.abc import Iterable, Sequence

from gridsim.model.scenario import Scenario
from gridsim.results.result import Provenance
from gridsim.results.serialization import as_json
from gridsim.version import __version__, libraries

FROM_PYTHON = "From Python, so no command repeats it"


class PythonCall(str):
    """Stands in for the command of a result that came from Python. It lists what was set."""


def repeating(words: Sequence[str], from_python: bool) -> str:
    """Return the command with these words or, if no command would work, what it would set."""
    if not from_python:
        return typed(words)
    _program, _verb, _file, *options = words
    settings = [
        value if flag == "--set" else f"{flag.removeprefix('--')}={value}"
        for flag, value in zip(options[::2], options[1::2], strict=False)
    ]
    return PythonCall(f"{FROM_PYTHON}: {', '.join(settings)}")


def one_replication(command: str, number: int) -> str:
    """Return a command, changed to run only the replication with this number."""
    if isinstance(command, PythonCall):
        return f"{command}, first_replication={number}, replications=1"
    return f"{command} --replication {number}"


def words_of(verb: str, file: str, overrides: Iterable[str], seed: int, *more: str) -> list[str]:
    """Return the words of a command line, before they are quoted for a shell."""
    settings = [word for override in overrides for word in ("--set", override)]
    return ["gridsim", verb, file, "--seed", str(seed), *settings, *more]


def typed(words: Iterable[str]) -> str:
    """Return a command as this system's shell takes it."""
    return " ".join(map(_for_cmd if sys.platform == "win32" else shlex.quote, words))


def _for_cmd(word: str) -> str:
    """Quote a word for cmd.exe: in double quotes, with backslashes doubled before a quote."""
    if re.fullmatch(r"[\w+=:./\\-]+", word):
        return word
    return '"' + re.sub(r'(\\+)(?="|\Z)', r"\1\1", word).replace('"', '""') + '"'


def provenance(scenario: Scenario, verb: str, *more: str) -> Provenance:
    """Return a result's provenance. `more` are the command's further options."""
    source = scenario.provenance
    words = words_of(verb, source.file, source.overrides, scenario.seed, *more)
    return Provenance(
        version=__version__,
        libraries=libraries(),
        command=repeating(words, source.from_python),
        checksums=source.checksums,
        settings=as_json(source.settings),
        defaults_used=source.defaulted,
        notes=source.notes,
        warnings=source.warnings,
        ignored=source.ignored,
    )
