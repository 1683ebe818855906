"""Answers as lines of text, in the words that the window uses."""

from collections.abc import Iterator, Sequence

from tmtp_desktop.analysis import explanation
from tmtp_desktop.analysis.narration import narrate
from tmtp_desktop.analysis.own_plan import gain
from tmtp_desktop.analysis.shortfall import most_deliverable
from tmtp_desktop.analysis.suggestions import advise
from tmtp_desktop.analysis.tradeoff import Point
from tmtp_desktop.cli.terminal import table
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.text import duration, number
from tmtp_desktop.solver.solution import Shipment, Solution, Start, Status


def answer(solution: Solution, *, trace: bool) -> Iterator[str]:
    """The advice takes more solves, so it comes last and the rest is printed first."""
    problem = solution.problem
    yield from filter(None, (problem.title, explanation.headline(solution)))
    if solution.status is Status.OPTIMAL:
        yield explanation.details(solution)
        if solution.start is Start.PLAN and (gained := gain(solution)):
            yield gained
        yield from _shipments(problem, solution.shipments)
    if trace and solution.steps:
        yield from ("", "Steps")
        for index, step in enumerate(solution.steps):
            sentence = narrate(problem, solution.steps, index, solution.start)
            yield f"{index + 1}. [{step.phase}] {sentence}"
    if solution.proof is None:
        return
    yield from ("", explanation.question(solution), explanation.reason(solution))
    if solution.status is Status.INFEASIBLE:
        delivery = most_deliverable(solution)
        yield from ("", delivery.text)
        yield from _shipments(problem, delivery.shipments)
    advice = advise(solution)
    yield from ("", "What would help?", advice.summary)
    for suggestion in advice.suggestions:
        yield f"- {suggestion.text}: done in {duration(suggestion.time, problem.time_unit)}."


def points(problem: Problem, efficient: Sequence[Point]) -> Iterator[str]:
    rows = [(duration(each.time, problem.time_unit), number(each.total)) for each in efficient]
    return table(("Time", explanation.total_noun(problem).capitalize()), rows, text_columns=0)


def _shipments(problem: Problem, shipments: Sequence[Shipment]) -> Iterator[str]:
    if not shipments:
        return
    header = ("From", "To", "Amount", "Arrives", "Trips")
    columns = len(header) - all(each.trips == 1 for each in shipments)
    rows = (
        (
            problem.sources.names[each.source],
            problem.destinations.names[each.destination],
            number(each.amount),
            duration(each.time, problem.time_unit),
            number(each.trips),
        )[:columns]
        for each in shipments
    )
    yield ""
    yield from table(header[:columns], rows, text_columns=2)
