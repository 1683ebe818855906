from dataclasses import replace

from tests.roads.drawing import at
from tests.roads.river_towns import MILL_BRIDGE, STONE_BRIDGE, edited, example
from tmtp_desktop import solve
from tmtp_desktop.analysis.advice.advise import advise
from tmtp_desktop.analysis.compare import compare
from tmtp_desktop.analysis.roads import basis, caveats, reopenings
from tmtp_desktop.model.edits import SetCells, SetDetails, SetLines
from tmtp_desktop.model.problem import SHARE, Table
from tmtp_desktop.model.roads import Closure, RoadClass, Travel
from tmtp_desktop.model.roads_edits import SetTravel
from tmtp_desktop.model.side import Side

FLOOD = Closure(tuple(at(*each) for each in ((1, 17), (5, 17), (5, 21), (1, 21))), name="the flood")
SIDE_STREET = Closure((at(2.4, 2.2),), name="Back Lane")


def closing(*closures):
    return edited(example(), SetTravel(replace(example().roads.travel, closures=closures)))


def test_roads_to_reopen_come_best_first_and_each_is_true():
    problem = closing(STONE_BRIDGE, SIDE_STREET, MILL_BRIDGE)
    summary, found = reopenings(solve(problem))
    assert summary == "Reopen Mill Bridge first."
    assert [each.text for each in found] == ["Reopen Mill Bridge", "Reopen Stone Bridge"]
    for each, left in zip(found, (STONE_BRIDGE, MILL_BRIDGE), strict=True):
        assert (
            each.answer.time == solve(each.edit.apply(problem)[0]).time == solve(closing(left)).time
        )


def test_a_closure_that_costs_nothing_is_not_advised():
    assert reopenings(solve(closing(SIDE_STREET))) == ("Reopening Back Lane would not help.", [])


def test_two_closures_in_a_row_are_reopened_together():
    _, (both,) = reopenings(solve(closing(FLOOD, replace(FLOOD, name="the slide"))))
    assert both.text == "Reopen the flood and the slide"


def test_reaching_those_who_get_nothing_helps_even_if_it_takes_longer():
    flood = Closure(tuple(at(*each) for each in ((11, 25), (13, 25), (13, 27), (11, 27))))
    solution = solve(edited(closing(flood), SetDetails(shortage=SHARE)))
    (reopening,) = reopenings(solution)[1]
    assert reopening.answer.time > solution.time


def test_the_answer_names_who_is_cut_off_and_what_the_times_rest_on():
    assert caveats(example()) == []
    assert caveats(closing(FLOOD)) == ["Alder is cut off from every source."]
    assert basis(closing(FLOOD)).endswith(
        "truck on the roads of river_towns.osm.gz. Closed: the flood."
    )
    estimate, _ = SetTravel(Travel(straight_speed=40)).apply(example())
    assert "straight lines at 40 km/h" in caveats(estimate)[0]
    assert "do not yet follow" in caveats(estimate)[1]


def test_a_road_that_reaches_a_village_helps_where_demands_are_only_limits():
    flood = Closure(tuple(at(*each) for each in ((11, 25), (13, 25), (13, 27), (11, 27))))
    problem = closing(flood)
    count = len(problem.destinations)
    problem = edited(problem, SetLines(Side.DESTINATIONS, range(count), relations=["<="] * count))
    problem = edited(problem, SetLines(Side.SOURCES, [0], relations=["="]))
    (reopening,) = reopenings(solve(problem))[1]
    assert caveats(problem) != caveats(reopening.answer.problem) == []


def test_two_closures_on_one_road_are_told_apart():
    problem = closing(*(replace(each, name="RN2") for each in (STONE_BRIDGE, MILL_BRIDGE)))
    lat, lon = MILL_BRIDGE.points[0]
    assert reopenings(solve(problem))[0] == f"Reopen RN2 at {lat:.4f}, {lon:.4f} first."
    assert basis(problem).count("RN2 at ") == 2


def test_no_route_is_made_up_while_a_road_can_be_reopened():
    texts = [each.text for each in advise(solve(closing(FLOOD))).suggestions]
    assert texts[0] == "Reopen the flood"
    assert not any("Open " in text for text in texts)


def test_a_comparison_names_the_closures_and_speeds_behind_the_times():
    before = closing(STONE_BRIDGE)
    travel = replace(before.roads.travel, closures=(MILL_BRIDGE,))
    after = edited(before, SetTravel(travel.with_speeds({RoadClass.TRACK: 4})))
    assert compare(solve(before), solve(after)).edits[:3] == [
        "Track: 4 km/h, was 10 km/h.",
        "Now closed: Mill Bridge.",
        "No longer closed: Stone Bridge.",
    ]


def test_a_typed_time_that_outlives_its_road_is_named():
    problem = edited(closing(FLOOD), SetCells(Table.TIMES, [0], [0], 30))
    route = f"{problem.sources.names[0]} → Alder"
    assert caveats(problem) == [f"{route} has no open road, but keeps the time that was typed."]
