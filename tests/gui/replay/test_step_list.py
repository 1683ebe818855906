from PySide6.QtCore import QPoint, Qt

from tests.gui.replay.replay_moves import feed, shown
from tmtp_desktop import Problem, solve
from tmtp_desktop.analysis.frame import StepFrame

Key = Qt.Key


def titles(panel):
    model = panel.steps.model()
    return [model.index(row, 0).data() for row in range(model.rowCount())]


def test_the_list_moves_the_replay_by_click_and_by_key(solved, qtbot, press):
    solved.go_to(0)
    row = solved.steps.visualRect(solved.steps.model().index(6, 0))
    qtbot.mouseClick(solved.steps.viewport(), Qt.MouseButton.LeftButton, pos=row.center())
    assert shown(solved) == 6
    press(Key.Key_Down)
    assert shown(solved) == 7
    assert solved.controls.counter.text() == "Step 5 of 9"


def test_only_the_rows_in_view_are_put_into_words(panel, large, monkeypatch):
    asked = set()
    monkeypatch.setattr(StepFrame, "title", property(lambda self: asked.add(self.done) or ""))
    panel.show_solution(large)
    panel.grab()
    assert 0 < len(asked) < 30 < len(large.steps)


def test_a_fault_while_painting_the_steps_is_reported_and_survived(qtbot, solved, monkeypatch):
    with monkeypatch.context() as patch, qtbot.captureExceptions() as raised:
        patch.setattr(StepFrame, "title", property(lambda _: 1 / 0))
        solved.grab()
    assert {kind for kind, *_ in raised} == {ZeroDivisionError}


def current_row_is_in_sight(panel):
    steps = panel.steps
    return steps.viewport().rect().contains(steps.visualRect(steps.currentIndex()))


def test_the_list_shows_the_current_row_of_each_new_trace(panel, paper, large, qtbot):
    for solution in (large, paper, large):
        panel.show_solution(solution)
        qtbot.waitUntil(lambda: current_row_is_in_sight(panel))
        assert shown(panel) == len(panel.playhead.frames) - 1


def test_the_list_shows_the_current_row_as_a_live_trace_grows(panel, large, qtbot):
    feed(panel, large, 3)
    qtbot.waitUntil(lambda: panel.playhead.frames is not None)
    for step in large.steps[3:]:
        panel.add_step(step)
    panel.show_solution(large)
    qtbot.waitUntil(lambda: current_row_is_in_sight(panel))
    assert shown(panel) == len(panel.playhead.frames) - 1


def test_the_list_shows_the_current_row_of_a_trace_that_came_while_hidden(panel, large, qtbot):
    panel.hide()
    panel.show_solution(large)
    panel.resize(1366, 220)
    panel.show()
    qtbot.waitUntil(lambda: current_row_is_in_sight(panel))
    assert shown(panel) == len(panel.playhead.frames) - 1


def test_the_list_keeps_the_current_row_in_sight_when_it_shrinks(panel, large, qtbot):
    panel.show_solution(large)
    qtbot.waitUntil(lambda: current_row_is_in_sight(panel))
    height = panel.steps.height()
    panel.resize(1366, 200)
    qtbot.waitUntil(lambda: panel.steps.height() < height)
    assert current_row_is_in_sight(panel)


def test_long_names_get_a_line_each_and_keep_their_numbers(panel):
    names = {
        "source_names": ["Depot 5"],
        "destination_names": ["Supermarket on the high street of the old town 1162"],
    }
    panel.show_solution(solve(Problem.from_arrays([[4]], [25], [25], **names)))
    panel.go_to(0)
    first, (second, _) = panel.steps.itemDelegate().lines(panel.playhead.frame, 170)
    assert first == ("Depot 5", "+25")
    assert second.startswith("→ Supermarket")
    assert second.endswith("…1162")


def test_a_short_replay_lists_every_frame_with_no_headings(solved):
    assert titles(solved)[8:] == [
        *("O2 → D2: send 40", "The first plan"),
        *("O3 → D1: reroute 40", "A faster plan", "O2 → D1: reroute 40", "Less arrives last"),
        *("O2 → D5: take off 40", "The best plan"),
    ]
    assert not solved.playhead.outline.headings


def test_a_long_replay_folds_its_filling_into_one_row(panel, large, press):
    filling = sum(step.phase == "start" for step in large.steps)
    panel.show_solution(large)
    panel.setFocus()
    assert titles(panel)[:2] == [f"Filling the table {filling} steps", "The first plan"]
    press(Key.Key_Home)
    press(Key.Key_Right)
    assert panel.controls.counter.text() == f"After step {filling}"
    press(Key.Key_Return)
    assert titles(panel)[:2] == ["Reduce the rows", "Reduce the columns"]
    assert (shown(panel), panel.controls.counter.text()) == (3 + filling, f"After step {filling}")


def test_a_click_on_a_heading_unfolds_and_folds_its_phase(panel, large, qtbot):
    panel.show_solution(large)
    panel.playhead.go_to_row(0)
    counts, heights = [], []
    for _ in range(3):
        counts.append(len(titles(panel)))
        heights.append([panel.steps.rowHeight(row) for row in range(3)])
        qtbot.mouseClick(panel.steps.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(40, 8))
    filling = sum(step.phase == "start" for step in large.steps)
    assert counts[0] == counts[2] == counts[1] - filling - 2
    assert heights[0] == heights[2]
    assert heights[1][1] == heights[1][2] < heights[1][0]
