"""What given failures cost: the worst single ones, and those of `--down`."""

from collections.abc import Callable, Iterator, Sequence

from gridsim.errors import some
from gridsim.reporting.formatting import amount, delay, percent, plural, position
from gridsim.reporting.wording.cautions import first_run
from gridsim.reporting.wording.names import Naming
from gridsim.results.result import AnyResult, Blinding, BlindingFailure, WhatIf

NAMED = 4
LISTED = 50  # of what the user asked about


def counted(
    ids: Sequence[str], noun: str, state: str, name: Callable[[str], str], most: int = NAMED
) -> str:
    """Return such words as `2 buses gone dark: A, B`, or nothing if there are none."""
    return f"{plural(len(ids), noun)} {state}: {some(ids, most, name)}" if ids else ""


def seen(found: Blinding) -> str:
    every = found.seen == found.buses
    return f"all {found.buses:,}" if every else f"{found.seen:,} of {found.buses:,}"


def blinding(result: AnyResult, names: Naming) -> Iterator[str]:
    """Yield lines on how many buses are seen, and what single failures do to them."""
    if not (found := result.blinding):
        return

    def blinds(failure: BlindingFailure) -> str:
        dark = some(failure.buses, NAMED, names.place)
        return f"{names.part(failure.component)}, which blinds {len(failure.buses):,}: {dark}"

    lead = f"{seen(found)} with nothing down{first_run(result)}"
    tried = f"{found.tried:,} single failures"
    if found.tried < found.components:
        tried += f" that were tried (of {found.components:,})"
    if not found.seen:
        yield lead
    elif not found.worst:
        yield f"{lead}; none of the {tried}, a PMU's included, blinds any"
    else:
        verb = "blinds" if found.blinding == 1 else "blind"
        yield f"{lead}, but {found.blinding:,} of the {tried} {verb} some"
        yield f"the worst is {blinds(found.worst[0])}"
        if found.worst_pmu and found.worst_pmu != found.worst[0]:
            yield f"the worst among PMUs is {blinds(found.worst_pmu)}"
        if not any(bus.redundancy for bus in result.buses):
            yield "no verdict covers that; `observability: {redundancy: 1}` asks for one"


def latency(result: AnyResult, names: Naming) -> Iterator[str]:
    """Yield lines on the slowest group, with nothing down and through the failures asked."""
    timed = [
        (g, g.latency_ms) for g in result.groups if g.latency_ms and g.latency_ms.normal is not None
    ]
    if not timed:
        return

    group, ms = max(timed, key=lambda found: found[1].normal or 0)
    normal = delay(ms.normal, group.limit_ms)
    yield f"at most {normal} with nothing down ({names.group(group.id)}; {_limit(group.limit_ms)})"
    asked = [(g, ms.worst) for g, ms in timed if g.redundancy and ms.worst is not None]
    if asked:
        group, worst = max(asked, key=lambda found: found[1])
        cause = f" with {names.parts(under)} down" if (under := group.worst_latency_under) else ""
        whose = f"{names.group(group.id)}{cause}; {_limit(group.limit_ms)}"
        yield f"at most {delay(worst, group.limit_ms)} through the failures asked ({whose})"
    if others := sum(ms.worst is None for _, ms in timed):
        yield f"that leaves out {plural(others, 'group')} that can be cut off, or went untimed"


def bus_latency(result: AnyResult, names: Naming, limit_ms: float | None) -> Iterator[str]:
    """Yield lines on the bus that is seen last through the failures asked."""
    asked = [bus for bus in result.buses if bus.redundancy]
    timed = [
        (b, b.latency_ms.worst) for b in asked if b.latency_ms and b.latency_ms.worst is not None
    ]
    if not timed:
        return
    bus, worst = max(timed, key=lambda found: found[1])
    cause = f" with {names.parts(under)} down" if (under := bus.worst_latency_under) else ""
    whose = f"{names.place(bus.id)}{cause}; {_limit(limit_ms)}"
    yield f"buses are seen within {delay(worst, limit_ms)} through the failures asked ({whose})"
    if others := len(asked) - len(timed):
        yield f"that leaves out {plural(others, 'bus')} that can be blinded, or went untimed"


def _limit(ms: float | None) -> str:
    return "no limit" if ms is None else f"limit {delay(ms)}"


def what_is_down(found: WhatIf, names: Naming, most: int | None = None) -> str:
    """Return what `--down` asked for. If it is more than `most` components, count them."""
    count = f"{plural(len(found.down), 'component')} down"
    discs = [f"within {amount(c.radius_km)} km of {position(c.lon, c.lat)}" for c in found.circles]
    if discs:
        return f"{count}, among them all {' and '.join(discs)}"
    return count if most and len(found.down) > most else f"{names.parts(found.down)} down"


def what_if(found: WhatIf, names: Naming) -> Iterator[str]:
    down = what_is_down(found, names)
    late = set(found.late)
    pathless = [group for group in found.cut_off if group not in late]
    cut = counted(pathless, "group", "cut off", names.group, LISTED)
    yield f"with {down}, {cut or 'no group is cut off'}"
    if late:
        yield counted(found.late, "group", "with a path, but late", names.group, LISTED)
    if found.observability is not None:
        dark = counted(found.dark_buses, "bus", "gone dark", names.place, LISTED)
        yield f"{dark or 'no bus goes dark'}; {percent(found.observability)} of buses seen then"


def critical(result: AnyResult, names: Naming) -> Iterator[tuple[str, str]]:
    found = result.critical
    for label, ranked, among in (
        ("Worst single", found.singles, found.singles_among),
        ("Worst pair", found.pairs, found.pairs_among),
    ):
        for weakness in ranked[:1]:
            cut = plural(len(weakness.groups), "group")
            if any(group.limit_ms is not None for group in result.groups):
                cut += ", or makes them late" if len(weakness.groups) > 1 else ", or makes it late"
            if any(len(alone.groups) > len(weakness.groups) for alone in found.singles[:1]):
                cut += "; only pairs that cut off a group that neither does alone count"
            if among < found.components:
                cut += f"; only the {among:,} most used components were tried"
            yield label, f"{names.parts(weakness.components)} cuts off {cut}"
