"""From the open-loop answer to a timetable: the front door of this package."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from tmtp_desktop.model.decimals import FLOAT_ERROR
from tmtp_desktop.model.errors import InputError, ShouldStop
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.solver.shuttle.candidate import Candidate, dealt_out, loaded, trips_on_routes
from tmtp_desktop.solver.shuttle.incumbent import Incumbent, Standing
from tmtp_desktop.solver.shuttle.instance import FleetInstance
from tmtp_desktop.solver.shuttle.roster import MAX_ROUTES, MAX_TRIPS, Criterion, Round
from tmtp_desktop.solver.shuttle.search import Search
from tmtp_desktop.solver.shuttle.writer import Writer
from tmtp_desktop.solver.solution import Goal, Solution, Status
from tmtp_desktop.solver.step import Route

_TIME, _TRIPS, _TOTAL = Criterion


def check_size(problem: Problem) -> None:
    """Refuse a table that is too large to search, before any time is spent on it."""
    sources, destinations = problem.shape
    if sources * destinations > MAX_ROUTES:
        raise InputError(
            f"{sources:,} sources by {destinations:,} destinations make "
            f"{sources * destinations:,} routes, and trips can be planned for {MAX_ROUTES:,}. "
            "Split the problem by region, or solve it without numbers of vehicles or fewest trips."
        )


class Effort(NamedTuple):
    """What the caller asks of a search, which ends when `time.monotonic` reaches `until`."""

    until: float
    on_best: Callable[[Solution], object] | None
    should_stop: ShouldStop | None
    rounds: Sequence[Round] = ()
    """Trips to begin with, if they are better than the open-loop plan's."""


def with_roster(
    open_loop: Solution,
    effort: Effort,
    stand_in: int | None = None,
    give_up: float | None = None,
) -> Solution:
    """The best timetable that the search finds, from the answer with a vehicle for every trip.

    `on_best` gets each better answer on the way, the last of them just before `Stopped` is raised.
    The goods of the source `stand_in` take no trips. The search ends at `give_up` if it has no
    timetable by then. Raises `InputError` for too many trips.
    """
    until, on_best, should_stop, rounds = effort
    if open_loop.status is Status.INFEASIBLE:
        return open_loop
    writer = Writer(open_loop, stand_in)
    instance = writer.instance
    start = _first_candidate(instance, writer.open_loop_units)
    floors = {_TIME: instance.least_time(), _TRIPS: instance.fewest_trips, _TOTAL: 0}
    if open_loop.goal is Goal.TIME:
        order = _TIME, _TRIPS, _TOTAL
        floors[_TIME] = max(floors[_TIME], _as_an_arrival(instance, open_loop))
    else:
        order = (_TOTAL, _TIME, _TRIPS) if any(instance.vehicles) else (_TRIPS, _TOTAL, _TIME)
        floors[_TOTAL] = start.total

    if rounds and (given := _adapted(instance, rounds)) is not None:
        start = min(given, start, key=lambda each: (each.is_overdue, each.rank(order)))

    def report(standing: Standing) -> None:
        if on_best is not None and standing.best is not None:
            on_best(writer.solution(standing))

    incumbent = Incumbent(instance, order, start, floors, report)
    try:
        incumbent.report()
        Search(instance, incumbent, start, should_stop).run(until, give_up)
    finally:
        incumbent.report()
    return writer.solution(incumbent.standing())


def _first_candidate(instance: FleetInstance, units: dict[Route, int]) -> Candidate:
    """The open-loop plan, driven as it is."""
    needed = {
        (i, j): min(n, room) for (i, j), n in units.items() if (room := instance.room[i].get(j))
    }
    trips = {
        (i, j): instance.trips_for(i, n) for (i, j), n in needed.items() if i != instance.stand_in
    }
    if (count := sum(trips.values())) > MAX_TRIPS:
        raise InputError(
            f"The goods take {count:,} trips, and a timetable can have {MAX_TRIPS:,}. Check that "
            "the vehicle loads are in the same unit as the amounts, or plan a part at a time."
        )
    return Candidate.of(instance, dealt_out(instance, trips), needed)


def _adapted(instance: FleetInstance, rounds: Sequence[Round]) -> Candidate | None:
    """Rounds that were made for a problem like this one, if they can still carry its goods."""
    useful = [(i, tuple(j for j in stops if j in instance.travel[i])) for i, stops in rounds]
    counts = Counter(source for source, _ in useful)
    fits = {source for source, count in counts.items() if count <= instance.vehicles[source]}
    others = trips_on_routes(each for each in useful if each[0] not in fits)
    return loaded(
        instance, [each for each in useful if each[0] in fits] + dealt_out(instance, others)
    )


def _as_an_arrival(instance: FleetInstance, open_loop: Solution) -> int:
    """The open-loop time in ticks. It may have been rounded to 15 digits, and ticks are not."""
    assert open_loop.exact_time is not None
    earliest = math.ceil(open_loop.exact_time * instance.ticks * (1 - Fraction(FLOAT_ERROR)))
    arrivals = []
    for source, end in instance.routes() if earliest else ():
        first, cycle = (
            instance.ready[source] + instance.travel[source][end],
            instance.cycle(source, end),
        )
        if first >= earliest:
            arrivals.append(first)
        elif cycle:
            arrivals.append(earliest + (first - earliest) % cycle)
    return min(arrivals, default=0)
