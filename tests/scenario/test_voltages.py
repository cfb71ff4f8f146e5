"""A bus's voltage, from wherever it is given to the files that gridsim writes."""

import pytest
import yaml

import gridsim
from gridsim.scenario.loading import load_scenario
from gridsim.scenario.workbook.writing import workbook_of

BUSES = [{"id": "a", "kv": 380}, {"id": "b", "kv": 13.8}, {"id": "c"}]
KV = {"a": 380, "b": 13.8}
LINES = [{"from": "a", "to": "b"}, {"from": "b", "to": "c"}]


def on(**grid):
    return {
        "horizon": "1 year",
        "grid": grid,
        "carrier": {"grid": True},
        "control_centers": [{"id": "hq"}],
        "offers": [{"site": "hq", "node": "a", "cost": 1}],
        "defaults": {"gateway_cost": 1},
        "observability": {"redundancy": 0},
    }


@pytest.fixture
def from_table(write):
    def from_table(header, cells, **settings):
        rows = [f'{bus},"{cell}"' for bus, cell in zip("abc", cells, strict=True)]
        write("\n".join([f"bus,{header}", *rows]), "buses.csv")
        return load_scenario(write(on(buses={"file": "buses.csv", **settings}, branches=LINES)))

    return from_table


@pytest.mark.parametrize(
    ("header", "cells", "kv", "note"),
    [
        ("kV", ["380", "13.8", ""], KV, None),
        ("Base kV", ["380 kV", "13,8", ""], KV, None),
        ("voltage", ["380000", "13800", ""], KV, "in volts"),
        ("Voltage (V)", ["400", "230", ""], {"a": 0.4, "b": 0.23}, "in volts"),
        ("voltage", ["380000", "13800", "380000;220000"], KV, "'380000;220000'"),
        ("v_nom", ["380", "13.8", "n/a"], KV, "'n/a'"),
        ("kv", ["380", "13.8", "9999"], KV, "'9999'"),
        ("kv", ["nan", "-1", "0"], {}, "3 voltages"),
        ("Voltage (p.u.)", ["1.02", "0.99", "1"], {}, "not in kV"),
    ],
)
def test_a_table_gives_the_voltages_that_can_be_read(from_table, header, cells, kv, note):
    scenario = from_table(header, cells)
    notes = " ".join(scenario.provenance.notes)
    assert scenario.network.grid.kv == kv
    assert note in notes if note else not notes


def test_an_unusual_header_can_be_named(from_table):
    assert from_table("Un", ["380", "13.8", ""], columns={"kv": "Un"}).network.grid.kv == KV


def test_a_voltage_can_mark_a_bus_as_dc(from_table):
    grid = from_table("voltage", ["380", "380", "320 kV DC"]).network.grid
    assert grid.branches == (("a", "b"),)


def test_a_status_among_the_voltages_gets_a_warning(from_table):
    warnings = from_table("voltage", ["380", "380", "planned"]).provenance.warnings
    assert any("'planned'" in warning for warning in warnings)


def test_volts_in_a_written_row_are_refused(load):
    with pytest.raises(gridsim.InputError, match=r"buses\.0\.kv.*at most 1,500"):
        load(on(buses=[{"id": "a", "kv": 380000}]))


def test_a_workbook_keeps_the_voltages(tmp_path):
    path = tmp_path / "grid.xlsx"
    path.write_bytes(workbook_of(on(buses=BUSES, branches=LINES)))
    assert load_scenario(path).network.grid.kv == KV


@pytest.mark.parametrize("name", ["design.yaml", "plan.yaml"])
def test_a_saved_plan_keeps_the_voltages(load, tmp_path, name):
    gridsim.save(gridsim.plan(load(on(buses=BUSES, branches=LINES))), tmp_path / "out")
    assert load_scenario(tmp_path / "out" / name).network.grid.kv == KV


def test_a_merged_substation_keeps_its_highest_voltage(load, write, tmp_path):
    (tmp_path / "grid").mkdir()
    write("id,kv,substation\nlow,110,A\na,380,A\nb,380,B\n", "grid/buses.csv")
    write("from,to\nlow,a\na,b\n", "grid/lines.csv")
    gridsim.save(gridsim.run(load(on(file="grid", merge_substations=True))), tmp_path / "out")
    design = yaml.safe_load((tmp_path / "out" / "design.yaml").read_text())
    assert design["grid"]["buses"] == [{"id": "a", "kv": 380}, {"id": "b", "kv": 380}]
