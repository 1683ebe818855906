"""From the open-loop answer to a timetable: the front door of this package."""

import math
from collections.abc import Callable, Collection, Sequence
from fractions import Fraction

from tmtp_desktop.model.decimals import FLOAT_ERROR
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.solver.checker import check
from tmtp_desktop.solver.claims import Criterion
from tmtp_desktop.solver.kept import Kept
from tmtp_desktop.solver.request import Request
from tmtp_desktop.solver.shuttle.candidate import (
    Candidate,
    dealt_out,
    mended,
)
from tmtp_desktop.solver.shuttle.incumbent import Incumbent, Standing
from tmtp_desktop.solver.shuttle.instance import MAX_ROUTES, MAX_TRIPS, FleetInstance, Round
from tmtp_desktop.solver.shuttle.search import Search
from tmtp_desktop.solver.shuttle.writer import Writer
from tmtp_desktop.solver.solution import Solution
from tmtp_desktop.solver.step import Route

_TIME, _TRIPS, _TOTAL = Criterion.TIME, Criterion.TRIPS, Criterion.TOTAL


def check_size(problem: Problem) -> None:
    """Refuse a table that is too large to search, before any time is spent on it."""
    sources, destinations = problem.shape
    if sources * destinations > MAX_ROUTES:
        raise InputError(
            f"{sources:,} sources by {destinations:,} destinations make "
            f"{sources * destinations:,} routes, and trips can be planned for {MAX_ROUTES:,}. "
            "Split the problem by region, or solve it without numbers of vehicles or fewest trips."
        )


def plan_trips(
    open_loop: Solution,
    request: Request,
    kept: Kept,
    *,
    on_site: Collection[int] = (),
    publish: Callable[[Solution], Solution] = check,
    rounds: Sequence[Round] = (),
    give_up: float | None = None,
) -> Solution:
    """The best timetable that the search finds, from the answer with a vehicle for every trip.

    The kept timetable stays until a better one is found, and is mended if it does not hold.
    `on_best` gets each better answer on the way, the last of them just before `Stopped` is raised.
    Raises `InputError` for too many trips.

    The goods of the sources `on_site` take no trips. Each answer goes through `publish`. `rounds`
    are known to carry the goods. The search ends at `give_up` if it has no timetable by then.
    """
    if open_loop.time is None:
        return open_loop
    instance = FleetInstance.of(open_loop.problem, request.deadline, on_site=on_site)
    writer = Writer(open_loop, instance, kept, publish)
    start = _first_candidate(instance, open_loop.units)
    floors = {_TIME: instance.least_time(), _TRIPS: instance.fewest_trips, _TOTAL: 0}
    if request.deadline is None:
        order = _TIME, _TRIPS, _TOTAL
        floors[_TIME] = max(floors[_TIME], _as_an_arrival(instance, open_loop))
    else:
        order = (_TOTAL, _TIME, _TRIPS) if any(instance.vehicles) else (_TRIPS, _TOTAL, _TIME)
        floors[_TOTAL] = start.total
    as_kept, given = None, mended(instance, rounds or kept.rounds) if rounds or kept.drops else None
    # With a vehicle for each route, the fewest trips are never bought with time.
    latest = math.inf if any(instance.vehicles) or request.deadline is not None else start.time
    if given and given.time <= latest:
        as_kept = writer.as_kept(given, latest) if kept.drops else None
        # With no time to search, few changes count for more than a better start.
        is_settled = kept.drops and not (request.seconds or given.is_overdue)
        start = min(
            [given] if is_settled else [given, start],
            key=lambda each: (each.is_overdue, each.rank(order)),
        )

    def report(standing: Standing) -> None:
        if request.on_best is not None and standing.best is not None:
            request.on_best(writer.solution(standing))

    incumbent = Incumbent(instance, order, as_kept or start, floors, report)
    if kept.findings and (as_kept or not kept.drops):
        incumbent.adopt(kept.findings)
    try:
        incumbent.report()
        if request.seconds or not as_kept:
            Search(instance, incumbent, start, request.should_stop).run(request.after(1), give_up)
    finally:
        incumbent.report()
    return writer.solution(incumbent.standing())


def _first_candidate(instance: FleetInstance, units: dict[Route, int]) -> Candidate:
    """The open-loop plan, driven as it is."""
    needed = {
        (i, j): min(n, room) for (i, j), n in units.items() if (room := instance.room[i].get(j))
    }
    trips = {
        (i, j): instance.trips_for(i, n) for (i, j), n in needed.items() if j in instance.travel[i]
    }
    if (count := sum(trips.values())) > MAX_TRIPS:
        raise InputError(
            f"The goods take {count:,} trips, and a timetable can have {MAX_TRIPS:,}. Check that "
            "the vehicle loads are in the same unit as the amounts, or plan a part at a time."
        )
    return Candidate.of(instance, dealt_out(instance, trips), needed)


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
