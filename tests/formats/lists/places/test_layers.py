import random
import zipfile

import pytest
import xlsxwriter

from tests.roads import saving
from tmtp_desktop.formats.lists.places.layer_files import is_layer_file
from tmtp_desktop.formats.lists.places.layers import book_of_points
from tmtp_desktop.formats.progress import UNWATCHED
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.roads.layers import archive, markup
from tmtp_desktop.roads.read.files import read_network

PIN = "<Point><coordinates>43.25,-11.5,0</coordinates></Point>"
AT_PIN = {"latitude": "-11.5", "longitude": "43.25"}
PORT = [AT_PIN | {"name": "Port"}]
LINE = "<LineString><coordinates>43,-11 43.5,-11</coordinates></LineString>"
WAYPOINT = '<wpt lat="-11.5" lon="43.25"><name>Port</name></wpt>'


def kml(body):
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'


def placemark(name="Port", body=PIN):
    return f"<Placemark><name>{name}</name>{body}</Placemark>"


def folder(name, body):
    return f"<Folder><name>{name}</name>{body}</Folder>"


def link(address):
    return f"<NetworkLink><name>Live</name><Link><href>{address}</href></Link></NetworkLink>"


def polygon(corners):
    ring = f"<LinearRing><coordinates>{corners}</coordinates></LinearRing>"
    return f"<Polygon><outerBoundaryIs>{ring}</outerBoundaryIs></Polygon>"


@pytest.fixture
def saved(tmp_path):
    """Text, bytes, or an archive's files by name. No suffix gives the kind away."""

    def save(content, method=zipfile.ZIP_DEFLATED):
        path = tmp_path / "sites"
        if isinstance(content, dict):
            with zipfile.ZipFile(path, "w", method) as packed:
                for name, data in content.items():
                    packed.writestr(name, data)
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


def rows(path):
    assert is_layer_file(path)
    (sheet,) = book_of_points(path, UNWATCHED).sheets
    height, width = sheet.shape
    headings, *texts = ([sheet.text(r, c) for c in range(width)] for r in range(height))
    return [{key: text for key, text in zip(headings, row, strict=True) if text} for row in texts]


def notices(path):
    return book_of_points(path, UNWATCHED).notices


ONE = kml(placemark())


@pytest.mark.parametrize(
    "content",
    [
        ONE,
        "\n <?xml version='1.0'?><!-- by hand --><!DOCTYPE kml>" + ONE,
        ONE.replace("<", "<k:").replace("<k:/", "</k:"),
        ONE.replace("43.25,-11.5,0", "\n\t43.25, -11.5\n"),
        ONE.encode("utf-16"),
        ONE.encode("utf-8-sig"),
        '<?xml version="1.0" encoding="utf-16"?>' + ONE,
        kml(folder("All", placemark())),
        kml(placemark(body=f"<MultiGeometry>{polygon('1,1 2,2 1,2')}{PIN}</MultiGeometry>")),
        kml(placemark(body=polygon("43,-11 43.5,-11 43.5,-12 43,-11"))),
        {"doc.kml": ONE, "files/a.png": "", "__MACOSX/._doc.kml": "\0"},
        f'<gpx xmlns="http://www.topografix.com/GPX/1/1">{WAYPOINT}</gpx>',
    ],
    ids=[
        *("plain", "prolog", "prefixes", "KoboToolbox", "UTF-16", "marked", "false UTF-16"),
        *("one folder", "outline with a pin", "outline", "KMZ", "GPX"),
    ],
)
def test_a_place_is_read_however_it_was_written(saved, content):
    assert rows(saved(content)) == PORT


@pytest.mark.parametrize(("name", "encoding"), [("北京", "GB2312"), ("Łódź", "windows-1250")])
def test_the_declared_encoding_is_followed(saved, name, encoding):
    text = f'<?xml version="1.0" encoding="{encoding}"?>{kml(placemark(name))}'
    assert rows(saved(text.encode(encoding)))[0]["name"] == name


@pytest.mark.parametrize(
    ("body", "fields"),
    [
        ('<Data name="need"><value>60</value></Data>', {"need": "60"}),
        ('<Data name="f"><displayName>need</displayName><value>6</value></Data>', {"need": "6"}),
        ('<SchemaData><SimpleData name="need">60</SimpleData></SchemaData>', {"need": "60"}),
        ('<Data name="name"><value>P7</value></Data>', {"name 2": "P7"}),
        ('<Data name="name"><value>Port</value></Data>', {}),
    ],
)
def test_extended_data_are_columns(saved, body, fields):
    text = kml(placemark(body=f"<ExtendedData>{body}</ExtendedData>{PIN}"))
    assert rows(saved(text)) == [PORT[0] | fields]


@pytest.mark.parametrize(
    ("description", "fields"),
    [
        ("<img src='a'>Rice &amp; oil<br>if < 5 t", {"description": "Rice & oil if < 5 t"}),
        (
            "<table><tr><td>Port</td></tr><tr><td><table><tr><td>need</td><td>60</td></tr>\n"
            "<tr bgcolor='#D4E4F3'><td>due</td><td>&lt;Null&gt;</td></tr></table></td></tr>",
            {"need": "60"},
        ),
    ],
    ids=["My Maps", "ArcGIS"],
)
def test_a_description_gives_its_words_or_its_table(saved, description, fields):
    text = kml(placemark(body=f"<description><![CDATA[{description}]]></description>{PIN}"))
    assert rows(saved(text)) == [PORT[0] | fields]


def test_folders_that_differ_are_a_column(saved):
    body = folder("Depots", placemark()) + folder("Clinics", folder("North", placemark()))
    found = rows(saved(kml(folder("Relief", body + placemark()))))
    assert [row.get("folder") for row in found] == ["Depots", "Clinics / North", None]


def test_a_placemark_with_no_point_keeps_its_row(saved):
    text = kml(placemark() + placemark("Iconi", "<address>Main Road</address>"))
    assert rows(saved(text))[1] == {"name": "Iconi", "address": "Main Road"}


def test_an_outline_across_the_date_line_has_its_middle_there(saved):
    text = kml(placemark(body=polygon("179.5,-16 -178.5,-16 -178.5,-17")))
    assert rows(saved(text))[0]["longitude"] == "-179.5"


def test_a_waypoint_brings_its_extensions(saved):
    more = (
        "<desc>Gate 2</desc><link href='a'><type>image/png</type></link><type>Depots</type>"
        "<extensions><ogr:amount>60</ogr:amount><x:Address><x:City>Moroni</x:City></x:Address>"
        "</extensions></wpt>"
    )
    fields = {"description": "Gate 2", "type": "Depots", "amount": "60", "City": "Moroni"}
    assert rows(saved(f"<gpx>{WAYPOINT.replace('</wpt>', more)}</gpx>")) == [PORT[0] | fields]


@pytest.mark.parametrize(
    "text",
    [
        kml(placemark() + placemark("Way", LINE)),
        kml(placemark() + placemark("Way", "<gx:Track><gx:coord>43 -11 0</gx:coord></gx:Track>")),
        f'<gpx>{WAYPOINT}<rte><name>Way</name><rtept lat="1" lon="2"/></rte></gpx>',
        f"<gpx>{WAYPOINT}<trk><name>Way</name>"
        '<trkseg><trkpt lat="1" lon="2"/></trkseg></trk></gpx>',
    ],
    ids=["path", "KML track", "route", "track"],
)
def test_a_line_is_left_out_and_named(saved, text):
    assert rows(path := saved(text)) == PORT
    assert notices(path) == ('Left out 1 line of sites ("Way"): a place is a point.',)


def test_lines_can_be_the_roads(saved):
    network = read_network(saved(kml(placemark("Way", LINE))))
    assert network.points.tolist() == [[-11, 43], [-11, 43.5]]


def test_fields_past_the_limit_are_named(tmp_path):
    path = saving.geojson(tmp_path / "a", [("Point", (1, 2), {f"q{n}": n for n in range(101)})])
    assert notices(path) == ('Left out "q100" of a: 100 fields are the limit.',)


def test_a_link_is_named_and_not_followed(saved, tmp_path):
    (tmp_path / "more.kml").write_text(kml(placemark("Iconi")))
    assert rows(path := saved(kml(placemark() + link("more.kml")))) == PORT
    assert notices(path) == ('Left out what lies behind "Live": links are never followed.',)


def test_the_kmz_of_ogr2ogr_keeps_its_places_in_a_second_file(saved):
    path = saved({"doc.kml": kml(link("layers/a.kml")), "layers/a.kml": ONE})
    assert rows(path) == PORT
    assert not notices(path)


def test_a_zipped_shapefile_is_read(saved, tmp_path):
    saving.shapes(tmp_path / "a", [("Point", (43.25, -11.5), {"name": "Port"})])
    files = {f"data/{each.name}": each.read_bytes() for each in tmp_path.glob("a.*")}
    assert rows(saved(files)) == PORT


def test_a_workbook_is_no_layer_whatever_it_holds_or_is_called(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "a.kmz") as book:
        book.add_worksheet()
    with zipfile.ZipFile(path, "a") as packed:
        packed.writestr("xl/embeddings/a.kml", ONE)
    assert not is_layer_file(path)


def test_a_table_that_holds_kml_is_no_layer(saved):
    assert not is_layer_file(saved(f"name,geometry\nPort,{ONE}"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (kml(link("more.kml")), 'only a link to "Live".*Keep data up to date'),
        (kml(placemark("Way", LINE)), "holds no points"),
        ("\n\n" + ONE[:-9], "cut short at line 3"),
        (ONE.replace("43.25,-11.5", "43,25,-11,5"), 'coordinates of "Port" are damaged'),
        (ONE.replace("43.25,-11.5,0", "43,25 -11,5"), 'coordinates of "Port" are damaged'),
        (f"<gpx>{WAYPOINT.replace('43.25', '43,25')}</gpx>", 'coordinates of "Port"'),
        (kml(placemark("Café")).encode("cp1252"), 'cannot be read as "UTF-8"'),
        ('<!DOCTYPE kml [<!ENTITY a "b">]>' + ONE, "declares entities"),
        ('<!DOCTYPE kml SYSTEM "a.dtd">' + ONE, "declares entities"),
        (kml("<Folder>" * 99), "nested more than 100 deep"),
        ({"doc.kml": kml("<Folder>" * 99)}, "nested more than 100 deep"),
        ({"a.kml": ONE, "a.shp": ""}, "both KML and shapefiles"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_refused_for_its_cause(saved, content, cause):
    with pytest.raises(InputError, match=f"places in sites cannot be read.*{cause}"):
        rows(saved(content))


@pytest.mark.parametrize(
    ("module", "limit", "content", "cause"),
    [
        (markup, "MAX_BYTES", ONE, "limit for KML"),
        (markup, "MAX_ELEMENTS", ONE, "more than 1 elements"),
        (archive, "MAX_UNPACKED_BYTES", {"a.kml": ONE}, "unpacks to more than"),
        (archive, "MAX_FILES", {"a.kml": ONE, "b.kml": ONE}, "more than 1 files"),
    ],
    ids=["size", "elements", "unpacked", "files"],
)
def test_a_file_past_a_limit_is_refused(saved, monkeypatch, module, limit, content, cause):
    monkeypatch.setattr(module, limit, 1)
    with pytest.raises(InputError, match=cause):
        rows(saved(content))


def test_a_method_that_could_unpack_past_the_limit_is_refused(saved):
    with pytest.raises(InputError, match="unusual method"):
        rows(saved({"doc.kml": ONE}, zipfile.ZIP_BZIP2))


def test_a_kmz_that_is_cut_short_is_not_called_a_workbook(saved, tmp_path):
    (path := tmp_path / "a.kmz").write_bytes(saved({"doc.kml": ONE}).read_bytes()[:-30])
    with pytest.raises(InputError, match=r"places in a\.kmz .* cut short"):
        rows(path)


@pytest.mark.parametrize("content", [ONE, {"doc.kml": ONE}], ids=["KML", "KMZ"])
def test_a_mangled_file_is_read_or_refused(saved, content):
    whole, rng, refusals = saved(content).read_bytes(), random.Random(1), 0
    for _ in range(300):
        data = bytearray(whole)
        data[rng.randrange(len(data))] = rng.randrange(256)
        is_layer_file(path := saved(bytes(data)))
        try:
            book_of_points(path, UNWATCHED)
        except InputError:
            refusals += 1
    assert 0 < refusals < 300
