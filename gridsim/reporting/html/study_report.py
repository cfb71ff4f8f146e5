"""The report of a study."""

from gridsim.reporting.html import study_charts, study_summary
from gridsim.reporting.html.pages import render
from gridsim.reporting.html.study_answer_charts import answer_charts
from gridsim.reporting.wording import study_curve, study_table
from gridsim.reporting.wording.assumptions import of_study
from gridsim.reporting.wording.settings import settings
from gridsim.reporting.wording.study import answer, has_baseline
from gridsim.reporting.wording.study_names import labels
from gridsim.results.study import StudySummary


def study_page(study: StudySummary) -> str:
    """Return the study's `report.html`."""
    named, has_curve = labels(study), bool(study_curve.curves(study))
    compared = [v for v in study.variants if v.differences and v.runs]
    unsound = [v for v in study.variants if v.estimates.all_survive.mean not in (1, None)]
    return render(
        "study.html",
        ("tables.js",),
        data=study,
        named=named,
        assumptions=of_study(study),
        answer=answer(study),
        answer_charts=answer_charts(study),
        unsound=[] if has_curve else [named[variant.name] for variant in unsound],
        legend=study_table.legend(study),
        variants=study_summary.variants(study),
        plans=study_summary.plans(study),
        compared=compared if has_baseline(study) else [],
        is_random=any(variant.random != "nothing" for variant in study.variants),
        difference_charts=study_charts.differences(study),
        trend_charts=[] if has_curve else study_charts.tradeoff(study) + study_charts.sweeps(study),
        settings=settings(study.provenance),
    )
