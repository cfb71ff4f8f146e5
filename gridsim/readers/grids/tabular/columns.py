"""Reads the columns of bus and branch tables that take more than one cell to understand."""

import re

from gridsim.readers.tables.table import Table
from gridsim.readers.text import key_of
from gridsim.readers.wording import quote

_BUS_TYPE = re.compile("bustype(?:code)?|ide|nodetypecode")
_OF_POWER_FLOW = re.compile("busi|pd|qd|vm|va|basekv|baskv|mwload")
_TYPE_CODES = {"1", "2", "3", "4", "pq", "pv", "ref", "slack", "swing", "none", "isolated", ""}
_KIND = re.compile(".*(?:type|kind)")
_SWITCHES = re.compile("(?:circuit)?breaker|switch|disconnector?|(?:bus)?coupler|zbr")
_CIRCUIT = re.compile("ckt|circuit(?:id)?")
_THIRD_BUS = re.compile("(?:mv|tertiary|third|last|k)bus(?:id|number)?|busmv|busk")


def isolated_rows(buses: Table) -> set[int]:
    """Return the rows of the buses whose type in a power flow is 4, or isolated."""
    columns = buses.ignored_cells()
    is_power_flow = any(_OF_POWER_FLOW.fullmatch(key_of(header)) for header in columns)
    is_power_flow |= any(_OF_POWER_FLOW.fullmatch(key_of(h)) for h in buses.columns_used.values())
    rows: set[int] = set()
    for header, cells in columns.items():
        key = key_of(header)
        if key != "type" and not _BUS_TYPE.fullmatch(key):
            continue
        words = [key_of(cell.removesuffix(".0")) for cell in cells]
        isolated = {"isolated"}
        # A bare `type` of 1 to 4 may as well be a class of substation.
        if set(words) <= _TYPE_CODES and (key != "type" or is_power_flow or _has_one_slack(words)):
            isolated |= {"4", "none"} if "pq" in words else {"4"}
        elif "4" in words:
            buses.warnings.append(
                f"kept the buses with 4 under {quote(header)}; if that means isolated, give them "
                "the status 'out of service'"
            )
        rows.update(row for row, word in enumerate(words) if word in isolated)
    return rows


def _has_one_slack(types: list[str]) -> bool:
    return types.count("3") == 1


def switch_rows(branches: Table) -> set[int]:
    """Return the rows that are breakers or switches, by their type or by PSS/E's circuit id."""
    rows: set[int] = set()
    for header, cells in branches.ignored_cells().items():
        if _KIND.fullmatch(key_of(header)):
            switches = {cell for cell in set(cells) if _SWITCHES.fullmatch(key_of(cell))}
            rows.update(row for row, cell in enumerate(cells) if cell in switches)
        elif _CIRCUIT.fullmatch(key_of(header)):
            rows.update(row for row, cell in enumerate(cells) if cell.startswith(("@", "*")))
    return rows


def third_buses(branches: Table) -> dict[int, str]:
    """Return by row the third bus of each three-winding transformer. PSS/E writes 0 for none."""
    for header, cells in branches.ignored_cells().items():
        if _THIRD_BUS.fullmatch(key_of(header)):
            branches.use("third_bus", header)
            none = ("", "0") if key_of(header) != "mvbus" else ("",)
            return {row: cell for row, cell in enumerate(cells) if cell not in none}
    return {}
