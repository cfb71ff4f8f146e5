"""The utility's side: its grid, sites, control centers and groups."""

from collections.abc import Mapping
from typing import Any

from gridsim import limits
from gridsim.model.geography import Point
from gridsim.model.network import Grid, Group, Site
from gridsim.readers.grids import GridFile, read_grid
from gridsim.scenario.building.context import Context
from gridsim.scenario.document import named_file
from gridsim.scenario.tables import table_options


def grid_from(read: GridFile) -> Grid:
    points = {
        b.id: Point(b.lon, b.lat) for b in read.buses if b.lon is not None and b.lat is not None
    }
    return Grid(tuple(bus.id for bus in read.buses), tuple(read.branches), points)


def build_grid(context: Context) -> Grid | None:
    section = context.file.grid
    if section is None:
        return None
    if section.file is not None:
        if section.buses or section.branches:
            context.fail("expected either `file` or `buses` and `branches`", "grid")
        read = read_grid(named_file(context.checker.root["grid"], "file"), table_options(section))
        for path in read.files:
            context.inputs.record(path, [])
        context.inputs.notes += [f"grid: {note}" for note in read.notes]
        return grid_from(read)
    rows = context.unique(section.buses, "grid", "buses")
    buses = {row.id: context.point(row, "grid", "buses", index) for index, row in rows}
    buses = buses or dict.fromkeys(row.id for row in context.file.sites)
    branches = []
    for index, row in enumerate(section.branches):
        at = ("grid", "branches", index)
        known = context.known(row.a, buses, "bus", *at, "from")
        if context.known(row.b, buses, "bus", *at, "to") and known and row.in_service:
            branches.append((row.a, row.b))
    return Grid(tuple(buses), tuple(branches), {bus: p for bus, p in buses.items() if p})


def build_sites(context: Context, grid: Grid | None) -> dict[str, Site]:
    file, cost = context.file, context.file.defaults.pmu_cost
    on_grid = grid.points if grid else {}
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
        sites = {bus: Site(cost, on_grid.get(bus)) for bus in grid.buses}
    if not sites:
        context.fail("expected at least one site, or a `grid` whose buses are the sites", "sites")
    if len(sites) > limits.SITES:
        context.fail(f"expected at most {limits.SITES:,} sites, found {len(sites):,}", "sites")
    return sites


def build_centers(context: Context, sites: Mapping[str, Site]) -> dict[str, Point | None]:
    centers: dict[str, Point | None] = {}
    for index, row in context.unique(context.file.control_centers, "control_centers"):
        if row.id in sites:
            context.fail(f"{row.id!r} is already a site's id", "control_centers", index, "id")
        centers[row.id] = context.point(row, "control_centers", index)
    if not centers and context.file.synthetic and "hq" not in sites:
        return {"hq": None}
    if not centers:
        context.fail("expected at least one, such as [{id: hq}]", "control_centers")
    return centers


def build_groups(
    context: Context, sites: Mapping[str, Site], centers: Mapping[str, Any]
) -> dict[str, Group]:
    members: dict[str, list[str]] = {}
    settings: dict[str, dict[str, Any]] = {}
    first_row: dict[str, int] = {}
    group_of: dict[str, str] = {}
    row_per_site = context.from_table("groups")
    for index, row in enumerate(context.file.groups):
        if first_row.setdefault(row.id, index) != index and not row_per_site:
            context.fail(f"repeated id {row.id!r}", "groups", index, "id")
        for key, value in row.model_dump(exclude={"id", "sites"}, exclude_none=True).items():
            if (earlier := settings.setdefault(row.id, {}).setdefault(key, value)) != value:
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
