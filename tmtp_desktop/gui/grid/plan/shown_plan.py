"""A plan made ready for the Plan tab. It holds used routes only, so it stays small."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from tmtp_desktop.analysis.explanation import slowest_routes
from tmtp_desktop.analysis.own_plan import FLEET_IGNORED, review_plan
from tmtp_desktop.gui.grid.status_line import Status, Tone
from tmtp_desktop.model.arrays import Floats, Ints
from tmtp_desktop.model.decimals import exact
from tmtp_desktop.model.errors import ShouldStop
from tmtp_desktop.model.fields import VEHICLES
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted, duration, isolated, number, quantity
from tmtp_desktop.solver.solution import Solution
from tmtp_desktop.solver.step import Route

Place = tuple[int | None, int | None]
"""A route, or with None for its other end, a line."""


def line_key(side: Side, line: int) -> Place:
    return (line, None) if side is Side.SOURCES else (None, line)


@dataclass(frozen=True, eq=False)
class ShownPlan:
    """Routes are numbered row by row, and `used` and `slowest` hold rising numbers.

    `breaches` maps a source, a destination or both to the limit that is broken there.
    """

    problem: Problem
    used: Ints
    amounts: Floats
    slowest: Ints
    status: Status
    breaches: Mapping[Place, str] = field(default_factory=dict)
    keeps_every_limit: bool = False
    """Known only of the planner's own."""

    @classmethod
    def empty(cls, problem: Problem, text: str) -> Self:
        nothing = np.empty(0, dtype=np.int64)
        return cls(problem, nothing, np.empty(0), nothing, Status(text))

    @classmethod
    def best(cls, solution: Solution) -> Self:
        amounts = {each.route: each.amount for each in solution.shipments}
        text = f"The plan uses {counted(len(amounts), 'route')}."
        status = Status(f"{text} ◆ marks the slowest." if amounts else text)
        slowest = np.sort(_numbered(solution.problem, slowest_routes(solution)))
        return cls(solution.problem, *_in_order(solution.problem, amounts), slowest, status)

    @classmethod
    def partial(cls, problem: Problem, amounts: Mapping[Route, float]) -> Self:
        """The most that can be delivered where no plan exists, with the lines that fall short."""
        used, values = _in_order(problem, amounts)
        text = "No plan keeps every limit. This one delivers the most, and ! marks who is short."
        plan = cls(problem, used, values, used[:0], Status(text, Tone.BAD))
        breaches = {}
        for side in Side:
            lines = problem.lines(side)
            for line in np.flatnonzero(plan.totals[side] < lines.lower).tolist():
                units = exact(lines.lower[line]) - exact(plan.totals[side][line])
                name, gap = isolated(lines.names[line]), quantity(units, problem.goods_unit)
                breaches[line_key(side, line)] = f"{name} is {gap} short."
        return replace(plan, breaches=breaches)

    @classmethod
    def own(cls, problem: Problem) -> Self:
        """The planner's own plan, with its time and the limits that it breaks."""
        if problem.plan is None or not problem.plan.any():
            invitation = "Type or paste what each route carries today, to check it and improve it."
            return cls.empty(problem, invitation)
        used = np.flatnonzero(problem.plan)
        review = review_plan(problem)
        text = f"This plan takes {duration(review.time, problem.time_unit)}"
        if review.breaches:
            limits = counted(review.broken, "limit")
            status = Status(f"{text} and breaks {limits}. {review.breaches[0].text}", Tone.BAD)
        else:
            measures = f"Its load is {number(review.load)}, and its total {number(review.total)}."
            status = Status(f"{text} and keeps every limit. {measures}", Tone.GOOD)
        if VEHICLES in problem.sources.fields:
            status = Status(
                f"{status.text} {FLEET_IGNORED}", Tone.BAD if review.breaches else Tone.PLAIN
            )
        slowest = np.sort(np.ravel_multi_index(review.slowest, problem.shape))
        breaches = {(each.source, each.destination): each.text for each in review.breaches}
        return cls(problem, used, problem.plan.take(used), slowest, status, breaches, not breaches)

    def appraised(self, should_stop: ShouldStop) -> Self:
        """The planner's own plan, saying too whether it is the best. That takes a solve."""
        from tmtp_desktop.analysis.appraisal import appraise  # not needed at start-up

        verdict = appraise(self.problem, should_stop).text
        return replace(self, status=self.status._replace(text=f"{self.status.text} {verdict}"))

    @cached_property
    def ends(self) -> tuple[Ints, Ints]:
        """The source and the destination of each used route."""
        return np.divmod(self.used, self.problem.shape[1])

    @cached_property
    def totals(self) -> tuple[Floats, Floats]:
        # Adding whole units keeps 0.1 + 0.2 at 0.3.
        scale = self.problem.scale
        units = np.rint(self.amounts * scale)
        sent, received = (
            np.bincount(self.ends[side], units, self.problem.shape[side]) / scale for side in Side
        )
        return sent, received

    def amount(self, route: Route) -> float:
        place = self._place(self.used, route)
        return 0.0 if place is None else self.amounts.item(place)

    def is_slowest(self, route: Route) -> bool:
        return self._place(self.slowest, route) is not None

    def as_problem(self) -> Problem:
        """The problem with this as its own plan."""
        plan = np.zeros(self.problem.shape)
        plan.put(self.used, self.amounts)
        return replace(self.problem, plan=plan)

    def _place(self, routes: Ints, route: Route) -> int | None:
        wanted = route[0] * self.problem.shape[1] + route[1]
        place = int(routes.searchsorted(wanted))
        return place if place < len(routes) and routes.item(place) == wanted else None


def _in_order(problem: Problem, amounts: Mapping[Route, float]) -> tuple[Ints, Floats]:
    used = _numbered(problem, amounts)
    order = np.argsort(used)
    return used[order], np.fromiter(amounts.values(), dtype=np.float64, count=len(used))[order]


def _numbered(problem: Problem, routes: Collection[Route]) -> Ints:
    width = problem.shape[1]
    return np.array([row * width + column for row, column in routes], dtype=np.int64)
