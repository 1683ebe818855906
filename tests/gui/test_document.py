import pytest

from tmtp_desktop.gui.document import Document, Selection
from tmtp_desktop.model.edits import RemoveLines, SetCells
from tmtp_desktop.model.problem import Problem, Table
from tmtp_desktop.model.side import Side


def set_time(destination, time):
    return SetCells(Table.TIMES, [0], [destination], time)


@pytest.fixture
def document():
    return Document(Problem.from_arrays([[1, 2]], [2], [1, 1]))


def test_an_amendment_is_undone_and_redone_with_its_step(document):
    document.apply("Edit", set_time(0, 5))
    document.amend(set_time(1, 6))
    document.undo_stack.undo()
    assert (document.problem.times.tolist(), document.is_modified) == ([[1, 2]], False)
    document.undo_stack.redo()
    assert document.problem.times.tolist() == [[5, 6]]


def test_an_amendment_after_a_save_is_an_unsaved_change(document, path):
    document.apply("Edit", set_time(0, 5))
    document.mark_saved(document.problem, None, path)
    document.amend(set_time(1, 6))
    assert document.is_modified


def test_the_selection_lasts_until_lines_come_or_go(document):
    document.select(chosen := Selection(destinations=frozenset({1})))
    document.apply("Edit", set_time(0, 5))
    assert document.selection == chosen
    document.apply("Remove", RemoveLines(Side.DESTINATIONS, [0]))
    assert document.selection == Selection()
