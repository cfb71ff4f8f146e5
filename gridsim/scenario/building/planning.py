"""What steers the planner: the policy, the rules for a plan, and a plan that was made."""

import inspect
from collections.abc import Callable, Mapping
from hashlib import sha256
from typing import Any

from gridsim.errors import suggestion
from gridsim.model.components import Component, access_link, carrier_link
from gridsim.model.kinds import BATTERY_KINDS, KINDS, SALES
from gridsim.model.network import Network
from gridsim.model.scenario import POLICIES, PlannerRules, PlanRules
from gridsim.scenario.building.batteries import check_on_sale
from gridsim.scenario.building.context import Context
from gridsim.scenario.building.earlier_plan import earlier_plan
from gridsim.scenario.schema.timeline import Plan

ENTRY_POINTS = "gridsim.policies"
Policies = Mapping[str, Callable[[Any], Any]]


def build_planner(context: Context, policies: Policies) -> PlannerRules:
    """Return the planner's settings, with the user's own policy loaded if one is named."""
    section, custom = context.file.planner, None
    if clashing := [name for name in policies if name in POLICIES]:
        context.fail(f"your policy needs another name than {clashing[0]!r}", "planner", "policy")
    elif section.policy == "plan" and context.file.plan is None:
        context.fail("there is no `plan` to follow; `gridsim plan` writes one", "planner", "policy")
    elif section.policy not in POLICIES:
        custom = _custom_policy(context, section.policy, policies)
        if custom:
            context.inputs.checksums[f"policy:{section.policy}"] = _checksum(custom)
    return PlannerRules(**dict(section), custom=custom)


def _custom_policy(context: Context, name: str, policies: Policies) -> Callable[[Any], Any] | None:
    """Return the policy of this name from the caller or an installed package, or else None.

    A scenario file can only pick a name: it never says which code to load.
    """
    from importlib.metadata import entry_points

    installed = {point.name: point for point in entry_points(group=ENTRY_POINTS)}
    known = [*POLICIES, *policies, *installed]
    if name not in known:
        hint = suggestion(name, known) or f"; expected one of {', '.join(known)}"
        context.fail(f"unknown policy {name!r}{hint}", "planner", "policy")
        return None
    try:
        policy: Callable[[Any], Any] = (
            policies[name] if name in policies else installed[name].load()
        )
    except Exception as error:
        context.fail(f"the policy {name!r} can't be loaded: {error!r}", "planner", "policy")
        return None
    if not callable(policy):
        context.fail(f"the policy {name!r} is not a function", "planner", "policy")
    return policy


def _checksum(policy: object) -> str:
    """Return a checksum of a policy's code, so that no study resumes with an edited policy."""
    function = getattr(policy, "func", policy)  # within a partial
    code = function if inspect.isroutine(function) else type(function)
    try:
        text = inspect.getsource(code)
    except (OSError, TypeError):
        text = str(getattr(getattr(code, "__code__", None), "co_code", code.__qualname__))
    return sha256(text.encode(errors="replace")).hexdigest()


def build_plan(context: Context, network: Network) -> PlanRules:
    """Return the `plan` section: the rules for a plan, and what a plan chose to buy."""
    section = context.file.plan
    if section is None:
        return PlanRules()
    for index, site in enumerate(section.exclude):
        if site in section.include:
            context.fail(f"site {site!r} is both included and excluded", "plan", "exclude", index)
    return PlanRules(
        gap=section.gap,
        max_nodes=section.max_nodes,
        max_rounds=section.max_rounds,
        links=_links(context, section, network),
        sites=_sites(context, network, "sites"),
        spend=None if section.spend is None else float(section.spend),
        include=_sites(context, network, "include"),
        exclude=_sites(context, network, "exclude"),
        keep=None if section.keep is None else earlier_plan(context, network),
        keep_within=section.keep_within,
    )


def _links(context: Context, section: Plan, network: Network) -> frozenset[Component]:
    """Return the links and batteries that a plan buys."""
    links: set[Component] = set()
    for end, nodes in section.access_links.items():
        for index, node in enumerate(nodes):
            if node in network.offers.get(end, ()) or context.file.synthetic:
                links.add(access_link(end, node))
            else:
                message = f"no access link from {end!r} to {node!r} is on offer"
                context.fail(message, "plan", "access_links", end, index)
    for_sale = [link.id for link in network.links_for_sale]
    for index, name in enumerate(section.carrier_links):
        if context.known(name, for_sale, "link for sale", "plan", "carrier_links", index):
            links.add(carrier_link(name))
    for kind in sorted(BATTERY_KINDS):
        listed_as, places = SALES[kind].listed_as, KINDS[kind].ids(network)
        what = "site" if kind == "site_battery" else "carrier node"
        for index, name in enumerate(getattr(section, listed_as)):
            if context.known(name, places, what, "plan", listed_as, index):
                check_on_sale(context, network, Component(kind, name), "plan", listed_as, index)
                links.add(Component(kind, name))
    return frozenset(links)


def _sites(context: Context, network: Network, key: str) -> frozenset[str]:
    """Return the sites that a list under `plan` names."""
    return frozenset(
        site
        for index, site in enumerate(getattr(context.file.plan, key))
        if context.known(site, network.sites, "site", "plan", key, index)
    )
