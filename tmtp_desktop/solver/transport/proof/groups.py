"""A group of lines on one side, and when it can move all that it must."""

import bisect
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np

from tmtp_desktop.model.arrays import Floats, chunks
from tmtp_desktop.model.decimals import exact
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.routes import WHENEVER, Deadline, RouteTable
from tmtp_desktop.solver.transport.instance import Instance


class Group:
    """By Hall's theorem, a plan exists by a deadline exactly if every group can finish by it."""

    def __init__(self, instance: Instance, side: Side, members: Sequence[int] | np.ndarray) -> None:
        self.instance = instance
        self.side = side
        self.members = np.asarray(members, dtype=np.int64)
        self.required = int(instance.intervals[side].lower[self.members].sum())

    def carried(self, deadline: Deadline) -> Floats:
        """For each line of the other side, what its routes from the members carry in time."""
        routes = self._routes
        carried = np.zeros(routes.first_arrivals.shape[1])
        for rows in chunks(*routes.first_arrivals.shape):
            carried += routes[rows].carry(deadline).sum(axis=0)
        return carried

    def possible(self, deadline: Deadline) -> float:
        """The most that the members can move in time. Exact where it is less than `required`."""
        upper = self.instance.intervals[self.side.other].upper
        return float(np.minimum(self.carried(deadline), upper).sum())

    def can_finish_by(self, deadline: Deadline) -> bool:
        return self.possible(deadline) >= self.required

    def earliest(self, after: Fraction) -> Fraction | None:
        """The first time by which it can finish, given that `after` is too early. None if never."""
        if not self.can_finish_by(WHENEVER):
            return None
        if self._routes.vehicle_loads is not None:
            return self._earliest_trip(after)
        if self._routes.capacities is None:
            return self._earliest_route()
        times = np.unique(self._routes.first_arrivals[self._routes.first_arrivals >= float(after)])
        return exact(
            times[
                bisect.bisect_left(
                    times, True, key=lambda t: self.can_finish_by(Deadline(exact(t)))
                )
            ]
        )

    def _earliest_route(self) -> Fraction:
        fastest = self._routes.first_arrivals[0]
        order = np.argsort(fastest)
        taken = self.instance.intervals[self.side.other].upper[order].cumsum()
        return exact(fastest[order[np.searchsorted(taken, self.required)]])

    def _earliest_trip(self, early: Fraction) -> Fraction:
        # There may be billions of arrival times, so halve the span and never list them.
        enough: Fraction | None = None
        while not self.can_finish_by(Deadline(early := self._routes.next_arrival(early))):
            probe = 2 * early if enough is None else (early + enough) / 2
            if self.can_finish_by(Deadline(probe)):
                enough = probe
            else:
                early = probe
        return early

    @cached_property
    def _routes(self) -> RouteTable:
        """A row for each member; for unlimited routes, one row of the fastest is the same."""
        routes = self.instance.routes_from(self.side)
        if routes.are_limited:
            return routes[self.members]
        times = self.instance.routes.first_arrivals
        if self.side is Side.DESTINATIONS:
            parts = [
                np.fmin.reduce(times[rows].take(self.members, axis=1), axis=1)
                for rows in chunks(len(times), len(self.members))
            ]
            return RouteTable(np.concatenate(parts)[None])
        fastest = np.full(times.shape[1], np.nan)
        for part in chunks(len(self.members), times.shape[1]):
            np.fmin(fastest, np.fmin.reduce(times[self.members[part]], axis=0), out=fastest)
        return RouteTable(fastest[None])
