"""Changes to a problem, as values.

Applying an edit gives the new problem and the edit that undoes it, so a history holds only what
changed. A large edit is undone by putting the old arrays back, which takes no time.
An edit that would make the problem invalid raises `InputError`.
"""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

import numpy as np

from tmtp_desktop.model.arrays import Floats, Ints, read_only
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.fields import LEAST, LINE_FIELDS, LineField
from tmtp_desktop.model.limits import check_size
from tmtp_desktop.model.lines import Lines, Relation
from tmtp_desktop.model.problem import DETAILS, Problem, Table, checked_cells
from tmtp_desktop.model.roads import Roads
from tmtp_desktop.model.side import Side

Positions = Sequence[int] | np.ndarray
_ALWAYS = ("names", "relations", "amounts")
_Columns = dict[str | LineField, np.ndarray]
_MANY_LINES = 1000
_MANY_CELLS = 100_000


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


class Put:
    """Replace parts of the problem, by name, with values that are known to be valid."""

    def __init__(self, **parts: Any) -> None:
        self.parts = parts

    def apply(self, problem: Problem) -> tuple[Problem, Edit]:
        old = {name: getattr(problem, name) for name in self.parts}
        return _with(problem, self.parts), Put(**old)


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
        if cells.size > max(_MANY_CELLS, old.size // 4):
            return changed, Put(**{self.table: old})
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
        inverse = Put(**{self.table: problem.table(self.table)})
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
        old, at = problem.lines(self.side), np.asarray(self.positions, dtype=np.int64)
        given: dict[Any, Any] = {name: getattr(self, name) for name in _ALWAYS}
        given = {key: new for key, new in (given | dict(self.fields)).items() if new is not None}
        if self.relations is not None and LEAST in old.fields:  # a line that leaves its range
            stays = [relation == Relation.BETWEEN for relation in self.relations]
            given.setdefault(LEAST, np.where(stays, old[LEAST][at], np.nan))
        columns = _columns(old, self.fields)
        inverse: Edit = SetLines(
            self.side, at, **_keywords({key: columns[key][at] for key in given})
        )
        for key, values in given.items():
            columns[key][at] = values
        lines = _checked_at(at, self.side, columns)
        if len(at) > _MANY_LINES:
            inverse = Put(**{self.side.plural: old})
        return _with(problem, {self.side.plural: lines}, lines.notices), inverse


@dataclass(frozen=True)
class InsertLines:
    """Add `lines` so that they end up at `positions`, which rise. Cells not given are blank."""

    positions: Positions
    lines: Lines
    cells: Mapping[Table, Floats] = field(default_factory=dict)
    roads: Roads | None = None

    def apply(self, problem: Problem) -> tuple[Problem, Edit]:
        side = self.lines.side
        check_size(*(len(problem.lines(each)) + len(self.lines) * (each is side) for each in Side))
        old, before = problem.lines(side), np.asarray(self.positions) - np.arange(len(self.lines))
        added = _columns(self.lines, old.fields)
        columns = {
            key: np.insert(values, before, added[key])
            for key, values in _columns(old, self.lines.fields).items()
        }
        changes: dict[str, Any] = {side.plural: _checked_at(self.positions, side, columns)}
        for table, values in problem.tables().items():
            shape = [len(self.lines) if each is side else values.shape[each] for each in Side]
            cells = np.broadcast_to(self.cells.get(table, table.blank), shape)
            changes[table] = read_only(_inserted(values, before, cells, side))
        if problem.roads:
            changes["roads"] = self.roads or problem.roads.with_lines(side, self.positions)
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
            changes[table] = read_only(_without(values, self.positions, self.side))
            removed[table] = values.take(self.positions, axis=self.side)
        if problem.roads:
            changes["roads"] = problem.roads.without_lines(self.side, self.positions)
        inverse = InsertLines(
            self.positions, _subset(lines, self.positions), removed, problem.roads
        )
        return _with(problem, changes), inverse


class SetDetails(Put):
    """Change some of the `DETAILS`, by name or in their order. The time unit is only a label."""

    def __init__(self, *in_order: Any, **by_name: Any) -> None:
        super().__init__(**dict(zip(DETAILS, in_order, strict=False)), **by_name)


@dataclass(frozen=True)
class SetProblem:
    """Put another problem in the place of this one."""

    problem: Problem

    def apply(self, problem: Problem) -> tuple[Problem, Edit]:
        return self.problem, SetProblem(problem)


def _run(lines: Ints) -> slice | Ints:
    """A slice if the lines are neighbours, because numpy copies that many times faster."""
    return slice(lines[0], lines[-1] + 1) if lines.size and (np.diff(lines) == 1).all() else lines


def _inserted(values: Floats, before: Ints, cells: Floats, side: Side) -> Floats:
    if (before != before[0]).any():
        return np.ascontiguousarray(np.insert(values, before, cells, axis=side))
    first, last = np.split(values, before[:1], axis=side)
    return np.ascontiguousarray(np.concatenate([first, cells, last], axis=side))


def _without(values: Floats, positions: Positions, side: Side) -> Floats:
    return np.ascontiguousarray(np.delete(values, _run(np.asarray(positions)), axis=side))


def _index(rows: Ints, columns: Ints) -> tuple[slice | Ints, ...]:
    runs = _run(rows), _run(columns)
    return runs if any(isinstance(run, slice) for run in runs) else np.ix_(rows, columns)


def _with(problem: Problem, changes: dict[str, Any], notices: tuple[str, ...] = ()) -> Problem:
    return replace(problem, **changes, notices=notices)


def _columns(lines: Lines, fields: Iterable[LineField] = ()) -> _Columns:
    """Arrays to write in: for all that the lines have, and for these `fields`."""
    columns: _Columns = {field: lines[field].copy() for field in (*lines.fields, *fields)}
    texts = {name: np.fromiter(getattr(lines, name), object) for name in ("names", "relations")}
    return columns | texts | {"amounts": lines.amounts.copy()}


def _keywords(columns: _Columns) -> dict[str, Any]:
    """The columns as `Lines.of` and `SetLines` take them."""
    fields = {key: values for key, values in columns.items() if isinstance(key, LineField)}
    return {name: columns[name] for name in _ALWAYS if name in columns} | {"fields": fields}


def _subset(lines: Lines, positions: Positions) -> Lines:
    columns = {key: values[np.asarray(positions)] for key, values in _columns(lines).items()}
    return _valid_lines(lines.side, columns)


def _checked_at(positions: Positions, side: Side, columns: _Columns) -> Lines:
    """As `Lines.of`, where only the lines at `positions` are in doubt. Others may be 100,000."""
    at = np.asarray(positions, dtype=np.int64)
    with suppress(InputError):
        part = Lines.of(side, **_keywords({key: values[at] for key, values in columns.items()}))
        for key, values in _columns(part).items():
            columns[key][at] = values
        if len(set(columns["names"])) == len(columns["names"]):
            return _valid_lines(side, columns, part.notices)
    return Lines.of(side, **_keywords(columns))  # which tells the fault by its place among all


def _valid_lines(side: Side, columns: _Columns, notices: tuple[str, ...] = ()) -> Lines:
    used = [each for each in LINE_FIELDS if each in columns and not np.isnan(columns[each]).all()]
    names, relations = (tuple(columns[name].tolist()) for name in ("names", "relations"))
    fields = {each: read_only(columns[each]) for each in used}
    return Lines(side, names, relations, read_only(columns["amounts"]), fields, notices)
