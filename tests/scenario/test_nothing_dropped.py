"""Input that could change an answer counts, or draws a warning, where features meet."""

import json

import networkx as nx
import pytest

import gridsim
from gridsim.errors import InputError
from tests.readers.test_status import PAIR, absent

PLACED = [{"id": "A", "lon": 7, "lat": 51}, {"id": "B", "lon": 8, "lat": 51}]


def warnings(scenario):
    return "\n".join(scenario.provenance.warnings)


def test_a_ring_that_is_skipped_draws_a_warning(load, write):
    lines = [[[7, 51], [8, 51]], [[7, 51], [8, 51], [8, 52], [7, 51]]]
    features = [
        {"type": "Feature", "geometry": {"type": "LineString", "coordinates": line}}
        for line in lines
    ]
    write(json.dumps({"features": features}), "links.geojson")
    scenario = load(PAIR | {"carrier": {"nodes": PLACED, "links": {"file": "links.geojson"}}})
    assert "skipped 1 closed line" in warnings(scenario)


@pytest.mark.parametrize(("key", "owned"), [("built", ["x"]), ("on_order", ["x", "y"])])
def test_a_bought_link_has_a_status(load, write, key, owned):
    write("id,status\nx,existing\ny,planned\nz,cancelled\n", "bought.csv")
    written = ["x", {"id": "y", "status": "planned"}, {"id": "z", "status": "cancelled"}]
    sale = [{"id": name, "from": "A", "to": "B", "cost": 1} for name in "xyz"]
    document = PAIR | {"carrier": PAIR["carrier"] | {"links_for_sale": sale}}
    for links in ({"file": "bought.csv"}, written):
        scenario = load(document | {key: {"carrier_links": links}})
        assert sorted(part.id for part in getattr(scenario, key)) == owned


def test_a_row_changes_a_link_that_its_file_leaves_unnamed(load, write):
    write('graph [ node [ id "A" ] node [ id "B" ] edge [ source "A" target "B" ] ]', "net.gml")

    def beside(**row):
        links = [{"from": "A", "to": "B", **row}]
        return load(PAIR | {"carrier": {"file": "net.gml", "links": links}})

    assert beside(id="A-B", status="retired").network.links == {}
    assert [k.delay_ms for k in beside(id="A-B", delay_ms=9).network.links.values()] == [9]
    for row in ({"status": "retired"}, {"length_km": 5}, {"id": "A-B", "length_km": 5}):
        assert "second cable" in warnings(beside(**row))
    assert not warnings(beside(id="spare"))


def test_a_word_that_is_confirmed_does_not_set_its_column_aside(write):
    words = {"In Service": "in", "Active": "in"}
    assert absent(write, "in_service", "true", "false", status_words=words) == [1]
    assert absent(write, "active", "true", "false", status_words=words) == [1]


@pytest.mark.parametrize(
    ("header", "cell", "links", "warning"),
    [
        ("fiber", "planned", [], ""),
        ("OPGW", "none", [], ""),
        ("fibre", "in service", ["a-b"], ""),
        ("fiber", "2031", ["a-b"], "'2031'"),
        ("Fiber count", "0", ["a-b"], "'Fiber count'"),
        ("Length (km)", "about 900", ["a-b"], "1 cell under 'Length (km)'"),
        ("Duct", "d1", ["a-b"], "'Duct'"),
    ],
)
def test_what_a_grids_table_says_of_fiber(load, write, header, cell, links, warning):
    write("id\na\nb\n", "bus.csv")
    write(f"from,to,{header}\na,b,{cell}\n", "branch.csv")
    scenario = load(PAIR | {"grid": {"file": "."}, "carrier": {"grid": True}})
    assert list(scenario.network.links) == links
    assert warning in warnings(scenario) if warning else not warnings(scenario)


def test_a_list_of_branches_may_say_it_under_another_header(load, write):
    write("from,to,OPGW\ns,t,no\n", "lines.csv")
    document = PAIR | {"grid": {"branches": {"file": "lines.csv"}}}
    assert not warnings(load(document))
    assert "'OPGW'" in warnings(load(document | {"carrier": {"grid": True}}))


@pytest.mark.parametrize(("header", "cells"), [("status", ("built", "planned")), ("active", "10")])
def test_a_site_that_serves_as_a_bus_has_no_status_and_is_told_so(load, write, header, cells):
    write(f"id,{header}\ns,{cells[0]}\nt,{cells[1]}\n", "sites.csv")
    grid = {"branches": [{"from": "s", "to": "t"}]}
    document = PAIR | {"sites": {"file": "sites.csv"}, "grid": grid}
    assert "`grid.buses`" in warnings(load(document))
    grid["buses"] = {"file": "sites.csv"}
    scenario = load(document)
    assert (scenario.network.grid.buses, warnings(scenario)) == (("s",), "")


def test_a_folder_of_a_map_may_hold_the_status(load, write):
    line = "<LineString><coordinates>7,51 8,51</coordinates></LineString>"
    folders = "".join(
        f"<Folder><name>{name}</name><Placemark><name>k</name>{line}</Placemark></Folder>"
        for name in ("Existing", "Planned")
    )
    write(
        f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{folders}</Document></kml>', "k.kml"
    )
    carrier = {"nodes": PLACED, "links": {"file": "k.kml"}}
    assert list(load(PAIR | {"carrier": carrier}).network.links) == ["A-B"]
    carrier["links"]["columns"] = {"status": "folder"}
    assert list(load(PAIR | {"carrier": carrier}).network.links) == ["A-B"]


@pytest.mark.parametrize("attribute", ["route", "geometry"])
def test_a_graphs_link_keeps_its_route(load, tmp_path, attribute):
    graph = nx.Graph([("A", "B", {attribute: "LINESTRING (7 51, 7.5 52, 8 51)"})])
    graph.add_nodes_from((node["id"], {"lon": node["lon"], "lat": 51}) for node in PLACED)
    nx.write_graphml(graph, tmp_path / "net.graphml")
    flood = {"shared_risks": [{"id": "flood", "circle": {"lon": 7.5, "lat": 52, "radius_km": 5}}]}
    for source in (graph, tmp_path / "net.graphml"):
        network = gridsim.load(PAIR | flood | {"carrier": {"file": source}}).network
        assert [part.id for part in network.risks["flood"]] == ["A-B"]


@pytest.mark.parametrize("lengths", [(10, 900), (None, 900)])
def test_a_link_that_is_listed_from_both_ends_has_the_greater_length(lengths):
    arcs = [(*ends, {"length_km": km}) for ends, km in zip(("AB", "BA"), lengths, strict=True)]
    rows = [{"from": a, "to": b, **more} for a, b, more in arcs]
    listed = PAIR["carrier"] | {"links": rows, "both_directions": "one_link"}
    for carrier in (nx.DiGraph(arcs), listed):
        assert gridsim.load(PAIR | {"carrier": carrier}).network.links["A-B"].length_km == 900


def test_a_delay_under_another_name_draws_a_warning(load, write):
    write("from,to,Latency (ms)\nA,B,40\n", "links.csv")
    carrier = PAIR["carrier"] | {"links": {"file": "links.csv"}}
    assert "'Latency (ms)'" in warnings(load(PAIR | {"carrier": carrier}))
    graph = nx.Graph([("A", "B", {"delay": 40})])
    assert "'delay'" in warnings(gridsim.load(PAIR | {"carrier": graph}))


def test_a_graph_leaves_the_rest_of_the_carrier_that_it_extends(write):
    sale = [{"id": "x", "from": "A", "to": "B", "cost": 1}]
    base = write(PAIR | {"carrier": PAIR["carrier"] | {"ducts": {}, "links_for_sale": sale}})
    network = gridsim.load({"extends": base, "carrier": nx.Graph(["AB", "BC"])}).network
    assert list(network.links) == ["A-B", "B-C", "x"]
    assert network.duct_rule == (100, 1)


def test_table_settings_that_reach_no_file_draw_a_warning(load, write):
    write("from,to,Lage\ns,t,nein\n", "lines.csv")
    grid = {"branches": {"file": "lines.csv"}, "columns": {"status": "Lage"}}
    assert "`grid.columns` has no effect" in warnings(load(PAIR | {"grid": grid}))
    grid = {"file": nx.Graph([("s", "t", {"Lage": "nein"})]), "columns": {"status": "Lage"}}
    scenario = gridsim.load(PAIR | {"grid": grid})
    assert (scenario.network.grid.branches, warnings(scenario)) == ((), "")


def test_no_control_center_is_made_up_for_one_that_is_left_out(load):
    centers = [{"id": "hq", "status": "planned"}]
    with pytest.raises(InputError, match="at least one in service"):
        load(PAIR | {"control_centers": centers, "synthetic": {}})


def test_a_name_that_says_planned_draws_a_warning_in_any_format(load, write):
    write("name\nMill (planned)\nDam\n", "bus.csv")
    write("from,to\n", "branch.csv")
    graph = nx.Graph([("Mill (planned)", "Dam")])
    sources = {"grid": {"file": "."}}, {"carrier": {"nodes": {"file": "bus.csv"}}}
    for scenario in (*(load(PAIR | s) for s in sources), gridsim.load(PAIR | {"carrier": graph})):
        assert "'Mill (planned)' counts" in warnings(scenario)
