"""A problem as the solver sees it: an interval for each line, and whole numbers throughout."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.decimals import decimals_needed
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.limits import MAX_DECIMALS
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted, listed
from tmtp_desktop.solver.routes import RouteTable

# The flow library misjudges feasibility when a path's cost nears 2^62.
LARGEST_PATH_COST = 2**60


class Intervals(NamedTuple):
    """The least and the most that each line of one side may move, in units."""

    lower: Floats
    upper: Floats


@dataclass(frozen=True, eq=False)
class Instance:
    """`intervals` is indexed by side. `scale` units make one of the planner's.

    `routes` has only what may be carried. `all_routes` has every route, since a first plan may use
    one that has no capacity or arrives after its due time.
    """

    intervals: tuple[Intervals, Intervals]
    routes: RouteTable
    all_routes: RouteTable
    costs: Floats
    scale: int

    @classmethod
    def of(cls, problem: Problem) -> "Instance":
        """Raises `InputError` for a draft."""
        refuse_draft(problem)
        scale = problem.scale
        supply, demand = (
            Intervals(np.rint(lines.lower * scale), np.rint(lines.upper * scale))
            for lines in (problem.sources, problem.destinations)
        )
        all_routes = RouteTable.of(problem)
        routes = all_routes.within_limits(problem)
        return cls((supply, demand), routes, all_routes, problem.unit_costs, scale)

    @property
    def shape(self) -> tuple[int, int]:
        sources, destinations = self.routes.first_arrivals.shape
        return sources, destinations

    def with_lower(self, side: Side, amounts: Floats) -> "Instance":
        intervals = list(self.intervals)
        intervals[side] = Intervals(np.rint(amounts * self.scale), intervals[side].upper)
        return replace(self, intervals=(intervals[0], intervals[1]))

    def routes_from(self, side: Side) -> RouteTable:
        """The routes with a row for each line of `side`."""
        return self.routes if side is Side.SOURCES else self.routes.transposed()

    @cached_property
    def cost_decimals(self) -> int:
        """The decimals of a cost that count when the total is minimised."""
        dearest = float(np.fmax.reduce(self.costs, axis=None, initial=0)) * sum(self.shape)
        fitting = (d for d in range(MAX_DECIMALS, 0, -1) if dearest * 10**d <= LARGEST_PATH_COST)
        return next(fitting, 0)

    @property
    def cost_scale(self) -> int:
        return int(10**self.cost_decimals)

    def notices(self) -> tuple[str, ...]:
        if MAX_DECIMALS > self.cost_decimals < decimals_needed(self.costs):
            return (
                "The times or costs are so large that the total was minimised with them rounded "
                f"to {counted(self.cost_decimals, 'decimal')}. The time and the load are exact.",
            )
        return ()


def refuse_draft(problem: Problem) -> None:
    gaps = []
    for lines in (problem.sources, problem.destinations):
        if names := [lines.names[line] for line in np.flatnonzero(np.isnan(lines.amounts))]:
            gaps.append(f"The {lines.side.amount_noun} of {listed(names)} is missing.")
    if gaps:
        raise InputError(f"{' '.join(gaps)} Fill in every amount before solving.")
