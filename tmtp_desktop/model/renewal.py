"""A problem with newer numbers from its table, and what those changed."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from tmtp_desktop.model.arrays import Floats, Ints
from tmtp_desktop.model.decimals import SECONDS
from tmtp_desktop.model.fields import LEAST, LineField, fields_of
from tmtp_desktop.model.lines import Lines, Relation
from tmtp_desktop.model.names import NameIndex
from tmtp_desktop.model.problem import DETAILS, Problem, Table
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted, listed
from tmtp_desktop.model.values import Kind


def renewed(old: Problem, new: Problem) -> Problem:
    """`new`, with what only `old` has, such as amounts that were typed in, kept by name."""
    positions = [_positions(old, new, side) for side in Side]
    parts: dict[str, Any] = {name: getattr(new, name) or getattr(old, name) for name in DETAILS}
    notices = list(new.notices)
    for table, values in old.tables().items():
        kept = _table(values, positions)
        if table is Table.COSTS and (np.isnan(kept) & ~np.isnan(new.times)).any():
            notices += ["Left out the costs, since new routes have none."] * (new.costs is None)
        else:
            parts[table] = kept
    sources, destinations = (_lines(old, new, side, positions[side]) for side in Side)
    problem = Problem.of(sources, destinations, **parts | new.tables())
    return replace(problem, origin=new.origin, notices=tuple(notices))


def what_changed(old: Problem, new: Problem) -> str:
    changes = list(_changes(old, new))
    return f"{listed(changes, most=len(changes))}." if changes else "nothing has changed."


def _changes(old: Problem, new: Problem) -> Iterator[str]:
    positions = [_positions(old, new, side) for side in Side]
    for side, found in zip(Side, positions, strict=True):
        before, after = old.lines(side), new.lines(side)
        gone = np.setdiff1d(np.arange(len(before)), found)
        for lines, which, verb in (
            (after, np.flatnonzero(found < 0), "added"),
            (before, gone, "removed"),
        ):
            if which.size:
                named = listed([lines.names[at] for at in which])
                yield f"{counted(which.size, side.noun)} {verb} ({named})"
        differs = _differ(_taken(before.amounts, found), after.amounts)
        differs |= np.array(before.relations)[found] != np.array(after.relations)
        columns = {side.amount_noun: differs}
        for field in fields_of(side):
            columns[field.measure.noun] = _differ(
                _field(old, new, side, field, found), after[field]
            )
        for noun, changed in columns.items():
            if names := [after.names[at] for at in np.flatnonzero(changed & (found >= 0))]:
                yield f"the {noun} of {listed(names)} changed"
    is_shared = np.outer(*(found >= 0 for found in positions))
    for table, values in new.tables().items():
        if (earlier := old.table(table)) is None:
            yield f"a table of {table} added"
            continue
        scale = _scale(old, new) if table is Table.TIMES else 1
        if count := np.count_nonzero(
            _differ(_table(earlier, positions) * scale, values) & is_shared
        ):
            yield f"the {table.measure.noun} of {counted(int(count), 'route')} changed"


def _lines(old: Problem, new: Problem, side: Side, found: Ints) -> Lines:
    before, after = old.lines(side), new.lines(side)
    fields = {field: _field(old, new, side, field, found) for field in before.fields}
    amounts, relations = after.amounts, after.relations
    if np.isnan(amounts).all():
        amounts = _taken(before.amounts, found)
        relations = tuple(before.relations[at] if at >= 0 else Relation.EXACTLY for at in found)
    else:
        fields.pop(LEAST, None)
    return Lines.of(
        side, amounts, names=after.names, relations=relations, fields=fields | {**after.fields}
    )


def _field(old: Problem, new: Problem, side: Side, field: LineField, found: Ints) -> Floats:
    is_time = field.measure.kind in (Kind.DURATION, Kind.MOMENT)
    return _taken(old.lines(side)[field], found) * (_scale(old, new) if is_time else 1)


def _scale(old: Problem, new: Problem) -> float:
    has_units = old.time_unit and new.time_unit
    return SECONDS[old.time_unit] / SECONDS[new.time_unit] if has_units else 1


def _positions(old: Problem, new: Problem, side: Side) -> Ints:
    """Where each new line was, or -1."""
    index = NameIndex(old.lines(side).names)
    return np.array(
        [-1 if (at := index.find(name)) is None else at for name in new.lines(side).names]
    )


def _taken(values: Floats, found: Ints) -> Floats:
    return np.where(found >= 0, values[found], np.nan)


def _table(values: Floats, positions: list[Ints]) -> Floats:
    return np.where(
        np.outer(*(found >= 0 for found in positions)), values[np.ix_(*positions)], np.nan
    )


def _differ(first: Floats, second: Floats) -> Any:
    return ~np.isclose(first, second, rtol=1e-12, atol=0, equal_nan=True)
