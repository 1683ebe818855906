"""A table's way in: detect a layout, read it, and join other lists to it, all under the choices."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tmtp_desktop.formats.choices import UNCHOSEN, Answer, Choices, Question
from tmtp_desktop.formats.disk import FilePath
from tmtp_desktop.formats.lists.amount_layout import ListsOtherSide
from tmtp_desktop.formats.lists.amounts import fill_from_list, left_out_notice, with_amounts
from tmtp_desktop.formats.progress import UNWATCHED, Progress
from tmtp_desktop.formats.sheets.book import open_book
from tmtp_desktop.formats.sheets.sheet import Book, CellError, column_name
from tmtp_desktop.formats.tables.detect.candidates import NONE, leaving_out
from tmtp_desktop.formats.tables.detect.detection import detect_layout
from tmtp_desktop.formats.tables.export import OUT_OF_DATE
from tmtp_desktop.formats.tables.layout import Area, Arrangement, Layout
from tmtp_desktop.formats.tables.left_out import left_out
from tmtp_desktop.formats.tables.offers import (
    CloseRoutesFrom,
    CloseZeroRoutes,
    half_table,
    offers_for,
)
from tmtp_desktop.formats.tables.read.columns import column_headed
from tmtp_desktop.formats.tables.read.problem import RawProblem, read_layout
from tmtp_desktop.formats.tables.roles import NAMES, TIMES, Role, role_named
from tmtp_desktop.formats.values.guarding import tidied
from tmtp_desktop.model.arrays import Bools
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.names import NameIndex, caseless, loose
from tmtp_desktop.model.notices import Notice
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted, listed, quoted


@dataclass(frozen=True)
class Preview:
    """What a book gives under some choices: a `problem` or an `error`, which may be a question."""

    book: Book
    """With the corrected cells."""
    layout: Layout
    problem: Problem | None = None
    offers: tuple[Answer, ...] = ()
    """Choices that the user probably wants. The reason of each tells what was left as it is."""
    error: InputError | None = None
    places: tuple[str, ...] = ()
    """Those to pick the sources from, if the table has all of them on both sides."""

    def unasked(self) -> Problem:
        """The problem, with a notice for each offer. Raises the error."""
        if self.problem is None:
            raise self.error or InputError("There is no table.")
        offered = (f"{offer.reason} {offer.label} with {offer.flags}." for offer in self.offers)
        return replace(self.problem, notices=(*self.problem.notices, *offered))


def open_lists(*paths: FilePath | None, encoding: str | None = None) -> dict[Side, Book]:
    """The supply's file and the demand's, where they are given."""
    given = zip(Side, paths, strict=True)
    return {side: open_book(path, encoding=encoding) for side, path in given if path is not None}


def amended(
    problem: Problem,
    lists: Mapping[Side, Book],
    no_route_from: float | None,
    choices: Choices = UNCHOSEN,
) -> Problem:
    """A problem that is not from a table, with the `choices` for its lists."""
    if lists:
        problem = with_amounts(problem, lists, choices).with_notices(*problem.notices)
    if no_route_from is not None:
        problem = CloseRoutesFrom(no_route_from).apply(problem)[0].with_notices(*problem.notices)
    return problem


def preview(
    book: Book, choices: Choices, lists: Mapping[Side, Book], progress: Progress = UNWATCHED
) -> Preview:
    """Go as far as the cells allow. `lists` are the files that the choices name."""
    found = _attempt(book, choices, lists, progress)
    error = found.error
    if isinstance(error, ListsOtherSide) and error.is_sure and not (choices.swap or choices.layout):
        notice = (
            "The lists of amounts show that the table has its sources and destinations swapped."
        )
        swapped = _attempt(book, replace(choices, swap=True), lists, progress, notice)
        return swapped if swapped.problem else found
    if not isinstance(error, CellError) or (role := _optional_role(found, error)) is None:
        return found
    without = leaving_out(role.opposite or role if choices.swap else role)
    is_elsewhere = error.sheet is not found.book.sheets[found.layout.sheet]
    if choices.sheet and is_elsewhere and not error.answers and role.key not in choices.cells:
        notice = f"Left out the {role.name}. {error.text}"
        return preview(
            replace(book, notices=(*book.notices, notice)),
            choices.updated(without.choices),
            lists,
            progress,
        )
    error.answers += (without,)
    return found


def _attempt(
    book: Book, choices: Choices, lists: Mapping[Side, Book], progress: Progress, *notices: str
) -> Preview:
    layout = Layout(Arrangement(choices.layout or Arrangement.TABLE))
    try:
        book = corrected(book, choices)
        _check_headings(choices.only, [book, *lists.values()])
        _check_headings(choices.column, [*lists.values()])
        layout = _layout(book, choices, lists, progress.between(0, 0.3))
        raw = read_layout(book, layout, choices, progress.between(0.3, 0.85))
        names = [raw.lines[side].names for side in Side]
        places = tuple(names[0]) if _has_all_places(*names) else ()
        _complete(raw, choices, lists, may_pick=not layout.is_export)
        warned = [OUT_OF_DATE for sheet in book.sheets if OUT_OF_DATE in sheet.words]
        unused = left_out(book, layout, choices.only)
        problem = raw.built().with_notices(*warned, *notices, *unused)
        if layout.is_whole and problem.decimals:
            text = "Solver asks for whole shipments. Some amounts have decimals, so a plan may too."
            problem = problem.with_notices(Notice(text, lambda each: each.decimals > 0))
        if choices.zero == "no-route":
            problem = CloseZeroRoutes().apply(problem)[0].with_notices(*problem.notices)
        progress.report(1)
    except InputError as error:
        return Preview(book, layout, error=error)
    offers = [Answer(each.action, each.choices, each.notice) for each in offers_for(problem)]
    offers += _hidden(book, layout, lists)
    open_offers = (each for each in offers if each.choices.keys().isdisjoint(choices.made()))
    return Preview(book, layout, problem, tuple(open_offers), places=places)


def _layout(book: Book, choices: Choices, lists: Mapping[Side, Book], progress: Progress) -> Layout:
    """The table need not say where its amounts are, for a side that has a list."""
    cells = {key: text for key, text in choices.cells.items() if not _is_listed(key, lists)}
    while True:
        try:
            own = replace(choices, cells=cells)
            return detect_layout(book, own, progress, expect_amounts=len(lists) < len(Side))
        except Question as question:
            asked = {key for each in question.answers for key in each.choices.get("cells", ())}
            if not (moot := {key for key in asked - cells.keys() if _is_listed(key, lists)}):
                raise
            cells |= dict.fromkeys(moot, NONE)
            progress = progress.between(1, 1)


def _complete(
    raw: RawProblem, choices: Choices, lists: Mapping[Side, Book], *, may_pick: bool
) -> None:
    """Join the lists, and only then pick the sources, since a list may tell which they are."""
    unit = raw.details["time_unit"]
    lacking = {
        side: fill_from_list(raw.lines, side, lists[side], choices, raw.notices, unit)
        for side in lists
    }
    if choices.mirror:
        raw.tables = _mirrored(raw.built()).tables()
    if may_pick or lists or choices.source:
        _pick_sources(raw, choices.source)
    for side, book in lists.items():
        names = [name for name in raw.lines[side].names if name in lacking[side]]
        raw.notices += left_out_notice(book, side, names)


def corrected(book: Book, choices: Choices) -> Book:
    """Raises `InputError`."""
    sheets = list(book.sheets)
    for name, text in choices.correct.items():
        cell = corrected_cell(book, choices, name)
        sheets[cell.sheet] = sheets[cell.sheet].with_texts(
            {(cell.rows[0], cell.columns[0]): tidied(text)}
        )
    return replace(book, sheets=tuple(sheets))


def corrected_cell(book: Book, choices: Choices, name: str) -> Area:
    """Raises `InputError`."""
    if "!" not in name and choices.sheet is None and len(book.sheets) > 1:
        raise InputError(f"Say which sheet {name} is on, as in {book.sheets[0].name}!{name}.")
    cell = Area.parse(name, book, 0 if choices.sheet is None else book.sheet_named(choices.sheet))
    if cell.shape != (1, 1) or cell.within(book) != cell:
        raise InputError(f"{name} cannot be corrected. Give one cell of the table, such as C7.")
    return cell


def _check_headings(keys: Iterable[str], books: Sequence[Book]) -> None:
    """A choice holds for every list that has its column, so no single list can miss it."""
    for label in keys:
        sheets = [sheet for book in books for sheet in book.sheets]
        is_letter = any(column_headed(sheet, 0, label) is not None for sheet in sheets)
        if not (is_letter or any(caseless(label) in map(caseless, each.words) for each in sheets)):
            raise InputError(f"No column is headed {quoted(label)}.")


def _is_listed(key: str, lists: Mapping[Side, Book]) -> bool:
    """Whether a role's cells are in a list's own file."""
    role = role_named(key)
    return role.side in lists and role not in NAMES.values()


def _mirrored(problem: Problem) -> Problem:
    if (offer := half_table(problem)) is None:
        raise InputError("There is no empty triangle to mirror.")
    return offer.edit.apply(problem)[0]


def _optional_role(found: Preview, error: CellError) -> Role | None:
    """The role with the faulty cell, if the problem can do without it."""
    if error.sheet not in found.book.sheets:
        return None
    layout, cell = found.layout, (found.book.sheets.index(error.sheet), *error.cell)
    areas = [*layout.areas.items(), *((role, area) for (role, _), area in layout.own_names.items())]
    role = next((role for role, area in areas if area.holds(*cell)), TIMES)
    return None if role in (TIMES, *NAMES.values()) else role


def _hidden(book: Book, layout: Layout, lists: Mapping[Side, Book]) -> Iterator[Answer]:
    """A hidden row is as often a closed depot as one that was only in the way."""
    spans = [(book.sheets[each.sheet], each.rows, each.columns) for each in layout.areas.values()]
    for listing in lists.values():
        spans += [(sheet, range(sheet.shape[0]), range(0)) for sheet in listing.sheets]
    hidden = {
        f"column {column_name(at)}" if axis else f"row {at + 1}": None
        for sheet, *both in spans
        for axis, span in enumerate(both)
        for at in sorted(sheet.markup.hidden[axis].intersection(span[: sheet.shape[axis]]))
        if len(span) > 1 and np.take(sheet.codes, at, axis).any()
    }
    if hidden:
        verbs = ("is", "was") if len(hidden) == 1 else ("are", "were")
        reason = f"In the workbook, {listed([*hidden])} {verbs[0]} hidden, and {verbs[1]} read."
        yield Answer("Leave out what is hidden", {"skip_hidden": True}, reason)


def _has_all_places(sources: Sequence[str], destinations: Sequence[str]) -> bool:
    is_square = len(sources) == len(destinations) > 1
    return is_square and {*map(loose, sources)} == {*map(loose, destinations)}


def _pick_sources(raw: RawProblem, chosen: Sequence[str]) -> None:
    """Keep the `chosen` as sources, or else go by which places have a supply and which a demand.

    A table in which some place both sends and receives stays whole.
    """
    names = [raw.lines[side].names for side in Side]
    amounts = [np.array(raw.lines[side].amounts) for side in Side]
    given = [~np.isnan(each) for each in amounts]
    is_partial = [0 < each.sum() < len(each) for each in given]
    if not (chosen or (any(is_partial) and _has_all_places(*names))):
        return
    if chosen:
        given[0], is_partial[0] = _named(names[0], chosen), True
    elif _places(names[0], amounts[0] > 0) & _places(names[1], amounts[1] > 0):
        return
    first = Side.SOURCES if is_partial[0] else Side.DESTINATIONS
    taken = _places(names[first], given[first] & (bool(chosen) | (amounts[first] != 0)))
    kept = {side: np.array([loose(name) in taken for name in names[side]]) for side in Side}
    kept[first.other] = ~kept[first.other] & (given[first.other] | ~given[first.other].any())
    for side in Side:
        raw.keep(side, kept[side])
    if not chosen:
        sizes = [counted(int(kept[side].sum()), side.noun) for side in Side]
        raw.notices.append(f"Of the table's places, the amounts make {sizes[0]} and {sizes[1]}.")


def _places(names: Sequence[str], which: Bools) -> set[str]:
    return {loose(names[at]) for at in np.flatnonzero(which).tolist()}


def _named(names: Sequence[str], chosen: Sequence[str]) -> Bools:
    index, found = NameIndex(names), np.zeros(len(names), dtype=bool)
    for name in chosen:
        if (line := index.find(name)) is None:
            raise InputError(f"The table has no source named {quoted(name)}.")
        found[line] = True
    return found
