import random
from decimal import Decimal
from pathlib import Path

import pytest
import yaml

import gridsim
from gridsim.scenario.tree import Spot
from gridsim.scenario.yaml_reading import parse
from gridsim.scenario.yaml_writing import dump, inline
from tests.support.scenarios import CASES, ROOT, TINY

AS_TYPED = """\
x-usual: &usual {gateway_cost: 1e6}
start: 2027-01-01
horizon: 2029-01-01
seed:\xa0010
carrier:
  nodes:
    - {id: NO, <<: *usual}
    - {<<: *usual, id: 12:30, gateway_cost: 1_000.5}
sites: [{id: 010}, {id: 1.10}, {id: null}, {id: 2027-02-30}, {id: Łódź}]
control_centers: [{id: true}]
planner: {carrier_aware: NO}
"""


@pytest.mark.parametrize(
    ("encoding", "newline"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")]
)
def test_values_mean_what_the_writer_meant(tmp_path, encoding, newline):
    (tmp_path / "s.yaml").write_text(AS_TYPED, encoding=encoding, newline=newline)
    scenario = gridsim.load(tmp_path / "s.yaml")
    costs = {name: node.gateway_cost for name, node in scenario.network.nodes.items()}
    assert costs == {"NO": 1_000_000, "12:30": Decimal("1000.5")}
    assert list(scenario.network.sites) == ["010", "1.10", "null", "2027-02-30", "Łódź"]
    assert (scenario.seed, scenario.horizon, scenario.planner.carrier_aware) == (10, 731, False)


def test_a_scenario_extends_another_and_paths_stay_with_their_file(write, tmp_path):
    (tmp_path / "base").mkdir()
    write("name,cost of PMU\nx,4\n", "base/sites.csv")
    base = (
        AS_TYPED.replace("sites: [", "x-sites: [")
        + "sites: {file: sites.csv, columns: {pmu_cost: cost of PMU}}\n"
    )
    write(
        base + "budget: {amount: 5, every: 1 year}\nwork: {installation_crews: 2}\n",
        "base/base.yaml",
    )
    scenario = gridsim.load(
        write("extends: base/base.yaml\nbudget: {amount: 7}\nwork: null\n", "top.yaml")
    )
    assert scenario.budget.first(3) == [7, 7, 7]
    assert (scenario.work.installation_crews, scenario.network.sites["x"].pmu_cost) == (None, 4)
    assert list(scenario.provenance.checksums) == ["top.yaml", "base/base.yaml", "base/sites.csv"]


def test_an_override_leaves_what_an_alias_shares_alone(write):
    text = (
        TINY.read_text()
        .replace("carrier_link: {", "carrier_link: &mode {")
        .replace("{mttf: 2 years, mttr: 1 day}", "*mode")
    )
    modes = gridsim.load(
        write(text), overrides={"failures.gateway.mttr": "2 days"}
    ).failures.by_kind
    assert (modes["gateway"].repair.mean, modes["carrier_link"].repair.mean) == (2, 0.5)


@pytest.mark.parametrize(
    "value",
    [
        "a: b",
        "",
        " x",
        "null",
        "~",
        "-",
        "é\n",
        "[1]",
        "#",
        "1,5",
        "a - b",
        {"k": ["1", "x y"]},
        None,
    ],
)
def test_inline_text_reads_back_as_it_was(value):
    assert parse(inline(value), Spot("test", Path())) == value


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("name: a\nname: b\n", ":2: name: repeated key"),
        ("name: " + "[" * 60 + "]" * 60, "nested more than"),
        ("name: " + "[" * 100_000, "nest"),
        (
            "a0: &a0 [x, x]\n"
            + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(40)),
            "aliases add",
        ),
        ("a: &a [*a]\n", "no finished anchor"),
        ("name: !!python/object:os.getcwd {}\n", "tags are not supported"),
        ("name: a\n---\nname: b\n", "found a second"),
        ("carrier:\n\tnodes: []\n", "not tabs"),
        ("extends: s.yaml\n", "never end"),
        ("format: 2\nnovelty: 1\n", "reads format 1"),
        ("", "expected YAML keys"),
    ],
    ids=lambda text: text[:20],
)
def test_documents_that_are_refused(write, text, expected):
    with pytest.raises(gridsim.InputError, match=expected):
        gridsim.load(write(text, "s.yaml"))


def test_mangled_scenarios_run_or_raise_the_input_error(write):
    rng, outcomes = random.Random(0), set()
    sources = [path.read_text() for path in (TINY, CASES / "duct.yaml", CASES / "every-key.yaml")]
    scraps = [
        *"{}[]:,-&*#!'\n ",
        "null",
        "-1",
        "0",
        "1e400",
        ".nan",
        "1e-400",
        "9" * 30,
        "[]",
        "{}",
        "A",
        "0 days",
        "1e9 years",
    ]
    for _ in range(700):
        words = rng.choice(sources).replace(",", " ,").replace("}", " }").split(" ")
        spots = [i for i, word in enumerate(words) if word]
        for spot in rng.sample(spots, rng.randint(1, 2)):
            words[spot] = rng.choice(scraps) if rng.random() < 0.7 else words[rng.choice(spots)]
        try:
            scenario = gridsim.load(write(" ".join(words), "s.yaml"), overrides={"replications": 1})
            gridsim.check(scenario)
            (gridsim.run if scenario.horizon else gridsim.verify)(scenario)
            outcomes.add("ran")
        except gridsim.InputError as error:
            assert error.problems
            outcomes.add("refused")
    assert outcomes == {"ran", "refused"}


def test_what_is_written_reads_back_the_same_here_and_in_other_readers():
    rng = random.Random(0)
    pieces = [
        *"ab19 .-:#'\"\\,[]{}&*!|>%@`~\n\tü\u2028",
        "NO",
        "null",
        "1e3",
        "010",
        "2027-01-01",
        "on",
    ]
    ids = ["".join(rng.choices(pieces, k=rng.randint(1, 3))) for _ in range(2000)]
    rows = [{"id": name, "to": {name: [name]}} for name in ids]
    document = {"section": {"rows": rows, "ids": ids, "none": []}}
    assert parse(dump(document), Spot("", ROOT)) == document
    numbers = {"a": [1e-9, 0.1, 1e15, 3], "b": {"c": True, "d": None}}
    assert yaml.safe_load(dump(document | numbers)) == document | numbers
