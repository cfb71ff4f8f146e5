"""`place`: the fewest PMUs that see every bus of a grid."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from gridsim.errors import InputError, Place, Problems
from gridsim.model.grid import Grid
from gridsim.planning.clock import Clock
from gridsim.planning.offline.placement import fewest_pmus
from gridsim.progress import Progress, silent
from gridsim.readers.grids import GridFile, read_grid
from gridsim.readers.grids.reduction import reduce_grid
from gridsim.readers.tables import TableOptions
from gridsim.readers.text import composed
from gridsim.readers.wording import add_unknown
from gridsim.results.inputs import PlaceResult
from gridsim.scenario.building.grid import grid_from, grid_warnings
from gridsim.scenario.document import Inputs
from gridsim.scenario.loading import Owned, load_grid, load_owned
from gridsim.scenario.workbook.reading import is_scenario

_REDUCING = ("min_kv", "max_kv", "merge_substations")


def place(
    grid: Any,
    seen: int = 1,
    zero_injection: bool = False,
    owned: Path | Sequence[str] = (),
    clock: Clock | None = None,
    progress: Progress = silent,
    **table_options: Any,
) -> PlaceResult:
    """Return the fewest PMUs found that, with those `owned`, see every bus `seen` times.

    `grid` is a grid's file, a graph, a mapping with the keys of `grid`, or a whole scenario.
    """
    if seen < 1:
        raise ValueError("`seen` must be at least 1")
    read, have, inputs = _read(grid, table_options)
    if isinstance(owned, Path):
        have |= load_owned(owned, inputs)
    else:
        have |= dict.fromkeys(map(composed, owned), Place("--owned"))
    model = grid_from(read)
    _require_buses(model, have)
    if zero_injection and not model.zero_injection:
        if read.why_unmarked:
            message = f"no bus is marked; {read.why_unmarked}"
            raise InputError.at(Place("--zero-injection"), message)
        inputs.warnings.append(
            "zero injection helps nowhere: each bus has a load, a generator, a closed switch or "
            "another current that the voltages don't give"
        )
    clock = clock or Clock()
    found = fewest_pmus(
        model, seen, frozenset(model.buses), frozenset(have), zero_injection, clock, progress
    )
    return PlaceResult(
        **asdict(found),
        notes=inputs.notes,
        warnings=inputs.warnings,
        ignored=inputs.ignored,
        owned=list(have),
        zero_injection_buses=len(model.zero_injection) if zero_injection else None,
        gap=1 - found.lower_bound / len(found.sites) if found.sites else 0.0,
        repeatable=clock.repeatable,
    )


def _read(grid: Any, options: dict[str, Any]) -> tuple[GridFile, Owned, Inputs]:
    if _is_scenario(grid):
        if any(options.values()):
            where = Place(str(grid) if isinstance(grid, Path) else "<mapping>")
            raise InputError.at(where, "a scenario states its table settings under `grid`")
        return load_grid(grid)
    if not isinstance(grid, Path):
        section = grid if isinstance(grid, Mapping) else {"file": grid}
        return load_grid({"grid": {**section, **options}})
    kept = {key: options.pop(key) for key in _REDUCING if key in options}
    read = read_grid(grid, TableOptions(**options))
    reduce_grid(read, Place(str(grid)), **kept)
    ignored = {path.name: names for path, names in read.ignored.items() if names}
    return read, {}, Inputs(Path(), notes=read.notes, warnings=grid_warnings(read), ignored=ignored)


def _is_scenario(grid: Any) -> bool:
    if isinstance(grid, Path):
        return grid.suffix.lower() in (".yaml", ".yml") or is_scenario(grid)
    return isinstance(grid, Mapping) and bool(grid.keys() & {"grid", "extends"})


def _require_buses(grid: Grid, owned: Owned) -> None:
    problems = Problems()
    for site, where in owned.items():
        if site not in grid.sees:
            add_unknown(problems, where, "bus" if where.key else "file or bus", site, grid.sees)
    problems.check()
