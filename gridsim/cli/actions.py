"""What each command does: it calls the work, prints, and returns the exit status.

Each imports its own work, so that no command waits for what only another needs.
"""

import json
import os
import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gridsim.cli.exit_status import OK, OTHER_VERDICT, UNFINISHED, to_stderr
from gridsim.commands import check as checking
from gridsim.errors import InputError, InternalError, Place, Problem
from gridsim.model.draw import Draw
from gridsim.model.scenario import Scenario
from gridsim.planning.clock import Clock
from gridsim.readers.wording import as_flags
from gridsim.reporting.folder import new_folder, publish, require_free, require_writable
from gridsim.reporting.progress import progress_bar
from gridsim.reporting.terminal.console import labelled, show
from gridsim.reporting.terminal.inputs import show_check, show_placement
from gridsim.results.assumptions import only_for_plan
from gridsim.results.serialization import as_json
from gridsim.scenario.document import Override
from gridsim.scenario.loading import load_scenario
from gridsim.scenario.sampling import draw

if TYPE_CHECKING:
    from gridsim.results.outcome import Outcome

Repeated = list[str] | None  # the values of an option that may be given several times

NOT_SAVED = "NOT SAVED; see the error"


def run(
    file: Path,
    out: Path | None,
    seed: int | None,
    sets: Repeated,
    workers: int | None,
    replication: int | None,
    details: bool,
) -> int:
    from gridsim.commands import run as running
    from gridsim.workers.pool import cores

    changes = list(sets or ())
    if replication is not None:
        changes += [f"first_replication={replication}", "replications=1"]
    scenario, drawn = _prepare(file, out, seed, changes)
    to_stderr("warning", only_for_plan(scenario))
    with progress_bar("Simulating", afterwards="Proving and analysing") as progress:
        result = running.run(scenario, drawn, workers or cores(), progress)
    return _save_and_show(result, out or new_folder(file.stem), details)


def plan(
    file: Path,
    out: Path | None,
    seed: int | None,
    sets: Repeated,
    workers: int | None,
    time_limit: float | None,
    details: bool,
) -> int:
    from gridsim.commands import plan as planning
    from gridsim.workers.pool import cores

    clock = _clock(time_limit)
    scenario, _ = _prepare(file, out, seed, sets, planning=True)
    with progress_bar("Planning", afterwards="Proving and analysing") as progress:
        result = planning.plan(scenario, workers or cores(), progress, clock)
    folder = out or new_folder(file.stem)
    status = _save_and_show(result, folder, details)
    if clock.interrupted or clock.interrupted_late:
        to_stderr("stopped", [f"interrupted; the best plan so far is saved in {folder}"])
        return UNFINISHED
    return status


def verify(
    file: Path,
    out: Path | None,
    seed: int | None,
    sets: Repeated,
    down: Repeated,
    while_down: Repeated,
    details: bool,
) -> int:
    from gridsim.commands import verify as verifying

    scenario, drawn = _prepare(file, out, seed, sets)
    with progress_bar("Proving", afterwards="Proving and analysing") as progress:
        result = verifying.verify(scenario, drawn, down or (), progress, while_down or ())
    return _save_and_show(result, out or new_folder(file.stem), details)


def compare(old: Path, new: Path, as_json: bool) -> int:
    from gridsim.commands import compare as comparing
    from gridsim.reporting.terminal.comparison import show_comparison

    with progress_bar("Comparing"):
        comparison = comparing.compare(old, new)
    if as_json:
        _print_json(comparison)
    else:
        show_comparison(comparison)
    return OK


def check(file: Path, as_json: bool, seed: int | None, sets: Repeated) -> int:
    scenario = _load(file, seed, sets)
    with progress_bar("Checking"):
        found = checking.check(scenario, draw(scenario))
    if as_json:
        _print_json(found)
    else:
        show_check(found)
    to_stderr("warning", found.warnings)
    return OK


def place(
    grid: Path,
    owned: str | None,
    as_json: bool,
    column: Repeated,
    status_word: Repeated,
    time_limit: float | None,
    **options: Any,
) -> int:
    from gridsim.commands import place as placing

    clock = _clock(time_limit)
    options["columns"] = dict(_key_value_pairs("--column", column))
    options["status_words"] = dict(_key_value_pairs("--status-word", status_word))
    try:
        with progress_bar("Reading the grid and placing PMUs") as progress:
            placement = placing.place(
                grid, owned=_file_or_ids(owned or ""), clock=clock, progress=progress, **options
            )
    except InputError as error:
        raise InputError(*(Problem(p.place, as_flags(p.message)) for p in error.problems)) from None
    to_stderr("note", map(as_flags, placement.notes))
    to_stderr("warning", map(as_flags, placement.warnings))
    if as_json:
        _print_json(placement)
    else:
        show_placement(placement)
    if clock.interrupted:
        to_stderr("stopped", ["interrupted; this is the best placement so far"])
        return UNFINISHED
    return OTHER_VERDICT if placement.underseen else OK


def study(
    file: Path, out: Path | None, workers: int | None, scheduler: str | None, details: bool
) -> int:
    from gridsim.reporting.outputs import STUDY_FILES
    from gridsim.reporting.study_outputs import checkpoint_in, study_files
    from gridsim.reporting.terminal.study import show_study
    from gridsim.studies.study import StudyRunner
    from gridsim.studies.variants import Study
    from gridsim.workers.pool import cores

    folder = out or new_folder(file.stem)
    saved_runs = checkpoint_in(folder)
    try:
        with ExitStack() as stack:
            with progress_bar("Reading the study"):
                runner = StudyRunner(Study(file), saved_runs, workers or cores(), scheduler)
                stack.enter_context(runner)
            told = runner.checkpoint.notes
            to_stderr("note", told)
            with progress_bar("Running the study", afterwards="Summing up") as progress:
                result = runner.run(progress)
            to_stderr("note", (note for note in result.data.provenance.notes if note not in told))
            to_stderr("warning", result.data.provenance.warnings)
            with _saving(folder, show_unsaved=lambda: show_study(result.data, NOT_SAVED, details)):
                publish(folder, study_files(result), replace=True)
    except (KeyboardInterrupt, OSError, sqlite3.DatabaseError):
        if saved_runs.exists():
            to_stderr("note", [f"finished runs are saved; to resume, repeat with --out {folder}"])
        raise
    show_study(result.data, _files_line(folder, STUDY_FILES), details)
    return UNFINISHED if result.data.failed_runs else OK


def init(example: str) -> int:
    from gridsim.commands.init import copy_example, next_command

    copied = ", ".join(path.as_posix() for path in copy_example(example, Path()))
    show(labelled([("Copied", copied), ("Next", next_command(example))]))
    return OK


def schema(of_study: bool, of_result: bool) -> int:
    from gridsim.results.schema import result_schema
    from gridsim.scenario.schema.reference import json_schema
    from gridsim.scenario.schema.root import ScenarioFile
    from gridsim.scenario.schema.study import StudyFile

    if of_result:
        _print_json(result_schema(of_study))
    else:
        _print_json(json_schema(StudyFile if of_study else ScenarioFile))
    return OK


def _clock(time_limit: float | None) -> Clock:
    """Return the clock for a search that Ctrl-C ends with its best design so far."""
    try:
        return Clock(time_limit, catches_ctrl_c=True)
    except ValueError as error:
        raise InputError.at(Place("--time-limit"), str(error)) from None


def _load(file: Path, seed: int | None, sets: Repeated) -> Scenario:
    """Read the scenario, with `--set` and `--seed` applied."""
    overrides = [Override(key, value) for key, value in _key_value_pairs("--set", sets)]
    if seed is not None:
        overrides.append(Override("seed", str(seed)))
    with progress_bar("Reading"):
        return load_scenario(file, overrides)


def _prepare(
    file: Path, out: Path | None, seed: int | None, sets: Repeated, planning: bool = False
) -> tuple[Scenario, Draw]:
    """Check the output folder, read the scenario, and print its notes and warnings.

    Return the scenario with its first replication's draw.
    """
    from gridsim.reporting import outputs

    folder = out or new_folder(file.stem)
    require_writable(folder)
    scenario = _load(file, seed, sets)
    to_stderr("note", scenario.provenance.notes)
    require_free(folder, outputs.claimed_by(scenario))
    with progress_bar("Checking"):
        drawn = draw(scenario)
        found = checking.check(scenario, drawn, planning=planning)
    to_stderr("warning", found.warnings)
    return scenario, drawn


def _key_value_pairs(option: str, texts: Repeated) -> list[tuple[str, str]]:
    """Split each KEY=VALUE that was given for an option."""
    pairs = []
    for text in texts or ():
        key, equals, value = text.partition("=")
        if not equals:
            raise InputError.at(Place(option), f"expected KEY=VALUE, got {key!r}")
        pairs.append((key.strip(), value))
    return pairs


def _save_and_show(result: "Outcome", folder: Path, details: bool) -> int:
    """Write the result's files, print its summary, and return the exit status."""
    from gridsim.reporting import outputs
    from gridsim.reporting.terminal.brief import show_brief
    from gridsim.reporting.terminal.result import show_result
    from gridsim.reporting.wording import cautions

    def show_summary(printer: Callable[["Outcome", str], None], where: str) -> None:
        printer(result, where)
        to_stderr("warning", cautions.warnings(result.data))

    # With no report to turn to, the terminal tells all.
    with _saving(folder, show_unsaved=lambda: show_summary(show_result, NOT_SAVED)):
        files = outputs.result_files(result, folder)
        publish(folder, files)
    if details:
        show_summary(show_result, _files_line(folder, files))
    else:
        show_summary(show_brief, str(folder / "report.html"))
    return OK if result.data.verdict in ("survives", "no verdict") else OTHER_VERDICT


@contextmanager
def _saving(folder: Path, show_unsaved: Callable[[], None]) -> Iterator[None]:
    """Show progress while the block writes files. If that fails, the summary is still printed."""
    try:
        with progress_bar("Writing the results"):
            yield
    except InternalError:
        raise  # a cross-check failed, so the verdict is not to be trusted
    except (OSError, InputError) as error:  # the latter if other results took the folder meanwhile
        show_unsaved()
        raise OSError(f"the results were not saved in {folder}: {error}") from error
    except BaseException:
        show_unsaved()
        raise


def _files_line(folder: Path, names: Iterable[str]) -> str:
    """Return the summary's last line, which says where the files are."""
    others = ", ".join(sorted(name for name in names if name != "report.html"))
    return f"{folder / 'report.html'}  (beside it: {others})"


def _print_json(data: object) -> None:
    print(json.dumps(as_json(data), indent=1))


def _file_or_ids(text: str) -> Path | list[str]:
    """Read `--owned`: the path of a table if there is such a file, or else a list of ids."""
    if os.path.isfile(text):  # noqa: PTH113 (a Path raises for a long list of ids)
        return Path(text)
    return [word.strip() for word in text.split(",") if word.strip()]
