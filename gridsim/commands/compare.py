"""`compare`: what changed between two results, of this release or an earlier one."""

from collections.abc import Iterator, Sequence
from math import inf
from pathlib import Path

from gridsim.errors import some
from gridsim.model.components import Component
from gridsim.model.kinds import SALES
from gridsim.model.network import Names
from gridsim.results.changes import (
    Change,
    Changes,
    ConditionChange,
    PurchaseChange,
    Purchases,
    Side,
    Terms,
    VerdictChange,
)
from gridsim.results.outcome import Outcome
from gridsim.results.saved import SavedResult, SavedVerdict, read_result, saved_result
from gridsim.results.serialization import as_json, dotted

SAME_DAYS = 1e-6


def compare(before: Outcome | Path, after: Outcome | Path) -> Changes:
    """Return what changed between two results, each in memory or saved at a path."""
    old, new = _saved(before), _saved(after)
    known = old.owned is not None and new.owned is not None
    return Changes(
        old=_side(old, new),
        new=_side(new, old),
        verdicts=[
            *_verdicts("group", old.groups, new.groups),
            *_verdicts("bus", old.buses, new.buses),
        ],
        purchases=_purchases(old, new),
        owned_added=sorted(_owned(new) - _owned(old) - _bought(old).keys()) if known else [],
        owned_dropped=sorted(_owned(old) - _owned(new) - _bought(new).keys()) if known else [],
        settings=_settings(old, new),
        files=_changed_files(old, new),
        cautions=list(_cautions(old, new)),
        names=Names(
            {**old.names.places, **new.names.places}, {**old.names.nodes, **new.names.nodes}
        ),
        conditions=list(_conditions(old, new)),
        retired_in_old=sorted(_retired(old) - _retired(new)),
        retired_in_new=sorted(_retired(new) - _retired(old)),
    )


def _saved(result: Outcome | Path) -> SavedResult:
    if isinstance(result, Path):
        return read_result(result)
    return saved_result(as_json(result.data), result.data.name)


def _side(result: SavedResult, other: SavedResult) -> Side:
    days = [r.delivered_days for r in result.requests if r.delivered_days is not None]
    return Side(
        name=result.name,
        command=result.command,
        verdict=result.verdict,
        currency=result.currency,
        start=str(result.start) if result.start else None,
        cost=result.cost,
        observability=result.observability,
        requests=len(result.requests),
        undelivered=len(result.requests) - len(days),
        last_delivery_days=max(days, default=None),
        score=result.score,
        remaining_cost=_remaining_cost(result, other),
    )


def _remaining_cost(result: SavedResult, other: SavedResult) -> dict[str, float]:
    """Return a result's cost without what was built by the time that the other begins."""
    built = {item.component for item in other.owned or ()}
    cost = dict(result.cost)
    for purchase in result.purchases:
        if purchase.component in built:
            for key in cost.keys() & {"total", SALES[purchase.kind].summed_as}:
                cost[key] = round(cost[key] - purchase.cost, 6) + 0.0  # never -0.0
    return cost


def _verdicts(
    kind: str, before: Sequence[SavedVerdict], after: Sequence[SavedVerdict]
) -> Iterator[VerdictChange]:
    """Yield the groups or buses whose verdict, redundancy, tolerance or deadline changed."""
    old, new = ({entry.id: entry for entry in side} for side in (before, after))
    for name in old | new:
        if old.get(name) != new.get(name):
            yield VerdictChange(kind, name, old.get(name), new.get(name))


def _conditions(before: SavedResult, after: SavedResult) -> Iterator[ConditionChange]:
    """Yield the conditions that only one result has, and those under which a verdict changed."""
    old, new = ({each.id: each for each in side.conditions} for side in (before, after))
    for name in old | new:
        was, now = old.get(name), new.get(name)
        if was is None or now is None:
            yield ConditionChange(
                name, was.verdict if was else None, now.verdict if now else None, []
            )
            continue
        changed = [
            *_verdicts("group", was.groups, now.groups),
            *_verdicts("bus", was.buses, now.buses),
        ]
        if changed:
            yield ConditionChange(name, was.verdict, now.verdict, changed)


def _bought(result: SavedResult) -> dict[Component, Terms]:
    return {p.component: Terms(p.time_days, p.cost, p.yearly_lease) for p in result.purchases}


def _owned(result: SavedResult) -> set[Component]:
    """Return what a result owns on day 0, without what is retired by then."""
    return {item.component for item in result.owned or ()} - _retired(result, by=0)


def _retired(result: SavedResult, by: float = inf) -> set[Component]:
    done = [each for each in result.retirements if each.done and each.at_days <= by]
    return {item.component for each in done for item in (*each.components, *each.equipment)}


def _days_between_starts(old: SavedResult, new: SavedResult) -> float:
    """Return how much later the new result's day 0 is, as far as that is known."""
    if old.start and new.start:
        return (new.start - old.start).days
    return 0 if old.start or new.start else new.days_before - old.days_before


def _purchases(old: SavedResult, new: SavedResult) -> Purchases:
    """Sort the purchases of both results by what became of them."""
    before, after, had, has = _bought(old), _bought(new), _owned(old), _owned(new)
    shift = _days_between_starts(old, new)
    gone = [PurchaseChange(i, terms, None, None) for i, terms in before.items() if i not in after]
    come = [PurchaseChange(i, None, terms, None) for i, terms in after.items() if i not in before]
    moved, repriced, unchanged = [], [], 0
    for item, was in before.items():
        if now := after.get(item):
            later = now.time_days + shift - was.time_days
            change = PurchaseChange(item, was, now, later)
            is_moved = abs(later) > SAME_DAYS
            is_repriced = (was.cost, was.yearly_lease) != (now.cost, now.yearly_lease)
            if is_moved:
                moved.append(change)
            if is_repriced:
                repriced.append(change)
            if not (is_moved or is_repriced):
                unchanged += 1
    return Purchases(
        added=[change for change in come if change.component not in had],
        dropped=[change for change in gone if change.component not in has],
        now_owned=[change for change in gone if change.component in has],
        was_owned=[change for change in come if change.component in had],
        moved=moved,
        repriced=repriced,
        unchanged=unchanged,
    )


def _settings(old: SavedResult, new: SavedResult) -> dict[str, Change[object]]:
    """Return the settings that changed, by key.

    A key that one release lacks is no change while the other leaves it at its default.
    """
    before, after = (dict(dotted(side.provenance.settings)) for side in (old, new))
    defaults = {*old.provenance.defaults_used, *new.provenance.defaults_used}
    not_set: list[object] = [None, []]
    stated = (
        k for k in before | after if before.get(k) not in not_set or after.get(k) not in not_set
    )
    changed = (key for key in stated if before.get(key) != after.get(key))
    return {
        key: Change(before.get(key), after.get(key))
        for key in changed
        if (key in before and key in after) or defaults.isdisjoint(_with_parents(key))
    }


def _changed_files(old: SavedResult, new: SavedResult) -> list[str]:
    """Return the input files that both results name, and whose content differs."""
    before, after = old.provenance.checksums, new.provenance.checksums
    return [name for name in before if name in after and before[name] != after[name]]


def _with_parents(key: str) -> list[str]:
    """Return `a.b.c`, `a.b` and `a` for the key `a.b.c`."""
    return [key.rsplit(".", depth)[0] for depth in range(key.count(".") + 1)]


def _cautions(old: SavedResult, new: SavedResult) -> Iterator[str]:
    """Yield the reasons why the two results may not compare like for like."""
    if set(old.verification.scope) != set(new.verification.scope):
        yield "The groups' verdicts cover other kinds of failure in each."
    ours, theirs = old.bus_verification, new.bus_verification
    if ours and theirs and set(ours.scope) != set(theirs.scope):
        yield "The buses' verdicts cover other kinds of failure in each."
    yield from _condition_cautions(old, new)
    if old.zero_injection != new.zero_injection:
        yield f"Zero injection counts only in the {'new' if new.zero_injection else 'old'} one."
    if old.ideal_carrier or new.ideal_carrier:
        which = _which(old.ideal_carrier, new.ideal_carrier)
        yield f"In {which} the carrier lists no links, and is assumed to be fully connected."
    if old.currency != new.currency:
        yield "The currencies differ, and nothing is converted."
    if bool(old.start) != bool(new.start):
        yield "Only one has a start date, so times are compared from each one's own day 0."
    if old.replications > 1 or new.replications > 1:
        yield "Verdicts are the worst of all runs. Purchases, cost and dates are of the first run."
    if old.owned is None or new.owned is None:
        which = _which(old.owned is None, new.owned is None)
        yield f"In {which}, what was owned at day 0 is not on record."


def _condition_cautions(old: SavedResult, new: SavedResult) -> Iterator[str]:
    earlier = {each.id: each for each in old.conditions}
    altered = [c.id for c in new.conditions if not c.asks_the_same(earlier.get(c.id, c))]
    if altered:
        yield f"These conditions ask something else in each: {some(altered)}."
    if earlier.keys() != {each.id for each in new.conditions}:
        yield "The two overall verdicts do not cover the same conditions."


def _which(old: bool, new: bool) -> str:
    if old and new:
        return "both"
    return "the old one" if old else "the new one"
