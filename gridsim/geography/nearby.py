"""Which of many short things on the sphere may meet, without trying every pair."""

import numpy as np
import shapely

from gridsim.geography.sphere import Floats, Indices


class Nearby:
    """A spatial index of things that each stay within `pad` of the chord from `start` to `end`.

    Things that meet also meet in their shadows on any plane, so boxes round the shadows miss no
    pair, wherever on the Earth they lie. The plane that fits best gives the fewest false ones.
    """

    def __init__(self, start: Floats, end: Floats, pad: Floats) -> None:
        plane = np.linalg.eigh(np.cov(np.vstack([start, end]).T))[1][:, 1:]
        a, b, margin = start @ plane, end @ plane, pad[:, None] + 1e-12
        low, high = np.minimum(a, b) - margin, np.maximum(a, b) + margin
        self._boxes = shapely.box(low[:, 0], low[:, 1], high[:, 0], high[:, 1])
        self._tree = shapely.STRtree(self._boxes)

    def pairs(self, first: int, stop: int) -> tuple[Indices, Indices]:
        """Return index pairs: each thing from `first` to `stop`, and a later one it may meet."""
        one, other = self._tree.query(self._boxes[first:stop])
        later = other > one + first
        return one[later] + first, other[later]
