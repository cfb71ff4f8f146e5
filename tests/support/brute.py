"""Verdicts, delays and cheapest purchases by trying everything, from the definitions in the docs.

It imports nothing of gridsim's, and favors the obvious over the quick. A component is a tuple:
(kind, id), or ("access_link", site, node).
"""

from collections import Counter
from copy import copy
from fractions import Fraction
from functools import cache, partial
from itertools import combinations, product
from math import ceil, inf
from typing import NamedTuple

import networkx as nx

USUAL_SCOPE = ["carrier_node", "carrier_link", "gateway", "access_link", "shared_risk"]


def component(record):
    if record["kind"] == "access_link":
        return "access_link", record["site"], record["node"]
    return record["kind"], record["id"]


def equipment(section):
    """The components of a `built` or `on_order` section."""
    return frozenset(
        [("pmu", site) for site in section.get("sites", [])]
        + [("gateway", node) for node in section.get("gateways", [])]
        + [("access_link", link["site"], link["node"]) for link in section.get("access_links", [])]
        + [("carrier_link", link) for link in section.get("carrier_links", [])]
        + [("site_battery", site) for site in section.get("site_batteries", [])]
        + [("node_battery", node) for node in section.get("node_batteries", [])]
    )


def subsets(things, most=inf):
    """The smallest first."""
    things = sorted(things)
    for size in range(min(most, len(things)) + 1):
        yield from combinations(things, size)


def exact(number):
    return inf if number is None else Fraction(str(number))


def hours(duration):
    if duration == "unlimited":
        return inf
    number, unit = duration.split()
    return float(number) * {"hour": 1, "day": 24}[unit.rstrip("s")]


def named(rows):
    """Links by id. One with none is FROM-TO, and its parallels FROM-TO#2 and so on."""
    found, times = {}, Counter()
    for row in rows:
        times[name := row.get("id", f"{row['from']}-{row['to']}")] += 1
        found[name if times[name] == 1 else f"{name}#{times[name]}"] = row
    return found


def with_own_fiber(scenario):
    """The same scenario, with what `carrier.grid` stands for spelled out."""
    carrier, grid = scenario["carrier"], scenario["grid"]
    nodes = {bus["id"]: {"id": bus["id"], "in_substation": True} for bus in grid["buses"]}
    own = [site["id"] for site in scenario["sites"] if site["id"] in nodes]
    for node in carrier.get("nodes", []):
        nodes[node["id"]] = nodes.get(node["id"], {}) | node
    links = {}
    for branch in grid["branches"]:
        if branch.get("fiber", True):
            ends = {"from": branch["from"], "to": branch["to"]}
            link = links.setdefault(frozenset(ends.values()), ends | {"length_km": 0})
            link["length_km"] = max(link["length_km"], branch.get("length_km", 0))
    offers = [{"site": site, "node": site, "cost": 0, "length_km": 0} for site in own]
    changes = {"nodes": [*nodes.values()], "links": [*links.values(), *carrier.get("links", [])]}
    return scenario | {"carrier": carrier | changes, "offers": offers + scenario["offers"]}


class Question(NamedTuple):
    """Whether a PMU at one of the sites is heard; or, with a bus, whether that is seen."""

    sites: tuple
    scope: frozenset
    limit: Fraction
    bus: str = None
    down: tuple = ()  # before any failure
    blackout: tuple = ()  # its hours, and the places inside it


class Network:
    """What a scenario says exists or is for sale. Each question brings its own equipment."""

    def __init__(self, scenario):
        scenario = with_own_fiber(scenario) if scenario["carrier"].get("grid") else scenario
        carrier, grid = scenario["carrier"], scenario.get("grid", {})
        self.nodes = {node["id"]: node for node in carrier["nodes"]}
        self.ideal = "links" not in carrier
        on_sale = named(carrier.get("links_for_sale", []))
        self.links = named(carrier.get("links", [])) | on_sale
        self.offers = {("access_link", o["site"], o["node"]): o for o in scenario["offers"]}
        self.sites = [site["id"] for site in scenario["sites"]]
        self.centers = [center["id"] for center in scenario["control_centers"]]
        self.latency = scenario.get("latency", {})
        self.scope = frozenset(scenario.get("verification", {}).get("scope", USUAL_SCOPE))
        self.buses = {bus["id"]: bus for bus in grid.get("buses", [])}
        self.branches = named(grid.get("branches", []))
        self.observability = scenario.get("observability") or {}
        self.lease_years = scenario.get("planner", {}).get("lease_years", 10)
        self._read_groups(scenario)
        self._read_prices(scenario, on_sale)
        self._read_batteries(scenario)
        self._read_measurements(scenario)
        self.withdrawn = frozenset()  # no longer to be bought
        self.takes_down = {
            ("shared_risk", risk["id"]): set(map(component, risk["components"]))
            for risk in scenario.get("shared_risks", [])
        } | {("substation", bus): self._inside(bus) for bus in self.buses}
        self.destroying = [
            ("shared_risk", risk["id"])
            for risk in scenario.get("shared_risks", [])
            if risk.get("sites_inside") == "lost"
        ]
        self.given = frozenset(
            [("carrier_node", node) for node in self.nodes]
            + [("carrier_link", link) for link in self.links if link not in on_sale]
            + [("control_center", center) for center in self.centers]
            + [("power_line", branch) for branch in self.branches]
        )
        self.conditions = self._read_conditions(scenario)
        self.paths, self._seen = cache(self._paths), cache(self._seen)

    def _read_groups(self, scenario):
        stated = {group["id"]: group for group in scenario.get("groups", [])}
        grouped = {site for group in stated.values() for site in group["sites"]}
        stated |= {site: {"sites": [site]} for site in self.sites if site not in grouped}
        usual = scenario.get("rollout", {}).get("redundancy", 0)
        limit = self.latency.get("limit_ms")
        self.groups = {name: group["sites"] for name, group in stated.items()}
        self.group_of = {site: name for name, sites in self.groups.items() for site in sites}
        self.redundancy = {name: group.get("redundancy", usual) for name, group in stated.items()}
        self.limits = {name: exact(group.get("limit_ms", limit)) for name, group in stated.items()}

    def _read_prices(self, scenario, on_sale):
        self.cost, self.lease = Counter(), Counter()
        for site in scenario["sites"]:
            self.cost["pmu", site["id"]] = site.get("pmu_cost", 0)
        for name, node in self.nodes.items():
            node = scenario.get("defaults", {}) | node
            self.cost["gateway", name] = node["gateway_cost"]
            self.lease["gateway", name] = node.get("gateway_lease", 0)
        links = self.offers | {("carrier_link", name): link for name, link in on_sale.items()}
        for item, offer in links.items():
            self.cost[item], self.lease[item] = offer["cost"], offer.get("lease", 0)

    def _read_batteries(self, scenario):
        """For each place: the hours of its own battery, and the battery for sale there."""
        usual, sale = scenario.get("defaults", {}), scenario.get("batteries_for_sale", {})
        places = [*scenario.get("grid", {}).get("buses", []), *scenario["sites"]]
        at_site = {place["id"]: place["battery"] for place in places if "battery" in place}
        self.bought_hours, self.power = hours(sale.get("lasts", "0 hours")), {}
        for kind, name in [("pmu", s) for s in self.sites] + [
            ("carrier_node", n) for n in self.nodes
        ]:
            where = "site" if kind == "pmu" or self.nodes[name].get("in_substation") else "node"
            own = at_site.get(name) if where == "site" else self.nodes[name].get("battery")
            own = own or usual.get(f"{where}_battery", "unlimited")
            self.power[kind, name] = hours(own), (f"{where}_battery", name)
            if f"{where}_cost" in sale:
                self.cost[f"{where}_battery", name] = sale[f"{where}_cost"]
        for center in scenario["control_centers"]:
            own = hours(center.get("battery", "unlimited"))
            self.power["control_center", center["id"]] = own, None

    def _read_measurements(self, scenario):
        self.measured, usual = {}, scenario.get("defaults", {})
        for row in scenario.get("measurements", []):
            self.measured.setdefault(row["site"], set()).add(row.get("branch"))
        for site in self.sites if "channels" in usual else ():
            devices = ceil(len(self.branches_measured(site)) / usual["channels"])
            self.cost["pmu", site] += max(devices, 1) * usual["device_cost"]

    def _read_conditions(self, scenario):
        listed = {row["id"]: row for row in scenario.get("conditions", [])}
        for center in self.centers if scenario.get("verification", {}).get("each_center") else ():
            others = [{"kind": "control_center", "id": c} for c in self.centers if c != center]
            listed[f"only-{center}"] = {"down": others, "only": center}
        return listed

    def branches_measured(self, site):
        at_site = (
            name for name, line in self.branches.items() if site in (line["from"], line["to"])
        )
        return [name for name in at_site if name in self.measured.get(site, [name])]

    def also_measuring(self, site, branch):
        richer = copy(self)
        richer.measured = self.measured | {site: self.measured[site] | {branch}}
        richer._seen = cache(partial(Network._seen, richer))
        return richer

    def battery_hours(self, place, items):
        own, battery = self.power[place]
        return max(own, self.bought_hours) if battery in items else own

    def under(self, name, question, asked, items):
        """The question and the redundancy under a condition, or None if it is not asked there."""
        condition = self.conditions[name]
        down = tuple(map(component, condition.get("down", [])))
        out = (
            set()
            if "only" in condition
            else set(down).union(*(self.takes_down.get(p, ()) for p in down))
        )
        pmus = {("pmu", site) for site in question.sites}
        if question.bus and ("substation", question.bus) in out:
            return None
        if not question.bus and (
            (pmus & items or pmus) <= out or (self.observability and not asked)
        ):
            return None
        blackout = condition.get("blackout")
        question = question._replace(
            down=down,
            scope=question.scope - {"control_center"} if "only" in condition else question.scope,
            blackout=blackout
            and (hours(blackout["lasts"]), blackout.get("places", (*self.power,))),
        )
        return question, min(asked, condition.get("redundancy", asked))

    def every_day(self, question, asked, items):
        """The question with its redundancy, on a fair day and under each condition that asks it."""
        held = (self.under(name, question, asked, items) for name in self.conditions)
        return [(question, asked), *filter(None, held)]

    def gone_with(self, parts):
        """These retired parts, and all that needs them."""
        gone = set(parts).union(*(self.takes_down.get(part, ()) for part in parts))
        nodes = {name for kind, name, *_ in gone if kind == "carrier_node"}
        gone |= {(kind, node) for kind in ("gateway", "node_battery") for node in nodes}
        gone |= {("carrier_link", n) for n, k in self.links.items() if nodes & {k["from"], k["to"]}}
        for link in self.offers:
            if gone & {("gateway", link[2]), ("pmu", link[1]), ("control_center", link[1])}:
                gone.add(link)
        return frozenset(gone)

    def without(self, gone, withdrawn=frozenset()):
        """The network after some retirements."""
        left = copy(self)
        left.given, left.withdrawn = self.given - gone, gone | withdrawn
        left.conditions = {
            name: condition
            for name, condition in self.conditions.items()
            if ("control_center", condition.get("only")) not in gone
        }
        return left

    def _inside(self, bus):
        lines = [name for name, line in self.branches.items() if bus in (line["from"], line["to"])]
        node = [("carrier_node", bus)] if self.nodes.get(bus, {}).get("in_substation") else []
        return {("pmu", bus), *node, *(("power_line", name) for name in lines)}

    def _crossings(self, entry, exit):
        """Each way across the carrier, as its nodes and its links."""
        if self.ideal or entry == exit:
            yield {entry, exit}, []
            return
        graph = nx.MultiGraph([(v["from"], v["to"], name) for name, v in self.links.items()])
        graph.add_nodes_from(self.nodes)
        for hops in nx.all_simple_edge_paths(graph, entry, exit):
            yield {entry, *(node for _, node, _ in hops)}, [link for *_, link in hops]

    def _paths(self, site):
        """Every path that money can buy, the quickest first. The only model of a path here."""
        found, ms = [], {"pmu_ms": 0, "gateway_ms": 0, "node_ms": 0, "per_km_ms": 0.005}
        ms = {key: exact(self.latency.get(key, usual)) for key, usual in ms.items()}
        for first, last in product(self.offers, repeat=2):
            if first[1] != site or last[1] not in self.centers:
                continue
            gateways = {("gateway", first[2]), ("gateway", last[2])}
            for nodes, links in self._crossings(first[2], last[2]):
                parts = {("pmu", site), first, last, ("control_center", last[1]), *gateways}
                parts |= {("carrier_node", n) for n in nodes} | {("carrier_link", n) for n in links}
                delay = ms["pmu_ms"] + ms["node_ms"] * len(nodes) + ms["gateway_ms"] * len(gateways)
                for link in (self.offers[first], self.offers[last], *map(self.links.get, links)):
                    by_length = exact(link.get("length_km", 0)) * ms["per_km_ms"]
                    delay += exact(link["delay_ms"]) if "delay_ms" in link else by_length
                found.append((delay, frozenset(parts)))
        return sorted(found, key=lambda path: path[0])

    def up(self, items, failed=()):
        return (self.given | items).difference(
            failed, *(self.takes_down.get(part, ()) for part in failed)
        )

    def _delay(self, site, up):
        return next((delay for delay, parts in self.paths(site) if parts <= up), None)

    def _heard(self, site, up, limit):
        delay = self._delay(site, up) if ("pmu", site) in up else None
        return delay is not None and (limit is inf or delay <= limit)

    def delay(self, sites, items, failed=()):
        """Of the quickest path, in time or not; None if there is none."""
        delays = [self._delay(site, self.up(items, failed)) for site in sites]
        return min((delay for delay in delays if delay is not None), default=None)

    def seen(self, items, failed=(), limit=None):
        up, limit = self.up(items, failed), self.bus(None).limit if limit is None else limit
        heard = frozenset(s for s in self.sites if s in self.buses and self._heard(s, up, limit))
        return self._seen(heard, tuple(b for b in self.branches if ("power_line", b) in up))

    def _seen(self, heard, branches):
        grid = nx.Graph([(self.branches[b]["from"], self.branches[b]["to"]) for b in branches])
        grid.add_nodes_from(self.buses)
        measured = {name for site in heard for name in self.branches_measured(site)} & {*branches}
        seen = set(heard).union(
            *((self.branches[b]["from"], self.branches[b]["to"]) for b in measured)
        )
        marked = [name for name, bus in self.buses.items() if bus.get("zero_injection")]
        for bus in marked * len(self.buses) if self.observability.get("zero_injection") else ():
            if grid[bus] and len(dark := {bus, *grid[bus]} - seen) == 1:
                seen |= dark
        return seen

    def helpful(self, buses):
        """The sites at which a PMU can help to see one of these buses."""
        grid = nx.Graph([(line["from"], line["to"]) for line in self.branches.values()])
        grid.add_nodes_from(self.buses)
        marked = [name for name, bus in self.buses.items() if bus.get("zero_injection")]
        telling = set(buses)
        for bus in marked * len(self.buses) if self.observability.get("zero_injection") else ():
            if not telling.isdisjoint(star := {bus, *grid[bus]}):
                telling |= star
        lines = {site: map(self.branches.get, self.branches_measured(site)) for site in self.sites}
        sees = {site: {site}.union(*((k["from"], k["to"]) for k in lines[site])) for site in lines}
        return {site for site in self.sites if sees[site] & telling}

    def group(self, name):
        return Question(tuple(self.groups[name]), self.scope, self.limits[name])

    def bus(self, name):
        scope = frozenset(self.observability.get("scope", [*self.scope, "pmu"]))
        return Question(tuple(self.sites), scope, exact(self.latency.get("limit_ms")), name)

    def priority(self, name):
        """A bus's weight and redundancy, after all the rows."""
        found = {"weight": 1, "redundancy": self.observability.get("redundancy", 0)}
        for row in self.observability.get("priorities", []):
            if row.get("bus") == name or self.buses[name].get("kv", 0) >= row.get("min_kv", inf):
                found = {key: row.get(key, value) for key, value in found.items()}
        return found["weight"], found["redundancy"]

    def score(self, items):
        met = total = 0
        for name in self.observability.get("buses", self.buses):
            weight, redundancy = self.priority(name)
            for question, asked in self.every_day(self.bus(name), redundancy, items):
                met += weight * (self.tolerates(question, items, asked) + 1)
                total += weight * (asked + 1)
        return met / total

    def holds(self, question, items, failed=()):
        return self.excused(question, failed) or self.works(question, items, failed)

    def excused(self, question, failed):
        """Whether one of the failures destroys the bus, or the whole group."""
        itself = {("pmu", site) for site in question.sites}
        itself = {("substation", question.bus)} if question.bus else itself
        lost = any(itself <= self.takes_down[risk] for risk in failed if risk in self.destroying)
        return lost or ("substation", question.bus) in failed

    def works(self, question, items, failed=()):
        failed = (*failed, *question.down)
        if question.blackout:
            lasts, places = question.blackout
            failed += tuple(p for p in places if self.battery_hours(p, items) < lasts)
        if bus := question.bus:
            return bus in self.seen(items, failed, question.limit)
        up = self.up(items, failed)
        return any(self._heard(site, up, question.limit) for site in question.sites)

    def usable(self, question, items):
        """The items that are not some other site's."""
        ends = {*question.sites, *self.centers}
        return frozenset(i for i in items if i[0] not in ("pmu", "access_link") or i[1] in ends)

    def failure_sets(self, question, items, most):
        parts = {*self.given, *self.usable(question, items), *self.takes_down}
        return subsets((part for part in parts if part[0] in question.scope), most)

    def breaking_set(self, question, items, most):
        """A smallest set of at most so many failures that makes the answer no, or None."""
        sets = self.failure_sets(question, items, most)
        return next((failed for failed in sets if not self.holds(question, items, failed)), None)

    def tolerates(self, question, items, most):
        failed = self.breaking_set(question, items, most)
        return most if failed is None else len(failed) - 1

    def worst_delay(self, question, items, most):
        sets = self.failure_sets(question, items, most)
        sets = (failed for failed in sets if not self.excused(question, failed))
        delays = [self.delay(question.sites, items, failed) for failed in sets]
        return None if None in delays else max(delays)

    def for_sale(self, question, owned):
        """Only a bus can be helped by buying a PMU."""
        items = {item for item in self.cost if question.bus or item[0] != "pmu"}
        return self.usable(question, items - owned - self.withdrawn)

    def list_price(self, items):
        return sum(self.cost[item] + self.lease_years * self.lease[item] for item in items)

    def avoidable_break(self, question, items, most, best):
        """A set of failures that makes the answer no, though the `best` equipment would beat it."""
        for failed in self.failure_sets(question, items, most):
            if not self.holds(question, items, failed) and self.holds(question, best, failed):
                return failed
        return None

    def cheapest(self, demands, owned, price=None, offers=None, best=None):
        """The purchase of least price that meets each (question, redundancy), or None. Given the
        `best` equipment for a question, only the failures which that beats must be withstood.

        It seeks the cheapest that withstands the breaking sets met so far, until none breaks that.
        """
        price, met = price or self.list_price, []
        if offers is None:
            offers = set().union(*(self.for_sale(question, owned) for question, _ in demands))

        def search(taken, rest, limit):
            everything = owned.union(taken, rest)
            if price(taken) >= limit or not all(self.holds(q, everything, f) for q, f in met):
                return None
            if not rest:
                return taken
            without = search(taken, rest[1:], limit)
            limit = limit if without is None else price(without)
            return search([*taken, rest[0]], rest[1:], limit) or without

        def refuted(question, items, most):
            if best is None:
                return self.breaking_set(question, items, most)
            return self.avoidable_break(question, items, most, best(question))

        offers = sorted(offers, key=lambda item: (-price([item]), item))
        while (found := search([], offers, inf)) is not None:
            broken = [(q, refuted(q, owned.union(found), r)) for q, r in demands]
            if not (broken := [(q, failed) for q, failed in broken if failed is not None]):
                break
            met[:0] = broken
        return found
