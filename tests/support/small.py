"""Tiny random grids, with own fiber, links for sale and deadlines, that brute force can judge."""

from itertools import combinations, pairwise

from tests.support.brute import Network
from tests.support.mixed import KINDS, Dice, batteries, conditions, ids, measurements

SECTIONS = {"pmu": "sites", "gateway": "gateways", "carrier_link": "carrier_links"}


def small_case(seed, built, buses=(3, 5), timed=0.5):
    """Dice to go on with, and a scenario in which that share of what is for sale is built."""
    dice = Dice(seed)
    scenario = {"seed": seed, "horizon": "10 years", "grid": grid(dice, dice.randint(*buses))}
    scenario |= market(dice, scenario, dice.chance(timed))
    scenario |= rules(dice, scenario)
    network = Network(scenario)
    parts = sorted(part for part in {*network.given, *network.cost} if part[0] in KINDS)
    scenario["shared_risks"] = [
        {"id": f"R{n}", "components": list(map(record, dice.some(parts, 2, 3)))}
        for n in range(dice.choice([0, 0, 1, 2]))
    ]
    scenario["built"] = section(item for item in network.cost if dice.chance(built))
    return dice, scenario | deadlines(dice, scenario, network)


def plan_case(seed):
    """Some groups, or single sites of them, are deployed, and some groups are upgraded."""
    dice, scenario = small_case(seed, built=[0, 0.15, 0.4][seed % 3], buses=(3, 4), timed=0.35)
    network, schedule, built = Network(scenario), [], scenario["built"].get("sites", [])
    for name, sites in network.groups.items():
        new = [site for site in sites if site not in built]
        if new and dice.chance(0.25 * len(sites)):
            target = name if new == sites and dice.chance(0.4) else dice.choice(new)
            schedule.append({"at": f"{dice.choice([0, 100, 800])} days", "deploy": target})
        if dice.chance(0.2):
            raised = max(1, network.redundancy[name])
            schedule.append({"at": "900 days", "upgrade": name, "redundancy": raised})
    return dice, scenario | {"rollout": scenario["rollout"] | {"schedule": schedule}}


def with_bad_days(dice, scenario):
    """The same case with conditions, and maybe batteries and lists of what is measured."""
    for feature in (measurements, batteries, conditions):
        scenario = scenario | feature(dice, scenario)
    return scenario


def budget_case(seed):
    """The same, with too little money for all at once."""
    dice, scenario = plan_case(seed)
    budget = {"amount": dice.choice([6, 12, 20, 35]), "every": "1 year"}
    budget |= dice.maybe(0.3, carry_over=False, until="4 years")
    budget["queue"] = ["fifo", "priority", "affordable"][seed // 3 % 3]
    groups = [group | {"priority": 2} for group in scenario["groups"]]
    return scenario | {"budget": budget, "groups": groups, "horizon": "6 years"}


def chain_case(seed):
    """A row of nodes with quick and slow links side by side. The limit is the worst delay with all
    of them there, so that it often holds without r+1 disjoint paths in time."""
    dice = Dice(seed)
    nodes = [f"N{n}" for n in range(dice.randint(3, 5))]
    pairs = [*pairwise(nodes)] * 2 + dice.some(combinations(nodes, 2), 0, 3)
    links = [
        {"id": f"L{n}", "from": a, "to": b, "delay_ms": dice.randint(1, 9)}
        | dice.maybe(0.4, cost=dice.randint(1, 9))
        for n, (a, b) in enumerate(pairs)
    ]
    ends = [("s", nodes[0]), ("hq", nodes[-1]), *dice.some([("s", "N1"), ("hq", "N1")], 0, 1)]
    scenario = {
        "horizon": "1 year",
        "carrier": {
            "nodes": [{"id": node, "gateway_cost": dice.randint(1, 9)} for node in nodes],
            "links": [link for link in links if "cost" not in link],
            "links_for_sale": [link for link in links if "cost" in link],
        },
        "sites": [{"id": "s"}],
        "control_centers": [{"id": "hq"}],
        "offers": [
            {"site": end, "node": node, "cost": 1, "delay_ms": 9 * (node == "N1")}
            for end, node in ends
        ],
        "rollout": {"redundancy": dice.choice([1, 1, 1, 2])},
        "verification": {"scope": ["carrier_link"]},
    }
    network = Network(scenario)
    limit = network.worst_delay(network.group("s"), set(network.cost), network.redundancy["s"])
    return dice, scenario | {"latency": {"limit_ms": int(limit or 20) - dice.chance(0.2)}}


def record(part):
    keys = ["kind", "site", "node"] if part[0] == "access_link" else ["kind", "id"]
    return dict(zip(keys, part, strict=True))


def section(items):
    found = {}
    for kind, name, *node in sorted(items):
        row = {"site": name, "node": node[0]} if node else name
        found.setdefault(SECTIONS.get(kind, "access_links"), []).append(row)
    return found


def grid(dice, size):
    buses = [{"id": f"b{n}"} | dice.maybe(0.4, zero_injection=True) for n in range(size)]
    pairs = dice.some(combinations(ids(buses), 2), size - 1, size + 2)
    branches = [
        {"from": a, "to": b, "length_km": dice.choice([20, 200, 600])}
        | dice.maybe(0.15, fiber=False)
        for a, b in pairs + dice.some(pairs, 0, 1)
    ]
    return {"buses": buses, "branches": branches}


def market(dice, scenario, timed):
    buses, own_fiber, leased = ids(scenario["grid"]["buses"]), dice.chance(0.4), dice.chance(0.4)

    def priced(most):
        return {"cost": dice.randint(0, most)} | dice.maybe(0.4 * leased, lease=dice.randint(1, 2))

    def delayed():
        by_length = {"length_km": dice.choice([0, 20, 200, 1000])}
        return dice.choice([by_length, {"delay_ms": dice.choice([0, 0.1, 0.2, 1, 2, 3, 7])}])

    def links(prefix, pairs):
        return [
            {"id": f"{prefix}{n}", "from": a, "to": b} | delayed() for n, (a, b) in enumerate(pairs)
        ]

    nodes = buses if own_fiber else []
    nodes = nodes + [
        f"N{n}" for n in range(dice.randint(0, 1) if own_fiber else dice.randint(2, 4))
    ]
    pairs = list(combinations(nodes, 2))
    carrier = {
        "nodes": [
            {"id": node, "gateway_cost": dice.randint(0, 9)}
            | dice.maybe(0.4 * leased, gateway_lease=1)
            for node in nodes
        ]
    }
    if own_fiber or timed or dice.chance(0.8):
        there = dice.some(pairs, 0, 1) if own_fiber else dice.some(pairs * 2, 1, 5)
        on_sale = [link | priced(9) for link in links("S", dice.some(pairs, 0, 2))]
        carrier |= {"grid": own_fiber, "links": links("L", there), "links_for_sale": on_sale}
    sites = [bus for bus in buses if bus == "b0" or dice.chance(0.85)]
    centers = ["hq", "backup"][: dice.choice([1, 1, 2])]
    offers = [
        {"site": end, "node": node} | priced(5) | delayed()
        for end in sites + centers
        for node in dice.some(nodes, *((0, 1) if own_fiber and end in sites else (2, 3)))
    ]
    latency = {"pmu_ms": 2} | dice.maybe(0.6, gateway_ms=1, node_ms=0.1, per_km_ms=0.01)
    return {
        "carrier": carrier,
        "sites": [{"id": site, "pmu_cost": dice.choice([0, 2, 5, 9, 20])} for site in sites],
        "control_centers": [{"id": center} for center in centers],
        "offers": offers,
    } | dice.maybe(timed, latency=latency)


def rules(dice, scenario):
    sites, marked = ids(scenario["sites"]), any(len(bus) > 1 for bus in scenario["grid"]["buses"])
    group = {"id": "g", "sites": dice.some(sites, 1, 3), "redundancy": dice.choice([0, 1, 1, 2])}
    observability = {"redundancy": dice.choice([0, 1, 1, 1, 2])}
    observability |= dice.maybe(0.7, scope=dice.some([*KINDS, "power_line", "substation"], 1, 5))
    observability |= dice.maybe(0.5 * marked, zero_injection=True)
    observability |= dice.maybe(0.3, buses=dice.some(ids(scenario["grid"]["buses"]), 1, 3))
    return {
        "groups": [group] if dice.chance(0.5) else [],
        "rollout": {"redundancy": dice.choice([0, 0, 1])},
        "verification": dice.maybe(0.6, scope=dice.some(KINDS, 1, 5)),
        "observability": observability,
        "planner": {"lease_years": dice.choice([2, 10])},
    }


def deadlines(dice, scenario, network):
    """Each limit is the delay of some path, so it binds, and "at most" is put to the test."""
    delays = [float(delay) for site in network.sites for delay, _ in network.paths(site)]
    if "latency" not in scenario or not delays:
        return {}
    return {
        "latency": scenario["latency"] | dice.maybe(0.9, limit_ms=dice.choice(delays)),
        "groups": [g | dice.maybe(0.4, limit_ms=dice.choice(delays)) for g in scenario["groups"]],
    }
