"""Finding the names around a block of values: the row of headings and the column of labels."""

from dataclasses import dataclass

import numpy as np

from tmtp_desktop.formats.layouts import ids, words
from tmtp_desktop.formats.layouts.block import Block
from tmtp_desktop.formats.layouts.names import loose
from tmtp_desktop.formats.layouts.words import Topic
from tmtp_desktop.formats.numbers import UNIT_WORDS
from tmtp_desktop.formats.sheets.sheet import Kind
from tmtp_desktop.model.arrays import Bools, Ints

_MOST_TITLES = 60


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
        above = self.block[:top, :][::-1, :100][:_MOST_TITLES, :]
        lines = (above.row(row) for row in range(above.height))
        found = [line[:, line.having(Kind.TEXT)[0]].texts() for line in lines]
        found = [each for each in found if len(each) <= 3]
        return [text for each in (corner.texts()[::-1], *found) for text in each if text]


def frame_of(block: Block) -> Frame | None:
    valued = block.rows_with_numbers
    if _has_names_last(block[valued, :][:200, :]):
        block = block[:, ::-1]
    is_label = _label_columns(block, valued)
    labels, left = _labels(block, valued, is_label)
    columns = np.arange(block.width)
    in_body = ~is_label & ((columns >= left) | block.columns_with_numbers)
    if not in_body[left:].any():
        return None
    header, top = _header(block, valued, in_body, labels)
    if top == block.height:
        return None
    in_body[_end_of_values(block[top:, :], left) :] = False
    if labels is None and _first_column_names(block, header, top, columns[in_body]):
        labels = int(in_body.argmax())
        in_body[labels] = False
    for column in np.flatnonzero(in_body[:left]).tolist():
        in_body[column] = block[top:, [column]].numeric.any() and not ids.counts_up(
            block[top:, [column]], 2
        )
    shift = int(
        header is not None and labels is not None and _starts_early(block, header, labels, in_body)
    )
    headed = np.zeros(block.width, bool) if header is None else np.roll(block.filled[header], shift)
    in_body &= headed | block[top:, :].filled.any(axis=0)
    rows = _body_rows(block, header, top, labels, in_body)
    if not (rows.size and in_body.any()):
        return None
    return Frame(block, header, labels, rows, columns[in_body], shift)


def _has_names_last(rows: Block) -> bool:
    """As in a table that reads from right to left."""
    texts = rows.having(Kind.TEXT)
    is_named = 2 * texts.sum(axis=0) > rows.height
    names = rows[texts[:, -1], -1:].texts()
    are_names = len(set(names)) == len(names) > 1 and not any(name[0].isdigit() for name in names)
    return bool(
        is_named[-1]
        and not is_named[: rows.width // 2].any()
        and are_names
        and not ids.counts_up(rows[:, :1])
    )


def _label_columns(block: Block, valued: Bools) -> Bools:
    """Columns with more names than numbers, before the values."""
    is_text = block.having(Kind.TEXT)[valued]
    texts = is_text.sum(axis=0)
    if len(is_text) > 1:
        # A header counts as a row of values if one of its names is a number.
        texts[is_text[0] & (texts == 1) & (np.cumsum(is_text[1:].any(axis=0)) > 0)] = 0
    values = block.numbers_in_columns
    marks = block.having(Kind.NO_ROUTE)[valued].sum(axis=0)
    is_label = (texts >= np.maximum(1, values)) | (
        (values == 0) & (np.cumsum(values) == 0) & (texts > 0)
    )
    is_label[0] |= (
        values[0] == 0 and marks[0] > 1 and len(set(block[valued, :1][:9, :].texts())) > 1
    )
    for column in np.flatnonzero(is_label)[:50]:
        cells = block[valued, [column]][:50, :]
        if column and all(text[0].isdigit() for text in cells.texts() if text):
            is_label[column] = not (values[:column].any() or is_label[:column].any())  # bad numbers
    return np.asarray(is_label)


def _labels(block: Block, valued: Bools, is_label: Bools) -> tuple[int | None, int]:
    """The column of names, and the first column after the names and their like."""
    before = np.cumsum(block.columns_with_numbers & ~is_label)
    leading = np.flatnonzero(is_label & (before < before[-1]) & (before <= min(3, before[-1] / 2)))
    if not leading.size:
        return None, 0
    leading = leading[before[leading] == before[leading[0]]][:20]
    distinct = [len(set(block[valued, [column]][:500, :].texts()) - {""}) for column in leading]
    if max(distinct) == 1 and min(valued.sum(), 500) > 2:
        return None, int(leading[-1]) + 1  # only a word such as "Demand", or a side title
    return int(leading[np.argmax(distinct)]), int(leading[-1]) + 1


def _header(
    block: Block, valued: Bools, in_body: Bools, labels: int | None
) -> tuple[int | None, int]:
    """The row of names, if any, and the first row below it or below the titles."""
    start = block[:_MOST_TITLES, in_body]
    counts, texts = start.numbers_in_rows, start.having(Kind.TEXT).sum(axis=1)
    marks = start.filled.sum(axis=1)
    width = int(start.columns_with_numbers.sum())
    wide = np.flatnonzero((counts > 0) & (2 * marks > width))
    first_wide = int(wide[0]) if wide.size else int(valued.argmax())
    best, most = None, 0
    for row in range(min(start.height, int(wide[1]) if wide.size > 1 else start.height)):
        names = set(start[row : row + 1, :500].texts()) - {""}
        is_names = texts[row] > counts[row] or (counts[row] == 0 and all(map(str.isalpha, names)))
        if (best is not None and (row > first_wide or counts[row])) or (
            row > first_wide and counts[row]
        ):
            break
        if is_names and 2 * len(names) > min(width, 500) - (len(names) > 1) and len(names) >= most:
            best, most = row, len(names)
    if best is None:
        if _is_numbered_header(block, first_wide, in_body, labels):
            return first_wide, first_wide + 1
        first = int(valued.argmax())
        # A line such as "Week, 12" is a title, unless the table's other rows are sparse too.
        is_dense = (
            first_wide > first and (2 * marks > width)[first_wide:][counts[first_wide:] > 0].all()
        )
        return None, first_wide if is_dense else first
    below = best + 1
    if below < start.height and most < marks[below] and ids.counts_up(start.row(below)):
        return below, below + 1
    return best, below


def _is_numbered_header(block: Block, row: int, in_body: Bools, labels: int | None) -> bool:
    if row + 1 >= block.height:
        return False
    line, rest = block[row : row + 1, in_body], block[row + 1 :, in_body]
    corner = line.text(0, 0) if labels is None else block.text(row, labels)
    if words.sole_topics(corner) & {Topic.SUPPLY, Topic.DEMAND} or line.having(Kind.SIGNED).any():
        return False
    later = [text for text in line[:, line.having(Kind.TEXT)[0]][:, -5:].texts() if text != corner]
    if any(text[0].isalpha() for text in later):
        return True
    if labels is None:
        if line.numeric[0, 0]:
            return False
        across, down, inner = line[:, 1:], rest[:, :1], rest[:, 1:]
        return (
            (line.kinds[0, 0] == Kind.TEXT and not any(map(str.isdigit, corner)))
            or words.is_corner(corner)
            or ids.same_ids(across, down)
            or ids.counts_up(across)
            or (ids.are_codes(across, inner) and ids.are_codes(down, inner))
        )
    if not corner:
        # Demand above a column of supply leaves two cells of the corner blank.
        return bool(line.numeric[0, 0]) or ids.counts_up(line)
    if words.is_corner(corner) or ids.same_ids(line, block[row + 1 :, [labels]]):
        return True
    is_like_next = words.alike(corner, block.text(row + 1, labels))
    return (
        not is_like_next
        and bool(line[:, :-1].numeric.all())
        and ids.are_codes(line, rest)
        and line.width > 2
    )


def _end_of_values(body: Block, left: int) -> int:
    """The first column of notes, or of another table's names."""
    valued = body[body.rows_with_numbers, :]
    has_values = valued.columns_with_numbers
    for column in np.flatnonzero(valued.having(Kind.TEXT).any(axis=0) & ~has_values)[:50]:
        texts = set(valued[:50, [column]].texts()) - {""}
        is_mark = len(texts) == 1 and valued.height > 1 and has_values[column:].any()
        is_bad_number = all(text[0].isdigit() for text in texts)
        if column > left and not (
            is_mark or is_bad_number or valued.column(column).having(Kind.RELATION).any()
        ):
            return int(column)
    return body.width


def _first_column_names(block: Block, header: int | None, top: int, columns: Ints) -> bool:
    """Whether a first column of numbers holds ids."""
    if len(columns) < 2:
        return False
    first, rest = block[top:, columns[:1]], block[top:, columns[1:]]
    texts = first[first.having(Kind.TEXT)[:, 0], :][:50, :].texts()
    has_names = any(text[0].isalpha() for text in texts)
    if header is None:
        return (has_names and (len(texts) > 1 or not any(map(str.isdigit, texts[0])))) or (
            first.height > 3 and ids.counts_up(first, least=6) and not ids.counts_up(rest[:, :1])
        )
    corner = block.text(header, columns[0])
    if words.sole_topics(corner) & {Topic.SUPPLY, Topic.DEMAND, Topic.CAPACITY, Topic.AMOUNT}:
        return False
    if has_names or not corner or block.numeric[header, columns[1:]].any():
        return True
    is_like_next = words.alike(corner, block.text(header, columns[1]))
    return not is_like_next and (
        words.is_corner(corner) or ids.are_codes(first, rest) or ids.counts_up(first)
    )


def _starts_early(block: Block, header: int, labels: int, in_body: Bools) -> bool:
    last = np.flatnonzero(in_body)[-1]
    if block.filled[header, last] or not block.filled[header, labels:last].all() or labels:
        return False
    corner, final = block.text(header, labels), block.text(header, last - 1)
    if words.sole_topics(final) & {Topic.SUPPLY, Topic.DEMAND, Topic.CAPACITY}:
        return True
    below = block[header + 1 :, :]
    has_notch = not below.filled[below.rows_with_numbers, last][-1:].all()
    return not (has_notch and below.text(0, labels) != corner) and not words.is_corner(corner)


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
    while labels is not None and end < block.height and _is_name(block, header, end, labels):
        end += 1
    keep[end:] = False
    if labels is None:
        return np.flatnonzero(keep & has_values)
    # A row with neither a name nor a number is a rule, or gives units.
    return np.flatnonzero(keep & (block.filled[:, labels] | (counts > 0) | (signs > 0)))


def _holds_units(row: Block) -> bool:
    units = [text.strip("()[]").lower() in UNIT_WORDS for text in row[:, :200].texts() if text]
    return 2 * sum(units) > len(units) and not row.having(Kind.NO_ROUTE).any()


def _is_name(block: Block, header: int | None, row: int, labels: int) -> bool:
    """Whether a text below the last values is a line without routes, and not a footnote."""
    name = block.text(row, labels)
    is_heading = header is not None and loose(name) in map(loose, block.row(header).texts())
    return bool(name) and (is_heading or words.alike(name, block.text(row - 1, labels)))
