"""Ask for a printer, and print the same report as the PDF holds."""

import sys

from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QWidget

from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.reports.listings import title
from tmtp_desktop.gui.reports.pdf import draw_report, usual_paper
from tmtp_desktop.gui.widgets.pens import Illustrations
from tmtp_desktop.gui.widgets.plain_text import show_warning
from tmtp_desktop.gui.widgets.progress import attempt
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.solver.solution import Solution


def print_report(window: QWidget, solution: Solution, illustrations: Illustrations) -> str:
    """Return where it went, or nothing if it was not printed."""
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setDocName(title(solution.problem))
    if printer.outputFormat() is QPrinter.OutputFormat.PdfFormat:  # there is no printer to ask
        if sys.platform != "linux":  # only there does the dialog offer a file instead
            show_warning(window, "Not Printed", "No printer is set up. Export a PDF instead.")
            return ""
        printer.setPageSize(usual_paper())
    dialog = QPrintDialog(printer, window)
    is_accepted = dialog.exec()
    dialog.deleteLater()
    if not is_accepted:
        return ""
    printer.setFullPage(True)  # the report has its own margins

    def work(progress: Progress) -> str:
        draw_report(printer, solution, illustrations, progress)
        if printer.printerState() is QPrinter.PrinterState.Error:
            raise InputError("The printer reported an error. Check it, or export a PDF instead.")
        return f"Printed to {printer.outputFileName() or printer.printerName()}"

    return attempt(window, "Printing…", "Not Printed", work) or ""
