"""Working out a layout: every block proposes candidates, and a clear winner is taken."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from tmtp_desktop.formats.choices import UNCHOSEN, Answer, Choices, Question
from tmtp_desktop.formats.progress import UNWATCHED, Progress
from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.sheets.sheet import Book
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.detect.candidates import Evidence, Judge, Times
from tmtp_desktop.formats.tables.detect.cutting import blocks_of
from tmtp_desktop.formats.tables.detect.exported import exported_layout
from tmtp_desktop.formats.tables.detect.headed_parts import headed_parts_layout
from tmtp_desktop.formats.tables.detect.matrix import matrix_in
from tmtp_desktop.formats.tables.detect.route_columns import (
    TimeColumn,
    check_zeros,
    route_layout,
    time_columns,
)
from tmtp_desktop.formats.tables.detect.route_ends import route_list_in
from tmtp_desktop.formats.tables.detect.size_first import size_first_layout
from tmtp_desktop.formats.tables.detect.solver_sheets import (
    is_solver_report,
    solver_model,
    unused_model_notices,
    with_constraints,
    with_model,
)
from tmtp_desktop.formats.tables.detect.time_tables import TimeTable, matrix_layout, time_table
from tmtp_desktop.formats.tables.layout import Area, Arrangement, Layout
from tmtp_desktop.formats.tables.roles import RELATIONS, TIMES
from tmtp_desktop.formats.tables.vocabulary import Topic
from tmtp_desktop.formats.values.numbers import NumberFormat
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.text import listed, quoted


class NoTable(InputError):
    """The cells hold nothing that looks like times."""


def detect_layout(
    book: Book,
    choices: Choices = UNCHOSEN,
    progress: Progress = UNWATCHED,
    *,
    expect_amounts: bool = True,
) -> Layout:
    """The layout that the cells and the choices settle.

    Raises `Question` if they leave several, and another `InputError` if there is none.
    """
    judge = Judge(book, choices)
    try:
        layout = _detected(judge, progress, expect_amounts)
    except InputError as error:
        if TIMES not in judge.chosen or (isinstance(error, Question) and error.answers):
            raise
        layout = Layout(judge.arrangement or Arrangement.TABLE)
    layout = judge.corrected(layout)
    if not layout.constraints:
        layout = replace(layout, model_notices=tuple(unused_model_notices(book, layout.sheet)))
    if choices.decimal:
        layout = replace(layout, number_format=NumberFormat[choices.decimal.upper()])
    if choices.time_unit:
        layout = replace(layout, time_unit=choices.time_unit.removeprefix("none"))
    return layout.swapped() if choices.swap else layout


def _detected(judge: Judge, progress: Progress, may_guess: bool) -> Layout:
    book, sheet = judge.book, judge.sheet
    if not sheet and judge.arrangement is None and (exported := exported_layout(book)):
        return exported
    shown = [
        at
        for at, each in enumerate(book.sheets)
        if at == sheet or not (each.hidden or is_solver_report(each))
    ]
    wholes = [Block.whole(book, at) for at in shown]
    chosen = [whole for whole in wholes if sheet in (None, whole.sheet_index)]
    filled = [whole for whole in chosen if whole.kinds.size]
    may_be_bare = len(filled) == 1 and judge.arrangement in (None, Arrangement.TABLE)
    if may_be_bare and (
        bare := size_first_layout(filled[0]) or headed_parts_layout(filled[0], judge)
    ):
        return bare
    blocks = [block for whole in wholes for block in blocks_of(whole)]
    found: list[Times] = []
    failures = [_failure(whole) for whole in wholes if whole.sheet.failure]
    for at, block in enumerate(blocks):
        progress.report(at / len(blocks))
        try:
            found += _candidates(block, judge, may_guess)
        except InputError as error:
            failures.append(str(error))
    models = {whole.sheet_index: solver_model(book, whole.sheet_index) for whole in chosen}
    for known in filter(None, models.values()):
        found = with_model(found, known, book)
    eligible = [each for each in found if sheet in (None, each.cells.sheet_index)]
    if (best := _winner(eligible, judge)) is None:
        raise InputError(failures[0]) if failures else _nothing_in(chosen)
    layout = _layout_around(best, found, blocks, wholes, judge)
    of_times = (each for each in models.values() if each and each.table == layout.areas[TIMES])
    if model := models.get(layout.sheet) or next(of_times, None):
        layout = with_constraints(layout, model)
    strays = _stray_relations(Block.whole(book, layout.sheet), layout)
    return layout.with_notices(*_doubts(best, layout, eligible), *strays, *failures)


def _candidates(block: Block, judge: Judge, may_guess: bool) -> Sequence[Times]:
    insist = judge.arrangement is Arrangement.ROUTE_LIST
    routes = route_list_in(block, judge) if insist or judge.arrangement is None else None
    if (columns := time_columns(routes, judge) if routes else []) or insist:
        return columns
    matrix = matrix_in(block, may_guess=may_guess)
    return [time_table(matrix)] if matrix else []


def _winner(found: Sequence[Times], judge: Judge) -> Times | None:
    largest = max((each.size for each in found), default=0)
    for each in found:
        is_vouched = each.has_amounts or each.subject is Topic.TIME
        is_large = 2 * each.size >= largest or (is_vouched and each.size >= 4)
        each.evidence.append(Evidence(1, "amounts beside it").when(each.has_amounts))
        each.evidence.append(Evidence(-16, "small").when(not is_large))
    best = max(found, key=lambda each: each.score, default=None)
    # Of whole problems, such as a sheet for each month, the first is as right as any.
    if best and TIMES not in judge.chosen:
        found = [each for each in found if each is best or not _are_twins(best, each)]
    is_list = all(each.is_column for each in found)
    question = f"Which {'column is the travel time' if is_list else 'cells are the travel times'}?"
    best = judge.pick(TIMES, question, found)
    if best and best.doubt and not (judge.arrangement or TIMES in judge.chosen):
        way = Arrangement.ROUTE_LIST if best.is_column else Arrangement.TABLE
        raise Question(
            f"{best.block.area} does not look like travel times: {best.doubt}. Give a row of times "
            "for each source, or a row for each route with its two ends and its time.",
            [Answer("Read it as times anyway", {"layout": way.value})],
        )
    return best


def _are_twins(first: Times, second: Times) -> bool:
    is_elsewhere = first.cells.sheet is not second.cells.sheet
    are_whole = first.has_amounts and second.has_amounts and first.block is not second.block
    is_alike = first.heading == second.heading and first.subject is Topic.TIME and is_elsewhere
    return first.subject is second.subject and (are_whole or is_alike)


def _layout_around(
    best: Times, found: list[Times], blocks: list[Block], wholes: list[Block], judge: Judge
) -> Layout:
    if isinstance(best, TimeColumn):
        if not (judge.choices.zero or judge.choices.no_route):
            check_zeros(best)
        return route_layout(best, blocks, judge)
    assert isinstance(best, TimeTable)
    tables = [each for each in found if isinstance(each, TimeTable) and each is not best]
    spare = [block for block in blocks if block is not best.block]
    sheets = sorted(wholes, key=lambda each: each.sheet is not best.cells.sheet)
    return matrix_layout(best, tables, spare, sheets, judge)


def _doubts(best: Times, layout: Layout, found: Sequence[Times]) -> Iterator[str]:
    if best.subject not in (Topic.TIME, None):
        yield f"Nothing is headed as times, so {best.label} was read as the times."
    unused = {
        each.block: None
        for each in found
        if each.subject is not Topic.SHIPPED and (each.size > 1 or each.block.numeric.sum() > 2)
        if not any(area.overlaps(each.block.area) for area in layout.areas.values())
    }
    if unused:
        times = _where(layout.areas[TIMES], best.block)
        left_out = listed([_where(each.area, each) for each in unused])
        yield f"The times were read from {times}. Left out {left_out}."


def _stray_relations(sheet: Block, layout: Layout) -> Iterator[str]:
    """Relations that were passed over would change the answer without a word."""
    if layout.constraints or all(role in layout.areas for role in RELATIONS.values()):
        return
    for row, column in np.argwhere(sheet.having(Kind.RELATION) | sheet.having(Kind.SIGNED))[:1]:
        text = sheet.text(row, column)
        if not text[0].isalnum() and layout.role_at(sheet.sheet_index, row, column) is None:
            place = sheet.sheet.place(row, column)
            yield f"{place}: left out {quoted(text)}, which fits no amount."


def _where(area: Area, block: Block) -> str:
    return f"{area} of sheet {quoted(block.sheet.name)}" if block.sheet.name else str(area)


def _failure(whole: Block) -> str:
    return f"Sheet {quoted(whole.sheet.name)} could not be read. {whole.sheet.failure}"


def _nothing_in(wholes: Sequence[Block]) -> InputError:
    if not any(whole.kinds.size for whole in wholes):
        return NoTable("There is nothing in it.")
    return NoTable(
        "There is no table of times in it. Give a row of times for each source, or a row for "
        "each route with its source, its destination and its time."
    )
