import pytest

from tests.gui.results.solving_moves import paper, set_time, settle, solve_problem
from tmtp_desktop import Problem, save


def two_depots(time):
    return Problem.from_arrays([[time], [5]], [9, 9], [4], ["<="] * 2, time_unit="h")


def rows(view):
    columns = view.listing.columns
    return {tuple(each.text(row) for each in columns) for row in range(view.listing.rowCount())}


@pytest.fixture
def page(panel):
    return panel.compare


def test_a_kept_answer_is_compared_with_each_later_one(qtbot, document, controller, panel, page):
    solve_problem(qtbot, controller, two_depots(2))
    assert not panel.isTabVisible(panel.indexOf(page))
    page.keep.trigger()
    set_time(document, 0, 0, 7)
    controller.solve()
    settle(qtbot, controller)
    qtbot.waitUntil(lambda: "from 2 h to 5 h" in page.summary.text())
    assert rows(page.destinations) == {("D1", "4", "4", "2 h", "5 h")}
    assert rows(page.shipments) == {("O1", "D1", "4", "0"), ("O2", "D1", "0", "4")}
    page.drop.trigger()
    assert not panel.isTabVisible(panel.indexOf(page))


def test_another_file_can_be_the_baseline(qtbot, controller, page, user, path):
    save(two_depots(1), path)
    solve_problem(qtbot, controller, two_depots(2))
    user.will_choose(path)
    page.with_file.trigger()
    qtbot.waitUntil(lambda: "from 1 h to 2 h" in page.summary.text())
    assert path.name in page.heading.text()


def test_a_file_that_cannot_be_read_leaves_no_baseline(qtbot, page, user, path):
    path.write_text("{")
    user.will_choose(path)
    page.with_file.trigger()
    qtbot.waitUntil(lambda: bool(user.warnings))
    assert page.baseline is None


def test_an_outdated_answer_cannot_be_kept(qtbot, document, controller, page):
    solve_problem(qtbot, controller, paper())
    set_time(document, 0, 0, 7)
    assert not page.keep.isEnabled()
