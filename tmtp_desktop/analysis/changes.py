"""A change to one number of a problem: the edit that makes it, and the words that tell it."""

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from tmtp_desktop.model.decimals import exact
from tmtp_desktop.model.edits import Batch, Edit, SetCells, SetLines
from tmtp_desktop.model.fields import DUE, LEAST, READY, TURNAROUND, VEHICLE_LOAD, LineField
from tmtp_desktop.model.lines import Relation
from tmtp_desktop.model.problem import Problem, Table
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted, duration, isolated, moment, number, quantity

_MOST_CHANGES_TOLD = 6


class Lever(Enum):
    """What a change acts on."""

    SPEED = auto()
    OPENING = auto()
    CAPACITY = auto()
    SUPPLY = auto()
    DEMAND = auto()
    LEAST_SUPPLY = auto()
    LEAST_DEMAND = auto()
    VEHICLE_LOAD = auto()
    READY = auto()
    TURNAROUND = auto()
    DUE = auto()

    @property
    def side(self) -> Side:
        """Of the line that it acts on."""
        return Side(self in (Lever.DEMAND, Lever.LEAST_DEMAND, Lever.DUE))

    @property
    def field(self) -> LineField | None:
        return LEAST if self in LEAST_LEVERS else TRIP_LEVERS.get(self)


AMOUNT_LEVERS = (Lever.SUPPLY, Lever.DEMAND)
LEAST_LEVERS = (Lever.LEAST_SUPPLY, Lever.LEAST_DEMAND)
"""Both by side."""
TIME_LEVERS = (Lever.SPEED, Lever.OPENING)
TRIP_LEVERS = {
    Lever.VEHICLE_LOAD: VEHICLE_LOAD,
    Lever.READY: READY,
    Lever.TURNAROUND: TURNAROUND,
    Lever.DUE: DUE,
}
"""The numbers of a line that decide what its routes carry in time."""


class Change(NamedTuple):
    """`place` is a source and a destination, or one line. `old` is NaN for a missing route."""

    lever: Lever
    place: tuple[int, ...]
    old: float
    new: float

    @property
    def effort(self) -> float:
        """The size of the change, from 0 to 1, for choosing between two that gain the same."""
        if self.lever is Lever.OPENING:
            return 1.0
        return abs(self.new - self.old) / max(self.new, self.old)

    @property
    def moves_less(self) -> bool:
        return self.lever in AMOUNT_LEVERS + LEAST_LEVERS and self.new < self.old

    @property
    def is_drastic(self) -> bool:
        """Whether it takes more than half off a route's time."""
        return self.lever is Lever.SPEED and 2 * self.new < self.old

    @property
    def is_last_resort(self) -> bool:
        """A planner can rarely raise a need or drop one to 0, and never travel in no time."""
        if self.lever in (Lever.DEMAND, Lever.LEAST_DEMAND):
            return self.new > self.old or self.new == 0
        return self.lever in TIME_LEVERS and self.new == 0


def lowering(problem: Problem, side: Side, line: int, new: float) -> Change:
    """Lower the least that a line must move: its amount, or the lower end of its range."""
    lines = problem.lines(side)
    levers = LEAST_LEVERS if lines.relations[line] is Relation.BETWEEN else AMOUNT_LEVERS
    return Change(levers[side], (line,), lines.lower.item(line), new)


def changed(problem: Problem, changes: Sequence[Change]) -> Problem:
    """Raises `InputError` if the changes take the problem past its limits."""
    return edit_for(problem, changes).apply(problem)[0]


def edit_for(problem: Problem, changes: Sequence[Change]) -> Edit:
    """One edit that makes all the changes, and copies each table at most once."""
    edits = list(_edits(problem, changes))
    return edits[0] if len(edits) == 1 else Batch(edits)


def describe(problem: Problem, changes: Sequence[Change]) -> str:
    """The changes as an instruction, as in `Speed up O3 → D5 from 9 h to 8 h`."""
    told = changes if len(changes) <= _MOST_CHANGES_TOLD else changes[: _MOST_CHANGES_TOLD // 2]
    clauses = [_clause(problem, change) for change in told]
    if rest := len(changes) - len(told):
        clauses.append(f"and make {counted(rest, 'more such change')}")
    text = "; ".join(clauses)
    return text[0].upper() + text[1:]


def _edits(problem: Problem, changes: Sequence[Change]) -> Iterator[Edit]:
    def of(*levers: Lever) -> dict[tuple[int, ...], float]:
        return {change.place: change.new for change in changes if change.lever in levers}

    # An open route must have a cost, so the cost comes first.
    unpriced = [route for route in of(Lever.OPENING) if _lacks_cost(problem, route)]
    if unpriced:
        yield _set_cells(problem, Table.COSTS, dict.fromkeys(unpriced, _assumed_cost(problem)))
    if times := of(*TIME_LEVERS):
        yield _set_cells(problem, Table.TIMES, times)
    if capacities := of(Lever.CAPACITY):
        yield _set_cells(problem, Table.CAPACITIES, capacities)
    for lever in (*AMOUNT_LEVERS, *LEAST_LEVERS, *TRIP_LEVERS):
        if new := of(lever):
            lines, values = [line for (line,) in new], list(new.values())
            if lever.field is None:
                yield SetLines(lever.side, lines, amounts=values)
            else:
                yield SetLines(lever.side, lines, fields={lever.field: values})


def _set_cells(problem: Problem, table: Table, cells: dict[tuple[int, ...], float]) -> Edit:
    values = problem.table(table)
    assert values is not None
    (rows, row_of), (columns, column_of) = (
        np.unique(lines, return_inverse=True) for lines in zip(*cells, strict=True)
    )
    block = values[np.ix_(rows, columns)]
    block[row_of, column_of] = list(cells.values())
    return SetCells(table, rows.tolist(), columns.tolist(), block)


def _lacks_cost(problem: Problem, route: tuple[int, ...]) -> bool:
    return problem.costs is not None and bool(np.isnan(problem.costs[route]))


def _assumed_cost(problem: Problem) -> float:
    """The dearest known, so that a new route never looks like a saving by accident."""
    assert problem.costs is not None
    return float(np.fmax.reduce(problem.costs, axis=None, initial=0))


def _clause(problem: Problem, change: Change) -> str:
    lever, place, old, new = change
    unit = problem.time_unit
    if lever is Lever.SPEED:
        route = problem.route_name(*place)
        return f"speed up {route} from {duration(old, unit)} to {duration(new, unit)}"
    if lever is Lever.OPENING:
        clause = f"open {problem.route_name(*place)} with a time of {duration(new, unit)}"
        if _lacks_cost(problem, place):
            clause += f" and an assumed cost of {number(_assumed_cost(problem))}"
        return clause
    if lever is Lever.CAPACITY:
        name = problem.route_name(*place)
    else:
        name = isolated(problem.lines(lever.side).names[place[0]])
    if lever is Lever.READY:
        when = f"at {moment(new, problem)}" if new else "from the start"
        return f"have {name} ready {when} instead of at {moment(old, problem)}"
    if lever is Lever.DUE:
        return f"move the due time of {name} from {moment(old, problem)} to {moment(new, problem)}"
    if lever is Lever.TURNAROUND:
        return f"cut the turnaround at {name} from {duration(old, unit)} to {duration(new, unit)}"
    verb, noun = "raise" if new > old else "lower", lever.name.lower().replace("_", " ")
    by = quantity(abs(exact(new) - exact(old)), problem.goods_unit)
    return f"{verb} the {noun} of {name} by {by}, to {number(new)}"
