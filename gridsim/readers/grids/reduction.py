"""Makes a grid smaller: keeps only some voltages, and merges each substation into one bus."""

from collections.abc import Iterator
from dataclasses import replace

from gridsim.errors import InputError, Place
from gridsim.readers.grids.records import Bus, GridFile, without_zero_injection
from gridsim.readers.status import left_out
from gridsim.readers.wording import counted, listing


def reduce_grid(
    read: GridFile,
    place: Place,
    min_kv: float | None = None,
    max_kv: float | None = None,
    merge_substations: bool = False,
) -> None:
    """Apply the settings of the same names to the grid. `place` is where they were given."""
    substations = _substations(read) if merge_substations else []  # before the filter cuts them
    if min_kv is not None or max_kv is not None:
        _keep_voltages(read, min_kv or 0, float("inf") if max_kv is None else max_kv, place)
    if merge_substations:
        _merge(read, substations)


def _keep_voltages(read: GridFile, low: float, high: float, place: Place) -> None:
    """Leave out the buses below `low` or above `high` kV, with their branches."""
    if unknown := [bus.id for bus in read.buses if bus.kv is None]:
        message = f"can't keep only some voltages, as no kV is known for {listing(unknown)}"
        if len(unknown) < len(read.buses):
            raise InputError.at(place, f"{message}; give each bus one voltage, in kV")
        advice = "give each bus one voltage in kV, and for a table set `columns: {kv: HEADER}`"
        raise InputError.at(place, f"{message}; {advice}")
    gone = {bus.id: bus for bus in read.buses if not low <= (bus.kv or 0) <= high}
    if len(gone) == len(read.buses):
        levels = ", ".join(f"{kv:g}" for kv in sorted({bus.kv or 0 for bus in read.buses}))
        raise InputError.at(place, f"no bus has such a voltage; the grid has {levels} kV")
    cut = [branch for branch in read.branches if branch.a in gone or branch.b in gone]
    fed = {end for branch in cut for end in (branch.a, branch.b)}  # power still flows there
    read.buses = without_zero_injection((bus for bus in read.buses if bus.id not in gone), fed)
    read.absent += gone.values()
    read.branches = [b for b in read.branches if b.a not in gone and b.b not in gone]
    kept = (tuple(bus for bus in ends if bus not in gone) for ends in read.windings)
    read.windings = [ends for ends in kept if len(ends) > 1]
    read.notes += left_out([f"at {bus.kv:g} kV" for bus in gone.values()], "bus", "buses")
    read.notes += left_out(["at a voltage that is not kept"] * len(cut), "branch", "branches")


def _substations(read: GridFile) -> list[set[str]]:
    """Return the ids of the buses of each substation."""
    import networkx as nx

    return list(nx.connected_components(nx.Graph(list(_same_substation_pairs(read)))))


def _same_substation_pairs(read: GridFile) -> Iterator[tuple[str, str]]:
    """Yield pairs of buses that stand in one substation. Every bus is in at least one pair."""
    first_bus: dict[str, str] = {}  # of each substation that the file names
    for bus in read.buses:
        yield bus.id, first_bus.setdefault(bus.substation, bus.id) if bus.substation else bus.id
    kv = {bus.id: bus.kv for bus in read.buses}
    for branch in read.branches:
        changes_voltage = len({kv[branch.a], kv[branch.b]} - {None}) == 2
        if branch.kind in ("transformer", "switch") or (branch.kind is None and changes_voltage):
            yield branch.a, branch.b
    for buses in read.windings:
        for other in buses:
            yield buses[0], other


def _merge(read: GridFile, substations: list[set[str]]) -> None:
    """Make one bus of each substation.

    A substation is seen when one of its buses is, which need not be the bus that a line from a
    neighbor ends at. So Kirchhoff's law helps neither at a merged substation nor next to one.
    """
    substation_of = {id: index for index, ids in enumerate(substations) for id in ids}
    members: dict[int, list[Bus]] = {}
    for bus in read.buses:
        members.setdefault(substation_of[bus.id], []).append(bus)
    kept = {index: _merged_bus(buses) for index, buses in members.items()}
    new_id = {bus.id: kept[substation_of[bus.id]].id for bus in read.buses}
    branches = [replace(each, a=new_id[each.a], b=new_id[each.b]) for each in read.branches]
    merged = {kept[index].id for index, buses in members.items() if len(buses) > 1}
    neighbors: set[str] = set()
    for branch in branches:
        if branch.a in merged or branch.b in merged:
            neighbors |= {branch.a, branch.b}
    read.buses = without_zero_injection(kept.values(), merged | neighbors)
    read.branches = [branch for branch in branches if branch.a != branch.b]
    read.windings = []
    inside = ["within a substation"] * (len(branches) - len(read.branches))
    read.notes += left_out(inside, "branch", "branches")
    read.notes.append(
        f"merged {counted(len(new_id), 'bus', 'buses')} into {counted(len(kept), 'substation')}; "
        "a substation counts as seen when one of its buses is"
    )


def _merged_bus(buses: list[Bus]) -> Bus:
    """Return the first bus of the highest voltage, with another's coordinates if it has none."""
    highest = max(buses, key=lambda bus: bus.kv or 0)
    placed = next((bus for bus in (highest, *buses) if bus.lon is not None), highest)
    return replace(highest, lon=placed.lon, lat=placed.lat)
