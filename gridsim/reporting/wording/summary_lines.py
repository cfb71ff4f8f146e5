"""The labelled lines that the terminal, the notebook and the report all show of a result."""

from collections.abc import Iterator, Sequence
from math import inf

from gridsim.errors import some
from gridsim.reporting.wording import hazards, losses, scores, spending, years
from gridsim.reporting.wording.causes import Causes
from gridsim.reporting.wording.downtime import downtime
from gridsim.reporting.wording.retirements import retirements
from gridsim.results.outcome import Outcome
from gridsim.results.result import RunResult, VerifyResult, run_count
from gridsim.results.rollout import Unmet

UNMET_SHOWN = 4
LabelledLines = tuple[str, list[str]]


def summary_lines(outcome: Outcome) -> list[LabelledLines]:
    """Return each topic that has something to say, as its label and its lines."""
    return [(label, lines) for label, lines in _topics(outcome, Causes(outcome)) if lines]


def _topics(outcome: Outcome, causes: Causes) -> Iterator[LabelledLines]:
    result, names = outcome.data, causes.names
    if (runs := run_count(result)) > 1:
        yield (
            "First run",
            [f"what follows is of the first of {runs:,}; verdicts are the worst of all"],
        )
    if isinstance(result, VerifyResult) and result.what_if:
        yield "What if", list(losses.what_if(result.what_if, names))
    yield "Buses seen", list(losses.blinding(result, names))
    rules = outcome.audit.network.latency
    limit = rules.limit_ms if rules and rules.limit_ms < inf else None
    yield "Delay", [*losses.latency(result, names), *losses.bus_latency(result, names, limit)]
    yield "Score", list(scores.score(outcome))
    yield "Plan", [*spending.plan(outcome), *scores.ask_for_the_best(outcome)]
    yield "Kept", list(scores.keeping(outcome, names))
    yield "Next best", list(scores.next_best(outcome, names))
    if isinstance(result, RunResult) and result.plan and (unmet := result.plan.unmet):
        yield "Can't be met", list(_unmet(unmet, causes))
    if isinstance(result, RunResult) and outcome.first:
        yield "Survival", years.survival(result, "group") if result.all_survive_days else []
        yield "Unheard", list(years.owned_and_unheard(outcome.first, result.start, names, "group"))
        yield "Downtime", list(downtime(result))
    yield "Retirements", list(retirements(result, names, "group"))
    yield from hazards.summary(result, names)
    if result.unplaced:
        lost = some(result.unplaced, losses.NAMED, names.part)
        yield "Not placed", [f"no disc or area touches what has no coordinates: {lost}"]


def _unmet(unmet: Sequence[Unmet], causes: Causes) -> Iterator[str]:
    yield from map(causes.unmet, unmet[:UNMET_SHOWN])
    if len(unmet) > UNMET_SHOWN:
        yield f"... and {len(unmet) - UNMET_SHOWN:,} more, under plan.unmet in result.json"
    if any(part.kind == "shared_risk" for demand in unmet for part in demand.bottleneck):
        yield (
            "a bus that a shared risk puts out of reach is still protected from other kinds of "
            "failure; such a group is planned for fewer failures of every kind"
        )
