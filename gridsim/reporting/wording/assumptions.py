"""Which assumptions a summary shows."""

from collections.abc import Iterable

from gridsim.results.assumptions import MinorAssumption
from gridsim.results.study import StudySummary


def main_assumptions(assumptions: Iterable[str]) -> list[str]:
    """Return the assumptions that a summary shows."""
    return [words for words in assumptions if not isinstance(words, MinorAssumption)]


def of_study(study: StudySummary) -> list[str]:
    """Return a study's assumptions, and a warning if it shows buses seen with no verdict on
    them."""
    estimates = [variant.estimates for variant in study.variants]
    unasked = any(e.observability.mean is not None and not e.buses_judged.mean for e in estimates)
    note = "Without `observability`, no verdict says that the buses stay seen through a failure."
    return [*study.assumptions, note] if unasked else list(study.assumptions)
