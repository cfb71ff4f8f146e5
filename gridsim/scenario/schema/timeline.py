"""The keys that describe what happens over time: requests, money, work and failures."""

from decimal import Decimal
from typing import Annotated, Literal

from pydantic import Field

from gridsim.model.failures import LawName
from gridsim.model.kinds import NetworkKind
from gridsim.model.scenario import PlanRules, QueueRule
from gridsim.scenario.schema.conditions import BlackoutRow
from gridsim.scenario.schema.fields import (
    Count,
    Date,
    Duration,
    Id,
    Latitude,
    Longitude,
    Moment,
    Money,
    Number,
    Period,
    Positive,
    Priority,
    Rate,
    Redundancy,
    Section,
    Share,
    ShareRange,
    Table,
    Whole,
    key,
)
from gridsim.scenario.schema.network import ComponentRow, DownRow, ItemRow

_PLAN = PlanRules()
_EACH_BOUGHT = "For each item of this kind that is bought."
_EACH_IN_SERVICE = "For each component of this kind in service."
Stock = Annotated[Whole, Field(le=1_000_000)]


class RequestRow(Section):
    at: Moment = key("When it arrives.")
    deploy: Id | None = key("A site, or a group with all its sites.", None)
    upgrade: Id | None = key("A group.", None)
    reroute: Id | None = key("A group that needs new routes round a retirement.", None)
    redundancy: Redundancy | None = key("The group's new redundancy.", None)
    priority: Priority | None = key("In place of the group's.", None)
    paid: bool = key("All that it needs is built or on order, so it joins no queue.", False)
    observe: dict[Id, Redundancy] = key("Buses to keep seen, each through so many failures.", {})
    buy: list[ItemRow] = key("What the policy `plan` buys for it, besides its PMUs.", [])
    last: bool = key("It is served only when no other request waits.", False)


class Plan(Section):
    """What `gridsim plan` may spend and how hard it searches, and what it found."""

    spend: Money | None = key("The sum to get the highest score for, in list prices.", None)
    include: Table[Id] = key("Sites that must get a PMU.", [])
    exclude: Table[Id] = key("Sites that must not get one.", [])
    keep: str | None = key("An earlier plan.yaml, to which ties and near ties go.", None)
    keep_within: Share = key("How near a tie is, in cost or in score.", _PLAN.keep_within)
    gap: Share | None = key("It stops this close to its bound; else 0 to 0.3%, by size.", None)
    max_nodes: Count = key(
        "The most solver steps (branch-and-bound nodes) in one round.", _PLAN.max_nodes, le=10**9
    )
    max_rounds: Count = key("The most rounds of solving and verifying.", _PLAN.max_rounds, le=10**6)
    sites: list[Id] = key("The sites that it gives a PMU. Upgrades choose among them too.", [])
    access_links: dict[Id, list[Id]] = key("For each site or center, the nodes to link it to.", {})
    carrier_links: list[Id] = key("The links for sale that it buys.", [])
    site_batteries: list[Id] = key("The places for which it buys a battery.", [])
    node_batteries: list[Id] = key("The places for which it buys a battery.", [])
    steps: list[RequestRow] = key("Its requests, beside those of `rollout`.", [])


class Deployments(Section):
    """Deployments by rule, one site at a time. Give `per_year` or `within`."""

    sites: Literal["random", "placement"] = key(
        "Any sites in random order, or those of `gridsim place`, most useful first.", "random"
    )
    share: ShareRange = key("How many of those sites. A range is drawn from.", (1.0, 1.0))
    seen: Count = key("For `placement`: how often each bus is to be seen.", 1)
    first: Moment | None = key("When they begin; else at the start.", None, alias="from")
    per_year: Positive | None = key("How many arrive in a year.", None)
    within: Period | None = key("The span in which all arrive.", None)
    arrivals: Literal["random", "even"] = key("A Poisson process, or equal gaps.", "random")


class UpgradeRow(Section):
    at: Moment = key("When it arrives.")
    redundancy: Redundancy = key("The new redundancy. A group that has more keeps it.")
    groups: list[Id] | None = key("These groups. With no choice given, all.", None)
    most_critical: Count | None = key("So many groups, by the buses that only they see.", None)
    share: Share | None = key("A random share of the rollout's groups.", None)


class Rollout(Section):
    """What is asked for, and when. The three sources of requests add up."""

    redundancy: Redundancy = key("For sites in no group.", 0)
    schedule: Table[RequestRow] = key("Single requests.", [])
    deployments: Deployments | None = key("Deployments by rule.", None)
    upgrades: Table[UpgradeRow] = key("Upgrades of many groups.", [])


class Cuts(Section):
    chance: Share = key("The chance that an allocation is cut.")
    share: Share = key("How much of it is then lost.")


class Budget(Section):
    """Money for purchases and leases; else there is no limit. Give `amount` or `amounts`."""

    amount: Money | None = key("Each allocation; with no `every`, the only one.", None)
    amounts: list[Money] | None = key("One allocation after another, and then none.", None)
    every: Period | None = key("The time between allocations; for `amounts`, else a year.", None)
    until: Moment | None = key("No allocation comes on this day or after it.", None)
    growth: Rate = key("How much `amount` grows in a year.", 0.0)
    carry_over: bool = key("If false, what is left expires with its period.", True)
    cuts: Cuts | None = key("Random cuts.", None)
    queue: QueueRule = key(
        "By arrival; by priority; or by arrival, letting what is affordable pass.", "fifo"
    )


class PerItem(Section):
    pmu: Duration | None = key(_EACH_BOUGHT, None)
    gateway: Duration | None = key(_EACH_BOUGHT, None)
    access_link: Duration | None = key(_EACH_BOUGHT, None)
    carrier_link: Duration | None = key(_EACH_BOUGHT, None)
    site_battery: Duration | None = key(_EACH_BOUGHT, None)
    node_battery: Duration | None = key(_EACH_BOUGHT, None)


class Work(Section):
    """How long work takes, and who does it. A crew count left out has no limit."""

    lead_time: PerItem = key("From payment until installation can begin.", PerItem())
    install_time: PerItem = key("How long an installation holds a crew.", PerItem())
    installation_crews: Count | None = key("Crews that install.", None)
    carrier_repair_crews: Count | None = key("For carrier nodes and links, and their risks.", None)
    utility_repair_crews: Count | None = key("For everything else.", None)
    spares: dict[NetworkKind, Stock] | None = key(
        "How many spares are in stock, for each kind whose repairs need one.", None
    )
    restock: Duration | None = key("From a failure until the spare that it orders comes.", None)


class OrderRow(ItemRow):
    lead_time: Duration | None = key("What is left of it; else all.", None)
    install_time: Duration | None = key("What is left of it; else all.", None)


class Continues(Section):
    """Where an earlier run stopped, as its `design.yaml` states it."""

    after: Duration = key("How long the rollout has run. The budget's periods keep their days.")
    began: Date | None = key("Its first day, whose calendar those periods follow.", None)
    balance: Money | None = key("The money left. Without it, a budget starts anew.", None)
    arrears: Money = key("Leases that were billed and not paid.", Decimal(0))
    leases_accrued: Money = key("Leases since the last bill.", Decimal(0))
    orders: list[OrderRow] = key("How far the items `on_order` have come, in their turn.", [])
    announced: list[Id] | None = key("The retirements for which it has asked for new routes.", None)
    observed: dict[Id, Redundancy] | None = key("The buses that its requests keep seen.", None)


class RetirementRow(Section):
    id: Id | None = key("Its name in the log.", None)
    at: Moment = key("From then on its components are gone for good, with what needs them.")
    notice: Duration | None = key("How long before that the utility hears of it.", None)
    components: Table[ComponentRow] = key("What is retired.")


class Mode(Section):
    """How often something fails, in one of three ways, and how long its repair takes."""

    mttf: Period | None = key("The mean time from a repair to the next failure.", None)
    per_year: Number | None = key("Failures per year of working time.", None)
    per_1000km_year: Number | None = key("For links: the same per 1,000 km.", None)
    mttr: Period | None = key("The mean time of a repair, once a crew is free.", None)
    failure_law: LawName | None = key("The law of times to failure; else exponential.", None)
    failure_shape: Number | None = key("Weibull's k, or lognormal's sigma.", None, ge=0.2, le=50)
    repair_law: LawName | None = key("The law of repair times; else exponential.", None)
    repair_shape: Number | None = key("Weibull's k, or lognormal's sigma.", None, ge=0.2, le=50)


class ComponentMode(Mode, ComponentRow):
    """One component's own values. What it leaves out comes from its kind."""


class StormRow(Section):
    id: Id | None = key("Its name in the log.", None)
    per_year: Positive = key("How often one strikes.")
    radius_km: Positive = key("Its reach. It also hits links that pass through.")
    mttr: Period = key("The mean time to repair each thing that it breaks.")
    damage: Share = key("The chance that something within reach fails.", 1.0)
    kinds: list[NetworkKind] | None = key(
        "What it can break; else everything with coordinates.", None
    )
    lon: Longitude | None = key("Where it strikes; else anywhere over the network.", None)
    lat: Latitude | None = key("Where it strikes; else anywhere over the network.", None)


class OutageRow(Section):
    id: Id | None = key("Its name in the log.", None)
    at: Moment = key("When it begins.")
    duration: Period = key("How long it lasts. It needs no crew.")
    components: Table[DownRow] = key("What is down.")


class Failures(Section):
    """Random and scripted failures. A kind that is left out never fails on its own."""

    carrier_node: Mode | None = key(_EACH_IN_SERVICE, None)
    carrier_link: Mode | None = key(_EACH_IN_SERVICE, None)
    gateway: Mode | None = key(_EACH_IN_SERVICE, None)
    access_link: Mode | None = key(_EACH_IN_SERVICE, None)
    pmu: Mode | None = key(_EACH_IN_SERVICE, None)
    control_center: Mode | None = key(_EACH_IN_SERVICE, None)
    shared_risk: Mode | None = key("For each shared risk, which fails as one.", None)
    components: Table[ComponentMode] = key("Values for single components.", [])
    storms: Table[StormRow] = key("Regional storms.", [])
    outages: list[OutageRow] = key("Scripted outages.", [])
    blackouts: Table[BlackoutRow] = key("Losses of mains power, on a day or at random.", [])
