"""When no plan exists: the plan that leaves the least undone."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from tmtp_desktop.analysis.advice.due_times import later_due_times
from tmtp_desktop.analysis.changes import (
    Change,
    changed,
    lowering,
)
from tmtp_desktop.analysis.explanation import MOVE, named
from tmtp_desktop.analysis.shortage import is_short, lower_bounds
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.decimals import exact, plain
from tmtp_desktop.model.errors import InputError, ShouldStop
from tmtp_desktop.model.fields import DUE, LEAST
from tmtp_desktop.model.limits import check_size
from tmtp_desktop.model.lines import Lines, Relation
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import duration, isolated, listed, moment, number, quantity
from tmtp_desktop.solver.routes import AFTER_EVERY_TRIP, Deadline, RouteTable
from tmtp_desktop.solver.solution import Shipment, Solution
from tmtp_desktop.solver.solve import solve

_SECONDS_FOR_A_FLEET = 1


class PartialPlan(NamedTuple):
    """`plan` falls short of the problem's amounts by `cuts`. It is None if nothing can move."""

    text: str
    plan: Solution | None = None
    cuts: Sequence[Change] = ()

    @property
    def shipments(self) -> tuple[Shipment, ...]:
        return self.plan.shipments if self.plan else ()

    def gaps(self, side: Side) -> dict[int, Fraction]:
        """How far each line that falls short is from its amount, largest first."""
        cuts = (cut for cut in self.cuts if cut.lever.side is side)
        return {cut.place[0]: exact(cut.old) - exact(cut.new) for cut in cuts}


def most_deliverable(solution: Solution, should_stop: ShouldStop | None = None) -> PartialPlan:
    """A plan that keeps every upper limit and the deadline, and meets the most of what must move.

    One plan does that for the sources and for the destinations at once.
    """
    if solution.time is not None:
        return PartialPlan("Everything can be delivered.", solution)
    problem = solution.problem
    is_timed = solution.deadline is not None or DUE in problem.destinations.fields
    if is_timed and problem.has_fleet:
        return PartialPlan("The most that a fleet can deliver in time is not worked out.")
    cuts = least_cuts(problem, solution.deadline, should_stop)
    if cuts is None:
        return PartialPlan("The table is too large to work out the most that can be delivered.")
    reduced, by = changed(problem, cuts), solution.deadline
    plan = solve(reduced, deadline=by, should_stop=should_stop, seconds=_SECONDS_FOR_A_FLEET)
    partial, sentences = PartialPlan("", None, cuts), ["Nothing that must move can be delivered."]
    if plan.shipments and plan.time is not None:
        partial = partial._replace(plan=replace(plan, problem=problem))
        sentences = [_gaps(problem, side, partial.gaps(side)) for side in reversed(Side)]
        sentences.append(_also_without(problem, plan, partial.gaps(Side.DESTINATIONS)))
        sentences.append(f"The rest arrives within {duration(plan.time, problem.time_unit)}.")
    sentences.append(_earliest(problem, later_due_times(solution, should_stop)))
    return partial._replace(text=" ".join(filter(None, sentences)))


def required_of(problem: Problem, side: Side) -> Fraction:
    """The least that a side must move."""
    return sum(map(exact, lower_bounds(problem, side).tolist()), Fraction())


def least_cuts(
    problem: Problem, deadline: Fraction | None, should_stop: ShouldStop | None
) -> list[Change] | None:
    """The smallest cuts in amounts, largest first, that leave a plan by `deadline`."""
    bounds = [(lower_bounds(problem, side), problem.lines(side).upper) for side in Side]
    if (gaps := least_gaps(problem, bounds, deadline, should_stop)) is None:
        return None
    cuts = [
        lowering(problem, side, line, plain(exact(bounds[side][0][line]) - exact(gaps[side][line])))
        for side in Side
        for line in np.flatnonzero(gaps[side]).tolist()
    ]
    return sorted(cuts, key=lambda cut: cut.new - cut.old)


def least_gaps(
    problem: Problem,
    bounds: Sequence[tuple[Floats, Floats]],
    deadline: Fraction | None,
    should_stop: ShouldStop | None,
) -> list[Floats] | None:
    """By side, how far each line stays below the lower of its `bounds`; as little as can be.

    A dummy line on each side makes up any shortage, and only its routes cost anything. None if
    the table is so close to the size limit that there is no room for them.
    """
    try:
        check_size(*(count + 1 for count in problem.shape))
    except InputError:
        return None
    # The routes' limits become capacities, so that the dummy lines wait for no vehicle.
    routes, capacities = RouteTable.usable(problem), None
    if routes.are_limited:
        carried = routes.carry(Deadline(deadline)) / problem.scale
        carried[carried >= max(lower.max() for lower, _ in bounds)] = np.nan
        capacities = np.pad(carried, (0, 1), constant_values=np.nan)
    padded = Problem(
        _with_dummy(Side.SOURCES, *bounds[Side.SOURCES]),
        _with_dummy(Side.DESTINATIONS, *bounds[Side.DESTINATIONS]),
        np.pad(routes.first_arrivals, (0, 1)),
        costs=np.pad(np.zeros(problem.shape), (0, 1), constant_values=1),
        capacities=capacities,
    )
    by = AFTER_EVERY_TRIP if deadline is None else deadline
    gaps = [np.zeros(count + 1) for count in problem.shape]
    for shipment in solve(padded, "quick", by, should_stop=should_stop).shipments:
        route = shipment.route
        for side in Side:
            if route[side.other] == problem.shape[side.other]:
                gaps[side][route[side]] = shipment.amount
    return [each[:-1] for each in gaps]


def _with_dummy(side: Side, lower: Floats, upper: Floats) -> Lines:
    lower, upper = np.append(lower, 0), np.append(upper, np.inf)
    is_range = np.isfinite(upper)
    return Lines.of(
        side,
        np.where(is_range, upper, lower),
        relations=np.where(is_range, Relation.BETWEEN, Relation.AT_LEAST).tolist(),
        fields={LEAST: np.where(is_range, lower, np.nan)},
    )


def _gaps(problem: Problem, side: Side, gaps: dict[int, Fraction]) -> str:
    if not gaps:
        return ""
    lines, required = problem.lines(side), required_of(problem, side)
    sentence = (
        f"The {side.plural} can {MOVE[side]} at most {number(required - sum(gaps.values()))} of "
        f"the {quantity(required, problem.goods_unit)} required."
    )
    if side is Side.DESTINATIONS:
        nothing = [line for line, gap in gaps.items() if gap == exact(lines.lower[line])]
        if nothing:
            sentence += (
                f" In this plan, {named(lines, nothing)} get{'s' * (len(nothing) == 1)} nothing."
            )
        gaps = {line: gap for line, gap in gaps.items() if gap < exact(lines.lower[line])}
    who = listed([f"{isolated(lines.names[line])} ({number(gap)})" for line, gap in gaps.items()])
    left = "Left over" if side is Side.SOURCES else "Left short"
    return f"{sentence} {left} in this plan: {who}." if who else sentence


def _also_without(problem: Problem, plan: Solution, gaps: dict[int, Fraction]) -> str:
    """Those whose demand is only a limit break none by going without, and so have no gap."""
    lines, sentences = problem.destinations, []
    short = [
        line
        for line, each in enumerate(plan.receipts)
        if line not in gaps and each.receives < lines.amounts[line]
    ]
    if nothing := [line for line in short if not plan.receipts[line].receives]:
        sentences.append(f"{named(lines, nothing)} get{'s' * (len(nothing) == 1)} nothing.")
    if is_short(problem) and (less := sorted({*short} - {*nothing})):
        sentences.append(
            f"{named(lines, less)} get{'s' * (len(less) == 1)} only part of the demand."
        )
    return " ".join(sentences)


def _earliest(problem: Problem, moves: Sequence[Change]) -> str:
    names = problem.destinations.names
    times = [
        f"{moment(new, problem)} for {isolated(names[place[0]])}" for _, place, _, new in moves
    ]
    if not times:
        return ""
    subject = "due time that can be met is" if len(times) == 1 else "due times that can be met are"
    return f"The earliest {subject} {listed(times, most=8)}."
