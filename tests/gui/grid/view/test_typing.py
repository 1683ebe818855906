from types import SimpleNamespace

import pytest
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox

from tests.gui.grid.planner import LEFT, blank, cells, small
from tmtp_desktop.solver.solve import solve


def test_typing_replaces_a_cell_and_enter_goes_down(planner):
    planner.type("7.5\n")
    assert planner.times[0] == [7.5, 2, 3]
    assert planner.view.current == (2, 1)
    planner.undo()
    assert planner.problem == small()


def test_enter_after_a_row_of_tabs_returns_to_where_the_row_began(planner):
    planner.type("7\t8\t9\n10\t11\t12\n")
    assert planner.times == [[7, 8, 9], [10, 11, 12]]


def test_an_arrow_key_ends_a_typed_entry(planner):
    planner.type("7")
    planner.press("Right")
    assert (planner.times[0][0], planner.view.current) == (7, (1, 2))


def test_f2_keeps_the_text_and_lets_arrows_move_within_it(planner):
    planner.press("F2", "Left")
    planner.type("2\n")
    assert planner.times[0][0] == 21


def test_a_double_click_opens_the_editor(planner):
    QTest.mouseDClick(planner.view.viewport(), LEFT, pos=planner.point(2, 2))
    planner.type("0\n")
    assert planner.times[1][1] == 50


def test_escape_drops_what_was_typed(planner):
    planner.type("99")
    planner.press("Esc")
    assert planner.view.cell_editor is None
    assert planner.steps == 0


def test_backspace_in_an_editor_deletes_a_character_not_the_selection(planner):
    planner.select((1, 1), (2, 3))
    planner.type("78")
    planner.press("Backspace", "Return")
    assert planner.times == [[7, 2, 3], [4, 5, 6]]


def test_clicking_elsewhere_accepts_what_was_typed(planner):
    planner.type("9")
    planner.click(2, 2)
    assert planner.times == [[9, 2, 3], [4, 5, 6]]


def test_an_unchanged_value_makes_no_undo_step(planner):
    planner.type("1\n")
    assert not planner.document.is_modified


@pytest.mark.parametrize(
    ("text", "time"),
    [("1,5", 1.5), ("1:30", 1.5), ("90 min", 1.5), ("0", 0), ("-", None), ("x", None)],
)
def test_times_are_read_as_people_write_them(planner, text, time):
    planner.type(f"{text}\n")
    assert planner.times[0][0] == time


@pytest.mark.parametrize(("text", "unit", "time"), [("90 min", "min", 90), ("1:30", "h", 1.5)])
def test_a_first_duration_gives_a_new_problem_its_unit(edit, text, unit, time):
    planner = edit(blank())
    planner.type(f"{text}\n")
    assert (planner.problem.time_unit, planner.times[0][0]) == (unit, time)


def test_a_mark_taken_for_thousands_is_pointed_out(planner):
    planner.type("1,250\n")
    assert planner.times[0][0] == 1250
    assert planner.status == '"1,250" was read as 1250.'


@pytest.mark.usefixtures("german_numbers")
def test_the_editor_writes_and_reads_the_local_decimal_mark(edit):
    planner = edit(small(times=[[1.25, 2, 3], [4, 5, 6]]))
    planner.press("F2")
    assert planner.view.cell_editor.text() == "1,25"
    planner.type("5\n")
    assert planner.times[0][0] == 1.255


@pytest.mark.parametrize(
    ("cell", "text", "reason"),
    [
        ((1, 2), "12 mn", 'Time of North → Birch: "12 mn" is not a time'),
        ((1, 2), "-3", "is negative"),
        ((1, 2), "1e10", "cannot be more than 1,000,000,000"),
        ((2, 5), "lots", 'Supply of South: "lots" is not an amount'),
        ((3, 1), "about", 'Relation of Ash: "about" is not a relation'),
        ((1, 0), "South", 'both named "South"'),
    ],
)
def test_a_bad_entry_says_why_and_the_old_value_stays(planner, cell, text, reason):
    planner.enter(*cell, text)
    assert reason in planner.status
    assert (planner.problem, planner.steps, planner.view.current) == (small(), 0, cell)


def test_a_refusal_goes_away_with_the_next_good_entry(planner):
    planner.type("abc\n7\n")
    assert planner.status.startswith("Total supply")


def test_a_name_is_typed_in_place(planner):
    planner.enter(0, 2, "Beech")
    assert planner.problem.destinations.names == ("Ash", "Beech", "Cedar")


@pytest.mark.parametrize("column", [4, 5])
def test_a_relation_and_an_amount_can_be_typed_together(planner, column):
    planner.enter(1, column, ">=120")
    assert planner.row(1)[4:] == ["at least", "120"]
    assert planner.steps == 1


def test_a_relation_can_be_typed(planner):
    planner.enter(3, 2, "<=")
    assert planner.row(3)[1:4] == ["exactly", "at most", "exactly"]


def test_a_relation_is_chosen_from_a_drop_down(planner):
    rect = planner.view.visualRect(planner.view.model().index(1, 4))
    arrow = QPoint(rect.right() - 5, rect.center().y())
    QTest.mouseClick(planner.view.viewport(), LEFT, pos=arrow)
    choices = planner.view.cell_editor
    assert isinstance(choices, QComboBox)
    QTest.keyClick(choices.view(), Qt.Key.Key_Down)
    QTest.keyClick(choices.view(), Qt.Key.Key_Return)
    assert planner.problem.sources.relations == (">=", "=")
    assert planner.view.cell_editor is None


def test_control_enter_writes_in_all_selected_cells_of_that_kind(planner):
    planner.select((1, 2), (2, 5))
    planner.type("9")
    planner.press("Ctrl+Return")
    assert planner.times == [[1, 9, 9], [4, 9, 9]]
    assert (cells(planner.problem.sources.amounts), planner.steps) == ([30, 40], 1)


def test_an_answer_that_arrives_does_not_disturb_typing(planner):
    planner.type("1")
    planner.editor.show_solution(solve(planner.problem))
    planner.editor.highlight([0], [1])
    planner.type("2\n")
    assert planner.times[0][0] == 12


def test_what_is_being_typed_can_be_committed_before_a_save(planner):
    planner.type("8")
    planner.editor.commit_editor()
    assert planner.times[0][0] == 8


def test_half_typed_text_does_not_reach_a_problem_that_is_opened(planner):
    planner.type("8")
    planner.document.replace(small(title="Other"), name="Other")
    planner.editor.commit_editor()
    assert planner.problem == small(title="Other")


@pytest.mark.usefixtures("german_numbers")
def test_thousands_typed_as_the_table_shows_them_are_not_misread_in_silence(planner):
    planner.enter(1, 1, "12,345")
    assert planner.times[0][0] == 12.345
    assert planner.status == '"12,345" was read as 12 and decimals. For thousands, write 12345.'


@pytest.mark.parametrize(("system", "relation"), [("darwin", "at least"), ("linux", "exactly")])
def test_an_option_character_starts_an_entry_on_macos(planner, monkeypatch, system, relation):
    monkeypatch.setattr(
        "tmtp_desktop.gui.grid.view.grid_view.sys", SimpleNamespace(platform=system)
    )
    planner.click(1, 5)
    option = Qt.KeyboardModifier.AltModifier
    QApplication.sendEvent(planner.view, QKeyEvent(QEvent.Type.KeyPress, ord("≥"), option, "≥"))
    planner.type("12\n")
    assert planner.row(1)[4:] == [relation, "12"]
