"""What a counterexample says under zero injection.

A bus's star is itself and its neighbors. A fort is a set of buses of which no zero-injection bus
has exactly one in its star, so that inference can't get in. Some PMU at or beside the fort must
then be heard.
"""

from collections.abc import Container

from gridsim.model.components import Component
from gridsim.model.grid import Grid


def fort_around(
    grid: Grid, bus: str, dark: Container[str], down: Container[Component]
) -> list[str]:
    """Return a small fort that holds `bus`, among the buses that inference leaves `dark`."""

    def zero_injection_near(near: str) -> list[str]:
        return [other for other in _star(grid, near, down) if other in grid.zero_injection]

    fort, inside = [bus], {bus}
    for member in fort:
        for center in zero_injection_near(member):
            star = _star(grid, center, down)
            if len(star) > 1 and sum(other in inside for other in star) == 1:
                others = (other for other in star if other != member and other in dark)
                fort.append(
                    min(others, key=lambda b: (len(zero_injection_near(b)), len(grid.near[b])))
                )
                inside.add(fort[-1])
    return fort


def observers(grid: Grid, fort: list[str], down: Container[Component]) -> tuple[str, ...]:
    """Return the buses at which a PMU sees some bus of the fort."""
    sites = set(fort)
    for bus in fort:
        for site, lines in grid.sight_lines[bus].items():
            if any(line not in down for line in lines):
                sites.add(site)
    return tuple(sorted(sites))


def _star(grid: Grid, bus: str, down: Container[Component]) -> list[str]:
    """Return a bus and its neighbors over lines that are up."""
    return [bus, *(grid.lines_up_at(bus, down) if down else grid.lines_at[bus])]
