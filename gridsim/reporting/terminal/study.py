"""The summary of a study."""

from collections.abc import Iterator

from rich.table import Table

from gridsim.reporting.formatting import plural
from gridsim.reporting.terminal.console import Line, labelled, show, text, under
from gridsim.reporting.wording import estimates
from gridsim.reporting.wording.assumptions import main_assumptions, of_study
from gridsim.reporting.wording.study import nothing_bought
from gridsim.results.study import StudySummary, VariantEntry

VARIANTS_EXPLAINED = 12
_LEGEND = "Means with 95% intervals."
_UNBEATEN = "* No other variant beats it on cost, completion and availability together."


def show_study(study: StudySummary, files: str) -> None:
    """Prints the table of variants and the findings. `files` says where the results are."""
    any_unbeaten = any(variant.unbeaten for variant in study.variants)
    legend = f"{_LEGEND} {_UNBEATEN}" if any_unbeaten else _LEGEND
    headline = [text(words, "bold") for words in (study.name, *nothing_bought(study))]
    lines = [
        *_plan_commands(study),
        *_findings(study),
        *_failures(study),
        *under("Assumed", main_assumptions(of_study(study))),
        ("Files", files),
    ]
    show(*headline, "", _table(study), text(legend), "", labelled(lines))


def _table(study: StudySummary) -> Table:
    with_buses = any(map(estimates.buses, study.variants))
    headings = ["", "Variant", "Cost", "Completion", "Availability", "All survive"]
    if with_buses:
        headings.append("Buses that survive")
    table = Table(box=None, pad_edge=False, header_style="bold")
    for heading in headings:
        table.add_column(heading, overflow="fold")
    for variant in study.variants:
        table.add_row(*map(text, _row(variant, with_buses)))
    return table


def _row(variant: VariantEntry, with_buses: bool) -> list[str]:
    found = variant.estimates
    cells = [
        "*" if variant.unbeaten else "",
        variant.name,
        estimates.metric("cost", found.cost),
        estimates.completion(found, variant.start),
        estimates.metric("availability", found.availability),
        estimates.survival(variant),
    ]
    if with_buses:
        cells.append(estimates.buses(variant))
    return cells


def _plan_commands(study: StudySummary) -> Iterator[Line]:
    commands = dict.fromkeys(v.plan_command for v in study.variants if v.plan_command)
    yield from under("To plan", list(commands)[:VARIANTS_EXPLAINED])
    if len(commands) > VARIANTS_EXPLAINED:
        yield "", f"... and {len(commands) - VARIANTS_EXPLAINED} more in the report."


def _findings(study: StudySummary) -> Iterator[Line]:
    yield from (("Goal", words) for words in estimates.goals(study))
    others = [] if study.goals else [v for v in study.variants if v.differences]
    if others:
        yield "Baseline", study.baseline
    for variant in others[:VARIANTS_EXPLAINED]:
        yield from under("Against it", [variant.name, *estimates.against_baseline(variant)])
    if len(others) > VARIANTS_EXPLAINED:
        yield "", f"... and {len(others) - VARIANTS_EXPLAINED} more in the report."


def _failures(study: StudySummary) -> Iterator[Line]:
    if count := study.failed_runs:
        yield "FAILED", f"{plural(count, 'run')} raised; resuming tries them again"
        for failure in study.failures[:3]:
            yield from under("", [failure.command, f"  {failure.error}"])
