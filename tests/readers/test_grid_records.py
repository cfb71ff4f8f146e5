"""Every record of a grid is used, left out with a reason, or an error, in any format."""

import shutil

import pytest

import gridsim
from gridsim.errors import InputError, Place
from gridsim.readers.grids import Branch, Bus, read_grid
from gridsim.readers.grids.builder import GridBuilder
from tests.readers.test_grid_models import UCTE, marked, pairs
from tests.support.scenarios import ROOT

FAULTS = ROOT / "tests" / "faults"


@pytest.mark.parametrize(
    ("name", "buses", "branches", "pmus"),
    [
        ("dc-line-as-branch", 3, 1, 2),
        ("isolated-bus-in-table", 2, 1, 1),
        ("raw-negative-bus-drops-line/case.raw", 4, 3, 1),
        ("raw-same-circuit-id/case.raw", 4, 4, 2),
        ("raw-double-quoted-name/case.raw", 4, 3, 2),
        ("raw-cw-zero/case.raw", 4, 3, 2),
    ],
)
def test_counts(name, buses, branches, pmus):
    grid = read_grid(FAULTS / name)
    assert (len(grid.buses), len(grid.branches)) == (buses, branches)
    assert len(gridsim.place(FAULTS / name)["sites"]) == pmus


def test_records_at_unknown_buses():
    with pytest.raises(InputError, match=r"(?s)raw:11: .*bus '33'.*raw:19: .*bus '44'"):
        read_grid(FAULTS / "raw-unknown-bus-dropped/case.raw")


def test_a_breaker_reveals_no_bus():
    path = FAULTS / "raw-breaker-branch-zero-injection/case.raw"
    placed = gridsim.place(path, zero_injection=True, owned=["1"])
    assert len(placed["sites"]) == 1
    assert "zero injection helps nowhere" in placed["warnings"][0]


def test_a_record_that_a_reader_forgets_is_an_error(tmp_path):
    grid = GridBuilder()
    grid.branches.expect([Place("f", 2), Place("f", 3)])
    for id in "ab":
        grid.add_bus(Bus(id), None, Place("f", 1))
    grid.add_branch(Branch("a", "b"), None, Place("f", 2))
    with pytest.raises(InputError, match=r"^f:3: this branch could not be read$"):
        grid.finish(tmp_path)


@pytest.fixture
def tables(write, tmp_path):
    def read(**texts):
        usual = {"buses": "id,zero_injection\na,y\nb,y\nc,y", "lines": "from,to\na,b\nb,c"}
        for name, text in (usual | texts).items():
            write(text + "\n", f"{name}.csv")
        return read_grid(tmp_path)

    return read


@pytest.mark.parametrize(
    ("header", "ac", "dc"),
    [
        ("dc", "f", "t"),
        ("Is HVDC", "", "x"),
        ("AC", "yes", "no"),
        ("carrier", "AC", "DC"),
        ("Line Type", "", "DC"),
        ("TYPE", "AC; OVERHEAD", "DC; OVERHEAD"),
        ("branch_device_type", "Line", "DCLine"),
        ("anything", "ac", "dc"),
        ("anything", "overhead", "HVDC cable"),
        ("tag_frequency", "50", "0"),
        ("f_hz", "60.0", "0.0"),
        ("voltage", "400", "±500"),
        ("Voltage (kV)", "400", "+/-500"),
        ("Base kV", "400", "500kVDC"),
        ("Type", "ACLineSegment", "DCLineSegment"),
        ("Type", "Line", "TwoTerminalHVDCLine"),
        ("Type", "Freileitung", "HGÜ-Kabel"),
        ("Circuit Type", "AC Overhead", "DC Overhead"),
        ("Type of current", "", "DC"),
        ("Layer", "AC_Lines", "DC_Lines"),
        ("other_tags", "frequency=>50", "frequency=>0"),
    ],
)
def test_a_dc_line_is_no_branch_in_any_spelling(tables, tmp_path, load, header, ac, dc):
    grid = tables(lines=f"from,to,{header}\na,b,{ac}\nb,c,{dc}")
    assert (list(pairs(grid)), marked(grid)) == (["a-b"], {"a"})
    assert "left out 1 branch: 1 carrying direct current" in grid.notes
    lines = {"file": str(tmp_path / "lines.csv")}
    for branches in (lines, [{"from": "a", "to": "b"}, lines]):
        scenario = load(
            {
                "carrier": {"nodes": [{"id": "N", "gateway_cost": 1}]},
                "control_centers": [{"id": "hq"}],
                "grid": {"buses": {"file": str(tmp_path / "buses.csv")}, "branches": branches},
            }
        )
        listed = scenario.network.grid
        assert (set(listed.branches), listed.zero_injection) == ({("a", "b")}, {"a"})


@pytest.mark.parametrize(
    ("header", "one", "other"),
    [
        ("type", "SC", "DC"),
        ("Type of line", "SC tower", "DC tower"),
        ("state", "MD", "DC"),
        ("r_dc", "0", "1"),
        ("dc", "no", ""),
        ("other_tags", "frequency=>50", "frequency=>0.5"),
    ],
)
def test_what_only_looks_like_dc_is_a_branch(tables, header, one, other):
    assert len(tables(lines=f"from,to,{header}\na,b,{one}\nb,c,{other}").branches) == 2


@pytest.mark.parametrize(
    ("header", "one", "other", "kept"),
    [
        ("connected2", "True", "False", 1),
        ("outserv", "0", "1", 1),
        ("normalOpen", "false", "true", 1),
        ("Position", "Closed", "Open", 1),
        ("Position", "1", "0", 2),
        ("under_cons", "false", "true", 1),
        ("operationa", "Active", "Inactive", 1),
        ("cable_stat", "Existing", "Planned", 1),
        ("service_st", "2001-05-01", "2019-01-01", 2),
    ],
)
def test_a_status_under_another_tools_header_or_one_that_is_cut(tables, header, one, other, kept):
    assert len(tables(lines=f"from,to,{header}\na,b,{one}\nb,c,{other}").branches) == kept


def test_two_cases_in_one_table_and_a_table_in_another_format_are_warned_of(tables, write):
    write("", "transformers.shp")
    warnings = " ".join(tables(lines="from,to,case\na,b,2025\nb,c,2030").warnings)
    assert "all its values count together" in warnings and "'transformers.shp'" in warnings


def test_the_last_bus_of_a_transformer_is_its_third(tables):
    grid = tables(lines="from,to", transformers="from,to,Last Bus Number\na,b,c")
    assert (grid.branches, grid.windings) == ([], [("a", "b", "c")])


def test_dc_that_is_left_open(tables):
    grid = tables(lines="from,to,remark\na,b,\nb,c,to be the HVDC tie")
    assert "took 'to be the HVDC tie' for AC" in grid.warnings[0]
    with pytest.raises(InputError, match=r"lines.csv:3: dc: can't tell whether 'maybe'"):
        tables(lines="from,to,dc\na,b,no\nb,c,maybe")


def test_a_line_at_a_dc_bus_is_dc(tables):
    grid = tables(buses="id,carrier\na,AC\nb,AC\nc,DC")
    assert list(pairs(grid)) == ["a-b"]
    assert "kept 1 DC bus" in "".join(grid.warnings)


@pytest.mark.parametrize(
    ("buses", "kept"),
    [
        ("id,Bus Type\na,Ref\nb,PQ\nc,Isolated", 2),
        ("id,IDE\na,1\nb,1\nc,4.0", 2),
        ("id,type,Pd\na,2,0\nb,1,0\nc,4,0", 2),
        ("id,type\na,7\nb,1\nc,4", 3),
    ],
)
def test_isolated_buses(tables, buses, kept):
    assert len(tables(buses=buses).buses) == kept


def test_breakers_and_third_windings_in_a_table_of_branches(tables):
    assert marked(tables(lines="from,to,type\na,b,Line\nb,c,Breaker")) == {"a"}
    assert marked(tables(lines="from,to,ckt\na,b,1\nb,c,@1")) == {"a"}
    grid = tables(lines="from,to", transformers="hv_bus,mv_bus,lv_bus\na,b,c\na,,b")
    assert (list(pairs(grid)), grid.windings) == (["a-b"], [("a", "c", "b")])


def test_an_open_switch_at_an_unknown_kind_of_element(tables):
    with pytest.raises(InputError, match=r"switch.csv:2: et: this switch is open"):
        tables(switch="bus,element,et,closed\na,0,line,no")


def test_a_table_of_substations_feeds_no_bus(tables):
    assert marked(read_grid(FAULTS / "bus2sub-clears-zero-injection")) == {"3"}
    powers = "id,Pd,Pg\na,0,1\nb,0,0\nc,1,0"
    assert marked(tables(buses=powers, lookup="bus,zone,lat\na,1,5\nb,1,5\nc,2,5")) == {"b"}
    assert marked(tables(buses=powers, lookup="bus,zone,mw\na,1,5\nb,1,5\nc,2,5")) == set()


@pytest.mark.parametrize(
    ("column", "kv"),
    [
        ("voltage\n20000\n20000\n400", [20, 20, 0.4]),
        ("voltage (V)\n20000\n400\n400", [20, 0.4, 0.4]),
        ("voltage\n380 kV\n110 000 V\n20", [380, 110, 20]),
        ("voltage\n380\n380000\n110", [380, None, 110]),
    ],
)
def test_voltages_in_volts(tables, column, kv):
    rows = zip(["id", *"abc"], column.split("\n"), strict=True)
    assert [bus.kv for bus in tables(buses="\n".join(map(",".join, rows))).buses] == kv


def test_the_voltage_filter_takes_volts():
    assert gridsim.place(FAULTS / "voltage-in-volts", min_kv=220)["buses"] == 2


def test_a_column_that_marks_no_bus_is_named():
    with pytest.raises(InputError, match="'zero_injection' is there, but says yes for no bus"):
        gridsim.place(FAULTS / "zero-injection-none-marked", zero_injection=True)


MATPOWER = """mpc.bus = [1 3 0 0; 2 1 0 0; 3 1 0 0; 4 1 0 0];
mpc.gen = [1 0 0 0 0 0 0 1];
mpc.branch = [1 2 0 1 0 0 0 0 0 0 1];
"""


def test_the_other_tables_of_a_matpower_case(write):
    grid = read_grid(write(MATPOWER + "mpc.dcline = [2 3 1 0 0 0 0 0];", "a.m"))
    assert (list(pairs(grid)), marked(grid)) == (["1-2"], {"4"})
    assert grid.warnings == ["1 HVDC link taken as injections and not as branches: '2-3'"]
    grid = read_grid(write(MATPOWER + "mpc.convdc = [1 4 1];\nmpc.storage = [3 0];", "a.m"))
    assert (marked(grid), grid.warnings) == ({"2"}, ["not read as branches: 1 row of 'convdc'"])
    with pytest.raises(InputError, match=r"a.m:2: there is no bus '9'"):
        read_grid(write(MATPOWER.replace("gen = [1", "gen = [9"), "a.m"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("FBBBBB11 2 8", "FBBBBB11 1 8", ":14: the branch .* is listed twice"),
        ("FBBBBB11 FDDDDD11", "FBBBBB11 FZZZZZ11", ":16: there is no node 'FZZZZZ11'"),
        ("FCCCCC12 Gamma", "FCCCCC11 Gamma", ":7: the node 'FCCCCC11' is listed twice"),
    ],
)
def test_a_broken_ucte_case_names_its_line(write, old, new, message):
    pytest.importorskip("pypowsybl")
    with pytest.raises(InputError, match=f"a.uct{message}"):
        read_grid(write(UCTE.replace(old, new), "a.uct"))


@pytest.fixture
def cgmes(tmp_path):
    pytest.importorskip("pypowsybl")
    return lambda name: shutil.copytree(FAULTS / name, tmp_path / "model")


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_two_snapshots_must_be_chosen_from(cgmes):
    folder = cgmes("cgmes-two-hours")
    with pytest.raises(InputError, match=r"1130_SSH.*1030_SSH.*choose one"):
        read_grid(folder)
    (folder / "north_1030_SSH.xml").unlink()
    shutil.copy(folder / "north_EQ.xml", folder / "copy_EQ.xml")
    (folder / "south.zip").write_bytes(b"PK\3\4 cut short")
    grid = read_grid(folder)
    assert grid.notes == ["left out 1 branch: 1 out of service"]
    assert grid.warnings == ["not read, as damaged or not CGMES: 'south.zip'"]


def test_tie_lines_are_paired_by_their_node(cgmes):
    folder = cgmes("cgmes-tie-line-not-paired")
    grid = read_grid(folder)
    assert ([branch.id for branch in grid.branches], grid.warnings) == (["AB", "BX + CX", "CD"], [])
    edit(folder / "south_SSH.xml", "scenarioTime>2027-01-15T10", "scenarioTime>2027-01-15T11")
    assert "different times" in read_grid(folder).warnings[0]


def test_lines_that_meet_at_a_dc_boundary_point_are_no_branch(cgmes):
    folder = cgmes("cgmes-tie-line-not-paired")
    point = (
        '<cim:BoundaryPoint rdf:ID="_p"><cim:BoundaryPoint.ConnectivityNode rdf:resource="#_cX"/>'
        "<cim:BoundaryPoint.isDirectCurrent>true</cim:BoundaryPoint.isDirectCurrent>"
        "</cim:BoundaryPoint></rdf:RDF>"
    )
    edit(folder / "border_EQ_BD.xml", "</rdf:RDF>", point)
    assert [branch.id for branch in read_grid(folder).branches] == ["AB", "CD"]
