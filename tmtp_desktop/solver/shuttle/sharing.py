"""Fair shares with a roster.

Shares are first worked out as if every trip had a vehicle. With due times or a deadline a fleet may
be too small to bring those, and then it is the vehicles that are shared.
"""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.shares.sharing import Sharing
from tmtp_desktop.solver.shuttle.amounts import Amounts
from tmtp_desktop.solver.shuttle.candidate import trips_on_routes
from tmtp_desktop.solver.shuttle.fairest import Filling, fairest_by_highs
from tmtp_desktop.solver.shuttle.instance import FleetInstance
from tmtp_desktop.solver.shuttle.roster import Round
from tmtp_desktop.solver.shuttle.solve import Effort, with_roster
from tmtp_desktop.solver.solution import Solution
from tmtp_desktop.solver.transport.instance import Instance

_FAIREST = "The vehicles cannot bring everything in time, so what they can bring is shared."
_FAIREST_FOUND = (
    "No timetable was found that brings everything in time, so what the vehicles can bring is "
    "shared. These are the fairest shares that the search found; a longer one may find fairer."
)


def with_shared_roster(
    sharing: Sharing,
    open_loop: Solution,
    open_loops: Callable[[Problem], Solution],
    effort: Effort,
) -> Solution:
    """`open_loop` is the plan that `open_loops` gave for the ordinary problem of `sharing`."""
    at_once = effort._replace(until=time.monotonic())
    if (
        effort.on_best
        and _timetable(sharing, open_loop, at_once._replace(on_best=None)).time is None
    ):
        _with_fewer_goods(sharing, open_loops, at_once)  # so that there is something to show
    solution = _timetable(sharing, open_loop, effort, give_up=_after(0.3, effort))
    if solution.time is None:
        return _with_fewer_goods(sharing, open_loops, effort)
    return sharing.answer(solution)


def _with_fewer_goods(
    sharing: Sharing, open_loops: Callable[[Problem], Solution], effort: Effort
) -> Solution:
    quietly = effort._replace(until=_after(0.2, effort), on_best=None, rounds=())
    barest = open_loops(sharing.unshared)
    if (barest := with_roster(barest, quietly)).time is None:
        return sharing.answer(barest)
    sharing, rounds, is_proven = _share_the_vehicles(sharing, barest, effort)
    open_loop = open_loops(sharing.ordinary)
    notices = (*open_loop.notices, _FAIREST if is_proven else _FAIREST_FOUND)
    effort = effort._replace(rounds=rounds)
    return sharing.answer(_timetable(sharing, replace(open_loop, notices=notices), effort))


def _timetable(
    sharing: Sharing,
    open_loop: Solution,
    effort: Effort,
    give_up: float | None = None,
) -> Solution:
    if (on_best := effort.on_best) is not None:
        effort = effort._replace(on_best=lambda best: on_best(sharing.answer(best)))
    return with_roster(open_loop, effort, sharing.stand_in, give_up)


def _share_the_vehicles(
    sharing: Sharing, barest: Solution, effort: Effort
) -> tuple[Sharing, Sequence[Round], bool]:
    """The fairest shares found, trips that bring them, and whether none are proven fairer."""
    assert barest.roster is not None
    problem, deadline, should_stop = sharing.problem, barest.deadline, effort.should_stop
    needs, kept, hoped = (
        np.rint(amounts * problem.scale).astype(np.int64).tolist()
        for amounts in (
            problem.destinations.amounts,
            sharing.unshared.destinations.lower,
            sharing.ranged.destinations.lower,
        )
    )
    in_full = Instance.of(problem).with_lower(Side.DESTINATIONS, problem.destinations.amounts)
    instance = FleetInstance.of(problem, in_full, deadline, None)
    instance = replace(instance, least=(instance.least[0], kept))

    def shared(rounds: Sequence[Round]) -> tuple[Sharing, Sequence[Round]]:
        carried = np.zeros(problem.shape)
        for route, count in trips_on_routes(rounds).items():
            carried[route] = instance.carried(*route, count)
        return Sharing(problem, deadline, should_stop, carried), rounds

    def is_drivable(rounds: Sequence[Round]) -> bool:
        is_overdue = any(instance.finish(*each)[1] for each in rounds)
        return not is_overdue and Amounts(instance, trips_on_routes(rounds), {}).fill()

    filling = Filling(instance, barest.roster.rounds(), _after(0.4, effort), should_stop)
    # No one takes stock beyond the share hoped for until all others have had their chance.
    filling.raise_to(hoped, needs)
    filling.raise_to(needs, needs)
    found = [shared(filling.rounds)]
    rounds, is_proven = fairest_by_highs(instance, needs, _after(0.5, effort), should_stop)
    if rounds is None or not is_drivable(rounds):
        return *found[0], False
    found.append(shared(rounds))
    return *max(found, key=lambda each: each[0].sorted_shares()), is_proven


def _after(part: float, effort: Effort) -> float:
    """When that part of the time that is left will be gone."""
    now = time.monotonic()
    return now + part * (effort.until - now)
