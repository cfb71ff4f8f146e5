"""Failure modes, storms, scripted outages and blackouts."""

from collections.abc import Iterable
from itertools import chain
from math import inf

from gridsim import limits
from gridsim.model.components import Component
from gridsim.model.failures import (
    FailureMode,
    Failures,
    Law,
    LawName,
    ScriptedOutage,
    Storm,
    access_of,
)
from gridsim.model.kinds import NETWORK_KINDS, Kind
from gridsim.model.network import Network
from gridsim.model.scenario import YEAR
from gridsim.scenario.building.blackouts import build_blackout_events
from gridsim.scenario.building.context import Context
from gridsim.scenario.schema.timeline import Mode, StormRow
from gridsim.scenario.tree import Key

_RATES = ("mttf", "per_year", "per_1000km_year")
_WIDEST_LOGNORMAL = 3  # beyond it nearly all times are tiny, and the number of events explodes


def build_failures(
    context: Context, network: Network, equipment: Iterable[Component], horizon: float
) -> Failures:
    """Return what fails and how. `equipment` is all that is owned or might be bought."""
    section = context.file.failures
    by_kind: dict[Kind, FailureMode] = {}
    for kind in NETWORK_KINDS:
        stated = getattr(section, kind)
        mode = _mode(context, stated, kind, "failures", kind) if stated else None
        if mode:
            by_kind[kind] = mode
    outages = tuple(
        ScriptedOutage(
            row.id or str(index + 1),
            context.day(row.at, "failures", "outages", index, "at"),
            row.duration.days,
            context.components(row.components, network, "failures", "outages", index, "components"),
        )
        for index, row in enumerate(section.outages)
    )
    storms = tuple(_storm(context, network, row, i) for i, row in enumerate(section.storms))
    blackouts = build_blackout_events(context, network)
    for key, causes in (("storms", storms), ("outages", outages), ("blackouts", blackouts)):
        if len({cause.name for cause in causes}) < len(causes):
            context.fail("repeated id", "failures", key)
    access = _access_rows(context)
    by_access = {}
    for name, (stated, at) in access.items():
        if mode := _mode(context, stated, "access_link", *at):
            by_access[name] = mode
    single = _single_modes(context, network, {name: row for name, (row, _) in access.items()})
    failures = Failures(by_kind, single, storms, outages, by_access, blackouts)
    _check_components(context, network, failures, equipment, horizon)
    return failures


def _access_rows(context: Context) -> dict[str, tuple[Mode, tuple[Key, ...]]]:
    """Return the failure settings of each kind of access that has its own, with their keys."""
    section = context.file.failures
    rows: dict[str, tuple[Mode, tuple[Key, ...]]] = {
        name: (row, ("failures", "access", name)) for name, row in (section.access or {}).items()
    }
    for at, rule in context.file.offer_rules.items():
        if rule.failures and rule.id is None:
            context.fail("missing; a rule with `failures` needs a name", *at, "id")
        elif rule.failures and rule.id in (section.access or ()):
            context.fail(f"expected either this or `failures.access.{rule.id}`", *at, "failures")
        elif rule.failures and rule.id:
            rows[rule.id] = rule.failures, (*at, "failures")
    return {
        name: (_with_inherited(section.access_link, row), at) for name, (row, at) in rows.items()
    }


def _single_modes(
    context: Context, network: Network, access: dict[str, Mode]
) -> dict[Component, FailureMode]:
    """Return the failure modes that `failures.components` gives to single components."""
    modes: dict[Component, FailureMode] = {}
    for index, row in enumerate(context.file.failures.components):
        at = ("failures", "components", index)
        component = context.component(row, network, *at)
        inherited = access.get(access_of(component, network)) if component else None
        inherited = inherited or getattr(context.file.failures, row.kind)
        mode = _mode(context, _with_inherited(inherited, row), row.kind, *at)
        if component in modes:
            context.fail(f"repeated {component}", *at)
        if component and mode:
            modes[component] = mode
    return modes


def _with_inherited(inherited: Mode | None, row: Mode) -> Mode:
    """Return a row's failure settings, with the inherited ones where it states none.

    A rate of its own replaces the inherited rate in any form, and a law of its own drops the
    inherited shape.
    """
    own = {key: getattr(row, key) for key in Mode.model_fields if getattr(row, key) is not None}
    cleared = dict.fromkeys(_RATES if own.keys() & _RATES else ())
    cleared |= {key.replace("law", "shape"): None for key in own if key.endswith("_law")}
    return (inherited or Mode()).model_copy(update=cleared | own)


def _mode(context: Context, row: Mode, kind: Kind, *at: Key) -> FailureMode | None:
    """Return a row's failure mode, or None after recording why it is incomplete."""
    if row.mttr is None:
        context.fail("missing; expected the mean time of a repair, such as 12 hours", *at, "mttr")
    if row.per_1000km_year is not None and not kind.endswith("_link"):
        context.fail("only links have a length", *at, "per_1000km_year")
    if not context.one_of(row, _RATES, *at) or row.mttr is None:
        return None
    mean = _mean_uptime(row)
    return FailureMode(
        _law(context, mean, row.failure_law, row.failure_shape, *at, "failure_shape"),
        _law(context, row.mttr.days, row.repair_law, row.repair_shape, *at, "repair_shape"),
        per_km=row.per_1000km_year is not None,
    )


def _mean_uptime(row: Mode) -> float:
    """Return the mean days between failures. For a rate per length, it is that of one km."""
    if row.mttf:
        return row.mttf.days
    per_year = row.per_year or (row.per_1000km_year or 0) / 1000
    return YEAR / per_year if per_year else inf


def _law(context: Context, mean: float, name: LawName | None, shape: float | None, *at: Key) -> Law:
    if (name in ("weibull", "lognormal")) != (shape is not None):
        context.fail("expected a shape for a weibull or lognormal law, and for no other", *at)
    elif name == "lognormal" and shape and shape > _WIDEST_LOGNORMAL:
        context.fail(f"expected at most {_WIDEST_LOGNORMAL} for a lognormal law", *at)
    return Law(mean, name or "exponential", shape or 1.0)


def _storm(context: Context, network: Network, row: StormRow, index: int) -> Storm:
    at = ("failures", "storms", index)
    if not network.points:
        context.fail("a storm needs sites or carrier nodes with lon and lat", *at)
    kinds = NETWORK_KINDS if row.kinds is None else tuple(row.kinds)
    name, repair = row.id or str(index + 1), Law(row.mttr.days)
    return Storm(
        name, row.per_year, row.radius_km, row.damage, repair, kinds, context.point(row, *at)
    )


def _check_components(
    context: Context,
    network: Network,
    failures: Failures,
    equipment: Iterable[Component],
    horizon: float,
) -> None:
    """Refuse a rate per km without a length, and more events than a run can hold."""
    if not failures.has_rates and not failures.storms and not failures.blackouts:
        return
    events, count = 0.0, 0
    unmeasured: dict[Kind, Component] = {}
    for part in chain(network.infrastructure(), equipment):
        count += 1
        if mode := failures.mode(part, network):
            events += 2 * horizon / (mode.uptime.mean + mode.repair.mean)
        stated = failures.stated_mode(part, network)
        if stated and stated.per_km and network.length_km(part) is None:
            unmeasured.setdefault(part.kind, part)
    for kind, part in unmeasured.items():
        context.fail(f"a rate per km needs lengths, and {part} has none", "failures", kind)
    access = failures.by_kind.get("access_link")
    synthetic = context.file.synthetic
    if synthetic and access:
        if access.per_km:
            context.fail("synthetic offers have no length", "failures", "access_link")
        drawn = synthetic.offers_per_site * len(network.sites)
        events += 2 * drawn * horizon / (access.uptime.mean + access.repair.mean)
    events += sum(
        s.per_year * horizon / YEAR * (1 + s.damage * count / 10) for s in failures.storms
    )
    for event in failures.blackouts:
        strikes = 1 if event.per_year is None else event.per_year * horizon / YEAR
        events += 2 * strikes * (1 + len(event.blackout.places))
    if events > limits.EVENTS:
        message = f"up to {events:,.0f} events by the horizon; expected at most {limits.EVENTS:,}"
        context.fail(message, "failures")
