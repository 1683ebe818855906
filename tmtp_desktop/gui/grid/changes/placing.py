"""Where copied cells land: from the cursor onwards, or on the lines that they name."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tmtp_desktop.formats.guarding import unguarded
from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.sheets.sheet import Sheet as Clip
from tmtp_desktop.formats.tables.vocabulary import Topic, sole_topics
from tmtp_desktop.gui.grid.names import NameIndex
from tmtp_desktop.gui.grid.sheet import CORNER, Area, Field, Sheet, oriented
from tmtp_desktop.model.arrays import Bools, Ints
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.lines import Side
from tmtp_desktop.model.problem import Table

_KINDS = {Field.RELATION: Kind.RELATION, Field.AMOUNT: Kind.SIGNED}
_SUMMARY_TOPICS = {Topic.TOTAL, Topic.SHIPPED, Topic.SUPPLY, Topic.DEMAND, Topic.RELATION}


class Track(NamedTuple):
    """Where a clip's rows go, or its columns.

    Those in `taken` go to `lines`, which may lie past the last one. Those in `fields` hold the
    names or the limits of the other side's lines.
    """

    taken: Ints
    lines: Ints
    fields: dict[Field, int]


class Placement(NamedTuple):
    clip: Clip
    tracks: tuple[Track, Track]
    is_by_name: bool = True
    note: str = ""


def by_position(sheet: Sheet, clip: Clip, area: Area) -> Placement:
    """Start at the first cell of `area`, and repeat if `area` holds the clip a number of times."""
    note = ""
    if area.first == (0, 0):
        area = _off_the_corner(clip, area)
    if _lies_crosswise(sheet, clip, area):
        clip, note = turned(clip), "The list was turned to fit."
    repeats = all(len(area[side]) % clip.shape[side] == 0 for side in Side)
    rows, columns = (_track_from(sheet, clip, side, area, repeats) for side in Side)
    return Placement(clip, (rows, columns), is_by_name=False, note=note)


def by_name(sheet: Sheet, clip: Clip) -> Placement:
    """Match the first row and column with names, whichever way round fits better.

    Names that the problem lacks are given lines past the last one.
    """

    def named(each: Clip) -> Placement:
        rows, columns = (_named_track(sheet, each, side) for side in Side)
        return Placement(each, (rows, columns))

    placements = named(clip), named(turned(clip))
    return min(placements, key=lambda each: sum(len(new_lines(sheet, each, side)) for side in Side))


def new_lines(sheet: Sheet, placement: Placement, side: Side) -> Ints:
    """The clip's rows or columns that land past the last line."""
    track = placement.tracks[side]
    return track.taken[track.lines >= sheet.counts[side]]


def label(clip: Clip, side: Side, at: int) -> str:
    """The first cell of a row or a column."""
    return unguarded(clip.text(*oriented(side, at, 0)))


def turned(clip: Clip) -> Clip:
    return replace(clip, codes=clip.codes.T, plain=clip.plain.T)


def _off_the_corner(clip: Clip, area: Area) -> Area:
    """The corner holds nothing, so bare numbers start on a route and a list on a name."""
    if not (clip.kinds == Kind.TEXT).any():
        return Area(*(range(1, max(2, span.stop)) for span in area))
    if min(clip.shape) > 1 or not clip.text(0, 0) or clip.text(0, 0).startswith(CORNER):
        return area
    first_name = (1, 0) if clip.shape[1] == 1 else (0, 1)
    return Area.between(first_name, first_name)


def _lies_crosswise(sheet: Sheet, clip: Clip, area: Area) -> bool:
    """Whether this is a column of demands or of destinations' names, or a row for sources."""
    at = sheet.line_at(area.first)
    if at is None or clip.shape[at.side] > 1:
        return False
    if at.field is Field.NAME:
        return bool((clip.kinds == Kind.TEXT).all())
    is_relation = clip.kinds.ravel() == Kind.RELATION
    return bool(is_relation.all() or not is_relation.any())


def _track_from(sheet: Sheet, clip: Clip, side: Side, area: Area, repeats: bool) -> Track:
    span, count = area[side], sheet.counts[side]
    if span.start > count:
        return _track_in_tail(sheet, clip, side, span.start)
    size, has_names, first = clip.shape[side], span.start == 0, max(span.start - 1, 0)
    own_tail = _own_tail(sheet, clip, side, area)
    taken = np.arange(has_names, min(own_tail.values(), default=size))
    # Blank rows or columns clear the lines that exist, but add none.
    filled = np.count_nonzero(taken <= np.flatnonzero(_is_filled(clip, side)).max(initial=-1))
    taken = taken[: max(int(filled), count - first)]
    if repeats and not own_tail and not has_names and len(span) > size:
        taken = np.arange(max(len(taken), min(len(span), count - first))) % size
    names = {Field.NAME: 0} if has_names else {}
    return Track(taken, first + np.arange(len(taken)), names | own_tail)


def _track_in_tail(sheet: Sheet, clip: Clip, side: Side, start: int) -> Track:
    """Relations and amounts may be pasted on the amounts: they find their own places."""
    tail, size = sheet.tails[side.other], clip.shape[side]
    starts_with_relation = clip.kinds[0, 0] == Kind.RELATION and Field.RELATION in tail
    fields = tail if starts_with_relation else tail[start - sheet.counts[side] - 1 :]
    if size > len(fields):
        raise InputError(
            f"The copied cells reach past the last {('row', 'column')[side]}. "
            "Start on a route, or copy fewer cells."
        )
    nothing = np.empty(0, dtype=np.int64)
    return Track(nothing, nothing, dict(zip(fields, range(size), strict=False)))


def _own_tail(sheet: Sheet, clip: Clip, side: Side, area: Area) -> dict[Field, int]:
    """The relations and amounts that were copied along with the routes. They add no lines."""
    size, tail, start = clip.shape[side], sheet.tails[side.other], area[side.other].start
    if start > sheet.counts[side.other]:
        return {}
    for at in range(max(1, size - len(tail)), size):
        kinds = (clip.kinds, clip.kinds.T)[side][at, int(start == 0) :]
        for place, field in enumerate(tail[: len(tail) - (size - at) + 1]):
            is_of_kind = _KINDS.get(field) in kinds[:1].tolist() and Kind.NUMBER not in kinds
            if is_of_kind or label(clip, side, at) == field.heading(side.other):
                return dict(zip(tail[place:], range(at, size), strict=False))
    return {}


def _is_filled(clip: Clip, side: Side) -> Bools:
    return np.asarray(clip.codes.any(axis=side.other))


def _named_track(sheet: Sheet, clip: Clip, side: Side) -> Track:
    names, count = NameIndex(sheet.problem.lines(side)), sheet.counts[side]
    headings = {field.heading(side.other): field for field in sheet.tails[side.other]}
    is_filled = _is_filled(clip, side)
    lines: dict[int, int] = {}
    fields = {Field.NAME: 0}
    for at in range(1, clip.shape[side]):
        name = label(clip, side, at)
        if (line := names.get(name)) is not None:
            lines[at] = line
        elif name in headings:
            fields[headings[name]] = at
        elif is_filled[at] and (sheet.table is Table.TIMES or not is_summary(name)):
            lines[at], count = count, count + 1
    return Track(np.fromiter(lines, np.int64), np.fromiter(lines.values(), np.int64), fields)


def is_summary(name: str) -> bool:
    """Whether a label heads totals or limits, as `Total` or a blank does, and names no line."""
    return not name or bool(sole_topics(name) & _SUMMARY_TOPICS)
