"""The buses to keep seen, and how much each of them matters."""

from collections.abc import Sequence

from gridsim.model.grid import Grid
from gridsim.model.kinds import Kind
from gridsim.model.network import Network
from gridsim.model.scenario import Observability
from gridsim.scenario.building.context import Context
from gridsim.scenario.schema.root import PriorityRow
from gridsim.scenario.tree import Key

_ALL_FED = (
    "each has a load, a generator, a closed switch or another current that the voltages don't "
    "give, so leave this key out"
)


def build_observability(context: Context, network: Network) -> Observability | None:
    """Return which buses must stay seen and through what, or None if none must."""
    section, grid = context.file.observability, network.grid
    if section is None:
        return None
    if grid is None:
        context.fail("this needs a `grid`, with the buses to keep seen", "observability")
        return None
    if section.zero_injection and not grid.zero_injection:
        reason = "; ".join(context.why_unmarked) or _ALL_FED
        context.fail(f"no bus is marked; {reason}", "observability", "zero_injection")
    if section.buses == []:
        context.fail("expected at least one bus; leave it out for all", "observability", "buses")
    named = {
        bus
        for index, bus in enumerate(section.buses or ())
        if context.known(bus, grid.sees, "bus", "observability", "buses", index)
    }
    buses = tuple(bus for bus in grid.buses if section.buses is None or bus in named)
    scope: Sequence[Kind] = section.scope or [*context.file.verification.scope, "pmu"]
    weights, redundancies = _priorities(context, section.priorities, grid, buses)
    return Observability(
        buses, section.redundancy, frozenset(scope), section.zero_injection, weights, redundancies
    )


def _priorities(
    context: Context, rows: Sequence[PriorityRow], grid: Grid, asked: Sequence[str]
) -> tuple[dict[str, float], dict[str, int]]:
    """Return the weights and the redundancies that the rows give. A later row wins."""
    weights: dict[str, float] = {}
    redundancies: dict[str, int] = {}
    known = dict.fromkeys(asked)
    for index, row in enumerate(rows):
        at = ("observability", "priorities", index)
        if row.weight is None and row.redundancy is None:
            context.fail("expected a `weight`, a `redundancy` or both", *at)
        buses = _buses_of(context, row, grid, known, *at)
        if row.weight is not None:
            weights |= dict.fromkeys(buses, row.weight)
        if row.redundancy is not None:
            redundancies |= dict.fromkeys(buses, row.redundancy)
    if weights and not any(weights.get(bus, 1) for bus in asked):
        context.fail("every bus has a weight of 0; give some more", "observability", "priorities")
    return weights, redundancies


def _buses_of(
    context: Context, row: PriorityRow, grid: Grid, asked: dict[str, None], *at: Key
) -> list[str]:
    """Return the buses that a row is about, of those that are `asked` for."""
    if not context.one_of(row, ["bus", "min_kv"], *at):
        return []
    if row.min_kv is not None:
        return _by_voltage(context, row.min_kv, grid, list(asked), *at, "min_kv")
    if row.bus is None or not context.known(row.bus, grid.sees, "bus", *at, "bus"):
        return []
    if row.bus not in asked:
        context.fail(f"bus {row.bus!r} is not among `observability.buses`", *at, "bus")
        return []
    return [row.bus]


def _by_voltage(
    context: Context, min_kv: float, grid: Grid, asked: Sequence[str], *at: Key
) -> list[str]:
    """Return the buses of at least this voltage. Warn if there are none, or if some can't tell."""
    voltages = {bus: grid.kv[bus] for bus in asked if bus in grid.kv}
    if not voltages:
        context.fail("no bus has a voltage; give each bus its `kv`, or name the buses", *at)
        return []
    warnings, highest = context.inputs.warnings, max(voltages.values())
    if unknown := [bus for bus in asked if bus not in voltages]:
        warnings.append(
            f"observability.priorities: `min_kv` leaves out the buses with no voltage "
            f"({len(unknown):,}, such as {unknown[0]!r})"
        )
    if highest < min_kv:
        warnings.append(
            f"observability.priorities: no bus has {min_kv:g} kV; the highest has {highest:g}"
        )
    return [bus for bus, kv in voltages.items() if kv >= min_kv]
