"""The report of a study."""

from gridsim.reporting.html import study_charts, study_summary
from gridsim.reporting.html.pages import render
from gridsim.reporting.wording.assumptions import of_study
from gridsim.reporting.wording.settings import settings
from gridsim.results.study import StudySummary


def study_page(study: StudySummary) -> str:
    """Returns the study's `report.html`."""
    return render(
        "study.html",
        ("tables.js",),
        data=study,
        assumptions=of_study(study),
        answer=study_summary.answer(study),
        unsound=study_summary.unsound(study),
        key_figures=study_summary.key_figures(study),
        variants=study_summary.variants(study),
        goal_charts=study_charts.goals(study),
        difference_charts=study_charts.differences(study),
        tradeoff_charts=study_charts.tradeoff(study),
        sweep_charts=study_charts.sweeps(study),
        settings=settings(study.provenance),
    )
