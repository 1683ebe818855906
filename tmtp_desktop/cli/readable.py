"""Answers as lines of text, in the words that the window uses."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import islice
from time import monotonic

from tmtp_desktop.analysis import explanation
from tmtp_desktop.analysis.advice.advise import advise
from tmtp_desktop.analysis.advice.shortfall import most_deliverable
from tmtp_desktop.analysis.compare import Comparison
from tmtp_desktop.analysis.crossings import ferries_in_words
from tmtp_desktop.analysis.deliveries import going_without
from tmtp_desktop.analysis.frames import Frames
from tmtp_desktop.analysis.own_plan import gain
from tmtp_desktop.analysis.roads import basis
from tmtp_desktop.analysis.shortage import share_levels
from tmtp_desktop.analysis.tradeoff import Point
from tmtp_desktop.cli.terminal import table
from tmtp_desktop.formats.reports.listings import as_text, delivery_listing
from tmtp_desktop.model.errors import Stopped
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import duration_form, moment_form, number, quantity, trimmed
from tmtp_desktop.solver.schedule import Trip, stops_of
from tmtp_desktop.solver.solution import Shipment, Solution, Start, Status
from tmtp_desktop.solver.step import Route


def answer(solution: Solution, *, trace: bool) -> Iterator[str]:
    problem = solution.problem
    gained = gain(solution) if solution.start is Start.PLAN else ""
    opening = explanation.headline(solution), explanation.details(solution), basis(problem), gained
    yield from filter(None, (problem.title, *opening, pointer_to_sharing(solution)))
    if short := going_without(solution):
        _, headings, rows = delivery_listing(solution, short)
        yield from table(headings, map(as_text, rows), text_columns=1)
    if levels := share_levels(solution):
        yield from ("", "Why these shares?", *levels)
    if solution.timetable:
        yield from _trips(problem, solution.timetable)
    else:
        yield from _shipments(problem, solution.shipments)
    if trace and solution.steps:
        yield from ("", "Steps")
        yield from _steps(solution)
    if _could_be_better(solution):
        yield from ("", explanation.question(solution), explanation.reason(solution))


def _steps(solution: Solution) -> list[str]:
    """A line for each. The paper's terms follow, and then those of the plan that it leads to."""
    lines: list[str] = []
    for frame in Frames.of(solution):
        if frame.step is not None:
            lines.append(" ".join([f"{frame.done + 1}. [{frame.step.phase}]", *frame.sentences()]))
        if lines:
            lines[-1] = " ".join([lines[-1], *frame.terms()])
    return lines


def advice(solution: Solution, seconds: float = math.inf) -> Iterator[str]:
    """It takes more solves, so it comes after the answer. A fleet's are cut off after `seconds`."""
    if solution.status is Status.INFEASIBLE:
        partial = most_deliverable(solution)
        yield from ("", partial.text)
        yield from _shipments(solution.problem, partial.shipments)
    if _could_be_better(solution) or (solution.shipments and going_without(solution)):
        end = monotonic() + (seconds if solution.problem.has_fleet else math.inf)
        try:
            summary, suggestions = advise(solution, lambda: monotonic() > end)
        except Stopped:
            summary, suggestions = "Trying changes takes longer than --seconds allows.", ()
        yield from ("", "What would help?", summary)
        yield from (f"- {each.text}: {each.outcome}." for each in suggestions)


def pointer_to_sharing(solution: Solution) -> str:
    """Empty unless sharing could serve someone who now goes without."""
    proof = solution.proof
    lacks = solution.status is Status.INFEASIBLE and proof and proof.side is Side.DESTINATIONS
    if solution.problem.shortage or not (lacks or going_without(solution)):
        return ""
    return "Add --share to deliver as much of each demand as can be, in fair shares."


def points(problem: Problem, efficient: Sequence[Point]) -> Iterator[str]:
    time = duration_form([each.time for each in efficient], problem.time_unit)
    rows = [(time(each.time), number(trimmed(each.total))) for each in efficient]
    headings = "Time", explanation.total_noun(problem).capitalize()
    return islice(table(headings, rows, text_columns=0), 1, None)


def comparison(compared: Comparison) -> Iterator[str]:
    for label, solution in ("Before", compared.before), ("After", compared.after):
        yield f"{label}: {explanation.headline(solution)}"
    yield from ("", *compared.summary)
    yield from ("", "How the problems differ", *compared.edits) if compared.edits else ()
    forms, rows = compared.arrival_forms(), []
    for name, *receipts in compared.destinations:
        pairs = zip(receipts, forms, strict=True)
        times = ("" if got.arrives is None else when(got.arrives) for got, when in pairs)
        rows.append((name, *(number(got.receives) for got in receipts), *times))
    yield from table(("Destination", "Received", "Receives", "Arrived", "Arrives"), rows, 1)
    shipments = (
        (each.source, each.destination, number(each.before), number(each.after))
        for each in compared.shipments
    )
    yield from table(("From", "To", "Before", "After"), shipments, text_columns=2)


def _could_be_better(solution: Solution) -> bool:
    return solution.time is None or (solution.deadline is None and bool(solution.shipments))


def _shipments(problem: Problem, shipments: Sequence[Shipment]) -> Iterator[str]:
    header = ("From", "To", "Amount", "Arrives", "Trips")
    columns = len(header) - all(each.trips == 1 for each in shipments)
    when = cache(moment_form([each.time for each in shipments], problem))
    rows = (
        (*_route(problem, each.route, each.amount), when(each.time), number(each.trips))[:columns]
        for each in shipments
    )
    return _route_table(problem, [each.route for each in shipments], header[:columns], rows)


def _trips(problem: Problem, trips: Sequence[Trip]) -> Iterator[str]:
    stops = list(stops_of(trips))
    when = moment_form([t for trip, stop in stops for t in (trip.departs, stop.arrives)], problem)
    rows = (
        (
            *_route(problem, (trip.vehicle.home, stop.destination), stop.amount),
            *(number(trip.vehicle.number), when(trip.departs), when(stop.arrives)),
        )
        for trip, stop in stops
    )
    routes = [(trip.vehicle.home, stop.destination) for trip, stop in stops]
    header = ("From", "To", "Amount", "Vehicle", "Departs", "Arrives")
    return _route_table(problem, routes, header, rows)


def _route_table(
    problem: Problem, routes: Sequence[Route], header: Sequence[str], rows: Iterable[Sequence[str]]
) -> Iterator[str]:
    """Ferries come last, so that their long names do not push the numbers out of sight."""
    ferries = [ferries_in_words(problem, route) for route in routes]
    if not any(ferries):
        return table(header, rows, text_columns=2)
    rows = ((*row, words) for row, words in zip(rows, ferries, strict=True))
    return table((*header, "Ferry"), rows, text_columns=2, ends_in_text=True)


def _route(problem: Problem, route: Route, amount: float) -> tuple[str, ...]:
    names = (problem.lines(side).names[route[side]] for side in Side)
    return *names, quantity(amount, problem.goods_unit)
