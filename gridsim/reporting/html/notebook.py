"""What a result shows in a notebook: its verdict and main figures, with no style or script."""

from collections.abc import Iterable, Sequence
from html import escape

from gridsim.reporting.direction import in_reading_order
from gridsim.reporting.formatting import plural
from gridsim.reporting.html import study_summary, summary
from gridsim.reporting.html.listings import Cell
from gridsim.reporting.wording import cautions
from gridsim.reporting.wording.assumptions import of_study
from gridsim.reporting.wording.conditions import ConditionWords
from gridsim.reporting.wording.headline import technical_headline
from gridsim.reporting.wording.names import Naming
from gridsim.reporting.wording.summary_lines import summary_lines
from gridsim.results.outcome import Outcome
from gridsim.results.study import StudySummary

ROWS_SHOWN = 10


def result_view(outcome: Outcome) -> str:
    data = outcome.data
    trouble = [
        (
            t.entry.verdict.capitalize(),
            f"bus {t.name}" if t.bus else t.name,
            f"{t.cause} {t.remedy}",
        )
        for t in summary.trouble(outcome)
    ]
    found = [(label, "; ".join(lines)) for label, lines in summary_lines(outcome)]
    lines, rest = ConditionWords(outcome).worst_first(ROWS_SHOWN - 1)
    conditions = [("Condition", line.in_full()) for line in lines]
    if rest:
        conditions.append(("", rest))
    return _view(
        data.name,
        technical_headline(outcome).sentences,
        [_table(trouble), _table(conditions), _table(found), _table(summary.key_figures(outcome))],
        [*cautions.cautions(outcome, Naming(outcome.audit.network)), *data.assumptions],
        cautions.all_warnings(data),
    )


def study_view(study: StudySummary) -> str:
    headlines = study_summary.answer(study)
    if study.failed_runs:
        headlines.insert(0, f"{plural(study.failed_runs, 'run')} did not finish.")
    columns, rows = study_summary.variants(study)
    table = _table([list(map(_text, row)) for row in rows], [heading for heading, _ in columns])
    notes = ["Means with 95% intervals.", *of_study(study)]
    return _view(study.name, headlines, [table], notes, study.provenance.warnings)


def _text(cell: Cell) -> str:
    return f"{cell.text} ({cell.note})" if cell.note else cell.text


def _view(
    name: str,
    headlines: Iterable[str],
    tables: Iterable[str],
    notes: Iterable[str],
    warnings: Iterable[str],
) -> str:
    parts = [
        f"<h4>{_shown(name)}</h4>",
        *(f"<p><strong>{_shown(headline)}</strong></p>" for headline in headlines),
        *tables,
        *(f"<p>Warning: {_shown(warning)}.</p>" for warning in warnings),
        f"<p><small>{_shown(' '.join(notes))}</small></p>",
    ]
    # These classes keep Jupyter from taking text between dollar signs for mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _shown(text: str) -> str:
    return escape(in_reading_order(text))


def _table(rows: Sequence[Sequence[str]], headings: Sequence[str] = ()) -> str:
    if not rows:
        return ""
    body = "".join(_row("td", row) for row in rows[:ROWS_SHOWN])
    more = f"<p>... and {len(rows) - ROWS_SHOWN:,} more.</p>" if len(rows) > ROWS_SHOWN else ""
    return f"<table>{_row('th', headings) if headings else ''}{body}</table>{more}"


def _row(tag: str, cells: Iterable[str]) -> str:
    inner = "".join(f'<{tag} style="text-align: left">{_shown(cell)}</{tag}>' for cell in cells)
    return f"<tr>{inner}</tr>"
