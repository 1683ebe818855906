from tmtp_desktop import Problem
from tmtp_desktop.gui.grid.editing.structure import details_changed


def test_clock_times_in_hours_become_whole_minutes():
    problem = Problem.from_arrays([[7 / 60, 2 / 3]], [2], [1, 1], time_unit="h")
    converted, _ = details_changed(problem, "", "min", convert=True).edit.apply(problem)
    assert converted.times.tolist() == [[7, 40]]
