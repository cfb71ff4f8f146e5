"""How the verdicts were proved."""

from collections import Counter
from collections.abc import Iterator

from gridsim.reporting.formatting import plural
from gridsim.reporting.wording.verdicts import Entries
from gridsim.results.result import AnyResult, Verification

_IN_SHORT = {
    "injection and paths": "disjoint paths agree for {}",
    "injection and path tree": "a search that fails the quickest paths in turn agrees for {}",
    "injection": "for {}, injection alone is the proof",
    "paths and sampling": "past the limit, the verdict rests on paths plus sampling for {}",
    "path tree and sampling": "past the limit, the verdict rests on failing the quickest paths in "
    "turn, plus sampling, for {}",
    "sampling": "past the limit, only sampling was possible for {}",
}
_IN_FULL = {
    "injection and paths": "Every set of up to r components in scope was failed, or shown to act "
    "like one that was. A separate search looked for r + 1 paths that share no component in "
    "scope, and the two agree.",
    "injection and path tree": "Every set of up to r components in scope was failed, and the "
    "quickest path left was timed. A separate search failed each component of the quickest path "
    "in turn, r deep, and the two agree.",
    "path tree and sampling": "There were too many failure sets to try them all. The verdict rests "
    "on failing each component of the quickest path in turn, checked against a sample of sets.",
    "injection": "Every set of up to r components in scope was failed, or shown to act like one "
    "that was. A search for paths gives no second proof here: they may share a risk or a "
    "substation, or zero injection may see a bus without them.",
    "paths and sampling": "There were too many failure sets to try them all. The verdict rests on "
    "disjoint paths or on a set that cuts them, checked against a sample of failure sets.",
    "sampling": "There were too many failure sets to try them all, and paths give no proof "
    "here. A sample can show that something fails, but never that it survives.",
}


def proof_lines(result: AnyResult) -> Iterator[str]:
    """Yield a line on how the groups were judged, and one on the buses."""
    if result.groups:
        yield _proof(result.verification, result.groups, "group")
    if result.buses and result.bus_verification:
        yield _proof(result.bus_verification, result.buses, "bus")


def _proof(facts: Verification, entries: Entries, noun: str) -> str:
    used = Counter(str(entry.proof.method) for entry in entries)
    text = _cases(facts)
    return "; ".join(
        [text, *(w.format(plural(used[m], noun)) for m, w in _IN_SHORT.items() if used[m])]
    )


def _cases(facts: Verification) -> str:
    tried, covered = facts.failure_sets_injected, facts.failure_sets_covered
    if covered <= 1 and not facts.failure_sets_sampled:
        return "checked with nothing down"
    words = f"{plural(covered, 'combination')} of failures checked"
    return words if tried == covered else f"{words} ({tried:,} tried, and the rest act like those)"


def methods_used(entries: Entries) -> list[tuple[str, int, str]]:
    """Each method in use, with its number of verdicts and its explanation."""
    used = Counter(entry.proof.method for entry in entries)
    return [(method, count, _IN_FULL[method]) for method, count in used.most_common()]
