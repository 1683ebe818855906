"""Parting a block's body from the names, titles and notes around it."""

from dataclasses import dataclass

import numpy as np

from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.tables import vocabulary as words
from tmtp_desktop.formats.tables.detect import ids
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.detect.header import MOST_TITLES, header_row, starts_early
from tmtp_desktop.formats.tables.detect.labels import (
    end_of_values,
    has_names_last,
    label_column,
    starts_with_ids,
    text_columns,
)
from tmtp_desktop.formats.values.numbers import UNIT_WORDS
from tmtp_desktop.model.arrays import Bools, Ints
from tmtp_desktop.model.names import loose

_MOST_TITLES_IN_A_ROW = 3


@dataclass(frozen=True)
class Frame:
    """Positions in a block. `rows` and `columns` are its body: all but names, titles and notes."""

    block: Block
    header: int | None
    labels: int | None
    rows: Ints
    columns: Ints
    shift: int = 0
    """1 if the header lacks a cell above the labels, as R writes it, and so starts too early."""

    def heading(self, column: int) -> str:
        if self.header is None:
            return self._nearest(self.block.T, column, self.rows[0])
        own = self.block.text(self.header, column - self.shift)
        return own or self._nearest(self.block.T, column, self.header)

    def label(self, row: int) -> str:
        if self.labels is None:
            return self._nearest(self.block, row, self.columns[0]) or self._within(row)
        return self.block.text(row, self.labels) or self._within(row)

    def _within(self, row: int) -> str:
        """A label may also stand further out, or in the corner at the end of its row."""
        return self._nearest(self.block, row, self.block.width)

    @staticmethod
    def _nearest(block: Block, row: int, before: int) -> str:
        texts = np.flatnonzero(block.kinds[row, :before] == Kind.TEXT)
        return block.text(row, texts[-1]) if texts.size else ""

    def inner(self) -> tuple[Ints, Ints]:
        """The rows below the header and the columns after the labels."""
        header, labels = (-1 if at is None else at for at in (self.header, self.labels))
        return self.rows[self.rows > header], self.columns[self.columns > labels]

    def titles(self) -> list[str]:
        """What the block says of itself, from the corner outwards."""
        top = self.rows[0] if self.header is None else self.header
        corner = self.block[top : top + (self.header is not None) - self.shift, : self.columns[0]]
        above = self.block[max(0, top - MOST_TITLES) : top, :100]
        rows = (above.row(row).words() for row in reversed(range(above.height)))
        if self.block.sheet.separator == " ":  # spaces part the words of a title too
            rows = ([" ".join(row)] for row in rows if row)
        found = [text for row in rows if len(row) <= _MOST_TITLES_IN_A_ROW for text in row]
        return [*filter(None, corner.texts()[::-1]), *found]


def frame_of(block: Block) -> Frame | None:
    """None if the block has no values beside or below its texts."""
    if has_names_last(block):
        block = block[:, ::-1]
    is_text = text_columns(block)
    labels, left = label_column(block, is_text)
    has_signs = np.count_nonzero(block.having(Kind.RELATION), axis=0) > 0
    in_body = ~is_text & ((np.arange(block.width) >= left) | block.columns_with_numbers | has_signs)
    if not in_body[left:].any():
        return None
    header, top = header_row(block[:, in_body], None if labels is None else block.column(labels))
    if top == block.height:
        return None
    below = block[top:, :]
    in_body[end_of_values(below, left) :] = False
    headings = None if header is None else block[[header], in_body]
    if labels is None and starts_with_ids(below[:, in_body], headings):
        labels = int(in_body.argmax())
        in_body[labels] = False
    for column in np.flatnonzero(in_body[:left]).tolist():
        outer = below.column(column)
        is_amounts = outer.numeric.any() and not ids.counts_up(outer, least=2)
        in_body[column] = is_amounts or outer.holds_relations()
    shift, in_use = 0, below.filled.any(axis=0)
    if header is not None:
        shift = int(labels == 0 and starts_early(block, header, np.flatnonzero(in_body)[-1]))
        in_use |= np.roll(block.filled[header], shift)
    in_body &= in_use
    rows = _body_rows(block, header, top, labels, in_body)
    return Frame(block, header, labels, rows, np.flatnonzero(in_body), shift) if rows.size else None


def _body_rows(
    block: Block, header: int | None, top: int, labels: int | None, in_body: Bools
) -> Ints:
    body = block[:, in_body]
    counts = body.numbers_in_rows
    signs = body.having(Kind.RELATION).sum(axis=1)
    has_values = (counts > 0) | (signs > 0) | body.having(Kind.NO_ROUTE).any(axis=1)
    has_values |= body.filled.sum(axis=1) > 1
    keep = np.arange(block.height) >= top
    if header is not None:
        # Amounts may stand above the names, and units below them.
        above = np.arange(max(0, header - 2), header)
        width = body.filled[header].sum()
        keep[above] = np.maximum(counts, signs)[above] >= max(min(2, width), width - 2)
        keep[top] = not _holds_units(body.row(top))
    if not (keep & has_values).any():
        return np.flatnonzero(keep & has_values)
    end = int(np.flatnonzero(keep & has_values)[-1]) + 1
    while (
        labels is not None
        and end < block.height
        and _is_line_without_routes(block, header, end, labels)
    ):
        end += 1
    keep[end:] = False
    if labels is None:
        return np.flatnonzero(keep & has_values)
    # A row with neither a name nor a number is a rule, or gives units.
    return np.flatnonzero(keep & (block.filled[:, labels] | (counts > 0) | (signs > 0)))


def _holds_units(row: Block) -> bool:
    units = [text.strip("()[]").lower() in UNIT_WORDS for text in row[:, :200].texts() if text]
    return 2 * sum(units) > len(units) and not row.having(Kind.NO_ROUTE).any()


def _is_line_without_routes(block: Block, header: int | None, row: int, labels: int) -> bool:
    """Whether a text below the last values is a line without routes, and not a footnote."""
    name = block.text(row, labels)
    is_heading = header is not None and loose(name) in map(loose, block.row(header).texts())
    return bool(name) and (is_heading or words.alike(name, block.text(row - 1, labels)))
