"""Bounds on long-run availability, by splitting each group's failure states along its paths.

A case is all the states in which some components are down and some others up. If what is down
cuts the group off, the whole case is downtime. If not, there is a path. The group is heard while
all of that is up, and the rest of the case splits by which of its components is the first to be
down. The cases never overlap, so the bounds differ by just the chance of those left unjudged.
A group starts from its most reliable path, or its quickest under a deadline, and that path is
always judged.

They hold for components that fail independently and never wait for a crew, whatever the laws of
their times.
"""

from collections.abc import Callable, Container, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gridsim.analysis.shortest_paths import NONE, Causes, ShortestPaths, compact, distinct, lookup
from gridsim.model.components import Component
from gridsim.model.demand import Demand
from gridsim.model.failures import Failures
from gridsim.model.network import Network
from gridsim.verification.injection.bits import Floats, Indices, word_and_bit
from gridsim.verification.injection.connectivity import Connectivity
from gridsim.verification.injection.slots import Slots

PATH_PER_STATE = 4  # a case counts as one more state for so many components on the longest path
STEPS_PER_STATE = 16  # and a search, for so many steps across the carrier
LEVEL_SHARE = 0.75  # of the states that are left, for the cases with one more failure
NEGLIGIBLE = 20  # a case's share of its group's downtime, times the states allowed
FULL_SIZE = 1500  # components in use; beyond, an injected set counts as more than one state
TIMED_COST = 16  # and with delays, as so many times more
LOOSE = 0.25  # the share of a group's downtime left unjudged, from which injection is worth it
FEW = 2000  # cases are judged even if negligible, so that a tiny network is exact
DIGITS = 13  # a result keeps 14
ROUNDING = 1e-12  # far more than the sums and the last digit can be off by

Flags = NDArray[np.bool_]


class Bounds(NamedTuple):
    low: float
    high: float


class _Cases(NamedTuple):
    group: Indices
    chance: Floats
    down: Causes
    up: Causes


class _Splits(NamedTuple):
    """Narrower cases, each as a case and the place on its path of the first failure."""

    parent: Indices
    place: Indices
    chance: Floats


def availability_bounds(
    network: Network,
    built: Container[Component],
    groups: Sequence[Demand],
    failures: Failures,
    states: int,
) -> dict[str, Bounds]:
    """Return bounds on each group's long-run availability, from about so many failure states."""

    def share_down(part: Component) -> float:
        mode = failures.mode(part, network)
        return mode.repair.mean / (mode.uptime.mean + mode.repair.mean) if mode else 0

    @cache
    def slots() -> Slots:
        return Slots(Connectivity(network, built, groups), dict.fromkeys(finder.causes))

    finder = ShortestPaths(network, built, groups, share_down)
    cut_off, unjudged = _downtime(finder, slots, _Budget(finder, states))
    return {
        demand.id: _rounded_outward(1 - down - unknown, 1 - down)
        for demand, down, unknown in zip(groups, cut_off.tolist(), unjudged.tolist(), strict=True)
    }


def _downtime(
    finder: ShortestPaths, slots: Callable[[], Slots], budget: "_Budget"
) -> tuple[Floats, Floats]:
    """Return, for each group, the chance of the cases that cut it off, and of those left unjudged.

    Each round takes the cases with one more failure.
    """
    count = len(finder.entries)
    cut_off, unjudged, nothing = np.zeros(count), np.zeros(count), np.empty((count, 0), np.int32)
    cases = _Cases(np.arange(count), np.ones(count), nothing, nothing)
    while len(cases.group):
        heard, paths = _paths(finder, cases)
        cut_off += np.bincount(cases.group, cases.chance * ~heard, count)
        splits = _split(cases, lookup(finder.risks, paths))
        group, rest = cases.group[splits.parent], splits.chance.copy()
        at_most = cut_off + unjudged + np.bincount(group, rest, count)
        weight = rest / at_most[group]
        chosen = budget.choose(cases, paths, splits, weight)
        rest[chosen] = 0
        # Injection gives no path to go on with, but it finds cuts far more cheaply.
        loose = np.bincount(group, rest, count) > LOOSE * at_most
        if len(doubted := _heaviest_first(weight, loose[group] & (rest > 0))):
            down = _down(cases, paths, splits, doubted)
            cut = doubted[budget.inject(slots(), group[doubted], down)]
            cut_off += np.bincount(group[cut], rest[cut], count)
            rest[cut] = 0
        unjudged += np.bincount(group, rest, count)
        cases = _narrowed(cases, paths, splits, chosen)
    return cut_off, unjudged


def _paths(finder: ShortestPaths, cases: _Cases) -> tuple[Flags, Causes]:
    """Return whether each case has a path, and the causes that could still break that path."""
    found = [
        (rows, _without(paths, cases.up[rows]))
        for rows, paths in finder.find(cases.group, cases.down)
    ]
    heard = np.zeros(len(cases.group), dtype=bool)
    paths = np.full((len(heard), max(some.shape[1] for _, some in found)), NONE, dtype=np.int32)
    for rows, some in found:
        heard[rows], paths[rows, : some.shape[1]] = True, some
    return heard, paths


def _without(paths: Causes, up: Causes) -> Causes:
    """Return each path's causes, each once, without those that are known to be up."""
    # Causes that are up are made even, and those on a path odd, so sorting puts the up one first.
    both = np.sort(np.hstack([2 * up, 2 * paths + 1]), axis=1)
    new = (both & 1).astype(bool)
    both >>= 1
    new[:, 1:] &= both[:, 1:] != both[:, :-1]
    return compact(np.where(new, both, NONE))


def _split(cases: _Cases, down: Floats) -> _Splits:
    """Split each case by the first place on its path that is down.

    `down` has the chance that each place on each path is down, and is overwritten.
    """
    down[:, 1:] *= np.cumprod(1 - down[:, :-1], axis=1)
    down *= cases.chance[:, None]
    parent, place = np.nonzero(down)
    return _Splits(parent, place, down[parent, place])


def _down(cases: _Cases, paths: Causes, splits: _Splits, chosen: Indices) -> Causes:
    """Return what is down in each of the chosen splits."""
    parent = splits.parent[chosen]
    return np.column_stack([cases.down[parent], paths[parent, splits.place[chosen]]])


def _narrowed(cases: _Cases, paths: Causes, splits: _Splits, chosen: Indices) -> _Cases:
    """Return the chosen splits as the next round's cases."""
    parent, earlier = splits.parent[chosen], np.arange(paths.shape[1]) < splits.place[chosen, None]
    up = compact(np.hstack([cases.up[parent], np.where(earlier, paths[parent], NONE)]))
    down = _down(cases, paths, splits, chosen)
    return _Cases(cases.group[parent], splits.chance[chosen], down, up)


class _Budget:
    """Spends the states allowed on the cases that weigh most in their group's downtime."""

    def __init__(self, finder: ShortestPaths, states: int) -> None:
        self._finder, self._left = finder, float(states)
        self._negligible = NEGLIGIBLE / states
        self._passed_over = 0.0  # no lighter case is worth a path

    def choose(self, cases: _Cases, paths: Causes, splits: _Splits, weight: Floats) -> Indices:
        """Return the splits that are worth a search for a path, and charge for them."""
        least = max(self._passed_over, self._negligible if len(weight) > FEW else 0)
        order = _heaviest_first(weight, weight > least)
        size = paths.shape[1] + cases.up.shape[1] + self._finder.entries[cases.group]
        cost, allowed = 1 + size[splits.parent[order]] / PATH_PER_STATE, self._left * LEVEL_SHARE
        order = order[np.cumsum(cost) <= allowed]
        searching, _ = distinct(self._finder.felt(_down(cases, paths, splits, order)))
        cost[searching] += self._finder.carrier_size / STEPS_PER_STATE
        order = order[np.cumsum(cost[: len(order)]) <= allowed]
        self._left -= cost[: len(order)].sum()
        self._passed_over = np.delete(weight, order).max(initial=self._passed_over)
        return order

    def inject(self, slots: Slots, groups: Indices, down: Causes) -> Flags:
        """Return which of these cases injection finds cut off. It tries them in order, as far as
        the budget goes."""
        engine = slots.connectivity
        cost = max(len(engine.rows) / FULL_SIZE, 1) * (TIMED_COST if engine.timed else 1)
        first, which = distinct(down)
        tried = np.sort(first)[: int(self._left * LEVEL_SHARE / cost)]
        self._left -= len(tried) * cost
        cut, state = np.zeros(len(groups), dtype=bool), first[which]
        for start in range(0, len(tried), engine.batch):
            some = tried[start : start + engine.batch]
            rows = np.flatnonzero((state >= some[0]) & (state <= some[-1]))
            word, bit = word_and_bit(np.searchsorted(some, state[rows]))
            cut[rows] = slots.cut_off(down[some].astype(np.int64))[groups[rows], word] & bit != 0
        return cut


def _heaviest_first(weight: Floats, among: Flags) -> Indices:
    """Return the indices that are flagged in `among`, by falling weight."""
    return np.flatnonzero(among)[np.argsort(-weight[among], kind="stable")]


def _rounded_outward(low: float, high: float) -> Bounds:
    """Return the bounds, widened so that rounding cannot make them untrue."""
    if low == high == 0:
        return Bounds(0, 0)
    return Bounds(round(max(low - ROUNDING, 0.0), DIGITS), round(min(high + ROUNDING, 1.0), DIGITS))
