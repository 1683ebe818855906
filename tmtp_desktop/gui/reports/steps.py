"""The report's account of how the plan was found."""

from tmtp_desktop.analysis.narration import conclude
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.reports.listings import as_text, step_listing
from tmtp_desktop.gui.reports.pages import Pages
from tmtp_desktop.gui.reports.tables import Column, Row, Table
from tmtp_desktop.solver.solution import Solution

_HEADING = "Steps of the solve"


def draw_steps(pages: Pages, solution: Solution, progress: Progress) -> None:
    if not solution.steps:
        return
    pages.turn()
    pages.heading(_HEADING)
    _draw_as_table(pages, solution, progress)
    pages.skip(14)
    pages.paragraph(conclude(solution))


def _draw_as_table(pages: Pages, solution: Solution, progress: Progress) -> None:
    _, (step, phase, _, time, load, story), rows = step_listing(solution, progress.between(0, 0.2))
    columns = [Column.of_numbers(step, 40), Column(phase, 70), Column(story)]
    columns += [Column.of_numbers(time, 60), Column.of_numbers(load, 60)]
    lines = [
        Row([step, phase, story, time, load])
        for step, phase, _, time, load, story in map(as_text, rows)
    ]
    Table(pages, columns, lines).draw(progress.between(0.2, 1))
