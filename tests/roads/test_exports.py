"""What JOSM, Overpass and ogr2ogr make of OpenStreetMap's data. Each road is 1 km, or 145 s."""

import json
from math import inf

import pytest

from tests.roads import saving
from tests.roads.drawing import at, osm_xml, seconds, way
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.roads import RoadClass, VehicleKind
from tmtp_desktop.roads.read import pieces
from tmtp_desktop.roads.read.files import read_network

A, B, C, D = ((0, north) for north in range(4))
XML = osm_xml([way(A, B), way(B, C, note="action='delete'"), way(C, D)])
ROAD = {"highway": "unclassified"}


@pytest.fixture(params=[2**23, 250], ids=["whole", "in pieces"])
def read(request, tmp_path, monkeypatch):
    monkeypatch.setattr(pieces, "_XML_PIECE", request.param)

    def read_xml(text):
        (path := tmp_path / "roads.osm").write_text(text)
        return read_network(path)

    return read_xml


@pytest.mark.parametrize("mark", ["action='delete'", 'action="delete"', 'visible="false"'])
@pytest.mark.parametrize("element", ['<way id="3"', '<node id="4"'])
def test_what_was_deleted_in_an_editor_is_gone(read, element, mark):
    network = read(XML.replace(element, f"{element} {mark}"))
    assert len(network.segments(RoadClass.UNCLASSIFIED)) == 2
    assert seconds(network, A, C) == 290


def test_what_was_only_changed_in_an_editor_stays(read):
    network = read(XML.replace('<way id="3"', "<way id='3' action='modify' visible='true'"))
    assert seconds(network, A, D) == 435


def test_a_deleted_relation_closes_no_ferry(read):
    ways = [way(A, B), way(B, C, route="ferry"), way(C, D)]
    xml = osm_xml(ways, relations=[({"route": "ferry", "foot": "yes"}, [2])])
    assert seconds(read(xml.replace("<relation ", '<relation action="delete" ')), B, C) == 721


def located(*spots, numbered=True):
    return "\n".join(
        '<nd {} lat="{}" lon="{}"/>'.format(f'ref="{spot[1] + 1}"' * numbered, *at(*spot))
        for spot in spots
    )


def out_geom(numbered=True):
    return f"""<osm version="0.6" generator="Overpass API"><note>ODbL</note><meta osm_base="1"/>
        <way id="1"><bounds minlat="0" minlon="0" maxlat="1" maxlon="1"/>
            {located(A, B, numbered=numbered)}<tag k="highway" v="unclassified"/></way>
        <way id="2">{located(B, C, numbered=numbered)}<tag k="route" v="ferry"/></way>
        <way id="3">{located(C, D, numbered=numbered)}<tag k="highway" v="unclassified"/></way>
        <relation id="1"><member type="way" ref="2" role="">
            {located(B, C, numbered=False)}
        </member><tag k="route" v="ferry"/><tag k="duration" v="10"/></relation></osm>"""


def test_ways_that_bring_their_points_are_read(read):
    assert seconds(read(out_geom()), A, C) == 145 + 600


def test_ways_with_points_but_no_nodes_are_refused_with_the_query_to_use(read):
    with pytest.raises(InputError, match='"out geom;"'):
        read(out_geom(numbered=False))


def test_half_an_answer_from_overpass_is_refused(read):
    remark = '<remark> runtime error: Query timed out in "print" at line 5. </remark>'
    with pytest.raises(InputError, match=r"roads are missing.*smaller area"):
        read(XML.replace("</osm>", f"{remark}</osm>"))


def test_a_remark_that_tells_of_no_error_is_passed_over(read):
    remark = "<remark> runtime remark: Timeout is 180. </remark>"
    assert seconds(read(XML.replace("</osm>", f"{remark}</osm>")), A, D) == 435


def layer(folder, middle, write=saving.shapes, others=ROAD):
    given = [((A, B), others), ((B, C), middle), ((C, D), others)]
    features = [("LineString", [at(*spot)[::-1] for spot in ends], tags) for ends, tags in given]
    return read_network(write(folder / "roads", features))


def truck_passes(network):
    return [seconds(network, *trip, vehicle=VehicleKind.TRUCK) < inf for trip in ((A, D), (D, A))]


@pytest.mark.parametrize("write", [saving.shapes, saving.geojson, saving.geopackage])
def test_a_ski_run_is_no_road(tmp_path, write):
    network = layer(tmp_path, {"osm_id": "7", "other_tags": '"piste:type"=>"downhill"'}, write)
    assert seconds(network, A, D) == inf
    assert not network.notice


def test_a_drawn_line_whose_highway_is_blank_is_left_out_and_that_is_said(tmp_path):
    network = layer(tmp_path, {})
    assert seconds(network, A, D) == inf
    assert network.notice == 'Left out 1 line with nothing in the field "highway".'


def test_a_field_highway_that_holds_numbers_of_roads_leaves_out_none(tmp_path):
    assert seconds(layer(tmp_path, {}, others={"highway": "US 101"}), A, D) == 435


@pytest.mark.parametrize(
    "packed",
    [
        r'"name"=>"The \"Low\" Road","maxheight"=>"8' + r"'6\"" + '"',
        json.dumps({"maxheight": "8'6\""}),
        {"maxheight": "8'6\""},
    ],
)
def test_restrictions_in_other_tags_hold(tmp_path, packed):
    network = layer(tmp_path, ROAD | {"other_tags": packed}, saving.geojson)
    assert truck_passes(network) == [False, False]
    assert not network.notice


def test_other_tags_that_a_shapefile_has_cut_are_read_as_far_as_they_go_and_named(tmp_path):
    network = layer(tmp_path, ROAD | {"other_tags": '"oneway"=>"yes","maxweight"=>"1'})
    assert truck_passes(network) == [True, False]
    assert "The tags of 1 road are cut short" in network.notice


# The names are those that GDAL 3.13 writes.
@pytest.mark.parametrize(
    ("fields", "passes", "is_unclear"),
    [
        ({"motor_vehicle_forward": "no"}, [False, True], False),
        ({"MOTOR_VEHI": "No"}, [False, False], False),
        ({"access": "no", "motor_vehi": "yes"}, [True, True], False),
        ({"maxweightr": "3.5"}, [False, False], False),
        ({"maxaxleloa": "2"}, [False, False], False),
        ({"maxheight_": "2.5"}, [False, False], True),
        ({"maxheight_": "4"}, [True, True], False),
        ({"maxweight": "3.5", "maxweight_": "none"}, [False, False], False),
        ({"oneway_mot": "yes"}, [True, False], True),
        ({"motor_vehi": "yes", "motor_ve_1": "no"}, [False, False], True),
    ],
    ids=str,
)
def test_a_field_whose_name_was_changed_keeps_its_restriction(tmp_path, fields, passes, is_unclear):
    network = layer(tmp_path, ROAD | fields, saving.geopackage)
    assert truck_passes(network) == passes
    assert ("shortened name" in network.notice) == is_unclear


def test_a_barrier_that_stops_nothing_is_no_junction(tmp_path):
    road = "LineString", [at(*spot)[::-1] for spot in (A, B, C)], ROAD
    kerb = "Point", at(*B)[::-1], {"barrier": "kerb"}
    assert seconds(read_network(saving.geojson(tmp_path / "roads", [road, kerb])), A, C) == 289
