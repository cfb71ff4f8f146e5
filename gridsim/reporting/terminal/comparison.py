"""The summary of `compare`."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from textwrap import shorten

from gridsim.errors import some
from gridsim.model.components import Component
from gridsim.model.kinds import kind_name
from gridsim.model.network import Network
from gridsim.reporting.formatting import amount, percent, plural, when
from gridsim.reporting.terminal.console import Line, labelled, show, text, under
from gridsim.reporting.wording.names import Naming
from gridsim.results.changes import Changes, PurchaseChange, Side, Terms, VerdictChange
from gridsim.results.saved import SavedVerdict

SHOWN = 8
_COSTS = {"pmus": "PMUs"}


def show_comparison(changes: Changes) -> None:
    old, new = changes.old, changes.new
    names = Naming(Network({}, None, {}, {}, {}, {}, names=changes.names))
    settings = [f"{k}: {_set(c.old)} to {_set(c.new)}" for k, c in changes.settings.items()]
    lines = [
        ("Verdict", _from_to(old.verdict, new.verdict)),
        *under("", _verdicts(changes.verdicts, names)),
        *under("Conditions", _first(list(_conditions(changes, names)), 2 * SHOWN)),
        *_seen(old, new),
        *_scores(old, new),
        *under("Cost", _costs(old, new)),
        *under("Purchases", _purchases(changes, names)),
        *under("Owned", _owned(changes, names)),
        *under("Retired", _retired(changes, names)),
        ("Delivery", _from_to(_delivery(old), _delivery(new))),
        *under("Settings", _first(settings, SHOWN)),
        *under("Other data", [some(changes.files, SHOWN)] if changes.files else ()),
        *under("Mind", changes.cautions),
    ]
    title = f"From {old.name} ({old.command}) to {new.name} ({new.command})"
    show(text(title, "bold"), labelled(lines), text("--json lists every change."))


def _from_to(old: str, new: str) -> str:
    return f"{old}, as before" if old == new else f"was {old}; now {new}"


def _first(lines: Sequence[str], most: int) -> Sequence[str]:
    return lines if len(lines) <= most + 1 else [*lines[:most], f"and {len(lines) - most:,} more"]


def _set(value: object) -> str:
    return "not set" if value in (None, "", []) else shorten(str(value), 60)


def _conditions(changes: Changes, names: Naming) -> Iterator[str]:
    """Yield the conditions that changed, starting with those that are not met now."""
    for change in sorted(changes.conditions, key=lambda c: c.new in ("survives", None)):
        yield f"{change.id}: {_from_to(change.old or 'not asked', change.new or 'not asked')}"
        yield from (f"  {words}" for words in _verdicts(change.verdicts, names))


def _verdicts(changes: Sequence[VerdictChange], names: Naming) -> Iterator[str]:
    alike: dict[tuple[str, str], list[str]] = {}
    for change in changes:
        words = _from_to(_standing(change.old), _standing(change.new))
        alike.setdefault((change.kind, words), []).append(change.id)
    for (kind, words), ids in alike.items():
        yield f"{plural(len(ids), kind)}: {words} ({some(ids, SHOWN, names.place)})"


def _standing(entry: SavedVerdict | None) -> str:
    if entry is None:
        return "not judged"
    in_time = "" if entry.limit_ms is None else f" within {entry.limit_ms:g} ms"
    asked = plural(entry.redundancy, "failure") + in_time
    if entry.verdict == "survives":
        return f"surviving {asked}" if entry.redundancy else f"reached with nothing down{in_time}"
    shown = "no path" if entry.tolerates < 0 else f"tolerates {entry.tolerates}"
    return f"{'failing' if entry.verdict == 'fails' else entry.verdict} at {asked}, {shown}"


def _seen(old: Side, new: Side) -> Iterator[Line]:
    shares = [side.observability for side in (old, new)]
    if shares != [None, None]:
        words = ("not known" if share is None else percent(share) for share in shares)
        yield "Buses seen", f"with nothing down, {_from_to(*words)}"


def _scores(old: Side, new: Side) -> Iterator[Line]:
    scores = [side.score for side in (old, new)]
    if scores != [None, None]:
        words = ("not known" if score is None else percent(score) for score in scores)
        yield "Score", _from_to(*words)


def _costs(old: Side, new: Side) -> Iterator[str]:
    """Yield the costs that changed. What one bought and the other owns already is set aside."""
    what = "purchases"
    for which, side in (("old", old), ("new", new)):
        if built := side.cost.get("total", 0) - side.remaining_cost.get("total", 0):
            what = "remaining purchases"
            whole = amount(side.cost["total"], side.currency)
            yield f"already built, and set aside: {amount(built)} of the {which} one's {whole}"
    for key in {**old.cost, **new.cost}:
        was, now = old.remaining_cost.get(key, 0), new.remaining_cost.get(key, 0)
        if was != now or key == "total":
            words = _from_to(amount(was, old.currency), amount(now, new.currency))
            if was != now and old.currency == new.currency:
                words += f" ({amount(abs(now - was))} {'more' if now > was else 'less'})"
            label = f"{what}, without leases" if key == "total" else _COSTS.get(key, key)
            yield f"{label.replace('_', ' ')}: {words}"


def _purchases(changes: Changes, names: Naming) -> Iterator[str]:
    found = changes.purchases

    def dates(change: PurchaseChange) -> str:
        assert change.old and change.new
        was = when(change.old.time_days, changes.old.start)
        return f", {was} to {when(change.new.time_days, changes.new.start)}"

    def prices(change: PurchaseChange) -> str:
        assert change.old and change.new
        return f", {_price(change.old)} to {_price(change.new)}"

    moved = sorted(found.moved, key=lambda change: -abs(change.days_later or 0))
    lists: list[tuple[str, Sequence[PurchaseChange], Callable[[PurchaseChange], str]]] = [
        ("added", found.added, lambda _: ""),
        ("dropped", found.dropped, lambda _: ""),
        ("now owned from the start", found.now_owned, lambda _: ""),
        ("owned before, now bought", found.was_owned, lambda _: ""),
        ("sooner", [change for change in moved if (change.days_later or 0) < 0], dates),
        ("later", [change for change in moved if (change.days_later or 0) > 0], dates),
        ("at another price", found.repriced, prices),
    ]
    for label, listed, detail in lists:
        if listed:
            yield f"{label}: {_counted([change.component for change in listed])}"
            items = [names.part(change.component) + detail(change) for change in listed]
            yield from (f"  {words}" for words in _first(items, SHOWN // 2))
    yield f"unchanged: {found.unchanged:,}"


def _owned(changes: Changes, names: Naming) -> Iterator[str]:
    for label, items in (("added", changes.owned_added), ("gone", changes.owned_dropped)):
        if items:
            yield f"{label}: {_counted(items)} ({some(items, 4, names.part)})"


def _retired(changes: Changes, names: Naming) -> Iterator[str]:
    for side, items in (("old", changes.retired_in_old), ("new", changes.retired_in_new)):
        if items:
            yield f"only in the {side} one: {_counted(items)} ({some(items, 4, names.part)})"


def _price(terms: Terms) -> str:
    lease = f" + {amount(terms.yearly_lease)} a year" if terms.yearly_lease else ""
    return amount(terms.cost) + lease


def _counted(items: Sequence[Component]) -> str:
    kinds = Counter(kind_name(item.kind) for item in items)
    return ", ".join(plural(count, noun) for noun, count in kinds.items())


def _delivery(side: Side) -> str:
    if side.last_delivery_days is None:
        return "nothing delivered"
    last = f"the last on {when(side.last_delivery_days, side.start)}"
    return f"{side.requests - side.undelivered:,} of {plural(side.requests, 'request')}, {last}"
