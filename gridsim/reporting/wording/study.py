"""What a study's reader must know first, for both the terminal and the report."""

from gridsim.errors import some
from gridsim.results.study import StudySummary


def nothing_bought(study: StudySummary) -> list[str]:
    """Returns a sentence that names the variants that bought nothing, if there are any."""
    names = [variant.name for variant in study.variants if variant.bought_nothing]
    if not names:
        return []
    if len(names) == len(study.variants):
        return ["Nothing was bought in any variant."]
    which = f"{len(names):,} of {len(study.variants):,} variants"
    return [f"Nothing was bought in {which}: {some(names, most=3)}."]
