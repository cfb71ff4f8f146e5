"""Where a verdict is decided. It is given only where injection and the second proof agree."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from math import comb, inf
from typing import Literal, NamedTuple, cast

from gridsim.errors import InternalError
from gridsim.model.components import Component
from gridsim.model.demand import Demand
from gridsim.model.kinds import GRID_KINDS
from gridsim.model.network import Network
from gridsim.model.scenario import VerificationRules
from gridsim.progress import Progress, silent
from gridsim.verification.injection.failure_sets import (
    BreakingSet,
    Injected,
    broken_by,
    inject,
    is_shared,
    worst_delays,
)
from gridsim.verification.paths.certificate import Certificate
from gridsim.verification.paths.disjoint_paths import PathFinder
from gridsim.verification.paths.path_tree import PathTree, Tree

Verdict = Literal["survives", "fails", "pending", "unproved"]
Method = Literal[
    "injection and paths",
    "injection and path tree",
    "injection",
    "paths and sampling",
    "path tree and sampling",
    "sampling",
]
SETS_PER_PATH = 1000  # a path of the tree takes about as long as so many injected sets


class Delay(NamedTuple):
    """Of a group's quickest path, in picoseconds; infinite with no path."""

    normal: float
    worst: float | None  # None if there were too many failure sets to find it
    worst_under: BreakingSet | None


@dataclass(frozen=True, slots=True)
class Judgement:
    demand: Demand
    verdict: Verdict
    tolerates: int
    breaking_set: BreakingSet | None
    method: Method
    certificate: Certificate
    late: bool = False  # the breaking set leaves a path, but none in time
    delay: Delay | None = None


@dataclass(frozen=True, slots=True)
class Coverage:
    """How much the proof took in."""

    components_in_scope: int
    injected: int
    stands_for: int  # the failure sets that those injected completely cover
    sampled: int


class _SecondProof(NamedTuple):
    name: str
    certificate: Certificate
    tolerates: int | None  # None where it can't show that anything is survived
    breaking_set: BreakingSet | None


def path_tree(network: Network, rules: VerificationRules) -> PathTree:
    return PathTree(network, max(rules.max_failure_sets // SETS_PER_PATH, SETS_PER_PATH))


def judge(
    network: Network,
    built: Collection[Component],
    demands: Sequence[Demand],
    rules: VerificationRules,
    progress: Progress = silent,
) -> tuple[list[Judgement], Coverage]:
    """Answers each demand with a proof or a counterexample. All have the same scope."""
    scope = demands[0].scope if demands else rules.scope
    injection = inject(network, built, demands, rules, progress)
    finder, trees = PathFinder(network, scope), path_tree(network, rules)
    delays = _injected_delays(network, built, demands, rules)
    judgements = []
    for demand, finding in zip(demands, injection.findings, strict=True):
        tree = (
            trees.grow(demand, built, demand in delays)
            if demand.timed or demand in delays
            else None
        )
        if tree and demand.timed:
            second = _by_tree(demand, finding, tree, trees)
        else:
            second = _by_paths(network, demand, finding, finder.certify(demand, built))
        judgement = _judgement(demand, finding, second)
        if tree and demand in delays:
            judgement = replace(judgement, delay=_delay(demand, tree, delays[demand]))
        judgements.append(judgement)
        progress("Finding the second proof", len(judgements), len(demands))
    grid = network.grid.components() if network.grid and scope & GRID_KINDS else ()
    count = sum(part.kind in scope for part in (*network.infrastructure(), *built, *grid))
    depth = max((_depth(finding) for finding in injection.findings), default=-1)
    covered = sum(comb(count, size) for size in range(depth + 1))
    coverage = Coverage(count, injection.injected, covered, injection.sampled)
    return _with_breaks_tried(network, built, judgements), coverage


def _by_paths(
    network: Network, demand: Demand, finding: Injected, certificate: Certificate
) -> _SecondProof:
    """Paths that share no component may still share a risk, and zero injection needs none."""
    paths, cut, broken = len(certificate.paths), certificate.cut, finding.breaking_set
    plain = broken is not None and not any(is_shared(part, network) for part in broken)
    too_many = plain and broken is not None and paths > len(broken)
    too_few = paths <= finding.cleared and not demand.inferred
    if too_many or too_few or (cut is not None and len(cut) != paths):
        raise _disagreement(demand, finding, certificate)
    if demand.inferred:
        certificate = replace(certificate, cut=None)
    shown = None if finding.shared_risks else paths - 1
    return _SecondProof("paths", certificate, shown, certificate.cut)


def _by_tree(demand: Demand, finding: Injected, tree: Tree, trees: PathTree) -> _SecondProof:
    cut, broken = tree.breaking_set, finding.breaking_set
    shown = tree.depth if cut is None else len(cut) - 1
    too_few = cut is not None and shown < finding.cleared and not demand.inferred
    if too_few or (broken is not None and shown >= len(broken)):
        raise _disagreement(demand, finding, tree)
    cut = None if demand.inferred else cut
    return _SecondProof(
        "path tree", Certificate(tuple(map(trees.path, tree.paths)), cut), shown, cut
    )


def _judgement(demand: Demand, finding: Injected, second: _SecondProof) -> Judgement:
    breaks = [b for b in (finding.breaking_set, second.breaking_set) if b is not None]
    broken = min(breaks, key=len, default=None)
    tolerates = max(finding.cleared, -1 if second.tolerates is None else second.tolerates)
    decides = second.tolerates == demand.redundancy or second.breaking_set is not None
    words = ["injection", second.name] if not finding.sampled else [second.name, "sampling"]
    if second.tolerates is None or not decides:
        words.remove(second.name)
    verdict: Verdict = "survives" if tolerates == demand.redundancy else "unproved"
    method = cast(Method, " and ".join(words))
    verdict = verdict if broken is None else "fails"
    return Judgement(demand, verdict, tolerates, broken, method, second.certificate)


def _injected_delays(
    network: Network,
    built: Collection[Component],
    demands: Sequence[Demand],
    rules: VerificationRules,
) -> dict[Demand, tuple[float, float] | None]:
    """For all that get a delay. Injection times no power line and knows no excuse, so
    demands with either have only the tree's."""
    timed = [demand for demand in demands if network.latency and not demand.inferred]
    plain = [d for d in timed if not (d.excused or d.lines_may_fail(network))]
    found = worst_delays(network, built, plain, rules.max_failure_sets)
    return dict.fromkeys(timed) | dict(zip(plain, found, strict=True))


def _delay(demand: Demand, tree: Tree, injected: tuple[float, float] | None) -> Delay:
    if tree.depth < demand.redundancy:
        return Delay(tree.normal, injected[1] if injected else None, None)
    if injected and injected != (tree.normal, tree.worst):
        raise _disagreement(demand, injected, tree)
    return Delay(tree.normal, tree.worst, tree.worst_under)


def _with_breaks_tried(
    network: Network, built: Collection[Component], judgements: list[Judgement]
) -> list[Judgement]:
    """Injects each cut that the second proof found, and tells late from cut off."""
    cuts = {j.demand: cut for j in judgements if (cut := j.certificate.cut)}
    if held := cuts.keys() - broken_by(network, built, cuts):
        demand = min(held, key=lambda demand: demand.name)
        raise _disagreement(demand, "it is heard", f"the cut {cuts[demand]}")
    untimed = {
        j.demand._replace(limit=inf): j.breaking_set
        for j in judgements
        if j.demand.timed and j.breaking_set is not None
    }
    late = {demand.name for demand in untimed.keys() - broken_by(network, built, untimed)}
    return [replace(j, late=True) if j.demand.name in late else j for j in judgements]


def _disagreement(demand: Demand, first: object, second: object) -> InternalError:
    whom = f"{demand.kind} {demand.id!r}"
    return InternalError(f"the two proofs disagree on {whom}: {first} against {second}")


def _depth(finding: Injected) -> int:
    return finding.cleared + (finding.breaking_set is not None and not finding.sampled)
