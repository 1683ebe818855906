"""When no plan exists: the plan that leaves the least undone."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from tmtp_desktop.analysis.changes import AMOUNT_LEVERS, Change, edit_for
from tmtp_desktop.analysis.explanation import MOVE
from tmtp_desktop.model.decimals import exact, plain
from tmtp_desktop.model.errors import InputError, ShouldStop
from tmtp_desktop.model.limits import check_size
from tmtp_desktop.model.lines import Lines, Relation, Side
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.text import duration, listed, number
from tmtp_desktop.solver.solution import Shipment, Solution
from tmtp_desktop.solver.solve import solve
from tmtp_desktop.solver.timetable import AFTER_EVERY_TRIP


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
        cuts = (cut for cut in self.cuts if cut.lever is AMOUNT_LEVERS[side])
        return {cut.place[0]: exact(cut.old) - exact(cut.new) for cut in cuts}


def most_deliverable(solution: Solution, should_stop: ShouldStop | None = None) -> PartialPlan:
    """A plan that keeps every upper limit and the deadline, and meets the most of what must move.

    One plan does that for the sources and for the destinations at once.
    """
    if solution.time is not None:
        return PartialPlan("Everything can be delivered.", solution)
    problem = solution.problem
    cuts = least_cuts(problem, solution.deadline, should_stop)
    if cuts is None:
        return PartialPlan("The table is too large to work out the most that can be delivered.")
    reduced, _ = edit_for(problem, cuts).apply(problem)
    partial = solve(reduced, deadline=solution.deadline, should_stop=should_stop)
    assert partial.time is not None
    if not partial.shipments:
        return PartialPlan("Nothing that must move can be delivered.", None, cuts)
    delivery = PartialPlan("", replace(partial, problem=problem), cuts)
    sentences = [_shortage(problem.lines(side), delivery.gaps(side)) for side in reversed(Side)]
    sentences.append(f"The rest arrives within {duration(partial.time, problem.time_unit)}.")
    return delivery._replace(text=" ".join(filter(None, sentences)))


def required_of(lines: Lines) -> Fraction:
    """The least that a side must move."""
    return sum(map(exact, lines.lower.tolist()), Fraction())


def least_cuts(
    problem: Problem, deadline: Fraction | None, should_stop: ShouldStop | None
) -> list[Change] | None:
    """The smallest cuts in amounts, largest first, that leave a plan by `deadline`.

    A stand-in on each side makes up any shortage, and only its routes cost anything. None if
    the table is so close to the size limit that there is no room for them.
    """
    sources, destinations = problem.shape
    try:
        check_size(sources + 1, destinations + 1)
    except InputError:
        return None
    capacities = problem.capacities
    padded = Problem(
        _with_stand_in(problem.sources),
        _with_stand_in(problem.destinations),
        np.pad(problem.times, (0, 1)),
        costs=np.pad(np.zeros(problem.shape), (0, 1), constant_values=1),
        capacities=None
        if capacities is None
        else np.pad(capacities, (0, 1), constant_values=np.nan),
    )
    by = AFTER_EVERY_TRIP if deadline is None else deadline
    cuts = []
    for shipment in solve(padded, "quick", by, should_stop=should_stop).shipments:
        route = shipment.source, shipment.destination
        for side in Side:
            if route[side.other] == problem.shape[side.other]:
                old = problem.lines(side).amounts.item(route[side])
                new = plain(exact(old) - exact(shipment.amount))
                cuts.append(Change(AMOUNT_LEVERS[side], (route[side],), old, new))
    return sorted(cuts, key=lambda cut: cut.new - cut.old)


def _with_stand_in(lines: Lines) -> Lines:
    return Lines.of(
        lines.side,
        np.append(lines.amounts, 0),
        relations=[*lines.relations, Relation.AT_LEAST],
        fields={field: np.append(values, np.nan) for field, values in lines.fields.items()},
    )


def _shortage(lines: Lines, gaps: dict[int, Fraction]) -> str:
    if not gaps:
        return ""
    side, required = lines.side, required_of(lines)
    who = listed([f"{lines.names[line]} ({number(gap)})" for line, gap in gaps.items()])
    left = "Left over" if side is Side.SOURCES else "Left short"
    return (
        f"The {side.plural} can {MOVE[side]} at most {number(required - sum(gaps.values()))} of "
        f"the {number(required)} required. {left} in this plan: {who}."
    )
