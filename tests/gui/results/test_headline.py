import numpy as np
import pytest
from PySide6.QtCore import Qt

from tests.gui.results.solving_moves import (
    at_first_step,
    many_steps,
    paper,
    set_time,
    settle,
    solve_problem,
)
from tests.gui.user import click
from tmtp_desktop.gui.results import headline as module
from tmtp_desktop.model.problem import Problem


@pytest.fixture
def headline(qtbot, controller):
    headline = module.Headline(controller)
    qtbot.addWidget(headline)
    headline.resize(880, headline.height())
    headline.show()
    return headline


def test_its_solve_button_leads_to_the_answer_in_words(qtbot, controller, headline):
    assert headline.title.text() == "Not solved yet"
    click(headline, "Solve")
    settle(qtbot, controller)
    assert headline.title.text() == "Everything arrives within 9 h. No plan is faster."
    assert "2320" in headline.details.text()
    assert not headline.button.isVisible()


def test_a_blank_problem_invites_a_table(document, headline):
    document.replace(Problem.from_arrays([[None]], [None], [None]), name="Untitled")
    assert "paste" in headline.details.text()


def test_an_outdated_answer_is_marked_in_words_at_the_same_height(
    qtbot, document, controller, headline
):
    solve_problem(qtbot, controller, paper())
    height = headline.height()
    set_time(document, 2, 4, 8)
    assert (headline.title.text(), headline.height()) == ("This result is out of date", height)
    click(headline, "Solve")
    settle(qtbot, controller)
    assert "within 8 h" in headline.title.text()


def test_a_long_solve_shows_its_step_and_can_be_stopped(qtbot, controller, headline, monkeypatch):
    monkeypatch.setattr(module, "_QUIET_MILLISECONDS", 0)
    seen = []

    def look_and_stop():
        # The solver waits for this slot to return once its queue is full, so it is still running.
        while not headline.progress.isVisible():
            controller.changed.emit()
        seen.append(headline.details.text())
        click(headline, "Stop")

    at_first_step(controller, look_and_stop)
    assert solve_problem(qtbot, controller, many_steps()) is None
    assert seen[0].startswith("Filling the table: step 1,")
    assert headline.title.text().startswith("Stopped")


def test_a_draft_names_what_is_missing_as_plain_text(qtbot, controller, headline):
    draft = Problem.from_arrays([[1]], [np.nan], [1], source_names=["<b>x</b>"])
    solve_problem(qtbot, controller, draft)
    assert "<b>x</b>" in headline.details.text()
    assert headline.details.textFormat() is Qt.TextFormat.PlainText
    assert "&lt;b&gt;" in headline.details.toolTip()


def test_a_deadline_that_cannot_be_met_can_be_dropped(qtbot, controller, headline):
    solve_problem(qtbot, controller, paper(), deadline=5)
    assert headline.title.text() == "No plan meets every limit by 5 h."
    click(headline, "Drop the Deadline")
    assert settle(qtbot, controller).time == 9


def test_after_an_edit_it_says_what_the_time_was(qtbot, document, controller, headline):
    solve_problem(qtbot, controller, paper())
    set_time(document, 2, 4, 8)
    for _ in range(2):
        controller.solve()
        settle(qtbot, controller)
        assert (
            headline.title.text() == "Everything arrives within 8 h (was 9 h). No plan is faster."
        )
    solve_problem(qtbot, controller, paper())
    assert "was" not in headline.title.text()


def test_amounts_without_times_are_not_told_as_having_no_plan(document, controller, headline):
    controller.set_as_i_type(True)
    document.replace(Problem.from_arrays([[None]], [5], [5]), name="Lists")
    assert (headline.title.text(), controller.state.name) == (
        "The travel times are missing",
        "IDLE",
    )
