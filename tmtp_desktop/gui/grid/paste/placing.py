"""Where copied cells land: from the cursor onwards, or on the lines that they name.

A placement's clip has its sources in rows, whichever way the grid is turned.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tmtp_desktop.formats.paste.clipboard import is_own_corner, label
from tmtp_desktop.formats.paste.lists import is_summary
from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.sheets.sheet import Sheet
from tmtp_desktop.gui.grid.cells import CellRange, Field, Grid, Part, heading
from tmtp_desktop.model.arrays import Bools, Ints
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.fields import fields_of
from tmtp_desktop.model.names import NameIndex
from tmtp_desktop.model.problem import Table
from tmtp_desktop.model.side import Side

_KINDS: dict[Field, Kind] = {Part.RELATION: Kind.RELATION, Part.AMOUNT: Kind.SIGNED}


class Track(NamedTuple):
    """Where a clip's rows go, or its columns.

    Those in `taken` go to `lines`, which may lie past the last one. Those in `fields` hold the
    names or the limits of the other side's lines.
    """

    taken: Ints
    lines: Ints
    fields: dict[Field, int]


class Placement(NamedTuple):
    clip: Sheet
    tracks: tuple[Track, Track]
    is_by_name: bool = True
    note: str = ""


def by_position(grid: Grid, clip: Sheet, cells: CellRange) -> Placement:
    """Start at the first cell of `cells`, and repeat if they hold the clip several times."""
    note, cells = "", CellRange(*grid.turn(cells))
    grid, clip = replace(grid, down=Side.SOURCES), clip.T if grid.down else clip
    if cells.first == (0, 0):
        cells = _off_the_corner(clip, cells)
    if _lies_crosswise(grid, clip, cells):
        clip, note = clip.T, "The list was turned to fit."
    elif cells.first == (1, 1) and _fits_only_turned(grid, clip):
        clip, note = clip.T, "The table was turned to fit."
    repeats = all(len(cells[side]) % clip.shape[side] == 0 for side in Side)
    rows, columns = (_track_from(grid, clip, side, cells, repeats) for side in Side)
    return Placement(clip, (rows, columns), is_by_name=False, note=note)


def by_name(grid: Grid, clip: Sheet) -> Placement:
    """Match the first row and column with names, whichever way round fits better.

    Names that the problem lacks are given lines past the last one.
    """

    def named(each: Sheet) -> Placement:
        rows, columns = (_named_track(grid, each, side) for side in Side)
        return Placement(each, (rows, columns))

    placements = grid.turn((named(clip), named(clip.T)))
    return min(placements, key=lambda each: sum(len(new_lines(grid, each, side)) for side in Side))


def new_lines(grid: Grid, placement: Placement, side: Side) -> Ints:
    """The clip's rows or columns that land past the last line."""
    track = placement.tracks[side]
    return track.taken[track.lines >= grid.counts[side]]


def updates_the_problem(grid: Grid, placement: Placement) -> bool:
    """Whether a labelled table changes or adds some lines, and is not a problem of its own."""
    clip, tracks = placement.clip, placement.tracks
    added = [new_lines(grid, placement, side) for side in Side]
    labels = (label(clip, side, at) for side in Side for at in added[side].tolist())
    if all(map(len, added)) or any(map(is_summary, labels)):
        return False
    if all(Part.AMOUNT in track.fields for track in tracks):
        return all(len(tracks[side].lines) - len(added[side]) == grid.counts[side] for side in Side)
    return all(len(track.lines) or len(track.fields) > 1 for track in tracks)


def _off_the_corner(clip: Sheet, cells: CellRange) -> CellRange:
    """The corner holds nothing, so bare numbers start on a route and a list on a name."""
    if not (clip.kinds == Kind.TEXT).any():
        return CellRange(*(range(1, max(2, span.stop)) for span in cells))
    if min(clip.shape) > 1 or not clip.text(0, 0) or is_own_corner(clip):
        return cells
    first_name = (1, 0) if clip.shape[1] == 1 else (0, 1)
    return CellRange.around(first_name)


def _lies_crosswise(grid: Grid, clip: Sheet, cells: CellRange) -> bool:
    """Whether this is a column of demands or of destinations' names, or a row for sources."""
    at = grid.line_at(cells.first)
    if at is None or clip.shape[at.side] > 1:
        return False
    if at.field is Part.NAME:
        return bool((clip.kinds == Kind.TEXT).all())
    is_relation = clip.kinds.ravel() == Kind.RELATION
    return bool(is_relation.all() or not is_relation.any())


def _fits_only_turned(grid: Grid, clip: Sheet) -> bool:
    """Whether this has a cell for every route of lines that are in use, but the other way round."""
    is_crosswise = clip.shape != grid.counts and clip.shape[::-1] == grid.counts
    return is_crosswise and min(clip.shape) > 1 and not grid.problem.is_blank


def _track_from(grid: Grid, clip: Sheet, side: Side, cells: CellRange, repeats: bool) -> Track:
    span, count = cells[side], grid.counts[side]
    if span.start > count:
        return _track_in_tail(grid, clip, side, span.start)
    size, has_names, first = clip.shape[side], span.start == 0, max(span.start - 1, 0)
    own_tail = _own_tail(grid, clip, side, cells)
    taken = np.arange(has_names, min(own_tail.values(), default=size))
    # Blank rows or columns clear the lines that exist, but add none.
    filled = np.count_nonzero(taken <= np.flatnonzero(_is_filled(clip, side)).max(initial=-1))
    taken = taken[: max(int(filled), count - first)]
    if repeats and not own_tail and not has_names and len(span) > size:
        taken = np.arange(max(len(taken), min(len(span), count - first))) % size
    names: dict[Field, int] = {Part.NAME: 0} if has_names else {}
    return Track(taken, first + np.arange(len(taken)), names | own_tail)


def _track_in_tail(grid: Grid, clip: Sheet, side: Side, start: int) -> Track:
    """Relations and amounts may be pasted on the amounts: they find their own places."""
    tail, size = grid.tails[side.other], clip.shape[side]
    starts_with_relation = clip.kinds[0, 0] == Kind.RELATION and Part.RELATION in tail
    fields = tail if starts_with_relation else tail[start - grid.counts[side] - 1 :]
    if size > len(fields):
        raise InputError(
            "The copied cells reach past the edge of the table. Start on a route, or copy fewer."
        )
    nothing = np.empty(0, dtype=np.int64)
    return Track(nothing, nothing, dict(zip(fields, range(size), strict=False)))


def _own_tail(grid: Grid, clip: Sheet, side: Side, cells: CellRange) -> dict[Field, int]:
    """The relations and amounts that were copied along with the routes. They add no lines."""
    size, tail, start = clip.shape[side], grid.tails[side.other], cells[side.other].start
    if start > grid.counts[side.other]:
        return {}
    for at in range(max(1, size - len(tail)), size):
        kinds = (clip.kinds, clip.kinds.T)[side][at, int(start == 0) :]
        for place, field in enumerate(tail[: len(tail) - (size - at) + 1]):
            is_of_kind = _KINDS.get(field) in kinds[:1].tolist() and Kind.NUMBER not in kinds
            if is_of_kind or label(clip, side, at) == heading(field, side.other):
                return dict(zip(tail[place:], range(at, size), strict=False))
    return {}


def _is_filled(clip: Sheet, side: Side) -> Bools:
    return np.asarray(clip.codes.any(axis=side.other))


def _named_track(grid: Grid, clip: Sheet, side: Side) -> Track:
    names, count = NameIndex(grid.problem.lines(side).names), grid.counts[side]
    optional = fields_of(side.other) if grid.table is Table.TIMES else ()
    headings = {heading(field, side.other): field for field in (*grid.tails[side.other], *optional)}
    is_filled = _is_filled(clip, side)
    lines: dict[int, int] = {}
    fields: dict[Field, int] = {Part.NAME: 0}
    for at in range(1, clip.shape[side]):
        name = label(clip, side, at)
        if (line := names.find(name)) is not None:
            lines[at] = line
        elif name in headings:
            fields[headings[name]] = at
        elif is_filled[at] and (grid.table is Table.TIMES or not is_summary(name)):
            lines[at], count = count, count + 1
    return Track(np.fromiter(lines, np.int64), np.fromiter(lines.values(), np.int64), fields)
