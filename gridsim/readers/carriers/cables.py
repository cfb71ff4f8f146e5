"""The cables that a graph's edges stand for, with their lengths and routes."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace

from gridsim.errors import Problems
from gridsim.readers.carriers.graphs import RawEdge, number_of
from gridsim.readers.geometry import ROUTE_FORM, WKT_LINE, Shape, from_wkt
from gridsim.readers.layout import TableOptions
from gridsim.readers.lengths import WITHOUT_UNIT, in_km, split_unit, unit_named
from gridsim.readers.numbers import CellError
from gridsim.readers.wording import counted, listing


def without_loops(edges: list[RawEdge], names: dict[str, str], notes: list[str]) -> list[RawEdge]:
    """Return the edges between two different nodes, and add a note on the others."""
    if loops := [names[edge.source] for edge in edges if edge.source == edge.target]:
        notes.append(f"dropped {counted(len(loops), 'self-loop')}, at {listing(loops)}")
    return [edge for edge in edges if edge.source != edge.target]


def cables_of(edges: list[RawEdge], simple: bool, notes: list[str]) -> dict[int, list[int]]:
    """Return each cable's edges, under its first. One counted twice would fake redundancy."""
    cables: dict[int, list[int]] = {}
    unpaired: defaultdict[tuple[str, str], list[int]] = defaultdict(list)
    only: dict[frozenset[str], int] = {}
    for index, edge in enumerate(edges):
        first = only.setdefault(frozenset((edge.source, edge.target)), index) if simple else index
        if edge.directed and unpaired[edge.target, edge.source]:
            first = unpaired[edge.target, edge.source].pop(0)
        elif edge.directed and first == index:
            unpaired[edge.source, edge.target].append(index)
        cables.setdefault(first, []).append(index)
    if (repeats := len(edges) - len(cables)) and simple:
        notes.append(f"merged {counted(repeats, 'repeated link')}: the file is no multigraph")
    elif repeats:
        notes.append(f"took {counted(repeats, 'pair')} of opposite arcs for one link each")
    if lone := sum(map(len, unpaired.values())):
        notes.append(f"took {counted(lone, 'one-way arc')} to carry data both ways")
    return cables


def repeat_warnings(cables: list[RawEdge], names: dict[str, str]) -> list[str]:
    """Return a warning if two links have the same id and ends: they may be one, listed twice."""
    records = Counter(
        (*sorted((edge.source, edge.target)), edge.attributes["id"])
        for edge in cables
        if "id" in edge.attributes
    )
    twice = [f"{names[a]}-{names[b]}" for (a, b, _), count in records.items() if count > 1]
    if not twice:
        return []
    return [f"listed twice under one id, and taken for two cables: {listing(twice)}"]


def greatest(stated: Iterable[float | None]) -> float | None:
    """Return the greatest stated length or delay, which is the safe one; None if none is stated."""
    return max((value for value in stated if value is not None), default=None)


def length_key(edge: RawEdge, options: TableOptions) -> str | None:
    """Return the attribute that gives the length in a known unit, km before others, or None."""
    named = sorted(
        (key for key in edge.attributes if len(key) > 1 and unit_named(key)),
        key=lambda key: (unit_named(key) != "km", not key.startswith("length")),
    )
    bare = [
        key
        for key in WITHOUT_UNIT
        if key in edge.attributes and (options.length_unit or split_unit(edge.attributes[key])[1])
    ]
    return next(iter(named + bare), None)


def length_of(
    edge: RawEdge, key: str | None, options: TableOptions, problems: Problems
) -> float | None:
    if key is None:
        return None
    text, unit = split_unit(edge.attributes[key])
    number = number_of(replace(edge, attributes={key: text}), ((key,), 0, float("inf")), problems)
    unit = unit or unit_named(key) or options.length_unit or "km"
    return None if number is None else float(in_km(number, unit))


def route_key(edges: list[RawEdge]) -> str | None:
    """Return the attribute that holds lines, or else the one that is named for them, or None."""
    drawn = (key for e in edges for key, text in e.attributes.items() if WKT_LINE.match(text))
    named = ("route" for edge in edges if "route" in edge.attributes)
    return min(drawn, key=lambda key: key != "route", default=None) or next(named, None)


def routes_of(edges: list[RawEdge], key: str | None, warnings: list[str]) -> dict[int, Shape]:
    """Return the route of each edge that has one. One that can't be read only draws a warning."""
    routes, faults = {}, []
    for index, edge in enumerate(edges):
        if text := edge.attributes.get(key or ""):
            try:
                if not WKT_LINE.match(text):
                    raise CellError(ROUTE_FORM)
                if shape := from_wkt(text):
                    routes[index] = shape
            except CellError as error:
                faults.append(str(error))
    if faults:
        warnings.append(f"ignored {counted(len(faults), 'route')}: {faults[0]}")
    return routes
