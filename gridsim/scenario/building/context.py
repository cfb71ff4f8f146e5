"""What every builder has at hand, and the checks that they share."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import islice
from typing import Any, TypeVar

from gridsim.errors import Problem, suggestion
from gridsim.model.components import Component, access_link
from gridsim.model.geography import Point
from gridsim.model.kinds import GRID_KINDS, KINDS
from gridsim.model.network import Network
from gridsim.readers.geometry import is_wkt
from gridsim.readers.status import left_out
from gridsim.readers.text import key_of
from gridsim.scenario.building.wrong_columns import wrong_id_column, wrong_reference
from gridsim.scenario.document import Inputs
from gridsim.scenario.schema.fields import Section
from gridsim.scenario.schema.network import ItemRow, Located
from gridsim.scenario.schema.root import ScenarioFile
from gridsim.scenario.times import Span, day_of
from gridsim.scenario.tree import Checker, Key, Mixed, Rows, key_path

Row = TypeVar("Row", bound=Located)


@dataclass(frozen=True)
class Context:
    file: ScenarioFile
    checker: Checker
    inputs: Inputs
    gone: set[Component] = field(default_factory=set)  # listed, but left out as not there
    same_link: dict[str, str] = field(default_factory=dict)  # a link's id, by its reverse's
    bus_called: dict[str, str] = field(default_factory=dict)  # its id, by the key of its name
    route_gaps: list[str] = field(default_factory=list)  # the links whose routes have a gap
    counts: Counter[str] = field(default_factory=Counter)  # so far, against a limit
    unpriced: list[Problem] = field(default_factory=list)  # missing prices; an audit needs none
    why_unmarked: list[str] = field(default_factory=list)  # if the grid can't tell zero injection

    def fail(self, message: str, *at: Key) -> None:
        """Record an error at this place in the scenario. Building goes on, to find the others."""
        self.checker.fail(message, *at)

    def lacks_price(self, message: str, *at: Key) -> None:
        """Record a missing price. It is an error at once if nothing is built, and otherwise only
        for a command that buys."""
        if self.file.built.sites:
            self.unpriced.append(Problem(self.checker.place(*at), message))
        else:
            self.fail(message, *at)

    def lack_costs(self, rows: Sequence[int], *at: Key) -> None:
        """Record that the rows with these indexes have no cost, as one problem at the first."""
        if rows:
            others = f", and that of {len(rows) - 1:,} more" if len(rows) > 1 else ""
            self.lacks_price(f"missing; expected its price{others}", *at, rows[0], "cost")

    def from_table(self, key: str) -> bool:
        """Whether some of this key's rows come from a table file."""
        return isinstance(self.checker.root.get(key), Rows | Mixed)

    def absent(self, *at: Key) -> dict[int, str]:
        """Return the indexes of a list's rows that their status leaves out, with the reasons."""
        return self.inputs.absent.get(at, {})

    def count_left_out(self, reasons: Collection[str], *at: Key, noun: str = "row") -> None:
        """Add notes that say how many rows of a list were left out, and why."""
        plural = noun + ("es" if noun.endswith(("s", "ch")) else "s")
        self.inputs.notes += [f"{key_path(at)}: {n}" for n in left_out(reasons, noun, plural)]

    def ends_gone(self, site: str | None, node: str | None) -> bool:
        """Whether an access link's control center or carrier node is left out."""
        ends = Component("control_center", site or ""), Component("carrier_node", node or "")
        return not self.gone.isdisjoint(ends)

    def known(self, name: str, names: Collection[str], what: str, *at: Key) -> bool:
        """Whether `name` is among `names`. If not, record an error with a hint."""
        if name in names:
            return True
        hint = ""
        if not self.checker.is_flooded(self.checker.place(*at)):
            wrong_reference(self.checker, names, what, at)
            hint = self._hint(name, names)
        self.fail(f"unknown {what} {name!r}{hint}", *at)
        return False

    def known_line(
        self, name: str, ends: Mapping[str, tuple[str, str]], what: str, *at: Key
    ) -> bool:
        """Whether `name` is among these links or branches. If not, record an error that names the
        one between the same two ends, if there is one."""
        if name in ends or self.checker.is_flooded(self.checker.place(*at)):
            return self.known(name, ends, what, *at)
        plain = name.rpartition("#")[0] or name
        for other, (a, b) in ends.items():
            if plain in (f"{a}-{b}", f"{b}-{a}"):
                hint = f"did you mean {other!r}, which runs from {a!r} to {b!r}?"
                self.fail(f"unknown {what} {name!r}; {hint}", *at)
                return False
        return self.known(name, ends, what, *at)

    def note_skipped(self, what: str, *at: Key) -> None:
        """Note that a list names something which its status leaves out."""
        self.inputs.notes.append(f"{at[0]}: skipped the {what}, which is left out")

    def _hint(self, name: str, names: Collection[str]) -> str:
        """Return the end of the message for an unknown name, which may be empty."""
        if is_wkt(name):
            return (
                "; no single one lies at this end of the line, so give `from` and `to`, "
                f"or change `carrier.snap_m` from {self.file.carrier.snap_m:g}"
            )
        if (bus := self.bus_called.get(key_of(name))) in names:
            return f"; that is a name, so write its id, {bus!r}"
        examples = ", ".join(map(repr, islice(names, 3)))
        return suggestion(name, names) or (f"; known ones include {examples}" if examples else "")

    def unique(self, rows: Iterable[Row], *at: Key) -> Iterator[tuple[int, Row]]:
        """Yield each row with its index, but record an error for one that repeats an id."""
        seen: dict[str, int] = {}
        repeats = False
        for index, row in enumerate(rows):
            if seen.setdefault(row.id, index) == index:
                yield index, row
            else:
                if not repeats:
                    wrong_id_column(self.checker, at)
                repeats = True
                where = self.checker.beside((*at, seen[row.id], "id"), (*at, index, "id"))
                self.fail(f"repeated id {row.id!r}; it first stands at {where}", *at, index, "id")

    def one_of(
        self,
        section: Section,
        names: Sequence[str],
        *at: Key,
        optional: bool = False,
        if_none: str = "",
    ) -> bool:
        """Whether the section gives just one of these keys, or none if that is `optional`. If not,
        record an error, which ends in `if_none` where none is given."""
        given = [name for name in names if getattr(section, name) is not None]
        fits = len(given) == 1 or (optional and not given)
        if not fits:
            found = " and ".join(given) or f"none{if_none}"
            self.fail(f"expected one of {', '.join(names)}, found {found}", *at)
        return fits

    def point(self, row: Any, *at: Key) -> Point | None:
        """Return a row's position, or None if it has none. Half a position is an error."""
        if (row.lon is None) != (row.lat is None):
            self.fail("expected both lon and lat, or neither", *at)
        return None if row.lon is None or row.lat is None else Point(row.lon, row.lat)

    def day(self, moment: Span | date, *at: Key) -> float:
        """Return a time as days from the start. For a wrong one, record an error and return 0."""
        try:
            return day_of(moment, self.file.start)
        except ValueError as error:
            self.fail(str(error), *at)
            return 0.0

    def component(self, row: ItemRow, network: Network, *at: Key) -> Component | None:
        """Return the component that a row names, or None if the row is wrong (an error) or the
        component is left out (a note)."""
        if row.kind == "carrier_link" and row.id in self.same_link:
            row = row.model_copy(update={"id": self.same_link[row.id]})
        if self._is_gone(row, network):
            name = row.id or f"{row.site} to {row.node}"
            self.note_skipped(f"{row.kind} {name}", *at)
        elif row.kind == "access_link":
            if row.site is None or row.node is None or row.id is not None:
                self.fail("expected `site` and `node` for an access link, and no `id`", *at)
            elif row.node not in network.offers.get(row.site, ()):
                self.fail(
                    f"no access link from {row.site!r} to {row.node!r} is offered or built", *at
                )
            else:
                return access_link(row.site, row.node)
        elif row.id is None or row.site is not None or row.node is not None:
            self.fail(f"expected `id` for a {row.kind}, and no `site` or `node`", *at)
        elif self._exists(Component(row.kind, row.id), network, *at, "id"):
            return Component(row.kind, row.id)
        return None

    def _exists(self, part: Component, network: Network, *at: Key) -> bool:
        """Whether the network has this component. If not, record an error with a hint."""
        names = KINDS[part.kind].ids(network)
        if part.id in names:
            return True
        if part.kind in GRID_KINDS and network.grid is None:
            self.fail(f"a {part.kind} needs a `grid`", *at)
            return False
        if part.kind == "power_line" and network.grid:
            return self.known_line(part.id, network.grid.lines, part.kind, *at)
        if part.kind == "carrier_link" and network.links:
            ends = {name: (link.a, link.b) for name, link in network.links.items()}
            return self.known_line(part.id, ends, part.kind, *at)
        return self.known(part.id, names, part.kind, *at)

    def _is_gone(self, row: ItemRow, network: Network) -> bool:
        if row.kind == "access_link" and row.site and row.node:
            offered = row.node in network.offers.get(row.site, ())
            unbuilt = access_link(row.site, row.node) in self.gone and not offered
            return unbuilt or self.ends_gone(row.site, row.node)
        kind = "carrier_node" if row.kind == "gateway" else row.kind
        return Component(kind, row.id or "") in self.gone

    def components(
        self, rows: Iterable[ItemRow], network: Network, *at: Key
    ) -> tuple[Component, ...]:
        """Return the components that these rows name, each once."""
        found = (self.component(row, network, *at, i) for i, row in enumerate(rows))
        return tuple(dict.fromkeys(part for part in found if part))
