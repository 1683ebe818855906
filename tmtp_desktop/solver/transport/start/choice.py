"""Which zero the paper's start allocates: the highest penalty, and the rules for a tie.

A candidate is a zero with an owed line. A table in whole hours can have thousands that tie, so they
are never listed. They are kept in blocks of rows and columns, and only the first few are looked up.
"""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from tmtp_desktop.model.side import Side
from tmtp_desktop.solver.step import Route, Tie, TieRule
from tmtp_desktop.solver.transport.start.reduced_table import ReducedTable

_RULES = TieRule.SINGLE_ZERO, TieRule.MORE_OWED, TieRule.AT_LEAST_SOURCE


class Choice(NamedTuple):
    """The zero to allocate. Its line on the `deciding` side has the highest penalty."""

    route: Route
    deciding: Side
    tie: Tie | None


class _Block(NamedTuple):
    """Candidates that are alike to each of `_RULES`: the zeros where two bit sets cross."""

    rows: int
    columns: int
    deciding: Side
    is_favoured: tuple[bool, bool, bool]


def choose(table: ReducedTable, owed: list[int], at_least_sources: int) -> Choice | None:
    """None if no candidate is left. `owed` has a bit set for each side."""
    while leading := table.sides_with_highest_penalty():
        blocks = [
            block for side in leading for block in _blocks(table, side, owed, at_least_sources)
        ]
        if choice := _settle(table, blocks):
            return choice
        for side in leading:
            _pass_over_idle(table, side, owed)
    return None


def _blocks(
    table: ReducedTable, side: Side, owed: list[int], at_least_sources: int
) -> Iterator[_Block]:
    """The candidates in the leading lines of one side."""
    leaders, crossing = table.sides[side].leaders(), table.sides[1 - side].open
    for has_one_zero, lines in (True, leaders.with_one_zero), (False, leaders.others):
        if not lines:
            continue
        all_rows, all_columns = (lines, crossing) if side is Side.SOURCES else (crossing, lines)
        owed_rows, owed_columns = all_rows & owed[0], all_columns & owed[1]
        for both_owed, rows, columns in (
            (True, owed_rows, owed_columns),
            (False, owed_rows, all_columns ^ owed_columns),
            (False, all_rows ^ owed_rows, owed_columns),
        ):
            if not (rows and columns):
                continue
            if at_least := rows & at_least_sources:
                yield _Block(at_least, columns, side, (has_one_zero, both_owed, True))
            if at_least != rows:
                yield _Block(rows ^ at_least, columns, side, (has_one_zero, both_owed, False))


def _settle(table: ReducedTable, blocks: list[_Block], rule: int = 0) -> Choice | None:
    """The best zero in `blocks` by the rules from that one on, and last by row and column."""
    if len(blocks) <= 1 or rule == len(_RULES):
        zeros = _first_zeros(table, blocks)
        if not zeros:
            return None
        route, *rivals = sorted(zeros)
        return Choice(route, zeros[route], Tie(TieRule.FIRST, rivals[0]) if rivals else None)
    favoured = [block for block in blocks if block.is_favoured[rule]]
    others = [block for block in blocks if not block.is_favoured[rule]]
    if (choice := _settle(table, favoured, rule + 1)) is None:
        return _settle(table, others, rule + 1)
    # A zero whose row and column both lead is in two blocks, and is no rival of its own.
    if choice.tie is None and (put_out := _first_zeros(table, others).keys() - {choice.route}):
        return choice._replace(tie=Tie(_RULES[rule], min(put_out)))
    return choice


def _first_zeros(table: ReducedTable, blocks: list[_Block]) -> dict[Route, Side]:
    """Two zeros of each block, with the deciding side: the sources, if it could be either."""
    zeros: dict[Route, Side] = {}
    for block in blocks:
        for route in islice(table.zeros_in(block.rows, block.columns), 2):
            zeros.setdefault(route, block.deciding)
    return zeros


def _pass_over_idle(table: ReducedTable, side: Side, owed: list[int]) -> None:
    """Set aside the leaders, which had no candidate, and the other lines that can have none."""
    lines = table.sides[side]
    leaders, not_owed = lines.leaders(), lines.competing() & ~owed[side]
    idle = not_owed ^ table.with_a_zero(side, not_owed, owed[1 - side])
    lines.pass_over(leaders.with_one_zero | leaders.others | idle)
