"""PSS/E, CGMES, UCTE and pandapower, and what a grid's parts mean for a PMU."""

import json
import subprocess
import sys
import zipfile
from collections import Counter

import pytest

import gridsim
from gridsim.errors import InputError
from gridsim.readers.grids import read_grid
from gridsim.readers.layout import TableOptions

RAW = """0, 100.0, {version}, 0, 0, 50.0 / made for this test
title
title
{system}10,'Mühle, / N',380.0,3,1,1,1,1.0,0.0
20,'DAM',380.0,1,1,1,1,1.0,0.0
30,'TOWN',380.0,1,1,1,1,1.0,0.0
31,'TOWN 110',110.0,1,1,1,1,1.0,0.0
32,'TOWN 20',20.0,1,1,1,1,1.0,0.0
40,'OLD',380.0,4,1,1,1,1.0,0.0
0 / loads
31,'1',1,1,1,5.0,1.0,0,0,0,0,1,1
20,'1',0,1,1,5.0,1.0,0,0,0,0,1,1
0 / shunts
20,'1',1,0.0,19.0
0 / generators
10,'1',5.0,0,99,-99,1.0,0,{node}100.0,0,1,0,0,1,1,100.0,99,0
0 / branches
10,20,'1',0.01,0.1,0,{rates}0,0,0,0,1
10,20,'2',0.01,0.1,0,{rates}0,0,0,0,0
20,30,'1',0.01,0.1,0,{rates}0,0,0,0,1
30,40,'1',0.01,0.1,0,{rates}0,0,0,0,1
{switches}0 / transformers
30,31,32,'1',1,1,1,0,0,2,'T',{status},1,1.0
0,0.5,100.0,0,0.3,100.0,0,0.3,100.0,1.0,0
1.0,0,0
1.0,0,0
1.0,0,0
0 / areas
0 / DC
{dc}0 / VSC
0 / corrections
0 / multi-terminal
0 / multi-section
0 / zones
0 / transfers
0 / owners
0 / FACTS
0 / switched shunts
0 / GNE
0 / machines
0 / substations
{stations}Q
"""
DC = """'LINK',1,5.0,100,500,0,0,0,'I',0,20,1
20,2,25,5,0,10,380,0.5,1,1.5,0.5,0.01,0,0,0,'1',0
10,2,25,5,0,10,380,0.5,1,1.5,0.5,0.01,0,0,0,'1',0
"""
DAM = """7,'Dam yard',51.5,7.25,0.1
1,'A',20,1
2,'B',20,1
0 / switches
1,2,'1','coupler',2,{closed},1,0.0001,0,0,0
0 / terminals
20,1,'B',10,'1'
20,1,'B',10,'2'
20,1,'L','1'
20,2,'F','1'
20,2,'B',30,'1'
0
0
"""
GL = """<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
 xmlns:cim="http://iec.ch/TC57/2013/CIM-schema-cim16#">
<cim:Location rdf:ID="_at"><cim:Location.PowerSystemResources rdf:resource="#_S1"/></cim:Location>
<cim:PositionPoint rdf:ID="_p"><cim:PositionPoint.Location rdf:resource="#_at"/>
<cim:PositionPoint.xPosition>7.5</cim:PositionPoint.xPosition>
<cim:PositionPoint.yPosition>51</cim:PositionPoint.yPosition></cim:PositionPoint>
</rdf:RDF>"""
UCTE = """##C 2007.05.01
##N
##ZFR
FAAAAA11 Alpha        0 2 400.00 0.00000 0.00000 -100.00 0.00000 9000.00 -9000.0 9000.00 -9000.0
FBBBBB11 Beta         0 0        0.00000 0.00000 0.00000 0.00000
FCCCCC11 Gamma        0 0        0.00000 0.00000 0.00000 0.00000
FCCCCC12 Gamma        0 0        0.00000 0.00000 0.00000 0.00000
FCCCCC21 Gamma        0 0        100.000 0.00000 0.00000 0.00000
FDDDDD11 Delta        0 0        0.00000 0.00000 0.00000 0.00000
##ZXX
XAAAAA11 Border       0 0        0.00000 0.00000 0.00000 0.00000
##L
FAAAAA11 FBBBBB11 1 0 1.0000 10.000 0.000000   5000
FAAAAA11 FBBBBB11 2 8 1.0000 10.000 0.000000   5000
FBBBBB11 FCCCCC11 1 0 1.0000 10.000 0.000000   5000
FBBBBB11 FDDDDD11 1 0 1.0000 10.000 0.000000   5000
FCCCCC11 FCCCCC12 1 2 0.0000 0.0000 0.000000   5000
FDDDDD11 XAAAAA11 1 0 1.0000 10.000 0.000000   5000
##T
FCCCCC12 FCCCCC21 1 0 400.0 225.0 1000. 0.1000 10.000 0.000000 0.0000   5000
"""


def raw(version=33, status=1, dc="", switch="", stations=""):
    new = version == 35
    return RAW.format(
        version=version,
        status=status,
        dc=dc,
        stations=stations,
        system="0 / buses\n" * new,
        node="0," * new,
        rates="''," + "0," * 12 if new else "0,0,0,",
        switches=f"0 / switches\n{switch}" * new,
    )


def pairs(grid):
    return Counter("-".join(sorted((branch.a, branch.b))) for branch in grid.branches)


def marked(grid):
    return {bus.id for bus in grid.buses if bus.zero_injection}


@pytest.fixture
def powsybl():
    return pytest.importorskip("pypowsybl").network


@pytest.mark.parametrize("version", [33, 35])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
def test_a_raw_case_keeps_its_numbers_and_names(write, version, encoding):
    grid = read_grid(write(raw(version).replace("\n", "\r\n").encode(encoding), "a.RAW"))
    assert [bus.id for bus in grid.buses] == ["10", "20", "30", "31", "32"]
    assert (grid.buses[0].name, grid.buses[3].kv, grid.absent[0].id) == ("Mühle, / N", 110, "40")
    assert pairs(grid) == {"10-20": 1, "20-30": 1}
    assert (grid.windings, marked(grid)) == ([("30", "31", "32")], {"20"})


@pytest.mark.parametrize(
    ("status", "live"), [(0, []), (2, ["30-32"]), (3, ["30-31"]), (4, ["31-32"])]
)
def test_two_live_windings_are_a_branch(write, status, live):
    grid = read_grid(write(raw(status=status), "a.raw"))
    assert (list(pairs(grid)), grid.windings) == (["10-20", "20-30", *live], [])
    assert marked(grid) == {"20", "30", "32"}


def test_a_dc_link_is_named_and_feeds_its_ends(write):
    grid = read_grid(write(raw(dc=DC), "a.raw"))
    assert (marked(grid), len(grid.branches)) == (set(), 2)
    assert grid.warnings == ["1 HVDC link taken as injections and not as branches: 'LINK'"]


@pytest.mark.parametrize("closed", [0, 1])
def test_switches_in_a_raw_case(write, closed):
    switch = f"10,20,'9',0.0001,{'0,' * 12}{closed},1,1,2,'tie'\n"
    grid = read_grid(write(raw(35, switch=switch), "a.raw"))
    assert (pairs(grid)["10-20"], "20" in marked(grid)) == (1 + closed, not closed)
    text = raw(35, stations=DAM.format(closed=closed)).replace("20,'1',0,", "20,'1',1,")
    grid = read_grid(write(text, "a.raw"))
    assert set(pairs(grid)) == {"10-20", "20-30" if closed else "20#2-30"}
    assert (grid.buses[1].lon, grid.buses[1].lat, grid.buses[1].substation) == (
        7.25,
        51.5,
        "Dam yard",
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [(raw(36), "a.raw:1: .*version"), (raw().partition("20,30")[0], "cut short"), ("", "version")],
    ids=range(3),
)
def test_a_bad_raw_case(write, text, message):
    with pytest.raises(InputError, match=message):
        read_grid(write(text, "a.raw"))


def test_ucte_as_typed_and_as_written_again(powsybl, write, tmp_path):
    powsybl.load_from_string("a.uct", UCTE).save(tmp_path / "again.uct", "UCTE")
    for path in (write(UCTE, "a.uct"), tmp_path / "again.uct"):
        grid = read_grid(path)
        assert {bus.id: bus.name for bus in grid.buses}["FBBBBB11"] == "Beta"
        assert sorted(pair.replace("F", "") for pair in pairs(grid).elements()) == [
            *("AAAAA11-BBBBB11", "BBBBB11-CCCCC11", "BBBBB11-DDDDD11"),
            *("CCCCC11-CCCCC12", "CCCCC12-CCCCC21"),
        ]
        assert (len(grid.buses), marked(grid)) == (6, {"FBBBBB11"})
        assert "1 boundary line" in grid.warnings[0]


@pytest.mark.parametrize("version", ["16", "100"])
def test_cgmes_gives_the_grid_that_it_was_made_from(powsybl, tmp_path, version):
    network, path = powsybl.create_ieee14(), tmp_path / "model.zip"
    network.update_lines(id="L1-2-1", connected1=False)
    network.save(path, "CGMES", {"iidm.export.cgmes.cim-version": version})
    zipfile.ZipFile(path).extractall(tmp_path / "profiles")
    expected = (
        "1-5 2-3 2-4 2-5 3-4 4-5 4-7 4-9 5-6 6-11 6-12 6-13 7-8 7-9 9-10 9-14 10-11 12-13 13-14"
    )
    for grid in (read_grid(path), read_grid(tmp_path / "profiles")):
        number = {bus.id: int(bus.name.split()[1]) for bus in grid.buses}
        ends = sorted(sorted((number[branch.a], number[branch.b])) for branch in grid.branches)
        assert " ".join(f"{a}-{b}" for a, b in ends) == expected
        assert (len(number), [number[bus] for bus in marked(grid)], grid.warnings) == (14, [7], [])


def test_cgmes_with_breakers(powsybl, tmp_path):
    network, path = powsybl.create_four_substations_node_breaker_network(), tmp_path / "m.zip"
    network.open_switch("S3VL1_LINES3S4_BREAKER")
    network.save(path, "CGMES")
    grid = read_grid(path)
    assert set(pairs(grid)) == {"S1VL1_BBS-S1VL2_BBS1", "S2VL1_BBS-S3VL1_BBS"}
    assert len(grid.buses) == 5
    assert "2 HVDC links" in grid.warnings[0]


def test_cgmes_positions_and_equipment_that_is_off_or_unknown(powsybl, tmp_path):
    powsybl.create_ieee14().save(tmp_path / "m.zip", "CGMES")
    zipfile.ZipFile(tmp_path / "m.zip").extractall(folder := tmp_path / "profiles")

    def edit(profile, old, new):
        [path] = folder.glob(f"*_{profile}.xml")
        path.write_text(path.read_text().replace(old, new))

    off = "<cim:Equipment.inService>false</cim:Equipment.inService>"
    edit(
        "SSH", "</rdf:RDF>", f'<cim:Equipment rdf:about="#_L1-2-1">{off}</cim:Equipment></rdf:RDF>'
    )
    edit("EQ", "cim:LinearShuntCompensator ", "cim:Novelty ")
    edit("EQ", "cim:LinearShuntCompensator>", "cim:Novelty>")
    (folder / "m_GL.xml").write_text(GL)
    grid = read_grid(folder)
    assert {bus.id: (bus.lon, bus.lat) for bus in grid.buses if bus.lon} == {"B1": (7.5, 51)}
    assert (len(grid.branches), marked(grid)) == (19, set())
    assert "could not place 1 Novelty" in grid.warnings[0]


@pytest.mark.parametrize(
    ("name", "text"),
    [("a.uct", UCTE), ("a.xml", '<rdf:RDF xmlns:cim="http://iec.ch/TC57/">')],
    ids=range(2),
)
def test_without_the_extra_a_file_gets_its_install_line(write, monkeypatch, name, text):
    monkeypatch.setitem(sys.modules, "pypowsybl", None)
    with pytest.raises(InputError, match=r'pip install "\.\[grids\]"'):
        read_grid(write(text, name))


def network(**more):
    """Line 0-1-2, a three-winding transformer 2-3-4, and an impedance 4-5."""
    return {
        "bus": [
            ["name", "vn_kv"],
            *([f"N{i}", kv] for i, kv in enumerate([380] * 3 + [110, 20, 20])),
        ],
        "line": [["from_bus", "to_bus", "length_km"], [0, 1, 80], [1, 2, 80]],
        "trafo3w": [["hv_bus", "mv_bus", "lv_bus", "in_service"], [2, 3, 4, True]],
        "impedance": [["from_bus", "to_bus"], [4, 5]],
        "ext_grid": [["bus"], [0]],
        "load": [["bus", "in_service"], [5, True], [1, False]],
    } | more


@pytest.fixture(params=["json", "excel"])
def pandapower(request, write, workbook):
    def frame(header, *rows):
        table = {"columns": header, "index": list(range(len(rows))), "data": rows}
        return {"_class": "DataFrame", "_object": json.dumps(table), "orient": "split"}

    def save(tables):
        if request.param == "json":
            frames = {name: frame(*rows) for name, rows in tables.items()}
            return write(json.dumps({"_object": frames, "_class": "pandapowerNet"}), "net.json")
        return workbook(
            **{
                name: [[None, *header], *([i, *row] for i, row in enumerate(rows))]
                for name, (header, *rows) in tables.items()
            }
        )

    return save


def test_pandapower(pandapower):
    grid = read_grid(path := pandapower(network()))
    assert (list(pairs(grid)), grid.windings) == (["0-1", "1-2", "4-5"], [("2", "3", "4")])
    assert marked(grid) == {"1"}
    placed = gridsim.place(path)
    assert len(placed["sites"]) == 3  # a triangle of windings would do with 2
    assert "three-winding" in placed["warnings"][0]
    named = read_grid(path, TableOptions(columns={"id": "name"}))
    assert (marked(named), named.windings) == ({"N1"}, [("N2", "N3", "N4")])


def test_pandapower_switches_and_dc(pandapower):
    switch = [["bus", "element", "et", "closed"], [3, 0, "t3", False]]
    grid = read_grid(pandapower(network(switch=switch, dcline=[["from_bus", "to_bus"], [1, 3]])))
    assert (list(pairs(grid)), marked(grid)) == (["0-1", "1-2", "4-5", "2-4"], {"2", "4"})
    assert grid.warnings == ["not read as branches: 'dcline'"]


@pytest.mark.parametrize(
    ("points", "first"),
    [
        ([[7, 51], [8, 51], [9, 51]], (7, 51)),
        ([[33, -113], [33, -114], [33, -115]], (-113, 33)),
        ([[0, 0], [5, 0], [10, 0]], (None, None)),
    ],
)
def test_pandapower_positions_must_fit_the_lengths(pandapower, points, first):
    bus = read_grid(pandapower(network(bus_geodata=[["x", "y"], *points]))).buses[0]
    assert (bus.lon, bus.lat) == first


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        ({}, ""),
        ({"load": "bus\na"}, ""),
        ({"gen": "bus\na"}, ""),
        ({"load": "bus\na", "gen": "Bus ID,status\nb,1\nc,0"}, "c"),
        ({"loads": "bus\na", "generators": "bus\na", "storage_units": "bus\nb"}, "c"),
        ({"load": "bus\na", "gen": "bus\na", "links": "bus0,bus1\na,c"}, "b"),
        ({"load": "bus\na", "gen": "bus\nAbel"}, ""),
        ({"load": "bus\na", "gen": "plant\nb"}, ""),
        ({"bus": "id,MW Load\na,0\nb,0\nc,5"}, ""),
        ({"bus": "id,MW Load,MVAR Load,Bus Type\na,0,0,Ref\nb,0,0,PQ\nc,0,2,PQ"}, "b"),
        ({"bus": "id,Pd,Pg\na,0,\nb,0,0\nc,0,0.5"}, "b"),
        ({"bus": "id,zero_injection\na,yes\nb,yes\nc,yes", "switch": "from,to\na,b"}, "c"),
    ],
)
def test_tables_mark_zero_injection_only_where_they_say_enough(write, tmp_path, tables, expected):
    for name, text in ({"bus": "id\na\nb\nc", "line": "from,to\na,b\nb,c"} | tables).items():
        write(text + "\n", f"{name}.csv")
    assert marked(read_grid(tmp_path)) == set(expected)


@pytest.fixture
def shaped(write, tmp_path):
    """A line a-b-c-d at 380 kV, a transformer to d1 at 110 kV, and a line on to e."""
    write(
        "id,kV,Pd,Pg\na,380,0,9\nb,380,0,0\nc,380,0,0\nd1,110,0,0\nd,380,0,0\ne,110,9,0\n",
        "bus.csv",
    )
    write("from,to\na,b\nb,c\nc,d\nd,d1\nd1,e\n", "branch.csv")

    def load(**keys):
        scenario = {
            "carrier": {"nodes": [{"id": "N", "gateway_cost": 1}]},
            "control_centers": [{"id": "hq"}],
            "grid": {"file": str(tmp_path), **keys},
        }
        return gridsim.load(scenario).network.grid

    return load


def test_a_bus_that_lost_a_branch_to_the_voltage_filter_has_an_injection(shaped):
    assert shaped().zero_injection == {"b", "c", "d", "d1"}
    high = shaped(min_kv=220)
    assert (high.buses, high.zero_injection) == (("a", "b", "c", "d"), {"b", "c"})
    assert shaped(max_kv=110).branches == (("d1", "e"),)
    with pytest.raises(InputError, match="the grid has 110, 380 kV"):
        shaped(min_kv=500)


def test_no_zero_injection_at_or_beside_a_merged_substation(shaped):
    grid = shaped(merge_substations=True)
    assert grid.branches == (("a", "b"), ("b", "c"), ("c", "d"), ("d", "e"))
    assert (len(grid.buses), grid.zero_injection) == (5, {"b"})


def test_coordinates_from_a_second_table(shaped, write):
    path = write(
        "Bus No;Latitude;Longitude\na;51,5;7,25\nd1;50;8\nzz;1;1\nb;;\n", "coordinates.csv"
    )
    points = shaped(coordinates={"file": str(path)}, merge_substations=True).points
    assert {id: (p.lon, p.lat) for id, p in points.items()} == {"a": (7.25, 51.5), "d": (8, 50)}
    write("id,lon,lat\nzz,1,1\n", "coordinates.csv")
    with pytest.raises(InputError, match="no row has a lon, a lat and a bus"):
        shaped(coordinates={"file": str(path)})


def test_place_takes_the_same_settings(shaped, tmp_path):
    assert gridsim.place(tmp_path, min_kv=220)["buses"] == 4
    command = [sys.executable, "-m", "gridsim", "place", tmp_path, "--merge-substations", "--json"]
    shown = subprocess.run([*command, "--max-kv", "400"], capture_output=True, check=True)
    assert json.loads(shown.stdout)["buses"] == 5


@pytest.mark.parametrize(("load", "branches"), [("0.00000", 1), ("50.0000", 0)])
def test_an_x_node_joins_two_lines_unless_it_has_a_load(powsybl, write, load, branches):
    abroad = "##ZBE\nBAAAAA11 Abroad       0 0        0.00000 0.00000 0.00000 0.00000\n##ZXX"
    line = "BAAAAA11 XAAAAA11 1 0 1.0000 10.000 0.000000   5000\n##T"
    text = UCTE.replace("##ZXX", abroad).replace("##T", line)
    text = text.replace("Border       0 0        0.00000", f"Border       0 0        {load}")
    grid = read_grid(write(text, "a.uct"))
    assert pairs(grid)["BAAAAA11-FDDDDD11"] == branches
    assert ("FDDDDD11" in marked(grid)) == bool(branches)
