"""The functions that `gridsim` exports. docs/python.md describes them."""

from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from gridsim.commands import check as checking
from gridsim.commands import compare as comparing
from gridsim.commands import place as placing
from gridsim.commands import plan as planning
from gridsim.commands import run as running
from gridsim.commands import verify as verifying
from gridsim.model.scenario import POLICIES, Scenario
from gridsim.planning.clock import Clock
from gridsim.planning.policies.custom import Situation
from gridsim.progress import Progress, silent
from gridsim.public import Result, StudyResult
from gridsim.readers.objects import is_graph
from gridsim.readers.text import composed
from gridsim.reporting import outputs
from gridsim.reporting.folder import publish, require_free
from gridsim.reporting.study_outputs import checkpoint_in, study_files
from gridsim.results.outcome import Outcome
from gridsim.results.serialization import as_json
from gridsim.scenario.document import Override, Source
from gridsim.scenario.loading import load_scenario, with_policy
from gridsim.scenario.sampling import draw
from gridsim.studies.study import StudyOutcome, StudyRunner
from gridsim.studies.variants import Study

FilePath = str | PathLike[str]
Document = FilePath | Mapping[str, Any]
Policy = Callable[[Situation], Any]


def load(
    path: Document,
    *,
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    policies: Mapping[str, Policy] | None = None,
) -> Scenario:
    """Read and check a scenario: a file, or a mapping with the same keys. Raise `InputError`.

    `overrides` has keys as for `--set`. `policies` are your own, by the name that
    `planner.policy` may then give.
    """
    changes = {**(overrides or {}), **({} if seed is None else {"seed": seed})}
    return load_scenario(
        _as_source(path), [Override.of(k, v, "overrides") for k, v in changes.items()], policies
    )


def _as_source(document: Document) -> Source:
    if not isinstance(document, str | PathLike | Mapping):
        raise TypeError(f"expected a path or a mapping, got a {type(document).__name__}")
    return document if isinstance(document, Mapping) else Path(document)


def _as_scenario(scenario: Scenario | Document, policy: Policy | str | None = None) -> Scenario:
    """Return the scenario, read if need be, and with `policy` in place of its own if given."""
    if policy is None:
        return scenario if isinstance(scenario, Scenario) else load(scenario)
    name = policy if isinstance(policy, str) else _policy_name(policy)
    policies = {} if isinstance(policy, str) else {name: policy}
    if isinstance(scenario, Scenario):
        return with_policy(scenario, name, policies)
    return load(scenario, overrides={"planner.policy": name}, policies=policies)


def _policy_name(policy: Policy) -> str:
    """Return a name for a user's policy that no built-in policy has."""
    function = getattr(policy, "func", policy)  # within a partial
    name = getattr(function, "__name__", type(function).__name__)
    if not name.isidentifier():  # a lambda
        return "custom"
    return f"custom_{name}" if name in POLICIES else name


def check(scenario: Scenario | Document) -> dict[str, Any]:
    """Return what was understood, with warnings: the same as `gridsim check --json`."""
    scenario = _as_scenario(scenario)
    return dict(as_json(checking.check(scenario, draw(scenario))))


def run(
    scenario: Scenario | Document,
    *,
    workers: int = 1,
    progress: Progress = silent,
    policy: Policy | str | None = None,
) -> Result:
    """Simulate the rollout, then verify what it built. No file is written.

    `policy`, a function of your own or a name, takes the place of `planner.policy`.
    """
    scenario = _as_scenario(scenario, policy)
    return Result(**vars(running.run(scenario, draw(scenario), workers, progress)))


def plan(
    scenario: Scenario | Document,
    *,
    workers: int = 1,
    progress: Progress = silent,
    time_limit: float | None = None,
) -> Result:
    """Find the cheapest design for all that is asked, date it, and run it. No file is written.

    With `time_limit` the search may take so many seconds, and its result may not repeat.
    """
    clock = Clock(time_limit)
    return Result(**vars(planning.plan(_as_scenario(scenario), workers, progress, clock)))


def verify(
    scenario: Scenario | Document,
    *,
    down: Iterable[str] = (),
    progress: Progress = silent,
    while_down: Iterable[str] = (),
) -> Result:
    """Verify what is `built`, and say who is cut off with `down` failed. No file is written.

    `while_down` holds components down as one more condition, as `--while` does.
    """
    scenario = _as_scenario(scenario)
    failed, held = ([each] if isinstance(each, str) else each for each in (down, while_down))
    outcome = verifying.verify(
        scenario, draw(scenario), map(composed, failed), progress, map(composed, held)
    )
    return Result(**vars(outcome))


def save(result: Outcome | StudyOutcome, folder: FilePath) -> list[Path]:
    """Write the files that the command line would, over no earlier ones, and return them."""
    require_free(Path(folder), outputs.ALL_FILES)
    if isinstance(result, Outcome):
        files = outputs.result_files(result, Path(folder))
    else:
        files = study_files(result)
    publish(Path(folder), files)
    return [Path(folder, name) for name in files]


def compare(old: Outcome | FilePath, new: Outcome | FilePath) -> dict[str, Any]:
    """Return what changed between two results or their folders, as `gridsim compare --json`."""
    before, after = (each if isinstance(each, Outcome) else Path(each) for each in (old, new))
    return dict(as_json(comparing.compare(before, after)))


def place(
    grid: Document | Any,
    *,
    seen: int = 1,
    zero_injection: bool = False,
    owned: FilePath | Iterable[str] = (),
    time_limit: float | None = None,
    **table_options: Any,
) -> dict[str, Any]:
    """Return the fewest PMUs that see every bus `seen` times, as `gridsim place --json`.

    `grid` is a grid's file, a NetworkX graph, a scenario, or a mapping with the keys of `grid`.
    `owned` is the buses that have a PMU already, or the path of a table of them.
    With `time_limit` the search may take so many seconds, and its result may not repeat.
    """
    source = grid if is_graph(grid) else _as_source(grid)
    have = Path(owned) if isinstance(owned, str | PathLike) else list(map(str, owned))
    found = placing.place(source, seen, zero_injection, have, Clock(time_limit), **table_options)
    return dict(as_json(found))


def study(
    path: Document,
    *,
    out: FilePath | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    progress: Progress = silent,
    policies: Mapping[str, Policy] | None = None,
) -> StudyResult:
    """Run a study. With `out`, save each run there, resume, and write the study's files."""
    study = Study(_as_source(path), policies)
    saved_runs = None if out is None else checkpoint_in(Path(out))
    with StudyRunner(study, saved_runs, workers, scheduler) as runner:
        result = runner.run(progress)
        if out is not None:
            publish(Path(out), study_files(result), replace=True)
    return StudyResult(**vars(result))
