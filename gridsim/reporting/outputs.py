"""The names of all results' files, and what goes into those of `run`, `plan` and `verify`."""

from pathlib import Path
from typing import Any

from gridsim.model.scenario import Scenario
from gridsim.reporting.eventlog import write_events
from gridsim.reporting.folder import Writer, json_writer
from gridsim.reporting.geojson import network_geojson
from gridsim.reporting.html.result_report import result_page
from gridsim.reporting.tables import assets
from gridsim.reporting.tables import result as result_tables
from gridsim.reporting.wording.scores import plan_of
from gridsim.reporting.workbook import result_workbook
from gridsim.results.assumptions import IDEAL_CARRIER
from gridsim.results.design import design
from gridsim.results.outcome import Outcome
from gridsim.results.plan_file import BESIDE, plan_documents
from gridsim.results.serialization import as_json
from gridsim.scenario.yaml_writing import dump

CHECKPOINT = "study.db"
# These mark a folder as holding results. A file named buses.csv does not: it may be the user's own.
RUN_FILES = (
    "result.json",
    "design.yaml",
    "events.jsonl",
    "report.html",
    "verdicts.csv",
    "purchases.csv",
    "network.geojson",
    "result.xlsx",
)
STUDY_FILES = ("runs.csv", "summary.csv", "study.json", "report.html")
ALL_FILES = tuple(dict.fromkeys([*RUN_FILES, *STUDY_FILES, CHECKPOINT]))
_PREFACES = {
    "design.yaml": [
        "The network that a run ended with: input for `gridsim verify`, or for a later run.",
        "Its day 0 is that run's horizon. `continues` has the books as they stood then.",
    ],
    "plan.yaml": [
        "A plan: `gridsim run plan.yaml` buys the same things. You may edit it.",
        "Each step installs a PMU, or buys the links that keep the buses under `observe` seen.",
        "What the listed links can't meet is planned online.",
    ],
    BESIDE: ["The scenario that plan.yaml was made for, with every price spelled out."],
}


def claimed_by(scenario: Scenario) -> list[str]:
    """Return the file names that must be free, as far as they are known before the work."""
    names = list(ALL_FILES)
    if scenario.observability:
        names.append("buses.csv")
    if scenario.network.duct_rule:
        names.append("ducts.csv")
    if scenario.plan.spend is not None:
        names.append("next_best.csv")
    return names


def result_files(outcome: Outcome, folder: Path) -> dict[str, Writer]:
    """Return a writer for each of the result's files, by name."""
    data, run = outcome.data, outcome.first
    files: dict[str, Writer] = {
        "report.html": lambda file: file.write(result_page(outcome)),
        "result.xlsx": lambda file: file.buffer.write(result_workbook(outcome)),
        "verdicts.csv": result_tables.groups(outcome).write_csv,
    }
    if data.buses:
        files["buses.csv"] = result_tables.buses(outcome).write_csv
    if data.ducts:
        files["ducts.csv"] = assets.ducts(outcome).write_csv
    if (plan := plan_of(data)) and plan.next_best:
        files["next_best.csv"] = result_tables.next_best(outcome).write_csv
    if run:
        files["purchases.csv"] = result_tables.purchases(outcome).write_csv
        files["design.yaml"] = _yaml_writer("design.yaml", design(run), data.ideal_carrier)
        files["events.jsonl"] = lambda file: write_events(run, file)
    if run and data.command == "plan":
        for name, document in plan_documents(run, folder).items():
            files[name] = _yaml_writer(name, document, data.ideal_carrier)
    if features := network_geojson(outcome):
        files["network.geojson"] = json_writer(features, indent=None)
    # Last, so that its presence means all are there.
    return files | {"result.json": json_writer(as_json(data))}


def _yaml_writer(name: str, document: dict[str, Any], ideal_carrier: bool) -> Writer:
    preface = list(_PREFACES[name])
    if ideal_carrier:
        preface.append(IDEAL_CARRIER)
    comments = "".join(f"# {line}\n" for line in preface)
    return lambda file: file.write(comments + dump(document))
