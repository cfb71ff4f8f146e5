"""Components, and pairs of them, ranked by how many groups they cut off.

A component covers another at its place if every path through the other runs through it too, as a
node covers its gateway and its links. Of failures that cover each other only the worst is listed.
"""

from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice, product
from typing import NamedTuple

import numpy as np

from gridsim.analysis.shortest_paths import NONE, Causes, ShortestPaths
from gridsim.model.components import Component, carrier_node, control_center, gateway, pmu
from gridsim.model.demand import Demand
from gridsim.model.kinds import Kind
from gridsim.model.network import Network
from gridsim.verification.injection.bits import Indices, set_bits
from gridsim.verification.injection.connectivity import Connectivity
from gridsim.verification.injection.slots import Slots

WORK = 4_000_000_000  # failure sets times components in use, for each ranking
MOST_PAIRED = 1500
MOST_WALKED = 20_000_000  # steps along detours; beyond that it is quicker to try every pair
MOST_COMPARED = 1000  # of the worst pairs, to find different ones
RANKED = 20

Alone = Mapping[Component, list[int]]  # the targets that each component cuts off
Covers = Mapping[Component, list[Component]]
Parts = tuple[Component, ...]
Pair = tuple[Component, Component]
_ADDED = {"json_schema_extra": {"added": True}}  # the first release's results lack such a key


@dataclass(frozen=True, slots=True)
class Weakness:
    components: Parts
    groups: tuple[str, ...]
    spellings: tuple[Parts, ...] = field(metadata=_ADDED)
    """Other components at the same place that cut off the very same groups."""
    alike: tuple[Parts, ...] = field(metadata=_ADDED)
    """For a pair: the worst of the pairs nearby that are not listed because they are like it."""
    repeats: bool = field(default=False, metadata=_ADDED)
    """It is a spelling of an earlier entry. These fill the room that different ones leave."""


@dataclass(frozen=True, slots=True)
class Criticality:
    singles: list[Weakness]
    pairs: list[Weakness]  # only pairs that cut off some group that neither does alone
    components: int
    singles_among: int
    pairs_among: int


class _Found(NamedTuple):
    lost: list[int]
    alike: list[Pair]


def rank(
    network: Network, built: Container[Component], groups: Sequence[Demand], scope: Container[Kind]
) -> Criticality:
    """Return the components and pairs in scope that cut off the most groups.

    On a vast network it tries only the components that most groups use.
    """
    names, connectivity = Connectivity.of_connected(network, built, groups)
    count, alone = single_failures(connectivity, scope)
    covers = {part: [c for c in _covering(network, part) if c in alone] for part in alone}
    lone = [part for part, lost in alone.items() if lost and not covers[part]]
    lone = sorted(lone, key=lambda part: -len(alone[part]))[:RANKED]
    among, joint = _pairs(connectivity, built, alone, covers)
    worst = list(islice(_uncovered(joint, covers), MOST_COMPARED))
    found: dict[Parts, _Found] = {(part,): _Found(alone[part], []) for part in lone}
    found |= _different(connectivity, worst)
    spellings = _spellings(connectivity, found, covers)
    listed = [
        Weakness(parts, tuple(names[t] for t in lost), spellings[parts], tuple(alike[:RANKED]))
        for parts, (lost, alike) in found.items()
    ]
    return Criticality(
        singles=_with_repeats(listed[: len(lone)]),
        pairs=_with_repeats(listed[len(lone) :]),
        components=count,
        singles_among=len(alone),
        pairs_among=among,
    )


def _with_repeats(different: list[Weakness]) -> list[Weakness]:
    """Return the different weaknesses, and then their other spellings, up to RANKED entries."""
    others = (Weakness(s, each.groups, (), (), True) for each in different for s in each.spellings)
    return [*different, *islice(others, RANKED - len(different))]


def single_failures(
    connectivity: Connectivity, scope: Container[Kind]
) -> tuple[int, dict[Component, list[int]]]:
    """Return how many components are in scope, and the targets that each one tried cuts off."""
    users = {
        part: len(connectivity.targets) + 1 if targets is None else len(targets)
        for part, targets in connectivity.dependents().items()
        if part.kind in scope
    }
    parts = sorted(users, key=lambda part: -users[part])[: _sets_allowed(connectivity)]
    cut = connectivity.cut_off_by_each([[part] for part in parts])
    return len(users), dict(zip(parts, cut, strict=True))


def _sets_allowed(connectivity: Connectivity) -> int:
    """Return how many failure sets one ranking may inject."""
    return WORK // max(len(connectivity.rows), 1) // (16 if connectivity.timed else 1)


def _covering(network: Network, part: Component) -> list[Component]:
    """Return the components that cover this one, the widest first."""
    if part.kind == "access_link":
        end = control_center(part.id) if part.id in network.centers else pmu(part.id)
        return [carrier_node(part.node), gateway(part.node), end]
    if part.kind == "carrier_link" and network.links:
        return [carrier_node(network.links[part.id].a), carrier_node(network.links[part.id].b)]
    return [carrier_node(part.id)] if part.kind == "gateway" else []


def _pairs(
    connectivity: Connectivity, built: Container[Component], alone: Alone, covers: Covers
) -> tuple[int, list[Pair]]:
    """Return how many components the search for pairs took in, and the harmful pairs it found."""
    # What covers a component and does no more harm alone does at least as much in any pair.
    stand_in = {p: next((c for c in covers[p] if alone[c] == alone[p]), p) for p in alone}
    parts = [part for part in alone if stand_in[part] == part][:MOST_PAIRED]
    sets = _suspects(connectivity, built, parts)
    most = _sets_allowed(connectivity)
    if len(sets) > most:
        parts = parts[: sets[most, 0]]
        sets = sets[sets[:, 0] < len(parts)]
    tried = set(parts)
    among = next((i for i, part in enumerate(alone) if stand_in[part] not in tried), len(alone))
    return among, _joint(connectivity, alone, parts, sets)


def _suspects(
    connectivity: Connectivity, built: Container[Component], parts: list[Component]
) -> Indices:
    """Return the pairs with one member on a group's path, and the other on its way round that.

    No other pair can cut a group off. The pairs are sorted, and each has its later member first.
    """
    position, count = {part: i for i, part in enumerate(parts)}, len(connectivity.targets)
    finder = ShortestPaths(connectivity.network, built, connectivity.targets, position.__contains__)
    places = np.array([position[cause] for cause in finder.causes], dtype=np.int64)
    suspect = np.zeros((len(parts), len(parts)), dtype=bool)
    for groups, paths in finder.find(np.arange(count), np.empty((count, 0), dtype=np.int32)):
        group, first = _members(paths)
        if len(first) * paths.shape[1] * count > MOST_WALKED * len(groups):
            suspect[:] = True
            break
        for states, others in finder.find(groups[group], first[:, None]):
            state, second = _members(others)
            suspect[places[first[states[state]]], places[second]] = True
    return np.argwhere(np.tril(suspect | suspect.T, -1))


def _members(paths: Causes) -> tuple[Indices, Causes]:
    """Return every cause on these paths, as the row of its path and the cause itself."""
    row, place = np.nonzero(paths != NONE)
    return row, paths[row, place]


def _joint(
    connectivity: Connectivity, alone: Alone, parts: list[Component], sets: Indices
) -> list[Pair]:
    """Return the pairs that cut off a target that neither member does alone, the worst first."""
    slots = Slots(connectivity, dict.fromkeys(parts))
    by_itself = np.zeros((len(connectivity.targets), len(parts)), dtype=bool)
    for slot, part in enumerate(parts):
        by_itself[alone[part], slot] = True
    lost, batch = np.zeros(len(sets), dtype=np.int64), max(connectivity.batch // 8, 1024)
    for start in range(0, len(sets), batch):
        some = sets[start : start + batch]
        target, state = set_bits(slots.cut_off(some), len(some))
        joint = state[~by_itself[target[:, None], some[state]].any(axis=1)]
        lost[start + joint] = np.bincount(state)[joint]
    worst_first = np.argsort(-lost, kind="stable")[: np.count_nonzero(lost)]
    return [(parts[a], parts[b]) for a, b in sets[worst_first].tolist()]


def _uncovered(pairs: list[Pair], covers: Covers) -> Iterator[Pair]:
    """Yield the pairs that no other of these pairs covers."""
    known = set(pairs)
    for a, b in pairs:
        wider = islice(product([a, *covers[a]], [b, *covers[b]]), 1, None)
        if not any(pair in known or pair[::-1] in known for pair in wider):
            yield min(a, b), max(a, b)


def _different(connectivity: Connectivity, worst_first: list[Pair]) -> dict[Parts, _Found]:
    """Return the worst pairs that are different weaknesses, each with the pairs that are like it.

    A pair is like a worse one if they share a member and it cuts off most of that one's groups.
    """
    found: dict[Parts, _Found] = {}
    earlier: dict[Component, list[tuple[set[int], Pair]]] = {}
    for pair, targets in zip(worst_first, connectivity.cut_off_by_each(worst_first), strict=True):
        lost, near = set(targets), (other for part in pair for other in earlier.get(part, ()))
        head = next((head for theirs, head in near if 2 * len(lost & theirs) > len(theirs)), pair)
        if head == pair:
            found[pair] = _Found(targets, [])
        else:
            found[head].alike.append(pair)
        for part in pair:
            earlier.setdefault(part, []).append((lost, head))
    return dict(islice(found.items(), RANKED))


def _spellings(
    connectivity: Connectivity, found: Mapping[Parts, _Found], covers: Covers
) -> dict[Parts, tuple[Parts, ...]]:
    """Return, for each weakness, the components that it covers and that cut off the same
    targets."""
    covered: dict[Component, list[Component]] = {}
    for part, wider in covers.items():
        for other in wider:
            covered.setdefault(other, []).append(part)
    same = {parts: [parts] for parts in found}
    for member in (0, 1):
        trials = [
            (parts, (*known[:member], narrower, *known[member + 1 :]))
            for parts in found
            if member < len(parts)
            for known in same[parts]
            for narrower in covered.get(known[member], ())
        ]
        cut = connectivity.cut_off_by_each([trial for _, trial in trials])
        for (parts, trial), lost in zip(trials, cut, strict=True):
            if lost == found[parts].lost:
                same[parts].append(trial)
    return {parts: tuple(sorted({tuple(sorted(s)) for s in same[parts][1:]})) for parts in found}
