"""Write the printable report. It needs no display, and may run on any thread once Qt has begun."""

import sys

from PySide6.QtCore import QBuffer, QLocale, QMarginsF, QSizeF
from PySide6.QtGui import QFontDatabase, QPagedPaintDevice, QPageSize, QPainter, QPdfWriter
from PySide6.QtWidgets import QApplication

from tmtp_desktop.analysis.narration import conclude
from tmtp_desktop.formats.atomic import replacing
from tmtp_desktop.formats.disk import FilePath
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.reports.listings import as_text, step_listing, title
from tmtp_desktop.gui.display import APP_NAME
from tmtp_desktop.gui.reports.contents import Part, Report
from tmtp_desktop.gui.reports.dispatch import draw_dispatch_sheets
from tmtp_desktop.gui.reports.pages import CELL, RESOLUTION, STORY, Pages
from tmtp_desktop.gui.reports.summary import draw_summary
from tmtp_desktop.gui.reports.tables import Column, PagedTable, Row
from tmtp_desktop.gui.reports.teaching import draw_answer, draw_empty_plan, draw_question
from tmtp_desktop.gui.widgets.pens import Illustrations, Illustrator
from tmtp_desktop.model.errors import InputError, OnProgress, ShouldStop
from tmtp_desktop.solver.solution import Solution
from tmtp_desktop.version import __version__

_LETTER_COUNTRIES = (QLocale.Country.UnitedStates, QLocale.Country.Canada, QLocale.Country.Mexico)
# A longer trace is listed in words, about twenty steps to a page.
MOST_STEPS_PICTURED = 60
_PARTIAL = "This belongs to a partial plan, since no plan meets every limit."
_TABLE_SIZE = QSizeF(740, 400)


def write_pdf(
    report: Report,
    path: FilePath,
    illustrations: Illustrations,
    *,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
) -> None:
    """An `InputError` or a stop keeps the old file."""
    _start_qt()
    pdf = PdfInMemory(title_of(report))
    with replacing(path) as temporary:
        draw_report(pdf, report, illustrations, Progress(on_progress, should_stop))
        temporary.write_bytes(pdf.contents())


def _start_qt() -> None:
    if QApplication.instance() is None:
        # Only there does Qt find the system's fonts offscreen; and only there can a screen fail.
        on_linux = sys.platform not in ("win32", "darwin")
        QApplication(["tmtp", "-platform", "offscreen"] if on_linux else ["tmtp"])
    if not QFontDatabase.families():
        raise InputError(
            "There is no font on this system to write a PDF with. Install one, such as "
            "DejaVu Sans, or write an .xlsx report."
        )


class PdfInMemory(QPdfWriter):
    """Qt would not tell of a full disk, so the caller writes the file."""

    def __init__(self, name: str, resolution: int = RESOLUTION) -> None:
        super().__init__(buffer := QBuffer())
        self._buffer = buffer
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        self.setTitle(name)
        self.setCreator(f"{APP_NAME} {__version__}")
        self.setResolution(resolution)
        self.setPageSize(usual_paper())
        self.setPageMargins(QMarginsF())

    def contents(self) -> bytes:
        return bytes(self._buffer.data().data())


def draw_report(
    device: QPagedPaintDevice, report: Report, illustrations: Illustrations, progress: Progress
) -> int:
    """Draw on a device whose area is the whole sheet. Return how many pages the report has."""
    painter = QPainter()
    if not painter.begin(device):
        raise InputError("The printer could not be started. Check it, or export a PDF instead.")
    try:
        pages = Pages(device, painter, title_of(report))
        for index, part in enumerate(report.parts):
            _draw_part(pages, report, part, illustrations, progress.part(index, len(report.parts)))
        return pages.count
    except BaseException:
        if abort := getattr(device, "abort", None):  # or a printer would print the half
            abort()
        raise
    finally:
        painter.end()


def title_of(report: Report) -> str:
    if Part.QUESTION in report.parts:
        return title(report.problem, "Transportation problem")
    return title(report.problem)


def usual_paper() -> QPageSize:
    uses_letter = QLocale.system().territory() in _LETTER_COUNTRIES
    return QPageSize(QPageSize.PageSizeId.Letter if uses_letter else QPageSize.PageSizeId.A4)


def _draw_part(
    pages: Pages, report: Report, part: Part, illustrations: Illustrations, progress: Progress
) -> None:
    match part, report.solution:
        case Part.QUESTION, _:
            draw_question(pages, report, title_of(report), progress)
        case Part.EMPTY_PLAN, _:
            draw_empty_plan(pages, report.problem)
        case Part.DISPATCH, Solution() as solution:
            if plan := draw_summary(pages, solution, illustrations.figures, progress.part(0, 2)):
                warnings = [_PARTIAL] * (plan is not solution)
                draw_dispatch_sheets(pages, plan, progress.part(1, 2), warnings)
        case Part.STEPS, Solution() as solution:
            _draw_steps(pages, solution, illustrations.steps, progress)
        case Part.ANSWER, Solution() as solution:
            draw_answer(pages, solution, progress)


def _draw_steps(
    pages: Pages, solution: Solution, pictures: Illustrator, progress: Progress
) -> None:
    if not solution.steps:
        return
    pages.turn()
    pages.heading("Steps of the solve")
    if len(solution.steps) <= MOST_STEPS_PICTURED:
        for index, picture in enumerate(
            pictures(solution, CELL.font, _TABLE_SIZE, progress.should_stop)
        ):
            progress.report(min(1, index / len(solution.steps)))
            pages.picture(picture)
    else:
        _list_steps(pages, solution, progress)


def _list_steps(pages: Pages, solution: Solution, progress: Progress) -> None:
    _, (step, phase, _, time, load, story), rows = step_listing(solution, progress.between(0, 0.2))
    columns = [Column.of_numbers(step, 40), Column(phase, 70), Column(story)]
    columns += [Column.of_numbers(time, 60), Column.of_numbers(load, 60)]
    lines = [
        Row([step, phase, story, time, load], STORY)
        for step, phase, _, time, load, story in map(as_text, rows)
    ]
    PagedTable(pages, columns, lines).draw(progress.between(0.2, 1))
    pages.skip(14)
    pages.paragraph(conclude(solution))
