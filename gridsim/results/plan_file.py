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
    equipment,
    explicit,
    given,
    groups,
    in_days,
    plan_links,
    request_row,
    stated,
)
from gridsim.scenario.tree import Spot
from gridsim.scenario.yaml_reading import parse
from gridsim.version import FORMAT

BESIDE = "scenario.yaml"
_SPELLED_OUT = ("defaults", "offer_rule", "synthetic", "plan")


def plan_documents(run: Replication, folder: Path) -> dict[str, YamlMap]:
    """By file name. It extends the user's own file, so that new prices there apply. Where that
    file is not the whole scenario, it extends a copy beside it."""
    scenario, path = run.scenario, run.scenario.provenance.path
    changes, files = _changes(scenario), dict[str, YamlMap]()
    if path is None or changes is None:
        files[BESIDE], changes, base = _on_day_zero(run), {}, BESIDE
    else:
        base = _relative(path, folder)
    planner = changes.get("planner", {}) | {"policy": "plan", "carrier_aware": True}
    plan = changes.pop("plan", {}) | plan_links(scenario.plan) | {"steps": list(_steps(scenario))}
    head = {"format": FORMAT, "extends": base, "name": scenario.name, "seed": scenario.seed}
    return files | {"plan.yaml": head | changes | {"planner": planner, "plan": plan}}


def _relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path.parent.resolve() / path.name, folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.as_posix()


def _changes(scenario: Scenario) -> YamlMap | None:
    """The overrides as keys, or None where merging them would not do what they did."""
    source, changes = scenario.provenance, dict[str, object]()
    if source.from_python or source.replanned:
        return None
    for key, _, text in (override.partition("=") for override in source.overrides):
        *outer, last = keys = key.split(".")
        value = parse(text, Spot("", Path()))
        if "{" in text or last == "file" or any(map(str.isdecimal, keys)):
            return None
        section: object = changes
        for name in outer:
            section = section.setdefault(name, {}) if isinstance(section, dict) else None
        if not isinstance(section, dict) or (value is None and (outer or last in changes)):
            return None
        section[last] = list(value) if isinstance(value, list) else value
    return changes


def _steps(scenario: Scenario) -> Iterator[YamlMap]:
    for step in scenario.rollout.steps:
        row = request_row(step)
        del row["redundancy"]  # the group's own
        if scenario.start and step.time.is_integer():
            row["at"] = str(scenario.start + timedelta(step.time))
        yield row


def _on_day_zero(run: Replication) -> YamlMap:
    scenario, network, settings = run.scenario, run.network, run.scenario.provenance.settings
    document = {key: value for key, value in settings.items() if key not in _SPELLED_OUT}
    document["planner"] = settings["planner"] | {"policy": "forecast"}
    document["failures"] = settings["failures"] | {"access": access_failures(settings)}
    if scenario.earlier:
        document["continues"] = settings["continues"] | {
            "orders": [
                item.to_dict() | given({"lead_time": in_days(lead), "install_time": in_days(work)})
                for item, lead, work in scenario.earlier.orders
            ]
        }
    steps = set(map(id, scenario.rollout.steps))
    own = stated(network, (request for request in run.draw.requests if id(request) not in steps))
    return document | {
        **explicit(network),
        "groups": groups(network, {}),
        "built": equipment(scenario.built),
        "on_order": equipment(scenario.on_order),
        "rollout": {"schedule": list(map(request_row, own))},
    }
