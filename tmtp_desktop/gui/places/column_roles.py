"""The columns of each list, with a drop-down for what each is read as."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent, QWheelEvent
from PySide6.QtWidgets import (
    QComboBox,
    QFrame,
    QInputDialog,
    QPushButton,
    QScrollArea,
    QTabBar,
    QWidget,
)

from tmtp_desktop.formats.choices import Answer, Question
from tmtp_desktop.formats.lists.amount_columns import possible_amounts
from tmtp_desktop.formats.lists.columns import Columns, ListColumn
from tmtp_desktop.formats.lists.places.place import PlaceList
from tmtp_desktop.formats.lists.places.points import ZoneMissing
from tmtp_desktop.formats.lists.roles import AMOUNT, EASTING, ROLE_GROUPS, UNUSED
from tmtp_desktop.gui.places.offers import Button, PlacesOffer
from tmtp_desktop.gui.places.opening import Opened, read_again
from tmtp_desktop.gui.widgets.asking import ask
from tmtp_desktop.gui.widgets.boxes import column, row
from tmtp_desktop.gui.widgets.labels import Heading, OneLine
from tmtp_desktop.gui.widgets.plain_text import plain_menu_text
from tmtp_desktop.model.text import quoted

_EXAMPLES = 3
_Key = Qt.Key
_STEPPING_KEYS = {
    *(_Key.Key_Up, _Key.Key_Down, _Key.Key_Left, _Key.Key_Right),
    *(_Key.Key_PageUp, _Key.Key_PageDown, _Key.Key_Home, _Key.Key_End),
}
_ZONE_PROMPT = "Give the zone and its hemisphere, such as 35 south or 30 north:"


class ColumnRoles(QWidget):
    """It holds the opened files, and reads one again whenever something is chosen for it."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.files: list[Opened] = []
        self._layout: object = None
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
        self._zone = QPushButton("UTM &Zone…", autoDefault=False)
        self._drop = QPushButton("Leave Out This L&ist", autoDefault=False)
        top = row(heading, self.tabs, room, self._zone, self._drop, grow=room, spacing=12)
        column(top, self._area, into=self, spacing=4)
        self.tabs.currentChanged.connect(self._show)
        self._zone.clicked.connect(self._ask_zone)
        self._drop.clicked.connect(self._leave_out)

    @property
    def lists(self) -> list[Columns]:
        return [columns for each in self.files for columns in each.listing.lists]

    @property
    def _front(self) -> Columns:
        return self.lists[self.tabs.currentIndex()]

    def add(self, opened: Opened | None) -> None:
        """Its first list comes to the front."""
        if opened is not None:
            first = len(self.lists)
            self.files.append(opened)
            self._tell(first)

    def questions(self) -> Iterator[PlacesOffer]:
        for columns in self.lists:
            for each in columns.questions:
                yield PlacesOffer(each.text, [("Answer…", partial(self._ask, columns, each))])

    def other_amounts(self, file: int) -> list[Button]:
        """To use the one column of that file that could hold the amounts which it lacks."""
        lists = self.files[file].listing.lists
        found = [(each, column) for each in lists for column in possible_amounts(each)]
        if len(found) != 1:
            return []
        columns, only = found[0]
        take = partial(self._take, columns, columns.answer("", {only: AMOUNT}, alone=True))
        return [(plain_menu_text(f"Use {quoted(only.title)}"), take)]

    def _ask(self, columns: Columns, question: Question) -> None:
        self.tabs.setCurrentIndex(self.lists.index(columns))
        if isinstance(question, ZoneMissing):
            self._ask_zone()
        elif answer := ask(self, "Places", question):
            self._take(columns, answer)

    def _ask_zone(self) -> None:
        old = self.files[self._file_of(self._front)].file.choices.utm_zone or ""
        zone, is_given = QInputDialog.getText(self, "UTM Zone", _ZONE_PROMPT, text=old)
        if is_given:
            self._take(self._front, Answer(zone, {"utm_zone": zone}))

    def _leave_out(self) -> None:
        at = self._file_of(columns := self._front)
        if len(self.files[at].listing.lists) > 1:
            self._take(columns, Answer("", {"skip_sheet": columns.rows.sheet.name}))
        else:  # it keeps its number, by which the other files' places are known
            self.files[at] = self.files[at]._replace(listing=PlaceList())
            self._tell(self.tabs.currentIndex())

    def _file_of(self, columns: Columns) -> int:
        return next(at for at, each in enumerate(self.files) if columns in each.listing.lists)

    def _take(self, columns: Columns, answer: Answer) -> None:
        at = self._file_of(columns)
        self.files[at] = read_again(self.files[at].file, answer.choices, self) or self.files[at]
        self._tell(self.tabs.currentIndex())

    def _tell(self, front: int) -> None:
        with QSignalBlocker(self.tabs):
            while self.tabs.count():
                self.tabs.removeTab(0)
            for each in self.lists:
                self.tabs.addTab(plain_menu_text(each.title or "Pasted"))
            self.tabs.setCurrentIndex(min(front, len(self.lists) - 1))
        self._show()
        self.changed.emit()

    def _show(self) -> None:
        columns = self._front
        self._zone.setVisible(bool(columns.having(EASTING)))
        self._drop.setVisible(len(self.lists) > 1)
        shown = [each for each in columns.all if each.heading or each.sample]
        layout = [(each.position, each.title, each.sample[:_EXAMPLES]) for each in shown]
        if layout != self._layout:  # else the boxes stay, with the focus and the scroll bar
            self._layout, self.boxes = layout, {}
            cards = [*map(self._card, shown), room := QWidget()]
            self._area.setWidget(row(*cards, grow=room, spacing=8))
            self._fit()
        for each in shown:
            box = self.boxes[each.position]
            box.setCurrentText(each.role.label)
            font = box.font()
            font.setBold(each.role is not UNUSED)
            box.setFont(font)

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
        box.setFixedWidth(21 * self.fontMetrics().averageCharWidth())
        box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 24)
        sample = OneLine("; ".join(each.sample[:_EXAMPLES]) or "empty")
        return column(OneLine(each.title, "plain"), box, sample, spacing=2)

    def _choose(self, position: int, _index: int) -> None:
        columns = self._front
        role = self.boxes[position].currentData()
        displaced = dict.fromkeys(columns.having(role) if role is not UNUSED else (), UNUSED)
        roles = {**displaced, columns.all[position]: role}
        # The other sheets follow an amount, or one good's stock would meet another's need.
        self._take(columns, columns.answer("", roles, alone=role is not AMOUNT))

    def _fit(self) -> None:
        if cards := self._area.widget():
            bar = self._area.horizontalScrollBar()
            below = bar.sizeHint().height() if bar.maximum() else 0
            self._area.setFixedHeight(cards.sizeHint().height() + below)


class _RoleBox(QComboBox):
    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Keys open the list. Stepping through it closed would take each role from its column."""
        if event.key() in _STEPPING_KEYS or event.text().isalnum():
            self.showPopup()
        else:
            super().keyPressEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling past a column must not change its role."""
        event.ignore()
