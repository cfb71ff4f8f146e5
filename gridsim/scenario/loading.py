"""Reads a scenario from its file, or from a mapping, to the checked model."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from gridsim.errors import InputError, Place
from gridsim.model.scenario import Scenario
from gridsim.readers.grids import GridFile
from gridsim.scenario.building.context import Context
from gridsim.scenario.building.grid import build_grid
from gridsim.scenario.building.planning import Policies, build_planner
from gridsim.scenario.building.scenario import build_scenario
from gridsim.scenario.document import (
    MAPPING,
    Inputs,
    Override,
    Source,
    overridden,
    read_document,
)
from gridsim.scenario.schema.root import ScenarioFile
from gridsim.scenario.schema.validation import check_format, validate
from gridsim.scenario.tables import with_tables
from gridsim.scenario.tree import Checker, Map
from gridsim.scenario.yaml_writing import inline

Owned = dict[str, Place]  # the sites that have a PMU, each with where that is said


def load_scenario(
    source: Source, overrides: Iterable[Override] = (), policies: Policies | None = None
) -> Scenario:
    """Return the checked scenario, or raise InputError with all that is wrong with it."""
    path = source if isinstance(source, Path) else None
    inputs = Inputs(path.parent if path else Path())
    root = read_document(source, inputs)
    spelled = []
    from_python = path is None
    for override in overrides:
        root, text = overridden(root, override, inputs)
        from_python |= override.data is not None
        if override.key != "seed":  # the command that repeats a run always gives the seed
            spelled.append(text)
    context = _context(Checker(root, str(path or MAPPING)), inputs)
    scenario = build_scenario(context, path or Path(MAPPING), tuple(spelled), policies or {})
    provenance = replace(
        scenario.provenance,
        path=path and path.absolute(),
        from_python=from_python or scenario.planner.policy in (policies or {}),
    )
    name = scenario.name if path or context.file.name else "scenario"
    return replace(scenario, name=name, provenance=provenance)


def _context(checker: Checker, inputs: Inputs) -> Context:
    """Read the document's tables, check it against the schema, and return the builders' context."""
    check_format(checker)
    if "scenario" in checker.root:
        checker.fail("this looks like a study; run it with `gridsim study`", "scenario")
        checker.check()
    if "extends" in checker.root:
        checker.fail("this can only stand in a file", "extends")
    checker.root = with_tables(checker.root, ScenarioFile, checker, inputs)
    file = validate(ScenarioFile, checker.root, checker)
    checker.check()
    assert file is not None
    return Context(file, checker, inputs)


def load_grid(source: Source) -> tuple[GridFile, Owned, Inputs]:
    """Return a scenario's grid, its sites with a PMU and the files read. It needs no carrier."""
    path = source if isinstance(source, Path) else None
    inputs = Inputs(path.parent if path else Path())
    context = _context(Checker(read_document(source, inputs), str(path or MAPPING)), inputs)
    grid = build_grid(context)
    context.checker.check()
    if grid is None or not grid.buses:
        raise InputError.at(context.checker.place("grid"), "expected a grid with buses in service")
    return grid, _owned(context), inputs


def load_owned(table: Path, inputs: Inputs) -> Owned:
    """Return the sites with a PMU that a table lists, read as `built.sites` would be."""
    root = read_document({"built": {"sites": {"file": str(table)}}}, inputs)
    return _owned(_context(Checker(root, MAPPING), inputs))


def _owned(context: Context) -> Owned:
    """Return the sites whose PMU is built or on order, each with where that is said."""
    owned: Owned = {}
    for key, section in (("built", context.file.built), ("on_order", context.file.on_order)):
        absent = context.absent(key, "sites")
        context.count_left_out(absent.values(), key, "sites")
        for index, site in enumerate(section.sites):
            if index not in absent:
                owned[site] = context.checker.place(key, "sites", index)
    return owned


def with_policy(scenario: Scenario, name: str, policies: Policies) -> Scenario:
    """Return a loaded scenario as if its `planner.policy` had been `name`."""
    source = scenario.provenance
    if name == scenario.planner.policy and not policies:
        return scenario
    planner: Mapping[str, Any] = source.settings["planner"] | {"policy": name}
    stated = {"planner": planner, "plan": source.settings.get("plan")}
    kept = {k: s for k, s in source.checksums.items() if k != f"policy:{scenario.planner.policy}"}
    context = Context(
        ScenarioFile.model_validate(stated), Checker(Map(), "<policy>"), Inputs(Path(), kept)
    )
    rules = build_planner(context, policies)
    context.checker.check()
    earlier = [text for text in source.overrides if not text.startswith("planner.policy=")]
    provenance = replace(
        source,
        overrides=(*earlier, f"planner.policy={inline(name)}"),
        checksums=context.inputs.checksums,
        settings={**source.settings, "planner": planner},
        defaulted=tuple(key for key in source.defaulted if key != "planner.policy"),
        from_python=source.from_python or bool(policies),
    )
    return replace(scenario, planner=rules, provenance=provenance)
