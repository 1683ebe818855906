"""Where copied cells land: from the cursor onwards, or on the lines that they name."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tmtp_desktop.formats.guarding import unguarded
from tmtp_desktop.formats.layouts.words import Topic, sole_topics
from tmtp_desktop.formats.sheets.sheet import Kind
from tmtp_desktop.formats.sheets.sheet import Sheet as Clip
from tmtp_desktop.gui.grid.names import NameIndex
from tmtp_desktop.gui.grid.sheet import Area, Field, Sheet, oriented
from tmtp_desktop.model.arrays import Ints
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.lines import Side
from tmtp_desktop.model.problem import Table
from tmtp_desktop.model.text import quoted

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
    if _lies_crosswise(sheet, clip, area):
        clip, note = turned(clip), "The list was turned to fit."
    if area.first == (0, 0):
        area = Area(*(range(1, max(2, span.stop)) for span in area))
    repeats = all(len(area[side]) % clip.shape[side] == 0 for side in Side)
    rows, columns = (_track_from(sheet, clip, side, area[side], repeats) for side in Side)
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


def _lies_crosswise(sheet: Sheet, clip: Clip, area: Area) -> bool:
    """Whether this is a column of demands or of destinations' names, or a row for sources."""
    at = sheet.line_at(area.first)
    if at is None or clip.shape[at.side] > 1:
        return False
    if at.field is Field.NAME:
        return bool((clip.kinds == Kind.TEXT).all())
    is_relation = clip.kinds.ravel() == Kind.RELATION
    return bool(is_relation.all() or not is_relation.any())


def _track_from(sheet: Sheet, clip: Clip, side: Side, span: range, repeats: bool) -> Track:
    size, count, tail = clip.shape[side], sheet.counts[side], sheet.tails[side.other]
    own_tail = _own_tail(sheet, clip, side)
    if span.start > count:
        fields = tail[span.start - count - 1 :]
        if _holds_only(clip, side, 0, Kind.RELATION) and Field.RELATION in tail:
            fields = tail
        if size > len(fields):
            raise InputError(
                f"The copied cells reach past the last {('row', 'column')[side]}. "
                "Start on a route, or copy fewer cells."
            )
        nothing = np.empty(0, dtype=np.int64)
        return Track(nothing, nothing, dict(zip(fields, range(size), strict=False)))
    has_names = span.start == 0
    taken = np.arange(has_names, min(own_tail.values(), default=size))
    first = max(span.start - 1, 0)
    if repeats and not own_tail and not has_names:
        taken = np.arange(max(size, min(len(span), count - first))) % size
    names = {Field.NAME: 0} if has_names else {}
    return Track(taken, first + np.arange(len(taken)), names | own_tail)


def _own_tail(sheet: Sheet, clip: Clip, side: Side) -> dict[Field, int]:
    """The relations and amounts that were copied along with the routes. They add no lines."""
    size, tail = clip.shape[side], sheet.tails[side.other]
    for at in range(max(1, size - len(tail)), size):
        for place, field in enumerate(tail):
            kind = {Field.RELATION: Kind.RELATION, Field.AMOUNT: Kind.SIGNED}.get(field)
            is_headed = label(clip, side, at) == field.heading(side.other)
            fits = size - at <= len(tail) - place
            if fits and (is_headed or (kind is not None and _holds_only(clip, side, at, kind))):
                return dict(zip(tail[place:], range(at, size), strict=False))
    return {}


def _holds_only(clip: Clip, side: Side, at: int, kind: Kind) -> bool:
    """Whether a row or a column has cells of `kind`, and no plain numbers."""
    kinds = clip.kinds[at] if side is Side.SOURCES else clip.kinds[:, at]
    return bool((kinds == kind).any() and not (kinds == Kind.NUMBER).any())


def _named_track(sheet: Sheet, clip: Clip, side: Side) -> Track:
    names, count = NameIndex(sheet.problem.lines(side)), sheet.counts[side]
    headings = {field.heading(side.other): field for field in sheet.tails[side.other]}
    is_filled = np.count_nonzero(clip.codes, axis=side.other) > 0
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
    track = Track(np.fromiter(lines, np.int64), np.fromiter(lines.values(), np.int64), fields)
    _refuse_repeats(clip, side, track)
    return track


def is_summary(name: str) -> bool:
    """Whether a label heads totals or limits, as `Total` or a blank does, and names no line."""
    return not name or bool(sole_topics(name) & _SUMMARY_TOPICS)


def _refuse_repeats(clip: Clip, side: Side, track: Track) -> None:
    _, firsts = np.unique(track.lines, return_index=True)
    if len(firsts) < len(track.lines):
        name = label(clip, side, int(np.delete(track.taken, firsts)[0]))
        raise InputError(f"{quoted(name)} is in the copied cells twice. Keep one of the two.")
