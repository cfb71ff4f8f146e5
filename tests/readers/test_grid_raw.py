"""RAW in every version and RAWX, written here record by record from one small grid."""

import json
import random

import pytest

from gridsim.errors import InputError, Place
from gridsim.readers.grids import read_grid
from gridsim.readers.grids.psse.lines import Line
from tests.readers.test_grid_models import DAM, marked, pairs, raw

BUSES = {1: 3, 2: 1, 3: 1, 4: 1, 5: 1, 6: 4}  # with their types
LINES = [(1, 2, "1", 1), (1, 2, "2", 0), (2, -3, "1", 1), (3, 6, "1", 1)]
TRANSFORMERS = [(3, 4, 0, 1), (3, 4, 5, 2)]


def case(version, buses=BUSES, lines=LINES, transformers=TRANSFORMERS, dc=False):
    """Bus 1 has a generator, 2 a generator that is off, and 5 a load. No comment names a list."""
    shunts = "0.0,0.0," if version < 31 else ""
    ratings = "'name'," + "0.0," * 12 if version >= 34 else "0.0," * 3
    node = "0," if version == 35 else ""
    header = "0, 100.0 / PSS/E-29.3" if version == 29 else f"0, 100.0, {version}, 0, 1, 50.0"
    link = ["'DC' ,1,5.0" if version > 30 else "7,1,5.0", "2,2,25.0", "4,2,25.0"] if dc else []
    sections = [
        ["GENERAL, THRSHZ=0.0001"] if version >= 34 else None,
        [f"{bus},'B{bus}',230.0,{type},{shunts}1,1,1,1.0,0.0" for bus, type in buses.items()],
        ["5,'1',1,1,1,5.0,1.0"],
        [] if version >= 31 else None,
        [
            f"{bus},'1',5.0,0,99,-99,1.0,0,{node}100.0,0,1,0,0,1,{status},100.0,99,0"
            for bus, status in ((1, 1), (2, 0))
        ],
        [f"{a},{b},'{id}',0.01,0.1,0.0,{ratings}0,0,0,0,{on},1,0.0" for a, b, id, on in lines],
        [] if version >= 34 else None,
        [line for each in transformers for line in transformer(*each)],
        [],
        link,
        *([] for _ in range(11)),
    ]
    body = [line for section in sections if section is not None for line in (*section, "0")]
    return "\n".join([header, "title", "", *body, "Q", ""])


def transformer(a, b, c, status):
    impedances = "0,0.5,100.0,0,0.3,100.0,0,0.3,100.0,1.0,0" if c else "0,0.5,100.0"
    windings = ["1.0,0"] * (3 if c else 2)
    return [f"{a},{b},{c},'T',1,1,1,0,0,2,'T',{status},1,1.0", impedances, *windings]


def essence(grid):
    return [bus.id for bus in grid.buses], dict(pairs(grid)), marked(grid)


EXPECTED = list("12345"), {"1-2": 1, "2-3": 1, "3-4": 1, "3-5": 1}, set("234")


@pytest.mark.parametrize("version", range(29, 36))
def test_every_version_gives_the_same_grid(write, version):
    grid = read_grid(write(case(version), "a.raw"))
    assert (essence(grid), grid.warnings) == (EXPECTED, [])
    assert "left out 2 branches: 1 out of service, 1 at a bus that is left out" in grid.notes
    with_dc = read_grid(write(case(version, dc=True), "a.raw"))
    assert essence(with_dc) == (*EXPECTED[:2], {"3"})
    assert with_dc.warnings[0].startswith("1 HVDC link")


@pytest.mark.parametrize(
    "respell",
    [
        lambda text: text.replace("'", '"'),
        lambda text: text.replace(",", " "),
        lambda text: text.replace("\n", " / it's a comment, 0\r\n"),
        lambda text: text.replace("\n", "\n@! I,'J\n"),
        lambda text: text.replace("\n0\n", "\n 0 END OF DATA\n\n"),
        lambda text: text.replace("'B2'", "'D' ARC'"),
        lambda text: text.replace("'B2'", "'L' ILE/NORD, 2 '"),
        lambda text: text.replace("'B2'", "'O''HARE, /'"),
        lambda text: text.replace("Q\n", "\x1a"),
        lambda text: "1" + text[1:],
        lambda text: text.replace("0, 100.0, 33, 0, 1, 50.0", "0, 100.0"),
    ],
    ids=range(11),
)
def test_free_format(write, respell):
    assert essence(read_grid(write(respell(case(33)), "a.raw"))) == EXPECTED


@pytest.mark.parametrize(
    ("text", "fields"),
    [
        ("1,'JAMES' 1/2  ',0", ["1", "JAMES' 1/2", "0"]),
        ("1,'A' 138,3,'B',0", ["1", "A", "138", "3", "B", "0"]),
        ("1,'A' / the lines', not these", ["1", "A"]),
    ],
)
def test_an_apostrophe_in_a_name_cuts_off_no_later_field(text, fields):
    line = Line.of(text, Place("a.raw"))
    assert list(map(line.field, range(len(line.fields)))) == fields


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2,-3,", "2,-33,", ":19: there is no bus '33'"),
        ("2,-3,", "2,x,", ":19: expected a whole number for JBUS"),
        ("0,0,0,0,0,1,0.0", "0,0,0,0,7,1,0.0", ":18: STAT must be 0 to 1"),
        ("'B2'", "'B2", ":5: a quote"),
        ("'B2',230.0", "'B2',high", ":5: expected a number for BASKV"),
        ("2,'B2'", "1,'B2'", ":5: the bus '1' is listed twice"),
        ("5,'1',1,1,1,5.0", "55,'1',1,1,1,5.0", ":11: there is no bus '55'"),
        ("0,0.5,100.0\n", "", ":22: this record is incomplete"),
        ("2,-3,'1',0.01,0.1,0.0,", "2,-3,'1',0.01,0.1,0.0,'name',", ":19: .* has no name"),
        ("5.0,1.0\n0\n", "5.0,1.0\n0 / END OF GENERATOR DATA\n", ":12: .*`0` line missing"),
    ],
    ids=range(10),
)
def test_an_error_names_its_true_line(write, old, new, message):
    text = case(33).replace(old, new)
    with pytest.raises(InputError, match=f"a.raw{message}"):
        read_grid(write(text, "a.raw"))


def test_a_case_cut_anywhere_before_its_devices_is_refused(write):
    lines = case(33).splitlines()
    for length in range(1, len(lines) - 6):
        with pytest.raises(InputError):
            read_grid(write("\n".join(lines[:length]), "a.raw"))


def test_what_a_case_leaves_open_draws_a_warning(write):
    assert "the rest was not read" in read_grid(write(case(33) * 2, "a.raw")).warnings[0]
    assert "IC = 1" in read_grid(write("1" + case(33)[1:], "a.raw")).warnings[0]
    with pytest.raises(InputError, match=r":18: there is no bus '6'; IC = 1"):
        read_grid(write("1" + case(33, dict.fromkeys(range(1, 6), 1), LINES[1:])[1:], "a.raw"))


@pytest.mark.parametrize("version", [30, 33, 35])
@pytest.mark.parametrize("id", ["@1", "*A"])
def test_a_breaker_takes_the_marks_of_its_buses(write, version, id):
    grid = read_grid(write(case(version, lines=[(2, 3, id, 1)]), "a.raw"))
    assert (grid.branches[0].kind, marked(grid)) == ("switch", {"4"})


@pytest.mark.parametrize("seed", range(8))
def test_pypowsybl_reads_the_same_branches(write, seed):
    powsybl, draw = pytest.importorskip("pypowsybl").network, random.Random(seed)
    buses = dict.fromkeys(range(1, 9), 1)
    lines = [(*draw.sample(list(buses), 2), str(id), draw.randrange(2)) for id in range(12)]
    transformers = [(bus, bus + 1, 0, draw.randrange(2)) for bus in (1, 3, 5)]
    path = write(case(draw.choice([32, 33, 35]), buses, lines, transformers), "a.raw")
    theirs = powsybl.load(path).get_branches(all_attributes=True)
    theirs = theirs[theirs.connected1 & theirs.connected2]
    ends = list(zip(theirs.bus_breaker_bus1_id, theirs.bus_breaker_bus2_id, strict=True))
    assert [(f"B{branch.a}", f"B{branch.b}") for branch in read_grid(path).branches] == ends


def test_a_line_behind_its_open_breaker_is_left_out(write):
    yard = DAM.format(closed=0).replace("20,2,'F','1'", "20,1,'F','1'")
    grid = read_grid(write(raw(35, stations=yard), "a.raw"))
    assert (list(pairs(grid)), len(grid.buses)) == (["10-20"], 5)


def test_a_terminal_of_unknown_equipment_draws_a_warning(write):
    yard = DAM.format(closed=1)
    assert read_grid(write(raw(35, stations=yard), "a.raw")).warnings == []
    grid = read_grid(write(raw(35, stations=yard.replace("30,'1'", "30,'7'")), "a.raw"))
    assert grid.warnings[0].startswith("left out 1 substation terminal")


def test_a_node_that_is_off_takes_its_equipment_along(write):
    yard = DAM.format(closed=1).replace("2,'B',20,1", "2,'B',20,0")
    assert list(pairs(read_grid(write(raw(35, stations=yard), "a.raw")))) == ["10-20"]
    with pytest.raises(InputError, match="substation 7 has no node 3"):
        read_grid(write(raw(35, stations=yard.replace("1,2,'1'", "1,3,'1'")), "a.raw"))


def rawx(**more):
    tables = {
        "bus": (["ide", "ibus"], [[type, bus] for bus, type in BUSES.items()]),
        "load": (["ibus"], [[5]]),
        "generator": (["ibus", "stat"], [[1, None], [2, 0]]),
        "acline": (["ibus", "jbus", "ckt", "stat"], LINES),
        "transformer": (["ibus", "jbus", "kbus", "stat"], TRANSFORMERS),
    } | more
    parts = ['"caseid": {"fields": ["rev"], "data": [35]}']
    for name, (fields, rows) in tables.items():
        data = ",\n".join(map(json.dumps, rows))
        parts.append(f'"{name}": {{"fields": {json.dumps(fields)}, "data": [\n{data}]}}')
    return '{"network": {' + ",\n".join(parts) + "}}"


@pytest.mark.parametrize("name", ["a.rawx", "a.json"])
def test_rawx(write, name):
    assert essence(read_grid(write(rawx(), name))) == EXPECTED
    link = ["name", "ibus1", "ibus2"], [["V", 2, 4]]
    grid = read_grid(write(rawx(vscdc=link, novelty=(["ibus"], [[3]])), name))
    assert essence(grid) == (*EXPECTED[:2], {"3"})
    assert grid.warnings[1] == "did not read 1 'novelty' record"
    with pytest.raises(InputError, match=f"{name}:11: there is no bus '9'"):
        read_grid(write(rawx(load=(["ibus"], [[5], [9]])), name))
