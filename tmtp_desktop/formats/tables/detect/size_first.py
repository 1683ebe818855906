"""Text that gives the table's size first, as programming contests and benchmark sets do."""

import re
from collections.abc import Iterator

import numpy as np

from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.layout import Layout
from tmtp_desktop.formats.tables.roles import DEMAND, SUPPLY, TIMES, Role
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.limits import check_size
from tmtp_desktop.model.text import counted

Parts = dict[Role, Block]

_ORDERS = (
    (SUPPLY, DEMAND, TIMES),
    (TIMES, SUPPLY, DEMAND),
    (SUPPLY, TIMES, DEMAND),
    (TIMES,),
)
_COUNT = re.compile(r"[0-9]{1,30}")
_COMMENT = re.compile(r"#|//|%|;|\*")


def size_first_layout(sheet: Block) -> Layout | None:
    """None unless the sheet starts with a size. Raises `InputError` if the rest does not fit it."""
    sheet = sheet.without_blank_lines()
    is_value = sheet.filled & ~sheet.having(Kind.TEXT)
    top = int(sheet.rows_with_numbers.argmax()) if sheet.height else 0
    if sheet.height < 2 or is_value[top].sum() > 2:
        return None
    # Comments may follow the values, but a row that starts with a name is another layout.
    is_value &= ~np.logical_or.accumulate(_starts_comment(sheet), axis=1)
    keep = (is_value & sheet.numeric).any(axis=1) | (is_value.sum(axis=1) > 1)
    rest, is_value = sheet[keep, :], is_value[keep]
    after_name = np.logical_or.accumulate(rest.having(Kind.TEXT), axis=1)
    if rest.height < 2 or (after_name & is_value)[1:].any():
        return None
    rows, size = _Rows(rest, is_value), list[int]()
    for top in (1, 2):  # the size may take one line or two
        texts = rest[[top - 1], is_value[top - 1]].texts()
        if len(size) + len(texts) > 2 or not all(map(_COUNT.fullmatch, texts)):
            break
        size += map(int, texts)
        if ways := [*rows.ways(top, size[0], size[-1])] or [*rows.ways(top, size[-1], size[0])]:
            return _likeliest(ways)
    is_triangle = (np.diff(rows.counts) == 1).all()
    if rows.counts[0] == len(size) == 2 and rows.counts.max() > 2 and not is_triangle:
        raise _misfit(rest, size[0], size[1], int(rows.counts[1:].sum()))
    return None


def _likeliest(ways: list[Parts]) -> Layout:
    """In a square table every line is as long as the next, so only the totals tell the order."""
    balanced = [parts for parts in ways if _balances(parts)]
    areas = {role: part.area for role, part in (balanced or ways)[0].items()}
    if len(balanced or ways) == 1:
        return Layout(areas=areas)
    notice = (
        f"Took {areas[SUPPLY]} for the supply and {areas[DEMAND]} for the demand. "
        "The lines would fit another order too."
    )
    return Layout(areas=areas, notices=(notice,))


def _balances(parts: Parts) -> bool:
    if SUPPLY not in parts:
        return False
    supply, demand = (np.nansum(parts[role].values()) for role in (SUPPLY, DEMAND))
    return bool(np.isclose(supply, demand))


def _starts_comment(sheet: Block) -> np.ndarray:
    starts = np.zeros(sheet.kinds.shape, dtype=bool)
    for row, column in np.argwhere(sheet.having(Kind.TEXT))[:2000]:
        starts[row, column] = _COMMENT.match(sheet.text(row, column)) is not None
    return starts


def _misfit(rest: Block, height: int, width: int, count: int) -> InputError:
    cause = (
        f"this gives {counted(height, 'source')} and {counted(width, 'destination')}, and the "
        f"{counted(count, 'value')} below do not fit. Give a line for each source, with "
        f"{counted(width, 'time')} and its supply, then a line of demand."
    )
    try:
        check_size(height, width)
    except InputError as error:
        cause = str(error)
    return rest.sheet.error(*rest.cell(0, 0), cause)


class _Rows:
    def __init__(self, block: Block, is_value: np.ndarray) -> None:
        self._block, self._is_value = block, is_value
        self.counts = is_value.sum(axis=1)

    def ways(self, top: int, height: int, width: int) -> Iterator[Parts]:
        """Each way in which the rows from `top` on make a problem of that size."""
        if not (0 < height < self._block.height and 0 < width <= self._block.width):
            return
        sizes = {SUPPLY: height, DEMAND: width}
        for order in _ORDERS:
            row, parts = top, {}
            for role in order:
                shapes = (
                    [(1, sizes[role]), (sizes[role], 1)] if role in sizes else [(height, width)]
                )
                part = next(filter(None, (self._part(row, *shape) for shape in shapes)), None)
                if part is None:
                    break
                parts[role], row = part, row + part.height
            else:
                if row == self._block.height:
                    yield parts
        if table := self._table(top, height, width):
            yield table

    def _table(self, top: int, height: int, width: int) -> Parts | None:
        """Supply at the end of each row, and demand below, perhaps with a total."""
        rows, last = self._part(top, height, width + 1), top + height
        demand = self._part(last, 1, width) or self._part(last, 1, width + 1)
        if rows is None or demand is None or last + 1 != self._block.height:
            return None
        return {
            TIMES: rows[:, :-1],
            SUPPLY: rows[:, -1:],
            DEMAND: demand[:, :width],
        }

    def _part(self, top: int, height: int, width: int) -> Block | None:
        """These rows, if their values fill just that many columns."""
        rows = slice(top, top + height)
        columns = np.count_nonzero(self._is_value[rows], axis=0) > 0
        if top + height > self._block.height or columns.sum() != width:
            return None
        is_delimited = self._block.sheet.separator != " "  # so a blank cell can be told
        fits = self.counts[rows].max() == width and (
            is_delimited or self.counts[rows].min() == width
        )
        return self._block[rows, columns] if fits else None
