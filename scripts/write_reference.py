"""Writes the key reference and the JSON Schemas in docs/ from gridsim's schema."""

import json
import re
from collections import defaultdict
from pathlib import Path

from gridsim.results.schema import result_schema
from gridsim.scenario.schema.reference import json_schema, reference
from gridsim.scenario.schema.root import ScenarioFile
from gridsim.scenario.schema.study import StudyFile

DOCS = Path(__file__).parents[1] / "docs"
WORTH_A_LINK = 3  # rows; fewer are quicker to read in place
PREFACE = """\
<!-- Written by `make reference`. Change gridsim/scenario/schema, not this page. -->
# {title}

[{guide}]({guide}) explains how these keys work together. For completion and checks in an editor,
point it at [{schema}]({schema}), which `gridsim schema{option}` also prints.

"""


def without_repeats(markdown: str) -> str:
    """Return the reference with a link in place of the rows that an earlier table has too."""
    first_under: dict[str, str] = {}
    sections = []
    for section in re.split(r"\n\n(?=## )", markdown.rstrip()):
        lines = section.splitlines()
        heading = lines[0].removeprefix("## ")
        rows = [line for line in lines if line.startswith("| `")]
        by_origin = defaultdict(list)
        for row in rows:
            by_origin[first_under.setdefault(row, heading)].append(row)
        repeated = {
            origin: shared
            for origin, shared in by_origin.items()
            if origin != heading and len(shared) >= WORTH_A_LINK
        }
        lines = [line for line in lines if not any(line in shared for shared in repeated.values())]
        if not set(rows) & set(lines):
            lines = [line for line in lines if not line.startswith("|")]
        text = "\n".join(lines).rstrip()
        sections.append(f"{text}\n\n{links_to(repeated)}" if repeated else text)
    return "\n\n".join(sections) + "\n"


def in_three_columns(markdown: str) -> str:
    """Return the reference with each default beside its value, as most keys have none."""
    markdown = markdown.replace("| Value | Default |", "| Value |")
    markdown = markdown.replace("|---|---|---|---|", "|---|---|---|")
    markdown = markdown.replace(" |  | ", " | ").replace(" | required | ", ", required | ")
    return re.sub(
        r"^(\| [^|]+\| [^|]+) \| (`[^|]+`) \| ", r"\1; default \2 | ", markdown, flags=re.M
    )


def links_to(repeated: dict[str, list[str]]) -> str:
    """Return a sentence that names the keys of these rows, and links to where each stands."""
    links = []
    for heading, rows in repeated.items():
        keys = ", ".join(row.split()[1] for row in rows)
        anchor = re.sub(r"[^\w ]", "", heading).lower().replace(" ", "-")
        links.append(f"{keys} as in [{heading.split(', ')[0]}](#{anchor})")
    return f"Shared keys: {'; '.join(links)}."


def pages() -> dict[str, str]:
    found = {}
    for kind, root, guide, option in (
        ("scenario", ScenarioFile, "scenarios.md", ""),
        ("study", StudyFile, "studies.md", " --study"),
    ):
        schema, title = f"{kind}.schema.json", f"{kind.capitalize()} reference"
        preface = PREFACE.format(title=title, guide=guide, schema=schema, option=option)
        tables = in_three_columns(reference(root, "Top level"))
        found[f"{kind}-reference.md"] = preface + without_repeats(tables)
        found[schema] = json.dumps(json_schema(root), indent=1) + "\n"
    for name, of_study in (("result", False), ("study-result", True)):
        found[f"{name}.schema.json"] = json.dumps(result_schema(of_study), indent=1) + "\n"
    return found


if __name__ == "__main__":
    for name, text in pages().items():
        (DOCS / name).write_text(text, encoding="utf-8")
