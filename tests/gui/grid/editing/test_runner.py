"""Large changes run beside the window."""

import numpy as np
from PySide6.QtWidgets import QApplication

from tests.gui.grid.planner import large
from tmtp_desktop.model.edits import SetDetails


def test_a_large_delete_shows_progress_and_undoes_in_one_step(edit):
    planner = edit(large())
    planner.press("Ctrl+A", "Del")
    assert planner.status == "Deleting…"
    assert planner.editor.status_line.progress_bar.isVisible()
    planner.wait()
    assert np.isnan(planner.problem.times).all()
    assert not planner.editor.status_line.progress_bar.isVisible()
    planner.undo()
    assert planner.problem == large()


def test_cancel_leaves_the_problem_as_it_was(edit):
    planner = edit(large())
    planner.press("Ctrl+A", "Del")
    planner.click_on(planner.editor.status_line.cancel_button)
    planner.editor.shut_down()
    QApplication.processEvents()
    assert planner.problem == large()


def test_a_change_under_way_is_dropped_if_the_problem_moves_on(edit):
    planner = edit(large())
    planner.press("Ctrl+A", "Del")
    planner.document.apply("Title", SetDetails("May", ""))
    planner.editor.shut_down()
    QApplication.processEvents()
    assert planner.status == "Deleting was cancelled, because the problem changed."
    assert not np.isnan(planner.problem.times).any()


def test_an_entry_during_a_large_change_is_refused_in_sight(edit):
    planner = edit(large())
    planner.press("Ctrl+A", "Del")
    assert not planner.view.model().setData(planner.view.currentIndex(), "7")
    assert "still under way" in planner.status
