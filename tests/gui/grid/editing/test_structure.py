from dataclasses import replace
from datetime import datetime

import pytest

from tmtp_desktop import InputError, Problem
from tmtp_desktop.gui.grid.editing.structure import details_changed
from tmtp_desktop.model.roads import Roads, Travel


def test_clock_times_in_hours_become_whole_minutes():
    problem = Problem.from_arrays([[7 / 60, 2 / 3]], [2], [1, 1], time_unit="h")
    converted, _ = details_changed(problem, {"time_unit": "min"}, convert=True).edit.apply(problem)
    assert converted.times.tolist() == [[7, 40]]


def test_a_new_unit_converts_every_time_and_marks_none_as_typed():
    fields = {"ready": [0.5], "due": [2, None], "vehicle_loads": [3], "turnaround": [0.25]}
    problem = Problem.from_arrays([[7 / 60, 0.123]], [2], [1, 1], time_unit="h", **fields)
    problem = replace(problem, roads=Roads.pending(Travel(straight_speed=40), problem.times))
    converted, undo = details_changed(problem, {"time_unit": "min"}, convert=True).edit.apply(
        problem
    )
    fields |= {"ready": [30], "due": [120, None], "turnaround": [15]}
    expected = Problem.from_arrays([[7, 7.38]], [2], [1, 1], time_unit="min", **fields)
    assert replace(converted, roads=None) == expected
    assert not converted.roads.typed(converted.times).any()
    assert undo.apply(converted)[0] == problem


def test_a_start_after_a_due_time_is_refused():
    problem = Problem.from_arrays(
        [[1]], [1], [1], due=[2], time_unit="h", starts_at="2027-03-01T06:00"
    )
    with pytest.raises(InputError, match="due time of D1 would lie before the start"):
        details_changed(
            problem, {"starts_at": datetime(2027, 3, 1, 9)}, convert=False, keep_clock=True
        )
