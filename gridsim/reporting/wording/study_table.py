"""The table of a study's variants, for both the terminal and the report."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from gridsim.reporting.formatting import EstimateText, amount, percent
from gridsim.reporting.wording import estimates, study_curve
from gridsim.reporting.wording.study_names import SPEND
from gridsim.results.study import WITH_LEASES, StudySummary, VariantEntry

_MEANINGS = {
    "Protected": "A bus is protected if it stays seen through the failures asked of it.",
    "Score": "The score is the share of the buses' levels of protection that are met, by weight.",
}


class Column(NamedTuple):
    heading: str
    metric: str  # by which it sorts
    words: Callable[[VariantEntry], EstimateText]

    def cell(self, variant: VariantEntry) -> EstimateText:
        return self.words(variant) if variant.runs else EstimateText("")


def columns(study: StudySummary) -> list[Column]:
    """Return the columns that apply to this study."""
    applies = partial(estimates.applies, study=study)
    found = []
    if applies("buses_surviving"):
        found += [
            Column("Buses seen", "final_observability", partial(_portion, "final_observability")),
            Column("Protected", "buses_surviving", _text(estimates.buses)),
        ]
    on_curve = study_curve.curves(study)
    if "Score" in study_curve.measures(on_curve) or any(g.metric == "score" for g in study.goals):
        found.append(Column("Score", "score", partial(_portion, "score")))
    money = {"Purchases": "cost", "Leases": "leases", "Total": WITH_LEASES}
    for heading, name in money.items() if applies("leases") else [("Cost", "cost")]:
        found.append(Column(heading, name, partial(_money, name)))
    if any(
        variant.estimates.completion_days.mean != 0 for variant in study.variants if variant.runs
    ):
        found.append(Column("Complete", "completion_days", _completion))
    if applies("availability") or any(goal.metric == "availability" for goal in study.goals):
        found.append(Column("Availability", "availability", _availability))
    if not on_curve:
        found.append(Column("All survive", "all_survive", _text(estimates.survival)))
    return found


def legend(study: StudySummary) -> list[str]:
    """Return what the table's figures are."""
    facts = {
        f"Money is in {study.currency}.": study.currency,
        "Leases run up to the horizon.": estimates.applies("leases", study),
        "Figures are means over the runs.": any(
            v.runs > 1 and v.random != "nothing" for v in study.variants
        ),
    }
    found = [" ".join(fact for fact, holds in facts.items() if holds), *list_prices(study)]
    headings = [column.heading for column in columns(study)]
    found += [_MEANINGS[heading] for heading in headings if heading in _MEANINGS]
    return list(filter(None, found))


def list_prices(study: StudySummary) -> list[str]:
    """Return how a sum or a plan's price follows from purchases and leases, if there are any."""
    if not (study.planned and estimates.applies("leases", study)):
        return []
    settings: Any = study.provenance.settings
    years, rate = settings["planner"]["lease_years"], settings["discount_rate"]
    leases = "1 year of leases" if years == 1 else f"{amount(years)} years of leases"
    if rate:
        leases += f", discounted at {percent(rate)}"
    if {"planner", "planner.lease_years", "discount_rate"} & set(study.keys):
        leases = "`planner.lease_years` of leases, discounted at `discount_rate`"
    what = "A sum" if SPEND in study.keys else "A plan's price"
    return [f"{what} covers the purchases and {leases}, unlike the total."]


def _text(words: Callable[[VariantEntry], str]) -> Callable[[VariantEntry], EstimateText]:
    return lambda variant: EstimateText(words(variant))


def _portion(name: str, variant: VariantEntry) -> EstimateText:
    share = variant.estimates[name].mean
    return EstimateText("" if share is None else percent(share))


def _money(name: str, variant: VariantEntry) -> EstimateText:
    """Return a mean in full, so that the columns add up, with its interval."""
    found = variant.figure(name)
    return EstimateText(amount(found.mean or 0), estimates.metric(name, found).interval)


def _completion(variant: VariantEntry) -> EstimateText:
    found = variant.estimates.completion_days
    if variant.bought_nothing:
        return EstimateText("nothing bought")
    if not found.samples:
        return EstimateText("not in time")
    words = estimates.metric("completion_days", found, variant.start)
    partly = f" in {found.samples:,} of {variant.runs:,}" if found.samples < variant.runs else ""
    return EstimateText(words.mean + partly, words.interval)


def _availability(variant: VariantEntry) -> EstimateText:
    return estimates.metric("availability", variant.estimates.availability)
