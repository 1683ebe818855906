"""Pasting: one value, a block that may grow the table, a list, or a whole table with its names."""

import re
from collections.abc import Sequence
from dataclasses import replace

from tmtp_desktop.formats.amounts import with_amounts
from tmtp_desktop.formats.clipboard import read_cells, read_table
from tmtp_desktop.formats.guarding import unguarded
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.sheets.sheet import Book
from tmtp_desktop.formats.sheets.sheet import Sheet as Clip
from tmtp_desktop.formats.tables.vocabulary import time_unit
from tmtp_desktop.gui.grid.changes import placing
from tmtp_desktop.gui.grid.changes.cells import typed
from tmtp_desktop.gui.grid.changes.landing import landed, routes_landed
from tmtp_desktop.gui.grid.changes.runner import Change
from tmtp_desktop.gui.grid.names import NameIndex
from tmtp_desktop.gui.grid.sheet import Area, Cell, Field, Sheet
from tmtp_desktop.gui.grid.texts import local_format
from tmtp_desktop.model.edits import Batch, SetLines, SetProblem
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.lines import Side
from tmtp_desktop.model.problem import Table
from tmtp_desktop.model.text import counted, listed

_MARGIN = 6
"""How many rows or columns from the edge names are looked for."""


def pasted(
    sheet: Sheet, text: str, cell: Cell, areas: Sequence[Area], progress: Progress
) -> Change | None:
    """What pasting `text` does with `cell` current and `areas` selected."""
    if not text:
        raise InputError("The clipboard holds no text. Copy some cells first.")
    try:
        clip = read_cells(text, progress.between(0, 0.6))
        if clip.shape == (1, 1):
            change = typed(sheet, unguarded(clip.text(0, 0)), cell, areas)
        else:
            change = _block(sheet, clip, areas[-1], progress.between(0.6, 1))
    except InputError as error:
        # The readers name cells as a spreadsheet does, and the grid has no B2.
        cause = re.sub(r"^Cell (?=[A-Z]+\d)", "Copied cell ", str(error))
        raise InputError(f"Nothing was pasted. {cause}") from None
    return change and replace(change, text="Paste")


def _block(sheet: Sheet, clip: Clip, area: Area, progress: Progress) -> Change | None:
    at = sheet.line_at(area.first)
    if at and at.field in (Field.RELATION, Field.AMOUNT) and _lists_amounts(clip):
        return _amounts_joined(sheet, clip, at.side)
    if _lists_known_routes(sheet, clip):
        return routes_landed(sheet, clip, progress)
    is_times = sheet.table is Table.TIMES
    may_be_whole = is_times and _is_new(sheet)
    if not may_be_whole and _is_labelled(clip, area):
        placement = placing.by_name(sheet, clip)
        if not is_times or _updates_the_problem(sheet, placement):
            _check_unit(sheet, clip)
            return landed(sheet, placement, progress)
        may_be_whole = True
    if may_be_whole and (change := _whole(sheet, clip, progress)):
        return change
    return landed(sheet, placing.by_position(sheet, clip, area), progress)


def _whole(sheet: Sheet, clip: Clip, progress: Progress) -> Change | None:
    """Read the cells as a file would be read. None if they are bare values."""
    old = sheet.problem
    reading = read_table(
        clip, local_format(), old.time_unit if sheet.problem.is_blank else "", progress
    )
    if reading is None:
        return None
    problem = reading.problem
    if sheet.problem.is_blank and old.title:
        problem = replace(problem, title=old.title)
    size = listed([counted(len(problem.lines(side)), side.noun) for side in Side])
    note = f"Pasted a table of {size}."
    if not sheet.problem.is_blank:
        note += " It took the place of the earlier problem, which Undo brings back."
    first_route = Area.between((1, 1), (1, 1))
    return Change("Paste", SetProblem(problem), note, first_route, tuple(reading.offers))


def _amounts_joined(sheet: Sheet, clip: Clip, side: Side) -> Change:
    joined = with_amounts(replace(sheet.problem, notices=()), {side: Book("", (clip,))})
    edits = [
        SetLines(
            each.side,
            range(len(each)),
            each.names,
            each.relations,
            each.amounts,
            each.vehicle_loads,
        )
        for each in (joined.sources, joined.destinations)
    ]
    note = " ".join([f"The {side.amount_noun} was matched by name.", *joined.notices])
    return Change("Paste", Batch(edits), note)


def _check_unit(sheet: Sheet, clip: Clip) -> None:
    """Minutes must not be mixed in among hours."""
    copied, own = time_unit(clip.text(0, 0)), sheet.problem.time_unit
    if sheet.table is Table.TIMES and copied and own and copied != own:
        raise InputError(
            f"The copied times are in {copied}, and this problem's are in {own}. "
            "Convert them with Problem > Title and Time Unit first."
        )


def _is_new(sheet: Sheet) -> bool:
    """Whether not even a name has been typed."""
    return sheet.problem.is_blank and all(
        name == side.default_name(line)
        for side in Side
        for line, name in enumerate(sheet.problem.lines(side).names)
    )


def _lists_amounts(clip: Clip) -> bool:
    """Whether each row is a name, perhaps a relation, and an amount."""
    return clip.shape[1] in (2, 3) and clip.kinds[-1, 0] == Kind.TEXT


def _lists_known_routes(sheet: Sheet, clip: Clip) -> bool:
    """Whether the rows are a source, a destination and a number, as the last one shows."""
    last = clip.shape[0] - 1
    return clip.shape[1] == 3 and all(
        clip.kinds[last, side] == Kind.TEXT
        and NameIndex(sheet.problem.lines(side)).get(unguarded(clip.text(last, side))) is not None
        for side in Side
    )


def _is_labelled(clip: Clip, area: Area) -> bool:
    """Whether names run down the left and along the top.

    Names that are numbers look like times, so they count only if pasted on the corner.
    """
    if min(clip.shape) < 2:
        return False
    if area.first == (0, 0) and clip.kinds[0, 0] != Kind.NUMBER:
        return True
    is_text = clip.kinds == Kind.TEXT
    top, left = is_text[:_MARGIN, 1:], is_text[1:, :_MARGIN]
    if left[:, 0].any() and top.mean(axis=1).max() >= 0.5:
        return True
    # Names may follow a title, a row number or the amounts. One stray word is only a slip.
    return bool(top.sum(axis=1).max() > 1 and left.sum(axis=0).max() > 1)


def _updates_the_problem(sheet: Sheet, placement: placing.Placement) -> bool:
    """Whether a labelled table changes or adds some lines, and is not a problem of its own."""
    clip, tracks = placement.clip, placement.tracks
    added = [placing.new_lines(sheet, placement, side) for side in Side]
    labels = (placing.label(clip, side, at) for side in Side for at in added[side].tolist())
    if all(map(len, added)) or any(map(placing.is_summary, labels)):
        return False
    if all(Field.AMOUNT in track.fields for track in tracks):
        return all(
            len(tracks[side].lines) - len(added[side]) == sheet.counts[side] for side in Side
        )
    return all(len(track.lines) or len(track.fields) > 1 for track in tracks)
