"""The columns of each list, with a drop-down for what each is read as."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QFrame, QScrollArea, QTabBar, QWidget

from tmtp_desktop.formats.lists.columns import Columns, ListColumn
from tmtp_desktop.formats.lists.roles import ROLE_GROUPS, UNUSED
from tmtp_desktop.gui.widgets.boxes import column, row
from tmtp_desktop.gui.widgets.labels import Heading, OneLine
from tmtp_desktop.gui.widgets.plain_text import plain_menu_text

_EXAMPLES = 3


class ColumnRoles(QWidget):
    chosen = Signal(object, object)
    """Carries a list's `Columns`, and the `Answer` that gives one of them its role."""

    def __init__(self) -> None:
        super().__init__()
        self._lists: Sequence[Columns] = ()
        self._shown: Columns | None = None
        self.boxes: dict[int, QComboBox] = {}
        """By the column's position."""
        self.tabs = QTabBar(autoHide=True, expanding=False, drawBase=False, documentMode=True)
        self.tabs.setAccessibleName("Lists")
        self._area = QScrollArea(widgetResizable=True)
        self._area.setFrameShape(QFrame.Shape.NoFrame)
        self._area.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._area.horizontalScrollBar().rangeChanged.connect(self._fit)
        heading, room = Heading("Read each column as"), QWidget()
        heading.setWordWrap(False)
        top = row(heading, self.tabs, room, grow=room, spacing=12)
        column(top, self._area, into=self, spacing=4)
        self.tabs.currentChanged.connect(self._show)

    def show_lists(self, lists: Sequence[Columns]) -> None:
        """A list that was added comes to the front."""
        old, self._lists = self.tabs.count(), lists
        self.tabs.blockSignals(True)
        while self.tabs.count() > len(lists):
            self.tabs.removeTab(len(lists))
        for each in lists[old:]:
            self.tabs.addTab(plain_menu_text(each.title or "Pasted"))
        if 0 < old < len(lists):
            self.tabs.setCurrentIndex(old)
        self.tabs.blockSignals(False)
        self._show()

    def _show(self) -> None:
        columns, old = self._lists[self.tabs.currentIndex()], self._shown
        self._shown = columns
        shown = [each for each in columns.all if each.heading or each.sample]
        # The same boxes stay, and with them the focus and the scroll bar.
        if not old or [(each.position, each.title) for each in shown] != self._layout_of(old):
            self.boxes.clear()
            cards = [*map(self._card, shown), room := QWidget()]
            self._area.setWidget(row(*cards, grow=room, spacing=8))
            self._fit()
        for each in shown:
            box = self.boxes[each.position]
            box.setCurrentText(each.role.label)
            font = box.font()
            font.setBold(each.role is not UNUSED)
            box.setFont(font)

    def _layout_of(self, columns: Columns) -> list[tuple[int, str]]:
        is_same = self._shown is not None and columns.rows.sheet is self._shown.rows.sheet
        return [(at, columns.all[at].title) for at in self.boxes] if is_same else []

    def _card(self, each: ListColumn) -> QWidget:
        self.boxes[each.position] = box = _RoleBox(maxVisibleItems=30)
        box.setAccessibleName(f"Read {each.title} as")
        box.view().setFont(self.font())
        for group in ROLE_GROUPS:
            for role in group:
                box.addItem(role.label, role)
            box.insertSeparator(box.count())
        box.removeItem(box.count() - 1)
        box.activated.connect(partial(self._choose, each.position))
        box.setFixedWidth(19 * self.fontMetrics().averageCharWidth())
        box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 24)
        sample = OneLine("; ".join(each.sample[:_EXAMPLES]) or "empty")
        return column(OneLine(each.title, "plain"), box, sample, spacing=2)

    def _choose(self, position: int, _index: int) -> None:
        columns = self._lists[self.tabs.currentIndex()]
        role = self.boxes[position].currentData()
        displaced = dict.fromkeys(columns.having(role) if role is not UNUSED else (), UNUSED)
        self.chosen.emit(columns, columns.answer("", {**displaced, columns.all[position]: role}))

    def _fit(self) -> None:
        if cards := self._area.widget():
            bar = self._area.horizontalScrollBar()
            below = bar.sizeHint().height() if bar.maximum() else 0
            self._area.setFixedHeight(cards.sizeHint().height() + below)


class _RoleBox(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling past a column must not change its role."""
        event.ignore()
