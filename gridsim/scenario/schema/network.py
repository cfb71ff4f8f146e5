"""The keys that describe what stands and what is for sale."""

from decimal import Decimal
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, WithJsonSchema

from gridsim import limits
from gridsim.model.kinds import FailingKind, Kind, NetworkKind
from gridsim.readers.status import meaning_of
from gridsim.scenario.schema.fields import (
    Battery,
    Count,
    Duration,
    Id,
    Latitude,
    Longitude,
    Money,
    Number,
    Priority,
    Redundancy,
    Section,
    Share,
    Table,
    Whole,
    key,
)
from gridsim.scenario.schema.geometry import ROUTE, Area, Circle, Ducts, Route


def _meaning(word: str) -> str:
    if meaning_of(word) is None:
        raise ValueError("expected `in` or `out`")
    return word


StatusWords = dict[str, Annotated[Id, AfterValidator(_meaning)]]
LengthUnit = Literal["km", "m", "mi", "ft"]
_STATUS_WORDS = "Whether each unusual status word means `in` service or `out`."
_LENGTH_UNIT = "The unit of lengths whose header names none."
_LENGTH = "Its length; else that of its route, or the distance between its ends."
_PRICE = "Its price. Only `verify` can do without."
_DELAY = "Its one-way delay; else its length times `latency.per_km_ms`."


class TableSettings(Section):
    sheet: Id | None = key("The sheet of a workbook, or the layer of a map.", None)
    encoding: str | None = key("The text encoding, such as `cp1250`.", None)
    delimiter: str | None = key("What separates cells.", None)
    decimal: Literal[".", ","] | None = key("The decimal sign.", None)
    date_order: Literal["dmy", "mdy"] | None = key("How to read `03/04/2027`.", None)
    columns: dict[str, Id] = key("The file's header for each key, where it is unusual.", {})
    status_words: StatusWords = key(_STATUS_WORDS, {})
    length_unit: LengthUnit | None = key(_LENGTH_UNIT, None)


class TableFile(TableSettings):
    """A table file in place of a list."""

    file: str = key("A CSV, TSV or Excel file, or a map layer, relative to the scenario.")


class Located(Section):
    id: Id = key("A number or a code, by which all else refers to it.")
    name: Id | None = key("What people call it; else its id.", None)
    lon: Longitude | None = key("In degrees.", None)
    lat: Latitude | None = key("In degrees.", None)


class WithStatus(Section):
    status: Id | None = key("Such as `planned` or `retired`, which leave it out.", None)
    in_service: Id | None = key("If false, it is left out.", None)


class CenterRow(WithStatus, Located):
    battery: Battery | None = key("How long it runs in a blackout; else `unlimited`.", None)


class NodeRow(WithStatus, Located):
    gateway_cost: Money | None = key("A gateway here; else `defaults.gateway_cost`.", None)
    gateway_lease: Money | None = key("Its yearly lease; else `defaults.gateway_lease`.", None)
    in_substation: bool | None = key(
        "It stands in the substation of the bus with its id; else true for own fiber.", None
    )
    battery: Battery | None = key(
        "How long it runs in a blackout; else `defaults.node_battery`.", None
    )


class LinkKeys(Section):
    id: Id | None = key("Its name; else `FROM-TO`, and `FROM-TO#2` for a parallel.", None)
    a: Id = key("A carrier node.", alias="from")
    b: Id = key("Another carrier node.", alias="to")
    length_km: Number | None = key(_LENGTH, None)
    delay_ms: Number | None = key(_DELAY, None)
    route: Route = key(ROUTE, None)


class LinkRow(LinkKeys, WithStatus):
    pass


class LinkForSaleRow(LinkKeys, WithStatus):
    status: Id | None = key("Such as `cancelled`, which leaves it out; `planned` does not.", None)
    in_service: Id | None = key("It is for sale whether this is true or false.", None)
    cost: Money | None = key(_PRICE, None)
    lease: Money = key("Its yearly lease.", Decimal(0))
    lead_time: Duration | None = key("Else `work.lead_time.carrier_link`.", None)


class Carrier(Section):
    """The network that carries the data. With `nodes` alone it is taken as fully connected."""

    file: str | None = key("GraphML, GML, node-link JSON, or a map such as KML.", None)
    topohub: str | None = key("A network of the topohub package: `sndlib/germany50`.", None)
    grid: bool = key("Own fiber: a node at each bus, and links along the branches.", False)
    nodes: Table[NodeRow] = key("Its nodes; beside the keys above, changes and additions.", [])
    links: Table[LinkRow] = key("Its links. Beside a file, a known `id` changes that link.", [])
    links_for_sale: Table[LinkForSaleRow] = key("Links that carry nothing until bought.", [])
    snap_m: float = key("How far a line's end may lie from its node.", 500.0, ge=0, le=100_000)
    join_within_m: float | None = key(
        "Take the lines for a drawing: make nodes where they end or meet, within this distance.",
        None,
        ge=0,
        le=100_000,
    )
    ducts: Ducts | None = key("Find the shared risks among the routes.", None)
    both_directions: Literal["one_link", "two_links"] | None = key(
        "What A to B and B to A are, if both are listed; else two links, with a warning.", None
    )
    status_words: StatusWords = key(_STATUS_WORDS, {})
    length_unit: LengthUnit | None = key(_LENGTH_UNIT, None)
    encoding: str | None = key("The text encoding of `file`, such as `cp1250`.", None)


class SiteRow(Located):
    pmu_cost: Money | None = key("A PMU here; else `defaults.pmu_cost`.", None)
    likelihood: Share | None = key("Its chance of a PMU; else `planner.likelihood`.", None)
    battery: Battery | None = key(
        "How long it runs in a blackout; else `defaults.site_battery`.", None
    )


class Defaults(Section):
    """Prices and batteries for sites and nodes that state none."""

    pmu_cost: Money = key("An installed PMU.", Decimal(0))
    gateway_cost: Money | None = key("A gateway. Only `verify` can do without.", None)
    gateway_lease: Money = key("A gateway's yearly lease.", Decimal(0))
    channels: Count | None = key("How many branches one device of a PMU measures.", None)
    device_cost: Money | None = key("Each such device, on top of `pmu_cost`.", None)
    site_battery: Battery | None = key("How long a site runs in a blackout.", None)
    node_battery: Battery | None = key("The same for a carrier node outside substations.", None)


class AccessLinkRow(Section):
    site: Id = key("A site or a control center.")
    node: Id = key("A carrier node.")


class OwnedLinkRow(WithStatus, AccessLinkRow):
    length_km: Number | None = key("Its length; else its offer's, or the distance.", None)
    delay_ms: Number | None = key("Its one-way delay; else its offer's, or by its length.", None)
    route: Route = key("Its course; else its offer's.", None)


class OfferRow(AccessLinkRow):
    cost: Money | None = key(_PRICE, None)
    lease: Money = key("Its yearly lease.", Decimal(0))
    length_km: Number | None = key(_LENGTH, None)
    delay_ms: Number | None = key(_DELAY, None)
    lead_time: Duration | None = key("Else `work.lead_time.access_link`.", None)
    access: Id | None = key("Its kind. A rule of that id gives its delay and lead time.", None)
    route: Route = key(ROUTE, None)


class Synthetic(Section):
    """Random offers as in the paper's experiments, drawn anew for each replication."""

    sites: Count | None = key("Make up sites `s0`, `s1`, ...", None, le=limits.SITES)
    nodes: Count | None = key("Make up an ideal carrier, at random prices.", None, le=limits.SITES)
    offers_per_site: Count = key("The paper's d.", 5)
    costs: tuple[Whole, Whole] = key("The least and the most that is drawn.", (1, 5))
    link_cost_factor: Money = key("Multiplies an access link's drawn cost.", Decimal("0.01"))


class GroupRow(Section):
    id: Id = key("Its name.")
    sites: list[Id] = key("Its sites. A table takes a row per site.", min_length=1)
    redundancy: Redundancy | None = key("Failures to survive; else `rollout.redundancy`.", None)
    link_every_pmu: bool | None = key("Buy each of its PMUs an access link.", None)
    priority: Priority | None = key("Higher goes first in a priority queue; else 0.", None)
    limit_ms: Number | None = key("Its deadline; else `latency.limit_ms`.", None)


def _as_key(words: Any) -> Any:
    """Return words such as a spreadsheet's `Access link` as the key `access_link`."""
    return words.lower().replace(" ", "_") if isinstance(words, str) else words


class ItemRow(Section):
    kind: Annotated[Kind, BeforeValidator(_as_key)] = key("What it is.")
    id: Id | None = key("Its name. A gateway has its node's, and a PMU its site's.", None)
    site: Id | None = key("For an access link, in place of `id`.", None)
    node: Id | None = key("For an access link, in place of `id`.", None)


class DownRow(ItemRow):
    kind: Annotated[FailingKind, BeforeValidator(_as_key)] = key("What it is.")


class ComponentRow(ItemRow):
    kind: Annotated[NetworkKind, BeforeValidator(_as_key)] = key("What it is.")


class RiskRow(Section):
    id: Id = key("Its name.")
    components: Table[ComponentRow] | None = key(
        "What fails together, and counts as one failure.", None
    )
    circle: Circle | None = key("A hazard area, in place of `components`.", None)
    area: Area | None = key("Hazard areas of any shape, in place of `components`.", None)
    sites_inside: Literal["exposed", "lost"] = key(
        "Whether a hazard area spares the sites inside it, or takes them down too.", "exposed"
    )


class RiskMemberRow(Section):
    """The columns of a table of shared risks."""

    id: Id = key("The risk.")
    kind: NetworkKind = key("What its member is.")
    component: Id | None = key("The member's id.", None)
    site: Id | None = key("For an access link.", None)
    node: Id | None = key("For an access link.", None)


# A record gives way to its id once its status is judged.
_ID_OR_RECORD = ("string", "number", "boolean", "object")
OwnedId = Annotated[Id, WithJsonSchema({"anyOf": [{"type": t} for t in _ID_OR_RECORD]})]


class Equipment(Section):
    sites: Table[OwnedId] = key("Sites with a PMU, each an id or `{id, status}`.", [])
    gateways: Table[OwnedId] = key("Nodes with a gateway, each an id or `{id, status}`.", [])
    access_links: Table[OwnedLinkRow] = key("Access links. They need no offer.", [])
    carrier_links: Table[OwnedId] = key(
        "Links of `carrier.links_for_sale`, given as sites are.", []
    )
    site_batteries: Table[OwnedId] = key("Sites with a battery of `batteries_for_sale`.", [])
    node_batteries: Table[OwnedId] = key("Carrier nodes with such a battery.", [])


class Built(Equipment):
    linked_at_own_node: bool = key(
        "Take each of these PMUs, and each control center, to have an access link and a gateway "
        "at the node in its own substation.",
        False,
    )
