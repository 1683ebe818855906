"""Tables that run on over as many pages as they need."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QRectF, Qt

from tmtp_desktop.formats.progress import UNWATCHED, Progress
from tmtp_desktop.gui.reports.pages import (
    CELL,
    LEFT,
    RIGHT,
    RULE,
    SMALL,
    SUBHEADING,
    TINT,
    Pages,
    Style,
    width_of,
)

_SIDE_PADDING, _TOP_PADDING = 8, 4
_NARROWEST_TEXT = 150


class Column(NamedTuple):
    """One column of a table has no `width`, and takes what is left for its wrapping text.

    The others grow beyond theirs where they must, since a number broken in two misleads.
    """

    heading: str
    width: float | None = None
    align: Qt.AlignmentFlag = LEFT
    is_ruled_off: bool = False

    @classmethod
    def of_numbers(cls, heading: str, width: float = 90) -> "Column":
        return cls(heading, width, RIGHT)


class Row(NamedTuple):
    """`note` goes in small letters under the text that wraps."""

    cells: Sequence[str]
    style: Style = CELL
    note: str = ""


class PagedTable:
    def __init__(
        self, pages: Pages, columns: Sequence[Column], rows: Sequence[Row], row_height: float = 0
    ) -> None:
        self._pages, self._columns, self._rows = pages, columns, rows
        self._row_height = row_height
        self._headings = Row([column.heading for column in columns], SMALL)
        widths = [self._width(index) for index in range(len(columns))]
        room = pages.width
        text = max(room - sum(widths), _NARROWEST_TEXT)
        self._widths = [width or text for width in widths]
        self._zoom = room / sum(self._widths)  # below 1 for a table too wide for the page

    def draw(self, progress: Progress = UNWATCHED, caption: str = "") -> None:
        """On each further page the headings come again, under `caption`."""
        pages = self._pages
        headings_height = self._height(self._headings)
        for index, row in enumerate(self._rows):
            progress.report(index / len(self._rows))
            height = max(self._height(row), self._row_height)
            if pages.keep(height if index else height + headings_height) or not index:
                if index and caption:
                    pages.paragraph(f"{caption}, continued", SUBHEADING)
                strip = pages.take(headings_height)
                pages.painter.fillRect(strip, TINT)
                self._draw_cells(strip, self._headings)
            strip = pages.take(height)
            self._draw_cells(strip, row)
            pages.rule(strip.left(), strip.right(), strip.bottom())

    def _width(self, column: int) -> float:
        if (least := self._columns[column].width) is None:
            return 0
        longest = max(self._rows, key=lambda row: len(row.cells[column]))
        # Measured in bold, which is wider, as some rows may be.
        texts = [(longest.cells[column], CELL._replace(bold=True))]
        texts.append((self._headings.cells[column], SMALL))
        return max(least, *(width_of(*each) + 2 * _SIDE_PADDING + 4 for each in texts))

    def _height(self, row: Row) -> float:
        return 2 * _TOP_PADDING + self._zoom * max(
            self._pages.height_of(cell, row.style, width - 2 * _SIDE_PADDING)
            + (self._note_height(row, width) if column.width is None else 0)
            for cell, column, width in zip(row.cells, self._columns, self._widths, strict=True)
        )

    def _note_height(self, row: Row, width: float) -> float:
        return self._pages.height_of(row.note, SMALL, width - 2 * _SIDE_PADDING) if row.note else 0

    def _draw_cells(self, strip: QRectF, row: Row) -> None:
        painter = self._pages.painter
        painter.save()
        painter.translate(strip.left(), strip.top() + _TOP_PADDING)
        painter.scale(self._zoom, self._zoom)
        box = QRectF(_SIDE_PADDING, 0, 0, strip.height() / self._zoom)
        for cell, column, width in zip(row.cells, self._columns, self._widths, strict=True):
            box.setWidth(width - 2 * _SIDE_PADDING)
            self._pages.draw(box, cell, row.style, column.align)
            if row.note and column.width is None:
                below = self._pages.height_of(cell, row.style, box.width())
                self._pages.draw(box.adjusted(0, below, 0, 0), row.note, SMALL)
            if column.is_ruled_off:
                painter.fillRect(QRectF(box.left() - 4, -_TOP_PADDING, 0.7, box.height()), RULE)
            box.translate(width, 0)
        painter.restore()
