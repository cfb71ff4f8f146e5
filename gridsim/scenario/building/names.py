"""What people call the sites, control centers, buses and carrier nodes."""

from collections.abc import Container, Iterable

from gridsim.model.network import Names, Network
from gridsim.readers.carriers.topology import TopologyNode
from gridsim.readers.grids import Bus, GridFile
from gridsim.scenario.building.context import Context
from gridsim.scenario.schema.network import Located


def build_names(
    context: Context, network: Network, grid: GridFile | None, read: Iterable[TopologyNode]
) -> Names:
    """Return the display names. A listed name wins over one from a grid or carrier file.

    A node in a substation has that substation's name, unless it has its own.
    """
    file, buses = context.file, [*grid.buses, *grid.absent] if grid else []
    there = {*network.sites, *network.centers, *(network.grid.buses if network.grid else ())}
    places = _named([*buses, *file.sites, *file.control_centers], there)
    housed = {id: name for id, name in places.items() if network.houses_node(id)}
    return Names(places, housed | _named([*read, *file.carrier.nodes], network.nodes))


def _named(rows: Iterable[Located | Bus | TopologyNode], there: Container[str]) -> dict[str, str]:
    """Return the names of the rows that are `there`, except where the name is just the id."""
    names = {}
    for row in rows:
        name = " ".join((row.name or "").split())
        if name:
            names[row.id] = name
    return {id: name for id, name in names.items() if id in there and name != id}
