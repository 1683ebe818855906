import bz2
import contextlib
import gc
import gzip
import hashlib
import json
import os
import random
import re
import shutil
import sqlite3
import tempfile
from functools import partial
from math import inf
from pathlib import Path

import numpy as np
import osmium
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.full_disk import files_limited_to
from tests.roads import saving
from tests.roads.drawing import at, osm_xml, seconds, way
from tmtp_desktop.model.errors import InputError, Stopped
from tmtp_desktop.model.roads import RoadClass, Travel
from tmtp_desktop.roads import profile
from tmtp_desktop.roads.layers import geojson
from tmtp_desktop.roads.layers.geopackage import read_geopackage
from tmtp_desktop.roads.read import files, pieces, ways
from tmtp_desktop.roads.read.files import fingerprint, read_network

NAME = "Rue d'Été, 100% = à\nsec"
WAYS = [
    way((0, 0), (0, 1), (0, 2), highway="tertiary", name=NAME),
    way((0, 1), (1, 1), oneway="yes"),
    way((0, 0), (1, 1), highway="footway"),
]
XML = osm_xml(WAYS).encode()


def lines(given=WAYS):
    return [("LineString", [at(*spot)[::-1] for spot in spots], tags) for spots, tags in given]


def written(path, data):
    path.write_bytes(data)
    return path


def pbf(path):
    with osmium.SimpleWriter(path := path.with_suffix(".osm.pbf")) as writer:
        osmium.apply(written(path.with_name("first.osm"), XML), writer)
    return path


def ways_first(path):
    _, nodes, *_ = re.split(rb"(?s)(<node.*</node>)", XML)
    return written(path, XML.replace(nodes, b"").replace(b"</osm>", nodes + b"</osm>"))


WRITERS = {
    "xml": lambda path: written(path, XML),
    "gzip": lambda path: written(path, gzip.compress(XML, mtime=0)),
    "bzip2": lambda path: written(path, bz2.compress(XML)),
    "pbf": pbf,
    "geojson": partial(saving.geojson, features=lines()),
    "geopackage": partial(saving.geopackage, features=lines()),
    "shapefile": partial(saving.shapes, features=lines()),
}
VARIANTS = {
    "ways before nodes": ways_first,
    "an editor's ids": lambda path: written(path, osm_xml(WAYS, sign=-1).encode()),
    "big-endian with heights": partial(
        saving.geopackage, features=lines(), order=">", has_height=True
    ),
    "latin-1 fields": partial(saving.shapes, features=lines(), encoding="cp1252"),
    "multi-lines": partial(
        saving.geopackage, features=[("MultiLineString", [xy], tags) for _, xy, tags in lines()]
    ),
}


@pytest.mark.parametrize("kind", [*WRITERS, *VARIANTS])
def test_every_format_gives_the_same_roads(tmp_path, kind):
    folder = tmp_path / "Łódź #1 50%"
    folder.mkdir()
    network = read_network((WRITERS | VARIANTS)[kind](folder / "roads"))
    assert seconds(network, (0, 0), (1, 1)) == 91 + 145
    assert seconds(network, (1, 1), (0, 0)) == inf
    assert network.nearest(at(0, 1.5), Travel("roads")).name == NAME
    assert len(network.segments(RoadClass.TERTIARY)) == 2
    assert not network.notice


@pytest.mark.parametrize("size", [150, 211, 400])
def test_xml_is_read_alike_in_pieces(tmp_path, monkeypatch, size):
    monkeypatch.setattr(pieces, "_XML_PIECE", size)
    shares = []
    network = read_network(written(tmp_path / "roads.osm", XML), shares.append)
    assert seconds(network, (0, 0), (1, 1)) == 91 + 145
    assert len(shares) > 1
    assert shares == sorted(shares)


def test_a_missing_node_breaks_its_way_and_no_more(tmp_path):
    xml = osm_xml([way(*((0, north) for north in range(5)))])
    network = read_network(written(tmp_path / "a.osm", re.sub('<node id="3".*', "", xml).encode()))
    assert seconds(network, (0, 0), (0, 1)) == seconds(network, (0, 3), (0, 4)) == 145
    assert seconds(network, (0, 0), (0, 4)) == inf


def test_geofabrik_fields_are_understood(tmp_path):
    features = lines([([(0, 0), (0, 1)], {"fclass": "tertiary", "oneway": "T", "maxspeed": 0})])
    network = read_network(saving.shapes(tmp_path / "roads", features))
    assert [seconds(network, (0, 0), (0, 1)), seconds(network, (0, 1), (0, 0))] == [inf, 91]


def test_lines_without_classes_are_roads_and_that_is_said(tmp_path):
    network = read_network(saving.geojson(tmp_path / "a", lines([([(0, 0), (0, 1)], {})])))
    assert seconds(network, (0, 0), (0, 1)) == 145
    assert "unclassified" in network.notice
    assert not network.credit


# By PROJ 9.
@pytest.mark.parametrize(
    ("code", "xy", "point"),
    [
        (32738, (309820.024, 8705567.414), (-11.7042, 43.2551)),
        (32635, (385611.317, 6672118.380), (60.1699, 24.9384)),
        (32618, (585628.409, 4511322.447), (40.7484, -73.9857)),
        (32760, (758567.830, 5917841.109), (-36.85, 179.9)),
        (3857, (2776129.989, 8437661.782), (60.1699, 24.9384)),
    ],
)
@pytest.mark.parametrize("write", [saving.geojson, saving.geopackage])
def test_projected_layers_are_placed_to_a_centimetre(tmp_path, write, code, xy, point):
    path = write(tmp_path / "a", [("LineString", [xy, (xy[0] - 50, xy[1])], {})], code)
    assert read_network(path).points[0] == pytest.approx(point, abs=1e-7)


WGS = 'GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]]]'


@pytest.mark.parametrize(
    "write",
    [
        partial(saving.geojson, code=27700),
        partial(saving.geopackage, code=21037),
        partial(saving.geopackage, code=32661),  # around the pole, and no 61st zone
        partial(saving.shapes, prj=f'PROJCS["WGS_1984_UTM_Zone_18N",{WGS},UNIT["Foot_US",0.3]]'),
        partial(saving.shapes, prj=f'PROJCS["WGS_1984_World_Mercator",{WGS}]'),
        partial(saving.shapes, prj='GEOGCS["ED50",DATUM["European_Datum_1950",TOWGS84[-87]]]'),
        partial(saving.shapes, prj='PROJCS["Arc_1960_UTM_Zone_37S",GEOGCS["GCS_Arc_1960"]]'),
        lambda path, _: saving.shapes(path, [("LineString", [(3e5, 8e6), (4e5, 8e6)], {})]),
    ],
)
def test_another_system_is_refused_with_how_to_export(tmp_path, write):
    with pytest.raises(InputError, match=r"roads in a\.\w+ cannot be read.*EPSG:4326"):
        read_network(write(tmp_path / "a", lines()))


@pytest.mark.parametrize("kind", WRITERS)
@pytest.mark.parametrize("share", [0.3, 0.6, 0.97])
def test_a_truncated_file_is_refused(tmp_path, kind, share):
    data = (path := WRITERS[kind](tmp_path / "roads")).read_bytes()
    with pytest.raises(InputError, match=r"cut short|damaged"):
        read_network(written(path, data[: int(len(data) * share)]))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "is empty"),
        (b"PK\3\4", "Unpack it"),
        (b"name,lat,lon\n", "not OpenStreetMap data"),
        (gzip.compress(bytes(99999), mtime=0), "not OpenStreetMap data"),
        (b'<osm version="0.6"></osm>', "holds no roads"),
        (b'{"version": 0.6, "osm3s": {}, "elements": [{}]}', r"again with \[out:xml\]"),
        (b'{"format": "tmtp"}', "not GeoJSON"),
        (b'{"a":' * 5000 + b"}", "damaged"),
        (b'<!DOCTYPE osm [<!ENTITY a "b">]><osm version="0.6"/>', "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_roads_file_is_refused_for_its_cause(tmp_path, data, cause):
    with pytest.raises(InputError, match=cause):
        read_network(written(tmp_path / "roads.osm", data))


@pytest.mark.parametrize(
    ("module", "limit"), [(files, "MAX_BYTES"), (ways, "MAX_POINTS"), (pieces, "MAX_XML_BYTES")]
)
def test_a_file_past_a_limit_is_refused(tmp_path, monkeypatch, module, limit):
    monkeypatch.setattr(pieces, "_XML_PIECE", 300)
    monkeypatch.setattr(module, limit, 3)
    with pytest.raises(InputError, match="limit"):
        read_network(WRITERS["gzip"](tmp_path / "roads"))


def test_a_shapefile_changes_with_its_fields(tmp_path):
    before = fingerprint(path := WRITERS["shapefile"](tmp_path / "roads"))
    written(path.with_suffix(".dbf"), path.with_suffix(".dbf").read_bytes() + b" ")
    assert fingerprint(path) != before


def check_read_or_refused(path):
    try:
        network = read_network(path)
    except InputError:
        return
    assert (np.abs(network.points) <= (90, 180)).all()
    assert (np.diff(network.positions) > 0).all()


FUZZ_ROUNDS = 40


@pytest.mark.parametrize("kind", [*WRITERS, "dbf"])
def test_a_mangled_file_is_read_or_refused(tmp_path, kind):
    path = WRITERS.get(kind, WRITERS["shapefile"])(tmp_path / "roads")
    target = path.with_suffix(".dbf") if kind == "dbf" else path
    whole, rng = target.read_bytes(), random.Random(kind)
    for _ in range(FUZZ_ROUNDS):
        data = bytearray(whole)
        for _ in range(rng.choice([1, 1, 2, 8])):
            data[rng.randrange(len(data))] = rng.choice([0, 255, 127, 45, 57, rng.randrange(256)])
        written(target, data)
        check_read_or_refused(path)


ANY_JSON = st.recursive(
    st.none() | st.floats() | st.integers() | st.text(max_size=3),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=2), inner, max_size=2)
    ),
    max_leaves=10,
)
FORMS = st.sampled_from(["Point", "LineString", "MultiLineString", "Polygon", "GeometryCollection"])


@settings(max_examples=40)
@given(FORMS, ANY_JSON, ANY_JSON)
def test_any_json_as_a_feature_is_read_or_refused(tmp_path_factory, form, coordinates, fields):
    geometry = {"type": form, "coordinates": coordinates, "geometries": coordinates}
    document = {"features": [{"geometry": geometry, "properties": fields}]}
    path = tmp_path_factory.getbasetemp() / "any.geojson"
    check_read_or_refused(written(path, json.dumps(document).encode()))


@given(st.dictionaries(st.sampled_from(sorted(profile.KEYS)), st.text("0123456789.:' mphPTHM;")))
def test_any_tags_give_a_finite_speed(tags):
    kinds = np.array([profile.kind_of(tags | {"highway": "primary"})], dtype=profile.KIND)
    assert np.isfinite(profile.speeds_on(kinds, Travel("roads"))).all()


def test_scratch_of_a_killed_read_goes_and_that_of_a_running_one_stays(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    for name in "tmtp-roads-killed", "tmtp-roads-running":
        (tmp_path / name).mkdir()
        (tmp_path / name / "piece").touch()
    os.utime(tmp_path / "tmtp-roads-killed" / "piece", (0, 0))
    (path := tmp_path / "roads.osm").write_bytes(XML)
    read_network(path)
    assert [each.name for each in tmp_path.glob("tmtp-*")] == ["tmtp-roads-running"]


@pytest.mark.parametrize("roads", [1, 30_000])  # many fail before the end, and one only there
def test_a_full_temporary_folder_is_not_blamed_on_the_file(tmp_path, roads):
    xml = osm_xml([way((0, 0), (0, 1), name="Long " * 50)] * roads)
    path = written(tmp_path / "roads.osm", xml.encode())
    with files_limited_to(100), pytest.raises(InputError, match="temporary folder is full"):
        read_network(path)
    gc.collect()  # a writer that has failed would abort the process


def test_a_missing_temporary_folder_is_not_taken_for_a_missing_file(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "gone"))
    with pytest.raises(InputError, match=r"temporary folder .* cannot be written to"):
        read_network(written(tmp_path / "roads.osm", XML))


def test_a_file_that_keeps_its_size_still_changes(tmp_path):
    before = fingerprint(path := written(tmp_path / "roads.osm", XML))
    os.utime(written(path, XML.replace(b"tertiary", b"motorway")), (1, 1))
    assert fingerprint(path) != before


def test_a_shapefile_changes_with_its_coordinate_system(tmp_path):
    before = fingerprint(path := WRITERS["shapefile"](tmp_path / "roads"))
    path.with_suffix(".prj").write_text(WGS)
    assert fingerprint(path) != before


def test_taking_a_fingerprint_can_be_stopped(tmp_path):
    with pytest.raises(Stopped):
        fingerprint(written(tmp_path / "roads.osm", XML), lambda: True)


def test_a_device_is_not_read():
    with pytest.raises(InputError, match="not a file"):
        read_network(Path(os.devnull))


def test_xml_that_is_cut_short_is_refused_before_any_of_it_is_decoded(tmp_path, monkeypatch):
    monkeypatch.setattr(pieces, "_XML_PIECE", 1000)
    xml, shares = osm_xml(WAYS * 30).encode(), []
    with pytest.raises(InputError, match="cut short"):
        read_network(written(tmp_path / "roads.osm", xml[:-50]), shares.append)
    assert not shares


def test_xml_with_no_element_in_sight_is_not_gathered_in_memory(tmp_path, monkeypatch):
    monkeypatch.setattr(pieces, "_XML_PIECE", 300)
    with pytest.raises(InputError, match="damaged"):
        read_network(written(tmp_path / "a.osm", XML.replace(b"</osm>", b" " * 2000 + b"</osm>")))


@pytest.mark.parametrize(("sign", "credit"), [(1, "© OpenStreetMap contributors"), (-1, "")])
def test_openstreetmap_is_credited_unless_an_editor_drew_all(tmp_path, sign, credit):
    path = written(tmp_path / "roads.osm", osm_xml(WAYS, sign=sign).encode())
    assert read_network(path).credit == credit


def test_a_barrier_in_a_layer_stops_the_vehicle(tmp_path):
    bollard = "Point", at(0, 1)[::-1], {"barrier": "bollard"}
    network = read_network(saving.geojson(tmp_path / "roads", [*lines(), bollard]))
    assert [seconds(network, (0, 0), (0, north)) for north in (0.8, 2)] == [73, inf]


def with_a_second_layer(path, kind):
    """Its lines are those of the first layer, with no fields: so the footway is among them."""
    with contextlib.closing(sqlite3.connect(path)) as database:
        database.executescript(f"""
            CREATE {kind} fences AS SELECT geom FROM "a layer";
            INSERT INTO gpkg_geometry_columns VALUES ('fences', 'geom', 1);
        """)
    return path


def test_a_layer_without_classes_beside_the_roads_is_not_driven(tmp_path):
    path = with_a_second_layer(WRITERS["geopackage"](tmp_path / "roads"), "TABLE")
    assert seconds(read_network(path), (1, 1), (0, 0)) == inf


def test_a_view_in_a_geopackage_is_not_run(tmp_path):
    path = with_a_second_layer(WRITERS["geopackage"](tmp_path / "roads"), "VIEW")
    assert [layer.name for layer in read_geopackage(path)] == ["a layer"]


def test_a_geopackage_that_is_open_in_an_editor_is_read_with_its_last_changes(tmp_path):
    path = WRITERS["geopackage"](tmp_path / "roads")
    with contextlib.closing(sqlite3.connect(path)) as editor:
        editor.executescript('PRAGMA journal_mode = WAL; UPDATE "a layer" SET oneway = NULL;')
        assert seconds(read_network(path), (1, 1), (0, 0)) == 91 + 145


def test_edits_in_the_wal_file_change_the_fingerprint_and_an_empty_one_does_not(tmp_path):
    path = WRITERS["geopackage"](tmp_path / "roads")
    with contextlib.closing(sqlite3.connect(path)) as editor:
        editor.executescript('PRAGMA journal_mode = WAL; SELECT * FROM "a layer";')
        assert path.with_suffix(".gpkg-wal").exists()
        found = [fingerprint(path)]
        for value in "no", "-1":
            editor.executescript(f"""UPDATE "a layer" SET oneway = '{value}';""")
            found.append(fingerprint(path))
        assert found[0] == hashlib.sha256(path.read_bytes()).hexdigest()[:32]
    assert len(set(found)) == 3


def test_a_geopackage_that_was_copied_with_its_wal_file_is_read_with_it_and_left_alone(tmp_path):
    path = WRITERS["geopackage"](tmp_path / "roads")
    with contextlib.closing(sqlite3.connect(path)) as editor:
        editor.executescript('PRAGMA journal_mode = WAL; UPDATE "a layer" SET oneway = NULL;')
        for ending in "", "-wal":
            shutil.copyfile(f"{path}{ending}", tmp_path / f"copy.gpkg{ending}")
    before = fingerprint(copy := tmp_path / "copy.gpkg")
    assert seconds(read_network(copy), (1, 1), (0, 0)) == 91 + 145
    assert fingerprint(copy) == before


def test_a_wal_file_that_cannot_be_opened_is_not_taken_for_damage(tmp_path, monkeypatch):
    def in_a_read_only_folder(*_, **__):
        raise sqlite3.OperationalError("unable to open database file")

    written(tmp_path / "roads.gpkg-wal", bytes(999))
    path = WRITERS["geopackage"](tmp_path / "other").rename(tmp_path / "roads.gpkg")
    monkeypatch.setattr(sqlite3, "connect", in_a_read_only_folder)
    with pytest.raises(InputError, match="folder that you can write to"):
        read_network(path)


def test_a_deleted_record_of_a_shapefile_is_no_road(tmp_path):
    path = WRITERS["shapefile"](tmp_path / "roads")
    fields = bytearray(path.with_suffix(".dbf").read_bytes())
    fields[int.from_bytes(fields[8:10], "little")] = ord("*")  # the first byte after the header
    written(path.with_suffix(".dbf"), fields)
    assert not read_network(path).segments(RoadClass.TERTIARY).size


def test_geojson_past_its_own_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(geojson, "MAX_BYTES", 3)
    with pytest.raises(InputError, match="limit for GeoJSON"):
        read_network(WRITERS["geojson"](tmp_path / "roads"))
