"""A lower bound on the time, from a linear program that treats each fleet's time as one pool."""

import math
from collections.abc import Container, Mapping

from tmtp_desktop.solver.shuttle.instance import FleetInstance
from tmtp_desktop.solver.shuttle.trip_program import TOLERANCE, TripProgram
from tmtp_desktop.solver.step import Route

_NEAREST_TRIED_FIRST = 3
_MOST_POOLED_DUE_TIMES = 12


class Pooled(TripProgram):
    """Minimises the time from `earliest` to `time`, if a fleet could share out its work freely."""

    def __init__(
        self, instance: FleetInstance, earliest: int, time: int, used: Container[Route]
    ) -> None:
        """The routes `used` by some plan, and the shortest, are tried first."""
        super().__init__(instance, time, whole=False)
        self._earliest = earliest
        span = (time - earliest) / self._tick
        delay = self.program.column(span)
        self.program.minimise([(delay, 1)])
        for source, count in self._fleets():
            # A fleet has no time until it is ready. The straight line from end to end allows more.
            first, last = (
                max(t - instance.ready[source], 0) / self._tick for t in (earliest, time)
            )
            slope = (last - first) / span if span else 0
            work = [*self._pooled_work(source), (delay, -count * slope)]
            self.program.row(work, most=count * first)
            self._meet_due_times(source, count)
        for routes in self._routes_of[1].values():
            longer = sorted(routes, key=lambda route: instance.cycle(*route))[_NEAREST_TRIED_FIRST:]
            unlikely = self._kinds_on(route for route in longer if route not in used)
            self.program.hold_back(kind.column for kind in unlikely)

    def _meet_due_times(self, source: int, count: int) -> None:
        instance, back_by = self._instance, self._back_by(source)
        due = [k for k, (_, end) in enumerate(back_by) if instance.due[end] < self._time]
        for k in due[:: -(len(due) // _MOST_POOLED_DUE_TIMES + 1)]:
            work = [
                (kind.column, instance.cycle(source, end) / self._tick)
                for _, end in back_by[: k + 1]
                for kind in self._kinds[source, end]
            ]
            self.program.row(work, most=count * back_by[k][0] / self._tick)

    def bound(self, least_delay: float) -> int:
        """No timetable is faster than this, if the objective is at least `least_delay`."""
        if least_delay == math.inf:
            return self._time + 1
        delay = max(least_delay, 0) * self._tick
        doubt = TOLERANCE * (self._earliest + delay + 100 * self._tick)
        return self._earliest + max(0, math.ceil(delay - doubt))

    def are_in_time(self, trips: Mapping[Route, int], time: int) -> bool:
        """Whether the routes, each alone, could make nearly all of their trips by `time`."""
        late = sum(count > self._most_trips(route, time) for route, count in trips.items())
        return late <= len(trips) // 50
