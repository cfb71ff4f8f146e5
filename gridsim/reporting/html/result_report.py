"""The report of `run`, `plan` or `verify`."""

from gridsim.reporting.html import (
    geography_listings,
    listings,
    run_charts,
    summary,
    time_section,
)
from gridsim.reporting.html.conditions_section import conditions_section
from gridsim.reporting.html.first_page import first_page
from gridsim.reporting.html.network_map import MAP_SCRIPTS, map_data
from gridsim.reporting.html.pages import render
from gridsim.reporting.wording import cautions, scores
from gridsim.reporting.wording.downtime import OVERLAP_RULE
from gridsim.reporting.wording.headline import technical_headline
from gridsim.reporting.wording.names import Naming
from gridsim.reporting.wording.settings import settings
from gridsim.reporting.wording.summary_lines import summary_lines
from gridsim.results.outcome import Outcome
from gridsim.results.result import run_count


def result_page(outcome: Outcome) -> str:
    data, names = outcome.data, Naming(outcome.audit.network)
    trouble = summary.trouble(outcome)
    return render(
        "result.html",
        ("tables.js", *MAP_SCRIPTS),
        data=data,
        runs=run_count(data),
        first_page=first_page(outcome),
        tone=technical_headline(outcome).tone,
        trouble=trouble,
        summary_lines=summary_lines(outcome),
        key_figures=summary.key_figures(outcome),
        cautions=list(cautions.cautions(outcome, names)),
        warnings=cautions.all_warnings(data),
        conditions=conditions_section(outcome),
        network_map=map_data(outcome),
        rollout_charts=run_charts.rollout(outcome),
        verdict_charts=time_section.verdict_charts(data, names),
        years=time_section.years(data, names),
        downtime=time_section.downtime(data),
        overlap_rule=OVERLAP_RULE,
        risk_charts=run_charts.risks(data, names),
        means=listings.means(data),
        strikes=geography_listings.strikes(data, names),
        hazards=geography_listings.hazards(data, names),
        ducts=geography_listings.ducts(data, names),
        buses=listings.buses(outcome, names, trouble),
        groups=listings.groups(data, names, trouble),
        purchases=listings.purchases(outcome, names),
        next_best=listings.next_best(outcome, names),
        each_alone=scores.EACH_ALONE,
        assets=listings.assets(outcome),
        settings=settings(data.provenance),
    )
