"""The offers that an `offer_rule` makes, and the nodes nearest to each site."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from gridsim.model.geography import Point, distance_km, unit_vectors
from gridsim.model.network import Node, Offer
from gridsim.scenario.schema.access import OfferRule

_PAIRS_AT_ONCE = 2_000_000
_FEW = 30  # up to this many nearest nodes, picking them one by one is faster than sorting


def nearest_nodes(
    points: Mapping[str, Point], nodes: Mapping[str, Node], count: int
) -> Iterator[tuple[str, list[tuple[float, str]]]]:
    """Yield each point's name with its nearest nodes that have coordinates, as (km, id)."""
    located = [(name, node.point) for name, node in nodes.items() if node.point]
    if not located:
        return
    count, names = min(count, len(located)), list(points)
    theirs, ours = unit_vectors(p for _, p in located), unit_vectors(points.values())
    step = max(1, _PAIRS_AT_ONCE // len(located))
    for start in range(0, len(names), step):
        farness = -np.round(ours[start : start + step] @ theirs.T, 14)
        nearest = _least(farness, count).tolist()
        for name, row in zip(names[start : start + step], nearest, strict=True):
            near = [located[index] for index in row]
            yield name, [(distance_km(points[name], point) or 0, node) for node, point in near]


def _least(values: NDArray[np.float64], count: int) -> NDArray[np.intp]:
    """Return the columns of each row's `count` least values, in order. It may overwrite `values`.

    Ties go by the order of the file, on any machine.
    """
    if count > _FEW:
        return np.argsort(values, axis=1, kind="stable")[:, :count]
    found, rows = np.empty((len(values), count), dtype=np.intp), np.arange(len(values))
    for column in found.T:
        column[:] = values.argmin(axis=1)
        values[rows, column] = np.inf
    return found


def offers_by_rule(
    rule: OfferRule, ends: Mapping[str, Point | None], nodes: Mapping[str, Node]
) -> dict[str, dict[str, Offer]]:
    """Return a rule's offers, by site or center and then by node. It reaches only `nodes`."""
    terms = rule.delay_ms, rule.lead_time.days if rule.lead_time else None, rule.id

    def offer(km: float) -> Offer:
        exact = Decimal(repr(km))
        lease = rule.lease + rule.lease_per_km * exact if rule.lease_per_km else rule.lease
        return Offer(rule.cost + rule.cost_per_km * exact, lease, km, *terms)

    if not rule.by_distance:
        return {
            end: {
                name: Offer(rule.cost, rule.lease, distance_km(point, node.point), *terms)
                for name, node in nodes.items()
            }
            for end, point in ends.items()
        }
    points = {end: point for end, point in ends.items() if point}
    return {
        name: {node: offer(km) for km, node in near if not rule.max_km or km <= rule.max_km}
        for name, near in nearest_nodes(points, nodes, rule.nearest or len(nodes))
    }
