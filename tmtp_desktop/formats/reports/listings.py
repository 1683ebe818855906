"""What the reports say, apart from how each format lays it out."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from tmtp_desktop.analysis.advice.shortfall import PartialPlan, required_of
from tmtp_desktop.analysis.crossings import ferries_in_words
from tmtp_desktop.analysis.deliveries import Delivery, deliveries
from tmtp_desktop.analysis.explanation import MOVED, cautions, relation_in_words, total_noun
from tmtp_desktop.analysis.narration import narrate
from tmtp_desktop.analysis.roads import basis
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.values.guarding import tidied
from tmtp_desktop.model.decimals import exact, plain
from tmtp_desktop.model.fields import VEHICLE_LOAD
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import (
    clock_time,
    duration,
    duration_form,
    isolated,
    moment_form,
    number,
    percent,
    trimmed,
    without_isolates,
)
from tmtp_desktop.solver.claims import Criterion
from tmtp_desktop.solver.schedule import stops_of
from tmtp_desktop.solver.solution import Shipment, Solution
from tmtp_desktop.solver.step import Route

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


def title(problem: Problem, untitled: str = "Delivery report") -> str:
    return tidied(problem.title) or untitled


def figures(solution: Solution) -> list[Figure]:
    """The measures of a plan."""
    problem = solution.problem
    second = Figure(_in_goods("Load that arrives last", problem), solution.load or 0)
    return [
        Figure("Last arrival", solution.time or 0, problem.time_unit),
        Figure("Trips", solution.trip_count) if Criterion.TRIPS in solution.claims else second,
        Figure(_in_goods("Delivered in all", problem), amount_of(solution.shipments)),
        Figure(total_noun(problem).capitalize(), trimmed(solution.total or 0)),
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
            limit = f"{lines.side.amount_noun} {relation_in_words(lines, line)}"
            rows.append((lines.names[line], limit, lines.amounts.item(line), plain(gap)))
    return Listing(
        "Who is short", ("Name", "Limit", _in_goods("Amount", problem), "Short by"), rows
    )


def notes(solution: Solution) -> list[str]:
    """What was assumed or rounded on the way to the answer."""
    problem = solution.problem
    told = (*cautions(solution), basis(problem), *problem.notices, *solution.notices)
    return list(filter(None, dict.fromkeys(told)))


def amount_of(shipments: Iterable[Shipment]) -> float:
    return plain(sum((exact(shipment.amount) for shipment in shipments), Fraction()))


def shipments_by_line(solution: Solution, side: Side) -> list[list[Shipment]]:
    lines: list[list[Shipment]] = [[] for _ in solution.problem.lines(side).names]
    for shipment in solution.shipments:
        lines[shipment.route[side]].append(shipment)
    return lines


def shipment_listing(problem: Problem, shipments: Sequence[Shipment]) -> Listing:
    """Trips, costs and ferries have columns only in a problem that has them."""
    has_vehicles, costs = VEHICLE_LOAD in problem.sources.fields, problem.costs
    headings = _route_headings(problem)
    if has_vehicles:
        headings += ["Trips", _timed("One way", problem)]
    if costs is not None:
        headings += ["Unit cost", "Cost"]
    rows: list[Row] = []
    for shipment in shipments:
        source, destination = shipment.route
        row: Row = (problem.sources.names[source], problem.destinations.names[destination])
        row += (shipment.amount, shipment.time)
        if has_vehicles:
            row += (shipment.trips, problem.times.item(source, destination))
        if costs is not None:
            each = costs.item(source, destination)
            row += (each, plain(exact(each) * exact(shipment.amount)))
        rows.append(row)
    listing = _with_words(Listing("Shipments", tuple(headings), rows), problem, {3: "Arrives"})
    return _with_ferries(listing, problem, (shipment.route for shipment in shipments))


def trip_listing(solution: Solution) -> Listing:
    """It begins with the columns of the shipments, which the trips add up to."""
    problem = solution.problem
    sources, destinations = problem.sources.names, problem.destinations.names
    stops = list(stops_of(solution.trips()))
    rows: list[Row] = [
        (
            sources[trip.vehicle.home],
            destinations[stop.destination],
            stop.amount,
            stop.arrives,
            trip.vehicle.number,
            trip.departs,
        )
        for trip, stop in stops
    ]
    headings = (*_route_headings(problem), "Vehicle", _timed("Departure time", problem))
    listing = _with_words(Listing("Trips", headings, rows), problem, {5: "Departs", 3: "Arrives"})
    routes = ((trip.vehicle.home, stop.destination) for trip, stop in stops)
    return _with_ferries(listing, problem, routes)


def delivery_listing(solution: Solution, some: Sequence[Delivery] | None = None) -> Listing:
    """What each destination gets, or `some` of them; worst first."""
    problem = solution.problem
    some = deliveries(solution) if some is None else some
    when = moment_form([each.arrives or 0 for each in some], problem)
    rows: list[Row] = [
        (
            problem.destinations.names[line],
            needs,
            receives,
            percent(share),
            "" if last is None else when(last),
        )
        for line, needs, receives, share, last in some
    ]
    amounts = _in_goods("Needs", problem), _in_goods("Receives", problem)
    return Listing("Deliveries", ("Destination", *amounts, "Share", "Arrives"), rows)


def reads_as_a_number(times: Iterable[float], unit: str) -> bool:
    """True of 9 h, but not of 1.5 h or 8100 s, which people say in other units."""
    return not unit or all(duration(time, unit) == f"{number(time)} {unit}" for time in {*times})


def step_listing(solution: Solution, progress: Progress) -> Listing:
    problem, steps = solution.problem, solution.steps
    times = [step.time for step in steps]
    is_plain, form = (
        reads_as_a_number(times, problem.time_unit),
        duration_form(times, problem.time_unit),
    )
    rows: list[Row] = []
    for index, step in enumerate(steps):
        progress.report(index / len(steps))
        story = narrate(problem, steps, index, solution.start)
        time = step.time if is_plain else form(step.time)
        rows.append((index + 1, step.phase.capitalize(), step.theta, time, step.load, story))
    time = _timed("Time", problem) if is_plain else "Time"
    headings = ("Step", "Phase", "Moved (θ)", time, "Load", "What happens")
    return Listing("Steps", headings, rows)


def as_text(row: Row) -> list[str]:
    return [cell if isinstance(cell, str) else number(cell) for cell in row]


def _with_words(listing: Listing, problem: Problem, columns: dict[int, str]) -> Listing:
    """Times stay numbers, to sort and sum by. Where those read badly, words follow them."""
    times = [float(row[column]) for row in listing.rows for column in columns]
    if not clock_time(0, problem) and reads_as_a_number(times, problem.time_unit):
        return listing
    form = cache(moment_form(times, problem))
    rows = [(*row, *(form(float(row[column])) for column in columns)) for row in listing.rows]
    return Listing(listing.name, (*listing.headings, *columns.values()), rows)


def _with_ferries(listing: Listing, problem: Problem, routes: Iterable[Route]) -> Listing:
    ferries = [without_isolates(ferries_in_words(problem, route)) for route in routes]
    if not any(ferries):
        return listing
    rows = [(*row, words) for row, words in zip(listing.rows, ferries, strict=True)]
    return Listing(listing.name, (*listing.headings, "Ferry"), rows)


def _route_headings(problem: Problem) -> list[str]:
    return ["Source", "Destination", _in_goods("Amount", problem), _timed("Arrival time", problem)]


def _in_goods(heading: str, problem: Problem) -> str:
    return f"{heading} ({isolated(problem.goods_unit)})" if problem.goods_unit else heading


def _timed(heading: str, problem: Problem) -> str:
    return f"{heading} ({problem.time_unit})" if problem.time_unit else heading
