"""Solve a problem that shares its shortage.

Shares are first worked out as if every trip had a vehicle. With due times or a deadline a fleet may
be too small to bring those, and then it is the vehicles that are shared.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.kept import Kept
from tmtp_desktop.solver.request import Request
from tmtp_desktop.solver.shares.fairest_trips import Filling, fairest_by_highs
from tmtp_desktop.solver.shares.rounding import Sharing
from tmtp_desktop.solver.shuttle.amounts import Amounts
from tmtp_desktop.solver.shuttle.candidate import trips_on_routes
from tmtp_desktop.solver.shuttle.instance import FleetInstance, Round, rounds_of
from tmtp_desktop.solver.shuttle.solve import plan_trips
from tmtp_desktop.solver.solution import Solution
from tmtp_desktop.solver.step import Route
from tmtp_desktop.solver.transport.instance import Instance
from tmtp_desktop.solver.transport.run import open_loops


def share_shortage(problem: Problem, request: Request, kept: Kept) -> Solution:
    if request.previous and request.previous.shares:
        request = replace(request, previous=request.previous.shares.ordinary)
    sharing = Sharing(problem, request)
    watched = replace(request, on_step=request.on_step and sharing.watched_by(request.on_step))
    request = replace(request, on_step=None)
    open_loop = open_loops(sharing.ordinary, watched, sharing.with_roundings(kept))
    if open_loop.time is None:
        return sharing.answer(open_loops(sharing.unshared, request))
    if not request.plans_trips(problem):
        return sharing.answer(open_loop)
    return _with_trips(sharing, open_loop, request, kept)


def fleet_instance(solution: Solution) -> FleetInstance:
    """What the search for this solution's trips saw, whether or not it shares a shortage."""
    solved = solution.shares.ordinary.problem if solution.shares else solution.problem
    dummy_sources = range(solution.problem.shape[0], solved.shape[0])
    return FleetInstance.of(solved, solution.deadline, on_site=dummy_sources)


def _with_trips(sharing: Sharing, open_loop: Solution, request: Request, kept: Kept) -> Solution:
    if (findings := kept.findings) and findings.carried is not None:
        carried = {(source, end): units for source, end, units in findings.carried}
        earlier = Sharing(sharing.problem, request, carried, is_fairest=findings.is_fairest)
        if findings.is_fairest or not request.seconds:
            return _timetable(earlier, request, kept)
        _timetable(earlier, request.within(0), kept)  # to show while fairer shares are sought
        kept = kept._replace(findings=None)  # they are about those shares alone
    elif findings and findings.bound is None:
        return _with_fewer_goods(sharing, request, kept)
    elif request.on_best and request.seconds:  # so that there is something to show at once
        _with_trips(sharing, open_loop, request.within(0), kept)
    solution = _timetable(sharing, request, kept, open_loop, give_up=request.after(0.3))
    return _with_fewer_goods(sharing, request, kept) if solution.time is None else solution


def _timetable(
    sharing: Sharing,
    request: Request,
    kept: Kept,
    open_loop: Solution | None = None,
    rounds: Sequence[Round] = (),
    give_up: float | None = None,
) -> Solution:
    return plan_trips(
        open_loop or open_loops(sharing.ordinary, request),
        request,
        sharing.with_roundings(kept),
        on_site=sharing.dummy_sources,
        publish=sharing.answer,
        rounds=rounds,
        give_up=give_up,
    )


def _with_fewer_goods(sharing: Sharing, request: Request, kept: Kept) -> Solution:
    # What was proven beside a timetable is about its shares. With none, it is about the least.
    unproven, quietly = kept._replace(findings=None), replace(request.within(0.2), on_best=None)
    barest = plan_trips(
        open_loops(sharing.unshared, request), quietly, unproven if kept.drops else kept
    )
    if barest.time is None:
        return sharing.answer(barest)
    fairest, rounds = _share_the_vehicles(sharing, barest, request, kept)
    return _timetable(fairest, request, unproven, rounds=rounds)


def _share_the_vehicles(
    sharing: Sharing, barest: Solution, request: Request, kept: Kept
) -> tuple[Sharing, Sequence[Round]]:
    """The fairest shares that are found, and trips that bring them."""
    problem, should_stop = sharing.problem, request.should_stop
    needs, least, hoped = (
        np.rint(amounts * problem.scale).astype(np.int64).tolist()
        for amounts in (
            problem.destinations.amounts,
            sharing.unshared.destinations.lower,
            sharing.ranged.destinations.lower,
        )
    )
    in_full = Instance.of(problem).with_lower(Side.DESTINATIONS, problem.destinations.amounts)
    instance = FleetInstance.of(problem, request.deadline, transport=in_full)
    instance = replace(instance, least=(instance.least[0], least))

    def is_drivable(rounds: Sequence[Round]) -> bool:
        is_overdue = any(instance.finish(*each)[1] for each in rounds)
        return not is_overdue and Amounts(instance, trips_on_routes(rounds), {}).fill()

    def carried(rounds: Sequence[Round]) -> Mapping[Route, int]:
        return {route: instance.carried(*route, n) for route, n in trips_on_routes(rounds).items()}

    first = instance.fitting(kept.rounds)
    if not (first and is_drivable(first)):
        first = rounds_of(barest.trips())
    filling = Filling(instance, first, request.after(0.4), should_stop)
    # No one takes stock beyond the share hoped for until all others have had their chance.
    filling.raise_to(hoped, needs)
    filling.raise_to(needs, needs)
    found = [filling.rounds]
    rounds, is_proven = fairest_by_highs(instance, needs, request.after(0.5), should_stop)
    if rounds is not None and is_drivable(rounds):
        found.append(rounds)
    is_proven &= len(found) > 1
    shared = [
        (Sharing(problem, request, carried(each), is_fairest=is_proven), each) for each in found
    ]
    return max(shared, key=lambda each: each[0].sorted_shares())
