"""The folder of a study, and what goes into its files."""

from pathlib import Path

from gridsim.reporting.folder import Writer, json_writer, require_free, require_writable
from gridsim.reporting.html.study_report import study_page
from gridsim.reporting.outputs import ALL_FILES, CHECKPOINT
from gridsim.reporting.tables import study as study_tables
from gridsim.results.serialization import as_json
from gridsim.studies.study import StudyOutcome


def checkpoint_in(folder: Path) -> Path:
    """Return where a study saves its runs in this folder.

    Raise InputError if the folder can't be written to, or holds results and no saved study.
    """
    require_writable(folder)
    if not (folder / CHECKPOINT).exists():
        require_free(folder, ALL_FILES)
    return folder / CHECKPOINT


def study_files(study: StudyOutcome) -> dict[str, Writer]:
    """Return a writer for each of the study's files, by name."""
    return {
        "report.html": lambda file: file.write(study_page(study.data)),
        "summary.csv": study_tables.summary(study).write_csv,
        "runs.csv": study_tables.runs(study).write_csv,
        "study.json": json_writer(as_json(study.data)),
    }
