"""Which assumptions a summary shows."""

from collections.abc import Iterable

from gridsim.results.study import StudySummary

# Bounds are explained with the method, and what has no coordinates has a line of its own.
_LATER = ("Availability bounds", "The hindsight bound", "There is no hindsight", "No disc or area")


def main_assumptions(assumptions: Iterable[str]) -> list[str]:
    return [words for words in assumptions if not words.startswith(_LATER)]


def of_study(study: StudySummary) -> list[str]:
    """A study has no line on the buses seen, so it says here that no verdict covers them."""
    estimates = [variant.estimates for variant in study.variants]
    unasked = any(e.observability.mean is not None and not e.buses_judged.mean for e in estimates)
    note = "Without `observability`, no verdict says that the buses stay seen through a failure."
    return [*study.assumptions, note] if unasked else list(study.assumptions)
