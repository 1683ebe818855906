"""The report's account of how the plan was found."""

from PySide6.QtCore import QSizeF

from tmtp_desktop.analysis.narration import conclude
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.reports.listings import as_text, step_listing
from tmtp_desktop.gui.reports.pages import CELL, Pages
from tmtp_desktop.gui.reports.tables import Column, PagedTable, Row
from tmtp_desktop.gui.widgets.pens import Illustrator
from tmtp_desktop.solver.solution import Solution

# A longer trace is listed in words, about twenty steps to a page.
MOST_STEPS_PICTURED = 60
_TABLE_SIZE = QSizeF(740, 400)


def draw_steps(pages: Pages, solution: Solution, pictures: Illustrator, progress: Progress) -> None:
    if not solution.steps:
        return
    pages.turn()
    pages.heading("Steps of the solve")
    if len(solution.steps) <= MOST_STEPS_PICTURED:
        for index, picture in enumerate(pictures(solution, CELL.font, _TABLE_SIZE)):
            progress.report(index / len(solution.steps))
            pages.picture(picture)
    else:
        _draw_as_table(pages, solution, progress)


def _draw_as_table(pages: Pages, solution: Solution, progress: Progress) -> None:
    _, (step, phase, _, time, load, story), rows = step_listing(solution, progress.between(0, 0.2))
    columns = [Column.of_numbers(step, 40), Column(phase, 70), Column(story)]
    columns += [Column.of_numbers(time, 60), Column.of_numbers(load, 60)]
    lines = [
        Row([step, phase, story, time, load])
        for step, phase, _, time, load, story in map(as_text, rows)
    ]
    PagedTable(pages, columns, lines).draw(progress.between(0.2, 1))
    pages.skip(14)
    pages.paragraph(conclude(solution))
