"""Parting a block's body from the names, titles and notes around it."""

from dataclasses import dataclass

import numpy as np

from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.tables import vocabulary as words
from tmtp_desktop.formats.tables.detect import ids
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.detect.labels import (
    end_of_values,
    has_names_last,
    label_column,
    starts_with_ids,
    text_columns,
)
from tmtp_desktop.formats.tables.vocabulary import Topic
from tmtp_desktop.formats.values.numbers import UNIT_WORDS
from tmtp_desktop.model.arrays import Bools, Ints
from tmtp_desktop.model.names import loose

_MOST_TITLES_IN_A_ROW = 3
_MOST_TITLES = 60
_SAMPLE = 500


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
        above = self.block[max(0, top - _MOST_TITLES) : top, :100]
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
    header, top = _header_row(block[:, in_body], None if labels is None else block.column(labels))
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
        shift = int(labels == 0 and _starts_early(block, header, np.flatnonzero(in_body)[-1]))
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


def _header_row(values: Block, labels: Block | None) -> tuple[int | None, int]:
    """The row of names, if any, and the first row below it or below the titles.

    `values` are a block's columns of values, and `labels` its column of names.
    """
    start = values[:_MOST_TITLES, :]
    width = int(start.columns_with_numbers.sum())
    is_wide = 2 * start.filled.sum(axis=1) > width
    wide = np.flatnonzero(is_wide & start.rows_with_numbers).tolist()
    first_valued = int(values.rows_with_numbers.argmax())
    first_wide = wide[0] if wide else first_valued
    # One row of amounts may stand above the names.
    named = _row_of_words(start[: wide[1] if len(wide) > 1 else None, :], first_wide, width)
    if named is not None:
        pair = start[named : named + 2, :]
        titles_numbers = (
            pair.height == 2
            and len(_names(pair.row(0))) < pair.filled[1].sum()
            and ids.counts_up(pair.row(1))
        )
        return named + titles_numbers, named + titles_numbers + 1
    if _is_numbered(values[first_wide:, :], labels and labels[first_wide:, :]):
        return first_wide, first_wide + 1
    # A line such as "Week, 12" is a title, unless the table's other rows are sparse too.
    is_dense = is_wide[first_wide:][start.rows_with_numbers[first_wide:]].all()
    return None, first_wide if is_dense else first_valued


def _starts_early(block: Block, header: int, last: int) -> bool:
    """Whether the header has no cell above the names, as R writes it, and so ends too soon."""
    if block.filled[header, last] or not block.filled[header, :last].all():
        return False
    if words.sole_topics(block.text(header, last - 1)) & words.AMOUNT_TOPICS:
        return True
    # Else the last column may be amounts without a heading, which the notch would show.
    below = block[header + 1 :, :]
    has_notch = not below.filled[below.rows_with_numbers, last][-1:].all()
    return not has_notch and not words.is_corner(block.text(header, 0))


def _names(row: Block) -> set[str]:
    return set(row[:, :_SAMPLE].texts()) - {""}


def _row_of_words(start: Block, first_wide: int, width: int) -> int | None:
    """The row with the most different words, if they cover about half of the columns."""
    best, most = None, 0
    for row in range(start.height):
        line = start.row(row)
        names, numbers = _names(line), line.numeric.sum()
        is_past = row > first_wide
        if (numbers and is_past) or (best is not None and (numbers or is_past)):
            break
        are_letters = not numbers and all(map(str.isalpha, names))
        are_words = are_letters or line.having(Kind.TEXT).sum() > numbers
        covers = 2 * len(names) + (len(names) > 1) > min(width, _SAMPLE)
        if are_words and covers and len(names) >= most:
            best, most = row, len(names)
    return best


def _is_numbered(values: Block, labels: Block | None) -> bool:
    """Whether the first row, although it holds numbers, names the columns."""
    if values.height < 2:
        return False
    line, rest = values[:1, :], values[1:, :]
    corner = (labels or line).text(0, 0)
    if words.is_amounts_corner(corner) and not line[:, 1:].words():
        return ids.counts_up(line) or (labels is None and _has_codes_both_sides(values))
    if words.sole_topics(corner) & {Topic.SUPPLY, Topic.DEMAND} or line.having(Kind.SIGNED).any():
        return False
    has_words = any(text[0].isalpha() and text != corner for text in line[:, -_SAMPLE:].words())
    if has_words or ids.are_hyphenated(line[:, :-1]):
        return True
    if labels is None:
        return _numbers_both_sides(values)
    if not corner:
        # Demand above a column of supply leaves two cells of the corner blank.
        return bool(line.numeric[0, 0]) or ids.counts_up(line)
    if words.is_corner(corner) or ids.same_ids(line, labels[1:, :]):
        return True
    is_full = line.width > 2 and bool(line[:, :-1].numeric.all())
    return is_full and not words.alike(corner, labels.text(1, 0)) and ids.are_codes(line, rest)


def _numbers_both_sides(cells: Block) -> bool:
    """Whether the first row and the first column are ids, and not amounts or times."""
    if cells.numeric[0, 0]:
        return False
    corner, across, down = cells.text(0, 0), cells[:1, 1:], cells[1:, :1]
    is_word = cells.kinds[0, 0] == Kind.TEXT and not any(map(str.isdigit, corner))
    return (
        is_word
        or words.is_corner(corner)
        or ids.same_ids(across, down)
        or ids.counts_up(across)
        or _has_codes_both_sides(cells)
    )


def _has_codes_both_sides(cells: Block) -> bool:
    return all(ids.are_codes(line, cells[1:, 1:]) for line in (cells[:1, 1:], cells[1:, :1]))
