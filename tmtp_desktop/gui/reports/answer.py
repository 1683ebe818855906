"""The body of the report: the answer, its reason, the arrivals and the dispatch lists."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt

from tmtp_desktop.analysis.explanation import headline, question, reason
from tmtp_desktop.analysis.shortfall import PartialPlan, most_deliverable
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.reports import listings
from tmtp_desktop.gui.reports import arrivals_chart
from tmtp_desktop.gui.reports.dispatch import draw_dispatch_lists
from tmtp_desktop.gui.reports.pages import (
    ALARM,
    INK,
    LEAD,
    SMALL,
    TINT,
    TITLE,
    Pages,
    Style,
    width_of,
)
from tmtp_desktop.gui.reports.tables import Column, PagedTable, Row
from tmtp_desktop.model.lines import Side
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.text import counted, duration
from tmtp_desktop.solver.solution import Solution, Status

_TILE_HEIGHT, _TILE_GAP, _TILE_PADDING = 66, 10, 12
_FIGURE_SIZES = range(22, 7, -1)
_LONG_TITLE = 70  # characters


def draw_answer(pages: Pages, solution: Solution, progress: Progress) -> None:
    problem, has_plan = solution.problem, solution.status is Status.OPTIMAL
    title = listings.title(problem)
    pages.paragraph(title, TITLE if len(title) < _LONG_TITLE else TITLE._replace(size=20))
    sizes = [counted(len(problem.lines(side)), side.noun) for side in Side]
    if has_plan:
        sizes.append(counted(len(solution.shipments), "shipment"))
    pages.paragraph(" · ".join(sizes), SMALL)
    pages.skip(16)
    pages.paragraph(headline(solution), LEAD if has_plan else LEAD._replace(colour=ALARM))
    pages.skip(8)
    partial = None if has_plan else most_deliverable(solution, progress.should_stop)
    if (
        figures := listings.shortfall_figures(problem, partial)
        if partial
        else listings.figures(solution)
    ):
        _draw_figures(pages, figures)
    pages.heading(question(solution))
    pages.paragraph(reason(solution))
    for note in listings.notes(solution):
        pages.paragraph(f"Note: {note}", SMALL)
    if partial:
        _draw_shortage(pages, problem, partial, progress)
    if solution.time:
        pages.heading("How much has arrived", keep_with=arrivals_chart.HEIGHT + 4)
        arrivals_chart.draw_arrivals(pages, solution)
    if solution.shipments:
        draw_dispatch_lists(pages, solution, progress)


def _draw_figures(pages: Pages, figures: Sequence[listings.Figure]) -> None:
    strip = pages.take(_TILE_HEIGHT)
    width = (strip.width() - _TILE_GAP * (len(figures) - 1)) / len(figures)
    texts = [duration(figure.value, figure.unit) for figure in figures]
    room = width - 2 * _TILE_PADDING
    styles = [Style(size, INK, bold=True) for size in _FIGURE_SIZES]
    fitting = (each for each in styles if all(width_of(text, each) < room for text in texts))
    style = next(fitting, styles[-1])
    for index, (figure, text) in enumerate(zip(figures, texts, strict=True)):
        tile = QRectF(strip.left() + index * (width + _TILE_GAP), strip.top(), width, _TILE_HEIGHT)
        pages.painter.setPen(Qt.PenStyle.NoPen)
        pages.painter.setBrush(TINT)
        pages.painter.drawRoundedRect(tile, 6, 6)
        pages.painter.setBrush(Qt.BrushStyle.NoBrush)
        pages.draw(tile.adjusted(_TILE_PADDING, 10, 0, 0), figure.label, SMALL)
        pages.draw(tile.adjusted(_TILE_PADDING, 28, 0, 0), text, style)


def _draw_shortage(
    pages: Pages, problem: Problem, partial: PartialPlan, progress: Progress
) -> None:
    pages.heading(listings.PARTIAL_HEADING)
    pages.paragraph(partial.text)
    name, (line, limit, *amounts), rows = listings.shortfall_listing(problem, partial)
    if rows:
        pages.heading(name)
        columns = [Column(line), Column(limit, 130), *map(Column.of_numbers, amounts)]
        table = PagedTable(pages, columns, [Row(listings.as_text(row)) for row in rows])
        table.draw(progress.part(0, 2), name)
    if plan := partial.plan:
        draw_dispatch_lists(pages, plan, progress.part(1, 2), "Dispatch lists of the partial plan")
