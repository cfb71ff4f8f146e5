"""One small carrier and one flood, in every map format."""

import json
import sys
import zipfile

import numpy as np
import pyogrio
import pyproj
import pytest
import shapely

import gridsim

NODES = {"A": (7.0, 51.0), "B": (8.0, 51.0)}
ROUTE = [(7.0, 51.0), (7.4, 51.2), (8.0, 51.0)]
FLOOD = shapely.box(7.3, 51.1, 7.5, 51.3)
REST = {
    "defaults": {"gateway_cost": 1},
    "sites": [{"id": "s", "lon": 6, "lat": 51}],
    "control_centers": [{"id": "hq", "lon": 9, "lat": 51}],
}
LISTED = [{"id": name, "lon": lon, "lat": lat} for name, (lon, lat) in NODES.items()]


def layer(path, name, shapes, crs):
    move = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform
    moved = shapely.transform(list(shapes.values()), lambda xy: np.column_stack(move(*xy.T)))
    how = {"layer": name, "geometry_type": moved[0].geom_type, "crs": crs}
    pyogrio.raw.write(
        path, shapely.to_wkb(moved), [np.array(list(shapes), object)], ["name"], **how
    )
    return {"file": path.name}


def check(scenario):
    [link] = scenario.network.links.values()
    assert (link.a, link.b) == ("A", "B")
    assert np.allclose(link.route, ROUTE, atol=1e-6, rtol=0)


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:25832", "EPSG:31467", "EPSG:3035"])
@pytest.mark.parametrize("names", [("n.shp", "k.shp", "f.shp"), ("all.gpkg",) * 3])
def test_layers_in_any_projection(load, tmp_path, names, crs):
    points = {name: shapely.Point(place) for name, place in NODES.items()}
    contents = {"n": points, "k": {"k": shapely.LineString(ROUTE)}, "f": {"f": FLOOD}}
    nodes, links, flood = (
        layer(tmp_path / file, *content, crs)
        for file, content in zip(names, contents.items(), strict=True)
    )
    carrier = {"nodes": nodes | {"sheet": "n"}, "links": links}
    scenario = load(REST | {"carrier": carrier, "shared_risks": [{"id": "x", "area": flood}]})
    check(scenario)
    assert [part.id for part in scenario.network.risks["x"]] == ["A-B"]
    assert ("k.prj" in scenario.provenance.checksums) == ("k.shp" in names)


def test_a_layer_without_a_projection_or_without_the_extra(load, tmp_path, monkeypatch):
    links = layer(tmp_path / "k.shp", "k", {"k": shapely.LineString(ROUTE)}, "EPSG:25832")
    (tmp_path / "k.prj").unlink()
    document = REST | {"carrier": {"nodes": LISTED, "links": links}}
    with pytest.raises(gridsim.InputError, match=r"k\.shp: the projection of 'k' is unknown"):
        load(document)
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    with pytest.raises(gridsim.InputError, match=r'pip install "\.\[gis\]"'):
        load(document)


def test_kml_and_kmz(load, write, tmp_path):
    def mark(name, kind, places):
        listed = " ".join(f"{lon},{lat},0" for lon, lat in places)
        shape = f"<{kind}><coordinates>{listed}</coordinates></{kind}>"
        return (
            f"<Folder><name>{name}</name><Placemark><name>{name}</name>{shape}</Placemark></Folder>"
        )

    marks = [mark(n, "Point", [p]) for n, p in NODES.items()] + [mark("k", "LineString", ROUTE)]
    start = '<?xml version="1.0"?>\n<kml xmlns="http://www.opengis.net/kml/2.2">'
    path = write(f"{start}<Document>{''.join(marks)}</Document></kml>", "c.kml")
    with zipfile.ZipFile(tmp_path / "c.kmz", "w") as archive:
        archive.write(path, "doc.kml")
    for name in ("c.kml", "c.kmz"):
        check(load(REST | {"carrier": {"file": name}}))
    write(start + "<Document><Placemark>", "c.kml")
    with pytest.raises(gridsim.InputError, match=r"c\.kml:2: can't be read as KML"):
        load(REST | {"carrier": {"file": "c.kml"}})


def test_a_shapefile_needs_its_table(load, tmp_path):
    links = layer(tmp_path / "k.shp", "k", {"k": shapely.LineString(ROUTE)}, "EPSG:25832")
    (tmp_path / "k.dbf").unlink()
    with pytest.raises(gridsim.InputError, match=r"k\.shp: a shapefile needs its \.dbf file"):
        load(REST | {"carrier": {"nodes": LISTED, "links": links}})


def test_a_labeled_line_is_a_link_and_a_closed_one_is_reported(load, write):
    def mark(places):
        listed = " ".join(f"{lon},{lat}" for lon, lat in places)
        label = "<Point><coordinates>7.4,51.2</coordinates></Point>"
        line = f"<LineString><coordinates>{listed}</coordinates></LineString>"
        return f"<Placemark><MultiGeometry>{label}{line}</MultiGeometry></Placemark>"

    write(f"<kml><Document>{mark(ROUTE)}{mark(ROUTE + ROUTE[:1])}</Document></kml>", "c.kml")
    scenario = load(REST | {"carrier": {"nodes": LISTED, "links": {"file": "c.kml"}}})
    check(scenario)
    assert any("skipped 1 closed line" in warning for warning in scenario.provenance.warnings)


def test_the_open_fibre_data_standard(load, write):
    nodes = [{"id": n, "location": {"type": "Point", "coordinates": p}} for n, p in NODES.items()]
    line = {"type": "LineString", "coordinates": ROUTE}
    span = {"id": "1", "start": "A", "end": "B", "status": "operational", "route": line}
    spans = [span, span | {"id": "2", "status": "underConstruction"}]
    network = {"id": "x", "nodes": nodes, "spans": spans, "links": [{"rel": "describedby"}]}
    write(json.dumps({"networks": [network]}), "one.json")
    check(load(REST | {"carrier": {"file": "one.json"}}))
    write(json.dumps({"networks": [network, network | {"id": "y"}]}), "two.json")
    links = load(REST | {"carrier": {"file": "two.json"}}).network.links
    assert {name: link.a for name, link in links.items()} == {"x/1": "x/A", "y/1": "y/A"}
    properties = {"id": "1", "start": nodes[0], "end": nodes[1], "network": {"id": "x"}}
    write(json.dumps({"type": "Feature", "geometry": line, "properties": properties}), "s.geojson")
    check(load(REST | {"carrier": {"nodes": LISTED, "links": {"file": "s.geojson"}}}))


def test_wkt_in_pieces_beside_a_route_that_is_a_name(load, write):
    write('route,shape\nA7,"MULTILINESTRING ((7 51, 7.4 51.2), (8 51, 7.4 51.2))"\n', "k.csv")
    check(load(REST | {"carrier": {"nodes": LISTED, "links": {"file": "k.csv"}}}))
    write("from,to,route\nA,B,A7 north\n", "k.csv")
    scenario = load(REST | {"carrier": {"nodes": LISTED, "links": {"file": "k.csv"}}})
    assert not scenario.network.links["A-B"].route
    assert any("a route is WKT" in warning for warning in scenario.provenance.warnings)


def test_the_tolerance_for_a_lines_ends(load, write):
    write('id,wkt\nk,"LINESTRING (7 51.01, 8 51)"\n', "k.csv")
    carrier = {"nodes": LISTED, "links": {"file": "k.csv"}}
    with pytest.raises(gridsim.InputError, match=r"k\.csv:2.*`carrier.snap_m` from 500"):
        load(REST | {"carrier": carrier})
    assert load(REST | {"carrier": carrier | {"snap_m": 1200}}).network.links["k"].a == "A"
    write('id,wkt\nk,"LINESTRING (51 7, 51 8)"\n', "k.csv")
    with pytest.raises(gridsim.InputError, match="look swapped"):
        load(REST | {"carrier": carrier})


@pytest.mark.parametrize(
    ("place", "warned"), [((7.4, 51.204), True), ((7.4, 51.205), False), ((7, 51), False)]
)
def test_a_route_through_a_third_node_draws_a_warning(load, place, warned):
    nodes = [*LISTED, {"id": "C", "lon": place[0], "lat": place[1]}]
    links = [{"from": "A", "to": "B", "route": [list(point) for point in ROUTE]}]
    warnings = load(REST | {"carrier": {"nodes": nodes, "links": links}}).provenance.warnings
    assert any("taken to outlive it: A-B passes C" in warning for warning in warnings) == warned


def test_own_fiber_does_not_repeat_the_warning_on_its_branches(load, write, tmp_path):
    (tmp_path / "grid").mkdir()
    write("id,lon,lat\nA,7,51\nB,8,51\n", "grid/buses.csv")
    write("from,to,length_km\nA,B,43\n", "grid/lines.csv")
    scenario = load(REST | {"grid": {"file": "grid"}, "carrier": {"grid": True}})
    assert sum("43 km long" in warning for warning in scenario.provenance.warnings) == 1
