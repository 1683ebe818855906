"""Changes to what a problem consists of: its lines, its optional tables and its details."""

from collections.abc import Sequence
from itertools import count, islice

import numpy as np

from tmtp_desktop.gui.grid.editing.runner import Revision
from tmtp_desktop.model.decimals import FLOAT_ERROR, SECONDS
from tmtp_desktop.model.edits import (
    Batch,
    Edit,
    InsertLines,
    RemoveLines,
    SetDetails,
    SetLines,
    SetTable,
)
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.fields import LineField
from tmtp_desktop.model.lines import Lines, Side
from tmtp_desktop.model.problem import Problem, Table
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


def field_removed(problem: Problem, field: LineField) -> Revision | None:
    edits = [
        SetLines(lines.side, range(len(lines)), fields={field: np.full(len(lines), np.nan)})
        for lines in map(problem.lines, Side)
        if field in lines.fields
    ]
    return Revision(f"Remove {field.measure.noun}s", Batch(edits)) if edits else None


def details_changed(problem: Problem, title: str, unit: str, *, convert: bool) -> Revision | None:
    """With `convert`, the times keep their meaning; without, they keep their numbers."""
    if (title, unit) == (problem.title, problem.time_unit):
        return None
    edit: Edit = SetDetails(title, unit)
    if convert:
        seconds = problem.times * SECONDS[problem.time_unit]
        is_whole = np.isclose(seconds, np.rint(seconds), rtol=FLOAT_ERROR / 4, atol=0)  # as 0:07 is
        times = np.where(is_whole, np.rint(seconds), seconds) / SECONDS[unit]
        edit = Batch([edit, SetTable(Table.TIMES, times)])
    return Revision("Change title" if unit == problem.time_unit else "Change time unit", edit)
