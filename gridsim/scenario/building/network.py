"""The whole network: both sides, the offers between them, what is owned, and shared risks."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import TypeVar

from gridsim.model.components import Component, access_link, carrier_link
from gridsim.model.kinds import KINDS, SALES
from gridsim.model.network import ZERO, Network, Offer
from gridsim.scenario.building.batteries import build_batteries
from gridsim.scenario.building.carrier import build_carrier, read_carrier
from gridsim.scenario.building.context import Context
from gridsim.scenario.building.fiber import check_substations
from gridsim.scenario.building.grid import build_grid, grid_from
from gridsim.scenario.building.lengths import length_warnings
from gridsim.scenario.building.links import NEEDS_LINKS
from gridsim.scenario.building.measurements import build_devices, check_measuring_sites
from gridsim.scenario.building.names import build_names
from gridsim.scenario.building.offers import END_GONE, build_offers, ends_known, route_of, span_km
from gridsim.scenario.building.routes import doubtful, measured
from gridsim.scenario.building.sites import (
    build_centers,
    build_groups,
    build_sites,
)
from gridsim.scenario.schema.network import AccessLinkRow, Equipment, OwnedLinkRow
from gridsim.scenario.tree import Key

Row = TypeVar("Row")


def build_network(context: Context) -> Network:
    """Return the carrier, the grid, the sites and the offers. Shared risks are added later."""
    carrier_grid = build_grid(context) if context.file.carrier.grid else None
    topology = read_carrier(context)
    nodes, links = build_carrier(context, topology, carrier_grid)
    grid = carrier_grid or build_grid(context)
    sites = build_sites(context, grid)
    centers = build_centers(context, sites)
    groups = build_groups(context, sites, centers)
    network = Network(
        nodes, links, sites, centers, {}, groups, {}, grid_from(grid) if grid else None
    )
    check_substations(context, network)
    names = build_names(context, network, grid, topology.nodes if topology else ())
    check_measuring_sites(context, network)
    return replace(
        network,
        offers=build_offers(context, network),
        names=names,
        batteries=build_batteries(context, network),
        devices=build_devices(context),
    )


def build_equipment(
    context: Context, network: Network, key: str
) -> tuple[Network, frozenset[Component]]:
    """Return the network and the equipment that the section `key` lists. The network gains an offer
    for each listed link that had none."""
    section: Equipment = getattr(context.file, key)
    owned: set[Component] = set()

    def own(item: Component, *at: Key) -> None:
        if item in owned:
            context.fail(f"repeated {item}", *at)
        owned.add(item)

    for kind, sale in SALES.items():
        if kind.endswith("_link"):
            continue
        at = (key, sale.listed_as)
        places = KINDS[kind].ids(network)
        for index, name in _rows_present(context, getattr(section, sale.listed_as), *at):
            if _is_place_for(context, network, Component(kind, name), places, *at, index):
                own(Component(kind, name), *at, index)
    for index, name in _rows_present(context, section.carrier_links, key, "carrier_links"):
        if link := _bought_link(context, network, name, key, "carrier_links", index):
            own(link, key, "carrier_links", index)
    rows = [
        (index, row)
        for index, row in _rows_present(context, section.access_links, key, "access_links")
        if ends_known(context, network, row, key, "access_links", index)
    ]
    for index, row in rows:
        own(access_link(row.site, row.node), key, "access_links", index)
    unbuilt = (section.access_links[index] for index in context.absent(key, "access_links"))
    context.gone.update(access_link(row.site, row.node) for row in unbuilt)
    return _with_owned_links(context, network, rows, key), frozenset(owned)


def _is_place_for(
    context: Context, network: Network, item: Component, places: Collection[str], *at: Key
) -> bool:
    """Whether a PMU, a gateway or a battery stands at one of its `places`. If not, record why."""
    if item.kind == "node_battery" and network.houses_node(item.id):
        message = f"the node {item.id!r} stands in a substation; list it under `site_batteries`"
        context.fail(message, *at)
        return False
    what = "carrier node" if KINDS[item.kind].lies_at == "node" else "site"
    return context.known(item.id, places, what, *at)


def _with_owned_links(
    context: Context, network: Network, rows: list[tuple[int, OwnedLinkRow]], key: str
) -> Network:
    """Return the network with an offer for each row's link. A length, delay or route in the row
    replaces the offer's."""
    offers = dict(network.offers)
    stated = []
    for index, row in rows:
        near = offers.get(row.site, {})
        offer = near.get(row.node) or Offer(ZERO, ZERO, span_km(network, row))
        own = row.model_dump(include={"length_km", "delay_ms"}, exclude_none=True)
        if route := route_of(context, network, row, key, "access_links", index):
            own |= {"route": route, "length_km": measured(row.length_km, route, None)}
        if own or row.node not in near:
            offers[row.site] = {**near, row.node: replace(offer, **own)}
            ends = network.point(row.site), network.nodes[row.node].point
            stated.append((f"{row.site}-{row.node}", doubtful(row.length_km, route), *ends))
    context.inputs.warnings += length_warnings(stated, "access link")
    return replace(network, offers=offers)


def _bought_link(context: Context, network: Network, name: str, *at: Key) -> Component | None:
    """Return the link for sale with this name, or report why there is none and return None."""
    link = carrier_link(context.same_link.get(name, name))
    if link in network.links_for_sale:
        return link
    if network.links is None:
        context.fail(NEEDS_LINKS, *at)
    elif link in context.gone:
        context.note_skipped(str(link), *at)
    elif link.id in network.links:
        context.fail(f"{name!r} is there without being bought; expected a link for sale", *at)
    else:
        context.known(name, [each.id for each in network.links_for_sale], "link for sale", *at)
    return None


def _rows_present(context: Context, rows: Sequence[Row], *at: Key) -> list[tuple[int, Row]]:
    """Return the rows that are not left out, each with its index, and note how many are."""
    lost = {index: END_GONE for index, row in enumerate(rows) if _end_gone(context, row, at)}
    reasons = lost | context.absent(*at)
    context.count_left_out(reasons.values(), *at)
    return [(index, row) for index, row in enumerate(rows) if index not in reasons]


def _end_gone(context: Context, row: object, at: tuple[Key, ...]) -> bool:
    if isinstance(row, AccessLinkRow):
        return context.ends_gone(row.site, row.node)
    return at[-1] in ("gateways", "node_batteries") and context.ends_gone(None, str(row))


def with_risks(context: Context, network: Network) -> Network:
    """Return the network with the shared risks that list their components."""
    risks: dict[str, tuple[Component, ...]] = {}
    for index, row in enumerate(context.file.shared_risks):
        at = ("shared_risks", index, "components")
        if not context.one_of(row, ("components", "circle", "area"), "shared_risks", index):
            continue
        if row.components is None:  # a hazard area
            continue
        if row.sites_inside == "lost":
            context.fail(
                "this needs a `circle` or an `area`", "shared_risks", index, "sites_inside"
            )
        if row.id in risks and not context.from_table("shared_risks"):
            context.fail(f"repeated id {row.id!r}", "shared_risks", index, "id")
        if not row.components or any(part.kind == "shared_risk" for part in row.components):
            context.fail("expected at least one component, and no other shared risk", *at)
        else:
            members = context.components(row.components, network, *at)
            if members:  # else all of them are left out
                risks[row.id] = tuple(dict.fromkeys([*risks.get(row.id, ()), *members]))
    emptied = (
        row.id for row in context.file.shared_risks if row.components and row.id not in risks
    )
    context.gone.update(Component("shared_risk", name) for name in emptied)
    return replace(network, risks=risks)
