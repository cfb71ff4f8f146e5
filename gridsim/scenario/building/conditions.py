"""The conditions under which every demand must still hold."""

from collections.abc import Set
from typing import Any

from gridsim import limits
from gridsim.model.components import Component
from gridsim.model.conditions import Condition, condition, only_center
from gridsim.model.network import Network
from gridsim.scenario.building.blackouts import build_blackout
from gridsim.scenario.building.context import Context
from gridsim.scenario.tree import Mixed, Rows


def build_conditions(
    context: Context, network: Network, owned: Set[Component]
) -> tuple[Condition, ...]:
    """Return the listed conditions, and then those of `verification.each_center`."""
    rows_of = _rows_by_id(context)
    count = len(rows_of) + (len(network.centers) if context.file.verification.each_center else 0)
    if count > limits.CONDITIONS:
        at = ("conditions",) if rows_of else ("verification", "each_center")
        context.fail(f"expected at most {limits.CONDITIONS:,} conditions, found {count:,}", *at)
        return ()
    listed = [_condition(context, network, name, rows, owned) for name, rows in rows_of.items()]
    of_centers = _each_center(context, network)
    for each in of_centers:
        if each.id in rows_of:
            message = f"`verification.each_center` makes a condition {each.id!r}; rename this one"
            context.fail(message, "conditions", rows_of[each.id][0], "id")
    return (*filter(None, listed), *of_centers)


def _rows_by_id(context: Context) -> dict[str, list[int]]:
    """Return the indexes of each condition's rows. Only in a table may it have several."""
    rows_of: dict[str, list[int]] = {}
    for index, row in enumerate(context.file.conditions):
        rows = rows_of.setdefault(row.id, [])
        if rows and not (_is_in_table(context, rows[0]) and _is_in_table(context, index)):
            here = ("conditions", index, "id")
            where = context.checker.beside(("conditions", rows[0], "id"), here)
            context.fail(f"repeated id {row.id!r}; it first stands at {where}", *here)
        else:
            rows.append(index)
    return rows_of


def _is_in_table(context: Context, index: int) -> bool:
    listed = context.checker.root["conditions"]
    if isinstance(listed, Mixed):
        return isinstance(listed.written[listed.origins[index][0]], Rows)
    return isinstance(listed, Rows)


def _condition(
    context: Context, network: Network, name: str, indexes: list[int], owned: Set[Component]
) -> Condition | None:
    """Return the condition in these rows, or None if it is wrong or all it names is left out."""
    rows = context.file.conditions
    _, redundancy = _stated(context, indexes, "redundancy")
    blackout_row, stated_blackout = _stated(context, indexes, "blackout")
    down_rows = [part for index in indexes for part in rows[index].down]
    if not down_rows and not stated_blackout:
        message = f"the condition {name!r} holds nothing down; give it `down` or `blackout`"
        context.fail(message, "conditions", indexes[0])
        return None
    named: list[Component] = []
    for index in indexes:
        named += context.components(rows[index].down, network, "conditions", index, "down")
    blackout = None
    if stated_blackout:
        at = ("conditions", blackout_row, "blackout")
        blackout = build_blackout(context, network, stated_blackout, *at)
    if not named and not blackout:
        context.inputs.warnings.append(
            f"the condition {name!r} is not judged, because all that it holds down is left out"
        )
        return None
    return condition(network, name, dict.fromkeys(named), redundancy, blackout, owned)


def _stated(context: Context, indexes: list[int], key: str) -> tuple[int, Any]:
    """Return the first of a condition's rows that gives this key, and its value or None. Refuse a
    later row that gives another value."""
    first, value = indexes[0], None
    for index in indexes:
        own = getattr(context.file.conditions[index], key)
        if value is None:
            first, value = index, own
        elif own is not None and own != value:
            message = f"an earlier row of this condition gives another `{key}`"
            context.fail(message, "conditions", index, key)
    return first, value


def _each_center(context: Context, network: Network) -> list[Condition]:
    if not context.file.verification.each_center:
        return []
    if len(network.centers) == 1:
        [only] = network.centers
        message = (
            f"this needs at least two control centers in service, and {only!r} is the only one"
        )
        context.fail(message, "verification", "each_center")
    return [only_center(network, center) for center in network.centers]
