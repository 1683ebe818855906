import time
from dataclasses import replace

import pytest
from PySide6.QtWidgets import QWidget

from tests.gui.user import click
from tmtp_desktop.formats.files import load
from tmtp_desktop.formats.lists.places.layer_files import PlacesError
from tmtp_desktop.gui.document import Document
from tmtp_desktop.gui.importing.dialog import import_amounts, import_table, reload_from_source
from tmtp_desktop.gui.importing.preview_dialog import PreviewDialog
from tmtp_desktop.gui.widgets.asking import QuestionDialog
from tmtp_desktop.gui.widgets.progress import ProgressDialog
from tmtp_desktop.model.origin import Origin
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side


@pytest.fixture
def parent(qtbot):
    widget = QWidget()
    qtbot.addWidget(widget)
    return widget


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "run.csv"
    path.write_text(",Ash,Elm,Supply\nNorth,4,7,30\nSouth,6,5,20\nDemand,25,25,\n")
    return path


@pytest.fixture
def document(home):
    return Document(Problem.from_arrays([[1], [2]], [1, 2], [3], source_names=["North", "South"]))


def test_an_uncorrected_import_equals_what_load_gives(parent, path, user):
    user.will_click("Import", PreviewDialog)
    assert import_table(path, parent) == load(path)


def test_a_cancelled_preview_gives_nothing(parent, path, user):
    user.will_click("Cancel", PreviewDialog)
    assert import_table(path, parent) is None


def test_a_file_that_cannot_be_read_says_why(qtbot, parent, tmp_path, user):
    assert import_table(tmp_path / "gone.csv", parent) is None
    qtbot.waitUntil(lambda: bool(user.warnings))
    assert user.warnings[0].startswith("gone.csv: There is no such file")


def test_a_slow_file_can_be_cancelled_without_a_complaint(parent, path, user, monkeypatch):
    def endless(path, progress, encoding):
        while True:
            progress.report(0.5)
            time.sleep(0.005)

    user.will(ProgressDialog, lambda dialog: click(dialog, "Cancel"))
    monkeypatch.setattr("tmtp_desktop.formats.tables.reloading.open_book", endless)
    assert import_table(path, parent) is None
    assert not user.warnings


def test_amounts_join_by_name_and_undo_in_one_step(document, parent, path):
    before = document.problem
    path.write_text("name,amount\nSouth,20\nNorth,30\n")
    import_amounts(document, Side.SOURCES, path, parent)
    assert document.problem.sources.amounts.tolist() == [30, 20]
    document.undo_stack.undo()
    assert document.problem == before


def test_a_bad_list_of_amounts_changes_nothing(qtbot, document, parent, path, user):
    path.write_text("name,amount\nSouth,20\nNorth,-30\n")
    import_amounts(document, Side.SOURCES, path, parent)
    qtbot.waitUntil(lambda: bool(user.warnings))
    assert "B3" in user.warnings[0]
    assert not document.is_modified


def test_order_lines_are_added_up_after_a_question(document, parent, path, user):
    path.write_text("name,amount\nSouth,20\nNorth,30\nSouth,5\n")
    user.will_click("Add up the rows of each place", QuestionDialog)
    import_amounts(document, Side.SOURCES, path, parent)
    assert document.problem.sources.amounts.tolist() == [30, 25]


def test_a_list_of_places_is_left_to_the_caller(parent, path):
    path.write_text("name,role,lat,lon,amount\nQuay,source,1.5,2.5,9\nAsh,destination,1.6,2.4,9\n")
    with pytest.raises(PlacesError):
        import_table(path, parent)


def test_numbers_beside_coordinates_are_times_if_the_user_says_so(parent, path, user):
    path.write_text("Depot,lat,lon,Ash,Elm\nKiln,1.5,2.5,12,30\nWeir,1.6,2.4,25,8")
    user.will_click("Travel times to the places that head them", QuestionDialog)
    user.will_click("Import", PreviewDialog)
    assert import_table(path, parent).times.tolist() == [[12, 30], [25, 8]]


def test_reloading_asks_nothing_says_what_changed_and_undoes_in_one_step(home, parent, path, user):
    user.will_click("Import", PreviewDialog)
    document = Document(before := import_table(path, parent))
    path.write_text(path.read_text().replace("4,7,30", "4,9999,35"))
    reload_from_source(document, parent)
    assert "the time of 1 route changed" in document.problem.notices[0]
    assert document.problem.times[0, 1] == 9999
    assert "9999 looks like a mark" in document.problem.notices[1]
    document.undo_stack.undo()
    assert document.problem == before


def test_reloading_shows_the_preview_once_the_headings_have_moved(home, parent, path, user):
    user.will_click("Import", PreviewDialog)
    document = Document(import_table(path, parent))
    path.write_text("Week 2\n" + path.read_text())
    user.will_click("Cancel", PreviewDialog)
    reload_from_source(document, parent)
    assert not document.undo_stack.canUndo()


def test_reloading_asks_once_for_a_unit_that_an_older_file_did_not_keep(home, parent, path, user):
    user.will_click("Import", PreviewDialog)
    problem = import_table(path, parent)
    origin = Origin(problem.origin.path, {}, problem.origin.headings)
    document = Document(replace(problem, times=problem.times * 60, time_unit="s", origin=origin))
    user.will_click("Cancel", QuestionDialog)
    reload_from_source(document, parent)
    assert not document.undo_stack.canUndo()
    user.will_click("Minutes", QuestionDialog)
    for _ in range(2):
        reload_from_source(document, parent)
        assert document.problem.times.tolist() == [[240, 420], [360, 300]]
    assert document.undo_stack.count() == 2
