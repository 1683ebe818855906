"""The list of steps. A row is put into words only when it comes into view."""

from typing import Any

from PySide6.QtCore import QAbstractListModel, QEvent, QModelIndex, QPointF, QRectF, Qt
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import (
    QFrame,
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from tmtp_desktop.analysis.replay import Frames
from tmtp_desktop.gui.replay.chart import phase_colour
from tmtp_desktop.gui.replay.labels import brief_moment
from tmtp_desktop.gui.replay.playhead import Playhead
from tmtp_desktop.gui.widgets.callbacks import contained
from tmtp_desktop.gui.widgets.pens import LEFT, RIGHT, Face, Pens, centred, diamond, pill, stroke
from tmtp_desktop.gui.widgets.plain_text import plain_tooltip
from tmtp_desktop.gui.widgets.read_only_table import ROOT, Index
from tmtp_desktop.solver.step import Phase

_Role = Qt.ItemDataRole
_OWN_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


def fitted_title(frames: Frames, row: int, face: Face, width: float) -> str:
    """The verb gives way first, then the longer name, so that both of them stay in sight."""
    for brief in False, True:
        if face.width(title := frames.title(row, brief=brief)) <= width:
            return title
    names: list[str] = []

    def leave_out(name: str) -> str:
        names.append(name)
        return ""

    room = width - face.width(frames.title(row, leave_out, brief=True))
    share = max(room / 2, room - min(map(face.width, names), default=0))
    return frames.title(row, lambda name: _shortened(name, face, share), brief=True)


def _shortened(name: str, face: Face, width: float) -> str:
    """A number at the end stays whole, since a part of it would name another place."""
    if face.width(name) <= width:
        return name
    stem = name.rstrip("0123456789")
    ending = name[len(stem) :]
    kept = face.elided(stem, width - face.width(ending))
    return (kept or "…" * bool(stem)) + ending


class StepModel(QAbstractListModel):
    def __init__(self, playhead: Playhead) -> None:
        super().__init__(playhead)
        self._playhead = playhead
        self._frames, self._count = playhead.frames, playhead.count - playhead.first
        playhead.replaced.connect(self._replace)
        playhead.grew.connect(self._grow)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._count

    @contained
    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        frames, row = self._frames, index.row() + self._playhead.first
        if frames is None or not index.isValid():
            return None
        if role == _Role.DisplayRole:
            return frames.title(row)
        if role == _Role.ToolTipRole:
            return plain_tooltip(f"{frames.heading(row)}\n{frames.title(row)}")
        if role == _Role.AccessibleTextRole:
            return f"{frames.counter(row)}. {' '.join(frames.sentences(row))}"
        return None

    def _replace(self) -> None:
        self.beginResetModel()
        self._frames = self._playhead.frames
        self._count = self._playhead.count - self._playhead.first
        self.endResetModel()

    def _grow(self) -> None:
        if (count := self._playhead.count - self._playhead.first) > self._count:
            self.beginInsertRows(ROOT, self._count, count - 1)
            self._count = count
            self.endInsertRows()


class StepList(QTableView):
    """A table view of one column, because a list view visits every row to lay itself out."""

    def __init__(self, playhead: Playhead) -> None:
        super().__init__()
        self._playhead = playhead
        self._rows = _Rows(playhead, self)
        self.setModel(StepModel(playhead))
        self.setItemDelegate(self._rows)
        self.setAccessibleName("Steps")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().hide()
        self._size_rows()
        self.verticalHeader().hide()
        playhead.moved.connect(self._follow)
        self.selectionModel().currentRowChanged.connect(self._lead)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _OWN_KEYS:
            super().keyPressEvent(event)
        else:
            event.ignore()  # the panel's keys, which the view would take for a search

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange:
            self._size_rows()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.scrollTo(self.currentIndex())

    def paintEvent(self, event: QPaintEvent) -> None:
        # Entering Python here takes the interpreter lock once for the frame, not for each row.
        self._rows.pens = Pens(self.font(), self.palette())
        super().paintEvent(event)

    def _size_rows(self) -> None:
        self.verticalHeader().setDefaultSectionSize(round(1.5 * self.fontMetrics().height()))

    def _follow(self) -> None:
        # After a reset the scroll bar keeps its old range for a moment, and would stop short.
        self.executeDelayedItemsLayout()
        self.setCurrentIndex(self.model().index(self._playhead.index - self._playhead.first, 0))
        self.scrollTo(self.currentIndex())
        self.viewport().update()

    def _lead(self, current: QModelIndex) -> None:
        by = current.row() + self._playhead.first - self._playhead.index
        if current.isValid() and by:
            self._playhead.step(by)


class _Rows(QStyledItemDelegate):
    """A timeline: a dot in the phase's colour, filled once passed, a title and any new time."""

    def __init__(self, playhead: Playhead, view: QTableView) -> None:
        super().__init__(view)
        self._playhead = playhead
        self.pens = Pens(view.font(), view.palette())

    @contained
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        if (frames := self._playhead.frames) is None:
            return
        pens, em, row = self.pens, self.pens.em, index.row() + self._playhead.first
        rect, step = QRectF(option.rect), frames.step(row)
        is_shown = row == self._playhead.index
        painter.save()
        painter.fillRect(rect, pens.paper)  # over the style's own mark of the selection
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if is_shown:
            has_focus = option.state & QStyle.StateFlag.State_HasFocus
            painter.setPen(stroke(pens.colours.accent, 1) if has_focus else Qt.PenStyle.NoPen)
            painter.setBrush(pens.colours.used)
            painter.drawRoundedRect(rect.adjusted(3.5, 1.5, -3.5, -1.5), 4, 4)
        rect.adjust(0.6 * em, 0, -0.7 * em, 0)
        digits = pens.small.width("0") * len(str(self._playhead.count))
        self._dot(painter, rect.adjusted(digits + 0.3 * em, 0, 0, 0), row)
        if step is not None:
            count = QRectF(rect.left(), rect.top(), digits, rect.height())
            pens.small.write(painter, count, str(row + 1), pens.colours.muted, RIGHT)
        if step is not None and (not row or step.time != frames.steps[row - 1].time):
            time = brief_moment(step.time, frames.problem)
            pens.small.write(painter, rect, time, pens.colours.muted, RIGHT)
            rect.adjust(0, 0, -pens.small.width(time) - 0.5 * em, 0)
        rect.adjust(digits + 1.8 * em, 0, 0, 0)
        face = pens.plain if row < len(frames.steps) else pens.bold
        face.write(painter, rect, fitted_title(frames, row, face, rect.width()), pens.ink, LEFT)
        painter.restore()

    def _dot(self, painter: QPainter, rect: QRectF, row: int) -> None:
        assert self._playhead.frames is not None
        pens, step = self.pens, self._playhead.frames.step(row)
        centre = QPointF(rect.left() + 0.6 * pens.em, rect.center().y())
        top = rect.top() if row > self._playhead.first else centre.y()
        bottom = rect.bottom() if row < self._playhead.count - 1 else centre.y()
        painter.setPen(stroke(pens.tint(pens.ink, 0.22), 1.2))
        painter.drawLine(QPointF(centre.x(), top), QPointF(centre.x(), bottom))
        if step is None and row >= 0:
            diamond(painter, centre, 0.5 * pens.em, pens.colours.proof)
        else:
            colour, size = phase_colour(pens, step.phase if step else Phase.START), 0.6 * pens.em
            fill = colour if row <= self._playhead.index else pens.paper
            pill(painter, centred(centre, size, size), fill, stroke(colour, 1.3))
