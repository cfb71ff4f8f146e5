"""Zero injection, in many failure states at once.

No current enters or leaves the grid at a marked bus. So when all but one of it and its neighbors
are seen, Kirchhoff's current law gives that one too.
"""

from collections.abc import Callable, Container, Sequence

import numpy as np

from gridsim.model.components import Component
from gridsim.model.demand import Demand
from gridsim.model.network import Network
from gridsim.verification.injection.bits import AnyOf, Bits, Indices


class Inference:
    """Each marked bus has a star: itself and its neighbors, each a member while a line is up."""

    def __init__(
        self,
        network: Network,
        demands: Sequence[Demand],
        row: Callable[[Component], int],
        held: Container[Component],
    ) -> None:
        grid = network.grid
        index = {demand.id: i for i, demand in enumerate(demands) if demand.inferred}
        members: list[tuple[int, int]] = []  # a star, and a bus in it
        joining: list[list[Component]] = []
        stars: list[list[int]] = []
        for bus in index:
            near = grid.lines_up_at(bus, held) if grid and bus in grid.zero_injection else {}
            if near:
                stars.append(list(range(len(members), len(members) + len(near) + 1)))
                members += [(len(stars) - 1, index[member]) for member in (bus, *near)]
                joining += [[line for lines in near.values() for line in lines], *near.values()]
        self._stars = len(stars)
        if not stars:
            return
        lines_fail = any(demands[i].lines_may_fail(network) for i in index.values())
        self._joined = AnyOf([list(map(row, lines)) for lines in joining]) if lines_fail else None
        self._star, self._bus = np.array(members).T
        self._layers = [
            np.array([star[nth] for star in stars if nth < len(star)])
            for nth in range(max(map(len, stars)))
        ]
        of_bus: list[list[int]] = [[] for _ in demands]
        for member, (_, seen) in enumerate(members):
            of_bus[seen].append(member)
        # A bus may be asked for at several redundancies. All its demands are revealed together.
        self._any_star = AnyOf([of_bus[index[d.id]] if d.inferred else [] for d in demands])

    def reveal(self, seen: Bits, down: Bits, rows: Indices) -> None:
        """Add to `seen`, in place, each bus that is the only dark member of a star, until none
        is."""
        if not self._stars:
            return
        joined = self._joined(~down[rows]) if self._joined else ~np.uint64(0)
        while True:
            dark = ~seen[self._bus] & joined
            one_dark, two_dark = np.zeros((2, self._stars, seen.shape[1]), dtype=np.uint64)
            for members in self._layers:
                stars = self._star[members]
                two_dark[stars] |= one_dark[stars] & dark[members]
                one_dark[stars] |= dark[members]
            alone = dark & ~two_dark[self._star]
            if not alone.any():
                return
            seen |= self._any_star(alone)
