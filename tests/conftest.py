import json
import signal
from itertools import count

import pytest
import yaml
from typer.testing import CliRunner

import gridsim
from gridsim.cli import app

# A shell's background jobs ignore Ctrl-C, and the tests that send it would then never end.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def write(tmp_path):
    """Writes a document, or text, to a new file."""
    numbers = count()

    def write(document, name=None):
        path = tmp_path / (name or f"scenario-{next(numbers)}.yaml")
        text = document if isinstance(document, str) else yaml.safe_dump(document, sort_keys=False)
        path.write_text(text, encoding="utf-8")
        return path

    return write


@pytest.fixture
def load(write):
    return lambda document, **options: gridsim.load(write(document), **options)


@pytest.fixture
def run(load):
    return lambda document: gridsim.run(load(document)).to_dict()


@pytest.fixture
def logged(load, tmp_path):
    """Runs a document, and returns its result with the lines of its events.jsonl."""
    numbers = count()

    def logged(document):
        result, folder = gridsim.run(load(document)), tmp_path / f"out-{next(numbers)}"
        gridsim.save(result, folder)
        lines = (folder / "events.jsonl").read_text().splitlines()
        return result.to_dict(), [json.loads(line) for line in lines]

    return logged


@pytest.fixture
def cli(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # What a command prints must not depend on how busy the machine is.
    monkeypatch.setattr("gridsim.reporting.progress.SECONDS_BEFORE_LINE", 3600)
    return lambda *words: CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)
