"""Pasted tables: whether they have names or are a whole problem, and what their marks mean."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from tmtp_desktop.formats.choices import UNCHOSEN, Question
from tmtp_desktop.formats.paste.clipboard import Reading
from tmtp_desktop.formats.progress import UNWATCHED, Progress
from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.sheets.sheet import Book, Sheet
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.detect.detection import NoTable, detect_layout
from tmtp_desktop.formats.tables.detect.size_first import size_first_layout
from tmtp_desktop.formats.tables.offers import Offer, offers_for
from tmtp_desktop.formats.tables.read.problem import read_layout
from tmtp_desktop.formats.tables.roles import NAMES, TIMES
from tmtp_desktop.formats.tables.vocabulary import Topic, time_unit, topics
from tmtp_desktop.formats.values.numbers import NumberFormat
from tmtp_desktop.model.arrays import Floats, Ints
from tmtp_desktop.model.edits import Edit
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.problem import DETAILS, Problem, Table
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted, listed

NO_ROUTE_MARK = -1
_LEAST_BIG_MARK = 999
_MARGIN = 6
"""How many rows or columns from the edge names are looked for."""


def read_table(
    cells: Sheet, usual: NumberFormat, time_unit: str = "", progress: Progress = UNWATCHED
) -> Reading | None:
    """The whole table in a block that has names or amounts around its times, or else None."""
    if min(cells.shape) < 2:
        return None
    book = Book("", (cells,))
    try:
        layout = detect_layout(book, progress=progress.between(0, 0.3))
    except NoTable:
        return None
    # Among bare numbers, a blank last cell is more likely a missing route than a table's corner.
    is_bare = not np.isin(cells.kinds, (Kind.TEXT, Kind.SIGNED, Kind.RELATION)).any()
    is_guess = is_bare and layout.notices and NAMES[Side.SOURCES] not in layout.areas
    if layout.areas.keys() == {TIMES} or (
        is_guess and size_first_layout(Block.whole(book, 0)) is None
    ):
        return None
    layout = replace(layout, time_unit=layout.time_unit or time_unit)
    problem = read_layout(book, layout, UNCHOSEN, progress.between(0.3, 1), usual).built()
    return Reading(problem, offers_for(problem))


def read_in_place_of(
    old: Problem, clip: Sheet, usual: NumberFormat, down: Side, progress: Progress
) -> Reading | None:
    """As `read_table`, for a grid that has the side `down` in its rows. Raises `Question`."""
    read = partial(read_table, usual=usual, time_unit=old.time_unit * old.is_blank)
    try:
        reading = read(clip, progress=progress)
    except Question:
        if old.is_blank or (clip.kinds[1:, 0] == Kind.TEXT).any():
            raise
        return None  # without names down its left, it is more likely numbers with some slips
    if reading is None:
        return None
    if down is Side.DESTINATIONS and _has_only_times_in_rows(reading.problem, clip):
        with suppress(Question):
            reading = read(clip.T) or reading
    size = listed([counted(len(reading.problem.lines(side)), side.noun) for side in Side])
    note = f"Pasted a table of {size}."
    if not old.is_blank:
        note += " It took the place of the earlier problem, which Undo brings back."
        return reading._replace(note=note)
    kept = {
        name: value for name in DETAILS if name != "time_unit" and (value := getattr(old, name))
    }
    return Reading(replace(reading.problem, **kept), reading.offers, note)


def _has_only_times_in_rows(problem: Problem, clip: Sheet) -> bool:
    """Whether nothing but habit made sources of the rows, where the grid shows destinations."""
    has_amounts = not all(np.isnan(problem.lines(side).amounts).all() for side in Side)
    is_as_copied = problem.shape == (clip.shape[0] - 1, clip.shape[1] - 1)
    is_told = bool({Topic.SOURCE, Topic.DESTINATION} & set(topics(clip.text(0, 0))))
    return is_as_copied and not has_amounts and not is_told


def is_labelled(clip: Sheet, *, is_on_corner: bool) -> bool:
    """Whether names run down the left and along the top.

    Names that are numbers look like times, so they count only if pasted on the corner.
    """
    if min(clip.shape) < 2:
        return False
    if is_on_corner and clip.kinds[0, 0] != Kind.NUMBER:
        return True
    is_text = clip.kinds == Kind.TEXT
    top, left = is_text[:_MARGIN, 1:], is_text[1:, :_MARGIN]
    if left[:, 0].any() and top.mean(axis=1).max() >= 0.5:
        return True
    # Names may follow a title, a row number or the amounts. One stray word is only a slip.
    return bool(top.sum(axis=1).max() > 1 and left.sum(axis=0).max() > 1)


def check_unit(problem: Problem, clip: Sheet) -> None:
    """Minutes must not be mixed in among hours."""
    copied, own = time_unit(clip.text(0, 0)), problem.time_unit
    if copied and own and copied != own:
        raise InputError(
            f"The copied times are in {copied}, and this problem's are in {own}. "
            "Convert them with Problem > Details first."
        )


def settle_marks(problem: Problem, table: Table, routes: tuple[Ints, ...], values: Floats) -> str:
    """Mend, in place, other programs' marks that can mean only one thing. Returns a remark."""
    times, capacities = problem.times, problem.capacities
    if table is Table.CAPACITIES and capacities is not None:
        # A dash was read as 0. On a closed route it only repeats that there is no route.
        values[(values == 0) & np.isnan(times[routes]) & np.isnan(capacities[routes])] = np.nan
    is_mark = values == NO_ROUTE_MARK
    values[is_mark] = np.nan
    count = int(is_mark.sum())
    return f"{NO_ROUTE_MARK} was read as no route, in {counted(count, 'cell')}." if count else ""


def offers_after(edit: Edit, problem: Problem, table: Table, values: Floats) -> tuple[Offer, ...]:
    """Those of an imported table, if the pasted times could hold a mark such as 0 or 9999."""
    if table is Table.TIMES and ((values == 0) | (values >= _LEAST_BIG_MARK)).any():
        return offers_for(edit.apply(problem)[0])
    return ()
