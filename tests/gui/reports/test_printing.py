"""Through Qt's real dialog. The paper's example has four pages: a summary and three sheets."""

import contextlib
import ctypes.util
import re
import subprocess
import sys
from pathlib import Path

import pypdfium2
import pytest
from PySide6.QtGui import QPageLayout, QPageSize
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QApplication, QComboBox, QLineEdit, QRadioButton, QSpinBox, QWidget

from tests.full_disk import files_limited_to
from tests.gui.reports.reading import has_ink_at_an_edge, page_texts
from tmtp_desktop import Stopped, load, solve
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.gui.reports import printing
from tmtp_desktop.gui.reports.contents import Report
from tmtp_desktop.gui.window.illustrations import ILLUSTRATIONS
from tmtp_desktop.resources import PAPER_EXAMPLE

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="The dialog is the system's own.")


@pytest.fixture
def print_with(qtbot, user):
    """Print, after each of `choices` has been made in the dialog."""
    qtbot.addWidget(window := QWidget())

    def run(*choices, then=lambda printer: None, figures=()):
        def reply(dialog):
            for choose in choices:
                choose(dialog)
            dialog.accept()
            then(dialog.printer())

        user.will(QPrintDialog, reply)
        illustrations = ILLUSTRATIONS._replace(figures=figures)
        told = printing.print_report(window, Report.of(solve(load(PAPER_EXAMPLE))), illustrations)
        qtbot.waitUntil(lambda: QApplication.activeModalWidget() is None)  # a warning is read
        return told

    return run


@pytest.fixture
def job(own_print_socket, tmp_path):
    """Where the printer keeps what it is sent."""
    if not ctypes.util.find_library("cups"):
        pytest.skip("needs libcups")
    script = Path(__file__).with_name("print_server.py")
    command = [sys.executable, script, own_print_socket, tmp_path]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as server:
        assert server.stdout.readline() == b"ready\n"
        yield tmp_path / "job.pdf"
    own_print_socket.unlink()


@pytest.fixture
def earlier(tmp_path):
    (path := tmp_path / "May.pdf").write_text("earlier")
    return path


def to_file(path):
    def choose(dialog):
        printers = dialog.findChild(QComboBox, "printers")
        printers.setCurrentIndex(printers.count() - 1)
        dialog.findChild(QLineEdit, "filename").setText(str(path))

    return choose


def pages(first, last):
    def choose(dialog):
        dialog.findChild(QRadioButton, "printRange").setChecked(True)
        dialog.findChild(QSpinBox, "from").setValue(first)
        dialog.findChild(QSpinBox, "to").setValue(last)

    return choose


def page_list(text):
    def choose(dialog):
        dialog.findChild(QRadioButton, "pagesRadioButton").setChecked(True)
        dialog.findChild(QLineEdit, "pagesLineEdit").setText(text)

    return choose


def page_numbers(path):
    return [int(re.search(r"Page (\d+)", page)[1]) for page in page_texts(path)]


def stopping(*_):
    raise Stopped


@pytest.mark.parametrize(("first", "last", "printed"), [(2, 3, [2, 3]), (4, 41, [4])])
def test_only_the_pages_asked_for_are_printed(print_with, earlier, first, last, printed):
    assert print_with(to_file(earlier), pages(first, last)) == f"Printed to {earlier}"
    assert page_numbers(earlier) == printed
    assert all(page.count("Dispatch sheet") == 1 for page in page_texts(earlier))
    assert not has_ink_at_an_edge(earlier)


def test_a_file_has_the_chosen_paper_and_colours(print_with, earlier):
    def choose(printer):
        printer.setPageSize(QPageSize(QPageSize.PageSizeId.A3))
        printer.setPageOrientation(QPageLayout.Orientation.Landscape)
        printer.setColorMode(QPrinter.ColorMode.GrayScale)

    print_with(to_file(earlier), then=choose)
    with contextlib.closing(pypdfium2.PdfDocument(earlier)) as document:
        assert document[0].get_size() == pytest.approx((420 / 25.4 * 72, 297 / 25.4 * 72), abs=1)
        pixels = document[0].render(scale=0.5).to_numpy().copy()
    assert (pixels[..., 0] == pixels[..., 2]).all()


@pytest.mark.parametrize("first", [5, 40])
def test_a_range_with_no_page_is_refused_and_the_file_stays(print_with, user, earlier, first):
    assert print_with(to_file(earlier), pages(first, 41)) == ""
    assert f"has 4 pages, and the range begins at page {first}." in user.warnings[0]
    assert earlier.read_text() == "earlier"


def test_a_full_disk_is_told_and_the_file_stays(print_with, user, earlier):
    with files_limited_to(9000):
        assert print_with(to_file(earlier)) == ""
    assert f"Cannot save {earlier}" in user.warnings[0]
    assert [each.read_text() for each in earlier.parent.iterdir()] == ["earlier"]


def test_after_cancel_the_file_stays(print_with, earlier):
    assert print_with(to_file(earlier), figures=[stopping]) == ""
    assert earlier.read_text() == "earlier"


def test_a_printer_gets_the_report(job, print_with):
    assert print_with() == "Printed to Depot"
    assert page_numbers(job) == [1, 2, 3, 4]


@pytest.mark.parametrize("choice", [pages(40, 41), page_list("40,43-44")])
def test_a_printer_gets_no_range_without_a_page(job, print_with, user, choice):
    assert print_with(choice) == ""
    assert "has 4 pages, and the range begins at page 40." in user.warnings[0]
    assert not job.exists()


def test_a_list_of_pages_that_is_no_longer_chosen_does_not_count(job, print_with):
    assert print_with(page_list("40"), pages(2, 2)) == "Printed to Depot"
    assert page_numbers(job) == [2]


def test_after_cancel_a_printer_gets_nothing(job, print_with):
    assert print_with(figures=[stopping]) == ""
    assert not job.exists()


def test_a_job_that_has_begun_is_not_cut_in_half_by_cancel(job, print_with, monkeypatch):
    drawings = []
    cancelled_in_the_second = Progress(should_stop=lambda: len(drawings) == 2)
    monkeypatch.setattr(printing, "attempt", lambda *given: given[-1](cancelled_in_the_second))
    assert print_with(figures=[lambda *_: drawings.append(1) or []]) == "Printed to Depot"
    assert (len(drawings), page_numbers(job)) == (2, [1, 2, 3, 4])


def test_a_job_that_is_refused_is_not_called_printed(job, print_with, user):
    job.with_name("rejecting").touch()
    assert print_with() == ""
    assert "The printer reported an error." in user.warnings[0]


def test_a_full_temporary_folder_is_told_and_nothing_is_sent(job, print_with, user, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(job.parent))
    with files_limited_to(9000):
        assert print_with() == ""
    assert f"The temporary folder {job.parent} is full" in user.warnings[0]
    assert not job.exists()
