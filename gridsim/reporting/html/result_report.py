"""The report of `run`, `plan` or `verify`."""

from gridsim.reporting.html import (
    geography,
    listings,
    run_charts,
    summary,
)
from gridsim.reporting.html.first_page import first_page
from gridsim.reporting.html.network_map import MAP_SCRIPTS, map_data
from gridsim.reporting.html.pages import render
from gridsim.reporting.wording import cautions
from gridsim.reporting.wording.findings import findings
from gridsim.reporting.wording.headline import technical_headline
from gridsim.reporting.wording.names import Naming
from gridsim.reporting.wording.settings import settings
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
        brief=first_page(outcome),
        tone=technical_headline(outcome).tone,
        trouble=trouble,
        findings=findings(outcome),
        key_figures=summary.key_figures(outcome),
        cautions=list(cautions.cautions(data, names)),
        warnings=cautions.all_warnings(data),
        network_map=map_data(outcome),
        rollout_charts=run_charts.rollout(outcome),
        risk_charts=run_charts.risks(data, names),
        means=listings.means(data),
        strikes=geography.strikes(data, names),
        hazards=geography.hazards(data, names),
        ducts=geography.ducts(data, names),
        buses=listings.buses(data, names, trouble),
        groups=listings.groups(data, names, trouble),
        purchases=listings.purchases(data, names),
        assets=listings.assets(outcome),
        settings=settings(data.provenance),
    )
