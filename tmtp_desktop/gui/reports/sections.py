"""The body of the report: the answer, its reason, the arrivals and the dispatch lists."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt

from tmtp_desktop.analysis.explanation import headline, reason
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.reports import listings
from tmtp_desktop.gui.reports import arrivals_chart
from tmtp_desktop.gui.reports.pages import (
    ALARM,
    INK,
    LEAD,
    MARKED_CELL,
    SMALL,
    SUBHEADING,
    TINT,
    TITLE,
    Pages,
    Style,
    width_of,
)
from tmtp_desktop.gui.reports.tables import Column, Row, Table
from tmtp_desktop.model.lines import Side
from tmtp_desktop.model.text import counted, duration, number
from tmtp_desktop.solver.solution import Shipment, Solution, Status

_TILE_HEIGHT, _TILE_GAP, _TILE_PADDING = 66, 10, 12
_FIGURE_SIZES = range(22, 7, -1)
_ROW_HEIGHT = 25
# A list this short moves to the next page whole, so that it can be cut out and handed over.
_SHORT_LIST = 12


def draw_answer(pages: Pages, solution: Solution, progress: Progress) -> None:
    problem, has_plan = solution.problem, solution.status is Status.OPTIMAL
    pages.paragraph(listings.title(problem), TITLE)
    sizes = [counted(len(problem.lines(side)), side.noun) for side in Side]
    if has_plan:
        sizes.append(counted(len(solution.shipments), "shipment"))
    pages.paragraph(" · ".join(sizes), SMALL)
    pages.skip(16)
    pages.paragraph(headline(solution), LEAD if has_plan else LEAD._replace(colour=ALARM))
    pages.skip(8)
    _draw_figures(pages, listings.figures(solution))
    pages.heading(listings.reason_heading(solution))
    pages.paragraph(reason(solution))
    for note in listings.notes(solution):
        pages.paragraph(f"Note: {note}", SMALL)
    if not has_plan:
        _draw_shortage(pages, solution, progress)
    if solution.time:
        pages.heading("How much has arrived", keep_with=arrivals_chart.HEIGHT + 4)
        arrivals_chart.draw_arrivals(pages, solution)
    if solution.shipments:
        _draw_dispatch_lists(pages, solution, progress)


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


def _draw_shortage(pages: Pages, solution: Solution, progress: Progress) -> None:
    name, (line, limit, amount), rows = listings.shortage_listing(solution)
    pages.heading(name)
    columns = [Column(line), Column(limit, 90), Column.of_numbers(amount)]
    Table(pages, columns, [Row(listings.as_text(row)) for row in rows]).draw(progress, name)


def _draw_dispatch_lists(pages: Pages, solution: Solution, progress: Progress) -> None:
    names = solution.problem.sources.names
    by_source = listings.shipments_by_line(solution, Side.SOURCES)
    senders = [source for source, shipments in enumerate(by_source) if shipments]
    pages.heading("Dispatch lists", keep_with=40 + _kept_height(by_source[senders[0]]))
    if solution.time:
        advice = (
            "Each list begins with its latest arrival. A delay to one marked “last” delays all."
        )
        pages.paragraph(advice, SMALL)
    for index, source in enumerate(senders):
        _draw_list(pages, solution, by_source[source], progress.part(index, len(senders)))
    if idle := [name for name, shipments in zip(names, by_source, strict=True) if not shipments]:
        pages.skip(14)
        rows = [Row([name]) for name in idle]
        Table(pages, [Column("Sources with nothing to send")], rows).draw(progress.between(1, 1))


def _kept_height(shipments: Sequence[Shipment]) -> float:
    rows = len(shipments) if len(shipments) <= _SHORT_LIST else 3
    return 46 + _ROW_HEIGHT * (rows + 1)


def _draw_list(
    pages: Pages, solution: Solution, shipments: Sequence[Shipment], progress: Progress
) -> None:
    problem, source = solution.problem, shipments[0].source
    sources = problem.sources
    shipments = sorted(shipments, key=lambda shipment: -shipment.time)
    _, headings, rows = listings.shipment_listing(problem, shipments)
    about = (
        f"Sends {number(listings.amount_of(shipments))} to "
        f"{counted(len(shipments), 'destination')}. "
        f"Supply: {sources.relations[source].words} {number(sources.amounts[source])}."
    )
    if sources.vehicle_loads[source] > 0:
        about += f" A vehicle takes {number(sources.vehicle_loads[source])}."
    lines = []
    for shipment, row in zip(shipments, rows, strict=True):
        destination, amount, time, *rest = listings.as_text(row[1:])
        if shipment.time == solution.time != 0:
            lines.append(Row([destination, amount, f"last · {time}", *rest], MARKED_CELL))
        else:
            lines.append(Row([destination, amount, time, *rest]))
    _, destination, amount, time, *rest = headings
    columns = [Column(destination), Column.of_numbers(amount), Column.of_numbers(time, 115)]
    columns += [Column.of_numbers(heading, 70) for heading in rest]
    pages.skip(14)
    pages.keep(_kept_height(shipments))
    pages.paragraph(sources.names[source], SUBHEADING)
    pages.skip(-3)
    pages.paragraph(about, SMALL)
    Table(pages, columns, lines, tick_boxes=True).draw(progress, sources.names[source])
