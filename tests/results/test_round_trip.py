"""design.yaml and plan.yaml load back to the scenario that they were written from."""

from dataclasses import fields, replace
from typing import get_args

import pytest

import gridsim
from gridsim.results.design import design
from gridsim.scenario import loading
from gridsim.scenario.sampling import draw
from gridsim.scenario.schema.fields import Section
from gridsim.scenario.schema.root import ScenarioFile
from tests.support.scenarios import CASES

SCENARIOS = [CASES / "every-key.yaml", *sorted(CASES.glob("round-trip/*.yaml"))]
each_scenario = pytest.mark.parametrize("path", SCENARIOS, ids=lambda path: path.stem)

# These say how to read a file, and are no part of what it describes.
READING_KEYS = {"format", "extends", "sheet", "encoding", "delimiter", "decimal", "date_order"}
READING_KEYS |= {"columns", "status_words", "length_unit"}
READING_KEYS |= {"keep", "keep_within"}  # of another file, which no written scenario relies on


def declared(section, name):
    """A key, as `Class.key` of the class that declares it."""
    owner = next(base for base in section.__mro__ if name in base.__annotations__)
    return f"{owner.__name__}.{name}"


def schema_keys(annotation):
    if isinstance(annotation, type) and issubclass(annotation, Section):
        for name, field in annotation.model_fields.items():
            if name not in READING_KEYS:
                yield declared(annotation, name)
                yield from schema_keys(field.annotation)
    for inner in get_args(annotation):
        yield from schema_keys(inner)


def keys_off_default(value):
    if isinstance(value, Section):
        for name, inner in value:
            if inner != type(value).model_fields[name].default:
                yield declared(type(value), name)
                yield from keys_off_default(inner)
    elif isinstance(value, list | dict):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from keys_off_default(inner)


def model(scenario):
    """A scenario's fields by name, with all that is random or made by a rule drawn."""
    drawn = draw(scenario)
    targets = {name: group.redundancy for name, group in drawn.network.groups.items()}
    requests = []
    for request in drawn.requests:  # each with the redundancy that its group then has
        lowers = request.redundancy < targets[request.group]
        targets[request.group] = max(targets[request.group], request.redundancy)
        if request.sites or not lowers:
            time, redundancy = round(request.time, 6), targets[request.group]
            requests.append(replace(request, time=time, redundancy=redundancy))
    found = {field.name: getattr(scenario, field.name) for field in fields(scenario)}
    del found["provenance"], found["synthetic"]
    found["conditions"] = [vars(replace(condition)) for condition in scenario.conditions]
    return found | {"network": vars(replace(drawn.network)), "rollout": requests}


def budget_ahead(budget):
    """A budget's rules, and its next allocations. That of day 0 is in the design's balance."""
    if budget is None:
        return None
    amounts = [round(amount, 4) for amount in budget.first(8)[1:]]
    return replace(budget, listed=(), recurring=0), amounts


def test_the_scenarios_set_every_key(monkeypatch):
    files, build = [], loading.build_scenario

    def spy(context, *more):
        files.append(context.file)
        return build(context, *more)

    monkeypatch.setattr(loading, "build_scenario", spy)
    for path in SCENARIOS:
        gridsim.load(path)
    keys = set(schema_keys(ScenarioFile))
    assert {"ScenarioFile.currency", "Mode.mttr", "OfferRule.nodes"} <= keys
    assert sorted(keys - set(keys_off_default(files))) == [], "set these in tests/cases/round-trip"


@each_scenario
def test_a_design_that_stops_on_day_zero_is_the_same_scenario(path, tmp_path):
    scenario = gridsim.load(path, overrides={"horizon": "0 days"})
    gridsim.save(gridsim.run(scenario), tmp_path / "out")
    later = gridsim.load(tmp_path / "out/design.yaml")
    before, after = model(scenario), model(later)
    assert after.pop("replications") == 1
    del before["replications"]
    books, books_after = before.pop("earlier"), after.pop("earlier")
    if books:  # else the design is the first to have any
        assert books_after == books
    assert budget_ahead(after.pop("budget")) == budget_ahead(before.pop("budget"))
    assert after == before


@each_scenario
def test_a_plan_with_its_own_copy_is_the_same_scenario(path, tmp_path):
    scenario = gridsim.load(path)
    # Without the path, as for a scenario from Python, the plan can't extend the user's file.
    result = gridsim.plan(replace(scenario, provenance=replace(scenario.provenance, path=None)))
    gridsim.save(result, tmp_path / "out")
    assert (tmp_path / "out/scenario.yaml").exists()
    assert model(gridsim.load(tmp_path / "out/plan.yaml")) == model(result.scenario)


def test_a_key_that_no_writer_names_is_carried():
    scenario = gridsim.load(CASES / "every-key.yaml")
    settings = scenario.provenance.settings
    settings["weather"] = {"wind": 9}
    settings["defaults"]["mast_cost"] = 3
    document = design(gridsim.run(scenario).first)
    assert (document["weather"], document["defaults"]) == ({"wind": 9}, {"mast_cost": 3})
