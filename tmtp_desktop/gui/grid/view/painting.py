"""Draw a grid: its nine panes, the marks on its cells and the selection."""

from collections.abc import Sequence
from itertools import product

from PySide6.QtCore import QLine, QPointF, QRect, QRectF, QSize, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetrics,
    QFontMetricsF,
    QPainter,
    QPainterPath,
    QPalette,
    QPen,
)

from tmtp_desktop.gui.grid.cells import Address, CellRange
from tmtp_desktop.gui.grid.view.axis import Axis, Pane
from tmtp_desktop.gui.grid.view.look import Look, Mark, Style
from tmtp_desktop.gui.grid.view.model import GridModel
from tmtp_desktop.gui.grid.view.sizing import CROWDED_SCALE, padding
from tmtp_desktop.gui.widgets.theme import Colours, mix

_LEFT = Qt.AlignmentFlag.AlignLeft.value | Qt.AlignmentFlag.AlignVCenter.value
_RIGHT = Qt.AlignmentFlag.AlignRight.value | Qt.AlignmentFlag.AlignVCenter.value
_WRAP = Qt.TextFlag.TextWordWrap.value
_ELIDE = Qt.TextElideMode.ElideRight
_NUMBER, _UNMARKED = Style.NUMBER, Mark.NONE
_IN_NUMBERS = "0123456789.,: hmins"
_OUTLINES = {Mark.PROOF: Qt.PenStyle.DashLine, Mark.BROKEN: Qt.PenStyle.SolidLine}
_SIGNS = {Mark.SLOWEST: "◆", Mark.BROKEN: "!"}


def cell_rect(axes: tuple[Axis, Axis], cell: Address) -> QRect:
    (top, height), (left, width) = axes[0].span(cell[0]), axes[1].span(cell[1])
    return QRect(left, top, width, height)


def cut_name(name: str, metrics: QFontMetrics, room: QSize) -> str:
    """As much of both ends as fits on one or two lines. Numbered names differ at the end."""
    words, mode, width = name.split(), Qt.TextElideMode, room.width()
    if len(words) < 2 or room.height() < 2 * metrics.lineSpacing():
        return metrics.elidedText(name, mode.ElideMiddle, width)
    first, last = " ".join(words[: len(words) // 2]), " ".join(words[len(words) // 2 :])
    lines = (first, mode.ElideRight), (last, mode.ElideLeft)
    return "\n".join(metrics.elidedText(line, cut, width) for line, cut in lines)


class GridPainter:
    """Paints one frame. Its cost depends on the cells in view, never on the size of the table."""

    def __init__(
        self,
        painter: QPainter,
        palette: QPalette,
        font: QFont,
        axes: tuple[Axis, Axis],
        is_crowded: bool,
    ) -> None:
        self._painter, self._axes = painter, axes
        self._colours = colours = Colours.of(palette)
        self._base, self._ink = palette.base().color(), palette.text().color()
        self._plain, self._bold = font, QFont(font)
        self._bold.setBold(True)
        self._italic = QFont(font)
        self._italic.setItalic(True)
        self._along_the_top = QFont(self._bold)
        self._along_the_top.setPointSizeF(font.pointSizeF() * (CROWDED_SCALE if is_crowded else 1))
        self._metrics = {False: QFontMetrics(font), True: QFontMetrics(self._bold)}
        self._em = self._metrics[False].height()
        self._padding = padding(self._em)
        self._advances = {each: QFontMetricsF(font).horizontalAdvance(each) for each in _IN_NUMBERS}
        self._tints = {
            Mark.USED: colours.accent,
            Mark.SLOWEST: colours.slowest,
            Mark.PROOF: colours.proof,
            Mark.BROKEN: colours.loss,
            Mark.MISSING: colours.slowest,
        }

    def paint(
        self, model: GridModel, selection: Sequence[CellRange], current: Address, has_focus: bool
    ) -> None:
        rows, columns = (axis.panes() for axis in self._axes)
        for (down, row_pane), (across, column_pane) in product(enumerate(rows), enumerate(columns)):
            self._painter.setClipRect(_pane_rect(row_pane, column_pane))
            shade = 0.07 if 0 in (down, across) else 0.03 if 2 in (down, across) else 0
            self._painter.fillRect(
                _pane_rect(row_pane, column_pane), mix(self._base, self._ink, shade)
            )
            in_view = CellRange(row_pane.sections, column_pane.sections)
            if not down == across == 2:
                self._rule(row_pane, column_pane)
            self._cells(model, in_view)
            for cells in selection:
                if cells.size > 1:
                    self._tint(cells, in_view, 56 if has_focus else 32)
            self._cursor(current, in_view, has_focus)
        self._painter.setClipping(False)
        self._dividers(rows, columns)

    def _rule(self, rows: Pane, columns: Pane) -> None:
        bottoms = (sum(self._axes[0].span(row)) - 1 for row in rows.sections)
        rights = (sum(self._axes[1].span(column)) - 1 for column in columns.sections)
        self._painter.setPen(self._colours.grid_line)
        self._painter.drawLines(
            [QLine(columns.start, y, columns.stop, y) for y in bottoms]
            + [QLine(x, rows.start, x, rows.stop) for x in rights]
        )

    def _dividers(self, rows: Sequence[Pane], columns: Sequence[Pane]) -> None:
        right, bottom = columns[-1].stop - 1, rows[-1].stop - 1
        self._painter.setPen(mix(self._base, self._ink, 0.3))
        self._painter.drawLines(
            [QLine(0, pane.stop - 1, right, pane.stop - 1) for pane in rows]
            + [QLine(pane.stop - 1, 0, pane.stop - 1, bottom) for pane in columns]
        )

    def _cells(self, model: GridModel, in_view: CellRange) -> None:
        """Most cells are plain numbers, which are drawn without Qt's costly text layout."""
        columns = [(column, *self._axes[1].span(column)) for column in in_view.columns]
        metrics, numbers, advance = self._metrics[False], [], self._advances.__getitem__
        for row in in_view.rows:
            top, height = self._axes[0].span(row)
            baseline = top + (height - 1 - metrics.height()) // 2 + metrics.ascent()
            for column, left, width in columns:
                text, style, mark = look = model.look((row, column))
                if style is _NUMBER and mark is _UNMARKED and not text.strip(_IN_NUMBERS):
                    start = left + width - 1 - self._padding - sum(map(advance, text))
                    if start > left:
                        numbers.append((QPointF(start, baseline), text))
                        continue
                if text or mark is not _UNMARKED:
                    self._cell(look, QRect(left, top, width - 1, height - 1), column == 0)
        self._painter.setFont(self._plain)
        self._painter.setPen(self._ink)
        for point, text in numbers:
            self._painter.drawText(point, text)

    def _cell(self, look: Look, rect: QRect, is_first_column: bool) -> None:
        text, style, mark = look
        inner = rect.adjusted(self._padding, 0, -self._padding, 0)
        if mark is not Mark.NONE:
            self._mark(mark, rect, inner)
        if style is Style.CHOICE:
            self._arrow(inner)
            inner.adjust(0, 0, -3 * self._em // 4, 0)
        align = _LEFT if is_first_column else _RIGHT
        is_faint = style in (Style.FAINT, Style.HEADING)
        self._painter.setPen(self._colours.muted if is_faint else self._ink)
        if style is Style.NAME:
            self._painter.setFont(self._bold if is_first_column else self._along_the_top)
            self._name(text, inner, align)
            return
        is_bold = mark in _SIGNS
        self._painter.setFont(self._bold if is_bold else self._plain)
        if style is Style.TYPED:
            self._corner(rect)
            self._painter.setFont(self._italic)
        if len(text) > 1:
            text = self._metrics[is_bold].elidedText(text, _ELIDE, inner.width())
        self._painter.drawText(inner, align, text)

    def _name(self, name: str, rect: QRect, align: int) -> None:
        """A name is cut only if wrapping does not make it fit."""
        metrics = self._painter.fontMetrics()
        if rect.contains(metrics.boundingRect(rect, align | _WRAP, name)):
            self._painter.drawText(rect, align | _WRAP, name)
        else:
            self._painter.drawText(rect, align, cut_name(name, metrics, rect.size()))

    def _mark(self, mark: Mark, rect: QRect, inner: QRect) -> None:
        """Each mark that matters has a shape as well as a colour."""
        painter, tint = self._painter, self._tints[mark]
        painter.fillRect(rect, mix(self._base, tint, 0.24 if mark is Mark.SLOWEST else 0.14))
        if mark in _OUTLINES:
            painter.setPen(QPen(tint, 1, _OUTLINES[mark]))
            painter.drawRect(rect.adjusted(1, 1, -2, -2))
        if mark in _SIGNS:
            painter.setPen(tint)
            painter.setFont(self._bold)
            painter.drawText(inner, _LEFT, _SIGNS[mark])

    def _corner(self, rect: QRect) -> None:
        top, size = QRectF(rect).topLeft(), self._em / 2
        triangle = QPainterPath()
        triangle.addPolygon([top, top + QPointF(size, 0), top + QPointF(0, size)])
        self._painter.fillPath(triangle, self._colours.accent)

    def _arrow(self, inner: QRect) -> None:
        size = self._em / 6
        x, y = inner.right() - size, inner.center().y() + 1
        self._painter.save()
        self._painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._painter.setPen(QPen(self._colours.muted, 1.2))
        self._painter.drawPolyline(
            [
                QPointF(x - size, y - size / 2),
                QPointF(x, y + size / 2),
                QPointF(x + size, y - size / 2),
            ]
        )
        self._painter.restore()

    def _tint(self, cells: CellRange, in_view: CellRange, opacity: int) -> None:
        seen = CellRange(*map(_overlap, cells, in_view))
        if seen.size:
            colour = QColor(self._colours.accent)
            colour.setAlpha(opacity)
            corners = cell_rect(self._axes, seen.first), cell_rect(self._axes, seen.last)
            self._painter.fillRect(corners[0].united(corners[1]), colour)

    def _cursor(self, current: Address, in_view: CellRange, has_focus: bool) -> None:
        """Frame the current cell, and shade the names of its source and destination."""
        for name in ((current[0], 0), (0, current[1])):
            if 0 not in current:
                self._tint(CellRange.around(name), in_view, 30)
        if in_view.holds(current):
            pen = QPen(self._colours.accent if has_focus else self._colours.muted, 2)
            pen.setJoinStyle(Qt.PenJoinStyle.MiterJoin)
            self._painter.setPen(pen)
            self._painter.drawRect(QRectF(cell_rect(self._axes, current)).adjusted(1, 1, -2, -2))


def _pane_rect(rows: Pane, columns: Pane) -> QRect:
    return QRect(columns.start, rows.start, columns.stop - columns.start, rows.stop - rows.start)


def _overlap(first: range, second: range) -> range:
    return range(max(first.start, second.start), min(first.stop, second.stop))
