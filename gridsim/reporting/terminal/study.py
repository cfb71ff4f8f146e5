"""The summary of a study."""

from collections.abc import Iterator

from rich.table import Table

from gridsim.reporting.formatting import plural
from gridsim.reporting.terminal.console import Line, labelled, show, text, under
from gridsim.reporting.wording import study_table
from gridsim.reporting.wording.assumptions import main_assumptions, of_study
from gridsim.reporting.wording.study import answer
from gridsim.reporting.wording.study_names import labels
from gridsim.results.study import StudySummary

ASSUMPTIONS_SHOWN = FAILURES_SHOWN = 3


def show_study(study: StudySummary, files: str, details: bool = False) -> None:
    """Print the answer and the table of variants. `files` says where the results are. With
    `details`, print every assumption and every failed run."""
    first, *rest = answer(study)
    lines = [
        *_failures(study, len(study.failures) if details else FAILURES_SHOWN),
        *_plans(study),
        *under("Assumed", map(str, of_study(study)) if details else _assumed(study)),
        ("Files", files),
    ]
    opening = [text(study.name, "bold"), text(first, "bold"), *map(text, rest)]
    show(*opening, "", _table(study), *map(text, study_table.legend(study)), "", labelled(lines))


def _table(study: StudySummary) -> Table:
    """Return the variants' means. Their intervals are left to the report."""
    named, columns = labels(study), study_table.columns(study)
    table = Table(box=None, pad_edge=False, header_style="bold")
    table.add_column("Variant", overflow="fold")
    for column in columns:
        table.add_column(column.heading, overflow="fold", justify="right")
    for variant in study.variants:
        cells = [column.cell(variant).mean for column in columns]
        if not variant.runs:
            cells[0] = "no plan" if variant.refusal else "no run finished"
        table.add_row(*map(text, [named[variant.name], *cells]))
    return table


def _assumed(study: StudySummary) -> list[str]:
    found = main_assumptions(of_study(study))
    if len(found) <= ASSUMPTIONS_SHOWN + 1:
        return found
    return [*found[:ASSUMPTIONS_SHOWN], f"--details lists {len(found) - ASSUMPTIONS_SHOWN} more."]


def _plans(study: StudySummary) -> Iterator[Line]:
    if any(variant.plan_command for variant in study.variants):
        yield "To plan", "Add `command: plan` to the study."
    elif study.planned:
        yield "Plans", "The report has the command that writes each variant's plan.yaml."


def _failures(study: StudySummary, most: int) -> Iterator[Line]:
    if count := study.failed_runs:
        yield "FAILED", f"{plural(count, 'run')} raised; resuming tries them again"
        for failure in study.failures[:most]:
            yield from under("", [failure.command, f"  {failure.error}"])
