"""Pasting: one value, a block that may grow the table, a list, or a whole table with its names."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from tmtp_desktop.formats.choices import Question
from tmtp_desktop.formats.lists.places.listing import holds_places
from tmtp_desktop.formats.paste.clipboard import read_cells, read_table
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.sheets.sheet import Sheet
from tmtp_desktop.formats.tables.vocabulary import Topic, time_unit, topics
from tmtp_desktop.formats.values.guarding import unguarded
from tmtp_desktop.gui.grid.cells import Address, CellRange, Grid, LineAddress, Part, is_coordinate
from tmtp_desktop.gui.grid.editing.filling import typed
from tmtp_desktop.gui.grid.editing.runner import PASTE, Outcome, Referral, Revision
from tmtp_desktop.gui.grid.paste import placing
from tmtp_desktop.gui.grid.paste.landing import landed, routes_landed
from tmtp_desktop.gui.grid.paste.lists import is_unused, list_landed
from tmtp_desktop.gui.widgets.local_numbers import local_format
from tmtp_desktop.model.edits import SetProblem
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.names import NameIndex
from tmtp_desktop.model.problem import DETAILS, Problem, Table
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted, listed

_MARGIN = 6
"""How many rows or columns from the edge names are looked for."""


def pasted(
    grid: Grid, text: str, cell: Address, selection: Sequence[CellRange], progress: Progress
) -> Outcome:
    """What pasting `text` does with `cell` current and `selection` selected."""
    if not text:
        raise InputError("The clipboard holds no text. Copy some cells first.")
    try:
        clip = read_cells(text, progress.between(0, 0.6))
        if clip.shape == (1, 1):
            revision = typed(grid, unguarded(clip.text(0, 0)), cell, selection)
            return revision and replace(revision, text=PASTE)
        if _lists_places(clip, grid.line_at(cell)):
            return Referral(places=text)
        return _block(grid, clip, selection[-1], progress.between(0.6, 1))
    except Question as question:  # whose answers are flags of the command line
        raise InputError(f"Nothing was pasted. {question.text}") from None
    except InputError as error:
        # The readers name cells as a spreadsheet does, and the grid has no B2.
        cause = re.sub(r"^Cell (?=[A-Z]+\d)", "Copied cell ", str(error))
        raise InputError(f"Nothing was pasted. {cause}") from None


def _lists_places(clip: Sheet, at: LineAddress | None) -> bool:
    """Coordinates must not become times, but may be pasted where coordinates belong."""
    is_for_grid = placing.is_own_corner(clip) or (at is not None and is_coordinate(at.field))
    return not is_for_grid and holds_places(clip)


def _block(grid: Grid, clip: Sheet, cells: CellRange, progress: Progress) -> Outcome:
    if revision := list_landed(grid, clip, grid.line_at(cells.first)):
        return revision
    if _lists_known_routes(grid, clip):
        return routes_landed(grid, clip, progress)
    is_times = grid.table is Table.TIMES
    may_be_whole = (
        is_times and grid.problem.is_blank and all(is_unused(grid.problem, s) for s in Side)
    )
    if not may_be_whole and _is_labelled(clip, cells):
        placement = placing.by_name(grid, clip)
        if not is_times or _updates_the_problem(grid, placement):
            _check_unit(grid, clip)
            return landed(grid, placement, progress)
        may_be_whole = True
    if may_be_whole and (whole := _whole(grid, clip, progress)):
        return whole
    return landed(grid, placing.by_position(grid, clip, cells), progress)


def _whole(grid: Grid, clip: Sheet, progress: Progress) -> Outcome:
    """Read the cells as a file would be read. None if they are bare values."""
    old = grid.problem
    read = partial(read_table, usual=local_format(), time_unit=old.time_unit * old.is_blank)
    try:
        reading = read(clip, progress=progress)
    except Question:
        # Without names down its left, it is more likely a block of numbers with some slips.
        is_table = old.is_blank or (clip.kinds[1:, 0] == Kind.TEXT).any()
        return Referral(questioned_table=clip) if is_table else None
    if reading is None:
        return None
    if grid.down and _has_only_times_in_rows(reading.problem, clip):
        with suppress(Question):
            reading = read(placing.turned(clip)) or reading
    problem = reading.problem
    if old.is_blank:
        kept = {name: getattr(old, name) for name in DETAILS if name != "time_unit"}
        problem = replace(problem, **{name: value for name, value in kept.items() if value})
    size = listed([counted(len(problem.lines(side)), side.noun) for side in Side])
    note = f"Pasted a table of {size}."
    if not grid.problem.is_blank:
        note += " It took the place of the earlier problem, which Undo brings back."
    first_route = CellRange.around((1, 1))
    return Revision(PASTE, SetProblem(problem), note, first_route, tuple(reading.offers))


def _has_only_times_in_rows(problem: Problem, clip: Sheet) -> bool:
    """Whether nothing but habit made sources of the rows, where the grid shows destinations."""
    has_amounts = not all(np.isnan(problem.lines(side).amounts).all() for side in Side)
    is_as_copied = problem.shape == (clip.shape[0] - 1, clip.shape[1] - 1)
    is_told = bool({Topic.SOURCE, Topic.DESTINATION} & set(topics(clip.text(0, 0))))
    return is_as_copied and not has_amounts and not is_told


def _check_unit(grid: Grid, clip: Sheet) -> None:
    """Minutes must not be mixed in among hours."""
    copied, own = time_unit(clip.text(0, 0)), grid.problem.time_unit
    if grid.table is Table.TIMES and copied and own and copied != own:
        raise InputError(
            f"The copied times are in {copied}, and this problem's are in {own}. "
            "Convert them with Problem > Details first."
        )


def _lists_known_routes(grid: Grid, clip: Sheet) -> bool:
    """Whether the rows are a source, a destination and a number, as the last one shows."""
    if clip.shape[1] != 3 or Kind.TEXT not in clip.kinds[-1, :2]:
        return False
    names = [NameIndex(grid.problem.lines(side).names) for side in Side]
    return all(names[side].find(unguarded(clip.text(-1, side))) is not None for side in Side)


def _is_labelled(clip: Sheet, cells: CellRange) -> bool:
    """Whether names run down the left and along the top.

    Names that are numbers look like times, so they count only if pasted on the corner.
    """
    if min(clip.shape) < 2:
        return False
    if cells.first == (0, 0) and clip.kinds[0, 0] != Kind.NUMBER:
        return True
    is_text = clip.kinds == Kind.TEXT
    top, left = is_text[:_MARGIN, 1:], is_text[1:, :_MARGIN]
    if left[:, 0].any() and top.mean(axis=1).max() >= 0.5:
        return True
    # Names may follow a title, a row number or the amounts. One stray word is only a slip.
    return bool(top.sum(axis=1).max() > 1 and left.sum(axis=0).max() > 1)


def _updates_the_problem(grid: Grid, placement: placing.Placement) -> bool:
    """Whether a labelled table changes or adds some lines, and is not a problem of its own."""
    clip, tracks = placement.clip, placement.tracks
    added = [placing.new_lines(grid, placement, side) for side in Side]
    labels = (placing.label(clip, side, at) for side in Side for at in added[side].tolist())
    if all(map(len, added)) or any(map(placing.is_summary, labels)):
        return False
    if all(Part.AMOUNT in track.fields for track in tracks):
        return all(len(tracks[side].lines) - len(added[side]) == grid.counts[side] for side in Side)
    return all(len(track.lines) or len(track.fields) > 1 for track in tracks)
