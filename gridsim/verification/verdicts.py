"""Where a verdict is decided. It is given only where injection and the second proof agree."""

from collections.abc import Collection, Mapping, Sequence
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
    DemandOutcome,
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
    """The delay of a group's quickest path, in picoseconds. It is infinite with no path."""

    normal: float
    worst: float | None  # None if there were too many failure sets to find it
    worst_under: BreakingSet | None


@dataclass(frozen=True, slots=True)
class Judgement:
    """The verdict on one demand, with its evidence."""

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
    """Return a path tree whose search is limited to about as much work as injection's."""
    return PathTree(network, max(rules.max_failure_sets // SETS_PER_PATH, SETS_PER_PATH))


def judge(
    network: Network,
    built: Collection[Component],
    demands: Sequence[Demand],
    rules: VerificationRules,
    progress: Progress = silent,
    fair_day: Mapping[str, Judgement] | None = None,
) -> tuple[list[Judgement], Coverage]:
    """Answer each demand with a proof or a counterexample. All must have the same scope and
    condition. Paths that were found for a `fair_day` serve again if the condition spares them."""
    scope = demands[0].scope if demands else rules.scope
    injection = inject(network, built, demands, rules, progress)
    finder = PathFinder(network, scope)
    trees = path_tree(network, rules)
    delays = _injected_delays(network, built, demands, rules)
    judgements = []
    for demand, outcome in zip(demands, injection.findings, strict=True):
        tree = None
        if demand.timed or demand in delays:
            tree = trees.grow(demand, built, whole=demand in delays)
        if tree and demand.timed:
            second = _proof_by_tree(demand, outcome, tree, trees)
        else:
            earlier = fair_day[demand.id].certificate if fair_day else None
            certificate = finder.certify(demand, built, earlier)
            second = _proof_by_paths(network, demand, outcome, certificate)
        judgement = _judgement(demand, outcome, second)
        if tree and demand in delays:
            judgement = replace(judgement, delay=_delay(demand, tree, delays[demand]))
        judgements.append(judgement)
        progress("Finding the second proof", len(judgements), len(demands))
    grid = network.grid.components() if network.grid and scope & GRID_KINDS else ()
    count = sum(part.kind in scope for part in (*network.infrastructure(), *built, *grid))
    depth = max((_largest_size_covered(outcome) for outcome in injection.findings), default=-1)
    covered = sum(comb(count, size) for size in range(depth + 1))
    coverage = Coverage(count, injection.injected, covered, injection.sampled)
    return _confirm_breaks(network, built, judgements), coverage


def _proof_by_paths(
    network: Network, demand: Demand, outcome: DemandOutcome, certificate: Certificate
) -> _SecondProof:
    """Return what the disjoint paths prove, and raise if injection contradicts them. Disjoint paths
    may still share a risk, and a bus seen by zero injection needs no path."""
    paths = len(certificate.paths)
    cut = certificate.cut
    broken = outcome.breaking_set
    too_many = (
        broken is not None
        and not any(is_shared(part, network) for part in broken)
        and paths > len(broken)
    )
    too_few = paths <= outcome.cleared and not demand.inferred
    if too_many or too_few or (cut is not None and len(cut) != paths):
        raise _disagreement(demand, outcome, certificate)
    if demand.inferred:
        certificate = replace(certificate, cut=None)
    shown = None if outcome.shared_risks else paths - 1
    return _SecondProof("paths", certificate, shown, certificate.cut)


def _proof_by_tree(
    demand: Demand, outcome: DemandOutcome, tree: Tree, trees: PathTree
) -> _SecondProof:
    """Return what the path tree proves, and raise if injection contradicts it."""
    cut, broken = tree.breaking_set, outcome.breaking_set
    shown = tree.depth if cut is None else len(cut) - 1
    too_few = cut is not None and shown < outcome.cleared and not demand.inferred
    if too_few or (broken is not None and shown >= len(broken)):
        raise _disagreement(demand, outcome, tree)
    cut = None if demand.inferred else cut
    return _SecondProof(
        "path tree", Certificate(tuple(map(trees.path, tree.paths)), cut), shown, cut
    )


def _judgement(demand: Demand, outcome: DemandOutcome, second: _SecondProof) -> Judgement:
    """Combine the two proofs into a verdict, and name the methods that decided it."""
    breaks = [b for b in (outcome.breaking_set, second.breaking_set) if b is not None]
    broken = min(breaks, key=len, default=None)
    tolerates = max(outcome.cleared, -1 if second.tolerates is None else second.tolerates)
    decides = second.tolerates == demand.redundancy or second.breaking_set is not None
    words = ["injection", second.name] if not outcome.sampled else [second.name, "sampling"]
    if second.tolerates is None or not decides:
        words.remove(second.name)
    method = cast(Method, " and ".join(words))
    verdict: Verdict
    if broken is not None:
        verdict = "fails"
    elif tolerates == demand.redundancy:
        verdict = "survives"
    else:
        verdict = "unproved"
    return Judgement(demand, verdict, tolerates, broken, method, second.certificate)


def _injected_delays(
    network: Network,
    built: Collection[Component],
    demands: Sequence[Demand],
    rules: VerificationRules,
) -> dict[Demand, tuple[float, float] | None]:
    """Return the normal and worst delay by injection for each demand whose delay is reported. The
    value is None if there are too many sets, or if the demand has excused failures or power lines
    that may fail, which injection does not time."""
    timed = [
        demand
        for demand in demands
        if network.latency and not (demand.inferred or demand.condition)
    ]
    plain = [d for d in timed if not (d.excused or d.lines_may_fail(network))]
    found = worst_delays(network, built, plain, rules.max_failure_sets)
    return dict.fromkeys(timed) | dict(zip(plain, found, strict=True))


def _delay(demand: Demand, tree: Tree, injected: tuple[float, float] | None) -> Delay:
    """Return the delays that the tree found, and raise if injection found others."""
    if tree.depth < demand.redundancy:
        return Delay(tree.normal, injected[1] if injected else None, None)
    if injected and injected != (tree.normal, tree.worst):
        raise _disagreement(demand, injected, tree)
    return Delay(tree.normal, tree.worst, tree.worst_under)


def _confirm_breaks(
    network: Network, built: Collection[Component], judgements: list[Judgement]
) -> list[Judgement]:
    """Inject each cut that the second proof found, and raise if one breaks nothing. Return the
    judgements, marked `late` where the breaking set leaves a path but none in time."""
    cuts = {j.demand: j.certificate.cut for j in judgements if j.certificate.cut}
    unbroken = cuts.keys() - broken_by(network, built, cuts)
    if unbroken:
        demand = min(unbroken, key=lambda demand: demand.name)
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


def _largest_size_covered(outcome: DemandOutcome) -> int:
    """Return the size of the largest failure sets that injection decided without sampling."""
    if outcome.breaking_set is not None and not outcome.sampled:
        return outcome.cleared + 1
    return outcome.cleared
