"""A change to one number of a problem: the edit that makes it, and the words that tell it."""

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from tmtp_desktop.model.decimals import exact
from tmtp_desktop.model.edits import Batch, Edit, SetCells, SetLines
from tmtp_desktop.model.fields import VEHICLE_LOAD
from tmtp_desktop.model.lines import Side
from tmtp_desktop.model.problem import Problem, Table
from tmtp_desktop.model.text import counted, duration, number

_MOST_CHANGES_TOLD = 6


class Lever(Enum):
    """What a change acts on."""

    SPEED = auto()
    OPENING = auto()
    CAPACITY = auto()
    SUPPLY = auto()
    DEMAND = auto()
    VEHICLE_LOAD = auto()


AMOUNT_LEVERS = (Lever.SUPPLY, Lever.DEMAND)
"""By side."""
TIME_LEVERS = (Lever.SPEED, Lever.OPENING)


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
    for side in Side:
        if amounts := of(AMOUNT_LEVERS[side]):
            yield SetLines(side, [line for (line,) in amounts], amounts=list(amounts.values()))
    if loads := of(Lever.VEHICLE_LOAD):
        sources = [source for (source,) in loads]
        yield SetLines(Side.SOURCES, sources, fields={VEHICLE_LOAD: list(loads.values())})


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
        name = (problem.destinations if lever is Lever.DEMAND else problem.sources).names[place[0]]
    noun, by = lever.name.lower().replace("_", " "), number(abs(exact(new) - exact(old)))
    return f"{'raise' if new > old else 'lower'} the {noun} of {name} by {by}, to {number(new)}"
