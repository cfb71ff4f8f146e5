"""The access links for sale: to a substation's own node, by rule, and as listed."""

from dataclasses import replace

from gridsim import limits
from gridsim.errors import some
from gridsim.model.geography import Course, distance_km
from gridsim.model.network import ZERO, Network, Node, Offer
from gridsim.scenario.building.context import Context
from gridsim.scenario.building.lengths import length_warnings
from gridsim.scenario.building.routes import doubtful, measured, route_between
from gridsim.scenario.offer_rules import offers_by_rule
from gridsim.scenario.schema.access import OfferRule
from gridsim.scenario.schema.network import AccessLinkRow, OfferRow, OwnedLinkRow
from gridsim.scenario.tree import Key, key_path

Offers = dict[str, dict[str, Offer]]
END_GONE = "at a node or control center that is left out"
_OWN_NODE = Offer(ZERO, ZERO, 0.0)
_RULE_PRICES = ("cost", "cost_per_km", "lease", "lease_per_km")


def build_offers(context: Context, network: Network) -> Offers:
    """Return all offers, by site or center and then by node. A listed one wins over a rule's."""
    _check_size(context, network)
    listed = _listed(context, network)
    offers = {site: {site: _OWN_NODE} for site in network.sites if network.houses_node(site)}
    _add_by_rule(context, network, offers, listed)
    for end, near in listed.items():
        offers.setdefault(end, {}).update(near)
    return offers


def ends_known(context: Context, network: Network, row: AccessLinkRow, *at: Key) -> bool:
    """Tell whether a row's site and node exist, and record an error for each that does not."""
    site = row.site in network.centers or context.known(
        row.site, network.sites, "site", *at, "site"
    )
    return context.known(row.node, network.nodes, "carrier node", *at, "node") and site


def span_km(network: Network, row: AccessLinkRow) -> float | None:
    """Return the distance between a row's site and node, or None without coordinates."""
    return distance_km(network.point(row.site), network.nodes[row.node].point)


def route_of(context: Context, network: Network, row: OfferRow | OwnedLinkRow, *at: Key) -> Course:
    """Return a row's route from its site to its node, or () if it has none."""
    ends = network.point(row.site), network.nodes[row.node].point
    return route_between(context, row.route, *ends, f"{row.site}-{row.node}", *at, "route")


def _check_size(context: Context, network: Network) -> None:
    """Refuse wrong `synthetic` settings, and more offers than the limit."""
    file, nodes = context.file, len(network.nodes)
    rules, synthetic = file.offer_rules.values(), file.synthetic
    if synthetic and not synthetic.costs[0] <= synthetic.costs[1] <= 10**9:
        context.fail("expected the least cost first, and at most 1e9", "synthetic", "costs")
    if synthetic and rules:
        context.fail("expected either this or `synthetic`", "offer_rule")
    each = sum(
        min(r.nearest or nodes, len(r.nodes or network.nodes))
        for r in rules
        if r.nearest or r.nodes
    )
    each = each or (min(synthetic.offers_per_site, nodes) if synthetic else 0)
    made = each * (len(network.sites) + len(network.centers))
    if made + len(file.offers) > limits.OFFERS:
        maker = "offer_rule" if rules else "synthetic"
        key = maker if made > limits.OFFERS else "offers"
        context.fail(f"this would make more than {limits.OFFERS:,} offers", key)
        context.checker.check()


def _listed(context: Context, network: Network) -> Offers:
    """Return the offers that `offers` lists, without those at an end that is left out."""
    offers: Offers = {}
    kinds = {rule.id: rule for rule in context.file.offer_rules.values() if rule.id}
    seen: set[tuple[str, str]] = set()
    stated, lost, unpriced = [], [], []
    for index, row in enumerate(context.file.offers):
        if context.ends_gone(row.site, row.node):
            lost.append(END_GONE)
        elif (row.site, row.node) in seen:
            context.fail(f"repeated offer from {row.site!r} to {row.node!r}", "offers", index)
        elif ends_known(context, network, row, "offers", index):
            offer = _offer(network, row, kinds.get(row.access or ""))
            if route := route_of(context, network, row, "offers", index):
                offer = replace(offer, route=route, length_km=measured(row.length_km, route, None))
            offers.setdefault(row.site, {})[row.node] = offer
            if row.cost is None:
                unpriced.append(index)
            ends = network.point(row.site), network.nodes[row.node].point
            stated.append((f"{row.site}-{row.node}", doubtful(row.length_km, route), *ends))
        seen.add((row.site, row.node))
    context.count_left_out(lost, "offers")
    context.lack_costs(unpriced, "offers")
    context.inputs.warnings += length_warnings(stated, "offer")
    return offers


def _offer(network: Network, row: OfferRow, kind: OfferRule | None) -> Offer:
    """Return a row's offer. The rule for its kind of access fills in delay and lead time."""
    length = row.length_km
    if length is None:
        own = row.site == row.node and network.houses_node(row.site)
        length = 0.0 if own else span_km(network, row)
    delay = kind.delay_ms if kind and row.delay_ms is None else row.delay_ms
    lead = kind.lead_time if kind and row.lead_time is None else row.lead_time
    cost = ZERO if row.cost is None else row.cost
    return Offer(cost, row.lease, length, delay, lead.days if lead else None, row.access)


def _add_by_rule(context: Context, network: Network, offers: Offers, listed: Offers) -> None:
    """Add the rules' offers to `offers`. Where two offer the same link, the first wins."""
    ends = {end: network.point(end) for end in (*network.sites, *network.centers)}
    names: set[str] = set()
    for at, rule in context.file.offer_rules.items():
        if rule.id in names:
            context.fail(f"repeated id {rule.id!r}", *at, "id")
        names.add(rule.id or "")
        if rule.model_fields_set.isdisjoint(_RULE_PRICES):
            context.inputs.warnings.append(
                f"`{key_path(at)}` gives no cost and no lease, so its links count as free; "
                "if they are, write `cost: 0`"
            )
        nodes = _reached(context, network, rule, *at)
        if not nodes:
            continue
        lost = []
        for end, near in offers_by_rule(rule, ends, nodes).items():
            earlier = offers.setdefault(end, {})
            for node, offer in near.items():
                first = earlier.setdefault(node, offer)
                if (
                    first is not offer
                    and first is not _OWN_NODE
                    and node not in listed.get(end, ())
                ):
                    lost.append(f"{end} to {node}")
        if lost:
            context.inputs.warnings.append(
                f"`{key_path(at)}` offers links that an earlier rule offers too, and the earlier "
                f"one wins: {some(lost)}; to keep both, give each rule nodes of its own"
            )


def _reached(context: Context, network: Network, rule: OfferRule, *at: Key) -> dict[str, Node]:
    """Return the nodes that a rule reaches, and record what is wrong with the rule."""
    if rule.nodes is None and rule.nearest is None:
        context.fail("missing; expected how many nodes, or a list of `nodes`", *at, "nearest")
        return {}
    nodes = dict(network.nodes)
    if rule.nodes is not None:
        nodes = {
            name: network.nodes[name]
            for index, name in enumerate(rule.nodes)
            if not context.ends_gone(None, name)
            and context.known(name, network.nodes, "carrier node", *at, "nodes", index)
        }
    if not rule.by_distance:
        return nodes
    placed = any(map(network.point, (*network.sites, *network.centers)))
    unplaced = [name for name, node in nodes.items() if not node.point]
    if rule.nodes and unplaced:
        message = (
            f"node {unplaced[0]!r} has no lon and lat; a rule needs none "
            "without `nearest`, `max_km` and prices per km"
        )
        context.fail(message, *at, "nodes")
    elif not placed or (rule.nodes is None and len(unplaced) == len(nodes)):
        lacking = "carrier node" if placed else "site"
        message = f"no {lacking} has lon and lat; list `offers`, or draw them with `synthetic`"
        context.fail(message, *at)
    return nodes
