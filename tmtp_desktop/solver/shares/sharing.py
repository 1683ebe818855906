"""A problem that shares its shortage, as an ordinary problem, and that one's answer as its own.

Each destination must get its exact share, rounded up. A stand-in source then takes back the
roundings: it sends as many units as were added, at most one to each destination, at no time or
cost. So the open loops also choose which way each share is rounded.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain, count, groupby

import numpy as np

from tmtp_desktop.model.arrays import Bools, Floats
from tmtp_desktop.model.decimals import exact, plain_list
from tmtp_desktop.model.edits import InsertLines, SetCells, SetTable
from tmtp_desktop.model.errors import ShouldStop
from tmtp_desktop.model.fields import LEAST
from tmtp_desktop.model.lines import Lines, Relation
from tmtp_desktop.model.problem import Problem, Table
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.checker import check
from tmtp_desktop.solver.checker.routes import require
from tmtp_desktop.solver.shares.levels import fair_levels
from tmtp_desktop.solver.solution import Level, Proof, Shares, Solution
from tmtp_desktop.solver.step import Cause, Limit, Path, Step, crossings, from_units
from tmtp_desktop.solver.timetable import Deadline
from tmtp_desktop.solver.transport.instance import Instance, refuse_draft
from tmtp_desktop.solver.transport.plan import Plan


class Sharing:
    """Solve `ordinary`, and pass the result to `answer`.

    If that has no plan, the cause is no shortage but a least or a source's own lower limit. Then
    `unshared`, in which the other destinations need nothing, has the proof.
    """

    def __init__(
        self,
        problem: Problem,
        deadline: Fraction | None,
        should_stop: ShouldStop | None,
        carried: Floats | None = None,
    ) -> None:
        """`carried` limits the units that are shared on each route, to what some trips hold."""
        refuse_draft(problem)
        self.problem, self._scale = problem, problem.scale
        lines = problem.destinations
        kept = np.where(lines.having(Relation.BETWEEN), lines.lower, 0)
        self.unshared = self.ordinary = self.ranged = _within(problem, kept, lines.upper)
        self.stand_in: int | None = None
        self._instance = Instance.of(problem).with_lower(Side.DESTINATIONS, kept)
        needs = list(map(int, plain_list(np.rint(lines.amounts * self._scale))))
        self._has_needs = any(needs)
        reach = self._instance
        self._is_by_vehicles = carried is not None
        if carried is not None:
            reach = replace(
                reach, routes=replace(reach.routes, capacities=carried).only(carried > 0)
            )
        self._levels = fair_levels(reach, needs, Deadline(deadline), should_stop) or ()
        if self._levels:
            self._round(self._levels, needs)

    def _round(self, levels: Sequence[Level], needs: Sequence[int]) -> None:
        problem, scale = self.problem, self._scale
        down, up = np.zeros((2, len(needs)))
        deliverable = Fraction()
        for level in levels:
            parts, whole = level.share.as_integer_ratio()
            lines = list(level.destinations)
            down[lines] = [parts * needs[line] // whole for line in lines]
            up[lines] = [-(-parts * needs[line] // whole) for line in lines]
            deliverable += level.units
        down, up = np.maximum((down, up), self._instance.intervals[Side.DESTINATIONS].lower)
        most = np.where(down == needs, problem.destinations.upper, up / scale)
        self.ranged = _within(problem, down / scale, most)
        self.ordinary = _within(problem, up / scale, most)
        self._is_rounded, self._spare = up > down, int(up.sum() - deliverable)
        if self._spare:
            self.stand_in = problem.shape[0]
            self.ordinary = _with_stand_in(self.ordinary, self._is_rounded, self._spare, scale)

    def sorted_shares(self) -> list[Fraction]:
        """One for each need, the smallest first. Of two such lists, the greater is fairer."""
        lines = self.unshared.destinations.lower, self.problem.destinations.amounts
        return sorted(
            max(level.share, exact(lines[0][at]) / exact(lines[1][at]))
            for level in self._levels
            for at in level.destinations
        )

    def watched_by(self, on_step: Callable[[Step], object]) -> Callable[[Step], object]:
        """An `on_step` for the ordinary problem."""
        plan = Plan(self._instance)
        return lambda step: [on_step(own) for own in self._own_steps(plan, step)]

    def answer(self, ordinary: Solution, should_stop: ShouldStop | None = None) -> Solution:
        if ordinary.problem is self.unshared:
            # With no need at all, there are no levels either.
            require(not (ordinary.time is not None and self._has_needs), "The shares have no plan.")
            shares = Shares((), self.unshared, ordinary)
            return replace(ordinary, problem=self.problem, shares=shares)
        plan = Plan(self._instance)
        pieces = [list(self._own_steps(plan, step)) for step in ordinary.steps]
        if (roster := ordinary.roster) is not None:
            count = sum(map(len, pieces[: roster.open_loop_steps]))
            roster = replace(roster, open_loop_steps=count)
        solution = replace(
            ordinary,
            problem=self.problem,
            proof=ordinary.proof and self._own_proof(ordinary.proof, ordinary.time == 0),
            load=plan.figures()["load"] if ordinary.time == 0 else ordinary.load,
            shipments=tuple(each for each in ordinary.shipments if each.source != self.stand_in),
            steps=tuple(chain.from_iterable(pieces)),
            roster=roster,
            certificate=None,
            shares=Shares(self._levels, self.ranged, ordinary, self._is_by_vehicles),
        )
        check(solution, should_stop)
        return solution

    def _own_steps(self, plan: Plan, step: Step) -> Iterator[Step]:
        """A loop through the stand-in is an open loop, or two, that changes some roundings."""
        units, limit = step.units * (self._scale // step.scale), step.limit
        if limit and limit.source == self.stand_in is not None:
            limit = None if limit.destination is None else Limit(Cause.SETTLED, None, limit[2])
        reduction = step.reduction
        if reduction and self.stand_in in reduction.sources:
            reduction = None
        for path in _without(step.path, self.stand_in):
            is_own = step.relieved and (*step.relieved, -1) in crossings(path)
            relieved = step.relieved if is_own else None
            yield plan.shift(step.phase, path, units, limit, relieved, reduction)

    def _own_proof(self, proof: Proof, at_once: bool) -> Proof:
        """Without the stand-in's units. Before time 0 it sends none, and nobody else does."""
        if self.stand_in is None:
            return proof
        required, possible = (round(each * self._scale) for each in proof[2:])
        side, members = proof.side, tuple(proof.members)
        if at_once:
            needed = np.rint(self.ordinary.destinations.lower * self._scale)
            side, members = Side.DESTINATIONS, tuple(np.flatnonzero(needed).tolist())
            required, possible = int(needed.sum()), self._spare
        if side is Side.DESTINATIONS:
            spare = min(self._spare, int(self._is_rounded[list(members)].sum()))
        else:
            spare = self._spare * (self.stand_in in members)
            members = tuple(member for member in members if member != self.stand_in)
        figures = (from_units(units - spare, self._scale) for units in (required, possible))
        return Proof(side, members, *figures)


def _within(problem: Problem, least: Floats, most: Floats) -> Problem:
    """With these bounds on the destinations, and no sharing."""
    is_open, is_range = np.isinf(most), (least > 0) & (least < most) & np.isfinite(most)
    relations = np.select(
        [is_open, is_range, least == most],
        [Relation.AT_LEAST, Relation.BETWEEN, Relation.EXACTLY],
        Relation.AT_MOST,
    )
    lines = Lines.of(
        Side.DESTINATIONS,
        np.where(is_open, least, most),
        names=problem.destinations.names,
        relations=relations.tolist(),
        fields={**problem.destinations.fields, LEAST: np.where(is_range, least, np.nan)},
    )
    return replace(problem, destinations=lines, shortage="", roads=None)


def _with_stand_in(problem: Problem, is_rounded: Bools, units: int, scale: int) -> Problem:
    names = ("Rounding" + "'" * marks for marks in count())
    name = next(name for name in names if name not in problem.sources.names)
    row, columns = [problem.shape[0]], range(problem.shape[1])
    line = Lines.of(Side.SOURCES, [units / scale], names=[name])
    at_once = np.where(is_rounded, 0.0, np.nan)[None]
    problem, _ = InsertLines(row, line, {Table.TIMES: at_once, Table.COSTS: at_once}).apply(problem)
    if problem.capacities is None:
        problem, _ = SetTable(Table.CAPACITIES, np.full(problem.shape, np.nan)).apply(problem)
    return SetCells(Table.CAPACITIES, row, columns, 1 / scale).apply(problem)[0]


def _without(path: Path, source: int | None) -> list[Path]:
    """The pieces of a path that cross the cells of the other sources."""
    if source not in path:
        return [path]
    if path[0] == path[-1]:
        at = path.index(source)
        path = path[at:] + path[1:at]
    pieces = (tuple(piece) for _, piece in groupby(path, lambda node: node == source))
    return [piece for piece in pieces if len(piece) > 1]
