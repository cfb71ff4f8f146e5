"""The kinds of component, in one table: what each is called, where it lies, whether it may fail,
and where its price is. Other code asks this table, so an unknown kind raises a KeyError."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from gridsim.model.components import Component
    from gridsim.model.network import Network

NetworkKind = Literal[
    "carrier_node", "carrier_link", "gateway", "access_link", "pmu", "control_center", "shared_risk"
]
FailingKind = Literal[NetworkKind, "power_line", "substation"]
Kind = Literal[FailingKind, "site_battery", "node_battery"]

Amount = Callable[["Network", "Component"], Decimal]


@dataclass(frozen=True)
class Sale:
    """How a kind is bought."""

    turn: int  # a request buys its items in this order
    listed_as: str  # its list under `built` and `on_order`
    summed_as: str  # its sum under a result's `cost`
    cost: Amount
    lease: Amount = lambda network, item: Decimal(0)  # per year
    on_offer: Callable[["Network"], bool] = lambda network: True


@dataclass(frozen=True)
class KindFacts:
    name: str
    ids: Callable[["Network"], Collection[str]]  # for an access link, those of its site
    lies_at: Literal["node", "place", "bus", "link", "offer", "line"] | None  # on the map
    fails_in: Literal["network", "grid"] | None  # only buses depend on the grid; None: never fails
    sale: Sale | None = None  # None: it is there without being bought
    carriers: bool = False  # the carrier's crews repair it, and not the utility's


KINDS: dict[Kind, KindFacts] = {
    "carrier_node": KindFacts(
        "carrier node", lambda network: network.nodes, "node", "network", carriers=True
    ),
    "carrier_link": KindFacts(
        "carrier link",
        lambda network: network.links or (),
        "link",
        "network",
        Sale(  # of the links for sale; the others are there without being bought
            3,
            "carrier_links",
            "carrier_links",
            cost=lambda network, link: network.links_for_sale[link].cost or Decimal(0),
            lease=lambda network, link: network.links_for_sale[link].lease,
        ),
        carriers=True,
    ),
    "gateway": KindFacts(
        "gateway",
        lambda network: network.nodes,
        "node",
        "network",
        Sale(
            1,
            "gateways",
            "gateways",
            cost=lambda network, gateway: network.nodes[gateway.id].gateway_cost,
            lease=lambda network, gateway: network.nodes[gateway.id].gateway_lease,
        ),
    ),
    "access_link": KindFacts(
        "access link",
        lambda network: network.offers,
        "offer",
        "network",
        Sale(
            2,
            "access_links",
            "access_links",
            cost=lambda network, link: network.offers[link.id][link.node].cost,
            lease=lambda network, link: network.offers[link.id][link.node].lease,
        ),
    ),
    "pmu": KindFacts(
        "PMU",
        lambda network: network.sites,
        "place",
        "network",
        Sale(0, "sites", "pmus", cost=lambda network, pmu: network.site_price(pmu.id)),
    ),
    "control_center": KindFacts(
        "control center", lambda network: network.centers, "place", "network"
    ),
    "shared_risk": KindFacts("shared risk", lambda network: network.risks, None, "network"),
    "power_line": KindFacts(
        "power line", lambda network: network.grid.lines if network.grid else (), "line", "grid"
    ),
    "substation": KindFacts(
        "substation", lambda network: network.grid.lines_at if network.grid else (), "bus", "grid"
    ),
    "site_battery": KindFacts(
        "site battery",
        lambda network: dict.fromkeys(
            [*network.sites, *filter(network.houses_node, network.nodes)]
        ),
        "place",
        None,
        Sale(
            4,
            "site_batteries",
            "site_batteries",
            cost=lambda network, _: network.batteries.for_sale.site_cost or Decimal(0),
            on_offer=lambda network: network.batteries.for_sale.site_cost is not None,
        ),
    ),
    "node_battery": KindFacts(
        "node battery",
        lambda network: [node for node in network.nodes if not network.houses_node(node)],
        "node",
        None,
        Sale(
            5,
            "node_batteries",
            "node_batteries",
            cost=lambda network, _: network.batteries.for_sale.node_cost or Decimal(0),
            on_offer=lambda network: network.batteries.for_sale.node_cost is not None,
        ),
    ),
}

FAILING_KINDS = tuple(kind for kind, facts in KINDS.items() if facts.fails_in)
NETWORK_KINDS = tuple(kind for kind, facts in KINDS.items() if facts.fails_in == "network")
GRID_KINDS = frozenset(kind for kind, facts in KINDS.items() if facts.fails_in == "grid")
BATTERY_KINDS = frozenset[Kind](["site_battery", "node_battery"])
_SOLD = [(kind, facts.sale) for kind, facts in KINDS.items() if facts.sale]
SALES: dict[Kind, Sale] = dict(sorted(_SOLD, key=lambda row: row[1].turn))
DEFAULT_SCOPE: tuple[NetworkKind, ...] = (
    "carrier_node",
    "carrier_link",
    "gateway",
    "access_link",
    "shared_risk",
)


def kind_name(kind: Kind) -> str:
    return KINDS[kind].name
