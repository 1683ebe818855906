"""Pasting into the grid, as one revision. `formats.paste` tells what the copied cells are."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tmtp_desktop.formats.choices import Question
from tmtp_desktop.formats.lists.places.recognition import holds_places
from tmtp_desktop.formats.lists.vehicles import refuse_vehicles
from tmtp_desktop.formats.paste import lists, tables
from tmtp_desktop.formats.paste.clipboard import (
    Reading,
    is_own_corner,
    label,
    number_format_of,
    read_cells,
)
from tmtp_desktop.formats.paste.lists import unknown_name
from tmtp_desktop.formats.paste.tables import NO_ROUTE_MARK, offers_after, settle_marks
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.sheets.sheet import Sheet
from tmtp_desktop.formats.values.guarding import unguarded
from tmtp_desktop.formats.values.numbers import parse_signed
from tmtp_desktop.gui.grid.cells import Address, CellRange, Grid, LineAddress, Part, is_coordinate
from tmtp_desktop.gui.grid.editing.entries import Entries
from tmtp_desktop.gui.grid.editing.filling import typed
from tmtp_desktop.gui.grid.editing.runner import PASTE, Outcome, Referral, Revision
from tmtp_desktop.gui.grid.editing.structure import blank_lines
from tmtp_desktop.gui.grid.paste.placing import (
    Placement,
    by_name,
    by_position,
    new_lines,
    updates_the_problem,
)
from tmtp_desktop.gui.widgets.local_numbers import local_format
from tmtp_desktop.model.arrays import Floats, Ints
from tmtp_desktop.model.edits import Batch, Edit, SetProblem
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.limits import check_size
from tmtp_desktop.model.problem import Table
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted, listed, quoted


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
    """Coordinates and payloads must not become times. Coordinates may go where they belong."""
    is_for_grid = is_own_corner(clip) or (at is not None and is_coordinate(at.field))
    if not is_for_grid:
        refuse_vehicles([clip], "")
    return not is_for_grid and holds_places(clip)


def _block(grid: Grid, clip: Sheet, cells: CellRange, progress: Progress) -> Outcome:
    problem, is_times = grid.problem, grid.table is Table.TIMES
    if reading := _list(grid, clip, grid.line_at(cells.first)):
        return _revision(reading)
    if routes := lists.listed_routes(problem, clip, progress.between(0, 0.7)):
        return _routes_landed(grid, clip, *routes, progress.between(0.7, 1))
    may_be_whole = is_times and problem.is_blank and all(lists.is_unused(problem, s) for s in Side)
    if not may_be_whole and tables.is_labelled(clip, is_on_corner=cells.first == (0, 0)):
        placement = by_name(grid, clip)
        if not is_times:
            return _landed(grid, placement, progress)
        if updates_the_problem(grid, placement):
            tables.check_unit(problem, clip)
            return _landed(grid, placement, progress)
        may_be_whole = True
    if may_be_whole:
        try:
            reading = tables.read_in_place_of(problem, clip, local_format(), grid.down, progress)
        except Question:
            return Referral(questioned_table=clip)
    return (
        _revision(reading) if reading else _landed(grid, by_position(grid, clip, cells), progress)
    )


def _list(grid: Grid, clip: Sheet, at: LineAddress | None) -> Reading | None:
    problem = grid.problem
    if at and at.field in (Part.RELATION, Part.AMOUNT) and not lists.is_unused(problem, at.side):
        return lists.read_amounts(problem, clip, at.side)
    is_times = grid.table is Table.TIMES
    return lists.read_list(problem, clip, at.side if at else None) if is_times else None


def _revision(reading: Reading) -> Revision:
    first_route = CellRange.around((1, 1)) if reading.is_new else None
    return Revision(PASTE, SetProblem(reading.problem), reading.note, first_route, reading.offers)


def _landed(grid: Grid, placement: Placement, progress: Progress) -> Revision | None:
    """Grow the table as far as the cells reach, and write them."""
    growth = [len(new_lines(grid, placement, side)) for side in Side]
    _check_growth(grid, placement, growth)
    _check_repeats(placement)
    edits: list[Edit] = [
        blank_lines(grid.problem, side, grid.counts[side], growth[side])
        for side in Side
        if growth[side]
    ]
    grown = replace(grid, problem=Batch(edits).apply(grid.problem)[0])
    # A name such as 1,5 is no evidence of the numbers' format.
    top, left = (int(Part.NAME in track.fields) for track in placement.tracks)
    numbers = placement.clip.part(np.s_[top:, left:])
    entries = Entries(grown, number_format_of(numbers, local_format()))
    _write_lines(entries, placement, grid.counts)
    rows, columns = placement.tracks
    taken, routes = (rows.taken, columns.taken), np.ix_(rows.lines, columns.lines)
    values, remark = _read_routes(entries, placement.clip, taken, routes, progress)
    entries.set_routes(rows.lines, columns.lines, values)
    revision = entries.revision(PASTE, remark)
    if revision is None and not edits:
        return None
    added = listed([counted(growth[side], side.noun) for side in Side if growth[side]])
    notes = placement.note, added and f"Added {added}.", revision.note if revision else ""
    edit = Batch([*edits, revision.edit] if revision else edits)
    offers = offers_after(edit, grid.problem, grid.table, values)
    return Revision(PASTE, edit, " ".join(filter(None, notes)), _covered(grown, placement), offers)


def _routes_landed(
    grid: Grid, clip: Sheet, rows: Ints, ends: Ints, progress: Progress
) -> Revision | None:
    """Write the numbers of a list of routes. Routes that it leaves out stay."""
    entries = Entries(grid, number_format_of(clip.part(np.s_[:, 2:]), local_format()))
    places = ends[0][:, np.newaxis], ends[1][:, np.newaxis]
    values, remark = _read_routes(entries, clip, (rows, np.array([2])), places, progress)
    (sources, down), (destinations, across) = (np.unique(end, return_inverse=True) for end in ends)
    old = grid.problem.table(grid.table)
    block = np.full((len(sources), len(destinations)), grid.table.blank)
    if old is not None:
        block[:] = old[np.ix_(sources, destinations)]
    block[down, across] = values[:, 0]
    entries.set_routes(sources, destinations, block)
    note = f"Pasted {counted(len(rows), 'route')} by name. {remark}".rstrip()
    if (revision := entries.revision(PASTE, note)) is None:
        return None
    return replace(revision, offers=offers_after(revision.edit, grid.problem, grid.table, values))


def _check_growth(grid: Grid, placement: Placement, growth: list[int]) -> None:
    check_size(*(grid.counts[side] + growth[side] for side in Side))
    for side in Side:
        if not growth[side] or grid.table is Table.TIMES:
            continue
        if placement.is_by_name:
            first = int(new_lines(grid, placement, side)[0])
            raise unknown_name(side, label(placement.clip, side, first))
        way = "row" if side is grid.down else "column"
        raise InputError(
            f"The cells reach {counted(growth[side], way)} past the last {side.noun}. "
            f"Copy fewer, or add {side.plural} on the Times tab first."
        )


def _check_repeats(placement: Placement) -> None:
    for side, track in zip(Side, placement.tracks, strict=True):
        _, firsts = np.unique(track.lines, return_index=True)
        if len(firsts) < len(track.lines):
            name = label(placement.clip, side, int(np.delete(track.taken, firsts)[0]))
            raise InputError(f"{quoted(name)} is in the copied cells twice. Keep one of the two.")


def _write_lines(entries: Entries, placement: Placement, known: tuple[int, int]) -> None:
    """A blank name changes nothing, nor does one that found its line among the `known` ones."""
    grid, clip = entries.grid, placement.clip
    for side in Side:
        track = placement.tracks[side]
        for field, across in placement.tracks[side.other].fields.items():
            if not grid.accepts(field):
                continue
            for at, line in zip(track.taken.tolist(), track.lines.tolist(), strict=True):
                text = label(clip, side, at, across)
                is_matched = placement.is_by_name and line < known[side]
                if field is not Part.NAME or (text and not is_matched):
                    entries.set_lines(side, [line], entries.read_line(text, side, line, field))


def _read_routes(
    entries: Entries,
    clip: Sheet,
    taken: tuple[Ints, Ints],
    routes: tuple[Ints, ...],
    progress: Progress,
) -> tuple[Floats, str]:
    """And a remark. A bad cell is named by its route, and `routes` broadcast to the block."""
    grid, last_read = entries.grid, ""

    def read(text: str) -> float:
        nonlocal last_read
        last_read = text
        is_mark = grid.table is Table.TIMES and parse_signed(text) == NO_ROUTE_MARK
        return NO_ROUTE_MARK if is_mark else entries.read_number(text)

    try:
        values = clip.values(*taken, read, entries.number_format, progress)
    except InputError:
        is_bad = clip.codes[np.ix_(*taken)] == clip.words.index(last_read)
        row, column = (np.broadcast_to(end, is_bad.shape).flat[is_bad.argmax()] for end in routes)
        entries.read_route(last_read, grid.route_address(row, column))
        raise
    return values, settle_marks(grid.problem, grid.table, routes, values)


def _covered(grid: Grid, placement: Placement) -> CellRange | None:
    spans = []
    for side, track in zip(Side, placement.tracks, strict=True):
        shown = [field for field in track.fields if field in (Part.NAME, *grid.tails[side.other])]
        places = [grid.across(side.other, field) for field in shown]
        places += [line + 1 for line in track.lines.tolist()]
        if not places:
            return None
        spans.append(range(min(places), max(places) + 1))
    return CellRange(*grid.turn((spans[0], spans[1])))
