"""A UCTE-DEF case. pypowsybl reads it, and a pass of our own holds it to every record."""

from collections.abc import Iterator
from pathlib import Path

from gridsim.errors import Place, Problems
from gridsim.readers import formats
from gridsim.readers.grids import powsybl
from gridsim.readers.grids.records import SELF_LOOP, GridFile
from gridsim.readers.wording import add_unknown, quote

_NODE_BLOCKS, _BRANCH_BLOCKS = ("##N", "##Z"), ("##L", "##T")
# Comments, tap changers, further transformer data and exchange schedules.
_OTHER_BLOCKS = ("##C", "##R", "##TT", "##E")
_FIRST_NODE, _SECOND_NODE, _BRANCH_ID = slice(0, 8), slice(9, 17), slice(0, 19)


def read_ucte(text: str, path: Path) -> GridFile:
    """Return the grid in a UCTE-DEF file. An X-node is no bus."""
    powsybl.require_library(path, formats.UCTE)
    nodes, branches = _records(text, str(path))
    network = powsybl.load({"case.uct": text.lstrip().encode()}, path, formats.UCTE, {})
    buses = {code: place for code, place in nodes.items() if not code.startswith("X")}
    loops = [place for id, place in branches.items() if id[_FIRST_NODE] == id[_SECOND_NODE]]
    contents = powsybl.Contents(buses, branches, if_dropped=dict.fromkeys(loops, SELF_LOOP))
    return powsybl.grid_of(network, path, [path], contents)


def _records(text: str, file: str) -> tuple[dict[str, Place], dict[str, Place]]:
    """Return where each node and each branch stands, by id. pypowsybl would keep one of two."""
    nodes: dict[str, Place] = {}
    branches: dict[str, Place] = {}
    problems = Problems()
    for block, line, place in _lines(text, file):
        if block.startswith(_OTHER_BLOCKS):
            continue
        if block.startswith(_NODE_BLOCKS):
            noun, id, found = "node", line[_FIRST_NODE], nodes
        elif block.startswith(_BRANCH_BLOCKS):
            noun, id, found = "branch", line[_BRANCH_ID], branches
        else:
            problems.add(place, "this line is in no block of UCTE-DEF, such as ##N or ##L")
            break
        if found.setdefault(id, place) != place:
            problems.add(place, f"the {noun} {quote(id)} is listed twice")
    for id, place in branches.items():
        for node in (id[_FIRST_NODE], id[_SECOND_NODE]):
            if node not in nodes:
                add_unknown(problems, place, "node", node, nodes)
    problems.check()
    return nodes, branches


def _lines(text: str, file: str) -> Iterator[tuple[str, str, Place]]:
    """Yield each line of data, after the heading of its block."""
    block = ""
    for number, line in enumerate(text.split("\n"), 1):
        if line.lstrip().startswith("##"):
            block = line.strip()
        elif line.strip("\x1a \t"):
            yield block, line, Place(file, number)
