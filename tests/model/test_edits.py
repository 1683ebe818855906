import numpy as np
import pytest

from tmtp_desktop import InputError, Problem
from tmtp_desktop.model import edits
from tmtp_desktop.model.fields import VEHICLE_LOAD
from tmtp_desktop.model.lines import Lines
from tmtp_desktop.model.problem import Table
from tmtp_desktop.model.side import Side

TIMES = np.arange(9).reshape(3, 3)
PROBLEM = Problem.from_arrays(
    TIMES,
    [1, 2, 3],
    [3, 2, 1],
    ["<=", "=", ">="],
    [">=", "<=", "="],
    costs=TIMES + 1,
    capacities=TIMES + 2,
    plan=TIMES,
    vehicle_loads=[4, None, 2],
    title="April",
)
NEW_SOURCES = Lines.of(Side.SOURCES, [7, 8], names=["A", "B"])


@pytest.mark.parametrize(
    "edit",
    [
        edits.SetCells(Table.TIMES, [0, 1], [1, 2], None),
        edits.SetCells(Table.COSTS, [2, 0], [0, 2], [[1, 2], [3, 4]]),
        edits.SetTable(Table.CAPACITIES, TIMES),
        edits.SetLines(
            Side.SOURCES, [2, 0], relations=["=", "="], fields={VEHICLE_LOAD: [None, None]}
        ),
        edits.RemoveLines(Side.SOURCES, [0, 2]),
        edits.SetTable(Table.COSTS, None),
        edits.SetLines(Side.SOURCES, [0, 1], names=["O2", "O1"], fields={VEHICLE_LOAD: [5, 6]}),
        edits.InsertLines([0, 4], NEW_SOURCES),
        edits.RemoveLines(Side.DESTINATIONS, [0, 2]),
        edits.SetDetails("May", "h"),
        edits.SetProblem(Problem.from_arrays([[1]], [1], [1])),
        edits.Batch([edits.RemoveLines(Side.SOURCES, [0]), edits.InsertLines([1, 2], NEW_SOURCES)]),
    ],
    ids=lambda edit: type(edit).__name__,
)
def test_an_edit_is_undone_and_redone_by_its_inverses(edit):
    changed, inverse = edit.apply(PROBLEM)
    restored, again = inverse.apply(changed)
    assert changed != PROBLEM == restored
    assert again.apply(restored)[0] == changed


def test_inserted_lines_end_up_at_their_positions_with_blank_cells():
    changed, _ = edits.InsertLines([0, 3], NEW_SOURCES).apply(PROBLEM)
    assert changed.sources.names == ("A", "O1", "O2", "B", "O3")
    assert np.isnan(changed.times[:, 0]).tolist() == [True, False, False, True, False]
    assert changed.plan[:, 1].tolist() == [0, 1, 4, 0, 7]


def test_the_inverse_holds_the_changed_cells_and_not_the_table():
    _, inverse = edits.SetCells(Table.TIMES, [1], [2], 50).apply(PROBLEM)
    assert inverse.values.tolist() == [[5]]
    assert not np.shares_memory(inverse.values, PROBLEM.times)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (edits.SetCells(Table.TIMES, [2], [1], -1), "The time from O3 to D2 is -1"),
        (edits.SetCells(Table.COSTS, [2], [1], None), "The cost from O3 to D2 is missing"),
        (edits.SetLines(Side.SOURCES, [0], names=["O3"]), "both named"),
        (edits.RemoveLines(Side.SOURCES, [0, 1, 2]), "at least one source"),
    ],
)
def test_an_edit_that_would_break_the_problem_is_refused(edit, message):
    with pytest.raises(InputError, match=message):
        edit.apply(PROBLEM)


def test_a_large_edit_is_undone_by_putting_the_old_arrays_back():
    problem = Problem.from_arrays(np.ones((100, 2000)), np.ones(100), np.ones(2000))
    edit = edits.Batch(
        [
            edits.SetCells(Table.TIMES, range(100), range(2000), 2),
            edits.SetLines(Side.DESTINATIONS, range(2000), amounts=np.zeros(2000)),
        ]
    )
    changed, inverse = edit.apply(problem)
    restored, again = inverse.apply(changed)
    assert restored.times is problem.times
    assert restored.destinations is problem.destinations
    assert again.apply(restored)[0].times is changed.times


@pytest.mark.parametrize("positions", [[0], [1, 2], [0, 2]])
@pytest.mark.parametrize("side", Side)
def test_removed_lines_leave_the_others_and_come_back_whole(side, positions):
    changed, inverse = edits.RemoveLines(side, positions).apply(PROBLEM)
    kept = [line for line in range(3) if line not in positions]
    assert changed.capacities.tolist() == (TIMES + 2).take(kept, axis=side).tolist()
    assert inverse.apply(changed)[0] == PROBLEM
