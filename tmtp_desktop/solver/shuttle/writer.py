"""Write a candidate out as a solution, with its trips and its steps, and have it checked."""

from dataclasses import replace
from fractions import Fraction

from tmtp_desktop.model.decimals import plain
from tmtp_desktop.solver.shuttle.candidate import Candidate
from tmtp_desktop.solver.shuttle.checker import check_roster
from tmtp_desktop.solver.shuttle.incumbent import Standing
from tmtp_desktop.solver.shuttle.instance import FleetInstance
from tmtp_desktop.solver.shuttle.roster import Roster, Trip
from tmtp_desktop.solver.solution import Shipment, Solution, Status
from tmtp_desktop.solver.step import Phase, Route, from_units
from tmtp_desktop.solver.transport.flow.to_loops import loops_between
from tmtp_desktop.solver.transport.instance import Instance
from tmtp_desktop.solver.transport.plan import Plan


class Writer:
    """For the problem of `open_loop`, whose steps come first in every solution."""

    def __init__(self, open_loop: Solution, stand_in: int | None) -> None:
        self._open_loop = open_loop
        self._transport = Instance.of(open_loop.problem)
        self._scale = scale = self._transport.scale
        self.instance = FleetInstance.of(
            open_loop.problem, self._transport, open_loop.deadline, stand_in
        )
        self.open_loop_units = {
            (each.source, each.destination): round(each.amount * scale)
            for each in open_loop.shipments
        }

    def solution(self, standing: Standing) -> Solution:
        open_loop, instance, candidate = self._open_loop, self.instance, standing.best
        bound = Fraction(standing.bound, instance.ticks)
        if candidate is None:
            is_impossible = standing.bound > instance.horizon
            return Solution(
                open_loop.problem,
                Status.INFEASIBLE if is_impossible else Status.UNKNOWN,
                None,
                deadline=open_loop.deadline,
                notices=open_loop.notices,
                goal=open_loop.goal,
                roster=None if is_impossible else Roster((), bound, frozenset()),
            )
        time = Fraction(candidate.time, instance.ticks)
        plan = Plan(self._transport, self.open_loop_units)
        steps = tuple(loops_between(plan, candidate.units, Phase.FLEET))
        trips, shipments, load = self._trips(candidate)
        solution = replace(
            open_loop,
            status=Status.OPTIMAL if time == bound else Status.FEASIBLE,
            proof=open_loop.proof if time == open_loop.exact_time else None,
            exact_time=time,
            load=from_units(load, self._scale),
            total=plain(plan.total()),
            shipments=shipments,
            steps=open_loop.steps + steps,
            certificate=None,
            roster=Roster(trips, bound, standing.proven, len(open_loop.steps)),
        )
        check_roster(solution, instance.stand_in)
        return solution

    def _trips(self, candidate: Candidate) -> tuple[tuple[Trip, ...], tuple[Shipment, ...], int]:
        """The trips, their sums on each route, and the units that arrive last.

        Of the trips on a route, those that arrive first are full.
        """
        instance, scale = self.instance, self._scale
        left, last, counts = dict(candidate.units), dict[Route, float](), dict[Route, int]()
        trips, load = [], 0
        for arrives, source, vehicle, place, end in sorted(self._arrivals(candidate)):
            units = min(left[source, end], instance.carried(source, end, 1))
            left[source, end] -= units
            load += units * (arrives == candidate.time)
            times = arrives - instance.travel[source][end], arrives
            departs, last[source, end] = (plain(Fraction(each, instance.ticks)) for each in times)
            counts[source, end] = counts.get((source, end), 0) + 1
            trip = Trip(source, vehicle, end, from_units(units, scale), departs, last[source, end])
            trips.append((source, vehicle, place, trip))
        shipments = tuple(
            Shipment(*route, from_units(units, scale), last.get(route, 0), counts.get(route, 0))
            for route, units in sorted(candidate.units.items())
        )
        return tuple(trip for *_, trip in sorted(trips)), shipments, load

    def _arrivals(self, candidate: Candidate) -> list[tuple[int, int, int, int, int]]:
        """For each trip: when, its source, its vehicle, its place in the round, and its end."""
        instance, arrivals = self.instance, []
        numbers = [0] * len(instance.vehicles)
        for source, stops in sorted(
            (i, instance.in_order(i, stops)) for i, stops in candidate.rounds
        ):
            numbers[source] += 1
            departs = instance.ready[source]
            for place, end in enumerate(stops):
                arrives = departs + instance.travel[source][end]
                arrivals.append((arrives, source, numbers[source], place, end))
                departs += instance.cycle(source, end)
        return arrivals
