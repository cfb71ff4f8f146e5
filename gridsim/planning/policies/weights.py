"""The fractional weights of ROA, raised by jumping to the last round instead of stepping.

In the paper's tree, each gateway is an edge with the access links to it as leaves. A round
multiplies the weights on each subtree's minimum cut: its gateway, or else all its leaves. Within
one demand the subtrees don't affect each other and the flow only grows, so the last round can be
found by bisection. Method: Shin, He and Zhang, section IV-A.
"""

from bisect import bisect_left
from collections.abc import Sequence
from math import ceil, exp, floor
from typing import NamedTuple


class Edge(NamedTuple):
    log_weight: float  # 0 or more is a weight of 1
    growth: float  # what one step adds to the logarithm

    def weight(self, steps: int = 0) -> float:
        """Return the weight after so many more steps. It stops at 1."""
        return exp(min(0.0, self.log_weight + steps * self.growth))

    def steps_to_fill(self) -> int:
        """Return a number of steps after which the weight is sure to be 1."""
        return ceil(-self.log_weight / self.growth) + 1 if self.log_weight < 0 else 0


class Subtree(NamedTuple):
    """A gateway and the demand's leaves under it, all with some weight."""

    gateway: Edge
    leaves: Sequence[Edge]

    def gateway_steps(self, rounds: int) -> int:
        """Return how many of the next rounds raise the gateway and not the leaves. The gateway
        takes ties."""
        top = self.gateway
        if len(self.leaves) > 1:
            return bisect_left(
                range(rounds), True, key=lambda n: top.weight(n) > self._leaf_weight(rounds - n - 1)
            )
        (leaf,) = self.leaves
        if not top.growth + leaf.growth:
            return 0
        lead = leaf.log_weight + (rounds - 1) * leaf.growth - top.log_weight
        return max(0, min(rounds, floor(lead / (top.growth + leaf.growth) + 1e-7) + 1))

    def flow(self, rounds: int) -> float:
        """Return the flow that the subtree carries after so many more rounds."""
        steps = self.gateway_steps(rounds)
        return min(self.gateway.weight(steps), self._leaf_weight(rounds - steps))

    def rounds_to_fill(self) -> int:
        """Return a number of rounds after which the flow is sure to be 1."""
        return self.gateway.steps_to_fill() + min(leaf.steps_to_fill() for leaf in self.leaves)

    def _leaf_weight(self, steps: int) -> float:
        return sum([leaf.weight(steps) for leaf in self.leaves])


def rounds_to_reach(subtrees: Sequence[Subtree], flow: int) -> int | None:
    """Return the fewest rounds after which the subtrees carry this flow, or None if they never
    can."""
    if len(subtrees) < flow:
        return None

    def reached(rounds: int) -> bool:
        return sum([subtree.flow(rounds) for subtree in subtrees]) >= flow

    enough = sorted(subtree.rounds_to_fill() for subtree in subtrees)[flow - 1]
    return 0 if reached(0) else bisect_left(range(enough), True, key=reached)
