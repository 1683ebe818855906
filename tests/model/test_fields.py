"""What the optional numbers of a line may be, and that edits keep them."""

from datetime import UTC, datetime

import numpy as np
import pytest

from tmtp_desktop import InputError, Problem
from tmtp_desktop.model import edits
from tmtp_desktop.model.fields import LEAST, LINE_FIELDS
from tmtp_desktop.model.side import Side


def problem(**changes):
    given = {"supply_relations": ["<=", "between"], "supply_least": [None, 4]} | changes
    return Problem.from_arrays([[1, 2], [3, 4]], [5, 6], [7, 8], **given)


def with_every_field():
    return problem(
        demand_relations=["between", ">="],
        demand_least=[0.5, None],
        vehicle_loads=[2, 3],
        vehicles=[1, None],
        turnaround=[None, 0.25],
        ready=[1, 2],
        due=[30, None],
        source_lat=[-11.7, 0],
        source_lon=[43.25, -180],
        destination_lat=[90, None],
        destination_lon=[1, None],
    )


def test_each_relation_gives_its_bounds():
    sources, destinations = with_every_field().sources, with_every_field().destinations
    assert [*sources.lower, *destinations.lower] == [0, 4, 0.5, 8]
    assert [*sources.upper, *destinations.upper] == [5, 6, 7, np.inf]


def test_a_least_counts_in_the_problems_decimals_and_a_time_does_not():
    assert problem(supply_least=[None, 4.25]).decimals == 2
    assert problem(ready=[0.25, None]).decimals == 0


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"supply_least": [None, 7]}, "least amount of O2 is 7, which is above its most, 6"),
        ({"supply_least": None}, "O2 has a range with no least"),
        ({"supply_least": [1, 4]}, "O1 has a least amount, so its relation must be between"),
        ({"ready": [0, -1]}, "ready time of O2 is -1, and cannot be negative"),
        ({"ready": [0]}, "There are 1 ready times for 2 sources"),
        ({"due": [np.inf, 1]}, "due time of D1 is inf, .* Leave it empty for any time"),
        ({"due": ["noon", 1]}, 'due time of D1 is "noon", which is not a number'),
        ({"turnaround": [None, 1]}, "O2 has a turnaround but no vehicle load"),
        ({"vehicles": [2, None]}, "O1 has a number of vehicles but no vehicle load"),
        ({"vehicles": [1, 2.5], "vehicle_loads": [1, 1]}, "O2 is 2.5, and must be a whole number"),
        ({"vehicles": [0, 2], "vehicle_loads": [1, 1]}, "O1 is 0, and must be a whole number"),
        ({"source_lat": [0, -91]}, "latitude of O2 is -91, and must be from -90 to 90"),
        ({"destination_lon": [181, 0]}, "longitude of D1 is 181, and must be from -180 to 180"),
        ({"shortage": "fair"}, 'shortage is "fair". Write share'),
        ({"starts_at": "2027-03-01"}, "Write a local date and time"),
        ({"starts_at": datetime(2027, 3, 1, tzinfo=UTC)}, "with no time zone"),
        ({"goods_unit": 5}, "unit of the goods .* must be text"),
    ],
)
def test_a_bad_value_is_refused_with_the_place_and_the_cause(changes, message):
    with pytest.raises(InputError, match=message):
        problem(**changes)


@pytest.mark.parametrize("side", Side)
def test_undoing_a_removal_brings_back_every_field(side):
    whole = with_every_field()
    assert {*whole.sources.fields, *whole.destinations.fields} == set(LINE_FIELDS)
    smaller, inverse = edits.RemoveLines(side, [0]).apply(whole)
    assert inverse.apply(smaller)[0] == whole


def test_a_line_that_leaves_its_range_loses_its_least_until_that_is_undone():
    changed, inverse = edits.SetLines(Side.SOURCES, [1], relations=["="]).apply(problem())
    assert LEAST not in changed.sources.fields
    assert inverse.apply(changed)[0] == problem()
