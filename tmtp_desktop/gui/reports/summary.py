"""The report’s first pages: the answer, who is short, the reason, and the pictures."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, QSizeF, Qt

from tmtp_desktop.analysis.advice.shortfall import PartialPlan, most_deliverable
from tmtp_desktop.analysis.deliveries import going_without, who_goes_without
from tmtp_desktop.analysis.explanation import cautions, limit_in_words, question, reason, verdict
from tmtp_desktop.analysis.shortage import share_levels
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.reports import listings
from tmtp_desktop.gui.reports import arrivals_chart
from tmtp_desktop.gui.reports.pages import (
    ALARM,
    BODY,
    CELL,
    INK,
    LEAD,
    MARKED_CELL,
    SMALL,
    TINT,
    TITLE,
    WARM,
    Pages,
    Style,
    width_of,
)
from tmtp_desktop.gui.reports.tables import Column, PagedTable, Row
from tmtp_desktop.gui.widgets.pens import Illustrator
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import (
    counted,
    duration,
    isolated,
    moment_form,
    percent,
    quantity,
    start_in_words,
)
from tmtp_desktop.solver.solution import Solution, Status

_TILE_HEIGHT, _TILE_GAP, _TILE_PADDING = 66, 10, 12
_FIGURE_SIZES = range(22, 7, -1)
_FIGURE_HEIGHT = 620


def draw_summary(
    pages: Pages, solution: Solution, figures: Sequence[Illustrator], progress: Progress
) -> Solution | None:
    """Return the plan to dispatch: the answer, or where there is none the most that can be done."""
    problem, has_plan = solution.problem, solution.time is not None
    shipments = [counted(len(solution.shipments), "shipment")] * has_plan
    draw_title(pages, problem, listings.title(problem), *shipments)
    draw_verdict(pages, solution, progress.between(0, 0.5))
    partial = None
    if solution.status is Status.INFEASIBLE:
        partial = most_deliverable(solution, progress.should_stop)
        _draw_figures(pages, listings.shortfall_figures(problem, partial))
    draw_reason(pages, solution)
    if partial:
        _draw_shortfall(pages, problem, partial, progress.between(0, 0.5))
    for pictures in figures:
        for picture in pictures(
            solution, CELL.font, QSizeF(pages.width, _FIGURE_HEIGHT), progress.should_stop
        ):
            pages.picture(picture)
    plan = partial.plan if partial else solution
    if plan is None or not plan.shipments:
        return None
    _draw_sources(pages, plan, progress.between(0.5, 1))
    if solution.time:
        pages.heading("How much has arrived", keep_with=arrivals_chart.HEIGHT + 4)
        arrivals_chart.draw_arrivals(pages, solution)
    return plan


def draw_title(pages: Pages, problem: Problem, title: str, *more_facts: str) -> None:
    pages.paragraph(
        isolated(title), TITLE if width_of(title, TITLE) < pages.width else TITLE._replace(size=20)
    )
    facts = [*(counted(len(problem.lines(side)), side.noun) for side in Side), *more_facts]
    if start := start_in_words(problem):
        facts.append(f"starts {start}")
    pages.paragraph(" · ".join(facts), SMALL)
    pages.skip(16)


def draw_verdict(pages: Pages, solution: Solution, progress: Progress) -> None:
    """The headline and, if there is a plan, its figures and who is short."""
    if missing := who_goes_without(solution):
        pages.paragraph(missing, LEAD._replace(colour=WARM))
    pages.paragraph(
        verdict(solution), LEAD._replace(colour=ALARM) if solution.time is None else LEAD
    )
    for caveat in cautions(solution):
        pages.paragraph(caveat, BODY._replace(colour=WARM))
    pages.skip(8)
    if solution.time is not None:
        _draw_figures(pages, listings.figures(solution))
        _draw_who_is_short(pages, solution, progress)


def draw_reason(pages: Pages, solution: Solution) -> None:
    pages.heading(question(solution))
    pages.paragraph(reason(solution))
    for note in listings.notes(solution):
        if note not in cautions(solution):  # those stand under the headline
            pages.paragraph(f"Note: {note}", SMALL)


def _draw_who_is_short(pages: Pages, solution: Solution, progress: Progress) -> None:
    problem, short = solution.problem, going_without(solution)
    if not short:
        return
    pages.heading(heading := "Who is short")
    for level in share_levels(solution):
        pages.paragraph(level)
    pages.skip(3)
    form = moment_form([each.arrives or 0 for each in short], problem)
    rows = [
        Row(
            [
                isolated(problem.destinations.names[destination]),
                quantity(needs, problem.goods_unit),
                quantity(receives, problem.goods_unit) if receives else "nothing",
                percent(share),
                "" if arrives is None else form(arrives),
            ],
            CELL if receives else MARKED_CELL,
        )
        for destination, needs, receives, share, arrives in short
    ]
    figures = map(Column.of_numbers, ("Needs", "Receives", "Share", "Arrives"))
    PagedTable(pages, [Column("Destination"), *figures], rows).draw(progress, heading)


def _draw_sources(pages: Pages, plan: Solution, progress: Progress) -> None:
    """A source that sends nothing has no sheet, so it is named here."""
    problem, rows = plan.problem, []
    for source, sent in enumerate(listings.shipments_by_line(plan, Side.SOURCES)):
        supply = limit_in_words(problem, Side.SOURCES, source)
        sends = quantity(listings.amount_of(sent), problem.goods_unit) if sent else "nothing"
        trips = sum(each.trips for each in sent)
        rows.append(Row([isolated(problem.sources.names[source]), supply, sends, f"{trips:,}"]))
    pages.heading(heading := "Who sends what", keep_with=100)
    columns = [Column("Source"), *map(Column.of_numbers, ("Supply", "Sends", "Trips"))]
    PagedTable(pages, columns, rows).draw(progress, heading)


def _draw_figures(pages: Pages, figures: Sequence[listings.Figure]) -> None:
    if not figures:
        return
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


def _draw_shortfall(
    pages: Pages, problem: Problem, partial: PartialPlan, progress: Progress
) -> None:
    pages.heading(listings.PARTIAL_HEADING)
    pages.paragraph(partial.text)
    name, (line, limit, *amounts), rows = listings.shortfall_listing(problem, partial)
    if rows:
        pages.heading(name)
        columns = [Column(line), Column(limit, 130), *map(Column.of_numbers, amounts)]
        table = PagedTable(pages, columns, [Row(listings.as_text(row)) for row in rows])
        table.draw(progress, name)
