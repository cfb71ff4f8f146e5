"""Which keys of the schema are sheets, which are settings, and what the sheets are called."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from pydantic.fields import FieldInfo

from gridsim.readers.text import key_of
from gridsim.scenario.rows import containers, takes_table
from gridsim.scenario.schema.fields import Section
from gridsim.scenario.schema.root import ScenarioFile
from gridsim.scenario.schema.validation import keys_of, section_of

README, SETTINGS, MORE_SETTINGS = "Read me", "Settings", "More settings"

# Any other list's sheet is named for its keys, and these answer to that name too.
_NAMES = {
    "grid.buses": ("Buses",),
    "grid.branches": ("Lines", "Branches"),
    "control_centers": ("Control centers", "Control centres"),
    "built.sites": ("PMUs",),
    "built.gateways": ("Gateways",),
    "built.access_links": ("Access links",),
    "built.carrier_links": ("Links bought",),
    "built.site_batteries": ("Site batteries",),
    "built.node_batteries": ("Node batteries",),
    "on_order.site_batteries": ("Site batteries on order",),
    "on_order.node_batteries": ("Node batteries on order",),
    "on_order.sites": ("PMUs on order",),
    "on_order.gateways": ("Gateways on order",),
    "on_order.access_links": ("Access links on order",),
    "on_order.carrier_links": ("Links on order",),
    "carrier.links_for_sale": ("Links for sale",),
    "offer_rule": ("Offer rules",),
    "rollout.schedule": ("Requests", "Schedule"),
    "rollout.upgrades": ("Upgrades",),
    "observability.buses": ("Buses to keep seen",),
    "observability.priorities": ("Priorities",),
    "failures.components": ("Failure rates",),
    "failures.storms": ("Storms",),
    "failures.outages": ("Outages",),
    "failures.blackouts": ("Blackouts",),
}


@dataclass(frozen=True)
class Entry:
    """A key of the scenario."""

    keys: tuple[str, ...]
    field: FieldInfo

    @property
    def path(self) -> str:
        return ".".join(self.keys)

    @property
    def owner(self) -> str:
        """The key path of the section that holds this key."""
        return ".".join(self.keys[:-1])

    @property
    def is_sheet(self) -> bool:
        of_rows = containers(self.field)[:1] == [list] and section_of(self.field)
        return bool(takes_table(self.field) or of_rows)

    @property
    def is_section(self) -> bool:
        return bool(section_of(self.field)) and not containers(self.field)

    @property
    def names(self) -> tuple[str, ...]:
        """The names of its sheet, the usual one first. Excel allows 31 characters."""
        return (*_NAMES.get(self.path, ()), in_words(self.path)[:31])


def in_words(path: str) -> str:
    """Return a key path as a heading, such as `Carrier links`."""
    return path.replace(".", " ").replace("_", " ").capitalize()


@cache
def entries() -> dict[str, Entry]:
    """Return all keys outside the rows of lists, by key path, in the schema's order."""
    return {entry.path: entry for entry in _entries(ScenarioFile)}


def _entries(section: type[Section], *at: str) -> Iterator[Entry]:
    for name, field in keys_of(section).items():
        entry, inner = Entry((*at, name), field), section_of(field)
        yield entry
        if inner and entry.is_section:
            yield from _entries(inner, *entry.keys)


@cache
def sheets() -> dict[str, Entry]:
    """Return the lists by each name that their sheet may have, without case and spaces."""
    return {key_of(name): e for e in entries().values() if e.is_sheet for name in e.names}
