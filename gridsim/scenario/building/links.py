"""The carrier's links: their ends, their names, and which of them are there."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from typing import TypeVar

import numpy as np

from gridsim.errors import some
from gridsim.model.components import Component
from gridsim.model.geography import Point, distance_km, unit_vectors
from gridsim.model.grid import link_names
from gridsim.model.network import ZERO, Link, Node
from gridsim.readers.carriers import TopologyLink
from gridsim.readers.carriers.cables import greatest
from gridsim.readers.geometry import from_wkt, is_wkt
from gridsim.readers.maps.features import JOIN_ADVICE
from gridsim.readers.numbers import CellError
from gridsim.scenario.building.context import Context
from gridsim.scenario.building.lengths import OddLength, length_warnings, odd_lengths
from gridsim.scenario.building.routes import (
    SWAPPED,
    doubtful,
    measured,
    route_between,
    warn_of_shared_routes,
)
from gridsim.scenario.schema.network import LinkKeys
from gridsim.scenario.tree import Key

Row = TypeVar("Row", bound=LinkKeys)
Terms = tuple[Decimal, Decimal, float | None]  # of a sale: cost, lease and lead time
Points = dict[str, Point | None]  # of every listed node, there or not
NEEDS_LINKS = (
    "an ideal carrier already joins all its nodes; list `carrier.links`, "
    "or write `links: []` if it has none"
)


def build_links(
    context: Context,
    read: list[TopologyLink],
    nodes: dict[str, Node],
    points: Points,
    joined: Collection[int],
    odd_branches: Sequence[OddLength],
) -> dict[str, Link]:
    """Return the links that are there. The rows `joined` of `carrier.links` are among `read`.

    `odd_branches` are the lengths that the grid has already warned of.
    """
    standing = _named(_listed(context, read, points, joined))
    offered, terms = _for_sale(context, standing, points)
    records = _both_directions(context, standing) | _both_directions(context, offered)
    links, reasons = {}, {}
    drawn_at: dict[int, tuple[Key, ...]] = {
        id(row.route): ("carrier", key, index, "route")
        for key in ("links", "links_for_sale")
        for index, row in enumerate(getattr(context.file.carrier, key))
    }
    for name, record in records.items():
        if record.absent or record.a not in nodes or record.b not in nodes:
            reasons[name] = record.absent or "at a node that is left out"
            context.gone.add(Component("carrier_link", name))
        else:
            ends = nodes[record.a].point, nodes[record.b].point
            at = drawn_at.get(id(record.route), ("carrier",))
            route = route_between(context, record.route, *ends, name, *at)
            length = measured(record.length_km, route, distance_km(*ends))
            link = Link(record.a, record.b, length, record.delay_ms, *terms.get(name, ()))
            links[name] = replace(link, route=route) if route else link
    withdrawn = [reasons.pop(name) for name in offered if name in reasons]
    context.count_left_out(reasons.values(), "carrier", noun="link")
    context.count_left_out(withdrawn, "carrier", "links_for_sale", noun="link")
    stated = [
        (name, doubtful(records[name].length_km, k.route), nodes[k.a].point, nodes[k.b].point)
        for name, k in links.items()
    ]
    if odd_lengths(stated) != list(odd_branches):  # own fiber repeats its branches
        context.inputs.warnings += length_warnings(stated, "carrier link")
    warn_of_shared_routes(context, links)
    return links


def _listed(
    context: Context, read: list[TopologyLink], ends: Points, joined: Collection[int]
) -> list[TopologyLink]:
    """Return the links that were read, with the changes and additions of `carrier.links`."""
    records, taken = list(read), {link.id for link in read}
    changeable = {name: index for index, name in enumerate(_named(read))}
    absent, added = context.absent("carrier", "links"), []
    rows = context.file.carrier.links
    for index, row in enumerate(rows if joined else _snapped(context, "links", rows, ends)):
        if index in joined:
            continue
        at = ("carrier", "links", index)
        # A planned link may end at a node that is not listed yet.
        if index not in absent and not _ends_known(context, row, ends, *at):
            continue
        record = _record(row, absent.get(index))
        old = changeable.pop(row.id or "", None)
        if old is not None and _is_change(read[old], record):
            taken.add(row.id)
            records[old] = _changed(read[old], record)
        elif row.id is not None and row.id in taken:
            context.fail(f"repeated id {row.id!r}", *at, "id")
        elif row.a == row.b:
            context.inputs.notes.append(f"dropped the carrier link from {row.a!r} to itself")
        else:
            taken.add(row.id)
            added.append(record)
    _warn_of_second_cables(context, read, added)
    return records + added


def _is_change(old: TopologyLink, new: TopologyLink) -> bool:
    """Tell whether a row changes a link of the file, or else adds a second cable beside it.

    If the file leaves the link unnamed, a row with only ends and a length is a second cable.
    """
    says_more = new.absent or new.route or new.delay_ms is not None
    return _pair(old) == _pair(new) and bool(old.id or says_more)


def _warn_of_second_cables(
    context: Context, read: list[TopologyLink], added: list[TopologyLink]
) -> None:
    """Warn of rows that add a cable but may be meant to change one: that fakes redundancy."""
    names = _named(read)
    there = {_pair(link): name for name, link in names.items()}
    unclear = (_pair(link) for link in added if link.id is None or link.id in names)
    if twice := [there[pair] for pair in unclear if pair in there]:
        context.inputs.warnings.append(
            f"`carrier.links` lists a second cable beside {some(twice)}; to add one, give a new "
            "`id`, and to change the first, give its `id`; a length alone changes only a link "
            "that the grid or its own file names"
        )


def _record(row: LinkKeys, absent: str | None = None) -> TopologyLink:
    return TopologyLink(row.id, row.a, row.b, row.length_km, absent, row.delay_ms, row.route)


def _pair(link: TopologyLink) -> frozenset[str]:
    return frozenset((link.a, link.b))


def _changed(old: TopologyLink, new: TopologyLink) -> TopologyLink:
    """Return the old link with every value that the new one states."""
    stated = {key: getattr(new, key) for key in ("id", "length_km", "delay_ms", "absent", "route")}
    return replace(old, **{key: value for key, value in stated.items() if value is not None})


def _for_sale(
    context: Context, standing: dict[str, TopologyLink], ends: Points
) -> tuple[dict[str, TopologyLink], dict[str, Terms]]:
    """Return the links for sale and their terms. They are named last, so no other name changes."""
    records, terms, taken = [], [], set(standing)
    rows = _snapped(context, "links_for_sale", context.file.carrier.links_for_sale, ends)
    absent = context.absent("carrier", "links_for_sale")
    for index, row in enumerate(rows):
        at = ("carrier", "links_for_sale", index)
        if row.id in taken:
            context.fail(f"repeated id {row.id!r}", *at, "id")
        elif row.a == row.b:
            context.fail("expected another node than `from`", *at, "to")
        elif index in absent or _ends_known(context, row, ends, *at):
            taken.add(row.id or "")
            records.append(_record(row, absent.get(index)))
            cost = ZERO if row.cost is None else row.cost
            terms.append((cost, row.lease, row.lead_time.days if row.lead_time else None))
    unpriced = [index for index, row in enumerate(rows) if row.cost is None and index not in absent]
    context.lack_costs(unpriced, "carrier", "links_for_sale")
    if not records:
        return {}, {}
    named = _named([*(replace(link, id=name) for name, link in standing.items()), *records])
    offered = {name: link for name, link in named.items() if name not in standing}
    return offered, dict(zip(offered, terms, strict=True))


def _ends_known(context: Context, row: LinkKeys, ends: Points, *at: Key) -> bool:
    known = context.known(row.a, ends, "carrier node", *at, "from")
    return context.known(row.b, ends, "carrier node", *at, "to") and known


def _snapped(context: Context, key: str, rows: Sequence[Row], points: Points) -> Sequence[Row]:
    """Return the rows with each end that is a point replaced by the one node that lies there."""
    drawn = {end for row in rows for end in (row.a, row.b) if end not in points and is_wkt(end)}
    placed = {name: point for name, point in points.items() if point}
    if not drawn or not placed:
        return rows
    names, vectors, node_at = list(placed), unit_vectors(placed.values()), {}
    swapped, snap_km = 0, context.file.carrier.snap_m / 1000

    def node(here: Point) -> str | None:
        order = np.argpartition(vectors @ -unit_vectors([here])[0], min(1, len(names) - 1))
        first, *second = (distance_km(here, placed[names[i]]) or 0.0 for i in order[:2])
        alone = first <= snap_km and all(km > 2 * first for km in second)
        return names[order[0]] if alone else None

    for end in drawn:
        with suppress(CellError):
            if shape := from_wkt(end):
                lon, lat = shape.center()
                if name := node(Point(lon, lat)):
                    node_at[end] = name
                elif abs(lon) <= 90 and node(Point(lat, lon)):
                    swapped += 1
    if swapped * 2 > len(drawn):
        context.fail(f"these lines end at no node; {SWAPPED}", "carrier", key)
        context.checker.check()
    if key == "links":
        _refuse_loose_lines(context, rows, drawn - node_at.keys())
    return [
        row.model_copy(update={"a": node_at.get(row.a, row.a), "b": node_at.get(row.b, row.b)})
        for row in rows
    ]


def _refuse_loose_lines(context: Context, rows: Sequence[LinkKeys], loose: set[str]) -> None:
    """Stop with one error if lines that are there have one of these ends, which are at no node."""
    absent = context.absent("carrier", "links")
    lines = [i for i, row in enumerate(rows) if i not in absent and loose & {row.a, row.b}]
    if lines:
        first = rows[lines[0]]
        key, end = ("from", first.a) if first.a in loose else ("to", first.b)
        others = f" or of {len(lines) - 1:,} more" if len(lines) > 1 else ""
        context.fail(
            f"unknown carrier node {end!r}; no single one lies at this end of the line{others}; "
            f"{JOIN_ADVICE}, or give `from` and `to`, or change `carrier.snap_m` from "
            f"{context.file.carrier.snap_m:g}",
            *("carrier", "links", lines[0], key),
        )
        context.checker.check()


def _named(records: list[TopologyLink]) -> dict[str, TopologyLink]:
    """Return the links by name. Absent ones take a name too, so no other depends on a status."""
    names = link_names([(k.a, k.b) for k in records], [k.id for k in records])
    return dict(zip(names, records, strict=True))


def _both_directions(context: Context, links: dict[str, TopologyLink]) -> dict[str, TopologyLink]:
    """Return the links, with A to B and B to A merged if `carrier.both_directions` says so."""
    unpaired: defaultdict[tuple[str, str], list[str]] = defaultdict(list)
    first_of = {}
    for name, link in links.items():
        if unpaired[link.b, link.a]:
            first_of[name] = unpaired[link.b, link.a].pop(0)
        else:
            unpaired[link.a, link.b].append(name)
    setting = context.file.carrier.both_directions
    if setting == "one_link" and first_of:
        context.same_link.update(first_of)
        context.inputs.notes.append(f"carrier: merged both directions of {len(first_of):,} links")
        merged = {name: link for name, link in links.items() if name not in first_of}
        for second, first in first_of.items():
            merged[first] = _as_one(links[first], links[second])
        return merged
    pairs = [(links[first], links[second]) for second, first in first_of.items()]
    doubled = [f"{one.a}-{one.b}" for one, other in pairs if not (one.absent or other.absent)]
    if doubled and setting is None:
        context.inputs.warnings.append(
            f"listed in both directions, and taken for two cables: {some(doubled)}; "
            "set `carrier.both_directions` to one_link or two_links"
        )
    return links


def _as_one(one: TopologyLink, other: TopologyLink) -> TopologyLink:
    """Return both directions of a link as one, with the greater length and delay."""
    return replace(
        one,
        length_km=greatest((one.length_km, other.length_km)),
        absent=one.absent or other.absent,
        delay_ms=greatest((one.delay_ms, other.delay_ms)),
        route=one.route or other.route,
    )
