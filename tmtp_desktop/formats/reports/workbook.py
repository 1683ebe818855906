"""The answer as a workbook: a summary, who gets what, the plan, its trips and the steps."""

from pathlib import Path

from tmtp_desktop.analysis.advice.shortfall import most_deliverable
from tmtp_desktop.analysis.deliveries import going_without
from tmtp_desktop.analysis.explanation import (
    MOVED,
    headline,
    question,
    reason,
    relation_in_words,
    slowest_routes,
)
from tmtp_desktop.analysis.shortage import share_levels
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.reports import listings
from tmtp_desktop.formats.reports.sheets import Look, ReportBook, width_of
from tmtp_desktop.formats.sheets.new_workbook import MOST_COLUMNS, new_workbook
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import duration, moment
from tmtp_desktop.solver.solution import Solution, Status

_MOST_TRIPS_LISTED = 100_000  # of what can be billions

_MARGIN_LINES = 4  # beside the plan's cells: the name, the total, the relation and the amount


def write_workbook(solution: Solution, path: Path, progress: Progress) -> None:
    with new_workbook(path) as workbook:
        workbook.set_properties({"title": listings.title(solution.problem)})
        book = ReportBook(workbook)
        if solution.status is Status.INFEASIBLE:
            _write_shortfall(book, solution, progress.between(0, 0.4))
        elif solution.time is None:
            _write_summary(book, solution, [])
        else:
            _write_answer(book, solution, progress.between(0, 0.4))
        if solution.steps:
            steps = listings.step_listing(solution, progress.between(0.4, 0.7))
            book.add_listing(steps, progress.between(0.7, 1))


def _write_answer(book: ReportBook, solution: Solution, progress: Progress) -> None:
    told = enumerate(share_levels(solution))
    levels = (("" if index else "Why these shares?", level) for index, level in told)
    _write_summary(book, solution, listings.figures(solution), *levels)
    if going_without(solution):
        book.add_listing(listings.delivery_listing(solution), progress.part(0, 4))
    _write_plan(book, solution, progress.part(1, 4))
    shipments = listings.shipment_listing(solution.problem, solution.shipments)
    book.add_listing(shipments, progress.part(2, 4))
    if solution.timetable or len(solution.shipments) < solution.trip_count <= _MOST_TRIPS_LISTED:
        book.add_listing(listings.trip_listing(solution), progress.part(3, 4))


def _write_shortfall(book: ReportBook, solution: Solution, progress: Progress) -> None:
    problem, partial = solution.problem, most_deliverable(solution, progress.should_stop)
    figures = listings.shortfall_figures(problem, partial)
    _write_summary(book, solution, figures, (listings.PARTIAL_HEADING, partial.text))
    book.add_listing(listings.shortfall_listing(problem, partial), progress.part(0, 2))
    if partial.shipments:
        shipments = listings.shipment_listing(problem, partial.shipments)
        book.add_listing(shipments._replace(name="Partial plan"), progress.part(1, 2))


def _write_summary(
    book: ReportBook, solution: Solution, figures: list[listings.Figure], *remarks: tuple[str, str]
) -> None:
    sheet = book.add_sheet("Summary", [32, 90], gridlines=False)
    sheet.put(0, 0, listings.title(solution.problem), Look.TITLE)
    entries: list[tuple[str, str | float]] = [("Answer", headline(solution))]
    entries += [(question(solution), reason(solution)), *remarks]
    for label, figure, unit in figures:
        if listings.reads_as_a_number([figure], unit):
            entries.append((f"{label} ({unit})" if unit else label, figure))
        else:
            entries.append((label, duration(figure, unit)))
    entries += [("Note", note) for note in listings.notes(solution)]
    for row, (label, value) in enumerate(entries, start=2):
        sheet.put(row, 0, label, Look.LABEL)
        sheet.put(row, 1, value, Look.ENTRY)


def _write_plan(book: ReportBook, solution: Solution, progress: Progress) -> None:
    """The table of amounts, with each line's total beside its limit. Unused routes stay empty."""
    problem = solution.problem
    # No problem is too wide for a sheet both ways.
    fits = len(problem.destinations) + _MARGIN_LINES <= MOST_COLUMNS
    side = Side.SOURCES if fits else Side.DESTINATIONS
    down, across = problem.lines(side), problem.lines(side.other)
    row_margins, column_margins = _margins(solution, side), _margins(solution, side.other)
    columns: list[listings.Row] = [(f"{side.noun} \\ {side.other.noun}".title(), *down.names)]
    columns += [(name, *margin) for name, margin in zip(across.names, column_margins, strict=True)]
    columns += zip(_margin_headings(side), *row_margins, strict=True)
    sheet = book.add_sheet("Plan", [width_of(column, problem.decimals) for column in columns])
    sheet.put_headings([column[0] for column in columns], frozen_columns=1)
    slowest = slowest_routes(solution)
    for line, shipments in enumerate(listings.shipments_by_line(solution, side)):
        progress.report(line / len(down))
        sheet.put(line + 1, 0, down.names[line], Look.LABEL)
        for shipment in shipments:
            look = Look.SLOWEST if shipment.route in slowest else Look.USED
            column = shipment.route[side.other] + 1
            sheet.put(line + 1, column, shipment.amount, look, problem.decimals)
        for column, value in enumerate(row_margins[line], start=len(across) + 1):
            sheet.put(line + 1, column, value, Look.MARGIN, problem.decimals)
    margin_rows = zip(_margin_headings(side.other), *column_margins, strict=True)
    for row, (heading, *values) in enumerate(margin_rows, start=len(down) + 1):
        sheet.put(row, 0, heading, Look.LABEL)
        for column, value in enumerate(values, start=1):
            sheet.put(row, column, value, Look.MARGIN, problem.decimals)
    if solution.time:
        legend = f"Amounts in bold arrive last, at {moment(solution.time, problem)}."
        sheet.put(len(down) + _MARGIN_LINES + 1, 0, legend, Look.NOTE)


def _margin_headings(side: Side) -> tuple[str, ...]:
    return MOVED[side], "Limit", side.amount_noun.capitalize()


def _margins(solution: Solution, side: Side) -> list[listings.Row]:
    lines = solution.problem.lines(side)
    return [
        (listings.amount_of(shipments), relation_in_words(lines, line), lines.amounts.item(line))
        for line, shipments in enumerate(listings.shipments_by_line(solution, side))
    ]
