"""The docs' commands and examples work, and the generated pages are current."""

import json
import os
import re
import runpy
import shlex
import subprocess
import sys

import pytest

import gridsim
from gridsim import limits
from gridsim.metrics.catalog import METRICS
from gridsim.scenario.schema.root import ScenarioFile
from gridsim.scenario.schema.validation import keys_of, section_of
from tests.support.scenarios import ROOT

DOCS = ROOT / "docs"
ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT)}


def page(name):
    return (DOCS / name).read_text(encoding="utf-8")


def followed(name, cli, write):
    """Write a page's files, and run its commands."""
    for file, text in re.findall(r"`([\w.-]+)`:\n\n```\w+\n(.*?)```", page(name), re.S):
        write(text, file)
    commands = "\n".join(re.findall(r"```sh\n(.*?)\n```", page(name), re.S))
    return [cli(*shlex.split(command)[1:]) for command in commands.splitlines()]


def test_the_recipes_run(cli, write, tmp_path):
    done = followed("recipes.md", cli, write)
    assert [each.exit_code for each in done] == [0] * 5 + [1, 0, 0, 1] + [0] * 12
    results = {p.parent.name: json.loads(p.read_text()) for p in tmp_path.glob("*/result.json")}
    assert [results[name]["plan"]["pmus"] for name in ("see", "seen", "again")] == [3, 5, 3]
    assert [results[name]["blinding"]["blinding"] > 0 for name in ("see", "seen")] == [True, False]
    protected = [bus["id"] for bus in results["sum"]["buses"] if bus["verdict"] == "survives"]
    assert len(protected) == 3 and "9" in protected
    assert results["sum"]["observability"] == pytest.approx(8 / 9)
    assert results["sum"]["plan"]["cost"] <= 350_000 and results["sum"]["plan"]["next_best"]
    assert results["seen"]["plan"]["cost"] == 451_000
    assert results["again"]["plan"]["kept"]["dropped"] == []
    assert any(bus["late"] for bus in results["tight"]["buses"])
    assert len(results["storm"]["regions"][0]["dark_buses"]) == 9
    assert {"kind": "carrier_node", "id": "2"} in results["storm-proof"]["hazards"][0]["components"]
    asked = [results[name]["conditions"] for name in ("tuesday", "dark", "backup")]
    assert [[(each["id"], each["verdict"]) for each in conditions] for conditions in asked] == [
        [("while", "survives")],
        [("dark", "survives")],
        [("only-control", "survives"), ("only-backup", "survives")],
    ]
    assert results["dark"]["cost"]["site_batteries"] > 0
    assert results["closing"]["retirements"][0]["weaker_buses"]
    assert results["ready"]["retirements"][0]["done"] and results["ready"]["purchases"]
    assert results["repairs"]["downtime"][0]["stage"] == "spare"
    assert int(json.loads((tmp_path / "spares/study.json").read_text())["goals"][0]["value"]) > 0
    assert "now owned from the start: 2 PMUs" in done[-1].stdout
    assert "PMU Brook" in done[-1].stdout


def test_the_tutorial_runs(cli, write, tmp_path):
    done = followed("tutorial.md", cli, write)
    assert [each.exit_code for each in done] == [0, 0, 0, 0, 0, 1]
    assert "cut off: " in done[3].stdout
    assert "shared risk Rhine bridge" in done[-1].stdout and "for 52,000" in done[-1].stdout
    assert "Hanekenfähr" in (tmp_path / "first/verdicts.csv").read_text(encoding="utf-8")


def test_the_python_and_study_examples_run(cli, write, capsys):
    cli("init")
    exec("".join(re.findall(r"```python\n(.*?)```", page("python.md"), re.S)), {})
    printed = capsys.readouterr().out
    assert printed.startswith("True ")
    assert re.search(r"Mill +survives.*Dam +fails", printed, re.S)
    assert "<DataFrame sites>" in printed and "pmu_cost" in printed
    studies = re.findall(r"```yaml\n(.*?)```", page("studies.md"), re.S)
    assert [gridsim.study(write(text)).finished for text in studies] == [True] * 3


def test_the_reference_is_current():
    for name, text in runpy.run_path(ROOT / "scripts/write_reference.py")["pages"]().items():
        assert page(name) == text, "run `make reference`"


def test_the_reference_names_every_key_under_its_section():
    named = {}
    for text in page("scenario-reference.md").split("\n## ")[1:]:
        heading, body = text.split("\n", 1)
        keys = re.findall(r"^(?:\| [^|]+|Shared keys: .*|Sections: .*)", body, re.M)
        for path in re.findall(r"`([\w.]+)`", heading) or [""]:
            named[path] = set(re.findall(r"`(\w+)`", " ".join(keys)))
    waiting = [("", ScenarioFile)]
    for path, section in waiting:
        assert set(keys_of(section)) <= named[path], path
        for name, field in keys_of(section).items():
            if inner := section_of(field):
                waiting.append((f"{path}.{name}".lstrip("."), inner))


def test_limits_metrics_and_public_names_are_documented():
    for name in filter(str.isupper, vars(limits)):
        assert f"| `{name}` | {getattr(limits, name):,} |" in page("input-files.md")
    assert all(f"`{name}`" in page("studies.md") for name in METRICS)
    assert all(f"`{name}" in page("python.md") for name in gridsim.__all__ if name[0] != "_")


@pytest.mark.parametrize(
    "path", [ROOT / "README.md", *sorted(DOCS.glob("*.md"))], ids=lambda p: p.name
)
def test_links_lead_somewhere(path):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", path.read_text("utf-8")):
        linked = path.parent / target if target else path
        assert linked.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.M)
            plain = (re.sub(r"[^\w -]", "", heading).lower() for heading in headings)
            assert anchor in [heading.replace(" ", "-") for heading in plain]


def test_the_readme_and_the_index_lead_to_every_page():
    pages = {path.name for path in DOCS.glob("*.md")} - {"README.md"}
    for path in (ROOT / "README.md", DOCS / "README.md"):
        assert pages <= set(re.findall(r"([\w-]+\.md)\)", path.read_text("utf-8")))


def own_policy_example():
    return re.search(r"```python\n(.*?)```", page("policies.md"), re.S)[1]


def test_the_page_on_policies_runs_as_a_script(write):
    script = write(own_policy_example(), "example.py")
    ran = subprocess.run([sys.executable, script], env=ENVIRONMENT, capture_output=True, text=True)
    assert re.search(r"gateway +\d+.*planner.policy=thrifty .* lower", ran.stdout, re.S), ran


def test_the_page_on_policies_runs_in_a_jupyter_kernel(tmp_path):
    from nbclient import NotebookClient
    from nbformat.v4 import new_code_cell, new_notebook

    cells = list(map(new_code_cell, (own_policy_example(), "result", "study")))
    notebook = NotebookClient(new_notebook(cells=cells), timeout=300).execute(
        env=ENVIRONMENT, cwd=tmp_path
    )
    printed, result, study = (cell.outputs for cell in notebook.cells)
    assert "planner.policy=thrifty" in "".join(output.text for output in printed)
    assert "All 12 groups survive" in result[0].data["text/html"]
    assert "policy roa" in study[0].data["text/html"]
