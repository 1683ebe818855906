"""A problem that shares its shortage, as an ordinary problem, and that one's answer as its own.

Each destination must get its exact share, rounded up. A dummy source then takes back the
roundings: it sends as many units as were added, at most one to each destination, at no time or
cost. So the open loops also choose which way each share is rounded.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import count, groupby, product

import numpy as np

from tmtp_desktop.model.arrays import Bools, Floats
from tmtp_desktop.model.decimals import exact, plain_list
from tmtp_desktop.model.edits import InsertLines, SetCells, SetTable
from tmtp_desktop.model.fields import LEAST
from tmtp_desktop.model.lines import Lines, Relation
from tmtp_desktop.model.problem import Problem, Table
from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.checker import check
from tmtp_desktop.solver.claims import Criterion, Proof
from tmtp_desktop.solver.kept import Kept
from tmtp_desktop.solver.request import Request
from tmtp_desktop.solver.routes import Deadline
from tmtp_desktop.solver.shares.levels import fair_levels
from tmtp_desktop.solver.solution import Level, Shares, Solution
from tmtp_desktop.solver.step import Cause, Limit, Path, Route, Step, crossings, from_units
from tmtp_desktop.solver.transport.instance import Instance, refuse_draft
from tmtp_desktop.solver.transport.plan import Plan

_FAIREST = "The vehicles cannot bring everything in time, so what they can bring is shared."
_FAIREST_FOUND = (
    "No timetable was found that brings everything in time, so what the vehicles can bring is "
    "shared. These are the fairest shares that the search found; a longer one may find fairer."
)


class Sharing:
    """Solve `ordinary`, and pass the result to `answer`.

    If that has no plan, the cause is no shortage but a least or a source's own lower limit. Then
    `unshared`, in which the other destinations need nothing, has the proof.
    """

    def __init__(
        self,
        problem: Problem,
        request: Request,
        carried: Mapping[Route, int] | None = None,
        *,
        is_fairest: bool = True,
    ) -> None:
        """`carried` limits the units that are shared on each route, to what some trips hold."""
        self._carried, self._is_fairest = carried, is_fairest
        self._should_stop = request.should_stop
        refuse_draft(problem)
        self.problem, self._scale = problem, problem.scale
        lines = problem.destinations
        self.unshared = self.ordinary = self.ranged = without_needs(problem)
        least = self.unshared.destinations.lower
        self.dummy_sources: tuple[int, ...] = ()
        """The last source of `ordinary`, if some shares are rounded."""
        self._instance = Instance.of(problem).with_lower(Side.DESTINATIONS, least)
        needs = list(map(int, plain_list(np.rint(lines.amounts * self._scale))))
        reach = self._instance
        if carried is not None:
            held = np.zeros(problem.shape)
            for route, units in carried.items():
                held[route] = units
            reach = replace(reach, routes=replace(reach.routes, capacities=held).only(held > 0))
        deadline = Deadline(request.deadline)
        self._levels = fair_levels(reach, needs, deadline, request.should_stop) or ()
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
            self.dummy_sources = (problem.shape[0],)
            self.ordinary = _with_dummy_source(self.ordinary, self._is_rounded, self._spare, scale)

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

    def with_roundings(self, kept: Kept) -> Kept:
        """A plan for the problem, as one for `ordinary`."""
        if not (self.dummy_sources and kept.units):
            return kept
        lacking = np.rint(self.ordinary.destinations.lower * self._scale)
        for (_, destination), units in kept.units.items():
            lacking[destination] -= units
        rounded_down = np.flatnonzero(self._is_rounded & (lacking > 0)).tolist()
        return kept._replace(
            units={**kept.units, **dict.fromkeys(product(self.dummy_sources, rounded_down), 1)}
        )

    def answer(self, ordinary: Solution) -> Solution:
        """The checked answer to the problem, from one to `ordinary` or to `unshared`."""
        shares = Shares(self._levels, self.ranged, ordinary, self._carried, self._is_fairest)
        if ordinary.problem is self.unshared:
            shares = Shares((), self.unshared, ordinary)
        plan, claims = Plan(self._instance), dict(ordinary.claims)
        steps = tuple(own for step in ordinary.steps for own in self._own_steps(plan, step))
        if ordinary.proof and shares.levels:
            proof = self._own_proof(ordinary.proof, ordinary.time == 0)
            claims[Criterion.TIME] = claims[Criterion.TIME]._replace(evidence=proof)
        if ordinary.time == 0:  # the dummy source's units arrive then too
            load = from_units(sum(plan.amounts.values()), self._scale)
            claims[Criterion.LOAD] = claims[Criterion.LOAD]._replace(value=load)
        told = (_FAIREST if self._is_fairest else _FAIREST_FOUND,) if shares.by_vehicles else ()
        solution = replace(
            ordinary,
            problem=self.problem,
            claims=claims,
            notices=ordinary.notices + told,
            shipments=tuple(s for s in ordinary.shipments if s.source not in self.dummy_sources),
            steps=steps,
            shares=shares,
        )
        return check(solution, self._should_stop)

    def _own_steps(self, plan: Plan, step: Step) -> Iterator[Step]:
        """A loop through the dummy source is an open loop, or two, that changes some roundings."""
        units, limit = step.units * (self._scale // step.scale), step.limit
        reduction, dummy_source = step.reduction, self.problem.shape[0]
        if limit and limit.source == dummy_source:
            limit = (
                None if limit.destination is None else Limit(Cause.SETTLED, None, limit.destination)
            )
        if reduction and dummy_source in reduction.sources:
            reduction = None
        elif reduction and reduction.tie and reduction.tie.rival[0] == dummy_source:
            reduction = replace(reduction, tie=None)
        for at, path in enumerate(_without(step.path, dummy_source)):
            is_own = step.relieved and (*step.relieved, -1) in crossings(path)
            relieved, relief = (step.relieved, step.relief) if is_own else (None, None)
            own = plan.shift(step.phase, path, units, limit, relieved, reduction)
            yield own._replace(relief=relief, continues=at > 0)

    def _own_proof(self, proof: Proof, at_once: bool) -> Proof:
        """Without the dummy source's units. Before time 0 it sends none, and nobody else does."""
        if not self.dummy_sources:
            return proof
        required, possible = (round(n * self._scale) for n in (proof.required, proof.possible))
        side, members = proof.side, tuple(proof.members)
        if at_once:
            needed = np.rint(self.ordinary.destinations.lower * self._scale)
            side, members = Side.DESTINATIONS, tuple(np.flatnonzero(needed).tolist())
            required, possible = int(needed.sum()), self._spare
        if side is Side.DESTINATIONS:
            spare = min(self._spare, int(self._is_rounded[list(members)].sum()))
        else:
            spare = self._spare * (self.dummy_sources[0] in members)
            members = tuple(member for member in members if member not in self.dummy_sources)
        figures = (from_units(units - spare, self._scale) for units in (required, possible))
        return Proof(side, members, *figures)


def without_needs(problem: Problem) -> Problem:
    """With no sharing, and no destination that must get anything but the least of its range."""
    lines = problem.destinations
    return _within(problem, np.where(lines.having(Relation.BETWEEN), lines.lower, 0), lines.upper)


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


def _with_dummy_source(problem: Problem, is_rounded: Bools, units: int, scale: int) -> Problem:
    names = ("Rounding" + "'" * marks for marks in count())
    name = next(name for name in names if name not in problem.sources.names)
    row, columns = [problem.shape[0]], range(problem.shape[1])
    line = Lines.of(Side.SOURCES, [units / scale], names=[name])
    at_once = np.where(is_rounded, 0.0, np.nan)[None]
    problem, _ = InsertLines(row, line, {Table.TIMES: at_once, Table.COSTS: at_once}).apply(problem)
    if problem.capacities is None:
        problem, _ = SetTable(Table.CAPACITIES, np.full(problem.shape, np.nan)).apply(problem)
    return SetCells(Table.CAPACITIES, row, columns, 1 / scale).apply(problem)[0]


def _without(path: Path, source: int) -> list[Path]:
    """The pieces of a path that cross the cells of the other sources."""
    if source not in path:
        return [path]
    if path[0] == path[-1]:
        at = path.index(source)
        path = path[at:] + path[1:at]
    pieces = (tuple(piece) for _, piece in groupby(path, lambda node: node == source))
    return [piece for piece in pieces if len(piece) > 1]
