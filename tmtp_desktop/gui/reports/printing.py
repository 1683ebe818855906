"""Ask for a printer, and print the same report as the PDF holds.

Qt tells of no failed write and cannot recall a job from CUPS, so the report is first drawn in
memory. Nothing reaches a file or a printer unless that goes well.
"""

import ctypes
import os
import sys
import tempfile

from PySide6.QtGui import QPageRanges, QPdfWriter
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QLineEdit, QWidget

from tmtp_desktop.formats.atomic import replacing
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.gui.reports.contents import Report
from tmtp_desktop.gui.reports.pdf import PdfInMemory, draw_report, title_of, usual_paper
from tmtp_desktop.gui.widgets.pens import Illustrations
from tmtp_desktop.gui.widgets.plain_text import show_warning
from tmtp_desktop.gui.widgets.progress import attempt
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.text import counted

_FIRST_CUPS_ERROR = 0x400  # IPP's statuses below this are kinds of success


def print_report(window: QWidget, report: Report, illustrations: Illustrations) -> str:
    """Return where it went, or nothing if it was not printed."""
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setDocName(title_of(report))
    if printer.outputFormat() is QPrinter.OutputFormat.PdfFormat:  # there is no printer to ask
        if sys.platform != "linux":  # only there does the dialog offer a file instead
            show_warning(window, "Not Printed", "No printer is set up. Export a PDF instead.")
            return ""
        printer.setPageSize(usual_paper())
    dialog = QPrintDialog(printer, window)
    is_accepted = dialog.exec()
    first_page = _chosen_pages(dialog).firstPage()
    dialog.deleteLater()
    if not is_accepted:
        return ""
    printer.setFullPage(True)  # the report has its own margins

    def work(progress: Progress) -> str:
        is_file = printer.outputFormat() is QPrinter.OutputFormat.PdfFormat
        pdf = _pdf_like(printer)
        pages = draw_report(pdf, report, illustrations, progress.part(0, 1 if is_file else 2))
        if first_page > pages:
            raise InputError(
                f"The report has {counted(pages, 'page')}, and the range begins at page "
                f"{first_page:,}. Choose pages that it has."
            )
        if is_file:
            with replacing(printer.outputFileName()) as temporary:
                temporary.write_bytes(pdf.contents())
            return f"Printed to {printer.outputFileName()}"
        if uses_cups := sys.platform == "linux":
            _check_room_to_spool(pdf.contents())
            progress = Progress(progress.on_progress)  # a stop would now print half of it
        draw_report(printer, report, illustrations, progress.part(1, 2))
        if printer.printerState() is QPrinter.PrinterState.Error or (uses_cups and _cups_failed()):
            raise InputError("The printer reported an error. Check it, or export a PDF instead.")
        return f"Printed to {printer.outputFileName() or printer.printerName()}"

    return attempt(window, "Printing…", "Not Printed", work) or ""


def _chosen_pages(dialog: QPrintDialog) -> QPageRanges:
    """Qt's own dialog hands a list such as "2,4" straight to CUPS, and not to the printer."""
    field = dialog.findChild(QLineEdit, "pagesLineEdit")
    if field and field.isEnabled():
        return QPageRanges.fromString(field.text())
    return dialog.printer().pageRanges()


def _pdf_like(printer: QPrinter) -> PdfInMemory:
    pdf = PdfInMemory(printer.docName(), printer.resolution())
    pdf.setPageLayout(printer.pageLayout())
    pdf.setPageRanges(printer.pageRanges())
    if printer.colorMode() is QPrinter.ColorMode.GrayScale:
        pdf.setColorModel(QPdfWriter.ColorModel.Grayscale)
    return pdf


def _check_room_to_spool(job: bytes) -> None:
    folder = os.environ.get("TMPDIR", "/tmp")  # CUPS's rule: Python's passes over a full folder
    try:
        with tempfile.TemporaryFile(dir=folder) as file:
            file.write(job)
    except OSError as error:
        raise InputError(
            f"The temporary folder {folder} is full or cannot be written to. "
            "Free some space there, and print again."
        ) from error


def _cups_failed() -> bool:
    """Whether this thread's job was refused, or found no server. Qt does not ask."""
    return bool(ctypes.CDLL("libcups.so.2").cupsLastError() >= _FIRST_CUPS_ERROR)
