import pytest

from gridsim.errors import InputError
from gridsim.readers.grids import Bus, read_grid
from gridsim.readers.tables import TableOptions

CASE = """function mpc = tiny
% It's small; mpc.bus = [9 9];
mpc.version = '2 % ]';
%{
mpc.bus = [7 1 0];
%}
mpc.bus = [ % a comment ]
    1   3  135/sqrt(3);
%   2   1  0;
    10, 1, 0
    3e1 1 ... goes on
        0;  40 4 0;
];
mpc.branch = [
    1  10 0 0 0 0 0 0 0 0 1;
    1  10 0 0 0 0 0 0 0 0 1;
    10 30 0 0 0 0 0 0 0 0 0;
    30 30 0 0 0 0 0 0 0 0 1;
    30 40 0 0 0 0 0 0 0 0 1;
];
mpc.bus_name = {'a;]'; 'it''s'};
"""


def ends(grid):
    return [(branch.a, branch.b) for branch in grid.branches]


@pytest.mark.parametrize(
    "source",
    [
        CASE,
        CASE.replace("\n", "\r\n").encode("utf-16"),
        CASE.replace("small", "größer").encode("cp1252"),
        CASE.replace("mpc", "grid"),
        CASE.replace("mpc = tiny", "[baseMVA, bus, gen, branch] = tiny").replace("mpc.", ""),
        CASE + "define_constants;\nmpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD])' / 1e3;",
        CASE + "if fixed\n mpc.gen(mpc.bus(1, 1), 3) = 0; mpc.branch(2, 6) = 5;\nend",
        CASE + "return\nmpc.bus = [];",
    ],
    ids=range(8),
)
def test_a_case_is_read_without_running_it(write, source):
    path = write(source, "tiny.m")
    grid = read_grid(path)
    assert [bus.id for bus in grid.buses] == ["1", "10", "30"]
    assert (ends(grid), grid.files) == ([("1", "10")] * 2, [path])
    assert grid.notes == [
        "left out 1 bus: 1 isolated (type 4)",
        "left out 3 branches: 1 out of service, 1 from a bus to itself, "
        "1 at a bus that is left out",
    ]


@pytest.mark.parametrize(
    "code",
    [
        "mpc.branch(3, BR_STATUS) = 1;",
        "mpc.branch(3, 11) = 1;",
        "mpc.branch(:, [BR_R T_BUS]) = 1;",
        "mpc.branch(:, 3:11) = 1;",
        "mpc.branch(:, k) = 1;",
        "mpc.branch(2, :) = [];",
        "mpc.branch(:, 3) = [];",
        "mpc.branch(end+1, 3) = 1;",
        "mpc.branch = [mpc.branch; extra];",
        "mpc.bus(:, BUS_I) = mpc.bus(:, BUS_I) + 100;",
        "mpc.bus(2, BUS_TYPE) = NONE;",
        "mpc.bus = [1 1 0];",
        "if x mpc.branch(1, 11) = 0; end",
        "mpc = ext2int(mpc);",
        "mpc.('bus') = 1;",
        "eval('mpc.bus = []');",
        "apply_outages",
    ],
)
def test_code_that_may_change_the_graph_is_refused(write, code):
    with pytest.raises(InputError, match=r"tiny.m:22: .*savecase"):
        read_grid(write(CASE + code, "tiny.m"))


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (CASE.replace("40 4 0", "10 4 0"), ":11: the bus '10' is listed twice"),
        (CASE.replace("10 30 0", "10 31 0"), ":17: there is no bus '31'"),
        (CASE.replace("10 30 0", "10 30"), ":17: this row has 10 values"),
        (CASE.replace("3e1", "2.5"), "whole number"),
        (CASE[: CASE.index("30 30")], ":14: a bracket opens here"),
        ("x = 1;", "no `mpc.bus"),
    ],
    ids=range(6),
)
def test_a_broken_case_names_its_line(write, source, message):
    with pytest.raises(InputError, match=message):
        read_grid(write(source, "tiny.m"))


def test_a_folder_with_lines_and_transformers(write, tmp_path):
    files = [
        write("name,x,y\na,7,50\nb,8,51\nc,9,52\n", "buses.csv"),
        write("name,bus0,bus1,x,active\n1,a,b,0.1,True\n2,a,c,0.1,False\n", "lines.csv"),
        write("name;From Bus;To Bus\n1;b;c\n", "Transformers.CSV"),
    ]
    write("name,bus0,bus1\n1,a,c\n", "links.csv")
    write("name,bus,b\n1,a,0.1\n", "shunt_impedances.csv")
    grid = read_grid(tmp_path)
    assert (grid.buses[0], grid.files) == (Bus("a", 7, 50), files)
    assert ends(grid) == [("a", "b"), ("b", "c")]
    assert "not read as branches: 'links.csv'" in grid.warnings


def test_a_workbook_with_a_mapping(workbook):
    path = workbook(Substations=[["Nr"], [1], [2]], Lines=[["Von", "Nach"], [1, "2"]])
    grid = read_grid(path, TableOptions(columns={"id": "Nr", "from": "Von", "to": "Nach"}))
    assert (ends(grid), grid.files) == ([("1", "2")], [path])


def test_the_errors_of_grid_tables_come_together(write, tmp_path):
    write("Bus ID\n1\n1\n", "bus.csv")
    with pytest.raises(InputError, match="needs a table named one of 'branches'"):
        read_grid(tmp_path)
    write("from,to,status\n1,2,planned\n", "branch.csv")
    with pytest.raises(InputError, match=r"(?s)bus.csv:3.*twice.*branch.csv:2.*no bus"):
        read_grid(tmp_path)
