"""The links and gateways that `built.linked_at_own_node` stands for."""

from collections.abc import Iterator, Set
from dataclasses import replace

from gridsim.errors import some
from gridsim.model.components import Component, access_link, gateway, pmu
from gridsim.model.network import ZERO, Network, Offer
from gridsim.readers.wording import counted
from gridsim.scenario.building.context import Context
from gridsim.scenario.building.offers import span_km
from gridsim.scenario.schema.network import AccessLinkRow

_KEY = "`built.linked_at_own_node`"


def link_at_own_nodes(
    context: Context, network: Network, built: Set[Component]
) -> tuple[Network, frozenset[Component]]:
    """Return the network, and the links and gateways that are taken to be built though unlisted.

    One that has a row of its own follows that row, which may say that it is planned or on order.
    """
    sites = [site for site in network.sites if pmu(site) in built]
    if not context.file.built.linked_at_own_node:
        _suggest_key(context, network, sites)
        return network, frozenset()
    ends = [*sites, *network.centers]
    housed = [end for end in ends if network.houses_node(end)]
    implied = {item for end in housed for item in (access_link(end, end), gateway(end))}
    taken = frozenset(implied.difference(_listed(context)))
    context.inputs.notes.append(f"built: {taken_in_words(taken)}")
    _warn_of_unlinked(context, [end for end in ends if not network.houses_node(end)])
    return _with_offers(network, taken), taken


def taken_in_words(taken: Set[Component]) -> str:
    """Return the sentence, without its full stop, that counts what is built though unlisted."""
    links = sum(item.kind == "access_link" for item in taken)
    return (
        f"{counted(links, 'access link')} and {counted(len(taken) - links, 'gateway')} are not "
        f"listed, but taken to exist because of {_KEY}"
    )


def _listed(context: Context) -> Iterator[Component]:
    """Yield the gateways and links that have a row, whatever its status."""
    for section in (context.file.built, context.file.on_order):
        yield from map(gateway, section.gateways)
        yield from (access_link(row.site, row.node) for row in section.access_links)


def _linked(context: Context) -> set[str]:
    """Return the sites and control centers that have a row for some access link."""
    return {item.id for item in _listed(context) if item.kind == "access_link"}


def _with_offers(network: Network, taken: Set[Component]) -> Network:
    """Return the network with an offer for each center's link, as a listed link would get."""
    offers = dict(network.offers)
    for center in network.centers:
        near = offers.get(center, {})
        if access_link(center, center) in taken and center not in near:
            length = span_km(network, AccessLinkRow(site=center, node=center))
            offers[center] = {**near, center: Offer(ZERO, ZERO, length)}
    return replace(network, offers=offers)


def _warn_of_unlinked(context: Context, without_node: list[str]) -> None:
    linked = _linked(context)
    if unlinked := [end for end in without_node if end not in linked]:
        context.inputs.warnings.append(
            f"{_KEY} can't link these, as no carrier node stands in a substation with their id: "
            f"{some(unlinked)}; list their access links, and the gateways at which those end"
        )


def _suggest_key(context: Context, network: Network, sites: list[str]) -> None:
    """Warn if PMUs stand beside nodes of their own, and not one of them has a link."""
    if "linked_at_own_node" in context.file.built.model_fields_set:
        return
    if any(map(network.houses_node, sites)) and _linked(context).isdisjoint(sites):
        context.inputs.warnings.append(
            "no PMU has an access link; if each has one and a gateway at the node in its own "
            f"substation, set {_KEY} to true"
        )
