"""Writes the key reference and the JSON Schemas in docs/ from gridsim's schema."""

import json
from pathlib import Path

from gridsim.results.schema import result_schema
from gridsim.scenario.schema.reference import json_schema, legend, reference
from gridsim.scenario.schema.root import ScenarioFile
from gridsim.scenario.schema.study import StudyFile

DOCS = Path(__file__).parents[1] / "docs"
PREFACE = """\
<!-- Written by `make reference`. Change gridsim/scenario/schema, not this page. -->
# {title}

[{guide}]({guide}) explains how these keys work together. For completion and checks in an editor,
point it at [{schema}]({schema}), which `gridsim schema{option}` also prints.

"""


def pages() -> dict[str, str]:
    found = {}
    for kind, root, guide, option, terms in (
        ("scenario", ScenarioFile, "scenarios.md", "", legend() + "\n\n"),
        ("study", StudyFile, "studies.md", " --study", ""),
    ):
        schema, title = f"{kind}.schema.json", f"{kind.capitalize()} reference"
        preface = PREFACE.format(title=title, guide=guide, schema=schema, option=option)
        found[f"{kind}-reference.md"] = preface + terms + reference(root, "Top level")
        found[schema] = json.dumps(json_schema(root), indent=1) + "\n"
    for name, of_study in (("result", False), ("study-result", True)):
        found[f"{name}.schema.json"] = json.dumps(result_schema(of_study), indent=1) + "\n"
    return found


if __name__ == "__main__":
    for name, text in pages().items():
        (DOCS / name).write_text(text, encoding="utf-8")
