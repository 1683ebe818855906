"""Changes to what a problem consists of: its lines, its optional tables and its details."""

from collections.abc import Collection, Mapping, Sequence
from itertools import count, islice
from typing import Any

import numpy as np

from tmtp_desktop.gui.grid.editing.runner import Revision
from tmtp_desktop.model.decimals import SECONDS
from tmtp_desktop.model.edits import (
    Batch,
    InsertLines,
    RemoveLines,
    SetDetails,
    SetLines,
    SetTable,
)
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.fields import LineField
from tmtp_desktop.model.lines import Lines
from tmtp_desktop.model.problem import Problem, Table
from tmtp_desktop.model.retiming import retiming, unit_scale
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted

TABLE_NAMES = {Table.COSTS: "costs", Table.CAPACITIES: "capacities", Table.PLAN: "my plan"}


def blank_lines(problem: Problem, side: Side, position: int, how_many: int) -> InsertLines:
    """New lines with no routes and no amounts, under names that are not yet taken."""
    taken = set(problem.lines(side).names)
    names = (name for name in map(side.default_name, count(len(taken))) if name not in taken)
    lines = Lines.of(side, np.full(how_many, np.nan), names=list(islice(names, how_many)))
    return InsertLines(range(position, position + how_many), lines)


def lines_inserted(problem: Problem, side: Side, position: int, how_many: int) -> Revision:
    edit = blank_lines(problem, side, position, how_many)
    return Revision(f"Add {counted(how_many, side.noun)}", edit)


def lines_removed(problem: Problem, side: Side, positions: Sequence[int]) -> Revision:
    if len(positions) == len(problem.lines(side)):
        raise InputError(f"A problem needs at least one {side.noun}. Leave one unselected.")
    return Revision(f"Delete {counted(len(positions), side.noun)}", RemoveLines(side, positions))


def table_toggled(problem: Problem, table: Table) -> Revision:
    if problem.table(table) is not None:
        return Revision(f"Remove {TABLE_NAMES[table]}", SetTable(table, None))
    if table is Table.COSTS:
        values = np.where(np.isnan(problem.times), np.nan, 0.0)
        note = "Every open route starts at a cost of 0. Type or paste the cost of sending one unit."
    else:
        values, note = np.full(problem.shape, table.blank), ""
    return Revision(f"Add {TABLE_NAMES[table]}", SetTable(table, values), note)


def fields_removed(problem: Problem, fields: Collection[LineField], noun: str) -> Revision | None:
    edits = [
        SetLines(lines.side, range(len(lines)), fields=dict.fromkeys(used, [np.nan] * len(lines)))
        for lines in map(problem.lines, Side)
        if (used := [field for field in fields if field in lines.fields])
    ]
    return Revision(f"Remove {noun}", Batch(edits)) if edits else None


def details_changed(
    problem: Problem, details: Mapping[str, Any], *, convert: bool, keep_clock: bool = False
) -> Revision | None:
    """With `convert`, the times keep their meaning in a new unit; without, their numbers.

    With `keep_clock`, ready and due times stay where they are on the clock when the start moves.
    """
    new = {name: value for name, value in details.items() if value != getattr(problem, name)}
    if not new:
        return None
    unit = new.get("time_unit", problem.time_unit)
    scale = unit_scale(problem.time_unit, unit) if convert else 1
    moved = (new["starts_at"] - problem.starts_at).total_seconds() if keep_clock else 0
    retimed = retiming(problem, unit, scale, moved and moved / SECONDS[unit])
    return Revision("Change details", Batch([SetDetails(**new), *retimed]))
