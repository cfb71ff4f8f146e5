"""Which branches the PMU at each site measures, and what its devices cost."""

from gridsim.model.components import power_line, substation
from gridsim.model.grid import Grid
from gridsim.model.network import ZERO, Network
from gridsim.model.records import Devices
from gridsim.scenario.building.context import Context
from gridsim.scenario.tree import Key


def build_measurements(context: Context, grid: Grid) -> dict[str, frozenset[str]]:
    """Return the names of the branches that each listed site measures."""
    measured: dict[str, set[str]] = {}
    for index, row in enumerate(context.file.measurements):
        at = ("measurements", index)
        if substation(row.site) in context.gone:
            context.note_skipped(f"bus {row.site}", *at)
        elif context.known(row.site, grid.lines_at, "bus", *at, "site"):
            lines = measured.setdefault(row.site, set())
            if row.branch and _is_at_site(context, grid, row.branch, row.site, *at, "branch"):
                lines.add(row.branch)
    return {site: frozenset(lines) for site, lines in measured.items()}


def _is_at_site(context: Context, grid: Grid, branch: str, site: str, *at: Key) -> bool:
    """Whether a branch in service ends at this site. If not, record why."""
    if power_line(branch) in context.gone:
        context.note_skipped(f"branch {branch}", *at)
        return False
    if not context.known_line(branch, grid.lines, "branch", *at):
        return False
    a, b = grid.lines[branch]
    if site not in (a, b):
        message = f"the branch {branch!r} joins {a!r} and {b!r}, so {site!r} can't measure it"
        context.fail(message, *at)
    return site in (a, b)


def check_measuring_sites(context: Context, network: Network) -> None:
    """Refuse measurements without a grid, and those at a bus where no PMU may go."""
    rows = context.file.measurements
    if network.grid is None:
        if rows:
            context.fail("this needs a `grid`, with the branches to measure", "measurements")
        return
    for index, row in enumerate(rows):
        if row.site in network.grid.lines_at:
            context.known(row.site, network.sites, "site", "measurements", index, "site")


def build_devices(context: Context) -> Devices | None:
    """Return the price of a site's devices, or None if the scenario counts none."""
    defaults = context.file.defaults
    if defaults.channels is None:
        return None
    return Devices(defaults.channels, defaults.device_cost or ZERO)
