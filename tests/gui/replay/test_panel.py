import pytest
from PySide6.QtCore import QAbstractAnimation, QEvent, QPoint, Qt
from PySide6.QtGui import QAction, QColor, QHelpEvent, QPalette
from PySide6.QtTest import QAbstractItemModelTester
from PySide6.QtWidgets import QApplication, QToolTip, QWidget

from tests.gui.replay.replay_moves import feed, shown
from tests.gui.user import click
from tmtp_desktop import Problem, solve
from tmtp_desktop.gui.replay.scene import Blocked
from tmtp_desktop.gui.tasks import TaskRunner
from tmtp_desktop.gui.widgets.boxes import column
from tmtp_desktop.solver.solution import Start

Key = Qt.Key
ANSWER = 15
"""The example has three openings, nine steps and three plans before its answer."""


def test_an_empty_panel_offers_no_action(panel):
    assert not any(action.isEnabled() for action in panel.commands.all if not action.isCheckable())
    assert not panel.stage.isVisible()


def test_a_solution_opens_on_its_answer(solved):
    assert shown(solved) == ANSWER
    assert solved.controls.counter.text() == "Result"
    assert "O3 must send 140" in solved.caption.sentence.text()


def test_clearing_the_solution_empties_the_panel(solved):
    solved.show_solution(None)
    assert solved.steps.model().rowCount() == 0
    assert not solved.stage.isVisible()
    assert not any(action.isEnabled() for action in solved.commands.all if not action.isCheckable())


def test_a_problem_with_no_plan_shows_who_is_short(panel):
    panel.show_solution(solve(Problem.from_arrays([[1]], [1], [5], ["<="], ["="])))
    assert panel.caption.heading.text() == "No plan exists"
    assert panel.stage.table().scene.lines[1][0].in_proof
    assert not panel.commands.play.isEnabled()


def test_the_buttons_move_through_the_steps(solved):
    labels = "First Step", "Next Step", "Next Step", "Step Back", "Last Step"
    assert [click(solved, label) or shown(solved) for label in labels] == [0, 1, 2, 1, ANSWER]


@pytest.mark.parametrize("modifier", [Qt.KeyboardModifier.NoModifier, Qt.Modifier.ALT])
def test_the_keys_move_through_the_steps_and_stop_at_the_ends(solved, press, modifier):
    keys = Key.Key_Right, Key.Key_Left, Key.Key_Home, Key.Key_Left, Key.Key_Right, Key.Key_End
    modifier = Qt.KeyboardModifier(modifier.value)
    assert [press(key, modifier) or shown(solved) for key in keys] == [15, 14, 0, 0, 1, 15]


def test_dragging_the_slider_scrubs(solved, qtbot):
    slider = solved.controls.slider
    qtbot.mousePress(slider, Qt.MouseButton.LeftButton, pos=QPoint(slider.width() - 5, 8))
    qtbot.mouseMove(slider, QPoint(slider.width() // 3, 8))
    assert shown(solved) == 5
    qtbot.mouseRelease(slider, Qt.MouseButton.LeftButton)


def test_phases_can_be_skipped_both_ways(solved, press):
    keys = [Key.Key_PageUp] * 3 + [Key.Key_PageDown] * 3
    alt = Qt.KeyboardModifier.AltModifier
    assert [press(key, alt) or shown(solved) for key in keys] == [14, 10, 0, 10, 14, 15]


def test_play_starts_over_at_the_end_and_space_pauses(solved, press):
    press(Key.Key_Space)
    assert (shown(solved), solved.commands.play.text()) == (0, "&Pause")
    press(Key.Key_Space)
    assert (solved.playhead.is_playing, solved.commands.play.text()) == (False, "&Play")


def test_play_shows_the_steps_in_order_and_stops_at_the_answer(solved, press, qtbot):
    seen = []
    solved.playhead.moved.connect(lambda: seen.append(solved.playhead.index))
    for _ in range(9):
        press(Key.Key_Plus)
    assert solved.controls.speed.currentText() == "100×"
    press(Key.Key_F8)
    qtbot.waitUntil(lambda: not solved.playhead.is_playing)
    assert seen == sorted(set(seen))
    assert (seen[0], seen[-1]) == (0, ANSWER)
    assert len(seen) > 2


def test_moving_by_hand_or_a_new_solution_pauses(solved, press, paper):
    for interrupt in (lambda: press(Key.Key_Right), lambda: solved.show_solution(paper)):
        solved.playhead.play()
        interrupt()
        assert not solved.playhead.is_playing


def test_a_single_step_is_animated_and_a_jump_is_not(solved, press):
    press(Key.Key_Left)
    assert solved.stage.drawing.state() is QAbstractAnimation.State.Running
    solved.go_to(2)
    assert solved.stage.drawing.state() is QAbstractAnimation.State.Stopped


def test_copy_gives_a_picture_although_the_window_has_its_own_copy(solved, press):
    others = QAction(solved, shortcut="Ctrl+C")
    others.triggered.connect(lambda: QApplication.clipboard().setText("cells"))
    solved.addAction(others)
    pictures, messages = [], []
    solved.message.connect(messages.append)
    for index in (1, 6):
        solved.go_to(index)
        press(Key.Key_C, Qt.KeyboardModifier.ControlModifier)
        pictures.append(QApplication.clipboard().image())
    assert min(picture.width() for picture in pictures) > 1000
    assert pictures[0] != pictures[1]
    assert messages[1] == "“Step 7 of 9” was copied as a picture."


def test_an_outdated_trace_says_so(solved):
    solved.set_outdated(True)
    assert "Out of date" in solved.controls.status.text()
    solved.set_outdated(False)
    assert solved.controls.status.text() == ""


def test_live_steps_appear_in_batches_and_the_newest_is_followed(panel, paper, qtbot):
    model = panel.steps.model()
    QAbstractItemModelTester(model, QAbstractItemModelTester.FailureReportingMode.Fatal, model)
    feed(panel, paper, 3)
    assert model.rowCount() == 0
    qtbot.waitUntil(lambda: model.rowCount() == 6)  # with the three opening frames
    assert (shown(panel), panel.controls.status.text()) == (5, "Solving…")
    for step in paper.steps[3:]:
        panel.add_step(step)
    with qtbot.waitSignal(model.rowsInserted) as batch:
        pass
    assert (batch.args[1:], shown(panel)) == ([6, 14], 14)
    panel.set_running(False)
    panel.show_solution(paper)
    assert (shown(panel), panel.controls.status.text()) == (ANSWER, "")


def test_a_user_who_goes_back_during_a_solve_is_left_there(panel, paper, qtbot):
    feed(panel, paper, 9)
    qtbot.waitUntil(lambda: len(panel.playhead.outline) == 15)
    panel.go_to(2)
    panel.set_running(False)
    panel.show_solution(paper)
    assert (shown(panel), len(panel.playhead.outline)) == (5, 16)


def test_a_stopped_solve_brings_the_earlier_answer_back(solved, paper, large, qtbot):
    feed(solved, large, 50)
    qtbot.waitUntil(lambda: len(solved.playhead.frames.steps) == 50)
    solved.set_running(False)
    qtbot.waitUntil(lambda: solved.playhead.frames.solution is paper)
    assert shown(solved) == ANSWER


def test_steps_of_another_solve_are_not_taken_for_those_of_the_answer(panel, paper, large):
    feed(panel, large, 9)
    panel.show_solution(paper)
    assert panel.playhead.frames.steps == list(paper.steps)


def test_steps_from_the_real_thread_all_arrive(panel, large, qtbot):
    runner = TaskRunner(panel)
    runner.reported.connect(panel.add_step)
    runner.running_changed.connect(panel.set_running)
    runner.succeeded.connect(panel.show_solution)
    with qtbot.waitSignal(runner.succeeded, timeout=60_000):
        runner.start(lambda task: solve(large.problem, "paper", on_step=task.report))
        panel.begin(large.problem, Start.PAPER)
    assert shown(panel) == len(panel.playhead.frames) - 1


def test_names_that_look_like_markup_stay_text(panel):
    problem = Problem.from_arrays([[4]], [1], [1], source_names=["<b>x</b>"])
    panel.show_solution(solve(problem))
    panel.go_to(0)
    stage, label = panel.stage, panel.caption.sentence
    point = (stage.origin(stage.table()) + stage.table().anchor((0, 0))).toPoint()
    QApplication.sendEvent(stage, QHelpEvent(QEvent.Type.ToolTip, point, stage.mapToGlobal(point)))
    assert "&lt;b&gt;x&lt;/b&gt; → D1 takes 4." in QToolTip.text()
    QToolTip.hideText()
    assert "&lt;b&gt;" in panel.steps.currentIndex().data(Qt.ItemDataRole.ToolTipRole)
    assert "<b>x</b>" in label.text()
    assert label.textFormat() is Qt.TextFormat.PlainText


def test_the_table_follows_a_change_to_a_dark_palette(solved):
    solved.stage.table()
    palette = QPalette(QColor("#333333"))
    solved.setPalette(palette)
    assert solved.stage.table().pens.paper == palette.base().color()


def test_a_taller_panel_shows_more_of_a_long_loop(panel, large, qtbot):
    panel.show_solution(large)
    panel.go_to(max(range(len(large.steps)), key=lambda at: len(large.steps[at].path)))
    qtbot.waitUntil(panel.stage.isVisible)
    rows = panel.stage.table().scene.shape[0]
    panel.resize(1900, 700)
    qtbot.waitUntil(lambda: panel.stage.table().scene.shape[0] > rows)


def test_one_key_goes_from_each_fall_in_time_to_the_next(panel, large, press):
    panel.show_solution(large)
    panel.setFocus()
    press(Key.Key_Home)
    steps, seen = large.steps, []
    while press(Key.Key_F7) or panel.playhead.frame.step:
        seen.append(panel.playhead.frame.done)
    falls = [at for at in range(1, len(steps)) if steps[at].time < steps[at - 1].time]
    assert seen == falls != []
    press(Key.Key_F7, Qt.KeyboardModifier.ShiftModifier)
    assert panel.playhead.frame.done == falls[-1]


def test_the_papers_terms_are_one_switch_away_and_remembered(solved, press, qtbot):
    solved.go_to(6)
    assert not solved.caption.terms.isVisible()
    press(Key.Key_F9)
    assert solved.caption.terms.isVisible()
    assert "case 1(d)" in solved.caption.terms.text()
    assert solved.caption.sentence.text().startswith("O3 → D1 is slowest")
    qtbot.addWidget(other := type(solved)())
    assert other.commands.terms.isChecked()


def test_a_used_route_with_no_time_for_another_trip_is_not_called_too_slow(panel):
    problem = Problem.from_arrays([[2], [5]], [20, 5], [25], vehicle_loads=[20, None])
    panel.show_solution(solve(problem))
    assert panel.stage.table().scene.routes[0, 0].blocked is Blocked.OUT_OF_TRIPS


def test_an_outdated_table_fades_until_it_is_current_again(solved):
    current = solved.stage.grab().toImage()
    solved.set_outdated(True)
    assert solved.stage.grab().toImage() != current
    solved.set_outdated(False)
    assert solved.stage.grab().toImage() == current


def test_zoom_enlarges_the_table_the_words_and_the_list_and_goes_back(solved):
    def sizes():
        return (
            solved.stage.table().pens.em,
            solved.caption.heading.fontInfo().pixelSize(),
            solved.steps.rowHeight(0),
        )

    normal = sizes()
    solved.set_zoom(2)
    assert all(large > 1.7 * small for large, small in zip(sizes(), normal, strict=True))
    solved.set_zoom(1)
    assert sizes() == normal


def test_each_frame_is_announced_for_the_map(solved, press, qtbot):
    with qtbot.waitSignal(solved.frame_shown) as told:
        press(Key.Key_Left)
    frame, milliseconds = told.args
    assert frame.counter == "Step 9 of 9"
    assert milliseconds > 0


def test_beside_a_map_the_panel_keeps_its_bar_and_its_words_in_little_room(solved, qtbot):
    window = column(QWidget(), solved)
    window.resize(1366, 700)
    window.show()
    solved.set_compact(True)
    assert [part.isVisible() for part in (solved.stage, solved.controls, solved.caption)] == [
        False,
        True,
        True,
    ]
    qtbot.waitUntil(lambda: solved.minimumSizeHint().height() <= solved.height() < 150)
    solved.set_compact(False)
    assert solved.stage.isVisible()
    solved.setParent(None)
