"""The first proof: inject every failure set, smallest first, and see who is cut off."""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import comb

import numpy as np

from gridsim.model.components import Component
from gridsim.model.demand import Demand
from gridsim.model.kinds import Kind
from gridsim.model.network import Network
from gridsim.model.scenario import VerificationRules
from gridsim.progress import Progress, silent
from gridsim.verification.injection.bits import Indices, first_set_bit, set_bits, subsets
from gridsim.verification.injection.connectivity import Connectivity
from gridsim.verification.injection.slots import Slots

BreakingSet = tuple[Component, ...]


@dataclass
class DemandOutcome:
    """What injection showed of one demand."""

    cleared: int = -1  # every failure set up to this size left a path
    breaking_set: BreakingSet | None = None
    sampled: bool = False  # larger sets were only sampled
    shared_risks: bool = False  # some shared risk in scope could touch the demand


@dataclass
class InjectionRun:
    """The outcome for each demand, and how many failure sets were injected and sampled."""

    findings: list[DemandOutcome]
    injected: int = 0
    sampled: int = 0


def inject(
    network: Network,
    built: Container[Component],
    demands: Sequence[Demand],
    rules: VerificationRules,
    progress: Progress = silent,
) -> InjectionRun:
    """Inject every failure set up to each demand's redundancy, smallest first. Sizes that would
    pass `rules.max_failure_sets` are only sampled. All demands must have the same scope."""
    result = InjectionRun([DemandOutcome() for _ in demands])
    undecided = list(range(len(demands)))
    slots = None
    size = 0
    while undecided:
        outcomes = [result.findings[i] for i in undecided]
        if slots is None or len(slots.connectivity.targets) > len(undecided):
            targets = [demands[i] for i in undecided]
            connectivity = Connectivity(network, built, targets, excuse=True)
            slots = slots_in_scope(connectivity, targets[0].scope, outcomes)
        total = comb(len(slots), size)
        if size and result.injected + total > rules.max_failure_sets:
            sizes = [demands[i].redundancy for i in undecided]
            result.sampled = _sample(slots, outcomes, sizes, rules.samples)
            break
        breaks: dict[int, BreakingSet] = {}
        done = 0
        for sets in subsets(len(slots), size, slots.connectivity.batch):
            breaks = first_breaks(slots, sets, breaks) | breaks
            done += len(sets)
            progress(f"Injecting sets of {size}", done, total)
            if len(breaks) == len(outcomes):
                break
        result.injected += done
        for target, outcome in enumerate(outcomes):
            outcome.breaking_set = breaks.get(target)
            if target not in breaks:
                outcome.cleared += 1
        undecided = [
            i for t, i in enumerate(undecided) if t not in breaks and demands[i].redundancy > size
        ]
        size += 1
    return result


def avoidable_breaks(
    network: Network,
    built: Container[Component],
    best: Container[Component],
    demands: Sequence[Demand],
    rules: VerificationRules,
) -> dict[Demand, BreakingSet]:
    """Return a smallest failure set for each demand that has one which breaks it with what is
    `built`, and not with the `best` design. Sizes with more sets than the rules allow are not
    tried. All demands have one scope."""
    ours, ideal = (Connectivity(network, each, demands, excuse=True) for each in (built, best))
    in_use = ours.dependents()
    scope = demands[0].scope
    # No node stands for its links here: a link's loss may be avoidable where its node's is not.
    parts = {p: t for p, t in ideal.dependents().items() if p.kind in scope and p in in_use}
    slots, ideal_slots = Slots(ours, parts), Slots(ideal, parts)
    found: dict[Demand, BreakingSet] = {}
    for size in range(min(max(demand.redundancy for demand in demands), len(slots)) + 1):
        if comb(len(slots), size) > rules.max_failure_sets:
            break
        for sets in subsets(len(slots), size, ideal.batch):
            anyone = np.bitwise_or.reduce(slots.cut_off(sets), axis=0, keepdims=True)
            sets = sets[set_bits(anyone, len(sets))[1]]
            if len(sets) == 0:
                continue
            cut = slots.cut_off(sets) & ~ideal_slots.cut_off(sets)
            for target in np.flatnonzero(cut.any(axis=1)).tolist():
                demand = demands[target]
                first = first_set_bit(cut[target])
                if size <= demand.redundancy and demand not in found and first < len(sets):
                    found[demand] = slots.components(sets[first], target)
    return found


def worst_delays(
    network: Network, built: Container[Component], demands: Sequence[Demand], most_sets: int
) -> list[tuple[float, float] | None]:
    """Return each group's delay with nothing down, and its greatest through as many failures as it
    asks for. A group gets None if that takes more than `most_sets` failure sets."""
    found: dict[Demand, tuple[float, float]] = {}
    for size in sorted({demand.redundancy for demand in demands}):
        alike = [demand for demand in demands if demand.redundancy == size]
        connectivity = Connectivity(network, built, alike)
        slots = slots_in_scope(connectivity, alike[0].scope, [DemandOutcome() for _ in alike])
        if size and comb(len(slots), size) > most_sets:
            continue
        worst = normal = slots.delays(np.empty((1, 0), dtype=np.int64))[:, 0]
        # No failure makes a path quicker, so the largest sets are enough.
        for sets in subsets(len(slots), min(size, len(slots)), connectivity.batch_of(64)):
            worst = np.maximum(worst, slots.delays(sets).max(axis=1))
        found |= zip(alike, zip(normal.tolist(), worst.tolist(), strict=True), strict=True)
    return [found.get(demand) for demand in demands]


def broken_by(
    network: Network, built: Container[Component], sets: Mapping[Demand, BreakingSet]
) -> set[Demand]:
    """Return the demands that are not heard while their own set is down."""
    if not sets:
        return set()
    connectivity = Connectivity(network, built, list(sets), excuse=True)
    cut = connectivity.cut_off_by_each(list(sets.values()))
    return {demand for index, demand in enumerate(sets) if index in next(cut)}


def first_breaks(slots: Slots, sets: Indices, known: Container[int] = ()) -> dict[int, BreakingSet]:
    """Return, for each target not among the `known`, the first of these sets to cut it off."""
    cut = slots.cut_off(sets)
    return {
        target: slots.components(sets[first_set_bit(cut[target])], target)
        for target in np.flatnonzero(cut.any(axis=1)).tolist()
        if target not in known
    }


def slots_in_scope(
    connectivity: Connectivity, scope: frozenset[Kind], outcomes: Sequence[DemandOutcome] = ()
) -> Slots:
    """Pack all that may fail into slots, and note in `outcomes` who is open to a shared risk."""
    dependents = {
        part: targets
        for part, targets in connectivity.dependents(scope).items()
        if not _dominated(part, scope, connectivity.network)
    }
    for part, targets in dependents.items():
        if outcomes and is_shared(part, connectivity.network):
            for target in range(len(outcomes)) if targets is None else targets:
                outcomes[target].shared_risks = True
    return Slots(connectivity, dependents)


def is_shared(part: Component, network: Network) -> bool:
    """Whether its failure can break two paths that have no component in common."""
    return part.kind == "shared_risk" or (
        part.kind == "substation" and network.houses_node(part.id)
    )


def _dominated(part: Component, scope: frozenset[Kind], network: Network) -> bool:
    """Whether every path through this component also runs through one other that may fail."""
    if part.kind in ("carrier_link", "gateway"):
        return "carrier_node" in scope
    if part.kind == "access_link":
        end = "control_center" if part.id in network.centers else "pmu"
        return not scope.isdisjoint({"carrier_node", "gateway", end})
    return False


def _sample(slots: Slots, outcomes: list[DemandOutcome], sizes: list[int], samples: int) -> int:
    """Inject random sets of each size claimed, note any break in `outcomes`, and return how many
    were tried. A break is real; its absence proves nothing."""
    for size in sorted(set(sizes)):
        settled = {target for target, claimed in enumerate(sizes) if claimed != size}
        for sets in _random_sets(len(slots), size, samples, slots.connectivity.batch):
            for target, parts in first_breaks(slots, sets, settled).items():
                outcomes[target].breaking_set = _without_needless_parts(
                    slots.connectivity, target, parts
                )
                settled.add(target)
    for outcome in outcomes:
        outcome.sampled = True
    return samples * len(set(sizes))


def _random_sets(count: int, size: int, samples: int, batch: int) -> Iterator[Indices]:
    # A fixed seed, so that a verdict depends on the design alone.
    generator = np.random.default_rng(size)
    size = min(size, count)
    for start in range(0, samples, batch):
        draws = generator.integers(count - size + 1, size=(min(batch, samples - start), size))
        yield np.sort(draws, axis=1) + np.arange(size)  # the offsets keep members distinct


def _without_needless_parts(
    connectivity: Connectivity, target: int, parts: Iterable[Component]
) -> BreakingSet:
    """Return a breaking set without the parts that it can spare and still cut the target off."""
    needed = list(parts)
    for part in list(needed):
        rest = [other for other in needed if other != part]
        if target in connectivity.cut_off_by(rest):
            needed = rest
    return tuple(needed)
