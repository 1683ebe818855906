import json
import sys

import pytest
from PySide6.QtCore import Qt
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialog, QFileDialog, QWidget

from tests.gui.reports.reading import page_texts
from tests.gui.user import click
from tmtp_desktop import Problem, load, solve
from tmtp_desktop.gui.document import Document
from tmtp_desktop.gui.reports.dialog import ReportDialog
from tmtp_desktop.gui.reports.exporter import ReportExporter
from tmtp_desktop.gui.solving import SolveController
from tmtp_desktop.gui.storage import settings
from tmtp_desktop.gui.window.illustrations import ILLUSTRATIONS
from tmtp_desktop.model.edits import SetProblem
from tmtp_desktop.resources import PAPER_EXAMPLE

NO_PLAN = Problem.from_arrays([[1]], [1], [2])


@pytest.fixture
def window(qtbot):
    qtbot.addWidget(window := QWidget())
    return window


@pytest.fixture
def controller(window):
    controller = SolveController(Document(load(PAPER_EXAMPLE), window), window)
    yield controller
    controller.shut_down()


@pytest.fixture
def exporter(controller, window, qtbot):
    exporter = ReportExporter(controller, window, ILLUSTRATIONS)
    assert not exporter.print_action.isEnabled()
    controller.solve()
    qtbot.waitUntil(exporter.print_action.isEnabled)
    return exporter


def choosing(suffix, steps=False):
    def reply(dialog):
        QTest.keyClick(dialog.kinds[suffix], Qt.Key.Key_Space)
        if steps:
            QTest.keyClick(dialog.steps, Qt.Key.Key_Space)
        QTest.keyClick(dialog, Qt.Key.Key_Return)

    return reply


@pytest.mark.parametrize(
    ("suffix", "start"), [(".pdf", b"%PDF"), (".xlsx", b"PK"), (".csv", b"\xef\xbb\xbfSource,")]
)
def test_the_chosen_kind_is_written_and_announced(exporter, user, qtbot, tmp_path, suffix, start):
    user.will(ReportDialog, choosing(suffix))
    user.will_choose(tmp_path / "May")
    with qtbot.waitSignal(exporter.message) as said:
        exporter.action.trigger()
    assert (tmp_path / f"May{suffix}").read_bytes().startswith(start)
    assert f"May{suffix}" in said.args[0]


@pytest.mark.parametrize("steps", [False, True])
def test_the_pdf_has_the_steps_only_if_asked(exporter, user, tmp_path, steps):
    user.will(ReportDialog, choosing(".pdf", steps))
    user.will_choose(tmp_path / "May.pdf")
    exporter.action.trigger()
    assert ("Step 1 of" in "".join(page_texts(tmp_path / "May.pdf"))) is steps


def test_the_last_kind_is_offered_next_time_and_cancel_asks_no_more(exporter, user):
    offered = []

    def look_and_cancel(dialog):
        offered.append((dialog.chosen, dialog.steps.isEnabled()))
        click(dialog, "Cancel")

    user.will(ReportDialog, look_and_cancel)
    exporter.action.trigger()
    user.will(ReportDialog, choosing(".xlsx"))
    user.will(QFileDialog, lambda dialog: click(dialog, "Cancel"))
    exporter.action.trigger()
    user.will(ReportDialog, look_and_cancel)
    exporter.action.trigger()
    assert offered == [(".pdf", True), (".xlsx", False)]


def test_an_outdated_answer_cannot_be_exported(exporter, controller):
    controller.document.apply("Edit", SetProblem(NO_PLAN))
    assert not exporter.action.isEnabled()
    assert not exporter.print_action.isEnabled()


def test_a_failure_is_shown_with_its_cause(exporter, user, qtbot, tmp_path):
    def choose_a_folder_that_then_goes(dialog):
        (folder := tmp_path / "stick").mkdir()
        dialog.selectFile(str(folder / "May.pdf"))
        dialog.accept()
        folder.rmdir()

    user.will(ReportDialog, choosing(".pdf"))
    user.will(QFileDialog, choose_a_folder_that_then_goes)
    exporter.action.trigger()
    qtbot.waitUntil(lambda: bool(user.warnings))
    assert "folder does not exist" in user.warnings[0]


def test_with_no_plan_a_list_of_shipments_is_not_on_offer(window):
    settings().setValue("reports/kind", ".csv")
    dialog = ReportDialog(window, solve(NO_PLAN))
    assert not dialog.kinds[".csv"].isEnabled()
    assert dialog.chosen == ".pdf"


def test_an_entry_that_is_still_being_typed_outdates_the_answer_first(exporter, controller, user):
    said = []
    exporter.message.connect(said.append)
    controller.about_to_solve.connect(lambda: controller.document.apply("", SetProblem(NO_PLAN)))
    exporter.action.trigger()
    assert said == ["Your entry changed the problem. Export once it is solved again."]


@pytest.mark.skipif(sys.platform != "linux", reason="Elsewhere the dialog is the system's own.")
def test_print_draws_the_report_on_the_chosen_printer(exporter, user, qtbot, tmp_path):
    def print_to_a_file(dialog):
        dialog.printer().setOutputFileName(str(tmp_path / "paper.pdf"))
        QDialog.done(dialog, QDialog.DialogCode.Accepted)

    user.will(QPrintDialog, print_to_a_file)
    with qtbot.waitSignal(exporter.message) as said:
        exporter.print_action.trigger()
    assert said.args == [f"Printed to {tmp_path / 'paper.pdf'}"]
    assert sum("Dispatch sheet" in page for page in page_texts(tmp_path / "paper.pdf")) == 3


def test_geojson_is_offered_only_for_places_and_is_written(
    exporter, controller, window, user, qtbot, tmp_path
):
    assert ".geojson" not in ReportDialog(window, controller.solution).kinds
    places = {"source_lat": [1], "source_lon": [2], "destination_lat": [3], "destination_lon": [4]}
    controller.document.apply("Edit", SetProblem(Problem.from_arrays([[1]], [1], [1], **places)))
    controller.solve()
    qtbot.waitUntil(exporter.print_action.isEnabled)
    user.will(ReportDialog, choosing(".geojson"))
    user.will_choose(tmp_path / "May")
    exporter.action.trigger()
    features = json.loads((tmp_path / "May.geojson").read_text(encoding="utf-8"))["features"]
    assert [[2, 1], [4, 3]] in [each["geometry"]["coordinates"] for each in features]
