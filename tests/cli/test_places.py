import json

import pytest

from tests.roads.drawing import at, osm_xml, way
from tests.roads.islands import islands, save_without_ferries
from tmtp_desktop import load
from tmtp_desktop.resources import EXAMPLES


@pytest.fixture
def places(tmp_path):
    rows = "name,role,lat,lon,amount", "Port,source,-1,30,5", "Ash,destination,-1.5,30,5"
    (path := tmp_path / "places.csv").write_text("\n".join(rows))
    return path


@pytest.mark.parametrize("suffix", [".csv", ".geojson"])
def test_times_from_a_speed_are_called_estimates_everywhere(tmtp, places, tmp_path, suffix):
    report = tmp_path / f"report{suffix}"
    assert "estimates from straight" in tmtp("solve", places, "--speed", 40, "--output", report).out
    assert ("estimates" if suffix == ".csv" else "LineString") in report.read_text("utf-8")
    assert "estimates" in tmtp("solve", places, "--speed", 40, "--json").err
    assert "estimates" in tmtp("convert", places, tmp_path / "out.tmtp", "--speed", 40).err


def test_a_road_south_of_the_equator_is_closed_and_advised_to_be_reopened(tmtp):
    out = tmtp("solve", EXAMPLES / "river_towns.tmtp", "--close", "-7.886,64.0908").out
    assert "Closed: " in out
    assert out.partition("What would help?")[2].splitlines()[2].startswith("- Reopen ")


@pytest.fixture
def on_a_road(tmp_path):
    """A command's arguments for two places at the ends of 11 km of secondary road."""

    south, north = at(0, 0), at(0, 11)

    def arguments(depot=south, village=north):
        roads, places = tmp_path / "roads.osm", tmp_path / "places.csv"
        roads.write_text(osm_xml([way((0, 0), (0, 11), highway="secondary")]))
        rows = "Depot,source,{},{},5\nVillage,destination,{},{},5".format(*depot, *village)
        places.write_text(f"name,role,lat,lon,amount\n{rows}")
        return places, "--roads", roads

    return arguments


@pytest.mark.parametrize(("flags", "speed"), [((), 45), (("--vehicle", "car"), 55)])
def test_converted_places_solve_without_their_roads(tmtp, on_a_road, tmp_path, flags, speed):
    places, _, roads = on_a_road()
    assert tmtp("convert", places, tmp_path / "out.tmtp", "--roads", roads, *flags).status == 0
    roads.unlink()
    status, out, err = tmtp("solve", tmp_path / "out.tmtp", "--json")
    assert (status, load(tmp_path / "out.tmtp").time_unit) == (0, "min")
    assert json.loads(out)["time"] == pytest.approx(11 / speed * 60, abs=2 / 60)
    assert "The saved times are used." in err


def test_swapped_places_and_the_roads_of_another_region_are_refused(tmtp, on_a_road):
    status, _, err = tmtp("solve", *on_a_road(village=at(0, 11)[::-1]))
    assert (status, "swapped" in err) == (2, True)
    status, _, err = tmtp("solve", *on_a_road((42.5, 1.5), (42.6, 1.5)))
    assert (status, "No place lies near the roads of roads.osm" in err) == (2, True)


def test_ferries_are_named_even_for_an_older_file_and_one_flag_avoids_them(tmtp, tmp_path):
    path = save_without_ferries(islands(tmp_path), tmp_path / "old.tmtp")
    assert "  Sound (timetabled), then Outer (time guessed)\n" in tmtp("solve", path).out
    assert "whose time is a guess" in tmtp("compare", path, path).err
    status, out, _ = tmtp("solve", path, "--avoid-ferries")
    assert (status, "reaches Near and Far, and ferries are avoided." in out) == (3, True)
    status, _, err = tmtp("solve", path, "--avoid-ferries", "--speed", 30)
    assert (status, "Straight lines know no ferries" in err) == (2, True)


def test_a_shared_shortage_leaves_stock_that_is_cut_off_where_it_is(tmtp, tmp_path):
    islands(tmp_path)
    rows = ("Depot", "source", 1, 10), ("Isle", "source", 20, 10), ("Town", "destination", 5, 30)
    lines = (
        f"{name},{role},{at(x, 0)[0]},{at(x, 0)[1]},{amount}" for name, role, x, amount in rows
    )
    (path := tmp_path / "a.csv").write_text("\n".join(["name,role,lat,lon,amount", *lines]))
    flags = "--roads", tmp_path / "islands.osm", "--avoid-ferries", "--share", "--json"
    (shipment,) = json.loads(tmtp("solve", path, *flags).out)["shipments"]
    assert (shipment["source"], shipment["amount"]) == ("Depot", 10)


def test_names_are_shown_before_they_are_placed(tmtp, tmp_path):
    towns = [("Kiln", 0), ("Ash", 5), ("Elm", 7), ("Elm", 10)]
    nodes = "".join(
        f'<node id="{900 + n}" lat="{at(x, 0)[0]}" lon="{at(x, 0)[1]}">'
        f'<tag k="place" v="village"/><tag k="name" v="{name}"/></node>'
        for n, (name, x) in enumerate(towns)
    )
    roads = osm_xml([way((0, 0), (10, 0))]).replace("<way", nodes + "<way", 1)
    (tmp_path / "a.osm").write_text(roads)
    (tmp_path / "a.csv").write_text("Name,Type,Crates\nKiln,Depot,9\nAsh,Shop,4\nElm,Shop,5")
    command = "solve", tmp_path / "a.csv", "--roads", tmp_path / "a.osm", "--json"
    shown = tmtp(*command)
    assert (shown.status, "Ash: Ash (village" in shown.err, "--look-up" in shown.err) == (2, 1, 1)
    asked = tmtp(*command, "--look-up")
    assert (asked.status, asked.err.count("--place Elm=")) == (2, 2)
    placed = tmtp(*command, "--look-up", "--place", "Elm={},{}".format(*at(7, 0)))
    assert [each["amount"] for each in json.loads(placed.out)["shipments"]] == [4, 5]
