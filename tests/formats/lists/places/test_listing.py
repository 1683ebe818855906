import contextlib
import random
from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest
import xlsxwriter

from tests.roads import saving
from tmtp_desktop.formats.lists.places.layer_files import PlacesError, is_layer_file
from tmtp_desktop.formats.lists.places.listing import PlaceFile
from tmtp_desktop.formats.lists.places.problem import completed_by, merging, problem_of
from tmtp_desktop.formats.lists.places.recognition import holds_places, refuse_lists
from tmtp_desktop.formats.paste.clipboard import read_cells
from tmtp_desktop.formats.sheets.book import book_from_bytes
from tmtp_desktop.formats.values.numbers import NumberFormat
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.fields import DUE, LEAST, READY, VEHICLE_LOAD
from tmtp_desktop.model.roads_edits import all_points
from tmtp_desktop.resources import EXAMPLES

PLAIN = """name,role,lat,lon,amount
Port,source,-11.7042,43.2551,1200
Iconi,destination,-11.7478,43.2391,1200
"""
POINTS = [
    ("Point", (43.2551, -11.7042), {"name": "Port", "role": "source", "amount": 1200, "lat": 9}),
    ("Point", (43.2391, -11.7478), {"name": "Iconi", "role": "destination", "amount": 1200}),
]


def listing(text):
    return PlaceFile(book_from_bytes(text.encode())).read()


def open_places(path):
    return PlaceFile.open(path).read()


def check_is_plain(given):
    problem = problem_of(given)
    assert problem.sources.names + problem.destinations.names == ("Port", "Iconi")
    assert all_points(problem).tolist() == [[-11.7042, 43.2551], [-11.7478, 43.2391]]
    assert [*problem.sources.amounts, *problem.destinations.amounts] == [1200, 1200]


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        "Places in May\n\n" + PLAIN + "Total,,,,2400\n",
        "Nr;Ort;Typ;Breite;Länge;Menge\n1;Port;Lager;-11,7042;43,2551;1.200\n"
        "2;Iconi;Kunde;-11,7478;43,2391;1200\n",
        "X,Y,id,Site name,Supply,Demand\n43.2551,-11.7042,7,Port,1200,0\n"
        "43.2391,-11.7478,8,Iconi,,1200",
        "Long name\tGPS\tWhat\tQty\nPort\t-11.7042, 43.2551\tWarehouse\t1200 bags\n"
        "Iconi\t-11.7478, 43.2391\tVillage\t1200 bags",
        "name\trole\tlon, lat\tamount\nPort\tS\t43.2551 -11.7042\t1200\n"
        "Iconi\tD\t43.2391 -11.7478\t1200",
        PLAIN.partition("\n")[2],
    ],
    ids=["plain", "title and total", "German", "x and y", "one cell", "longitude first", "bare"],
)
def test_a_list_is_read_however_it_is_laid_out(text):
    check_is_plain(listing(text))
    assert holds_places(book_from_bytes(text.encode()).sheets[0])


def test_a_workbook_may_have_a_sheet_for_each_side(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "a.xlsx") as book:
        book.add_worksheet("Notes").write(0, 0, "By boat in May")
        for title, (_, (lon, lat), fields) in zip(("Depots", "Villages"), POINTS, strict=True):
            sheet = book.add_worksheet(title)
            sheet.write_row(0, 0, ["Name", "Latitude", "Longitude", "Amount"])
            sheet.write_row(1, 0, [fields["name"], lat, lon, 1200])
    check_is_plain(open_places(path))


@pytest.mark.parametrize("write", [saving.geojson, saving.geopackage, saving.shapes])
def test_a_layer_of_points_is_a_list(tmp_path, write):
    path = write(tmp_path / "a", POINTS)
    assert is_layer_file(path)
    check_is_plain(open_places(path))


def test_a_problem_file_is_no_layer():
    assert not is_layer_file(EXAMPLES / "river_towns.tmtp")


def test_a_building_stands_at_its_middle_and_that_is_said(tmp_path):
    ring = [(43, -11), (43.002, -11), (43.002, -11.004), (43, -11)]
    found = open_places(saving.geopackage(tmp_path / "a", [("Polygon", [ring], {"name": "Ward"})]))
    assert found.places[0].point == (-11.002, 43.001)
    assert "middle" in found.notices[0]


def test_ranges_and_fields_come_along():
    problem = problem_of(
        listing(
            "name,role,lat,lon,amount,vehicle load,ready,Due (h)\n"
            "Port,source,-11.7,43.2,<=90,40,30,\nIconi,destination,-11.8,43.3,45-60,,,2.5"
        )
    )
    assert problem.sources.relations + problem.destinations.relations == ("<=", "between")
    assert [problem.sources[each].item() for each in (VEHICLE_LOAD, READY)] == [40, 30]
    assert [problem.destinations[each].item() for each in (LEAST, DUE)] == [45, 150]
    assert problem.notices == ('Read "ready" in minutes. For hours, head it "ready (h)".',)


@pytest.mark.parametrize("headings", ["population", "Demand Monday,Demand Tuesday"])
def test_numbers_are_not_taken_for_amounts_without_a_clear_heading(headings):
    values = ",7" * (1 + headings.count(","))
    text = f"name,role,lat,lon,{headings}\nA,source,1,2{values}\nB,destination,1,3{values}"
    problem = problem_of(listing(text))
    assert np.isnan(problem.destinations.amounts).all()
    assert "The list has no demand for B." in problem.notices


def test_a_list_moves_the_lines_that_it_names_and_adds_the_rest():
    problem = problem_of(listing(PLAIN))
    given = listing("name,role,lat,lon,amount\nICONI,,-11.8,43.3,\nMbeni,village,-11.5,43.4,5")
    merged, _ = merging(completed_by(given, problem)[0], problem).apply(problem)
    assert merged.destinations.names == ("Iconi", "Mbeni")
    assert merged.destinations.amounts.tolist() == [1200, 5]
    assert all_points(merged)[1:].tolist() == [[-11.8, 43.3], [-11.5, 43.4]]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("-11.7478", "", r"Row 3 \(Iconi\): its latitude is missing"),
        ("43.2391", "309820", r'Row 3 \(Iconi\): its longitude "309820" is not in degrees'),
        ("destination", "both", r'Row 3 \(Iconi\): "both" is not a role'),
        ("2391,1200", "2391,lots", r'Row 3 \(Iconi\): "lots" is not an amount'),
        ("-11.7478,43.2391", "-11,7478,43,2391", r"Row 3 \(Iconi\) has more cells.*decimal commas"),
        ("destination", "source", "No place is a destination"),
    ],
)
def test_a_fault_is_refused_with_its_place(old, new, message):
    with pytest.raises(InputError, match=message):
        problem_of(listing(PLAIN.replace(old, new)))


@pytest.mark.parametrize("text", [PLAIN, "osm_id,name,lat,lon,pop_2020,Elevation (m)\n7,A,1,2,3,4"])
def test_a_list_is_not_read_as_times(text):
    with pytest.raises(PlacesError, match="--roads"):
        refuse_lists(book_from_bytes(text.encode()))


@pytest.mark.parametrize(
    "text",
    [
        "Depot,lat,lon,Iconi,Mbeni,Supply\nPort,-11.7,43.2,12,40,90\nDemand,,,30,60,",
        "from,to,from_lat,from_lon,to_lat,to_lon,cost\nPort,Iconi,-11.7,43.2,-11.8,43.3,4",
        "from,to,lat,lon,minutes\nPort,Iconi,-11.8,43.3,12",
        ",X,Y,Supply\nA,1,2,30\nB,3,4,30\nDemand,20,40,",
        "From,X,Y,Supply\nA,1,2,30\nB,3,4,30\nDemand,20,40,",
        "1.2345,2.3456\n3.4567,4.5678",
    ],
)
def test_a_table_of_times_is_not_taken_for_places(text):
    assert not holds_places(read_cells(text))


def test_a_mangled_list_is_read_or_refused():
    rng = random.Random(1)
    for _ in range(200):
        letters = list(PLAIN)
        for _ in range(rng.randint(1, 6)):
            letters[rng.randrange(len(letters))] = rng.choice([*',;\t\n"-°9. ', "", ",,"])
        with contextlib.suppress(InputError):
            assert (np.abs(all_points(problem_of(listing("".join(letters))))) <= (90, 180)).all()


@pytest.mark.parametrize(
    ("headings", "cells", "point"),
    [
        ("Lat (S),Lon (°W)", "11.7,43.25", [-11.7, -43.25]),
        ("Latitude South,Longitude East", "11°42',43°15'", [-11.7, 43.25]),
        ("Lat (S),Lon (E)", "-11.7,-43.25", [-11.7, -43.25]),
        ("Lat (S),Lon (W)", "11.7 N,43.25 E", [11.7, 43.25]),
        ("Lat (N/S),Lon (E/W)", "11.7,43.25", [11.7, 43.25]),
        ("Site's lat,Site's lon", "11.7,43.25", [11.7, 43.25]),
        ("Lat (d m s),Lon (d m s)", "11 42 0,43 15 0", [11.7, 43.25]),
    ],
)
def test_a_heading_gives_bare_degrees_their_side(headings, cells, point):
    assert listing(f"name,{headings}\nPort,{cells}").points.tolist() == [point]


def test_the_unit_in_a_heading_is_kept_and_two_units_are_refused():
    bags = problem_of(listing(PLAIN.replace("amount", "Amount (bags)")))
    assert (bags.goods_unit, bags.sources.amounts.tolist()) == ("bags", [1200])
    with pytest.raises(InputError, match="one unit"):
        problem_of(listing("name,lat,lon,Stock (t),Need (kg)\nA,1.5,2.5,2,\nB,1.6,2.6,,600"))
    with pytest.raises(InputError, match="one unit"):
        merging(listing(PLAIN.replace("amount", "Amount (kg)")), bags)


def test_a_due_time_is_on_the_clock_of_the_problem_that_it_joins():
    timed = listing(PLAIN.replace("amount", "amount,due").rstrip() + ",14:30")
    alone = problem_of(timed)
    assert any("that long after the start" in notice for notice in alone.notices)
    started = replace(alone, starts_at=datetime(2027, 3, 1, 8))
    assert merging(timed, started).apply(started)[0].destinations[DUE].tolist() == [390]


def test_two_places_of_one_name_stay_two_when_pasted_again():
    twins = listing(PLAIN + "Iconi,destination,-11.5,43.3,7")
    problem = problem_of(twins)
    again = merging(twins, problem).apply(problem)[0]
    assert again.destinations.amounts.tolist() == [1200, 7]


def test_a_mark_that_may_part_thousands_follows_the_coordinates_or_is_asked_about():
    rows = ["name,lat,lon,Need", "A,1.5,2.5,2500", 'B,1.6,2.6,"1,200"']
    assert listing("\n".join(rows)).places[1].amount_in(NumberFormat.POINT) == "1,200"
    (question,) = listing("name;lat;lon;Need\nA;1.5;2.5;2500\nB;1.6;2.6;1,200").questions
    assert question.answers[0].choices == {"decimal": "point"}
