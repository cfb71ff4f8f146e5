"""The top of a scenario file, and the keys that steer planner and verifier."""

from gridsim import limits
from gridsim.model import latency
from gridsim.model.kinds import DEFAULT_SCOPE, FailingKind, NetworkKind
from gridsim.model.scenario import HindsightRules, PlannerRules, VerificationRules
from gridsim.scenario.schema import access, network, timeline
from gridsim.scenario.schema.conditions import BatteriesForSale, ConditionRow
from gridsim.scenario.schema.fields import (
    Count,
    Date,
    Id,
    Moment,
    Number,
    Positive,
    Rate,
    Redundancy,
    Section,
    Share,
    Table,
    Whole,
    key,
)
from gridsim.scenario.schema.geometry import Regions
from gridsim.scenario.schema.grid import Grid, MeasurementRow
from gridsim.scenario.tree import Key
from gridsim.version import FORMAT

_VERIFICATION, _PLANNER, _HINDSIGHT = VerificationRules(), PlannerRules(), HindsightRules()
_LATENCY = latency.Latency()


class Verification(Section):
    """What counts as a failure, for planner and verifier alike."""

    scope: list[NetworkKind] = key("The kinds that may fail.", list(DEFAULT_SCOPE), min_length=1)
    max_failure_sets: Count = key(
        "The most sets to inject; larger sets are then sampled.", _VERIFICATION.max_failure_sets
    )
    samples: Count = key("How many sets to sample.", _VERIFICATION.samples, le=10**9)
    availability_states: Count = key(
        "The most failure states behind the availability bounds; more make them tighter.",
        _VERIFICATION.availability_states,
        le=20_000_000,
    )
    regions: Regions | None = key("The worst place for a storm.", None)
    each_center: bool | None = key("Prove that each control center alone would do.", None)


class PriorityRow(Section):
    bus: Id | None = key("A bus. Give this or `min_kv`.", None)
    min_kv: Positive | None = key("Every bus of at least this voltage.", None)
    weight: Number | None = key("How much it counts in the score; else 1.", None, le=1e9)
    redundancy: Redundancy | None = key("Its own, in place of `observability.redundancy`.", None)


class Observability(Section):
    """Which buses must stay seen, and through what."""

    redundancy: Redundancy = key("Each bus stays seen through any so many failures.", 0)
    buses: Table[Id] | None = key("These buses; else all.", None)
    scope: list[FailingKind] | None = key(
        "The kinds that may fail; else `verification.scope` and `pmu`.", None, min_length=1
    )
    zero_injection: bool = key("Whether the buses marked `zero_injection` count.", False)
    priorities: Table[PriorityRow] = key("The buses that matter more. A later row wins.", [])


class Latency(Section):
    """Deadlines. Only a path whose delay is at most the limit counts as a path."""

    limit_ms: Number | None = key("For buses, and for groups that state none.", None)
    pmu_ms: Number = key("A PMU's own delay.", _LATENCY.pmu_ms)
    gateway_ms: Number = key("For each gateway that a path uses.", _LATENCY.gateway_ms)
    node_ms: Number = key("For each carrier node on a path.", _LATENCY.node_ms)
    per_km_ms: Number = key("For each km of a link with no `delay_ms`.", _LATENCY.per_km_ms)


class Planner(Section):
    """The agent that chooses what to buy."""

    policy: Id = key("`forecast`, `roa`, `greedy`, `plan`, or one of your own.", _PLANNER.policy)
    guard: bool | None = key("Keep it within three times `roa`; else only `forecast` is.", None)
    carrier_aware: bool = key(
        "If false, it buys r+1 gateways and ignores the carrier's links.", _PLANNER.carrier_aware
    )
    likelihood: Share = key("The chance that a site will get a PMU.", _PLANNER.likelihood)
    lease_years: Number = key(
        "Years of lease that it adds to a price.", _PLANNER.lease_years, le=200
    )


class Hindsight(Section):
    """The cost in hindsight. The LP bound is always given where it holds."""

    optimum: bool = key("Also solve for the integer optimum.", _HINDSIGHT.optimum)
    max_nodes: Count = key("The limit on branch-and-bound nodes.", _HINDSIGHT.max_nodes, le=10**9)


class ScenarioFile(Section):
    """A gridsim scenario."""

    format: Count = key("The file format.", FORMAT)
    extends: str | None = key("A scenario that this one changes.", None)
    name: Id | None = key("Its title; else the file's name.", None)
    seed: Whole = key("Fixes every random draw.", 0)
    horizon: Moment | None = key("When a run ends. What happens just then is included.", None)
    start: Date | None = key("Allows dates, and makes months follow the calendar.", None)
    replications: Count = key("How often to run it.", 1, le=limits.REPLICATIONS)
    first_replication: Whole = key("The number of the first, to repeat a later one alone.", 0)
    currency: str = key("Printed beside amounts.", "")
    discount_rate: Rate = key("Per year, for present values.", 0.0)
    defaults: network.Defaults = key("Default prices and batteries.", network.Defaults())
    grid: Grid | None = key("The power grid.", None)
    carrier: network.Carrier = key("The carrier's network.", network.Carrier())
    sites: Table[network.SiteRow] = key("Where a PMU may go; else the grid's buses.", [])
    measurements: Table[MeasurementRow] = key("What PMUs measure; else all their branches.", [])
    control_centers: Table[network.CenterRow] = key("Reaching any one is enough.", [])
    offers: Table[network.OfferRow] = key("Access links for sale.", [])
    offer_rule: access.OfferRules | None = key("Offers by rule: one for each kind of access.", None)
    synthetic: network.Synthetic | None = key("Random offers.", None)
    groups: Table[network.GroupRow] = key("A site in no group is a group by itself.", [])
    shared_risks: Table[network.RiskRow] = key(
        "What fails together. A table has a row per member: "
        "`id`, `kind`, and `component` or `site` and `node`.",
        [],
    )
    batteries_for_sale: BatteriesForSale | None = key("Batteries that can be bought.", None)
    built: network.Built = key("In service at time 0, at no cost.", network.Built())
    on_order: network.Equipment = key("Paid for, but yet to be installed.", network.Equipment())
    continues: timeline.Continues | None = key("Where an earlier run stopped.", None)
    rollout: timeline.Rollout = key("The requests.", timeline.Rollout())
    retirements: Table[timeline.RetirementRow] = key("What is closed or ended, and when.", [])
    budget: timeline.Budget | None = key("The money; else there is no limit.", None)
    work: timeline.Work = key("Lead times and crews.", timeline.Work())
    failures: access.Failures = key("Failures and repairs.", access.Failures())
    verification: Verification = key("The proof.", Verification())
    observability: Observability | None = key("A verdict on each bus.", None)
    conditions: Table[ConditionRow] = key(
        "Planned work, blackouts and the like, under which all must still hold. A table has a "
        "row per component: `id`, `kind`, and `component` or `site` and `node`.",
        [],
    )
    latency: Latency | None = key("Delays and their limit.", None)
    planner: Planner = key("The planning agent.", Planner())
    plan: timeline.Plan | None = key("The whole plan.", None)
    hindsight: Hindsight = key("The cost in hindsight.", Hindsight())

    @property
    def asks_blackout(self) -> bool:
        return bool(self.failures.blackouts) or any(row.blackout for row in self.conditions)

    @property
    def offer_rules(self) -> dict[tuple[Key, ...], access.OfferRule]:
        """Each rule under the keys that lead to it."""
        if isinstance(self.offer_rule, list):
            return {("offer_rule", index): rule for index, rule in enumerate(self.offer_rule)}
        return {("offer_rule",): self.offer_rule} if self.offer_rule else {}
