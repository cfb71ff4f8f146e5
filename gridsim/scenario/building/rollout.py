"""The rollout: single requests, deployments by rule, and upgrades of many groups."""

from collections.abc import Set
from dataclasses import replace

from gridsim.model.components import Component
from gridsim.model.kinds import BATTERY_KINDS
from gridsim.model.network import Network
from gridsim.model.rollout import Deployments, Request, Rollout, Upgrade
from gridsim.planning.offline.placement import fewest_pmus
from gridsim.scenario.building.batteries import check_on_sale
from gridsim.scenario.building.context import Context
from gridsim.scenario.schema.timeline import RequestRow, UpgradeRow
from gridsim.scenario.tree import Key

Raise = tuple[float, str | None, int, tuple[Key, ...]]  # time, group or all, redundancy, place


def build_rollout(context: Context, network: Network, owned: Set[Component]) -> Rollout:
    """Return the scheduled requests, the rules for more, and the steps of a plan."""
    section = context.file.rollout
    schedule, upgrades = [], []
    raises: list[Raise] = []
    for index, row in enumerate(section.schedule):
        at = ("rollout", "schedule", index)
        if request := _request(context, network, row, *at):
            schedule.append(request)
            if row.redundancy is not None:
                raises.append((request.time, request.group, row.redundancy, at))
    for index, many in enumerate(section.upgrades):
        at = ("rollout", "upgrades", index)
        upgrade = _upgrade(context, network, many, *at)
        upgrades.append(upgrade)
        if many.most_critical is None and many.share is None:
            groups = [None] if upgrade.groups is None else upgrade.groups
            raises += [(upgrade.time, group, upgrade.redundancy, at) for group in groups]
    _check_never_lowered(context, network, raises)
    deployments = _deployments(context, network, owned)
    steps = []
    for index, row in enumerate(context.file.plan.steps if context.file.plan else ()):
        if step := _request(context, network, row, "plan", "steps", index):
            steps.append(step)
    return Rollout(tuple(schedule), deployments, tuple(upgrades), tuple(steps))


def _request(context: Context, network: Network, row: RequestRow, *at: Key) -> Request | None:
    """Return the request in a row, or None after recording why it is wrong."""
    if row.observe and context.file.observability is None:
        context.fail("this needs `observability`, which says what may fail", *at, "observe")
    buses = network.grid.sees if network.grid else {}
    known = [b for b in row.observe if context.known(b, buses, "bus", *at, "observe", b)]
    request = _for_group(context, network, row, *at)
    observe = tuple((bus, row.observe[bus]) for bus in known)
    buy = _to_buy(context, network, row, *at, "buy")
    if request is None:
        return None
    return replace(request, paid=row.paid, observe=observe, buy=buy, last=row.last)


def _to_buy(context: Context, network: Network, row: RequestRow, *at: Key) -> tuple[Component, ...]:
    """Return the items under a request's `buy`, and refuse those that are not for sale."""
    if context.file.synthetic:  # its offers are drawn later
        return tuple(Component(i.kind, i.id or i.site or "", i.node or "") for i in row.buy)
    items = context.components(row.buy, network, *at)
    for item in items:
        if item.kind == "pmu":
            context.fail(f"expected {item} under `deploy`", *at)
        elif not network.must_be_bought(item):
            context.fail(f"{item} is not for sale", *at)
        elif item.kind in BATTERY_KINDS:
            check_on_sale(context, network, item, *at)
    return items


def _for_group(context: Context, network: Network, row: RequestRow, *at: Key) -> Request | None:
    """Return a row's bare request to deploy or to upgrade, or None if it is wrong."""
    time, redundancy = context.day(row.at, *at, "at"), row.redundancy or 0
    actions = ("deploy", "upgrade", "reroute") if row.reroute else ("deploy", "upgrade")
    if not context.one_of(row, actions, *at):
        return None
    if row.reroute is not None:
        known = _is_group(context, network, row.reroute, *at, "reroute")
        return (
            Request(time, row.reroute, (), redundancy, row.priority, reroute=True)
            if known
            else None
        )
    if row.deploy is not None and row.deploy in network.groups:
        return Request(time, row.deploy, network.groups[row.deploy].sites, redundancy, row.priority)
    if row.deploy is not None:
        if not context.known(row.deploy, network.group_of, "site or group", *at, "deploy"):
            return None
        return Request(time, network.group_of[row.deploy], (row.deploy,), redundancy, row.priority)
    if row.redundancy is None:
        context.fail("missing; expected the group's new redundancy", *at, "redundancy")
    if row.upgrade and _is_group(context, network, row.upgrade, *at, "upgrade"):
        return Request(time, row.upgrade, (), redundancy, row.priority)
    return None


def _is_group(context: Context, network: Network, name: str, *at: Key) -> bool:
    """Tell whether a group has this name, and record an error if none has."""
    if name not in network.groups and name in network.group_of:
        context.fail(f"expected a group; site {name!r} is in {network.group_of[name]!r}", *at)
        return False
    return context.known(name, network.groups, "group", *at)


def _upgrade(context: Context, network: Network, row: UpgradeRow, *at: Key) -> Upgrade:
    context.one_of(row, ("groups", "most_critical", "share"), *at, optional=True)
    if row.most_critical and network.grid is None:
        context.fail("this needs a `grid`, to know what would go dark", *at, "most_critical")
    named = enumerate(row.groups or ())
    groups = tuple(g for i, g in named if _is_group(context, network, g, *at, "groups", i))
    chosen = None if row.groups is None else groups
    time = context.day(row.at, *at, "at")
    return Upgrade(time, row.redundancy, chosen, row.most_critical, row.share)


def _check_never_lowered(context: Context, network: Network, raises: list[Raise]) -> None:
    """Refuse a request for less redundancy than its group has by then."""
    targets: dict[str | None, int] = {name: g.redundancy for name, g in network.groups.items()}
    targets[None] = min(targets.values(), default=0)
    for _, group, redundancy, at in sorted(raises, key=lambda each: each[0]):
        before = max(targets[group], targets[None])
        if redundancy < before:
            who = "every group" if group is None else repr(group)
            message = f"expected at least {before}, which {who} has by then; it can't be lowered"
            context.fail(message, *at, "redundancy")
        targets[group] = max(before, redundancy)


def _deployments(context: Context, network: Network, owned: Set[Component]) -> Deployments | None:
    section, at = context.file.rollout.deployments, ("rollout", "deployments")
    if section is None:
        return None
    context.one_of(section, ("per_year", "within"), *at)
    if section.share[0] > section.share[1]:
        context.fail("expected the least share first", *at, "share")
    sites = tuple(network.sites)
    if section.sites == "placement" and network.grid is None:
        context.fail("a placement needs a `grid`", *at, "sites")
    elif section.sites == "placement" and network.grid:
        pmus = frozenset(item.id for item in owned if item.kind == "pmu")
        placement = fewest_pmus(network.grid, section.seen, frozenset(sites), pmus)
        sites = placement.sites
        if short := placement.underseen:
            note = f"{len(short)} buses, such as {short[0]!r}, can't be seen {section.seen} times"
            context.inputs.notes.append(note)
    return Deployments(
        sites=sites,
        shuffled=section.sites == "random",
        share=section.share,
        first=context.day(section.first, *at, "from") if section.first else 0.0,
        per_year=section.per_year,
        within=section.within.days if section.within else None,
        evenly=section.arrivals == "even",
    )
