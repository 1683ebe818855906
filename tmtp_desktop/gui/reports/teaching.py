"""The parts of a report that are for a class: the question, a grid to work in, and the answer."""

import math
from collections.abc import Iterator
from functools import cache

import numpy as np

from tmtp_desktop.analysis.explanation import field_in_words, total_noun
from tmtp_desktop.analysis.roads import basis, caveats
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.gui.reports.contents import Report
from tmtp_desktop.gui.reports.pages import SMALL, Pages
from tmtp_desktop.gui.reports.route_grid import RouteGrid
from tmtp_desktop.gui.reports.summary import draw_reason, draw_title, draw_verdict
from tmtp_desktop.gui.reports.tables import Column, PagedTable, Row
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.fields import LAT, LEAST, LON, VEHICLE_LOAD
from tmtp_desktop.model.problem import SHARE, UNIT_NAMES, Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import (
    TimeForm,
    cell_form,
    isolated,
    moment,
    moment_form,
    number,
    quantity,
)
from tmtp_desktop.solver.schedule import stops_of
from tmtp_desktop.solver.solution import Solution

MOST_ROUTES_PRINTED = 250_000
"""These fill about a thousand pages, all of which are drawn in memory first."""
_WRITING_HEIGHT = 36
_TALLEST_PLAN = 500
_FASTEST = (
    "Find how much each source should send to each destination, so that the last delivery arrives "
    "as early as possible."
)
_FAIRLY = (
    "If not every demand can be met, share fairly first: make the smallest share of a demand as "
    "large as it can be, then the next smallest."
)
_SHUTTLING = (
    "A vehicle takes one load to one destination on each trip, and comes back as fast as it went."
)


def draw_question(pages: Pages, report: Report, title: str, progress: Progress) -> None:
    """Every limit of the problem. Its own plan is left out, since that may be the answer."""
    problem = report.problem
    if problem.times.size > MOST_ROUTES_PRINTED:
        raise InputError(
            f"The table has {problem.times.size:,} routes, and a question is printed with at most "
            f"{MOST_ROUTES_PRINTED:,}. Hand it out as a file with Save as Exercise instead."
        )
    draw_title(pages, problem, title)
    pages.paragraph(" ".join(_task(report)))
    form = cell_form(problem.times, problem.time_unit)
    times = RouteGrid(pages, problem, _cells(problem, problem.times, form))
    times.draw(_heading_of_times(problem, form), progress.part(0, 4))
    pages.paragraph(" ".join(_key(problem)), SMALL)
    if problem.costs is not None:
        costs = RouteGrid(pages, problem, _cells(problem, problem.costs), with_amounts=False)
        costs.draw("Cost of sending one unit", progress.part(1, 4))
    if problem.capacities is not None:
        most = RouteGrid(pages, problem, _cells(problem, problem.capacities), with_amounts=False)
        most.draw("The most that each route may carry", progress.part(2, 4))
        pages.paragraph("A blank is no limit.", SMALL)
    for side in Side:
        _draw_fields(pages, problem, side, progress.part(3, 4).part(side, 2))


def draw_empty_plan(pages: Pages, problem: Problem) -> None:
    """Only where it costs no further sheet of paper."""
    cells = _cells(problem, np.full(problem.shape, np.nan))
    grid = RouteGrid(pages, problem, cells, row_height=_WRITING_HEIGHT)
    if grid.fits(pages.room):
        grid.draw("Your plan")


def draw_answer(pages: Pages, solution: Solution, progress: Progress) -> None:
    problem = solution.problem
    pages.heading("The answer", keep_with=260)
    draw_verdict(pages, solution, progress.part(0, 2))
    draw_reason(pages, solution)
    if not solution.shipments:
        return
    amounts = np.full(problem.shape, np.nan)
    for each in solution.shipments:
        amounts[each.route] = each.amount
    grid = RouteGrid(pages, problem, _cells(problem, amounts))
    if grid.fits(_TALLEST_PLAN):
        grid.draw("The plan")
    _draw_shipments(pages, solution, progress.part(1, 2))


def _task(report: Report) -> Iterator[str]:
    """What is best, in the order in which the solver weighs it."""
    problem, total = report.problem, total_noun(report.problem)
    if report.deadline is None:
        yield _FASTEST
        if problem.has_fleet or report.fewest_trips:
            yield f"Among such plans, take the fewest trips, and then the least {total}."
        else:
            yield (
                "Among such plans, take the least amount arriving at that last moment, and then "
                f"the least {total}."
            )
    else:
        yield (
            "Find how much each source should send to each destination, so that everything "
            f"arrives by {moment(report.deadline, problem)}."
        )
        if report.fewest_trips and not problem.has_fleet:
            yield f"Among such plans, take the fewest trips, and then the least {total}."
        else:
            yield f"Among such plans, take the least {total}, and then the earliest last delivery."
    if problem.shortage == SHARE:
        yield _FAIRLY


def _cells(problem: Problem, values: Floats, form: TimeForm = number) -> list[list[str]]:
    write = cache(form)
    return [
        [
            "–" if math.isnan(time) else "" if math.isnan(value) else write(value)
            for time, value in zip(times, row, strict=True)
        ]
        for times, row in zip(problem.times.tolist(), values.tolist(), strict=True)
    ]


def _heading_of_times(problem: Problem, form: TimeForm) -> str:
    if not problem.time_unit:
        return "Travel times"
    units = UNIT_NAMES[problem.time_unit].lower(), "hours:minutes", "hours:minutes:seconds"
    return f"Travel times in {units[form(0).count(':')]}"


def _key(problem: Problem) -> Iterator[str]:
    if problem.goods_unit:
        yield f"Amounts are in {isolated(problem.goods_unit)}."
    yield "Each supply is what a source sends in all, and each demand what a destination receives."
    if np.isnan(problem.times).any():
        yield "A dash is no route."
    yield from filter(None, (basis(problem), *caveats(problem)))


def _draw_fields(pages: Pages, problem: Problem, side: Side, progress: Progress) -> None:
    """A range stands in the table of times, and coordinates limit nothing."""
    lines = problem.lines(side)
    fields = [each for each in lines.fields if each not in (LEAST, LAT, LON)]
    if not fields:
        return
    columns = [
        [field_in_words(problem, field, value) if value >= 0 else "" for value in lines[field]]
        for field in fields
    ]
    named = zip(map(isolated, lines.names), *columns, strict=True)
    rows = [Row(cells) for cells in named if any(cells[1:])]
    pages.heading(heading := f"{side.plural.capitalize()} with further limits", keep_with=100)
    headings = [Column(side.noun.capitalize()), *(Column.of_numbers(f.heading) for f in fields)]
    PagedTable(pages, headings, rows).draw(progress, heading)
    pages.skip(6)
    for field in fields:
        pages.paragraph(f"{field.heading}: {field.hint}", SMALL)
    if VEHICLE_LOAD in fields:
        pages.paragraph(_SHUTTLING, SMALL)


def _draw_shipments(pages: Pages, solution: Solution, progress: Progress) -> None:
    """A timetable is listed trip by trip, since its amounts alone would not give its time."""
    problem, shipments = solution.problem, solution.shipments
    heading, more = "Shipments", {}
    loads = [(each.route, each.amount, each.time) for each in shipments]
    if solution.timetable is not None:
        heading, stops = "Trips", list(stops_of(solution.timetable))
        loads = [((trip.vehicle.home, at.destination), at.amount, at.arrives) for trip, at in stops]
        departures = [trip.departs for trip, _ in stops]
        more["Vehicle"] = [f"{trip.vehicle.number:,}" for trip, _ in stops]
        more["Departs"] = list(map(moment_form(departures, problem), departures))
    elif VEHICLE_LOAD in problem.sources.fields:
        more["Trips"] = [f"{each.trips:,}" for each in shipments]
    routes, amounts, arrivals = zip(*loads, strict=True)
    columns = {
        "Amount": [quantity(amount, problem.goods_unit) for amount in amounts],
        **more,
        "Arrives": list(map(moment_form(arrivals, problem), arrivals)),
    }
    names = (problem.route_name(*route) for route in routes)
    rows = list(map(Row, zip(names, *columns.values(), strict=True)))
    pages.heading(heading, keep_with=100)
    table = PagedTable(pages, [Column("Route"), *map(Column.of_numbers, columns)], rows)
    table.draw(progress, heading)
