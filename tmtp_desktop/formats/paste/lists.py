"""Pasted lists: names and amounts, which make the lines of a side or fill them in, and routes."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from tmtp_desktop.formats.lists.amounts import with_amounts
from tmtp_desktop.formats.lists.columns import Columns, ListColumn
from tmtp_desktop.formats.lists.words import ATTRIBUTES
from tmtp_desktop.formats.paste.clipboard import Reading, is_own_corner, label
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.sheets.sheet import Book, Sheet
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.offers import Offer
from tmtp_desktop.formats.tables.vocabulary import (
    END_TOPICS,
    SIDE_TOPICS,
    Topic,
    is_corner,
    sole_topics,
)
from tmtp_desktop.formats.values.numbers import starts_with_relation
from tmtp_desktop.model.arrays import Ints, read_only
from tmtp_desktop.model.edits import SetProblem
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.fields import LINE_FIELDS, LineField
from tmtp_desktop.model.limits import check_size
from tmtp_desktop.model.lines import Lines
from tmtp_desktop.model.names import NameIndex, caseless
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted, quoted

_MOST_LIKELY_SOURCES = 8
_LIMIT_TOPICS = {Topic.SUPPLY, Topic.DEMAND, Topic.AMOUNT, Topic.RELATION}
_SUMMARY_TOPICS = {Topic.TOTAL, Topic.SHIPPED, Topic.SUPPLY, Topic.DEMAND, Topic.RELATION}


class _List(NamedTuple):
    """A row for each line. `is_headed` if the headings leave no doubt that these are no routes."""

    clip: Sheet
    names: list[str]
    side: Side | None
    is_headed: bool


def read_amounts(problem: Problem, clip: Sheet, side: Side) -> Reading | None:
    """None unless the cells, which are meant for that side's amounts, have names too."""
    if found := _as_list(clip) or _as_list(clip.T):
        return _joined(problem, side, found.clip)
    has_names = clip.shape[1] in (2, 3) and clip.kinds[-1, 0] == Kind.TEXT
    return _joined(problem, side, clip) if has_names else None


def read_list(problem: Problem, clip: Sheet, hint: Side | None) -> Reading | None:
    """None unless the cells are a list, and not times. `hint` is the side they were pasted on."""
    if (found := _as_list(clip) or _as_list(clip.T)) is None:
        return None
    is_empty = bool(np.isnan(problem.times).all())
    sides = list(Side) if found.side is None else [found.side]
    for side in sides:
        lines = map(NameIndex(problem.lines(side).names).find, found.names)
        if not is_unused(problem, side) and any(line is not None for line in lines):
            # With no headings, the numbers beside known names may as well be times.
            is_certain = found.is_headed or (is_empty and hint is None)
            return _joined(problem, side, found.clip) if is_certain else None
    unused = [side for side in sides if is_empty and is_unused(problem, side)]
    if len(unused) == 2 and hint is not None:
        unused = [hint]
    return _made(problem, unused, found) if unused else None


def listed_routes(problem: Problem, clip: Sheet, progress: Progress) -> tuple[Ints, Ints] | None:
    """The rows that hold a source, a destination and a number, and the lines at their two ends.

    None unless the last row is such a route of the problem.
    """
    if clip.shape[1] != 3 or Kind.TEXT not in clip.kinds[-1, :2]:
        return None
    names = [NameIndex(problem.lines(side).names) for side in Side]
    if any(names[side].find(label(clip, Side.SOURCES, -1, side)) is None for side in Side):
        return None
    rows = np.flatnonzero(clip.codes.any(axis=1))[int(clip.kinds[0, 2] == Kind.TEXT) :]
    ends = np.empty((2, len(rows)), dtype=np.int64)
    for side in Side:
        for part in progress.part(side, 2).chunks(len(rows)):
            texts = [label(clip, Side.SOURCES, row, side) for row in rows[part].tolist()]
            if None in (lines := [*map(names[side].find, texts)]):
                raise unknown_name(side, texts[lines.index(None)])
            ends[side, part] = np.array(lines)
    routes, uses = np.unique(ends[0] * problem.shape[1] + ends[1], return_counts=True)
    if (uses > 1).any():
        route = problem.route_name(*divmod(int(routes[uses.argmax()]), problem.shape[1]))
        raise InputError(f"{route} is in the copied cells twice. Keep one of the two.")
    return rows, ends


def unknown_name(side: Side, name: str) -> InputError:
    return InputError(
        f"No {side.noun} is named {quoted(name)}. Mend the name, or add it on the Times tab."
    )


def is_unused(problem: Problem, side: Side) -> bool:
    """Whether nothing has been typed for any line of `side`, not even a name."""
    lines = problem.lines(side)
    is_unnamed = all(name == side.default_name(line) for line, name in enumerate(lines.names))
    return is_unnamed and not lines.fields and bool(np.isnan(lines.amounts).all())


def is_summary(name: str) -> bool:
    """Whether a label heads totals or limits, as `Total` or a blank does, and names no line."""
    return not name or bool(sole_topics(name) & _SUMMARY_TOPICS)


def _as_list(clip: Sheet) -> _List | None:
    height, width = clip.shape
    if min(height, width) < 2 or width > len(LINE_FIELDS) + 3 or is_own_corner(clip):
        return None
    if Topic.TOTAL in sole_topics(label(clip, Side.SOURCES, -1)):
        clip = clip.part(np.s_[:-1])
    whole = Block.of(clip)
    has_headings = not whole.numeric[0, 1:].any() and Kind.TEXT in whole.kinds[0]
    rows = whole[int(has_headings) :, :]
    columns = Columns(rows, whole.row(0).texts() if has_headings else [""] * width)
    first, *others = columns.all
    # "Priority" could be a place, but not beside "Need".
    telling = [each for each in others if not each.words or not each.words <= ATTRIBUTES]
    is_headed = bool(telling) and all(map(_heads_no_place, telling))
    is_plain = (
        (width == 2 or (width == 3 and others[0].cells.having(Kind.RELATION).all()))
        and first.cells.having(Kind.TEXT).all()
        and others[-1].cells.numeric.any()
        and not (has_headings and (not first.heading or is_corner(first.heading)))
    )
    if not (rows.height and (is_headed or is_plain)):
        return None
    names = [label(clip, Side.SOURCES, row) for row in rows.rows.tolist()]
    return None if any(map(is_summary, names)) else _List(clip, names, _side(columns), is_headed)


def _heads_no_place(column: ListColumn) -> bool:
    """As `Supply`, `Due` and `Max` do, and `Supply Depot 2` does not."""
    is_limit = sole_topics(column.heading) & _LIMIT_TOPICS
    return bool(is_limit or _exact_field(column)) or starts_with_relation(column.heading)


def _exact_field(column: ListColumn) -> LineField | None:
    """`Truck A` may head a table's times, though in a known list it would be a vehicle load."""
    field = column.field
    names = (field.name, field.heading, *field.aliases) if field else ()
    without_unit = caseless(column.heading.partition("(")[0])
    return field if without_unit in map(caseless, names) else None


def _side(columns: Columns) -> Side | None:
    """The one that the headings tell, as `Village`, `Demand` or `Due` does."""
    topics = {topic for each in columns.all for topic in sole_topics(each.heading)}
    sides = {side for side in Side if topics & {END_TOPICS[side], SIDE_TOPICS[side]}}
    fields = filter(None, map(_exact_field, columns.all))
    sides |= {field.sides[0] for field in fields if len(field.sides) == 1}
    return sides.pop() if len(sides) == 1 else None


def _joined(problem: Problem, side: Side, clip: Sheet) -> Reading:
    joined = with_amounts(problem, {side: Book("", (clip,))})
    return Reading(joined, note="The list was matched by name.", is_new=False)


def _made(problem: Problem, sides: list[Side], found: _List) -> Reading:
    """If the list may be of either side, its length decides, and one click takes the other."""
    side, *others = sides[::-1] if len(found.names) > _MOST_LIKELY_SOURCES else sides
    made = _as_side(problem, side, found)
    offers = tuple(
        Offer("", f"Make them {other.plural}", SetProblem(_as_side(problem, other, found)))
        for other in others
    )
    lacking = side.other.plural if is_unused(problem, side.other) else "times"
    note = f"Made {counted(len(found.names), side.noun)}. Paste the {lacking} next."
    return Reading(made, offers, note)


def _as_side(problem: Problem, side: Side, found: _List) -> Problem:
    """The problem has no times yet, so nothing is lost with the side's earlier lines."""
    lines = Lines.of(side, np.full(len(found.names), np.nan), names=found.names)
    sides = [lines if each is side else problem.lines(each) for each in Side]
    check_size(*map(len, sides))
    shape = [len(each) for each in sides]
    tables: dict[str, Any] = {
        table: read_only(np.full(shape, table.blank)) for table in problem.tables()
    }
    named = replace(problem, sources=sides[0], destinations=sides[1], roads=None, **tables)
    return with_amounts(named, {side: Book("", (found.clip,))})
