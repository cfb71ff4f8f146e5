"""Every limit refuses what is past it: those of limits.py, and each bound in the schema."""

import json

import openpyxl
import pytest
from pydantic import ValidationError

import gridsim
from gridsim import limits
from gridsim.scenario.schema.root import ScenarioFile
from gridsim.scenario.schema.study import StudyFile
from gridsim.scenario.schema.validation import keys_of, section_of
from tests.support.scenarios import one_node

SMALL = one_node({"a": 1, "b": 1})
FAILING = {"failures": {"gateway": {"mttf": "1 minute", "mttr": "1 minute"}}}
RANDOM = {"horizon": "1 day", "synthetic": {"sites": 4, "nodes": 5}}
POINT = {"type": "Feature", "geometry": {"type": "Point", "coordinates": [9, 50]}}
AREA = {
    "control_centers": [{"id": "hq", "lon": 0, "lat": 0}],
    "shared_risks": [{"id": "x", "area": {"wkt": "POLYGON ((0 0, 1 0, 1 1, 0 0))"}}],
}
DOWN = [{"kind": "gateway", "id": "A"}]
DEEP = limits.NESTING + 1


def sites_from(name):
    return SMALL | {"sites": {"file": name}}


def carrier_from(name):
    return SMALL | {"carrier": {"file": name}}


# The limit, a lower value for it where the real one takes too long to reach, input, and message.
PAST = [
    ("FILE_BYTES", 100, SMALL, "larger than the limit of 100 bytes"),
    ("WORKBOOK_BYTES", 1000, sites_from("s.xlsx"), "unpacks to more than the limit of 1,000"),
    ("TABLE_CELLS", 3, sites_from("s.xlsx"), "limit of 3 cells"),
    ("TABLE_CELLS", 3, sites_from("s.csv"), "limit of 3 cells"),
    ("TABLE_CELLS", 3, sites_from("s.geojson"), "limit of 3 cells"),
    ("NESTING", None, "x-deep: " + "[" * DEEP + "]" * DEEP, "nested more than 50"),
    ("NESTING", None, carrier_from("deep.json"), "deeper than the limit of 50"),
    ("NESTING", None, carrier_from("deep.gml"), "deeper than the limit of 50"),
    ("NESTING", None, carrier_from("deep.graphml"), "deeper than the limit of 50"),
    ("YAML_VALUES", 10, SMALL, "more than 10 values"),
    ("YAML_ALIAS_VALUES", 5, "x-a: &a [1, 2, 3]\nx-b: [*a, *a]", "aliases add more than 5"),
    ("SITES", 1, SMALL, "at most 1 sites"),
    ("SITES", None, {"synthetic": {"sites": 1_000_001}}, "at most 1,000,000"),
    ("OFFERS", 10, RANDOM, "more than 10 offers"),
    ("ROUTE_POINTS", 2, SMALL | AREA, "limit of 2 points"),
    ("EVENTS", None, SMALL | FAILING | {"horizon": "30 years"}, "at most 10,000,000"),
    ("PERIODS", None, SMALL | {"budget": {"amount": 1, "every": "1 minute"}}, "than 100,000"),
    ("CONDITIONS", 1, SMALL | {"conditions": [{"id": n, "down": DOWN} for n in "xy"]}, "at most 1"),
    ("REDUNDANCY", None, SMALL | {"rollout": {"redundancy": 21}}, "at most 20"),
    ("REPLICATIONS", None, SMALL | {"replications": 1_000_001}, "at most 1,000,000"),
]


@pytest.fixture
def files(write, tmp_path):
    rows, book = [("id", "pmu_cost"), ("a", "1"), ("b", "1")], openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(tmp_path / "s.xlsx")
    write("\n".join(map(",".join, rows)), "s.csv")
    features = [POINT | {"properties": {"id": site, "pmu_cost": 1}} for site in "ab"]
    write(json.dumps({"type": "FeatureCollection", "features": features}), "s.geojson")
    write('{"nodes": ' + "[" * DEEP + "]" * DEEP + "}", "deep.json")
    write("graph [ " * DEEP + "] " * DEEP, "deep.gml")
    write("<graphml>" + "<graph>" * DEEP + "</graph>" * DEEP + "</graphml>", "deep.graphml")


@pytest.mark.parametrize(("name", "lower", "document", "message"), PAST, ids=[p[0] for p in PAST])
def test_input_past_a_limit_is_refused(load, files, monkeypatch, name, lower, document, message):
    if lower:
        monkeypatch.setattr(limits, name, lower)
    with pytest.raises(gridsim.InputError, match=message):
        load(document)


def test_a_study_of_too_many_variants_is_refused(write):
    vary = {"seed": list(range(667)), "budget.amount": [1, 2, 3]}
    with pytest.raises(gridsim.InputError, match="at most 2,000 variants"):
        gridsim.study(write({"scenario": write(SMALL).name, "vary": vary}))


def test_no_limit_lacks_a_test():
    assert {case[0] for case in PAST} | {"STUDY_VARIANTS"} == set(filter(str.isupper, vars(limits)))


def sections(section):
    yield section
    for field in keys_of(section).values():
        if inner := section_of(field):
            yield from sections(inner)


def bounds():
    """Each numeric bound that the JSON Schema states, with a value just past it."""
    steps = {"minimum": -1, "maximum": 1, "exclusiveMinimum": 0, "exclusiveMaximum": 0}
    for section in dict.fromkeys([*sections(ScenarioFile), *sections(StudyFile)]):
        schema = section.model_json_schema()
        for name, shape in schema["properties"].items():
            for option in (shape, *shape.get("anyOf", ())):
                for word in sorted(steps.keys() & option.keys()):
                    label = f"{section.__name__}.{name}.{word}"
                    yield pytest.param(section, name, option[word] + steps[word], id=label)


def refused(section, name, value):
    try:
        section.model_validate({name: str(value)})
    except ValidationError as invalid:
        return any(error["loc"][:1] == (name,) for error in invalid.errors())
    return False


@pytest.mark.parametrize(("section", "name", "value"), list(bounds()))
def test_every_bound_in_the_schema_refuses(section, name, value):
    assert refused(section, name, value)


@pytest.mark.parametrize(
    ("key", "most"),
    [
        ("replications", 1_000_000),
        ("verification.samples", 10**9),
        ("verification.availability_states", 20_000_000),
        ("planner.lease_years", 200),
        ("hindsight.max_nodes", 10**9),
    ],
)
def test_a_keys_own_bound_holds_within_that_of_its_type(load, key, most):
    load(SMALL, overrides={key: most})
    with pytest.raises(gridsim.InputError, match=f"{key}: expected at most {most:,}, got"):
        load(SMALL, overrides={key: most + 1})
