"""A bad --out is found first, a failed save keeps the summary, and long stages show progress."""

import errno
import io
import sqlite3
import sys
import time
from contextlib import closing

import pytest

import gridsim
from gridsim.reporting import folder, progress
from gridsim.version import build
from tests.support.scenarios import TINY
from tests.support.sight import row_of_three

COMMANDS = pytest.mark.parametrize("command", ["run", "plan", "verify", "study"])


@pytest.fixture
def words_for(write):
    def words_for(command):
        scenario = write(row_of_three(observability={"redundancy": 0}), "s.yaml")
        file = write({"scenario": "s.yaml"}, "study.yaml") if command == "study" else scenario
        return [command, file] if command == "verify" else [command, file, "--workers", 1]

    return words_for


def full_disk(*_, **__):
    raise OSError(errno.ENOSPC, "No space left on device")


@COMMANDS
@pytest.mark.parametrize(
    "out", ["new/" + "x" * 300, "s.yaml/below", "full"], ids=["long", "file", "full"]
)
def test_an_unwritable_out_is_refused_before_the_work(
    cli, words_for, tmp_path, monkeypatch, command, out
):
    words = words_for(command)
    before = sorted(tmp_path.rglob("*"))
    for module in ("run", "verify"):
        monkeypatch.setattr(
            f"gridsim.commands.{module}.audit", lambda *_: pytest.fail("work began")
        )
    if out == "full":
        monkeypatch.setattr(folder.tempfile, "TemporaryFile", full_disk)
    done = cli(*words, "--out", out)
    assert (done.exit_code, done.stdout, sorted(tmp_path.rglob("*"))) == (2, "", before)


def test_a_saved_study_that_cannot_be_opened_is_bad_input(cli, words_for, tmp_path):
    (tmp_path / "o/study.db").mkdir(parents=True)
    done = cli(*words_for("study"), "--out", "o")
    assert (done.exit_code, "can't be saved" in done.stderr) == (2, True)


@COMMANDS
def test_the_summary_is_printed_though_saving_fails(cli, words_for, monkeypatch, command):
    in_full = [] if command == "study" else ["--details"]
    *summary, _ = cli(*words_for(command), *in_full, "--out", "good").stdout.splitlines()
    monkeypatch.setattr(folder, "_move", full_disk)
    done = cli(*words_for(command), "--out", "bad")
    *kept, files = done.stdout.splitlines()
    assert (done.exit_code, kept) == (3, summary)
    assert "NOT SAVED" in files and "No space left" in done.stderr


def test_a_study_redoes_only_the_runs_of_another_build(cli, write, tmp_path):
    variants = {"same": {"name": "Same"}}
    study = write({"scenario": str(TINY), "replications": 2, "variants": variants})
    words = "study", study, "--out", "o", "--workers", 1
    cli(*words)
    expected = (tmp_path / "o/summary.csv").read_bytes()
    other = f"{gridsim.__version__}+00000000"
    with closing(sqlite3.connect(tmp_path / "o/study.db")) as saved, saved:
        change = "version = ?, metrics = json_set(metrics, '$.cost', 82000)"
        saved.execute(f"UPDATE runs SET {change} WHERE variant = 'baseline'", (other,))
    done = cli(*words)
    assert (done.exit_code, (tmp_path / "o/summary.csv").read_bytes()) == (0, expected)
    assert (
        done.stderr.count(f"{other} made 2 of the saved runs, and this is gridsim {build()}") == 1
    )
    assert "saved runs" not in cli(*words).stderr


def test_a_study_warns_of_runs_made_with_another_library(write, tmp_path):
    study = write({"scenario": str(TINY), "replications": 1})
    gridsim.study(study, out=tmp_path / "o")
    with closing(sqlite3.connect(tmp_path / "o/study.db")) as saved, saved:
        saved.execute("INSERT INTO libraries VALUES ('numpy', '0.1')")
    warnings = gridsim.study(study, out=tmp_path / "o").to_dict()["provenance"]["warnings"]
    assert any("numpy 0.1 and" in warning for warning in warnings)


class Screen(io.StringIO):
    terminal = False

    def isatty(self):
        return self.terminal

    def wait_for(self, words, times=1):
        deadline = time.monotonic() + 20
        while self.getvalue().count(words) < times:
            assert time.monotonic() < deadline, self.getvalue()
            time.sleep(0.005)


@pytest.mark.parametrize("terminal", [False, True])
def test_a_stage_that_reports_nothing_keeps_ticking(monkeypatch, terminal):
    for name in ("BETWEEN_TICKS", "BEFORE_BAR", "BEFORE_LINE", "BETWEEN_LINES"):
        monkeypatch.setattr(progress, f"SECONDS_{name}", 0.01)
    screen = Screen()
    screen.terminal = terminal
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", screen)
    with progress.progress_bar("Reading", afterwards="Analysing") as report:
        screen.wait_for("Reading", times=3)
        report("[red]Runs", 1, 4)
        screen.wait_for("[red]Runs: 1 of 4")
        report("[red]Runs", 4, 4)
        screen.wait_for("Analysing")
    assert ("\x1b" in screen.getvalue()) == terminal


def test_quick_work_shows_no_progress(capsys):
    with progress.progress_bar("Reading") as report:
        report("Runs", 1, 2)
    assert capsys.readouterr().err == ""
