"""Changes to a problem, as values.

Applying an edit gives the new problem and the edit that undoes it, so a history holds only what
changed. An edit that would make the problem invalid raises `InputError`.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

import numpy as np

from tmtp_desktop.model.arrays import Floats, Ints, read_only
from tmtp_desktop.model.fields import LINE_FIELDS, LineField
from tmtp_desktop.model.limits import check_size
from tmtp_desktop.model.lines import Lines, Side
from tmtp_desktop.model.problem import Problem, Table, checked_cells

Positions = Sequence[int] | np.ndarray
_ALWAYS = ("names", "relations", "amounts")
_Columns = dict[str | LineField, list[Any]]


class Edit(Protocol):
    def apply(self, problem: Problem) -> tuple[Problem, "Edit"]:
        """The changed problem, whose notices are this edit's own, and the inverse edit."""


@dataclass(frozen=True)
class Batch:
    """Several edits as one. The problem must be valid after each."""

    edits: Sequence[Edit]

    def apply(self, problem: Problem) -> tuple[Problem, Edit]:
        inverses, notices = [], list[str]()
        for edit in self.edits:
            problem, inverse = edit.apply(problem)
            inverses.append(inverse)
            notices += problem.notices
        return replace(problem, notices=tuple(notices)), Batch(inverses[::-1])


@dataclass(frozen=True)
class SetCells:
    """Write a block, or one value, where `rows` cross `columns` in a table that exists."""

    table: Table
    rows: Positions
    columns: Positions
    values: Any

    def apply(self, problem: Problem) -> tuple[Problem, Edit]:
        old = problem.table(self.table)
        assert old is not None
        block = np.asarray(self.rows, dtype=np.int64), np.asarray(self.columns, dtype=np.int64)
        values = self.values
        if np.ndim(values) == 0:
            values = np.broadcast_to(values, (len(self.rows), len(self.columns)))
        cells, notices = checked_cells(
            self.table, values, problem.sources, problem.destinations, block
        )
        new = old.copy()
        place = _index(*block)
        new[place] = cells
        changed = _with(problem, {self.table: read_only(new)}, notices)
        return changed, replace(self, values=old[place].copy())


@dataclass(frozen=True)
class SetTable:
    """Add or replace a whole table, or remove an optional one with None."""

    table: Table
    values: Any

    def apply(self, problem: Problem) -> tuple[Problem, Edit]:
        cells, notices = None, tuple[str, ...]()
        if self.values is not None:
            cells, notices = checked_cells(
                self.table, self.values, problem.sources, problem.destinations
            )
        inverse = SetTable(self.table, problem.table(self.table))
        return _with(problem, {self.table: cells}, notices), inverse


@dataclass(frozen=True)
class SetLines:
    """Change the lines at `positions`. Each field that is given has one value for each."""

    side: Side
    positions: Positions
    names: Sequence[str] | None = None
    relations: Sequence[str] | None = None
    amounts: Sequence[float] | Floats | None = None
    fields: Mapping[LineField, Sequence[float] | Floats] = field(default_factory=dict)

    def apply(self, problem: Problem) -> tuple[Problem, Edit]:
        given: dict[Any, Any] = {name: getattr(self, name) for name in _ALWAYS}
        given |= self.fields
        columns, old = _columns(problem.lines(self.side)), {}
        for key, values in columns.items():
            if given.get(key) is not None:
                old[key] = [values[position] for position in self.positions]
                for position, value in zip(self.positions, given[key], strict=True):
                    values[position] = value
        lines = Lines.of(self.side, **_keywords(columns))
        inverse = SetLines(self.side, self.positions, **_keywords(old))
        return _with(problem, {self.side.plural: lines}, lines.notices), inverse


@dataclass(frozen=True)
class InsertLines:
    """Add `lines` so that they end up at `positions`, which rise. Cells not given are blank."""

    positions: Positions
    lines: Lines
    cells: Mapping[Table, Floats] = field(default_factory=dict)

    def apply(self, problem: Problem) -> tuple[Problem, Edit]:
        side = self.lines.side
        check_size(*(len(problem.lines(each)) + len(self.lines) * (each is side) for each in Side))
        columns = _columns(problem.lines(side))
        for key, added in _columns(self.lines).items():
            for position, value in zip(self.positions, added, strict=True):
                columns[key].insert(position, value)
        changes: dict[str, Any] = {side.plural: Lines.of(side, **_keywords(columns))}
        is_new = np.isin(np.arange(len(columns["names"])), self.positions)
        old, new = _run(np.flatnonzero(~is_new)), _run(np.flatnonzero(is_new))
        for table, values in problem.tables().items():
            shape = list(values.shape)
            shape[side] = len(is_new)
            grown = np.empty(shape)
            grown[_along(side, old)] = values
            grown[_along(side, new)] = self.cells.get(table, table.blank)
            changes[table] = read_only(grown)
        return _with(problem, changes), RemoveLines(side, self.positions)


@dataclass(frozen=True)
class RemoveLines:
    """Take out the lines at `positions`, which rise."""

    side: Side
    positions: Positions

    def apply(self, problem: Problem) -> tuple[Problem, Edit]:
        lines = problem.lines(self.side)
        kept = np.delete(np.arange(len(lines)), self.positions)
        changes: dict[str, Any] = {self.side.plural: _subset(lines, kept)}
        removed = {}
        for table, values in problem.tables().items():
            changes[table] = read_only(values[_along(self.side, _run(kept))].copy())
            removed[table] = values.take(self.positions, axis=self.side)
        inverse = InsertLines(self.positions, _subset(lines, self.positions), removed)
        return _with(problem, changes), inverse


@dataclass(frozen=True)
class SetDetails:
    """Change the title and the unit that times are labelled with."""

    title: str
    time_unit: str

    def apply(self, problem: Problem) -> tuple[Problem, Edit]:
        changed = _with(problem, {"title": self.title, "time_unit": self.time_unit})
        return changed, SetDetails(problem.title, problem.time_unit)


@dataclass(frozen=True)
class SetProblem:
    """Put another problem in the place of this one."""

    problem: Problem

    def apply(self, problem: Problem) -> tuple[Problem, Edit]:
        return self.problem, SetProblem(problem)


def _run(lines: Ints) -> slice | Ints:
    """A slice if the lines are neighbours, because numpy copies that many times faster."""
    return slice(lines[0], lines[-1] + 1) if lines.size and (np.diff(lines) == 1).all() else lines


def _along(side: Side, lines: slice | Ints) -> tuple[slice | Ints, ...]:
    return (lines,) if side is Side.SOURCES else (slice(None), lines)


def _index(rows: Ints, columns: Ints) -> tuple[slice | Ints, ...]:
    runs = _run(rows), _run(columns)
    return runs if any(isinstance(run, slice) for run in runs) else np.ix_(rows, columns)


def _with(problem: Problem, changes: dict[str, Any], notices: tuple[str, ...] = ()) -> Problem:
    return replace(problem, **changes, notices=notices)


def _columns(lines: Lines) -> _Columns:
    columns: _Columns = {name: list(getattr(lines, name)) for name in _ALWAYS}
    return columns | {each: lines[each].tolist() for each in LINE_FIELDS}


def _keywords(columns: _Columns) -> dict[str, Any]:
    """The columns as `Lines.of` and `SetLines` take them."""
    fields = {key: values for key, values in columns.items() if isinstance(key, LineField)}
    return {name: columns[name] for name in _ALWAYS if name in columns} | {"fields": fields}


def _subset(lines: Lines, positions: Iterable[int]) -> Lines:
    columns = {key: [values[at] for at in positions] for key, values in _columns(lines).items()}
    return Lines.of(lines.side, **_keywords(columns))
