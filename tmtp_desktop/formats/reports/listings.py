"""What the reports say, apart from how each format lays it out."""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from tmtp_desktop.analysis.explanation import MOVED, total_noun
from tmtp_desktop.analysis.narration import narrate
from tmtp_desktop.analysis.shortfall import PartialPlan, required_of
from tmtp_desktop.formats.guarding import tidied
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.model.decimals import exact, plain
from tmtp_desktop.model.fields import VEHICLE_LOAD
from tmtp_desktop.model.lines import Side
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.text import number
from tmtp_desktop.solver.solution import Shipment, Solution

Row = tuple[str | float, ...]
PARTIAL_HEADING = "The most that can be delivered"


class Listing(NamedTuple):
    """A table in which each column holds only text or only numbers."""

    name: str
    headings: tuple[str, ...]
    rows: list[Row]


class Figure(NamedTuple):
    label: str
    value: float
    unit: str = ""


def title(problem: Problem) -> str:
    return tidied(problem.title) or "Delivery report"


def figures(solution: Solution) -> list[Figure]:
    """The measures of a plan."""
    return [
        Figure("Last arrival", solution.time or 0, solution.problem.time_unit),
        Figure("Load that arrives last", solution.load or 0),
        Figure("Delivered in all", amount_of(solution.shipments)),
        Figure(total_noun(solution.problem).capitalize(), solution.total or 0),
    ]


def shortfall_figures(problem: Problem, partial: PartialPlan) -> list[Figure]:
    """Where no plan exists: for the destinations if they are short, else for the sources."""
    for side in reversed(Side):
        if gap := sum(partial.gaps(side).values()):
            required, verb = required_of(problem, side), MOVED[side].lower()
            labels = f"Must be {verb}", f"Can be {verb}", "Short by"
            return list(map(Figure, labels, map(plain, (required, required - gap, gap))))
    return []


def shortfall_listing(problem: Problem, partial: PartialPlan) -> Listing:
    rows: list[Row] = []
    for lines in (problem.destinations, problem.sources):
        for line, gap in partial.gaps(lines.side).items():
            limit = f"{lines.side.amount_noun} {lines.relations[line].words}"
            rows.append((lines.names[line], limit, lines.amounts.item(line), plain(gap)))
    return Listing("Who is short", ("Name", "Limit", "Amount", "Short by"), rows)


def notes(solution: Solution) -> list[str]:
    """What was assumed or rounded on the way to the answer."""
    return list(dict.fromkeys(solution.problem.notices + solution.notices))


def amount_of(shipments: Iterable[Shipment]) -> float:
    return plain(sum((exact(shipment.amount) for shipment in shipments), Fraction()))


def shipments_by_line(solution: Solution, side: Side) -> list[list[Shipment]]:
    lines: list[list[Shipment]] = [[] for _ in solution.problem.lines(side).names]
    for shipment in solution.shipments:
        lines[int(shipment[side])].append(shipment)
    return lines


def shipment_listing(problem: Problem, shipments: Iterable[Shipment]) -> Listing:
    """Trips and costs have columns only in a problem that has them."""
    has_vehicles, costs = VEHICLE_LOAD in problem.sources.fields, problem.costs
    headings = ["Source", "Destination", "Amount", _timed("Arrival time", problem)]
    if has_vehicles:
        headings += ["Trips", _timed("One way", problem)]
    if costs is not None:
        headings += ["Unit cost", "Cost"]
    rows: list[Row] = []
    for source, destination, amount, time, trips in shipments:
        row: Row = (problem.sources.names[source], problem.destinations.names[destination])
        row += (amount, time)
        if has_vehicles:
            row += (trips, problem.times.item(source, destination))
        if costs is not None:
            each = costs.item(source, destination)
            row += (each, plain(exact(each) * exact(amount)))
        rows.append(row)
    return Listing("Shipments", tuple(headings), rows)


def step_listing(solution: Solution, progress: Progress) -> Listing:
    problem, steps = solution.problem, solution.steps
    rows: list[Row] = []
    for index, step in enumerate(steps):
        progress.report(index / len(steps))
        story = narrate(problem, steps, index, solution.start)
        rows.append((index + 1, step.phase.capitalize(), step.theta, step.time, step.load, story))
    headings = ("Step", "Phase", "Moved (θ)", _timed("Time", problem), "Load", "What happens")
    return Listing("Steps", headings, rows)


def as_text(row: Row) -> list[str]:
    return [cell if isinstance(cell, str) else number(cell) for cell in row]


def _timed(heading: str, problem: Problem) -> str:
    return f"{heading} ({problem.time_unit})" if problem.time_unit else heading
