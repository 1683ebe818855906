import numpy as np
import pytest

from tests.formats.reading import book_of, lines, read
from tmtp_desktop import InputError
from tmtp_desktop.formats.lists.amounts import with_amounts
from tmtp_desktop.model.side import Side

SOURCES = {
    "vehicle_load": [8, 4],
    "vehicles": [2, 1],
    "turnaround": [15, np.nan],
    "ready": [90, 0],
    "lat": [-11.7, -11.6],
}


def fields(side):
    return {field.name: values.tolist() for field, values in side.fields.items()}


@pytest.mark.parametrize(
    "text",
    [
        """Minutes,Ash,Elm,Supply,Truck load,Trucks,Turnaround,Ready (h),Lat
        North,35,65,60,8,2,15,1.5,-11.7
        Mill,45,20,50,4,1,,0,-11.6
        Demand,40,30
        Due,2 h,180""",
        """from,to,minutes,supply,demand,vehicle_load,vehicles,turnaround,ready time,from_lat,due_h
        North,Ash,35,60,40,8,2,15,90,-11.7,2
        North,Elm,65,60,30,8,2,15,90,-11.7,3
        Mill,Ash,45,50,40,4,1,,0,-11.6,2
        Mill,Elm,20,50,30,4,1,,0,-11.6,3""",
        """Minutes,Ash,Elm
        North,35,65
        Mill,45,20

        Depot,Latitude,Stock,Payload,Fleet size,Reload time,Available from
        Mill,-11.6,50,4,1,,0
        North,-11.7,60,8,2,15 min,1:30

        Shop,Order,Deadline
        Elm,30,180
        Ash,40,120""",
    ],
    ids=["table", "routes", "lists"],
)
def test_fields_are_read_on_both_sides_in_the_unit_of_the_times(text):
    problem = read(text)
    assert problem.times.tolist() == [[35, 65], [45, 20]]
    np.testing.assert_equal(fields(problem.sources), SOURCES)
    assert fields(problem.destinations) == {"due": [120, 180]}


def test_a_list_brings_a_range_and_a_later_one_takes_it_away():
    ranged = with_amounts(
        read(",Ash,Elm\nP,1,2"), {Side.DESTINATIONS: book_of("Shop,Min,Max\nAsh,4,9\nElm,,7")}
    )
    assert lines(ranged.destinations) == "Ash=4-9 Elm<=7"
    plain = with_amounts(ranged, {Side.DESTINATIONS: book_of("Ash,5\nElm,1 to 3")})
    assert lines(plain.destinations) == "Ash=5 Elm=1-3"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",A,Min,Max\nP,1,9,6\nQ,2,3,4\nDemand,5", "Cell D2: the least, 9, is above the most, 6"),
        (
            "from,to,time,due\nA,X,1,5\nA,Y,2,6\nB,X,3,7",
            'the due time of X is "5" in row 2 and "7"',
        ),
        (",A,Supply\nP,1,90-45\nQ,2,3\nDemand,5", "Cell C2: .* least above its most"),
        (
            ",A,Supply,Ready (h)\nP,1,6,2\nDemand,5",
            "Cell D2: the ready time is in h, and the times",
        ),
    ],
)
def test_a_bad_limit_is_refused_with_its_cell(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_coordinates_that_are_not_degrees_do_not_block_the_times():
    problem = read("name,lat,Ash,Elm,Supply\nP,5412000,1,2,6\nQ,5413000,3,4,5\nDemand,,4,7")
    assert not problem.sources.fields
    assert problem.notices[0].startswith("Left out each source latitude. Cell B2")


def test_a_list_may_hold_only_a_field():
    problem = read("Hours,Ash,Elm,Supply\nP,1,2,6\nQ,3,4,5\nDemand,4,7\n\nShop,Due\nElm,9\nAsh,8")
    assert fields(problem.destinations) == {"due": [8, 9]}
