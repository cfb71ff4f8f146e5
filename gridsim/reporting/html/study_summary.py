"""The tables of a study's variants and of their plans."""

from math import ceil

from gridsim.reporting.formatting import amount, percent
from gridsim.reporting.html.listings import Cell, Listing, listing, stacked
from gridsim.reporting.wording import searches, study_table
from gridsim.reporting.wording.study import answer, has_baseline
from gridsim.reporting.wording.study_names import labels
from gridsim.results.rollout import PlanEntry
from gridsim.results.study import StudySummary, VariantEntry

__all__ = ["answer", "plans", "variants"]


def variants(study: StudySummary) -> Listing:
    """Return the table of all variants."""
    named, columns = labels(study), study_table.columns(study)
    rows = [
        [
            Cell(str(number), number),
            Cell(named[variant.name], note=_remarks(variant, study)),
            *(stacked(c.cell(variant), variant.figure(c.metric).mean) for c in columns),
        ]
        for number, variant in enumerate(study.variants, start=1)
    ]
    headings = [(column.heading, "number") for column in columns]
    return listing([("No.", "short"), ("Variant", "prose"), *headings], rows)


def _remarks(variant: VariantEntry, study: StudySummary) -> str:
    """Return the note under a variant's name, such as "baseline, bought nothing"."""
    remarks = {
        "baseline": variant.name == study.baseline and has_baseline(study),
        "bought nothing": variant.bought_nothing,
        f"no plan: {variant.refusal}": variant.refusal,
        f"{variant.failed_runs:,} of its runs did not finish": variant.failed_runs,
    }
    return ", ".join(remark for remark, holds in remarks.items() if holds)


def plans(study: StudySummary) -> Listing:
    """Return the table of how near each plan is proved to be to the best."""
    named = labels(study)
    rows = [[Cell(named[v.name]), *_plan_cells(v.plan)] for v in study.variants if v.plan]
    figures = [
        "New PMUs",
        "Price",
        "Score",
        "No plan scores over",
        "None costs under",
        "Gap",
        "Demands out of reach",
    ]
    return listing([("Variant", "prose"), *((heading, "number") for heading in figures)], rows)


def _plan_cells(plan: PlanEntry) -> list[Cell]:
    scores = [Cell(""), Cell("")]
    bounds = [
        Cell(amount(plan.bound), plan.bound),
        Cell(searches.gap(plan.gap) if plan.gap else "0", plan.gap),
    ]
    if plan.score is not None and plan.score_bound is not None:  # it sought a score, not a price
        bound = plan.score_bound
        if bound > plan.score:
            bound = ceil(1000 * bound) / 1000  # rounded up, so that it stays a bound
        scores = [Cell(percent(share), share) for share in (plan.score, bound)]
        bounds = [Cell(""), Cell("")]
    return [
        Cell(f"{plan.pmus:,}", plan.pmus),
        Cell(amount(plan.cost), plan.cost),
        *scores,
        *bounds,
        Cell(f"{len(plan.unmet):,}" if plan.unmet else "", len(plan.unmet)),
    ]
