import pytest

from tests.formats.reading import book_of
from tmtp_desktop.formats.choices import UNCHOSEN
from tmtp_desktop.formats.lists.places.listing import PlaceFile

WRENFIELD = pytest.approx((-11.1724, 27.5482), abs=1e-4)
UTM = "559853.3,8764902.6"  # of Wrenfield, in zone 35 south


def read(text, **choices):
    return PlaceFile(book_of(text), UNCHOSEN.updated(choices)).read()


@pytest.mark.parametrize(
    "text",
    [
        "name,LONGITU,LATITUD\nW,27.5482,-11.1724",
        "Nama,Lintang,Bujur\nW,-11.1724,27.5482",
        "名称,経度,緯度\nW,27.5482,-11.1724",
        "name,XCOORD,YCOORD\nW,27.5482,-11.1724",
        "Jina,Kaskazini,Mashariki\n#loc+name,#geo+lat,#geo+lon\nW,-11.1724,27.5482",
        "name,lat,lon\n,deg,deg\nW,-11.1724,27.5482",
        "name,Coordinates,\n,Lat,Long\nW,-11.1724,27.5482",
        "name,site-Latitude,site-Longitude,site-Altitude\nW,-11.1724,27.5482,310",
        "name,start-geopoint,where\nW,-11.0484 27.7362 0 0,-11.1724 27.5482 310 5",
        "name,gps,_gps_latitude,_gps_longitude\nW,-11.1724 27.5482 0 0,-11.1724,27.5482",
        "name,lat,lon,Easting,Northing\nW,-11.1724,27.5482,559853.3,8764902.6",
        f"name,Easting,Northing,Zone\nW,{UTM},35L",
        f"name,X,Y,UTM zone\nW,{UTM},35 S",
        f"name,UTM35S_E,UTM35S_N\nW,{UTM}",
    ],
)
def test_a_point_is_found_under_any_headings(text):
    listing = read(text)
    assert [(each.name, each.point) for each in listing.places] == [("W", WRENFIELD)]
    assert not listing.questions


@pytest.mark.parametrize(
    "text",
    [
        "name,from_lat,from_lon,to_lat,to_lon\nW,-11.2034,27.5012,-11.1724,27.5482",
        "name,Kaskazini,Mashariki\nW,-11.1724,27.5482",
        'name,coordinates\nW,"[27.5482, -11.1724]"',
        'name,coordinates\nW,"27.5482,-11.1724,0"',
        "name,x,y\nW,-11.1724,27.5482\nV,-11.1,127.5",
    ],
)
def test_a_doubtful_point_is_asked_about(text):
    listing = read(text)
    assert listing.places[0].unread
    points = [read(text, **each.choices).places[0].point for each in listing.questions[0].answers]
    assert WRENFIELD in points


@pytest.mark.parametrize(
    "rows", ["0,40,50\n1,45,68", "0,3.5,6.2\n1,7.1,4.0", "0,0.8928,0.7358\n1,0.1234,0.2345"]
)
def test_points_on_a_plane_are_not_taken_for_degrees(rows):
    assert "plain grid" in read(f"id,x,y\n{rows}").questions[0].text


@pytest.mark.parametrize("zone", ["", "1"])  # a delivery zone
def test_a_missing_zone_is_asked_for(zone):
    text = f"name,Easting,Northing,Zone\nW,{UTM},{zone}"
    assert "--utm-zone" in str(read(text).questions[0])
    assert read(text, utm_zone="35S").places[0].point == WRENFIELD


def test_an_s_that_may_be_a_band_or_the_south_is_asked_about():
    text = "name,Easting,Northing,Zone\nOn the meridian,500000,4000000,35S"
    assert read(text).questions
    assert read(text, utm_zone="north").places[0].point == pytest.approx((36.1447, 27), abs=1e-4)


def test_zero_zero_is_missing_unless_the_others_are_near():
    assert read("name,lat,lon\nA,0,0\nB,-11.17,27.54").places[0].unread
    assert read("name,lat,lon\nA,0,0\nB,0.1,0.2").places[0].point == (0, 0)


def test_a_row_of_units_gives_the_amounts_theirs():
    listing = read("name,lat,lon,Need\n,(deg),(deg),(kg)\nW,-11.1724,27.5482,35")
    assert [each.amount for each in listing.places] == ["35 kg"]


def test_totals_and_repeated_headings_are_no_places_but_an_unplaced_row_is():
    rows = "id,name,lat,lon,Need", "1,Lost,,,", "2,W,-11.1,27.5,35", "id,name,lat,lon,Need"
    listing = read("\n".join([*rows, "Total,,,,35"]))
    assert [each.name for each in listing.places] == ["Lost", "W"]


def test_a_total_of_every_column_is_no_place_but_a_fuel_station_is():
    rows = (
        "Region,name,lat,lon,Need",
        "1,Total,-11.1,27.5,35",
        "North subtotal,,,,35",
        "Total,,-11.1,27.5,35",
    )
    listing = read("\n".join(rows))
    assert [each.row for each in listing.places] == ["Row 2"]
    assert "left out: 3 (North subtotal) and 4 (Total)." in listing.notices[0]


def test_among_bare_names_only_the_last_row_is_a_total():
    assert read("Town,Need\nSoma,4\nAsh,5\nTotal,9").names == ["Soma", "Ash"]
