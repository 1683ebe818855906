"""A pasted list of names and amounts, which makes the lines of a side or fills them in."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from tmtp_desktop.formats.lists.amounts import with_amounts
from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.sheets.sheet import Book, Sheet
from tmtp_desktop.formats.tables.offers import Offer
from tmtp_desktop.formats.tables.vocabulary import Topic, is_corner, sole_topics
from tmtp_desktop.formats.values.numbers import starts_with_relation
from tmtp_desktop.gui.grid.cells import CellRange, Grid, LineAddress, Part
from tmtp_desktop.gui.grid.editing.runner import PASTE, Revision
from tmtp_desktop.gui.grid.paste.placing import is_own_corner, is_summary, label, turned
from tmtp_desktop.model.arrays import read_only
from tmtp_desktop.model.edits import SetProblem
from tmtp_desktop.model.fields import LINE_FIELDS
from tmtp_desktop.model.limits import check_size
from tmtp_desktop.model.lines import Lines
from tmtp_desktop.model.names import NameIndex, caseless
from tmtp_desktop.model.problem import Problem, Table
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted

_MOST_LIKELY_SOURCES = 8
_SIDES = {
    Topic.SOURCE: Side.SOURCES,
    Topic.SUPPLY: Side.SOURCES,
    Topic.DESTINATION: Side.DESTINATIONS,
    Topic.DEMAND: Side.DESTINATIONS,
}
_OF_A_LINE = {Topic.SUPPLY, Topic.DEMAND, Topic.AMOUNT, Topic.RELATION}
_FIELDS = {
    caseless(word): field
    for field in LINE_FIELDS
    for word in (field.name, field.heading, *field.aliases)
}
_VALUES = (Kind.NUMBER, Kind.SIGNED)


class _List(NamedTuple):
    """A row for each line. `is_headed` if the headings leave no doubt that these are no routes."""

    clip: Sheet
    names: list[str]
    side: Side | None
    is_headed: bool


def list_landed(grid: Grid, clip: Sheet, at: LineAddress | None) -> Revision | None:
    """None unless `clip` is such a list, pasted with the cursor `at` a line or on a route."""
    problem = grid.problem
    is_on_amount = at is not None and at.field in (Part.RELATION, Part.AMOUNT)
    found = _as_list(clip) or _as_list(turned(clip))
    if at and is_on_amount and not is_unused(problem, at.side):
        is_list = found or (clip.shape[1] in (2, 3) and clip.kinds[-1, 0] == Kind.TEXT)
        return _joined(problem, at.side, found.clip if found else clip) if is_list else None
    if found is None or grid.table is not Table.TIMES:
        return None
    is_empty = bool(np.isnan(problem.times).all())
    sides = list(Side) if found.side is None else [found.side]
    for side in sides:
        index = NameIndex(problem.lines(side).names)
        if not is_unused(problem, side) and any(
            index.find(each) is not None for each in found.names
        ):
            # With no headings, the numbers beside known names may as well be times.
            is_certain = found.is_headed or (is_empty and at is None)
            return _joined(problem, side, found.clip) if is_certain else None
    unused = [side for side in sides if is_empty and is_unused(problem, side)]
    if len(unused) == 2 and at:
        unused = [at.side]
    return _made(problem, unused, found) if unused else None


def is_unused(problem: Problem, side: Side) -> bool:
    """Whether nothing has been typed for any line of `side`, not even a name."""
    lines = problem.lines(side)
    is_unnamed = all(name == side.default_name(line) for line, name in enumerate(lines.names))
    return is_unnamed and not lines.fields and bool(np.isnan(lines.amounts).all())


def _as_list(clip: Sheet) -> _List | None:
    height, width = clip.shape
    if min(height, width) < 2 or width > len(LINE_FIELDS) + 3 or is_own_corner(clip):
        return None
    has_headings = not np.isin(clip.kinds[0, 1:], _VALUES).any() and Kind.TEXT in clip.kinds[0]
    headings = [clip.text(0, column) for column in range(width)] if has_headings else []
    is_headed = has_headings and all(map(_heads_a_field, headings[1:]))
    names = [label(clip, Side.SOURCES, row) for row in range(has_headings, height)]
    if Topic.TOTAL in sole_topics(names[-1]):
        names, clip = names[:-1], replace(clip, codes=clip.codes[:-1], plain=clip.plain[:-1])
    kinds = clip.kinds[int(has_headings) :]
    is_plain = (
        (width == 2 or (width == 3 and (kinds[:, 1] == Kind.RELATION).all()))
        and (kinds[:, 0] == Kind.TEXT).all()
        and np.isin(kinds[:, -1], _VALUES).any()
        and not (has_headings and (not headings[0] or is_corner(headings[0])))
    )
    if not names or not (is_headed or is_plain) or any(map(is_summary, names)):
        return None
    return _List(clip, names, _side_told_by(headings), is_headed)


def _heads_a_field(text: str) -> bool:
    is_relation = bool(text) and starts_with_relation(text)  # as Min and Max are
    return is_relation or caseless(text) in _FIELDS or bool(sole_topics(text) & _OF_A_LINE)


def _side_told_by(headings: list[str]) -> Side | None:
    fields = filter(None, (_FIELDS.get(caseless(text)) for text in headings))
    sides = {field.sides[0] for field in fields if len(field.sides) == 1}
    sides |= {_SIDES[topic] for text in headings for topic in sole_topics(text) & _SIDES.keys()}
    return sides.pop() if len(sides) == 1 else None


def _joined(problem: Problem, side: Side, clip: Sheet) -> Revision:
    joined = with_amounts(problem, {side: Book("", (clip,))})
    return Revision(PASTE, SetProblem(joined), "The list was matched by name.")


def _made(problem: Problem, sides: list[Side], found: _List) -> Revision:
    """If the list may be of either side, its length decides, and one click takes the other."""
    if len(found.names) > _MOST_LIKELY_SOURCES:
        sides = sides[::-1]
    side, *others = sides
    edit, note = _as_side(problem, side, found), f"Made {counted(len(found.names), side.noun)}."
    offers = tuple(
        Offer("", f"Make them {other.plural}", _as_side(problem, other, found)) for other in others
    )
    note += f" Paste the {side.other.plural if is_unused(problem, side.other) else 'times'} next."
    return Revision(PASTE, edit, note, CellRange.around((1, 1)), offers)


def _as_side(problem: Problem, side: Side, found: _List) -> SetProblem:
    """The problem has no times yet, so nothing is lost with the side's earlier lines."""
    lines = Lines.of(side, np.full(len(found.names), np.nan), names=found.names)
    sides = [lines if each is side else problem.lines(each) for each in Side]
    check_size(*map(len, sides))
    shape = [len(each) for each in sides]
    tables: dict[str, Any] = {
        table: read_only(np.full(shape, table.blank)) for table in problem.tables()
    }
    named = replace(problem, sources=sides[0], destinations=sides[1], roads=None, **tables)
    return SetProblem(with_amounts(named, {side: Book("", (found.clip,))}))
