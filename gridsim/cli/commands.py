"""The commands and their flags. Nothing heavy is imported until one runs, so help comes at once."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from gridsim.cli.exit_status import run_to_exit_status
from gridsim.version import __version__

ScenarioPath = Annotated[
    Path, Argument(metavar="SCENARIO", help="A scenario: YAML, or a workbook.")
]
Out = Annotated[Path | None, Option(metavar="DIR", help="Where to write; else under logs/.")]
Seed = Annotated[int | None, Option(metavar="N", min=0, help="In place of the scenario's seed.")]
Sets = Annotated[list[str] | None, Option("--set", metavar="KEY.PATH=VALUE", help="Change a key.")]
WorkerCount = Annotated[
    int | None, Option(metavar="N", min=1, help="Processes; else one per core.")
]
TimeLimit = Annotated[
    float | None, Option(metavar="SECONDS", help="Search this long; the result may not repeat.")
]
Details = Annotated[bool, Option("--details", help="Print all that was found.")]
AsJson = Annotated[bool, Option("--json", help="Print JSON.")]

app = typer.Typer(
    help="Plan a PMU rollout online, simulate it, and prove that it survives failures.",
    epilog="Exit status: 0 all survives, 1 a group or a bus does not, 2 bad input, 3 unfinished.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def command(flags: Callable[..., None]) -> None:
    """Register a command. The function of the same name in `actions` carries it out."""

    @app.command()
    @wraps(flags)
    def carry_out(**given: Any) -> None:
        def action() -> int:
            from gridsim.cli import actions

            function = getattr(actions, flags.__name__)
            return int(function(**given))

        raise typer.Exit(run_to_exit_status(action))


def _print_version(asked: bool) -> None:
    if asked:
        print(f"gridsim {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None: ...


@command
def run(
    file: ScenarioPath,
    out: Out = None,
    seed: Seed = None,
    sets: Sets = None,
    workers: WorkerCount = None,
    replication: Annotated[
        int | None, Option(metavar="N", min=0, help="Run just this one.")
    ] = None,
    details: Details = False,
) -> None:
    """Simulate the rollout, then verify what it built."""


@command
def plan(
    file: ScenarioPath,
    out: Out = None,
    seed: Seed = None,
    sets: Sets = None,
    workers: WorkerCount = None,
    time_limit: TimeLimit = None,
    details: Details = False,
) -> None:
    """Find the cheapest design for all that is asked, order it in time, and run that."""


@command
def verify(
    file: ScenarioPath,
    out: Out = None,
    seed: Seed = None,
    sets: Sets = None,
    down: Annotated[
        list[str] | None,
        Option(metavar="KIND:ID", help="Show who is cut off while this is down. May be repeated."),
    ] = None,
    while_down: Annotated[
        list[str] | None,
        Option(
            "--while",
            metavar="KIND:ID",
            help="Hold this down, as for planned work, and prove the rest. May be repeated.",
        ),
    ] = None,
    details: Details = False,
) -> None:
    """Verify the scenario's `built` section; simulate nothing."""


@command
def compare(
    old: Annotated[Path, Argument(metavar="DIR", help="The earlier result's folder.")],
    new: Annotated[Path, Argument(metavar="DIR", help="The later result's folder.")],
    as_json: AsJson = False,
) -> None:
    """Say what changed between two results: verdicts, purchases, cost and dates."""


@command
def check(
    file: ScenarioPath, as_json: AsJson = False, seed: Seed = None, sets: Sets = None
) -> None:
    """Read a scenario and say what was understood."""


@command
def place(
    grid: Annotated[
        Path, Argument(metavar="GRID", help="A grid file, a folder of tables, or a scenario.")
    ],
    seen: Annotated[int, Option(metavar="K", min=1, help="How often to see each bus.")] = 1,
    zero_injection: Annotated[
        bool, Option("--zero-injection", help="Let buses with no load and no generator count.")
    ] = False,
    owned: Annotated[
        str | None, Option(metavar="FILE|ID,ID", help="The buses that have a PMU already.")
    ] = None,
    as_json: AsJson = False,
    time_limit: TimeLimit = None,
    encoding: Annotated[str | None, Option(help="The tables' text encoding.")] = None,
    delimiter: Annotated[str | None, Option(help="What separates their cells.")] = None,
    decimal: Annotated[str | None, Option(help="Their decimal sign.")] = None,
    column: Annotated[list[str] | None, Option(metavar="KEY=HEADER", help="Name a column.")] = None,
    status_word: Annotated[
        list[str] | None, Option(metavar="WORD=in|out", help="Say what a status word means.")
    ] = None,
    length_unit: Annotated[
        str | None, Option(metavar="km|m|mi|ft", help="For lengths whose header names no unit.")
    ] = None,
    min_kv: Annotated[float | None, Option(metavar="KV", help="Leave out lower voltages.")] = None,
    max_kv: Annotated[float | None, Option(metavar="KV", help="Leave out higher voltages.")] = None,
    merge_substations: Annotated[
        bool, Option("--merge-substations", help="Make one bus of each substation.")
    ] = False,
) -> None:
    """Find the fewest PMUs that see every bus."""


@command
def study(
    file: Annotated[Path, Argument(metavar="STUDY", help="A study file.")],
    out: Out = None,
    workers: WorkerCount = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="A Dask scheduler.")] = None,
    details: Details = False,
) -> None:
    """Run a what-if study. The same --out resumes it."""


@command
def init(
    example: Annotated[
        str, Argument(metavar="[EXAMPLE]", help="tiny, workbook, germany, fiber or paper.")
    ] = "tiny",
) -> None:
    """Copy an example and its data into the current folder."""


@command
def schema(
    of_study: Annotated[bool, Option("--study", help="For a study.")] = False,
    of_result: Annotated[bool, Option("--result", help="For result.json, or study.json.")] = False,
) -> None:
    """Print the JSON Schema of scenario files, for editors, or of results."""
