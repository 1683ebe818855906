"""Drawing loops by hand, and the replay's offers, through the real window."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from benchmarks.families import clustered
from tests.analysis.test_by_hand import BEST
from tests.analysis.test_frames import TABLE_5_5, TABLE_5_7
from tests.gui.user import click, menu_item, pick, press, type_in_cell
from tmtp_desktop.gui.document import Selection
from tmtp_desktop.model.edits import SetCells, SetTable
from tmtp_desktop.model.problem import Table
from tmtp_desktop.resources import EXAMPLES


@pytest.fixture
def solved(window, answer):
    window.resize(1366, 768)
    answer(window)
    return window


@pytest.fixture
def on_first_plan(solved):
    solved.trace.go_to(6)
    solved.trace.playhead.step(-1)
    return solved


@pytest.fixture
def click_cell(qtbot):
    def click_cell(window, row, column):
        qtbot.wait(1)  # for the layout
        stage = window.trace.drawing.board if window.trace.drawing else window.trace.stage
        table = stage.table()
        centre = (
            stage.origin(table) + table.cell(*table.scene.spot_of((row - 1, column - 1))).center()
        )
        qtbot.mouseClick(stage, Qt.MouseButton.LeftButton, pos=centre.toPoint())

    return click_cell


def plan(window):
    return window.trace.drawing.drawing.sketch.position.table().tolist()


def words(window):
    return window.trace.drawing.caption.sentence.text()


def enter_own(window, own):
    window.document.apply("Edit", SetTable(Table.PLAN, own))
    pick(window, "Problem", "Enter My Plan")


def test_clicks_on_a_finished_plan_draw_a_loop_and_shift_it(on_first_plan, click_cell):
    window = on_first_plan
    click_cell(window, 1, 1)
    assert window.trace.drawing is None
    click_cell(window, 3, 1)
    assert "O3 sends exactly 140, so the arm cannot end here." in words(window)
    click_cell(window, 2, 2)
    assert "not in line" in window.trace.drawing.caption.refusal.text()
    click_cell(window, 3, 5)
    click_cell(window, 2, 1)
    assert window.trace.drawing.bar.theta.value() == 40
    click(window.trace.drawing.bar, "Shift")
    assert plan(window) == TABLE_5_7
    assert window.document.problem.plan is None
    assert not window.document.is_modified


def test_the_keyboard_alone_draws_shifts_and_undoes(on_first_plan):
    window = on_first_plan
    for keys in ("Ctrl+L", "Space", "Up", "Space", "Down", *["Right"] * 4, "Space", "Return"):
        press(window, keys)
    assert plan(window) == TABLE_5_7
    assert menu_item(window, "Edit", "Undo").text() == "&Undo Shift"
    press(window, "Ctrl+Z")
    assert plan(window) == TABLE_5_5
    assert words(window).startswith("The time falls from 11")
    press(window, "Ctrl+Y")
    assert plan(window) == TABLE_5_7


def test_a_smaller_theta_can_be_typed(on_first_plan, qtbot):
    window = on_first_plan
    press(window, "Ctrl+L")
    press(window, "H")
    theta = window.trace.drawing.bar.theta
    qtbot.waitUntil(theta.isEnabled)
    theta.setFocus()
    theta.selectAll()
    qtbot.keyClicks(theta, "15")
    click(window.trace.drawing.bar, "Shift")
    assert plan(window)[2][0] == 25
    assert window.trace.drawing.board.hasFocus()


def test_a_theta_that_is_too_large_becomes_the_largest(on_first_plan, qtbot):
    press(on_first_plan, "Ctrl+L")
    press(on_first_plan, "H")
    theta = on_first_plan.trace.drawing.bar.theta
    qtbot.waitUntil(theta.isEnabled)
    theta.selectAll()
    qtbot.keyClicks(theta, "55")
    assert theta.value() == 40


def test_the_columns_stay_under_the_pointer_as_a_loop_is_drawn(solved, answer, qtbot):
    solved.files.open_example(EXAMPLES / "short_of_rice.tmtp")
    answer(solved)
    pick(solved, "Replay", "Draw a Loop")
    board = solved.trace.drawing.board
    qtbot.wait(20)

    def cells():
        table = board.table()
        return {table.scene.route_at(spot): table.cell(*spot) for spot in table.scene.routes}

    before = cells()
    press(solved, "Space")
    assert board.table().scene.arms
    assert cells() == before


def test_hints_lead_to_the_best_plan_which_can_be_kept_as_ones_own(on_first_plan, qtbot):
    window = on_first_plan
    pick(window, "Replay", "Draw a Loop")
    page = window.trace.drawing
    for _ in range(3):
        click(page.bar, "Hint")
        qtbot.waitUntil(page.bar.shift.isEnabled)
        click(page.bar, "Shift")
    qtbot.waitUntil(lambda: "This is the best plan" in words(window))
    assert "O3 must send 140" in words(window)
    assert [line.name for line in page.board.table().scene.lines[0] if line.in_proof] == ["O3"]
    assert not page.bar.hint.isEnabled()
    click(page.bar, "Keep as My Plan")
    assert (window.trace.drawing, window.document.problem.plan.tolist()) == (None, BEST)
    pick(window, "Edit", "Undo Keep as My Plan")
    assert window.document.problem.plan is None


def test_a_plan_that_is_still_being_filled_cannot_be_drawn_on(solved):
    solved.trace.go_to(3)
    assert not menu_item(solved, "Replay", "Draw a Loop").isEnabled()


def test_an_edit_ends_the_drawing_and_gives_undo_back(on_first_plan):
    window = on_first_plan
    pick(window, "Replay", "Draw a Loop")
    press(window, "Space")
    type_in_cell(window, (1, 1), "7")
    assert window.trace.drawing is None
    pick(window, "Edit", "Undo")
    assert window.document.problem.times[0, 0] == 8


def test_a_student_draws_on_my_plan_and_the_exercise_stays_unsolved(window, qtbot):
    window.document.replace(replace(window.document.problem, is_exercise=True), name="Exercise")
    enter_own(window, TABLE_5_5)
    status = window.editor.status_line
    qtbot.waitUntil(lambda: status.shown.text.endswith("Loops can make it faster."))
    press(window, "Ctrl+L")
    assert plan(window) == TABLE_5_5
    press(window, "F11")
    press(window, "H")
    qtbot.waitUntil(window.trace.drawing.bar.shift.isEnabled)
    press(window, "Return")
    assert not window.editor.isVisible()
    assert window.document.problem.plan.tolist() == TABLE_5_7
    press(window, "Ctrl+Z")
    assert window.document.problem.plan.tolist() == plan(window) == TABLE_5_5
    assert window.solver.solution is None


def test_the_key_draws_on_my_plan_and_the_replays_button_on_the_replays(solved):
    enter_own(solved, TABLE_5_5)
    press(solved, "Ctrl+L")
    assert plan(solved) == TABLE_5_5
    click(solved.trace.drawing.bar, "Close")
    solved.editor.setFocus()
    click(solved.trace.controls, "Draw a Loop")
    assert plan(solved) == BEST
    click(solved.editor.status_line, "Draw a Loop")
    assert plan(solved) == TABLE_5_5


def test_my_plan_says_when_it_is_the_best_and_offers_no_loop_while_it_breaks_a_limit(solved, qtbot):
    status, page = solved.editor.status_line, solved.editor.tabs.plan_page
    enter_own(solved, BEST)
    qtbot.waitUntil(lambda: "This is the best plan" in status.shown.text)
    assert "O3 must send 140" in status.shown.text
    enter_own(solved, [[1, 0, 0, 0, 0], *BEST[1:]])
    assert "best" not in status.shown.text
    assert not page.draw_button.isEnabled()


def test_any_cell_of_a_large_table_can_be_reached(window, answer, qtbot):
    window.resize(1366, 768)
    window.document.replace(clustered(20, 200).problem(), name="Large")
    answer(window)
    pick(window, "Replay", "Draw a Loop")
    board, seen = window.trace.drawing.board, set()
    qtbot.waitUntil(board.scroll_bars[1].isVisible)
    for _ in range(210):
        seen.add(board.current[1])
        assert board.table().scene.spot_of(board.current)
        qtbot.keyClick(board, Qt.Key.Key_Right)
    assert len(seen) == 200
    window.document.select(Selection(routes=frozenset([(17, 123)])))
    assert board.current == (17, 123)
    assert board.table().scene.spot_of((17, 123))


def test_one_click_runs_the_method_where_a_flow_answered_first(window, answer, qtbot):
    window.document.replace(clustered(5, 2500).problem(), name="Large")
    by_flow, offer = answer(window), window.trace.commands.offer
    assert (by_flow.start, offer.isVisible()) == ("quick", True)
    assert "min-cost flow" in window.trace.caption.sentence.text()
    pick(window, "Replay", "Run the Open Loops")
    by_loops = answer(window)
    assert (by_loops.start, by_loops.shipments) == ("paper", by_flow.shipments)
    assert window.trace.playhead.frames.solution is by_loops
    assert not offer.isVisible()


def test_after_an_edit_either_replay_can_be_seen(window, answer):
    window.document.replace(clustered(10, 60).problem(), name="Large")
    slowest = max(answer(window).shipments, key=lambda each: each.time)
    window.document.apply("Edit", SetCells(Table.TIMES, *zip(slowest.route), 99_999))
    whole = answer(window)
    pick(window, "Replay", "From the Last Plan")
    short = answer(window)
    pick(window, "Replay", "Show the Whole Method")
    assert [each.start for each in (whole, short, answer(window))] == ["paper", "previous", "paper"]
    assert short.shipments == whole.shipments
    assert any(step.relieved == slowest.route for step in short.steps)


def test_the_papers_small_table_offers_the_last_plan_only_after_an_edit(solved, answer):
    assert not solved.trace.commands.offer.isVisible()
    type_in_cell(solved, (3, 5), "12")
    answer(solved)
    pick(solved, "Replay", "From the Last Plan")
    assert answer(solved).start == "previous"


def test_an_edit_of_an_unused_route_moves_no_shipment(window, answer):
    arrays = clustered(20, 200)
    window.document.replace(arrays._replace(times=arrays.times // 1800).problem(), name="Ties")
    before = answer(window)
    for destination in range(3):
        source = next(at for at in range(20) if (at, destination) not in before.units)
        window.document.apply("Edit", SetCells(Table.TIMES, [source], [destination], 999))
        assert (answer(window).start, answer(window).units) == ("paper", before.units)
    pick(window, "Replay", "From the Last Plan")
    assert {step.phase for step in answer(window).steps} == {"start"}


def test_a_replay_key_at_the_end_leaves_the_grids_cursor_alone(solved):
    view = solved.editor.tabs.view
    view.setFocus()
    before = view.currentIndex()
    press(solved, "Alt+Left")
    for _ in range(2):
        press(solved, "Alt+Right")
    assert view.currentIndex() == before
    press(solved, "Alt+Left")
    assert solved.trace.controls.counter.text() == "Step 9 of 9"


def test_the_replay_fills_the_window_and_its_drawing_grows(solved, qtbot):
    def sizes():
        return solved.trace.stage.table().pens.em, solved.trace.caption.fontInfo().pixelSize()

    qtbot.wait(10)
    small = sizes()
    press(solved, "F11")
    qtbot.waitUntil(lambda: all(now > 1.2 * was for now, was in zip(sizes(), small, strict=True)))
    assert not solved.editor.isVisible()
    assert not solved.trace.stage.table().scene.left_out
    filling = sizes()
    solved.trace.set_zoom(1.5)
    qtbot.wait(10)
    assert sizes()[0] >= filling[0]
    solved.trace.set_zoom(1)
    press(solved, "Esc")
    assert solved.editor.isVisible()
    qtbot.waitUntil(lambda: sizes() == small)
