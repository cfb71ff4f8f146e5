"""What a new workbook shows first, and what it says beyond the schema's own descriptions."""

from gridsim.scenario.rows import CellKeys
from gridsim.scenario.schema.fields import key
from gridsim.scenario.schema.network import WithStatus
from gridsim.scenario.workbook.layout import MORE_SETTINGS, SETTINGS

AUDIT = (
    *("sites", "grid.branches", "control_centers", "carrier.nodes", "carrier.links"),
    *("built.sites", "built.gateways", "built.access_links", "groups", "shared_risks"),
    *("measurements", "conditions"),
)
PLAN = ("offers", "offer_rule", "rollout.schedule")
USUAL_SETTINGS = {
    "name": "The title of the report.",
    "start": "The day on which the plan begins. An audit is dated this day too.",
    "horizon": "How far to plan, such as 5 years. An audit needs none.",
    "currency": "Printed beside amounts. All prices are in this one currency.",
    "defaults.pmu_cost": "The price of an installed PMU, where its site states none. If blank: 0.",
    "defaults.gateway_cost": "The price of a gateway, where its node states none.",
    "defaults.site_battery": "For a blackout: how long a site runs on battery, such as 8 hours.",
    "defaults.node_battery": "The same for a carrier node that stands in no substation.",
    "carrier.grid": "Yes, if your own fiber runs along the Lines. Each site is then a node too.",
    "built.linked_at_own_node": (
        "On own fiber: yes, if each PMU has an access link and a gateway at its own site. "
        "Then list it under PMUs alone."
    ),
    "rollout.redundancy": "How many failures at once each PMU must survive. If blank: 0.",
    "budget.amount": "The money that you get each time. For no limit, blank the next row too.",
    "budget.every": "How often you get it, such as 1 year. If blank, only once.",
    "observability.redundancy": (
        "Fill this in to ask that some PMU sees each bus, through so many failures at once."
    ),
    "verification.each_center": "Yes, to prove that each control center alone would do.",
    "latency.limit_ms": "Fill this in to count only the paths that take at most so many ms.",
}
RARE_COLUMNS = (
    *("in_service", "likelihood", "link_every_pmu", "paid", "observe", "failures"),
    *("circle", "area"),
)
_WRITTEN_BY_GRIDSIM = (
    "format.",
    "continues.",
    "plan.access_links.",
    "plan.carrier_links.",
    "plan.site_batteries.",
    "plan.node_batteries.",
    "plan.steps.",
)

TITLE = "Does your PMU network survive failures? A gridsim scenario"
PARTS = {
    "To audit what is built": {
        "1. Try it": (
            "This workbook holds a small, made-up network. In its folder, run:  gridsim verify "
            "workbook.xlsx"
        ),
        "2. Fill in yours": (
            "Put your own name and date in Settings. "
            "Replace the rows on the blue sheets with your own. A dark header marks a column that"
            " needs a value; the others may stay blank. An empty sheet is skipped."
        ),
        "3. Clear the plan": (
            "Delete the rows on the orange sheets, and the prices in Settings. An audit needs no "
            "prices."
        ),
        "4. Set the target": (
            "In Settings, rollout.redundancy is how many failures at once each PMU must survive. "
            "The sheet Groups can ask for more, or let PMUs stand in for each other."
        ),
        "5. Run it": (
            "Save, and run the command again. It says which PMUs survive and what cuts the others"
            " off, and writes a report. A mistake is named by its sheet and cell."
        ),
    },
    "To plan what to buy": {
        "1. Give prices": (
            "List what is for sale on the orange sheets, and give the prices of a PMU and a "
            "gateway in Settings. List under Requests which sites get a PMU, and when."
        ),
        "2. Run it": (
            "Give the horizon and the budget in Settings, and run:  gridsim plan workbook.xlsx"
        ),
    },
    "Words": {
        "PMU": "A phasor measurement unit. It sees its own bus and those next to it.",
        "Path": (
            "A PMU's data go over an access link to a gateway, across the carrier, and through a "
            "gateway and an access link to a control center."
        ),
        "Carrier": (
            "The telecom network, rented or your own. It is made of nodes and the links between "
            "them."
        ),
        "Gateway": ("Your equipment at a carrier node, where access links end."),
        "Redundancy": (
            "How many things may fail at once while a path is still left. 0 asks for a path, and "
            "1 for one after any single failure."
        ),
    },
}
ABOUT = {
    SETTINGS: "Fill in the values that you need, and leave the others blank.",
    MORE_SETTINGS: "All the other settings. Most scenarios need none of them.",
    "grid.buses": "The power grid's buses, if they are not the sites.",
    "grid.branches": "The power lines between the sites. Optional: they tell what a PMU sees.",
    "sites": "The substations or buses at which a PMU stands or may go.",
    "control_centers": "Where the data must arrive. Reaching any one is enough.",
    "carrier.nodes": "The nodes of the telecom network.",
    "carrier.links": "The links between those nodes. With none, all nodes count as connected.",
    "built.sites": "The sites that have a PMU today.",
    "built.gateways": "The carrier nodes at which you have a gateway today.",
    "built.access_links": "Today's links from a site or a control center to a carrier node.",
    "built.carrier_links": "The links for sale that you already own.",
    "groups": "PMUs that stand in for each other, a row per site. Any other PMU is judged alone.",
    "shared_risks": "What fails together, such as links in one duct. A row per member.",
    "measurements": "The lines that each PMU measures. A site that is not listed measures all.",
    "conditions": "Planned work or a blackout, under which all must still hold. A row per item.",
    "retirements": "What closes for good, and when. A row per component.",
    "built.site_batteries": "The sites that have a battery of batteries_for_sale today.",
    "built.node_batteries": "The carrier nodes that have such a battery today.",
    "on_order.site_batteries": "The sites whose battery is paid for, but not yet installed.",
    "on_order.node_batteries": "The nodes whose battery is paid for, but not yet installed.",
    "offers": "The access links that you could buy or lease.",
    "offer_rule": "Makes offers from every site to its nearest nodes, so that you need list none.",
    "carrier.links_for_sale": "Carrier links that carry nothing until you buy them.",
    "rollout.schedule": "Which sites get a PMU or a higher redundancy, and when.",
    "on_order.sites": "The sites whose PMU is paid for, but not yet installed.",
    "on_order.gateways": "The nodes whose gateway is paid for, but not yet installed.",
    "on_order.access_links": "Access links that are paid for, but not yet installed.",
    "on_order.carrier_links": "Links for sale that are paid for, but not yet installed.",
    "observability.buses": "The buses that must stay seen, if not all.",
}
MEANINGS = {  # of columns, by their sheet's key and their own
    "sites.pmu_cost": "The price of a PMU here, if it differs from that in Settings.",
    "carrier.nodes.gateway_cost": "The price of a gateway here, if it differs from Settings.",
    "carrier.nodes.in_substation": "Yes, if it stands in the site with the same ID.",
    "grid.branches.from": "The ID of the site or bus at one end.",
    "grid.branches.to": "That at the other end.",
    "grid.branches.fiber": "No, if it carries none of your own fiber. See carrier.grid.",
    "groups.id": "The group's name.",
    "groups.sites": "One of its sites.",
    "shared_risks.id": "The risk's name.",
    "shared_risks.kind": "The kind of thing that it takes down. Choose from the list.",
    "shared_risks.component": "Its ID, for all but an access link.",
    "shared_risks.site": "For an access link: its site.",
    "shared_risks.node": "For an access link: its node.",
    "measurements.branch": "One line that it measures: its ID, or else FROM-TO. Blank for none.",
    "conditions.kind": "The kind of thing that is down. Choose from the list.",
    "conditions.component": "Its ID, for all but an access link.",
    "conditions.site": "For an access link: its site.",
    "conditions.node": "For an access link: its node.",
    "conditions.blackout.lasts": "For a blackout: how long it lasts, such as 24 hours.",
    "rollout.schedule.at": "When: a date, or a time from the start such as 18 months.",
    "rollout.schedule.deploy": "The site that gets a PMU, or a group whose sites all do.",
    "rollout.schedule.upgrade": "Or else: the group or site that is to survive more.",
    "rollout.schedule.redundancy": "How many failures it must survive from then on.",
    "rollout.schedule.priority": "Higher goes first, if budget.queue is priority.",
}
ROUTE = "Such as LINESTRING (7 51, 8 52)."
_IDS = {
    "sites": "A site's ID.",
    "gateways": "A carrier node's ID.",
    "carrier_links": "A link's ID.",
    "site_batteries": "A site's ID.",
    "node_batteries": "A carrier node's ID.",
}


def is_left_out(path: str) -> bool:
    """Tell whether a new workbook omits this key, because only gridsim writes it."""
    return f"{path}.".startswith(_WRITTEN_BY_GRIDSIM)


def id_columns(path: str) -> list[CellKeys]:
    """Return the columns for a list of ids, whose rows the schema does not describe."""
    about = _IDS.get(path.rpartition(".")[2])
    status: list[CellKeys] = [(("status",), WithStatus.model_fields["status"])] if about else []
    return [(("id",), key(about or "Its ID.")), *status]
