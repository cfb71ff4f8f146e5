"""Blackouts: where they are, and which places they leave on their batteries."""

from gridsim.errors import some
from gridsim.geography.atlas import Atlas, unplaced
from gridsim.model.batteries import Blackout, BlackoutEvent
from gridsim.model.components import Component
from gridsim.model.geography import Circle, Hazard
from gridsim.model.network import Network
from gridsim.scenario.building.context import Context
from gridsim.scenario.building.hazards import (
    all_places,
    outlined,
    refuse_swapped,
    touched_by_each,
)
from gridsim.scenario.schema import conditions as schema
from gridsim.scenario.tree import Key, key_path


def build_blackout(
    context: Context, network: Network, row: schema.Blackout, *at: Key
) -> Blackout | None:
    """Return the blackout that a row describes, or None after recording why it is wrong."""
    if not context.one_of(row, ("circle", "area"), *at, optional=True):
        return None
    area = _area(context, row, *at)
    places = _places_inside(context, network, area, *at) if area else all_places(network)
    if not _have_figures(context, network, places, *at):
        return None
    return Blackout(row.lasts.days, tuple(places), area)


def build_blackout_events(context: Context, network: Network) -> tuple[BlackoutEvent, ...]:
    """Return the blackouts that strike in a run."""
    events = []
    for index, row in enumerate(context.file.failures.blackouts):
        at = ("failures", "blackouts", index)
        blackout = build_blackout(context, network, row, *at)
        if context.one_of(row, ("at", "per_year"), *at) and blackout:
            time = context.day(row.at, *at, "at") if row.at else None
            events.append(BlackoutEvent(row.id or str(index + 1), blackout, time, row.per_year))
    return tuple(events)


def _area(context: Context, row: schema.Blackout, *at: Key) -> Hazard | None:
    """Return where the power is off, or None for everywhere."""
    if row.circle:
        return Hazard(Circle(**dict(row.circle)))
    if row.area is None:
        return None
    features = outlined(context, row.area, *at, "area")
    return Hazard(None, tuple(polygon for _, each, _ in features for polygon in each.polygons))


def _places_inside(context: Context, network: Network, area: Hazard, *at: Key) -> list[Component]:
    """Return the places in an area. Those without coordinates count as inside."""
    places = all_places(network)
    unknown = unplaced(network, places)
    if unknown:
        note = f"without lon and lat, so taken to be inside each blackout: {some(unknown)}"
        context.inputs.notes.append(note)
    if len(unknown) == len(places):
        return places
    atlas, where = Atlas(network, places), context.checker.place(*at)
    # One polygon at a time, as those of several features may overlap.
    pieces = [Hazard(None, (polygon,)) for polygon in area.polygons] or [area]
    touched = touched_by_each(atlas, [(piece, where) for piece in pieces])
    inside = {place for parts in touched for place in parts}
    if not inside:
        refuse_swapped(context, atlas, area, *at)
        context.inputs.warnings.append(
            f"no place with coordinates lies in the area of `{key_path(at)}`"
        )
    inside.update(unknown)
    return [place for place in places if place in inside]


def _have_figures(context: Context, network: Network, places: list[Component], *at: Key) -> bool:
    """Whether each site and node among these places has a battery figure. If not, record which
    have none and how to give them one."""
    known = network.batteries
    sites: dict[str, None] = {}
    nodes: dict[str, None] = {}
    for battery in filter(None, map(network.battery_for, places)):
        if battery.kind == "site_battery" and battery.id not in known.sites:
            sites[battery.id] = None
        elif battery.kind == "node_battery" and battery.id not in known.nodes:
            nodes[battery.id] = None
    for noun, names, default in (("site", sites, "site"), ("carrier node", nodes, "node")):
        if names:
            context.fail(
                f"no battery figure for the {noun} {some(names, spell=repr)}; "
                f"set `defaults.{default}_battery` or give each its own `battery`, "
                "such as 8 hours or `unlimited`",
                *at,
            )
    return not sites and not nodes
