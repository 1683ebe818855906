import csv
import json
from dataclasses import replace

import pytest
from python_calamine import CalamineWorkbook

from tests.roads.drawing import at, osm_xml, way
from tests.roads.islands import LAND, OUTER, PLACES, SOUND, islands, save_without_ferries
from tests.roads.river_towns import edited
from tmtp_desktop import load, save, solve
from tmtp_desktop.analysis.advice.advise import advise
from tmtp_desktop.analysis.explanation import cautions
from tmtp_desktop.formats.reports.write import write_report
from tmtp_desktop.model.edits import RemoveLines, SetCells
from tmtp_desktop.model.problem import Table
from tmtp_desktop.model.roads import Closure
from tmtp_desktop.model.roads_edits import SetTravel, add_place, move_place
from tmtp_desktop.model.side import Side
from tmtp_desktop.roads import service

BY_SOUND, BY_OUTER = {"name": "Sound", "time": "timetabled"}, {"name": "Outer", "time": "guessed"}
TAKEN = {"Town": None, "Near": [BY_SOUND], "Far": [BY_SOUND, BY_OUTER]}
IN_WORDS = ["", "Sound (timetabled)", "Sound (timetabled), then Outer (time guessed)"]
FOR_WALKERS = {"route": "ferry", "name": "Foot", "motor_vehicle": "no"}
DETOUR = way((10, 0), (10, 20), (15, 20), (15, 0))


def taken(problem):
    shipments = solve(problem).to_dict()["shipments"]
    return {each["destination"]: each.get("ferries") for each in shipments}


def told(problem):
    return cautions(solve(problem))


def avoiding(problem):
    return edited(problem, SetTravel(problem.roads.travel.avoiding_ferries()))


def test_the_answer_names_the_shipments_their_ferries_and_which_time_is_a_guess(tmp_path):
    problem = islands(tmp_path)
    assert taken(problem) == TAKEN
    assert told(problem) == [
        "1 shipment takes a ferry (Outer), whose time is a guess: Depot → Far.",
        "2 shipments take a ferry (Sound), whose time is timetabled: Depot → Near and Depot → Far.",
        "Waiting for a ferry is not counted.",
    ]


def test_a_ferry_that_no_shipment_takes_is_not_mentioned(tmp_path):
    depots = {"Depot": (1, 0), "Store": (19, 0), "Shed": (34, 0)}
    assert told(islands(tmp_path, depots=depots)) == []


def test_every_report_names_the_ferries(tmp_path):
    solution = solve(islands(tmp_path, vehicle_loads=[5]))
    for suffix in ("csv", "xlsx", "geojson"):
        write_report(solution, tmp_path / f"plan.{suffix}")
    rows = csv.DictReader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines())
    assert [row["Ferry"] for row in rows] == IN_WORDS
    with CalamineWorkbook.from_path(tmp_path / "plan.xlsx") as book:
        for sheet, step in ("Shipments", 1), ("Trips", 2):
            last = [row[-1] for row in book.get_sheet_by_name(sheet).to_python()]
            assert (last[0], last[1::step]) == ("Ferry", IN_WORDS)
    lines = json.loads((tmp_path / "plan.geojson").read_text("utf-8"))["features"][-3:]
    assert [line["properties"].get("ferries") for line in lines] == list(TAKEN.values())


def test_ferries_follow_moved_added_and_removed_places_and_undo(tmp_path):
    problem = islands(tmp_path)
    moved = edited(problem, move_place(Side.SOURCES, 0, at(39, 0)))
    assert taken(moved) == {"Town": [BY_OUTER, BY_SOUND], "Near": [BY_OUTER], "Far": None}
    fewer, undo = RemoveLines(Side.DESTINATIONS, [1]).apply(problem)
    assert taken(fewer) == {"Town": None, "Far": [BY_SOUND, BY_OUTER]}
    assert taken(undo.apply(fewer)[0]) == TAKEN
    more = edited(problem, add_place(problem, Side.DESTINATIONS, at(21, 0)))
    assert [ferry.name for ferry in more.roads.ferries_on((0, 3))] == ["Sound"]


def test_closing_or_avoiding_a_ferry_takes_the_long_way_round(tmp_path):
    problem = islands(tmp_path, [*LAND, SOUND, DETOUR], {"Near": (20, 0)})
    travel = problem.roads.travel
    closed = edited(problem, SetTravel(travel.with_closure(Closure((at(13, 0),)))))
    for other in closed, avoiding(problem):
        assert (taken(other), told(other)) == ({"Near": None}, [])
        assert other.times.item() == pytest.approx((9 + 45 + 5) / 22 * 60, abs=0.2)
        assert taken(edited(other, SetTravel(travel))) == {"Near": [BY_SOUND]}


def test_a_typed_time_is_no_guess_and_its_ferry_is_still_named(tmp_path):
    problem = edited(islands(tmp_path), SetCells(Table.TIMES, [0], [2], 300))
    assert [ferry["time"] for ferry in taken(problem)["Far"]] == ["typed", "typed"]
    assert "guess" not in " ".join(told(problem))


def test_ferries_and_gaps_are_saved_and_need_no_roads_file(tmp_path):
    ways = [*LAND, SOUND, OUTER, way((4, 0.2), (6, 0.2), waterway="river")]
    problem = islands(tmp_path, ways, PLACES | {"Town": (5, 0.4)})
    save(problem, tmp_path / "plan.tmtp")
    (tmp_path / "islands.osm").unlink()
    opened = load(tmp_path / "plan.tmtp")
    assert (taken(opened), told(opened), len(told(opened))) == (TAKEN, told(problem), 4)


def test_a_file_with_no_ferry_gains_no_key_and_is_not_searched_again(tmp_path):
    save(islands(tmp_path, places={"Town": (5, 0)}, ways=LAND), path := tmp_path / "plan.tmtp")
    keys = json.loads(path.read_text("utf-8"))["roads"].keys()
    assert keys == {"file", "fingerprint", "vehicle", "out_of_date"}
    assert service.up_to_date(opened := load(path)) is opened


def test_an_older_file_learns_its_ferries_and_keeps_its_times(tmp_path):
    problem = islands(tmp_path)
    problem = replace(problem, times=problem.times + [[0.123, 0, 0]])  # noqa: RUF005
    opened = service.up_to_date(load(save_without_ferries(problem, tmp_path / "old.tmtp")))
    assert taken(opened) == TAKEN
    assert opened.roads.typed(opened.times).tolist() == [[True, False, False]]
    assert opened.times == pytest.approx(problem.times, abs=1e-9)


def test_an_older_time_over_a_ferry_that_takes_no_truck_is_named(tmp_path):
    before = islands(tmp_path)
    now = islands(tmp_path, [*LAND, SOUND, way((25, 0), (30, 0), **FOR_WALKERS)])
    path = save_without_ferries(replace(now, times=before.times), tmp_path / "old.tmtp")
    opened = service.up_to_date(load(path))
    assert opened.times == pytest.approx(before.times)
    assert "another time, or none, for 1 route" in opened.notices[0]
    assert "Depot → Far has no open road, but keeps the time that was typed." in told(opened)


def test_avoided_ferries_are_offered_and_no_route_across_the_sea(tmp_path):
    problem = islands(tmp_path)
    problem = edited(problem, SetTravel(problem.roads.travel.avoiding_ferries()))
    first, *others = advise(solve(problem)).suggestions
    assert first.text == "Use ferries"
    assert taken(first.edit.apply(problem)[0]) == TAKEN
    assert not any("Open" in each.text for each in others)


def test_an_older_file_whose_roads_are_refused_still_opens(tmp_path):
    problem = islands(tmp_path)
    (tmp_path / "islands.osm").write_text(osm_xml([]))
    roads = replace(problem.roads, travel=service.on_roads(tmp_path / "islands.osm"))
    path = save_without_ferries(replace(problem, roads=roads), tmp_path / "old.tmtp")
    assert service.up_to_date(load(path)).notices[0].endswith("which routes take a ferry.")


def test_places_that_only_an_avoided_ferry_reaches_are_named(tmp_path):
    assert told(avoiding(islands(tmp_path)))[1:] == [
        "Only a ferry (Sound and Outer) reaches Near and Far, and ferries are avoided."
    ]
    depots = {"Depot": (1, 0), "Store": (19, 0), "Shed": (34, 0)}
    assert told(avoiding(islands(tmp_path, depots=depots))) == [
        "Avoiding ferries rules out 6 routes."
    ]


@pytest.mark.parametrize("pier", [0, 0.3])
def test_a_place_that_only_a_passenger_ferry_reaches_is_named(tmp_path, pier):
    ferry = way((25 + pier, 0), (30 - pier, 0), **FOR_WALKERS)
    assert told(islands(tmp_path, [*LAND, SOUND, ferry])) == [
        "Far is cut off from every source.",
        "Only a ferry (Foot) reaches Far, and it takes no truck.",
    ]


def test_no_ferry_is_blamed_where_a_closure_cuts_a_place_off(tmp_path):
    problem = avoiding(islands(tmp_path, places={"Town": (5, 0), "Near": (20, 0)}))
    for spot in (8, 0), (13, 0):
        closed = edited(
            problem, SetTravel(problem.roads.travel.with_closure(Closure((at(*spot),))))
        )
        assert told(closed) == ["Near is cut off from every source."]


def test_an_islet_beyond_an_avoided_ferry_is_not_reached_in_a_straight_line(tmp_path):
    ways = [way((0, 0), (60, 0)), way((60, 0), (60.4, 0), route="ferry"), way((60.4, 0), (60.8, 0))]
    problem = avoiding(islands(tmp_path, ways, {"Islet": (60.6, 0)}))
    assert told(problem)[-1] == "Only a ferry reaches Islet, and ferries are avoided."


ROAD = way((0, 0), (5, 0), (60, 0))
PAST_A_ROAD = (
    "The last stretch to Farm (800 m) is a straight line, "
    "as a truck cannot reach or use the nearest road."
)
OVER_A_RIVER = "The last stretch to Farm (800 m) is a straight line across a river."


@pytest.mark.parametrize(
    ("ways", "north", "expected"),
    [
        ([way((5, 0), (5, 0.1), maxweight=3), way((5, 0.1), (5, 0.8))], 0.8, [PAST_A_ROAD]),
        ([way((5, 0), (5, 0.8), access="private")], 0.8, [PAST_A_ROAD]),
        ([way((5, 0.7), (5.1, 0.9))], 0.8, [PAST_A_ROAD]),
        ([way((0, 0.1), (9, 0.3), waterway="river")], 0.8, [OVER_A_RIVER]),
        ([way((0, 0.9), (9, 0.9), waterway="river")], 0.8, []),
        ([way((5, 0), (5, 0.1), access="private")], 0.1, []),
        ([way((5, 0), (5, 0.1), access="private")], 0.8, []),
        ([], 0.8, []),
    ],
)
def test_a_straight_line_is_named_where_it_passes_an_obstacle(tmp_path, ways, north, expected):
    assert told(islands(tmp_path, [ROAD, *ways], {"Farm": (5, north)})) == expected


def test_a_place_far_from_any_road_is_named_with_the_answer(tmp_path):
    problem = islands(tmp_path, places={"Farm": (5, 4)}, ways=LAND[:1])
    (sentence,) = told(problem)
    assert sentence.startswith("The last stretch to Farm (")
    assert sentence.endswith("far from any road.")
