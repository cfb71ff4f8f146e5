"""Small random scenarios in the explicit form, which mix every feature."""

from itertools import combinations
from random import Random

from tests.support.brute import named

KINDS = ["carrier_node", "carrier_link", "gateway", "access_link", "shared_risk"]
KINDS += ["pmu", "control_center"]
EQUIPMENT = ["pmu", "gateway", "access_link"]


class Dice(Random):
    def chance(self, share):
        return self.random() < share

    def some(self, things, least, most):
        things = list(things)
        return self.sample(things, min(len(things), self.randint(least, most)))

    def maybe(self, share, **keys):
        """Each key by itself, with that chance."""
        return {key: value for key, value in keys.items() if self.chance(share)}

    def days(self, most):
        """Often a round number, so that things happen at once."""
        return f"{self.choice([self.randint(1, most), 10 * self.randint(1, most // 10)])} days"

    def moment(self):
        return self.choice(["0 days", "6 months", "1 year", *(self.days(700) for _ in range(3))])

    def place(self, name):
        lon, lat = self.uniform(7, 8), self.uniform(51, 52)
        return {"id": name, "lon": round(lon, 3), "lat": round(lat, 3)}


def mixed_scenario(seed):
    dice = Dice(seed)
    document = {"seed": seed, "horizon": dice.choice(["2 years", "30 months", dice.days(900)])}
    document |= dice.maybe(0.5, start=dice.choice(["2027-01-01", "2027-08-31", "2028-02-29"]))
    for feature in FEATURES:
        document |= feature(dice, document)
    return document


def ids(records):
    return [record["id"] for record in records]


def components(document):
    carrier = document["carrier"]
    named = {
        "carrier_node": carrier["nodes"],
        "carrier_link": carrier.get("links", []),
        "gateway": carrier["nodes"],
        "pmu": document["sites"],
        "control_center": document["control_centers"],
        "shared_risk": document.get("shared_risks", []),
    }
    return [{"kind": kind, "id": name} for kind in named for name in ids(named[kind])] + [
        {"kind": "access_link", "site": offer["site"], "node": offer["node"]}
        for offer in document["offers"]
    ]


def network(dice, _):
    leased = dice.choice([0, 0.2, 0.5])
    nodes = [
        dice.place(f"N{n}")
        | {"gateway_cost": dice.randint(0, 12)}
        | dice.maybe(leased, gateway_lease=dice.randint(1, 4))
        for n in range(dice.randint(2, 5))
    ]
    sites = [
        dice.place(f"s{n}") | dice.maybe(0.7, pmu_cost=dice.choice([0.1, 1, 2, 5, 20]))
        for n in range(dice.randint(2, 5))
    ]
    centers = [dice.place(f"c{n}") for n in range(dice.choice([1, 1, 2]))]
    offers = [
        {"site": end, "node": node, "cost": dice.choice([0, 0.5, 1, 2, 3, 5, 8])}
        | dice.maybe(leased, lease=dice.randint(1, 3))
        for end in ids(sites + centers)
        for node in dice.some(ids(nodes), dice.choice([1, 2, 2, 3]), 3)
    ]
    carrier = {"nodes": nodes}
    if dice.chance(0.7):
        pairs = [pair for pair in combinations(ids(nodes), 2) if dice.chance(0.6)]
        pairs += dice.some(pairs, 0, 2)  # parallels
        carrier["links"] = [{"id": f"L{n}", "from": a, "to": b} for n, (a, b) in enumerate(pairs)]
    return {"carrier": carrier, "sites": sites, "control_centers": centers, "offers": offers}


def groups(dice, document):
    free, made = ids(document["sites"]), []
    while free and dice.chance(0.6):
        sites = dice.some(free, 1, 3)
        free = [site for site in free if site not in sites]
        made.append(
            {"id": f"g{len(made)}", "sites": sites}
            | dice.maybe(0.6, redundancy=dice.choice([0, 1, 1, 2]), priority=dice.randint(0, 2))
            | dice.maybe(0.3, link_every_pmu=True)
        )
    return {"groups": made}


def risks(dice, document):
    return {
        "shared_risks": [
            {"id": f"R{n}", "components": dice.some(components(document), 2, 4)}
            for n in range(dice.choice([0, 0, 1, 2, 3]))
        ]
    }


def owned(dice, document):
    """Any state of each item, so a link may be there before its PMU or its gateway."""
    built, ordered = dice.choice([(0, 0), (0.5, 0), (0.3, 0.3), (0.6, 0.2)])
    items = {
        "sites": ids(document["sites"]),
        "gateways": ids(document["carrier"]["nodes"]),
        "access_links": [{"site": o["site"], "node": o["node"]} for o in document["offers"]],
    }
    sections = {"built": {}, "on_order": {}}
    for key, things in items.items():
        for thing in things:
            if (draw := dice.random()) < built + ordered:
                sections["built" if draw < built else "on_order"].setdefault(key, []).append(thing)
    return {name: section for name, section in sections.items() if section}


def rollout(dice, document):
    there = [s for key in ("built", "on_order") for s in document.get(key, {}).get("sites", [])]
    members = {group["id"]: group["sites"] for group in document["groups"]}
    grouped = [site for sites in members.values() for site in sites]
    members |= {site: [site] for site in ids(document["sites"]) if site not in grouped}
    usual = dice.choice([0, 1])
    stated = {group["id"]: group.get("redundancy", usual) for group in document["groups"]}
    for_all = max([1, *stated.values()]) if dice.chance(0.2) else 0
    schedule = []
    for group, sites in members.items():
        raised = for_all or dice.randint(stated.get(group, usual), 2)  # none may lower it
        new = [site for site in sites if site not in there]
        for name in [group] if new == sites and dice.chance(0.5) else new:
            if dice.chance(0.85):
                extra = dice.maybe(0.2, redundancy=raised, priority=dice.randint(0, 3))
                schedule.append({"at": dice.moment(), "deploy": name} | extra)
        if dice.chance(0.35):
            schedule.append({"at": dice.moment(), "upgrade": group, "redundancy": raised})
        if dice.chance(0.1):
            schedule.append({"at": "2 years", "upgrade": group, "redundancy": raised + 1})
    dice.shuffle(schedule)
    upgrades = {"upgrades": [{"at": dice.moment(), "redundancy": for_all}]} if for_all else {}
    return {"rollout": {"redundancy": usual, "schedule": schedule} | upgrades}


def budget(dice, _):
    every = dice.choice(["1 year", "6 months", "100 days"])
    amount = dice.choice([3, 6, 10, 15, 25, 40])
    recurring = {"amount": amount, "every": every}
    recurring |= dice.maybe(0.3, growth=dice.choice([0.1, 0.5, -0.2]))
    listed = {"amounts": [dice.randint(0, 25) for _ in range(dice.randint(1, 6))]}
    listed |= dice.maybe(0.5, every=every)
    money = dice.choice([{"amount": amount}, recurring, recurring, listed])
    money["queue"] = dice.choice(["fifo", "priority", "affordable", "affordable"])
    if money.keys() & {"every", "amounts"}:
        money |= dice.maybe(0.3, carry_over=False, cuts={"chance": 0.5, "share": 0.25})
        money |= dice.maybe(0.2, until=dice.choice(["1 year", "2 years", "5 years", "300 days"]))
    return dice.maybe(0.8, budget=money)


def work(dice, _):
    def times(most):
        return {kind: dice.days(most) for kind in dice.some(EQUIPMENT, 1, 3)}

    crews = ["installation_crews", "carrier_repair_crews", "utility_repair_crews"]
    return {
        "work": dice.maybe(0.5, lead_time=times(250), install_time=times(40))
        | dice.maybe(0.3, **{crew: dice.randint(1, 2) for crew in crews})
    }


def failures(dice, document):
    laws = {
        kind: {"mttf": f"{dice.randint(200, 1500)} days", "mttr": dice.days(40)}
        | dice.maybe(0.15, failure_law="fixed", repair_law="fixed")
        for kind in dice.some(KINDS, 0, 4)
    }
    storm = {"per_year": 2, "radius_km": dice.randint(10, 60), "mttr": dice.days(20), "damage": 0.6}
    outages = [
        {
            "at": dice.moment(),
            "duration": dice.days(300),
            "components": dice.some(components(document), 1, 3),
        }
        for _ in range(dice.randint(1, 3))
    ]
    return {"failures": laws | dice.maybe(0.35, storms=[storm], outages=outages)}


def grid(dice, document):
    buses = ids(document["sites"]) + [f"b{n}" for n in range(dice.randint(0, 3))]
    branches = [{"from": a, "to": b} for a, b in dice.some(combinations(buses, 2), 1, 6)]
    rows = [{"id": bus, "kv": 110 * number} for number, bus in enumerate(buses, 1)]
    return dice.maybe(0.5, grid={"buses": rows, "branches": branches})


def rules(dice, _):
    planner = {"policy": dice.choice(["greedy", "greedy", "roa", "forecast"])}
    planner |= dice.maybe(0.1, carrier_aware=False) | dice.maybe(0.3, lease_years=2)
    # The availability bounds are not replayed, so few states will do.
    verification = {"availability_states": 100} | dice.maybe(0.5, scope=dice.some(KINDS, 1, 7))
    return {"planner": planner, "verification": verification}


def observability(dice, document):
    if "grid" not in document:
        return {}
    buses = [bus | dice.maybe(0.3, zero_injection=True) for bus in document["grid"]["buses"]]
    asked = {"redundancy": dice.choice([0, 1, 1])}
    asked |= dice.maybe(0.5, scope=dice.some([*KINDS, "power_line", "substation"], 1, 4))
    asked |= dice.maybe(0.3, buses=dice.some(ids(buses), 1, 3))
    asked |= dice.maybe(0.6 * any("zero_injection" in bus for bus in buses), zero_injection=True)
    return {"grid": document["grid"] | {"buses": buses}} | dice.maybe(0.7, observability=asked)


def own_fiber(dice, document):
    carrier = document["carrier"]
    if "grid" not in document or "links" not in carrier or dice.chance(0.6):
        return {}
    places = {site["id"]: {k: site[k] for k in ("lon", "lat")} for site in document["sites"]}
    buses = [dice.place(b["id"]) | b | places.get(b["id"], {}) for b in document["grid"]["buses"]]
    branches = [branch | dice.maybe(0.2, fiber=False) for branch in document["grid"]["branches"]]
    joins = [{"id": f"J{bus}", "from": bus, "to": "N0"} for bus in dice.some(ids(buses), 1, 2)]
    return {
        "grid": {"buses": buses, "branches": branches},
        "carrier": carrier | {"grid": True, "links": carrier["links"] + joins},
        "defaults": {"gateway_cost": dice.randint(0, 5)},
    }


def links_for_sale(dice, document):
    carrier = document["carrier"]
    if not carrier.get("links") or dice.chance(0.4):
        return {}
    sold = dice.some(carrier["links"], 1, 4)
    links = [link for link in carrier["links"] if link not in sold]
    sold = [
        link | {"cost": dice.randint(0, 5)} | dice.maybe(0.4, lease=1, lead_time=dice.days(200))
        for link in sold
    ]
    state = dice.choice(["built", "on_order"])
    there = dice.maybe(0.3, **{state: document.get(state, {}) | {"carrier_links": ids(sold)[:1]}})
    # Only the centers reach one node cheaply, and no other, so that it pays to cross the carrier.
    centers, hub = ids(document["control_centers"]), document["offers"][-1]["node"]
    offers = [
        offer
        | {"cost": offer["cost"] + 12 * ((offer["site"] in centers) != (offer["node"] == hub))}
        for offer in document["offers"]
    ]
    return {"carrier": carrier | {"links": links, "links_for_sale": sold}, "offers": offers} | there


def kinds_of_access(dice, document):
    lte = {"id": "lte", "nodes": ["N1"], "cost": 1, "delay_ms": 1}
    lte |= dice.maybe(0.5, lease=1, failures={"per_year": 2, "mttr": "9 days"})
    radio = {"id": "radio", "nodes": ["N0"], "cost": 2, "lead_time": dice.days(200)}
    return dice.maybe(0.3, offer_rule=dice.some([lte, radio], 1, 2))


def deadlines(dice, document):
    """Links are some 50 km long, and so take about half a millisecond."""
    if "links" not in document["carrier"] or dice.chance(0.5):
        return {}
    latency = {"pmu_ms": 1, "gateway_ms": 0.1, "node_ms": 0.05, "per_km_ms": 0.01}
    limits = [round(dice.uniform(2, 3.8), 3) for _ in range(2)]
    return {
        "latency": latency | {"limit_ms": limits[0]},
        "groups": [group | dice.maybe(0.3, limit_ms=limits[1]) for group in document["groups"]],
    }


def hazards(dice, document):
    circle = dice.place("") | {"radius_km": dice.randint(5, 30)}
    del circle["id"]
    hazard = {"id": "H", "circle": circle}
    if document["seed"] % 3 == 0:
        hazard |= {"sites_inside": "lost", "circle": circle | {"radius_km": 30}}
    return dice.maybe(0.3, shared_risks=[*document["shared_risks"], hazard])


def ducts(dice, document):
    """Some links make a detour through the same stretch."""
    carrier = document["carrier"]
    if "links" not in carrier or dice.chance(0.7):
        return {}
    at = {node["id"]: [node["lon"], node["lat"]] for node in carrier["nodes"]}
    links = [
        link | {"route": [at[link["from"]], [7.5, 51.5], [7.55, 51.5], at[link["to"]]]}
        if link["from"] in at and dice.chance(0.5)
        else link
        for link in carrier["links"]
    ]
    return {"carrier": carrier | {"links": links, "ducts": {"within_m": 100, "min_km": 1}}}


def measurements(dice, document):
    if "grid" not in document or dice.chance(0.6):
        return {}
    rows, lines = [], named(document["grid"]["branches"])
    for site in dice.some(ids(document["sites"]), 1, 4):
        at_site = [name for name, line in lines.items() if site in (line["from"], line["to"])]
        chosen = dice.some(at_site, 0, 2)
        rows += [{"site": site, "branch": name} for name in chosen] or [{"site": site}]
    devices = dice.choice([{}, {"channels": dice.randint(1, 2), "device_cost": 2}])
    return {"measurements": rows, "defaults": document.get("defaults", {}) | devices}


def batteries(dice, document):
    """For a blackout of a day, among the conditions, the failures or both."""
    if dice.chance(0.6):
        return {}

    def some_with_their_own(places):
        own = ["4 hours", "24 hours", "unlimited"]
        return [place | dice.maybe(0.3, battery=dice.choice(own)) for place in places]

    usual = {key: dice.choice(["8 hours", "2 days"]) for key in ("node_battery", "site_battery")}
    costs = dice.maybe(0.8, site_cost=dice.randint(0, 6), node_cost=dice.randint(1, 9))
    carrier, buses = document["carrier"], ids(document.get("grid", {}).get("buses", []))
    housed = [node for node in carrier["nodes"] if node["id"] in buses]
    nodes = housed + some_with_their_own(n for n in carrier["nodes"] if n not in housed)
    dark = {"id": "dark", "blackout": {"lasts": "24 hours"}, "redundancy": dice.choice([0, 0, 1])}
    return {
        "defaults": document.get("defaults", {}) | usual,
        "sites": some_with_their_own(document["sites"]),
        "control_centers": document["control_centers"][:-1]
        + some_with_their_own(document["control_centers"][-1:]),
        "carrier": carrier | {"nodes": nodes},
        "batteries_for_sale": {"lasts": dice.choice(["12 hours", *["3 days"] * 4])} | costs,
        "conditions": [dark] if dice.chance(0.8) else [],
    }


def blackouts(dice, document):
    if "batteries_for_sale" not in document:
        return {}
    circle = dice.place("") | {"radius_km": dice.randint(20, 60)}
    del circle["id"]
    lengths = ["8 hours", "24 hours", "5 days"]
    first = {"id": "first", "at": "100 days", "lasts": dice.choice(lengths)}
    second = {"id": "second", "at": dice.choice(["100.25 days", "101 days"]), "lasts": "24 hours"}
    often = {"id": "often", "per_year": 3, "lasts": dice.choice(lengths), "circle": circle}
    conditions = [
        row | {"blackout": row["blackout"] | dice.maybe(0.3, circle=circle)}
        for row in document["conditions"]
    ]
    failures = document["failures"] | {"blackouts": dice.some([first, second, often], 1, 3)}
    return {"failures": failures, "conditions": conditions}


def conditions(dice, document):
    parts, grid = components(document), document.get("grid", {"buses": [], "branches": []})
    parts += [{"kind": "power_line", "id": name} for name in named(grid["branches"])]
    parts += [{"kind": "substation", "id": bus} for bus in ids(grid["buses"])]
    listed = [
        {"id": f"C{n}", "down": dice.some(parts, 1, 2)} | dice.maybe(0.5, redundancy=0)
        for n in range(dice.choice([0, 0, 1, 2]))
    ]
    each = dice.maybe(0.4 * (len(document["control_centers"]) > 1), each_center=True)
    return {
        "conditions": document.get("conditions", []) + listed,
        "verification": document["verification"] | each,
    }


def retirements(dice, document):
    rows = [
        {"id": f"T{n}", "at": dice.days(900), "components": dice.some(components(document), 1, 2)}
        | dice.maybe(0.7, notice=dice.days(400))
        for n in range(dice.choice([0, 0, 0, 1, 2]))
    ]
    for row in rows if "grid" in document else ():  # a hazard may then hold a power line
        row["components"] = [part for part in row["components"] if part["kind"] != "shared_risk"]
    return {"retirements": [row for row in rows if row["components"]]}


def spares(dice, document):
    stock = {kind: dice.randint(0, 1) for kind in dice.some(EQUIPMENT, 1, 3)}
    work = document["work"] | {"spares": stock, "restock": dice.days(60)}
    return dice.maybe(0.3, work=work)


def priorities(dice, document):
    asked = document.get("observability")
    if not asked or dice.chance(0.4):
        return {}
    buses = [bus | {"kv": dice.choice([110, 220, 380])} for bus in document["grid"]["buses"]]
    named = dice.some(asked.get("buses", ids(buses)), 1, 2)
    rows = [
        which
        | {"weight": dice.choice([0.5, 2, 3, 7])}
        | dice.maybe(0.5, redundancy=dice.randint(0, 2))
        for which in ({"min_kv": 220}, *({"bus": bus} for bus in named))
    ]
    grid = document["grid"] | {"buses": buses}
    return {"grid": grid, "observability": asked | {"priorities": dice.some(rows, 1, 3)}}


def plan_rules(dice, document):
    first, *others = dice.some(ids(document["sites"]), 1, 2)
    rules = dice.maybe(0.6, spend=dice.randint(20, 200))
    rules |= dice.maybe(0.3, include=[first]) | dice.maybe(0.3, exclude=others)
    return {"plan": rules} if rules and "observability" in document else {}


def bus_batteries(dice, document):
    if "batteries_for_sale" not in document or "grid" not in document:
        return {}
    own = [bus | dice.maybe(0.3, battery="4 hours") for bus in document["grid"]["buses"]]
    return {"grid": document["grid"] | {"buses": own}}


FEATURES = [network, groups, risks, owned, rollout, budget, work, failures, grid, rules]
FEATURES += [observability, own_fiber, links_for_sale, kinds_of_access, deadlines, hazards, ducts]
FEATURES += [measurements, batteries, blackouts, conditions, retirements, spares]
FEATURES += [priorities, plan_rules, bus_batteries]
