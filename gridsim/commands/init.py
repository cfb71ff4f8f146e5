"""`gridsim init`: copies of the examples that come with the package."""

import os
from pathlib import Path

from gridsim.errors import InputError, Place, Problem, suggestion
from gridsim.scenario.document import Inputs, read_yaml

WORKBOOK = "workbook"
_INSTALLED = Path(__file__).parents[1] / "examples"
EXAMPLES = _INSTALLED if _INSTALLED.is_dir() else Path(__file__).parents[2] / "scenarios"


def next_command(name: str) -> str:
    """Return the command to try once this example is copied."""
    return f"gridsim verify {name}.xlsx" if name == WORKBOOK else f"gridsim run {name}.yaml"


def _files(name: str) -> dict[Path, bytes]:
    """Return the content of each of an example's files, by relative path."""
    scenario = EXAMPLES / f"{name}.yaml"
    if name == WORKBOOK:  # made afresh, so that it has every key of this release
        from gridsim.scenario.workbook.writing import workbook_of

        return {Path(f"{name}.xlsx"): workbook_of(read_yaml(scenario, Inputs(EXAMPLES)))}
    sources = [scenario, *sorted((EXAMPLES / name).glob("*.*"))]
    return {source.relative_to(EXAMPLES): source.read_bytes() for source in sources}


def copy_example(name: str, folder: Path) -> list[Path]:
    """Copy the example NAME.yaml and its folder NAME, all or nothing, and return the new files."""
    names = sorted(path.stem for path in EXAMPLES.glob("*.yaml"))
    if name not in names:
        hint = suggestion(name, names) or f"; expected one of {', '.join(names)}"
        raise InputError.at(Place(name), f"no such example{hint}")
    copies = {folder / path: data for path, data in _files(name).items()}
    taken = [path for path in copies if os.path.lexists(path)]
    if len(copies) > 1 and (folder / name).is_file():
        taken.append(folder / name)
    if taken:
        raise InputError(
            *(Problem(Place(str(p)), "already exists; nothing was copied") for p in taken)
        )
    made: list[Path] = []
    try:
        for path, data in copies.items():
            path.parent.mkdir(exist_ok=True)
            with path.open("xb") as file:
                made.append(path)
                file.write(data)
    except BaseException:
        for path in made:
            path.unlink()
        raise
    return made
