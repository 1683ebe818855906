"""Too little stock, from the paste to the saved file: nobody goes without unseen."""

import pytest
from PySide6.QtWidgets import QApplication, QDialog

from tests.gui.user import click, pick, press, type_in_cell
from tmtp_desktop import Problem
from tmtp_desktop.gui.results.listing import BAR_ROLE
from tmtp_desktop.resources import EXAMPLES

TABLE = "\tNear\tMid\tFar\tSupply\nDepot\t1\t2\t5\t60\nDemand\t30\t30\t20\t\n"


def paste(window, text=TABLE):
    QApplication.clipboard().setText(text)
    pick(window, "Edit", "Paste")


def listed(view):
    model = view.listing
    columns = range(model.columnCount())
    return [[model.index(row, at).data() for at in columns] for row in range(model.rowCount())]


@pytest.fixture
def window(windows, answer):
    paste(window := windows.add())
    answer(window)
    return window


def test_a_short_paste_starts_on_fair_shares_and_shows_both_outcomes(window, qtbot):
    fair, fastest = window.shortage.buttons.values()
    assert fair.isChecked()
    qtbot.waitUntil(lambda: fastest.text() == "Be fastest: 1 gets nothing, done in 2")
    assert fair.text() == "Share fairly: everyone gets 75%, done in 5"


def test_the_paste_and_its_fair_start_are_undone_together(window):
    press(window, "Ctrl+Z")
    assert window.document.problem.is_blank
    assert not window.shortage.isVisible()


def test_a_short_import_starts_on_fair_shares(windows, user, tmp_path):
    (table := tmp_path / "short.csv").write_text(TABLE.replace("\t", ","))
    window = windows.add()
    user.will(QDialog, lambda dialog: press(dialog, "Return"))
    window.files.open(table)
    assert window.document.problem.shortage == "share"


def test_next_weeks_file_is_reloaded_unasked_in_one_step_and_shared(windows, user, tmp_path):
    (table := tmp_path / "week.csv").write_text(TABLE.replace("\t", ",").replace("60", "80"))
    window = windows.add()
    assert not window.imports.reload.isEnabled()
    user.will(QDialog, lambda dialog: press(dialog, "Return"))
    window.files.open(table)
    first = window.document.problem
    table.write_text(TABLE.replace("\t", ","))
    pick(window, "File", "Reload from Source")
    problem = window.document.problem
    assert (problem.sources.amounts.tolist(), problem.shortage) == ([60], "share")
    assert any(each.startswith("Reloaded week.csv") for each in window.notices.notices)
    press(window, "Ctrl+Z")
    assert window.document.problem == first


def test_outcomes_that_do_not_fit_side_by_side_are_stacked(window, qtbot):
    fair, fastest = window.shortage.buttons.values()
    qtbot.waitUntil(lambda: "done in" in fastest.text())
    window.shortage.setFixedWidth(fair.sizeHint().width() + fastest.sizeHint().width())
    qtbot.waitUntil(lambda: fair.x() == fastest.x())


def test_who_gets_nothing_heads_the_window_also_after_reopening(window, answer, path, qtbot):
    window.shortage.buttons[False].click()
    window.files.save_to(path)
    window.files.new()
    window.files.open(path)
    assert answer(window).time == 2
    assert window.headline.title.text() == "Far gets nothing."
    assert window.headline.icon_name != "check"
    click(window.headline, "Who Gets What")
    view = window.results.destinations.view
    qtbot.waitUntil(view.isVisible)
    assert listed(view)[0] == ["Far", "20", "0", "0%", "–"]
    assert [view.listing.index(row, 3).data(BAR_ROLE) for row in range(3)] == [0, 1, 1]


def test_a_later_paste_leaves_the_users_choice_alone(window):
    window.shortage.buttons[False].click()
    type_in_cell(window, (1, 1), "1")
    paste(window, "3")
    assert window.document.problem.shortage == ""


def test_the_papers_table_shows_no_choice_and_a_green_tick(window, answer, path):
    window.document.undo_stack.setClean()
    window.files.open(path)
    answer(window)
    assert not window.shortage.isVisible()
    assert window.headline.icon_name == "check"


def test_nothing_has_to_move_offers_to_deliver_the_needs(window, answer):
    limits = Problem.from_arrays([[1, 4]], [10], [3, 5], ["<="], ["<=", "<="])
    window.document.replace(limits, name="Limits")
    assert not answer(window).shipments
    assert "at most" in window.headline.details.text()
    click(window.headline, "Deliver What Is Needed")
    assert [each.amount for each in answer(window).shipments] == [3, 5]


def test_the_example_tells_its_levels_clock_times_and_unit(window, answer, qtbot):
    window.document.undo_stack.setClean()
    window.files.open_example(EXAMPLES / "short_of_rice.tmtp")
    answer(window)
    qtbot.waitUntil(lambda: "25%" in window.results.why.levels.text())
    assert "Rail Yard" in window.results.why.levels.text()
    window.results.setCurrentWidget(page := window.results.destinations)
    qtbot.waitUntil(page.view.isVisible)
    assert ["Gorse Hill", "32", "8", "25%", "06:40"] in listed(page.view)
    assert page.caption.text() == "They need 520 bags and receive 390."


def test_a_due_time_that_cannot_be_met_gives_the_earliest_that_can(window, answer, qtbot):
    late = Problem.from_arrays([[2.25]], [5], [5], due=[1], time_unit="h")
    window.document.replace(late, name="Late")
    assert answer(window).time is None
    qtbot.waitUntil(lambda: "2 h 15 min" in window.results.why.delivery_text.text())


def test_with_a_village_cut_off_the_others_still_get_a_plan(window, answer):
    window.document.replace(Problem.from_arrays([[1, None]], [10], [6, 4]), name="Cut off")
    assert answer(window).time is None
    click(window.headline, "Share What Can Be Delivered")
    assert [each.amount for each in answer(window).shipments] == [6]
    assert window.headline.title.text() == "D2 gets nothing."


def test_a_pasted_table_that_raises_a_question_is_previewed(window, user):
    user.will(QDialog, QDialog.reject)
    window.document.undo_stack.undo()
    paste(window, "From\tTo\tTime\nA\tX\t1\nA\tX\t2\nA\tY\t3\nB\tX\t4\nB\tY\t5\n")
    assert (len(user.questions), window.document.problem.is_blank) == (1, True)
