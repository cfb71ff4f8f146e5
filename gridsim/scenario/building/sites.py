"""The utility's side: its sites, control centers and groups."""

from collections.abc import Mapping
from typing import Any

from gridsim import limits
from gridsim.model.components import Component
from gridsim.model.geography import Point
from gridsim.model.network import Group, Site
from gridsim.readers.grids import GridFile
from gridsim.scenario.building.context import Context
from gridsim.scenario.building.grid import points_of


def _sites_named(context: Context) -> set[str | None]:
    """Return the sites that requests, offers, groups or equipment name.

    Such a bus is a site even if the grid leaves it out.
    """
    file = context.file
    named = {row.deploy for row in file.rollout.schedule} | {row.site for row in file.offers}
    for owned in (file.built, file.on_order):
        named.update(owned.sites, (row.site for row in owned.access_links))
    return named.union(*(row.sites for row in file.groups))


def build_sites(context: Context, grid: GridFile | None) -> dict[str, Site]:
    """Return the sites: those listed, or synthetic ones, or else the grid's buses."""
    file, cost = context.file, context.file.defaults.pmu_cost
    on_grid = points_of(grid.buses + grid.absent) if grid else {}
    sites = {
        row.id: Site(
            cost if row.pmu_cost is None else row.pmu_cost,
            context.point(row, "sites", index) or on_grid.get(row.id),
            row.likelihood,
        )
        for index, row in context.unique(file.sites, "sites")
    }
    if file.synthetic and file.synthetic.sites:
        if sites or grid:
            context.fail("expected either this, or `sites` and `grid`", "synthetic", "sites")
        return {f"s{index}": Site(cost) for index in range(file.synthetic.sites)}
    if grid and "sites" not in file.model_fields_set:
        named = _sites_named(context)
        buses = [*grid.buses, *(bus for bus in grid.absent if bus.id in named)]
        sites = {bus.id: Site(cost, on_grid.get(bus.id)) for bus in buses}
    if not sites:
        context.fail("expected at least one site, or a `grid` whose buses are the sites", "sites")
    if len(sites) > limits.SITES:
        context.fail(f"expected at most {limits.SITES:,} sites, found {len(sites):,}", "sites")
    return sites


def build_centers(context: Context, sites: Mapping[str, Site]) -> dict[str, Point | None]:
    """Return the control centers in service, each with its position or None."""
    centers: dict[str, Point | None] = {}
    absent = context.absent("control_centers")
    for index, row in context.unique(context.file.control_centers, "control_centers"):
        if row.id in sites:
            context.fail(f"{row.id!r} is already a site's id", "control_centers", index, "id")
        if index in absent:
            context.gone.add(Component("control_center", row.id))
        else:
            centers[row.id] = context.point(row, "control_centers", index)
    context.count_left_out(absent.values(), "control_centers")
    if not context.file.control_centers and context.file.synthetic and "hq" not in sites:
        return {"hq": None}
    if not centers:
        wanted = "at least one in service" if absent else "at least one"
        context.fail(f"expected {wanted}, such as [{{id: hq}}]", "control_centers")
    return centers


def build_groups(
    context: Context, sites: Mapping[str, Site], centers: Mapping[str, Any]
) -> dict[str, Group]:
    """Return the listed groups, and a group of its own for every other site."""
    members: dict[str, list[str]] = {}
    settings: dict[str, dict[str, Any]] = {}
    first_row: dict[str, int] = {}
    group_of: dict[str, str] = {}
    row_per_site = context.from_table("groups")
    for index, row in enumerate(context.file.groups):
        if first_row.setdefault(row.id, index) != index and not row_per_site:
            context.fail(f"repeated id {row.id!r}", "groups", index, "id")
        for key, value in row.model_dump(exclude={"id", "sites"}, exclude_none=True).items():
            earlier = settings.setdefault(row.id, {}).setdefault(key, value)
            if earlier != value:
                context.fail(f"an earlier row of this group says {earlier}", "groups", index, key)
        for position, site in enumerate(row.sites):
            at = ("groups", index, "sites", position)
            if site in group_of:
                context.fail(f"site {site!r} is already in group {group_of[site]!r}", *at)
            elif context.known(site, sites, "site", *at):
                group_of[site] = row.id
                members.setdefault(row.id, []).append(site)
    for name, inside in members.items():
        if name in centers or (name in sites and inside != [name]):
            message = f"{name!r} is already the id of a site or a control center"
            context.fail(message, "groups", first_row[name], "id")
    members |= {site: [site] for site in sites if site not in group_of}
    default: dict[str, Any] = {"redundancy": context.file.rollout.redundancy}
    return {n: Group(tuple(s), **(default | settings.get(n, {}))) for n, s in members.items()}
