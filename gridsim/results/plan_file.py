"""`plan.yaml`: the links and steps of a plan, as changes to the scenario that it was made for."""

import os
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path

from gridsim.metrics.replication import Replication
from gridsim.model.scenario import Scenario
from gridsim.results.explicit import (
    YamlMap,
    access_failures,
    carried_settings,
    equipment,
    group_rows,
    network_sections,
    order_row,
    plan_section,
    request_row,
    schedulable,
)
from gridsim.results.explicit_conditions import (
    blackout_row,
    conditions_section,
    retirements_section,
)
from gridsim.scenario.tree import Spot
from gridsim.scenario.yaml_reading import parse
from gridsim.version import FORMAT

BESIDE = "scenario.yaml"  # the copy of the scenario beside plan.yaml
# The settings that the copy does not carry over: plan.yaml and the groups' rows have them.
_REWRITTEN = ("plan", "rollout.redundancy")

_ADDED_TO = ("plan", "planner")  # the sections in which plan.yaml has keys of its own


def plan_documents(run: Replication, folder: Path) -> dict[str, YamlMap]:
    """Return what `plan.yaml` holds, and the copy beside it if one is needed, by file name.

    The plan extends the user's own file, so that new prices there apply. Where that file is not
    the whole scenario, it extends the copy.
    """
    scenario, path = run.scenario, run.scenario.provenance.path
    changes = _overrides_as_keys(scenario)
    files: dict[str, YamlMap] = {}
    if path is None or changes is None:
        files[BESIDE] = _scenario_copy(run)
        base, changes = BESIDE, {}
    else:
        base = _relative(path, folder)
    planner = changes.get("planner", {}) | {"policy": "plan", "carrier_aware": True}
    plan = changes.pop("plan", {}) | plan_section(scenario) | {"steps": list(_steps(scenario))}
    if scenario.plan.keep is not None:
        plan["keep"] = None  # so that this plan still runs once the earlier one is gone
    head = {"format": FORMAT, "extends": base, "name": scenario.name, "seed": scenario.seed}
    return files | {"plan.yaml": head | changes | {"planner": planner, "plan": plan}}


def _relative(path: Path, folder: Path) -> str:
    """Return the path as seen from the folder, or the whole path if there is no such way."""
    try:
        return Path(os.path.relpath(path.parent.resolve() / path.name, folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.as_posix()


def _overrides_as_keys(scenario: Scenario) -> YamlMap | None:
    """Return the `--set` options as nested keys, or None if `extends` would merge those with
    another effect."""
    source, changes = scenario.provenance, dict[str, object]()
    if source.from_python or source.replanned:
        return None
    for override in source.overrides:
        key, _, text = override.partition("=")
        keys = key.split(".")
        *outer, last = keys
        value = parse(text, Spot("", Path()))
        if "{" in text or last == "file" or any(map(str.isdecimal, keys)):
            return None
        section: object = changes
        for name in outer:
            section = section.setdefault(name, {}) if isinstance(section, dict) else None
        if not isinstance(section, dict) or (
            value is None and (outer or last in (*changes, *_ADDED_TO))
        ):
            return None
        section[last] = list(value) if isinstance(value, list) else value
    return changes


def _steps(scenario: Scenario) -> Iterator[YamlMap]:
    """Yield the rows of `plan.steps`, with dates if the scenario has a start."""
    for step in scenario.rollout.steps:
        row = request_row(step)
        del row["redundancy"]  # the group's own
        if scenario.start and step.time.is_integer():
            row["at"] = str(scenario.start + timedelta(step.time))
        yield row


def _scenario_copy(run: Replication) -> YamlMap:
    """Return the scenario as it stood on day 0, in the explicit form and without its plan."""
    scenario, network = run.scenario, run.network
    document = carried_settings(scenario, _REWRITTEN)
    document["planner"]["policy"] = "forecast"
    document["failures"]["access"] = access_failures(scenario.provenance.settings)
    if blackouts := scenario.failures.blackouts:
        document["failures"]["blackouts"] = [blackout_row(event) for event in blackouts]
    if scenario.earlier:
        document["continues"]["orders"] = [order_row(*order) for order in scenario.earlier.orders]
    steps = {id(step) for step in scenario.rollout.steps}  # a user's request may equal a step
    own = (request for request in run.draw.requests if id(request) not in steps)
    document["rollout"]["schedule"] = [request_row(r) for r in schedulable(network, own)]
    return document | {
        **network_sections(network, scenario.provenance.settings["defaults"]),
        **conditions_section(scenario.conditions),
        **retirements_section(scenario.retirements, 0),
        "groups": group_rows(network, {}),
        "built": equipment(scenario.built),
        "on_order": equipment(scenario.on_order),
    }
