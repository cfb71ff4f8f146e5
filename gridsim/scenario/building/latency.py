"""Deadlines, and the check that every path has a delay to hold against them."""

from collections.abc import Collection
from dataclasses import replace

from gridsim.model.components import Component, access_link, carrier_link
from gridsim.model.latency import Latency
from gridsim.model.network import Link, Network, Offer
from gridsim.scenario.building.context import Context
from gridsim.scenario.schema.network import AccessLinkRow
from gridsim.scenario.tree import Keys


def with_latency(context: Context, network: Network) -> Network:
    """Return the network with its latency settings, if the scenario sets any deadline."""
    file = context.file
    limits: dict[Keys, float] = {
        ("groups", index, "limit_ms"): row.limit_ms
        for index, row in enumerate(file.groups)
        if row.limit_ms is not None
    }
    if file.latency is None and not limits:
        return network
    asked = ("latency",) if file.latency else next(iter(limits))
    latency = Latency(**(file.latency.model_dump(exclude_none=True) if file.latency else {}))
    for at, limit in {("latency", "limit_ms"): latency.limit_ms, **limits}.items():
        if limit < latency.pmu_ms:
            message = f"no data can arrive in {limit:g} ms: `pmu_ms` alone is {latency.pmu_ms:g}"
            context.fail(message, *at)
    if file.synthetic:
        message = "synthetic offers have no length or delay; list `offers`, or give an `offer_rule`"
        context.fail(message, *asked)
    elif network.ideal:
        message = "an ideal carrier has no delays; list `carrier.links`, or set `carrier.grid`"
        context.fail(message, *asked)
    else:
        _check_delays(context, network, asked)
    return replace(network, latency=latency)


def _check_delays(context: Context, network: Network, asked: Keys) -> None:
    """Refuse links and offers that have neither a delay nor a length."""

    def unknown(span: Link | Offer) -> bool:
        return span.length_km is None and span.delay_ms is None

    links = [carrier_link(name) for name, link in (network.links or {}).items() if unknown(link)]
    offers = [
        access_link(end, node)
        for end, near in network.offers.items()
        for node, offer in near.items()
        if unknown(offer)
    ]
    for parts in filter(None, (links, offers)):
        others = f" and {len(parts) - 1:,} more" if len(parts) > 1 else ""
        message = (
            f"a deadline needs the delay of the {parts[0]}{others}; "
            "give `delay_ms` or `length_km`, or lon and lat at both ends"
        )
        context.fail(message, *(_source(context, network, parts[0]) or asked))


def _source(context: Context, network: Network, part: Component) -> Keys | None:
    """Return the keys of the row or the rule that a link comes from, or None if there is none."""
    file, span = context.file, network.span(part)
    if isinstance(span, Link):
        key = "links" if span.cost is None else "links_for_sale"
        for index, row in enumerate(getattr(file.carrier, key)):
            same = (row.a, row.b) == (span.a, span.b) and row.id in (None, part.id)
            if same and row.length_km is None and row.delay_ms is None:
                return "carrier", key, index
        return ("carrier",)
    lists: dict[Keys, Collection[AccessLinkRow]] = {
        ("offers",): file.offers,
        ("built", "access_links"): file.built.access_links,
        ("on_order", "access_links"): file.on_order.access_links,
    }
    for at, rows in lists.items():
        for index, link in enumerate(rows):
            if access_link(link.site, link.node) == part:
                return *at, index
    rules = file.offer_rules.items()
    return next(
        (at for at, r in rules if r.delay_ms is None and part.node in (r.nodes or ())), None
    )
