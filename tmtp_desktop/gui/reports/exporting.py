"""Ask which report and where, then write it while the window keeps painting."""

from functools import partial

from PySide6.QtWidgets import QWidget

from tmtp_desktop.formats.reports.write import REPORT_KINDS, write_report
from tmtp_desktop.gui.files.choosing import PROBLEM_SUFFIX, choose_to_save
from tmtp_desktop.gui.files.progress import wait_for
from tmtp_desktop.gui.reports.dialog import choose_report
from tmtp_desktop.gui.reports.pdf import write_pdf
from tmtp_desktop.gui.widgets.plain_text import show_warning
from tmtp_desktop.model.errors import InputError, Stopped
from tmtp_desktop.solver.solution import Solution


def export_report(window: QWidget, solution: Solution, document_name: str) -> str:
    """Return a sentence on how it ended, or nothing if the user has seen that already."""
    if (choice := choose_report(window, solution)) is None:
        return ""
    stem = f"{document_name.removesuffix(PROBLEM_SUFFIX)} report"
    kinds = {choice.suffix: REPORT_KINDS[choice.suffix]}
    if (path := choose_to_save(window, "Export Report", stem, kinds)) is None:
        return ""
    write = partial(write_pdf, steps=choice.steps) if choice.suffix == ".pdf" else write_report
    try:
        wait_for(
            window,
            f"Writing {path.name}…",
            lambda progress, stop: write(solution, path, on_progress=progress, should_stop=stop),
        )
    except InputError as error:
        show_warning(window, "Not Exported", str(error))
        return ""
    except Stopped:
        return "Cancelled. Nothing was exported."
    return f"Exported {path}"
